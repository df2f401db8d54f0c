//! The rules of arithmetic: sums of constraints, products, exact division, and primes.

use super::axioms::Clause;
use super::table::Written;
use crate::Outcome;
use crate::limits::Budget;
use crate::term::node::Head;
use crate::term::polynomial::{Poly, gcd, product_work, words};
use crate::term::sorts::Sort;
use crate::term::store::Store;
use dashu_int::IBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::UnsignedAbs;
use std::collections::HashSet;

/// Below this, trial division shows that a number is prime.
const SMALL_PRIMES: u64 = 1 << 32;

/// Not all of these atoms hold, each as it is or negated: with their multipliers, they add up to a contradiction.
pub fn sum(store: &mut Store, summands: &[(Poly, &Written, bool)]) -> Outcome<Clause> {
    let (mut clause, mut polys) = (Vec::new(), Vec::new());
    // If all the atoms hold, the sum is not negative. So many make it positive, may make it so, or keep it from zero.
    let (mut strict, mut weak, mut unequal) = (0, 0, 0);
    for (multiplier, atom, holds) in summands {
        clause.push(atom.value.formula()?.signed(!holds));
        let sign = multiplier.as_constant().map(|number| number.cmp(&IBig::ZERO));
        polys.push(match (&atom.head, &atom.arguments[..], holds) {
            (Head::Equal, [a, b], _) if *holds || sign.is_some_and(|sign| sign.is_ne()) => {
                unequal += usize::from(!holds);
                store.minus(a.number()?, b.number()?)?
            }
            (Head::NonNegative, [poly], _) if sign.is_some_and(|sign| sign.is_gt()) => {
                let (poly, is_integral) = (poly.number()?, store.sort(poly.number()?) == Sort::Int);
                (weak, strict) = (weak + 1, strict + usize::from(!holds && !is_integral));
                if *holds {
                    poly.clone()
                } else {
                    store.minus(&Poly::number(-i64::from(is_integral)), poly)?
                }
            }
            _ => return Err("an atom cannot have this multiplier".into()),
        });
    }
    let pairs: Vec<[&Poly; 2]> =
        summands.iter().zip(&polys).map(|(summand, poly)| [&summand.0, poly]).collect();
    let sum = Poly::sum_of_products(&pairs, &store.budget)?;
    let total = sum.as_constant().ok_or("the sum is not constant")?;
    let is_absurd = match unequal {
        0 => *total < IBig::ZERO || (total.is_zero() && strict > 0),
        _ => unequal == 1 && weak == 0 && total.is_zero(),
    };
    if is_absurd { Ok(clause) } else { Err("the sum is no contradiction".into()) }
}

/// A product of two terms that are not negative is not negative.
pub fn product(store: &mut Store, a: &Poly, b: &Poly) -> Outcome<Clause> {
    Ok(vec![!store.non_negative(a)?, !store.non_negative(b)?, store.non_negative(&store.times(a, b)?)?])
}

/// A product is zero only if a factor is.
pub fn factor(store: &mut Store, a: &Poly, b: &Poly) -> Outcome<Clause> {
    [a, b].into_iter().try_for_each(|factor| store.expect(factor, Sort::Real))?;
    Ok(vec![!store.zero(&store.times(a, b)?)?, store.zero(a)?, store.zero(b)?])
}

/// If `multiple` is `divisor` times an integer, it is `divisor` times their quotient.
pub fn exact(store: &mut Store, divisor: &Poly, multiple: &Poly, cofactor: &Poly) -> Outcome<Clause> {
    store.expect(cofactor, Sort::Int)?;
    let quotient = store.apply(Head::Quotient, &[multiple, divisor])?;
    Ok(vec![
        !store.equal(multiple, &store.times(divisor, cofactor)?)?,
        store.equal(multiple, &store.times(divisor, &quotient)?)?,
    ])
}

/// The large numbers that have been shown to be prime.
#[derive(Debug, Default)]
pub struct Primes(HashSet<IBig>);

impl Primes {
    fn expect(&self, number: &IBig, budget: &Budget) -> Outcome<()> {
        let is_prime = match u64::try_from(number) {
            Ok(small) if small < SMALL_PRIMES => {
                budget.spend(4 * small.isqrt() as usize)?;
                small > 1 && (2..=small.isqrt()).all(|divisor| small % divisor != 0)
            }
            _ => self.0.contains(number),
        };
        if is_prime { Ok(()) } else { Err("a number is not known to be prime".into()) }
    }

