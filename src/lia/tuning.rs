//! The tuning constants of linear arithmetic.

// The simplex

/// The pivots, besides some for each row, before Bland's rule takes over in case the others cycle.
pub const CHECK_PATIENCE: usize = 100;
pub const OPTIMISE_PATIENCE: usize = 20;
/// Longer rows seldom imply anything, and then with a long reason.
pub const MAX_PROPAGATING_ROW: usize = 24;

/// A slack loses its row when a pivot may make that this many times as long as its definition.
pub const SLEEPING_RATIO: usize = 4;
/// In a longer row, the variables that are in no other move before any pivot.
pub const LONG_ROW: usize = 64;
/// A crash start needs so many suspects, and one for so many variables.
pub const CRASH_SUSPECTS: (usize, usize) = (64, 16);
/// Spreading tries so many variables for a form, each in at most so many rows.
pub const MAX_MOVERS: usize = 4;
pub const MAX_SPREAD_ROWS: usize = 64;

// Difference logic

/// The first budget, in vertices, for mending the potentials in either direction.
pub const FIRST_MENDING: usize = 8;
/// Propagation looks at so many edges on each side of a new one.
pub const PROPAGATION_EDGES: usize = 16;

// Integer reasoning

/// Cuts with longer coefficients slow the simplex down by more than they help.
pub const MAX_CUT_BITS: u64 = 20;
/// One fractional point in so many gets a cut, and the others a branch.
pub const CHECKS_PER_CUT: u64 = 4;
/// Branching has this many turns before the complete procedure has its first.
pub const BRANCHING_HEAD_START: u64 = 8;
/// From so many fractional variables on, a share of them is branched on at once.
pub const MANY_FRACTIONAL: usize = 48;

// Encoding

/// An `ite` is written as the part that its branches share plus a variable, if a branch has at most this many terms.
pub const MAX_SHARED_TERMS: usize = 12;
