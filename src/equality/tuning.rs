//! The tuning constants of the theories of equality.

/// The arguments of functions are spread apart only if at least this many pairs of calls clash. With fewer clashes,
/// lemmas are quicker.
pub const MIN_SPREAD_CLASHES: usize = 4;
