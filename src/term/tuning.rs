//! The limits on terms.

/// The longest number, written or computed from constants. It has about 100,000 digits.
pub const MAX_NUMBER_BITS: u64 = 332_200;
/// The longest value of a term in a model. One product of this size takes about a tenth of a second.
pub const MAX_VALUE_BITS: u64 = 8 * MAX_NUMBER_BITS;
/// The different calls of recursive functions that one evaluation may unfold. Each is kept until it ends.
pub const MAX_UNFOLDED_CALLS: usize = 1 << 17;
/// The terms of one store. Definitions can expand to any size, and this stops them while handles still fit in 32 bits.
pub const MAX_TERMS: usize = 1 << 25;
/// A use of a definition is expanded at once if that builds at most this many terms. Larger ones wait for the limits.
pub const MAX_INLINED_TERMS: usize = 256;
/// When a scope leaves room for more terms than this, the room is given back.
pub const MAX_SPARE_TERMS: usize = 1 << 18;

/// The sorts that one sort may be written with.
pub const MAX_SORT_SIZE: usize = 200;
/// The bytes of an array or a datatype's value, as text.
pub const MAX_VALUE_TEXT: usize = 1 << 26;
/// Writing this many bytes of a value counts as one step.
pub const TEXT_BYTES_PER_STEP: usize = 16;
