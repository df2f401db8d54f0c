//! The tuning constants and fixed limits of the solver.

use std::time::Duration;

// The API

/// The most scopes that may be open at once.
pub const MAX_SCOPES: usize = 1_000_000;
/// Reading values from a model gets at least this long, however short the time limit.
pub const LEAST_EVALUATION_TIME: Duration = Duration::from_secs(1);
/// Preparing an assertion, or reading values from a model, gets at least these steps, however low the limit on work.
pub const LEAST_STEPS_OUTSIDE_CHECKS: u64 = 1 << 24;

// The graph

/// Sums are flattened through a constant factor only while the product stays short.
pub const MAX_FLATTENED_BITS: u64 = 128;
/// `distinct` with more arguments gets atoms only for the pairs that clash.
pub const MAX_PAIRWISE_DISTINCT: usize = 32;
/// A factor or divisor that is an `ite` of at most so many constants is as good as a constant.
pub const MAX_CONSTANT_CASES: usize = 64;
/// A longer clause over 0/1 terms keeps its inequality too, since counting arguments need it.
pub const MAX_PURE_CLAUSE: usize = 4;
/// Trees with more distinct leaves are left to the simplex.
pub const MAX_LEAVES: usize = 1024;
/// A comparison of two trees goes through the values of one, if it has at most so many.
pub const MAX_CASES: usize = 64;
/// Lifting is quadratic at worst, so it stops after so many units of work, each about a node.
pub const MAX_LIFTED: usize = 1 << 22;

/// A product is expanded into at most so many monomials, of at most this degree. Otherwise it stays factored.
pub const MAX_EXPANDED_TERMS: usize = 64;
pub const MAX_EXPANDED_DEGREE: usize = 16;
/// Eliminating one quantifier may make so many cases.
pub const MAX_QUANTIFIER_CASES: usize = 256;
/// When a theory gives up on an assignment, so many others are tried before the search does.
pub const ASSIGNMENTS_AFTER_GIVING_UP: usize = 8;
/// With products, the first budget in steps for finding an objective unbounded.
pub const FIRST_UNBOUNDED_BUDGET: u64 = 1 << 20;
/// If a universal hides whether an objective is bounded, galloping gives up at a stride of this many bits.
pub const MAX_BLIND_STRIDE_BITS: u64 = 512;

// Preprocessing and encoding

/// Each round may uncover new equations, but few do after the first rounds.
pub const MAX_PREPROCESSING_ROUNDS: usize = 6;
/// A longer definition would fill the tableau in, so it stays an equation.
pub const MAX_DEFINITION_TERMS: usize = 4;
/// An `ite` is written as a shared part plus a variable only while that part is short.
pub const MAX_SHARED_TERMS: usize = 12;

/// So many congruences of one form are merged. A few may each be of use to the arithmetic.
pub const MIN_MERGED_CONGRUENCES: usize = 8;
/// The nodes that one step of an unrolled loop may have, and the fewest steps that get cut points.
pub const MAX_LOOP_BODY: usize = 48;
pub const MIN_LOOP_STEPS: usize = 4;
/// A nested `ite` gets one variable if it has at least so many leaves.
pub const MIN_FLATTENED_LEAVES: usize = 4;

// Quantifiers and opaque sorts

/// Where a variable is no integer, eliminating a quantifier may make only so many cases.
pub const MAX_OBJECT_CASES: usize = 4;
pub const MAX_PATTERN_CALLS: usize = 64;
pub const MAX_INFERRED_PATTERNS: usize = 4;
/// The tuples of values that are tried for a quantifier with no pattern.
pub const MAX_PROBES: usize = 64;
/// The steps of one attempt to prove that a recursive function terminates, or that it is the gcd.
pub const INDUCTION_STEPS: u64 = 1 << 19;
/// The steps for finding out whether a candidate over integers satisfies its quantifiers after all.
pub const CONFIRMING_STEPS: u64 = 1 << 22;
/// Fractions whose denominators divide this are exact multiples of the unit of reals.
pub const REAL_GRAIN: u32 = 720_720_000;

// Local search

/// On linear problems it waits for so many steps, and so many more for each node. With divisibility it goes first.
pub const LOCAL_SEARCH_DELAY: (u64, u64) = (1 << 21, 400);
/// Likewise the steps of its first turn. With divisibility it has only those for the nodes.
pub const LOCAL_SEARCH_TURN: (u64, u64) = (1 << 19, 200);
/// Between two turns, the search has so many times the steps of one: without divisibility, and with it.
pub const LOCAL_SEARCH_WAIT: [u64; 2] = [6, 1];
/// That grows with each turn, up to this.
pub const LONGEST_LOCAL_SEARCH_WAIT: u64 = 12;

// Counterexamples

/// The candidates that one search tries to break, and how deep the trials of nested universals go.
pub const MAX_COUNTEREXAMPLE_ROUNDS: usize = 200;
pub const MAX_ALTERNATIONS: usize = 8;

// Explanations

/// The sentences of an explanation, and the items of a list in one.
pub const MAX_STEPS_SHOWN: usize = 12;
pub const MAX_ITEMS_SHOWN: usize = 16;
/// Terms nested deeper than this are shown as "...".
pub const MAX_DEPTH_SHOWN: usize = 3;

// The portfolio

/// Helpers start only if the main search has not finished after this many steps.
pub const HEAD_START: u64 = 1 << 20;
pub const STACK_BYTES: usize = 32 << 20;

/// A split is chosen among so many of the script's formulas, each of at most so many nodes.
pub const SPLIT_CANDIDATES: usize = 32;
pub const MAX_SPLIT_SIZE: usize = 200;
/// If none of those and no range will do, a constant is split by its residue modulo one of these.
pub const SPLIT_MODULI: [i64; 6] = [2, 3, 5, 7, 11, 13];
