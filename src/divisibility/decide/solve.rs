//! What the oracle does at each node: simplify, split into independent parts, try the tactics from cheap to
//! costly, and then peel. That ends in an [`increasing`](super::increasing) system, or gets
//! [`stuck`](super::stuck) and branches on an equation, which removes a dimension.

use super::far_bounds::solve_without_far_bounds;
use super::increasing::solve_increasing;
use super::node::Descent;
use super::stuck::solve_stuck;
use crate::base::{Counter, Failure, Outcome, Tactic, attempt};
use crate::divisibility::system::checks::checks_of;
use crate::divisibility::system::facts::{Fact, System};
use crate::divisibility::system::finding::Finding;
use crate::divisibility::system::module::{Module, modules_of};
use crate::divisibility::system::outcome::Witness;
use crate::divisibility::system::peel::Peeling;
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::tactics::deduce::{compare_modules, propagate_intervals, solve_locally_early};
use crate::divisibility::tactics::finite::FiniteSearch;
use crate::divisibility::tactics::intervals::Intervals;
use crate::divisibility::tactics::repair::repair;
use crate::divisibility::tuning::{
    EFFORT_PER_REPAIR_ROUND, FEW_VALUES, FINITE_SHARE, INNER_REPAIR_ROUNDS, ROOT_REPAIR_ROUNDS,
    SMALL_MODEL_STEPS, SMALL_MODEL_WIDTHS,
};
use crate::lia::{Constraint, Side};
use crate::num::{Changes, Int, Linear, Var};

pub fn solve(search: &Descent, mut system: System) -> Outcome<Witness> {
    search.cx.count(Counter::OracleNodes);
    let (vars, mut changes) = (system.vars, Changes::default());
    simplify(&mut system, &mut changes, search.cx)
        .inspect_err(|_| search.findings.note(|| Finding::Plain))?;
    let mut parts = system.components();
    parts.sort_by_key(|(vars, _)| vars.len());
    let mut point = Some(vec![Int::ZERO; system.vars]);
    for (names, part) in parts {
        point = point.zip(solve_connected(search, &part)?).map(|(mut point, values)| {
            names.iter().zip(values).for_each(|(var, value)| point[var.index()] = value);
            point
        });
    }
    Ok(point.map(|mut point| {
        changes.restore_point(&mut point);
        point.truncate(vars);
        point
    }))
}

fn solve_connected(search: &Descent, system: &System) -> Outcome<Witness> {
    if system.goal.is_none()
        && system.divisibilities.len() + system.non_divisibilities.len() + system.gcds.len() == 0
    {
        return solve_stuck(search, system, None);
    }
    if let Some(i) = system.gcds.iter().position(|gcd| gcd.forms[2].is_zero()) {
        return branch_on_absolute_value(search, system, i);
    }
    let (steps, mut derived) = (search.steps_for(system), Vec::new());
    let modules = modules_of(system, search.cx)?;
    if search.cx.uses(Tactic::ModuleBounds)
        && let Some(equation) = compare_modules(system, &modules, &mut derived, &search.findings, search.cx)?
    {
        return Ok(search.proceed(system.assuming(equation.form, &equation.reasons))??);
    }
    if search.cx.uses(Tactic::EarlyLocal) {
        solve_locally_early(system, steps, &mut derived, &search.findings, search.cx)?;
    }
    let intervals = search
        .cx
        .uses(Tactic::Intervals)
        .then(|| propagate_intervals(system, &derived, &search.findings, search.cx))
        .transpose()?;

    if let Some(intervals) = &intervals {
        if let Some(fixed) = with_fixed_variables(system, intervals) {
            return Ok(search.proceed(fixed)??);
        }
        if system.goal.is_none()
            && let Some(point) = try_values(search, system, intervals, &derived)?
        {
            return Ok(Some(point));
        }
    }
    if system.goal.is_none() && search.cx.uses(Tactic::Repair) && search.guesses_models() {
        let rounds = if search.branches() == 0 {
            (search.effort / EFFORT_PER_REPAIR_ROUND).clamp(ROOT_REPAIR_ROUNDS[0], ROOT_REPAIR_ROUNDS[1])
                as usize
        } else {
            INNER_REPAIR_ROUNDS
        };
        if let Some(point) = attempt(search.cx, steps, || repair(system, rounds, search.cx))? {
            search.cx.fired(Tactic::Repair);
            return Ok(Some(point));
        }
    }
    peel(search, system, &modules, steps)
}

