//! The part of the solver's API that reads the model of the last check.

use super::api::Solver;
use super::outcome::{Error, Verdict};
use super::queries::confirm::cannot_tell;
use super::search::evaluate_quantifier;
use crate::base::Context;
use crate::divisibility::MAX_MODEL_BITS;
use crate::num::Int;
use crate::term::{Evaluation, Evaluator, Model, Objects, Term, Terms, Value, justification, value_text};
use std::borrow::Cow;
use std::sync::Arc;

/// The number of a term's value. A term that has no exact one is refused.
fn exact_number(evaluator: &mut Evaluator, term: Term, terms: &Terms, cx: &Context) -> Result<Int, Error> {
    match evaluator.evaluate(term, cx)? {
        Evaluation::Exact(number) => Ok(number),
        Evaluation::CannotTell(doubt) => Err(Error::Stopped(cannot_tell(terms, term, doubt))),
    }
}

impl Solver {
    pub(crate) fn model(&self) -> Result<&Model, Error> {
        let answer =
            self.answer("model", |answer| answer.verdict == Verdict::Sat || answer.model.is_some())?;
        answer.model.as_ref().ok_or_else(|| {
            let why = "one exists by the local-to-global theorem, but building it takes numbers";
            Error::Unavailable(format!("model is not available: {why} of more than {MAX_MODEL_BITS} bits"))
        })
    }

    /// A context with the limits for reading a model, which begin now.
    pub(crate) fn evaluation_context(&self) -> Context {
        let mut cx = Context::default();
        cx.set_limits(self.options().evaluation_limits());
        cx
    }

    /// The value of `term` in the model of the last check. After an optimisation that was stopped, that
    /// is the best model found. A term whose value cannot be told exactly gets an error.
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        self.own(&[term])?;
        let cx = self.evaluation_context();
        // The model must know the sorts made since the check. `share_new_sorts` needs `&mut self`, so a copy gets them.
        let mut model = Cow::Borrowed(self.model()?);
        if !Arc::ptr_eq(&model.objects.sorts, &self.terms.sorts) {
            model.to_mut().objects.sorts = self.terms.sorts.clone();
        }
        let number = exact_number(
            &mut Evaluator::new(&self.terms, &model, evaluate_quantifier),
            term,
            &self.terms,
            &cx,
        )?;
        Ok(model.value(self.terms.sort(term), number, &cx)?)
    }

    /// The values of several terms as SMT-LIB text. They share the work, and the limits.
    pub(crate) fn value_texts(&mut self, terms: &[Term]) -> Result<Vec<String>, Error> {
        self.model()?;
        self.cx.set_limits(self.options().evaluation_limits());
        let terms = self.unfold(terms)?;
        self.share_new_sorts();
        let model = self.model()?;
        let mut evaluator = Evaluator::new(&self.terms, model, evaluate_quantifier).remembering();
        let mut texts = Vec::new();
        for term in terms {
            let number = exact_number(&mut evaluator, term, &self.terms, &self.cx)?;
            texts.push(value_text(&model.objects, self.terms.sort(term), number, &self.cx)?);
        }
        Ok(texts)
    }

    /// Tells the model of the sorts that were made since the check.
    pub(crate) fn share_new_sorts(&mut self) {
        if let Some(model) = self.answer.as_mut().and_then(|answer| answer.model.as_mut()) {
            model.objects.sorts = self.terms.sorts.clone();
        }
    }

    /// For each formula and truth value, whether the last check's model depends on the one having the other.
    pub(crate) fn depends_on(&mut self, claims: &[(Term, bool)]) -> Result<Vec<bool>, Error> {
        let answer = self.answer("counterexample", |answer| answer.verdict != Verdict::Unsat)?;
        let assumptions = answer.assumptions.clone();
        self.cx.set_limits(self.options().evaluation_limits());
        let roots = self.unfold_problem(&assumptions)?.concat();
        let formulas = self.unfold(&claims.iter().map(|&(formula, _)| formula).collect::<Vec<_>>())?;
        let objects = Objects::new(self.terms.sorts.clone(), Int::ONE);
        let blank = Model { objects, is_candidate: true, ..Model::default() };
        let evaluator = Evaluator::new(&self.terms, self.model().unwrap_or(&blank), evaluate_quantifier);
        let needed = justification(&roots, &self.terms, evaluator, &self.cx)?;
        let pairs = formulas.into_iter().zip(claims);
        Ok(pairs.map(|(formula, &(_, truth))| needed.contains(&(formula, truth))).collect())
    }
}
