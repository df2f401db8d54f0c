//! The tuning constants of linear arithmetic.

// The simplex

/// The pivots, besides some for each row, before Bland's rule takes over in case the others cycle.
pub const CHECK_PATIENCE: usize = 100;
pub const OPTIMISE_PATIENCE: usize = 20;
/// Longer rows seldom imply anything, and then with a long reason.
pub const MAX_PROPAGATING_ROW: usize = 24;

// Integer reasoning

/// Cuts with longer coefficients slow the simplex down by more than they help.
pub const MAX_CUT_BITS: u64 = 20;
/// One fractional point in so many gets a cut, and the others a branch.
pub const CHECKS_PER_CUT: u64 = 4;
/// Branching has this many turns before the complete procedure has its first.
pub const BRANCHING_HEAD_START: u64 = 8;
