//! Recursive definitions. Each is asserted as a universal that unfolds one call at a time.
//!
//! That is enough to refute with. A model needs more: the evaluator can compute a call only if the recursion ends.

mod axiom;
mod termination;

pub use axiom::Equation;
pub use termination::terminates;
