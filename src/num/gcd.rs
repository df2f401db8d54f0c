//! Greatest common divisors of *magnitudes*, which are numbers without a sign. [`Int`](super::Int) calls these.
//!
//! A *step* of Euclid's algorithm takes `(a, b)` to `(b, a mod b)`, which has the same gcd. On long numbers each step
//! is a long division, although its quotient nearly always shows in the leading digits. So *Lehmer's algorithm* runs
//! Euclid's on the leading two words for as long as they determine the quotients. Then it applies all those steps to
//! the whole numbers at once, as a matrix of words. That is several times faster than num-bigint's binary algorithm.

use crate::base::load;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// Several steps of Euclid's algorithm, which together take `(a, b)` to `(p*a + q*b, r*a + s*b)`.
#[derive(Clone, Copy)]
struct Matrix {
    p: i64,
    q: i64,
    r: i64,
    s: i64,
}

/// One round of Lehmer's algorithm.
enum Round {
    /// The leading words have determined these steps.
    Batch(Matrix),
    /// The leading words have determined no step, so a long division with this quotient has made one.
    Division(BigUint),
}

/// The gcd of two words.
#[inline]
pub fn of_words(a: u64, b: u64) -> u64 {
    let low = a.min(b);
    let high = a.max(b);
    // One division first: the operands often differ widely in size, or one divides the other.
    match low {
        0 => high,
        1 => 1,
        _ => low.gcd(&(high % low)),
    }
}

/// The gcd of two numbers of any size.
pub fn of_magnitudes(a: &BigUint, b: &BigUint) -> BigInt {
    let low = a.min(b);
    let high = a.max(b);
    if low.is_zero() {
        return high.clone().into();
    }
    let Remainders { high: a, low: b } = shorten(low.clone(), high % low, |_| {});
    match (a.to_u128(), b.to_u128()) {
        (Some(a), Some(b)) => a.gcd(&b).into(),
        // `a` is still long, so `b` is zero.
        _ => a.into(),
    }
}

/// Bézout's identity `gcd = s * a + t * b` without `t`, which follows from the rest by one division.
pub struct HalfBezout<N> {
    pub gcd: N,
    pub s: N,
}

/// The gcd, and an `s` such that it is congruent to `s * a` modulo `b`.
pub fn extended(a: &BigUint, b: &BigUint) -> HalfBezout<BigInt> {
    // Modulo `b`, the two numbers at hand are `u * a` and `v * a`. So each step applies to `u` and `v` too.
    let mut u = BigInt::zero();
    let mut v = BigInt::one();
    let Remainders { high, low } = shorten(b.clone(), a % b, |round| {
        let old_u = std::mem::take(&mut u);
        let old_v = std::mem::take(&mut v);
        match round {
            Round::Batch(Matrix { p, q, r, s }) => {
                u = &old_u * p + &old_v * q;
                v = old_u * r + old_v * s;
            }
            Round::Division(quotient) => {
                v = old_u - &old_v * BigInt::from(quotient);
                u = old_v;
            }
        }
    });
    let last = BigInt::from(high).extended_gcd(&low.into());
    // The gcd is `last.x * high + last.y * low`, where `high` is `u * a` and `low` is `v * a`.
    HalfBezout { gcd: last.gcd, s: last.x * u + last.y * v }
}

/// The two numbers at hand in Euclid's algorithm, with `high > low`.
struct Remainders {
    high: BigUint,
    low: BigUint,
}

/// Runs Euclid's algorithm on `a > b` until `a` fits two words or `b` is zero, and gives the two numbers then. `record`
/// sees each round.
fn shorten(a: BigUint, b: BigUint, mut record: impl FnMut(Round)) -> Remainders {
    if a.bits() <= 128 || b.is_zero() {
        return Remainders { high: a, low: b };
    }
    let mut a = a.to_u64_digits();
    let mut b = b.to_u64_digits();
    load::add(a.len() * a.len() / 4);
    while a.len() > 2 && b.iter().any(|&word| word != 0) {
        b.resize(a.len(), 0);
        let shift = a[a.len() - 1].leading_zeros();
        if let Some(matrix) = leading_steps(leading_bits(&a, shift), leading_bits(&b, shift)) {
            apply(matrix, &mut a, &mut b);
            record(Round::Batch(matrix));
            drop_leading_zeros(&mut a);
        } else {
            let (quotient, remainder) = from_words(&a).div_rem(&from_words(&b));
            drop_leading_zeros(&mut b);
            a = std::mem::replace(&mut b, remainder.to_u64_digits());
            record(Round::Division(quotient));
        }
    }
    Remainders { high: from_words(&a), low: from_words(&b) }
}

/// The number with these `words`, the least significant first.
fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

fn drop_leading_zeros(words: &mut Vec<u64>) {
    while words.last() == Some(&0) {
        words.pop();
    }
}

/// The 126 bits of a number of at least three `words` that follow its first `shift` bits, which must be zero.
fn leading_bits(words: &[u64], shift: u32) -> i128 {
    let top = words.len() - 1;
    let high = (u128::from(words[top]) << 64 | u128::from(words[top - 1])) << shift;
    let low = u128::from(words[top - 2]) << shift >> 64;
    ((high | low) >> 2) as i128
}

/// The steps of Euclid's algorithm that all pairs of numbers with the leading bits `x` and `y` share. Gives `None` if
/// not even the first step is certain.
fn leading_steps(mut x: i128, mut y: i128) -> Option<Matrix> {
    // The entries of the matrix, which starts as the identity.
    let mut p: i128 = 1;
    let mut q: i128 = 0;
    let mut r: i128 = 0;
    let mut s: i128 = 1;
    while y >> 64 != 0 {
        // The commonest quotient is 1, which needs no division.
        let quotient = if x - y < y { 1 } else { x / y };
        let remainder = x - quotient * y;
        let next_r = p - quotient * r;
        let next_s = q - quotient * s;
        // The remainders must stay longer than a word, so that each entry of the matrix fits a word.
        if remainder >> 64 == 0 {
            break;
        }
        // Jebelean's condition says whether the lower bits, which are not seen here, could change the quotient.
        let is_uncertain = remainder < next_s.abs() || y - remainder < (next_s - s).abs();
        if is_uncertain {
            break;
        }
        p = std::mem::replace(&mut r, next_r);
        q = std::mem::replace(&mut s, next_s);
        x = std::mem::replace(&mut y, remainder);
    }
    let is_identity = q == 0;
    if is_identity {
        return None;
    }
    // An entry times a remainder is at most the first `x`, which is below 2^126. So the entries fit 62 bits.
    Some(Matrix { p: p as i64, q: q as i64, r: r as i64, s: s as i64 })
}

/// Applies `matrix` in place to the numbers with the words `a` and `b`, from the least significant word up.
fn apply(matrix: Matrix, a: &mut [u64], b: &mut [u64]) {
    let [p, q, r, s] = [matrix.p, matrix.q, matrix.r, matrix.s].map(i128::from);
    let mut a_carry = 0;
    let mut b_carry = 0;
    for (a_word, b_word) in a.iter_mut().zip(b) {
        let x = i128::from(*a_word);
        let y = i128::from(*b_word);
        let a_sum = p * x + q * y + a_carry;
        let b_sum = r * x + s * y + b_carry;
        *a_word = a_sum as u64;
        *b_word = b_sum as u64;
        a_carry = a_sum >> 64;
        b_carry = b_sum >> 64;
    }
}
