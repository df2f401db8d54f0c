//! The lower and upper bounds of the variables of the simplex, with a log by which they are taken back.
//!
//! To the simplex, every constraint is a bound on one variable (`state.rs`). A bound is set when the Boolean search
//! assigns its atom, and is undone when the search backtracks. A bound *stands* while it is in force.
//!
//! Only the tightest bound of each side is kept. Bounds are integers and never strict, since over the integers `x < 3`
//! is `x <= 2`. So there is no need for the infinitesimals of a simplex over the reals.

use super::column::Column;
use super::fraction::Fraction;
use super::side::{BySide, Side};
use crate::base::IdVec;
use crate::num::Int;
use std::borrow::Borrow;

/// The caller's name for why a bound holds, such as a literal. The simplex only hands it back, in conflicts.
pub type Tag = u32;

/// The number at which one side of a variable is bounded, and why.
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
    log: Vec<Replaced>,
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

    /// Puts `bound` in the place of the one that stands. The caller has made sure that it is tighter.
    #[inline]
    pub fn set(&mut self, var: Column, side: Side, bound: Bound) {
        let old = self.standing[var][side].replace(bound);
        self.log.push(Replaced { var, side, old });
    }

    /// The side of the bound that `var` breaks if it has this value, or `None` if the value is within its bounds.
    #[inline]
    pub fn broken_side(&self, var: Column, value: &Fraction<impl Borrow<Int>>) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| {
            self.get(var, side).is_some_and(|bound| value.compare(&bound.value) == side.beyond())
        })
    }

    /// A position in the log, to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Takes back the bounds set since `mark`.
    pub fn undo(&mut self, mark: usize) {
        for Replaced { var, side, old } in self.log.drain(mark..).rev() {
            self.standing[var][side] = old;
        }
    }
}
