//! The paper's own pipeline: from an integer program with gcd constraints, through shifted cones and
//! gcd-to-div triples, to 3-increasing systems, their local solutions, and the literal lifting.
//!
//! It shares modules, lattices and the local solver with the oracle, and nothing of its search.

mod cones;
mod engine;
mod literal;
pub mod paper;
mod program;
#[cfg(test)]
mod tests;
mod triple;

pub use engine::decide;
