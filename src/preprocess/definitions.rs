//! The constants that have been solved for, and putting their definitions in.
//!
//! If `x = y + 1` is asserted, then `x` can be replaced by `y + 1` everywhere, and the search never sees it. A model
//! gives `x` the value of its definition afterwards. Other passes only *propose* definitions. Proposals may lead in a
//! circle, as `x = y + 1` and `y = x - 1` do, so the walk that puts them in also decides which to adopt.
//!
//! The *image* of a node is what it becomes once the definitions are in. The pipeline resolves assertions in this way,
//! and the search resolves assumptions and objectives.

use super::tuning::MAX_DEFINITION_TERMS;
use crate::base::{Context, Map, Stop};
use crate::graph::record::{Adoption, Pass, PassId, PassKind};
use crate::graph::{Expr, Form, Formula, Graph, NodeId, Rewriter, Shape, Substitution};
use crate::term::MAX_NUMBER_BITS;
use crate::theory::EncodingMap;
use smallvec::SmallVec;

/// The constants that have definitions. No definition leads back to its own constant.
#[derive(Debug, Default)]
pub struct SolvedConstants {
    definitions: Map<NodeId, Expr>,
    /// The constants, oldest first.
    order: Vec<NodeId>,
}

impl SolvedConstants {
    /// The definition of `constant`. It may mention constants that were solved for later.
    pub fn get(&self, constant: NodeId) -> Option<&Expr> {
        self.definitions.get(&constant)
    }

    pub fn constants(&self) -> &[NodeId] {
        &self.order
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// The definitions after the first `len`.
    pub(super) fn definitions_since(&self, len: usize) -> impl Iterator<Item = &Expr> {
        self.order[len..].iter().map(|constant| &self.definitions[constant])
    }

    /// Keeps the first `len` definitions.
    pub fn truncate(&mut self, len: usize) {
        for constant in self.order.drain(len..) {
            self.definitions.remove(&constant);
        }
    }
}

/// A definition that the facts `sources` imply.
pub(super) struct Proposal {
    pub definition: Expr,
    pub sources: SmallVec<[Formula; 2]>,
}

/// At most one proposal for each constant.
pub(super) type Proposals = Map<NodeId, Proposal>;

/// Whether `node` is a constant that may be given a definition. One that the search has seen may not, since nothing is
/// replaced in the clauses that exist.
pub(super) fn can_be_defined(node: NodeId, graph: &Graph, map: &EncodingMap) -> bool {
    let is_constant = matches!(
        graph.shape(node),
        Shape::IntConstant(_) | Shape::Skolem { .. } | Shape::BoolConstant(_) | Shape::Bit(_)
    );
    // A definition would not keep a bit-vector within its range.
    is_constant && !map.has_seen(node) && graph.greatest_value(node).is_none()
}

/// What `constant` equals where `equation` is zero. Its coefficient there must be 1 or -1, since any other would leave
/// fractions. With such a coefficient `a`, the constant cancels in `constant - a * equation`.
pub(super) fn solved_for(constant: NodeId, equation: &Form) -> Form {
    let sign = equation.coefficient(constant).expect("the constant is one of the equation's");
    Form::var(constant) - &(equation * sign)
}

/// How far the walk has got with a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    /// The node is on the path from the root to where the walk is.
    UnderWay,
    Done,
}

/// An entry on the walk's stack. A node is entered before its children, and left after them.
enum Move {
    Enter(NodeId),
    Leave(NodeId),
}

/// One pass that replaces constants by their definitions.
pub struct Resolver<'a> {
    rewriter: &'a mut Rewriter,
    solved: &'a mut SolvedConstants,
    map: &'a EncodingMap,
    /// The proposals that have been neither adopted nor given up.
    proposals: Proposals,
    visits: Map<NodeId, Visit>,
    substitution: Substitution,
    pass: PassId,
}

impl<'a> Resolver<'a> {
    pub fn new(rewriter: &'a mut Rewriter, solved: &'a mut SolvedConstants, map: &'a EncodingMap) -> Self {
        Self::with_proposals(rewriter, solved, map, Proposals::default())
    }

    /// A pass that also adopts those of the `proposals` that it meets, if they are short and make no circle.
    pub(super) fn with_proposals(
        rewriter: &'a mut Rewriter,
        solved: &'a mut SolvedConstants,
        map: &'a EncodingMap,
        proposals: Proposals,
    ) -> Self {
        let pass = rewriter.record.add_pass(|| Pass { kind: PassKind::Definitions, images: Map::default() });
        Self {
            rewriter,
            solved,
            map,
            proposals,
            visits: Map::default(),
            substitution: Substitution::default(),
            pass,
        }
    }

    /// The name of this pass in the record.
    pub fn pass(&self) -> PassId {
        self.pass
    }

