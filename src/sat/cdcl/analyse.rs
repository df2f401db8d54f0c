//! Conflict analysis: from a false clause to the clause that the search learns.
//!
//! `learn.rs` calls this at each conflict. A *level* is one decision with the literals that follow from it, and the
//! *root* level is what follows from no decision (`sat/trail.rs`). The *reason* of a literal is the clause that has
//! forced it, and its *antecedents* are the other literals of that clause, which are false.
//!
//! The one rule is *resolution*. If `C ∨ ¬x` and `D ∨ x` hold, then so does `C ∨ D`. Let `C ∨ ¬x` be false, and let
//! `D ∨ x` be the reason for `x`. Then `C ∨ D` is false too, and blames the antecedents of `x` in place of `x`.
//!
//! The analysis starts from the conflict, and always resolves away the literal that was assigned last. It stops as soon
//! as only one literal of the current level is left. That literal's variable is the *first unique implication point*
//! (first UIP): with the lower levels, its value alone leads to the conflict. The level's decision is such a point
//! too, but the first one is closest to the conflict.
//!
//! # An example
//!
//! ```text
//! level   literal   reason
//!   1       a       decision
//!   2       x       decision
//!   3       b       decision
//!   3       c       ¬b ∨ c                 a ─────────┐
//!   3       d       ¬a ∨ ¬c ∨ d                     ┌─┴─► d ─┐
//!   3       e       ¬c ∨ e                 b ──► c ─┴───► e ─┴─► conflict
//!         conflict  ¬d ∨ ¬e
//!
//! start                         ¬d ∨ ¬e      two literals of level 3
//! resolve with e's reason       ¬d ∨ ¬c      still two
//! resolve with d's reason       ¬a ∨ ¬c      one, so c is the first UIP
//! ```
//!
//! The search learns `¬c ∨ ¬a`. This clause is *asserting*: back at level 1, where `a` still holds, it forces `¬c`.
//! So the search jumps there, over the decision `x`, which had no part in the conflict. The clause also says more than
//! "not both `a` and `b`" would, since it rules out every other way to reach `c` as well.

use super::arena::Arena;
use super::glue::{Glue, LevelSet};
use super::implications::{ImplicationGraph, Mark, Marks};
use super::minimise::Minimiser;
use super::vsids::Vsids;
use crate::sat::literal::Lit;
use crate::sat::reason::{ClauseRef, Reason};
use crate::sat::trail::{Level, Trail};

/// The working memory of conflict analysis, kept between conflicts so that it is not allocated anew.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub marks: Marks,
    levels: LevelSet,
    minimiser: Minimiser,
}

impl Analysis {
    /// Fills `learned` with the clause to learn from `conflict`, and gives its glue: the number of levels among its
    /// literals. The conflict must be false, and have a literal of the current level. Each variable that takes part
    /// gains activity, so that it is decided sooner (`vsids.rs`).
    ///
    /// The first literal of the learned clause is its only one of the current level. The second, if there is one, has
    /// the highest level among the others.
    pub fn analyse(
        &mut self,
        conflict: &[Lit],
        learned: &mut Vec<Lit>,
        graph: &mut ImplicationGraph,
        vsids: &mut Vsids,
    ) -> Glue {
        let trail = graph.trail;
        self.marks.prepare(trail);
        self.levels.prepare(trail);

        self.resolve_to_first_uip(conflict, learned, graph, vsids);
        self.levels.fill(learned, trail);
        self.minimiser.minimise(learned, &self.levels, &mut self.marks, graph);
        self.marks.clear();

        // Unit propagation watches the first two literals of a clause (`watches.rs`). They must be those that
        // backtracking frees first.
        if let Some(highest) = (1..learned.len()).max_by_key(|&place| trail.level_of(learned[place])) {
            learned.swap(1, highest);
        }
        self.levels.glue_of(learned, trail)
    }

    /// Resolves `conflict` with reasons until one literal of the current level is left. Fills `learned` with that
    /// literal and then the others, and leaves every variable that it has met marked as seen.
    ///
    /// The clause in the making, the *resolvent*, is not written out. Its literals of lower levels are never resolved
    /// away, so they go straight to `learned`. Those of the current level are only marked and counted.
    fn resolve_to_first_uip(
        &mut self,
        conflict: &[Lit],
        learned: &mut Vec<Lit>,
        graph: &mut ImplicationGraph,
        vsids: &mut Vsids,
    ) {
        let trail = graph.trail;
        // The first place is kept free for the literal of the current level.
        learned.clear();
        learned.push(Lit::TRUE);
        let mut at_current_level = self.add_to_resolvent(conflict, learned, trail, vsids);

        // Going down the trail meets the marked literals latest first. The antecedents of each stand before it, so one
        // pass is enough.
        for &lit in trail.lits().iter().rev() {
            if self.marks.get(lit.var()) == Mark::Unseen {
                continue;
            }
            if at_current_level == 1 {
                learned[0] = !lit;
                return;
            }
            // Resolve: `¬lit` leaves the resolvent, and the antecedents of `lit` join it.
            if let Reason::Clause(reason) = trail.reason(lit.var()) {
                self.note_use(reason, graph.arena, trail);
            }
            at_current_level -= 1;
            at_current_level += self.add_to_resolvent(graph.antecedents(lit.var()), learned, trail, vsids);
        }
        unreachable!("the resolvent always keeps a literal of the current level");
    }

    /// Adds the literals of `lits` to the resolvent, and gives the number of new ones of the current level.
    ///
    /// A variable that has been seen is skipped: it is in the resolvent already, or is the one being resolved away.
    /// A literal of the root level is skipped too, since it is false for good.
    #[inline]
    fn add_to_resolvent(
        &mut self,
        lits: &[Lit],
        learned: &mut Vec<Lit>,
        trail: &Trail,
        vsids: &mut Vsids,
    ) -> usize {
        let mut at_current_level = 0;
        for &lit in lits {
            let level = trail.level_of(lit);
            if level > Level::ROOT && self.marks.get(lit.var()) == Mark::Unseen {
                self.marks.set(lit.var(), Mark::Seen);
                vsids.bump(lit.var());
                if level == trail.current_level() {
                    at_current_level += 1;
                } else {
                    learned.push(lit);
                }
            }
        }
        at_current_level
    }

    /// Makes a clause that takes part in a conflict less likely to be deleted (`reduce.rs`). Its glue drops if it spans
    /// fewer levels under this assignment, and its lives, the rounds of deletion that it will survive, are renewed. A
    /// permanent clause is never deleted for lack of use, and so needs neither.
    fn note_use(&mut self, clause: ClauseRef, arena: &mut Arena, trail: &Trail) {
        let old_glue = arena.glue(clause);
        if !old_glue.is_permanent() {
            let current_glue = self.levels.glue_of(arena.lits(clause), trail);
            arena.set_glue(clause, old_glue.min(current_glue));
            arena.renew_lives(clause);
        }
    }
}
