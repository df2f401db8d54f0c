//! Giving values to the variables of a quantifier.

use super::build::Graph;
use super::node::{Expr, Formula, NodeId};
use crate::base::{Context, Map, Stop};
use crate::num::Linear;
use std::collections::BTreeSet;

/// `body` with `values` for some of its free variables. The values must not have those free.
pub fn instantiate(
    graph: &mut Graph,
    body: Formula,
    values: &[(NodeId, Linear)],
    cx: &Context,
) -> Result<Formula, Stop> {
    // Definitions may put a quantifier below a copy of itself. That has none of its variables free, so is left alone.
    let (mut open, mut stack) = (BTreeSet::new(), vec![body.node()]);
    while let Some(node) = stack.pop() {
        cx.tick(4 + values.len())?;
        if values.iter().any(|value| graph.mentions(node, value.0)) && open.insert(node) {
            stack.extend(graph[node].children());
        }
    }
    let mut images: Map<NodeId, Expr> =
        values.iter().map(|(variable, value)| (*variable, Expr::Int(value.clone()))).collect();
    let formula = |images: &Map<NodeId, Expr>, formula: Formula| {
        images.get(&formula.node()).map_or(formula, |image| image.formula().signed(formula.is_positive()))
    };
    open.retain(|node| !images.contains_key(node));
    for node in open {
        let old = &graph[node];
        let formulas: Vec<Formula> = old.formulas.iter().map(|&operand| formula(&images, operand)).collect();
        let form = |form: &Linear| {
            form.compose(|var| {
                images.get(&var).map_or_else(|| Linear::var(var), |image| image.clone().into_form())
            })
        };
        let (shape, forms) = (old.shape, old.forms.iter().map(form).collect());
        images.insert(node, graph.rebuild(shape, &formulas, forms));
        graph.report_steps(cx)?;
    }
    Ok(formula(&images, body))
}

/// The body of an existential formula, for new constants.
pub fn skolemise(graph: &mut Graph, quantifier: NodeId, cx: &Context) -> Result<Formula, Stop> {
    let (body, variables) = (graph[quantifier].formulas[0], graph[quantifier].forms[0].clone());
    let values: Vec<_> = variables.vars().map(|variable| (variable, graph.skolem())).collect();
    instantiate(graph, body, &values, cx)
}
