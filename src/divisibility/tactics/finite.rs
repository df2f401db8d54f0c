//! Trying all values: in a small box, over one period, or in a window near zero.

use super::csp;
use super::intervals::Intervals;
use crate::base::{Context, Map, Outcome, Reasons, Stop};
use crate::divisibility::system::checks::{Check, Test, fill_in_gcds};
use crate::divisibility::system::facts::Fact;
use crate::divisibility::tuning::{MAX_LISTED_BITS, MAX_LISTED_DIVISORS, MAX_VALUES};
use crate::lia::Side;
use crate::num::{Divisors, Int, Var, nearest, scope};

/// The values of one variable that must be tried.
struct Range {
    ends: [Option<Int>; 2],
    /// A number of consecutive values that is enough, if there is one.
    enough: Option<Int>,
    /// The only values within the ends that are possible, if the variable divides a constant. Then `enough` is their number.
    listed: Option<Vec<Int>>,
    reasons: Reasons,
}

pub struct FiniteSearch<'a> {
    checks: &'a [Check<'a>],
    ranges: Vec<Range>,
}

impl<'a> FiniteSearch<'a> {
    pub fn new(vars: usize, checks: &'a [Check<'a>], intervals: &Intervals) -> Self {
        // A variable that meets only constant moduli, and its own bounds, repeats itself.
        let mut periods = vec![Some(Int::ONE); vars];
        for check in checks {
            let period = match (&check.test, check.forms) {
                (Test::NonNegative, [form]) if form.len() == 1 && form.constant.bits() < 1024 => {
                    Some(&Int::ONE)
                }
                (Test::Divides | Test::DoesNotDivide, [modulus, _]) | (Test::LooseGcd(_), [_, modulus]) => {
                    modulus.as_constant()
                }
                (Test::Gcd, [value, _, modulus]) if value.is_constant() => modulus.as_constant(),
                _ => None,
            };
            for var in scope(check.forms) {
                let lcm = periods[var.index()].as_ref().zip(period).map(|(own, period)| own.lcm(period));
                periods[var.index()] = lcm.filter(|lcm| lcm.is_positive() && *lcm <= Int::from(MAX_VALUES));
            }
        }
        let range = |(i, period): (usize, Option<Int>)| {
            let bounds = Side::BOTH.map(|side| intervals.of_var(Var::new(i), side));
            let width = bounds[0].zip(bounds[1]).map(|(low, high)| &high.0 - &low.0 + 1);
            let enough = width.into_iter().chain(period).min();
            let reasons = Reasons::union(bounds.iter().flatten().map(|bound| &bound.1));
            Range {
                ends: bounds.map(|bound| bound.map(|bound| bound.0.clone())),
                enough,
                listed: None,
                reasons,
            }
        };
        Self { checks, ranges: periods.into_iter().enumerate().map(range).collect() }
    }

    /// Leaves a variable that one of `facts` makes a divisor of a constant only the values of those divisors.
    pub fn restrict_to_divisors(&mut self, facts: &[Fact<2>], cx: &Context) -> Result<(), Stop> {
        let mut known: Map<&Int, Option<Vec<Int>>> = Map::default();
        for Fact { forms: [divisor, multiple], reasons } in facts {
            let ([(var, a)], Some(constant)) = (
                divisor.terms(),
                multiple.as_constant().filter(|constant| (1..=MAX_LISTED_BITS).contains(&constant.bits())),
            ) else {
                continue;
            };
            if !known.contains_key(constant) {
                known.insert(constant, Divisors::of(constant, cx)?.list(MAX_LISTED_DIVISORS));
            }
            let (Some(divisors), range) = (&known[constant], &mut self.ranges[var.index()]) else { continue };
            cx.tick(4 * divisors.len())?;
            let is_inside = |value: &Int| {
                Side::BOTH
                    .into_iter()
                    .zip(&range.ends)
                    .all(|(side, end)| end.as_ref().is_none_or(|end| value.cmp(end) != side.beyond()))
            };
            let multiples = divisors
                .iter()
                .flat_map(|d| [d - &divisor.constant, -d - &divisor.constant])
                .filter(|multiple| a.divides(multiple));
            let values: Vec<Int> =
                multiples.map(|multiple| multiple.div_exact(a)).filter(is_inside).collect();
            if !values.is_empty()
                && range.enough.as_ref().is_none_or(|enough| *enough > Int::from(values.len()))
            {
                (range.enough, range.listed) = (Some(values.len().into()), Some(values));
                range.reasons.add(reasons);
            }
        }
        Ok(())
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
        for Range { ends: [low, high], enough, listed, .. } in &self.ranges {
            let count =
                enough.as_ref().and_then(Int::to_i64).map_or(width, |enough| width.min(enough as usize));
            cx.tick(count)?;
            domains.push(match listed {
                Some(values) => values[..count].to_vec(),
                None => nearest(&Int::ZERO, &Int::ONE, low.as_ref(), high.as_ref()).take(count).collect(),
            });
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
