//! From bytes to commands.

pub mod commands;
pub mod damage;
pub mod decode;
pub mod grammar;
pub mod reader;
pub mod suggest;
pub mod syntax;
