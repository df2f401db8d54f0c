//! Optimisation. The oracle first decides whether the objective is unbounded. If it is not, galloping
//! and bisection close in on the optimum, each probe an ordinary check.

use super::check::{Decision, assumed_formulas, decide, gave_up, stopped};
use super::confirm::{cannot_tell, expect_exact_encoding, outside_the_ring};
use super::problem::{ObjectiveBound, Problem};
use crate::base::{Context, Stop};
use crate::graph::{Form, NodeId, Shape};
use crate::num::Int;
use crate::solver::outcome::{Optimum, Reason};
use crate::solver::search::{Found, Query, Search, evaluate_quantifier};
use crate::solver::tuning::{FIRST_UNBOUNDED_BUDGET, MAX_BLIND_STRIDE_BITS};
use crate::term::{Evaluation, Evaluator, Model, Reach, Term, Terms, Uninterpreted};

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
        match Evaluator::new(problem.terms, model, evaluate_quantifier).evaluate(self.term, cx)? {
            Evaluation::Exact(value) => Ok(self.orient(value)),
            Evaluation::CannotTell(doubt) => Err(cannot_tell(problem.terms, self.term, doubt)),
        }
    }

    /// The bound `cost <= limit`, where `cost` is the form of this objective's cost.
    fn at_most(self, cost: &Form, limit: &Int, search: &mut Search) -> ObjectiveBound {
        let formula = search.non_negative(-cost + limit);
        ObjectiveBound {
            formula,
            objective: self.term,
            is_upper: !self.maximise,
            limit: self.orient(limit.clone()),
        }
    }

    /// The bound `cost >= limit`.
    fn at_least(self, cost: &Form, limit: &Int, search: &mut Search) -> ObjectiveBound {
        let formula = search.non_negative(cost.clone() - limit);
        ObjectiveBound {
            formula,
            objective: self.term,
            is_upper: self.maximise,
            limit: self.orient(limit.clone()),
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

/// Optimises `objectives` in lexicographic order, starting from `model`. The model and `optima` are
/// kept up to date, so they are the best known if this is stopped.
pub fn optimise_all(
    search: &mut Search,
    problem: Problem,
    objectives: &[Objective],
    model: &mut Model,
    optima: &mut [Optimum],
    cx: &Context,
) -> Result<(), Reason> {
    let mut settled: Vec<ObjectiveBound> = Vec::new();
    'objectives: for (&objective, optimum) in objectives.iter().zip(optima) {
        let form = search.translate(objective.term, problem.terms, cx).map_err(stopped)?.into_form();
        let cost = if objective.maximise { -form } else { form };
        let (mut floor, mut best) = (None, objective.cost(problem, model, cx)?);
        *optimum = objective.between(None, best.clone());
        let mut budget = Some(FIRST_UNBOUNDED_BUDGET);
        let (mut stride, mut improved) = (Int::ONE, false);
        while floor.as_ref() != Some(&best) {
            if let Some(steps) = budget.filter(|_| floor.is_none()) {
                match boundedness(search, problem, &settled, &cost, steps, cx)? {
                    Boundedness::Unbounded => {
                        // No model confirms this, so the search must have known what each formula and objective means.
                        expect_exact_encoding(problem)?;
                        for bound in settled.iter().chain([&objective.at_most(&cost, &best, search)]) {
                            if !is_exactly_encoded(bound, search, problem.terms, cx)? {
                                return Err(outside_the_ring(problem.terms, bound.objective));
                            }
                        }
                        *optimum = Optimum::Unbounded;
                        continue 'objectives;
                    }
                    Boundedness::Bounded => budget = None,
                    Boundedness::BehindQuantifier(reason) if stride.bits() > MAX_BLIND_STRIDE_BITS => {
                        return Err(reason);
                    }
                    Boundedness::BehindQuantifier(_) | Boundedness::Unsettled => {
                        budget = Some(steps.saturating_add(steps / 8));
                    }
                }
            }
            // Solutions may be sparse, so every success is followed by a try for the very next value.
            let closing = std::mem::take(&mut improved);
            let probe = match &floor {
                _ if closing => &best - 1,
                None if best.is_positive() => Int::ZERO,
                None => &best - &stride,
                Some(floor) => (floor + &best).div_floor(&Int::from(2)).min(floor + &stride),
            };
            stride = stride * 2;
            let mut bounds = settled.clone();
            bounds.push(objective.at_most(&cost, &probe, search));
            // What is refuted already need not be searched again.
            if let Some(floor) = &floor {
                bounds.push(objective.at_least(&cost, floor, search));
            }
            match decide(search, problem, &bounds, cx)? {
                Decision::Unsat(_) => floor = Some(probe + 1),
                Decision::Sat(None) => return Err(too_large()),
                Decision::Sat(Some(better)) => {
                    let better = better.into_model();
                    best = objective.cost(problem, &better, cx)?;
                    improved = !closing;
                    *model = better;
                }
            }
            *optimum = objective.between(floor.clone(), best.clone());
        }
        settled.push(objective.at_most(&cost, &best, search));
    }
    Ok(())
}

/// Whether the search knows all that the objective of `bound` means. Bit-vectors are opaque, but most of their
/// operators are exactly operators of integers.
fn is_exactly_encoded(
    bound: &ObjectiveBound,
    search: &Search,
    terms: &Terms,
    cx: &Context,
) -> Result<bool, Stop> {
    if terms.reach(bound.objective) < Reach::Recursion {
        return Ok(true);
    }
    let graph = search.graph();
    let is_exact = |node: NodeId| match graph.shape(node) {
        Shape::Unit | Shape::Call(Uninterpreted::Foreign(..)) => false,
        Shape::IntConstant(function)
        | Shape::BoolConstant(function)
        | Shape::Call(Uninterpreted::Declared(function))
            if terms.declaration(function).is_recursive =>
        {
            false
        }
        _ => !graph.is_object(node) && !graph.sorts().is_real(graph.sort_of(node)),
    };
    Ok(graph.nodes_below([bound.formula.node()], |_| true, cx)?.into_iter().all(is_exact))
}

/// What the oracle says on whether a cost has a lower bound.
enum Boundedness {
    Bounded,
    Unbounded,
    /// It may yet be settled with more steps.
    Unsettled,
    /// An assignment with no bound needs a universal, for this reason. More steps will not change that.
    BehindQuantifier(Reason),
}

/// With products this may never be settled, so then it gets only `steps`, and the probes go on meanwhile.
fn boundedness(
    search: &mut Search,
    problem: Problem,
    settled: &[ObjectiveBound],
    cost: &Form,
    steps: u64,
    cx: &Context,
) -> Result<Boundedness, Reason> {
    let formulas = assumed_formulas(search, problem, settled, cx)?;
    let goal = Some(search.encode_form(-cost, cx)?);
    let assumed = search.assume(&formulas, cx)?.formulas;
    let steps = if search.theories().products.is_used() { steps } else { u64::MAX };
    let query = Query { assumed: &assumed, goal, stops_at_candidate: false };
    Ok(match cx.within(steps, || search.solve(query, cx))? {
        Some(Found::Sat { .. }) => Boundedness::Unbounded,
        Some(Found::Unsat(_)) => Boundedness::Bounded,
        Some(Found::GaveUp(doubt)) => match doubt.nodes.first() {
            None => return Err(gave_up(search, problem.terms, &doubt)),
            Some(&node) if search.graph().shape(node) == Shape::Exists => {
                Boundedness::BehindQuantifier(gave_up(search, problem.terms, &doubt))
            }
            Some(_) => Boundedness::Unsettled,
        },
        Some(Found::Candidate { .. }) | None => Boundedness::Unsettled,
    })
}

pub fn too_large() -> Reason {
    Reason::Incomplete("optimising needs a model, and that is too large to build".into())
}
