//! Choosing the cases of a system with divisibilities: those that rule out an integer point of its inequalities.

use super::integers::dense_inequalities;
use super::modules::{adopt, holds, linear, rules};
use crate::base::{Context, Outcome, Reasons, Stop};
use crate::lia::{Polyhedron, Side};
use crate::nonlinear::prover::journal::Hint;
use crate::nonlinear::prover::{Case, Link, PolySystem, Split, by_residues, by_sign};
use crate::num::{Divisors, Int, Lattice, Linear, Poly, Var, factor};
use crate::proof::tuning::{FEW_RESIDUES, SMALL_QUOTIENT};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// Splits on whether `modulus` divides `form`.
pub fn by_residue(system: &mut PolySystem, form: &Linear, modulus: &Int) -> Split {
    match modulus.to_i64().filter(|&modulus| modulus <= FEW_RESIDUES) {
        Some(modulus) => by_residues(system, &form.into(), modulus),
        None => Some(vec![Case::of(Predicate::Divides([Poly::number(modulus.clone()), form.into()]))]),
    }
}

/// A multiple that is none at the point.
struct Broken<'a> {
    /// The less, the fewer cases it should take.
    cost: (Int, bool, Int),
    divisor: &'a Linear,
    multiple: Linear,
    links: Reasons,
}

fn broken_multiples<'a>(
    system: &PolySystem,
    modules: &'a [(Linear, Lattice)],
    point: &[Int],
    cx: &Context,
) -> Result<Vec<Broken<'a>>, Stop> {
    let bounded = system
        .inequalities
        .iter()
        .chain(&system.disequations)
        .flat_map(|row| [row.poly.homogeneous(), row.poly.clone()]);
    let linked = system
        .links
        .iter()
        .flat_map(|link| link.parts.iter().map(|part| part[0].clone()).chain([link.target.clone()]));
    let subjects: BTreeSet<Linear> = bounded.chain(linked).map(|poly| linear(&poly).positive()).collect();
    let mut found = Vec::new();
    for (divisor, lattice) in modules {
        cx.tick(8 * subjects.len())?;
        let size = divisor.eval(point).abs();
        let mut members = Vec::new();
        for (subject, (factor, links)) in
            subjects.iter().filter_map(|subject| Some((subject, lattice.least_multiple(subject)?)))
        {
            let itself = if factor.is_one() { None } else { holds(lattice, subject, cx)? };
            members.push(itself.map_or_else(|| (subject * &factor, links), |links| (subject.clone(), links)));
        }
        for (multiple, links) in members
            .into_iter()
            .chain(lattice.basis().cloned())
            .filter(|member| !size.divides(&member.0.eval(point)))
        {
            let quotient =
                if size.is_zero() { Int::ZERO } else { multiple.eval(point).div_floor(&size).abs() };
            let values =
                if lattice.constant().is_some() { Int::from(SMALL_QUOTIENT + 1) } else { size.clone() };
            let cost = if multiple.is_constant() {
                Int::ZERO
            } else {
                quotient.clone().min(values).max(SMALL_QUOTIENT.into())
            };
            found.push(Broken { cost: (cost, size.is_zero(), quotient), divisor, multiple, links });
        }
    }
    Ok(found)
}

pub fn choose_split(
    system: &mut PolySystem,
    modules: &[(Linear, Lattice)],
    point: &[Int],
    cx: &Context,
) -> Outcome<Split> {
    let multiple =
        broken_multiples(system, modules, point, cx)?.into_iter().min_by(|a, b| a.cost.cmp(&b.cost));
    if let Some(cases) =
        multiple.as_ref().map(|broken| by_primes(broken.divisor, modules, point, cx)).transpose()?.flatten()
    {
        return Ok(Some(cases));
    }
    if let Some(row) = system.disequations.iter().find(|row| row.poly.eval(point).is_zero()) {
        return Ok(by_sign(&row.poly));
    }
    let is_cheap = multiple.as_ref().is_some_and(|broken| broken.cost.0 <= SMALL_QUOTIENT.into());
    let denial = system
        .non_multiples
        .iter()
        .position(|(divisor, row)| divisor.eval(point).divides(&row.poly.eval(point)));
    let identity = rules(&system.links).into_iter().filter(|rule| rule.divisors.len() > 1).find_map(|rule| {
        let common = rule.divisors[0].eval(point).gcd(&rule.divisors[1].eval(point));
        let is_open = |divisor: &&Linear| !common.divides(&divisor.content());
        Some((
            rule.divisors.iter().find(is_open).filter(|_| !common.divides(&rule.target.eval(point)))?.clone(),
            common,
        ))
    });
    match (multiple, denial, identity) {
        (_, Some(place), _) if !is_cheap => Ok(open_non_multiple(system, place)),
        (Some(Broken { cost, divisor, .. }), ..)
            if cost.0 > Int::ZERO
                && system.depth >= SMALL_QUOTIENT as usize
                && is_narrow(system, divisor, point, cx)? =>
        {
            Ok(by_value(&divisor.into(), point))
        }
        (Some(Broken { cost, multiple, .. }), ..)
            if let Some(var) = narrow_variable(system, &multiple, &cost) =>
        {
            Ok(by_value(&Poly::var(var), point))
        }
        (Some(Broken { cost, divisor, .. }), ..)
            if cost.0 > Int::ZERO && cost.0 < cost.2 && cost.2 > SMALL_QUOTIENT.into() =>
        {
            Ok(by_value(&divisor.into(), point))
        }
        (Some(Broken { divisor, multiple, links, .. }), ..) => {
            match adopt(system, [divisor, &multiple], &links, cx)? {
                Some(link) => split_multiple(system, &link, point, cx),
                None => Ok(None),
            }
        }
        (_, _, Some((form, common))) if common.is_zero() => Ok(by_sign(&(&form).into())),
        (_, _, identity) => Ok(identity.and_then(|(form, common)| by_residue(system, &form, &common))),
    }
}

