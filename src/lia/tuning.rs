//! The tuning constants of linear arithmetic.
//!
//! Each group names the files that define its words. In the simplex, a *row* is an equation, and a *slack* is a
//! variable that names a sum, its *definition*.

// The simplex (`simplex/check.rs`, and the file named at each constant)

/// A check makes `CHECK_PATIENCE + 2 * variables` pivots by a fast rule that may cycle. Then it changes to Bland's
/// rule, which cannot.
pub const CHECK_PATIENCE: usize = 100;
/// An optimisation changes to Bland's rule after `OPTIMISE_PATIENCE + rows` rounds (`simplex/optimise.rs`).
pub const OPTIMISE_PATIENCE: usize = 20;
/// The most summands of a row from which literals are derived (`propagate.rs`). Longer rows seldom imply anything, and
/// then with a long reason.
pub const MAX_PROPAGATING_ROW: usize = 24;

/// A slack loses its row (`simplex/lazy_rows.rs`) when a pivot could make its row more than this many times as long as
/// its definition, which is then the cheaper way to its value.
pub const MAX_ROW_GROWTH: usize = 4;
/// In a row with more summands than this, a pivot is costly, so the variables that are in no other row move first.
pub const LONG_ROW: usize = 64;
/// A crash start repairs many bounds with no pivot (`simplex/crash.rs`). It needs at least this many new bounds, and
/// this many variables that await a check. Pivots cope well with fewer.
pub const MIN_CRASH_BOUNDS: usize = 64;
/// A crash start looks at every variable, so it also needs one new bound for this many variables.
pub const VARS_PER_CRASH_BOUND: usize = 16;
/// Spreading moves equal forms apart (`simplex/spread.rs`). It tries at most this many variables for one form, since
/// each try is a pass over a column.
pub const MAX_MOVERS: usize = 4;
/// Spreading leaves a variable alone if more rows and definitions than this contain it, since each must be looked at.
pub const MAX_SPREAD_ROWS: usize = 64;

// Difference logic (`difference.rs`)

/// The budget, in vertices, of the first attempt to make the point satisfy a new edge. It is small, since the other
/// direction may be far cheaper.
pub const FIRST_REPAIR_BUDGET: usize = 8;
/// Against that budget, this many edges of a vertex count as one more vertex.
pub const EDGES_PER_VERTEX: usize = 8;
/// The most edges that propagation looks at on each side of a new one, so that a busy vertex does not slow it down.
pub const PROPAGATION_EDGES: usize = 16;

// Integer reasoning (`integer/refine.rs`, `theory.rs`)

/// The most bits in a coefficient of a cut, an inequality that excludes a fractional point. Longer ones slow the
/// simplex down by more than they help.
pub const MAX_CUT_BITS: u64 = 20;
/// A cut is tried at one fractional point in this many, since each cut adds a slack with a long definition.
pub const CHECKS_PER_CUT: u64 = 4;
/// Branching has this many turns before the complete procedure has its first.
pub const BRANCHING_HEAD_START: u64 = 8;
/// Each fractional variable beyond this many adds one more branch to a final check, which saves passes over the
/// tableau.
pub const MANY_FRACTIONAL: usize = 48;

// Encoding (`registration.rs`)

/// The summands that the branches of an `ite` share are factored out only if its first branch has at most this many.
pub const MAX_SHARED_SUMMANDS: usize = 12;
