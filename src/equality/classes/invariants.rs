//! A self-check of congruence closure. Debug builds run it at each full assignment, and it panics on any corruption.
//!
//! The parent module sorts terms into *classes* of terms that are known to be equal. It stores each class in three
//! ways, which must agree:
//!
//! - Each member names the *root*, the one member that stands for the class.
//! - The members are linked in a *ring*, a circular list.
//! - Each merge of two classes has left an *edge* with its reason. The edges of a class make a tree over its members,
//!   and the trees together are the *proof forest*.
//!
//! The *signature* of a call such as `f(a, b)` is `f` with the roots of `a` and `b`. Calls with the same signature are
//! *congruent*, and must be in one class.

use super::{Because, Classes, Edge, Element};
use crate::base::{Map, Set};
use crate::sat::Trail;

impl Classes {
    /// Panics unless the classes are well formed, are closed under congruence, and rest only on true literals.
    pub fn check_invariants(&self, trail: &Trail) {
        self.check_classes();
        self.check_congruent_calls_are_merged();
        self.check_reasons_of_edges(trail);
    }

    /// Checks that the ring of each root holds exactly its class, and that the edges of that class make a tree.
    fn check_classes(&self) {
        let mut total = 0;
        for root in self.elements.ids().filter(|&element| self.root(element) == element) {
            let members = self.members(root);
            assert_eq!(members.len(), self.elements[root].size as usize, "a class has the wrong size");
            for &member in &members {
                assert_eq!(self.root(member), root, "a ring holds a member of another class");
            }
            self.check_tree(&members);
            total += members.len();
        }
        assert_eq!(total, self.elements.len(), "an element is in no ring");
    }

    /// Checks that exactly one of the `members` of a class has no edge, and that the edges lead to it from all the
    /// others. That member is the *top* of the tree, and need not be the root of the class.
    fn check_tree(&self, members: &[Element]) {
        let mut leads_to_top: Set<Element> =
            members.iter().copied().filter(|&member| self.elements[member].edge.is_none()).collect();
        assert_eq!(leads_to_top.len(), 1, "the tree of a class has no top, or several");
        for &member in members {
            let mut path = Vec::new();
            let mut here = member;
            while !leads_to_top.contains(&here) {
                path.push(here);
                // The top is not on the path, so a path as long as the class has met some member twice.
                assert!(path.len() < members.len(), "the edges of a class make a cycle");
                here = self.elements[here].edge.expect("only the top has no edge").target;
                assert_eq!(self.root(here), self.root(member), "an edge of the forest leaves its class");
            }
            leads_to_top.extend(path);
        }
    }

    /// Checks that no merge is missing: any two calls with the same signature are in the same class.
    fn check_congruent_calls_are_merged(&self) {
        let mut class_of_signature = Map::default();
        for call in self.elements.ids().filter(|&element| self.is_call(element)) {
            let signature = (self.head(call), Vec::from_iter(self.argument_roots(call)));
            let class = *class_of_signature.entry(signature).or_insert(self.root(call));
            assert_eq!(class, self.root(call), "two congruent calls are in different classes");
        }
    }

    /// Checks that no merge is unfounded: the reason that each edge gives for it still holds.
    fn check_reasons_of_edges(&self, trail: &Trail) {
        for (element, data) in self.elements.entries() {
            let Some(Edge { target, because }) = data.edge else { continue };
            match because {
                Because::Asserted(lit) => assert!(trail.is_true(lit), "a merge has outlived its literal"),
                Because::Congruent => {
                    assert!(self.is_call(element), "a congruence joins terms that are no calls");
                    assert!(
                        self.are_congruent(element, target),
                        "two calls were merged that are not congruent"
                    );
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Context;
    use crate::equality::classes::Equation;
    use crate::graph::Form;
    use crate::sat::Lit;

    /// Three members with two edges have as many as a tree would, so only following the edges finds the fault.
    #[test]
    #[should_panic(expected = "make a cycle")]
    fn edges_that_do_not_reach_the_top_are_found() {
        let mut classes = Classes::default();
        let [a, b, c] = [0, 1, 2].map(|number: i64| classes.element(&Form::number(number)));
        for (left, right) in [(a, b), (b, c)] {
            classes.merge(Equation { left, right, lit: Lit::TRUE }, &Context::default());
        }
        classes.check_classes();
        let edge_to = |target| Some(Edge { target, because: Because::Asserted(Lit::TRUE) });
        classes.elements[a].edge = edge_to(b);
        classes.elements[b].edge = edge_to(a);
        classes.elements[c].edge = None;
        classes.check_classes();
    }
}