/// The value that `poly` has at the point comes first.
fn by_value(poly: &Poly, point: &[Int]) -> Split {
    let excess = poly - &Poly::number(poly.eval(point));
    Some(vec![Case::of(Predicate::NonNegative(-&excess)), Case::of(Predicate::Zero(excess))])
}

/// A variable of `multiple` that has fewer values than there are quotients and divisors to go through.
fn narrow_variable(system: &PolySystem, multiple: &Linear, cost: &(Int, bool, Int)) -> Option<Var> {
    let slabs = system.slabs().into_iter().filter(|(row, width)| {
        row.poly.varying().len() == 1 && (width + SMALL_QUOTIENT).pow(2) < &cost.0 * &cost.2
    });
    slabs
        .filter_map(|(row, width)| {
            Some((width, row.poly.vars().find(|&var| multiple.coefficient(var).is_some())?))
        })
        .min()
        .map(|found| found.1)
}

/// Gives a non-multiple its remainder, once the sign of its divisor is known.
fn open_non_multiple(system: &mut PolySystem, place: usize) -> Split {
    let divisor = system.non_multiples[place].0.clone();
    let Some(size) = system.positive_size(&divisor) else { return by_sign(&divisor) };
    let (_, row) = system.non_multiples.swap_remove(place);
    system.add_remainder(&divisor, &size.poly, &row.poly, &row.reasons.with(&size.reasons));
    let (quotient, bounds) =
        (Poly::var(Var::new(system.vars - 1)), system.inequalities.split_off(system.inequalities.len() - 2));
    let (remainder, definition) = system.alias(&(&row.poly - &(&divisor * &quotient)));
    for (poly, bound) in [&remainder - 1, &(&size.poly - &remainder) - 1].into_iter().zip(bounds) {
        system.inequalities.push(system.derive(
            Predicate::NonNegative,
            poly,
            bound.reasons.with(&definition.reasons),
            Vec::new,
        ));
    }
    system.links.push(Link {
        target: &row.poly - &remainder,
        parts: vec![[divisor, quotient]],
        reasons: definition.reasons,
    });
    Some(Vec::new())
}

/// Rules out the point, at which the one divisor of `link` does not divide its target.
fn split_multiple(system: &PolySystem, link: &Link, point: &[Int], cx: &Context) -> Outcome<Split> {
    let ([divisor, cofactor], target) = (&link.parts[0], &link.target);
    let Some(size) = system.positive_size(divisor) else { return Ok(by_sign(divisor)) };
    let cofactor = if size.poly == *divisor { cofactor.clone() } else { -cofactor };
    let (value, number) = (size.poly.eval(point), |value: Int| Poly::number(value));
    let quotient = target.eval(point).div_floor(&value);
    let (claim, consequence, hints) = if let Some(constant) =
        target.as_constant().filter(|constant| constant.abs() > value)
        && let [Some(below), Some(above)] = Divisors::of(&constant, cx)?.around(&value, cx)?
    {
        let factors = [size.poly.clone(), if constant.is_negative() { -&cofactor } else { cofactor }];
        (
            &(&size.poly - &number(below.clone())) - 1,
            &size.poly - &number(above.clone()),
            vec![Hint::Gap(factors, constant.abs(), [below + 1, above - 1])],
        )
    } else {
        let (excess, rest) = (target - &(&size.poly * &quotient), &number(quotient) - &cofactor);
        let hints = [&-&rest - 1, rest].map(|side| Hint::Product([side, size.poly.clone()]));
        (&excess - 1, &excess - &size.poly, hints.into())
    };
    let consequence = Some((Predicate::NonNegative(consequence), link.reasons.with(&size.reasons), hints));
    Ok(Some(vec![Case { claim: Predicate::NonNegative(claim), consequence }]))
}

/// Narrows a divisor of a number: by whether it has the least prime of that, and at last by its sign.
fn by_primes(
    divisor: &Linear,
    modules: &[(Linear, Lattice)],
    point: &[Int],
    cx: &Context,
) -> Result<Split, Stop> {
    let root = divisor.primitive();
    let Some((number, _)) =
        modules.iter().find(|module| module.0 == root).and_then(|module| module.1.constant())
    else {
        return Ok(None);
    };
    Ok(match factor(&number.abs(), cx)?.into_iter().min() {
        _ if !root.eval(point).divides(number) && number.is_unit() => None,
        None => by_value(&(&root).into(), point),
        Some(prime) => Some(vec![Case::of(Predicate::Divides([Poly::number(prime), (&root).into()]))]),
    })
}

/// Whether the inequalities leave `form` only a few values.
fn is_narrow(system: &PolySystem, form: &Linear, point: &[Int], cx: &Context) -> Result<bool, Stop> {
    let (rows, used) = dense_inequalities(system);
    if form.terms().iter().any(|term| used.binary_search(&term.0).is_err()) {
        return Ok(false);
    }
    let (mut polyhedron, dense) = (
        Polyhedron::new(used.len(), &rows, cx),
        form.rename(|var| Var::new(used.partition_point(|&other| other < var))),
    );
    let mut is_near = polyhedron.check(cx)?.is_ok();
    for side in [Side::Lower, Side::Upper] {
        is_near = is_near
            && polyhedron
                .extreme(&dense, side, cx)?
                .is_some_and(|end| (end.0 - form.eval(point)).abs() <= FEW_RESIDUES.into());
    }
    Ok(is_near)
}
