//! Primes, coprime bases, and factoring that can be interrupted.

use super::Int;
use super::tuning::{MAX_BPSW_BITS, MILLER_RABIN_ROUNDS, RHO_BATCH};
use crate::base::{Context, Random, Stop};

/// The primes up to and including `limit`.
pub fn up_to(limit: usize) -> Vec<Int> {
    let mut primes: Vec<usize> = Vec::new();
    for n in 2..=limit {
        if primes.iter().take_while(|&&p| p * p <= n).all(|p| n % p != 0) {
            primes.push(n);
        }
    }
    primes.into_iter().map(Int::from).collect()
}

/// Whether `n` is prime: by proof below 2^64, and by the Baillie–PSW test above.
pub fn is_prime(n: &Int) -> bool {
    let strict = num_prime::PrimalityTestConfig::bpsw();
    n.is_positive() && num_prime::nt_funcs::is_prime(n.big().magnitude(), Some(strict)).probably()
}

/// Pairwise coprime numbers above 1 such that each non-zero input is a product of their powers.
pub fn coprime_base(numbers: impl IntoIterator<Item = Int>, cx: &Context) -> Result<Vec<Int>, Stop> {
    let mut pending: Vec<Int> = numbers.into_iter().map(|n| n.abs()).collect();
    pending.sort_unstable_by(|a, b| b.cmp(a));
    pending.dedup();
    let mut base: Vec<Int> = Vec::new();
    'pending: while let Some(n) = pending.pop() {
        if n <= Int::ONE {
            continue;
        }
        for i in 0..base.len() {
            cx.tick(4 * n.cost().min(base[i].cost()) + n.bits() as usize / 64)?;
            let shared = n.gcd(&base[i]);
            if !shared.is_one() {
                if shared != base[i] {
                    pending.extend([base.swap_remove(i).div_exact(&shared), shared.clone()]);
                }
                pending.push(n.div_exact(&shared.pow(n.valuation(&shared))));
                continue 'pending;
            }
        }
        base.push(n);
    }
    base.sort_unstable();
    Ok(base)
}

/// The prime factors of a non-zero number, in increasing order and with repetitions.
pub fn factor(n: &Int, cx: &Context) -> Result<Vec<Int>, Stop> {
    let (mut rest, mut factors) = (n.abs(), Vec::new());
    for p in (2..1000).map(Int::from) {
        if rest.is_one() {
            break;
        }
        while p.divides(&rest) {
            cx.tick(rest.cost())?;
            rest = rest.div_exact(&p);
            factors.push(p.clone());
        }
    }
    let mut pending = vec![rest];
    while let Some(n) = pending.pop() {
        if let Some(word) = num_traits::ToPrimitive::to_u64(&*n.big()) {
            // At most a few milliseconds, so it needs no interrupting.
            cx.tick(n.bits() as usize)?;
            for (p, exponent) in num_prime::nt_funcs::factorize64(word) {
                factors.extend(std::iter::repeat_n(Int::from(p), exponent));
            }
        } else if is_large_prime(&n, cx)? {
            factors.push(n);
        } else {
            let part = rho(&n, cx)?;
            pending.extend([n.div_exact(&part), part]);
        }
    }
    factors.sort_unstable();
    Ok(factors)
}

/// A primality test that can be interrupted. Baillie–PSW cannot, so where it would take long,
/// Miller–Rabin stands in for it, with bases that are drawn from `n`.
fn is_large_prime(n: &Int, cx: &Context) -> Result<bool, Stop> {
    if n.bits() <= MAX_BPSW_BITS {
        return cx.tick(n.bits() as usize * n.cost()).map(|()| is_prime(n));
    }
    let mut random = Random::new(n.big().iter_u64_digits().fold(0, |sum, word| sum.rotate_left(7) ^ word));
    let less = n - 1;
    let twos = u64::from(less.valuation(&2.into()));
    for _ in 0..MILLER_RABIN_ROUNDS {
        let (base, mut power, mut passed) = (Int::from(random.word()) + 2, Int::ONE, false);
        for bit in (1..less.bits()).rev() {
            cx.tick(2 * n.cost())?;
            power = (&power * &power * if less.big().bit(bit) { &base } else { &Int::ONE }).modulo(n);
            passed |= (bit == twos && power.is_one()) || (bit <= twos && power == less);
        }
        if !passed {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A proper factor of a composite number, by Pollard's rho method with Brent's batching.
fn rho(n: &Int, cx: &Context) -> Result<Int, Stop> {
    let root = Int::from(n.big().sqrt());
    if &root * &root == *n {
        return Ok(root);
    }
    let mut increment = Int::ZERO;
    loop {
        increment += &Int::ONE;
        let (mut hare, mut tortoise, mut product) = (Int::from(2), Int::from(2), Int::ONE);
        for step in 1u64.. {
            cx.tick(4 * n.cost())?;
            hare = (&hare * &hare + &increment).modulo(n);
            product = (product * (&hare - &tortoise)).modulo(n);
            if step % RHO_BATCH == 0 || step < RHO_BATCH * RHO_BATCH {
                match product.gcd(n) {
                    shared if shared == *n => break,
                    shared if !shared.is_one() => return Ok(shared),
                    _ => {}
                }
            }
            if step.is_power_of_two() {
                tortoise = hare.clone();
            }
        }
    }
}

/// The positive divisors of a non-zero number, in increasing order.
pub fn divisors(n: &Int, cx: &Context) -> Result<Vec<Int>, Stop> {
    let mut divisors = vec![Int::ONE];
    for run in factor(n, cx)?.chunk_by(Int::eq) {
        let count = divisors.len();
        for i in 0..count * run.len() {
            cx.tick(divisors[i].cost() + 8)?;
            divisors.push(&divisors[i] * &run[0]);
        }
    }
    divisors.sort_unstable();
    Ok(divisors)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn divisors_agree_with_brute_force() {
        for n in 1..400i64 {
            let expected: Vec<_> = (1..=n).filter(|d| n % d == 0).map(Int::from).collect();
            assert_eq!(divisors(&Int::from(-n), &Context::default()).unwrap(), expected);
        }
    }

    #[test]
    fn numbers_beyond_a_word_are_factored() {
        let primes = [1009, 1_000_003, 1_000_003, 2_147_483_647, (1i128 << 89) - 1].map(Int::from);
        let product = primes.iter().fold(Int::ONE, |product, p| product * p);
        assert_eq!(factor(&product, &Context::default()).unwrap(), primes);
    }

    #[test]
    fn huge_primes_are_told_from_composites() {
        let mersenne = |exponent| Int::from(2).pow(exponent) - 1;
        let is_prime = |n: Int| is_large_prime(&n, &Context::default()).unwrap();
        assert!(is_prime(mersenne(2203)) && is_prime(Int::from(2).pow(2208) * 3 + 1));
        assert!(!is_prime(mersenne(2207)) && !is_prime(mersenne(1279) * mersenne(607)));
    }

    #[test]
    fn a_coprime_base_splits_only_what_it_must() {
        let base = coprime_base([12 * 35, 18 * 35, 0, -1, 143].map(Int::from), &Context::default());
        assert_eq!(base.unwrap(), [2, 3, 35, 143].map(Int::from));
    }
}
