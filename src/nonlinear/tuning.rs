//! The tuning constants of the theory of products. Budgets are in steps.
//!
//! A *turn* is one run of an attempt of `attempts.rs`. Its [`Ration`] gives the budget of its first turn, and how long
//! it waits after a failure, as a multiple of the steps that it took. The *oracle* is the complete procedure for
//! divisibility. Episodes, ranges and their reach are explained in `confine.rs`.

use crate::theory::{Job, Ration};

// Turns

/// Reading the products as divisibilities decides the conjunction if it applies at all. Where it does not apply, that
/// is quickly found. So its turns are long.
pub const EXACT_TURNS: Ration =
    Ration { job: Job("exact relaxation"), first_budget: 1 << 24, least_wait: 1, greatest_wait: 40 };
/// The prover refutes most of what can be refuted, so it waits the least.
pub const PROVER_TURNS: Ration =
    Ration { job: Job("polynomial prover"), first_budget: 1 << 22, least_wait: 0, greatest_wait: 6 };
/// The fact that factors divide their product seldom refutes anything, so the turns of that attempt are short and rare.
pub const FACTORS_TURNS: Ration =
    Ration { job: Job("factors divide"), first_budget: 1 << 18, least_wait: 2, greatest_wait: 40 };
/// Fixing one factor of each product finds models, and is the only way on from a point that lemmas cannot rule out.
pub const FIXING_TURNS: Ration =
    Ration { job: Job("fixed factors"), first_budget: 1 << 20, least_wait: 1, greatest_wait: 12 };
/// Each of the oracle's tactics gets the budget of a turn divided by this.
pub const ORACLE_SHARE: u64 = 8;
/// The prover has its first turn after this many points were objected to, since lemmas settle the easy problems sooner.
pub const CHECKS_BEFORE_PROVER: u64 = 3;

// Lemmas

/// A broken product is compared with at most this many others, so that a round of lemmas is not quadratic.
pub const COMPARED_PRODUCTS: usize = 24;
/// The search gives up on a point with a value of more bits than this. Lemmas can push values up without end.
pub const MAX_POINT_BITS: u64 = 1 << 14;
/// A factor with at most this many values gets exact lemmas for each, and needs no supposed range.
pub const FEW_VALUES: i64 = 8;

// Small factors

/// The steps of the first free episode, in which nothing is supposed.
pub const FIRST_EPISODE: u64 = 1 << 19;
/// A confined episode is this many times as long as the free one before it.
pub const CONFINED_SHARE: u64 = 2;
/// Below this, the reach of a range grows by half when it is refuted. From here on it is squared.
pub const STEADY_REACH: i64 = 64;
