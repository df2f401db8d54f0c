//! What must hold of the e-graph once it has taken in the whole trail. Debug builds check it.

use super::{EGraph, Element};
use crate::base::Map;
use crate::sat::Trail;

impl EGraph {
    fn all_elements(&self) -> impl Iterator<Item = Element> + use<> {
        (0..self.nodes.len()).map(Element::new)
    }

    /// The ring of each root holds exactly its class, and the edges of the forest span that class.
    pub(super) fn check_classes(&self) {
        let mut total = 0;
        for root in self.all_elements().filter(|&element| self.root(element) == element) {
            let members = self.members(root);
            assert_eq!(members.len(), self.nodes[root.index()].size as usize, "a class has the wrong size");
            let mut edges = 0;
            for &member in &members {
                assert_eq!(self.root(member), root, "a ring holds a member of another class");
                if let Some((next, _)) = self.nodes[member.index()].proof {
                    assert_eq!(self.root(next), root, "an edge of the forest leaves its class");
                    edges += 1;
                }
            }
            assert_eq!(edges + 1, members.len(), "the edges of a class are no tree");
            total += members.len();
        }
        assert_eq!(total, self.nodes.len(), "an element is in no ring");
    }

    /// Two calls have the same signature if an edge says so, and are in the same class if they have.
    pub(super) fn check_congruence(&self) {
        let signature = |call: Element| {
            let (head, arguments) = self.signature(call);
            (head, arguments.collect::<Vec<Element>>())
        };
        let mut classes = Map::default();
        for element in self.all_elements() {
            let node = &self.nodes[element.index()];
            if node.call.is_some() {
                let class = *classes.entry(signature(element)).or_insert(self.root(element));
                assert_eq!(class, self.root(element), "two congruent calls are in different classes");
            }
            if let Some((next, None)) = node.proof {
                assert!(node.call.is_some(), "a congruence joins terms that are no calls");
                assert_eq!(
                    signature(element),
                    signature(next),
                    "two calls were merged that are not congruent"
                );
            }
        }
    }

    /// The sides of an atom are in one class exactly if it is true, and only true literals have merged anything.
    pub(super) fn check_atoms(&self, trail: &Trail) {
        for &([left, right], lit) in &self.order {
            assert_eq!(
                self.root(left) == self.root(right),
                trail.is_true(lit),
                "an atom disagrees with the classes"
            );
        }
        for node in &self.nodes {
            if let Some((_, Some(lit))) = node.proof {
                assert!(trail.is_true(lit), "a merge has outlived its literal");
            }
        }
    }
}
