//! Chooses how the search in `divisibility.rs` splits a system with divisibilities into cases.
//!
//! The *point* is an integer solution of the inequalities alone. Each split works towards ruling it out, by way of some
//! other constraint that it breaks:
//!
//! - a disequation, or a *non-multiple*, which says that one form does not divide another;
//! - a divisibility that a module knows of, where the *module* of `f` has the forms that `f` must divide;
//! - Bézout's identity `h = f s + g t`. Both that and a divisibility `g = f k` are called *links*.
//!
//! If `x` must divide `y`, and the point has `x = 3` and `y = 7`, one split supposes `y > 2 x` and concludes
//! `y >= 3 x`.
//!
//! A [`Split`] lists cases, of which the last is tried first. When a case is refuted, its negation is added, and when
//! all are, what is left is examined again. So the list never has to cover everything.

use super::dense::DenseInequalities;
use super::links::{LinearLink, divisors, linear, linear_links, sole_part};
use super::modules::{Module, derive_link};
use crate::base::{Context, Justified, Outcome, Reasons, Stop};
use crate::lia::Side;
use crate::nonlinear::prover::journal::Hint;
use crate::nonlinear::prover::{
    Alias, Case, Consequence, Link, LinkPart, NonMultiple, PolySystem, Slab, Split, by_residues, by_sign,
};
use crate::num::{Divisors, Int, Linear, Neighbours, Poly, Var, factor};
use crate::proof::tuning::{DEEP_CASE, FEW_RESIDUES, NARROW_RADIUS, SMALL_QUOTIENT, VALUES_OF_A_DIVISOR};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// A split against the constraint that `point` breaks and that looks cheapest. Gives up if the point breaks none, or if
/// no split is found for the one that it breaks.
pub fn choose_split(
    system: &mut PolySystem,
    modules: &[Module],
    point: &[Int],
    cx: &Context,
) -> Outcome<Split> {
    let broken = broken_multiples(system, modules, point, cx)?.into_iter().min_by(|a, b| a.cost.cmp(&b.cost));
    if let Some(broken) = &broken
        && let Some(split) = by_primes(broken.divisor, modules, point, cx)?
    {
        return Ok(split);
    }
    if let Some(row) = system.disequations.iter().find(|row| row.poly.eval(point).is_zero()) {
        return Ok(by_sign(&row.poly));
    }
    // Opening a non-multiple adds two variables, so a broken multiple with few cases goes first.
    let is_cheap = broken.as_ref().is_some_and(|broken| broken.cost.cases <= SMALL_QUOTIENT.into());
    let mut non_multiples = system.non_multiples.iter();
    if !is_cheap
        && let Some(place) = non_multiples
            .position(|NonMultiple { divisor, row }| divisor.eval(point).divides(&row.poly.eval(point)))
    {
        return Ok(open_non_multiple(system, place));
    }
    match broken {
        Some(broken) => split_broken_multiple(system, &broken, point, cx),
        None => Ok(split_identity(system, point)),
    }
}

/// How much work it should be to rule out a broken multiple. Costs are compared field by field, and the least is best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// An estimate of the number of cases: the quotient, or the values of the divisor if those are fewer, but at least
    /// [`SMALL_QUOTIENT`]. It is 0 for a constant multiple, whose divisors can be listed.
    cases: Int,
    /// Whether the divisor is 0 at the point, where there is no quotient to go by.
    divisor_is_zero: bool,
    /// The absolute value of the quotient at the point.
    quotient: Int,
}

/// A member of the module of `divisor` whose value at the point is not a multiple of the divisor's.
struct BrokenMultiple<'a> {
    divisor: &'a Linear,
    multiple: Linear,
    /// The reasons of the links that make it a member.
    links: Reasons,
    cost: Cost,
}

/// The forms that the constraints speak of. Their multiples make better splits than an arbitrary basis of a module.
fn mentioned_forms(system: &PolySystem) -> BTreeSet<Linear> {
    let mut mentioned = BTreeSet::new();
    for row in system.inequalities.iter().chain(&system.disequations) {
        mentioned.insert(linear(&row.poly.homogeneous()).positive());
        mentioned.insert(linear(&row.poly).positive());
    }
    for link in &system.links {
        mentioned.extend(divisors(link).chain([&link.target]).map(|poly| linear(poly).positive()));
    }
    mentioned
}

