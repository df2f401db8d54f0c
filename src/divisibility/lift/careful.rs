//! Careful lifting: the slow but sure way to build a model, for when the quick way (`greedy.rs`) is stuck.
//!
//! To *lift* is to give the variables integer values one at a time. The input is a conjunction of constraints
//! such as `x >= 2` and `f | g` (`f` divides `g`) that has two properties. It is *increasing*: a divisor,
//! once it has a value, constrains only later variables (`system/peel.rs`). And it has a *solution modulo
//! every prime* `p`: a point where `p` divides each multiple at least as often as its divisor
//! (`local/mod.rs`).
//!
//! The paper "Integer Programming with GCD Constraints" proves that the least variable then has a value that
//! keeps both properties, and computes one from a large set of primes. Here values are tried in turn, and
//! both properties are tested. Take `x >= 2`, `y >= 1`, `x | y` and `x + 2 | y + 1`. With `x = 2`, both `y`
//! and `y + 1` would be even. With `x = 3`, what is left is `3 | y` and `5 | y + 1`, which has both
//! properties.
//!
//! Each try solves the whole system modulo primes again, so greedy lifting gets another chance after every
//! variable.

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

/// What is needed to undo the fixing of one variable. It turns a model of the reduced system into a model of
/// the system that still had the variable.
struct Undo {
    /// The number of variables before. Simplification may have added some, whose values are to be dropped.
    vars: usize,
    /// The substitutions that put in the value, and that simplified the rest.
    changes: Changes,
    /// Undoes the change of coordinates that put the remaining variables in an increasing order.
    way_back: WayBack,
}

/// What is left of a system once one more variable has its value.
struct Reduced {
    /// This is increasing in the order of its variables' numbers.
    system: System,
    undo: Undo,
}

/// Builds a model. It gives `Ok(None)` if the congruences on some variable have a modulus of more than
/// [`MAX_MODEL_BITS`] bits, here or in greedy lifting. A model exists even then.
///
/// The system must be simplified, be increasing in the order of its variables' numbers, and have a solution
/// modulo every prime. It must have no non-divisibility and no absolute value.
pub fn lift_carefully(system: &System, cx: &Context) -> Result<ModelIfBuilt, Stop> {
    cx.count(Counter::CarefulLifts);
    let mut system = system.clone();
    let mut undos = Vec::new();
    let mut point = loop {
        let Some(least) = system.forms().flat_map(Linear::vars).min() else {
            // No constraint has a variable. Simplification decides and drops those that have none, so no
            // constraint is left at all, and any point is a model.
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
    // Put the fixed variables back in, the last one first.
    for Undo { vars, changes, way_back } in undos.into_iter().rev() {
        point = way_back.restore(point);
        changes.restore_point(&mut point);
        point.truncate(vars);
    }
    Ok(Some(point))
}

/// Gives `var`, the least variable that occurs, a value after which the system is still increasing and still
/// has a solution modulo every prime.
///
/// It is `None` if the values to try are spaced by a number of more than [`MAX_MODEL_BITS`] bits. The other
/// two ways to `None`, that no residue is open or that the values run out, cannot happen for a system that
/// meets the conditions of [`lift_carefully`].
fn fix_variable(system: &System, var: Var, cx: &Context) -> Result<Option<Reduced>, Stop> {
    let Some(residues) = pinned_residues(system, var, cx)? else { return Ok(None) };
    if residues.modulus.bits() > MAX_MODEL_BITS {
        return Ok(None);
    }
    // No lesser variable occurs, so an inequality whose greatest variable is `var` reads `a*var + c >= 0`.
    // Simplification has divided out the common factor of its coefficients, so `a` is 1 or -1, and `-c / a`
    // is exact. These inequalities all bound `var` on the same side, because the increasing order was found
    // by picking variables that can go on for ever in one direction. So there are infinitely many values to
    // try.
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

/// The values that are worth trying for the least variable `var`, as a residue and a modulus.
///
/// Only finitely many primes could lack a solution, and those are called *difficult*. For each of them, every
/// constraint is *pinned*: congruences make its divisor keep the power of the prime that it has in the
/// solution modulo that prime (`pins.rs`). A value that meets the pins cannot fail at a difficult prime. It
/// is `None` if the pins leave no value, which cannot happen, since each solution meets its own pins.
fn pinned_residues(system: &System, var: Var, cx: &Context) -> Result<Option<Progression>, Stop> {
    let solutions =
        solve_locally(system, cx)?.solutions().expect("each step keeps the system locally solvable");
    let mut congruences = Congruences::new(system.vars);
    for solution in &solutions {
        for condition in ConditionId::all(system) {
            for Congruence { modulus, form } in Pin::new(system, condition, solution).into_congruences() {
                // There can be no clash: a local solution meets its own pins, and the primes are coprime.
                congruences.insert(&modulus, &form, &Reasons::none(), &[], cx)?;
            }
        }
    }
    // The variables below `var` do not occur, so any values will do for them.
    Ok(congruences.choices(&vec![Int::ZERO; var.index()]))
}

/// The system with `value` for `var`. It is `None` if that is refuted by simplification, has an absolute
/// value, is not increasing, or is not solved modulo some prime.
fn try_value(system: &System, var: Var, value: &Int, cx: &Context) -> Result<Option<Reduced>, Stop> {
    let mut rest = system.assuming_zero(Linear::var(var) - value, &Reasons::none());
    let mut changes = Changes::default();
    match simplify(&mut rest, &mut changes, cx) {
        Ok(()) => {}
        Err(Failure::Unsat(_)) => return Ok(None),
        Err(Failure::Stop(stop)) => return Err(stop),
    }
    // The value has turned a gcd into `h = gcd(f, 0)`, which is `h = |f|`. Solutions modulo primes know
    // nothing of signs, so they would no longer promise a model. It is simpler to take another value than to
    // split.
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
