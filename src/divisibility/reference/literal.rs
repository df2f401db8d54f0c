//! The paper's local-to-global construction taken literally (its Algorithm 1), with its S-terms and
//! its difficult primes. The variables must be numbered in the increasing order.
//!
//! Nothing is factored: a set of primes is held as coprime numbers whose factors they are.

use crate::base::{Context, Reasons, Stop};
use crate::divisibility::local::solver::{Cap, LocalSolver};
use crate::divisibility::system::facts::{Fact, System};
use crate::divisibility::system::module::module_of;
use crate::num::{Int, Linear, Progression, Var, mixed_crt, primes};
use std::collections::BTreeSet;

/// A solution modulo a prime.
#[derive(Clone, Debug)]
pub struct LocalPoint {
    pub prime: Int,
    pub point: Vec<Int>,
}

fn s_polynomial(f: &Linear, g: &Linear) -> Linear {
    f.combine(g.leading_coefficient(), &-f.leading_coefficient(), g)
}

fn numbers(form: &Linear) -> impl Iterator<Item = Int> + '_ {
    form.terms().iter().map(|term| term.1.clone()).chain([form.constant.clone()])
}

fn primitive_parts<'a>(forms: impl Iterator<Item = &'a Linear>) -> BTreeSet<Linear> {
    forms.filter(|form| !form.is_zero()).map(Linear::primitive).collect()
}

/// The S-terms of a system, and what follows from them.
pub struct STerms {
    /// The paper's `Delta`.
    pub terms: BTreeSet<Linear>,
    /// The paper's `S(Delta)`.
    pub closure: BTreeSet<Linear>,
    /// The least factors that take an S-term into a module.
    factors: Vec<Int>,
}

/// An equivalent system with the elimination property.
pub fn with_elimination_property(system: &System, cx: &Context) -> Result<System, Stop> {
    let divisors = primitive_parts(system.divisibilities.iter().map(|fact| &fact.forms[0]));
    let mut closed = system.filtered(|forms, _| !divisors.contains(&forms[0]));
    for divisor in divisors {
        let fact = |(multiple, _): &(Linear, Reasons)| {
            Fact::new([divisor.clone(), multiple.clone()], &Reasons::none())
        };
        closed.divisibilities.extend(module_of(system, &divisor, cx)?.basis().map(fact));
    }
    Ok(closed)
}

/// The S-terms of a system with the elimination property.
pub fn s_terms_of(system: &System, cx: &Context) -> Result<STerms, Stop> {
    let (mut terms, mut factors) = (BTreeSet::new(), Vec::new());
    for f in primitive_parts(system.forms()) {
        let (module, mut own) = (module_of(system, &f, cx)?, BTreeSet::new());
        let mut pending: Vec<Linear> = system.forms().cloned().collect();
        while let Some(h) = pending.pop() {
            cx.tick(4 * h.cost() + system.divisibilities.len())?;
            if !h.is_zero() && own.insert(h.clone()) {
                let multiples =
                    system.divisibilities.iter().filter(|fact| fact.forms[0] == f).map(|fact| &fact.forms[1]);
                pending.extend(
                    multiples.filter(|g| g.leading_var() == h.leading_var()).map(|g| s_polynomial(g, &h)),
                );
                factors.extend(module.least_multiple(&h).map(|found| found.0));
            }
        }
        terms.append(&mut own);
    }
    let mut closure = terms.clone();
    for (f, g) in terms.iter().flat_map(|f| terms.range(..f.clone()).map(move |g| (f, g))) {
        cx.tick(16 * f.cost())?;
        closure.extend(Some(s_polynomial(f, g).positive()).filter(|form| !form.is_zero()));
    }
    Ok(STerms { terms, closure, factors })
}

/// Numbers whose primes are the paper's `P`: those that may have no local solution.
pub fn difficult_numbers(system: &System) -> Vec<Int> {
    primes::up_to(system.divisibilities.len()).into_iter().chain(system.forms().flat_map(numbers)).collect()
}

impl STerms {
    /// Numbers whose primes are the paper's `P+`.
    pub fn difficult_numbers(&self) -> Vec<Int> {
        let coefficients = self.closure.iter().flat_map(numbers);
        primes::up_to(self.closure.len())
            .into_iter()
            .chain(coefficients)
            .chain(self.factors.iter().cloned())
            .collect()
    }
}

