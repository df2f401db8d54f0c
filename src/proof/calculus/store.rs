//! The table of a proof's nodes. Each application is kept once, so comparing two nodes is comparing their handles.
//!
//! Nothing here simplifies. Terms are made by the constructors in `normal_form.rs`, which end in [`Store::intern`].
//!
//! An *application* is what a node stands for: an operator, its *head*, with operands. A proof has this store apart
//! from the solver's graph, since its terms must be those that the checker builds.

use super::application::{Application, Head, Operand};
use super::index::{ProofNode, Prop};
use super::number::{Number, ProofPoly};
use crate::base::{IdVec, Map};
use crate::num::Poly;
use crate::term::{Sort, Terms, Uninterpreted};
use std::rc::Rc;

/// A node, with what has been worked out about it.
struct StoredNode {
    application: Rc<Application>,
    /// The sort of a function's result, of a variable or of an object. Any other node has `Sort::Int` here.
    sort: Sort,
    /// Whether its values are reals. An `ite` can be real though `sort` does not say so.
    is_real: bool,
    /// The variables that are free in it, in order.
    free_variables: Vec<ProofNode>,
}

/// The terms of a proof.
pub struct Store<'a> {
    nodes: IdVec<ProofNode, StoredNode>,
    index: Map<Rc<Application>, ProofNode>,
    /// The script's functions and sorts.
    pub symbols: &'a Terms,
    /// Whether a product was too large to expand. The terms then mean nothing, and the whole proof must be given up.
    pub is_overgrown: bool,
}

impl std::ops::Index<ProofNode> for Store<'_> {
    type Output = Application;

    fn index(&self, node: ProofNode) -> &Application {
        &self.nodes[node].application
    }
}

impl<'a> Store<'a> {
    pub fn new(symbols: &'a Terms) -> Self {
        let mut store = Self { nodes: IdVec::default(), index: Map::default(), symbols, is_overgrown: false };
        let truth = store.intern(Head::And, Vec::new());
        debug_assert_eq!(Prop::of(truth), Prop::TRUE);
        store
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// What `node` stands for, as a value that the caller can keep while it adds to the store.
    pub fn shared(&self, node: ProofNode) -> Rc<Application> {
        Rc::clone(&self.nodes[node].application)
    }

    pub fn head(&self, node: ProofNode) -> Head {
        self[node].head
    }

    /// The sort of a function's result, of a variable or of an object. Any other node counts as an integer.
    pub fn sort(&self, node: ProofNode) -> Sort {
        self.nodes[node].sort
    }

    /// Whether one of the nodes in `poly` is a real.
    pub fn is_real(&self, poly: &ProofPoly) -> bool {
        poly.vars().any(|node| self.nodes[node].is_real)
    }

    /// Whether `poly` is an object, or the difference of two, which is how their equation is written.
    pub fn is_object(&self, poly: &ProofPoly) -> bool {
        poly.vars().next().is_some_and(|node| self.symbols.sorts.is_object(self.sort(node)))
    }

    /// Whether `node` is none of a real, an object, a quantifier and a `distinct`. If it is a number, its values are
    /// then integers.
    pub fn is_integer(&self, node: ProofNode) -> bool {
        let poly = Poly::var(node);
        !self.is_real(&poly)
            && !self.is_object(&poly)
            && !matches!(self.head(node), Head::Exists | Head::Distinct)
    }

    /// The variables that a quantifier binds.
    pub fn variables(&self, quantifier: ProofNode) -> Vec<ProofNode> {
        self[quantifier].bound_variables().iter().flat_map(Operand::nodes).collect()
    }

    pub fn body(&self, quantifier: ProofNode) -> Prop {
        self[quantifier].operands.last().expect("a quantifier has a body").prop()
    }

    pub(super) fn free_variables(&self, node: ProofNode) -> &[ProofNode] {
        &self.nodes[node].free_variables
    }

    /// The node for an application that is already in normal form.
    pub(super) fn intern(&mut self, head: Head, operands: Vec<Operand>) -> ProofNode {
        let application = Application { head, operands };
        if let Some(&known) = self.index.get(&application) {
            return known;
        }
        let node = self.nodes.next_id();
        let sort = self.result_sort(&application);
        let is_real = self.symbols.sorts.is_real(sort) || self.is_ite_of_reals(&application);
        let free_variables = self.collect_free_variables(node, &application);
        let application = Rc::new(application);
        self.index.insert(Rc::clone(&application), node);
        self.nodes.push(StoredNode { application, sort, is_real, free_variables })
    }

    /// The sort that [`Self::sort`] is to give for `application`.
    fn result_sort(&self, application: &Application) -> Sort {
        match (application.head, &application.operands[..]) {
            (Head::Variable(function) | Head::Call(Uninterpreted::Declared(function)), _) => {
                self.symbols.declaration(function).result
            }
            (Head::Call(Uninterpreted::Member(member, owner)), _) => {
                let signature = member.signature(Sort::Other(owner), &self.symbols.sorts);
                signature.expect("the sort has the function").result
            }
            (Head::Call(Uninterpreted::Foreign(_, sort)), _) => sort,
            (Head::Witness(place), [quantifier]) => {
                self.sort(self.variables(quantifier.prop().node())[place])
            }
            (Head::Ite, [_, Operand::Number(then), _]) if self.is_object(&then.poly) => {
                then.as_node().map_or(Sort::Int, |node| self.sort(node))
            }
            _ => Sort::Int,
        }
    }

    /// Whether `application` is an `ite` with a branch that has a real or a fraction in it.
    fn is_ite_of_reals(&self, application: &Application) -> bool {
        let is_real = |operand: &Operand| match operand {
            Operand::Prop(_) => false,
            Operand::Number(number) => !number.denominator.is_one() || self.is_real(&number.poly),
        };
        application.head == Head::Ite && application.operands.iter().any(is_real)
    }

    /// The free variables of `application`, which is about to become `node`.
    fn collect_free_variables(&self, node: ProofNode, application: &Application) -> Vec<ProofNode> {
        let mut free: Vec<ProofNode> =
            application.children().flat_map(|child| self.free_variables(child)).copied().collect();
        if let Head::Variable(_) = application.head {
            free.push(node);
        }
        free.sort_unstable();
        free.dedup();
        if application.head == Head::Exists {
            let bound = application.bound_variables();
            free.retain(|&variable| !bound.contains(&Operand::Number(Number::node(variable))));
        }
        free
    }
}
