//! Small primes, a test for primes, and coprime bases.
//!
//! A *coprime base* of some numbers is a set of pairwise coprime numbers of which each of them is a product. It takes
//! only gcds to find, while factoring may take very long. So the procedure for divisibility treats the members of a
//! base as if they were primes for as long as it can.

use super::Int;
use crate::base::{Context, Stop};

/// The primes up to and including `limit`.
pub fn up_to(limit: usize) -> Vec<Int> {
    let limit = limit as u64;
    // The filter makes the bound exact, whether or not the library counts its own bound in.
    let primes = num_prime::nt_funcs::primes(limit + 1);
    primes.into_iter().filter(|&p| p <= limit).map(Int::from).collect()
}

/// Whether `n` is prime. The answer is certain below 2^64. Above that it comes from the Baillie–PSW test, which no
/// known composite passes.
pub fn is_prime(n: &Int) -> bool {
    let strict = num_prime::PrimalityTestConfig::bpsw();
    n.is_positive() && num_prime::nt_funcs::is_prime(n.big().magnitude(), Some(strict)).probably()
}

/// Pairwise coprime numbers above 1, in increasing order, such that each non-zero input is a product of their powers,
/// up to its sign. For `12 * 35` and `18 * 35` they are 2, 3 and 35: only gcds are taken, and none tells 5 from 7.
pub fn coprime_base(numbers: impl IntoIterator<Item = Int>, cx: &Context) -> Result<Vec<Int>, Stop> {
    let mut pending: Vec<Int> = numbers.into_iter().map(|n| n.abs()).collect();
    // The least number is taken first, from the end.
    pending.sort_unstable_by(|a, b| b.cmp(a));
    pending.dedup();
    let mut base: Vec<Int> = Vec::new();
    while let Some(n) = pending.pop() {
        if n <= Int::ONE {
            continue;
        }
        let Some(SharedFactor { place, shared }) = first_shared_factor(&n, &base, cx)? else {
            base.push(n);
            continue;
        };
        // Both numbers are split at their gcd, and the parts are taken up again. A member that is the gcd stays.
        if shared != base[place] {
            let member = base.swap_remove(place);
            pending.push(member.div_exact(&shared));
            pending.push(shared.clone());
        }
        let power_in_n = shared.pow(n.valuation(&shared));
        pending.push(n.div_exact(&power_in_n));
    }
    base.sort_unstable();
    Ok(base)
}

/// A member of a base that is not coprime to some number.
struct SharedFactor {
    /// The place of the member in the base.
    place: usize,
    /// The gcd of the member and the number.
    shared: Int,
}

/// The first member of `base` that is not coprime to `n`, if there is one.
fn first_shared_factor(n: &Int, base: &[Int], cx: &Context) -> Result<Option<SharedFactor>, Stop> {
    for (place, member) in base.iter().enumerate() {
        cx.tick(4 * n.cost().min(member.cost()) + n.bits() as usize / 64)?;
        let shared = n.gcd(member);
        if !shared.is_one() {
            return Ok(Some(SharedFactor { place, shared }));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coprime_base_splits_only_what_it_must() {
        let base = coprime_base([12 * 35, 18 * 35, 0, -1, 143].map(Int::from), &Context::default());
        assert_eq!(base.unwrap(), [2, 3, 35, 143].map(Int::from));
    }
}