    /// Pocklington's theorem. Let a prime `q` divide `n - 1`, with a base whose order modulo each factor of `n` takes
    /// all of the power of `q` in `n - 1`. Then each factor is 1 modulo that power. If the powers together pass the root
    /// of `n`, it has no factor below its root.
    pub fn certify(&mut self, n: IBig, witnesses: &[[IBig; 2]], budget: &Budget) -> Outcome<()> {
        if n < IBig::from(2) {
            return Err("a prime is at least 2".into());
        }
        budget.spend(product_work(&n, &n).saturating_mul(2))?;
        let (less, ring) = (&n - IBig::ONE, ConstDivisor::new((&n).unsigned_abs()));
        let mut rest = less.clone();
        for [q, base] in witnesses {
            self.expect(q, budget)?;
            if *q > less {
                return Err("a prime is too large to be a factor".into());
            }
            budget.spend(
                (128 * words(&n))
                    .saturating_mul((4 + words(&n)).saturating_pow(2))
                    .saturating_add(product_work(base, &n)),
            )?;
            let root = ring.reduce(base.clone()).pow(&(&less / q).unsigned_abs());
            let (is_one, differs) = (
                root.pow(&q.unsigned_abs()).residue().is_one(),
                gcd(&(IBig::from(root.residue()) - IBig::ONE), &n, budget)?.is_one(),
            );
            if !(&less % q).is_zero() || !is_one || !differs {
                return Err("a base does not meet Pocklington's condition".into());
            }
            while (&rest % q).is_zero() {
                rest /= q;
            }
        }
        if (less / rest).pow(2) < n {
            return Err("too little of the number before the prime is factored".into());
        }
        self.0.insert(n);
        Ok(())
    }

    /// A prime divides `term`, or else has an inverse modulo it.
    pub fn coprime(&self, store: &mut Store, term: &Poly, prime: IBig) -> Outcome<Clause> {
        self.expect(&prime, &store.budget)?;
        let pair = [term, &Poly::number(prime)];
        let [remainder, s, t] =
            [Head::Remainder, Head::GcdPart(2), Head::GcdPart(3)].map(|head| store.apply(head, &pair));
        let combination = Poly::sum_of_products(&[[pair[0], &s?], [pair[1], &t?]], &store.budget)?;
        Ok(vec![store.zero(&remainder?)?, store.equal(&combination, &Poly::number(1))?])
    }

    /// A `divisor` of the product of `primes` is not between `low` and `high`, since no product of some of them is.
    pub fn gap(
        &self,
        store: &mut Store,
        [divisor, cofactor]: [&Poly; 2],
        [low, high]: [IBig; 2],
        primes: &[IBig],
    ) -> Outcome<Clause> {
        [divisor, cofactor].into_iter().try_for_each(|factor| store.expect(factor, Sort::Int))?;
        let (mut divisors, mut whole, reach) = (vec![IBig::ONE], IBig::ONE, (-&low).max(high.clone()));
        for run in primes.chunk_by(IBig::eq) {
            self.expect(&run[0], &store.budget)?;
            store.budget.spend(divisors.len().saturating_mul(16 + words(&whole)))?;
            let mut layer = divisors.clone();
            for prime in run {
                store.budget.spend((1 + layer.len()).saturating_mul(32 + product_work(&whole, prime)))?;
                layer = layer.iter().map(|known| known * prime).filter(|next| *next <= reach).collect();
                // The next layer and the copy of this one are no larger than what is charged here.
                store.budget.allocate(layer.iter().map(|divisor| 3 * words(divisor)).sum())?;
                divisors.extend_from_slice(&layer);
                whole *= prime;
            }
        }
        if divisors
            .iter()
            .flat_map(|size| [-size, size.clone()])
            .any(|divisor| low <= divisor && divisor <= high)
        {
            return Err("there is a divisor in the gap".into());
        }
        let is_divisor = store.equal(&store.times(divisor, cofactor)?, &Poly::number(whole))?;
        Ok(vec![
            !is_divisor,
            !store.at_least(divisor, &Poly::number(low))?,
            !store.at_least(&Poly::number(high), divisor)?,
        ])
    }
}
