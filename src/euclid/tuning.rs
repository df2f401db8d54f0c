//! The tuning constants of `cut_points.rs`, which finds the iterations of a loop that has been written out as terms.

/// One iteration may have at most this many nodes. The search for the pair before it gives up after as many.
pub const MAX_LOOP_BODY: usize = 48;
/// A loop gets cut points only if it has at least this many iterations. A shorter one has few paths anyway.
pub const MIN_ITERATIONS: usize = 4;
