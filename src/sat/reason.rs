//! Why a literal is true.
//!
//! Each assigned literal keeps its *reason*. When the search runs into a conflict, it follows the reasons backwards
//! to find out which earlier literals are to blame. A literal may be guessed, forced by a clause, or implied by a
//! *propagator*: a theory that follows the trail (`propagator.rs`).

use crate::base::handle;

handle! {
    /// A clause of the search, named by its offset in the one array that stores all clauses (`cdcl/arena.rs`). A later
    /// clause has a greater offset.
    ClauseRef
}

handle! {
    /// The number under which a propagator can look up why it has implied one literal.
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
