//! The e-graph: congruence closure as a theory that follows the Boolean search. From `a = b` on the trail it implies
//! `f(a) = f(b)`, if that is an atom, without waiting for a final check.
//!
//! `classes.rs` keeps the *classes* of terms that are known to be equal. A true equation merges two classes. When the
//! sides of another equation *meet*, which is to come into one class, that equation is implied, and if it is false
//! already there is a conflict. So no list of disequations is needed.
//!
//! Terms and atoms can only be added while nothing is merged. So adding one undoes all merges, and the next propagation
//! reads the trail again from its start.
//!
//! It is in use only if the graph has objects or quantifiers. Otherwise the final check in `functions.rs` is enough.

use super::classes::{Classes, Equation};
use crate::base::{Context, Counter, Map, Stop};
use crate::graph::{Form, Ite, NodeId, View};
use crate::num::Int;
use crate::sat::{BoolVar, ExplanationId, Explanations, Lit, Propagator, Trail};
use crate::term::Uninterpreted;
use crate::theory::{
    Assignment, Doubt, Encoding, FinalCheck, LemmaQueue, LitSource, Point, Scheduler, Theory, equated,
};
use smallvec::SmallVec;

/// A literal of the trail that has caused a merge, with what it takes to undo that.
#[derive(Clone, Copy, Debug)]
struct Merger {
    trail_position: usize,
    /// The mark of the classes from before its merges.
    mark: usize,
}

/// How much there was when a scope opened.
#[derive(Clone, Copy, Debug)]
struct Scope {
    elements: usize,
    equations: usize,
}

/// The classes of equal terms, kept in step with the trail.
#[derive(Debug, Default)]
pub struct EGraph {
    classes: Classes,
    /// The atoms, oldest first.
    equations: Vec<Equation>,
    /// The atoms of each Boolean variable. One may have two, such as `p(x) = 1` for its literal and `p(x) = 0` for the
    /// negation.
    equations_of: Map<BoolVar, SmallVec<[Equation; 1]>>,
    /// How much of the trail has been taken in.
    seen: usize,
    /// The literals whose merges stand, in the order of the trail.
    mergers: Vec<Merger>,
    /// Why each literal that the e-graph has implied is true.
    explanations: Explanations,
    scopes: Vec<Scope>,
}

impl EGraph {
    /// Adds the new term `term`, which is `head(arguments)`.
    pub(super) fn add_call(&mut self, term: NodeId, head: Uninterpreted, arguments: &[Form]) {
        self.retract(0);
        self.classes.add_call(&Form::var(term), head, arguments);
    }

    /// Makes `lit` say that two forms are equal.
    pub(super) fn add_atom(&mut self, [left, right]: [&Form; 2], lit: Lit) {
        self.retract(0);
        let equation = Equation { left: self.classes.element(left), right: self.classes.element(right), lit };
        self.classes.watch(equation);
        self.equations.push(equation);
        self.equations_of.entry(lit.var()).or_default().push(equation);
    }

    /// Adds `c => ite(c, a, b) = a` and `not c => ite(c, a, b) = b`, for an `ite` of objects.
    fn add_ite(&mut self, node: NodeId, ite: Ite<&Form>, encoding: &mut Encoding) {
        for holds in [true, false] {
            let is_branch = encoding.new_literal(LitSource::Branch { ite: node, holds });
            let condition = encoding.use_formula(ite.condition.signed(holds));
            self.add_atom([&Form::var(node), ite.branch(holds)], is_branch);
            encoding.add_clause(&[!condition, is_branch]);
        }
    }

    /// Takes back the merges of all but the first `kept` literals of the trail.
    fn retract(&mut self, kept: usize) {
        self.seen = self.seen.min(kept);
        let standing = self.mergers.partition_point(|merger| merger.trail_position < kept);
        if let Some(first_undone) = self.mergers.get(standing) {
            self.classes.undo(first_undone.mark);
            self.mergers.truncate(standing);
        }
    }

    fn sides_are_equal(&self, equation: Equation) -> bool {
        self.classes.root(equation.left) == self.classes.root(equation.right)
    }

    /// Takes in one literal of the trail. Gives the equations that must be true because of the classes: those whose
    /// sides its merges have brought together, and any that it denies although their sides are equal.
    fn take_in(&mut self, assigned: Lit, cx: &Context) -> Vec<Equation> {
        let mut met = Vec::new();
        for equation in self.equations_of.get(&assigned.var()).cloned().unwrap_or_default() {
            let is_true = equation.lit == assigned;
            let are_equal = self.sides_are_equal(equation);
            if is_true && !are_equal {
                self.mergers.push(Merger { trail_position: self.seen, mark: self.classes.mark() });
                met.extend(self.classes.merge(equation, cx));
            } else if !is_true && are_equal {
                met.push(equation);
            }
        }
        met
    }
}

