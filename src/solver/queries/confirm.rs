//! The check of a model against the terms as the user wrote them. `sat` needs a [`Confirmed`] model, and only
//! [`confirm`] makes one: by evaluating every assertion, assumption and bound to true, with none skipped.

use super::problem::{ObjectiveBound, Problem};
use crate::base::{Context, Stop};
use crate::sat::Point;
use crate::solver::graph::node::Formula;
use crate::solver::options::Engine;
use crate::solver::outcome::Reason;
use crate::solver::search::core::Core;
use crate::solver::search::counterexamples::refine;
use crate::solver::search::dpll::{Found, Query, search};
use crate::term::{Doubt, Evaluation, Evaluator, Model, Reach, Term, Terms, show};

/// A model that is known to satisfy its problem.
#[derive(Clone, Debug)]
pub struct Confirmed(Model);

impl Confirmed {
    pub fn into_model(self) -> Model {
        self.0
    }
}

/// Why a model was not confirmed.
#[derive(Clone, Copy, Debug)]
pub enum Objection {
    /// This formula is false, or this objective is outside its bound.
    Fails(Term),
    CannotTell(Term, Doubt),
}

impl Objection {
    /// The reason for `unknown`, where the search has accepted the model.
    pub fn reason(self, terms: &Terms) -> Reason {
        match self {
            // The search knows only part of what a recursive function or an opaque term means.
            Self::Fails(term) if terms.reach(term) >= Reach::Recursion => outside_the_ring(terms, term),
            Self::Fails(term) => {
                Reason::Internal(format!("the model does not satisfy {}", show(terms, term, 80)))
            }
            Self::CannotTell(term, doubt) => cannot_tell(terms, term, doubt),
        }
    }
}

pub fn outside_the_ring(terms: &Terms, term: Term) -> Reason {
    Reason::Incomplete(format!(
        "{} is outside the decided ring: it has an opaque sort or a recursive function",
        show(terms, term, 60)
    ))
}

pub fn cannot_tell(terms: &Terms, term: Term, doubt: Doubt) -> Reason {
    Reason::Incomplete(format!("{} has no exact value: {doubt}", show(terms, term, 60)))
}

/// Evaluates the problem and the bounds in `model`, which must hold no guesses.
pub fn confirm(
    problem: Problem,
    bounds: &[ObjectiveBound],
    model: Model,
    cx: &Context,
) -> Result<Result<Confirmed, Objection>, Stop> {
    debug_assert!(!model.is_candidate, "the evaluator would trust what the search took for true");
    let mut evaluator = Evaluator::new(problem.terms, &model, judge);
    for formula in problem.formulas() {
        match evaluator.evaluate(formula, cx)? {
            Evaluation::Exact(truth) if truth.is_one() => {}
            Evaluation::Exact(_) => return Ok(Err(Objection::Fails(formula))),
            Evaluation::CannotTell(doubt) => return Ok(Err(Objection::CannotTell(formula, doubt))),
        }
    }
    for bound in bounds {
        match evaluator.evaluate(bound.objective, cx)? {
            Evaluation::Exact(value) if bound.admits(&value) => {}
            Evaluation::Exact(_) => return Ok(Err(Objection::Fails(bound.objective))),
            Evaluation::CannotTell(doubt) => return Ok(Err(Objection::CannotTell(bound.objective, doubt))),
        }
    }
    Ok(Ok(Confirmed(model)))
}

/// Whether a closed quantified formula holds in `model`, if that can be told. Over integers, it takes a search of its
/// own with the model's values put in.
pub fn judge(formula: Term, terms: &Terms, model: &Model, cx: &Context) -> Result<Option<bool>, Stop> {
    if let Some(&truth) = model.truths.get(&formula) {
        return Ok(Some(truth));
    } else if terms.reach(formula) > Reach::Integers {
        return Ok(None);
    }
    let mut core = Core::default();
    core.translator.model = Some(model.clone());
    let Ok(translation) = core.translate(formula, terms, cx) else {
        // Either a limit has stopped it, or the values have made a number too large.
        cx.tick(0)?;
        return Ok(None);
    };
    let formula = translation.formula();
    if formula.node() == Formula::TRUE.node() {
        return Ok(Some(formula.is_positive()));
    }
    core.kernel.functions.fixed = Some(model.clone());
    for sign in [formula.is_positive(), !formula.is_positive()] {
        // The formula has no free symbol, so it holds exactly if it is satisfiable.
        let assumed = core.assume(&[formula.signed(sign)], cx)?;
        let query = |is_patient| Query { assumed: &assumed, goal: None, engine: Engine::Default, is_patient };
        let found = search(&mut core, query(false), cx)?;
        let mut found = refine(&mut core, &assumed, found, 0, cx)?;
        if matches!(found, Found::Candidate(..)) {
            core.assume(&[], cx)?;
            found = search(&mut core, query(true), cx)?;
        }
        match found {
            // Without values for their arguments, the functions have not been held to the model's tables.
            Found::Sat { point: Point::Unbuilt, .. } if core.kernel.functions.has_any() => {}
            Found::Sat { .. } => return Ok(Some(sign)),
            Found::Unsat(_) => return Ok(Some(!sign)),
            Found::GaveUp(..) | Found::Candidate(..) => {}
        }
    }
    Ok(None)
}
