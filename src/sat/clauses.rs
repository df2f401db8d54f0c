//! The clause arena and its watch lists.

use super::Lit;
use crate::base::handle;

handle! {
    /// The offset of a clause in the arena.
    ClauseRef
}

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
}
