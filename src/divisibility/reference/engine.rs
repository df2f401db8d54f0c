//! The pipeline of the paper "Integer Programming with GCD Constraints", for the two classes of conjunctions
//! that the paper decides. If the user chooses the reference engine, `divisibility/theory.rs` calls
//! [`decide`] in place of the oracle, its usual procedure.
//!
//! - An *integer program with gcd constraints* has inequalities, and gcds that are compared with constants. It is
//!   rewritten into *triples*, systems of divisibilities over the naturals (`triple.rs`), which are split until
//!   they are [increasing](super::increasing). It is satisfiable exactly if one has a solution modulo every prime.
//! - In an *increasing system*, a divisor constrains only later variables (`system/peel.rs`). The paper's
//!   *local-to-global theorem* says that it has a model if it has a solution modulo every prime (`local/mod.rs`).
//!
//! Any other conjunction is left undecided. To *lift* is to build a model from the solutions modulo primes, and a
//! *goal* is a form of which an optimisation asks whether it can grow without bound.

use super::increasing::IncreasingTriples;
use super::literal::solve_increasing;
use super::program::{GcdConstraint, Program, Triples};
use super::triple::RawTriple;
use crate::base::{Context, Outcome, Reasons, Stop, catch_conflict};
use crate::divisibility::lift::careful::lift_carefully;
use crate::divisibility::lift::greedy::{Lift, lift_greedily};
use crate::divisibility::local::solver::{LocalFailure, LocalOutcome, solve_locally};
use crate::divisibility::system::checks::{checks_of, fill_in_gcds};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::loose::LooseGcds;
use crate::divisibility::system::module::modules_of;
use crate::divisibility::system::outcome::{ModelIfBuilt, Resolution};
use crate::divisibility::system::peel::{Peeling, Straightened};
use crate::divisibility::system::simplify::simplify;
use crate::divisibility::tuning::LITERAL_STEPS;
use crate::lia::Constraint;
use crate::num::{Changes, Int, Linear};

/// What the user is told about a conjunction that is in neither class.
pub const OUTSIDE: &str = "the reference engine decides gcd constraints against constants, and increasing systems; this conjunction is neither";

/// What the pipeline makes of a system that it does not refute.
enum Unrefuted {
    /// A model may have values for auxiliary variables after the system's own.
    Satisfiable(ModelIfBuilt),
    /// The system is in neither of the two classes.
    Outside,
}

/// What the pipeline answers.
pub enum Answer {
    Decided(Resolution),
    /// The system is in neither of the two classes, so nothing is known of it.
    Outside,
}

/// Decides `system` if it is in one of the two classes.
pub fn decide(system: &System, cx: &Context) -> Result<Answer, Stop> {
    // The paper's programs have no equations: `f = 0` is `-f >= 0` and `f >= 0`.
    let mut system = system.clone();
    for row in std::mem::take(&mut system.equations) {
        system.inequalities.push(Constraint::new(-&row.form, &row.reasons));
        system.inequalities.push(row);
    }
    let outcome = match as_program(&system) {
        Some(program) => solve_program(&system, program, cx).map(Unrefuted::Satisfiable),
        None => solve_if_increasing(system.clone(), cx),
    };
    let resolution = match catch_conflict(outcome)? {
        Ok(Unrefuted::Satisfiable(Some(point))) => Resolution::Model(point[..system.vars].to_vec()),
        Ok(Unrefuted::Satisfiable(None)) => Resolution::Satisfiable,
        Ok(Unrefuted::Outside) => return Ok(Answer::Outside),
        Err(conflict) => Resolution::Conflict(conflict),
    };
    Ok(Answer::Decided(resolution))
}

/// The system as an integer program. It is `None` if a divisibility has a divisor with variables, or if a gcd
/// is not *loose*, which is to say that its result is used other than in comparisons with constants.
fn as_program(system: &System) -> Option<Program> {
    let loose = LooseGcds::of(system);
    let mut gcds = Vec::new();
    for gcd in &system.gcds {
        let allowed = loose.get(&gcd.result)?.allowed.clone();
        gcds.push(GcdConstraint { left: gcd.left.clone(), right: gcd.right.clone(), allowed });
    }
    if system.divisibilities.iter().chain(&system.non_divisibilities).any(|fact| !fact.divisor.is_constant())
    {
        return None;
    }

    // What is said of the results of the gcds is in `gcds` already, so those rows are left out.
    let other_forms = |rows: &[Constraint]| -> Vec<Linear> {
        let forms = rows.iter().map(|row| &row.form);
        forms.filter(|form| !form.vars().any(|var| loose.is_result(var))).cloned().collect()
    };
    let linear = system.linearised();
    let mut inequalities = other_forms(&linear.inequalities);
    for form in other_forms(&linear.equations) {
        inequalities.extend([-&form, form]);
    }
    // The results are filled in afterwards. Until then they are held at zero, so that they add no dimension
    // to the cones.
    for result in loose.results() {
        inequalities.extend([Linear::var(result.var), -Linear::var(result.var)]);
    }
    Some(Program { vars: linear.vars, inequalities, disequations: other_forms(&system.disequations), gcds })
}

