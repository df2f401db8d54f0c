//! Trying all values: in a small box, over one period, or in a window near zero.
//!
//! This is a tactic of the oracle, for conjunctions of inequalities, gcds and divisibilities `f | g` (`f`
//! divides `g`). `decide/guess.rs` says when it runs. A *check* is one of those constraints, as a test on
//! points.
//!
//! A finite set of values is *enough* for a variable if, whenever there is a model, there is one that takes
//! its value from that set. There are three ways to know such a set.
//!
//! - The variable has an interval with two ends.
//! - It is *periodic*: apart from its own bounds, it occurs only modulo constants. Under `x >= 10`,
//!   `4 | x + y` and `not (6 | x)`, twelve consecutive values of `x` are enough.
//! - A form in it alone divides a constant, so that the divisors of that constant can be listed.
//!
//! The search takes at most a given number of values for each variable, and hands them to [`csp`]. A model
//! that it finds is a model in any case. Its failure is a refutation only if each variable that took part had
//! enough values.

use super::csp;
use super::intervals::Intervals;
use crate::base::{Context, IdVec, Map, Outcome, Reasons, Stop};
use crate::divisibility::system::checks::{Check, fill_in_gcds};
use crate::divisibility::system::facts::DivisibilityFact;
use crate::divisibility::system::window::Window;
use crate::divisibility::tuning::{
    MAX_LISTED_BITS, MAX_LISTED_DIVISORS, MAX_PERIODIC_BOUND_BITS, MAX_VALUES,
};
use crate::lia::Side;
use crate::num::{Divisors, Int, Var, scope};

/// What is known of the values that must be tried for one variable.
struct Domain {
    bounds: Window,
    /// How many values are enough, if finitely many are. Unless they are listed, any consecutive ones within
    /// the bounds do.
    enough: Option<Int>,
    /// The only values within the bounds that are possible, if they come from the divisors of a constant.
    listed: Option<Vec<Int>>,
    /// Why the bounds and the list hold.
    reasons: Reasons,
}

impl Domain {
    fn new(var: Var, period: Option<Int>, intervals: &Intervals) -> Self {
        let mut bounds = Window::default();
        let mut reasons = Reasons::none();
        for side in Side::BOTH {
            if let Some(bound) = intervals.of_var(var, side) {
                bounds.tighten(side, &bound.value);
                reasons.add(&bound.reasons);
            }
        }
        let width = match &bounds {
            Window { low: Some(low), high: Some(high) } => Some(high - low + 1),
            _ => None,
        };
        let enough = [width, period].into_iter().flatten().min();
        Self { bounds, enough, listed: None, reasons }
    }

    /// Whether `count` values are too few.
    fn needs_more_than(&self, count: usize) -> bool {
        self.enough.as_ref().is_none_or(|enough| *enough > Int::from(count))
    }

    /// How many values are enough. It is `None` if no finite number is known, or if it does not fit a machine
    /// word.
    fn enough_count(&self) -> Option<usize> {
        usize::try_from(self.enough.as_ref()?.to_i64()?).ok()
    }

    /// The first `count` values of the list, or else the `count` that are nearest to zero.
    fn first_values(&self, count: usize) -> Vec<Int> {
        match &self.listed {
            Some(values) => values[..count].to_vec(),
            None => self.bounds.outwards_from(&Int::ZERO, &Int::ONE).take(count).collect(),
        }
    }
}

/// The checks of a system, with a domain for each of its variables.
pub struct FiniteSearch<'a> {
    checks: &'a [Check<'a>],
    domains: IdVec<Var, Domain>,
}

