//! The limits on terms, sorts and values. They keep a short input from taking unbounded time or memory.

/// The most bits of a number that is written, or computed from constants. That is about 100,000 digits.
pub const MAX_NUMBER_BITS: u64 = 332_200;
/// The most bits of the value of a term in a model. One product of this size takes about a tenth of a second.
pub const MAX_VALUE_BITS: u64 = 8 * MAX_NUMBER_BITS;
/// The most different calls of recursive functions that one evaluator works out. It keeps the value of each.
pub const MAX_UNFOLDED_CALLS: usize = 1 << 17;
/// The most terms in one store. Definitions can expand to any size, and this stops them while handles fit in 32 bits.
pub const MAX_TERMS: usize = 1 << 25;
/// A use of a definition is expanded at once if that builds at most this many terms. A larger one is expanded later,
/// where the limits on time and memory apply.
pub const MAX_INLINED_TERMS: usize = 256;
/// After a `pop`, the store frees its spare memory if it has room for four times its terms and this many more.
pub const MAX_SPARE_TERMS: usize = 1 << 18;

/// The most sorts that one sort may be written with: `(Array Int Bool)` has three. This bounds all recursion on sorts.
pub const MAX_SORT_SIZE: usize = 200;
/// The most bytes in the text of one value. An array or a value of a datatype can have a text of any length.
pub const MAX_VALUE_TEXT: usize = 1 << 26;
/// Writing this many bytes of a value counts as one step.
pub const TEXT_BYTES_PER_STEP: usize = 16;

/// The steps for finding an array or a value of a datatype by its number, or the number by that object.
pub const LOOKUP_STEPS: usize = 16;
