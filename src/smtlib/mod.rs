//! SMT-LIB scripts: reading commands, running them, and printing replies.
//!
//! In reading order:
//! - `script`: the loop that reads a command, runs it and writes the reply.
//! - `read`: from bytes to s-expressions.
//! - `resolve`: from s-expressions to sorts and terms.
//! - `run`: what each command does.
//! - `limits`: the bounds on what a script may hold.

mod limits;
mod read;
mod resolve;
mod run;
mod script;
#[cfg(test)]
mod tests;

pub use run::options::Settings;
pub use script::Script;
