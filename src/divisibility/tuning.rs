//! The tuning constants of the divisibility oracle. The *oracle* decides *systems*: conjunctions of linear
//! constraints, gcd equations and divisibilities `f | g` (`f` divides `g`).
//!
//! Budgets and efforts are in steps, and the *cost* of a system is roughly the steps of one pass over it.
//! These numbers decide how fast an answer comes, and how small a model is.
//!
//! Each section names the files that use its constants. Their headers define the words.

// The theory: `theory.rs`, `cases.rs` and `lemmas.rs`. *Cutting* is ruling out one point after another by lemmas.

/// The least steps that each of the oracle's tactics gets.
pub const LEAST_EFFORT: u64 = 1 << 18;
/// Each tactic also gets at least `EFFORT_PER_TERM * cost` steps, so that a large system is not starved.
pub const EFFORT_PER_TERM: u64 = 2000;
/// A whole call of the oracle gets `EFFORTS_PER_CALL` times the steps of one tactic, which leaves some for
/// the complete search.
pub const EFFORTS_PER_CALL: u64 = 8;
/// When a call runs out of steps, cutting by lemmas gets this percentage of them before the next call.
pub const CUTTING_PERCENT: u64 = 35;
/// Once the oracle has taken this many steps in a search, further lemmas are sent. They would burden the easy
/// conjunctions.
pub const STRUGGLING_STEPS: u64 = 1 << 20;
/// Once this many gcds with a constant are above 1 at the current point, their primes become cases of the
/// Boolean search. With fewer, the oracle goes through the cases itself.
pub const MIN_PRIME_CASES: usize = 4;
/// The most divisors of prime powers that are ordered by lemmas, since each pair of them gets one.
pub const MAX_ORDERED_POWERS: usize = 32;
/// A variable whose bounds are less than this far apart is *narrow*. Its values are then gone through one by
/// one, so that a multiple that holds it becomes a constant that can be factored.
pub const NARROW_RANGE: i64 = 1024;
/// The first budget for a conjunction that is linear, which the oracle takes over from branching.
pub const FIRST_LINEAR_BUDGET: u64 = 1 << 19;
/// The budget for a linear conjunction is multiplied by this each time that it runs out, so that the oracle
/// finishes in the end.
pub const LINEAR_BUDGET_GROWTH: u64 = 3;

// Explaining a verdict, making a conflict smaller, and auditing it: `decide/oracle.rs`.

/// The steps of each tactic when a conjunction is explained.
pub const EXPLAINING_EFFORT: u64 = 1 << 22;
/// The steps for the whole explanation of one conjunction. If they run out, it goes unexplained.
pub const EXPLAINING_BUDGET: u64 = 1 << 28;
/// The most findings that are kept for one conjunction, since nobody would read more.
pub const MAX_FINDINGS: usize = 64;
/// A conflict is shrunk for at most `SHRINKING_EFFORT` times the steps that it took to find.
pub const SHRINKING_EFFORT: u64 = 4;
/// Builds with debug assertions look for a model of each conflict for this many steps.
pub const AUDIT_STEPS: u64 = 1 << 18;
/// The steps of each tactic during that audit.
pub const AUDIT_EFFORT: u64 = AUDIT_STEPS / 4;

// The oracle's own search through cases: `decide/descent.rs` and `decide/far_bounds.rs`.

/// At any node, a tactic gets at least `INNER_EFFORT * cost` steps.
pub const INNER_EFFORT: u64 = 200;
/// Within a branch, a tactic gets the effort divided by `INNER_SHARE`, if that is more. There may be many
/// branches.
pub const INNER_SHARE: u64 = 256;
/// The most levels of the search, which keeps the call stack safe. Most levels remove a dimension, so few
/// systems come near it.
pub const MAX_DEPTH: usize = 800;
/// A bound is *far* if its constant has more bits than this. The first attempt drops the bounds of machine
/// words, and the second all but the smallest.
pub const FAR_BITS: [u64; 2] = [30, 6];

// Guessing models: `decide/guess.rs`. A variable's *domain* is the set of values that must be tried for it.

