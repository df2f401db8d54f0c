//! The fixed limits of the front end.

pub const MAX_NUMERAL_DIGITS: usize = 100_000;
pub const MAX_COMMAND_BYTES: usize = 1 << 28;
pub const MAX_COMMAND_TOKENS: usize = 1 << 25;
/// smt2parser's trees recurse when they are dropped, so they must stay small.
pub const MAX_GRAMMAR_TOKENS: usize = 1000;
/// Sorts are resolved by recursion, so their size is limited.
pub const MAX_SORT_TOKENS: usize = 200;
/// A unit of Z3's and cvc5's resource limits is worth about this many steps.
pub const STEPS_PER_RESOURCE_UNIT: u64 = 20;
/// A misspelt name is compared with this many of the newest names, so that many errors stay cheap.
pub const MAX_SUGGESTION_CANDIDATES: usize = 2000;
/// After so many errors, there are no more suggestions.
pub const MAX_SUGGESTIONS: usize = 100;
/// A command of at most so many tokens is read whatever the limit on memory says.
pub const SMALL_COMMAND_TOKENS: usize = 1 << 12;
/// A power of numerals is worked out as it is read, if it has about so many bits at most.
pub const MAX_FOLDED_POWER_BITS: u64 = 1 << 12;

/// The width of a bit-vector.
pub const MAX_BIT_WIDTH: u16 = 4096;
