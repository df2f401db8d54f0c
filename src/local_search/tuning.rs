//! The tuning constants of local search.

/// The false clauses whose moves are compared in one step.
pub const SAMPLED_CLAUSES: usize = 6;
/// The wishes that one clause may pass backwards.
pub const MAX_WISHES: usize = 96;
/// Of a longer sum, so many terms are tried.
pub const SAMPLED_TERMS: usize = 12;
/// A move may not be reversed for the first number of steps, and up to the second more.
pub const TABU: (u64, usize) = (3, 10);
/// At one local minimum in so many, the weights of true clauses shrink.
pub const SMOOTHING_ODDS: usize = 3000;
/// The walk starts afresh after so many steps without a new record, and so many more for each clause.
pub const RESTART_PATIENCE: (u64, u64) = (2000, 20);
