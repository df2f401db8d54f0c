//! The incremental simplex of Dutertre and de Moura: bounds that come and go, and a search for a
//! rational point within them.
//!
//! Every constraint is a bound on one variable. A form with several terms gets a *slack* variable, and a row
//! of the tableau that ties the two together. Non-basic variables always lie within their bounds. A basic one
//! that does not is pivoted with a variable of its row that has room to move. If none has, the bounds in that
//! row are a conflict. Taking a bound back needs no pivot, so backtracking is cheap.

use super::tableau::{Cell, Row, Tableau};
use crate::base::{Context, Counter, Stop};
use crate::lia::tuning::CHECK_PATIENCE;
use crate::num::{Int, Linear, Var};
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    #[inline]
    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The side towards which a variable must move to move its multiple by `factor` towards this one.
    #[inline]
    pub fn through(self, factor: &Int) -> Self {
        if factor.is_negative() { self.opposite() } else { self }
    }

    /// How a value compares with a bound of this side that it breaks.
    #[inline]
    pub fn beyond(self) -> Ordering {
        if self == Self::Lower { Ordering::Less } else { Ordering::Greater }
    }

    /// The change that takes one step towards this side.
    pub fn step(self) -> i64 {
        self.beyond() as i64
    }

    /// The tightest integer bound of this side that a fraction gives.
    pub fn round(self, numerator: &Int, denominator: &Int) -> Int {
        if self == Self::Lower { numerator.div_ceil(denominator) } else { numerator.div_floor(denominator) }
    }
}

/// The caller's name for why a bound holds.
pub type Tag = u32;

#[derive(Clone, Debug)]
pub struct Bound {
    pub value: Int,
    pub tag: Tag,
}

/// The basic variables that may break a bound, least first.
#[derive(Clone, Debug, Default)]
struct Suspects {
    heap: BinaryHeap<Reverse<Var>>,
    queued: Vec<bool>,
}

impl Suspects {
    #[inline]
    fn examine(&mut self, row: &Row, bounds: &[[Option<Bound>; 2]]) {
        if !self.queued[row.basic.index()] && broken_side(row, bounds).is_some() {
            self.queued[row.basic.index()] = true;
            self.heap.push(Reverse(row.basic));
        }
    }
}

#[inline]
fn compare((numerator, denominator): (&Int, &Int), bound: &Int) -> Ordering {
    if denominator.is_one() { numerator.cmp(bound) } else { numerator.cmp(&(bound * denominator)) }
}

#[inline]
fn broken_side(row: &Row, bounds: &[[Option<Bound>; 2]]) -> Option<Side> {
    Side::BOTH.into_iter().find(|&side| {
        let bound = bounds[row.basic.index()][side as usize].as_ref();
        bound.is_some_and(|bound| compare((&row.numerator, &row.denominator), &bound.value) == side.beyond())
    })
}

#[derive(Clone, Debug, Default)]
pub struct Simplex {
    pub tableau: Tableau,
    /// What each slack variable stands for. Other variables are called structural.
    definitions: Vec<Option<Linear>>,
    bounds: Vec<[Option<Bound>; 2]>,
    trail: Vec<(Var, Side, Option<Bound>)>,
    suspects: Suspects,
    /// After a failure, the tags of bounds that cannot all hold.
    pub conflict: Vec<Tag>,
}

impl Simplex {
    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + ExactSizeIterator + use<> {
        (0..self.tableau.vars()).map(Var::new)
    }

    pub fn add_var(&mut self) -> Var {
        self.register(None);
        self.tableau.add_var()
    }

    /// Adds a variable for a homogeneous form over structural variables.
    pub fn add_slack(&mut self, form: Linear, cx: &Context) -> Var {
        let slack = self.tableau.add_row(&form, cx);
        self.register(Some(form));
        slack
    }

    fn register(&mut self, definition: Option<Linear>) {
        self.definitions.push(definition);
        self.bounds.push([None, None]);
        self.suspects.queued.push(false);
    }

