//! Pivoting: a basic and a non-basic variable change places. It is one round of Gaussian elimination.
//!
//! Each equation of the simplex, or *row*, is solved for its *basic* variable, and has only *non-basic* ones on the
//! right (`tableau.rs`). The simplex pivots to set a basic variable to one of its bounds, since only a non-basic
//! variable can be given a value.
//!
//! The *entering* variable becomes basic, and the *leaving* variable becomes non-basic. First the *pivot row* is solved
//! for the entering variable. Then it is substituted into every other row that contains that variable. Here `x` enters
//! and `s` leaves:
//!
//! ```text
//! before            solved            substituted
//! s = 2*x + y       2*x = s - y       2*x = s - y
//! t = 3*x - y         t = 3*x - y     2*t = 3*s - 5*y
//! ```
//!
//! The equations have the same solutions as before. This is the innermost loop of the simplex.

use super::occurrences::{Cell, RowId};
use super::tableau::{ABSENT, Entry, Row, Tableau};
use crate::base::{Context, Stop};
use crate::num::Int;

impl Tableau {
    /// Solves the row of `cell` for the variable there. The leaving variable takes `value`, and `changed` sees the new
    /// row. Nothing else may be done to the tableau until [`Self::finish_pivot`] has succeeded.
    pub fn start_pivot(&mut self, cell: Cell, value: &Int, changed: impl FnOnce(&Row)) {
        let Entry { var: entering, coefficient, .. } = self.remove_entry(cell);
        let row = &mut self.rows[cell.row.index()];

        // `d * leaving = c * entering + rest` becomes `-c * entering = rest - d * leaving`.
        let leaving = std::mem::replace(&mut row.basic, entering);
        let mut leaving_coefficient = -std::mem::replace(&mut row.denominator, coefficient.abs());
        // The numerator is the value of the right side, which loses one summand and gains another.
        row.numerator.add_product(&-&coefficient, &self.values[entering]);
        row.numerator.add_product(&leaving_coefficient, value);

        // The new denominator is `|c|`. Where that is not `-c`, the right side changes its sign too.
        if coefficient.is_positive() {
            let minus_one = Int::from(-1);
            for entry in &mut row.entries {
                entry.coefficient *= &minus_one;
            }
            row.numerator *= &minus_one;
            leaving_coefficient *= &minus_one;
        }
        self.add_entry(cell.row, leaving, leaving_coefficient);
        self.values[leaving].clone_from(value);
        self.row_ids[leaving] = None;
        self.row_ids[entering] = Some(cell.row);
        changed(self.row(cell.row));

        // Prepare for the substitution.
        let entries = &self.rows[cell.row.index()].entries;
        for (position, entry) in entries.iter().enumerate() {
            self.pivot_row.positions[entry.var] = position as u32;
        }
        self.pivot_row.is_shared.resize(entries.len(), false);
        self.pivot_row.unfinished = Some(cell.row);
    }

    /// Substitutes the pivot row into the others, if a pivot is unfinished. With long numbers that takes long, so a
    /// limit can stop it between two rows. The next call then goes on, since the rows that are done no longer contain
    /// the entering variable. `changed` sees each row that is rewritten.
    pub fn finish_pivot(&mut self, cx: &Context, mut changed: impl FnMut(&Row)) -> Result<(), Stop> {
        let Some(pivot_row) = self.pivot_row.unfinished else { return Ok(()) };
        let entering = self.row(pivot_row).basic;
        for slot in 0..self.column(entering).slot_count() {
            let Some(cell) = self.column(entering).get(slot) else { continue };
            cx.tick(2)?;
            self.substitute(cell, pivot_row, cx);
            changed(self.row(cell.row));
        }
        for entry in &self.rows[pivot_row.index()].entries {
            self.pivot_row.positions[entry.var] = ABSENT;
        }
        self.pivot_row.unfinished = None;
        Ok(())
    }

