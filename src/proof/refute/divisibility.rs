//! Refuting linear constraints with divisibilities, in steps that a journal can hold.
//!
//! In each case, a constant divisor becomes an equation, and the modules are compared with the non-multiples and with
//! their own divisors. The oracle, which has refuted all this before, says which constraints matter and whether a prime
//! is to blame. Then an integer point of the inequalities shows which divisibility to split on.

use super::integers::dense_inequalities;
use super::modules::{Rule, linear, rules};
use crate::base::{Context, Outcome, Reasons, Stop};
use crate::divisibility::{Resolution, System, consult, failing_prime};
use crate::lia::{Polyhedron, solve_conjunction};
use crate::nonlinear::prover::journal::{Hint, falsehood};
use crate::nonlinear::prover::{PolySystem, Split, refute_by_cases};
use crate::num::{Int, Lattice, Linear, Poly};
use crate::proof::tuning::{ADVICE_PER_TERM, FEW_LINKS, MAX_SPLITS};
use crate::theory::Predicate;
use std::collections::BTreeSet;

use super::deductions::{
    compare_modules, equate_associates, invert_primes, modules_of, share_content, simplify,
};
use super::splits::{by_residue, choose_split};

/// The system has changed, and is to be examined again.
const AGAIN: Outcome<Split> = Ok(Some(Vec::new()));

/// What is known of the links and non-multiples as they last were. Most splits only add inequalities.
#[derive(Default)]
struct Memory {
    tags: Option<Vec<(Vec<usize>, Poly)>>,
    modules: Vec<(Linear, Lattice)>,
}

fn tags(system: &PolySystem) -> Vec<(Vec<usize>, Poly)> {
    let links = system.links.iter().map(|link| (&link.reasons, link.equation()));
    links
        .chain(system.non_multiples.iter().map(|pair| (&pair.1.reasons, pair.1.poly.clone())))
        .map(|(reasons, poly)| (reasons.iter().collect(), poly))
        .collect()
}

pub fn refute_divisibilities(system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    let mut memory = Memory::default();
    refute_by_cases(system, MAX_SPLITS, |system| examine(system, &mut memory, cx))
}

fn examine(system: &mut PolySystem, memory: &mut Memory, cx: &Context) -> Outcome<Split> {
    invert_primes(system);
    simplify(system, cx)?;
    let mut point = integer_point(system, cx)?;
    if memory.tags != Some(tags(system)) {
        // The advice may leave out one of the two directions.
        if memory.tags.is_none()
            && system.links.len() <= FEW_LINKS
            && equate_associates(system, &modules_of(system, cx)?, cx)?
        {
            return AGAIN;
        }
        let is_first = memory.tags.replace(Vec::new()).is_none();
        if (is_first && !system.links.is_empty()) || system.links.len() > FEW_LINKS {
            if !follow_advice(system, is_first, cx)? {
                return Ok(None);
            }
            point = integer_point(system, cx)?;
        }
        memory.modules = modules_of(system, cx)?;
        if compare_modules(system, &memory.modules, cx)?
            || share_content(system)
            || equate_associates(system, &memory.modules, cx)?
        {
            return AGAIN;
        }
        let budget = ADVICE_PER_TERM * (1 + system.links.len() as u64);
        if let Some((prime, reasons)) =
            cx.within(budget, || failing_prime(&for_oracle(system), cx))?.flatten()
        {
            let local = PolySystem { inequalities: Vec::new(), ..with_companions(system, &reasons) };
            refute_by_cases(local, MAX_SPLITS, |local| examine_modulo(local, &prime, cx))?
                .map_or(Ok(()), Err)?;
        }
        memory.tags = Some(tags(system));
    }
    choose_split(system, &memory.modules, &point, cx)
}

fn integer_point(system: &PolySystem, cx: &Context) -> Outcome<Vec<Int>> {
    let (rows, used) = dense_inequalities(system);
    let mut polyhedron = Polyhedron::new(used.len(), &rows, cx);
    polyhedron.check(cx)??;
    let integral = |conflict| system.journal.conclude(conflict, || (falsehood(), vec![Hint::Integral]));
    let values = if polyhedron.is_integral() {
        polyhedron.point()
    } else {
        solve_conjunction(used.len(), rows, Vec::new(), cx)?.map_err(integral)?
    };
    let mut point = vec![Int::ZERO; system.vars];
    used.into_iter().zip(values).for_each(|(var, value)| point[var.index()] = value);
    Ok(point)
}

