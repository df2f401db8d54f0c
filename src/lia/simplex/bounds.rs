//! The incremental simplex of Dutertre and de Moura: bounds that come and go, and a search for a
//! rational point within them.
//!
//! Every constraint is a bound on one variable. A form with several terms gets a *slack* variable, and a row
//! of the tableau that ties the two together. Non-basic variables always lie within their bounds. A basic one
//! that does not is pivoted with a variable of its row that has room to move. If none has, the bounds in that
//! row are a conflict. Taking a bound back needs no pivot, so backtracking is cheap.
//!
//! Most rows only watch a bound that holds, yet pivots fill them in. So in a *lazy* simplex a basic slack may be
//! *dormant*: it has no row, and its value is worked out from its definition when a variable in that has moved.
//! It gets its row when it breaks a bound, and loses it when a pivot would make it long.

use super::tableau::{Cell, Row, RowId, Tableau};
use crate::base::{Context, Counter, Stop, Tactic};
use crate::lia::simplex::column::Column;
use crate::lia::tuning::{CHECK_PATIENCE, LONG_ROW, SLEEPING_RATIO};
use crate::num::{Int, Linear};
use smallvec::SmallVec;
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

/// The terms of a slack.
type Definition = Box<[(Column, Int)]>;

/// What has to be looked at before the point is known to be within all bounds.
#[derive(Clone, Debug, Default)]
struct Suspects {
    /// The basic variables that may break a bound, least first.
    heap: BinaryHeap<Reverse<Column>>,
    /// The structural variables that have moved since the dormant slacks were looked at.
    moved: Vec<Column>,
    flags: Vec<Flags>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Flags {
    is_queued: bool,
    /// Only the variables that some slack of a lazy simplex holds are listed when they move.
    is_watched: bool,
    has_moved: bool,
    is_dormant: bool,
}

impl Suspects {
    #[inline]
    fn examine(&mut self, row: &Row, bounds: &[[Option<Bound>; 2]]) {
        self.note_move(row.basic);
        if !self.flags[row.basic.index()].is_queued && broken_side(row, bounds).is_some() {
            self.queue(row.basic);
        }
    }

    #[inline]
    fn queue(&mut self, var: Column) {
        if !std::mem::replace(&mut self.flags[var.index()].is_queued, true) {
            self.heap.push(Reverse(var));
        }
    }