/// A 3-increasing triple of `program` that has a solution modulo every prime, and on which `goal`, if there
/// is one, grows without bound.
pub fn find_solvable(
    program: Program,
    goal: Option<&Linear>,
    cx: &Context,
) -> Result<Option<RawTriple>, Stop> {
    // This is the paper's test: on a solvable 3-increasing triple, a form is unbounded above exactly if it
    // has a positive coefficient in terms of the triple's variables. Without one it is bounded on any triple,
    // since those variables are natural.
    let lets_goal_grow = |triple: &RawTriple| {
        let Some(goal) = goal else { return true };
        let in_triple = goal.compose(|var| &triple.image[var.index()]);
        in_triple.terms().iter().any(|(_, coefficient)| coefficient.is_positive())
    };
    let is_wanted = |triple: &RawTriple| Ok(lets_goal_grow(triple) && triple.local_solutions(cx)?.is_some());
    IncreasingTriples::new(Triples::new(program)).next(is_wanted, cx)
}

/// Decides `program`, which was made from `system`. The pipeline keeps no reasons, so a conflict blames
/// everything. No model is built if there is a goal, or if it would be too large.
fn solve_program(system: &System, program: Program, cx: &Context) -> Outcome<ModelIfBuilt> {
    let goal = system.goal.as_ref().map(|goal| &goal.form);
    let Some(triple) = find_solvable(program, goal, cx)? else { return Err(system.all_reasons().into()) };
    if goal.is_some() {
        return Ok(None);
    }
    let Some(values) = lift_triple(&triple, cx)? else { return Ok(None) };
    let mut point: Vec<Int> = triple.image.iter().map(|form| form.eval(&values)).collect();
    fill_in_gcds(&checks_of(system), &mut point);
    Ok(Some(point))
}

/// Natural numbers that satisfy a solvable 3-increasing triple. The paper's own construction has
/// [`LITERAL_STEPS`] steps, and after that the oracle's lifting takes over. It is `None` if that builds no
/// model either, as when the model would be too large.
fn lift_triple(triple: &RawTriple, cx: &Context) -> Result<ModelIfBuilt, Stop> {
    let mut system = triple.system();
    let local_points = triple.local_solutions(cx)?.expect("the triple was chosen for having them");
    let blocks = triple.families.sizes();
    if let Some(values) =
        cx.within(LITERAL_STEPS, || solve_increasing(&system, &blocks, local_points, cx))?.flatten()
    {
        return Ok(Some(values));
    }
    system.inequalities =
        system.variables().map(|var| Constraint::new(Linear::var(var), &Reasons::none())).collect();
    Ok(match catch_conflict(solve_if_increasing(system, cx))? {
        Ok(Unrefuted::Satisfiable(model)) => model,
        Ok(Unrefuted::Outside) | Err(_) => None,
    })
}

/// Decides `system` by the local-to-global theorem. The system is outside the theorem if it has no increasing
/// order, or has a non-divisibility or an absolute value.
fn solve_if_increasing(mut system: System, cx: &Context) -> Outcome<Unrefuted> {
    let mut changes = Changes::default();
    simplify(&mut system, &mut changes, cx)?;
    let peeling = Peeling::new(&system, &modules_of(&system, cx)?, cx)?;
    if !peeling.has_increasing_order() || !system.non_divisibilities.is_empty() || system.has_absolute_value()
    {
        return Ok(Unrefuted::Outside);
    }
    let mut found = match solve_locally(&system, cx)? {
        LocalOutcome::Solved(_) if system.goal.is_some() => Unrefuted::Satisfiable(None),
        LocalOutcome::Solved(_) => Unrefuted::Satisfiable(lift_peeled(&system, &peeling, cx)?),
        LocalOutcome::Failed(LocalFailure { capped_divisors, reasons, .. }) => {
            match capped_divisors.first() {
                Some(divisor) => split_on_zero(&system, divisor, cx)?,
                None => return Err(reasons.into()),
            }
        }
    };
    if let Unrefuted::Satisfiable(Some(point)) = &mut found {
        changes.restore_point(point);
    }
    Ok(found)
}

/// A model of an increasing system that has a solution modulo every prime, unless it would be too large.
fn lift_peeled(system: &System, peeling: &Peeling, cx: &Context) -> Result<ModelIfBuilt, Stop> {
    let Straightened { system, way_back } = peeling.straighten(system, cx)?;
    let model = match lift_greedily(&system, cx)? {
        Lift::Model(point) => Some(point),
        Lift::TooLarge => None,
        Lift::Stuck(_) => lift_carefully(&system, cx)?,
    };
    Ok(model.map(|point| way_back.restore(point)))
}

/// The paper's divisors are never zero, but one of ours may have to be. So this solves the system where
/// `divisor` is not zero, and if that is refuted, where it is.
fn split_on_zero(system: &System, divisor: &Linear, cx: &Context) -> Outcome<Unrefuted> {
    let non_zero = system.assuming_non_zero(divisor.clone(), &Reasons::none());
    match catch_conflict(solve_if_increasing(non_zero, cx))? {
        Ok(found) => Ok(found),
        Err(why_zero) => solve_if_increasing(system.assuming_zero(divisor.clone(), &why_zero), cx),
    }
}
