//! Finite cases that the Boolean search is better at than the oracle, since it learns from each.
//!
//! The literals of these lemmas join the conjunctions that the oracle gets, so it sees the case that was chosen.
use super::tuning::{FIRST_FACTORING_STEPS, MAX_ORDERED_POWERS, MIN_PRIME_CASES};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::num::{Int, Linear, factor};
use crate::sat::Lit;
use crate::theory::{Candidate, Conjunction, LemmaKind, Literal, Predicate, Sink};
use Predicate::{Divides, DoesNotDivide, NonNegative};
use std::collections::VecDeque;

#[derive(Debug, Default)]
pub struct Cases {
    /// For each tactic, the forms that have had its lemma in this search.
    sent: Set<(usize, [Linear; 2])>,
    primes: Map<Int, Option<Vec<Int>>>,
}

impl Cases {
    /// The different primes of a non-zero number, if they are quickly found.
    fn primes(&mut self, n: &Int, cx: &Context) -> Result<Option<&[Int]>, Stop> {
        if !self.primes.contains_key(n) {
            let mut primes = cx.within(FIRST_FACTORING_STEPS, || factor(n, cx))?;
            primes.iter_mut().for_each(Vec::dedup);
            self.primes.insert(n.clone(), primes);
        }
        Ok(self.primes[n].as_deref())
    }

    /// A gcd with a constant is above 1 only if one of the constant's primes divides the other form.
    pub fn prime_cases(
        &mut self,
        conjunction: &Conjunction,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<(), Stop> {
        let mut shared = Vec::new();
        for (predicate, _) in &conjunction.constraints {
            let Predicate::Gcd(forms) = predicate else { continue };
            let [h, f, g] = forms.each_ref().map(|form| conjunction.over_terms(form));
            let constant = [f.clone(), &f - &g, f + &g]
                .into_iter()
                .find_map(|form| form.as_constant().filter(|n| !n.is_zero()).cloned());
            shared
                .extend(constant.filter(|_| candidate.value(&h) > Int::ONE).map(|constant| (h, constant, g)));
        }
        if shared.len() < MIN_PRIME_CASES {
            return Ok(());
        }
        for (h, constant, form) in shared {
            if self.sent.insert((Tactic::PrimeCases as usize, [h.clone(), Linear::default()]))
                && let Some(primes) = self.primes(&constant, cx)?
            {
                cx.fired(Tactic::PrimeCases);
                let options = primes.iter().map(|p| Divides([Linear::number(p.clone()), form.clone()]));
                sink.clause(
                    LemmaKind::Cases,
                    options.chain([NonNegative(-h + &Int::ONE)]).map(Literal::Holds),
                );
            }
        }
        Ok(())
    }

    /// A multiple that is said to exceed its positive divisor is at least twice that.
    pub fn double_multiples(&mut self, conjunction: &Conjunction, sink: &mut Sink, cx: &Context) {
        let strict = conjunction
            .constraints
            .iter()
            .filter_map(|(predicate, _)| if let NonNegative(form) = predicate { Some(form) } else { None });
        let strict: Set<&Linear> = strict.collect();
        for (predicate, _) in &conjunction.constraints {
            let Divides(forms @ [f, g]) = predicate else { continue };
            let is_strict = !f.is_constant() && strict.contains(&(g - f - 1));
            let [f, g] = forms.each_ref().map(|form| conjunction.over_terms(form));
            if is_strict && self.sent.insert((Tactic::SizeLemmas as usize, [f.clone(), g.clone()])) {
                cx.fired(Tactic::SizeLemmas);
                let options = [
                    NonNegative(-&f),
                    NonNegative(&f - &g),
                    NonNegative(&g - &f - &f),
                    DoesNotDivide([f, g]),
                ];
                sink.clause(LemmaKind::Cases, options.map(Literal::Holds));
            }
        }
    }

    /// Of two positive divisors of powers of one prime, the lesser divides the greater.
    pub fn order_powers(
        &mut self,
        conjunction: &Conjunction,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<(), Stop> {
        let mut powers: Vec<(Int, [Linear; 2])> = Vec::new();
        for (predicate, _) in &conjunction.constraints {
            if let Divides(forms @ [f, g]) = predicate
                && !f.is_constant()
                && g.is_constant()
                && !g.is_zero()
                && powers.len() < MAX_ORDERED_POWERS
                && let Some([prime]) = self.primes(&g.constant, cx)?
            {
                powers.push((prime.clone(), forms.each_ref().map(|form| conjunction.over_terms(form))));
            }
        }
        for (prime, own) in &powers {
            for (_, other) in powers.iter().filter(|other| other.0 == *prime && other.1[0] != own[0]) {
                cx.tick(8)?;
                let (a, b) = (&own[0], &other[0]);
                if self.sent.insert((Tactic::OrderPowers as usize, [a.clone(), b.clone()])) {
                    cx.fired(Tactic::OrderPowers);
                    let options = [
                        DoesNotDivide(own.clone()),
                        DoesNotDivide(other.clone()),
                        NonNegative(-a),
                        NonNegative(a - b - 1),
                        Divides([a.clone(), b.clone()]),
                    ];
                    sink.clause(LemmaKind::Cases, options.map(Literal::Holds));
                }
            }
        }
        Ok(())
    }
}

/// Refutes `f` not dividing `g` by a chain of divisibilities from `f` to `g`. The oracle would first close all of
/// them under sums, which is quadratic in a long chain.
pub fn follow_chains(conjunction: &Conjunction, sink: &mut Sink, cx: &Context) -> Result<(), Stop> {
    let mut multiples: Map<&Linear, Vec<(&Linear, Lit)>> = Map::default();
    for (predicate, lit) in &conjunction.constraints {
        if let Divides([f, g]) = predicate {
            multiples.entry(f).or_default().push((g, *lit));
        }
    }
    for (predicate, lit) in &conjunction.constraints {
        let DoesNotDivide([f, g]) = predicate else { continue };
        let (mut reached, mut queue) = (Map::default(), VecDeque::from([f]));
        while let Some(form) = queue.pop_front().filter(|_| !reached.contains_key(g)) {
            for &(multiple, why) in multiples.get(form).into_iter().flatten().filter(|link| link.0 != f) {
                cx.tick(4)?;
                reached.entry(multiple).or_insert_with(|| {
                    queue.push_back(multiple);
                    (form, why)
                });
            }
        }
        if reached.contains_key(g) {
            cx.fired(Tactic::Chains);
            let links = std::iter::successors(reached.get(g), |link| reached.get(link.0));
            sink.implies(LemmaKind::OracleConflict, links.map(|link| link.1).chain([*lit]), []);
            break;
        }
    }
    Ok(())
}
