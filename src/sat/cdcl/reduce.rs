//! Deleting learned clauses, in tiers by glue, and compacting the arena.

use super::clauses::{Clauses, IRREDUNDANT};
use crate::sat::trail::{Cause, ClauseRef, Trail};
use crate::sat::tuning::{CORE_GLUE, DELETED_PERCENT};
use std::cmp::Reverse;

/// The glue that marks a clause for deletion.
const DOOMED: u32 = u32::MAX;

/// Deletes the satisfied clauses, and most of the learned ones that have run out of lives: those with the
/// highest glue first. A clause that is the reason for a literal stays. All others lose a life.
pub fn reduce(clauses: &mut Clauses, trail: &mut Trail, scope_starts: &mut [ClauseRef]) {
    let mut old = clauses.split_off(ClauseRef(0));
    let is_idle = |&c: &ClauseRef| old.glue(c) > CORE_GLUE && old.lives(c) == 0;
    let mut idle: Vec<ClauseRef> = old.from(ClauseRef(0)).filter(is_idle).collect();
    idle.sort_by_key(|&c| Reverse((old.glue(c), old.lits(c).len())));
    idle.truncate(idle.len() * DELETED_PERCENT / 100);
    idle.iter().for_each(|&clause| old.rate(clause, DOOMED, 0));

    let mut moved_reasons = Vec::new();
    let mut scope = 0;
    for clause in old.from(ClauseRef(0)) {
        while scope_starts.get(scope).is_some_and(|&start| start <= clause) {
            scope_starts[scope] = clauses.end();
            scope += 1;
        }
        let lits = old.lits(clause);
        let forced = lits[..2].iter().find(|&&lit| {
            trail.is_true(lit)
                && trail.level_of(lit) > 0
                && trail.origin(lit.var()).reason == Cause::Clause(clause)
        });
        // The units of a scope go with it, and the outer clauses that they satisfy are then needed again.
        let is_innermost = scope == scope_starts.len();
        let satisfied = || is_innermost && lits.iter().any(|&lit| trail.is_settled(lit));
        if forced.is_some() || (old.glue(clause) != DOOMED && !satisfied()) {
            let lives = if old.glue(clause) == IRREDUNDANT { 0 } else { old.lives(clause).saturating_sub(1) };
            let new = clauses.add(lits, old.glue(clause).min(lits.len() as u32), lives);
            moved_reasons.extend(forced.map(|lit| (lit.var(), new)));
        }
    }
    let end = clauses.end();
    scope_starts[scope..].fill(end);
    moved_reasons.into_iter().for_each(|(var, clause)| trail.move_reason(var, clause));
}
