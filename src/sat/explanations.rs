//! A store for the explanations that cannot wait.
//!
//! A *propagator* is a theory that follows the trail and implies literals (`propagator.rs`). The *explanation* of such
//! a literal names the earlier literals that imply it, as `x <= 1` and `y <= 2` imply `x + y <= 3`.
//!
//! The search may ask for an explanation long after, when the propagator's data have changed. So linear arithmetic and
//! the theory of equality write each explanation down here as they imply the literal, and hand their `explain` and
//! `backtrack` on to this store.

use super::literal::Lit;
use super::reason::ExplanationId;
use super::trail::{Level, Trail};

/// The record of one implied literal.
#[derive(Clone, Copy, Debug)]
struct Implied {
    /// The place of the literal in the trail.
    trail_position: u32,
    /// Where its explanation starts in [`Explanations::lits`]. It ends where the next one starts.
    start: u32,
}

/// The explanations of the literals that one propagator has implied.
#[derive(Clone, Debug, Default)]
pub struct Explanations {
    /// The implied literals, in the order of the trail. An [`ExplanationId`] is a place in this stack.
    implied: Vec<Implied>,
    /// All the explanations, end to end.
    lits: Vec<Lit>,
}

impl Explanations {
    /// Makes the unassigned `lit` true, and stores that the true literals `because` imply it.
    pub fn imply(&mut self, lit: Lit, because: impl Iterator<Item = Lit>, trail: &mut Trail) {
        let explanation = ExplanationId::new(self.implied.len());
        self.implied
            .push(Implied { trail_position: trail.lits().len() as u32, start: self.lits.len() as u32 });
        // The root level holds the literals that rest on no decision. Only a proof asks why one of those is true.
        if trail.current_level() > Level::ROOT || trail.is_traced {
            let needed = because.filter(|&cause| !trail.can_be_omitted(cause));
            self.lits.extend(needed.map(|cause| !cause));
        }
        trail.imply(lit, explanation);
    }

    /// The negations of the literals that have implied a literal, as `Propagator::explain` gives them. Unless a proof
    /// is wanted, those that rest on no decision are left out.
    #[inline]
    pub fn get(&self, explanation: ExplanationId) -> &[Lit] {
        let start = self.implied[explanation.index()].start as usize;
        let end = match self.implied.get(explanation.index() + 1) {
            Some(next) => next.start as usize,
            None => self.lits.len(),
        };
        &self.lits[start..end]
    }

    /// Forgets the explanations of all but the first `kept` literals of the trail.
    pub fn backtrack(&mut self, kept: usize) {
        while let Some(undone) = self.implied.pop_if(|last| last.trail_position as usize >= kept) {
            self.lits.truncate(undone.start as usize);
        }
    }
}
