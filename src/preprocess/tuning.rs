//! The tuning constants of preprocessing.

/// Definitions and signs are sought in at most this many rounds. Each may uncover more, but few do after the first
/// ones.
pub const MAX_ROUNDS: usize = 6;
/// A definition has at most this many summands besides its constant. A longer one would lengthen each row of the
/// simplex that it is put into, so it stays an equation.
pub const MAX_DEFINITION_TERMS: usize = 4;
/// The divisibilities of one form by numbers are merged if there are at least this many. A few are left apart, since
/// each may be of use to the arithmetic.
pub const MIN_MERGED_CONGRUENCES: usize = 8;
