//! Telling primes from composites, quickly and almost surely. A number that passes the test here is a *probable prime*.
//! Factoring stops splitting it, and `primality.rs` proves it prime if an answer comes to rest on that.

use crate::base::{Context, Random, Stop};
use crate::num::int::Int;
use crate::num::tuning::MILLER_RABIN_ROUNDS;

/// `base` to the power of `exponent`, modulo `n`, by squaring and multiplying.
pub fn power(base: &Int, exponent: &Int, n: &Int, cx: &Context) -> Result<Int, Stop> {
    let mut power = Int::ONE;
    for bit in (0..exponent.bits()).rev() {
        cx.tick(2 * n.cost())?;
        let mut next = &power * &power;
        if exponent.big().bit(bit) {
            next *= base;
        }
        power = next.modulo(n);
    }
    Ok(power)
}

/// The test of Miller and Rabin for an odd number beyond a word. It never calls a prime composite.
///
/// Let `n - 1 = odd * 2^twos`. Modulo a prime, `base^(n-1)` is 1, and 1 has no square roots but 1 and -1. So
/// `base^odd` is 1, or else squaring it again and again leads through -1. For a composite, most bases break that.
pub fn is_probable_prime(n: &Int, cx: &Context) -> Result<bool, Stop> {
    // The bases depend on `n` alone, so the verdict is always the same.
    let seed = n.big().iter_u64_digits().fold(0, |sum: u64, word| sum.rotate_left(7) ^ word);
    let mut random = Random::new(seed);
    let minus_one = n - 1;
    let twos = minus_one.valuation(&2.into());
    let odd = minus_one.div_exact(&Int::from(2).pow(twos));
    for _ in 0..MILLER_RABIN_ROUNDS {
        // The base is at least 2 and below `n`, which has more than 64 bits.
        let base = Int::from(random.word() / 2) + 2;
        let mut value = power(&base, &odd, n, cx)?;
        let mut has_passed = value.is_one();
        for _ in 0..twos {
            cx.tick(2 * n.cost())?;
            has_passed |= value == minus_one;
            value = (&value * &value).modulo(n);
        }
        if !has_passed {
            return Ok(false);
        }
    }
    Ok(true)
}
