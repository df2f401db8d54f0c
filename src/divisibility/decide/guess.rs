//! When the tactics that look for a model run, and for how long.
//!
//! The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations and divisibilities
//! `f | g` (`f` divides `g`). Before it reasons about primes or splits into cases, `solve.rs` calls the
//! functions here, which simply try values. Most satisfiable systems have a model that one of them finds at
//! once. Each has a budget of steps, so that a system that has none loses little.
//!
//! A variable's *domain* is a set of values that is enough to try (`tactics/finite.rs`), and the *width* of a
//! search is how many values it takes for each variable. *Repair* builds a model near a point that is deep
//! inside the inequalities (`tactics/repair.rs`).

use super::descent::Descent;
use crate::base::{Failure, Outcome, Tactic, attempt};
use crate::divisibility::system::checks::checks_of;
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::finding::Finding;
use crate::divisibility::tactics::finite::FiniteSearch;
use crate::divisibility::tactics::intervals::Intervals;
use crate::divisibility::tactics::repair::repair;
use crate::divisibility::tuning::{
    EFFORT_PER_REPAIR_ROUND, FEW_VALUES, FINITE_SHARE, INNER_REPAIR_ROUNDS, MAX_ROOT_REPAIR_ROUNDS,
    MAX_SMALL_MODEL_BRANCHES, MIN_ROOT_REPAIR_ROUNDS, SMALL_MODEL_SHARE, SMALL_MODEL_STEPS,
    SMALL_MODEL_WIDTHS, STEPS_PER_VALUE,
};
use crate::num::{Int, Linear};

/// Searches near zero, and then exhaustively if the domains are small. Either search may find a model or
/// refute the system. `None` says nothing: the searches were skipped, ran out of steps, or had too few
/// values. `derived` are divisibilities that follow from the system, which may narrow the domains.
pub fn try_values(
    search: &Descent,
    system: &System,
    intervals: &Intervals,
    derived: &[DivisibilityFact],
    budget: u64,
) -> Outcome<Option<Vec<Int>>> {
    let cx = search.cx;
    let checks = checks_of(system);
    let mut finite = FiniteSearch::new(system.vars, &checks, intervals);
    finite.restrict_to_divisors(derived, cx)?;

    if cx.uses(Tactic::SmallModels) && search.seeks_model() && search.branches() <= MAX_SMALL_MODEL_BRANCHES {
        let steps = SMALL_MODEL_STEPS.max(budget / SMALL_MODEL_SHARE);
        if let Some(point) = attempt(cx, steps, || search_near_zero(search, &finite))? {
            return Ok(Some(point));
        }
    }
    if cx.uses(Tactic::FiniteDomain)
        && let Some(width) = finite.exhaustive_width()
        && (width as u64) < budget / STEPS_PER_VALUE
        && (width <= FEW_VALUES || !has_divisor_of_constant(system, derived))
    {
        return attempt(cx, FINITE_SHARE * budget, || sweep(search, &finite, width, Tactic::FiniteDomain));
    }
    Ok(None)
}

/// Searches ever wider boxes around zero.
fn search_near_zero(search: &Descent, finite: &FiniteSearch) -> Outcome<Option<Vec<Int>>> {
    for width in SMALL_MODEL_WIDTHS {
        if let Some(point) = sweep(search, finite, width, Tactic::SmallModels)? {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// Searches `width` values of each variable, and credits `tactic` if that decides the system.
fn sweep(search: &Descent, finite: &FiniteSearch, width: usize, tactic: Tactic) -> Outcome<Option<Vec<Int>>> {
    let outcome = finite.search(width, search.cx);
    match outcome {
        Ok(Some(_)) => search.cx.fired(tactic),
        Err(Failure::Unsat(_)) => {
            search.cx.fired(tactic);
            search.findings.note(|| Finding::Exhausted);
        }
        Ok(None) | Err(Failure::Stop(_)) => {}
    }
    outcome
}

/// Whether some divisor of the system is known to divide a constant. To [factor](super::factoring) that
/// constant is then quicker than to go through a wide range.
fn has_divisor_of_constant(system: &System, derived: &[DivisibilityFact]) -> bool {
    let is_divisor = |form: &Linear| system.divisibilities.iter().any(|fact| fact.divisor == *form);
    derived.iter().any(|fact| fact.multiple.is_constant() && is_divisor(&fact.divisor))
}

/// Runs repair for at most `budget` steps, if it is switched on and a model is sought. It gives a model,
/// `None`, or a conflict if the inequalities have no rational solution.
pub fn try_repair(search: &Descent, system: &System, budget: u64) -> Outcome<Option<Vec<Int>>> {
    let cx = search.cx;
    if !cx.uses(Tactic::Repair) || !search.seeks_model() {
        return Ok(None);
    }
    let rounds = if search.is_unbranched() {
        (search.effort / EFFORT_PER_REPAIR_ROUND).clamp(MIN_ROOT_REPAIR_ROUNDS, MAX_ROOT_REPAIR_ROUNDS)
            as usize
    } else {
        INNER_REPAIR_ROUNDS
    };
    let found = attempt(cx, budget, || repair(system, rounds, cx))?;
    if found.is_some() {
        cx.fired(Tactic::Repair);
    }
    Ok(found)
}
