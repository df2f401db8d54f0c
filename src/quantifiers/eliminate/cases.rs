//! The cases of one elimination. They make a tree, whose root is the whole body.

use crate::base::{Context, IdVec, Stop, handle};
use crate::graph::record::PassId;
use crate::graph::{Binding, Form, Formula, Graph, NodeId, Rewriter, Shape};
use crate::num::Int;
use crate::quantifiers::instantiate::substitute_recorded;
use crate::term::Uninterpreted;

handle! {
    /// One case of an elimination.
    CaseId
}

impl CaseId {
    pub const ROOT: Self = Self(0);
}

pub type Cases = IdVec<CaseId, Case>;

#[derive(Debug)]
pub struct Case {
    pub formula: Formula,
    pub parent: Option<CaseId>,
    /// The part of the parent in which variables got values, if any did.
    pub rest: Option<Rest>,
    /// The equation that variables vanished with, if any did.
    pub solution: Option<Solution>,
    /// What the case has become, if no rule applies to it.
    pub end: Option<End>,
}

impl Case {
    /// A case that is `formula`, and about which nothing else is known yet.
    pub(super) fn of(formula: Formula) -> Self {
        Self { formula, parent: None, rest: None, solution: None, end: None }
    }
}

/// A formula, and the pass that gave values to variables in it.
#[derive(Clone, Copy, Debug)]
pub struct Rest {
    pub formula: Formula,
    pub pass: PassId,
}

/// An equation that was the only conjunct to mention `variables`, but for bounds on them.
#[derive(Clone, Debug)]
pub struct Solution {
    pub equation: Form,
    pub variables: Vec<NodeId>,
    /// A value within the bounds, if there are any. It serves where the equation holds for all values.
    pub fallback: Option<Int>,
}

/// A case that is `quantified and closed[0] and closed[1] and ...` once its variables are quantified again.
#[derive(Debug)]
pub struct End {
    pub quantified: Formula,
    pub closed: Vec<Formula>,
    /// The conjunct that has given its variables to the new quantifier.
    pub nested: Option<Formula>,
}

/// What the rules work on: the conjuncts of one case that mention some variable.
pub(super) struct OpenConjuncts<'a> {
    pub rewriter: &'a mut Rewriter,
    pub variables: &'a [NodeId],
    pub conjuncts: &'a [Formula],
    pub cx: &'a Context,
}

impl OpenConjuncts<'_> {
    /// The conjunction of the conjuncts other than `used`.
    pub fn rest_without(&mut self, used: &[Formula]) -> Result<Formula, Stop> {
        Ok(self.rest_with(used, &[])?.formula)
    }

    /// The case that is the conjuncts other than `used`, with these values for variables.
    pub fn rest_with(&mut self, used: &[Formula], values: &[Binding]) -> Result<Case, Stop> {
        let rest = self
            .rewriter
            .graph
            .and(self.conjuncts.iter().copied().filter(|conjunct| !used.contains(conjunct)));
        let (substitution, pass) = substitute_recorded(self.rewriter, rest, values, self.cx)?;
        Ok(Case { rest: Some(Rest { formula: rest, pass }), ..Case::of(substitution.formula(rest)) })
    }
}

/// The greatest lower bound and the least upper bound that inequalities `x + c >= 0` and `-x + c >= 0` put on `variable`.
pub(super) fn tightest_bounds(inequalities: &[Form], variable: NodeId) -> (Option<Int>, Option<Int>) {
    let with_coefficient =
        |a: i64| inequalities.iter().filter(move |form| form.coefficient(variable) == Some(&a.into()));
    let lower = with_coefficient(1).map(|form| -&form.constant).max();
    let upper = with_coefficient(-1).map(|form| form.constant.clone()).min();
    (lower, upper)
}

/// Whether one of `variables` is below a call that a pattern could be waiting for.
pub(super) fn has_open_call(
    graph: &Graph,
    variables: &[NodeId],
    formulas: &[Formula],
    cx: &Context,
) -> Result<bool, Stop> {
    let is_open = |node| variables.iter().any(|&variable| graph.mentions(node, variable));
    let open = graph.nodes_below(formulas.iter().map(|formula| formula.node()), is_open, cx)?;
    Ok(open.into_iter().any(|node| {
        matches!(graph.shape(node), Shape::Call(Uninterpreted::Declared(_) | Uninterpreted::Member(..)))
    }))
}
