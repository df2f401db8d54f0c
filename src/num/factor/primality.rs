//! Proving that a number is prime, from factors of the number before it.
use super::probable::power;
use super::split::Ledger;
use crate::base::{Context, Stop};
use crate::num::int::Int;
use crate::num::tuning::{POCKLINGTON_BASES, PRIME_PROOF_STEPS};

fn product(factors: &[Int]) -> Int {
    factors.iter().fold(Int::ONE, |product, factor| product * factor)
}

/// Each of the primes `factors` of `n - 1`, with a base that meets Pocklington's condition for it.
fn bases(n: &Int, factors: &[Int], cx: &Context) -> Result<Option<Vec<[Int; 2]>>, Stop> {
    let mut found = Vec::new();
    'factors: for run in factors.chunk_by(Int::eq) {
        for base in (2..POCKLINGTON_BASES).map(Int::from) {
            let root = power(&base, &(n - 1).div_exact(&run[0]), n, cx)?;
            if (&root - 1).gcd(n).is_one() && power(&root, &run[0], n, cx)?.is_one() {
                found.push([run[0].clone(), base]);
                continue 'factors;
            }
        }
        return Ok(None);
    }
    Ok(Some(found))
}

/// Pocklington's certificate for a prime: factors of the number before it that pass its root, each with its base.
pub fn certificate(n: &Int, cx: &Context) -> Result<Option<Vec<[Int; 2]>>, Stop> {
    let enough = |factors: &[Int]| product(factors).pow(2) > *n;
    bases(n, &cx.with_memo(|ledger: &mut Ledger| ledger.factor_until(&(n - 1), enough, cx))?, cx)
}

/// Whether `n` is prime, given that `factors` are primes whose product `f` divides `n - 1` and has a cube above `n`.
///
/// Pocklington's condition makes every factor of `n` be 1 modulo `f`. So a composite `n` is `(a * f + 1) * (b * f + 1)`,
/// whose digits in base `f` are `a * b` and `a + b` (Brillhart, Lehmer and Selfridge).
pub fn follows_from(n: &Int, factors: &[Int], cx: &Context) -> Result<bool, Stop> {
    let less = n - 1;
    if bases(n, factors, cx)?.is_none() {
        return Ok(false);
    }
    let f = product(factors);
    let (high, low) = (less.div_exact(&f).div_floor(&f), less.div_exact(&f).modulo(&f));
    Ok(high.is_zero() || (&low * &low - high * &Int::from(4)).exact_root().is_none())
}

/// Proves the probable primes that factoring has given out. Gives `false` if one of them resists.
pub fn prove_primes(cx: &Context) -> Result<bool, Stop> {
    cx.with_memo(|ledger: &mut Ledger| {
        while let Some(n) = ledger.unproved.last().cloned() {
            let enough = |factors: &[Int]| product(factors).pow(3) > n;
            match cx.within(PRIME_PROOF_STEPS, || ledger.factor_until(&(&n - 1), enough, cx))? {
                Some(factors) if follows_from(&n, &factors, cx)? => {
                    ledger.unproved.pop();
                    ledger.rely_on(&factors);
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    })
}