    /// Replaces the entering variable at `cell` by the right side of the pivot row. With `g = gcd(f, p)`:
    ///
    /// ```text
    /// the pivot row   p * entering = sum
    /// the target      d * basic = f * entering + rest
    /// becomes         (p/g) * d * basic = (f/g) * sum + (p/g) * rest
    /// ```
    #[inline]
    fn substitute(&mut self, cell: Cell, pivot_row: RowId, cx: &Context) {
        let Entry { var: entering, coefficient: mut factor, .. } = self.remove_entry(cell);
        // The two rows always differ, since the entering variable has left the right side of the pivot row.
        let Ok([target, pivot]) = self.rows.get_disjoint_mut([cell.row.index(), pivot_row.index()]) else {
            return;
        };
        let number_cost = factor.cost().max(pivot.denominator.cost());
        cx.spend((target.entries.len() + pivot.entries.len()) * number_cost / 2);

        // Scale `rest`. The numerator was computed with the value that the entering variable had before the pivot.
        target.numerator.add_product(&-&factor, &self.values[entering]);
        if !pivot.denominator.is_one() {
            let common = factor.gcd(&pivot.denominator);
            let scale = pivot.denominator.div_exact(&common);
            factor = factor.div_exact(&common);
            if !scale.is_one() {
                target.multiply(&scale);
            }
        }

        // Add `factor * sum`: first to the variables that both rows have, whose coefficients may cancel.
        target.numerator.add_product(&factor, &pivot.numerator);
        let mut zeros = 0;
        for entry in &mut target.entries {
            let position = self.pivot_row.positions[entry.var];
            if position != ABSENT {
                entry.coefficient.add_product(&factor, &pivot.entries[position as usize].coefficient);
                self.pivot_row.is_shared[position as usize] = true;
                zeros += usize::from(entry.coefficient.is_zero());
            }
        }

        // The other variables of `sum` are new to the target. This *fill-in* is what makes a sparse tableau dense.
        for (entry, is_shared) in pivot.entries.iter().zip(&mut self.pivot_row.is_shared) {
            if *is_shared {
                *is_shared = false;
            } else {
                let end = Cell { row: cell.row, position: target.entries.len() as u32 };
                let slot = self.columns[entry.var].insert(end);
                target.entries.push(Entry {
                    coefficient: &factor * &entry.coefficient,
                    var: entry.var,
                    slot,
                });
            }
        }

        if !target.denominator.is_one() {
            target.cancel_common_factor();
        }
        self.remove_zeros(cell.row, zeros);
    }

    /// Removes the entries of a row whose coefficient is zero, given their number. It goes backwards, so that an entry
    /// that moves into a freed position has been looked at already.
    #[inline]
    fn remove_zeros(&mut self, row: RowId, mut zeros: usize) {
        let mut cell = Cell { row, position: self.row(row).entries.len() as u32 };
        while zeros > 0 {
            cell.position -= 1;
            if self.coefficient(cell).is_zero() {
                self.remove_entry(cell);
                zeros -= 1;
            }
        }
    }
}

impl Row {
    /// Multiplies both sides of the equation by a positive number.
    #[inline]
    fn multiply(&mut self, factor: &Int) {
        for entry in &mut self.entries {
            entry.coefficient *= factor;
        }
        self.numerator *= factor;
        self.denominator *= factor;
    }

    /// Divides both sides by the gcd of the denominator and the coefficients, which keeps the numbers short.
    fn cancel_common_factor(&mut self) {
        let mut common = self.denominator.clone();
        for entry in &self.entries {
            if !common.divides(&entry.coefficient) {
                common = common.gcd(&entry.coefficient);
                if common.is_one() {
                    return;
                }
            }
        }
        for entry in &mut self.entries {
            entry.coefficient = entry.coefficient.div_exact(&common);
        }
        self.numerator = self.numerator.div_exact(&common);
        self.denominator = self.denominator.div_exact(&common);
    }
}
