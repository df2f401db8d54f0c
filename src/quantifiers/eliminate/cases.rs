//! The cases of one *elimination*, which rewrites `exists variables. body` to be rid of its variables (see `mod.rs`).
//!
//! A *case* is a formula that is still under the quantifier. The first is the whole body. A rule turns a case into one
//! simpler case, or splits it into several, so the cases make a tree. `exists k. 0 <= k <= 1 and p(k)` has the children
//! `p(0)` and `p(1)`. The result is the disjunction of the leaves. Each case also records how it came about, from which
//! `proof/certify/eliminations.rs` proves the result.
//!
//! The second half of the file has what the rules share.

use crate::base::{Context, IdVec, Stop, handle};
use crate::graph::record::PassId;
use crate::graph::{Binding, Form, Formula, Graph, NodeId, Rewriter, Shape};
use crate::num::Int;
use crate::quantifiers::instantiate::{Recorded, substitute_recorded};
use crate::term::Uninterpreted;

handle! {
    /// One case of an elimination.
    CaseId
}

impl CaseId {
    pub const ROOT: Self = Self(0);
}

/// All the cases of one elimination, each after its parent.
pub type Cases = IdVec<CaseId, Case>;

/// One node of the tree of cases.
#[derive(Debug)]
pub struct Case {
    pub formula: Formula,
    pub parent: Option<CaseId>,
    /// If the rule put terms in place of variables, the conjuncts of the parent into which it put them.
    pub rest: Option<Rest>,
    /// If the rule turned an equation into a divisibility, that equation.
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

/// Some conjuncts before terms were put in place of variables in them, and the recorded substitution that did so.
#[derive(Clone, Copy, Debug)]
pub struct Rest {
    pub formula: Formula,
    pub pass: PassId,
}

/// An equation that was the only conjunct to mention `variables`, but for bounds on them. A proof solves it for them.
#[derive(Clone, Debug)]
pub struct Solution {
    pub equation: Form,
    pub variables: Vec<NodeId>,
    /// A value within the variable's bounds, if it has any. It serves where the equation holds for all values, as
    /// `p*k = t` does when `p` and `t` are 0.
    pub fallback: Option<Int>,
}

/// A leaf, which is `quantified and closed[0] and closed[1] and ...`.
#[derive(Debug)]
pub struct End {
    /// The conjuncts that still mention a variable, with the quantifier put back around them.
    pub quantified: Formula,
    /// The conjuncts that mention none of the variables.
    pub closed: Vec<Formula>,
    /// The conjunct that was itself an `exists`, if one was merged into `quantified`.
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
        let Recorded { substitution, pass } = substitute_recorded(self.rewriter, rest, values, self.cx)?;
        Ok(Case { rest: Some(Rest { formula: rest, pass }), ..Case::of(substitution.formula(rest)) })
    }
}

/// The constant bounds of a variable, each if it has one.
pub(super) struct Bounds {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
}

/// The greatest lower bound and the least upper bound that `inequalities` put on `variable`. Each must have one term,
/// and so is `x + c >= 0` or `-x + c >= 0`, since the rewriter has divided it by its coefficient.
pub(super) fn tightest_bounds(inequalities: &[Form], variable: NodeId) -> Bounds {
    let with_coefficient =
        |a: i64| inequalities.iter().filter(move |form| form.coefficient(variable) == Some(&a.into()));
    let lower = with_coefficient(1).map(|form| -&form.constant).max();
    let upper = with_coefficient(-1).map(|form| form.constant.clone()).min();
    Bounds { lower, upper }
}

/// Whether `formulas` apply a function to a term with one of `variables` in it, as `f(x + 1)` does. Such a call can be
/// a pattern, by which the quantifier gets its instances if it stays. Division by zero does not count as a function.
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
