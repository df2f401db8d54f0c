//! The values of the constants that the search never saw, which building a model needs.
//!
//! If preprocessing has *solved* for `x`, with the definition `x := y + 1`, then `x` gets the value of that form. If it
//! has *dropped* the equation `a = d*u`, because nothing else mentions `u`, then `u` gets the value that makes it true.
//! Either may depend on other such constants, so the nodes are evaluated children first.

use crate::base::{Context, Map, PostOrder, Stop};
use crate::graph::{Expr, Form, Graph, NodeId, Shape, node_value};
use crate::num::Int;
use crate::preprocess::{DroppedEquations, SolvedConstants};
use crate::term::Model;

/// Evaluates nodes at the search's point, and remembers their values.
pub struct Valuation<'a> {
    pub graph: &'a Graph,
    pub solved: &'a SolvedConstants,
    pub dropped: &'a DroppedEquations,
    /// The model's number for a constant that has no definition.
    pub chosen: &'a dyn Fn(NodeId) -> Int,
    /// Has the tables of the functions.
    pub model: &'a Model,
    /// The nodes that have been evaluated. Truth values are 0 and 1.
    pub values: Map<NodeId, Int>,
}

impl Valuation<'_> {
    /// The value of a declared constant.
    pub fn constant(&mut self, node: NodeId, cx: &Context) -> Result<Int, Stop> {
        if self.solved.get(node).is_none() && self.dropped.get(node).is_none() {
            return Ok((self.chosen)(node));
        }
        self.evaluate(node, cx)
    }

    /// The value of any node that has no quantifier below it.
    pub fn evaluate(&mut self, root: NodeId, cx: &Context) -> Result<Int, Stop> {
        let mut walk = PostOrder::from([root]);
        while let Some(node) =
            walk.next(|node| self.values.contains_key(&node), |node| self.dependencies(node))
        {
            let value = self.compute(node);
            cx.tick(8 + value.cost())?;
            self.values.insert(node, value);
        }
        Ok(self.values[&root].clone())
    }

    /// The nodes from whose values that of `node` is worked out.
    fn dependencies(&self, node: NodeId) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = self.graph.children(node).collect();
        if let Some(definition) = self.solved.get(node) {
            nodes.extend(definition.nodes());
        }
        if let Some(combination) = self.dropped.get(node) {
            nodes.extend(combination.forms().flat_map(Form::vars));
        }
        nodes
    }

    /// The value of a node whose dependencies have theirs.
    fn compute(&self, node: NodeId) -> Int {
        debug_assert!(!self.graph.is_quantified(node), "no definition holds a quantifier");
        let number = |form: &Form| form.eval_with(|term| &self.values[&term]);
        if let Some(definition) = self.solved.get(node) {
            return match definition {
                Expr::Bool(formula) => {
                    u32::from(self.values[&formula.node()].is_one() == formula.is_positive()).into()
                }
                Expr::Int(form) => number(form),
            };
        }
        if let Some(combination) = self.dropped.get(node) {
            return combination.solve(node, number);
        }
        match node_value(self.graph.view(node), |child| &self.values[&child], self.model) {
            Some(value) => value,
            // The unit by which reals are scaled must be positive, even if the search had no need of it.
            None if self.graph.shape(node) == Shape::Unit => (self.chosen)(node).max(Int::ONE),
            None => (self.chosen)(node),
        }
    }
}
