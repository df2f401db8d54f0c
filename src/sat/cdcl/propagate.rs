//! One round of propagation: first the clauses, then the propagators. The main loop (`search.rs`) starts each of its
//! rounds with this.
//!
//! To *propagate* is to assign the literals that the trail forces. The clauses do that by unit propagation
//! (`watches.rs`). A *propagator* is a theory that follows the trail, and may imply literals or report a conflict
//! (`sat/propagator.rs`).
//!
//! The cheapest reasoning goes first. A propagator gets its turn only when the clauses force nothing more. As soon as
//! one has implied a literal, the round ends, so that the clauses see that literal before the next propagator does.

use super::state::Sat;
use crate::base::{Context, Stop};
use crate::sat::literal::Lit;
use crate::sat::propagator::Propagator;
use crate::sat::reason::{ClauseRef, PropagatorId};

/// How a round of propagation has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Propagation {
    /// A clause, or a propagator, objects to the trail.
    Conflict,
    /// A propagator has implied literals that the clauses have yet to see.
    Unfinished,
    /// Nothing objects, and nothing more is implied.
    Fixpoint,
}

impl Sat {
    /// Extends the trail by one round of implied literals, which need not be all that follow. On a conflict, it fills
    /// `conflict` with a clause that must hold, but has only false literals.
    pub(super) fn propagate(
        &mut self,
        conflict: &mut Vec<Lit>,
        propagators: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<Propagation, Stop> {
        conflict.clear();
        let false_clause = self.propagate_clauses(cx);
        self.trace_settled_lits(propagators);
        if let Some(clause) = false_clause {
            conflict.extend_from_slice(self.clauses.arena.lits(clause));
            // The clause has been of use, so its deletion is put off (`reduce.rs`).
            self.clauses.arena.renew_lives(clause);
            return Ok(Propagation::Conflict);
        }
        self.run_propagators(conflict, propagators, cx)
    }

    /// Runs unit propagation, unless a clause was false when it was added, and still waits to be analysed. Gives a
    /// false clause, if there is one.
    fn propagate_clauses(&mut self, cx: &Context) -> Option<ClauseRef> {
        if let Some(clause) = self.pending_conflict.take() {
            return Some(clause);
        }
        self.clauses.propagate(&mut self.trail, &mut self.propagated, cx)
    }

    /// Gives each propagator its turn, until one implies a literal or finds a conflict.
    fn run_propagators(
        &mut self,
        conflict: &mut Vec<Lit>,
        propagators: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<Propagation, Stop> {
        self.report_backtrack(propagators);
        for index in 0..propagators.len() {
            self.trail.active_propagator = PropagatorId::new(index);
            let outcome = propagators[index].propagate(&mut self.trail, conflict, cx);
            // The record for a proof must have the new literals even if the propagator was stopped, since they stay on
            // the trail.
            self.trace_settled_lits(propagators);
            let is_consistent = outcome?;
            if !is_consistent {
                // The propagator names true literals that cannot all hold. Their negations make a false clause.
                for lit in conflict.iter_mut() {
                    *lit = !*lit;
                }
                return Ok(Propagation::Conflict);
            }
            if self.propagated < self.trail.lits().len() {
                return Ok(Propagation::Unfinished);
            }
        }
        debug_assert_eq!(self.propagated, self.trail.lits().len());
        Ok(Propagation::Fixpoint)
    }
}
