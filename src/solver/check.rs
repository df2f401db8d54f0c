//! One check: search, build the model, have the evaluator confirm it, and shrink cores.

use super::engine::Core;
use super::graph::Formula;
use super::search::{Found, Observer, Point, Query};
use super::{Engine, Error, Reason};
use crate::base::Context;
use crate::term::{Evaluator, Model, Term, Terms, Value};

/// What is being asked, as the user put it.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub terms: &'a Terms,
    pub assertions: &'a [Term],
    /// The formulas that a core may name.
    pub assumptions: &'a [Term],
    pub engine: Engine,
}

#[derive(Clone, Debug)]
pub enum Decision {
    /// With a checked model, unless that would be too large.
    Sat(Option<Model>),
    /// With the indices of assumptions that cannot all hold.
    Unsat(Vec<usize>),
}

/// A term that was accepted once can only fail again by being stopped.
pub fn stopped(error: Error) -> Reason {
    if let Error::Stopped(reason) = error { reason } else { Reason::Incomplete(error.to_string()) }
}

impl Core {
    /// A new search that has the assertions of `problem`.
    pub(super) fn fresh(problem: Problem, cx: &Context) -> Result<Self, Reason> {
        let mut core = Self::default();
        core.formulas(problem.assertions, problem.terms, cx)?
            .into_iter()
            .for_each(|formula| core.assert(formula));
        Ok(core)
    }

    fn formulas(&mut self, list: &[Term], terms: &Terms, cx: &Context) -> Result<Vec<Formula>, Reason> {
        list.iter().map(|&term| Ok(self.translate(term, terms, cx).map_err(stopped)?.formula())).collect()
    }

    /// The assumptions of `problem`, followed by `extra`.
    pub(super) fn assumed(
        &mut self,
        problem: Problem,
        extra: &[Formula],
        cx: &Context,
    ) -> Result<Vec<Formula>, Reason> {
        Ok([&self.formulas(problem.assumptions, problem.terms, cx)?, extra].concat())
    }

    /// Decides `problem`, whose assertions this search has, together with the formulas `extra`.
    pub(super) fn decide(
        &mut self,
        problem: Problem,
        extra: &[Formula],
        mut observer: Option<Observer>,
        cx: &Context,
    ) -> Result<Decision, Reason> {
        let formulas = self.assumed(problem, extra, cx)?;
        let mut all_congruences = false;
        loop {
            let assumed = self.assume(&formulas, cx)?;
            let query = Query { assumed: &assumed, goal: None, engine: problem.engine };
            let point = match self.search(
                &query,
                observer.as_mut().map(|observer| &mut **observer as Observer),
                cx,
            )? {
                Found::Unsat(failed) => {
                    let mut failed: crate::base::Set<_> = failed.into_iter().collect();
                    return Ok(Decision::Unsat(
                        (0..problem.assumptions.len()).filter(|&i| failed.remove(&assumed[i].1)).collect(),
                    ));
                }
                Found::Sat(Point::Unbuilt) if all_congruences || self.encoder.calls.len() < 2 => {
                    return Ok(Decision::Sat(None));
                }
                Found::Sat(Point::Unbuilt) => {
                    all_congruences = true;
                    self.add_all_congruences(cx)?;
                    continue;
                }
                Found::Sat(point) => point,
            };
            let (model, clashes) = self.model(&point, problem.terms.functions().len(), cx)?;
            // A clash matters only if it reaches an assertion, or one of the formulas that have no term.
            let falsified = first_falsified(problem, &model, cx)?;
            if clashes.is_empty() || (falsified.is_none() && extra.is_empty()) {
                return falsified.map_or(Ok(Decision::Sat(Some(model))), |term| {
                    Err(Reason::Internal(format!(
                        "the model does not satisfy {}",
                        problem.terms.show(term, 80)
                    )))
                });
            }
            clashes.into_iter().for_each(|clash| self.add_congruence(clash, cx));
        }
    }

    /// Drops from an unsatisfiable set of assumptions each one that is not needed. A limit leaves a
    /// core that is still right.
    pub(super) fn minimise_core(
        &mut self,
        problem: Problem,
        mut core: Vec<usize>,
        cx: &Context,
    ) -> Vec<usize> {
        let mut needed = 0;
        while needed < core.len() {
            let rest = [&core[..needed], &core[needed + 1..]].concat();
            let assumptions: Vec<Term> = rest.iter().map(|&i| problem.assumptions[i]).collect();
            match self.decide(Problem { assumptions: &assumptions, ..problem }, &[], None, cx) {
                Ok(Decision::Unsat(smaller)) => {
                    needed = smaller.partition_point(|&i| i < needed);
                    core = smaller.into_iter().map(|i| rest[i]).collect();
                }
                _ => needed += 1,
            }
        }
        core
    }
}

fn first_falsified(problem: Problem, model: &Model, cx: &Context) -> Result<Option<Term>, Reason> {
    let mut evaluator = Evaluator::new(problem.terms, model);
    for &term in problem.assertions.iter().chain(problem.assumptions) {
        if evaluator.value(term, cx)? != Value::Bool(true) {
            return Ok(Some(term));
        }
    }
    Ok(None)
}
