//! What the search does at a conflict: it learns a clause, and *backjumps*.
//!
//! A *level* is one decision with the literals that follow from it. The conflict's level is the highest among its
//! literals, and the learned clause (`analyse.rs`) has just one literal of that level. Had the search known the clause
//! earlier, the clause would have forced that literal as soon as all its others were false. So the search goes back to
//! that level, however many decisions lie between, and assigns the literal there. It never has to "try the other value"
//! of a decision: the learned clause steers it away from the conflict.
//!
//! If the learned clause has literals of the levels 7, 3 and 2, the search undoes the levels 4 to 7, and the first
//! literal becomes true at level 3.

use super::glue::Glue;
use super::implications::ImplicationGraph;
use super::state::Sat;
use crate::base::{Context, Counter};
use crate::sat::literal::Lit;
use crate::sat::propagator::Propagator;
use crate::sat::reason::Reason;
use crate::sat::trail::Level;
use crate::sat::tuning::{STEPS_PER_CONFLICT, STEPS_PER_LEARNED_LITERAL};

impl Sat {
    /// Learns from a clause with only false literals, and jumps back. If the conflict rests on no decision, it learns
    /// nothing and marks the problem as refuted.
    pub(super) fn learn(&mut self, conflict: &[Lit], propagators: &mut [&mut dyn Propagator], cx: &Context) {
        debug_assert!(conflict.iter().all(|&lit| self.trail.is_false(lit)), "a conflict has an open literal");
        cx.count(Counter::Conflicts);

        // Step 1. A conflict that rests on no decision refutes the problem.
        let conflict_level =
            conflict.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(Level::ROOT);
        if conflict_level == Level::ROOT {
            self.is_refuted = true;
            self.trace_refutation(conflict);
            return;
        }

        // Step 2. A theory may notice a conflict some levels late. The analysis needs it at the current level.
        self.backtrack_to(conflict_level);

        // Step 3. Derive the clause to learn. Its glue, the number of levels in it, rates it for the heuristics.
        let mut learned = std::mem::take(&mut self.clause_buffer);
        let mut graph = ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators);
        let glue = self.analysis.analyse(conflict, &mut learned, &mut graph, &mut self.vsids);
        self.trace_learned_clause(&learned, conflict, propagators);
        cx.spend(STEPS_PER_CONFLICT + STEPS_PER_LEARNED_LITERAL * learned.len());

        // Step 4. Add it, and let it force its first literal.
        self.backjump(&learned, glue);
        self.clause_buffer = learned;

        // Step 5. Tell the heuristics, which measure time in conflicts.
        self.vsids.decay();
        self.restarts.note_conflict(glue);
        self.reductions.note_conflict();
    }

    /// Goes back to the lowest level at which `learned` forces its first literal, and assigns that literal. The clause
    /// is stored unless that is its only literal.
    fn backjump(&mut self, learned: &[Lit], glue: Glue) {
        match *learned {
            [] => unreachable!("a learned clause has a literal of the conflict's level"),
            [unit] => {
                self.backtrack_to(Level::ROOT);
                self.trail.assign(unit, Reason::UnitClause);
            }
            [asserting, next_highest, ..] => {
                self.backtrack_to(self.trail.level_of(next_highest));
                let clause = self.clauses.add(learned, glue);
                self.trail.assign(asserting, Reason::Clause(clause));
            }
        }
    }
}
