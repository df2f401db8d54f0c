//! Greatest common divisors. Large operands use Lehmer's algorithm, which is several times faster
//! than num-bigint's binary one.

use super::Int;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

impl Int {
    /// The greatest common divisor, which is never negative.
    #[inline]
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => word_gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
            _ => lehmer(self.big().magnitude(), other.big().magnitude()),
        }
    }

    pub(crate) fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (self.div_exact(&self.gcd(other)) * other).abs() }
    }

    /// `(g, s, t)` with `g = gcd(self, other) = s * self + t * other`.
    pub(crate) fn bezout(&self, other: &Self) -> (Self, Self, Self) {
        let (mut a, mut b, mut s, mut next) = (self.clone(), other.clone(), Self::ONE, Self::ZERO);
        while !b.is_zero() {
            let quotient = -a.div_floor(&b);
            a.add_product(&quotient, &b);
            s.add_product(&quotient, &next);
            std::mem::swap(&mut a, &mut b);
            std::mem::swap(&mut s, &mut next);
        }
        if a.is_negative() {
            (a, s) = (-a, -s);
        }
        let t = if other.is_zero() { Self::ZERO } else { (&a - &s * self).div_exact(other) };
        (a, s, t)
    }

    /// The inverse modulo a positive number, if there is one.
    pub(crate) fn inverse(&self, modulus: &Self) -> Option<Self> {
        let (gcd, s, _) = self.modulo(modulus).bezout(modulus);
        gcd.is_one().then(|| s.modulo(modulus))
    }

    /// This non-zero number without the primes that it shares with `other`.
    pub(crate) fn coprime_part(&self, other: &Self) -> Self {
        let (mut rest, mut shared) = (self.abs(), self.gcd(other));
        while !shared.is_one() {
            rest = rest.div_exact(&shared);
            shared = rest.gcd(&shared);
        }
        rest
    }

    /// How often `base`, which is at least 2, divides this non-zero number.
    pub(crate) fn valuation(&self, base: &Self) -> u32 {
        let (mut rest, mut count) = (self.clone(), 0);
        while base.divides(&rest) {
            rest = rest.div_exact(base);
            count += 1;
        }
        count
    }
}

#[inline]
fn word_gcd(a: u64, b: u64) -> u64 {
    let (low, high) = (a.min(b), a.max(b));
    // One division first: the operands often differ widely in size, or one divides the other.
    match low {
        0 => high,
        1 => 1,
        _ => low.gcd(&(high % low)),
    }
}

fn lehmer(a: &BigUint, b: &BigUint) -> Int {
    let (high, low) = (a.max(b), a.min(b));
    if low.is_zero() {
        return num_bigint::BigInt::from(high.clone()).into();
    }
    let (mut a, mut b) = (low.clone(), high % low);
    loop {
        if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
            return a.gcd(&b).into();
        }
        if b.is_zero() {
            return num_bigint::BigInt::from(a).into();
        }
        // Run Euclid on the leading bits for as long as they determine the quotients.
        let shift = a.bits() - 62;
        let top = |n: &BigUint| (n >> shift).to_i64().unwrap_or_default();
        let (mut x, mut y) = (top(&a), top(&b));
        let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
        while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        let combine = |u: i64, v: i64| {
            let (left, right) = (&a * u.unsigned_abs(), &b * v.unsigned_abs());
            if v <= 0 { left - right } else { right - left }
        };
        (a, b) = if q == 0 { (b.clone(), &a % &b) } else { (combine(p, q), combine(r, s)) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    #[test]
    fn gcd_and_bezout_agree_with_bigint() {
        let mut random = Random::new(1);
        let mut number = || {
            let words = random.below(6);
            (0..words).fold(Int::from(random.range(-9, 9)), |n, _| n * Int::from(random.word()) + 1)
        };
        for _ in 0..3000 {
            let shared = number();
            let (a, b) = (number() * &shared, number() * &shared);
            let (gcd, s, t) = a.bezout(&b);
            assert_eq!(gcd, a.big().gcd(&b.big()).into());
            assert_eq!(gcd, a.gcd(&b));
            assert_eq!(s * a + t * b, gcd);
        }
    }
}
