//! The arena of nodes. It is *hash-consed*: making a node that exists gives the old one, so equal ids mean equal nodes.
//! The rewriter adds nodes, all later stages read them, and closing a scope removes those that were made in it.
//!
//! The arena also works out, once for each node, what later stages often ask: its sort, its free variables, and, for a
//! *tree of constants* such as `ite(a, 1, ite(b, 5, 3))`, its least and greatest leaf.

use super::node::{Expr, Form, Formula, Node, NodeId, Shape};
use super::view::{Existential, Ite, View};
use crate::base::{ConsIndex, Context, IdVec, Map, Set, Stop};
use crate::num::Int;
use crate::term::{Function, Sort, Sorts, Uninterpreted};
use smallvec::SmallVec;
use std::sync::Arc;

/// The Skolem constant that was made to stand for a variable of an existential formula.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    pub variable: NodeId,
    pub constant: NodeId,
}

/// The least and the greatest value of an `ite` tree whose leaves are all constants.
#[derive(Clone, Copy, Debug)]
pub struct LeafRange {
    pub least: i64,
    pub greatest: i64,
}

/// The kinds of node that have ever been made. A pass that looks for one kind is skipped if there has been none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seen {
    pub products: bool,
    pub gcds: bool,
    /// Whether there has been a remainder whose modulus is not a constant.
    pub variable_moduli: bool,
    pub objects: bool,
}

/// All the nodes of one search, with what is known of each.
#[derive(Debug)]
pub struct Graph {
    nodes: IdVec<NodeId, Node>,
    /// Finds the id of a node from its contents.
    index: ConsIndex,
    /// The table of sorts, shared with the user's terms.
    sorts: Arc<Sorts>,
    node_sorts: IdVec<NodeId, Sort>,
    /// The sort of each declared constant and variable, and that of each function's results.
    result_sorts: IdVec<Function, Sort>,
    /// How many forms each node has been in, up to 255. The count does not fall when nodes are removed.
    uses: IdVec<NodeId, u8>,
    /// The free variables, in increasing order, of each node that has any.
    free_variables: Map<NodeId, Arc<[NodeId]>>,
    /// The nodes that are quantifiers or have one below them.
    quantified: Set<NodeId>,
    /// The range of each tree of constants whose values all fit an `i64`.
    leaf_ranges: Map<NodeId, LeafRange>,
    /// The nodes of the declared constants, oldest first.
    constants: Vec<(Function, NodeId)>,
    /// A list of witnesses for each time that an existential formula was given some, oldest first.
    witnesses: Vec<Vec<Witness>>,
    unit: Option<NodeId>,
    seen: Seen,
    /// Making a node cannot be stopped half-way, so its steps are added up here until [`Self::report_steps`].
    unreported_steps: usize,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self {
            nodes: IdVec::default(),
            index: ConsIndex::default(),
            sorts: Arc::default(),
            node_sorts: IdVec::default(),
            result_sorts: IdVec::default(),
            uses: IdVec::default(),
            free_variables: Map::default(),
            quantified: Set::default(),
            leaf_ranges: Map::default(),
            constants: Vec::new(),
            witnesses: Vec::new(),
            unit: None,
            seen: Seen::default(),
            unreported_steps: 0,
        };
        let truth = graph.intern(Shape::And, &[], []);
        debug_assert_eq!(truth, Formula::TRUE.node());
        graph
    }
}

