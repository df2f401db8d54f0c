//! Solving an asserted equation for one of its constants.
//!
//! | the conjunct | proposes |
//! |---|---|
//! | `x + t = 0` | `x := -t` |
//! | `p xor f`, or its negation | `p := not f`, or `p := f` |
//! | `p`, or `not p` | `p := true`, or `p := false` |
//!
//! These are only *proposals*: `definitions` decides which of them are adopted, and replaces their constants.

use super::definitions::{Proposal, Proposals, can_be_defined, solved_for};
use crate::base::{Context, Stop};
use crate::graph::{Expr, Formula, Graph, NodeId, View};
use crate::theory::EncodingMap;
use smallvec::smallvec;

/// Adds at most one proposal for each conjunct, for a constant that has none yet.
pub(super) fn propose_solutions(
    conjuncts: &[Formula],
    proposals: &mut Proposals,
    graph: &Graph,
    map: &EncodingMap,
    cx: &Context,
) -> Result<(), Stop> {
    for &conjunct in conjuncts {
        cx.tick(0)?;
        let is_open = |node: NodeId| can_be_defined(node, graph, map) && !proposals.contains_key(&node);
        if let Some(Solved { constant, definition }) = solve(conjunct, graph, is_open) {
            proposals.insert(constant, Proposal { definition, sources: smallvec![conjunct] });
        }
    }
    Ok(())
}

/// The equation `constant = definition`.
struct Solved {
    constant: NodeId,
    definition: Expr,
}

/// A constant that `conjunct` can be solved for, and what it equals. `is_open` tells which constants may be chosen.
fn solve(conjunct: Formula, graph: &Graph, is_open: impl Fn(NodeId) -> bool) -> Option<Solved> {
    if let Some(form) = graph.equation(conjunct) {
        // A coefficient other than 1 or -1 would leave fractions. Of the constants that qualify, the newest is the most
        // likely to be defined by the others.
        let &(constant, _) = form.terms().iter().rev().find(|(term, a)| a.is_unit() && is_open(*term))?;
        Some(Solved { constant, definition: Expr::Int(solved_for(constant, form)) })
    } else if let View::Xor { left, right } = graph.view(conjunct.node()) {
        // The operands of a `xor` are not negated, and `right` is the newer.
        let (own, other) = [(right, left), (left, right)].into_iter().find(|(own, _)| is_open(own.node()))?;
        let value = if conjunct.is_positive() { !other } else { other };
        Some(Solved { constant: own.node(), definition: Expr::Bool(value) })
    } else if is_open(conjunct.node()) {
        Some(Solved {
            constant: conjunct.node(),
            definition: Expr::Bool(Formula::constant(conjunct.is_positive())),
        })
    } else {
        None
    }
}
