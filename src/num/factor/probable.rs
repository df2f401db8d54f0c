//! Telling primes from composites, quickly and almost surely.

use crate::base::{Context, Random, Stop};
use crate::num::int::Int;
use crate::num::tuning::MILLER_RABIN_ROUNDS;

/// `base` to the power of `exponent`, modulo `n`.
pub fn power(base: &Int, exponent: &Int, n: &Int, cx: &Context) -> Result<Int, Stop> {
    (0..exponent.bits()).rev().try_fold(Int::ONE, |power, bit| {
        cx.tick(2 * n.cost())?;
        Ok((&power * &power * if exponent.big().bit(bit) { base } else { &Int::ONE }).modulo(n))
    })
}

/// The test of Miller and Rabin for an odd number beyond a word. It never calls a prime composite.
pub fn is_probable_prime(n: &Int, cx: &Context) -> Result<bool, Stop> {
    let mut random = Random::new(n.big().iter_u64_digits().fold(0, |sum, word| sum.rotate_left(7) ^ word));
    let less = n - 1;
    let twos = less.valuation(&2.into());
    for _ in 0..MILLER_RABIN_ROUNDS {
        let mut value =
            power(&(Int::from(random.word() / 2) + 2), &less.div_exact(&Int::from(2).pow(twos)), n, cx)?;
        let mut passed = value.is_one();
        for _ in 0..twos {
            cx.tick(2 * n.cost())?;
            passed |= value == less;
            value = (&value * &value).modulo(n);
        }
        if !passed {
            return Ok(false);
        }
    }
    Ok(true)
}
