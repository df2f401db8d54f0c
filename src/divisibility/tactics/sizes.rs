//! Interval propagation through the inequalities, and through the sizes that divisibility forces.
//!
//! This is a tactic of the oracle, which decides conjunctions of linear constraints, gcds and divisibilities
//! `f | g` (`f` divides `g`). It may refute one, or bound its variables so that their values can be tried.
//! Bounds are kept on *quantities*: variables, and sums of variables such as `x + 2y`.
//!
//! The *size* of a number is its absolute value. A multiple is zero or at least as large as its divisor, so
//! bounds flow both ways through `f | g`. A multiple of several divisors is a multiple of their lcm, which is
//! larger still. The rules are applied in rounds, until no [interval](super::intervals) narrows or the rounds
//! run out.
//!
//! For example, take `x >= 4`, `1 <= y <= 15`, `x | y` and `x + 1 | y`. The two divisors differ by 1, so
//! their lcm is their product, which is at least 20. The multiple `y` is not zero, so it is at least 20 too,
//! and that is a conflict.

use super::intervals::{Intervals, KnownBound, Quantity};
use crate::base::{Context, Failure, Map, OrConflict, Outcome, Reasons, Tactic};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::tuning::{MAX_CODIVISORS, MAX_INTERVAL_ROUNDS};
use crate::lia::Side;
use crate::num::{Int, Linear};

/// `divisor | multiple`, where each form has at most one quantity.
struct SizedDivisibility<'a> {
    divisor: Linear<Quantity>,
    multiple: Linear<Quantity>,
    reasons: &'a Reasons,
}

/// The pairs of forms whose gcd is 1, each in both orders, with the reasons for that.
type CoprimePairs<'a> = Map<(Linear<Quantity>, Linear<Quantity>), &'a Reasons>;

/// Whether a form that cannot be small may still be zero.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Zero {
    Possible,
    Excluded,
}

/// Intervals that hold every solution, or a refutation. They need not be the tightest, since there are at
/// most [`MAX_INTERVAL_ROUNDS`] rounds. `derived` are further divisibilities that follow from the system.
pub fn propagate_intervals(
    system: &System,
    derived: &[DivisibilityFact],
    findings: &Findings,
    cx: &Context,
) -> Outcome<Intervals> {
    let outcome = propagate(system, derived, cx);
    if let Err(Failure::Unsat(conflict)) = &outcome {
        cx.fired(Tactic::Intervals);
        // The user has not written the derived divisibilities, so an explanation names those that may have
        // taken part.
        for fact in derived.iter().filter(|fact| fact.reasons.is_subset(conflict)) {
            findings.note(|| Finding::Implied(system.meaning(&fact.divisor), system.meaning(&fact.multiple)));
        }
        findings.note(|| Finding::Sizes);
    }
    outcome
}

/// Starts from the inequalities, and applies the rules below in rounds.
fn propagate(system: &System, derived: &[DivisibilityFact], cx: &Context) -> Outcome<Intervals> {
    let mut intervals = Intervals::unbounded(system.vars);
    cx.tick(8 * system.cost())?;
    // Each inequality is a bound on one quantity, and needs no second look.
    for row in &system.inequalities {
        let form = intervals.express(&row.form);
        intervals.narrow(&form, Side::Lower, Int::ZERO, &row.reasons)?;
    }
    let mut divisibilities = Vec::new();
    for fact in system.all_divisibilities().chain(derived.iter().map(DivisibilityFact::view)) {
        let divisor = intervals.express(fact.divisor);
        let multiple = intervals.express(fact.multiple);
        divisibilities.push(SizedDivisibility { divisor, multiple, reasons: fact.reasons });
    }
    // The divisibilities with the same multiple make a group.
    divisibilities.sort_by(|a, b| a.multiple.cmp(&b.multiple));
    let coprime = coprime_pairs(system, &mut intervals);
    let definitions = intervals.take_definitions();

    for _ in 0..MAX_INTERVAL_ROUNDS {
        if !intervals.take_progress() {
            break;
        }
        for definition in &definitions {
            cx.tick(definition.len() * definition.cost())?;
            intervals.narrow_by_equation(definition)?;
        }
        for group in divisibilities.chunk_by(|a, b| a.multiple == b.multiple) {
            cx.tick(16 * group.len())?;
            for (position, fact) in group.iter().enumerate() {
                bound_divisor(&mut intervals, fact)?;
                bound_multiple(&mut intervals, fact, &group[..position])?;
            }
            multiply_coprime_divisors(&mut intervals, group, &coprime)?;
        }
    }
    Ok(intervals)
}

/// Collects the pairs `f` and `g` of the constraints `gcd(f, g) = 1`.
fn coprime_pairs<'a>(system: &'a System, intervals: &mut Intervals) -> CoprimePairs<'a> {
    let mut pairs = CoprimePairs::default();
    for gcd in system.gcds.iter().filter(|gcd| gcd.result.as_constant().is_some_and(Int::is_one)) {
        let left = intervals.express(&gcd.left);
        let right = intervals.express(&gcd.right);
        pairs.insert((left.clone(), right.clone()), &gcd.reasons);
        pairs.insert((right, left), &gcd.reasons);
    }
    pairs
}

