//! Bound propagation: what the bounds on all other variables of a row imply for one of them.

use super::bounds::{Side, Simplex, Tag};
use crate::lia::simplex::column::Column;
use crate::num::Int;

/// A row, read as `sum of coefficient * variable = own coefficient * own variable`.
#[derive(Clone)]
pub struct RowView<'a, Terms> {
    pub terms: Terms,
    pub own: (Column, &'a Int),
}

impl<'a, Terms: Iterator<Item = (Column, &'a Int)> + Clone> RowView<'a, Terms> {
    /// Each variable and coefficient, with the side of the variable that takes `sum - own` towards `side`.
    #[inline]
    fn extremes(&self, side: Side) -> impl Iterator<Item = (Column, &'a Int, Side)> + Clone + use<'a, Terms> {
        let own = std::iter::once((self.own.0, self.own.1, side.opposite()));
        own.chain(self.terms.clone().map(move |(var, a)| (var, a, side.through(a))))
    }

    /// Calls `implied` with each new bound on a `wanted` variable that follows from pushing all the
    /// others towards `side`.
    #[inline]
    pub fn propagate(
        &self,
        simplex: &Simplex,
        side: Side,
        wanted: impl Fn(Column) -> bool,
        mut implied: impl FnMut(Column, Side, Int),
    ) {
        let mut free = None;
        for term in self.extremes(side) {
            if simplex.bound(term.0, term.2).is_none() && (!wanted(term.0) || free.replace(term).is_some()) {
                return;
            }
        }
        // How far past zero the relation goes towards `side`. It is the room that the variables share.
        let mut room = Int::ZERO;
        for (var, a, extreme) in self.extremes(side) {
            if let Some(bound) = simplex.bound(var, extreme) {
                room.add_product(&(a.abs() * extreme.step()), &bound.value);
            }
        }
        let mut report = |(var, a, extreme): (Column, &Int, Side)| {
            let start = simplex.bound(var, extreme).map_or(&Int::ZERO, |bound| &bound.value);
            let value = start - room.div_floor(&a.abs()) * extreme.step();
            if simplex.is_tighter(var, extreme.opposite(), &value) {
                implied(var, extreme.opposite(), value);
            }
        };
        match free {
            Some(term) => report(term),
            None => self.extremes(side).filter(|term| wanted(term.0)).for_each(report),
        }
    }

    /// The tags behind a bound on `var` that [`Self::propagate`] found.
    pub fn explain<'s>(
        &self,
        simplex: &'s Simplex,
        side: Side,
        var: Column,
    ) -> impl Iterator<Item = Tag> + use<'a, 's, Terms> {
        self.extremes(side)
            .filter(move |term| term.0 != var)
            .filter_map(|term| Some(simplex.bound(term.0, term.2)?.tag))
    }
}
