//! Replacing nodes, and so giving values to the variables of a quantifier.

use super::build::Graph;
use super::foreign::reinterpret;
use super::node::{Expr, Formula, Node, NodeId, Shape};
use super::record::{Invention, PassKind};
use crate::base::{Context, Map, Set, Stop};
use crate::num::Linear;

/// New nodes in place of old ones.
#[derive(Default)]
pub struct Rewriting {
    pub images: Map<NodeId, Expr>,
}

impl Rewriting {
    /// The nodes that can be reached from `roots` through open ones, children first.
    pub fn below(
        roots: impl IntoIterator<Item = NodeId>,
        graph: &Graph,
        is_open: impl Fn(&Graph, NodeId) -> bool,
        cx: &Context,
    ) -> Result<Vec<NodeId>, Stop> {
        let (mut seen, mut stack) = (Set::default(), Vec::from_iter(roots));
        while let Some(node) = stack.pop() {
            cx.tick(6)?;
            if is_open(graph, node) && seen.insert(node) {
                stack.extend(graph[node].children());
            }
        }
        let mut open = Vec::from_iter(seen);
        open.sort_unstable();
        Ok(open)
    }

    pub fn formula(&self, formula: Formula) -> Formula {
        self.images
            .get(&formula.node())
            .map_or(formula, |image| image.formula().signed(formula.is_positive()))
    }

    pub fn form(&self, form: &Linear) -> Linear {
        form.compose(|var| {
            self.images.get(&var).map_or_else(|| Linear::var(var), |image| image.clone().into_form())
        })
    }

    fn parts(&self, node: &Node) -> (Shape, Vec<Formula>, Vec<Linear>) {
        let formulas = node.formulas.iter().map(|&operand| self.formula(operand)).collect();
        (node.shape, formulas, node.forms.iter().map(|form| self.form(form)).collect())
    }

    /// `node` over the images of its children.
    pub fn rebuild(&self, node: NodeId, graph: &mut Graph) -> Expr {
        let (shape, formulas, forms) = self.parts(&graph[node]);
        reinterpret(graph, shape, &formulas, forms)
    }

    /// Gives images to the nodes below `roots` in which a variable that has one is free.
    pub fn extend(
        &mut self,
        roots: impl IntoIterator<Item = NodeId>,
        graph: &mut Graph,
        cx: &Context,
    ) -> Result<(), Stop> {
        // Definitions may put a quantifier below a copy of itself. That has none of its variables free, so is left alone.
        let is_open = |graph: &Graph, node| {
            !self.images.contains_key(&node)
                && graph.free_variables(node).iter().any(|variable| self.images.contains_key(variable))
        };
        for node in Self::below(roots, graph, is_open, cx)? {
            let image = self.rebuild(node, graph);
            self.images.insert(node, image);
            graph.report_steps(cx)?;
        }
        Ok(())
    }

    /// Gives all the nodes below `roots` images in another graph. The constants must have theirs already.
    pub fn copy(
        &mut self,
        roots: impl IntoIterator<Item = NodeId>,
        from: &Graph,
        to: &mut Graph,
        cx: &Context,
    ) -> Result<(), Stop> {
        for node in Self::below(roots, from, |_, node| !self.images.contains_key(&node), cx)? {
            let (shape, formulas, forms) = self.parts(&from[node]);
            if let Shape::Variable(function) = shape {
                to.declare(function, from.sort_of(node));
            }
            self.images.insert(node, to.rebuild(shape, &formulas, forms));
            to.report_steps(cx)?;
        }
        Ok(())
    }
}

/// `body` with `values` for some of its free variables. The values must not have those free.
pub fn instantiate(
    graph: &mut Graph,
    body: Formula,
    values: &[(NodeId, Linear)],
    cx: &Context,
) -> Result<Formula, Stop> {
    Ok(rewrite(graph, body, values, cx)?.formula(body))
}

fn rewrite(
    graph: &mut Graph,
    body: Formula,
    values: &[(NodeId, Linear)],
    cx: &Context,
) -> Result<Rewriting, Stop> {
    let mut rewriting = Rewriting {
        images: values.iter().map(|(variable, value)| (*variable, Expr::Int(value.clone()))).collect(),
    };
    rewriting.extend([body.node()], graph, cx)?;
    graph.note(|record| record.add_pass(PassKind::Instance(values.to_vec()), rewriting.images.clone()));
    Ok(rewriting)
}

/// The body of an existential formula, for new constants. Verifiers count on its patterns becoming terms too.
pub fn skolemise(graph: &mut Graph, quantifier: NodeId, cx: &Context) -> Result<Formula, Stop> {
    let (body, variables) = (graph[quantifier].formulas[0], graph[quantifier].forms[0].clone());
    let values: Vec<_> = variables
        .vars()
        .map(|variable| {
            let sort = graph.sort_of(variable);
            (variable, graph.skolem(sort))
        })
        .collect();
    let witnesses = values.iter().flat_map(|value| value.1.vars()).enumerate();
    graph.note(|record| {
        record.inventions.extend(witnesses.map(|(place, node)| (node, Invention::Witness(quantifier, place))))
    });
    let (rewriting, mut terms) = (rewrite(graph, body, &values, cx)?, Vec::new());
    for trigger in graph
        .conjuncts(&[body])
        .into_iter()
        .map(|conjunct| &graph[conjunct.node()])
        .filter(|node| node.shape == Shape::Trigger)
    {
        let of_atoms = trigger
            .formulas
            .iter()
            .map(|formula| &graph[formula.node()])
            .filter(|atom| atom.shape != Shape::Exists)
            .flat_map(|atom| &atom.forms);
        terms.extend(trigger.forms.iter().chain(of_atoms).map(|form| rewriting.form(form)));
    }
    let parts = [rewriting.formula(body), graph.mention(terms)];
    Ok(graph.and(parts))
}
