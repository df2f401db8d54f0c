//! From bytes to commands.
//!
//! In reading order:
//! - `syntax`: a command as a flat list of tokens, and the s-expressions that are views of it.
//! - `decode`: from UTF-16 and UTF-32 to UTF-8.
//! - `reader`: from bytes to tokens, one balanced command at a time.
//! - `commands`: the names of the commands, and how each is written.
//! - `grammar`: the parser for the commands that hold no term.
//! - `suggest`: the known name that is nearest to a misspelt one.
//! - `damage`: what a refused command may have been meant to do.

pub mod commands;
pub mod damage;
pub mod decode;
pub mod grammar;
pub mod reader;
pub mod suggest;
pub mod syntax;
