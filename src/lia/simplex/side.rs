//! The two sides of a variable. One piece of code serves lower and upper bounds, by taking the side as an argument.

use crate::num::Int;
use std::cmp::Ordering;
use std::ops::{Index, IndexMut};

/// Which bound of a variable is meant, or which way the variable moves: down towards `Lower`, or up towards `Upper`.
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

    /// This side, as seen through a multiplication by `factor`: the side towards which `x` must move for `factor * x`
    /// to move towards this side. A negative factor flips it. So `Upper.through(-2)` is `Lower`: `-2*x` rises as `x`
    /// falls.
    #[inline]
    pub fn through(self, factor: &Int) -> Self {
        if factor.is_negative() { self.opposite() } else { self }
    }

    /// How a value that lies beyond a bound of this side compares with that bound: `Less` for a lower bound, and
    /// `Greater` for an upper one. So `value.cmp(bound) == side.beyond()` says that the value breaks the bound.
    #[inline]
    pub fn beyond(self) -> Ordering {
        if self == Self::Lower { Ordering::Less } else { Ordering::Greater }
    }

    /// The sign of a move towards this side: -1 for `Lower`, and 1 for `Upper`.
    pub fn sign(self) -> i64 {
        self.beyond() as i64
    }

    /// The tightest integer bound of this side that a fraction gives: `x >= 5/2` is `x >= 3`, and `x <= 5/2` is
    /// `x <= 2`.
    pub fn round(self, numerator: &Int, denominator: &Int) -> Int {
        if self == Self::Lower { numerator.div_ceil(denominator) } else { numerator.div_floor(denominator) }
    }
}

/// One item for each side.
#[derive(Clone, Copy, Debug, Default)]
pub struct BySide<T>([T; 2]);

impl<T> Index<Side> for BySide<T> {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for BySide<T> {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}
