//! Reading an SMT-LIB script, as far as its assertions at each check.
//!
//! A command is either *accepted*, with the one meaning that the standard and the solver give it, or else goes to
//! [`refusal`], which makes sure that nothing later depends on what it meant.

mod apply;
mod bits;
mod commands;
mod datatypes;
mod declarations;
mod elaborate;
mod founded;
mod matching;
mod names;
mod operators;
mod refusal;
mod sorts;
mod tokens;

pub use commands::Script;
