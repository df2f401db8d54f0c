//! The tuning constants of the arithmetic.

/// The extended gcd uses Lehmer's algorithm if both numbers have more bits than this, which is two words.
pub const LEHMER_BITS: u64 = 128;
/// A lattice reduces only the coefficients of at least this many bits, because each reduction adds reasons.
pub const LARGE_BITS: u64 = 16;

// Factoring

/// A number beyond a word is first divided by all numbers below this one.
pub const TRIAL_DIVISORS: u32 = 1000;
/// Fermat's method takes this many steps, which finds two factors that are very close to each other.
pub const FERMAT_STEPS: usize = 16;
/// Pollard's rho takes one gcd for up to this many steps, since a gcd costs far more than a step.
pub const RHO_BATCH: u64 = 128;
/// Before the sieve starts on a number of `bits` bits, rho has `RHO_HEAD_START * 2^(bits / RHO_DOUBLING_BITS)` steps.
/// The longer the sieve would take, the more it is worth looking for a small factor first.
pub const RHO_HEAD_START: u64 = 256;
pub const RHO_DOUBLING_BITS: u64 = 12;
/// After its head start, rho has one step for this many steps of the sieve.
pub const SIEVE_SHARE: u64 = 16;
/// Each row is `(bits, primes, radius)`. A number of up to `bits` bits is sieved with a base of `primes` primes, over
/// an interval of that `radius`.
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
/// A number with more bits than this is left to rho alone.
pub const MAX_SIEVED_BITS: u64 = 256;
/// Primes up to this one are not marked in the sieve, since they mark many places and tell little.
pub const UNSIEVED_PRIMES: u32 = 20;
/// A place is examined even if its marks fall short by this many bits, which allows for those primes and for rounding.
pub const SIEVE_SLACK_BITS: u32 = 7;
/// A relation may have one prime beyond the base, below this multiple of the base's largest.
pub const LARGE_PRIME_RATIO: u64 = 50;

// Primality

/// The bases that the test of Miller and Rabin tries. A composite that passes costs only time, since no verdict rests
/// on the test.
pub const MILLER_RABIN_ROUNDS: usize = 8;
/// A base for Pocklington's condition is sought below this number. For a prime, at least half of all bases will do.
pub const POCKLINGTON_BASES: u32 = 400;
/// The budget for factoring `n - 1`, in the proof that `n` is prime.
pub const PRIME_PROOF_STEPS: u64 = 1 << 28;
