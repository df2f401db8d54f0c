//! One column of the sparse tableau: the list of the places where a variable occurs.
//!
//! The *tableau* is the simplex's system of equations (`tableau.rs`). Each *row* lists its non-zero summands, or
//! *entries*. When a variable moves or is eliminated, its column tells which rows to visit.
//!
//! Rows and columns point at each other. A column lists *cells*, each of which names a row and a position in it. The
//! entry at that position knows its *slot* in the column. So an entry can be removed from both in constant time.

use crate::base::handle;

handle! {
    /// A row of the tableau.
    RowId
}

/// The place of an entry in the tableau.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub row: RowId,
    /// The index among the entries of that row.
    pub position: u32,
}

/// The row of a slot that holds no cell.
const GAP: RowId = RowId(u32::MAX);

/// The cells of one variable.
///
/// Removing a cell leaves a gap. Moving another cell into it would mean telling that cell's entry, at the cost of a
/// cache miss in some other row. The gaps form a linked list: the `position` of each is the slot of the next.
#[derive(Clone, Debug, Default)]
pub struct Occurrences {
    slots: Vec<Cell>,
    /// The slot of the newest gap, if there are gaps.
    first_gap: u32,
    gaps: u32,
}

impl Occurrences {
    /// The number of rows in which the variable occurs.
    pub fn len(&self) -> usize {
        self.slots.len() - self.gaps as usize
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Cell> {
        self.slots.iter().filter(|cell| cell.row != GAP)
    }

    /// The number of slots, gaps included.
    #[inline]
    pub(super) fn slot_count(&self) -> u32 {
        self.slots.len() as u32
    }

    /// The cell in a slot, unless that is a gap or past the end.
    #[inline]
    pub(super) fn get(&self, slot: u32) -> Option<Cell> {
        let cell = *self.slots.get(slot as usize)?;
        if cell.row == GAP { None } else { Some(cell) }
    }

    /// The cell in a slot, so that it can be updated when its entry moves.
    #[inline]
    pub(super) fn cell_mut(&mut self, slot: u32) -> &mut Cell {
        &mut self.slots[slot as usize]
    }

    /// Lists a cell, in a gap if there is one, and gives its slot.
    #[inline]
    pub(super) fn insert(&mut self, cell: Cell) -> u32 {
        if self.gaps == 0 {
            self.slots.push(cell);
            return self.slot_count() - 1;
        }
        let slot = self.first_gap;
        let gap = std::mem::replace(self.cell_mut(slot), cell);
        self.first_gap = gap.position;
        self.gaps -= 1;
        slot
    }

    /// Turns a slot into a gap. A column that has only gaps left drops them.
    #[inline]
    pub(super) fn remove(&mut self, slot: u32) {
        self.slots[slot as usize] = Cell { row: GAP, position: self.first_gap };
        self.first_gap = slot;
        self.gaps += 1;
        if self.len() == 0 {
            self.slots.clear();
            self.gaps = 0;
        }
    }
}
