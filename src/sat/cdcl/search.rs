//! The main loop of CDCL.
//!
//! Each round first *propagates*: it assigns the literals that the trail forces. If that makes a clause false, there
//! is a *conflict*, from which the search learns a clause. If nothing more is forced, the search *decides*: it guesses
//! one more literal. Before a decision is also the time for housekeeping, which is to take back all guesses
//! (`restart.rs`) or to delete learned clauses (`reduce.rs`).
//!
//! `solver/search/dpll.rs` calls [`Sat::search`] with two lists. The *assumptions* are literals that must be true in
//! this search only (`assumptions.rs`). The *propagators* are the theories that follow the trail (`sat/propagator.rs`).

use super::propagate::Propagation;
use super::reduce::reduce_clauses;
use super::state::Sat;
use crate::base::{Context, Counter, Stop};
use crate::sat::literal::Lit;
use crate::sat::propagator::Propagator;
use crate::sat::trail::Level;

/// The answer of a search.
#[derive(Debug, PartialEq, Eq)]
pub enum SatResult {
    /// Every variable has a value, and neither a clause nor a propagator objects.
    Complete,
    /// These assumptions cannot all hold. The list is empty if the conflict needs no assumption.
    Unsat(Vec<Lit>),
}

/// How far the main loop goes, unless it refutes the assumptions first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    /// It stops when the assumptions and their consequences are assigned, before it guesses anything.
    AssumptionsHold,
    /// It stops when every variable has a value.
    FullAssignment,
}

impl Sat {
    /// Looks for a full assignment that makes the `assumptions` true, and leaves it standing.
    ///
    /// The search goes on from the standing assignment. If the assumptions are not those of the last call, the caller
    /// must first take back all decisions, with `backtrack(0)`.
    pub fn search(
        &mut self,
        assumptions: &[Lit],
        propagators: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<SatResult, Stop> {
        self.run(Until::FullAssignment, assumptions, propagators, cx)
    }

    /// Takes back all decisions, propagates the `assumptions`, and guesses nothing. Gives the number of variables that
    /// then have a value, or `None` if the assumptions are refuted. The assignment is left standing. The caller uses
    /// this to rate the ways of splitting a problem.
    pub fn probe(
        &mut self,
        assumptions: &[Lit],
        propagators: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<Option<usize>, Stop> {
        self.backtrack_to(Level::ROOT);
        match self.run(Until::AssumptionsHold, assumptions, propagators, cx)? {
            SatResult::Complete => Ok(Some(self.trail.lits().len())),
            SatResult::Unsat(_) => Ok(None),
        }
    }

    /// The main loop. Each round propagates, and then does the first thing on the list that is due.
    fn run(
        &mut self,
        until: Until,
        assumptions: &[Lit],
        propagators: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<SatResult, Stop> {
        let mut conflict = Vec::new();
        while !self.is_refuted {
            cx.tick(1)?;
            let propagation = self.propagate(&mut conflict, propagators, cx)?;
            if propagation == Propagation::Conflict {
                self.learn(&conflict, propagators, cx);
            } else if propagation == Propagation::Unfinished {
                continue;
            } else if let Some(assumption) = self.pending_assumption(assumptions) {
                if self.trail.is_false(assumption) {
                    // The earlier assumptions contradict this one. The core is those that are to blame.
                    return Ok(SatResult::Unsat(self.unsat_core(assumption, propagators)));
                }
                self.assume(assumption);
            } else if until == Until::AssumptionsHold {
                // The assignment need not be full here. Only `probe` sees this answer.
                return Ok(SatResult::Complete);
            } else if self.restarts.is_due() {
                self.restart(assumptions, cx);
            } else if self.reductions.is_due() {
                self.reduce();
            } else if let Some(var) = self.next_open_var() {
                self.decide(var, propagators, cx);
            } else {
                self.check_full_assignment(propagators);
                return Ok(SatResult::Complete);
            }
        }
        Ok(SatResult::Unsat(Vec::new()))
    }

    /// Takes back all decisions but the assumptions, which would only be made again. Each of those has one decision
    /// level, and they come first.
    fn restart(&mut self, assumptions: &[Lit], cx: &Context) {
        cx.count(Counter::Restarts);
        self.restarts.note_restart();
        self.backtrack_to(Level::new(assumptions.len()));
    }

    /// Deletes the clauses that seem to be of no more use.
    fn reduce(&mut self) {
        self.reductions.note_reduction();
        reduce_clauses(&mut self.clauses, &mut self.trail, &mut self.scope_starts);
    }
}
