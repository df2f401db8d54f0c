//! Finite cases that the Boolean search is better at than the oracle, since it learns a clause from each.
//!
//! The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations and divisibilities
//! `f | g` (`f` divides `g`). `theory.rs` sends the lemmas of this file before it asks the oracle. Their
//! literals join the conjunctions that the oracle gets, so it sees the case that was chosen. For example,
//! `gcd(6, x) > 1` has the cases `2 | x` and `3 | x`.

use super::lemmas::ORACLE_CONFLICT;
use super::tuning::{FIRST_FACTORING_STEPS, MAX_ORDERED_POWERS, MIN_PRIME_CASES};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::graph::Form;
use crate::num::{Int, Linear, factor};
use crate::sat::Lit;
use crate::theory::Predicate::{Divides, DoesNotDivide, Gcd, NonNegative};
use crate::theory::{Assignment, Conjunction, Constraint, LemmaKind, LemmaQueue, Literal, Role};
use std::collections::VecDeque;

pub const CASES: LemmaKind = LemmaKind { name: "cases", role: Role::Constraint };

/// The forms that a lemma was about. Each lemma is sent once in a search.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Sent {
    PrimeCases { gcd: Form },
    DoubleMultiple { divisor: Form, multiple: Form },
    OrderedPowers { lesser: Form, greater: Form },
}

/// A term `gcd` that is the gcd of `form` and the number `constant`.
struct GcdWithConstant {
    gcd: Form,
    constant: Int,
    form: Form,
}

/// A constraint `divisor | power`, where `power` is a constant power of `prime`.
struct DivisorOfPower {
    divisor: Form,
    power: Form,
    prime: Int,
}

/// What has been sent and factored in one search, so that neither is done twice.
#[derive(Debug, Default)]
pub struct Cases {
    sent: Set<Sent>,
    /// The primes of the numbers that have been met. A number that was too hard to factor has `None`.
    primes: Map<Int, Option<Vec<Int>>>,
}

impl Cases {
    /// The different primes of a non-zero number. It is `None` if factoring takes more than
    /// [`FIRST_FACTORING_STEPS`] steps, and such a number is not tried again.
    fn primes(&mut self, n: &Int, cx: &Context) -> Result<Option<&[Int]>, Stop> {
        if !self.primes.contains_key(n) {
            let mut primes = cx.within(FIRST_FACTORING_STEPS, || factor(n, cx))?;
            if let Some(primes) = &mut primes {
                primes.dedup();
            }
            self.primes.insert(n.clone(), primes);
        }
        Ok(self.primes[n].as_deref())
    }

