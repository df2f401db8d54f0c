//! What the oracle does at each node of its search.
//!
//! The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations and divisibilities
//! `f | g` (`f` divides `g`). Each node has a system of its own, in which the cases so far are assumed.
//!
//! 1. It simplifies the system to its *normal form*, and takes the parts that share no variable one by one.
//! 2. It runs the tactics, from cheap to costly. One may refute the part, find a model, or find an equation,
//!    with which the search starts again one dimension lower.
//! 3. It *peels*: it looks for an order of the variables in which each divisor constrains only later ones. If
//!    there is one, the part is [increasing](super::increasing), and is decided one prime at a time. Otherwise it
//!    is [stuck](super::stuck), and is split into cases that each have one dimension less.
//!
//! The *module* of a divisor is the set of all the forms that it is forced to divide (`system/module.rs`). A
//! system may have a *goal*, a form that must be able to grow without bound.

use super::descent::Descent;
use super::far_bounds::solve_without_far_bounds;
use super::guess::{try_repair, try_values};
use super::increasing::solve_increasing;
use super::stuck::solve_stuck;
use crate::base::{Counter, Failure, Outcome, Tactic};
use crate::divisibility::system::components::{Component, components_of};
use crate::divisibility::system::facts::{GcdFact, System};
use crate::divisibility::system::finding::Finding;
use crate::divisibility::system::module::{Module, modules_of};
use crate::divisibility::system::outcome::ModelIfBuilt;
use crate::divisibility::system::peel::Peeling;
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::tactics::compare::compare_modules;
use crate::divisibility::tactics::deduce::solve_locally_early;
use crate::divisibility::tactics::intervals::Intervals;
use crate::divisibility::tactics::sizes::propagate_intervals;
use crate::lia::{Constraint, Side};
use crate::num::{Changes, Int, Linear};

/// Decides the system of one node. It gives `Ok` if that is satisfiable, with a model if one was built, and
/// `Err` for a conflict or a stop. A model has a value for each of the system's variables, and for no others.
pub fn solve(search: &Descent, mut system: System) -> Outcome<ModelIfBuilt> {
    search.cx.count(Counter::OracleNodes);
    let own_vars = system.vars;
    let mut changes = Changes::default();
    if let Err(failure) = simplify(&mut system, &mut changes, search.cx) {
        // A stop shows nothing, and the findings outlive it if only a tactic has run out of steps.
        if matches!(failure, Failure::Unsat(_)) {
            search.findings.note(|| Finding::Plain);
        }
        return Err(failure);
    }

    // One refuted part refutes the whole, so the small parts go first. A part that is satisfiable but has no
    // model built does not end the loop, since a later one may still be refuted.
    let mut components = components_of(&system);
    components.sort_by_key(|component| component.original_vars.len());
    let mut point = vec![Int::ZERO; system.vars];
    let mut has_all_values = true;
    for Component { original_vars, system } in components {
        let Some(values) = solve_component(search, &system)? else {
            has_all_values = false;
            continue;
        };
        for (var, value) in original_vars.iter().zip(values) {
            point[var.index()] = value;
        }
    }
    if !has_all_values {
        return Ok(None);
    }
    changes.restore_point(&mut point);
    point.truncate(own_vars);
    Ok(Some(point))
}

/// Decides a system that is in normal form and does not fall into parts.
fn solve_component(search: &Descent, system: &System) -> Outcome<ModelIfBuilt> {
    if system.is_linear() && system.goal.is_none() {
        // With no divisor there is nothing to peel. Splitting finds an integer point that meets the
        // disequations.
        return solve_stuck(search, system, None);
    }
    if let Some(position) = system.gcds.iter().position(GcdFact::is_absolute_value) {
        return branch_on_absolute_value(search, system, position);
    }
    let modules = modules_of(system, search.cx)?;
    match run_tactics(search, system, &modules)? {
        Progress::Model(point) => return Ok(Some(point)),
        Progress::Equations(equations) => {
            return search.solve_deduced(System { equations, ..system.clone() });
        }
        Progress::Nothing => {}
    }

    let peeling = Peeling::new(system, &modules, search.cx)?;
    if peeling.has_increasing_order() {
        return solve_increasing(search, system, &peeling);
    }
    // One last tactic drops bounds such as `x < 2^63`. It comes only here, because such bounds are what often
    // keeps peeling from finding an order.
    if search.is_unbranched()
        && system.goal.is_none()
        && search.cx.uses(Tactic::FarBounds)
        && let Some(point) = solve_without_far_bounds(search, system)?
    {
        return Ok(Some(point));
    }
    solve_stuck(search, system, Some(&peeling))
}

/// What the tactics have achieved, short of a refutation.
enum Progress {
    Model(Vec<Int>),
    /// These equations follow from the system.
    Equations(Vec<Constraint>),
    Nothing,
}

/// Runs the tactics that are switched on, until one of them achieves something.
fn run_tactics(search: &Descent, system: &System, modules: &[Module]) -> Outcome<Progress> {
    debug_assert!(system.equations.is_empty());
    let Descent { cx, findings, .. } = search;
    let budget = search.tactic_budget(system);
    // One model cannot show that a goal is unbounded, so with a goal the tactics only deduce.
    let model_would_do = system.goal.is_none();
    // The divisibilities that the earlier tactics find are of use to the later ones.
    let mut derived = Vec::new();

    if cx.uses(Tactic::ModuleBounds)
        && let Some(equation) = compare_modules(system, modules, &mut derived, findings, cx)?
    {
        return Ok(Progress::Equations(vec![equation]));
    }
    if cx.uses(Tactic::EarlyLocal) {
        solve_locally_early(system, budget, &mut derived, findings, cx)?;
    }
    if cx.uses(Tactic::Intervals) {
        let intervals = propagate_intervals(system, &derived, findings, cx)?;
        let equations = fixed_variables(system, &intervals);
        if !equations.is_empty() {
            return Ok(Progress::Equations(equations));
        }
        if model_would_do && let Some(point) = try_values(search, system, &intervals, &derived, budget)? {
            return Ok(Progress::Model(point));
        }
    }
    if model_would_do && let Some(point) = try_repair(search, system, budget)? {
        return Ok(Progress::Model(point));
    }
    Ok(Progress::Nothing)
}

/// An equation for each variable whose interval holds one value.
fn fixed_variables(system: &System, intervals: &Intervals) -> Vec<Constraint> {
    let mut equations = Vec::new();
    for var in system.variables() {
        if let Some(lower) = intervals.of_var(var, Side::Lower)
            && let Some(upper) = intervals.of_var(var, Side::Upper)
            && lower.value == upper.value
        {
            let form = Linear::var(var) - &lower.value;
            equations.push(Constraint { form, reasons: lower.reasons.with(&upper.reasons) });
        }
    }
    equations
}

/// Replaces the gcd at `position`, which reads `h = gcd(f, 0)`, by the cases `h = f` and `h = -f`. The
/// inequalities keep `h` non-negative. This must come first, since reasoning modulo primes cannot see signs.
fn branch_on_absolute_value(search: &Descent, system: &System, position: usize) -> Outcome<ModelIfBuilt> {
    let mut rest = system.clone();
    let gcd = rest.gcds.swap_remove(position);
    search.branch(
        |case| rest.assuming_zero(&gcd.result - &gcd.left, case),
        |why_not_first| rest.assuming_zero(gcd.result.clone() + &gcd.left, &why_not_first.with(&gcd.reasons)),
    )
}
