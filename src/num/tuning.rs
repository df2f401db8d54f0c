//! The tuning constants of the arithmetic.

/// From this size, the extended gcd uses Lehmer's algorithm.
pub const LEHMER_BITS: u64 = 128;
/// A lattice reduces only the coefficients of at least this size, because each reduction adds reasons.
pub const LARGE_BITS: u64 = 16;
/// Baillie–PSW cannot be interrupted, so longer numbers get this many rounds of Miller–Rabin.
pub const MAX_BPSW_BITS: u64 = 1536;
pub const MILLER_RABIN_ROUNDS: usize = 40;
/// Pollard's rho takes one gcd for this many steps.
pub const RHO_BATCH: u64 = 64;
