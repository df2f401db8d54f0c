//! The tableau: a sparse system of linear equations in integers, with one solution of it.
//!
//! The simplex keeps here the equations that name its sums, such as `s = x + 2*y`. It keeps the bounds apart
//! (`state.rs`).
//!
//! Each equation is a *row*, and is solved for one variable, its *basic* variable:
//!
//! ```text
//! denominator * basic = sum of coefficient * variable
//! ```
//!
//! A basic variable occurs in no other row. The variables on the right are *non-basic*. They can be given any values,
//! and the values of the basic variables follow. Together the values are the *point*.
//!
//! Bounds are integers, so non-basic variables only ever get integer values. The right side of a row then has an
//! integer value too, the row's `numerator`. With `x = 1` and `y = 2`, the row `2*b = 3*x + y` has the numerator 5, and
//! `b` is `5/2`. So no coefficient is a fraction, and one gcd serves a whole row.

use super::column::Column;
use super::fraction::Fraction;
use super::occurrences::{Cell, Occurrences, RowId};
use crate::base::{Context, IdVec};
use crate::num::{Int, Linear};

/// One summand on the right side of a row. Its coefficient is not zero.
#[derive(Clone, Debug)]
pub struct Entry {
    pub coefficient: Int,
    pub var: Column,
    /// Where the column of `var` lists this entry.
    pub(super) slot: u32,
}

/// The equation `denominator * basic = sum of entries`.
#[derive(Clone, Debug)]
pub struct Row {
    pub basic: Column,
    /// The coefficient of `basic`, which is positive.
    pub denominator: Int,
    /// The value of the sum of the entries at the point.
    pub numerator: Int,
    /// The summands, in no particular order.
    pub entries: Vec<Entry>,
}

impl Row {
    /// The value of the basic variable.
    #[inline]
    pub fn value(&self) -> Fraction<&Int> {
        Fraction { numerator: &self.numerator, denominator: &self.denominator }
    }
}

/// In [`PivotRow::positions`], the mark of a variable that the pivot row does not have.
pub(super) const ABSENT: u32 = u32::MAX;

/// What a pivot keeps about the row that it has solved for a new variable, while it substitutes that row into the
/// others (`pivot.rs`).
#[derive(Clone, Debug, Default)]
pub(super) struct PivotRow {
    /// The row, for as long as its new basic variable still occurs in other rows.
    pub unfinished: Option<RowId>,
    /// The position of each variable in the row. With this, adding the row to another needs no sorting or searching.
    pub positions: IdVec<Column, u32>,
    /// For each position, whether the row that is being added to has that variable too.
    pub is_shared: Vec<bool>,
}

/// The rows, an index of where each variable occurs in them, and the point.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    pub(super) rows: Vec<Row>,
    /// For each variable, the places where it occurs on a right side.
    pub(super) columns: IdVec<Column, Occurrences>,
    /// The row of each basic variable.
    pub(super) row_ids: IdVec<Column, Option<RowId>>,
    /// The value of each non-basic variable. A basic variable keeps here the value that it last had as a non-basic one.
    pub(super) values: IdVec<Column, Int>,
    pub(super) pivot_row: PivotRow,
}