/// `f | g` and `g != 0` give `1 <= |f| <= |g|`.
fn bound_divisor(intervals: &mut Intervals, fact: &SizedDivisibility) -> OrConflict<()> {
    let Some(non_zero) = intervals.least_abs(&fact.multiple) else { return Ok(()) };
    let at_least_one = KnownBound { value: Int::ONE, reasons: fact.reasons.with(&non_zero.reasons) };
    exclude_small(intervals, &fact.divisor, &at_least_one, Zero::Excluded)?;
    if let Some(greatest) = intervals.greatest_abs(&fact.multiple) {
        let reasons = at_least_one.reasons.with(&greatest.reasons);
        intervals.narrow(&fact.divisor, Side::Lower, -&greatest.value, &reasons)?;
        intervals.narrow(&fact.divisor, Side::Upper, greatest.value, &reasons)?;
    }
    Ok(())
}

/// `f | g` gives `g = 0` or `|g| >= |f|`. With another divisor `e` of the same multiple, it also gives
/// `g = 0` or `|g| >= |f| * |e| / c`, if `gcd(f, e)` divides the constant `c`. That is because
/// `lcm(f, e) = |f * e| / gcd(f, e)`. The first [`MAX_CODIVISORS`] of the `earlier` divisors are tried for
/// `e`.
fn bound_multiple(
    intervals: &mut Intervals,
    fact: &SizedDivisibility,
    earlier: &[SizedDivisibility],
) -> OrConflict<()> {
    let Some(mut size) = intervals.least_abs(&fact.divisor) else { return Ok(()) };
    size.reasons.add(fact.reasons);
    exclude_small(intervals, &fact.multiple, &size, Zero::Possible)?;
    for other in earlier.iter().take(MAX_CODIVISORS) {
        if let Some(shared) = constant_combination(&fact.divisor, &other.divisor)
            && let Some(other_size) = intervals.least_abs(&other.divisor)
        {
            let least_lcm = KnownBound {
                value: (&size.value * other_size.value).div_ceil(&shared),
                reasons: size.reasons.with(&other_size.reasons).with(other.reasons),
            };
            exclude_small(intervals, &fact.multiple, &least_lcm, Zero::Possible)?;
        }
    }
    Ok(())
}

/// A positive constant that is an integer combination of `f` and `g`, so that their gcd divides it. One is
/// found if both are constants, or if both are over the same quantity and not proportional.
fn constant_combination(f: &Linear<Quantity>, g: &Linear<Quantity>) -> Option<Int> {
    let constant = match (f.terms(), g.terms()) {
        ([], []) => f.constant.gcd(&g.constant),
        ([(_, a)], [(_, b)]) => f.combine(b, &-a, g).as_constant()?.abs(),
        _ => return None,
    };
    (!constant.is_zero()).then_some(constant)
}

/// If the pairwise coprime forms `f1, ..., fn` all divide `g`, then so does their product: `g = 0` or
/// `|g| >= |f1 ... fn|`. They are picked greedily from the first [`MAX_CODIVISORS`] divisors with variables
/// in a `group` that has one multiple.
fn multiply_coprime_divisors(
    intervals: &mut Intervals,
    group: &[SizedDivisibility],
    coprime: &CoprimePairs,
) -> OrConflict<()> {
    if coprime.is_empty() {
        return Ok(());
    }
    let mut chosen: Vec<&Linear<Quantity>> = Vec::new();
    let mut product = KnownBound { value: Int::ONE, reasons: Reasons::none() };
    for fact in group.iter().filter(|fact| !fact.divisor.is_constant()).take(MAX_CODIVISORS) {
        let why_coprime_to =
            |other: &Linear<Quantity>| coprime.get(&(fact.divisor.clone(), other.clone())).copied();
        let why_coprime: Option<Vec<&Reasons>> = chosen.iter().map(|other| why_coprime_to(other)).collect();
        if let Some(why_coprime) = why_coprime
            && let Some(size) = intervals.least_abs(&fact.divisor)
        {
            chosen.push(&fact.divisor);
            product.value *= &size.value;
            for reasons in why_coprime.into_iter().chain([fact.reasons, &size.reasons]) {
                product.reasons.add(reasons);
            }
        }
    }
    if chosen.len() > 1 {
        exclude_small(intervals, &group[0].multiple, &product, Zero::Possible)?;
    }
    Ok(())
}

/// Narrows the interval of `form`, given that `|form| >= size`, or that the form is zero if `zero` allows
/// that.
///
/// An interval cannot have a hole. So this helps only where one end is inside the hole, and can be moved
/// across it: `form >= -2` and `|form| >= 5` give `form >= 5`, or only `form >= 0` if zero is possible.
fn exclude_small(
    intervals: &mut Intervals,
    form: &Linear<Quantity>,
    size: &KnownBound,
    zero: Zero,
) -> OrConflict<()> {
    // The upper end of the form is the lower end of its negation.
    for signed in [form, &-form] {
        let Some(lower) = intervals.bound(signed, Side::Lower) else { continue };
        if lower.value > -&size.value {
            let stops_at_zero = zero == Zero::Possible && !lower.value.is_positive();
            let next_value = if stops_at_zero { Int::ZERO } else { size.value.clone() };
            intervals.narrow(signed, Side::Lower, next_value, &size.reasons.with(&lower.reasons))?;
        }
    }
    Ok(())
}
