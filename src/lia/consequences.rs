//! *Theory propagation*: telling the Boolean search of a literal that arithmetic implies, before it guesses wrongly.

use crate::base::{Context, Tactic};
use crate::sat::{Explanations, Lit, Trail};

/// Where implied literals go.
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
