//! The tuning constants of instantiation.

/// An instance is one *generation* later than the terms that it matched. None is made after the last.
pub const LAST_GENERATION: u32 = 24;
/// The instances of one round, besides one for so many calls. The earliest generations go first.
pub const ROUND_SIZE: (usize, usize) = (200, 4);
/// The matches that are looked at for one pattern in one round.
pub const MAX_MATCHES: usize = 20_000;
/// The instances of one search.
pub const MAX_INSTANCES: usize = 20_000;
/// Each doubling of a quantifier's instances beyond this delays its further ones by a generation.
pub const FAIR_SHARE: usize = 32;

/// After a round beyond these generations, divisibility and products get so many final checks for each further one.
pub const EAGER_GENERATIONS: u32 = 2;
pub const PAUSE_PER_GENERATION: usize = 4;
