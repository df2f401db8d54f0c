//! What can be asked of the search: verdicts, cores, optima and explanations.

pub mod check;
pub mod explain;
pub mod optimise;
pub mod portfolio;
pub mod recursion;
