//! The tuning constants of the theories of equality.

/// With fewer clashes, lemmas are quicker than spreading.
pub const MIN_SPREAD_CLASHES: usize = 4;