/// The members of the modules that the point breaks. A module is infinite, so only its basis is looked at, and the
/// least multiple that it has of each form that the constraints mention.
fn broken_multiples<'a>(
    system: &PolySystem,
    modules: &'a [Module],
    point: &[Int],
    cx: &Context,
) -> Result<Vec<BrokenMultiple<'a>>, Stop> {
    let mentioned = mentioned_forms(system);
    let mut broken = Vec::new();
    for module in modules {
        cx.tick(8 * mentioned.len())?;
        let mut members = Vec::new();
        for form in &mentioned {
            let Some(Justified { value: factor, reasons: links }) = module.lattice.least_multiple(form)
            else {
                continue;
            };
            // The form itself is a multiple too, if the factor is coprime to the divisor.
            if !factor.is_one()
                && let Some(links) = module.links_for(form, cx)?
            {
                members.push(Justified { value: form.clone(), reasons: links });
            } else {
                members.push(Justified { value: form * &factor, reasons: links });
            }
        }
        members.extend(module.lattice.basis().cloned());
        let magnitude = module.divisor.eval(point).abs();
        for Justified { value: multiple, reasons: links } in members {
            if !magnitude.divides(&multiple.eval(point)) {
                let cost = cost_of(module, &magnitude, &multiple, point);
                broken.push(BrokenMultiple { divisor: &module.divisor, multiple, links, cost });
            }
        }
    }
    Ok(broken)
}

/// The cost of a broken `multiple` in a module whose divisor has the absolute value `magnitude` at the point.
fn cost_of(module: &Module, magnitude: &Int, multiple: &Linear, point: &[Int]) -> Cost {
    let quotient =
        if magnitude.is_zero() { Int::ZERO } else { multiple.eval(point).div_floor(magnitude).abs() };
    // A divisor of a constant has few values, however large it is.
    let values =
        if module.lattice.constant().is_some() { Int::from(VALUES_OF_A_DIVISOR) } else { magnitude.clone() };
    let cases = if multiple.is_constant() {
        Int::ZERO
    } else {
        quotient.clone().min(values).max(SMALL_QUOTIENT.into())
    };
    Cost { cases, divisor_is_zero: magnitude.is_zero(), quotient }
}

/// Splits on the quotient of a broken multiple, unless its divisor or one of its variables has fewer values to go
/// through. Gives up if the divisibility cannot be derived again for the proof.
fn split_broken_multiple(
    system: &mut PolySystem,
    broken: &BrokenMultiple,
    point: &[Int],
    cx: &Context,
) -> Outcome<Split> {
    let BrokenMultiple { divisor, multiple, links, cost } = broken;
    let multiple_varies = !multiple.is_constant();
    if multiple_varies && system.depth >= DEEP_CASE && is_narrow(system, divisor, point, cx)? {
        return Ok(by_value(&Poly::from(*divisor), point));
    }
    if let Some(var) = narrow_variable(system, multiple, cost) {
        return Ok(by_value(&Poly::var(var), point));
    }
    // The estimate is below the quotient just if the divisor has fewer values.
    if multiple_varies && cost.cases < cost.quotient && cost.quotient > SMALL_QUOTIENT.into() {
        return Ok(by_value(&Poly::from(*divisor), point));
    }
    match derive_link(system, divisor, multiple, links, cx)? {
        Some(link) => Ok(by_quotient(system, &link, point, cx)?),
        None => Ok(Split::GiveUp),
    }
}