// Reading one node.
impl Graph {
    #[inline]
    pub fn view(&self, node: NodeId) -> View<'_> {
        self.nodes[node].view()
    }

    #[inline]
    pub fn shape(&self, node: NodeId) -> Shape {
        self.nodes[node].shape
    }

    /// The nodes directly below `node`, perhaps more than once.
    #[inline]
    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.nodes[node].children()
    }

    /// The operands of `node` that are formulas, for code that treats all shapes alike.
    #[inline]
    pub fn formulas_of(&self, node: NodeId) -> &[Formula] {
        &self.nodes[node].formulas
    }

    /// The operands of `node` that are forms, for code that treats all shapes alike.
    #[inline]
    pub fn forms_of(&self, node: NodeId) -> &[Form] {
        &self.nodes[node].forms
    }

    /// The parts of `node`, if it is an `ite` of terms.
    #[inline]
    pub fn as_ite(&self, node: NodeId) -> Option<Ite<&Form>> {
        if let View::IntIte(ite) = self.view(node) { Some(ite) } else { None }
    }

    /// The parts of a node that is known to be a quantifier.
    pub fn existential(&self, quantifier: NodeId) -> Existential<'_> {
        let View::Exists(existential) = self.view(quantifier) else {
            unreachable!("the node is a quantifier")
        };
        existential
    }

    /// The form that `formula` says is not negative, if it is an inequality. The negation of `f >= 0` is `-f - 1 >= 0`.
    pub fn inequality(&self, formula: Formula) -> Option<Form> {
        let View::NonNegative(form) = self.view(formula.node()) else { return None };
        Some(if formula.is_positive() { form.clone() } else { -form - 1 })
    }

    /// The form that `formula` says is zero, if it is an equation and not the negation of one.
    pub fn equation(&self, formula: Formula) -> Option<&Form> {
        let View::Zero(form) = self.view(formula.node()) else { return None };
        formula.is_positive().then_some(form)
    }

    /// Whether a term has been in more than one form, counting the forms of nodes that have since been removed.
    pub fn is_shared(&self, node: NodeId) -> bool {
        self.uses[node] > 1
    }

    /// The range of a form that is a constant, or is `a * tree + c` for a tree of constants. It is `None` for any other
    /// form, and if an end of the range does not fit an `i64`.
    pub fn leaf_range(&self, form: &Form) -> Option<LeafRange> {
        let of_tree = match form.terms() {
            [] => LeafRange { least: 0, greatest: 0 },
            [(tree, _)] => *self.leaf_ranges.get(tree)?,
            _ => return None,
        };
        let one_end = form.eval_with(|_| Int::from(of_tree.least)).to_i64()?;
        let other_end = form.eval_with(|_| Int::from(of_tree.greatest)).to_i64()?;
        Some(LeafRange { least: one_end.min(other_end), greatest: one_end.max(other_end) })
    }

    /// Whether `node` is an `ite` whose branches are constants, or are `a * tree + c` for such trees, with all values
    /// fitting an `i64`.
    pub fn is_tree_of_constants(&self, node: NodeId) -> bool {
        self.leaf_ranges.contains_key(&node)
    }
}

// Sorts.
impl Graph {
    pub fn sorts(&self) -> &Sorts {
        &self.sorts
    }

    /// Takes over the table of sorts, which grows as the user declares new ones.
    pub fn share_sorts(&mut self, sorts: &Arc<Sorts>) {
        if !Arc::ptr_eq(&self.sorts, sorts) {
            self.sorts = sorts.clone();
        }
    }

    /// The sort of a node. That of a formula is `Bool`, and the result of arithmetic is an `Int` whatever its operands
    /// are.
    #[inline]
    pub fn sort_of(&self, node: NodeId) -> Sort {
        self.node_sorts[node]
    }

    /// The sort of a form that is one term. Any other form is the result of arithmetic.
    pub fn sort_of_form(&self, form: &Form) -> Sort {
        form.as_var().map_or(Sort::Int, |node| self.sort_of(node))
    }

    /// The greatest value of a term that stands for a truth value or a bit-vector, whose least value is 0. Any other
    /// node gives `None`.
    pub fn greatest_value(&self, node: NodeId) -> Option<Int> {
        if self.shape(node).is_formula() { None } else { self.sorts.greatest(self.sort_of(node)) }
    }

    #[inline]
    pub fn is_object(&self, node: NodeId) -> bool {
        self.seen.objects && self.sorts.is_object(self.sort_of(node))
    }

    /// Whether a form is an object, or the difference of two. Objects never share a form with numbers, so one term
    /// tells.
    #[inline]
    pub fn is_over_objects(&self, form: &Form) -> bool {
        form.leading_var().is_some_and(|node| self.is_object(node))
    }

    /// Works out the sort of a node that is about to be added.
    fn sort_for(&self, node: &Node) -> Sort {
        match node.shape {
            Shape::IntConstant(function)
            | Shape::Variable(function)
            | Shape::Call(Uninterpreted::Declared(function)) => self.result_sorts[function],
            Shape::Call(Uninterpreted::Member(member, owner)) => {
                let signature = member.signature(Sort::Other(owner), &self.sorts);
                signature.expect("the sort has the function").result
            }
            Shape::Call(Uninterpreted::Foreign(_, sort)) | Shape::Skolem { sort, .. } => sort,
            Shape::IntIte => {
                let of_branches = self.sort_of_form(&node.forms[0]);
                if self.sorts.is_object(of_branches) { of_branches } else { Sort::Int }
            }
            Shape::Call(Uninterpreted::DivByZero | Uninterpreted::ModByZero)
            | Shape::Unit
            | Shape::Quotient
            | Shape::Remainder
            | Shape::Gcd
            | Shape::Product
            | Shape::Cofactor => Sort::Int,
            Shape::And
            | Shape::Xor
            | Shape::BoolIte
            | Shape::BoolConstant(_)
            | Shape::Bit(_)
            | Shape::NonNegative
            | Shape::Zero
            | Shape::Divides
            | Shape::Distinct
            | Shape::Exists
            | Shape::Trigger
            | Shape::Mention => Sort::Bool,
        }
    }
}