/// The search near zero gets `max(SMALL_MODEL_STEPS, budget / SMALL_MODEL_SHARE)` steps. That is few, because
/// a small model is a courtesy to the user, and other tactics find a larger one.
pub const SMALL_MODEL_STEPS: u64 = 30_000;
/// See [`SMALL_MODEL_STEPS`].
pub const SMALL_MODEL_SHARE: u64 = 128;
/// The number of values of each variable in the successive searches near zero.
pub const SMALL_MODEL_WIDTHS: [usize; 3] = [5, 17, 65];
/// The search near zero runs below at most this many branches. Deeper down, it would be repeated too often.
pub const MAX_SMALL_MODEL_BRANCHES: usize = 1;
/// An exhaustive search gets `FINITE_SHARE` times the budget of a tactic, since where it is possible it is
/// the best hope.
pub const FINITE_SHARE: u64 = 6;
/// An exhaustive search is begun only if the budget of a tactic has more than this many steps for each value
/// of the largest domain.
pub const STEPS_PER_VALUE: u64 = 8;
/// An exhaustive search is not begun if a domain is larger than this and some divisor divides a constant,
/// since factoring is then quicker.
pub const FEW_VALUES: usize = 1024;
/// Before any branching, repair gets `effort / EFFORT_PER_REPAIR_ROUND` rounds, so that it tries harder as
/// the effort grows.
pub const EFFORT_PER_REPAIR_ROUND: u64 = 1 << 18;
/// Before any branching, repair gets at least this many rounds. That is more than [`ROUNDS_IN_PLACE`], so it
/// gets as far as changing coordinates.
pub const MIN_ROOT_REPAIR_ROUNDS: u64 = 4;
/// Before any branching, repair gets at most this many rounds, so that a system with no model does not hold
/// it for long.
pub const MAX_ROOT_REPAIR_ROUNDS: u64 = 64;
/// The rounds of repair within a branch.
pub const INNER_REPAIR_ROUNDS: usize = 2;

// Splitting into cases on a value or a quotient: `decide/splits.rs` and `decide/factoring.rs`.

/// The steps of a first attempt at factoring a constant. In a split, each later attempt is twice as long as
/// the one before.
pub const FIRST_FACTORING_STEPS: u64 = 1 << 16;
/// After a turn of factoring with `n` steps, walking through the divisor's values gets `n / WALKING_SHARE`
/// steps.
pub const WALKING_SHARE: u64 = 16;
/// Splits at numbers up to this absolute value count as equally good, so that among them a broken divisibility is
/// preferred.
pub const SMALL_QUOTIENT: i64 = 8;
/// The most bounded forms whose ranges are compared, since each range takes two linear programs.
pub const MAX_RANGED: usize = 12;

// Systems: `system/simplify.rs`, and `system/module.rs` for the forms that a divisor must divide.

/// The rounds of the normal form in which the result of a gcd may be scaled. That can go on for ever, as it
/// does in `x = gcd(2x, 2y)` with `y = gcd(2x, 4y)`.
pub const SCALING_ROUNDS: usize = 3;
/// A module that holds a constant is cut short above this rank, since it would go on to take in every
/// congruence.
pub const MAX_BOUNDED_RANK: usize = 32;

// Solving modulo a prime: `local/solver.rs` and `tactics/deduce.rs`.

/// The likely cap on an exponent is this much above what the size of the system suggests, as a margin for
/// small systems.
pub const SPARE_EXPONENTS: u64 = 8;
/// The early test takes the small primes only up to this one. A larger prime that divides no divisor's
/// content can fail only if many divisibilities conspire, and the leaves of the search will find that out.
pub const EARLY_PRIMES: usize = 31;

// Lifting, which builds a model one variable at a time: `lift/`. A *pin* is a congruence that is added so that a
// prime cannot spoil the next pass over the variables.

