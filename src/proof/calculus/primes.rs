//! The checker's rules that rest on a number's being prime, and the certificates that convince the checker of that. The
//! provers for divisibility use them, by way of `refute/hints.rs`.
//!
//! The checker tests a small number by trial division. A large prime `n` needs Pocklington's certificate, which lists
//! prime factors `q` of `n - 1`. Each comes with a *base* `a`, for which `a^(n-1)` is 1 modulo `n` while
//! `a^((n-1)/q) - 1` is coprime to `n`. Those factors may be large in their turn, and need certificates first.

use super::application::{GcdPart, Head};
use super::index::Prop;
use super::number::ProofPoly;
use super::steps::{Argument, StepId, Steps};
use crate::base::{Context, Stop};
use crate::num::{Int, Poly, certificate, factor};
use std::collections::BTreeMap;

/// The checker finds by itself that a number of at most this many bits is prime. The format of proofs fixes this.
const SMALL_PRIME_BITS: u64 = 32;

fn needs_certificate(prime: &Int) -> bool {
    prime.bits() > SMALL_PRIME_BITS
}

/// A range `low..=high` that holds no divisor of the positive `number`.
pub struct Gap<'a> {
    pub number: &'a Int,
    pub low: &'a Int,
    pub high: &'a Int,
}

impl Steps<'_> {
    /// `divisor * cofactor = number => divisor < low or divisor > high`. The checker confirms the gap from the prime
    /// factors of `number`. Gives `None` if one of those has no certificate.
    pub fn gap(
        &mut self,
        divisor: &ProofPoly,
        cofactor: &ProofPoly,
        gap: Gap,
        cx: &Context,
    ) -> Result<Option<StepId>, Stop> {
        let primes = factor(gap.number, cx)?;
        let Some(mut arguments) = self.certify_primes(&primes, cx)? else { return Ok(None) };
        let [number, low, high] = [gap.number, gap.low, gap.high].map(|value| Poly::number(value.clone()));
        let clause = [
            !self.terms.zero(&(&(divisor * cofactor) - &number)),
            !self.terms.non_negative(&(divisor - &low)),
            !self.terms.non_negative(&(&high - divisor)),
        ];
        arguments.extend([divisor, cofactor, &low, &high].map(Argument::poly));
        arguments.push(Argument::List(primes.into_iter().map(Argument::Integer).collect()));
        Ok(Some(self.build(clause, "gap", arguments)))
    }

    /// `p divides a or a s + p t = 1`, for a prime `p` and Bézout's coefficients `s` and `t` of the pair. Gives `None`
    /// if the prime has no certificate.
    pub fn coprime(&mut self, a: &ProofPoly, prime: &Int, cx: &Context) -> Result<Option<StepId>, Stop> {
        let Some(mut arguments) = self.certify_primes(std::slice::from_ref(prime), cx)? else {
            return Ok(None);
        };
        let p = &Poly::number(prime.clone());
        let s = self.terms.apply_to(Head::GcdPart(GcdPart::FirstCoefficient), [a, p]);
        let t = self.terms.apply_to(Head::GcdPart(GcdPart::SecondCoefficient), [a, p]);
        let combination = &(a * &s) + &(p * &t);
        let clause = [self.terms.divides(p, a), self.terms.zero(&(&combination - 1))];
        arguments.extend([a, p].map(Argument::poly));
        Ok(Some(self.build(clause, "coprime", arguments)))
    }

    /// Adds a step with the certificate of each large prime among `primes` that has none yet. Gives the arguments that
    /// make a step come after those certificates, or `None` if a certificate cannot be found.
    fn certify_primes(&mut self, primes: &[Int], cx: &Context) -> Result<Option<Vec<Argument>>, Stop> {
        // Find the certificates that are missing, and those that they need.
        let mut missing: Vec<Int> = primes.iter().filter(|prime| needs_certificate(prime)).cloned().collect();
        let mut found = BTreeMap::new();
        while let Some(prime) = missing.pop() {
            if self.primes.contains_key(&prime) || found.contains_key(&prime) {
                continue;
            }
            let Some(factors_and_bases) = certificate(&prime, cx)? else { return Ok(None) };
            for [factor, _base] in &factors_and_bases {
                if needs_certificate(factor) {
                    missing.push(factor.clone());
                }
            }
            found.insert(prime, factors_and_bases);
        }
        // State them from the least prime up, since a certificate names only lesser primes.
        for (prime, factors_and_bases) in found {
            let list = factors_and_bases.iter().flatten().cloned().map(Argument::Integer).collect();
            let mut arguments = vec![Argument::Integer(prime.clone()), Argument::List(list)];
            arguments.extend(
                factors_and_bases.iter().filter_map(|[factor, _base]| self.after_certificate(factor)),
            );
            let step = self.build([Prop::TRUE], "prime", arguments);
            self.primes.insert(prime, step);
        }
        Ok(Some(primes.iter().filter_map(|prime| self.after_certificate(prime)).collect()))
    }

    fn after_certificate(&self, prime: &Int) -> Option<Argument> {
        self.primes.get(prime).map(|&step| Argument::After(step))
    }
}
