//! What has to be looked at before the point is known to be within all bounds. `check.rs` works these lists off.
//!
//! Only a *basic* variable, one whose value an equation (a *row*) gives, can break a bound. A *suspect* is one that may
//! do so. A variable becomes a suspect when its value or its bound changes, so the simplex never scans all rows.
//!
//! A *dormant slack* names a sum of *structural* variables, the problem's own, but has no row whose value could be seen
//! to change (`lazy_rows.rs`). For its sake, the structural variables that have moved are listed too.

use super::bounds::Bounds;
use super::column::Column;
use super::tableau::Row;
use crate::base::IdVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The variables that may break a bound, and those whose moves may have broken the bound of a dormant slack.
#[derive(Clone, Debug, Default)]
pub struct Suspects {
    /// The suspects, lowest number first. Bland's rule against cycling needs that order (`check.rs`).
    queue: BinaryHeap<Reverse<Column>>,
    /// The structural variables that have moved since the dormant slacks were looked at.
    moved: Vec<Column>,
    pub flags: IdVec<Column, Flags>,
}

/// The flags of one variable. They lie side by side since they are read together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    /// Whether the variable is in the queue.
    pub is_queued: bool,
    /// Whether the variable has ever been in the sum of a slack that may be dormant. Only then is it listed when it
    /// moves.
    pub is_in_slack: bool,
    /// Whether the variable is listed as moved.
    pub has_moved: bool,
    /// Whether the variable is a slack that has no row for now.
    pub is_dormant: bool,
}

impl Suspects {
    /// How many variables are queued or listed as moved.
    pub fn count(&self) -> usize {
        self.queue.len() + self.moved.len()
    }

    /// Takes note of a row whose value has changed. Its basic variable has moved, and becomes a suspect if it breaks a
    /// bound.
    #[inline]
    pub fn examine(&mut self, row: &Row, bounds: &Bounds) {
        self.note_move(row.basic);
        if !self.flags[row.basic].is_queued && bounds.broken_side(row.basic, &row.value()).is_some() {
            self.add(row.basic);
        }
    }

    /// Makes `var` a suspect, unless it is one.
    #[inline]
    pub fn add(&mut self, var: Column) {
        let flags = &mut self.flags[var];
        if !flags.is_queued {
            flags.is_queued = true;
            self.queue.push(Reverse(var));
        }
    }

    #[inline]
    pub fn least(&self) -> Option<Column> {
        self.queue.peek().map(|&Reverse(var)| var)
    }

    /// Drops the least suspect, which has been found to break no bound.
    #[inline]
    pub fn remove_least(&mut self) {
        if let Some(Reverse(var)) = self.queue.pop() {
            self.flags[var].is_queued = false;
        }
    }

    /// Lists `var` as moved, if a dormant slack may depend on it.
    #[inline]
    pub fn note_move(&mut self, var: Column) {
        let flags = &mut self.flags[var];
        if flags.is_in_slack && !flags.has_moved {
            flags.has_moved = true;
            self.moved.push(var);
        }
    }

    #[inline]
    pub fn has_moves(&self) -> bool {
        !self.moved.is_empty()
    }

    /// Takes one variable off the list of those that have moved.
    #[inline]
    pub fn pop_moved(&mut self) -> Option<Column> {
        let var = self.moved.pop()?;
        self.flags[var].has_moved = false;
        Some(var)
    }

    /// Forgets all but the first `vars` variables.
    pub fn truncate(&mut self, vars: usize) {
        self.queue.retain(|Reverse(var)| var.index() < vars);
        self.moved.retain(|var| var.index() < vars);
        self.flags.truncate(vars);
    }
}