impl<'a> FiniteSearch<'a> {
    /// Works out each variable's domain from its interval and its period.
    pub fn new(vars: usize, checks: &'a [Check<'a>], intervals: &Intervals) -> Self {
        // The period of a variable is the lcm of those of its checks. It has none if a check has none, or if
        // it is too long.
        let mut periods: IdVec<Var, Option<Int>> = vec![Some(Int::ONE); vars].into();
        for check in checks {
            let of_check = period_of(check);
            for var in scope(check.forms()) {
                let lcm = periods[var].as_ref().zip(of_check).map(|(so_far, of_check)| so_far.lcm(of_check));
                periods[var] = lcm.filter(|lcm| lcm.is_positive() && *lcm <= Int::from(MAX_VALUES));
            }
        }
        let domains =
            periods.entries().map(|(var, period)| Domain::new(var, period.clone(), intervals)).collect();
        Self { checks, domains }
    }

    /// Uses each of the `facts` that reads `a*x + b | c` to list the values of `x`. A list is taken if it is
    /// shorter than what was enough before. A constant `c` is passed over if it is zero, has more than
    /// [`MAX_LISTED_BITS`] bits, or has more than [`MAX_LISTED_DIVISORS`] positive divisors.
    pub fn restrict_to_divisors(&mut self, facts: &[DivisibilityFact], cx: &Context) -> Result<(), Stop> {
        // The positive divisors of each constant so far, or `None` if it has too many.
        let mut divisors_of: Map<&Int, Option<Vec<Int>>> = Map::default();
        for fact in facts {
            let [(var, a)] = fact.divisor.terms() else { continue };
            let Some(c) = fact.multiple.as_constant() else { continue };
            if c.is_zero() || c.bits() > MAX_LISTED_BITS {
                continue;
            }
            if !divisors_of.contains_key(c) {
                divisors_of.insert(c, Divisors::of(c, cx)?.list(MAX_LISTED_DIVISORS));
            }
            let Some(divisors) = &divisors_of[c] else { continue };
            cx.tick(4 * divisors.len())?;

            // For a divisor `d` of either sign, `a*x + b = d` gives `x = (d - b) / a`.
            let b = &fact.divisor.constant;
            let domain = &mut self.domains[*var];
            let numerators = divisors.iter().flat_map(|d| [d - b, -d - b]);
            let solutions = numerators.filter(|n| a.divides(n)).map(|n| n.div_exact(a));
            let values: Vec<Int> = solutions.filter(|value| domain.bounds.contains(value)).collect();
            // The search cannot take an empty domain, so an empty list is not used.
            if !values.is_empty() && domain.needs_more_than(values.len()) {
                domain.enough = Some(values.len().into());
                domain.listed = Some(values);
                domain.reasons.add(&fact.reasons);
            }
        }
        Ok(())
    }

    /// The number of values for each variable with which a search is exhaustive, which is that of the largest
    /// domain. It is `None` if there is no variable, if a domain is infinite, or if together they have more
    /// than [`MAX_VALUES`] values.
    pub fn exhaustive_width(&self) -> Option<usize> {
        let mut total = 0;
        let mut largest = None;
        for domain in self.domains.iter() {
            let enough = domain.enough_count()?;
            if enough > MAX_VALUES - total {
                return None;
            }
            total += enough;
            largest = largest.max(Some(enough));
        }
        largest
    }

    /// Searches at most `width` values of each variable. It gives a model, a refutation, or `None` if there
    /// is no model among those values but there may be one outside.
    pub fn search(&self, width: usize, cx: &Context) -> Outcome<Option<Vec<Int>>> {
        let mut values = Vec::new();
        for domain in self.domains.iter() {
            let count = domain.enough_count().map_or(width, |enough| enough.min(width));
            cx.tick(count)?;
            values.push(domain.first_values(count));
        }
        let scopes: Vec<Vec<Var>> = self.checks.iter().map(|check| scope(check.forms())).collect();
        let failing_checks = match csp::solve(&values, &scopes, |i, point| self.checks[i].holds(point), cx)? {
            Ok(mut point) => {
                fill_in_gcds(self.checks, &mut point);
                return Ok(Some(point));
            }
            Err(failing_checks) => failing_checks,
        };

        // The conflict rests on the failing checks, and on the domains of their variables.
        let mut conflict = Reasons::none();
        for position in failing_checks.iter() {
            let check = &self.checks[position];
            conflict.add(check.reasons());
            if let Some(result) = check.loose_result() {
                conflict.add(&result.reasons);
            }
            for &var in &scopes[position] {
                // A value that was not tried might pass these checks, so nothing is refuted.
                if self.domains[var].needs_more_than(width) {
                    return Ok(None);
                }
                conflict.add(&self.domains[var].reasons);
            }
        }
        Err(conflict.into())
    }
}

/// A number that can be added to any variable of `check`, within that variable's bounds, without changing the
/// outcome. For `6 | x + y` it is 6. It is `None` if no such number is known.
fn period_of<'a>(check: &Check<'a>) -> Option<&'a Int> {
    match *check {
        // A bound on one variable is a part of its interval, and so holds for all the values that are tried.
        Check::NonNegative(row)
            if row.form.len() == 1 && row.form.constant.bits() <= MAX_PERIODIC_BOUND_BITS =>
        {
            Some(&Int::ONE)
        }
        Check::Divides(fact) | Check::DoesNotDivide(fact) => fact.divisor.as_constant(),
        // `gcd(f, m)` depends only on `f` modulo `m`.
        Check::LooseGcd { gcd, .. } => gcd.right.as_constant(),
        Check::Gcd { gcd, .. } if gcd.result.is_constant() => gcd.right.as_constant(),
        Check::NonNegative(_) | Check::NonZero(_) | Check::Gcd { .. } => None,
    }
}
