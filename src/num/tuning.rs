//! The tuning constants of the arithmetic.

/// From this size, the extended gcd uses Lehmer's algorithm.
pub const LEHMER_BITS: u64 = 128;
/// A lattice reduces only the coefficients of at least this size, because each reduction adds reasons.
pub const LARGE_BITS: u64 = 16;

// Factoring

pub const TRIAL_DIVISORS: u32 = 1000;
pub const FERMAT_STEPS: usize = 16;
/// Pollard's rho takes one gcd for this many steps.
pub const RHO_BATCH: u64 = 128;
/// Before the sieve starts, rho has these steps, doubled for every so many bits. Later it has one in `SIEVE_SHARE`.
pub const RHO_HEAD_START: u64 = 256;
pub const RHO_DOUBLING_BITS: u64 = 12;
pub const SIEVE_SHARE: u64 = 16;
/// For numbers up to so many bits, the size of the sieve's base and the radius of its interval.
pub const SIEVE_SIZES: [(u64, usize, u32); 9] = [
    (84, 90, 4096),
    (104, 160, 8192),
    (120, 300, 16384),
    (136, 500, 16384),
    (152, 900, 16384),
    (168, 1500, 16384),
    (190, 2800, 32768),
    (220, 6000, 65536),
    (MAX_SIEVED_BITS, 14000, 131_072),
];
pub const MAX_SIEVED_BITS: u64 = 256;
/// Primes up to this cost the sieve more than they tell. The slack allows for them and for rounding.
pub const UNSIEVED_PRIMES: u32 = 20;
pub const SIEVE_SLACK_BITS: u32 = 7;
/// A relation may have one prime up to this multiple of the base's largest.
pub const LARGE_PRIME_RATIO: u64 = 50;

// Primality

/// A composite that passes costs only time, since no verdict rests on the test.
pub const MILLER_RABIN_ROUNDS: usize = 8;
pub const POCKLINGTON_BASES: u32 = 400;
/// The budget for factoring the number before a prime.
pub const PRIME_PROOF_STEPS: u64 = 1 << 28;
