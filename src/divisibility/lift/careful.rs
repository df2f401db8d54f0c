//! The lifting that cannot get stuck, for an increasing system that has a solution modulo every prime.
//!
//! The proof of the local-to-global theorem shows that the least variable has values after which the rest of
//! the system is again increasing, and again has a solution modulo every prime. The paper computes such a
//! value from a large set of primes. Here values are simply tried in turn, and both properties are tested.
//! Then the same is done for the next variable.
//!
//! Each step solves the whole system modulo primes again, so this is slow. Greedy lifting gets another chance
//! after every variable.

use super::greedy::{Lift, lift_greedily};
use super::pins::{Congruence, Pin};
use crate::base::{Context, Counter, Failure, Reasons, Stop};
use crate::divisibility::local::condition::ConditionId;
use crate::divisibility::local::solver::{LocalOutcome, solve_locally};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::module::modules_of;
use crate::divisibility::system::outcome::ModelIfBuilt;
use crate::divisibility::system::peel::{Peeling, WayBack};
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::system::window::Window;
use crate::divisibility::tuning::MAX_MODEL_BITS;
use crate::lia::Side;
use crate::num::{Changes, Congruences, Int, Linear, Progression, Var};

/// What it takes to carry a point back over the undo of one variable.
struct Undo {
    /// The number of variables before. The normal form may have added some.
    vars: usize,
    /// The changes that substituted the value, and brought the rest into normal form.
    changes: Changes,
    /// The way back from the increasing order of the rest.
    way_back: WayBack,
}

/// A system in which one more variable has its value.
struct Reduced {
    /// What is left, which is increasing in the order of its variables' numbers.
    system: System,
    undo: Undo,
}

/// A model, or `None` if it would be too large. The system must be increasing in the order of its variables'
/// numbers, have a solution modulo every prime, and have no non-divisibility.
pub fn lift_carefully(system: &System, cx: &Context) -> Result<ModelIfBuilt, Stop> {
    cx.count(Counter::CarefulLifts);
    let mut system = system.clone();
    let mut undos = Vec::new();
    let mut point = loop {
        let Some(least) = system.forms().flat_map(Linear::vars).min() else {
            break vec![Int::ZERO; system.vars];
        };
        let Some(reduced) = fix_variable(&system, least, cx)? else { return Ok(None) };
        system = reduced.system;
        undos.push(reduced.undo);
        match lift_greedily(&system, cx)? {
            Lift::Model(point) => break point,
            Lift::TooLarge => return Ok(None),
            Lift::Stuck(_) => {}
        }
    };
    for Undo { vars, changes, way_back } in undos.into_iter().rev() {
        point = way_back.restore(point);
        changes.restore_point(&mut point);
        point.truncate(vars);
    }
    Ok(Some(point))
}

/// Gives `var`, the least variable that occurs, a value that keeps both properties. It is `None` if that
/// value would be too large.
fn fix_variable(system: &System, var: Var, cx: &Context) -> Result<Option<Reduced>, Stop> {
    let Some(residues) = pinned_residues(system, var, cx)? else { return Ok(None) };
    if residues.modulus.bits() > MAX_MODEL_BITS {
        return Ok(None);
    }
    // No smaller variable occurs, so each inequality that `var` leads reads `a*var + c >= 0`, where `a` is 1
    // or -1. They all bound it on one side, which leaves infinitely many values to try.
    let mut bounds = Window::default();
    for row in system.inequalities.iter().filter(|row| row.form.leading_var() == Some(var)) {
        let a = row.form.leading_coefficient();
        let side = if a.is_negative() { Side::Upper } else { Side::Lower };
        bounds.tighten(side, &(-&row.form.constant).div_floor(a));
    }
    for value in bounds.outwards_from(&residues.residue, &residues.modulus) {
        if let Some(reduced) = try_value(system, var, &value, cx)? {
            return Ok(Some(reduced));
        }
    }
    Ok(None)
}

/// The values that are open to the least variable once every constraint is pinned at every difficult prime.
fn pinned_residues(system: &System, var: Var, cx: &Context) -> Result<Option<Progression>, Stop> {
    let solutions =
        solve_locally(system, cx)?.solutions().expect("each step keeps the system locally solvable");
    let mut congruences = Congruences::new(system.vars);
    for solution in &solutions {
        for condition in ConditionId::all(system) {
            for Congruence { modulus, form } in Pin::new(system, condition, solution).into_congruences() {
                // There can be no clash: a local solution meets its own pins, and the primes are coprime.
                let _ = congruences.insert(&modulus, &form, &Reasons::none(), &[], cx)?;
            }
        }
    }
    // The variables below `var` do not occur, so any values will do for them.
    Ok(congruences.choices(&vec![Int::ZERO; var.index()]))
}

/// The system with `value` for `var`, if that is again increasing and has a solution modulo every prime.
fn try_value(system: &System, var: Var, value: &Int, cx: &Context) -> Result<Option<Reduced>, Stop> {
    let mut rest = system.assuming_zero(Linear::var(var) - value, &Reasons::none());
    let mut changes = Changes::default();
    match simplify(&mut rest, &mut changes, cx) {
        Ok(()) => {}
        Err(Failure::Unsat(_)) => return Ok(None),
        Err(Failure::Stop(stop)) => return Err(stop),
    }
    if rest.has_absolute_value() {
        return Ok(None);
    }
    let peeling = Peeling::new(&rest, &modules_of(&rest, cx)?, cx)?;
    if !peeling.has_increasing_order() {
        return Ok(None);
    }
    if let LocalOutcome::Failed(_) = solve_locally(&rest, cx)? {
        return Ok(None);
    }
    let straightened = peeling.straighten(&rest, cx)?;
    let undo = Undo { vars: system.vars, changes, way_back: straightened.way_back };
    Ok(Some(Reduced { system: straightened.system, undo }))
}
