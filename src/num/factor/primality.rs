//! Proving that a number `n` is prime, from factors of `n - 1`.
//!
//! A *base* `a` meets *Pocklington's condition* for a prime `q` that divides `n - 1` if
//!
//! ```text
//! a^(n-1) = 1  (mod n)    and    gcd(a^((n-1)/q) - 1, n) = 1.
//! ```
//!
//! If each prime of a divisor `f` of `n - 1` has such a base, then every prime factor of `n` is 1 modulo `f`. So if `f`
//! is large, `n` has no room for two of them.

use super::probable::power;
use super::split::Ledger;
use crate::base::{Context, Stop};
use crate::num::int::Int;
use crate::num::tuning::{POCKLINGTON_BASES, PRIME_PROOF_STEPS};

fn product(factors: &[Int]) -> Int {
    factors.iter().fold(Int::ONE, |product, factor| product * factor)
}

/// A small base that meets Pocklington's condition for `prime`, which divides `n - 1`.
fn find_base(n: &Int, prime: &Int, cx: &Context) -> Result<Option<Int>, Stop> {
    let exponent = (n - 1).div_exact(prime);
    for base in (2..POCKLINGTON_BASES).map(Int::from) {
        let root = power(&base, &exponent, n, cx)?;
        if (&root - 1).gcd(n).is_one() && power(&root, prime, n, cx)?.is_one() {
            return Ok(Some(base));
        }
    }
    Ok(None)
}

/// `[prime, base]` for each distinct prime among the sorted `factors` of `n - 1`, if all of them have a base.
fn find_bases(n: &Int, factors: &[Int], cx: &Context) -> Result<Option<Vec<[Int; 2]>>, Stop> {
    let mut found = Vec::new();
    for run in factors.chunk_by(Int::eq) {
        let prime = &run[0];
        let Some(base) = find_base(n, prime, cx)? else { return Ok(None) };
        found.push([prime.clone(), base]);
    }
    Ok(Some(found))
}

/// Pocklington's certificate for the prime `n`, as pairs `[prime, base]`. The part of `n - 1` that is made of those
/// primes is above the square root of `n`.
pub fn certificate(n: &Int, cx: &Context) -> Result<Option<Vec<[Int; 2]>>, Stop> {
    let enough = |factors: &[Int]| product(factors).pow(2) > *n;
    let factors = cx.with_memo(|ledger: &mut Ledger| ledger.factor_until(&(n - 1), enough, cx))?;
    find_bases(n, &factors, cx)
}

/// Whether `n` is prime, given that `factors` are primes whose product `f` divides `n - 1` and has a cube above `n`.
///
/// Pocklington's condition makes every factor of `n` be 1 modulo `f`. So a composite `n` is
/// `(a * f + 1) * (b * f + 1)`, whose digits in base `f` are `a * b`, `a + b` and 1 (Brillhart, Lehmer and Selfridge).
pub fn follows_from(n: &Int, factors: &[Int], cx: &Context) -> Result<bool, Stop> {
    if find_bases(n, factors, cx)?.is_none() {
        return Ok(false);
    }
    let f = product(factors);
    let upper_digits = (n - 1).div_exact(&f);
    let high = upper_digits.div_floor(&f);
    let middle = upper_digits.modulo(&f);
    if high.is_zero() {
        return Ok(true);
    }
    // For a composite, this is `(a + b)^2 - 4*a*b`, the square of `a - b`.
    let discriminant = &middle * &middle - high * 4;
    Ok(discriminant.exact_root().is_none())
}

/// Proves the probable primes that factoring has given out. Gives `false` if one of them resists.
pub fn prove_primes(cx: &Context) -> Result<bool, Stop> {
    cx.with_memo(|ledger: &mut Ledger| {
        while let Some(n) = ledger.unproved.last().cloned() {
            let enough = |factors: &[Int]| product(factors).pow(3) > n;
            let factors = cx.within(PRIME_PROOF_STEPS, || ledger.factor_until(&(&n - 1), enough, cx))?;
            let Some(factors) = factors else { return Ok(false) };
            if !follows_from(&n, &factors, cx)? {
                return Ok(false);
            }
            // The proof rests on those factors being prime, so the long ones need proofs in their turn.
            ledger.unproved.pop();
            ledger.rely_on(&factors);
        }
        Ok(true)
    })
}
