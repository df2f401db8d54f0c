//! The prover's deductions, and its case splits. It gives up at the first case that it can neither refute nor split.

use super::cases::{Case, Split, by_sign, refute_by_cases};
use super::cofactors::{bound_factors, cofactors, multipliers, probe};
use super::cone::Cone;
use super::ideals::search_ideals;
use super::journal::Hint;
use super::residues::refute_by_residues;
use super::system::PolySystem;
use crate::base::{Context, Failure, Outcome, Reasons, Stop, Tactic};
use crate::nonlinear::tuning::{FEW_VALUES, MAX_DEDUCTION_ROUNDS, MAX_FACTORS, MAX_SPLIT_DEPTH};
use crate::num::{Int, Linear, Poly, Var, scope};
use crate::theory::Predicate;
use std::cmp::Reverse;

/// The reasons of some of `constraints` that have no solution. The tags from `free_tag` on are unused.
pub fn refute(
    constraints: &[(Predicate, Reasons)],
    free_tag: usize,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let used = scope(constraints.iter().flat_map(|constraint| constraint.0.forms()));
    let rename = |form: &Linear| form.rename(|var| Var::new(used.partition_point(|&other| other < var)));
    let constraints: Vec<_> =
        constraints.iter().map(|(predicate, reasons)| (predicate.map(rename), reasons.clone())).collect();
    refute_polynomials(PolySystem { free_tag, ..PolySystem::new(used.len(), &constraints) }, cx)
}

/// Likewise for a system that has no links.
pub fn refute_polynomials(system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    refute_by_cases(system, MAX_SPLIT_DEPTH, |system| deduce(system, cx))
}

fn credit<T>(tactic: Tactic, outcome: Outcome<T>, cx: &Context) -> Outcome<T> {
    if matches!(outcome, Err(Failure::Unsat(_))) {
        cx.fired(tactic);
    }
    outcome
}

/// Deduces what it can, and then chooses a split.
fn deduce(system: &mut PolySystem, cx: &Context) -> Outcome<Split> {
    // What the algebra has seen already.
    let mut seen: Option<(Vec<Poly>, usize)> = None;
    for round in 1.. {
        system.normalise(cx)?;
        log::trace!("{system:?}");
        let state = (system.equations.iter().map(|row| row.poly.clone()).collect(), system.slabs().len());
        let is_last = round >= MAX_DEDUCTION_ROUNDS;
        if seen.replace(state.clone()) != Some(state) {
            if cx.uses(Tactic::Residues) {
                credit(Tactic::Residues, refute_by_residues(system, cx), cx)?;
            }
            if cx.uses(Tactic::Ideals)
                && round <= MAX_DEDUCTION_ROUNDS / 2
                && credit(Tactic::Ideals, search_ideals(system, cx), cx)?
            {
                cx.fired(Tactic::Ideals);
                system.normalise(cx)?;
            }
        }
        let mut cone = Cone::new(system, cx)?;
        let mut is_new = bound_factors(system, &mut cone)?;
        if !system.non_multiples.is_empty() {
            return Ok(open_non_multiple(system));
        }
        let multipliers = multipliers(system);
        let mut candidates = Vec::new();
        if cx.uses(Tactic::InequalityProducts) {
            candidates = cofactors(system, &multipliers, cx)?;
            let mut factors = system.inequalities.clone();
            factors.extend(multipliers.iter().filter(|pair| pair.0.degree() > 1).map(|pair| pair.1.clone()));
            factors.sort_by_key(|row| (row.poly.degree(), row.poly.len()));
            factors.truncate(MAX_FACTORS);
            cone.solve()?;
            if probe(system, &mut cone, &candidates, &multipliers, cx)? {
                cx.fired(Tactic::InequalityProducts);
                is_new = true;
            }
            // What is learned often gives an equation, which spares the costly part.
            if !is_last && system.slabs().iter().any(|slab| !slab.1.is_positive()) {
                continue;
            }
            cone.solve()?;
            credit(Tactic::InequalityProducts, cone.saturate(system, &factors), cx)?;
            is_new |= probe(system, &mut cone, &candidates, &multipliers, cx)?;
            cone.solve()?;
            is_new |= bound_factors(system, &mut cone)?;
        }
        if is_last || !is_new {
            cone.solve()?;
            return Ok(choose_split(system, &cone, &candidates));
        }
    }
    unreachable!("the last round returns")
}

/// Says what the last non-multiple does with a remainder, or splits on the sign of its divisor so that it can.
fn open_non_multiple(system: &mut PolySystem) -> Split {
    let (divisor, row) = system.non_multiples.pop()?;
    if let Some(size) = system.positive_size(&divisor) {
        system.add_remainder(&divisor, &size.poly, &row.poly, &row.reasons.with(&size.reasons));
    } else if system.equations.iter().any(|equation| equation.poly == divisor.primitive()) {
        let hints = || vec![Hint::Exact([divisor, row.poly.clone(), Poly::default()])];
        system.disequations.push(system.derive(Predicate::NonZero, row.poly.clone(), row.reasons, hints));
    } else {
        system.non_multiples.push((divisor.clone(), row));
        return by_sign(&divisor);
    }
    Some(Vec::new())
}

fn choose_split(system: &PolySystem, cone: &Cone, candidates: &[(Poly, usize)]) -> Split {
    if let Some(row) =
        system.disequations.iter().min_by_key(|row| (Reverse(row.poly.len()), row.poly.degree()))
    {
        return by_sign(&row.poly);
    }
    let counts = system.factor_counts();
    let mut factors: Vec<Var> = (0..system.vars).filter(|&var| counts[var] > 0).map(Var::new).collect();
    factors.sort_by_key(|var| Reverse(counts[var.index()]));
    let at_least = |poly: &Poly, least: i64| system.why_non_negative(&(poly - least).tightened()).is_some();
    let lacks_sign =
        |poly: &Poly, least: i64| poly.degree() > 0 && !at_least(poly, least) && !at_least(&-poly, least);
    if let Some(divisor) = system.divisors.iter().find(|divisor| lacks_sign(divisor, 1)) {
        return by_sign(divisor);
    }
    let slabs = system.slabs();
    let narrow = slabs.iter().filter(|(row, width)| {
        *width < Int::from(FEW_VALUES) && row.poly.vars().any(|var| counts[var.index()] > 0)
    });
    if let Some((row, _)) = narrow.min_by_key(|(row, width)| (width, row.poly.len())) {
        return by_sign(&row.poly);
    }
    if let Some(var) = factors.iter().map(|&var| Poly::var(var)).find(|var| lacks_sign(var, 0)) {
        return by_sign(&var);
    }
    let halves = |poly: Poly| Some(vec![Case::of(Predicate::NonNegative(poly))]);
    if let Some((var, floor)) =
        (0..system.vars).map(Var::new).find_map(|var| Some((var, cone.fractional(var)?)))
    {
        return halves(&Poly::var(var) - &Poly::number(floor + 1));
    }
    let is_open = |poly: &&Poly| poly.degree() == 1 && !at_least(poly, 0) && !at_least(&-*poly, 1);
    if let Some(var) = factors.iter().map(|&var| Poly::var(var)).find(|var| lacks_sign(var, 1)) {
        return by_sign(&var);
    }
    candidates
        .iter()
        .map(|candidate| &candidate.0)
        .find(is_open)
        .and_then(|cofactor| halves(cofactor.clone()))
}
