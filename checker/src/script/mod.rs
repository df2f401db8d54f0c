//! Reading an SMT-LIB script, as far as its assertions at each check.

mod bits;
mod commands;
mod elaborate;
mod names;
mod operators;

pub use commands::Script;
