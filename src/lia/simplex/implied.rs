//! Bound propagation: what the bounds on all other variables of a row imply for one of them.
//!
//! A *row* is an equation of the simplex, solved for its *basic* variable (`tableau.rs`). `lia/propagate.rs` calls this
//! for the rows of variables that have new bounds, and turns the results into literals.
//!
//! Read a row as `sum of a * x = 0`, with the basic variable among the summands. Push every summand up to its
//! *extreme*, the bound at which it is greatest. The sum is then some number, the *room*. Since the true sum is 0, the
//! summands together fall short of their extremes by just that much. So no variable is further than `room / |a|` from
//! its extreme, which bounds it on its other side. Pushing every summand down gives bounds in the same way.
//!
//! For `x + y - s = 0` with `x <= 3`, `y <= 2` and `s >= 4`, the room is `3 + 2 - 4 = 1`. So `x >= 2`, `y >= 1` and
//! `s <= 5`.
//!
//! If one summand has no extreme, the row bounds only that summand's variable. If two have none, it bounds nothing.

use super::bounds::Tag;
use super::column::Column;
use super::side::Side;
use super::state::Simplex;
use crate::num::Int;

/// The equation `denominator * basic = sum of summands`. It is a row, or the definition of a variable that has no row
/// for now (`lazy_rows.rs`).
#[derive(Clone)]
pub struct RowView<'a, Summands> {
    pub basic: Column,
    pub denominator: &'a Int,
    pub summands: Summands,
}

/// A summand of a row that is being pushed one way.
#[derive(Clone, Copy)]
struct PushedSummand<'a> {
    var: Column,
    /// Only the absolute value of this matters. Its sign has gone into `extreme`.
    coefficient: &'a Int,
    /// The side of the bound at which the variable stops.
    extreme: Side,
}

impl<'a, Summands: Iterator<Item = (Column, &'a Int)> + Clone> RowView<'a, Summands> {
    /// The summands of the equation with `denominator * basic` moved to the right, each pushed towards `push`.
    #[inline]
    fn pushed_summands(
        &self,
        push: Side,
    ) -> impl Iterator<Item = PushedSummand<'a>> + Clone + use<'a, Summands> {
        let basic =
            PushedSummand { var: self.basic, coefficient: self.denominator, extreme: push.opposite() };
        let pushed =
            move |(var, coefficient)| PushedSummand { var, coefficient, extreme: push.through(coefficient) };
        std::iter::once(basic).chain(self.summands.clone().map(pushed))
    }

    /// Calls `implied` with each bound on a `wanted` variable that follows from pushing all the other summands towards
    /// `push`, and is tighter than the variable's own. The bounds are rounded to integers.
    #[inline]
    pub fn propagate(
        &self,
        simplex: &Simplex,
        push: Side,
        wanted: impl Fn(Column) -> bool,
        mut implied: impl FnMut(Column, Side, Int),
    ) {
        // Most rows imply nothing. That is found out first, with no arithmetic.
        let mut unbounded = None;
        for summand in self.pushed_summands(push) {
            if simplex.bound(summand.var, summand.extreme).is_none() {
                if !wanted(summand.var) || unbounded.is_some() {
                    return;
                }
                unbounded = Some(summand);
            }
        }

        // The room is how far past zero the sum gets. A summand with no extreme counts as if its extreme were 0.
        let mut room = Int::ZERO;
        for summand in self.pushed_summands(push) {
            if let Some(bound) = simplex.bound(summand.var, summand.extreme) {
                room.add_product(&(summand.coefficient.abs() * summand.extreme.sign()), &bound.value);
            }
        }

        let mut derive_bound = |PushedSummand { var, coefficient, extreme }| {
            let start = simplex.bound(var, extreme).map_or(&Int::ZERO, |bound| &bound.value);
            let value = start - room.div_floor(&coefficient.abs()) * extreme.sign();
            if simplex.is_tighter(var, extreme.opposite(), &value) {
                implied(var, extreme.opposite(), value);
            }
        };
        if let Some(summand) = unbounded {
            derive_bound(summand);
            return;
        }
        for summand in self.pushed_summands(push) {
            if wanted(summand.var) {
                derive_bound(summand);
            }
        }
    }

    /// Explains a bound on `var` that [`Self::propagate`] has found. It follows from the extremes of all other
    /// summands, and this gives their *tags*, the caller's names for those bounds.
    pub fn explain<'s>(
        &self,
        simplex: &'s Simplex,
        push: Side,
        var: Column,
    ) -> impl Iterator<Item = Tag> + use<'a, 's, Summands> {
        self.pushed_summands(push)
            .filter(move |summand| summand.var != var)
            .filter_map(|summand| Some(simplex.bound(summand.var, summand.extreme)?.tag))
    }
}
