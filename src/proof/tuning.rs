//! The tuning constants of proofs. Budgets are in steps.

/// How hard one attempt tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub depth: u32,
    /// Whether it splits on more than the plan says.
    pub decides: bool,
    /// For each conjunction that needs the provers for integers.
    pub budget: u64,
}

const fn effort(depth: u32, decides: bool, budget: u64) -> Effort {
    Effort { depth, decides, budget }
}

/// Deeper than any term that is worth unfolding.
const ANY_DEPTH: u32 = 1 << 10;

/// The attempts at a clause that a few axioms should give, and at one that a theory of arithmetic has found.
pub const STRUCTURAL: &[Effort] = &[
    effort(0, true, 0),
    effort(1, true, 1 << 18),
    effort(2, true, 1 << 19),
    effort(4, true, 1 << 20),
    effort(ANY_DEPTH, true, 1 << 25),
];
pub const ARITHMETIC: &[Effort] = &[effort(ANY_DEPTH, false, u64::MAX), effort(ANY_DEPTH, true, 1 << 25)];
/// Likewise at the bounds of a remainder that has a name.
pub const BY_DEFINITION: &[Effort] = &[effort(2, false, 0)];
/// Likewise at one entry of a journal.
pub const REPLAYING: &[Effort] = &[effort(0, true, u64::MAX)];
/// An entry may need a journal of its own, down to this depth.
pub const MAX_NESTING: usize = 3;

/// No product is expanded to more terms, or has a higher degree.
pub const MAX_EXPANSION: usize = 1 << 18;
pub const MAX_EXPANDED_DEGREE: usize = 1 << 12;
/// A `distinct` of at most so many terms is unfolded into all its pairs, and a longer `and` is first searched.
pub const FEW_OPERANDS: usize = 24;
/// A tableau splits on disequations itself while it has at most so many.
pub const FEW_DISEQUATIONS: usize = 3;
/// The clauses that are forgotten in one line.
pub const FORGOTTEN_AT_ONCE: usize = 1000;

/// The provers for divisibility and for polynomials take turns. The first is this long, and each later one so many
/// times the one before.
pub const FIRST_TURN: u64 = 1 << 17;
pub const TURN_GROWTH: u64 = 4;
/// The splits on the way to one case.
pub const MAX_SPLITS: usize = 100_000;
/// The oracle's budget for saying which constraints matter in a case, for each of their terms.
pub const ADVICE_PER_TERM: u64 = 2_000;
/// Quotients up to this are all as good to split on.
pub const SMALL_QUOTIENT: i64 = 4;

/// Modulo a number up to this, a form is split into all its residues.
pub const FEW_RESIDUES: i64 = 16;
/// Below the first case, the oracle is asked only about more links than this.
pub const FEW_LINKS: usize = 6;
/// The longest period whose values are all tried.
pub const MAX_PERIOD: i64 = 1 << 20;

/// Trying values gets so many times the steps of a turn, since its steps are quick and leave nothing to replay.
pub const VALUES_SHARE: u64 = 4;

/// A proof has so many steps of work, and so many more for each of the search. One lemma may take half of what is left.
pub const PROOF_STEPS: (u64, u64) = (1 << 29, 16);
/// Each gets at least these.
pub const LEAST_PROOF_STEPS: u64 = 1 << 20;
/// The proof of a conflict of the oracle may use the asserted bounds, if there are at most so many.
pub const FEW_BOUNDS: usize = 24;
