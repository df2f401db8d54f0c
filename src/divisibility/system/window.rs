//! A range of integers from which values are tried. Either of its ends may be missing.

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