    /// `expr`, with each constant that has a definition replaced by it, until none is left.
    pub fn expr(&mut self, expr: &Expr, cx: &Context) -> Result<Expr, Stop> {
        if self.solved.order.is_empty() && self.proposals.is_empty() {
            return Ok(expr.clone());
        }
        for node in expr.nodes() {
            self.walk(node, cx)?;
        }
        Ok(self.substitution.expr(expr))
    }

    /// Like [`Self::expr`], for a formula.
    pub fn formula(&mut self, formula: Formula, cx: &Context) -> Result<Formula, Stop> {
        Ok(self.expr(&Expr::Bool(formula), cx)?.formula())
    }

    /// The definition that `node` has, or that is proposed for it.
    fn definition(&self, node: NodeId) -> Option<&Expr> {
        // Only a leaf can have one, and that is quicker to see than to look up.
        let graph = &self.rewriter.graph;
        // Only a node with no operands can have a definition, and that is quicker to see than to look up.
        if !graph.forms_of(node).is_empty() || !graph.formulas_of(node).is_empty() {
            return None;
        }
        self.solved.get(node).or_else(|| Some(&self.proposals.get(&node)?.definition))
    }

    /// Gives the nodes at and below `root` their images, depth first. The terms of a definition count as children of
    /// its constant. Those can lead back up, so unlike other walks this one must watch for circles.
    fn walk(&mut self, root: NodeId, cx: &Context) -> Result<(), Stop> {
        let mut stack = vec![Move::Enter(root)];
        while let Some(next) = stack.pop() {
            self.rewriter.graph.report_steps(cx)?;
            match next {
                Move::Enter(node) => match self.visits.get(&node) {
                    Some(Visit::Done) => {}
                    Some(Visit::UnderWay) => self.break_circle(&mut stack),
                    // The search has seen all the constants below such a node, so none of them has a definition.
                    None if self.map.has_seen(node) => {}
                    None => {
                        self.visits.insert(node, Visit::UnderWay);
                        stack.push(Move::Leave(node));
                        stack.extend(self.rewriter.graph.children(node).map(Move::Enter));
                        if let Some(definition) = self.definition(node) {
                            stack.extend(definition.nodes().map(Move::Enter));
                        }
                    }
                },
                Move::Leave(node) => {
                    if let Some(image) = self.image(node) {
                        self.rewriter.record.add_image(self.pass, node, &image);
                        self.substitution.insert(node, image);
                    }
                    self.visits.insert(node, Visit::Done);
                }
            }
        }
        Ok(())
    }

    /// Goes back along the path to the nearest constant with a proposal, and gives that proposal up. The constant is
    /// part of the circle, since the graph and the adopted definitions have no circle by themselves. The nodes on the
    /// way back count as not visited.
    fn break_circle(&mut self, stack: &mut Vec<Move>) {
        while let Some(next) = stack.pop() {
            let Move::Leave(node) = next else { continue };
            if self.proposals.remove(&node).is_some() {
                self.visits.insert(node, Visit::Done);
                return;
            }
            self.visits.remove(&node);
        }
    }

    /// The image of a node whose children have been dealt with, or `None` if it stays as it is. If the node has a
    /// proposal, this is where that is adopted or given up.
    fn image(&mut self, node: NodeId) -> Option<Expr> {
        let Some(definition) = self.definition(node) else {
            let has_changed =
                self.rewriter.graph.children(node).any(|child| self.substitution.get(child).is_some());
            return has_changed.then(|| self.substitution.rebuild(node, self.rewriter));
        };
        let image = self.substitution.expr(definition);
        if let Some(Proposal { definition: proposal, sources }) = self.proposals.remove(&node) {
            if !is_good_definition(&image, &self.rewriter.graph) {
                return None;
            }
            self.solved.definitions.insert(node, image.clone());
            self.solved.order.push(node);
            self.rewriter
                .record
                .add_adoption(node, Adoption { pass: self.pass, proposal, sources: sources.into_vec() });
        }
        Some(image)
    }
}

/// Whether a definition is worth adopting: it is short, has no huge number, and has no quantifier, since a model could
/// not work out the value of that. Nor may a summand be a product. So `a = d*u` stays an equation, from which the
/// theory of products can tell that `d` divides `a`.
fn is_good_definition(definition: &Expr, graph: &Graph) -> bool {
    let has_huge_number = matches!(definition, Expr::Int(form) if form.bits() > MAX_NUMBER_BITS);
    let is_plain = |node: NodeId| graph.shape(node) != Shape::Product && !graph.is_quantified(node);
    !has_huge_number && definition.nodes().all(is_plain) && definition.nodes().count() <= MAX_DEFINITION_TERMS
}