    /// Removes the variables from the `vars`-th on. Their bounds must have been undone. Gives the steps taken.
    pub fn truncate(&mut self, vars: usize) -> usize {
        // With no limits, nothing here can be stopped.
        let cx = &Context::default();
        let _ = self.recover(cx);
        for var in self.vars().skip(vars).rev() {
            let shortest = |cell: &&Cell| self.tableau.row(cell.row).entries.len();
            if let Some(&cell) = self.tableau.column(var).iter().min_by_key(shortest) {
                let leaving = self.tableau.row(cell.row).basic;
                let _ = self.pivot(cell, &self.clamp(leaving, self.floor(leaving)), cx);
            }
            self.tableau.remove_last_var();
        }
        self.suspects.heap.retain(|var| var.0.index() < vars);
        self.suspects.queued.truncate(vars);
        self.definitions.truncate(vars);
        self.bounds.truncate(vars);
        cx.steps() as usize
    }

    pub fn definition(&self, var: Var) -> Option<&Linear> {
        self.definitions[var.index()].as_ref()
    }

    #[inline]
    pub fn bound(&self, var: Var, side: Side) -> Option<&Bound> {
        self.bounds[var.index()][side as usize].as_ref()
    }

    /// The tags of whichever bounds `var` has.
    pub fn tags(&self, var: Var) -> impl Iterator<Item = Tag> + '_ {
        self.bounds[var.index()].iter().flatten().map(|bound| bound.tag)
    }

    pub fn fixed(&self, var: Var) -> Option<&Int> {
        let (lower, upper) = (self.bound(var, Side::Lower)?, self.bound(var, Side::Upper)?);
        (lower.value == upper.value).then_some(&lower.value)
    }

    fn clamp(&self, var: Var, value: Int) -> Int {
        let broken =
            |side: Side| self.bound(var, side).filter(|bound| value.cmp(&bound.value) == side.beyond());
        Side::BOTH.into_iter().find_map(broken).map_or_else(|| value.clone(), |bound| bound.value.clone())
    }

    /// Compares the current value of `var` with `number`.
    #[inline]
    pub fn compare(&self, var: Var, number: &Int) -> Ordering {
        compare(self.tableau.value(var), number)
    }

    pub fn floor(&self, var: Var) -> Int {
        let (numerator, denominator) = self.tableau.value(var);
        numerator.div_floor(denominator)
    }

    pub fn nearest(&self, var: Var) -> Int {
        let (numerator, denominator) = self.tableau.value(var);
        numerator.div_round(denominator)
    }

    pub fn is_integer(&self, var: Var) -> bool {
        let (numerator, denominator) = self.tableau.value(var);
        denominator.is_one() || denominator.divides(numerator)
    }

    /// Whether `var` has room to move towards `side`.
    #[inline]
    pub fn can_move(&self, var: Var, side: Side) -> bool {
        self.bound(var, side).is_none_or(|bound| self.compare(var, &bound.value) == side.opposite().beyond())
    }

    /// Whether a bound would say more than the one that stands.
    #[inline]
    pub fn is_tighter(&self, var: Var, side: Side, value: &Int) -> bool {
        self.bound(var, side).is_none_or(|old| old.value.cmp(value) == side.beyond())
    }

    /// Adds a bound. Gives `false`, with a conflict, if it crosses the opposite one.
    pub fn tighten(&mut self, var: Var, side: Side, value: Int, tag: Tag) -> bool {
        if !self.is_tighter(var, side, &value) {
            return true;
        }
        if let Some(other) = self.bound(var, side.opposite()).filter(|b| b.value.cmp(&value) == side.beyond())
        {
            self.conflict = vec![tag, other.tag];
            return false;
        }
        let row = self.tableau.row_of(var);
        if row.is_none() && self.compare(var, &value) == side.beyond() {
            self.update(var, &value);
        }
        let old = self.bounds[var.index()][side as usize].replace(Bound { value, tag });
        self.trail.push((var, side, old));
        if let Some(row) = row {
            self.suspects.examine(self.tableau.row(row), &self.bounds);
        }
        true
    }

    /// A point to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bounds added since `mark`. Values stay, since they are as good a start as any.
    pub fn undo(&mut self, mark: usize) {
        for (var, side, old) in self.trail.drain(mark..).rev() {
            self.bounds[var.index()][side as usize] = old;
        }
    }

    pub fn update(&mut self, var: Var, value: &Int) {
        self.tableau.update(var, value, |row| self.suspects.examine(row, &self.bounds));
    }

    pub fn pivot(&mut self, cell: Cell, value: &Int, cx: &Context) -> Result<(), Stop> {
        cx.count(Counter::Pivots);
        self.tableau.start_pivot(cell, value, |row| self.suspects.examine(row, &self.bounds));
        self.recover(cx)
    }

    /// Makes the simplex usable again after it was stopped.
    pub fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.tableau.finish_pivot(cx, |row| self.suspects.examine(row, &self.bounds))
    }

    /// Moves to a rational point within the bounds, or gives `false` with a conflict.
    pub fn check(&mut self, cx: &Context) -> Result<bool, Stop> {
        // Sparse pivots may cycle. Bland's rule cannot, but is slow, so it waits its turn.
        let mut patience = CHECK_PATIENCE + 2 * self.tableau.rows().len();
        while let Some(&Reverse(var)) = self.suspects.heap.peek() {
            cx.tick(1)?;
            let broken = |id| Some((id, broken_side(self.tableau.row(id), &self.bounds)?));
            let Some((id, side)) = self.tableau.row_of(var).and_then(broken) else {
                self.suspects.heap.pop();
                self.suspects.queued[var.index()] = false;
                continue;
            };
            let entries = &self.tableau.row(id).entries;
            let usable = entries
                .iter()
                .enumerate()
                .filter(|(_, e)| self.can_move(e.var, side.opposite().through(&e.coefficient)));
            let entering = match patience {
                0 => usable.min_by_key(|(_, entry)| entry.var),
                _ => usable
                    .min_by_key(|(_, e)| (self.tableau.column(e.var).len(), e.coefficient.bits(), e.var)),
            };
            let Some(bound) = self.bound(var, side) else { continue };
            let Some((position, _)) = entering else {
                self.conflict = self.blocking_tags(var, side.opposite()).chain([bound.tag]).collect();
                return Ok(false);
            };
            patience = patience.saturating_sub(1);
            self.pivot(Cell { row: id, position: position as u32 }, &bound.value.clone(), cx)?;
        }
        Ok(true)
    }

    /// The tags of the bounds in the row of `var` that hold it back from `side`.
    pub fn blocking_tags(&self, var: Var, side: Side) -> impl Iterator<Item = Tag> + '_ {
        let entries = self.tableau.row_of(var).into_iter().flat_map(|row| &self.tableau.row(row).entries);
        entries.filter_map(move |entry| Some(self.bound(entry.var, side.through(&entry.coefficient))?.tag))
    }

    /// The unit cube test of Bromberger and Weidenbach. If a point keeps half of each row's 1-norm
    /// away from that row's bounds, rounding it gives an integer solution, and the simplex moves there.
    /// On failure the values need another [`Self::check`].
    pub fn round_into_cube(&mut self, cx: &Context) -> Result<bool, Stop> {
        let mut shrunk = Vec::new();
        for var in self.vars() {
            let Some(form) = self.definition(var) else { continue };
            cx.tick(form.len())?;
            let margin = form.norm().div_floor(&Int::from(2));
            let inward = |side: Side| Some(&self.bound(var, side)?.value - &margin * side.step());
            match Side::BOTH.map(inward) {
                [Some(lower), Some(upper)] if lower > upper => return Ok(false),
                bounds => {
                    shrunk.extend(Side::BOTH.into_iter().zip(bounds).filter_map(|(s, b)| Some((var, s, b?))))
                }
            }
        }
        let mark = self.mark();
        shrunk.into_iter().for_each(|(var, side, value)| _ = self.tighten(var, side, value, 0));
        let fits = self.check(cx);
        self.undo(mark);
        if fits? {
            let point: Vec<Int> = self.vars().map(|var| self.nearest(var)).collect();
            for var in self.vars().filter(|&var| self.tableau.row_of(var).is_none()).collect::<Vec<_>>() {
                self.update(
                    var,
                    &self.definition(var).map_or_else(|| point[var.index()].clone(), |f| f.eval(&point)),
                );
            }
        }
        fits
    }
}
