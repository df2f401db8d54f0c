//! Optimisation. The oracle first decides whether the objective is unbounded. If it is not, galloping
//! and bisection close in on the optimum, each probe an ordinary check.

use super::check::{Decision, Problem, stopped};
use super::engine::Core;
use super::graph::{Expr, Formula};
use super::search::{Found, Query};
use super::{Optimum, Reason};
use crate::base::Context;
use crate::num::{Int, Linear};
use crate::term::{Evaluator, Model, Term, Value};

#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub term: Term,
    pub maximise: bool,
}

impl Objective {
    /// Turns a value into a cost, which is always minimised, and back.
    fn orient(self, value: Int) -> Int {
        if self.maximise { -value } else { value }
    }

    fn cost(self, problem: Problem, model: &Model, cx: &Context) -> Result<Int, Reason> {
        match Evaluator::new(problem.terms, model).value(self.term, cx)? {
            Value::Int(value) => Ok(self.orient(value)),
            _ => Err(Reason::Internal("an objective is not an integer".into())),
        }
    }

    /// What is known if the least cost lies between `floor` and `best`.
    fn between(self, floor: Option<Int>, best: Int) -> Optimum {
        let (floor, best) = (floor.map(|floor| self.orient(floor)), self.orient(best));
        match floor {
            Some(floor) if floor == best => Optimum::Attained(best),
            _ if self.maximise => Optimum::Between(Some(best), floor),
            _ => Optimum::Between(floor, Some(best)),
        }
    }
}

impl Core {
    /// Optimises `objectives` in lexicographic order, starting from `model`. The model and `optima` are
    /// kept up to date, so they are the best known if this is stopped.
    pub(super) fn optimise(
        &mut self,
        problem: Problem,
        objectives: &[Objective],
        model: &mut Model,
        optima: &mut [Optimum],
        cx: &Context,
    ) -> Result<(), Reason> {
        let mut settled: Vec<Formula> = Vec::new();
        for (&objective, optimum) in objectives.iter().zip(optima) {
            let form = self.translate(objective.term, problem.terms, cx).map_err(stopped)?.into_form();
            let cost = if objective.maximise { -form } else { form };
            let (mut floor, mut best) = (None, objective.cost(problem, model, cx)?);
            *optimum = objective.between(None, best.clone());
            if self.is_unbounded(problem, &settled, &cost, cx)? {
                *optimum = Optimum::Unbounded;
                continue;
            }
            let (mut stride, mut improved) = (Int::ONE, false);
            while floor.as_ref() != Some(&best) {
                // Solutions may be sparse, so every success is followed by a try for the very next value.
                let closing = std::mem::take(&mut improved);
                let probe = match &floor {
                    _ if closing => &best - 1,
                    None if best.is_positive() => Int::ZERO,
                    None => &best - &stride,
                    Some(floor) => (floor + &best).div_floor(&Int::from(2)).min(floor + &stride),
                };
                stride = stride * 2;
                let bound = self.graph.non_negative(-&cost + &probe);
                match self.decide(problem, &[&settled[..], &[bound]].concat(), None, cx)? {
                    Decision::Unsat(_) => floor = Some(probe + 1),
                    Decision::Sat(None) => return Err(too_large()),
                    Decision::Sat(Some(better)) => {
                        (best, improved) = (objective.cost(problem, &better, cx)?, !closing);
                        *model = better;
                        if best > probe {
                            return Err(Reason::Internal("a model misses the bound on its objective".into()));
                        }
                    }
                }
                *optimum = objective.between(floor.clone(), best.clone());
            }
            settled.push(self.graph.non_negative(-cost + &best));
        }
        Ok(())
    }

    fn is_unbounded(
        &mut self,
        problem: Problem,
        settled: &[Formula],
        cost: &Linear,
        cx: &Context,
    ) -> Result<bool, Reason> {
        let formulas = self.assumed(problem, settled, cx)?;
        self.assume(&formulas, cx)?;
        let goal = self.resolve(&Expr::Int(-cost), cx)?.into_form();
        goal.vars().try_for_each(|node| self.encoder.introduce(node, &self.graph, cx))?;
        self.add_all_congruences(cx)?;
        let assumed = self.assume(&formulas, cx)?;
        let found =
            self.search(&Query { assumed: &assumed, goal: Some(&goal), engine: problem.engine }, None, cx)?;
        Ok(matches!(found, Found::Sat(_)))
    }
}

pub fn too_large() -> Reason {
    Reason::Incomplete("optimising needs a model, and that is too large to build".into())
}
