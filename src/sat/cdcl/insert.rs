//! Adding a clause, while any assignment stands.
//!
//! A *level* is one decision with the literals that follow from it. The *root* level follows from no decision, and its
//! literals are *settled*. An *open* literal has no value (`sat/trail.rs`).
//!
//! A lemma is often added because a theory objects to a full assignment, and most of that assignment is worth keeping.
//! So the search does not go back to the root, but only to where the new clause would first have had an effect. Let the
//! clause's literals be sorted with those that are not false first, and the false ones by falling level:
//!
//! | first literal | second literal | what happens |
//! |---|---|---|
//! | not false | not false | nothing |
//! | true, at a level up to `k` | false at level `k` | nothing |
//! | open, or assigned above `k` | false at level `k` | back to level `k`, where the clause forces the first |
//! | false at level `k` | false at level `k` | back to level `k`, where the clause is a conflict |

use super::glue::Glue;
use super::state::Sat;
use crate::sat::literal::Lit;
use crate::sat::reason::Reason;
use crate::sat::trail::{Level, Trail};
use std::cmp::Reverse;

impl Sat {
    /// Adds a clause of the problem. Any assignment may stand; it is undone as far as needed.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.insert(lits, Glue::PROBLEM);
    }

    /// Adds a clause that follows from the problem and the theories. Unlike a learned clause, it is never deleted for
    /// lack of use.
    pub fn add_lemma(&mut self, lits: &[Lit]) {
        self.insert(lits, Glue::LEMMA);
    }

    /// Simplifies a clause, and adds it. The clause is dropped if it is trivially true, or if the search is refuted and
    /// records a proof.
    fn insert(&mut self, lits: &[Lit], glue: Glue) {
        let mut clause = std::mem::take(&mut self.clause_buffer);
        simplify(lits, &mut clause, &self.trail);
        // A further clause could change the recorded refutation, and cannot make the problem satisfiable again.
        let has_final_proof = self.is_refuted && self.trace.is_some();
        if !is_trivially_true(&clause, &self.trail) && !has_final_proof {
            self.trace_added_clause(lits, &clause);
            self.attach(&mut clause, glue);
        }
        // The label, which tells a proof where the clause came from, must not pass to the next clause if this one was
        // dropped.
        self.label_next(None);
        self.clause_buffer = clause;
    }

    /// Makes a simplified clause part of the search. A single literal is not stored, but is settled on the trail.
    fn attach(&mut self, clause: &mut [Lit], glue: Glue) {
        match *clause {
            [] => self.is_refuted = true,
            [unit] => {
                self.backtrack_to(Level::ROOT);
                self.trail.assign(unit, Reason::UnitClause);
            }
            _ => self.watch(clause, glue),
        }
    }

    /// Stores a clause of two or more literals, and repairs the trail as the table at the top of this file says. Unit
    /// propagation will *watch* its first two literals: it visits the clause only when one of them becomes false.
    fn watch(&mut self, clause: &mut [Lit], glue: Glue) {
        // At the root level, all the literals of a simplified clause are open, so any two will do.
        if self.trail.current_level() > Level::ROOT {
            sort_for_watching(clause, &self.trail);
        }
        let added = self.clauses.add(clause, glue);
        let first = clause[0];
        let second = clause[1];
        if !self.trail.is_false(second) {
            return;
        }

        // From this level on, all the literals but the first are false.
        let level = self.trail.level_of(second);
        if self.trail.is_true(first) && self.trail.level_of(first) <= level {
            return;
        }
        self.backtrack_to(level);
        if self.trail.is_false(first) {
            // The next round of propagation reports this conflict. It may replace an earlier pending conflict, which is
            // then of this level too. Analysing either one undoes the level, and so frees the watched literals of both.
            self.pending_conflict = Some(added);
        } else {
            self.trail.assign(first, Reason::Clause(added));
        }
    }
}

/// Fills `clause` with the literals of `lits`, sorted, without repetitions and without those that are false for good.
fn simplify(lits: &[Lit], clause: &mut Vec<Lit>, trail: &Trail) {
    clause.clear();
    clause.extend(lits.iter().filter(|&&lit| !trail.is_settled(!lit)));
    clause.sort_unstable();
    clause.dedup();
}

/// Whether a sorted clause has a settled literal, or both literals of a variable, which are then neighbours.
fn is_trivially_true(clause: &[Lit], trail: &Trail) -> bool {
    clause.iter().any(|&lit| trail.is_settled(lit)) || clause.windows(2).any(|pair| pair[0] == !pair[1])
}

/// Puts the literals that are not false first, and then the false ones in the order that backtracking frees them.
fn sort_for_watching(clause: &mut [Lit], trail: &Trail) {
    const NEVER: Level = Level(u32::MAX);
    let false_since = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit) } else { NEVER };
    clause.sort_by_key(|&lit| Reverse(false_since(lit)));
}
