//! SMT-LIB scripts: reading commands, running them, and printing replies.
//!
//! SMT-LIB is the standard language of SMT solvers. A script is a list of commands, each of which is an *s-expression*:
//! an atom such as `x`, or a list of s-expressions in parentheses. This folder carries the commands out on a `Solver`.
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
