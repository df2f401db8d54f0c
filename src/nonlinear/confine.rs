//! Small factors, after Borralleras, Larraz, Oliveras, Rodríguez-Carbonell and Rubio.
//!
//! If one factor of each product has few values, the problem is linear. So a *cover* of the products is
//! supposed to lie in small ranges. A refutation that rests on some of those bounds widens them. Episodes with
//! the bounds alternate with free ones, in which a refutation is an answer.

use super::linearise::{Factor, Product};
use super::tuning::{CONFINED_SHARE, FEW_VALUES, FIRST_EPISODE, MAX_POINT_BITS, STEADY_REACH};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::num::{Int, Linear};
use crate::theory::{Episode, Predicate};
use std::cmp::Reverse;

#[derive(Debug)]
struct Range {
    factor: Linear,
    /// The value nearest zero that the assertions allow, and how far from there it may go each way.
    centre: Int,
    reach: [Int; 2],
}

#[derive(Debug, Default)]
pub struct Confinement {
    ranges: Vec<Range>,
    /// The factors that have a range, or that have few values by themselves.
    covered: Set<Linear>,
    is_active: bool,
    /// The length of the last free episode, and the step count at which the current episode ends.
    length: u64,
    until: u64,
}

fn width(factor: &Factor) -> Option<Int> {
    Some(factor.bounds[1].as_ref()? - factor.bounds[0].as_ref()?)
}

pub fn has_few_values(factor: &Factor) -> bool {
    width(factor).is_some_and(|width| width < Int::from(FEW_VALUES))
}

impl Confinement {
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    pub fn covers(&self, factor: &Linear) -> bool {
        self.covered.contains(factor)
    }

    /// Extends the cover to `products`, greedily. Tells whether that takes new suppositions now.
    pub fn cover(&mut self, products: &[Product], cx: &Context) -> Result<bool, Stop> {
        let known = self.ranges.len();
        self.covered.extend(
            products
                .iter()
                .flat_map(|product| &product[1..])
                .filter(|factor| has_few_values(factor))
                .map(|factor| factor.form.clone()),
        );
        let mut open: Vec<&Product> =
            products.iter().filter(|[_, x, y]| !self.covers(&x.form) && !self.covers(&y.form)).collect();
        let compounds: Set<&Linear> =
            products.iter().filter(|_| !open.is_empty()).map(|product| &product[0].form).collect();
        loop {
            cx.tick(8 * open.len())?;
            let mut degrees: Map<&Linear, usize> = Map::default();
            let factors = || open.iter().flat_map(|product| &product[1..]);
            factors().for_each(|factor| *degrees.entry(&factor.form).or_default() += 1);
            // A product is seldom small just because its factors are, so it comes last.
            let merit = |factor: &&Factor| {
                (
                    !compounds.contains(&factor.form),
                    degrees[&factor.form],
                    Reverse(width(factor).map_or(u64::MAX, |width| width.bits())),
                )
            };
            let Some(best) = factors().max_by_key(merit) else {
                return Ok(self.is_active && self.ranges.len() > known);
            };
            let centre = best.bounds[0].iter().fold(Int::ZERO, |centre, low| centre.max(low.clone()));
            let centre = best.bounds[1].iter().fold(centre, |centre, high| centre.min(high.clone()));
            self.ranges.push(Range { factor: best.form.clone(), centre, reach: [Int::ONE, Int::ONE] });
            self.covered.insert(best.form.clone());
            open.retain(|[_, x, y]| x.form != best.form && y.form != best.form);
        }
    }

    /// The next episode. Supposition `2 * i` is the lower bound of range `i`, and the next is its upper one.
    pub fn next_episode(&mut self, refuted: &[usize], cx: &Context) -> Episode {
        for &supposition in refuted {
            let reach = &mut self.ranges[supposition / 2].reach[supposition % 2];
            *reach = if *reach < Int::from(STEADY_REACH) {
                &*reach + reach.div_ceil(&2.into())
            } else {
                &*reach * &*reach
            };
            if reach.bits() > MAX_POINT_BITS {
                (*reach, self.until) = (Int::from(2).pow(MAX_POINT_BITS as u32), 0);
            }
        }
        if cx.steps() >= self.until {
            self.is_active = !self.is_active
                && self.length > 0
                && !self.ranges.is_empty()
                && cx.uses(Tactic::SmallFactors);
            if !self.is_active {
                self.length = self.length.saturating_add(self.length / 2).max(FIRST_EPISODE);
            }
            self.until = cx.steps().saturating_add(self.length.saturating_mul(if self.is_active {
                CONFINED_SHARE
            } else {
                1
            }));
        }
        let bounds = |Range { factor, centre, reach: [down, up] }: &Range| {
            let offset = factor.clone() - centre;
            [offset.clone() + down, -offset + up].map(Predicate::NonNegative)
        };
        let suppositions = self.ranges.iter().filter(|_| self.is_active).flat_map(bounds).collect();
        Episode { suppositions, steps: self.until - cx.steps() }
    }
}
