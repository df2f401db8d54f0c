//! The state of the simplex, and the operations that keep its invariants.
//!
//! Every constraint is a bound on one variable. For `x + 2*y <= 7`, a *slack* variable `s` is made, with the
//! *definition* `s = x + 2*y` as an equation, and the constraint is the bound `s <= 7`. The variables that are not
//! slacks are *structural*. The equations hold whatever the Boolean search decides. Only the bounds come and go, each
//! with a *tag* that names it in conflicts.
//!
//! The equations are the *rows* of the *tableau*. Each is solved for one *basic* variable, in summands of the
//! *non-basic* ones (`tableau.rs`). The algorithm that moves the point within the bounds is in `check.rs`.
//!
//! Between any two operations:
//!
//! 1. The point satisfies every row.
//! 2. Each non-basic variable has an integer value within its bounds.
//! 3. A basic variable that breaks a bound can be found through the [`Suspects`], which list what has changed.
//!
//! Looser bounds keep all three true. So backtracking needs no pivot, and leaves the point where it is.
//!
//! In a *lazy* simplex, a basic slack may be *dormant*: it has no row, and its value is worked out from its definition
//! (see `lazy_rows.rs`).

use super::bounds::{Bound, Bounds, Tag};
use super::column::Column;
use super::fraction::Fraction;
use super::occurrences::Cell;
use super::side::Side;
use super::suspects::{Flags, Suspects};
use super::tableau::Tableau;
use crate::base::{Context, Counter, IdVec, Stop};
use crate::num::{Int, Linear};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The summands of the sum that a slack stands for, in increasing order of their variables, which are structural.
type Definition = Box<[(Column, Int)]>;

/// Variables with bounds, linear equations among them, and a rational point that satisfies the equations.
#[derive(Clone, Debug, Default)]
pub struct Simplex {
    pub tableau: Tableau,
    /// The definition of each slack. A structural variable has none.
    definitions: IdVec<Column, Option<Definition>>,
    /// Whether slacks may be dormant. It may change only while there is no variable.
    pub is_lazy: bool,
    /// For each structural variable of a lazy simplex, the slacks whose definitions contain it, oldest first.
    pub(super) slacks_containing: IdVec<Column, SmallVec<[Column; 4]>>,
    pub(super) bounds: Bounds,
    pub(super) suspects: Suspects,
    /// After a failure, the tags of bounds that cannot all hold.
    pub conflict: Vec<Tag>,
}

/// The variables.
impl Simplex {
    /// All the variables, oldest first.
    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Column> + ExactSizeIterator + use<> {
        (0..self.tableau.vars()).map(Column::new)
    }

    /// Adds a structural variable, with the value 0 and no bounds.
    pub fn add_var(&mut self) -> Column {
        self.add_column(None)
    }

    /// Adds a slack for a form over structural variables that has no constant.
    pub fn add_slack(&mut self, form: &Linear<Column>, cx: &Context) -> Column {
        let slack = self.add_column(Some(form.terms().into()));
        if self.is_lazy {
            self.suspects.flags[slack].is_dormant = true;
            for var in form.vars() {
                self.slacks_containing[var].push(slack);
                self.suspects.flags[var].is_in_slack = true;
            }
        } else {
            self.tableau.add_row(slack, form, cx);
        }
        slack
    }

    /// Adds a variable to every table: a slack if it has a `definition`. It gets no row here.
    fn add_column(&mut self, definition: Option<Definition>) -> Column {
        self.definitions.push(definition);
        self.bounds.add_var();
        self.suspects.flags.push(Flags::default());
        if self.is_lazy {
            self.slacks_containing.push(SmallVec::new());
        }
        self.tableau.add_var()
    }

    /// Keeps the first `vars` variables. The bounds of the others must have been undone. Gives the steps of work that
    /// it took, for the caller to charge.
    pub fn truncate(&mut self, vars: usize) -> usize {
        // This context has no limits, so nothing here can be stopped, and the `Result`s can be ignored.
        let cx = &Context::default();
        let _ = self.recover(cx);
        for var in (vars..self.tableau.vars()).map(Column::new).rev() {
            // A variable that occurs in rows is made basic, by the shortest of them. It is then in no other row, and
            // can be removed with that one.
            let row_length = |cell: &&Cell| self.tableau.row(cell.row).entries.len();
            if let Some(&cell) = self.tableau.column(var).iter().min_by_key(row_length) {
                let leaving = self.tableau.row(cell.row).basic;
                // The variable that becomes non-basic needs an integer value within its bounds.
                let value = self.clamp(leaving, self.floor(leaving));
                let _ = self.pivot(cell, &value, cx);
            }
            self.tableau.remove_last_var();
            if self.is_lazy {
                // Slacks go newest first, so this one is last in each list.
                for (contained, _) in self.definitions[var].iter().flatten() {
                    self.slacks_containing[*contained].pop();
                }
            }
        }
        self.suspects.truncate(vars);
        self.slacks_containing.truncate(vars);
        self.definitions.truncate(vars);
        self.bounds.truncate(vars);
        cx.steps() as usize
    }

