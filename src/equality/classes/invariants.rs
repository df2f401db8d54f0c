//! What must hold of the classes once they have taken in the whole trail. Debug builds check it.

use super::{Because, Classes, Edge, Element};
use crate::base::Map;
use crate::sat::Trail;

impl Classes {
    pub fn check_invariants(&self, trail: &Trail) {
        self.check_rings();
        self.check_congruence();
        for data in self.elements.iter() {
            if let Some(Edge { because: Because::Asserted(lit), .. }) = data.edge {
                assert!(trail.is_true(lit), "a merge has outlived its literal");
            }
        }
    }

    /// The ring of each root holds exactly its class, and the edges of the forest span that class.
    fn check_rings(&self) {
        let mut total = 0;
        for root in self.elements.ids().filter(|&element| self.root(element) == element) {
            let members = self.members(root);
            assert_eq!(members.len(), self.elements[root].size as usize, "a class has the wrong size");
            let mut edges = 0;
            for &member in &members {
                assert_eq!(self.root(member), root, "a ring holds a member of another class");
                if let Some(edge) = self.elements[member].edge {
                    assert_eq!(self.root(edge.target), root, "an edge of the forest leaves its class");
                    edges += 1;
                }
            }
            assert_eq!(edges + 1, members.len(), "the edges of a class are no tree");
            total += members.len();
        }
        assert_eq!(total, self.elements.len(), "an element is in no ring");
    }

    /// Two calls have the same signature if an edge says so, and are in the same class if they have.
    fn check_congruence(&self) {
        let mut class_of_signature = Map::default();
        for (element, data) in self.elements.entries() {
            if let Some(head) = self.head(element) {
                let roots: Vec<Element> = self.argument_roots(element).collect();
                let class = *class_of_signature.entry((head, roots)).or_insert(data.root);
                assert_eq!(class, data.root, "two congruent calls are in different classes");
            }
            if let Some(Edge { target, because: Because::Congruent }) = data.edge {
                assert!(data.application.is_some(), "a congruence joins terms that are no calls");
                assert!(self.are_congruent(element, target), "two calls were merged that are not congruent");
            }
        }
    }
}
