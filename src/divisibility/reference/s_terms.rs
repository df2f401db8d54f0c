//! S-terms and difficult primes: what the [construction of a model](super::literal) in the paper "Integer
//! Programming with GCD Constraints" must watch out for.
//!
//! That construction gives the variables of a system of divisibilities `f | g` their values in order. It
//! needs the system to stay *increasing*: a divisor may constrain only later variables. The *module* of a
//! divisor is the set of all the forms that it is forced to divide (`system/module.rs`). The *leading* term
//! of a form is the summand with its greatest variable, and a form is *primitive* if its numbers share no
//! factor.
//!
//! To give a variable a value can make an increasing system stop being one. That can happen when a form of a
//! module becomes proportional to another divisor, so that the module takes in that divisor's multiples too.
//! The *S-polynomial* of two forms is the combination in which their leading terms cancel, and it is zero
//! when they are proportional. So the construction keeps certain S-polynomials from vanishing. They are found
//! as in a Gröbner basis: the *S-terms* for a divisor `f` are the forms of the system, and all that comes of
//! cancelling leading terms against the multiples of `f`.
//!
//! The paper has two sets of *difficult* primes. `P` has those modulo which there may be no solution. `P+`
//! adds those that may divide an S-polynomial whatever values are chosen. Nothing is factored here: a set of
//! primes is given as numbers whose factors they are.

use crate::base::{Context, Justified, Reasons, Stop};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::module::module_of;
use crate::num::{Int, Linear, primes};
use std::collections::BTreeSet;

/// `b*f - a*g`, where `a` and `b` are the leading coefficients of `f` and `g`.
fn s_polynomial(f: &Linear, g: &Linear) -> Linear {
    f.combine(g.leading_coefficient(), &-f.leading_coefficient(), g)
}

/// The coefficients of a form, and its constant.
fn numbers(form: &Linear) -> impl Iterator<Item = Int> + '_ {
    form.terms().iter().map(|(_, coefficient)| coefficient.clone()).chain([form.constant.clone()])
}

fn primitive_parts<'a>(forms: impl Iterator<Item = &'a Linear>) -> BTreeSet<Linear> {
    forms.filter(|form| !form.is_zero()).map(Linear::primitive).collect()
}

/// An equivalent system with the *elimination property*: the multiples of each primitive divisor are exactly
/// a triangular basis of its module. The system must consist of divisibilities.
pub fn with_elimination_property(system: &System, cx: &Context) -> Result<System, Stop> {
    let divisors = primitive_parts(system.divisibilities.iter().map(|fact| &fact.divisor));
    let mut closed = system.clone();
    closed.divisibilities.retain(|fact| !divisors.contains(&fact.divisor));
    for divisor in divisors {
        for Justified { value: multiple, .. } in module_of(system, &divisor, cx)?.basis() {
            closed.divisibilities.push(DivisibilityFact::new(
                divisor.clone(),
                multiple.clone(),
                &Reasons::none(),
            ));
        }
    }
    Ok(closed)
}

/// Numbers whose primes are the paper's `P`: the primes up to the number of divisibilities, and those of the
/// system's non-zero numbers. The list may hold zeros, which are to be ignored.
pub fn difficult_numbers(system: &System) -> Vec<Int> {
    let mut difficult = primes::up_to(system.divisibilities.len());
    difficult.extend(system.forms().flat_map(numbers));
    difficult
}

/// The S-terms of a system, and what follows from them.
#[derive(Default)]
pub struct STerms {
    /// The S-terms for all the primitive parts of the system's forms. This is the paper's `Delta`.
    pub terms: BTreeSet<Linear>,
    /// The S-terms and the non-zero S-polynomials of any two of them. This is the paper's `S(Delta)`, up to
    /// signs.
    pub closure: BTreeSet<Linear>,
    /// For each S-term for `f` that has a multiple in the module of `f`, the least factor that takes it
    /// there.
    factors: Vec<Int>,
}

impl STerms {
    /// The S-terms of a system that has the elimination property.
    pub fn of(system: &System, cx: &Context) -> Result<Self, Stop> {
        let mut s_terms = Self::default();
        for divisor in primitive_parts(system.forms()) {
            s_terms.add_terms_for(&divisor, system, cx)?;
        }
        s_terms.closure = s_terms.terms.clone();
        for f in &s_terms.terms {
            for g in s_terms.terms.range(..f) {
                cx.tick(16 * f.cost())?;
                let cancelled = s_polynomial(f, g).positive();
                if !cancelled.is_zero() {
                    s_terms.closure.insert(cancelled);
                }
            }
        }
        Ok(s_terms)
    }

    /// Adds the S-terms for one divisor. If `h` is one, and `divisor | g` for a `g` with the same leading
    /// variable, then the S-polynomial of `g` and `h` is another. Its leading variable is smaller, so this
    /// ends.
    fn add_terms_for(&mut self, divisor: &Linear, system: &System, cx: &Context) -> Result<(), Stop> {
        let module = module_of(system, divisor, cx)?;
        let mut found = BTreeSet::new();
        let mut pending: Vec<Linear> = system.forms().cloned().collect();
        while let Some(h) = pending.pop() {
            cx.tick(4 * h.cost() + system.divisibilities.len())?;
            if h.is_zero() || !found.insert(h.clone()) {
                continue;
            }
            for fact in &system.divisibilities {
                if fact.divisor == *divisor && fact.multiple.leading_var() == h.leading_var() {
                    pending.push(s_polynomial(&fact.multiple, &h));
                }
            }
            if let Some(least) = module.least_multiple(&h) {
                self.factors.push(least.value);
            }
        }
        self.terms.append(&mut found);
        Ok(())
    }

    /// Numbers whose primes are the paper's `P+`: the primes up to the size of the closure, those of its
    /// non-zero numbers, and those of the factors. The list may hold zeros, which are to be ignored.
    pub fn difficult_numbers(&self) -> Vec<Int> {
        let mut difficult = primes::up_to(self.closure.len());
        difficult.extend(self.closure.iter().flat_map(numbers));
        difficult.extend(self.factors.iter().cloned());
        difficult
    }
}