    #[inline]
    fn note_move(&mut self, var: Column) {
        let flags = &mut self.flags[var.index()];
        if flags.is_watched && !std::mem::replace(&mut flags.has_moved, true) {
            self.moved.push(var);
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
    definitions: Vec<Option<Definition>>,
    pub is_lazy: bool,
    /// For each structural variable of a lazy simplex, the slacks that hold it, oldest first.
    holders: Vec<SmallVec<[Column; 4]>>,
    bounds: Vec<[Option<Bound>; 2]>,
    trail: Vec<(Column, Side, Option<Bound>)>,
    suspects: Suspects,
    /// After a failure, the tags of bounds that cannot all hold.
    pub conflict: Vec<Tag>,
}

impl Simplex {
    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Column> + ExactSizeIterator + use<> {
        (0..self.tableau.vars()).map(Column::new)
    }

    pub fn add_var(&mut self) -> Column {
        self.register(None);
        self.tableau.add_var()
    }

    /// Adds a variable for a homogeneous form over structural variables.
    pub fn add_slack(&mut self, form: &Linear<Column>, cx: &Context) -> Column {
        self.register(Some(form.terms().into()));
        let slack = self.tableau.add_var();
        if self.is_lazy {
            self.suspects.flags[slack.index()].is_dormant = true;
            for var in form.vars() {
                self.holders[var.index()].push(slack);
                self.suspects.flags[var.index()].is_watched = true;
            }
        } else {
            self.tableau.add_row(slack, form, cx);
        }
        slack
    }

    fn register(&mut self, definition: Option<Definition>) {
        self.definitions.push(definition);
        self.bounds.push([None, None]);
        self.suspects.flags.push(Flags::default());
        if self.is_lazy {
            self.holders.push(SmallVec::new());
        }
    }

    /// Removes the variables from the `vars`-th on. Their bounds must have been undone. Gives the steps taken.
    pub fn truncate(&mut self, vars: usize) -> usize {
        // With no limits, nothing here can be stopped.
        let cx = &Context::default();
        let _ = self.recover(cx);
        for var in (vars..self.tableau.vars()).map(Column::new).rev() {
            let shortest = |cell: &&Cell| self.tableau.row(cell.row).entries.len();
            if let Some(&cell) = self.tableau.column(var).iter().min_by_key(shortest) {
                let leaving = self.tableau.row(cell.row).basic;
                let _ = self.pivot(cell, &self.clamp(leaving, self.floor(leaving)), cx);
            }
            self.tableau.remove_last_var();
            for (held, _) in self.definitions[var.index()].iter().flatten().filter(|_| self.is_lazy) {
                self.holders[held.index()].pop();
            }
        }
        self.suspects.heap.retain(|var| var.0.index() < vars);
        self.suspects.moved.retain(|var| var.index() < vars);
        self.suspects.flags.truncate(vars);
        self.holders.truncate(vars);
        self.definitions.truncate(vars);
        self.bounds.truncate(vars);
        cx.steps() as usize
    }

    /// The terms of a slack.
    #[inline]
    pub fn definition(&self, var: Column) -> Option<&[(Column, Int)]> {
        self.definitions[var.index()].as_deref()
    }

    /// A variable as a form over the structural ones.
    pub fn form(&self, var: Column) -> Linear<Column> {
        self.definition(var).map_or_else(|| Linear::var(var), |terms| Linear::new(terms.to_vec(), Int::ZERO))
    }

    /// In a lazy simplex, the slacks that hold a structural variable.
    #[inline]
    pub fn holders(&self, var: Column) -> &[Column] {
        self.holders.get(var.index()).map_or(&[], |holders| holders)
    }

    #[inline]
    pub fn is_dormant(&self, var: Column) -> bool {
        self.suspects.flags[var.index()].is_dormant
    }

    pub fn is_basic(&self, var: Column) -> bool {
        self.tableau.row_of(var).is_some() || self.is_dormant(var)
    }

    /// The value of `var`, as a numerator and a positive denominator.
    #[inline]
    pub fn value(&self, var: Column) -> (Int, Int) {
        let Some(terms) = self.definition(var).filter(|_| self.is_dormant(var)) else {
            let (numerator, denominator) = self.tableau.value(var);
            return (numerator.clone(), denominator.clone());
        };
        let (mut sum, mut scale) = (Int::ZERO, Int::ONE);
        for (var, a) in terms {
            let (numerator, denominator) = self.tableau.value(*var);
            if *denominator == scale {
                sum.add_product(a, numerator);
            } else {
                sum *= denominator;
                sum.add_product(&(a * &scale), numerator);
                scale *= denominator;
            }
        }
        (sum, scale)
    }

    /// The side of the bound that a basic variable breaks.
    pub fn broken_side(&self, var: Column) -> Option<Side> {
        if !self.is_dormant(var) {
            return broken_side(self.tableau.row(self.tableau.row_of(var)?), &self.bounds);
        }
        self.tags(var).next()?;
        let (numerator, denominator) = self.value(var);
        let is_broken = |&side: &Side| {
            self.bound(var, side)
                .is_some_and(|bound| compare((&numerator, &denominator), &bound.value) == side.beyond())
        };
        Side::BOTH.into_iter().find(is_broken)
    }

    /// How many basic variables may break a bound.
    pub fn suspects(&self) -> usize {
        self.suspects.heap.len() + self.suspects.moved.len()
    }

    #[inline]
    pub fn bound(&self, var: Column, side: Side) -> Option<&Bound> {
        self.bounds[var.index()][side as usize].as_ref()
    }

    /// The tags of whichever bounds `var` has.
    pub fn tags(&self, var: Column) -> impl Iterator<Item = Tag> + '_ {
        self.bounds[var.index()].iter().flatten().map(|bound| bound.tag)
    }

    pub fn fixed(&self, var: Column) -> Option<&Int> {
        let (lower, upper) = (self.bound(var, Side::Lower)?, self.bound(var, Side::Upper)?);
        (lower.value == upper.value).then_some(&lower.value)
    }

    /// The nearest value within the bounds of `var`.
    pub fn clamp(&self, var: Column, value: Int) -> Int {
        let broken =
            |side: Side| self.bound(var, side).filter(|bound| value.cmp(&bound.value) == side.beyond());
        Side::BOTH.into_iter().find_map(broken).map_or_else(|| value.clone(), |bound| bound.value.clone())
    }

    /// Compares the current value of `var` with `number`.
    #[inline]
    pub fn compare(&self, var: Column, number: &Int) -> Ordering {
        if self.is_dormant(var) {
            let (numerator, denominator) = self.value(var);
            return compare((&numerator, &denominator), number);
        }
        compare(self.tableau.value(var), number)
    }

    pub fn floor(&self, var: Column) -> Int {
        let (numerator, denominator) = self.tableau.value(var);
        numerator.div_floor(denominator)
    }

    pub fn nearest(&self, var: Column) -> Int {
        let (numerator, denominator) = self.tableau.value(var);
        numerator.div_round(denominator)
    }

    pub fn is_integer(&self, var: Column) -> bool {
        let (numerator, denominator) = self.tableau.value(var);
        denominator.is_one() || denominator.divides(numerator)
    }

    /// Whether `var` has room to move towards `side`.
    #[inline]
    pub fn can_move(&self, var: Column, side: Side) -> bool {
        self.bound(var, side).is_none_or(|bound| self.compare(var, &bound.value) == side.opposite().beyond())
    }

    /// Whether a bound would say more than the one that stands.
    #[inline]
    pub fn is_tighter(&self, var: Column, side: Side, value: &Int) -> bool {
        self.bound(var, side).is_none_or(|old| old.value.cmp(value) == side.beyond())
    }

    /// Adds a bound. Gives `false`, with a conflict, if it crosses the opposite one.
    pub fn tighten(&mut self, var: Column, side: Side, value: Int, tag: Tag) -> bool {
        if !self.is_tighter(var, side, &value) {
            return true;
        }
        if let Some(other) = self.bound(var, side.opposite()).filter(|b| b.value.cmp(&value) == side.beyond())
        {
            self.conflict = vec![tag, other.tag];
            return false;
        }
        let row = self.tableau.row_of(var);
        let is_dormant = self.is_dormant(var);
        if row.is_none() && !is_dormant && self.compare(var, &value) == side.beyond() {
            self.update(var, &value);
        }
        let old = self.bounds[var.index()][side as usize].replace(Bound { value, tag });
        self.trail.push((var, side, old));
        if let Some(row) = row {
            if broken_side(self.tableau.row(row), &self.bounds).is_some() {
                self.suspects.queue(var);
            }
        } else if is_dormant {
            self.suspects.queue(var);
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

    pub fn update(&mut self, var: Column, value: &Int) {
        self.suspects.note_move(var);
        self.tableau.update(var, value, |row| self.suspects.examine(row, &self.bounds));
    }

    pub fn pivot(&mut self, cell: Cell, value: &Int, cx: &Context) -> Result<(), Stop> {
        cx.count(Counter::Pivots);
        self.suspects.note_move(self.tableau.row(cell.row).basic);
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
        let mut patience = CHECK_PATIENCE + 2 * self.tableau.vars();
        while let Some((var, side)) = self.next_broken(cx)? {
            let id = self.tableau.row_of(var).unwrap_or_else(|| {
                self.suspects.flags[var.index()].is_dormant = false;
                self.tableau.add_row(var, &self.form(var), cx)
            });
            if self.tableau.row(id).entries.len() > LONG_ROW
                && patience > 0
                && self.shift_singletons(id, side, cx)
            {
                continue;
            }
            let entries = &self.tableau.row(id).entries;
            cx.spend(entries.len() / 2);
            let usable = entries
                .iter()
                .enumerate()
                .filter(|(_, e)| self.can_move(e.var, side.opposite().through(&e.coefficient)));
            let entering = match patience {
                0 => usable.min_by_key(|(_, entry)| entry.var),
                _ => usable.min_by_key(|(_, e)| {
                    (
                        self.tableau.column(e.var).len() + self.holders(e.var).len(),
                        e.coefficient.bits(),
                        e.var,
                    )
                }),
            };
            let Bound { value, tag } = self.bound(var, side).expect("a broken bound exists").clone();
            let Some((position, entering)) = entering.map(|(position, entry)| (position as u32, entry.var))
            else {
                self.conflict = self.blocking_tags(var, side.opposite()).chain([tag]).collect();
                return Ok(false);
            };
            patience = patience.saturating_sub(1);
            if self.is_lazy && patience > 0 {
                self.put_to_sleep(entering, var, cx);
            }
            let row = self.tableau.row_of(var).expect("the pivot's row has stayed");
            self.pivot(Cell { row, position }, &value, cx)?;
        }
        Ok(true)
    }

    /// The least basic variable that is known to break a bound. It stays queued.
    #[inline]
    fn next_broken(&mut self, cx: &Context) -> Result<Option<(Column, Side)>, Stop> {
        loop {
            while let Some(&Reverse(var)) = self.suspects.heap.peek() {
                cx.tick(if self.is_dormant(var) {
                    1 + self.definition(var).map_or(0, <[_]>::len) / 2
                } else {
                    1
                })?;
                if let Some(side) = self.broken_side(var) {
                    return Ok(Some((var, side)));
                }
                self.suspects.heap.pop();
                self.suspects.flags[var.index()].is_queued = false;
            }
            if self.suspects.moved.is_empty() {
                return Ok(None);
            }
            while let Some(var) = self.suspects.moved.pop() {
                self.suspects.flags[var.index()].has_moved = false;
                cx.spend(self.holders(var).len());
                for &slack in &self.holders[var.index()] {
                    let Flags { is_dormant, is_queued, .. } = self.suspects.flags[slack.index()];
                    if is_dormant && !is_queued && self.broken_side(slack).is_some() {
                        self.suspects.queue(slack);
                    }
                }
            }
        }
    }

    /// Removes the rows of slacks that a pivot on `entering` and the row of `leaving` would make long.
    fn put_to_sleep(&mut self, entering: Column, leaving: Column, cx: &Context) {
        let length =
            |var: Column| self.tableau.row_of(var).map_or(0, |row| self.tableau.row(row).entries.len());
        let is_costly = |&var: &Column| {
            var != leaving
                && self
                    .definition(var)
                    .is_some_and(|terms| length(var) + length(leaving) > SLEEPING_RATIO * terms.len())
        };
        let slacks: SmallVec<[Column; 16]> = self
            .tableau
            .column(entering)
            .iter()
            .map(|cell| self.tableau.row(cell.row).basic)
            .filter(is_costly)
            .collect();
        for var in slacks {
            let row = self.tableau.row_of(var).expect("a basic variable has a row");
            cx.spend(self.tableau.row(row).entries.len() / 2);
            cx.fired(Tactic::LazyRows);
            self.tableau.remove_row(row);
            self.suspects.flags[var.index()].is_dormant = true;
        }
    }

    /// Mends a row, as far as it can, by moving the variables that are in no other. Tells whether that was enough.
    /// A pivot would move one of them at a time, and each pivot costs the whole row.
    fn shift_singletons(&mut self, id: RowId, side: Side, cx: &Context) -> bool {
        cx.spend(self.tableau.row(id).entries.len());
        for position in 0..self.tableau.row(id).entries.len() {
            let row = self.tableau.row(id);
            let (var, a) = (row.entries[position].var, &row.entries[position].coefficient);
            let Some(bound) = self
                .bound(row.basic, side)
                .filter(|_| self.tableau.column(var).len() == 1 && self.holders(var).len() <= 1)
            else {
                continue;
            };
            let steps = (&bound.value * &row.denominator - &row.numerator).abs().div_floor(&a.abs());
            let target = self.clamp(var, self.floor(var) + steps * side.opposite().through(a).step());
            self.update(var, &target);
        }
        broken_side(self.tableau.row(id), &self.bounds).is_none()
    }

    /// The tags of the bounds in the row of `var` that hold it back from `side`.
    pub fn blocking_tags(&self, var: Column, side: Side) -> impl Iterator<Item = Tag> + '_ {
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
            let margin = form.iter().map(|term| term.1.abs()).sum::<Int>().div_floor(&Int::from(2));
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
            for var in self.vars().filter(|&var| !self.is_basic(var)).collect::<Vec<_>>() {
                self.update(var, &self.form(var).eval_with(|column| &point[column.index()]));
            }
        }
        fits
    }
}
