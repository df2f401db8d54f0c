//! Splitting a number into primes. All progress stays with the context, so that no budget's work is lost.
use super::probable::is_probable_prime;
use super::rho::Rho;
use super::sieve::Sieve;
use crate::base::{Context, Map, Stop};
use crate::num::int::Int;
use crate::num::primes;
use crate::num::tuning::{
    FERMAT_STEPS, MAX_SIEVED_BITS, RHO_DOUBLING_BITS, RHO_HEAD_START, SIEVE_SHARE, TRIAL_DIVISORS,
};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

enum Status {
    Prime,
    /// With a proper factor.
    Split(Int),
    Open(Box<Attack>),
}

struct Attack {
    rho: Rho,
    sieve: Option<Sieve>,
    /// The steps that each has had.
    spent: [u64; 2],
}

#[derive(Default)]
pub struct Ledger {
    /// The numbers beyond a word that have been met.
    numbers: Map<Int, Status>,
    /// The probable primes that a result may rest on.
    pub unproved: Vec<Int>,
}

/// A factor that is a root of `n`, or close to its square root.
fn obvious_factor(n: &Int, cx: &Context) -> Result<Option<Int>, Stop> {
    for degree in
        primes::up_to(n.bits() as usize / TRIAL_DIVISORS.ilog2() as usize).iter().filter_map(Int::to_i64)
    {
        cx.tick(64 * n.cost())?;
        let root = Int::from(n.big().nth_root(degree as u32));
        if root.pow(degree as u32) == *n {
            return Ok(Some(root));
        }
    }
    let mut middle = Int::from(n.big().sqrt());
    for _ in 0..FERMAT_STEPS {
        cx.tick(16 * n.cost())?;
        middle += &Int::ONE;
        if let Some(offset) = (&middle * &middle - n).exact_root() {
            return Ok(Some(middle - &offset));
        }
    }
    Ok(None)
}

impl Attack {
    fn run(&mut self, n: &Int, cx: &Context) -> Result<Int, Stop> {
        let head_start = RHO_HEAD_START << (n.bits().min(MAX_SIEVED_BITS) / RHO_DOUBLING_BITS);
        loop {
            cx.tick(0)?;
            let (start, sieves) = (
                cx.steps(),
                n.bits() <= MAX_SIEVED_BITS && self.spent[0] > head_start + self.spent[1] / SIEVE_SHARE,
            );
            let found = if sieves {
                self.sieve.get_or_insert_with(|| Sieve::new(n, cx)).advance(cx)
            } else {
                self.rho.advance(n, cx)
            };
            self.spent[usize::from(sieves)] += cx.steps() - start;
            if let Some(factor) = found {
                return Ok(factor);
            }
        }
    }
}

impl Ledger {
    /// A proper factor of a number with no small one, unless it is probably prime.
    fn split(&mut self, n: &Int, cx: &Context) -> Result<Option<Int>, Stop> {
        if !self.numbers.contains_key(n) {
            let attack =
                || Status::Open(Box::new(Attack { rho: Rho::default(), sieve: None, spent: [0; 2] }));
            let status = if is_probable_prime(n, cx)? {
                Status::Prime
            } else {
                obvious_factor(n, cx)?.map_or_else(attack, Status::Split)
            };
            self.numbers.insert(n.clone(), status);
        }
        let status = self.numbers.get_mut(n).expect("it was just entered");
        if let Status::Open(attack) = status {
            *status = Status::Split(attack.run(n, cx)?);
        }
        Ok(if let Status::Split(factor) = status { Some(factor.clone()) } else { None })
    }

    /// Prime factors of a non-zero number, with repetitions, until they are `enough` or all. Easy ones come first.
    pub fn factor_until(
        &mut self,
        n: &Int,
        enough: impl Fn(&[Int]) -> bool,
        cx: &Context,
    ) -> Result<Vec<Int>, Stop> {
        let (mut rest, mut factors) = (n.abs(), Vec::new());
        for p in (2..TRIAL_DIVISORS).map(Int::from) {
            if rest.bits() <= 64 {
                break;
            }
            while p.divides(&rest) {
                cx.tick(rest.cost())?;
                rest = rest.div_exact(&p);
                factors.push(p.clone());
            }
        }
        let mut pending = BinaryHeap::from([Reverse(rest)]);
        while let Some(Reverse(n)) = pending.pop().filter(|_| !enough(&factors)) {
            // A word takes at most a few milliseconds, so it needs no interrupting.
            cx.tick(n.bits() as usize)?;
            if let Some(word) = num_traits::ToPrimitive::to_u64(&*n.big()) {
                for (p, exponent) in num_prime::nt_funcs::factorize64(word) {
                    factors.extend(std::iter::repeat_n(Int::from(p), exponent));
                }
            } else if let Some(part) = self.split(&n, cx)? {
                pending.extend([n.div_exact(&part), part].map(Reverse));
            } else {
                factors.push(n);
            }
        }
        factors.sort_unstable();
        Ok(factors)
    }

    pub fn rely_on(&mut self, factors: &[Int]) {
        for prime in factors.iter().filter(|prime| prime.bits() > 64) {
            if !self.unproved.contains(prime) {
                self.unproved.push(prime.clone());
            }
        }
    }
}

/// The prime factors of a non-zero number, in increasing order and with repetitions. Those beyond a word are
/// probable primes until [`prove_primes`](super::prove_primes) has confirmed them.
pub fn factor(n: &Int, cx: &Context) -> Result<Vec<Int>, Stop> {
    cx.with_memo(|ledger: &mut Ledger| {
        ledger.factor_until(n, |_| false, cx).inspect(|factors| ledger.rely_on(factors))
    })
}
