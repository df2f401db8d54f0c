//! The tuning constants of the polynomial prover. Budgets are in steps, and a *term* is a summand of a polynomial. Each
//! heading names the files that use its constants, and that explain their words.

// The size of the problem: `slice.rs` and `substitution.rs`

/// The prover sees at most this many constraints, since most of its deductions work on all pairs of them.
pub const MAX_SLICE: usize = 100;
/// The most terms in a polynomial that a substitution, a product or a completion makes. Each of these can multiply
/// the number of terms, and a long polynomial is rarely of use.
pub const MAX_TERMS: usize = 200;
/// The highest degree that a substitution may give a polynomial. Each one in a chain of squares doubles the degree.
pub const MAX_DEGREE: usize = 16;

// The search: `search.rs`

/// The most splits on the way to one case. The number of cases is exponential in it.
pub const MAX_SPLIT_DEPTH: usize = 12;
/// The most rounds of deduction between two splits, since bounds can go on improving each other for ever.
pub const MAX_DEDUCTION_ROUNDS: usize = 6;
/// Ideals are searched only in this many first rounds, which leaves the other deductions time to use what they give.
pub const IDEAL_ROUNDS: usize = MAX_DEDUCTION_ROUNDS / 2;

// Residues: `residues.rs`

/// The moduli that are always tried: the prime powers below 10.
pub const SMALL_MODULI: [i64; 7] = [2, 3, 4, 5, 7, 8, 9];
/// The greatest modulus that is taken from the constraints. Each variable has that many residues to try.
pub const MAX_MODULUS: i64 = 1 << 12;
/// The budget for one modulus, whose search is exponential in the number of variables.
pub const RESIDUE_STEPS: u64 = 100_000;

// Ideals: `groebner.rs` and `ideals.rs`

/// Completion stops when a Gröbner basis has this many rows, since each two rows may make a critical pair.
pub const MAX_BASIS: usize = 60;
/// The budget for one completion. An unfinished basis is still sound.
pub const COMPLETION_STEPS: u64 = 200_000;
/// A critical pair is left out if its degree passes that of the generators by more than this.
pub const DEGREE_SLACK: usize = 4;
/// The most moduli that get an ideal in one round. Each costs a completion.
pub const MAX_MODULI: usize = 16;
/// The most primes modulo which inverses are tried in one round. Each costs a completion too.
pub const MAX_PRIMES: usize = 4;
/// The most polynomials whose normal forms are compared, for one modulus.
pub const MAX_COMPARED: usize = 48;
/// The most multiples that one modulus may add in a round. Each brings a new variable and a new product.
pub const MULTIPLES_PER_MODULUS: usize = 3;

// The linear program: `linear_program.rs`, `products.rs` and `squares.rs`

/// The budget for finding that the linear program has no integer point.
pub const INTEGER_STEPS: u64 = 100_000;
/// A polynomial counts as negative at the program's point only if it is below zero by this share of the sum of the
/// absolute values of its terms. A smaller miss may be an error of rounding.
pub const TOLERANCE: f64 = 1e-9;
/// The most inequalities that are multiplied in pairs.
pub const MAX_MULTIPLIED: usize = 48;
/// The most products, and the most squares, that enter the program before it is solved again. The new point may
/// well meet the others.
pub const PRODUCTS_PER_ROUND: usize = 12;
/// The most times that the program takes in products and is solved again. Each new point may break a new square.
pub const MAX_PRODUCT_ROUNDS: usize = 40;
/// The greatest absolute value of `a` and `b` in a square `(a*x + b*y + c)^2` that is tried.
pub const MAX_SQUARE_COEFFICIENT: i64 = 3;
/// The absolute value of `c` in such a square stays below this, where floating point still holds every integer.
pub const MAX_SQUARE_CONSTANT: f64 = 1e15;

// Cofactors: `cofactors.rs`

/// Fourier–Motzkin elimination skips a variable if the inequalities and their new sums would be more than this many.
pub const MAX_PROJECTED: usize = 120;
/// The most inequalities whose quotients by one multiplier are added in pairs.
pub const MAX_DIVISIONS: usize = 48;
/// The most cofactors that are probed for a bound. Each probe may solve the program several times.
pub const MAX_PROBES: usize = 120;
/// A probe of the cofactor `p` tries the bounds from `p >= -PROBE_REACH` up to `p >= PROBE_REACH`.
pub const PROBE_REACH: i64 = 3;
