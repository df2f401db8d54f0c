//! The tuning constants of proofs. A budget is in the steps of work that `Context` counts, not in proof steps.
//!
//! The prover for one clause *unfolds* a term by bringing in the axioms that define it, and `prove/unfold.rs` says how.
//! A *plan* is what its caller tells it, such as the *hints*, which are proof steps to start from. The provers for
//! integers are its last resort, and `refute/mod.rs` defines their words, such as *journal* and *link*.

// How hard the prover tries. A clause gets a list of efforts, which are tried in turn from the cheapest.

/// How hard one attempt at a clause tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// How many levels of the clause's terms are unfolded into their axioms.
    pub depth: u32,
    /// Whether the attempt makes decisions of its own, besides the splits of its plan. One that does not also leaves
    /// out congruence, the splitting of disequations, and the axioms of division by a variable.
    pub decides: bool,
    /// The budget of the provers for integers, for each conjunction. With 0, they are not called.
    pub budget: u64,
}

/// A depth that is more than that of any term that is worth unfolding.
const ANY_DEPTH: u32 = 1 << 10;

const NO_LEVEL: Effort = Effort { depth: 0, decides: true, budget: 0 };
const ONE_LEVEL: Effort = Effort { depth: 1, decides: true, budget: 1 << 18 };
const TWO_LEVELS: Effort = Effort { depth: 2, decides: true, budget: 1 << 19 };
const FOUR_LEVELS: Effort = Effort { depth: 4, decides: true, budget: 1 << 20 };
const ALL_LEVELS: Effort = Effort { depth: ANY_DEPTH, decides: true, budget: 1 << 25 };

/// For a clause that a few axioms should give. Unfolding little keeps both the search and the proof small.
pub const STRUCTURAL: &[Effort] = &[NO_LEVEL, ONE_LEVEL, TWO_LEVELS, FOUR_LEVELS, ALL_LEVELS];
/// For a clause that should follow from its hints, with no axiom of its own terms.
pub const WITHOUT_UNFOLDING: &[Effort] = &[NO_LEVEL];
/// For a clause that is expected to need the axioms of its terms, so that an attempt without them would be wasted.
pub const WITH_UNFOLDING: &[Effort] = &[ONE_LEVEL, TWO_LEVELS, FOUR_LEVELS, ALL_LEVELS];
/// The first two efforts of [`STRUCTURAL`], for a quick try that may fail.
pub const UP_TO_ONE_LEVEL: &[Effort] = &[NO_LEVEL, ONE_LEVEL];
/// The first three efforts of [`STRUCTURAL`], for a quick try that may fail.
pub const UP_TO_TWO_LEVELS: &[Effort] = &[NO_LEVEL, ONE_LEVEL, TWO_LEVELS];
/// For a lemma of a theory of arithmetic. It denies one conjunction, so the first attempt makes no decisions.
pub const ARITHMETIC: &[Effort] =
    &[Effort { depth: ANY_DEPTH, decides: false, budget: u64::MAX }, ALL_LEVELS];
/// For the bounds of an alias of a remainder: one level for the alias, and one for the quotient below it.
pub const BY_DEFINITION: &[Effort] = &[Effort { depth: 2, decides: false, budget: 0 }];
/// For one entry of a journal, whose hints bring all the axioms that it needs.
pub const REPLAYING: &[Effort] = &[Effort { depth: 0, decides: true, budget: u64::MAX }];

// The calculus.

/// A product is not expanded if it might have more summands than this, so that nested products cannot fill the memory.
/// The whole proof is then a hole.
pub const MAX_EXPANSION: usize = 1 << 18;
/// A product is not expanded if it would have a higher degree than this, as repeated squaring soon has. The whole proof
/// is then a hole.
pub const MAX_EXPANDED_DEGREE: usize = 1 << 12;
/// The text of a proof has a `forget` line whenever this many clauses have had their last use. That saves the checker
/// memory, at the cost of few lines.
pub const FORGOTTEN_AT_ONCE: usize = 1000;

// The prover for one clause.

