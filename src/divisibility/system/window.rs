//! A range of integers, either of whose ends may be missing.
//!
//! The code that tries values for a variable (`lift/` and `tactics/finite.rs`) collects the variable's bounds
//! in a window, and then goes through it from a preferred value outwards. From 0 in steps of 1, the window
//! from -1 to 3 gives 0, 1, -1, 2 and 3.

use crate::lia::Side;
use crate::num::{Int, nearest};

/// The integers from `low` to `high`, both included. The default holds all integers.
#[derive(Clone, Debug, Default)]
pub struct Window {
    pub low: Option<Int>,
    pub high: Option<Int>,
}

impl Window {
    /// The window that holds `value` and nothing else.
    pub fn only(value: Int) -> Self {
        Self { low: Some(value.clone()), high: Some(value) }
    }

    pub fn is_one_value(&self) -> bool {
        self.low.is_some() && self.low == self.high
    }

    pub fn contains(&self, value: &Int) -> bool {
        self.low.as_ref().is_none_or(|low| value >= low)
            && self.high.as_ref().is_none_or(|high| value <= high)
    }

    /// Moves the end on the given side to `end`, if that makes the window smaller.
    pub fn tighten(&mut self, side: Side, end: &Int) {
        let own = match side {
            Side::Lower => &mut self.low,
            Side::Upper => &mut self.high,
        };
        // The old end is `beyond` the new one if it is below a new lower end, or above a new upper end.
        let is_tighter = own.as_ref().is_none_or(|old| old.cmp(end) == side.beyond());
        if is_tighter {
            *own = Some(end.clone());
        }
    }

    /// The member that is nearest to `value`. An empty window gives its upper end.
    pub fn clamp(&self, mut value: Int) -> Int {
        if let Some(low) = &self.low {
            value = value.max(low.clone());
        }
        if let Some(high) = &self.high {
            value = value.min(high.clone());
        }
        value
    }

    /// The members of the form `start + k * step`, outwards from the one that is nearest to `start`.
    pub fn outwards_from<'a>(&'a self, start: &Int, step: &'a Int) -> impl Iterator<Item = Int> + use<'a> {
        nearest(start, step, self.low.as_ref(), self.high.as_ref())
    }
}
