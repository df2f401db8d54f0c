//! The tuning constants and fixed limits of the solver.

use crate::base::Tactic;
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

/// One attempt to prove that a recursive function terminates, or that it is the gcd, gets these steps. The function can
/// be used without either, so a failed attempt should cost little.
pub const INDUCTION_STEPS: u64 = 1 << 19;
/// Finding out whether a candidate, which the search could not confirm, is a model after all gets these steps.
pub const CONFIRMING_STEPS: u64 = 1 << 22;
/// A reason for `unknown` quotes about this many bytes of a formula, which is enough to recognise it by.
pub const QUOTED_BYTES: usize = 60;
/// The report of an internal error quotes about this many bytes of a formula. It gets more, to help find the bug.
pub const QUOTED_BYTES_OF_BUG: usize = 80;

// Optimisation

/// With products, the first attempt to find an objective unbounded gets these steps.
pub const FIRST_UNBOUNDED_BUDGET: u64 = 1 << 20;
/// An attempt that settles nothing raises that budget by `budget / UNBOUNDED_GROWTH_DIVISOR`. There is an attempt
/// before each check for a better value, and there may be hundreds of those, so the budget must grow slowly.
pub const UNBOUNDED_GROWTH_DIVISOR: u64 = 8;
/// If a universal hides whether an objective is bounded, the search for ever better values might never end. It gives
/// up once the improvement that it asks for has more than this many bits.
pub const MAX_BLIND_STRIDE_BITS: u64 = 512;

// Explanations

/// An explanation has at most this many sentences, and then one that says how many were left out.
pub const MAX_SENTENCES_SHOWN: usize = 12;

// The portfolio

/// Helpers start only if the main search has not finished after this many steps.
pub const HEAD_START: u64 = 1 << 20;
/// The stack of each helper has this size, which is enough for the oracle's deepest recursion.
pub const STACK_BYTES: usize = 32 << 20;
/// The tactics that each helper goes without, in turn, so that the searches differ in more than their seeds.
pub const OMITTED_TACTICS: [&[Tactic]; 3] =
    [&[Tactic::BoundPropagation], &[Tactic::PointPhases], &[Tactic::SolveEquations, Tactic::GomoryCuts]];

// Splits

/// At most this many of the script's formulas are tried as a split, since each costs two rounds of propagation.
pub const MAX_SPLIT_FORMULAS: usize = 32;
/// Splits are made from at most this many constants. They cost more than formulas: each split of a constant is a new
/// atom to encode, and a constant with no finite range gives one for each of the moduli.
pub const MAX_SPLIT_CONSTANTS: usize = 8;
/// A formula can be a split only if it has at most this many subterms when written out, since the user gets it as text.
pub const MAX_SPLIT_SIZE: usize = 200;
/// If no formula and no range will do, a constant is split by its residue modulo one of these.
pub const SPLIT_MODULI: [i64; 6] = [2, 3, 5, 7, 11, 13];