/// A `distinct` with more operands than this gets axioms only for the pairs that the goal mentions, since there are
/// quadratically many. A longer `and` is searched for the literals of the goal before it is unfolded.
pub const FEW_OPERANDS: usize = 24;
/// With at most this many disequations, the prover splits each into `<` and `>` itself. With more, it leaves those over
/// integers to the provers for integers, since the cases multiply.
pub const FEW_DISEQUATIONS: usize = 3;
/// Replaying an entry of a journal may need a further journal. At most this many are replayed inside each other, so
/// that the recursion ends.
pub const MAX_NESTING: usize = 3;

// The provers for integers.

/// The provers take turns, since any of them may run for very long. This is the budget of a turn in the first round.
pub const FIRST_TURN: u64 = 1 << 17;
/// Each round's turns are this many times as long as those of the round before. A turn starts from scratch, so the
/// growth keeps the work that is repeated to a fraction of the whole.
pub const TURN_GROWTH: u64 = 4;
/// Trying all values gets this many times the budget of a turn, since its steps are quick and leave nothing to replay.
pub const VALUES_SHARE: u64 = 4;
/// The prover for divisibility gives up on a case that lies below more splits than this, since its search need not end.
pub const MAX_SPLITS: usize = 100_000;
/// The oracle's budget for its advice on a case, for each unit of the case's size. Advice is only worth having if it is
/// quick. The search for a prime to blame gets this much for each link.
pub const ADVICE_PER_TERM: u64 = 2_000;
/// Each tactic of the oracle gets the budget for advice divided by this, so that none takes it all.
pub const ADVICE_SHARES: u64 = 16;
/// With at most this many links, a case is small enough to do without advice. The oracle is then asked only about the
/// first case.
pub const FEW_LINKS: usize = 6;
/// Quotients up to this are all equally good to split on, since each takes only a few cases.
pub const SMALL_QUOTIENT: i64 = 4;
/// A divisor of a constant is taken to have this many values, however large it is. That is few, but ranks it after a
/// small quotient.
pub const VALUES_OF_A_DIVISOR: i64 = SMALL_QUOTIENT + 1;
/// Under this many suppositions or more, a divisor with few values is split by value, since quotients have not helped.
pub const DEEP_CASE: usize = 4;
/// A divisor has few values if the inequalities keep it within this distance of its value at the point.
pub const NARROW_RADIUS: i64 = 16;
/// Modulo a number up to this, a form is split into all its residues. Modulo a larger one that would be too many cases,
/// so it is split into the residue 0 and the rest.
pub const FEW_RESIDUES: i64 = 16;
/// Primes up to this are found by trial division, and cancelled from a member of a module one at a time.
pub const SMALL_PRIME: i64 = 16;
/// The longest period whose values are all tried. The checker has to try them all again.
pub const MAX_PERIOD: i64 = 1 << 20;

// The order in which terms get their values when all values are tried. A term with a greater weight comes earlier.

/// What a test adds to the weight of the last of its terms that has no value. This is large, since the test can then be
/// run, and may cut the search short.
pub const LAST_LEAF_WEIGHT: i64 = 32;
/// What a test adds to the weight of each of several terms that have no value. Such a term only brings the test nearer.
pub const OTHER_LEAF_WEIGHT: i64 = 4;
/// A term's number of values is multiplied by this before it is divided by the weight, so that rounding makes few ties.
pub const RATIO_SCALE: i64 = 1024;

// Certifying a refutation.

/// The budget of a proof is `BASE_PROOF_STEPS + PROOF_STEPS_PER_SEARCH_STEP * (the steps of the search)`, so that it
/// grows with the problem.
pub const BASE_PROOF_STEPS: u64 = 1 << 29;
pub const PROOF_STEPS_PER_SEARCH_STEP: u64 = 16;
/// One lemma may take what is left of the budget divided by this, so that some is left for the others.
pub const PROOF_BUDGET_SHARES: u64 = 2;
/// Each lemma gets at least this budget, so that one hard lemma does not make holes of all the easy ones after it.
pub const LEAST_PROOF_STEPS: u64 = 1 << 20;
/// The proof of a conflict of the oracle may use the asserted bounds, if there are at most this many. More would slow
/// down each such proof.
pub const FEW_BOUNDS: usize = 24;
