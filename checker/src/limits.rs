//! The limits on what a script and a proof may ask of the checker, and the budget that enforces them.
//!
//! Work and memory that are in proportion to the text that is being read are not counted. All else is charged to
//! one [`Budget`], before it is used.

use crate::Outcome;
use std::cell::Cell;

/// The tokens of one command or step.
pub const MAX_TOKENS: usize = 1 << 25;
pub const MAX_NUMERAL_DIGITS: usize = 1 << 18;
pub const MAX_NUMBER_BITS: usize = 1 << 20;
/// A node's number and its sign fit in 32 bits.
pub const MAX_NODES: usize = 1 << 31;
/// The sorts that one sort is written with. This bounds all recursion on sorts, and there is no other recursion.
pub const MAX_SORT_SIZE: usize = 200;

// These three are the solver's limits too. The checker must not carry out a command that the solver has refused.
pub const MAX_BIT_WIDTH: usize = 4096;
pub const MAX_SCOPES: usize = 1_000_000;
pub const MAX_SCRIPT_NUMERAL_DIGITS: usize = 100_000;

/// A run may do `BASE_WORK + WORK_PER_BYTE * bytes` units of work, where a unit is about an operation on machine words.
const BASE_WORK: u64 = 1 << 32;
const WORK_PER_BYTE: u64 = 1 << 11;
/// It may hold `BASE_CELLS + CELLS_PER_BYTE * bytes` cells, of about 16 bytes each.
const BASE_CELLS: u64 = 1 << 25;
const CELLS_PER_BYTE: u64 = 16;
/// A command of the script may use one part in so many of what is left. So an assertion that is too costly is left
/// out, and the rest of the budget still serves for a proof that does not need it.
const COMMAND_SHARE: u64 = 2;

const NO_WORK_LEFT: &str = "limit exceeded: too much work for an input of this size";
const NO_MEMORY_LEFT: &str = "limit exceeded: too much memory for an input of this size";

/// What is left for the whole run.
#[derive(Debug)]
pub struct Budget {
    work: Cell<u64>,
    cells: Cell<u64>,
    /// The part of `work` that the current command must leave.
    reserved_work: u64,
    /// The part of `cells` that the current command or step may still take.
    available_cells: Cell<u64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            work: Cell::new(BASE_WORK),
            cells: Cell::new(BASE_CELLS),
            reserved_work: 0,
            available_cells: Cell::new(BASE_CELLS),
        }
    }
}

impl Budget {
    /// A run begins, with so many `bytes` of input. What earlier runs have kept in memory still counts.
    pub fn grant(&mut self, bytes: usize) {
        let bytes = bytes as u64;
        self.work.set(self.work.get().max(BASE_WORK).saturating_add(bytes.saturating_mul(WORK_PER_BYTE)));
        self.cells.set(self.cells.get().saturating_add(bytes.saturating_mul(CELLS_PER_BYTE)));
    }

    /// Multiplies the part of the budget that does not depend on the input.
    pub fn scale(&mut self, factor: u64) {
        self.work.set(BASE_WORK.saturating_mul(factor));
        self.cells.set(BASE_CELLS.saturating_mul(factor));
    }

    /// A command of the script begins. The temporary memory of what came before is free again.
    pub fn begin_command(&mut self) {
        self.reserved_work = self.work.get() - self.work.get() / COMMAND_SHARE;
        self.available_cells.set(self.cells.get() / COMMAND_SHARE);
    }

    /// Likewise for a line of the proof, which may use all that is left.
    pub fn begin_step(&mut self) {
        self.reserved_work = 0;
        self.available_cells.set(self.cells.get());
    }

    /// Accounts for work before it is done.
    pub fn spend(&self, work: usize) -> Outcome<()> {
        match self.work.get().checked_sub(work as u64) {
            Some(left) if left >= self.reserved_work => {
                self.work.set(left);
                Ok(())
            }
            _ => Err(NO_WORK_LEFT.into()),
        }
    }

    /// Accounts for memory that is needed until the current command or step ends, and for the work of filling it.
    pub fn allocate(&self, cells: usize) -> Outcome<()> {
        let Some(left) = self.available_cells.get().checked_sub(cells as u64) else {
            return Err(NO_MEMORY_LEFT.into());
        };
        self.spend(cells.saturating_mul(4))?;
        self.available_cells.set(left);
        Ok(())
    }

    /// Accounts for memory that is never given back.
    pub fn keep(&self, cells: usize) -> Outcome<()> {
        self.allocate(cells)?;
        self.cells.set(self.cells.get() - cells as u64);
        Ok(())
    }
}
