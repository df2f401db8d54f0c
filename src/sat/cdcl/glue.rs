//! *Glue*: how good a learned clause is likely to be.
//!
//! The glue of a clause, also called its literal block distance (LBD), is the number of different decision levels
//! among its literals. A clause with literals at the levels 9, 4, 4, 4 and 2 has glue 3.
//!
//! A *level* is one decision with the literals that follow from it. So they tend to be assigned together again. A
//! clause of low glue therefore needs few decisions before it forces something, however long it is. The search uses
//! glue to choose which clauses to keep in a *reduction*, one round of deleting learned clauses (`reduce.rs`), and to
//! tell whether it is doing well (`restart.rs`).

use crate::base::IdVec;
use crate::sat::literal::Lit;
use crate::sat::trail::{Level, Trail};
use crate::sat::tuning::{MIDDLE_GLUE, PERMANENT_GLUE};

/// The glue of a clause. Less is better. A clause that was not learned gets one of the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Glue(u32);

impl Glue {
    /// The glue of a clause of the problem. It makes the clause permanent, since the problem would change without it.
    pub const PROBLEM: Self = Self(0);
    /// The glue of a lemma that the caller adds. It is low enough to make the lemma permanent too.
    pub const LEMMA: Self = Self(1);
    /// The mark of a clause that the reduction under way has chosen to delete.
    pub const DOOMED: Self = Self(u32::MAX);

    #[inline]
    pub fn new(levels: u32) -> Self {
        Self(levels)
    }

    #[inline]
    pub fn get(self) -> u32 {
        self.0
    }

    /// Whether a clause of this glue is kept however long it goes unused.
    #[inline]
    pub fn is_permanent(self) -> bool {
        self.0 <= PERMANENT_GLUE
    }

    /// The number of reductions that a clause of this glue survives after it is learned or used.
    #[inline]
    pub fn full_lives(self) -> u32 {
        if self.0 <= MIDDLE_GLUE { 2 } else { 1 }
    }
}

const _: () = assert!(Glue::LEMMA.0 <= PERMANENT_GLUE, "the clauses that the caller adds must be permanent");

/// A set of decision levels that is emptied in constant time.
#[derive(Clone, Debug, Default)]
pub struct LevelSet {
    /// A level is in the set if its entry equals `stamp`. So raising `stamp` empties the set.
    stamps: IdVec<Level, u64>,
    stamp: u64,
}

impl LevelSet {
    /// Makes room for every level of the trail.
    pub fn prepare(&mut self, trail: &Trail) {
        self.stamps.grow_to(trail.current_level().index() + 1, || 0);
    }

    /// Makes this the set of the levels of `lits`, which must be assigned. Gives the number of those levels.
    #[inline]
    pub fn fill(&mut self, lits: &[Lit], trail: &Trail) -> u32 {
        self.stamp += 1;
        let mut size = 0;
        for &lit in lits {
            let level = trail.level_of(lit);
            size += u32::from(!self.contains(level));
            self.stamps[level] = self.stamp;
        }
        size
    }

    #[inline]
    pub fn contains(&self, level: Level) -> bool {
        self.stamps[level] == self.stamp
    }

    /// The glue of the clause `lits`, which must be assigned. This overwrites the set.
    #[inline]
    pub fn glue_of(&mut self, lits: &[Lit], trail: &Trail) -> Glue {
        Glue(self.fill(lits, trail))
    }
}
