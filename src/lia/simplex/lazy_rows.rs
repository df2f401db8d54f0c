//! Lazy rows: doing without the row of a slack for as long as its bounds hold.
//!
//! A *slack* is a variable that names a sum, its *definition*. Normally it brings one equation, a *row*, into the
//! tableau. A row is solved for its *basic* variable. A pivot solves it for another, which *enters* while the old one
//! *leaves*, and substitutes that into the other rows (`pivot.rs`). `check.rs` calls this file as it repairs broken
//! bounds.
//!
//! Most rows only keep track of a slack whose bounds hold, yet every pivot on one of their variables rewrites them and
//! makes them longer. So in a *lazy* simplex a basic slack may be *dormant*. It has no row, and its value is worked out
//! from its definition when a variable of the definition has moved. A basic variable occurs in no other row, so
//! dropping its row leaves the others valid.
//!
//! A slack starts dormant. It *wakes*, and gets a row, when it breaks a bound and has to be repaired. It becomes
//! dormant again when a pivot could make its row much longer than its definition.

use super::column::Column;
use super::occurrences::RowId;
use super::state::Simplex;
use crate::base::{Context, Tactic};
use crate::lia::tuning::MAX_ROW_GROWTH;
use smallvec::SmallVec;

impl Simplex {
    /// Gives a dormant slack its row.
    pub(super) fn wake(&mut self, slack: Column, cx: &Context) -> RowId {
        debug_assert!(self.is_dormant(slack), "only a dormant slack wakes");
        self.suspects.flags[slack].is_dormant = false;
        self.tableau.add_row(slack, &self.form(slack), cx)
    }

    /// Evaluates each dormant slack that contains a variable that has moved. If the slack breaks a bound, it joins the
    /// suspects, the queue of variables to repair.
    #[inline]
    pub(super) fn suspect_dormant_slacks(&mut self, cx: &Context) {
        while let Some(var) = self.suspects.pop_moved() {
            cx.spend(self.slacks_containing(var).len());
            for &slack in &self.slacks_containing[var] {
                let flags = self.suspects.flags[slack];
                if flags.is_dormant && !flags.is_queued && self.broken_side(slack).is_some() {
                    self.suspects.add(slack);
                }
            }
        }
    }

    /// Before a pivot, makes those slacks dormant whose rows could grow past [`MAX_ROW_GROWTH`] times their
    /// definitions. The pivot would add the row of `leaving` to each row that contains `entering`, and the sum can be
    /// as long as the two together.
    pub(super) fn drop_costly_rows(&mut self, entering: Column, leaving: Column, cx: &Context) {
        let pivot_length = self.tableau.row_of(leaving).map_or(0, |row| row.entries.len());
        let mut costly: SmallVec<[Column; 16]> = SmallVec::new();
        for cell in self.tableau.column(entering).iter() {
            let row = self.tableau.row(cell.row);
            // The pivot needs its own row. A variable that is no slack has no definition to fall back on, and keeps its
            // row.
            if row.basic != leaving
                && let Some(summands) = self.definition(row.basic)
                && row.entries.len() + pivot_length > MAX_ROW_GROWTH * summands.len()
            {
                costly.push(row.basic);
            }
        }
        for slack in costly {
            let row = self.tableau.row_id(slack).expect("a basic variable has a row");
            cx.spend(self.tableau.row(row).entries.len() / 2);
            cx.fired(Tactic::LazyRows);
            self.tableau.remove_row(row);
            self.suspects.flags[slack].is_dormant = true;
        }
    }
}