    /// The summands that define `var`, if it is a slack.
    #[inline]
    pub fn definition(&self, var: Column) -> Option<&[(Column, Int)]> {
        self.definitions[var].as_deref()
    }

    /// The summands of a variable that is known to be a slack.
    #[inline]
    pub(super) fn summands_of(&self, slack: Column) -> &[(Column, Int)] {
        self.definition(slack).expect("a slack has terms")
    }

    /// The coefficient of `var` in the definition of a slack that contains it.
    pub(super) fn coefficient_in(&self, slack: Column, var: Column) -> &Int {
        let summands = self.summands_of(slack);
        let (_, coefficient) = &summands[summands.partition_point(|&(other, _)| other < var)];
        coefficient
    }

    /// A variable as a form over the structural ones.
    pub fn form(&self, var: Column) -> Linear<Column> {
        match self.definition(var) {
            Some(summands) => Linear::new(summands.to_vec(), Int::ZERO),
            None => Linear::var(var),
        }
    }

    /// In a lazy simplex, the slacks whose definitions contain `var`, dormant or not. Any other simplex keeps no such
    /// lists, and gives none.
    #[inline]
    pub fn slacks_containing(&self, var: Column) -> &[Column] {
        self.slacks_containing.get(var).map_or(&[], |slacks| slacks)
    }

    /// How many rows contain `var`, plus how many definitions do if the simplex is lazy. It measures what moving the
    /// variable costs.
    #[inline]
    pub fn dependants(&self, var: Column) -> usize {
        self.tableau.column(var).len() + self.slacks_containing(var).len()
    }

    #[inline]
    pub fn is_dormant(&self, var: Column) -> bool {
        self.suspects.flags[var].is_dormant
    }

    /// Whether the value of `var` follows from those of other variables.
    pub fn is_basic(&self, var: Column) -> bool {
        self.tableau.row_id(var).is_some() || self.is_dormant(var)
    }
}

/// The point.
impl Simplex {
    /// The value of any variable, dormant or not.
    #[inline]
    pub fn value(&self, var: Column) -> Fraction<Int> {
        if self.is_dormant(var) {
            return self.evaluate(self.summands_of(var));
        }
        let Fraction { numerator, denominator } = self.tableau.value(var);
        Fraction { numerator: numerator.clone(), denominator: denominator.clone() }
    }

    /// The value of a sum over structural variables.
    #[inline]
    fn evaluate(&self, summands: &[(Column, Int)]) -> Fraction<Int> {
        let mut sum = Fraction { numerator: Int::ZERO, denominator: Int::ONE };
        for (var, a) in summands {
            let value = self.tableau.value(*var);
            if *value.denominator == sum.denominator {
                sum.numerator.add_product(a, value.numerator);
            } else {
                // n/d + a * m/e = (n*e + a*d*m) / (d*e)
                sum.numerator *= value.denominator;
                sum.numerator.add_product(&(a * &sum.denominator), value.numerator);
                sum.denominator *= value.denominator;
            }
        }
        sum
    }

    /// Compares the value of `var` with `number`.
    #[inline]
    pub fn compare(&self, var: Column, number: &Int) -> Ordering {
        if self.is_dormant(var) {
            self.value(var).compare(number)
        } else {
            self.tableau.value(var).compare(number)
        }
    }

    /// The value of a variable that is not dormant, rounded down.
    pub fn floor(&self, var: Column) -> Int {
        self.tableau.value(var).floor()
    }

    /// The value of a variable that is not dormant, rounded to the nearest integer.
    pub fn nearest(&self, var: Column) -> Int {
        self.tableau.value(var).nearest()
    }

    /// Whether the value of a variable that is not dormant is an integer.
    pub fn is_integer(&self, var: Column) -> bool {
        self.tableau.value(var).is_integer()
    }

    /// Moves a non-basic variable to `value`. The basic variables follow, and may become suspects.
    pub fn update(&mut self, var: Column, value: &Int) {
        self.suspects.note_move(var);
        self.tableau.update(var, value, |row| self.suspects.examine(row, &self.bounds));
    }

