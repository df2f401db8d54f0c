//! The tuning constants of the theory of products. Budgets are in steps.

// Turns: the first budget of each tactic, and how many times its own steps it waits after a failure

pub const EXACT_TURN: (u64, [u64; 2]) = (1 << 24, [1, 40]);
pub const PROVER_TURN: (u64, [u64; 2]) = (1 << 22, [0, 6]);
pub const FACTORS_TURN: (u64, [u64; 2]) = (1 << 18, [2, 40]);
pub const FIXING_TURN: (u64, [u64; 2]) = (1 << 20, [1, 12]);
/// Each of the oracle's tactics gets this fraction of a turn.
pub const ORACLE_SHARE: u64 = 8;
/// The prover has its first turn after so many final checks, since lemmas settle the easy problems sooner.
pub const CHECKS_BEFORE_PROVER: u64 = 3;

// Lemmas

/// Each product is compared with so many others.
pub const COMPARED_PRODUCTS: usize = 24;
/// The search gives up on a point with longer values.
pub const MAX_POINT_BITS: u64 = 1 << 14;
/// A factor with at most so many values has few.
pub const FEW_VALUES: i64 = 8;

// Small factors

/// The steps of the first episode, and the ratio of those with small factors to those without.
pub const FIRST_EPISODE: u64 = 1 << 19;
pub const CONFINED_SHARE: u64 = 2;
/// A range grows by half of its reach up to this, and beyond it the reach is squared.
pub const STEADY_REACH: i64 = 64;
