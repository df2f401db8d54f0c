//! Solving without the bounds that only say "this is a machine word".
//!
//! A verifier bounds every variable, as in `x <= 2^63 - 1`. The oracle is best at conjunctions whose
//! variables can grow without bound (`system/peel.rs`), and such *far* bounds leave it a box that is much too
//! large to go through. But they seldom matter. A refutation that does without them stands, and a model that
//! is found without them is usually small enough to meet them. `solve.rs` tries this just before it resorts
//! to splitting into cases.

use super::descent::Descent;
use crate::base::{Failure, Outcome, Tactic, attempt};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::outcome::ModelIfBuilt;
use crate::divisibility::tuning::FAR_BITS;
use crate::lia::Constraint;
use crate::num::Int;

/// Solves the system without its far bounds, once for each threshold in [`FAR_BITS`]. It gives a model of the
/// whole system or a refutation. It gives `None` if no bound is far, or if each attempt ran out of steps,
/// built no model, or found one that breaks a dropped bound.
pub fn solve_without_far_bounds(search: &Descent, system: &System) -> Outcome<Option<Vec<Int>>> {
    let budget = search.tactic_budget(system);
    let mut dropped_before = 0;
    for bits in FAR_BITS {
        let dropped = system.inequalities.iter().filter(|row| is_far(row, bits)).count();
        // If this threshold drops nothing new, the attempt would only repeat earlier work.
        if dropped == dropped_before {
            continue;
        }
        dropped_before = dropped;
        let relaxed = without_far_bounds(system, bits);
        if let Some(point) = attempt(search.cx, budget, || solve_relaxed(search, relaxed))?
            && system.inequalities.iter().all(|row| !row.form.eval(&point).is_negative())
        {
            search.cx.fired(Tactic::FarBounds);
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// Whether the inequality `t + c >= 0` has a positive constant `c` of more than `bits` bits. Small values of
/// the variables are then well inside it.
fn is_far(row: &Constraint, bits: u64) -> bool {
    row.form.constant.is_positive() && row.form.constant.bits() > bits
}

/// A copy of the system without the inequalities that are far for `bits`.
fn without_far_bounds(system: &System, bits: u64) -> System {
    let mut relaxed = system.clone();
    relaxed.inequalities.retain(|row| !is_far(row, bits));
    // The inequalities must still imply that each gcd is non-negative, however far away that bound is.
    for gcd in &system.gcds {
        relaxed.inequalities.push(Constraint::new(gcd.result.clone(), &gcd.reasons));
    }
    relaxed
}

/// Solves the relaxed system as a branch, so that this tactic does not run on it again.
fn solve_relaxed(search: &Descent, relaxed: System) -> Outcome<ModelIfBuilt> {
    let outcome = search.solve_case(relaxed);
    if matches!(outcome, Err(Failure::Unsat(_))) {
        search.cx.fired(Tactic::FarBounds);
    }
    outcome
}
