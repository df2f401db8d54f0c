//! Looking for a model with small factors, after Borralleras, Larraz, Oliveras, Rodríguez-Carbonell and Rubio.
//!
//! If one factor of each product has few values, the problem is linear: with `-1 <= x <= 1`, the product `x*y` is `-y`,
//! 0 or `y`. A set with one factor of each product is a *cover*. For `x*y`, `x*z` and `u*v`, the set of `x` and `u` is
//! one.
//!
//! The search runs in *episodes*, and `theory.rs` asks this file what to suppose in each. In a *confined* episode, the
//! search supposes that each member of the cover lies in a small range. It may then find a model quickly. A refutation
//! that rests on some of the supposed bounds widens just those. Confined episodes alternate with *free* ones, in which
//! nothing is supposed, and so a refutation is an answer.

use super::product::{Factor, Product};
use super::tuning::{CONFINED_SHARE, FIRST_EPISODE, MAX_POINT_BITS, STEADY_REACH};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::graph::Form;
use crate::num::Int;
use crate::theory::{Episode, Job, Predicate, Scheduler};
use std::cmp::Reverse;

/// The scheduler's name for changing over from a free episode to a confined one, or back. It serves as a timer.
const CHANGE_OVER: Job = Job("change of confinement");

/// The supposition `centre - below <= factor <= centre + above`. Each of `below` and `above` is a *reach*.
#[derive(Debug)]
struct Range {
    factor: Form,
    /// The value nearest to zero that the factor's own bounds allow.
    centre: Int,
    below: Int,
    above: Int,
}

/// The cover with its ranges, and which kind of episode the search is in.
#[derive(Debug, Default)]
pub struct Confinement {
    ranges: Vec<Range>,
    /// The factors that have a range, or that have few values by themselves.
    covered: Set<Form>,
    is_confined: bool,
    /// The steps of the last free episode.
    free_steps: u64,
}

/// Of the factors of the `uncovered` products, the one that is best added to the cover. `results` has the `m` of each
/// product `m = x * y`. Gives `None` if all products are covered.
fn best_factor<'a>(uncovered: &[&'a Product], results: &Set<&Form>) -> Option<&'a Factor> {
    let factors = || uncovered.iter().flat_map(|product| product.factors());
    let mut uses: Map<&Form, usize> = Map::default();
    for factor in factors() {
        *uses.entry(&factor.form).or_default() += 1;
    }
    // A factor that is itself a product comes last, since it is seldom small even where its own factors are. Of the
    // others, the best covers the most products, and then has the narrowest bounds.
    factors().max_by_key(|factor| {
        let width_in_bits = factor.bounds.width().map_or(u64::MAX, |width| width.bits());
        (!results.contains(&factor.form), uses[&factor.form], Reverse(width_in_bits))
    })
}

impl Confinement {
    /// Whether the present episode is a confined one.
    pub fn is_confined(&self) -> bool {
        self.is_confined
    }

    /// Whether `factor` is in the cover.
    pub fn covers(&self, factor: &Form) -> bool {
        self.covered.contains(factor)
    }

    /// Extends the cover to `products`, greedily. Tells whether the present episode needs new suppositions for that,
    /// which it does if it is confined and a range was added.
    pub fn cover(&mut self, products: &[Product], cx: &Context) -> Result<bool, Stop> {
        for factor in products.iter().flat_map(Product::factors) {
            if factor.bounds.leave_few_values() {
                self.covered.insert(factor.form.clone());
            }
        }
        let is_uncovered =
            |product: &&Product| !self.covers(&product.x.form) && !self.covers(&product.y.form);
        let mut uncovered: Vec<&Product> = products.iter().filter(is_uncovered).collect();
        cx.tick(8 * uncovered.len())?;
        if uncovered.is_empty() {
            return Ok(false);
        }
        let results: Set<&Form> = products.iter().map(|product| &product.m.form).collect();
        while let Some(best) = best_factor(&uncovered, &results) {
            let centre = best.bounds.nearest_to_zero();
            self.ranges.push(Range { factor: best.form.clone(), centre, below: Int::ONE, above: Int::ONE });
            self.covered.insert(best.form.clone());
            uncovered.retain(|product| product.x.form != best.form && product.y.form != best.form);
            cx.tick(8 * uncovered.len())?;
        }
        Ok(self.is_confined)
    }

    /// The next episode. `refuted` has the positions of those suppositions of the last one that could not hold
    /// together, and each of them is widened. The kind of episode changes only if its time is up.
    pub fn next_episode(&mut self, refuted: &[usize], scheduler: &mut Scheduler, cx: &Context) -> Episode {
        for &position in refuted {
            // Each range makes two suppositions, and its lower bound comes first.
            let range = &mut self.ranges[position / 2];
            let reach = if position % 2 == 0 { &mut range.below } else { &mut range.above };
            *reach = widened(reach);
            if reach.bits() > MAX_POINT_BITS {
                // Widening has led nowhere, so the reach is capped, and the time of confinement is up at once.
                *reach = Int::from(2).pow(MAX_POINT_BITS as u32);
                scheduler.wait(CHANGE_OVER, 0, cx);
            }
        }
        if scheduler.offer(CHANGE_OVER, cx) {
            self.change_over(scheduler, cx);
        }
        let mut suppositions = Vec::new();
        if self.is_confined {
            for Range { factor, centre, below, above } in &self.ranges {
                let offset = factor.clone() - centre;
                suppositions.push(Predicate::NonNegative(offset.clone() + below));
                suppositions.push(Predicate::NonNegative(-offset + above));
            }
        }
        Episode { suppositions, steps: scheduler.steps_until(CHANGE_OVER, cx) }
    }

    /// Changes the kind of episode, and sets the timer for the next change. The first episode is free, and so are all
    /// as long as there is no range to suppose. Each free one is half as long again as the one before.
    fn change_over(&mut self, scheduler: &mut Scheduler, cx: &Context) {
        let can_confine = self.free_steps > 0 && !self.ranges.is_empty() && cx.uses(Tactic::SmallFactors);
        self.is_confined = can_confine && !self.is_confined;
        if self.is_confined {
            scheduler.wait(CHANGE_OVER, self.free_steps.saturating_mul(CONFINED_SHARE), cx);
        } else {
            self.free_steps = self.free_steps.saturating_add(self.free_steps / 2).max(FIRST_EPISODE);
            scheduler.wait(CHANGE_OVER, self.free_steps, cx);
        }
    }
}

/// The next reach. A small one grows by half, since most models are near zero. A large one is squared, so that a few
/// widenings get anywhere.
fn widened(reach: &Int) -> Int {
    if *reach < Int::from(STEADY_REACH) { reach + reach.div_ceil(&2.into()) } else { reach * reach }
}
