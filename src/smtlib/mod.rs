//! SMT-LIB scripts: reading commands, running them, and printing replies.

mod commands;
mod decode;
mod elaborate;
mod environment;
mod grammar;
mod options;
mod queries;
mod reader;
mod reply;
mod script;
mod syntax;

pub use options::Settings;
pub use script::Script;
