//! Bound propagation: what the bounds on all other variables of a row imply for one of them.
//!
//! Read a row as `sum of a * x = 0`, with the basic variable among the terms. Push every term up to its *extreme*, the
//! bound at which it is greatest. The sum is then some number, the *room*. Since the true sum is 0, the terms together
//! fall short of their extremes by just that much. So no variable is further than `room / |a|` from its extreme, which
//! bounds it on its other side. Pushing every term down gives bounds in the same way.
//!
//! For `x + y - s = 0` with `x <= 3`, `y <= 2` and `s >= 4`, the room is `3 + 2 - 4 = 1`. So `x >= 2`, `y >= 1` and
//! `s <= 5`.
//!
//! If one term has no extreme, the row bounds only that term's variable. If two have none, it bounds nothing.

use super::bounds::Tag;
use super::column::Column;
use super::side::Side;
use super::state::Simplex;
use crate::num::Int;

/// A row of the tableau or the definition of a dormant slack, read as `denominator * basic = sum of terms`.
#[derive(Clone)]
pub struct RowView<'a, Terms> {
    pub basic: Column,
    pub denominator: &'a Int,
    pub terms: Terms,
}

/// A term of a row that is being pushed one way.
#[derive(Clone, Copy)]
struct PushedTerm<'a> {
    var: Column,
    /// Only the size of this matters. The term's sign has gone into `extreme`.
    coefficient: &'a Int,
    /// The side of the bound at which the variable stops.
    extreme: Side,
}

impl<'a, Terms: Iterator<Item = (Column, &'a Int)> + Clone> RowView<'a, Terms> {
    /// The terms of `sum of terms - denominator * basic`, when that is pushed towards `push`.
    #[inline]
    fn pushed_terms(&self, push: Side) -> impl Iterator<Item = PushedTerm<'a>> + Clone + use<'a, Terms> {
        let basic = PushedTerm { var: self.basic, coefficient: self.denominator, extreme: push.opposite() };
        let pushed =
            move |(var, coefficient)| PushedTerm { var, coefficient, extreme: push.through(coefficient) };
        std::iter::once(basic).chain(self.terms.clone().map(pushed))
    }

    /// Calls `implied` with each new bound on a `wanted` variable that follows from pushing all the other terms towards
    /// `push`.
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
        for term in self.pushed_terms(push) {
            if simplex.bound(term.var, term.extreme).is_none() {
                if !wanted(term.var) || unbounded.is_some() {
                    return;
                }
                unbounded = Some(term);
            }
        }

        // The room is how far past zero the sum gets. A term with no extreme counts as if its extreme were 0.
        let mut room = Int::ZERO;
        for term in self.pushed_terms(push) {
            if let Some(bound) = simplex.bound(term.var, term.extreme) {
                room.add_product(&(term.coefficient.abs() * term.extreme.step()), &bound.value);
            }
        }

        let mut derive_bound = |PushedTerm { var, coefficient, extreme }| {
            let start = simplex.bound(var, extreme).map_or(&Int::ZERO, |bound| &bound.value);
            let value = start - room.div_floor(&coefficient.abs()) * extreme.step();
            if simplex.is_tighter(var, extreme.opposite(), &value) {
                implied(var, extreme.opposite(), value);
            }
        };
        if let Some(term) = unbounded {
            derive_bound(term);
            return;
        }
        for term in self.pushed_terms(push) {
            if wanted(term.var) {
                derive_bound(term);
            }
        }
    }

    /// The tags behind a bound on `var` that [`Self::propagate`] found: those of the extremes of all other terms.
    pub fn explain<'s>(
        &self,
        simplex: &'s Simplex,
        push: Side,
        var: Column,
    ) -> impl Iterator<Item = Tag> + use<'a, 's, Terms> {
        self.pushed_terms(push)
            .filter(move |term| term.var != var)
            .filter_map(|term| Some(simplex.bound(term.var, term.extreme)?.tag))
    }
}
