//! Integers of any size, kept in a machine word while they fit. They are the numbers of every form, bound and model.
//!
//! Nearly all numbers in a solver are small. So each common operation has an inlined path for *words*, which are
//! `i64`s, that checks for overflow. A *long* number is one that does not fit a word, and is left to `num-bigint`.

use super::gcd;
use super::gcd::HalfBezout;
use super::tuning::LEHMER_BITS;
use crate::base::load;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// An integer of any size.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<BigInt>),
}
use Repr::{Big, Small};

/// Bézout's identity for two numbers `a` and `b`: `gcd = s * a + t * b`.
pub struct Bezout {
    pub gcd: Int,
    pub s: Int,
    pub t: Int,
}

impl Int {
    /// Zero.
    pub const ZERO: Self = Self(Small(0));
    /// One.
    pub const ONE: Self = Self(Small(1));

    /// The value as a machine word, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(n) => Some(n),
            Big(_) => None,
        }
    }

    /// The value as a `BigInt`. Long arithmetic starts here or in the operators. Both report its cost to [`load`], so
    /// that the time limit is looked at soon after a slow operation.
    pub(crate) fn big(&self) -> Cow<'_, BigInt> {
        load::add(self.cost());
        match &self.0 {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(n),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.0, Small(1 | -1))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n) => *n < 0,
            Big(n) => n.is_negative(),
        }
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        match &self.0 {
            Small(n) => *n > 0,
            Big(n) => n.is_positive(),
        }
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the absolute value in binary.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    /// A nearby float, for heuristics. It is cut off at `1e300` and `-1e300`, so that it is finite.
    pub(crate) fn approximate(&self) -> f64 {
        match &self.0 {
            Small(n) => *n as f64,
            Big(n) => n.to_f64().unwrap_or(f64::NAN).clamp(-1e300, 1e300),
        }
    }

    /// Roughly the steps that multiplying two numbers of this length takes.
    #[inline]
    pub(crate) fn cost(&self) -> usize {
        match &self.0 {
            Small(_) => 1,
            Big(n) => 8 + (n.bits() as usize / 192).pow(2),
        }
    }

    /// The quotient rounded down. Like the other divisions, it needs a non-zero divisor.
    #[inline]
    pub(crate) fn div_floor(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (_, Small(1)) => self.clone(),
            // The least word divided by -1 is no word, so this case must not reach the next.
            (_, Small(-1)) => -self,
            (Small(a), Small(b)) => Self(Small(Integer::div_floor(a, b))),
            _ => self.big().div_floor(&divisor.big()).into(),
        }
    }

    /// The quotient rounded up.
    #[inline]
    pub(crate) fn div_ceil(&self, divisor: &Self) -> Self {
        // `ceil(q)` is `-floor(-q)`.
        if divisor.is_one() { self.clone() } else { -(-self).div_floor(divisor) }
    }

    /// The quotient rounded to the nearest integer, with a half rounded up: `floor(self / divisor + 1/2)`.
    pub(crate) fn div_round(&self, divisor: &Self) -> Self {
        (self + self + divisor).div_floor(&(divisor + divisor))
    }

    /// The quotient of a division that is known to leave no remainder.
    #[inline]
    pub(crate) fn div_exact(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (Big(a), Small(b)) => (&**a / *b).into(),
            (Big(_), Big(b)) => (&*self.big() / &**b).into(),
            _ => self.div_floor(divisor),
        }
    }

    /// The remainder in `0..|modulus|`, as SMT-LIB's `mod` has it. The modulus must not be zero.
    #[inline]
    pub(crate) fn modulo(&self, modulus: &Self) -> Self {
        match (&self.0, &modulus.0) {
            (Small(a), Small(m)) => Self(Small(a.wrapping_rem_euclid(*m))),
            _ => {
                let remainder = Self::from(&*self.big() % &*modulus.big());
                if remainder.is_negative() { remainder + modulus.abs() } else { remainder }
            }
        }
    }

    /// Whether `multiple` is a multiple of this number. Zero divides only zero.
    pub(crate) fn divides(&self, multiple: &Self) -> bool {
        if self.is_zero() {
            multiple.is_zero()
        } else if self.is_one() {
            true
        } else {
            multiple.modulo(self).is_zero()
        }
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        self.big().pow(exponent).into()
    }

    /// The square root, if this is a square.
    pub(crate) fn exact_root(&self) -> Option<Self> {
        let root = Self::from(BigInt::from(self.big().magnitude().sqrt()));
        if &root * &root == *self { Some(root) } else { None }
    }

    /// `self += a * b`.
    #[inline]
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        if let (Small(sum), Small(a), Small(b)) = (&mut self.0, &a.0, &b.0)
            && let Some(result) = a.checked_mul(*b).and_then(|product| product.checked_add(*sum))
        {
            *sum = result;
        } else {
            self.add_wide_product(a, b);
        }
    }

    /// `self += a * b`, where an operand, the product or the sum is beyond a word. It is kept out of line so that the
    /// common path stays short.
    #[inline(never)]
    fn add_wide_product(&mut self, a: &Self, b: &Self) {
        match (&self.0, &a.0, &b.0) {
            (Small(sum), Small(a), Small(b)) => {
                *self = (i128::from(*sum) + i128::from(*a) * i128::from(*b)).into();
            }
            _ => *self += &(a * b),
        }
    }

    /// The greatest common divisor, which is never negative.
    #[inline]
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => gcd::of_words(a.unsigned_abs(), b.unsigned_abs()).into(),
            _ => gcd::of_magnitudes(self.big().magnitude(), other.big().magnitude()).into(),
        }
    }

    /// The least common multiple, which is never negative.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (self.div_exact(&self.gcd(other)) * other).abs() }
    }

    /// Bézout's identity for these two numbers: `gcd(self, other) = s * self + t * other`.
    pub(crate) fn bezout(&self, other: &Self) -> Bezout {
        // Both algorithms find only `s`, since `t` follows from it by one division.
        let HalfBezout { gcd, s } = if self.bits().min(other.bits()) > LEHMER_BITS {
            let HalfBezout { gcd, s } = gcd::extended(self.big().magnitude(), other.big().magnitude());
            HalfBezout { gcd: Self::from(gcd), s: Self::from(if self.is_negative() { -s } else { s }) }
        } else {
            self.extended_euclid(other)
        };
        let t = if other.is_zero() { Self::ZERO } else { (&gcd - &s * self).div_exact(other) };
        Bezout { gcd, s, t }
    }

    /// The gcd, and an `s` such that it is congruent to `s * self` modulo `other`, by Euclid's algorithm.
    #[inline]
    fn extended_euclid(&self, other: &Self) -> HalfBezout<Self> {
        // Modulo `other`, `a` is `a_factor * self` and `b` is `b_factor * self` throughout.
        let mut a = self.clone();
        let mut b = other.clone();
        let mut a_factor = Self::ONE;
        let mut b_factor = Self::ZERO;
        while !b.is_zero() {
            let minus_quotient = -a.div_floor(&b);
            a.add_product(&minus_quotient, &b);
            a_factor.add_product(&minus_quotient, &b_factor);
            std::mem::swap(&mut a, &mut b);
            std::mem::swap(&mut a_factor, &mut b_factor);
        }
        if a.is_negative() {
            HalfBezout { gcd: -a, s: -a_factor }
        } else {
            HalfBezout { gcd: a, s: a_factor }
        }
    }

    /// The `s` in `0..modulus` with `s * self = 1` modulo a positive `modulus`. There is one exactly if the two numbers
    /// are coprime.
    pub(crate) fn inverse(&self, modulus: &Self) -> Option<Self> {
        let Bezout { gcd, s, .. } = self.modulo(modulus).bezout(modulus);
        gcd.is_one().then(|| s.modulo(modulus))
    }

    /// The greatest divisor of this non-zero number that is coprime to `other`. For 360 and 10, it is 9.
    pub(crate) fn coprime_part(&self, other: &Self) -> Self {
        let mut rest = self.abs();
        let mut shared = self.gcd(other);
        while !shared.is_one() {
            rest = rest.div_exact(&shared);
            // Squaring lets a high power go in a few rounds.
            shared = rest.gcd(&(&shared * &shared));
        }
        rest
    }

    /// How often `base`, which is at least 2, divides this non-zero number. For 40 and the base 2, it is 3.
    pub(crate) fn valuation(&self, base: &Self) -> u32 {
        // `powers[i]` is `base^(2^i)`. The first loop divides by ever higher powers and the second by ever lower ones,
        // so that a high exponent costs a few divisions and not one for each factor.
        let mut rest = self.clone();
        let mut powers = vec![base.clone()];
        let mut count = 0;
        while let Some(power) = powers.last()
            && power.divides(&rest)
        {
            rest = rest.div_exact(power);
            count += 1 << (powers.len() - 1);
            powers.push(power * power);
        }
        for (i, power) in powers.iter().enumerate().rev() {
            if power.divides(&rest) {
                rest = rest.div_exact(power);
                count += 1 << i;
            }
        }
        count
    }
}

