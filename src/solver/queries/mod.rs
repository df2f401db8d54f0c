//! What can be asked of the search: verdicts, cores, optima, explanations and splits.

pub mod check;
pub mod confirm;
pub mod explain;
pub mod optimise;
pub mod portfolio;
pub mod problem;
pub mod split;
