//! The divisors of a number, which may be far too many to list. Where a form must divide a constant, the solver asks
//! for them here, to try each as its value or to rule out the gap between two of them.
//!
//! The primes of the number are dealt into two coprime halves, and only the divisors of each half are listed. Each
//! divisor of the whole is a product of one from each list. For `360 = 8 * 45`, the lists `1, 2, 4, 8` and
//! `1, 3, 5, 9, 15, 45` stand for 24 divisors.

use super::split::factor;
use crate::base::{Context, Stop};
use crate::num::int::Int;

/// Each positive divisor is, in one way, a member of `first` times a member of `second`. Both lists are sorted.
pub struct Divisors {
    first: Vec<Int>,
    second: Vec<Int>,
}

/// The nearest divisors on either side of a value. Either is `None` if there is no divisor on that side.
#[derive(Debug, PartialEq, Eq)]
pub struct Neighbours {
    /// The greatest divisor that is less than the value.
    pub below: Option<Int>,
    /// The least divisor that is greater than the value.
    pub above: Option<Int>,
}

impl Divisors {
    /// The divisors of a non-zero number.
    pub fn of(n: &Int, cx: &Context) -> Result<Self, Stop> {
        let mut first = vec![Int::ONE];
        let mut second = vec![Int::ONE];
        // Each run is one prime, as often as it divides `n`. It goes to the half with the shorter list.
        for run in factor(n, cx)?.chunk_by(Int::eq) {
            let prime = &run[0];
            let shorter = if second.len() < first.len() { &mut second } else { &mut first };
            // The loop runs on into what it has pushed, and so multiplies by each power of the prime in turn.
            for i in 0..shorter.len() * run.len() {
                cx.tick(shorter[i].cost() + 16)?;
                shorter.push(&shorter[i] * prime);
            }
        }
        first.sort_unstable();
        second.sort_unstable();
        Ok(Self { first, second })
    }

    /// The positive divisors in increasing order, if there are at most `limit`.
    pub fn list(&self, limit: usize) -> Option<Vec<Int>> {
        if self.first.len().saturating_mul(self.second.len()) > limit {
            return None;
        }
        let mut all: Vec<Int> =
            self.first.iter().flat_map(|a| self.second.iter().map(move |b| a * b)).collect();
        all.sort_unstable();
        Some(all)
    }

    /// The divisors on either side of `value`, negative ones included. For the divisors of 10 and the value 3, they are
    /// 2 and 5.
    pub fn around(&self, value: &Int, cx: &Context) -> Result<Neighbours, Stop> {
        // First find the divisors around the absolute value. If no positive one is below it, the nearest is -1.
        let magnitude = value.abs();
        let mut below = Int::from(-1);
        let mut above: Option<Int> = None;
        // How many members `b` of the second list have `a * b < magnitude`. As `a` grows, this can only fall.
        let mut smaller = self.second.len();
        for a in &self.first {
            cx.tick(8 * magnitude.cost())?;
            while smaller > 0 && a * &self.second[smaller - 1] >= magnitude {
                smaller -= 1;
            }
            if smaller > 0 {
                below = below.max(a * &self.second[smaller - 1]);
            }
            let mut larger_products = self.second[smaller..].iter().map(|b| a * b);
            if let Some(product) = larger_products.find(|product| *product > magnitude)
                && above.as_ref().is_none_or(|least| product < *least)
            {
                above = Some(product);
            }
        }
        // The divisors are symmetric about zero.
        Ok(if value.is_negative() {
            Neighbours { below: above.map(|above| -above), above: Some(-below) }
        } else {
            Neighbours { below: Some(below), above }
        })
    }
}
