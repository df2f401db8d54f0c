//! *Reduction*: deleting the learned clauses that seem to be of no more use.
//!
//! Each conflict adds a clause, and each clause slows propagation down. A learned clause follows from the rest of the
//! problem, so it is safe to delete. From time to time the main loop deletes some. It rates a clause by its *glue*, the
//! number of decision levels among its literals (`glue.rs`):
//!
//! | glue | the clause is safe |
//! |---|---|
//! | up to `PERMANENT_GLUE` | always |
//! | up to `MIDDLE_GLUE` | in the two reductions after its last use |
//! | higher | in the one reduction after its last use |
//!
//! To count this, a clause has *lives*. Each reduction takes one, and taking part in a conflict renews them. A clause
//! that is not permanent and has no life left is *idle*. A reduction deletes the worst of the idle clauses. It also
//! deletes clauses of any glue that have a *settled* literal, one that is true without any decision, since they can
//! force nothing.
//!
//! All clauses lie in one array, the *arena*, and are named by their offsets. The survivors are copied into the emptied
//! arena, in their old order. That closes the gaps, and rebuilds the lists by which unit propagation finds them. It
//! also changes their offsets, so two things must follow: the reasons on the trail, and the first clause of each
//! *scope*, which is the stretch from a `push` to its `pop`.

use super::arena::Arena;
use super::glue::Glue;
use super::watches::Clauses;
use crate::sat::literal::BoolVar;
use crate::sat::reason::{ClauseRef, Reason};
use crate::sat::trail::{Level, Trail};
use crate::sat::tuning::{DELETED_PERCENT, FIRST_REDUCTION, REDUCTION_GROWTH};
use std::cmp::Reverse;

/// Tells when a reduction is due. After the `n`th, the next waits `FIRST_REDUCTION + n * REDUCTION_GROWTH` conflicts.
#[derive(Clone, Debug)]
pub struct ReductionSchedule {
    reductions: u64,
    conflicts_to_go: u64,
}

impl Default for ReductionSchedule {
    fn default() -> Self {
        Self { reductions: 0, conflicts_to_go: FIRST_REDUCTION }
    }
}

impl ReductionSchedule {
    pub fn note_conflict(&mut self) {
        self.conflicts_to_go = self.conflicts_to_go.saturating_sub(1);
    }

    pub fn is_due(&self) -> bool {
        self.conflicts_to_go == 0
    }

    /// Starts the wait for the next reduction.
    pub fn note_reduction(&mut self) {
        self.reductions += 1;
        self.conflicts_to_go = FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions;
    }
}

/// The new offset of the clause that has forced `var`.
struct MovedReason {
    var: BoolVar,
    clause: ClauseRef,
}

/// Deletes the worst idle clauses, and the clauses of the innermost scope that have a settled literal. It spares any
/// clause that has forced a literal since the first decision. Each survivor loses a life. Any assignment may stand.
pub fn reduce_clauses(clauses: &mut Clauses, trail: &mut Trail, scope_starts: &mut [ClauseRef]) {
    let mut old = clauses.take_all();
    doom_idle_clauses(&mut old);

    let mut moved_reasons = Vec::new();
    let mut scopes_entered = 0;
    for clause in old.clauses() {
        // A scope that started at this clause starts at the next one to be copied.
        while scope_starts.get(scopes_entered).is_some_and(|&start| start <= clause) {
            scope_starts[scopes_entered] = clauses.arena.end();
            scopes_entered += 1;
        }
        // Only the innermost scope loses its satisfied clauses. A clause of an outer scope may be satisfied by a
        // literal that an inner one has settled, and is needed again when that scope closes.
        let is_innermost = scopes_entered == scope_starts.len();
        let is_satisfied = || old.lits(clause).iter().any(|&lit| trail.is_settled(lit));

        if let Some(var) = forced_var(&old, clause, trail) {
            // A reason stays even if it is doomed, since conflict analysis may need it.
            moved_reasons.push(MovedReason { var, clause: copy_survivor(&old, clause, clauses) });
        } else if old.glue(clause) != Glue::DOOMED && !(is_innermost && is_satisfied()) {
            copy_survivor(&old, clause, clauses);
        }
    }
    // The remaining scopes have no clause yet.
    scope_starts[scopes_entered..].fill(clauses.arena.end());

    // The reasons change last, so that the loop above compares only old offsets.
    for moved in moved_reasons {
        trail.move_reason(moved.var, moved.clause);
    }
}

/// Marks the worst [`DELETED_PERCENT`] percent of the idle clauses as *doomed*, to be deleted: those of the highest
/// glue, then the longest, then the oldest.
fn doom_idle_clauses(arena: &mut Arena) {
    let is_idle = |clause: ClauseRef| !arena.glue(clause).is_permanent() && arena.lives(clause) == 0;
    let mut idle: Vec<ClauseRef> = arena.clauses().filter(|&clause| is_idle(clause)).collect();
    idle.sort_by_key(|&clause| Reverse((arena.glue(clause), arena.len_of(clause))));
    idle.truncate(idle.len() * DELETED_PERCENT / 100);
    for clause in idle {
        arena.set_glue(clause, Glue::DOOMED);
    }
}

/// The variable whose reason is `clause`, if there is one and it is not settled. A clause forces only one of its first
/// two literals, the watched ones (`watches.rs`).
fn forced_var(arena: &Arena, clause: ClauseRef, trail: &Trail) -> Option<BoolVar> {
    let forced = arena.watched_lits(clause).iter().find(|&&lit| {
        trail.is_true(lit)
            && trail.level_of(lit) > Level::ROOT
            && trail.reason(lit.var()) == Reason::Clause(clause)
    })?;
    Some(forced.var())
}

/// Copies a clause of the `old` arena to `clauses`, with one life less, and gives its new offset.
fn copy_survivor(old: &Arena, clause: ClauseRef, clauses: &mut Clauses) -> ClauseRef {
    let lits = old.lits(clause);
    // The mark of a doomed clause has overwritten its glue. It gets its length, the most glue that it could have.
    let glue = old.glue(clause).min(Glue::new(lits.len() as u32));
    clauses.add_with_lives(lits, glue, old.lives(clause).saturating_sub(1))
}
