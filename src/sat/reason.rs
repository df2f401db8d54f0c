//! Why a literal is true.
//!
//! Each assigned literal keeps its *reason*. When the search runs into a conflict, it follows the reasons backwards
//! to find out which earlier literals are to blame.

use crate::base::handle;

handle! {
    /// A clause of the search, named by its offset in the arena. A later clause has a greater offset.
    ClauseRef
}

handle! {
    /// A propagator's own name for the explanation of one literal that it has implied.
    ExplanationId
}

/// The place of a propagator in the list that the search is given. It takes one byte, to keep a [`Reason`] small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PropagatorId(u8);

impl PropagatorId {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u8)
    }

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// Why a literal of the trail is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The search has guessed the literal, or the caller has assumed it.
    Decision,
    /// The literal is a clause by itself, which was added or learned. Such a clause is stored nowhere but on the trail.
    UnitClause,
    /// All the other literals of this clause are false.
    Clause(ClauseRef),
    /// A propagator has implied the literal, and will say why if it is asked for `explanation`.
    Propagator { propagator: PropagatorId, explanation: ExplanationId },
}
