//! How far arithmetic has read the trail, and what it must undo when the search backtracks.
//!
//! Each literal of an arithmetic atom becomes a bound of the simplex (`on_simplex.rs`) or an edge of a graph of
//! differences (`on_graph.rs`). Those two take changes back by returning to a *mark*, their count of changes at some
//! earlier time. But the search backtracks to a length of the trail. The cursor translates such a length into a mark.

use crate::sat::{Lit, Trail};

/// A literal that added a bound or an edge.
#[derive(Clone, Copy, Debug)]
struct Assertion {
    trail_position: u32,
    /// The mark of the simplex or the graph just before.
    mark: u32,
}

/// A position in the trail, with the mark from before each change that the literals up to there have made.
#[derive(Clone, Debug, Default)]
pub struct TrailCursor {
    /// How many literals of the trail have been read.
    position: usize,
    /// The literals among those that changed something, oldest first.
    assertions: Vec<Assertion>,
}

impl TrailCursor {
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The first literal that has not been read.
    #[inline]
    pub fn peek(&self, trail: &Trail) -> Option<Lit> {
        trail.lits().get(self.position).copied()
    }

    #[inline]
    pub fn advance(&mut self) {
        self.position += 1;
    }

    /// Records that the literal at the cursor has made a change, which undoing to `mark` takes back.
    #[inline]
    pub fn record(&mut self, mark: usize) {
        self.assertions.push(Assertion { trail_position: self.position as u32, mark: mark as u32 });
    }

    /// Whether any literal that has been read has made a change.
    pub fn has_assertions(&self) -> bool {
        !self.assertions.is_empty()
    }

    /// Forgets all but the first `kept` literals. Gives the mark to undo to, if any of the others changed something.
    pub fn rewind(&mut self, kept: usize) -> Option<usize> {
        self.position = self.position.min(kept);
        let standing =
            self.assertions.partition_point(|assertion| (assertion.trail_position as usize) < kept);
        let mark = self.assertions.get(standing)?.mark;
        self.assertions.truncate(standing);
        Some(mark as usize)
    }
}
