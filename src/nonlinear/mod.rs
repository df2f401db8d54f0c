//! Products. The theory is undecidable, so it goes from the exact to the heuristic:
//!
//! 1. [`relax`] recognises the conjunctions whose products only spell out divisibility, for the oracle to decide.
//! 2. [`prover`] tries to refute the others as systems of polynomials.
//! 3. [`linearise`] rules out the current point by lemmas, and [`confine`] steers the search to where that ends.

mod confine;
mod linearise;
pub mod prover;
mod relax;
#[cfg(test)]
mod tests;
mod theory;
mod tuning;

pub use theory::Products;
