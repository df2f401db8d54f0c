//! Arithmetic modulo a small prime `p`. The quadratic sieve (`sieve.rs`) needs square roots modulo `p`, since they tell
//! for which `u` the prime divides `u*u - n`.

use crate::num::int::Int;
use num_modular::ModularPow;

/// `n` modulo `p`, in `0..p`.
pub fn residue(n: &Int, p: u32) -> u64 {
    let p = u64::from(p);
    // Horner's rule on the digits of the absolute value, in base 2^32.
    let of_magnitude =
        n.big().iter_u32_digits().rev().fold(0, |rest, digit| (rest << 32 | u64::from(digit)) % p);
    if n.is_negative() && of_magnitude > 0 { p - of_magnitude } else { of_magnitude }
}

/// Whether `a` is a square other than zero modulo an odd prime `p`. By Euler's criterion, it is exactly if
/// `a^((p-1)/2)` is 1.
pub fn is_square(a: u64, p: u64) -> bool {
    a.powm((p - 1) / 2, &p) == 1
}

/// A square root of `a` modulo the prime `p`, if it has one. The algorithm is Tonelli and Shanks's. It needs `a < p`,
/// and `p < 2^32` so that no product overflows.
pub fn square_root(a: u64, p: u64) -> Option<u64> {
    debug_assert!(a < p && p < 1 << 32);
    if a == 0 || p == 2 {
        return Some(a);
    }
    if !is_square(a, p) {
        return None;
    }
    // Throughout, `root * root = a * error`, so the root is right once `error` is 1. The *order* of a number is the
    // least exponent that makes it 1. That of `generator` is `2^twos`, and that of `error` is a smaller power of two.
    // The two searches below can fail only if `p` is not prime.
    let mut twos = (p - 1).trailing_zeros();
    let odd = (p - 1) >> twos;
    let non_square = (2..p).find(|&z| !is_square(z, p))?;
    let mut generator = non_square.powm(odd, &p);
    let mut error = a.powm(odd, &p);
    let mut root = a.powm(odd.div_ceil(2), &p);
    while error != 1 {
        // The square of `correction` has the same order as `error`, so their product has a smaller one.
        let error_twos = (1..twos).find(|&i| error.powm(1u64 << i, &p) == 1)?;
        let correction = generator.powm(1u64 << (twos - error_twos - 1), &p);
        twos = error_twos;
        generator = correction * correction % p;
        error = error * generator % p;
        root = root * correction % p;
    }
    Some(root)
}
