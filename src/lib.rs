//! An SMT solver for integer arithmetic with `divides` and `gcd`.
//!
//! - [`Solver`] builds terms, decides them and optimises over them.
//! - [`Script`] runs SMT-LIB text.
//! - [`paper`] has the objects of the paper that the solver is built on.
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod arrays;
mod base;
mod command;
mod datatypes;
mod divisibility;
mod equality;
mod euclid;
mod graph;
mod lia;
mod local_search;
mod nonlinear;
mod num;
mod preprocess;
mod proof;
mod quantifiers;
mod sat;
mod smtlib;
mod solver;
mod term;
#[cfg(test)]
mod tests;
mod theory;
mod translate;

pub use base::Allocator;
pub use command::run_command;
pub use divisibility::reference::paper;
pub use num::{Int, ParseIntError};
pub use smtlib::{Script, Settings};
pub use solver::{Engine, Error, Explanation, Optimum, Options, Proof, Reason, Solver, Verdict};
pub use term::{Function, Op, Sort, SortId, Term, Value};

/// Runs the manual's Rust example as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
