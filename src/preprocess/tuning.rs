//! The tuning constants of preprocessing.

/// Definitions and signs are sought in at most this many rounds. Each may uncover more, but few do after the first ones.
pub const MAX_ROUNDS: usize = 6;
/// A definition has at most this many terms. A longer one would fill the tableau in, so it stays an equation.
pub const MAX_DEFINITION_TERMS: usize = 4;
/// The congruences of one form are merged if there are at least this many. A few may each be of use to the arithmetic.
pub const MIN_MERGED_CONGRUENCES: usize = 8;