impl Propagator for EGraph {
    /// Takes in the new literals of the trail, and implies the equations that follow. Gives `false` on a conflict.
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        if self.equations.is_empty() {
            return Ok(true);
        }
        while let Some(&assigned) = trail.lits().get(self.seen) {
            cx.tick(1)?;
            for Equation { left, right, lit } in self.take_in(assigned, cx) {
                if trail.is_false(lit) {
                    conflict.extend(self.classes.why_equal(left, right, cx));
                    conflict.push(!lit);
                    // The assigned literal may outlive the conflict, and must then be taken in again from its start.
                    self.retract(self.seen);
                    return Ok(false);
                }
                if !trail.is_true(lit) {
                    cx.count(Counter::ImpliedEqualities);
                    let reasons = self.classes.why_equal(left, right, cx);
                    self.explanations.imply(lit, reasons.into_iter(), trail);
                }
            }
            self.seen += 1;
        }
        Ok(true)
    }

    fn explain(&mut self, explanation: ExplanationId) -> &[Lit] {
        self.explanations.get(explanation)
    }

    fn backtrack(&mut self, kept: usize) {
        self.explanations.backtrack(kept);
        self.retract(kept);
    }

    fn check_invariants(&self, trail: &Trail) {
        self.classes.check_invariants(trail);
        for &equation in &self.equations {
            assert_eq!(
                self.sides_are_equal(equation),
                trail.is_true(equation.lit),
                "an atom disagrees with the classes"
            );
        }
    }
}

impl Theory for EGraph {
    /// Adds the calls, the objects, and the equations between two terms or between a term and a number. Other
    /// equations, such as `x + y = z`, are left to arithmetic.
    fn register(&mut self, node: NodeId, encoding: &mut Encoding) {
        let graph = encoding.graph;
        if !graph.needs_congruence_closure() {
            return;
        }
        let view = graph.view(node);
        if let View::Call { head, arguments } = view {
            self.add_call(node, head, arguments);
        } else if let View::Zero(form) = view
            && let Some([left, right]) = equated(form)
        {
            self.add_atom([&left, &right], encoding.literal_for(node));
        }
        if graph.is_object(node) {
            self.classes.element(&Form::var(node));
            if let View::IntIte(ite) = view {
                self.add_ite(node, ite, encoding);
            }
        } else if let Some(is_one) = encoding.map.truth(node) {
            // A term that is 0 or 1, such as the call of a predicate, is merged with the number that it equals. So
            // `p(a)`, `not p(b)` and `a = b` put 0 and 1 into one class, which is a conflict.
            self.add_atom([&Form::var(node), &Form::number(1)], is_one);
            self.add_atom([&Form::var(node), &Form::number(0)], !is_one);
        }
    }

    /// Propagation has left nothing to check. But arrays and datatypes accept a point that has no values unseen, so
    /// this says on their behalf that such a point is not confirmed.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        _: &mut LemmaQueue,
        _: &mut Scheduler,
        _: &Context,
    ) -> Result<FinalCheck, Stop> {
        if assignment.graph.seen().objects && assignment.point == Point::Unbuilt {
            let reason = "the numbers of a model are too long to check the other sorts on";
            return Ok(FinalCheck::Unconfirmed(Doubt { nodes: Vec::new(), reason }));
        }
        Ok(FinalCheck::Accepted)
    }

    /// The value of an object is the index of the root of its class, so just the equal objects have equal values.
    fn value(&self, term: NodeId) -> Option<Int> {
        let element = self.classes.find(&Form::var(term))?;
        Some(self.classes.root(element).index().into())
    }

    fn numbers_objects(&self) -> bool {
        true
    }

    fn push(&mut self) {
        self.scopes.push(Scope { elements: self.classes.len(), equations: self.equations.len() });
    }

    fn pop(&mut self, _: usize) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.retract(0);
        for equation in self.equations.drain(scope.equations..).rev() {
            self.classes.unwatch(equation);
            let var = equation.lit.var();
            let of_var = self.equations_of.get_mut(&var).expect("each equation is listed under its variable");
            of_var.pop();
            if of_var.is_empty() {
                self.equations_of.remove(&var);
            }
        }
        self.classes.truncate(scope.elements);
    }
}
