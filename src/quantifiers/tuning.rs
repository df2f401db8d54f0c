//! The tuning constants of quantifiers. `mod.rs` defines universals, instances and candidates, `pattern.rs` patterns,
//! and `theory.rs` rounds and generations.

// Elimination

/// The splits that eliminate one quantifier over integers, truth values and enumerations may make this many cases in
/// all.
pub const MAX_CASES: usize = 256;
/// If a variable is of another sort, the splits may make only this many cases. The quantifier usually stays, and each
/// case copies it.
pub const MAX_CASES_WITH_OBJECTS: usize = 4;

// Patterns

/// A pattern has at most this many calls. The arguments below them match anything.
pub const MAX_PATTERN_CALLS: usize = 64;
/// A quantifier that is given no pattern gets at most this many.
pub const MAX_INFERRED_PATTERNS: usize = 4;
/// A quantifier for which no pattern is found is tried at this many lists of values, at most.
pub const MAX_FALLBACK_INSTANCES: usize = 64;

// Rounds of instances

/// No instance is made of a later generation than this, which ends a matching loop.
pub const LAST_GENERATION: u32 = 24;
/// A round makes at most `BASE_INSTANCES + calls / CALLS_PER_INSTANCE` instances, so that a large query is not starved.
pub const BASE_INSTANCES: usize = 200;
pub const CALLS_PER_INSTANCE: usize = 4;
/// A round looks at no more than this many matches of one pattern.
pub const MAX_MATCHES: usize = 20_000;
/// A search makes no further round once it has made this many instances.
pub const MAX_INSTANCES: usize = 20_000;
/// Instance number `n` of a quantifier is delayed by `log2(1 + n / FAIR_SHARE)` generations, so that one quantifier
/// does not fill every round.
pub const FAIR_SHARE: usize = 32;
/// After a round whose most urgent instance has the priority `EAGER_GENERATIONS + n`, the later theories get
/// `n * PAUSE_PER_GENERATION` final checks to themselves. A matching loop could otherwise starve them.
pub const EAGER_GENERATIONS: u32 = 2;
pub const PAUSE_PER_GENERATION: u64 = 4;

// Counterexamples

/// A search tries to break this many candidates, at most.
pub const MAX_COUNTEREXAMPLE_ROUNDS: usize = 200;
/// The search for a counterexample may meet universals of its own, down to this depth.
pub const MAX_ALTERNATIONS: usize = 8;
