//! Small primes, and coprime bases, which need no factoring.

use super::Int;
use crate::base::{Context, Stop};

/// The primes up to and including `limit`.
pub fn up_to(limit: usize) -> Vec<Int> {
    num_prime::nt_funcs::primes(limit as u64 + 1)
        .into_iter()
        .filter(|&p| p <= limit as u64)
        .map(Int::from)
        .collect()
}

/// Whether `n` is prime: by proof below 2^64, and by the Baillie–PSW test above.
pub fn is_prime(n: &Int) -> bool {
    let strict = num_prime::PrimalityTestConfig::bpsw();
    n.is_positive() && num_prime::nt_funcs::is_prime(n.big().magnitude(), Some(strict)).probably()
}

/// Pairwise coprime numbers above 1, in increasing order, such that each non-zero input is a product of their powers,
/// up to its sign. For `12 * 35` and `18 * 35` they are 2, 3 and 35: only gcds are taken, and none tells 5 from 7.
pub fn coprime_base(numbers: impl IntoIterator<Item = Int>, cx: &Context) -> Result<Vec<Int>, Stop> {
    let mut pending: Vec<Int> = numbers.into_iter().map(|n| n.abs()).collect();
    pending.sort_unstable_by(|a, b| b.cmp(a));
    pending.dedup();
    let mut base: Vec<Int> = Vec::new();
    while let Some(n) = pending.pop() {
        if n <= Int::ONE {
            continue;
        }
        let Some((place, shared)) = first_shared_factor(&n, &base, cx)? else {
            base.push(n);
            continue;
        };
        // Both numbers are split at their gcd, and the parts start again.
        if shared != base[place] {
            pending.push(base.swap_remove(place).div_exact(&shared));
            pending.push(shared.clone());
        }
        pending.push(n.div_exact(&shared.pow(n.valuation(&shared))));
    }
    base.sort_unstable();
    Ok(base)
}

/// The place of the first member of `base` that is not coprime to `n`, and their gcd.
fn first_shared_factor(n: &Int, base: &[Int], cx: &Context) -> Result<Option<(usize, Int)>, Stop> {
    for (place, member) in base.iter().enumerate() {
        cx.tick(4 * n.cost().min(member.cost()) + n.bits() as usize / 64)?;
        let shared = n.gcd(member);
        if !shared.is_one() {
            return Ok(Some((place, shared)));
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