    /// Sends, for a constant `n` with the primes `p1, ..., pk`:
    ///
    /// ```text
    /// gcd(n, g) > 1  =>  p1 | g  or ... or  pk | g
    /// ```
    ///
    /// It does so for the gcds that are above 1 at the point, and only if there are at least [`MIN_PRIME_CASES`]. The
    /// oracle is quick on a few. A constant that is hard to factor gets no lemma.
    pub fn prime_cases(
        &mut self,
        conjunction: &Conjunction,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<(), Stop> {
        let mut found = Vec::new();
        for predicate in conjunction.predicates() {
            let Gcd { result, left, right } = predicate else { continue };
            let [gcd, f, g] = [result, left, right].map(|form| conjunction.over_terms(form));
            // `gcd(f, g)` is also `gcd(f - g, g)` and `gcd(f + g, g)`.
            let others = [f.clone(), &f - &g, f + &g];
            if let Some(constant) = others.into_iter().find(|form| form.is_constant() && !form.is_zero())
                && assignment.value(&gcd) > Int::ONE
            {
                found.push(GcdWithConstant { gcd, constant: constant.constant, form: g });
            }
        }
        if found.len() < MIN_PRIME_CASES {
            return Ok(());
        }
        for GcdWithConstant { gcd, constant, form } in found {
            if self.sent.insert(Sent::PrimeCases { gcd: gcd.clone() })
                && let Some(primes) = self.primes(&constant, cx)?
            {
                cx.fired(Tactic::PrimeCases);
                let options = primes
                    .iter()
                    .map(|p| Divides { divisor: Form::number(p.clone()), multiple: form.clone() });
                lemmas.clause(CASES, options.chain([NonNegative(-gcd + &Int::ONE)]).map(Literal::Holds));
            }
        }
        Ok(())
    }

    /// Sends, where the conjunction has both `f | g` and `f < g`:
    ///
    /// ```text
    /// 0 < f < g  and  f | g   =>   g >= 2*f
    /// ```
    ///
    /// So a strictly increasing chain of divisors grows exponentially, which linear arithmetic can then see.
    pub fn double_multiples(&mut self, conjunction: &Conjunction, lemmas: &mut LemmaQueue, cx: &Context) {
        let mut non_negative: Set<&Linear> = Set::default();
        for predicate in conjunction.predicates() {
            if let NonNegative(form) = predicate {
                non_negative.insert(form);
            }
        }
        for predicate in conjunction.predicates() {
            let Divides { divisor: f, multiple: g } = predicate else { continue };
            if f.is_constant() || !non_negative.contains(&(g - f - 1)) {
                continue;
            }
            let f = conjunction.over_terms(f);
            let g = conjunction.over_terms(g);
            if self.sent.insert(Sent::DoubleMultiple { divisor: f.clone(), multiple: g.clone() }) {
                cx.fired(Tactic::SizeLemmas);
                let options = [
                    NonNegative(-&f),
                    NonNegative(&f - &g),
                    NonNegative(&g - &f - &f),
                    DoesNotDivide { divisor: f, multiple: g },
                ];
                lemmas.clause(CASES, options.map(Literal::Holds));
            }
        }
    }

    /// Sends, for a prime `p`:
    ///
    /// ```text
    /// a | p^i  and  b | p^j  and  0 < a <= b   =>   a | b
    /// ```
    ///
    /// It holds because such `a` and `b` are powers of `p` themselves. Only the first [`MAX_ORDERED_POWERS`] such
    /// divisors are paired.
    pub fn order_powers(
        &mut self,
        conjunction: &Conjunction,
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<(), Stop> {
        let divisors = self.divisors_of_powers(conjunction, cx)?;
        for own in &divisors {
            for other in
                divisors.iter().filter(|other| other.prime == own.prime && other.divisor != own.divisor)
            {
                cx.tick(8)?;
                let (a, b) = (&own.divisor, &other.divisor);
                if self.sent.insert(Sent::OrderedPowers { lesser: a.clone(), greater: b.clone() }) {
                    cx.fired(Tactic::OrderPowers);
                    let options = [
                        DoesNotDivide { divisor: a.clone(), multiple: own.power.clone() },
                        DoesNotDivide { divisor: b.clone(), multiple: other.power.clone() },
                        NonNegative(-a),
                        NonNegative(a - b - 1),
                        Divides { divisor: a.clone(), multiple: b.clone() },
                    ];
                    lemmas.clause(CASES, options.map(Literal::Holds));
                }
            }
        }
        Ok(())
    }

    /// Up to [`MAX_ORDERED_POWERS`] constraints in which a divisor with variables divides a constant power of
    /// a prime.
    fn divisors_of_powers(
        &mut self,
        conjunction: &Conjunction,
        cx: &Context,
    ) -> Result<Vec<DivisorOfPower>, Stop> {
        let mut found = Vec::new();
        for predicate in conjunction.predicates() {
            if let Divides { divisor: f, multiple: g } = predicate
                && !f.is_constant()
                && g.is_constant()
                && !g.is_zero()
                && found.len() < MAX_ORDERED_POWERS
                && let Some([prime]) = self.primes(&g.constant, cx)?
            {
                let prime = prime.clone();
                found.push(DivisorOfPower {
                    divisor: conjunction.over_terms(f),
                    power: conjunction.over_terms(g),
                    prime,
                });
            }
        }
        Ok(found)
    }
}

/// A constraint `divisor | multiple`, with its literal.
#[derive(Clone, Copy)]
struct Link<'a> {
    divisor: &'a Linear,
    multiple: &'a Linear,
    lit: Lit,
}

/// Refutes one constraint `not (f | g)` by transitivity, if a chain of divisibilities leads from `f` to `g`:
///
/// ```text
/// f | a  and  a | b  and ... and  z | g   =>   f | g
/// ```
///
/// The oracle would first close all of them under sums, which is quadratic in a long chain.
pub fn follow_chains(conjunction: &Conjunction, lemmas: &mut LemmaQueue, cx: &Context) -> Result<(), Stop> {
    let mut links_from: Map<&Linear, Vec<Link>> = Map::default();
    for Constraint { predicate, lit } in &conjunction.constraints {
        if let Divides { divisor, multiple } = predicate {
            links_from.entry(divisor).or_default().push(Link { divisor, multiple, lit: *lit });
        }
    }
    for Constraint { predicate, lit } in &conjunction.constraints {
        if let DoesNotDivide { divisor: f, multiple: g } = predicate
            && let Some(chain) = shortest_chain(f, g, &links_from, cx)?
        {
            cx.fired(Tactic::Chains);
            lemmas.implies(ORACLE_CONFLICT, chain.into_iter().chain([*lit]), []);
            break;
        }
    }
    Ok(())
}

/// The literals of a chain from `start` to `end`, last link first, or `None` if there is no chain. The search
/// is breadth first.
fn shortest_chain<'a>(
    start: &'a Linear,
    end: &Linear,
    links_from: &Map<&'a Linear, Vec<Link<'a>>>,
    cx: &Context,
) -> Result<Option<Vec<Lit>>, Stop> {
    // For each form that has been reached, the last link on the way to it.
    let mut reached: Map<&Linear, Link> = Map::default();
    let mut queue = VecDeque::from([start]);
    while !reached.contains_key(end) {
        let Some(form) = queue.pop_front() else { return Ok(None) };
        for link in links_from.get(form).into_iter().flatten().filter(|link| link.multiple != start) {
            cx.tick(4)?;
            if !reached.contains_key(link.multiple) {
                reached.insert(link.multiple, *link);
                queue.push_back(link.multiple);
            }
        }
    }
    let links = std::iter::successors(reached.get(end), |link| reached.get(link.divisor));
    Ok(Some(links.map(|link| link.lit).collect()))
}
