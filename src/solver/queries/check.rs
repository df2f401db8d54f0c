//! One check: search, build the model, have the evaluator confirm it, and shrink cores.

use super::confirm::{Confirmed, Objection, confirm, expect_exact_encoding, outside_the_ring};
use super::problem::{ObjectiveBound, Problem};
use crate::base::{Context, Set, Stop};
use crate::graph::{Formula, Printer};
use crate::sat::Lit;
use crate::solver::options::Engine;
use crate::solver::outcome::{Error, Reason};
use crate::solver::search::{Found, Query, Search, build_candidate, build_model, pursue_candidate};
use crate::solver::tuning::{CONFIRMING_STEPS, INDUCTION_STEPS};
use crate::term::{Completion, Model, Reach, Term, Terms};
use crate::theory::Doubt;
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
pub fn fresh_search(problem: Problem, cx: &Context) -> Result<Search, Reason> {
    let mut search = Search::default();
    for &assertion in problem.assertions {
        search.assert(assertion, problem.terms, cx).map_err(stopped)?;
    }
    Ok(search)
}

fn translate_all(
    search: &mut Search,
    list: &[Term],
    terms: &Terms,
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    list.iter().map(|&term| Ok(search.translate(term, terms, cx).map_err(stopped)?.formula())).collect()
}

/// The assumptions of `problem`, followed by the `bounds`.
pub fn assumed_formulas(
    search: &mut Search,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    let mut formulas = translate_all(search, problem.assumptions, problem.terms, cx)?;
    formulas.extend(bounds.iter().map(|bound| bound.formula));
    Ok(formulas)
}

/// Decides `problem`, whose assertions `search` has, together with the `bounds`.
pub fn decide(
    search: &mut Search,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cx: &Context,
) -> Result<Decision, Reason> {
    let formulas = assumed_formulas(search, problem, bounds, cx)?;
    let assumed = search.assume(&formulas, cx)?;
    search.theories_mut().divisibility.use_reference(problem.engine == Engine::Reference);
    let mut found = search.solve(Query::assuming(&assumed.formulas), cx)?;
    if let Found::Candidate { source, .. } = &found {
        let candidate = build_candidate(search, source, problem.terms, cx)?;
        if let Some(model) = confirm_candidate(problem, bounds, &candidate, cx)? {
            return Ok(Decision::Sat(Some(model)));
        }
        search.candidate = Some(candidate);
        // A verifier waits for the answer, and its axioms are needed by every other assignment too.
        if !search.graph().seen().objects && !search.theories().functions.has_declared_calls() {
            found = pursue_candidate(search, &assumed.formulas, found, cx)?;
        }
    }
    match found {
        Found::Unsat(failed) => {
            search.note_refutation(problem.assumptions, assumed.pass);
            let mut failed: Set<Lit> = failed.into_iter().collect();
            let has_failed = |&i: &usize| failed.remove(&search.lit(assumed.formulas[i]));
            Ok(Decision::Unsat((0..problem.assumptions.len()).filter(has_failed).collect()))
        }
        Found::GaveUp(doubt) | Found::Candidate { doubt, .. } => Err(gave_up(search, problem.terms, &doubt)),
        Found::Sat { source, .. } if let Some(term) = problem.first_formula_reaching(Reach::Opaque) => {
            search.candidate = Some(build_candidate(search, &source, problem.terms, cx)?);
            Err(outside_the_ring(problem.terms, term))
        }
        Found::Sat { point: Point::Unbuilt, .. } => {
            expect_exact_encoding(problem)?;
            Ok(Decision::Sat(None))
        }
        Found::Sat { source, .. } => {
            let model = build_model(search, &source, problem.terms, cx)?;
            match confirm(problem, bounds, model, cx)? {
                Ok(model) => Ok(Decision::Sat(Some(model))),
                Err(objection) => {
                    search.candidate = Some(build_candidate(search, &source, problem.terms, cx)?);
                    Err(objection.reason(problem.terms))
                }
            }
        }
    }
}

/// Drops from an unsatisfiable set of assumptions each one that is not needed. A limit leaves a
/// core that is still right.
pub fn minimise_core(
    search: &mut Search,
    problem: Problem,
    mut members: Vec<usize>,
    cx: &Context,
) -> Vec<usize> {
    let mut needed = 0;
    while needed < members.len() {
        let rest = [&members[..needed], &members[needed + 1..]].concat();
        let assumptions: Vec<Term> = rest.iter().map(|&i| problem.assumptions[i]).collect();
        match decide(search, Problem { assumptions: &assumptions, ..problem }, &[], cx) {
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

/// The reason for `unknown` where a theory has this doubt.
pub fn gave_up(search: &Search, terms: &Terms, Doubt { nodes, reason }: &Doubt) -> Reason {
    let Some(&node) = nodes.first() else { return Reason::Incomplete(reason.to_string()) };
    let name = Printer { graph: search.graph(), terms }.node(node);
    Reason::Incomplete(format!("{name} is outside the decided ring: {reason}"))
}

/// Whether a bounded effort, within the limits of `cx`, shows that `assertions` cannot all hold.
pub fn is_refuted(terms: &Terms, assertions: &[Term], cx: &Context) -> bool {
    let problem = Problem { terms, assertions, assumptions: &[], engine: Engine::Default };
    let attempt = || {
        // Translation shares the budget, since it eliminates quantifiers and multiplies products out.
        let decision = fresh_search(problem, cx).and_then(|mut search| decide(&mut search, problem, &[], cx));
        Ok(matches!(decision, Ok(Decision::Unsat(_))))
    };
    cx.within(INDUCTION_STEPS, attempt) == Ok(Some(true))
}