/// Implements an operator and its assigning form for every mix of values and references.
///
/// `$checked` is the method of `i64` that the inlined path uses. `$wide` and `$wide_assign` name the two functions that
/// are made for the case that it overflows, or that an operand is long.
macro_rules! arithmetic {
    ($trait:ident $method:ident $assign_trait:ident $assign:ident $checked:ident $wide:ident $wide_assign:ident) => {
        #[inline(never)]
        fn $wide(a: &Int, b: &Int) -> Int {
            load::add(a.cost() + b.cost());
            match (&a.0, &b.0) {
                (Small(a), Small(b)) => i128::from(*a).$method(i128::from(*b)).into(),
                (Small(a), Big(b)) => (*a).$method(&**b).into(),
                (Big(a), Small(b)) => (&**a).$method(*b).into(),
                (Big(a), Big(b)) => (&**a).$method(&**b).into(),
            }
        }

        /// Reuses the allocation of a big left operand.
        #[inline(never)]
        fn $wide_assign(a: &mut Int, b: &Int) {
            load::add(a.cost() + b.cost());
            let Big(big) = &mut a.0 else {
                *a = $wide(a, b);
                return;
            };
            match &b.0 {
                Small(b) => (**big).$assign(*b),
                Big(b) => (**big).$assign(&**b),
            }
            // `Big` must not hold a value that fits a word.
            if let Some(small) = big.to_i64() {
                a.0 = Small(small);
            }
        }

        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    return Int(Small(result));
                }
                $wide(self, other)
            }
        }

        impl $assign_trait<&Int> for Int {
            #[inline]
            fn $assign(&mut self, other: &Int) {
                if let (Small(a), Small(b)) = (&mut self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    *a = result;
                } else {
                    $wide_assign(self, other);
                }
            }
        }

        impl $trait<&Int> for Int {
            type Output = Int;
            #[inline]
            fn $method(mut self, other: &Int) -> Int {
                self.$assign(other);
                self
            }
        }

        impl $trait<Int> for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: Int) -> Int {
                self.$method(&other)
            }
        }

        impl $trait<Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: Int) -> Int {
                self.$method(&other)
            }
        }

        impl $trait<i64> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: i64) -> Int {
                self.$method(&Int(Small(other)))
            }
        }

        impl $trait<i64> for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: i64) -> Int {
                self.$method(&Int(Small(other)))
            }
        }
    };
}
arithmetic!(Add add AddAssign add_assign checked_add add_wide add_assign_wide);
arithmetic!(Sub sub SubAssign sub_assign checked_sub sub_wide sub_assign_wide);
arithmetic!(Mul mul MulAssign mul_assign checked_mul mul_wide mul_assign_wide);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        self * -1
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            // A long number lies beyond all words, on the side of its sign.
            (Big(a), Small(_)) => a.sign().cmp(&num_bigint::Sign::NoSign),
            (Small(_), Big(b)) => num_bigint::Sign::NoSign.cmp(&b.sign()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl std::iter::Sum for Int {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

/// Implements the conversion from each of these primitive types.
macro_rules! from_primitive {
    ($($type:ty)*) => {$(
        impl From<$type> for Int {
            #[inline]
            fn from(n: $type) -> Self {
                match n.to_i64() {
                    Some(word) => Self(Small(word)),
                    None => Self(Big(Box::new(n.into()))),
                }
            }
        }
    )*};
}
from_primitive!(i32 i64 i128 u32 u64 u128 usize);

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Self {
        match n.to_i64() {
            Some(word) => Self(Small(word)),
            None => Self(Big(Box::new(n))),
        }
    }
}

impl From<Int> for BigInt {
    fn from(n: Int) -> Self {
        n.big().into_owned()
    }
}

/// The text is not a decimal integer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a decimal integer")]
#[non_exhaustive]
pub struct ParseIntError;

impl std::str::FromStr for Int {
    type Err = ParseIntError;
    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        match text.parse::<i64>() {
            Ok(n) => Ok(n.into()),
            // num-bigint would accept underscores between the digits.
            Err(_) if text.contains('_') => Err(ParseIntError),
            Err(_) => text.parse::<BigInt>().map(Self::from).map_err(|_| ParseIntError),
        }
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n) => n.fmt(f),
            Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use num_traits::Euclid;

    #[test]
    fn arithmetic_agrees_with_bigint_around_the_word_boundary() {
        let edges = [0, 7, 1 << 32, i128::from(i64::MAX), 1 << 64, 1 << 100];
        let values: Vec<i128> =
            edges.iter().flat_map(|e| (-2..=2).flat_map(move |d| [e + d, -e + d])).collect();
        for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y, p, q) = (Int::from(a), Int::from(b), BigInt::from(a), BigInt::from(b));
            assert_eq!(&x + &y, (&p + &q).into());
            assert_eq!(x.clone() - &y, (&p - &q).into());
            assert_eq!(x.clone() * &y, (&p * &q).into());
            assert_eq!(-&x, (-&p).into());
            assert_eq!(x.cmp(&y), a.cmp(&b));
            let mut sum = x.clone();
            sum.add_product(&x, &y);
            assert_eq!(sum, (&p + &p * &q).into());
            if b != 0 {
                assert_eq!(x.div_floor(&y), p.div_floor(&q).into());
                assert_eq!(x.modulo(&y), p.rem_euclid(&q).into());
                assert_eq!((&x * &y).div_exact(&y), x);
                assert!((x.div_round(&y) * &y - &x).abs() * 2 <= y.abs());
            }
        }
    }

    #[test]
    fn gcds_and_valuations_agree_with_bigint() {
        property(3000, |random| {
            let mut number = || {
                let words = random.below(12);
                (0..words).fold(Int::from(random.range(-9, 9)), |n, _| {
                    n * Int::from(1u64 << 32) + Int::from(random.word() >> (random.below(4) / 3 * 31))
                })
            };
            let shared = number();
            let (a, b) = (number() * &shared, number() * &shared);
            let Bezout { gcd, s, t } = a.bezout(&b);
            assert_eq!(gcd, a.big().gcd(&b.big()).into());
            assert_eq!(gcd, a.gcd(&b));
            assert_eq!(s * &a + t * b, gcd);
            let (exponent, six) = (random.below(70) as u32, Int::from(6));
            assert_eq!((six.pow(exponent) * (a * 6 + 2)).valuation(&six), exponent);
        });
    }
}