impl Tableau {
    /// The number of variables.
    pub fn vars(&self) -> usize {
        self.values.len()
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    #[inline]
    pub fn row(&self, row: RowId) -> &Row {
        &self.rows[row.index()]
    }

    /// The number of the row that is solved for `var`, if there is one.
    #[inline]
    pub fn row_id(&self, var: Column) -> Option<RowId> {
        self.row_ids[var]
    }

    /// The row that is solved for `var`, if there is one.
    #[inline]
    pub fn row_of(&self, var: Column) -> Option<&Row> {
        Some(self.row(self.row_id(var)?))
    }

    /// The places where `var` occurs on the right side of a row.
    #[inline]
    pub fn column(&self, var: Column) -> &Occurrences {
        &self.columns[var]
    }

    #[inline]
    pub fn coefficient(&self, cell: Cell) -> &Int {
        &self.row(cell.row).entries[cell.position as usize].coefficient
    }

    /// The value of `var` at the point.
    #[inline]
    pub fn value(&self, var: Column) -> Fraction<&Int> {
        match self.row_of(var) {
            Some(row) => row.value(),
            None => Fraction { numerator: &self.values[var], denominator: &Int::ONE },
        }
    }

    /// Adds a non-basic variable with the value 0.
    pub fn add_var(&mut self) -> Column {
        self.columns.push(Occurrences::default());
        self.row_ids.push(None);
        self.pivot_row.positions.push(ABSENT);
        self.values.push(Int::ZERO)
    }

    /// Adds the equation `basic = form`, where `basic` is in no row yet and `form` has no constant.
    pub fn add_row(&mut self, basic: Column, form: &Linear<Column>, cx: &Context) -> RowId {
        // A right side may hold only non-basic variables, so each basic one is replaced by its row. Multiplying the
        // equation by a common multiple of those rows' denominators keeps it in integers.
        let mut denominator = form.vars().fold(Int::ONE, |lcm, var| lcm.lcm(self.value(var).denominator));
        let mut summands = Vec::with_capacity(form.len());
        for (var, a) in form.terms() {
            let factor = a * denominator.div_exact(self.value(*var).denominator);
            match self.row_of(*var) {
                Some(row) => {
                    summands.extend(row.entries.iter().map(|entry| (entry.var, &entry.coefficient * &factor)))
                }
                None => summands.push((*var, factor)),
            }
        }
        cx.spend(4 * summands.len() * denominator.cost());

        // Add up the summands of each variable, and cancel any common factor.
        let mut sum = Linear::new(summands, Int::ZERO);
        if !denominator.is_one() {
            let common = sum.stride().gcd(&denominator);
            sum = sum.div_exact(&common);
            denominator = denominator.div_exact(&common);
        }

        let row = RowId::new(self.rows.len());
        let numerator = sum.eval_with(|var| &self.values[var]);
        self.rows.push(Row { basic, denominator, numerator, entries: Vec::with_capacity(sum.len()) });
        self.row_ids[basic] = Some(row);
        for (var, a) in sum.terms() {
            self.add_entry(row, *var, a.clone());
        }
        row
    }

    /// Removes the newest variable, which must be basic or in no row.
    pub fn remove_last_var(&mut self) {
        let last = Column::new(self.vars() - 1);
        debug_assert_eq!(self.column(last).len(), 0, "a variable is removed while rows hold it");
        if let Some(row) = self.row_id(last) {
            self.remove_row(row);
        }
        self.row_ids.pop();
        self.columns.pop();
        self.values.pop();
        self.pivot_row.positions.pop();
    }

    /// Removes a row. The last row takes over its number.
    pub fn remove_row(&mut self, row: RowId) {
        let removed = self.rows.swap_remove(row.index());
        self.row_ids[removed.basic] = None;
        for entry in &removed.entries {
            self.columns[entry.var].remove(entry.slot);
        }
        if let Some(moved) = self.rows.get(row.index()) {
            self.row_ids[moved.basic] = Some(row);
            for entry in &moved.entries {
                self.columns[entry.var].cell_mut(entry.slot).row = row;
            }
        }
    }

    /// Appends an entry to a row, and lists it in its column. The numerator is left to the caller.
    #[inline]
    pub(super) fn add_entry(&mut self, row: RowId, var: Column, coefficient: Int) {
        let entries = &mut self.rows[row.index()].entries;
        let slot = self.columns[var].insert(Cell { row, position: entries.len() as u32 });
        entries.push(Entry { coefficient, var, slot });
    }

    /// Takes an entry out of its row and its column. The last entry of the row takes over its position. The numerator
    /// is left to the caller.
    #[inline]
    pub(super) fn remove_entry(&mut self, cell: Cell) -> Entry {
        let entries = &mut self.rows[cell.row.index()].entries;
        let entry = entries.swap_remove(cell.position as usize);
        if let Some(moved) = entries.get(cell.position as usize) {
            self.columns[moved.var].cell_mut(moved.slot).position = cell.position;
        }
        self.columns[entry.var].remove(entry.slot);
        entry
    }

    /// Gives a non-basic variable a new value. `changed` sees each row whose value follows.
    pub fn update(&mut self, var: Column, value: &Int, mut changed: impl FnMut(&Row)) {
        let delta = value - &self.values[var];
        self.values[var].clone_from(value);
        for cell in self.columns[var].iter() {
            let row = &mut self.rows[cell.row.index()];
            row.numerator.add_product(&row.entries[cell.position as usize].coefficient, &delta);
            changed(row);
        }
    }

    /// Panics unless no pivot is under way, rows and columns list the same entries, and each row's value follows from
    /// its entries.
    pub fn check_invariants(&self) {
        assert!(self.pivot_row.unfinished.is_none(), "a pivot is unfinished");
        for (index, row) in self.rows.iter().enumerate() {
            let id = RowId::new(index);
            assert_eq!(self.row_id(row.basic), Some(id), "a basic variable has lost its row");
            assert!(row.denominator.is_positive(), "a denominator is not positive");
            let mut sum = Int::ZERO;
            for (position, entry) in row.entries.iter().enumerate() {
                assert!(!entry.coefficient.is_zero(), "a row keeps a zero");
                assert!(self.row_id(entry.var).is_none(), "a basic variable stands in a row");
                let listed = self.column(entry.var).get(entry.slot);
                assert!(
                    listed.is_some_and(|cell| cell.row == id && cell.position as usize == position),
                    "a column has lost an entry"
                );
                sum.add_product(&entry.coefficient, &self.values[entry.var]);
            }
            assert_eq!(sum, row.numerator, "the value of a row is not that of its entries");
        }
        let in_rows: usize = self.rows.iter().map(|row| row.entries.len()).sum();
        let in_columns: usize = self.columns.iter().map(Occurrences::len).sum();
        assert_eq!(in_rows, in_columns, "a column has an entry that no row has");
        assert_eq!(self.row_ids.iter().flatten().count(), self.rows.len(), "a variable has another's row");
    }
}
