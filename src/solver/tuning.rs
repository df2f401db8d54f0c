//! The tuning constants and fixed limits of the solver.

use std::time::Duration;

// The API

/// At most this many scopes may be open at once.
pub const MAX_SCOPES: usize = 1_000_000;
/// Reading values from a model gets at least this long, however short the time limit.
pub const LEAST_EVALUATION_TIME: Duration = Duration::from_secs(1);
/// Preparing an assertion, or reading values from a model, gets at least these steps, however low the limit on work.
pub const LEAST_STEPS_OUTSIDE_CHECKS: u64 = 1 << 24;

// The search

/// Nested `ite`s are encoded as one term if they have at least this many leaves.
pub const MIN_FLATTENED_LEAVES: usize = 4;
/// When a theory gives up on an assignment, this many others are tried before the search gives up too.
pub const ASSIGNMENTS_AFTER_GIVING_UP: u64 = 8;

// Checks

/// One attempt to prove that a recursive function terminates, or that it is the gcd, gets these steps.
pub const INDUCTION_STEPS: u64 = 1 << 19;
/// Finding out whether a candidate over integers satisfies its quantifiers after all gets these steps.
pub const CONFIRMING_STEPS: u64 = 1 << 22;

// Optimisation

/// With products, the first attempt to find an objective unbounded gets these steps.
pub const FIRST_UNBOUNDED_BUDGET: u64 = 1 << 20;
/// If a universal hides whether an objective is bounded, galloping gives up at a stride of this many bits.
pub const MAX_BLIND_STRIDE_BITS: u64 = 512;

// Explanations

/// An explanation has at most this many sentences.
pub const MAX_STEPS_SHOWN: usize = 12;

// The portfolio

/// Helpers start only if the main search has not finished after this many steps.
pub const HEAD_START: u64 = 1 << 20;
/// The stack of each helper has this size, which is enough for the oracle's deepest recursion.
pub const STACK_BYTES: usize = 32 << 20;

// Splits

/// A split is chosen among this many of the script's formulas, and the ranges of a quarter as many constants.
pub const SPLIT_CANDIDATES: usize = 32;
/// A formula can be a split only if it has at most this many terms when it is written out.
pub const MAX_SPLIT_SIZE: usize = 200;
/// If no formula and no range will do, a constant is split by its residue modulo one of these.
pub const SPLIT_MODULI: [i64; 6] = [2, 3, 5, 7, 11, 13];
