//! Splitting a number into primes, by giving each method of factoring its turn. [`factor`] is the way in.
//!
//! A *word*, which is a number of up to 64 bits, is factored at once. A longer number loses its small primes by trial
//! division. What is left is split in two again and again, until each part is a word or a *probable prime*, one that
//! passes the test of `probable.rs`. A split is sought by Pollard's rho method (`rho.rs`) and by the quadratic sieve
//! (`sieve.rs`).
//!
//! That may take longer than the caller's budget. So all progress is kept in a [`Ledger`] in the context, and a later
//! call for the same number goes on where the last one was stopped.

use super::probable::is_probable_prime;
use super::rho::Rho;
use super::sieve::Sieve;
use crate::base::{Context, Map, Stop};
use crate::num::int::Int;
use crate::num::primes;
use crate::num::tuning::{
    FERMAT_TRIES, MAX_SIEVED_BITS, RHO_DOUBLING_BITS, RHO_HEAD_START, SIEVE_SHARE, TRIAL_DIVISORS,
};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What is known of a number beyond a word.
enum Status {
    ProbablyPrime,
    /// It has this proper factor.
    Split(Int),
    /// It is composite, and the search for a factor is under way.
    Open(Box<FactorSearch>),
}

/// The two methods that take turns on a composite.
#[derive(Default)]
struct FactorSearch {
    rho: Rho,
    /// The sieve is set up in its first turn.
    sieve: Option<Sieve>,
    /// The steps that each method has had.
    rho_steps: u64,
    sieve_steps: u64,
}

/// All that factoring has found out in one context.
#[derive(Default)]
pub struct Ledger {
    /// The numbers beyond a word that have been met.
    numbers: Map<Int, Status>,
    /// The probable primes that a result may rest on, and that are not yet proved prime.
    pub unproved: Vec<Int>,
}

/// A proper factor of `n`, if `n` is a perfect power or the product of two numbers very near to its square root. `n`
/// must have no factor that trial division finds.
fn obvious_factor(n: &Int, cx: &Context) -> Result<Option<Int>, Stop> {
    // If `n = root^degree`, then `root` is beyond the trial divisors, which bounds the degree. Prime degrees are
    // enough, since a sixth power is a square too.
    let max_degree = n.bits() as usize / TRIAL_DIVISORS.ilog2() as usize;
    for degree in primes::up_to(max_degree).iter().filter_map(Int::to_i64) {
        cx.tick(64 * n.cost())?;
        let root = Int::from(n.big().nth_root(degree as u32));
        if root.pow(degree as u32) == *n {
            return Ok(Some(root));
        }
    }
    // Fermat's method: if `middle^2 - n` is a square `offset^2`, then `n = (middle - offset) * (middle + offset)`.
    let mut middle = Int::from(n.big().sqrt());
    for _ in 0..FERMAT_TRIES {
        cx.tick(16 * n.cost())?;
        middle += &Int::ONE;
        if let Some(offset) = (&middle * &middle - n).exact_root() {
            return Ok(Some(middle - &offset));
        }
    }
    Ok(None)
}

impl FactorSearch {
    /// Goes on until it has a proper factor of `n`, or is stopped. Rho has a head start, since it finds a small factor
    /// sooner. After that it has a small share of the steps. A number that is too long for the sieve is left to rho
    /// alone.
    fn run(&mut self, n: &Int, cx: &Context) -> Result<Int, Stop> {
        let head_start = RHO_HEAD_START << (n.bits().min(MAX_SIEVED_BITS) / RHO_DOUBLING_BITS);
        loop {
            cx.tick(0)?;
            let start = cx.steps();
            let is_rho_ahead = self.rho_steps > head_start + self.sieve_steps / SIEVE_SHARE;
            let found;
            if is_rho_ahead && n.bits() <= MAX_SIEVED_BITS {
                found = self.sieve.get_or_insert_with(|| Sieve::new(n, cx)).advance(cx);
                self.sieve_steps += cx.steps() - start;
            } else {
                found = self.rho.advance(n, cx);
                self.rho_steps += cx.steps() - start;
            }
            if let Some(factor) = found {
                return Ok(factor);
            }
        }
    }
}

