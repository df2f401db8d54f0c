//! The hash-consed arena of nodes, with the constructors of Boolean structure.

use super::node::{Formula, Node, NodeId, Shape};
use crate::base::{ConsIndex, Context, Map, Set, Stop, Tactic, Tactics};
use crate::num::Linear;
use crate::term::{Function, Sort, Sorts, Uninterpreted};
use smallvec::SmallVec;
use std::sync::Arc;

/// The constant that was made to stand for a variable of an existential formula.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    pub variable: NodeId,
    pub constant: NodeId,
}

/// Children always have smaller ids than their parents.
#[derive(Debug)]
pub struct Nodes {
    nodes: Vec<Node>,
    index: ConsIndex,
    /// The nodes of declared constants, oldest first.
    pub constants: Vec<(Function, NodeId)>,
    /// The witnesses of each formula that has been given some, oldest first.
    pub witnesses: Vec<Vec<Witness>>,
    /// For each node that has free variables, those in order.
    free: Map<NodeId, Arc<[NodeId]>>,
    /// The nodes that hold a quantifier.
    quantified: Set<NodeId>,
    /// Whether a product has ever been made, a gcd, and a remainder by a variable.
    pub has_products: bool,
    pub has_gcds: bool,
    pub has_variable_moduli: bool,
    /// By node, how many forms it has been in, up to 255.
    uses: Vec<u8>,
    pub sorts: Arc<Sorts>,
    /// By node, and by function for its results.
    node_sorts: Vec<Sort>,
    results: Vec<Sort>,
    pub has_objects: bool,
    unit: Option<NodeId>,
    pub tactics: Tactics,
    /// The successes of each tactic, and the steps of work, that are not yet reported.
    fired: [u64; Tactic::ALL.len()],
    pub steps: usize,
}

impl Default for Nodes {
    fn default() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            index: ConsIndex::default(),
            constants: Vec::new(),
            witnesses: Vec::new(),
            free: Map::default(),
            quantified: Set::default(),
            has_products: false,
            has_gcds: false,
            has_variable_moduli: false,
            uses: Vec::new(),
            sorts: Arc::default(),
            node_sorts: Vec::new(),
            results: Vec::new(),
            has_objects: false,
            unit: None,
            tactics: Tactics::ALL,
            fired: [0; Tactic::ALL.len()],
            steps: 0,
        };
        graph.intern(Shape::And, &[], []);
        graph
    }
}

