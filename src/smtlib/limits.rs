//! The fixed limits on what a script may hold. A command that exceeds a limit on size is refused with an error.
//!
//! A *token* is an atom or an opening parenthesis, so `(> x 0)` has four.

/// The most digits of a numeral. The time to convert one grows faster than its length.
pub const MAX_NUMERAL_DIGITS: usize = 100_000;
/// The most bytes in the atoms of one command, all of which are held in memory and addressed by 32 bits.
pub const MAX_COMMAND_BYTES: usize = 1 << 28;
/// The most tokens of one command, all of which are held in memory.
pub const MAX_COMMAND_TOKENS: usize = 1 << 25;
/// The most tokens of a command that goes to the smt2parser crate. Its trees recurse when they are dropped, so they
/// must stay small.
pub const MAX_GRAMMAR_TOKENS: usize = 1000;
/// The most tokens of a sort, or of the `f` in `(_ map f)`. Both are resolved by recursion.
pub const MAX_SORT_TOKENS: usize = 200;
/// A unit of Z3's and cvc5's resource limits is worth about this many steps.
pub const STEPS_PER_RESOURCE_UNIT: u64 = 20;
/// A misspelt name is compared with at most this many known names, so that many errors stay cheap.
pub const MAX_SUGGESTION_CANDIDATES: usize = 2000;
/// The number of errors after which unknown names get no suggestion, since each suggestion takes a search.
pub const MAX_SUGGESTIONS: usize = 100;
/// A command of at most this many tokens is read whatever the limit on memory says.
pub const SMALL_COMMAND_TOKENS: usize = 1 << 12;
/// A power of numerals, such as `(^ 2 64)`, is computed as it is read if it has at most about this many bits. A larger
/// one becomes a product, which is computed later under the limits on time and memory.
pub const MAX_EAGER_POWER_BITS: u64 = 1 << 12;

/// The greatest width of a bit-vector.
pub const MAX_BIT_WIDTH: u16 = 4096;
