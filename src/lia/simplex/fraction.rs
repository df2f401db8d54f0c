//! The value of a variable of the simplex. It may be a fraction, since the simplex solves over the rationals.

use crate::num::Int;
use std::borrow::Borrow;
use std::cmp::Ordering;

/// A fraction with a positive denominator. It need not be in lowest terms, since that would cost a gcd.
///
/// `N` is `Int` for a value that was computed, and `&Int` for one that is borrowed from an equation of the simplex.
#[derive(Clone, Copy, Debug)]
pub struct Fraction<N> {
    pub numerator: N,
    pub denominator: N,
}

impl<N: Borrow<Int>> Fraction<N> {
    /// How the fraction compares with an integer.
    #[inline]
    pub fn compare(&self, number: &Int) -> Ordering {
        let numerator: &Int = self.numerator.borrow();
        let denominator: &Int = self.denominator.borrow();
        if denominator.is_one() { numerator.cmp(number) } else { numerator.cmp(&(number * denominator)) }
    }

    /// The numerator of `number - self`, over the denominator of this fraction. From `5/2` to 4 it is 3.
    #[inline]
    pub fn gap_to(&self, number: &Int) -> Int {
        number * self.denominator.borrow() - self.numerator.borrow()
    }

    #[inline]
    pub fn floor(&self) -> Int {
        self.numerator.borrow().div_floor(self.denominator.borrow())
    }

    #[inline]
    pub fn ceil(&self) -> Int {
        self.numerator.borrow().div_ceil(self.denominator.borrow())
    }

    #[inline]
    pub fn nearest(&self) -> Int {
        self.numerator.borrow().div_round(self.denominator.borrow())
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        let denominator: &Int = self.denominator.borrow();
        denominator.is_one() || denominator.divides(self.numerator.borrow())
    }
}
