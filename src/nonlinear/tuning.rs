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

// The prover

/// It sees at most so many constraints: those nearest to the products that the point breaks.
pub const MAX_SLICE: usize = 100;
/// No polynomial is made with more terms, or of a higher degree.
pub const MAX_TERMS: usize = 200;
pub const MAX_DEGREE: usize = 16;
/// The depth of its case splits, and the rounds of deduction between two of them.
pub const MAX_SPLIT_DEPTH: usize = 12;
pub const MAX_DEDUCTION_ROUNDS: usize = 6;
/// A Gröbner basis is cut off at this size, and its completion gets so many steps.
pub const MAX_BASIS: usize = 60;
pub const COMPLETION_STEPS: u64 = 200_000;
/// How far the degree of a critical pair may pass that of the generators.
pub const DEGREE_SLACK: usize = 4;
/// The divisors that get an ideal each, and the new multiples that each may bring in a round.
pub const MAX_DIVISORS: usize = 16;
pub const MULTIPLES_PER_DIVISOR: usize = 3;
/// The budget for looking for an integer point, with each monomial taken as a variable.
pub const INTEGER_STEPS: u64 = 100_000;
/// Moduli that are always tried, the greatest one that is taken from the constraints, and the steps for each.
pub const SMALL_MODULI: [i64; 7] = [2, 3, 4, 5, 7, 8, 9];
pub const MAX_MODULUS: i64 = 1 << 12;
pub const RESIDUE_STEPS: u64 = 100_000;
/// The inequalities that are multiplied in pairs, and the products that enter the linear program at a time.
pub const MAX_FACTORS: usize = 48;
pub const PRODUCTS_PER_ROUND: usize = 12;
pub const MAX_PRODUCT_ROUNDS: usize = 40;
/// A product counts as broken at a point if it misses by this share of the size of its terms.
pub const TOLERANCE: f64 = 1e-9;
/// Squares are sought with coefficients up to this size.
pub const MAX_SQUARE_COEFFICIENT: i64 = 3;
/// Eliminating a linear variable may leave so many inequalities.
pub const MAX_PROJECTED: usize = 120;
/// The cofactors that are probed for bounds in a round, and how far a bound is pushed.
pub const MAX_PROBES: usize = 120;
pub const PROBE_REACH: i64 = 3;
