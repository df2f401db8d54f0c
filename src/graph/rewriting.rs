//! Rebuilding part of the graph with new nodes in place of old ones.

use super::build::Graph;
use super::foreign::reinterpret;
use super::node::{Expr, Formula, Node, NodeId, Shape};
use crate::base::{Context, Map, Set, Stop};
use crate::num::Linear;

/// New nodes in place of old ones.
#[derive(Default)]
pub struct Rewriting {
    pub images: Map<NodeId, Expr>,
}

impl Rewriting {
    /// The nodes that satisfy `is_open` and can be reached from `roots` through such nodes alone, children first.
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

    /// Gives all the nodes below `roots` images in another graph. The constants must have theirs already. Variables
    /// stay variables: a copy enters every quantifier, so it cannot give them values.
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