/// Whether the inequalities keep `form` within [`NARROW_RADIUS`] of its value at the point.
fn is_narrow(system: &PolySystem, form: &Linear, point: &[Int], cx: &Context) -> Result<bool, Stop> {
    let inequalities = DenseInequalities::of(system);
    if !inequalities.variables.covers(form) {
        return Ok(false);
    }
    let mut polyhedron = inequalities.polyhedron(cx);
    if polyhedron.check(cx)?.is_err() {
        return Ok(false);
    }
    let dense = inequalities.variables.to_dense(form);
    for side in [Side::Lower, Side::Upper] {
        let Some(end) = polyhedron.extreme(&dense, side, cx)? else { return Ok(false) };
        if (end.value - form.eval(point)).abs() > NARROW_RADIUS.into() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The variable of `multiple` whose bounds are closest, if it has fewer values than a split on the quotient or on the
/// divisor would go through. That number is taken to be the geometric mean of `cost.cases` and `cost.quotient`.
fn narrow_variable(system: &PolySystem, multiple: &Linear, cost: &Cost) -> Option<Var> {
    let mut candidates = Vec::new();
    // A slab is a pair of bounds `0 <= p <= width`. Only those on a single variable count.
    for Slab { row, width } in system.slabs() {
        if row.poly.varying().len() == 1
            && (&width + SMALL_QUOTIENT).pow(2) < &cost.cases * &cost.quotient
            && let Some(var) = row.poly.vars().find(|&var| multiple.coefficient(var).is_some())
        {
            candidates.push((width, var));
        }
    }
    candidates.into_iter().min().map(|(_, var)| var)
}

/// The cases `poly = v` and then `poly <= v`, for its value `v` at the point.
fn by_value(poly: &Poly, point: &[Int]) -> Split {
    let excess = poly - &Poly::number(poly.eval(point));
    Split::Cases(vec![Case::of(Predicate::NonNegative(-&excess)), Case::of(Predicate::Zero(excess))])
}

/// Splits on the residue of `form` modulo a small `modulus`, or on whether a large one divides it.
pub fn by_residue(system: &mut PolySystem, form: &Linear, modulus: &Int) -> Split {
    match modulus.to_i64() {
        Some(small) if small <= FEW_RESIDUES => by_residues(system, &form.into(), small),
        _ => by_divisibility(modulus.clone(), form),
    }
}

/// The one case that `number` divides `form`.
fn by_divisibility(number: Int, form: &Linear) -> Split {
    Split::Cases(vec![Case::of(Predicate::Divides { divisor: Poly::number(number), multiple: form.into() })])
}

/// The cases for a divisor whose *primitive part*, the form without the gcd of its numbers, must divide a constant.
///
/// The one case is that the least prime of the constant divides that part. Either answer leaves a smaller constant.
/// Once that is 1, only the sign is left to choose, by a split on the value. Gives `None` if this way to split does not
/// apply: there is no such constant, or it is 1 and the part is not 1 or -1 at the point.
fn by_primes(
    divisor: &Linear,
    modules: &[Module],
    point: &[Int],
    cx: &Context,
) -> Result<Option<Split>, Stop> {
    let primitive = divisor.primitive();
    let Some(module) = modules.iter().find(|module| module.divisor == primitive) else { return Ok(None) };
    let Some(constant) = module.lattice.constant() else { return Ok(None) };
    Ok(match factor(&constant.value.abs(), cx)?.into_iter().min() {
        Some(prime) => Some(by_divisibility(prime, &primitive)),
        None if primitive.eval(point).divides(constant.value) => {
            Some(by_value(&Poly::from(&primitive), point))
        }
        None => None,
    })
}

/// Rules out the point, at which the one divisor of `link` does not divide its target. The sign of the divisor is
/// settled first.
fn by_quotient(system: &PolySystem, link: &Link, point: &[Int], cx: &Context) -> Result<Split, Stop> {
    let LinkPart { divisor, cofactor } = sole_part(link);
    // The magnitude is the divisor or its negation, whichever an inequality shows to be positive.
    let Some(magnitude) = system.positive_absolute_value(divisor) else { return Ok(by_sign(divisor)) };
    // From here on, `target = magnitude * cofactor` with `magnitude >= 1`.
    let cofactor = if magnitude.poly == *divisor { cofactor.clone() } else { -cofactor };
    let leap = match leap_over_gap(&link.target, &magnitude.poly, &cofactor, point, cx)? {
        Some(leap) => leap,
        None => leap_to_next_multiple(&link.target, &magnitude.poly, &cofactor, point),
    };
    let consequence = Consequence {
        claim: Predicate::NonNegative(leap.then),
        reasons: link.reasons.with(&magnitude.reasons),
        hints: leap.hints,
    };
    Ok(Split::Cases(vec![Case { claim: Predicate::NonNegative(leap.given), consequence: Some(consequence) }]))
}

/// The lemma `given >= 0 => then >= 0`, where the point meets the premise but not the conclusion.
struct Leap {
    given: Poly,
    then: Poly,
    hints: Vec<Hint>,
}

/// `magnitude > below => magnitude >= above`, where `below` and `above` are the divisors of the constant `target` on
/// either side of the value of `magnitude` at the point. Gives `None` if the target is not constant, or has no divisor
/// on one side.
fn leap_over_gap(
    target: &Poly,
    magnitude: &Poly,
    cofactor: &Poly,
    point: &[Int],
    cx: &Context,
) -> Result<Option<Leap>, Stop> {
    let Some(constant) = target.as_constant() else { return Ok(None) };
    let value = magnitude.eval(point);
    if constant.abs() <= value {
        return Ok(None);
    }
    let Neighbours { below: Some(below), above: Some(above) } =
        Divisors::of(&constant, cx)?.around(&value, cx)?
    else {
        return Ok(None);
    };
    let cofactor = if constant.is_negative() { -cofactor } else { cofactor.clone() };
    Ok(Some(Leap {
        given: &(magnitude - &Poly::number(below.clone())) - 1,
        then: magnitude - &Poly::number(above.clone()),
        hints: vec![Hint::Gap {
            divisor: magnitude.clone(),
            cofactor,
            number: constant.abs(),
            low: below + 1,
            high: above - 1,
        }],
    }))
}

/// `target > q magnitude => target >= (q + 1) magnitude`, for the quotient `q` at the point, rounded down. The cofactor
/// is at least `q + 1` or at most `q`, and the proof multiplies either bound by `magnitude`.
fn leap_to_next_multiple(target: &Poly, magnitude: &Poly, cofactor: &Poly, point: &[Int]) -> Leap {
    let q = target.eval(point).div_floor(&magnitude.eval(point));
    let excess = target - &(magnitude * &q);
    let at_most_q = &Poly::number(q) - cofactor;
    let above_q = &-&at_most_q - 1;
    let hints =
        vec![Hint::Product([above_q, magnitude.clone()]), Hint::Product([at_most_q, magnitude.clone()])];
    Leap { given: &excess - 1, then: &excess - magnitude, hints }
}

/// Replaces the non-multiple `not f | g` at `place` by `g - r = f k` and `0 < r < |f|`, with new variables `k` and `r`.
/// That needs the sign of `f`, so if that is not known, this splits on it and changes nothing.
fn open_non_multiple(system: &mut PolySystem, place: usize) -> Split {
    let NonMultiple { divisor: f, .. } = &system.non_multiples[place];
    let Some(magnitude) = system.positive_absolute_value(f) else { return by_sign(f) };
    let NonMultiple { divisor: f, row } = system.non_multiples.swap_remove(place);
    let g = row.poly;
    // The system makes `k` its next variable, and appends the two bounds on `g - f k`. They are not linear, so they are
    // taken out again and restated for `r`.
    let k = Poly::var(Var::new(system.vars));
    let first_bound = system.inequalities.len();
    system.add_remainder(&f, &magnitude.poly, &g, &row.reasons.with(&magnitude.reasons));
    let bounds = system.inequalities.split_off(first_bound);
    let Alias { variable: r, definition } = system.alias(&(&g - &(&f * &k)));
    let restated = [&r - 1, &(&magnitude.poly - &r) - 1];
    for (poly, bound) in restated.into_iter().zip(bounds) {
        let reasons = bound.reasons.with(&definition.reasons);
        system.inequalities.push(system.derive(Predicate::NonNegative, poly, reasons, Vec::new));
    }
    system.links.push(Link {
        target: &g - &r,
        parts: vec![LinkPart { divisor: f, cofactor: k }],
        reasons: definition.reasons,
    });
    Split::ExamineAgain
}

/// For an identity `h = f s + g t` where the gcd `c` of `f` and `g` at the point does not divide `h`, the split on the
/// residue of `f` modulo `c`, or else of `g`. For `c = 0` the split is on the sign. Gives up if no identity is broken
/// that has a form worth splitting on.
fn split_identity(system: &mut PolySystem, point: &[Int]) -> Split {
    for LinearLink { target, divisors, .. } in linear_links(&system.links) {
        let [f, g] = &divisors[..] else { continue };
        let common = f.eval(point).gcd(&g.eval(point));
        if common.divides(&target.eval(point)) {
            continue;
        }
        // It is no use to split on a form that is a multiple of `c` everywhere.
        if let Some(form) = divisors.iter().find(|divisor| !common.divides(&divisor.content())) {
            return if common.is_zero() { by_sign(&form.into()) } else { by_residue(system, form, &common) };
        }
    }
    Split::GiveUp
}
