//! The simplex algorithm of Dutertre and de Moura: the search for a rational point within the bounds.
//!
//! Each constraint is a bound on one variable. A constraint on a sum bounds a *slack*, a variable that is defined as
//! that sum. The definitions make up the *tableau*: equations, or *rows*, each solved for one *basic* variable in terms
//! of the *non-basic* ones. A *pivot* solves a row for another of its variables (`pivot.rs`). Each bound has a *tag*,
//! such as its literal, by which a conflict names it.
//!
//! There is no objective to optimise. The point always satisfies the rows, and the non-basic variables are always
//! within their bounds. So all that can be wrong is that a basic variable *breaks* a bound. To *repair* it:
//!
//! 1. Look in its row for a non-basic variable that has room to move in the direction that helps.
//! 2. If there is one, pivot. The broken variable *leaves* the basis and is set to the bound that it broke. The other
//!    variable *enters*, and takes whatever value the row then gives it. It may break a bound in its turn.
//! 3. If there is none, every summand of the row is at its limit, and the sum still falls short. The bounds that hold
//!    the summands back and the broken bound cannot all hold. They are the *conflict*, from which the Boolean search
//!    learns.
//!
//! # An example
//!
//! Take `x + y >= 4`, `x <= 1` and `y <= 2`. With the slack `s = x + y`, the first of them is the bound `s >= 4`.
//!
//! | row | `x` | `y` | `s` | broken | what happens |
//! |---|---|---|---|---|---|
//! | `s = x + y` | 0 | 0 | 0 | `s >= 4` | `x` can rise. It enters, and `s` is set to 4. |
//! | `x = s - y` | 4 | 0 | 4 | `x <= 1` | `s` cannot fall, but `y` can rise. It enters, and `x` is set to 1. |
//! | `y = s - x` | 1 | 3 | 4 | `y <= 2` | `s` cannot fall, and `x` cannot rise. |
//!
//! The last row is the proof of the conflict: `y = s - x >= 4 - 1 > 2`. With `y <= 3` in place of `y <= 2`, its point
//! would be a solution.
//!
//! # Why it ends
//!
//! Repairs can undo each other for ever. *Bland's rule* prevents that: always repair the broken variable with the
//! lowest number, and of those that have room, let the one with the lowest number enter. But the rule takes many
//! pivots, and makes the rows long. So at first the entering variable is chosen to keep the tableau sparse, and Bland's
//! rule takes over only once a number of pivots, the *patience*, is used up.
//!
//! To save work, a slack may be *dormant*: it has no row until it breaks a bound, and is *woken* (`lazy_rows.rs`).

use super::bounds::{Bound, Tag};
use super::column::Column;
use super::occurrences::{Cell, RowId};
use super::side::Side;
use super::state::Simplex;
use super::tableau::Row;
use crate::base::{Context, Stop};
use crate::lia::tuning::{CHECK_PATIENCE, LONG_ROW};

/// A basic variable, and the side of the bound that it breaks.
#[derive(Clone, Copy)]
struct Broken {
    var: Column,
    side: Side,
}

/// How the entering variable is chosen among those that have room.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PivotRule {
    /// The variable that occurs in the fewest rows and definitions, since the pivot rewrites each row that contains it.
    /// Of those, the one with the shortest coefficient, which becomes a denominator.
    Sparsest,
    /// The variable with the lowest number.
    Bland,
}

impl Simplex {
    /// Moves to a rational point within the bounds, or gives `false` and leaves the tags of a conflict in
    /// [`Self::conflict`].
    pub fn check(&mut self, cx: &Context) -> Result<bool, Stop> {
        let mut patience = CHECK_PATIENCE + 2 * self.tableau.vars();
        while let Some(Broken { var: leaving, side }) = self.next_broken(cx)? {
            let rule = if patience > 0 { PivotRule::Sparsest } else { PivotRule::Bland };
            let row_id = match self.tableau.row_id(leaving) {
                Some(row_id) => row_id,
                None => self.wake(leaving, cx),
            };

            // A long row may be repaired more cheaply with no pivot.
            if self.tableau.row(row_id).entries.len() > LONG_ROW && rule != PivotRule::Bland {
                self.shift_singletons(row_id, side, cx);
                if self.broken_side(leaving).is_none() {
                    continue;
                }
            }

            // A variable below its lower bound must go up, and one above its upper bound must go down.
            let towards = side.opposite();
            let Bound { value, tag } = self.bound(leaving, side).expect("a broken bound exists").clone();
            let row = self.tableau.row(row_id);
            cx.spend(row.entries.len() / 2);
            let Some(position) = self.choose_entering(row, towards, rule) else {
                self.conflict = self.blocking_tags(leaving, towards).chain([tag]).collect();
                return Ok(false);
            };
            let entering = row.entries[position].var;

            patience = patience.saturating_sub(1);
            // Under Bland's rule no slack becomes dormant. Dormant slacks are repaired last, which would upset its
            // order.
            if self.is_lazy && patience > 0 {
                self.drop_costly_rows(entering, leaving, cx);
            }
            // Dropping rows renumbers those that stay.
            let row_id = self.tableau.row_id(leaving).expect("the pivot's row has stayed");
            self.pivot(Cell { row: row_id, position: position as u32 }, &value, cx)?;
        }
        Ok(true)
    }

