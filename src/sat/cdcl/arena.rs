//! The *arena*: one array that holds all the clauses, end to end, in the order in which they were made.
//!
//! Each clause is a header of three words, followed by its literals. A [`ClauseRef`] is the offset of the header.
//!
//! ```text
//! offset    0      1     2      3  4  5    6      7     8      9  10
//!         | len 3  glue  lives  a  b  c  | len 2  glue  lives  d  e  |
//! ```
//!
//! Glue and lives serve the *reductions*, the rounds in which learned clauses are deleted (`reduce.rs`). The *glue*
//! rates a clause, and less is better (`glue.rs`). Its *lives* are the reductions that it will survive unused.
//!
//! Reading clauses from memory is the main cost of unit propagation. With this layout, propagation reaches a clause's
//! length and literals without following a pointer. The price is that no clause can be deleted in place: `reduce.rs`
//! copies the survivors.

use super::glue::Glue;
use crate::sat::literal::Lit;
use crate::sat::reason::ClauseRef;

/// The words of a clause's header, in their order.
#[derive(Clone, Copy)]
enum Header {
    Len,
    Glue,
    Lives,
}

/// The number of words in a header.
const HEADER_WORDS: usize = 3;

/// The storage of the clauses.
#[derive(Clone, Debug, Default)]
pub struct Arena {
    /// Headers and literals. A header's numbers are stored as if they were literals, so that the literals of a clause
    /// can be lent out as a slice.
    words: Vec<Lit>,
}

impl Arena {
    /// Where the first clause starts.
    pub const START: ClauseRef = ClauseRef(0);

    /// Where the next clause will start.
    pub fn end(&self) -> ClauseRef {
        ClauseRef::new(self.words.len())
    }

    /// Appends a clause.
    pub fn push(&mut self, lits: &[Lit], glue: Glue, lives: u32) -> ClauseRef {
        let clause = self.end();
        let header: [u32; HEADER_WORDS] = [lits.len() as u32, glue.get(), lives];
        self.words.extend(header.map(Lit));
        self.words.extend_from_slice(lits);
        clause
    }

    #[inline]
    fn read(&self, clause: ClauseRef, word: Header) -> u32 {
        self.words[clause.index() + word as usize].0
    }

    #[inline]
    fn write(&mut self, clause: ClauseRef, word: Header, value: u32) {
        self.words[clause.index() + word as usize] = Lit(value);
    }

    /// The number of literals of the clause, which is at least two.
    #[inline]
    pub fn len_of(&self, clause: ClauseRef) -> usize {
        self.read(clause, Header::Len) as usize
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.index() + HEADER_WORDS..][..self.len_of(clause)]
    }

    #[inline]
    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let len = self.len_of(clause);
        &mut self.words[clause.index() + HEADER_WORDS..][..len]
    }

    /// The first two literals. Unit propagation visits the clause only when one of them becomes false (`watches.rs`).
    pub fn watched_lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.lits(clause)[..2]
    }

    pub fn glue(&self, clause: ClauseRef) -> Glue {
        Glue::new(self.read(clause, Header::Glue))
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: Glue) {
        self.write(clause, Header::Glue, glue.get());
    }

    /// The number of reductions that the clause will survive without being used. This does not matter for a clause
    /// whose glue is so low that it is permanent.
    pub fn lives(&self, clause: ClauseRef) -> u32 {
        self.read(clause, Header::Lives)
    }

    /// Gives a clause that has just been of use all the lives that its glue earns.
    pub fn renew_lives(&mut self, clause: ClauseRef) {
        self.write(clause, Header::Lives, self.glue(clause).full_lives());
    }

    /// All the clauses, oldest first.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> + '_ {
        self.clauses_from(Self::START)
    }

    /// The clauses from `first` on, oldest first. There are none if `first` is the end.
    pub fn clauses_from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> + '_ {
        let mut next = first;
        std::iter::from_fn(move || {
            if next >= self.end() {
                return None;
            }
            let clause = next;
            next = ClauseRef::new(clause.index() + HEADER_WORDS + self.len_of(clause));
            Some(clause)
        })
    }

    /// Drops the clauses from `first` on.
    pub fn truncate(&mut self, first: ClauseRef) {
        self.words.truncate(first.index());
    }

    /// Moves all the clauses to a new arena, where they keep their offsets. This one keeps its capacity.
    pub fn take(&mut self) -> Self {
        Self { words: self.words.split_off(0) }
    }
}
