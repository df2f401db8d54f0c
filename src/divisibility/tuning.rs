//! The tuning constants of the divisibility oracle. Efforts are in steps.

// The theory

/// The least steps that each of the oracle's tactics gets, and the share of a call that it gets if that is more.
pub const LEAST_EFFORT: u64 = 1 << 18;
pub const EFFORT_PER_TERM: u64 = 2000;
pub const EFFORTS_PER_CALL: u64 = 8;
/// When a call runs out of steps, lemmas have this percentage of them before the next.
pub const CUTTING_PERCENT: u64 = 35;
/// Further lemmas are sent once the oracle has taken so many steps in a search.
pub const STRUGGLING_STEPS: u64 = 1 << 20;
/// Primes are handed to the Boolean search when so many gcds with constants are above 1.
pub const MIN_PRIME_CASES: usize = 4;
pub const MAX_ORDERED_POWERS: usize = 32;
/// A variable with at most so many values is factored value by value.
pub const NARROW_RANGE: i64 = 1024;
/// The budget for a linear conjunction, and its growth each time that it runs out.
pub const FIRST_LINEAR_BUDGET: u64 = 1 << 19;
pub const LINEAR_BUDGET_GROWTH: u64 = 3;
/// The effort of each tactic when a conjunction is explained, and the budget of the whole explanation.
pub const EXPLAINING_EFFORT: u64 = 1 << 22;
pub const EXPLAINING_BUDGET: u64 = 1 << 28;
pub const MAX_FINDINGS: usize = 64;
/// Builds with debug assertions look for a model of each conflict for this long.
pub const AUDIT_STEPS: u64 = 1 << 18;
/// A conflict may be shrunk for this many times the steps that finding it took.
pub const SHRINKING_EFFORT: u64 = 4;

// The search

/// The budget of a tactic below the root, per step of one pass over the system.
pub const INNER_EFFORT: u64 = 200;
/// The search for a small model is a courtesy, so it gets few steps.
pub const SMALL_MODEL_STEPS: u64 = 30_000;
pub const SMALL_MODEL_WIDTHS: [usize; 3] = [5, 17, 65];
/// When an exhaustive search is possible, it is the best hope, so it gets several tactics' steps.
pub const FINITE_SHARE: u64 = 6;
/// It is not the best hope if a divisor divides a constant, and there are more values than this.
pub const FEW_VALUES: usize = 1024;
/// Bounds with longer constants count as far: first those of machine words, then all but the smallest.
pub const FAR_BITS: [u64; 2] = [30, 6];
/// Each level removes a dimension. The cap keeps the call stack safe.
pub const MAX_DEPTH: usize = 800;
/// Repair gets a round for so much effort at the root, within these bounds, and a fixed number below it.
pub const EFFORT_PER_REPAIR_ROUND: u64 = 1 << 18;
pub const ROOT_REPAIR_ROUNDS: [u64; 2] = [4, 64];
pub const INNER_REPAIR_ROUNDS: usize = 2;

// Splits

/// The first turn of factoring. Each later one is twice as long.
pub const FIRST_FACTORING_STEPS: u64 = 1 << 16;
/// Between two turns, walking through the values gets one step for so many of the last turn.
pub const WALKING_SHARE: u64 = 16;
/// Quotients up to this size are all as good as each other.
pub const SMALL_QUOTIENT: i64 = 8;
/// How many bounded forms have their ranges compared.
pub const MAX_RANGED: usize = 12;

// Systems

/// Scaling the result of a gcd can go on for ever, as in `x = gcd(2x, 2y)` with `y = gcd(2x, 4y)`.
pub const SCALING_ROUNDS: usize = 3;
/// A module that holds a constant is cut short above this rank.
pub const MAX_BOUNDED_RANK: usize = 32;

// Lifting

/// No model is built with a longer number.
pub const MAX_MODEL_BITS: u64 = 100_000;
/// Values tried for one variable, besides a few for each divisibility that could be in the way.
pub const CANDIDATES: usize = 48;
pub const MAX_PASSES: usize = 24;
/// A prime is in the way if it spoils at least two of this many values.
pub const BLAMED_CANDIDATES: usize = 8;
/// How far each attempt at lifting strays from the smallest values.
pub const SCATTERS: [usize; 5] = [0, 0, 3, 12, 48];
/// A gcd whose range is this many times its least value can afford stray factors.
pub const ROOMY_RATIO: i64 = 128;
/// The steps, per term of the system, for a local solution that keeps the chosen common divisors.
pub const KEEPING_EFFORT: u64 = 200;

// Trying values

/// The most values that the domains of one search hold together.
pub const MAX_VALUES: usize = 1 << 21;
/// The divisors of a constant become a domain if it is this short, and they are this few.
pub const MAX_LISTED_BITS: u64 = 48;
pub const MAX_LISTED_DIVISORS: usize = 4096;
/// Steps that one test of a constraint is reckoned to take.
pub const TEST_COST: usize = 2;

// Deductions

/// A prime above this can fail only if many divisibilities conspire, which the leaves will find out.
pub const EARLY_PRIMES: usize = 31;
/// Bounds can creep or square for ever, so both the rounds and the numbers are limited.
pub const MAX_INTERVAL_ROUNDS: usize = 12;
pub const MAX_INTERVAL_BITS: u64 = 4096;
/// Pairs of divisors of one form are compared only among this many.
pub const MAX_CODIVISORS: usize = 8;

// Repair

/// The bits by which a variable can move at first. Little slack gives small models.
pub const FIRST_SLACK: u64 = 3;
/// The slack that is asked for when measuring how much room the variables have.
pub const DEEP_SLACK: u64 = 24;
/// An inequality with less slack than this, at the deepest point, is thin.
pub const THIN_BITS: u64 = 14;
/// The rounds before the coordinates are changed to suit the thin inequalities.
pub const ROUNDS_IN_PLACE: usize = 3;
/// The bits of room that a variable is denied each time it turns out to be cramped.
pub const CRAMPED_PENALTY: i64 = 4;
/// Room beyond this many bits would only attract large moduli, and so make large models.
pub const MAX_USEFUL_ROOM: i64 = 48;
/// A conflict divides the slack of its inequalities by this.
pub const RETREAT: u32 = 4;

// The reference engine

/// The literal lifting makes numbers of thousands of digits from a handful of constraints. Past this
/// many steps, the model comes from the lifting that pins only the primes that clash.
pub const LITERAL_STEPS: u64 = 1 << 20;
