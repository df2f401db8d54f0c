//! The tuning constants of linear arithmetic.

// The simplex

/// The pivots of one check, besides two for each variable, before Bland's rule takes over in case the others cycle.
pub const CHECK_PATIENCE: usize = 100;
/// The rounds of one optimisation, besides one for each row, before Bland's rule takes over from Dantzig's.
pub const OPTIMISE_PATIENCE: usize = 20;
/// The most entries of a row that propagates bounds. Longer rows seldom imply anything, and then with a long reason.
pub const MAX_PROPAGATING_ROW: usize = 24;

/// A slack becomes dormant when a pivot could make its row more than this many times as long as its definition, which
/// is then the cheaper way to its value.
pub const MAX_ROW_GROWTH: usize = 4;
/// In a row with more entries than this, a pivot is costly, so the variables that are in no other row move first.
pub const LONG_ROW: usize = 64;
/// The fewest new bounds, and the fewest suspects, for which a crash start is made. Pivots cope well with fewer.
pub const MIN_CRASH_BOUNDS: usize = 64;
/// A crash start looks at every variable, so it also needs one new bound for this many variables.
pub const VARS_PER_CRASH_BOUND: usize = 16;
/// The most variables that spreading tries to move for one form, since each try is a pass over a column.
pub const MAX_MOVERS: usize = 4;
/// Spreading leaves a variable alone if more rows and definitions than this hold it, since each must be looked at.
pub const MAX_SPREAD_ROWS: usize = 64;

// Difference logic

/// The budget, in vertices, of the first attempt to repair the potentials. It is small, since the other direction may
/// be far cheaper.
pub const FIRST_REPAIR_BUDGET: usize = 8;
/// Against that budget, this many edges of a vertex count as one more vertex.
pub const EDGES_PER_VERTEX: usize = 8;
/// The most edges that propagation looks at on each side of a new one, so that a busy vertex does not slow it down.
pub const PROPAGATION_EDGES: usize = 16;

// Integer reasoning

/// The longest coefficient of a cut, in bits. Longer ones slow the simplex down by more than they help.
pub const MAX_CUT_BITS: u64 = 20;
/// A cut is tried at one fractional point in this many, since each cut adds a slack with a long definition.
pub const CHECKS_PER_CUT: u64 = 4;
/// Branching has this many turns before the complete procedure has its first.
pub const BRANCHING_HEAD_START: u64 = 8;
/// Each fractional variable beyond this many adds one more branch to a final check, which saves passes over the
/// tableau.
pub const MANY_FRACTIONAL: usize = 48;

// Encoding

/// An `ite` is written as the part that its branches share plus a variable, if a branch has at most this many terms.
pub const MAX_SHARED_TERMS: usize = 12;