/// A positive solution of a system of divisibilities that is increasing for blocks of the given sizes,
/// or `None` if it has no solution modulo some prime. Local solutions that are `known` are used.
pub fn solve_increasing(
    system: &System,
    blocks: &[usize],
    mut known: Vec<LocalPoint>,
    cx: &Context,
) -> Result<Option<Vec<Int>>, Stop> {
    let (mut system, mut values) = (system.clone(), Vec::new());
    for &size in blocks.iter().filter(|&&size| size > 0) {
        let block = values.len()..values.len() + size;
        let s_terms = (block.end < system.vars)
            .then(|| s_terms_of(&with_elimination_property(&system, cx)?, cx))
            .transpose()?;
        // With 2 among the primes, the congruences keep every divisor from being zero.
        let mut difficult = [difficult_numbers(&system), vec![Int::from(2)]].concat();
        difficult.extend(s_terms.iter().flat_map(STerms::difficult_numbers));
        let Some(locals) = local_points(&system, difficult, std::mem::take(&mut known), cx)? else {
            return Ok(None);
        };
        let valuation =
            |local: &LocalPoint, fact: &Fact<2>| fact.forms[0].eval(&local.point).valuation(&local.prime);
        let modulus = |local: &LocalPoint| {
            local
                .prime
                .pow(1 + system.divisibilities.iter().map(|fact| valuation(local, fact)).max().unwrap_or(0))
        };
        let moduli: Vec<Int> = locals.iter().map(modulus).collect();
        // Numbers whose primes are the paper's `Q` without `P+`.
        let mut avoided: Vec<Int> = Vec::new();
        for var in block.clone() {
            let mut line = Progression::ALL;
            for (local, modulus) in locals.iter().zip(&moduli) {
                cx.tick(16 * modulus.cost() + line.modulus.bits() as usize / 16)?;
                line = line.intersect(&Progression::new(&local.point[var], modulus.clone())).unwrap_or(line);
            }
            let led: Vec<&Linear> = s_terms
                .iter()
                .flat_map(|s| &s.closure)
                .filter(|g| g.leading_var() == Some(Var::new(var)))
                .collect();
            let spoils = |candidate: &Int| {
                let point = [&values[..], std::slice::from_ref(candidate)].concat();
                for value in led.iter().map(|g| g.eval(&point)) {
                    cx.tick(8 * (1 + avoided.len()) * value.cost())?;
                    if value.is_zero() || avoided.iter().any(|q| !q.gcd(&value).is_one()) {
                        return Ok(true);
                    }
                }
                Ok(false)
            };
            values.push(mixed_crt(&line, &Int::ONE, spoils, cx)?);
            for h in led.iter().filter(|_| var + 1 < block.end) {
                cx.tick(32 * line.modulus.cost())?;
                avoided.extend(Some(h.eval(&values).coprime_part(&line.modulus)).filter(|q| !q.is_one()));
            }
        }
        for form in system.divisibilities.iter_mut().flat_map(|fact| &mut fact.forms) {
            block
                .clone()
                .for_each(|var| _ = form.substitute(Var::new(var), &Linear::number(values[var].clone())));
        }
    }
    Ok(system
        .divisibilities
        .iter()
        .all(|fact| fact.forms[0].constant.divides(&fact.forms[1].constant))
        .then_some(values))
}

/// `known`, and a solution modulo each other prime of the `difficult` numbers.
fn local_points(
    system: &System,
    difficult: Vec<Int>,
    mut known: Vec<LocalPoint>,
    cx: &Context,
) -> Result<Option<Vec<LocalPoint>>, Stop> {
    let (solver, covered) =
        (LocalSolver::new(system, cx), known.iter().fold(Int::ONE, |product, local| product * &local.prime));
    let primes =
        solver.base_of(difficult.into_iter().filter(|n| !n.is_zero()).map(|n| n.coprime_part(&covered)))?;
    let Ok(solutions) = solver.solve_all(primes, Cap::Proven)? else { return Ok(None) };
    known.extend(
        solutions.into_iter().map(|solution| LocalPoint { prime: solution.prime, point: solution.point }),
    );
    Ok(Some(known))
}