/// Bézout's identity stands for its gcd there.
fn for_oracle(system: &PolySystem) -> System {
    let rows = |rows: &'_ [crate::nonlinear::prover::Row], relation: fn(Linear) -> Predicate| {
        rows.iter().map(|row| (relation(linear(&row.poly)), row.reasons.clone())).collect::<Vec<_>>()
    };
    let links =
        rules(&system.links).into_iter().map(
            |Rule { link, target, divisors }| match <[Linear; 2]>::try_from(divisors) {
                Ok([f, g]) => (Predicate::Gcd([target, f, g]), link.reasons.clone()),
                Err(divisors) => (Predicate::Divides([divisors[0].clone(), target]), link.reasons.clone()),
            },
        );
    let denials = system.non_multiples.iter().map(|(divisor, row)| {
        (Predicate::DoesNotDivide([divisor, &row.poly].map(linear)), row.reasons.clone())
    });
    System::of(
        system.vars,
        None,
        [rows(&system.inequalities, Predicate::NonNegative), rows(&system.disequations, Predicate::NonZero)]
            .concat()
            .into_iter()
            .chain(links)
            .chain(denials),
    )
}

/// The constraints with these reasons, and the rest of each gcd whose identity is among them.
fn with_companions(system: &PolySystem, reasons: &Reasons) -> PolySystem {
    let direction =
        |poly: &Poly| Some(poly.homogeneous()).filter(|poly| !poly.is_zero()).map(|poly| poly.primitive());
    let identities = system.links.iter().filter(|link| link.reasons.is_subset(reasons));
    let gcds: BTreeSet<Poly> =
        identities.filter(|link| link.parts.len() > 1).filter_map(|link| direction(&link.target)).collect();
    let links = system
        .links
        .iter()
        .filter(|link| link.parts.len() == 1)
        .map(|link| (&link.parts[0][0], &link.reasons));
    let all = links.chain(system.inequalities.iter().map(|row| (&row.poly, &row.reasons)));
    system.restricted(&Reasons::union(
        all.filter(|pair| direction(pair.0).is_some_and(|own| gcds.contains(&own)))
            .map(|pair| pair.1)
            .chain([reasons]),
    ))
}

/// Keeps only what the oracle's refutation needs, if that is quickly found. Gives `false` if it finds a model. Below the
/// first case, all inequalities and inverses stay, or the same split could come again.
fn follow_advice(system: &mut PolySystem, is_first: bool, cx: &Context) -> Result<bool, Stop> {
    let whole = for_oracle(system);
    let budget = ADVICE_PER_TERM * whole.cost() as u64;
    match cx.within(budget, || consult(&whole, budget / 16, true, cx))? {
        Some(Resolution::Conflict(reasons)) if is_first => *system = with_companions(system, &reasons),
        Some(Resolution::Conflict(reasons)) => {
            let inverses =
                system.links.iter().filter(|link| link.parts.iter().any(|part| part[0].degree() == 0));
            let kept = Reasons::union(inverses.map(|link| &link.reasons).chain([&reasons]));
            *system =
                PolySystem { inequalities: system.inequalities.clone(), ..with_companions(system, &kept) }
        }
        Some(_) => return Ok(false),
        None => {}
    }
    Ok(true)
}

/// Of a system that has no solution modulo a power of `prime`. Some link's divisors then all vanish at the point.
fn examine_modulo(system: &mut PolySystem, prime: &Int, cx: &Context) -> Outcome<Split> {
    simplify(system, cx)?;
    if share_content(system) {
        return AGAIN;
    }
    let (point, rules) = (integer_point(system, cx)?, rules(&system.links));
    let is_broken = |rule: &&Rule| {
        !rule
            .divisors
            .iter()
            .fold(Int::ZERO, |common, divisor| common.gcd(&divisor.eval(&point)))
            .gcd(prime)
            .divides(&rule.target.eval(&point))
    };
    let vanishes = |rule: &&Rule| rule.divisors.iter().all(|divisor| prime.divides(&divisor.eval(&point)));
    let chosen = rules.iter().filter(vanishes).min_by_key(|rule| !is_broken(rule));
    let form = chosen
        .and_then(|rule| rule.divisors.iter().find(|divisor| !prime.divides(&divisor.content())))
        .cloned();
    Ok(form.and_then(|form| by_residue(system, &form, prime)))
}
