//! The paper's own pipeline: from an integer program with gcd constraints, through shifted cones and
//! gcd-to-div triples, to 3-increasing systems, their local solutions, and the literal lifting.
//!
//! It shares the normal form, modules, peeling, the local solver and the lifting with the oracle. It uses
//! neither the oracle's search (`decide/`) nor its tactics.

mod cones;
mod engine;
mod increasing;
mod literal;
pub mod paper;
mod program;
#[cfg(test)]
mod tests;
mod triple;

pub use engine::{OUTSIDE, decide};
