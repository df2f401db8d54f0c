//! The tuning constants of the recognisers of Euclid's algorithm.

/// One step of an unrolled loop may have at most this many nodes.
pub const MAX_LOOP_BODY: usize = 48;
/// A loop gets cut points only if it has at least this many steps. A shorter one has few paths anyway.
pub const MIN_LOOP_STEPS: usize = 4;
