//! The pipeline as a theory oracle, for the paper's two classes of conjunctions.

use super::super::checks::fill_in_gcds;
use super::super::peel::Peeling;
use super::super::search::{Search, Witness};
use super::super::{Answer, Outcome, System, settle};
use super::literal::solve_increasing;
use super::program::{Program, Triples};
use super::triple::{IncreasingTriples, Triple};
use crate::base::{Context, Reasons, Stop};
use crate::lia::Constraint;
use crate::num::{Changes, Int, Linear, Var};

/// The literal lifting makes numbers of thousands of digits from a handful of constraints. Past this
/// many steps, the model comes from the lifting that pins only the primes that clash.
const LITERAL_STEPS: u64 = 1 << 20;
const OUTSIDE: &str = "the reference engine decides gcd constraints against constants, and increasing systems; this conjunction is neither";

/// Decides `system`, or says why it is outside the paper's classes.
pub fn decide(system: &System, cx: &Context) -> Result<Result<Answer, String>, Stop> {
    let mut system = system.clone();
    let halves = system.equations.drain(..).flat_map(|row| [Constraint::new(-&row.form, &row.reasons), row]);
    system.inequalities.extend(halves);
    let outcome = match as_program(&system) {
        Some(program) => solve_program(&system, program, cx).map(Some),
        None => solve_if_increasing(system.clone(), cx),
    };
    Ok(match settle(outcome)? {
        Ok(Some(witness)) => {
            Ok(witness.map_or(Answer::Satisfiable, |point| Answer::Model(point[..system.vars].to_vec())))
        }
        Ok(None) => Err(OUTSIDE.into()),
        Err(conflict) => Ok(Answer::Conflict(conflict)),
    })
}

/// The system as an integer program, if its divisors are constant and its gcds meet only constants.
fn as_program(system: &System) -> Option<Program> {
    let loose = system.loose_gcds();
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
pub fn find_solvable(program: Program, goal: Option<&Linear>, cx: &Context) -> Result<Option<Triple>, Stop> {
    let wanted = |triple: &Triple| {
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
    let (mut divisibilities, locals) = (triple.system(), triple.local_solutions(cx)?.unwrap_or_default());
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
        fill_in_gcds(&system.checks(), &mut point);
        point
    }))
}

fn solve_if_increasing(mut system: System, cx: &Context) -> Outcome<Option<Witness>> {
    let (search, mut changes) = (Search::new(&system, 0, cx), Changes::default());
    system.simplify(&mut changes, cx)?;
    let peeling = Peeling::new(&system, &system.modules(cx)?, cx)?;
    if !peeling.remaining.is_empty()
        || !system.non_divisibilities.is_empty()
        || system.gcds.iter().any(|gcd| gcd.forms[2].is_zero())
    {
        return Ok(None);
    }
    let mut witness = search.solve_increasing(&system, &peeling)?;
    witness.iter_mut().for_each(|point| changes.restore_point(point));
    Ok(Some(witness))
}
