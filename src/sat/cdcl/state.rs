//! The state of the search, and backtracking.
//!
//! The other files of this folder each add the methods of one job to [`Sat`].
//!
//! A *level* is one decision with the literals that follow from it, and the *root* level, 0, follows from no decision.
//! To *backtrack* is to undo the levels above some level. A *scope* lasts from a `push` to its `pop` (`scopes.rs`).
//!
//! The *propagators*, the theories that follow the trail, hear of backtracking late: when they are next asked to
//! propagate, or when a scope opens or closes. So the caller can backtrack, or add a clause that makes the search
//! backtrack, without having them at hand.

use super::analyse::Analysis;
use super::reduce::ReductionSchedule;
use super::restart::RestartSchedule;
use super::trace::Trace;
use super::vsids::Vsids;
use super::watches::Clauses;
use crate::base::IdVec;
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::reason::{ClauseRef, Reason};
use crate::sat::trail::{Level, Trail};

/// A CDCL solver. It is incremental: variables and clauses can be added between searches, which keep what they learn.
#[derive(Clone, Debug)]
pub struct Sat {
    pub(super) trail: Trail,
    /// The clauses of two or more literals. A unit clause is only a literal at the root level of the trail.
    pub(super) clauses: Clauses,
    /// The first clause of each open scope, outermost first.
    pub(super) scope_starts: Vec<ClauseRef>,
    /// Whether the empty clause has been added or derived, so that no assignment can do.
    pub(super) is_refuted: bool,

    /// The number of literals of the trail that unit propagation has seen.
    pub(super) propagated: usize,
    /// A clause that was false when it was added, and that is still to be analysed.
    pub(super) pending_conflict: Option<ClauseRef>,
    /// The least length to which the trail has been cut since the propagators were last told, if it has been cut.
    unreported_backtrack: Option<usize>,

    /// The order in which variables are decided.
    pub(super) vsids: Vsids,
    /// The value that each variable had last, or that the caller has suggested since.
    pub(super) saved_phases: IdVec<BoolVar, bool>,
    /// When to take back all guesses.
    pub(super) restarts: RestartSchedule,
    /// When to delete learned clauses.
    pub(super) reductions: ReductionSchedule,

    pub(super) analysis: Analysis,
    /// Room for the clause that is being added or learned, kept to save an allocation for each.
    pub(super) clause_buffer: Vec<Lit>,
    /// The derivation of every clause, if a proof is wanted.
    pub(super) trace: Option<Box<Trace>>,
}

impl Default for Sat {
    /// A search with no clause, and no variable but that of [`Lit::TRUE`].
    fn default() -> Self {
        let mut sat = Self {
            trail: Trail::default(),
            clauses: Clauses::default(),
            scope_starts: Vec::new(),
            is_refuted: false,
            propagated: 0,
            pending_conflict: None,
            unreported_backtrack: None,
            vsids: Vsids::default(),
            saved_phases: IdVec::default(),
            restarts: RestartSchedule::default(),
            reductions: ReductionSchedule::default(),
            analysis: Analysis::default(),
            clause_buffer: Vec::new(),
            trace: None,
        };
        sat.new_var();
        sat.trail.assign(Lit::TRUE, Reason::UnitClause);
        sat
    }
}

impl Sat {
    /// Makes a new variable, which lasts until the current scope closes. Any assignment may stand.
    pub fn new_var(&mut self) -> BoolVar {
        let var = self.trail.add_var();
        self.clauses.add_var();
        self.vsids.add_var();
        self.saved_phases.push(false);
        var
    }

    /// The standing assignment.
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// Undoes the decision levels above `level`, if there are any. Other folders know a level only as a number.
    pub fn backtrack(&mut self, level: u32) {
        self.backtrack_to(Level(level));
    }

    /// Undoes the decision levels above `level`, if there are any.
    pub(super) fn backtrack_to(&mut self, level: Level) {
        if level >= self.trail.current_level() {
            return;
        }
        let kept = self.trail.end_of(level);
        // Each variable that loses its value remembers it, and may be decided again.
        for lit in &self.trail.lits()[kept..] {
            self.saved_phases[lit.var()] = lit.is_positive();
            self.vsids.insert(lit.var());
        }
        self.trail.backtrack(level);
        self.propagated = self.propagated.min(kept);
        // A pending conflict has two literals at the level that was current, and both have just lost their values.
        self.pending_conflict = None;
        self.note_backtrack(kept);
    }

    /// Notes, for the next report to the propagators, that only the first `kept` literals of the trail remain.
    pub(super) fn note_backtrack(&mut self, kept: usize) {
        let least = self.unreported_backtrack.map_or(kept, |earlier| earlier.min(kept));
        self.unreported_backtrack = Some(least);
    }

    /// Tells the propagators of all the backtracking since they were last told, in one call to each.
    pub(super) fn report_backtrack(&mut self, propagators: &mut [&mut dyn Propagator]) {
        if let Some(kept) = self.unreported_backtrack.take() {
            for propagator in propagators {
                propagator.backtrack(kept);
            }
        }
    }
}
