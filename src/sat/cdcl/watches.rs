//! Unit propagation, with two watched literals.
//!
//! If all the literals of a clause but one are false, the last must be true: the clause *forces* it. *Unit
//! propagation* assigns forced literals until there are no more, or until some clause has only false literals, which
//! is a *conflict*. It is the innermost loop of the search.
//!
//! # Two watched literals
//!
//! A clause can force nothing while two of its literals are not false. So each clause *watches* just two, which it
//! keeps in its first two places, and is visited only when one of those becomes false. It then looks for another
//! literal to watch. Only if there is none is the clause forcing or in conflict.
//!
//! ```text
//!                   [a  b] c  d      The clause watches a and b.
//! c becomes false   [a  b] c  d      The clause is not visited.
//! a becomes false   [b  d] c  a      It skips the false c, and watches d in place of a.
//! d becomes false   [b  d] c  a      It finds nothing else to watch, and forces b.
//! ```
//!
//! Once nothing more is forced, a watched literal is false only if the clause has a true literal that was assigned at
//! the same decision level or a lower one. Backtracking cannot break that, as it undoes the higher levels first. So it
//! leaves the watches alone.
//!
//! # Blockers
//!
//! Many visits find that the clause is already true, and reading it from memory was a waste. So each watch carries a
//! copy of one other literal of the clause, its *blocker*. While that is true, the clause is not read. The blocker of
//! a clause of two literals is all the rest of it, so propagation never reads such a clause.

use super::arena::Arena;
use super::glue::Glue;
use crate::base::{Context, IdVec};
use crate::sat::literal::Lit;
use crate::sat::reason::{ClauseRef, Reason};
use crate::sat::trail::Trail;
use crate::sat::tuning::WATCHES_PER_STEP;

/// An entry in the watch list of a literal: a clause to visit when that literal becomes false.
#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    /// The clause's offset, shifted left, with the low bit set if it has two literals. So a watch takes eight bytes.
    packed: u32,
}

impl Watch {
    /// A watch of `clause`, which has `len` literals.
    #[inline]
    fn new(clause: ClauseRef, len: usize, blocker: Lit) -> Self {
        Self { blocker, packed: clause.0 << 1 | u32::from(len == 2) }
    }

    #[inline]
    fn clause(self) -> ClauseRef {
        ClauseRef(self.packed >> 1)
    }

    #[inline]
    fn is_binary(self) -> bool {
        self.packed & 1 == 1
    }
}

/// The clauses, each watched by its first two literals.
#[derive(Clone, Debug, Default)]
pub struct Clauses {
    /// The array that stores the clauses. Others may read them and change their headers. Only this file adds, removes
    /// or reorders them.
    pub arena: Arena,
    /// For each literal, the clauses to visit when it becomes false.
    watches: IdVec<Lit, Vec<Watch>>,
}

impl Clauses {
    /// Propagates the literals of the trail from position `propagated` on, and advances that position. Stops when
    /// nothing more is forced, or at a clause with only false literals, which it gives.
    pub fn propagate(
        &mut self,
        trail: &mut Trail,
        propagated: &mut usize,
        cx: &Context,
    ) -> Option<ClauseRef> {
        // The trail is its own queue: a forced literal joins its end, and is propagated in its turn.
        while let Some(&lit) = trail.lits().get(*propagated) {
            *propagated += 1;
            if let Some(conflict) = self.visit_watches(!lit, trail, cx) {
                return Some(conflict);
            }
        }
        None
    }

