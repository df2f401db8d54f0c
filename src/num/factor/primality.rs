//! Proving that a number `n` is prime, from factors of `n - 1`.
//!
//! Factoring takes a long number for a prime once it passes a random test. A refutation that lists the divisors of that
//! number would be wrong if it had more. So the search calls [`prove_primes`] before it answers `unsat`, and a proof
//! includes a [`certificate`] that the checker can verify.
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

/// A base that meets Pocklington's condition for `prime`, which divides `n - 1`. Gives `None` if there is none below
/// [`POCKLINGTON_BASES`].
fn find_base(n: &Int, prime: &Int, cx: &Context) -> Result<Option<Int>, Stop> {
    let exponent = (n - 1).div_exact(prime);
    for base in (2..POCKLINGTON_BASES).map(Int::from) {
        // This is `base^((n-1)/prime)`, so its power by `prime` is `base^(n-1)`.
        let partial_power = power(&base, &exponent, n, cx)?;
        if (&partial_power - 1).gcd(n).is_one() && power(&partial_power, prime, n, cx)?.is_one() {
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
/// primes is above the square root of `n`. Gives `None` if no base is found for one of them.
///
/// The primes in the certificate that are beyond a word need certificates of their own.
pub fn certificate(n: &Int, cx: &Context) -> Result<Option<Vec<[Int; 2]>>, Stop> {
    let enough = |factors: &[Int]| product(factors).pow(2) > *n;
    let factors = cx.with_memo(|ledger: &mut Ledger| ledger.factor_until(&(n - 1), enough, cx))?;
    find_bases(n, &factors, cx)
}

/// Whether `n` is proved prime by `factors`, which are primes whose product `f` divides `n - 1` and has a cube above
/// `n`. It is `false` for a composite, and also if no base is found for one of the factors.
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
    // A composite would have `a * b >= 1` as its highest digit.
    if high.is_zero() {
        return Ok(true);
    }
    // For a composite, this is `(a + b)^2 - 4*a*b`, the square of `a - b`.
    let discriminant = &middle * &middle - high * 4;
    Ok(discriminant.exact_root().is_none())
}

/// Proves the probable primes that [`factor`](super::factor()) has given out in this context. Gives `false` if a proof
/// fails, or if too little of some `n - 1` is factored within [`PRIME_PROOF_STEPS`].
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
