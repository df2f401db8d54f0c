//! Lifting an increasing system that has a solution modulo every prime: first greedily, for small values,
//! and then in the way that cannot fail. The variables must be numbered in the increasing order.

use super::greedy::{Lift, lift};
use crate::base::{Context, Counter, Reasons, Stop, settle};
use crate::divisibility::local::solver::solve_locally;
use crate::divisibility::system::facts::System;
use crate::divisibility::system::module::{close_under_elimination, modules_of};
use crate::divisibility::system::outcome::Witness;
use crate::divisibility::system::peel::Peeling;
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::tuning::{MAX_MODEL_BITS, SCATTERS};
use crate::num::{Changes, Congruences, Int, Linear, Var, nearest};

/// Lifts a system that is increasing in the natural order, preferring small values.
pub fn lift_greedily(system: &System, cx: &Context) -> Result<Lift, Stop> {
    let order: Vec<Var> = (0..system.vars).map(Var::new).collect();
    let (mut system, origin) = (system.clone(), vec![Int::ZERO; system.vars]);
    for (attempt, scatter) in SCATTERS.into_iter().enumerate() {
        if attempt == 1 {
            close_under_elimination(&mut system, cx)?;
        }
        match lift(&system, &order, &origin, scatter, cx)? {
            Lift::Stuck(_) => {}
            settled => return Ok(settled),
        }
    }
    Ok(Lift::Stuck(Vec::new()))
}

/// The lifting that cannot fail. The proof of the local-to-global theorem shows that the least variable
/// has values that leave the system increasing and locally solvable. This looks for one, and repeats.
pub fn lift_carefully(system: &System, cx: &Context) -> Result<Witness, Stop> {
    cx.count(Counter::CarefulLifts);
    let (mut system, mut steps) = (system.clone(), Vec::new());
    let mut point = loop {
        let Some(var) = system.forms().flat_map(Linear::vars).min() else {
            break vec![Int::ZERO; system.vars];
        };
        let Some((changes, rest, peeling)) = fix_variable(&system, var, cx)? else { return Ok(None) };
        let (straight, restore) = peeling.straighten(&rest, cx)?;
        steps.push((system.vars, changes, restore));
        system = straight;
        match lift_greedily(&system, cx)? {
            Lift::Model(point) => break point,
            Lift::TooLarge => return Ok(None),
            Lift::Stuck(_) => {}
        }
    };
    for (vars, changes, restore) in steps.into_iter().rev() {
        point = restore(point);
        changes.restore_point(&mut point);
        point.truncate(vars);
    }
    Ok(Some(point))
}

/// Substitutes a good value for the least variable that occurs, unless that would be too large.
fn fix_variable(system: &System, var: Var, cx: &Context) -> Result<Option<(Changes, System, Peeling)>, Stop> {
    let mut pins = Congruences::new(system.vars);
    for solution in solve_locally(system, cx)?.expect("each step keeps the system locally solvable") {
        let conditions = system
            .divisibilities
            .iter()
            .map(|fact| &fact.forms[..])
            .chain(system.gcds.iter().map(|fact| &fact.forms[..]));
        for (modulus, form) in conditions.enumerate().flat_map(|(i, forms)| solution.pins(i, forms)) {
            // The pins of coprime primes cannot clash, since a local solution meets its own.
            let _ = pins.insert(&modulus, &form, &Reasons::none(), &[], cx)?;
        }
    }
    let line =
        pins.choices(&vec![Int::ZERO; var.index()]).filter(|line| line.modulus.bits() <= MAX_MODEL_BITS);
    let Some(line) = line else { return Ok(None) };
    let own =
        || system.inequalities.iter().map(|row| &row.form).filter(|form| form.leading_var() == Some(var));
    let end = |form: &Linear| (-&form.constant).div_floor(form.leading_coefficient());
    let low = own().filter(|form| form.leading_coefficient().is_positive()).map(end).max();
    let high = own().filter(|form| form.leading_coefficient().is_negative()).map(end).min();
    for value in nearest(&line.residue, &line.modulus, low.as_ref(), high.as_ref()) {
        let (mut rest, mut changes) =
            (system.assuming(Linear::var(var) - &value, &Reasons::none()), Changes::default());
        if settle(simplify(&mut rest, &mut changes, cx))?.is_ok()
            && rest.gcds.iter().all(|gcd| !gcd.forms[2].is_zero())
        {
            let peeling = Peeling::new(&rest, &modules_of(&rest, cx)?, cx)?;
            if peeling.remaining.is_empty() && solve_locally(&rest, cx)?.is_ok() {
                return Ok(Some((changes, rest, peeling)));
            }
        }
    }
    Ok(None)
}