    /// Visits the clauses that watch `falsified`, which has become false. Stops at a conflict, and gives its clause.
    #[inline]
    fn visit_watches(&mut self, falsified: Lit, trail: &mut Trail, cx: &Context) -> Option<ClauseRef> {
        // The list is taken out, so that other lists can grow meanwhile. No watch moves to a false literal, so none
        // would have joined this one.
        let mut watches = std::mem::take(&mut self.watches[falsified]);
        cx.spend(1 + watches.len() / WATCHES_PER_STEP);

        // The list is compacted in place: of the first `visited` watches, `kept` stay, and are moved to its front.
        let mut visited = 0;
        let mut kept = 0;
        let mut conflict = None;
        while let Some(mut watch) = watches.get(visited).copied() {
            visited += 1;

            // Step 1. Read the clause, unless the watch alone tells enough.
            if !trail.is_true(watch.blocker) && !watch.is_binary() {
                let lits = self.arena.lits_mut(watch.clause());
                let other_watched = if lits[0] == falsified { lits[1] } else { lits[0] };
                watch.blocker = other_watched;

                // Step 2. Unless the other watched literal is true, move the watch to a literal that is not false.
                if !trail.is_true(other_watched)
                    && let Some(place) = find_replacement(lits, trail)
                {
                    let replacement = lits[place];
                    lits[0] = other_watched;
                    lits[1] = replacement;
                    lits[place] = falsified;
                    self.watches[replacement].push(watch);
                    continue;
                }
            }

            // Step 3. The watch stays. Either its blocker is true, or all the other literals of the clause are false.
            watches[kept] = watch;
            kept += 1;
            match trail.value(watch.blocker) {
                Some(true) => {}
                None => trail.assign(watch.blocker, Reason::Clause(watch.clause())),
                Some(false) => {
                    conflict = Some(watch.clause());
                    break;
                }
            }
        }

        // Close the gap that the moved watches have left. After a conflict, unvisited watches follow it.
        watches.drain(kept..visited);
        self.watches[falsified] = watches;
        conflict
    }

    /// Adds a new clause of two or more literals, and watches the first two. Its `glue` rates it for deletion
    /// (`glue.rs`).
    pub fn add(&mut self, lits: &[Lit], glue: Glue) -> ClauseRef {
        self.add_with_lives(lits, glue, glue.full_lives())
    }

    /// Adds a clause that will survive `lives` rounds of deletion unused (`reduce.rs`), and watches its first two
    /// literals. Each is the blocker of the other.
    pub fn add_with_lives(&mut self, lits: &[Lit], glue: Glue, lives: u32) -> ClauseRef {
        let clause = self.arena.push(lits, glue, lives);
        self.watches[lits[0]].push(Watch::new(clause, lits.len(), lits[1]));
        self.watches[lits[1]].push(Watch::new(clause, lits.len(), lits[0]));
        clause
    }

    /// Removes all the clauses, and hands them over in an arena of their own.
    pub fn take_all(&mut self) -> Arena {
        self.unwatch_all();
        self.arena.take()
    }

    /// Removes the clauses from `first` on.
    pub fn remove_from(&mut self, first: ClauseRef) {
        if first == Arena::START {
            self.unwatch_all();
        } else {
            self.unwatch_from(first);
        }
        self.arena.truncate(first);
    }

    fn unwatch_all(&mut self) {
        for watches in self.watches.iter_mut() {
            watches.clear();
        }
    }

    /// Removes the watches of the clauses from `first` on, in one pass through each list that has such a watch.
    fn unwatch_from(&mut self, first: ClauseRef) {
        let removed = self.arena.clauses_from(first);
        let mut watched: Vec<Lit> =
            removed.flat_map(|clause| self.arena.watched_lits(clause)).copied().collect();
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches[lit].retain(|watch| watch.clause() < first);
        }
    }

    /// Makes the watch lists of the two literals of a new variable.
    pub fn add_var(&mut self) {
        self.watches.grow_to(self.watches.len() + 2, Vec::new);
    }

    /// Keeps the watch lists of the first `vars` variables. No clause may mention another.
    pub fn truncate_vars(&mut self, vars: usize) {
        self.watches.truncate(2 * vars);
    }

    /// Panics unless each watch is in the list of one of its clause's first two literals, and there are twice as many
    /// watches as clauses.
    pub fn check_watches(&self) {
        let mut watch_count = 0;
        for (lit, watches) in self.watches.entries() {
            for watch in watches {
                let watched = self.arena.watched_lits(watch.clause());
                assert!(watched.contains(&lit), "a clause is watched by a later literal");
                watch_count += 1;
            }
        }
        assert_eq!(watch_count, 2 * self.arena.clauses().count(), "a clause has lost a watch");
    }
}

/// The place in a clause of the first literal that is neither watched nor false.
#[inline]
fn find_replacement(lits: &[Lit], trail: &Trail) -> Option<usize> {
    let offset = lits[2..].iter().position(|&lit| !trail.is_false(lit))?;
    Some(2 + offset)
}