/// No model is built whose congruences have a modulus of more bits than this. The verdict then rests on the
/// theorem.
pub const MAX_MODEL_BITS: u64 = 100_000;
/// The values that are tried for one variable in one pass, before primes are blamed.
pub const CANDIDATES: usize = 48;
/// A variable that completes a divisor gets this many more for each divisibility and gcd, since any of them
/// could clash with it.
pub const CANDIDATES_PER_RIVAL: usize = 8;
/// The most passes of one greedy lifting. Each after the first has more pins, and so makes a larger model.
pub const MAX_PASSES: usize = 24;
/// A prime is blamed if it spoils at least two of a variable's first `BLAMED_CANDIDATES` values. Among more
/// values, large primes would repeat by chance.
pub const BLAMED_CANDIDATES: usize = 8;
/// For each attempt at greedy lifting, the bound on how many good values a variable passes over. The first
/// attempts pass over none, and so give the smallest models.
pub const SCATTERS: [usize; 5] = [0, 0, 3, 12, 48];
/// A loose gcd with `greatest >= ROOMY_RATIO * (least + 1)` can afford stray factors, and is not pinned.
pub const ROOMY_RATIO: i64 = 128;
/// The search for a local solution that keeps the chosen common divisors gets only `KEEPING_EFFORT * cost`
/// steps, since there may be no such solution.
pub const KEEPING_EFFORT: u64 = 200;

// Trying all values: `tactics/finite.rs` and `tactics/csp.rs`.

/// The most values that the domains of an exhaustive search hold together, which bounds its memory. It bounds
/// a period too.
pub const MAX_VALUES: usize = 1 << 21;
/// A variable is periodic only if its bounds have at most this many bits. That is well below
/// [`MAX_INTERVAL_BITS`], so its interval is sure to have them.
pub const MAX_PERIODIC_BOUND_BITS: u64 = 1023;
/// The divisors of a constant become a domain only if it has at most this many bits, so that it is quickly
/// factored.
pub const MAX_LISTED_BITS: u64 = 48;
/// The divisors of a constant become a domain only if it has at most this many positive ones.
pub const MAX_LISTED_DIVISORS: usize = 4096;
/// The steps that one test of a constraint is reckoned to take, on a short number.
pub const TEST_COST: usize = 2;

// Deductions: `tactics/compare.rs`, `tactics/sizes.rs` and `tactics/intervals.rs`.

/// `f | b*g` is used to show `f | g` only if `b` has at most this many bits, since it has to be factored.
pub const MAX_COFACTOR_BITS: u64 = 63;
/// The most rounds of interval propagation. Bounds can creep for ever, by a little in each round.
pub const MAX_INTERVAL_ROUNDS: usize = 12;
/// A bound with more bits than this is not kept. Products of divisors can square a bound in each round.
pub const MAX_INTERVAL_BITS: u64 = 4096;
/// A divisor is compared with at most this many others of the same multiple, so that the work is not
/// quadratic.
pub const MAX_CODIVISORS: usize = 8;

// Repair, which looks for a model near a point deep inside the inequalities: `tactics/repair.rs`. A variable's
// *slack* is how far it is asked to be able to move, and its *room* is how far it can.

/// The bits by which a variable is asked to be able to move at first. Little slack gives small models.
pub const FIRST_SLACK: u64 = 3;
/// The slack that is asked for in the second round, to measure how much room the variables have at best.
pub const DEEP_SLACK: u64 = 24;
/// An inequality is thin if the point of that measurement is inside it by fewer bits than this.
pub const THIN_BITS: u64 = 14;
/// The rounds before the coordinates are changed to suit the thin inequalities.
pub const ROUNDS_IN_PLACE: usize = 3;
/// One round in this many passes over some good values, to get away from a coincidence that the others
/// repeat.
pub const ROUNDS_PER_SCATTER: usize = 4;
/// In a round that passes over good values, a variable passes over fewer than this many.
pub const REPAIR_SCATTER: usize = 4;
/// The bits of room that a variable is denied each time that it turns out to be cramped.
pub const CRAMPED_PENALTY: i64 = 4;
/// The most bits of room or slack that count. More room would only attract large moduli, and so make large
/// models.
pub const MAX_USEFUL_ROOM: i64 = 48;
/// When the slack that is asked of some inequalities cannot be had, the widest margin among them is divided
/// by this.
pub const RETREAT: u32 = 4;

// The reference engine, which follows "Integer Programming with GCD Constraints" literally: `reference/engine.rs`.

/// The steps for the literal lifting, which makes numbers of thousands of digits from a handful of
/// constraints. After that, the model comes from the lifting that pins only the primes that clash.
pub const LITERAL_STEPS: u64 = 1 << 20;