// Variables.
impl Graph {
    /// The variables below `node` that no quantifier at or below it binds, in increasing order.
    pub fn free_variables(&self, node: NodeId) -> &[NodeId] {
        self.free_variables.get(&node).map_or(&[], |free| free)
    }

    /// Whether `node` has no free variable.
    pub fn is_ground(&self, node: NodeId) -> bool {
        !self.free_variables.contains_key(&node)
    }

    /// Whether `variable` is free in `node`.
    pub fn mentions(&self, node: NodeId, variable: NodeId) -> bool {
        self.free_variables(node).binary_search(&variable).is_ok()
    }

    /// The variables that `node` binds, in increasing order. Only a quantifier has any.
    pub fn bound_variables(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let existential =
            if let View::Exists(existential) = self.view(node) { Some(existential) } else { None };
        existential.into_iter().flat_map(Existential::variables)
    }

    /// Whether `node` is a quantifier or has one below it.
    pub fn is_quantified(&self, node: NodeId) -> bool {
        self.quantified.contains(&node)
    }

    /// Works out the free variables of a new node from those of its children, and whether it has a quantifier in it.
    fn record_free_variables(&mut self, id: NodeId) {
        let mut free: Vec<NodeId> =
            self.children(id).flat_map(|child| self.free_variables(child)).copied().collect();
        self.unreported_steps += free.len();
        if self.shape(id) == Shape::Exists || self.children(id).any(|child| self.is_quantified(child)) {
            self.quantified.insert(id);
        }
        if let View::Variable(_) = self.view(id) {
            free.push(id);
        } else if let View::Exists(existential) = self.view(id) {
            free.retain(|&variable| !existential.binds(variable));
        }
        free.sort_unstable();
        free.dedup();
        if !free.is_empty() {
            self.free_variables.insert(id, free.into());
        }
    }
}