    /// The next variable to repair, or `None` if the point is within all bounds.
    ///
    /// A *suspect* is a variable that may break a bound (`suspects.rs`). This gives the lowest-numbered one that does.
    /// It stays a suspect, since its repair may fail or be stopped.
    #[inline]
    fn next_broken(&mut self, cx: &Context) -> Result<Option<Broken>, Stop> {
        loop {
            while let Some(var) = self.suspects.least() {
                let evaluation_cost = if self.is_dormant(var) { self.summands_of(var).len() / 2 } else { 0 };
                cx.tick(1 + evaluation_cost)?;
                if let Some(side) = self.broken_side(var) {
                    return Ok(Some(Broken { var, side }));
                }
                self.suspects.remove_least();
            }
            // All rows are within their bounds. Only then is it worth evaluating the dormant slacks.
            if !self.suspects.has_moves() {
                return Ok(None);
            }
            self.suspect_dormant_slacks(cx);
        }
    }

    /// The position in `row` of a variable that has room to take the basic variable towards `side`, if there is one.
    #[inline]
    fn choose_entering(&self, row: &Row, side: Side, rule: PivotRule) -> Option<usize> {
        let entries = row.entries.iter().enumerate();
        let with_room =
            entries.filter(|(_, entry)| self.can_move(entry.var, side.through(&entry.coefficient)));
        let (position, _) = match rule {
            PivotRule::Bland => with_room.min_by_key(|(_, entry)| entry.var)?,
            PivotRule::Sparsest => with_room
                .min_by_key(|(_, entry)| (self.dependants(entry.var), entry.coefficient.bits(), entry.var))?,
        };
        Some(position)
    }

    /// The tags of the bounds in the row of `var` that hold it back from `side`. For `y = s - x` and the lower side,
    /// they are those of the lower bound of `s` and the upper bound of `x`. They explain why `var` is stuck only if no
    /// variable of its row has room, which the caller has checked.
    pub fn blocking_tags(&self, var: Column, side: Side) -> impl Iterator<Item = Tag> + '_ {
        let entries = self.tableau.row_of(var).into_iter().flat_map(|row| &row.entries);
        entries.filter_map(move |entry| Some(self.bound(entry.var, side.through(&entry.coefficient))?.tag))
    }

    /// Moves the basic variable of a row towards the bound that it breaks, by moving the row's *singletons*. These are
    /// the variables that occur in no other row and, if slacks may be dormant, in at most one definition. Pivots would
    /// move one of them at a time, and each pivot costs the whole row.
    fn shift_singletons(&mut self, row_id: RowId, broken: Side, cx: &Context) {
        let length = self.tableau.row(row_id).entries.len();
        cx.spend(length);
        for position in 0..length {
            let row = self.tableau.row(row_id);
            let entry = &row.entries[position];
            let var = entry.var;
            let is_singleton = self.tableau.column(var).len() == 1 && self.slacks_containing(var).len() <= 1;
            if !is_singleton {
                continue;
            }
            // The variable moves by the greatest whole distance that does not overshoot the gap, or its own bounds.
            let bound = self.bound(row.basic, broken).expect("a broken bound exists");
            let distance = row.value().gap_to(&bound.value).abs().div_floor(&entry.coefficient.abs());
            let direction = broken.opposite().through(&entry.coefficient);
            let target = self.clamp(var, self.floor(var) + distance * direction.sign());
            self.update(var, &target);
        }
    }
}
