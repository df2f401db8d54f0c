//! The limits on what a script and a proof may ask of the checker, and the count of work that enforces them.

use crate::Outcome;
use std::cell::Cell;

/// The tokens of one command or step.
pub const MAX_TOKENS: usize = 1 << 25;
pub const MAX_NUMERAL_DIGITS: usize = 1 << 18;
pub const MAX_NUMBER_BITS: usize = 1 << 20;
/// The sorts that one sort is written with. This bounds all recursion on sorts, and there is no other recursion.
pub const MAX_SORT_SIZE: usize = 200;
pub const MAX_BIT_WIDTH: usize = 4096;
pub const MAX_SCOPES: usize = 1 << 20;
/// The arithmetic of one command or step, in operations on machine words.
const MAX_WORK: usize = 1 << 30;
/// The terms and clauses that are kept, in cells of about 16 bytes.
const MAX_CELLS: usize = 1 << 28;

#[derive(Debug, Default)]
pub struct Budget {
    work: Cell<usize>,
    cells: Cell<usize>,
}

impl Budget {
    /// A command or a step begins.
    pub fn renew(&self) {
        self.work.set(0);
    }

    /// Accounts for work before it is done.
    pub fn spend(&self, work: usize) -> Outcome<()> {
        self.work.set(self.work.get().saturating_add(work));
        if self.work.get() > MAX_WORK {
            Err("limit exceeded: too much work for one step".into())
        } else {
            Ok(())
        }
    }

    /// Accounts for memory, which is never given back.
    pub fn keep(&self, cells: usize) -> Outcome<()> {
        self.cells.set(self.cells.get().saturating_add(cells));
        if self.cells.get() > MAX_CELLS {
            Err("limit exceeded: too many terms".into())
        } else {
            self.spend(cells)
        }
    }
}
