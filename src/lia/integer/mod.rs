//! Integer points: cuts, rounding, and a complete procedure for conjunctions.

pub mod conjunction;
mod cuts;
mod polytope;
pub mod refine;
pub mod rounding;
#[cfg(test)]
mod tests;
