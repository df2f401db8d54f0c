//! Deleting learned clauses, in tiers by glue, and compacting the arena.

use super::Sat;
use super::clauses::{ClauseRef, IRREDUNDANT};
use super::trail::Reason;
use std::cmp::Reverse;

/// Clauses up to this glue are kept for good.
const CORE_GLUE: u32 = 2;
/// Clauses up to this glue survive a round in which they were not used.
const MIDDLE_GLUE: u32 = 6;

pub fn lives(glue: u32) -> u32 {
    if glue <= MIDDLE_GLUE { 2 } else { 1 }
}

impl Sat {
    /// Deletes the worse half of the learned clauses that have been idle, and the satisfied clauses.
    pub(super) fn reduce(&mut self) {
        let mut old = self.clauses.split_off(ClauseRef(0));
        let is_idle = |&c: &ClauseRef| old.glue(c) > CORE_GLUE && old.lives(c) == 0;
        let mut idle: Vec<ClauseRef> = old.from(ClauseRef(0)).filter(is_idle).collect();
        idle.sort_by_key(|&c| Reverse((old.glue(c), old.lits(c).len())));
        idle.truncate(idle.len() * 3 / 4);
        idle.iter().for_each(|&clause| old.rate(clause, u32::MAX, 0));

        let mut moved_reasons = Vec::new();
        let mut scope = 0;
        for clause in old.from(ClauseRef(0)) {
            while self.scope_starts.get(scope).is_some_and(|&start| start <= clause) {
                self.scope_starts[scope] = self.clauses.end();
                scope += 1;
            }
            let (lits, trail) = (old.lits(clause), &self.trail);
            let forced = lits[..2].iter().find(|&&lit| {
                trail.is_true(lit)
                    && trail.level_of(lit) > 0
                    && trail.origin(lit.var()).reason == Reason::Clause(clause)
            });
            let satisfied = || lits.iter().any(|&lit| trail.is_settled(lit));
            if forced.is_some() || (old.glue(clause) != u32::MAX && !satisfied()) {
                let lives =
                    if old.glue(clause) == IRREDUNDANT { 0 } else { old.lives(clause).saturating_sub(1) };
                let new = self.clauses.add(lits, old.glue(clause).min(lits.len() as u32), lives);
                moved_reasons.extend(forced.map(|lit| (lit.var(), new)));
            }
        }
        let end = self.clauses.end();
        self.scope_starts[scope..].fill(end);
        moved_reasons.into_iter().for_each(|(var, clause)| self.trail.move_reason(var, clause));
    }
}
