//! The two kinds of integer with which values are tried: machine words, which may overflow, and those of any size.

use crate::limits::Budget;
use crate::term::polynomial::{gcd, product_work, words};
use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, Gcd, RemEuclid};

/// Why there is no result.
pub enum Stop {
    /// It does not fit this kind of integer.
    Overflow,
    Failure(String),
}

impl From<String> for Stop {
    fn from(why: String) -> Self {
        Self::Failure(why)
    }
}

/// Exact arithmetic. An operation charges what it costs beyond one on machine words.
pub trait Integer: Clone + Ord + From<bool> {
    fn of(number: &IBig) -> Result<Self, Stop>;
    /// The cells that it takes beyond those of a small number.
    fn cells(&self) -> usize;
    fn copy(&self, budget: &Budget) -> Result<Self, Stop>;
    fn plus(self, other: &Self, budget: &Budget) -> Result<Self, Stop>;
    fn times(self, other: &Self, budget: &Budget) -> Result<Self, Stop>;
    /// Euclidean division, by a number other than zero.
    fn quotient(self, divisor: Self, budget: &Budget) -> Result<Self, Stop>;
    fn remainder(self, divisor: Self, budget: &Budget) -> Result<Self, Stop>;
    fn gcd(self, other: Self, budget: &Budget) -> Result<Self, Stop>;
}

impl Integer for i64 {
    fn of(number: &IBig) -> Result<Self, Stop> {
        number.try_into().map_err(|_| Stop::Overflow)
    }

    fn cells(&self) -> usize {
        0
    }

    fn copy(&self, _: &Budget) -> Result<Self, Stop> {
        Ok(*self)
    }

    fn plus(self, other: &Self, _: &Budget) -> Result<Self, Stop> {
        self.checked_add(*other).ok_or(Stop::Overflow)
    }

    fn times(self, other: &Self, _: &Budget) -> Result<Self, Stop> {
        self.checked_mul(*other).ok_or(Stop::Overflow)
    }

    fn quotient(self, divisor: Self, _: &Budget) -> Result<Self, Stop> {
        self.checked_div_euclid(divisor).ok_or(Stop::Overflow)
    }

    fn remainder(self, divisor: Self, _: &Budget) -> Result<Self, Stop> {
        self.checked_rem_euclid(divisor).ok_or(Stop::Overflow)
    }

    fn gcd(self, other: Self, budget: &Budget) -> Result<Self, Stop> {
        let bits = self.unsigned_abs() | other.unsigned_abs();
        if bits == 0 {
            return Ok(0);
        }
        // The binary algorithm takes a round for each bit.
        budget.spend(4 * bits.ilog2() as usize)?;
        Gcd::gcd(self.unsigned_abs(), other.unsigned_abs()).try_into().map_err(|_| Stop::Overflow)
    }
}

/// The work of any operation on numbers of any size, besides that for their words.
const OVERHEAD: usize = 24;

impl Integer for IBig {
    fn of(number: &IBig) -> Result<Self, Stop> {
        Ok(number.clone())
    }

    fn cells(&self) -> usize {
        words(self) / 2
    }

    fn copy(&self, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(OVERHEAD + 2 * words(self))?;
        Ok(self.clone())
    }

    fn plus(self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(OVERHEAD + words(&self) + words(other))?;
        Ok(self + other)
    }

    fn times(self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(product_work(&self, other).saturating_add(OVERHEAD))?;
        Ok(self * other)
    }

    fn quotient(self, divisor: Self, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(product_work(&self, &divisor).saturating_add(2 * OVERHEAD))?;
        Ok(self.div_euclid(divisor))
    }

    fn remainder(self, divisor: Self, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(product_work(&self, &divisor).saturating_add(2 * OVERHEAD))?;
        Ok(self.rem_euclid(divisor).into())
    }

    fn gcd(self, other: Self, budget: &Budget) -> Result<Self, Stop> {
        Ok(gcd(&self, &other, budget)?)
    }
}
