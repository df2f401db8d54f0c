//! Products. The theory is undecidable, so it goes from the exact to the heuristic:
//!
//! 1. [`relax`] recognises the conjunctions whose products only spell out divisibility, for the oracle to decide.
//! 2. [`prover`] tries to refute the others as systems of polynomials.
//! 3. [`linearise`] rules out the current point by lemmas, and [`confine`] steers the search to where that ends.
//!
//! Start with [`theory`], which is the final check. It makes the first two as [`attempts`], in turns.

mod attempts;
mod confine;
mod linearise;
mod product;
pub mod prover;
mod relax;
#[cfg(test)]
mod tests;
mod theory;
mod tuning;

pub use linearise::{EQUAL_FACTORS, TANGENT};
pub use theory::{POLYNOMIAL_CONFLICT, Products};