// The graph as a whole.
impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The id that the next new node will get.
    pub fn next_id(&self) -> NodeId {
        self.nodes.next_id()
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.nodes.ids()
    }

    pub fn seen(&self) -> Seen {
        self.seen
    }

    pub fn has_quantifiers(&self) -> bool {
        !self.quantified.is_empty()
    }

    /// Whether the e-graph, which keeps the classes of equal terms, must follow the search. Objects have no other
    /// source of values, and patterns match many more terms if equal ones may stand for each other.
    pub fn needs_congruence_closure(&self) -> bool {
        self.seen.objects || self.has_quantifiers()
    }

    /// The declared constants, each with its node, oldest first.
    pub fn constants(&self) -> &[(Function, NodeId)] {
        &self.constants
    }

    /// The lists of witnesses that existential formulas have been given, oldest first.
    pub fn witnesses(&self) -> &[Vec<Witness>] {
        &self.witnesses
    }

    /// The node [`View::Unit`], if a real has needed it.
    pub fn unit(&self) -> Option<NodeId> {
        self.unit
    }

    /// The nodes that satisfy `is_wanted` and can be reached from `roots` through such nodes alone. They come in
    /// increasing order, and so children come before their parents.
    pub fn nodes_below(
        &self,
        roots: impl IntoIterator<Item = NodeId>,
        is_wanted: impl Fn(NodeId) -> bool,
        cx: &Context,
    ) -> Result<Vec<NodeId>, Stop> {
        let mut seen = Set::default();
        let mut stack = Vec::from_iter(roots);
        while let Some(node) = stack.pop() {
            cx.tick(6)?;
            if is_wanted(node) && seen.insert(node) {
                stack.extend(self.children(node));
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort_unstable();
        Ok(found)
    }
}

// Adding and removing nodes.
impl Graph {
    /// The node with exactly these parts. Nothing is simplified, so a node with operands should be made through a
    /// constructor of the rewriter.
    pub(super) fn intern(
        &mut self,
        shape: Shape,
        formulas: &[Formula],
        forms: impl Into<Box<[Form]>>,
    ) -> NodeId {
        let node = Node { shape, formulas: SmallVec::from_slice(formulas), forms: forms.into() };
        let is_same = |index| self.nodes[NodeId::new(index)] == node;
        if let Some(found) = self.index.find_or_add(node.newest_child(), &node, is_same) {
            return NodeId::new(found);
        }
        debug_assert!(node.formulas.iter().all(|formula| self.shape(formula.node()).is_formula()));
        for term in node.forms.iter().flat_map(Form::vars) {
            debug_assert!(!self.shape(term).is_formula(), "a form is over terms");
            self.uses[term] = self.uses[term].saturating_add(1);
        }
        let sort = self.sort_for(&node);
        self.node_sorts.push(sort);
        self.uses.push(0);
        let id = self.nodes.push(node);
        self.record_attributes(id);
        id
    }

    /// Enters a new node in the side tables: the kinds seen, the constants, the ranges of trees and the free variables.
    fn record_attributes(&mut self, id: NodeId) {
        let shape = self.shape(id);
        self.seen.variable_moduli |= shape == Shape::Remainder && self.view(id).has_variable_divisor();
        self.seen.gcds |= shape == Shape::Gcd;
        self.seen.products |= shape == Shape::Product;
        self.seen.objects |= self.sorts.is_object(self.sort_of(id));
        if let Shape::BoolConstant(function) | Shape::IntConstant(function) = shape {
            self.constants.push((function, id));
        } else if shape == Shape::Unit {
            self.unit = Some(id);
        } else if let Some(ite) = self.as_ite(id)
            && let Some(then) = self.leaf_range(ite.then)
            && let Some(otherwise) = self.leaf_range(ite.otherwise)
        {
            let least = then.least.min(otherwise.least);
            self.leaf_ranges.insert(id, LeafRange { least, greatest: then.greatest.max(otherwise.greatest) });
        }
        // A graph with no variable at all is the common case, and pays nothing for this.
        if !self.free_variables.is_empty() || matches!(shape, Shape::Variable(_)) {
            self.record_free_variables(id);
        }
    }

    /// Tells the graph the sort of a function's results. This must come before the function's first node.
    pub fn declare(&mut self, function: Function, result: Sort) {
        self.result_sorts.grow_to(function.index() + 1, || Sort::Int);
        self.result_sorts[function] = result;
    }

    /// A declared constant.
    pub fn constant(&mut self, function: Function) -> Expr {
        if self.result_sorts[function] == Sort::Bool {
            Expr::Bool(Formula::of(self.intern(Shape::BoolConstant(function), &[], [])))
        } else {
            Expr::Int(Form::var(self.intern(Shape::IntConstant(function), &[], [])))
        }
    }

    /// A variable of a quantifier.
    pub fn variable(&mut self, function: Function) -> NodeId {
        self.intern(Shape::Variable(function), &[], [])
    }

    /// The formula that `constant`, which has only two values, takes the greater.
    pub fn bit(&mut self, constant: NodeId) -> Formula {
        Formula::of(self.intern(Shape::Bit(constant), &[], []))
    }

    /// A new constant that no term of the user's names.
    pub fn skolem(&mut self, sort: Sort) -> NodeId {
        self.intern(Shape::Skolem { name: self.next_id(), sort }, &[], [])
    }

    /// An application of an uninterpreted function, as it stands.
    pub fn call(&mut self, head: Uninterpreted, arguments: impl Into<Box<[Form]>>) -> Form {
        Form::var(self.intern(Shape::Call(head), &[], arguments))
    }

    /// Takes note of the constants that have just been made for the variables of one existential formula.
    pub fn add_witnesses(&mut self, witnesses: Vec<Witness>) {
        self.witnesses.push(witnesses);
    }

    /// Accounts for work on nodes at a place that cannot stop.
    pub fn spend(&mut self, steps: usize) {
        self.unreported_steps += steps;
    }

    /// Passes the work since the last report on to `cx`, which may stop at a limit.
    pub fn report_steps(&mut self, cx: &Context) -> Result<(), Stop> {
        cx.tick(8 + std::mem::take(&mut self.unreported_steps))
    }

    /// Removes all nodes but the first `len`. [`Self::seen`] stays as it is.
    pub(super) fn truncate(&mut self, len: usize) {
        for id in self.nodes.ids().skip(len).rev() {
            let node = &self.nodes[id];
            self.index.pop(node.newest_child(), node);
            if node.shape == Shape::IntIte {
                self.leaf_ranges.remove(&id);
            }
            if !self.free_variables.is_empty() {
                self.free_variables.remove(&id);
                self.quantified.remove(&id);
            }
        }
        let is_kept = |node: NodeId| node.index() < len;
        self.constants.truncate(self.constants.partition_point(|&(_, node)| is_kept(node)));
        let are_kept = |list: &Vec<Witness>| list.iter().all(|witness| is_kept(witness.constant));
        self.witnesses.truncate(self.witnesses.partition_point(are_kept));
        self.unit.take_if(|unit| !is_kept(*unit));
        self.nodes.truncate(len);
        self.uses.truncate(len);
        self.node_sorts.truncate(len);
    }
}
