//! The check of a model against the terms as the user wrote them. Only [`confirm`] makes a [`Confirmed`] model. It
//! evaluates every assertion and assumption to true, and during optimisation also each bound on an objective.
//!
//! The evaluator reads the user's terms and not their simplified form. So a mistake in simplifying, encoding or
//! searching for the problem gives `unknown`, and not a wrong model. There are two exceptions. The evaluator asks a new
//! search for the truth of a quantified formula. And a model that is too large to build cannot be evaluated, so that
//! `sat` then rests on the search alone, and [`require_exact_encoding`] guards it.
//!
//! The search knows only part of what a recursive function or an opaque term means. A model that fails on such a
//! formula is no bug: the formula is outside the fragment that is decided. Messages call that fragment a "ring".

use super::problem::{ObjectiveBound, Problem};
use crate::base::{Context, Stop};
use crate::solver::outcome::Reason;
use crate::solver::search::evaluate_quantifier;
use crate::solver::tuning::{QUOTED_BYTES, QUOTED_BYTES_OF_BUG};
use crate::term::{Doubt, Evaluation, Evaluator, Model, Reach, Term, Terms, show};

/// A model that is known to satisfy its problem.
#[derive(Clone, Debug)]
pub struct Confirmed(Model);

impl Confirmed {
    pub fn into_model(self) -> Model {
        self.0
    }
}

/// What the evaluator has made of a model.
pub enum Confirmation {
    Passed(Confirmed),
    Refused(Objection),
}

/// Why a model was not confirmed.
#[derive(Clone, Copy, Debug)]
pub enum Objection {
    /// This formula is false, or this objective is outside its bound.
    Fails(Term),
    /// The evaluator has no exact value for this formula or objective.
    CannotTell(Term, Doubt),
}

impl Objection {
    /// The reason for `unknown`, where the search has accepted the model.
    pub fn reason(self, terms: &Terms) -> Reason {
        match self {
            Self::Fails(term) if terms.reach(term).is_partly_known() => outside_the_fragment(terms, term),
            // The search knows all that any other term means, so it should not have accepted the model.
            Self::Fails(term) => Reason::Internal(format!(
                "the model does not satisfy {}",
                show(terms, term, QUOTED_BYTES_OF_BUG)
            )),
            Self::CannotTell(term, doubt) => cannot_tell(terms, term, doubt),
        }
    }
}

/// The reason for `unknown` where the search knows only part of what `term` means.
pub fn outside_the_fragment(terms: &Terms, term: Term) -> Reason {
    Reason::Incomplete(format!(
        "{} is outside the decided ring: it has an opaque sort or a recursive function",
        show(terms, term, QUOTED_BYTES)
    ))
}

/// Gives the reason for `unknown` if a formula has a recursive function or an opaque term, of which the search knows
/// only a part. This guards the answers that no model confirms: `sat` without a model, and an unbounded objective.
///
/// The search learns of a recursive function from its defining equation, which is asserted. `reset-assertions` drops
/// that equation but keeps the function, so even a search that has met every assertion may have got the function wrong.
pub fn require_exact_encoding(problem: Problem) -> Result<(), Reason> {
    match problem.first_formula_reaching(Reach::Recursion) {
        Some(formula) => Err(outside_the_fragment(problem.terms, formula)),
        None => Ok(()),
    }
}

/// The reason for `unknown` where the evaluator has this doubt about the value of `term`.
pub fn cannot_tell(terms: &Terms, term: Term, doubt: Doubt) -> Reason {
    Reason::Incomplete(format!("{} has no exact value: {doubt}", show(terms, term, QUOTED_BYTES)))
}

/// Evaluates the problem and then the bounds on objectives in `model`, up to the first that is not true.
///
/// A model can be marked as a candidate, and the evaluator then takes the search's word for its quantified formulas.
/// That would confirm nothing, so `model` must not have the mark.
pub fn confirm(
    problem: Problem,
    bounds: &[ObjectiveBound],
    model: Model,
    cx: &Context,
) -> Result<Confirmation, Stop> {
    debug_assert!(!model.is_candidate, "the evaluator would trust what the search took for true");
    let mut evaluator = Evaluator::new(problem.terms, &model, evaluate_quantifier);
    for formula in problem.formulas() {
        match evaluator.evaluate(formula, cx)? {
            Evaluation::Exact(truth) if truth.is_one() => {}
            Evaluation::Exact(_) => return Ok(Confirmation::Refused(Objection::Fails(formula))),
            Evaluation::CannotTell(doubt) => {
                return Ok(Confirmation::Refused(Objection::CannotTell(formula, doubt)));
            }
        }
    }
    for bound in bounds {
        match evaluator.evaluate(bound.objective, cx)? {
            Evaluation::Exact(value) if bound.admits(&value) => {}
            Evaluation::Exact(_) => return Ok(Confirmation::Refused(Objection::Fails(bound.objective))),
            Evaluation::CannotTell(doubt) => {
                return Ok(Confirmation::Refused(Objection::CannotTell(bound.objective, doubt)));
            }
        }
    }
    Ok(Confirmation::Passed(Confirmed(model)))
}
