//! Whether a *cost*, which is a form that `optimise` is minimising, has a lower bound. No finite number of models can
//! show that it has none, so this is a query of its own.
//!
//! The search is given the *goal* `-cost`, and then accepts only an assignment under which the theories find that the
//! goal takes arbitrarily large values. There are finitely many assignments, so the cost is unbounded exactly if one is
//! accepted. Under `x >= 0 or x <= -5`, the cost `x` is unbounded because of the assignment that makes `x <= -5` true.

use super::check::{assumed_formulas, gave_up};
use super::confirm::outside_the_fragment;
use super::problem::{ObjectiveBound, Problem};
use crate::base::Context;
use crate::graph::{Form, Graph, NodeId, Shape};
use crate::solver::outcome::Reason;
use crate::solver::search::{Found, Query, Search};
use crate::term::{Terms, Uninterpreted};

/// What the search says on whether a cost has a lower bound.
pub enum Boundedness {
    Bounded,
    Unbounded,
    /// The question may yet be settled with more steps.
    Unsettled,
    /// The cost seems to have no bound under some assignment, but that assignment needs a universal, which the search
    /// cannot confirm. More steps will not change that. The reason is the one to give with `unknown`.
    BehindQuantifier(Reason),
}

/// Whether `cost` has a lower bound on the models of `problem` that meet the `bounds`. With products this may never be
/// settled, so then the search gets only `budget` steps.
pub fn boundedness(
    search: &mut Search,
    problem: Problem,
    bounds: &[ObjectiveBound],
    cost: &Form,
    budget: u64,
    cx: &Context,
) -> Result<Boundedness, Reason> {
    let formulas = assumed_formulas(search, problem, bounds, cx)?;
    let goal = search.encode_form(-cost, cx)?;
    let assumed = search.assume(&formulas, cx)?.formulas;
    let steps = if search.theories().products.is_used() { budget } else { u64::MAX };
    let query = Query { assumed: &assumed, goal: Some(goal), stops_at_candidate: false };
    match cx.within(steps, || search.solve(query, cx))? {
        Some(Found::Sat { .. }) => Ok(Boundedness::Unbounded),
        Some(Found::Unsat(_)) => Ok(Boundedness::Bounded),
        Some(Found::GaveUp(doubt)) => match doubt.nodes.first() {
            // No term is to blame, as when the chosen engine does not decide the input, so the optimisation gives up.
            None => Err(gave_up(search, problem.terms, &doubt)),
            // The graph holds a universal as the negation of an existential.
            Some(&node) if search.graph().shape(node) == Shape::Exists => {
                Ok(Boundedness::BehindQuantifier(gave_up(search, problem.terms, &doubt)))
            }
            // A product is to blame.
            Some(_) => Ok(Boundedness::Unsettled),
        },
        Some(Found::Candidate { .. }) | None => Ok(Boundedness::Unsettled),
    }
}

/// Fails unless the search knows all that the objective of `bound` means. No model can confirm that a cost is
/// unbounded, so that answer is given only if nothing was lost in encoding it.
pub fn expect_exact_objective(
    bound: &ObjectiveBound,
    search: &Search,
    terms: &Terms,
    cx: &Context,
) -> Result<(), Reason> {
    if !terms.reach(bound.objective).is_partly_known() {
        return Ok(());
    }
    // The objective has a recursive function or an opaque sort. Bit-vectors count as opaque, but most of their
    // operators become exact integer arithmetic. So what counts is what the objective has become in the graph.
    let graph = search.graph();
    let nodes = graph.nodes_below([bound.formula.node()], |_| true, cx)?;
    if nodes.into_iter().all(|node| is_exact(node, graph, terms)) {
        Ok(())
    } else {
        Err(outside_the_fragment(terms, bound.objective))
    }
}

/// Whether the search knows all that `node` means, given its arguments. Reals, objects, uninterpreted stand-ins for
/// operators, and recursive functions do not count as known.
fn is_exact(node: NodeId, graph: &Graph, terms: &Terms) -> bool {
    match graph.shape(node) {
        Shape::Unit | Shape::Call(Uninterpreted::Foreign(..)) => false,
        Shape::IntConstant(function)
        | Shape::BoolConstant(function)
        | Shape::Call(Uninterpreted::Declared(function))
            if terms.declaration(function).is_recursive =>
        {
            false
        }
        _ => !graph.is_object(node) && !graph.sorts().is_real(graph.sort_of(node)),
    }
}
