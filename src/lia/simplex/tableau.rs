//! A sparse simplex tableau in integers.
//!
//! A row reads `denominator * basic = sum of coefficient * variable`. Bounds are integers, so
//! non-basic variables always have integer values, and the value of a basic variable is the row's
//! `numerator` over its denominator. No rational number is ever formed, and one gcd serves a row.

use crate::base::{Context, Stop, handle};
use crate::lia::simplex::column::Column;
use crate::num::{Int, Linear};

handle! {
    /// A row of the tableau.
    RowId
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub coefficient: Int,
    pub var: Column,
    /// Where this entry is listed in its column.
    in_column: u32,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub basic: Column,
    pub denominator: Int,
    pub numerator: Int,
    pub entries: Vec<Entry>,
}

/// The place of an entry.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub row: RowId,
    pub position: u32,
}

const NOWHERE: u32 = u32::MAX;

/// The places of a variable's entries. Removing one leaves a gap, since moving another into it would
/// cost a cache miss in some other row. The gaps are chained through their positions.
#[derive(Clone, Debug, Default)]
pub struct Occurrences {
    cells: Vec<Cell>,
    first_gap: u32,
    gaps: u32,
}

impl Occurrences {
    pub fn len(&self) -> usize {
        self.cells.len() - self.gaps as usize
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.row.0 != NOWHERE)
    }

    #[inline]
    fn insert(&mut self, cell: Cell) -> u32 {
        if self.gaps == 0 {
            self.cells.push(cell);
            return self.cells.len() as u32 - 1;
        }
        let place = self.first_gap;
        self.first_gap = std::mem::replace(&mut self.cells[place as usize], cell).position;
        self.gaps -= 1;
        place
    }

    #[inline]
    fn remove(&mut self, place: u32) {
        self.cells[place as usize] = Cell { row: RowId(NOWHERE), position: self.first_gap };
        (self.first_gap, self.gaps) = (place, self.gaps + 1);
        if self.len() == 0 {
            self.cells.clear();
            self.gaps = 0;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tableau {
    rows: Vec<Row>,
    columns: Vec<Occurrences>,
    row_of: Vec<Option<RowId>>,
    /// Meaningful for non-basic variables only.
    values: Vec<Int>,
    /// During a pivot, the position of each variable in the pivot row.
    scattered: Vec<u32>,
    merged: Vec<bool>,
    /// The row of a pivot whose basic variable still occurs in other rows.
    unfinished: Option<RowId>,
}

impl Tableau {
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

    #[inline]
    pub fn row_of(&self, var: Column) -> Option<RowId> {
        self.row_of[var.index()]
    }

    #[inline]
    pub fn column(&self, var: Column) -> &Occurrences {
        &self.columns[var.index()]
    }

    #[inline]
    pub fn coefficient(&self, cell: Cell) -> &Int {
        &self.row(cell.row).entries[cell.position as usize].coefficient
    }

    /// The value of `var`, as a numerator and a positive denominator.
    #[inline]
    pub fn value(&self, var: Column) -> (&Int, &Int) {
        match self.row_of(var) {
            Some(row) => (&self.row(row).numerator, &self.row(row).denominator),
            None => (&self.values[var.index()], &Int::ONE),
        }
    }

    pub fn add_var(&mut self) -> Column {
        self.columns.push(Occurrences::default());
        self.row_of.push(None);
        self.values.push(Int::ZERO);
        self.scattered.push(NOWHERE);
        Column::new(self.vars() - 1)
    }

    /// Makes `basic`, which is in no row, equal the homogeneous `form`.
    pub fn add_row(&mut self, basic: Column, form: &Linear<Column>, cx: &Context) -> RowId {
        let mut denominator = form.vars().fold(Int::ONE, |lcm, var| lcm.lcm(self.value(var).1));
        let mut terms = Vec::with_capacity(form.len());
        for (var, a) in form.terms() {
            let factor = a * denominator.div_exact(self.value(*var).1);
            match self.row_of(*var) {
                Some(row) => {
                    terms.extend(self.row(row).entries.iter().map(|e| (e.var, &e.coefficient * &factor)))
                }
                None => terms.push((*var, factor)),
            }
        }
        cx.spend(4 * terms.len() * denominator.cost());
        let mut sum = Linear::new(terms, Int::ZERO);
        if !denominator.is_one() {
            let common = sum.stride().gcd(&denominator);
            (sum, denominator) = (sum.div_exact(&common), denominator.div_exact(&common));
        }
        let row = RowId::new(self.rows.len());
        let entries = Vec::with_capacity(sum.len());
        self.rows.push(Row {
            basic,
            denominator,
            numerator: sum.eval_with(|var| &self.values[var.index()]),
            entries,
        });
        self.row_of[basic.index()] = Some(row);
        sum.terms().iter().for_each(|(var, a)| self.append(row, *var, a.clone()));
        row
    }

    /// Removes the newest variable, which must be basic or in no row.
    pub fn remove_last_var(&mut self) {
        if let Some(row) = self.row_of[self.vars() - 1] {
            self.remove_row(row);
        }
        self.row_of.pop();
        self.columns.pop();
        self.values.pop();
        self.scattered.pop();
    }

    /// The last row takes its place.
    pub fn remove_row(&mut self, row: RowId) {
        let Row { basic, entries, .. } = self.rows.swap_remove(row.index());
        self.row_of[basic.index()] = None;
        entries.iter().for_each(|entry| self.columns[entry.var.index()].remove(entry.in_column));
        if let Some(moved) = self.rows.get(row.index()) {
            self.row_of[moved.basic.index()] = Some(row);
            for entry in &moved.entries {
                self.columns[entry.var.index()].cells[entry.in_column as usize].row = row;
            }
        }
    }

    #[inline]
    fn append(&mut self, row: RowId, var: Column, coefficient: Int) {
        let (entries, column) = (&mut self.rows[row.index()].entries, &mut self.columns[var.index()]);
        let in_column = column.insert(Cell { row, position: entries.len() as u32 });
        entries.push(Entry { coefficient, var, in_column });
    }

    #[inline]
    fn remove(&mut self, row: RowId, position: usize) -> Entry {
        let entries = &mut self.rows[row.index()].entries;
        let entry = entries.swap_remove(position);
        if let Some(moved) = entries.get(position) {
            self.columns[moved.var.index()].cells[moved.in_column as usize].position = position as u32;
        }
        self.columns[entry.var.index()].remove(entry.in_column);
        entry
    }

    /// Gives a non-basic variable a new value. `changed` sees each row whose value follows.
    pub fn update(&mut self, var: Column, value: &Int, mut changed: impl FnMut(&Row)) {
        let delta = value - &self.values[var.index()];
        self.values[var.index()].clone_from(value);
        for cell in self.columns[var.index()].iter() {
            let row = &mut self.rows[cell.row.index()];
            row.numerator.add_product(&row.entries[cell.position as usize].coefficient, &delta);
            changed(row);
        }
    }

    /// Swaps the variable at `cell` with the basic variable of its row, which takes `value`.
    /// Nothing else may be done to the tableau until [`Self::finish_pivot`] has succeeded.
    pub fn start_pivot(&mut self, cell: Cell, value: &Int, changed: impl FnOnce(&Row)) {
        let Entry { var: entering, coefficient, .. } = self.remove(cell.row, cell.position as usize);
        let row = &mut self.rows[cell.row.index()];
        let leaving = std::mem::replace(&mut row.basic, entering);
        let mut leaving_coefficient = -std::mem::replace(&mut row.denominator, coefficient.abs());
        row.numerator.add_product(&-&coefficient, &self.values[entering.index()]);
        row.numerator.add_product(&leaving_coefficient, value);
        if coefficient.is_positive() {
            let numbers = row.entries.iter_mut().map(|entry| &mut entry.coefficient);
            numbers.chain([&mut row.numerator, &mut leaving_coefficient]).for_each(|a| *a *= &Int::from(-1));
        }
        self.append(cell.row, leaving, leaving_coefficient);
        self.values[leaving.index()].clone_from(value);
        self.row_of.swap(leaving.index(), entering.index());
        changed(self.row(cell.row));

        let entries = &self.rows[cell.row.index()].entries;
        entries.iter().enumerate().for_each(|(i, entry)| self.scattered[entry.var.index()] = i as u32);
        self.merged.resize(entries.len(), false);
        self.unfinished = Some(cell.row);
    }

    /// Substitutes the pivot row into the others. With long numbers that takes long, so it can be
    /// stopped and taken up again. `changed` sees each row.
    pub fn finish_pivot(&mut self, cx: &Context, mut changed: impl FnMut(&Row)) -> Result<(), Stop> {
        let Some(source) = self.unfinished else { return Ok(()) };
        let entering = self.row(source).basic;
        for place in 0..self.column(entering).cells.len() {
            let Some(&target) = self.column(entering).cells.get(place).filter(|cell| cell.row.0 != NOWHERE)
            else {
                continue;
            };
            cx.tick(2)?;
            self.eliminate(target, source, cx);
            changed(self.row(target.row));
        }
        self.rows[source.index()]
            .entries
            .iter()
            .for_each(|entry| self.scattered[entry.var.index()] = NOWHERE);
        self.unfinished = None;
        Ok(())
    }

    /// Replaces the entry at `cell` by the scattered row `source`, whose basic variable it is.
    #[inline]
    fn eliminate(&mut self, cell: Cell, source: RowId, cx: &Context) {
        let Entry { var, coefficient: mut factor, .. } = self.remove(cell.row, cell.position as usize);
        let Ok([target, pivot]) = self.rows.get_disjoint_mut([cell.row.index(), source.index()]) else {
            return;
        };
        cx.spend(
            (target.entries.len() + pivot.entries.len()) * factor.cost().max(pivot.denominator.cost()) / 2,
        );
        target.numerator.add_product(&-&factor, &self.values[var.index()]);
        if !pivot.denominator.is_one() {
            let common = factor.gcd(&pivot.denominator);
            let scale = pivot.denominator.div_exact(&common);
            factor = factor.div_exact(&common);
            if !scale.is_one() {
                target.numbers().for_each(|a| *a *= &scale);
            }
        }
        target.numerator.add_product(&factor, &pivot.numerator);
        let mut cancelled = 0;
        for entry in &mut target.entries {
            let position = self.scattered[entry.var.index()];
            if position != NOWHERE {
                entry.coefficient.add_product(&factor, &pivot.entries[position as usize].coefficient);
                self.merged[position as usize] = true;
                cancelled += usize::from(entry.coefficient.is_zero());
            }
        }
        for (entry, merged) in pivot.entries.iter().zip(&mut self.merged) {
            if !std::mem::take(merged) {
                let place = Cell { row: cell.row, position: target.entries.len() as u32 };
                let in_column = self.columns[entry.var.index()].insert(place);
                target.entries.push(Entry {
                    coefficient: &factor * &entry.coefficient,
                    var: entry.var,
                    in_column,
                });
            }
        }
        if !target.denominator.is_one() {
            target.normalise();
        }
        let mut position = target.entries.len();
        while cancelled > 0 {
            position -= 1;
            if self.row(cell.row).entries[position].coefficient.is_zero() {
                self.remove(cell.row, position);
                cancelled -= 1;
            }
        }
    }
}

impl Tableau {
    /// Panics unless rows and columns list the same entries, and each row's value follows from its entries.
    pub fn check_invariants(&self) {
        assert!(self.unfinished.is_none(), "a pivot is unfinished");
        for (index, row) in self.rows.iter().enumerate() {
            assert_eq!(self.row_of(row.basic), Some(RowId::new(index)), "a basic variable has lost its row");
            assert!(row.denominator.is_positive(), "a denominator is not positive");
            let mut sum = Int::ZERO;
            for (position, entry) in row.entries.iter().enumerate() {
                assert!(!entry.coefficient.is_zero(), "a row keeps a zero");
                assert!(self.row_of(entry.var).is_none(), "a basic variable stands in a row");
                let cell = self.column(entry.var).cells[entry.in_column as usize];
                assert!(
                    cell.row.index() == index && cell.position as usize == position,
                    "a column has lost an entry"
                );
                sum.add_product(&entry.coefficient, &self.values[entry.var.index()]);
            }
            assert_eq!(sum, row.numerator, "the value of a row is not that of its entries");
        }
        let in_rows: usize = self.rows.iter().map(|row| row.entries.len()).sum();
        let in_columns: usize = self.columns.iter().map(Occurrences::len).sum();
        assert_eq!(in_rows, in_columns, "a column has an entry that no row has");
        assert_eq!(self.row_of.iter().flatten().count(), self.rows.len(), "a variable has another's row");
    }
}

impl Row {
    fn numbers(&mut self) -> impl Iterator<Item = &mut Int> {
        let coefficients = self.entries.iter_mut().map(|entry| &mut entry.coefficient);
        coefficients.chain([&mut self.numerator, &mut self.denominator])
    }

    fn normalise(&mut self) {
        let mut common = self.denominator.clone();
        for entry in &self.entries {
            if !common.divides(&entry.coefficient) {
                common = common.gcd(&entry.coefficient);
                if common.is_one() {
                    return;
                }
            }
        }
        self.numbers().for_each(|a| *a = a.div_exact(&common));
    }
}
