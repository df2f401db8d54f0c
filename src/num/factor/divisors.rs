//! The divisors of a number, which may be far too many to list.

use super::split::factor;
use crate::base::{Context, Stop};
use crate::num::int::Int;

/// Each positive divisor is, in one way, a member of the first list times one of the second. Both are sorted.
pub struct Divisors([Vec<Int>; 2]);

impl Divisors {
    /// Those of a non-zero number.
    pub fn of(n: &Int, cx: &Context) -> Result<Self, Stop> {
        let mut halves = [vec![Int::ONE], vec![Int::ONE]];
        for run in factor(n, cx)?.chunk_by(Int::eq) {
            let shorter = usize::from(halves[1].len() < halves[0].len());
            let half = &mut halves[shorter];
            for i in 0..half.len() * run.len() {
                cx.tick(half[i].cost() + 16)?;
                half.push(&half[i] * &run[0]);
            }
        }
        halves.iter_mut().for_each(|half| half.sort_unstable());
        Ok(Self(halves))
    }

    /// The positive ones in order, if there are at most `limit`.
    pub fn list(&self, limit: usize) -> Option<Vec<Int>> {
        let [first, second] =
            Some(&self.0).filter(|halves| halves[0].len().saturating_mul(halves[1].len()) <= limit)?;
        let mut all: Vec<Int> = first.iter().flat_map(|a| second.iter().map(move |b| a * b)).collect();
        all.sort_unstable();
        Some(all)
    }

    /// The greatest divisor below `value` and the least above it, negative ones included.
    pub fn around(&self, value: &Int, cx: &Context) -> Result<[Option<Int>; 2], Stop> {
        let ([first, second], size) = (&self.0, value.abs());
        let (mut below, mut above, mut smaller) = (Int::from(-1), None, second.len());
        for a in first {
            cx.tick(8 * size.cost())?;
            while smaller > 0 && a * &second[smaller - 1] >= size {
                smaller -= 1;
            }
            below = smaller.checked_sub(1).map(|i| a * &second[i]).into_iter().fold(below, Int::max);
            above = second[smaller..]
                .iter()
                .map(|b| a * b)
                .find(|product| *product > size)
                .into_iter()
                .chain(above)
                .min();
        }
        Ok(if value.is_negative() { [above.map(|above| -above), Some(-below)] } else { [Some(below), above] })
    }
}
