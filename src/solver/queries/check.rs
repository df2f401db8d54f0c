//! One check: search, build the model, have the evaluator confirm it, and shrink cores.

use super::confirm::{Confirmed, Objection, confirm, expect_exact_encoding, outside_the_ring};
use super::problem::{ObjectiveBound, Problem};
use crate::base::{Context, Set, Stop};
use crate::graph::node::{Formula, NodeId};
use crate::graph::print::Printer;
use crate::graph::record::Conclusion;
use crate::sat::Lit;
use crate::solver::outcome::{Error, Reason};
use crate::solver::search::core::Core;
use crate::solver::search::counterexamples::pursue_candidate;
use crate::solver::search::dpll::{Found, Query, search};
use crate::solver::search::model::{build_candidate, build_model};
use crate::solver::tuning::CONFIRMING_STEPS;
use crate::term::{Completion, Model, Reach, Term, Terms};
use crate::theory::Point;

#[derive(Clone, Debug)]
pub enum Decision {
    /// With a checked model, unless that would be too large.
    Sat(Option<Confirmed>),
    /// With the indices of assumptions that cannot all hold.
    Unsat(Vec<usize>),
}

/// A term that was accepted once can only fail again by being stopped.
pub fn stopped(error: Error) -> Reason {
    if let Error::Stopped(reason) = error { reason } else { Reason::Incomplete(error.to_string()) }
}

/// A new search that has the assertions of `problem`.
pub fn fresh_core(problem: Problem, cx: &Context) -> Result<Core, Reason> {
    let mut core = Core::default();
    translate_all(&mut core, problem.assertions, problem.terms, cx)?
        .into_iter()
        .for_each(|formula| core.assert(formula));
    Ok(core)
}

fn translate_all(
    core: &mut Core,
    list: &[Term],
    terms: &Terms,
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    list.iter().map(|&term| Ok(core.translate(term, terms, cx).map_err(stopped)?.formula())).collect()
}

/// The assumptions of `problem`, followed by the `bounds`.
pub fn assumed_formulas(
    core: &mut Core,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    let mut formulas = translate_all(core, problem.assumptions, problem.terms, cx)?;
    formulas.extend(bounds.iter().map(|bound| bound.formula));
    Ok(formulas)
}

/// Decides `problem`, whose assertions `core` has, together with the `bounds`.
pub fn decide(
    core: &mut Core,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cx: &Context,
) -> Result<Decision, Reason> {
    let formulas = assumed_formulas(core, problem, bounds, cx)?;
    let assumed = core.assume(&formulas, cx)?;
    let pass = core.graph.note(|record| record.last_pass());
    let query = Query { assumed: &assumed, goal: None, engine: problem.engine, is_patient: false };
    let mut found = search(core, query, cx)?;
    if let Found::Candidate(supplier, ..) = &found {
        let candidate = build_candidate(core, supplier, problem.terms, cx)?;
        if let Some(model) = confirm_candidate(problem, bounds, &candidate, cx)? {
            return Ok(Decision::Sat(Some(model)));
        }
        core.candidate = Some(candidate);
        // A verifier waits for the answer, and its axioms are needed by every other assignment too.
        if !core.graph.has_objects && !core.kernel.functions.has_declared() {
            found = pursue_candidate(core, &assumed, problem.engine, found, cx)?;
        }
    }
    match found {
        Found::Unsat(failed) => {
            let clause = core.kernel.sat.trace().and_then(|trace| trace.conclusion);
            let conclusion = clause.zip(pass).map(|(clause, pass)| Conclusion {
                clause,
                assumptions: problem.assumptions.to_vec(),
                pass,
            });
            core.graph.note(|record| record.conclusion = conclusion);
            let mut failed: Set<Lit> = failed.into_iter().collect();
            let has_failed = |&i: &usize| failed.remove(&core.images.lit(assumed[i]));
            Ok(Decision::Unsat((0..problem.assumptions.len()).filter(has_failed).collect()))
        }
        Found::GaveUp(node, reason) => Err(gave_up(core, problem.terms, node, reason)),
        Found::Candidate(_, universals, reason) => {
            Err(gave_up(core, problem.terms, universals.first().copied(), reason))
        }
        Found::Sat { supplier, .. } if let Some(term) = problem.first_formula_reaching(Reach::Opaque) => {
            core.candidate = Some(build_candidate(core, &supplier, problem.terms, cx)?);
            Err(outside_the_ring(problem.terms, term))
        }
        Found::Sat { point: Point::Unbuilt, .. } => {
            expect_exact_encoding(problem)?;
            Ok(Decision::Sat(None))
        }
        Found::Sat { supplier, .. } => {
            let model = build_model(core, &supplier, problem.terms, cx)?;
            match confirm(problem, bounds, model, cx)? {
                Ok(model) => Ok(Decision::Sat(Some(model))),
                Err(objection) => {
                    core.candidate = Some(build_candidate(core, &supplier, problem.terms, cx)?);
                    Err(objection.reason(problem.terms))
                }
            }
        }
    }
}

/// Drops from an unsatisfiable set of assumptions each one that is not needed. A limit leaves a
/// core that is still right.
pub fn minimise_core(core: &mut Core, problem: Problem, mut members: Vec<usize>, cx: &Context) -> Vec<usize> {
    let mut needed = 0;
    while needed < members.len() {
        let rest = [&members[..needed], &members[needed + 1..]].concat();
        let assumptions: Vec<Term> = rest.iter().map(|&i| problem.assumptions[i]).collect();
        match decide(core, Problem { assumptions: &assumptions, ..problem }, &[], cx) {
            Ok(Decision::Unsat(smaller)) => {
                needed = smaller.partition_point(|&i| i < needed);
                members = smaller.into_iter().map(|i| rest[i]).collect();
            }
            Ok(Decision::Sat(_)) | Err(Reason::Incomplete(_)) => needed += 1,
            Err(_) => break,
        }
    }
    members
}

/// The candidate as a model, if a bounded effort shows that it satisfies `problem`, quantifiers and all. The
/// search has chosen the functions only at finitely many points, so a few ways to complete them are tried.
fn confirm_candidate(
    problem: Problem,
    bounds: &[ObjectiveBound],
    candidate: &Model,
    cx: &Context,
) -> Result<Option<Confirmed>, Stop> {
    if problem.first_formula_reaching(Reach::Opaque).is_some() {
        return Ok(None);
    }
    let attempts = || {
        for completion in Completion::ALL {
            let Some(model) = candidate.completed(completion) else { continue };
            match confirm(problem, bounds, model, cx)? {
                Ok(model) => return Ok(Some(model)),
                Err(Objection::Fails(_)) => {}
                // Other values would not make the formula one that can be evaluated.
                Err(Objection::CannotTell(..)) => break,
            }
        }
        Ok(None)
    };
    Ok(cx.within(CONFIRMING_STEPS, attempts)?.flatten())
}

pub fn gave_up(core: &Core, terms: &Terms, node: Option<NodeId>, reason: &str) -> Reason {
    let name = |node| Printer { graph: &core.graph, terms }.node(node, 0);
    Reason::Incomplete(node.map_or_else(
        || reason.into(),
        |node| format!("{} is outside the decided ring: {reason}", name(node)),
    ))
}
