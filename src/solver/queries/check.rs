//! One check: search, build the model, and have the evaluator confirm it. `check-sat` comes down to [`decide`], and
//! unsat cores, optima and explanations call that many times.
//!
//! The search may end with only a *candidate*: values that no theory objects to, but that some theory cannot confirm,
//! as with a universal that has been tried at only finitely many points. A candidate may turn out to be a model. If it
//! does not and the check gives up, it is left in the search, for the user to look at.
//!
//! A term is *opaque* if the search knows only part of what it means, as with reals and bit-vectors. A problem with one
//! can be refuted, but is never answered `sat`.

use super::confirm::{
    Confirmation, Confirmed, Objection, confirm, outside_the_fragment, require_exact_encoding,
};
use super::problem::{ObjectiveBound, Problem};
use crate::base::{Context, Set, Stop};
use crate::graph::{Formula, Printer};
use crate::sat::Lit;
use crate::solver::options::Engine;
use crate::solver::outcome::{Error, Reason};
use crate::solver::search::{Found, Query, Search, build_candidate, build_model, pursue_candidate};
use crate::solver::tuning::{CONFIRMING_STEPS, INDUCTION_STEPS};
use crate::term::{Completion, Model, Reach, Term, Terms};
use crate::theory::{Doubt, Point};

/// The result of a check that has not given up.
#[derive(Clone, Debug)]
pub enum Answer {
    /// The problem has a model. Here is one, unless it would be too large to build.
    Sat(Option<Confirmed>),
    /// The problem has no model. Here is an unsat core, as increasing positions in [`Problem::assumptions`].
    Unsat(Vec<usize>),
}

/// Decides `problem`, whose assertions `search` has, together with the `bounds`. An error is the reason for `unknown`.
pub fn decide(
    search: &mut Search,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cx: &Context,
) -> Result<Answer, Reason> {
    let formulas = assumed_formulas(search, problem, bounds, cx)?;
    let assumed = search.assume(&formulas, cx)?;
    search.theories_mut().divisibility.use_reference(problem.engine == Engine::Reference);
    let mut found = search.solve(Query::assuming(&assumed.formulas), cx)?;

    if let Found::Candidate { source, .. } = &found {
        let candidate = build_candidate(search, source, problem.terms, cx)?;
        if let Some(model) = confirm_candidate(problem, bounds, &candidate, cx)? {
            return Ok(Answer::Sat(Some(model)));
        }
        search.candidate = Some(candidate);
        // Objects and declared functions are the mark of a program verifier's query. A verifier waits for the answer,
        // and its axioms would leave every other assignment a mere candidate too, so searching on is of no use to it.
        if !search.graph().seen().objects && !search.theories().functions.has_declared_calls() {
            found = pursue_candidate(search, &assumed.formulas, found, cx)?;
        }
    }

    match found {
        Found::Unsat(failed) => {
            search.note_refutation(problem.assumptions, assumed.pass);
            let assumptions = &assumed.formulas[..problem.assumptions.len()];
            Ok(Answer::Unsat(positions_of_failed(search, assumptions, failed)))
        }
        Found::GaveUp(doubt) | Found::Candidate { doubt, .. } => Err(gave_up(search, problem.terms, &doubt)),
        // The search knows only part of what an opaque term means, so its values are no more than a candidate.
        Found::Sat { source, .. } if let Some(term) = problem.first_formula_reaching(Reach::Opaque) => {
            search.candidate = Some(build_candidate(search, &source, problem.terms, cx)?);
            Err(outside_the_fragment(problem.terms, term))
        }
        // A solution is known to exist, but it is too large to build.
        Found::Sat { point: Point::Unbuilt, .. } => {
            require_exact_encoding(problem)?;
            Ok(Answer::Sat(None))
        }
        Found::Sat { source, .. } => {
            let model = build_model(search, &source, problem.terms, cx)?;
            match confirm(problem, bounds, model, cx)? {
                Confirmation::Passed(model) => Ok(Answer::Sat(Some(model))),
                Confirmation::Refused(objection) => {
                    search.candidate = Some(build_candidate(search, &source, problem.terms, cx)?);
                    Err(objection.reason(problem.terms))
                }
            }
        }
    }
}

