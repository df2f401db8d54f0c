//! Trying all values: in a small box, over one period, or in a window near zero.

use super::checks::{Check, Relation, fill_in_gcds};
use super::intervals::Intervals;
use super::{Outcome, csp};
use crate::base::{Context, Reasons};
use crate::lia::Side;
use crate::num::{Int, Var, scope};

/// The most values that the domains of one search hold together.
const MAX_VALUES: usize = 1 << 21;

/// The values of one variable that must be tried.
struct Range {
    ends: [Option<Int>; 2],
    /// A number of consecutive values that is enough, if there is one.
    enough: Option<Int>,
    reasons: Reasons,
}

pub struct FiniteSearch<'a> {
    checks: &'a [Check<'a>],
    ranges: Vec<Range>,
}

impl<'a> FiniteSearch<'a> {
    pub fn new(vars: usize, checks: &'a [Check<'a>], intervals: &Intervals) -> Self {
        // A variable that meets only constant moduli, and its own bounds, repeats itself.
        let mut periods = vec![Int::ONE; vars];
        for check in checks {
            let period = match (&check.relation, check.forms) {
                (Relation::NonNegative, [form]) if form.len() == 1 && form.constant.bits() < 1024 => Int::ONE,
                (Relation::Divides | Relation::DoesNotDivide, [modulus, _])
                | (Relation::LooseGcd(_), [_, modulus]) => modulus.as_constant().cloned().unwrap_or_default(),
                (Relation::Gcd, [value, _, modulus]) if value.is_constant() => {
                    modulus.as_constant().cloned().unwrap_or_default()
                }
                _ => Int::ZERO,
            };
            for var in scope(check.forms) {
                let lcm = periods[var.index()].lcm(&period);
                periods[var.index()] = if lcm > Int::from(MAX_VALUES) { Int::ZERO } else { lcm };
            }
        }
        let range = |(i, period): (usize, Int)| {
            let bounds = Side::BOTH.map(|side| intervals.of_var(Var::new(i), side));
            let width = bounds[0].zip(bounds[1]).map(|(low, high)| &high.0 - &low.0 + 1);
            let enough = width.into_iter().chain(period.is_positive().then_some(period)).min();
            let reasons = Reasons::union(bounds.iter().flatten().map(|bound| &bound.1));
            Range { ends: bounds.map(|bound| bound.map(|bound| bound.0.clone())), enough, reasons }
        };
        Self { checks, ranges: periods.into_iter().enumerate().map(range).collect() }
    }

    /// The size of the largest domain, if an exhaustive search is possible.
    pub fn width(&self) -> Option<usize> {
        let sizes = self.ranges.iter().map(|range| usize::try_from(range.enough.as_ref()?.to_i64()?).ok());
        let sizes: Vec<usize> =
            sizes.map(|size| size.filter(|&size| size <= MAX_VALUES)).collect::<Option<_>>()?;
        (sizes.iter().sum::<usize>() <= MAX_VALUES).then(|| sizes.into_iter().max())?
    }

    /// Searches the `width` values nearest zero of each variable. That refutes only if they are all.
    pub fn search(&self, width: usize, cx: &Context) -> Outcome<Option<Vec<Int>>> {
        let mut domains = Vec::new();
        for Range { ends: [low, high], enough, .. } in &self.ranges {
            let count =
                enough.as_ref().and_then(Int::to_i64).map_or(width, |enough| width.min(enough as usize));
            cx.tick(count)?;
            domains.push(nearest(&Int::ZERO, &Int::ONE, low.as_ref(), high.as_ref()).take(count).collect());
        }
        let scopes: Vec<Vec<Var>> = self.checks.iter().map(|check| scope(check.forms)).collect();
        match csp::solve(&domains, &scopes, |i, point| self.checks[i].holds(point), cx)? {
            Ok(mut point) => {
                fill_in_gcds(self.checks, &mut point);
                Ok(Some(point))
            }
            Err(conflict) => {
                let mut reasons = Reasons::none();
                for i in conflict.iter() {
                    reasons.add(self.checks[i].reasons);
                    self.checks[i].allowed().inspect(|allowed| reasons.add(&allowed.reasons));
                    for range in scopes[i].iter().map(|var| &self.ranges[var.index()]) {
                        if range.enough.as_ref().is_none_or(|enough| *enough > Int::from(width)) {
                            return Ok(None);
                        }
                        reasons.add(&range.reasons);
                    }
                }
                Err(reasons.into())
            }
        }
    }
}

/// The numbers `start + k * step` between `low` and `high`, outwards from the one nearest `start`.
pub fn nearest<'a>(
    start: &Int,
    step: &'a Int,
    low: Option<&'a Int>,
    high: Option<&'a Int>,
) -> impl Iterator<Item = Int> + use<'a> {
    let line = crate::num::Progression::new(start, step.clone());
    let start = low.filter(|&low| low > start).map_or_else(|| start.clone(), |low| line.at_least(low));
    let start = high.filter(|&high| *high < start).map_or_else(|| start.clone(), |high| line.at_most(high));
    let (mut next, mut upwards) = ([&start + step, start], true);
    std::iter::from_fn(move || {
        (0..2).find_map(|_| {
            upwards = !upwards;
            let value = &mut next[usize::from(!upwards)];
            let inside = low.is_none_or(|low| *value >= *low) && high.is_none_or(|high| *value <= *high);
            inside.then(|| std::mem::replace(value, if upwards { &*value + step } else { &*value - step }))
        })
    })
}