impl Status {
    /// What the quick tests say of `n`.
    fn of(n: &Int, cx: &Context) -> Result<Self, Stop> {
        if is_probable_prime(n, cx)? {
            return Ok(Self::ProbablyPrime);
        }
        Ok(match obvious_factor(n, cx)? {
            Some(factor) => Self::Split(factor),
            None => Self::Open(Box::default()),
        })
    }
}

impl Ledger {
    /// A proper factor of `n`, or `None` if it is probably prime. `n` must be beyond a word, and have no small factor.
    fn split(&mut self, n: &Int, cx: &Context) -> Result<Option<Int>, Stop> {
        if !self.numbers.contains_key(n) {
            self.numbers.insert(n.clone(), Status::of(n, cx)?);
        }
        let status = self.numbers.get_mut(n).expect("it was just entered");
        match status {
            Status::ProbablyPrime => Ok(None),
            Status::Split(factor) => Ok(Some(factor.clone())),
            Status::Open(search) => {
                let factor = search.run(n, cx)?;
                *status = Status::Split(factor.clone());
                Ok(Some(factor))
            }
        }
    }

    /// Prime factors of a non-zero number, sorted and with repetitions. It finds the easy ones first, and stops as soon
    /// as it has all of them, or `enough` accepts what it has.
    pub fn factor_until(
        &mut self,
        n: &Int,
        enough: impl Fn(&[Int]) -> bool,
        cx: &Context,
    ) -> Result<Vec<Int>, Stop> {
        let mut rest = n.abs();
        let mut factors = Vec::new();
        // Trial division. A composite divisor never divides, since its primes have gone before it.
        for divisor in (2..TRIAL_DIVISORS).map(Int::from) {
            // A word is factored faster below.
            if rest.bits() <= 64 {
                break;
            }
            while divisor.divides(&rest) {
                cx.tick(rest.cost())?;
                rest = rest.div_exact(&divisor);
                factors.push(divisor.clone());
            }
        }
        // The parts that are still to be factored, of which the least is next.
        let mut pending = BinaryHeap::from([Reverse(rest)]);
        while let Some(Reverse(part)) = pending.pop() {
            if enough(&factors) {
                break;
            }
            cx.tick(part.bits() as usize)?;
            if let Some(word) = num_traits::ToPrimitive::to_u64(&*part.big()) {
                // A word takes at most a few milliseconds, so it needs no interrupting.
                for (prime, exponent) in num_prime::nt_funcs::factorize64(word) {
                    factors.extend(std::iter::repeat_n(Int::from(prime), exponent));
                }
            } else if let Some(factor) = self.split(&part, cx)? {
                pending.push(Reverse(part.div_exact(&factor)));
                pending.push(Reverse(factor));
            } else {
                factors.push(part);
            }
        }
        factors.sort_unstable();
        Ok(factors)
    }

    /// Notes that a result rests on `factors` being prime. Those beyond a word are only probably so.
    pub fn rely_on(&mut self, factors: &[Int]) {
        for prime in factors {
            if prime.bits() > 64 && !self.unproved.contains(prime) {
                self.unproved.push(prime.clone());
            }
        }
    }
}

/// The prime factors of a non-zero number, in increasing order and with repetitions. Those beyond a word are
/// probable primes until [`prove_primes`](super::prove_primes) has confirmed them.
pub fn factor(n: &Int, cx: &Context) -> Result<Vec<Int>, Stop> {
    cx.with_memo(|ledger: &mut Ledger| {
        let factors = ledger.factor_until(n, |_| false, cx)?;
        ledger.rely_on(&factors);
        Ok(factors)
    })
}
