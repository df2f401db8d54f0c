//! SMT-LIB scripts: reading commands, running them, and printing replies.

mod limits;
mod read;
mod resolve;
mod run;
mod script;

pub use run::options::Settings;
pub use script::Script;