impl std::ops::Index<NodeId> for Nodes {
    type Output = Node;
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn fire(&mut self, tactic: Tactic) {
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
    pub fn intern(&mut self, shape: Shape, formulas: &[Formula], forms: impl Into<Box<[Linear]>>) -> NodeId {
        let node = Node { shape, formulas: SmallVec::from_slice(formulas), forms: forms.into() };
        if let Some(found) = self.index.find_or_add(node.newest_child(), &node, |id| self.nodes[id] == node) {
            return NodeId::new(found);
        }
        let id = NodeId::new(self.len());
        if let Shape::BoolConstant(function) | Shape::IntConstant(function) = shape {
            self.constants.push((function, id));
        }
        if !self.free.is_empty() || matches!(shape, Shape::Variable(_)) {
            self.record_free(id, &node);
        }
        self.has_variable_moduli |= shape == Shape::Remainder && node.needs_oracle();
        self.has_gcds |= shape == Shape::Gcd;
        self.has_products |= shape == Shape::Product;
        for child in node.forms.iter().flat_map(Linear::vars) {
            self.uses[child.index()] = self.uses[child.index()].saturating_add(1);
        }
        let sort = self.sort_for(&node);
        self.has_objects |= self.sorts.is_object(sort);
        self.node_sorts.push(sort);
        if shape == Shape::Unit {
            self.unit = Some(id);
        }
        self.uses.push(0);
        self.nodes.push(node);
        id
    }

    /// Must come before the first node of a function.
    pub fn declare(&mut self, function: Function, result: Sort) {
        self.results.resize(self.results.len().max(function.index() + 1), Sort::Int);
        self.results[function.index()] = result;
    }

    fn sort_for(&self, node: &Node) -> Sort {
        match node.shape {
            Shape::IntConstant(function)
            | Shape::Variable(function)
            | Shape::Call(Uninterpreted::Declared(function)) => self.results[function.index()],
            Shape::Call(Uninterpreted::Member(member, owner)) => {
                member.signature(Sort::Other(owner), &self.sorts).expect("the sort has the function").1
            }
            Shape::Call(Uninterpreted::Foreign(_, sort)) | Shape::Skolem(_, sort) => sort,
            Shape::IntIte => Some(self.sort_of_form(&node.forms[0]))
                .filter(|&sort| self.sorts.is_object(sort))
                .unwrap_or(Sort::Int),
            _ => Sort::Int,
        }
    }

    /// The sort of a constant, a variable, a call or an object. Any other node counts as an integer.
    #[inline]
    pub fn sort_of(&self, node: NodeId) -> Sort {
        self.node_sorts[node.index()]
    }

    pub fn sort_of_form(&self, form: &Linear) -> Sort {
        form.as_var().map_or(Sort::Int, |node| self.sort_of(node))
    }

    #[inline]
    pub fn is_object(&self, node: NodeId) -> bool {
        self.has_objects && self.sorts.is_object(self.sort_of(node))
    }

    /// Whether a form is an object, or the difference of two.
    #[inline]
    pub fn is_over_objects(&self, form: &Linear) -> bool {
        form.leading_var().is_some_and(|node| self.is_object(node))
    }

    fn record_free(&mut self, id: NodeId, node: &Node) {
        let mut free: Vec<NodeId> =
            node.children().flat_map(|child| self.free_variables(child)).copied().collect();
        self.steps += free.len();
        if node.shape == Shape::Exists || node.children().any(|child| self.is_quantified(child)) {
            self.quantified.insert(id);
        }
        free.extend(matches!(node.shape, Shape::Variable(_)).then_some(id));
        free.retain(|&var| node.shape != Shape::Exists || node.forms[0].coefficient(var).is_none());
        free.sort_unstable();
        free.dedup();
        if !free.is_empty() {
            self.free.insert(id, free.into());
        }
    }

    pub fn free_variables(&self, node: NodeId) -> &[NodeId] {
        self.free.get(&node).map_or(&[], |free| free)
    }

    /// The variables that `node` binds, in order. Only a quantifier has any.
    pub fn bound_variables(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let lists = if self[node].shape == Shape::Exists { &self[node].forms[..] } else { &[] };
        lists.iter().flat_map(Linear::vars)
    }

    pub fn mentions(&self, node: NodeId, variable: NodeId) -> bool {
        self.free_variables(node).binary_search(&variable).is_ok()
    }

    pub fn is_quantified(&self, node: NodeId) -> bool {
        self.quantified.contains(&node)
    }

    /// Whether an integer node is in more than one form.
    pub fn is_shared(&self, node: NodeId) -> bool {
        self.uses[node.index()] > 1
    }

    pub fn find_unit(&self) -> Option<NodeId> {
        self.unit.filter(|unit| self.nodes.get(unit.index()).is_some_and(|node| node.shape == Shape::Unit))
    }

    pub fn has_quantifiers(&self) -> bool {
        !self.quantified.is_empty()
    }

    /// A new constant that no term names.
    pub fn skolem(&mut self, sort: Sort) -> NodeId {
        self.intern(Shape::Skolem(self.len() as u32, sort), &[], [])
    }

    pub fn formula(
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
            if !self.free.is_empty() {
                self.free.remove(&id);
                self.quantified.remove(&id);
            }
        }
        self.constants.truncate(self.constants.partition_point(|constant| constant.1.index() < len));
        let is_old = |list: &Vec<Witness>| list.iter().all(|witness| witness.constant.index() < len);
        self.witnesses.truncate(self.witnesses.partition_point(is_old));
        self.nodes.truncate(len);
        self.uses.truncate(len);
        self.node_sorts.truncate(len);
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

    /// The form that `formula` says is not negative, if it is an inequality.
    pub fn inequality(&self, formula: Formula) -> Option<Linear> {
        let node = Some(&self[formula.node()]).filter(|node| node.shape == Shape::NonNegative)?;
        Some(if formula.is_positive() { node.forms[0].clone() } else { -&node.forms[0] - 1 })
    }

    /// The operands of nested conjunctions, each once.
    pub fn conjuncts(&self, formulas: &[Formula]) -> Vec<Formula> {
        let (mut found, mut seen) = (Vec::new(), Set::default());
        let mut stack: Vec<Formula> = formulas.iter().rev().copied().collect();
        while let Some(formula) = stack.pop() {
            let node = &self[formula.node()];
            if !seen.insert(formula) {
                continue;
            } else if formula.is_positive() && node.shape == Shape::And {
                stack.extend(node.formulas.iter().rev());
            } else {
                found.push(formula);
            }
        }
        found
    }
}
