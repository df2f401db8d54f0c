//! The tuning constants of the arithmetic. A *word* is 64 bits. The methods that are named here are explained in
//! `gcd.rs`, `lattice.rs` and the files of `factor/`.

/// The extended gcd uses Lehmer's algorithm if both numbers have more bits than this, which is two words.
pub const LEHMER_BITS: u64 = 128;
/// A lattice shrinks a coefficient of a basis form only if it has at least this many bits. Shrinking subtracts another
/// form, whose reasons then join those of the first.
pub const LARGE_BITS: u64 = 16;

// Factoring

/// A number beyond a word is first divided by all numbers below this one.
pub const TRIAL_DIVISORS: u32 = 1000;
/// Fermat's method tries this many squares, which finds two factors that are very close to each other.
pub const FERMAT_TRIES: usize = 16;
/// Pollard's rho takes one gcd for up to this many iterations, since a gcd costs far more than an iteration.
pub const RHO_BATCH: u64 = 128;
/// Before the sieve starts on a number of `bits` bits, rho has `RHO_HEAD_START * 2^(bits / RHO_DOUBLING_BITS)` steps.
/// The longer the sieve would take, the more it is worth looking for a small factor first.
pub const RHO_HEAD_START: u64 = 256;
pub const RHO_DOUBLING_BITS: u64 = 12;
/// After its head start, rho has one step for this many steps of the sieve.
pub const SIEVE_SHARE: u64 = 16;
/// The sizes of the sieve. A number gets the first entry that allows its length.
pub const SIEVE_SIZES: [SieveSize; 9] = [
    SieveSize { max_bits: 84, primes: 90, radius: 4096 },
    SieveSize { max_bits: 104, primes: 160, radius: 8192 },
    SieveSize { max_bits: 120, primes: 300, radius: 16384 },
    SieveSize { max_bits: 136, primes: 500, radius: 16384 },
    SieveSize { max_bits: 152, primes: 900, radius: 16384 },
    SieveSize { max_bits: 168, primes: 1500, radius: 16384 },
    SieveSize { max_bits: 190, primes: 2800, radius: 32768 },
    SieveSize { max_bits: 220, primes: 6000, radius: 65536 },
    SieveSize { max_bits: MAX_SIEVED_BITS, primes: 14000, radius: 131_072 },
];

/// A number of up to `max_bits` bits is sieved with a base of this many `primes`, over an interval of this `radius`.
pub struct SieveSize {
    pub max_bits: u64,
    pub primes: usize,
    pub radius: u32,
}

/// A number with more bits than this is left to rho alone.
pub const MAX_SIEVED_BITS: u64 = 256;
/// Primes up to this one are not marked in the sieve, since they mark many places and tell little.
pub const UNSIEVED_PRIMES: u32 = 20;
/// A place is examined even if its marks fall short by this many bits, which allows for those primes and for rounding.
pub const SIEVE_SLACK_BITS: u32 = 7;
/// A relation may have one prime beyond the base, below this multiple of the base's largest.
pub const LARGE_PRIME_RATIO: u64 = 50;

// Primality

/// How many bases the test of Miller and Rabin tries. A composite that passes gives no wrong verdict, since a
/// refutation counts only once its primes are proved.
pub const MILLER_RABIN_ROUNDS: usize = 8;
/// A base for Pocklington's condition is sought below this number. For a prime, at least half of all bases will do.
pub const POCKLINGTON_BASES: u32 = 400;
/// The budget for factoring `n - 1`, in the proof that `n` is prime.
pub const PRIME_PROOF_STEPS: u64 = 1 << 28;
