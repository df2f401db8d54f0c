//! The pipeline as a theory oracle, for the paper's two classes of conjunctions.

use super::increasing::IncreasingTriples;
use super::literal::solve_increasing;
use super::program::{Program, Triples};
use super::triple::RawTriple;
use crate::base::{Context, Outcome, Reasons, Stop, settle};
use crate::divisibility::lift::careful::{lift_carefully, lift_greedily};
use crate::divisibility::lift::greedy::Lift;
use crate::divisibility::local::solver::{Failed, solve_locally};
use crate::divisibility::system::checks::{checks_of, fill_in_gcds, loose_gcds};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::module::modules_of;
use crate::divisibility::system::outcome::{Resolution, Witness};
use crate::divisibility::system::peel::Peeling;
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::tuning::LITERAL_STEPS;
use crate::lia::Constraint;
use crate::num::{Changes, Int, Linear, Var};

pub const OUTSIDE: &str = "the reference engine decides gcd constraints against constants, and increasing systems; this conjunction is neither";

/// Decides `system`, or says why it is outside the paper's classes.
pub fn decide(system: &System, cx: &Context) -> Result<Result<Resolution, &'static str>, Stop> {
    let mut system = system.clone();
    let halves = system.equations.drain(..).flat_map(|row| [Constraint::new(-&row.form, &row.reasons), row]);
    system.inequalities.extend(halves);
    let outcome = match as_program(&system) {
        Some(program) => solve_program(&system, program, cx).map(Some),
        None => solve_if_increasing(system.clone(), cx),
    };
    Ok(match settle(outcome)? {
        Ok(Some(witness)) => {
            Ok(witness
                .map_or(Resolution::Satisfiable, |point| Resolution::Model(point[..system.vars].to_vec())))
        }
        Ok(None) => Err(OUTSIDE),
        Err(conflict) => Ok(Resolution::Conflict(conflict)),
    })
}

/// The system as an integer program, if its divisors are constant and its gcds meet only constants.
fn as_program(system: &System) -> Option<Program> {
    let loose = loose_gcds(system);
    let gcd = |forms: &[Linear; 3]| {
        Some(([forms[1].clone(), forms[2].clone()], loose[forms[0].as_var()?.index()].clone()?))
    };
    let gcds = system.gcds.iter().map(|fact| gcd(&fact.forms)).collect::<Option<_>>()?;
    if system.divisibilities.iter().chain(&system.non_divisibilities).any(|fact| !fact.forms[0].is_constant())
    {
        return None;
    }
    let linear = system.linearised();
    let is_plain = |form: &Linear| form.vars().all(|var| loose.get(var.index()).is_none_or(Option::is_none));
    let forms =
        |rows: &[Constraint]| rows.iter().map(|row| row.form.clone()).filter(is_plain).collect::<Vec<_>>();
    let mut inequalities = forms(&linear.inequalities);
    inequalities.extend(forms(&linear.equations).into_iter().flat_map(|form| [-&form, form]));
    // The results of the gcds are filled in afterwards, so until then they must not add dimensions.
    inequalities.extend(
        loose.iter().flatten().flat_map(|allowed| [Linear::var(allowed.var), -Linear::var(allowed.var)]),
    );
    Some(Program { vars: linear.vars, inequalities, disequations: forms(&system.disequations), gcds })
}

/// A locally solvable 3-increasing triple, along which `goal`, if there is one, grows without bound.
pub fn find_solvable(
    program: Program,
    goal: Option<&Linear>,
    cx: &Context,
) -> Result<Option<RawTriple>, Stop> {
    let wanted = |triple: &RawTriple| {
        let along = goal.map(|goal| goal.compose(|var| &triple.image[var.index()]));
        Ok(along.is_none_or(|along| along.terms().iter().any(|term| term.1.is_positive()))
            && triple.local_solutions(cx)?.is_some())
    };
    IncreasingTriples::new(Triples::new(program)).next(wanted, cx)
}

fn solve_program(system: &System, program: Program, cx: &Context) -> Outcome<Witness> {
    let everything = || Reasons::union(system.parts().map(|part| part.1));
    let triple =
        find_solvable(program, system.goal.as_ref().map(|goal| &goal.form), cx)?.ok_or_else(everything)?;
    if system.goal.is_some() {
        return Ok(None);
    }
    let (mut divisibilities, locals) =
        (triple.system(), triple.local_solutions(cx)?.expect("the triple was chosen for having them"));
    let mut values = cx
        .within(LITERAL_STEPS, || solve_increasing(&divisibilities, &triple.families, locals, cx))?
        .flatten();
    if values.is_none() {
        let natural = |i| Constraint::new(Linear::var(Var::new(i)), &Reasons::none());
        divisibilities.inequalities = (0..divisibilities.vars).map(natural).collect();
        values = settle(solve_if_increasing(divisibilities, cx))?.ok().flatten().flatten();
    }
    Ok(values.map(|values| {
        let mut point: Vec<Int> = triple.image.iter().map(|form| form.eval(&values)).collect();
        fill_in_gcds(&checks_of(system), &mut point);
        point
    }))
}

/// Decides `system` by the local-to-global theorem, or gives `None` if it is not increasing.
fn solve_if_increasing(mut system: System, cx: &Context) -> Outcome<Option<Witness>> {
    let mut changes = Changes::default();
    simplify(&mut system, &mut changes, cx)?;
    let peeling = Peeling::new(&system, &modules_of(&system, cx)?, cx)?;
    if !peeling.remaining.is_empty()
        || !system.non_divisibilities.is_empty()
        || system.gcds.iter().any(|gcd| gcd.forms[2].is_zero())
    {
        return Ok(None);
    }
    let mut found = match solve_locally(&system, cx)? {
        Ok(_) if system.goal.is_some() => Some(None),
        Ok(_) => {
            let (straight, restore) = peeling.straighten(&system, cx)?;
            let point = match lift_greedily(&straight, cx)? {
                Lift::Model(point) => Some(point),
                Lift::TooLarge => None,
                Lift::Stuck(_) => lift_carefully(&straight, cx)?,
            };
            Some(point.map(restore))
        }
        Err(Failed { suspects, reasons, .. }) => match suspects.first() {
            Some(divisor) => split_on_zero(&system, divisor, cx)?,
            None => return Err(reasons.into()),
        },
    };
    found.iter_mut().flatten().for_each(|point| changes.restore_point(point));
    Ok(found)
}

/// The paper's divisors are never zero. Where one of ours may have to be, each case is solved in turn.
fn split_on_zero(system: &System, divisor: &Linear, cx: &Context) -> Outcome<Option<Witness>> {
    let mut non_zero = system.clone();
    non_zero.disequations.push(Constraint::new(divisor.clone(), &Reasons::none()));
    match settle(solve_if_increasing(non_zero, cx))? {
        Ok(found) => Ok(found),
        Err(why) => solve_if_increasing(system.assuming(divisor.clone(), &why), cx),
    }
}
