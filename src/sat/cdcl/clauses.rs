//! The clause arena, and unit propagation with two watched literals.

use crate::base::Context;
use crate::sat::literal::Lit;
use crate::sat::trail::{Cause, ClauseRef, Trail};
use crate::sat::tuning::MIDDLE_GLUE;

/// The words before a clause's literals: its length, its glue, and its remaining lives.
const HEADER: usize = 3;
/// The glue of a clause that is part of the problem and must stay.
pub const IRREDUNDANT: u32 = 0;

#[derive(Clone, Copy, Debug)]
pub struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    pub blocker: Lit,
    /// The clause, shifted left. The low bit marks a binary clause, which is never read at all.
    tagged: u32,
}

impl Watch {
    #[inline]
    pub fn clause(self) -> ClauseRef {
        ClauseRef(self.tagged >> 1)
    }

    #[inline]
    pub fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }
}

/// Clauses in order of creation. The first two literals of each are watched.
#[derive(Clone, Debug, Default)]
pub struct Clauses {
    arena: Vec<Lit>,
    /// For each literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub fn add(&mut self, lits: &[Lit], glue: u32, lives: u32) -> ClauseRef {
        let clause = self.end();
        self.arena.extend([Lit::new(lits.len()), Lit(glue), Lit(lives)]);
        self.arena.extend_from_slice(lits);
        let tagged = clause.0 << 1 | u32::from(lits.len() == 2);
        self.watches[lits[0].index()].push(Watch { blocker: lits[1], tagged });
        self.watches[lits[1].index()].push(Watch { blocker: lits[0], tagged });
        clause
    }

    pub fn end(&self) -> ClauseRef {
        ClauseRef::new(self.arena.len())
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.arena[clause.index() + HEADER..][..self.arena[clause.index()].index()]
    }

    #[inline]
    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let len = self.arena[clause.index()].index();
        &mut self.arena[clause.index() + HEADER..][..len]
    }

    /// The number of decision levels among the literals of a learned clause (LBD).
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.arena[clause.index() + 1].0
    }

    /// The number of reductions that the clause will survive without being used.
    pub fn lives(&self, clause: ClauseRef) -> u32 {
        self.arena[clause.index() + 2].0
    }

    pub fn rate(&mut self, clause: ClauseRef, glue: u32, lives: u32) {
        self.arena[clause.index() + 1] = Lit(glue);
        self.arena[clause.index() + 2] = Lit(lives);
    }

    /// The clauses from `first` on.
    pub fn from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> + '_ {
        let next = |&clause: &ClauseRef| {
            Some(ClauseRef::new(clause.index() + HEADER + self.arena.get(clause.index())?.index()))
        };
        std::iter::successors(Some(first), next).take_while(|&clause| clause < self.end())
    }

    /// Detaches the clauses from `first` on, and hands them over in an arena of their own, in which
    /// their offsets are smaller by `first`.
    pub fn split_off(&mut self, first: ClauseRef) -> Self {
        let tail = Self { arena: self.arena.split_off(first.index()), watches: Vec::new() };
        if first.index() == 0 {
            self.watches.iter_mut().for_each(Vec::clear);
            return tail;
        }
        let mut watched: Vec<Lit> =
            tail.from(ClauseRef(0)).flat_map(|c| &tail.lits(c)[..2]).copied().collect();
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches[lit.index()].retain(|watch| watch.clause() < first);
        }
        tail
    }

    /// Goes on from the first `propagated` literals to a fixpoint, or to a clause with only false literals.
    pub fn propagate(
        &mut self,
        trail: &mut Trail,
        propagated: &mut usize,
        cx: &Context,
    ) -> Option<ClauseRef> {
        let mut conflict = None;
        while conflict.is_none() && *propagated < trail.lits().len() {
            let falsified = !trail.lits()[*propagated];
            *propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            cx.spend(1 + watches.len() / 2);
            let (mut next, mut kept) = (0, 0);
            while let Some(mut watch) = watches.get(next).copied() {
                next += 1;
                if !trail.is_true(watch.blocker) && !watch.is_binary() {
                    let lits = self.lits_mut(watch.clause());
                    watch.blocker = if lits[0] == falsified { lits[1] } else { lits[0] };
                    if !trail.is_true(watch.blocker)
                        && let Some(i) = lits[2..].iter().position(|&lit| !trail.is_false(lit))
                    {
                        let replacement = lits[i + 2];
                        (lits[0], lits[1], lits[i + 2]) = (watch.blocker, replacement, falsified);
                        self.watches[replacement.index()].push(watch);
                        continue;
                    }
                }
                watches[kept] = watch;
                kept += 1;
                match trail.value(watch.blocker) {
                    Some(true) => {}
                    None => trail.assign(watch.blocker, Cause::Clause(watch.clause())),
                    Some(false) => {
                        conflict = Some(watch.clause());
                        break;
                    }
                }
            }
            watches.drain(kept..next);
            self.watches[falsified.index()] = watches;
        }
        conflict
    }
}

/// The reductions that a clause of this glue survives after a use.
pub fn lives(glue: u32) -> u32 {
    if glue <= MIDDLE_GLUE { 2 } else { 1 }
}
