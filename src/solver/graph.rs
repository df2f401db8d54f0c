//! The graph of simplified terms. Integer terms are linear forms over its integer nodes, and Boolean
//! structure is `and`, `xor` and `ite` with negation on the edges.

use super::lift_ite::Lifted;
use crate::base::{ConsIndex, Context, Map, Stop, Tactic, Tactics, handle};
use crate::num::{Linear, Var};
use crate::term::{Function, Uninterpreted};
use smallvec::SmallVec;
use std::sync::Arc;

/// A node. Integer nodes are the variables of linear forms.
pub type NodeId = Var;

handle! {
    /// A Boolean node or its negation.
    Formula
}

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(node: NodeId) -> Self {
        Self::new(2 * node.index())
    }

    pub fn constant(value: bool) -> Self {
        Self::TRUE.signed(value)
    }

    pub fn node(self) -> NodeId {
        NodeId::new(self.index() / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This formula if `keep`, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl std::ops::Not for Formula {
    type Output = Self;
    fn not(self) -> Self {
        self.signed(false)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// With no operand, this is truth.
    And,
    Xor,
    BoolIte,
    BoolConstant(Function),
    /// Whether this integer node, which has only two values, takes the greater.
    Bit(NodeId),
    NonNegative,
    Zero,
    /// The second form is a multiple of the first.
    Divides,
    IntConstant(Function),
    IntIte,
    /// The floor of the first form over the second, a constant above 1.
    Quotient,
    /// The first form modulo the second, which is always positive.
    Remainder,
    Gcd,
    Call(Uninterpreted),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub shape: Shape,
    pub formulas: SmallVec<[Formula; 4]>,
    pub forms: Box<[Linear]>,
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.formulas.iter().map(|formula| formula.node()).chain(self.forms.iter().flat_map(Linear::vars))
    }

    fn newest_child(&self) -> Option<usize> {
        let formulas = self.formulas.iter().map(|formula| formula.node());
        formulas.chain(self.forms.iter().filter_map(Linear::leading_var)).max().map(NodeId::index)
    }

    /// Whether linear arithmetic cannot say what this node means.
    pub fn needs_oracle(&self) -> bool {
        match self.shape {
            Shape::Gcd => true,
            Shape::Divides => !self.forms[0].is_constant(),
            Shape::Remainder => !self.forms[1].is_constant(),
            _ => false,
        }
    }
}

/// A simplified term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Bool(Formula),
    Int(Linear),
}

impl Expr {
    pub fn formula(&self) -> Formula {
        if let Self::Bool(formula) = self { *formula } else { Formula::FALSE }
    }

    pub fn into_form(self) -> Linear {
        if let Self::Int(form) = self { form } else { Linear::default() }
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (formula, form) = match self {
            Self::Bool(formula) => (Some(formula.node()), None),
            Self::Int(form) => (None, Some(form)),
        };
        formula.into_iter().chain(form.into_iter().flat_map(Linear::vars))
    }
}

/// Children always have smaller ids than their parents.
#[derive(Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    index: ConsIndex,
    /// The nodes of declared constants, oldest first.
    pub constants: Vec<(Function, NodeId)>,
    /// The possible values, in order, of each `ite` with few and constant leaves.
    pub(super) leaves: Map<NodeId, Arc<[i64]>>,
    pub(super) lifted: Lifted,
    pub tactics: Tactics,
    /// The successes of each tactic, and the steps of work, that are not yet reported.
    fired: [u64; Tactic::ALL.len()],
    pub(super) steps: usize,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            index: ConsIndex::default(),
            constants: Vec::new(),
            leaves: Map::default(),
            lifted: Lifted::default(),
            tactics: Tactics::ALL,
            fired: [0; Tactic::ALL.len()],
            steps: 0,
        };
        graph.intern(Shape::And, &[], []);
        graph
    }
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn fire(&mut self, tactic: Tactic) {
        self.fired[tactic as usize] += 1;
    }

    /// Accounts for the work of the constructors, which cannot themselves be stopped.
    pub fn report_steps(&mut self, cx: &Context) -> Result<(), Stop> {
        cx.tick(8 + std::mem::take(&mut self.steps))
    }

    pub fn report_tactics(&mut self, cx: &Context) {
        Tactic::ALL
            .iter()
            .zip(&mut self.fired)
            .for_each(|(tactic, count)| cx.add(tactic.counter(), std::mem::take(count)));
    }

    /// The node with exactly these parts.
    pub(super) fn intern(
        &mut self,
        shape: Shape,
        formulas: &[Formula],
        forms: impl Into<Box<[Linear]>>,
    ) -> NodeId {
        let node = Node { shape, formulas: SmallVec::from_slice(formulas), forms: forms.into() };
        if let Some(found) = self.index.find_or_add(node.newest_child(), &node, |id| self.nodes[id] == node) {
            return NodeId::new(found);
        }
        let id = NodeId::new(self.len());
        if let Shape::BoolConstant(function) | Shape::IntConstant(function) = shape {
            self.constants.push((function, id));
        }
        self.nodes.push(node);
        id
    }

    pub(super) fn formula(
        &mut self,
        shape: Shape,
        formulas: &[Formula],
        forms: impl Into<Box<[Linear]>>,
    ) -> Formula {
        Formula::of(self.intern(shape, formulas, forms))
    }

    pub fn truncate(&mut self, len: usize) {
        for id in (len..self.len()).map(NodeId::new).rev() {
            self.index.pop(self[id].newest_child(), &self.nodes[id.index()]);
            if self[id].shape == Shape::IntIte {
                self.leaves.remove(&id);
            }
        }
        self.constants.truncate(self.constants.partition_point(|constant| constant.1.index() < len));
        self.nodes.truncate(len);
        self.lifted.forget();
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: SmallVec<[Formula; 8]> =
            operands.into_iter().filter(|&operand| operand != Formula::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [Formula::FALSE, ..] => Formula::FALSE,
            [only] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.formula(Shape::And, &operands, []),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        let (low, high) = (Formula::of(a.min(b).node()), Formula::of(a.max(b).node()));
        let plain = match low {
            _ if low == high => Formula::FALSE,
            Formula::TRUE => !high,
            _ => self.formula(Shape::Xor, &[low, high], []),
        };
        plain.signed(a.is_positive() == b.is_positive())
    }

    pub fn bool_ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        if !condition.is_positive() {
            return self.bool_ite(!condition, otherwise, then);
        }
        let given = |branch: Formula, holds: bool| {
            if branch.node() == condition.node() {
                Formula::constant(branch.is_positive() == holds)
            } else {
                branch
            }
        };
        match (given(then, true), given(otherwise, false)) {
            _ if condition == Formula::TRUE => then,
            (a, b) if a == b => a,
            (a, b) if a == !b => self.xor(condition, b),
            (Formula::TRUE, b) => self.or([condition, b]),
            (Formula::FALSE, b) => self.and([!condition, b]),
            (a, Formula::TRUE) => self.or([!condition, a]),
            (a, Formula::FALSE) => self.and([condition, a]),
            (a, b) => {
                let keep = a.is_positive();
                self.formula(Shape::BoolIte, &[condition, a.signed(keep), b.signed(keep)], []).signed(keep)
            }
        }
    }

    /// A node of this shape over new children, simplified.
    pub fn rebuild(&mut self, shape: Shape, formulas: &[Formula], forms: Vec<Linear>) -> Expr {
        let mut operands = forms.into_iter();
        let mut next = || operands.next().unwrap_or_default();
        match shape {
            Shape::And => Expr::Bool(self.and(formulas.iter().copied())),
            Shape::Xor => Expr::Bool(self.xor(formulas[0], formulas[1])),
            Shape::BoolIte => Expr::Bool(self.bool_ite(formulas[0], formulas[1], formulas[2])),
            Shape::BoolConstant(_) | Shape::Bit(_) => Expr::Bool(self.formula(shape, &[], [])),
            Shape::NonNegative => Expr::Bool(self.non_negative(next())),
            Shape::Zero => Expr::Bool(self.zero(next())),
            Shape::Divides => Expr::Bool(self.divides(next(), next())),
            Shape::IntIte => Expr::Int(self.int_ite(formulas[0], next(), next())),
            Shape::Quotient => Expr::Int(self.quotient(next(), &next().constant)),
            Shape::Remainder => Expr::Int(self.remainder(next(), next())),
            Shape::Gcd => Expr::Int(self.gcd(next(), next())),
            Shape::IntConstant(_) | Shape::Call(_) => {
                Expr::Int(Linear::var(self.intern(shape, &[], operands.collect::<Vec<_>>())))
            }
        }
    }
}