fn peel(search: &Descent, system: &System, modules: &[Module], steps: u64) -> Outcome<Witness> {
    let peeling = Peeling::new(system, modules, search.cx)?;
    if peeling.remaining.is_empty() {
        return solve_increasing(search, system, &peeling);
    }
    if search.branches() == 0
        && system.goal.is_none()
        && search.cx.uses(Tactic::FarBounds)
        && let Some(point) = solve_without_far_bounds(search, system, steps)?
    {
        return Ok(Some(point));
    }
    solve_stuck(search, system, Some(&peeling))
}

/// `h = gcd(f, 0)` says that `h` is `f` or `-f`.
fn branch_on_absolute_value(search: &Descent, system: &System, gcd: usize) -> Outcome<Witness> {
    let mut rest = system.clone();
    let gcd = rest.gcds.swap_remove(gcd);
    let [h, f, _] = &gcd.forms;
    search.branch(
        |case| rest.assuming(h - f, case),
        |why| rest.assuming(h.clone() + f, &why.with(&gcd.reasons)),
    )
}

/// Searches near zero, and then exhaustively if the ranges are small.
fn try_values(
    search: &Descent,
    system: &System,
    intervals: &Intervals,
    derived: &[Fact<2>],
) -> Outcome<Option<Vec<Int>>> {
    let steps = search.steps_for(system);
    let checks = checks_of(system);
    let mut finite = FiniteSearch::new(system.vars, &checks, intervals);
    finite.restrict_to_divisors(derived, search.cx)?;
    let is_divisor = |form: &Linear| system.divisibilities.iter().any(|fact| fact.forms[0] == *form);
    let has_factoring = derived.iter().any(|fact| fact.forms[1].is_constant() && is_divisor(&fact.forms[0]));
    let sweep = |tactic: Tactic, width: usize| {
        let outcome = finite.search(width, search.cx);
        if matches!(outcome, Ok(Some(_)) | Err(Failure::Unsat(_))) {
            search.cx.fired(tactic);
        }
        if matches!(outcome, Err(Failure::Unsat(_))) {
            search.findings.note(|| Finding::Exhausted);
        }
        outcome
    };
    if search.cx.uses(Tactic::SmallModels) && search.guesses_models() && search.branches() < 2 {
        let widening = || {
            SMALL_MODEL_WIDTHS
                .iter()
                .find_map(|&width| sweep(Tactic::SmallModels, width).transpose())
                .transpose()
        };
        if let Some(point) = attempt(search.cx, SMALL_MODEL_STEPS.max(steps >> 7), widening)? {
            return Ok(Some(point));
        }
    }
    let is_promising = |width: usize| (width as u64) < steps / 8 && (width <= FEW_VALUES || !has_factoring);
    match finite.width().filter(|&width| search.cx.uses(Tactic::FiniteDomain) && is_promising(width)) {
        Some(width) => attempt(search.cx, FINITE_SHARE * steps, || sweep(Tactic::FiniteDomain, width)),
        None => Ok(None),
    }
}

/// The system with an equation for each variable whose interval is one point, if there is any.
fn with_fixed_variables(system: &System, intervals: &Intervals) -> Option<System> {
    let equation = |var: Var| {
        let (low, high) = intervals.of_var(var, Side::Lower).zip(intervals.of_var(var, Side::Upper))?;
        (low.0 == high.0).then(|| Constraint::new(Linear::var(var) - &low.0, &low.1.with(&high.1)))
    };
    let equations: Vec<Constraint> = (0..system.vars).map(Var::new).filter_map(equation).collect();
    (!equations.is_empty()).then(|| System { equations, ..system.clone() })
}
