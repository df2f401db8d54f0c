//! The tuning constants of local search. An *iteration* of the walk plays at most one *move*, a change of one input.
//! `walk.rs` explains weights, tabus and restarts, and `moves.rs` the wishes by which moves are found.

/// An iteration compares the moves of at most this many false clauses, so that its cost does not grow with their
/// number.
pub const SAMPLED_CLAUSES: usize = 6;
/// The most wishes that are followed for one clause. Each wish may make several more, so a deep circuit has too many.
pub const MAX_WISHES: usize = 96;
/// A wish for a sum is passed on to at most this many of its summands, so that one long sum does not use up all wishes.
pub const SAMPLED_SUMMANDS: usize = 12;
/// A move that meets a congruence may be longer than it need be, by a random number of periods below this one.
pub const FAR_PERIODS: usize = 12;
/// After a move, its input may not move the other way for `MIN_TABU_ITERATIONS` iterations, and for a random number
/// more that is below `TABU_SPREAD`. That keeps the walk from undoing its last moves, and from running in a cycle.
pub const MIN_TABU_ITERATIONS: u64 = 3;
pub const TABU_SPREAD: usize = 10;
/// At a local minimum, all weights shrink with a chance of one in this number, so that old trouble is forgotten.
pub const SMOOTHING_ODDS: usize = 3000;
/// The walk restarts after `BASE_PATIENCE + PATIENCE_PER_GATE * gates` iterations that reach no new low in the number
/// of false clauses. So a larger circuit has longer.
pub const BASE_PATIENCE: u64 = 2000;
pub const PATIENCE_PER_GATE: u64 = 20;
/// The `n`th restart scatters the inputs within a radius of `2^(n mod RESTART_RADII)`. So the walk keeps coming back to
/// small values.
pub const RESTART_RADII: u32 = 8;

// Turns. A problem counts as linear here if it has no gcd and no variable divisor, even if it has products.

/// On a linear problem, the first turn comes after `LINEAR_DELAY + DELAY_PER_NODE * nodes` steps.
pub const LINEAR_DELAY: u64 = 1 << 21;
pub const DELAY_PER_NODE: u64 = 400;
/// The first turn has `STEPS_PER_NODE * nodes` steps, and on a linear problem `LINEAR_FIRST_TURN` more.
pub const STEPS_PER_NODE: u64 = 200;
pub const LINEAR_FIRST_TURN: u64 = 1 << 19;
/// After its first turn, local search waits for this many times the steps of that turn, on a linear problem and on any
/// other.
pub const LINEAR_FIRST_WAIT: u64 = 6;
pub const FIRST_WAIT: u64 = 1;
/// That factor grows by one with each turn, up to this.
pub const LONGEST_WAIT: u64 = 12;
