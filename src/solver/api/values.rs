//! Reading the model of the last check.
//!
//! A model gives values only to the declared symbols. The value of any other term is worked out by the evaluator, which
//! gives it as a number that the model then reads by the term's sort. That can be costly, so it has limits of its own.
//!
//! After `unknown` there may be a *candidate* in place of a model: values that the search could neither refute nor
//! confirm.

use super::state::Solver;
use crate::base::Context;
use crate::divisibility::MAX_MODEL_BITS;
use crate::num::Int;
use crate::solver::outcome::{Error, Verdict};
use crate::solver::queries::confirm::cannot_tell;
use crate::solver::search::evaluate_quantifier;
use crate::term::{
    Evaluation, Evaluator, Model, Need, Objects, Term, Terms, Value, justification, value_text,
};
use std::borrow::Cow;
use std::sync::Arc;

impl Solver {
    /// The value of `term` in the model of the last check. After an optimisation that was stopped, that
    /// is the best model found. A term whose value cannot be told exactly gets an error.
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        self.expect_own(&[term])?;
        let cx = self.evaluation_context();
        // The model must know the sorts made since the check. `share_new_sorts` needs `&mut self`, so a copy gets them.
        let mut model = Cow::Borrowed(self.model()?);
        if !Arc::ptr_eq(&model.objects.sorts, &self.terms.sorts) {
            model.to_mut().objects.sorts = self.terms.sorts.clone();
        }
        let mut evaluator = Evaluator::new(&self.terms, &model, evaluate_quantifier);
        let number = exact_number(&mut evaluator, term, &self.terms, &cx)?;
        Ok(model.value(self.terms.sort(term), number, &cx)?)
    }

    /// The values of several terms as SMT-LIB text. They share the work, and the limits.
    pub(crate) fn value_texts(&mut self, terms: &[Term]) -> Result<Vec<String>, Error> {
        // A missing model is reported before any work is done.
        self.model()?;
        self.cx.set_limits(self.options.evaluation_limits());
        let terms = self.unfold_all(terms)?;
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

    /// The model of the last check. After unknown, it may be only a candidate. Even after sat there may be none, since
    /// the procedure for divisibilities can prove that a solution exists without building it.
    pub(crate) fn model(&self) -> Result<&Model, Error> {
        let check =
            self.last_check_for("model", |check| check.verdict == Verdict::Sat || check.model.is_some())?;
        check.model.as_ref().ok_or_else(|| {
            let why = "one exists by the local-to-global theorem, but building it takes numbers";
            Error::Unavailable(format!("model is not available: {why} of more than {MAX_MODEL_BITS} bits"))
        })
    }

    /// A context with the limits for reading a model, which begin now.
    pub(crate) fn evaluation_context(&self) -> Context {
        let mut cx = Context::default();
        cx.set_limits(self.options.evaluation_limits());
        cx
    }

    /// Tells the model of the sorts that were made since the check.
    pub(crate) fn share_new_sorts(&mut self) {
        if let Some(check) = &mut self.last_check
            && let Some(model) = &mut check.model
        {
            model.objects.sorts = self.terms.sorts.clone();
        }
    }

    /// For each claim that a formula has a truth value, whether the last check's model needs that to satisfy the
    /// problem.
    ///
    /// For example, a model of `(or p q)` in which only `p` holds needs `p` to be true, and needs nothing of `q`.
    pub(crate) fn depends_on(&mut self, claims: &[Need]) -> Result<Vec<bool>, Error> {
        let assumptions =
            self.last_check_for("counterexample", |check| !check.is_unsat())?.assumptions.clone();
        self.cx.set_limits(self.options.evaluation_limits());
        let roots = self.unfold_problem(&assumptions)?.all();
        let mut unfolded_claims = Vec::new();
        for &Need { formula, truth } in claims {
            unfolded_claims.push(Need { formula: self.unfold(formula)?, truth });
        }

        // A check that left no model is read as if it had left a candidate that says nothing.
        let objects = Objects::new(self.terms.sorts.clone(), Int::ONE);
        let blank = Model { objects, is_candidate: true, ..Model::default() };
        let evaluator = Evaluator::new(&self.terms, self.model().unwrap_or(&blank), evaluate_quantifier);
        let needed = justification(&roots, &self.terms, evaluator, &self.cx)?;
        Ok(unfolded_claims.iter().map(|claim| needed.contains(claim)).collect())
    }
}

/// The number that stands for the value of `term`. It is an error if the evaluator cannot tell the value exactly.
fn exact_number(evaluator: &mut Evaluator, term: Term, terms: &Terms, cx: &Context) -> Result<Int, Error> {
    match evaluator.evaluate(term, cx)? {
        Evaluation::Exact(number) => Ok(number),
        Evaluation::CannotTell(doubt) => Err(Error::Stopped(cannot_tell(terms, term, doubt))),
    }
}
