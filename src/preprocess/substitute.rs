//! Replacing constants by their definitions, throughout the graph.

use crate::base::{Context, Map, Stop};
use crate::graph::build::Graph;
use crate::graph::foreign::reinterpret;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::record::PassKind;
use crate::num::Linear;
use crate::solver::encode::images::Images;
use crate::solver::tuning::MAX_DEFINITION_TERMS;
use crate::term::MAX_NUMBER_BITS;

/// The constants that have been solved for. No definition leads back to its own constant.
#[derive(Debug, Default)]
pub struct Solved {
    pub map: Map<NodeId, Expr>,
    /// Oldest first.
    pub order: Vec<NodeId>,
}

impl Solved {
    pub fn truncate(&mut self, len: usize) {
        self.order.drain(len..).for_each(|node| _ = self.map.remove(&node));
    }
}

enum State {
    /// On the current path.
    Open,
    Same,
    Replaced(Expr),
}

/// One pass of substitution. It also tries `candidates` as definitions, and adopts those that are
/// short and make no cycle.
pub struct Substitution<'a> {
    graph: &'a mut Graph,
    definitions: &'a mut Solved,
    images: &'a Images,
    candidates: Map<NodeId, Expr>,
    states: Map<NodeId, State>,
}

impl<'a> Substitution<'a> {
    pub fn new(
        graph: &'a mut Graph,
        definitions: &'a mut Solved,
        images: &'a Images,
        candidates: Map<NodeId, Expr>,
    ) -> Self {
        graph.note(|record| record.add_pass(PassKind::Substitution, Map::default()));
        Self { graph, definitions, images, candidates, states: Map::default() }
    }

    pub fn apply(&mut self, expr: &Expr, cx: &Context) -> Result<Expr, Stop> {
        if self.definitions.map.is_empty() && self.candidates.is_empty() {
            return Ok(expr.clone());
        }
        expr.nodes().try_for_each(|node| self.visit(node, cx))?;
        Ok(self.image(expr))
    }

    fn image(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::Bool(formula) => Expr::Bool(self.formula(*formula)),
            Expr::Int(form) => Expr::Int(self.form(form)),
        }
    }

    fn replacement(&self, node: NodeId) -> Option<&Expr> {
        if let Some(State::Replaced(expr)) = self.states.get(&node) { Some(expr) } else { None }
    }

    fn formula(&self, formula: Formula) -> Formula {
        self.replacement(formula.node()).map_or(formula, |expr| expr.formula().signed(formula.is_positive()))
    }

    fn form(&self, form: &Linear) -> Linear {
        form.compose(|var| match self.replacement(var) {
            Some(Expr::Int(form)) => std::borrow::Cow::Borrowed(form),
            _ => std::borrow::Cow::Owned(Linear::var(var)),
        })
    }

    fn definition(&self, node: NodeId) -> Option<&Expr> {
        let is_leaf = self.graph[node].forms.is_empty() && self.graph[node].formulas.is_empty();
        is_leaf.then(|| self.definitions.map.get(&node).or_else(|| self.candidates.get(&node)))?
    }

    fn visit(&mut self, root: NodeId, cx: &Context) -> Result<(), Stop> {
        // An entry is a node to enter, or, with `true`, one to leave.
        let mut stack = vec![(root, false)];
        while let Some((node, leaving)) = stack.pop() {
            self.graph.report_steps(cx)?;
            match self.states.get(&node) {
                _ if leaving => {
                    let state = self.leave(node);
                    if let State::Replaced(image) = &state {
                        self.graph.note(|record| {
                            record.passes.last_mut().map(|pass| pass.images.insert(node, image.clone()))
                        });
                    }
                    self.states.insert(node, state);
                }
                // The search has seen all the constants below such a node, so none of them has a definition.
                None if self.images.has_seen(node) => {}
                None => {
                    self.states.insert(node, State::Open);
                    stack.push((node, true));
                    stack.extend(self.graph[node].children().map(|child| (child, false)));
                    stack.extend(
                        self.definition(node).into_iter().flat_map(Expr::nodes).map(|child| (child, false)),
                    );
                }
                Some(State::Open) => {
                    // A cycle. The nearest candidate on the path is part of it, and is given up.
                    while let Some((open, leaving)) = stack.pop() {
                        if leaving && self.candidates.remove(&open).is_some() {
                            self.states.insert(open, State::Same);
                            break;
                        } else if leaving {
                            self.states.remove(&open);
                        }
                    }
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn leave(&mut self, node: NodeId) -> State {
        if let Some(image) = self.definition(node).map(|definition| self.image(definition)) {
            if let Some(suggestion) = self.candidates.remove(&node) {
                let is_huge = matches!(&image, Expr::Int(form) if form.bits() > MAX_NUMBER_BITS);
                // A product stays an equation, so that its witnesses can be seen. A quantifier has no value in a model.
                let is_product = |node: NodeId| self.graph[node].shape == Shape::Product;
                if is_huge
                    || image.nodes().any(|node| is_product(node) || self.graph.is_quantified(node))
                    || image.nodes().count() > MAX_DEFINITION_TERMS
                {
                    return State::Same;
                }
                self.definitions.map.insert(node, image.clone());
                self.definitions.order.push(node);
                self.graph.note(|record| {
                    let sources = record.suggestions.remove(&node).expect("a candidate has its sources");
                    record.adoptions.insert(node, (record.last_pass(), suggestion, sources))
                });
            }
            return State::Replaced(image);
        }
        let old = &self.graph[node];
        if old.children().all(|child| self.replacement(child).is_none()) {
            return State::Same;
        }
        let formulas: Vec<Formula> = old.formulas.iter().map(|&formula| self.formula(formula)).collect();
        let (shape, forms) = (old.shape, old.forms.iter().map(|form| self.form(form)).collect());
        State::Replaced(reinterpret(self.graph, shape, &formulas, forms))
    }
}
