//! *Theory propagation*: telling the Boolean search of a literal that arithmetic implies, before it guesses wrongly.
//!
//! If `x <= 1` and `y <= 2` are on the trail, the atom `x + y <= 3` must be true. `propagate.rs` and `on_graph.rs` find
//! such literals, and assign them through this file.

use crate::base::{Context, Tactic};
use crate::sat::{Explanations, Lit, Trail};

/// Where implied literals go: onto the trail, with their causes into a store from which the search can ask for them.
pub struct Consequences<'a> {
    pub trail: &'a mut Trail,
    pub explanations: &'a mut Explanations,
    pub cx: &'a Context,
}

impl Consequences<'_> {
    /// Whether `lit` has no value yet.
    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.trail.value(lit).is_none()
    }

    /// Assigns an open literal that the true literals `because` imply.
    #[inline]
    pub fn imply(&mut self, lit: Lit, because: impl Iterator<Item = Lit>) {
        self.cx.fired(Tactic::BoundPropagation);
        self.explanations.imply(lit, because, self.trail);
    }
}
