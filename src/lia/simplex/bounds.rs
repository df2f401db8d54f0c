//! The bounds that stand on each variable, and the trail by which they are taken back.
//!
//! Only the tightest bound of each side is kept. Bounds are integers and never strict, since over the integers
//! `x < 3` is `x <= 2`. So there is no need for the infinitesimals of a simplex over the reals.

use super::column::Column;
use super::fraction::Fraction;
use super::side::{BySide, Side};
use crate::base::IdVec;
use crate::num::Int;
use std::borrow::Borrow;

/// The caller's name for why a bound holds, such as a literal. The simplex only hands it back, in conflicts.
pub type Tag = u32;

#[derive(Clone, Debug)]
pub struct Bound {
    pub value: Int,
    pub tag: Tag,
}

/// What one side of a variable had before it got a new bound.
#[derive(Clone, Debug)]
struct Replaced {
    var: Column,
    side: Side,
    old: Option<Bound>,
}

/// The bounds of all variables.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    standing: IdVec<Column, BySide<Option<Bound>>>,
    /// Each change to `standing`, oldest first.
    trail: Vec<Replaced>,
}

impl Bounds {
    /// Makes room for one more variable, which has no bounds.
    pub fn add_var(&mut self) {
        self.standing.push(BySide::default());
    }

    /// Keeps the first `vars` variables. The bounds of the others must have been undone.
    pub fn truncate(&mut self, vars: usize) {
        self.standing.truncate(vars);
    }

    #[inline]
    pub fn get(&self, var: Column, side: Side) -> Option<&Bound> {
        self.standing[var][side].as_ref()
    }

    /// Puts `bound` in the place of the one that stands.
    #[inline]
    pub fn set(&mut self, var: Column, side: Side, bound: Bound) {
        let old = self.standing[var][side].replace(bound);
        self.trail.push(Replaced { var, side, old });
    }

    /// The side of the bound that `var` breaks if it has this value.
    #[inline]
    pub fn broken_side(&self, var: Column, value: &Fraction<impl Borrow<Int>>) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| {
            self.get(var, side).is_some_and(|bound| value.compare(&bound.value) == side.beyond())
        })
    }

    /// A point to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bounds set since `mark`.
    pub fn undo(&mut self, mark: usize) {
        for Replaced { var, side, old } in self.trail.drain(mark..).rev() {
            self.standing[var][side] = old;
        }
    }
}
