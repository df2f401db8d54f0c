//! Greatest common divisors of magnitudes.
//!
//! Long operands use Lehmer's algorithm, which is several times faster than num-bigint's binary one. It runs
//! Euclid's algorithm on the leading two words for as long as they determine the quotients, and then
//! applies all those steps to the whole numbers at once, as a matrix of words.

use crate::base::load;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// Takes `(a, b)` to `(p*a + q*b, r*a + s*b)`, as `[p, q, r, s]`. The signs alternate.
type Steps = [i64; 4];

#[inline]
pub fn of_words(a: u64, b: u64) -> u64 {
    let (low, high) = (a.min(b), a.max(b));
    // One division first: the operands often differ widely in size, or one divides the other.
    match low {
        0 => high,
        1 => 1,
        _ => low.gcd(&(high % low)),
    }
}

pub fn of_magnitudes(a: &BigUint, b: &BigUint) -> BigInt {
    let (high, low) = (a.max(b), a.min(b));
    if low.is_zero() {
        return high.clone().into();
    }
    let (a, b) = reduce(low.clone(), high % low, |_| {});
    a.to_u128().zip(b.to_u128()).map_or_else(|| a.into(), |(a, b)| a.gcd(&b).into())
}

/// `(g, s)` such that `g` is the gcd, and is congruent to `s * a` modulo `b`.
pub fn extended(a: &BigUint, b: &BigUint) -> (BigInt, BigInt) {
    let mut cofactors = (BigInt::zero(), BigInt::one());
    let (a, b) = reduce(b.clone(), a % b, |step| {
        let (u, v) = std::mem::take(&mut cofactors);
        cofactors = match step {
            Ok([p, q, r, s]) => (&u * p + &v * q, u * r + v * s),
            Err(quotient) => (v.clone(), u - v * BigInt::from(quotient)),
        };
    });
    let last = BigInt::from(a).extended_gcd(&b.into());
    (last.gcd, last.x * cofactors.0 + last.y * cofactors.1)
}

/// Runs Euclid's algorithm on `a > b` until `a` fits two words or `b` is zero. `record` sees each batch of
/// steps, or else the quotient of a long division.
fn reduce(a: BigUint, b: BigUint, mut record: impl FnMut(Result<Steps, BigUint>)) -> (BigUint, BigUint) {
    if a.bits() <= 128 || b.is_zero() {
        return (a, b);
    }
    let (mut a, mut b) = (a.to_u64_digits(), b.to_u64_digits());
    load::add(a.len() * a.len() / 4);
    while a.len() > 2 && b.iter().any(|&word| word != 0) {
        b.resize(a.len(), 0);
        let (top, shift) = (a.len() - 1, a[a.len() - 1].leading_zeros());
        let leading = |n: &[u64]| {
            let high = (u128::from(n[top]) << 64 | u128::from(n[top - 1])) << shift;
            ((high | u128::from(n[top - 2]) << shift >> 64) >> 2) as i128
        };
        if let Some(steps) = leading_steps(leading(&a), leading(&b)) {
            apply(steps, &mut a, &mut b);
            record(Ok(steps));
            while a.pop_if(|word| *word == 0).is_some() {}
        } else {
            let (quotient, remainder) = from_words(&a).div_rem(&from_words(&b));
            while b.pop_if(|word| *word == 0).is_some() {}
            a = std::mem::replace(&mut b, remainder.to_u64_digits());
            record(Err(quotient));
        }
    }
    (from_words(&a), from_words(&b))
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// The steps that all numbers with the leading bits `x` and `y` share, by Jebelean's condition.
fn leading_steps(mut x: i128, mut y: i128) -> Option<Steps> {
    let [mut p, mut q, mut r, mut s] = [1i128, 0, 0, 1];
    while y >> 64 != 0 {
        let quotient = if x - y < y { 1 } else { x / y };
        let (remainder, next) = (x - quotient * y, q - quotient * s);
        if remainder >> 64 == 0 || remainder < next.abs() || y - remainder < (next - s).abs() {
            break;
        }
        (p, q, r, s, x, y) = (r, s, p - quotient * r, next, y, remainder);
    }
    // A cofactor times a remainder is at most the first `x`, which is below 2^126. So these fit 62 bits.
    (q != 0).then_some([p, q, r, s].map(|entry| entry as i64))
}

fn apply(steps: Steps, a: &mut [u64], b: &mut [u64]) {
    let ([p, q, r, s], mut carries) = (steps.map(i128::from), (0, 0));
    for (a, b) in a.iter_mut().zip(b) {
        let (x, y) = (i128::from(*a), i128::from(*b));
        let sums = (p * x + q * y + carries.0, r * x + s * y + carries.1);
        (*a, *b, carries) = (sums.0 as u64, sums.1 as u64, (sums.0 >> 64, sums.1 >> 64));
    }
}