/// Like [`decide`] with no bounds, in a new search that is dropped afterwards.
pub fn decide_afresh(problem: Problem, cx: &Context) -> Result<Answer, Reason> {
    let mut search = Search::default();
    for &assertion in problem.assertions {
        search.assert(assertion, problem.terms, cx).map_err(stopped)?;
    }
    decide(&mut search, problem, &[], cx)
}

/// Whether a new search shows that `assertions` cannot all hold, within [`INDUCTION_STEPS`] and the limits of `cx`.
/// Giving up for any reason counts as `false`.
pub fn is_refuted(terms: &Terms, assertions: &[Term], cx: &Context) -> bool {
    let problem = Problem { terms, assertions, assumptions: &[], engine: Engine::Default };
    // Translation shares the budget, since it eliminates quantifiers and multiplies products out.
    let attempt = || Ok(matches!(decide_afresh(problem, cx), Ok(Answer::Unsat(_))));
    matches!(cx.within(INDUCTION_STEPS, attempt), Ok(Some(true)))
}

/// The translations of the assumptions of `problem`, followed by the `bounds`.
pub fn assumed_formulas(
    search: &mut Search,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cx: &Context,
) -> Result<Vec<Formula>, Reason> {
    let mut formulas = Vec::new();
    for &assumption in problem.assumptions {
        formulas.push(search.translate(assumption, problem.terms, cx).map_err(stopped)?.formula());
    }
    formulas.extend(bounds.iter().map(|bound| bound.formula));
    Ok(formulas)
}

/// The positions of the `assumptions` whose literals are among `failed`, which are those that the refutation has used.
/// Of several assumptions with one literal, only the first is named.
fn positions_of_failed(search: &Search, assumptions: &[Formula], failed: Vec<Lit>) -> Vec<usize> {
    let mut unnamed: Set<Lit> = failed.into_iter().collect();
    let mut positions = Vec::new();
    for (position, &assumption) in assumptions.iter().enumerate() {
        if unnamed.remove(&search.lit(assumption)) {
            positions.push(position);
        }
    }
    positions
}

/// The candidate as a model, if the evaluator shows within [`CONFIRMING_STEPS`] that it satisfies `problem`,
/// quantifiers and all. The search has chosen the functions only at finitely many points, so a few *completions* are
/// tried, which give each function one value everywhere else. A problem with an opaque term always gives `None`.
fn confirm_candidate(
    problem: Problem,
    bounds: &[ObjectiveBound],
    candidate: &Model,
    cx: &Context,
) -> Result<Option<Confirmed>, Stop> {
    if problem.first_formula_reaching(Reach::Opaque).is_some() {
        return Ok(None);
    }
    let try_completions = || {
        for completion in Completion::ALL {
            let Some(model) = candidate.completed(completion) else { continue };
            match confirm(problem, bounds, model, cx)? {
                Confirmation::Passed(model) => return Ok(Some(model)),
                Confirmation::Refused(Objection::Fails(_)) => {}
                // Other values would not make the formula one that can be evaluated.
                Confirmation::Refused(Objection::CannotTell(..)) => break,
            }
        }
        Ok(None)
    };
    Ok(cx.within(CONFIRMING_STEPS, try_completions)?.flatten())
}

/// The reason for `unknown` where translating a term has failed during a check. The error is usually a limit. Other
/// errors are reported when the term is given, unless a limit put its translation off until the check.
pub fn stopped(error: Error) -> Reason {
    match error {
        Error::Stopped(reason) => reason,
        other => Reason::Incomplete(other.to_string()),
    }
}

/// The reason for `unknown` where a theory could neither refute nor confirm an assignment. It names the first node that
/// the theory blames, if any. "Ring" is the messages' word for a fragment: a class of inputs.
pub fn gave_up(search: &Search, terms: &Terms, doubt: &Doubt) -> Reason {
    let Doubt { nodes, reason } = doubt;
    let Some(&node) = nodes.first() else { return Reason::Incomplete(reason.to_string()) };
    let name = Printer { graph: search.graph(), terms }.node(node);
    Reason::Incomplete(format!("{name} is outside the decided ring: {reason}"))
}