    /// Makes the variable at `cell` the basic variable of its row. The old basic variable takes `value`. If a limit
    /// stops this, [`Self::recover`] must come before any other use.
    pub fn pivot(&mut self, cell: Cell, value: &Int, cx: &Context) -> Result<(), Stop> {
        cx.count(Counter::Pivots);
        self.suspects.note_move(self.tableau.row(cell.row).basic);
        self.tableau.start_pivot(cell, value, |row| self.suspects.examine(row, &self.bounds));
        self.recover(cx)
    }

    /// Finishes the pivot that is under way, if any. That makes the simplex usable again after it was stopped.
    pub fn recover(&mut self, cx: &Context) -> Result<(), Stop> {
        self.tableau.finish_pivot(cx, |row| self.suspects.examine(row, &self.bounds))
    }
}

/// The bounds.
impl Simplex {
    #[inline]
    pub fn bound(&self, var: Column, side: Side) -> Option<&Bound> {
        self.bounds.get(var, side)
    }

    /// Whether `var` has a bound on either side.
    #[inline]
    pub fn has_bound(&self, var: Column) -> bool {
        self.bound(var, Side::Lower).is_some() || self.bound(var, Side::Upper).is_some()
    }

    /// The tags of whichever bounds `var` has.
    pub fn tags(&self, var: Column) -> impl Iterator<Item = Tag> + '_ {
        Side::BOTH.into_iter().filter_map(move |side| Some(self.bound(var, side)?.tag))
    }

    /// The one value that the bounds of `var` leave it, if they are equal.
    pub fn fixed(&self, var: Column) -> Option<&Int> {
        let lower = self.bound(var, Side::Lower)?;
        let upper = self.bound(var, Side::Upper)?;
        (lower.value == upper.value).then_some(&lower.value)
    }

    /// The number within the bounds of `var` that is nearest to `value`.
    pub fn clamp(&self, var: Column, value: Int) -> Int {
        for side in Side::BOTH {
            if let Some(bound) = self.bound(var, side)
                && value.cmp(&bound.value) == side.beyond()
            {
                return bound.value.clone();
            }
        }
        value
    }

    /// The side of the bound that `var` breaks, if any. A non-basic variable breaks none.
    pub fn broken_side(&self, var: Column) -> Option<Side> {
        if !self.is_dormant(var) {
            self.bounds.broken_side(var, &self.tableau.row_of(var)?.value())
        } else if self.has_bound(var) {
            self.bounds.broken_side(var, &self.value(var))
        } else {
            None
        }
    }

    /// An estimate of how many variables [`Self::check`] has to look at.
    pub fn suspect_count(&self) -> usize {
        self.suspects.count()
    }

    /// Whether `var` has room to move towards `side`: it has no bound there, or has not reached it.
    #[inline]
    pub fn can_move(&self, var: Column, side: Side) -> bool {
        self.bound(var, side).is_none_or(|bound| self.compare(var, &bound.value) == side.opposite().beyond())
    }

    /// Whether `value`, as a bound of this side, would be strictly tighter than the one that `var` has, if any.
    #[inline]
    pub fn is_tighter(&self, var: Column, side: Side, value: &Int) -> bool {
        self.bound(var, side).is_none_or(|old| old.value.cmp(value) == side.beyond())
    }

    /// Asserts a bound, with no pivot. It is ignored if it is no tighter than the one that stands. Gives `false`, with
    /// a conflict, if it crosses the opposite bound. Any deeper conflict is for [`Self::check`] to find.
    pub fn tighten(&mut self, var: Column, side: Side, value: Int, tag: Tag) -> bool {
        if !self.is_tighter(var, side, &value) {
            return true;
        }
        if let Some(opposite) = self.bound(var, side.opposite())
            && opposite.value.cmp(&value) == side.beyond()
        {
            self.conflict = vec![tag, opposite.tag];
            return false;
        }
        // A non-basic variable must stay within its bounds, and can simply be moved there.
        if !self.is_basic(var) && self.compare(var, &value) == side.beyond() {
            self.update(var, &value);
        }
        self.bounds.set(var, side, Bound { value, tag });
        // A basic variable cannot be moved, so it becomes a suspect. A dormant one is not even evaluated yet.
        let is_suspect = match self.tableau.row_of(var) {
            Some(row) => self.bounds.broken_side(var, &row.value()).is_some(),
            None => self.is_dormant(var),
        };
        if is_suspect {
            self.suspects.add(var);
        }
        true
    }

    /// A state of the bounds, to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.bounds.mark()
    }

    /// Takes back the bounds added since `mark`. The values stay, since they are as good a start as any.
    pub fn undo(&mut self, mark: usize) {
        self.bounds.undo(mark);
    }
}
