use super::primality::follows_from;
use super::probable::is_probable_prime;
use super::sieve::Sieve;
use super::*;
use crate::base::{Choices, Context, costly, property};
use crate::num::{Int, Neighbours, primes};

fn random_prime(random: &mut Choices, bits: u32) -> Int {
    let start = Int::from(2).pow(bits - 1)
        + &(Int::from(random.word()) * &Int::from(random.word())).modulo(&Int::from(2).pow(bits - 2));
    (0..).map(|i| &start + i).find(primes::is_prime).unwrap()
}

fn mersenne(exponent: u32) -> Int {
    Int::from(2).pow(exponent) - 1
}

#[test]
fn divisors_agree_with_brute_force() {
    let cx = Context::default();
    for n in 1..130i64 {
        let divisors = Divisors::of(&Int::from(-n), &cx).unwrap();
        let all: Vec<Int> = (-n..=n).filter(|&d| d != 0 && n % d == 0).map(Int::from).collect();
        assert_eq!(divisors.list(99).unwrap(), all[all.len() / 2..]);
        for value in (-n - 1..n + 2).map(Int::from) {
            assert_eq!(
                divisors.around(&value, &cx).unwrap(),
                Neighbours {
                    below: all.iter().rfind(|&d| *d < value).cloned(),
                    above: all.iter().find(|&d| *d > value).cloned()
                }
            );
        }
    }
}

#[test]
fn planted_factors_are_found_in_many_short_turns() {
    property(costly(60), |random| {
        let mut planted: Vec<Int> = (0..2 + random.below(3))
            .map(|_| {
                let bits = 3 + random.below(42) as u32;
                random_prime(random, bits)
            })
            .collect();
        planted.push(planted[0].clone());
        planted.sort_unstable();
        let n = planted.iter().fold(Int::ONE, |product, p| product * p);
        let cx = Context::default();
        assert_eq!((0..100_000).find_map(|_| cx.within(100_000, || factor(&n, &cx)).unwrap()), Some(planted));
    });
}

#[test]
fn the_sieve_splits_semiprimes() {
    property(40, |random| {
        let bits = 33 + random.below(30) as u32;
        let [p, q] = [bits, bits + 1].map(|bits| random_prime(random, bits));
        let cx = Context::default();
        let mut sieve = Sieve::new(&(&p * &q), &cx);
        assert!([Some(p), Some(q)].contains(&(0..20_000).find_map(|_| sieve.advance(&cx))));
    });
}

#[test]
fn a_proof_is_found_for_primes_and_never_for_composites() {
    let cx = Context::default();
    for n in (3..6000).step_by(2).map(Int::from) {
        let all = factor(&(&n - 1), &cx).unwrap();
        let fewest = (1..)
            .find(|&count| all[..count].iter().fold(Int::ONE, |product, p| product * p).pow(3) > n)
            .unwrap();
        assert_eq!(follows_from(&n, &all[..fewest], &cx).unwrap(), primes::is_prime(&n), "{n}");
    }
    assert_eq!(factor(&(mersenne(127) * mersenne(17)), &cx).unwrap(), [mersenne(17), mersenne(127)]);
    assert!(prove_primes(&cx).unwrap());
}

#[test]
fn huge_primes_are_told_from_composites() {
    let is_prime = |n: Int| is_probable_prime(&n, &Context::default()).unwrap();
    assert!(is_prime(mersenne(2203)) && is_prime(Int::from(2).pow(2208) * 3 + 1));
    assert!(!is_prime(mersenne(2207)) && !is_prime(mersenne(1279) * mersenne(607)));
}
