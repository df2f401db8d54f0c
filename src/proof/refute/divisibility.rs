//! Refuting linear constraints with divisibilities, in steps that a journal can hold.
//!
//! In each case, a constant divisor becomes an equation, and the modules are compared with the non-multiples and with
//! their own divisors. The oracle, which has refuted all this before, says which constraints matter and whether a prime
//! is to blame. Then an integer point of the inequalities shows which divisibility to split on.

use super::integers::dense_inequalities;
use super::modules::{Rule, adopt, derive, holds, linear, module, rules};
use crate::base::{Context, Outcome, Reasons, Stop};
use crate::divisibility::{Resolution, System, consult, failing_prime};
use crate::lia::{Polyhedron, Side, solve_conjunction};
use crate::nonlinear::prover::journal::{Hint, Journal, Witness, falsehood};
use crate::nonlinear::prover::{Case, Link, PolySystem, Split, by_residues, by_sign, refute_by_cases};
use crate::num::{Divisors, Int, Lattice, Linear, Poly, Var, factor, primes};
use crate::proof::tuning::{ADVICE_PER_TERM, FEW_LINKS, FEW_RESIDUES, MAX_SPLITS, SMALL_QUOTIENT};
use crate::sat::Predicate;
use std::collections::BTreeSet;

/// The system has changed, and is to be examined again.
const AGAIN: Outcome<Split> = Ok(Some(Vec::new()));

type Modules = Vec<(Linear, Lattice)>;

/// What is known of the links and non-multiples as they last were. Most splits only add inequalities.
#[derive(Default)]
struct Memory {
    tags: Option<Vec<(Vec<usize>, Poly)>>,
    modules: Modules,
}

fn tags(system: &PolySystem) -> Vec<(Vec<usize>, Poly)> {
    let links = system.links.iter().map(|link| (&link.reasons, link.equation()));
    links
        .chain(system.non_multiples.iter().map(|pair| (&pair.1.reasons, pair.1.poly.clone())))
        .map(|(reasons, poly)| (reasons.iter().collect(), poly))
        .collect()
}

pub fn refute_divisibilities(system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    let mut memory = Memory::default();
    refute_by_cases(system, MAX_SPLITS, |system| examine(system, &mut memory, cx))
}

fn examine(system: &mut PolySystem, memory: &mut Memory, cx: &Context) -> Outcome<Split> {
    invert_primes(system);
    simplify(system, cx)?;
    let mut point = integer_point(system, cx)?;
    if memory.tags != Some(tags(system)) {
        // The advice may leave out one of the two directions.
        if memory.tags.is_none()
            && system.links.len() <= FEW_LINKS
            && equate_associates(system, &modules_of(system, cx)?, cx)?
        {
            return AGAIN;
        }
        let is_first = memory.tags.replace(Vec::new()).is_none();
        if (is_first && !system.links.is_empty()) || system.links.len() > FEW_LINKS {
            if !follow_advice(system, is_first, cx)? {
                return Ok(None);
            }
            point = integer_point(system, cx)?;
        }
        memory.modules = modules_of(system, cx)?;
        if compare_modules(system, &memory.modules, cx)?
            || share_content(system)
            || equate_associates(system, &memory.modules, cx)?
        {
            return AGAIN;
        }
        let budget = ADVICE_PER_TERM * (1 + system.links.len() as u64);
        if let Some((prime, reasons)) =
            cx.within(budget, || failing_prime(&for_oracle(system), cx))?.flatten()
        {
            let local = PolySystem { inequalities: Vec::new(), ..with_companions(system, &reasons) };
            refute_by_cases(local, MAX_SPLITS, |local| examine_modulo(local, &prime, cx))?
                .map_or(Ok(()), Err)?;
        }
        memory.tags = Some(tags(system));
    }
    choose_split(system, &memory.modules, &point, cx)
}

/// Solves the equations. A link whose divisors are constant is one, and any other is divided by its common factor.
fn simplify(system: &mut PolySystem, cx: &Context) -> Outcome<()> {
    loop {
        system.normalise(cx)?;
        for mut link in std::mem::take(&mut system.links) {
            link.parts.retain(|part| !part[0].is_zero());
            if link.parts.iter().all(|part| part[0].degree() == 0) {
                system.add(Predicate::Zero(link.equation()), link.reasons);
            } else if !link.target.is_zero() {
                let common = content(&link).gcd(&linear(&link.target).content());
                link.parts
                    .iter_mut()
                    .map(|part| &mut part[0])
                    .chain([&mut link.target])
                    .for_each(|poly| *poly = poly.map(|a| a.div_exact(&common)));
                system.links.push(link);
            }
        }
        if system.equations.is_empty() {
            return Ok(());
        }
    }
}

/// The greatest number that divides all the divisors of a link.
fn content(link: &Link) -> Int {
    link.parts.iter().fold(Int::ZERO, |common, part| common.gcd(&linear(&part[0]).content()))
}

/// A number that divides the divisors of a link divides its target. Adds those equations, and tells whether there are any.
fn share_content(system: &mut PolySystem) -> bool {
    for link in system.links.clone().into_iter().filter(|link| !content(link).is_one()) {
        let (common, mut rest) = (content(&link), Poly::default());
        link.parts.iter().for_each(|[divisor, cofactor]| {
            rest = &rest + &(&divisor.map(|a| a.div_exact(&common)) * cofactor)
        });
        let (name, definition) = system.alias(&rest);
        system.equations.push(system.derive(
            Predicate::Zero,
            &link.target - &(&name * &common),
            link.reasons.with(&definition.reasons),
            Vec::new,
        ));
    }
    !system.equations.is_empty()
}

fn integer_point(system: &PolySystem, cx: &Context) -> Outcome<Vec<Int>> {
    let (rows, used) = dense_inequalities(system);
    let mut polyhedron = Polyhedron::new(used.len(), &rows, cx);
    polyhedron.check(cx)??;
    let integral = |conflict| system.journal.conclude(conflict, || (falsehood(), vec![Hint::Integral]));
    let values = if polyhedron.is_integral() {
        polyhedron.point()
    } else {
        solve_conjunction(used.len(), rows, Vec::new(), cx)?.map_err(integral)?
    };
    let mut point = vec![Int::ZERO; system.vars];
    used.into_iter().zip(values).for_each(|(var, value)| point[var.index()] = value);
    Ok(point)
}

/// Bézout's identity stands for its gcd there.
fn for_oracle(system: &PolySystem) -> System {
    let rows = |rows: &'_ [crate::nonlinear::prover::Row], relation: fn(Linear) -> Predicate| {
        rows.iter().map(|row| (relation(linear(&row.poly)), row.reasons.clone())).collect::<Vec<_>>()
    };
    let links =
        rules(&system.links).into_iter().map(
            |Rule { link, target, divisors }| match <[Linear; 2]>::try_from(divisors) {
                Ok([f, g]) => (Predicate::Gcd([target, f, g]), link.reasons.clone()),
                Err(divisors) => (Predicate::Divides([divisors[0].clone(), target]), link.reasons.clone()),
            },
        );
    let denials = system.non_multiples.iter().map(|(divisor, row)| {
        (Predicate::DoesNotDivide([divisor, &row.poly].map(linear)), row.reasons.clone())
    });
    System::of(
        system.vars,
        None,
        [rows(&system.inequalities, Predicate::NonNegative), rows(&system.disequations, Predicate::NonZero)]
            .concat()
            .into_iter()
            .chain(links)
            .chain(denials),
    )
}

/// The constraints with these reasons, and the rest of each gcd whose identity is among them.
fn with_companions(system: &PolySystem, reasons: &Reasons) -> PolySystem {
    let direction =
        |poly: &Poly| Some(poly.homogeneous()).filter(|poly| !poly.is_zero()).map(|poly| poly.primitive());
    let identities = system.links.iter().filter(|link| link.reasons.is_subset(reasons));
    let gcds: BTreeSet<Poly> =
        identities.filter(|link| link.parts.len() > 1).filter_map(|link| direction(&link.target)).collect();
    let links = system
        .links
        .iter()
        .filter(|link| link.parts.len() == 1)
        .map(|link| (&link.parts[0][0], &link.reasons));
    let all = links.chain(system.inequalities.iter().map(|row| (&row.poly, &row.reasons)));
    system.restricted(&Reasons::union(
        all.filter(|pair| direction(pair.0).is_some_and(|own| gcds.contains(&own)))
            .map(|pair| pair.1)
            .chain([reasons]),
    ))
}

/// Keeps only what the oracle's refutation needs, if that is quickly found. Gives `false` if it finds a model. Below the
/// first case, all inequalities and inverses stay, or the same split could come again.
fn follow_advice(system: &mut PolySystem, is_first: bool, cx: &Context) -> Result<bool, Stop> {
    let whole = for_oracle(system);
    let budget = ADVICE_PER_TERM * whole.cost() as u64;
    match cx.within(budget, || consult(&whole, budget / 16, true, cx))? {
        Some(Resolution::Conflict(reasons)) if is_first => *system = with_companions(system, &reasons),
        Some(Resolution::Conflict(reasons)) => {
            let inverses =
                system.links.iter().filter(|link| link.parts.iter().any(|part| part[0].degree() == 0));
            let kept = Reasons::union(inverses.map(|link| &link.reasons).chain([&reasons]));
            *system =
                PolySystem { inequalities: system.inequalities.clone(), ..with_companions(system, &kept) }
        }
        Some(_) => return Ok(false),
        None => {}
    }
    Ok(true)
}

fn modules_of(system: &PolySystem, cx: &Context) -> Result<Modules, Stop> {
    let rules = rules(&system.links);
    let stated = rules.iter().filter(|rule| rule.divisors.len() == 1).map(|rule| rule.divisors[0].clone());
    let divisors = stated
        .chain(system.non_multiples.iter().map(|pair| linear(&pair.0)))
        .filter(|divisor| !divisor.is_constant());
    let (divisors, rules): (BTreeSet<Linear>, Vec<&Rule>) =
        (divisors.flat_map(|divisor| [divisor.primitive(), divisor]).collect(), rules.iter().collect());
    divisors
        .into_iter()
        .map(|divisor| module(&divisor, &rules, &Journal::default(), cx).map(|lattice| (divisor, lattice)))
        .collect()
}

/// Refutes a non-multiple that a module holds. A divisor that divides a proper fraction of itself is zero, and this
/// tells whether there is one.
fn compare_modules(system: &mut PolySystem, modules: &[(Linear, Lattice)], cx: &Context) -> Outcome<bool> {
    for (divisor, lattice) in modules {
        for (_, row) in system.non_multiples.iter().filter(|pair| linear(&pair.0) == *divisor) {
            if let Some(links) = holds(lattice, &linear(&row.poly), cx)? {
                derive(system, [divisor, &linear(&row.poly)], &links, cx)?
                    .map_or(Ok(()), |reasons| Err(reasons.with(&row.reasons)))?;
            }
        }
        let root = divisor.primitive();
        if let Some((factor, links)) =
            lattice.least_multiple(&root).filter(|found| found.0 < divisor.content())
            && let Some(link) = adopt(system, [divisor, &(&root * &factor)], &links, cx)?
        {
            let root = Poly::from(&root);
            let hints = || vec![Hint::Factor([link.equation().div_rem(&root).0, root.clone()])];
            system.equations.push(system.derive(Predicate::Zero, root.clone(), link.reasons.clone(), hints));
            return Ok(true);
        }
    }
    Ok(false)
}

/// Splits on whether `modulus` divides `form`.
fn by_residue(system: &mut PolySystem, form: &Linear, modulus: &Int) -> Split {
    match modulus.to_i64().filter(|&modulus| modulus <= FEW_RESIDUES) {
        Some(modulus) => by_residues(system, &form.into(), modulus),
        None => Some(vec![Case::of(Predicate::Divides([Poly::number(modulus.clone()), form.into()]))]),
    }
}

/// Of a system that has no solution modulo a power of `prime`. Some link's divisors then all vanish at the point.
fn examine_modulo(system: &mut PolySystem, prime: &Int, cx: &Context) -> Outcome<Split> {
    simplify(system, cx)?;
    if share_content(system) {
        return AGAIN;
    }
    let (point, rules) = (integer_point(system, cx)?, rules(&system.links));
    let is_broken = |rule: &&Rule| {
        !rule
            .divisors
            .iter()
            .fold(Int::ZERO, |common, divisor| common.gcd(&divisor.eval(&point)))
            .gcd(prime)
            .divides(&rule.target.eval(&point))
    };
    let vanishes = |rule: &&Rule| rule.divisors.iter().all(|divisor| prime.divides(&divisor.eval(&point)));
    let chosen = rules.iter().filter(vanishes).min_by_key(|rule| !is_broken(rule));
    let form = chosen
        .and_then(|rule| rule.divisors.iter().find(|divisor| !prime.divides(&divisor.content())))
        .cloned();
    Ok(form.and_then(|form| by_residue(system, &form, prime)))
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

fn choose_split(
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

/// A divisor that a prime does not divide has an inverse modulo it. That lets its module cancel the prime.
fn invert_primes(system: &mut PolySystem) {
    for (modulus, row) in std::mem::take(&mut system.non_multiples) {
        let (root, divisors) =
            (row.poly.primitive(), || system.links.iter().map(|link| link.parts.iter().map(|part| &part[0])));
        let is_new = divisors()
            .any(|mut own| own.len() == 1 && own.any(|divisor| divisor.primitive() == root))
            && !divisors().any(|own| own.eq([&row.poly, &modulus]));
        match modulus.as_constant().filter(|number| is_new && primes::is_prime(number)) {
            Some(prime) => {
                let pair = [row.poly, modulus];
                let parts = [0, 1].map(|part| {
                    [pair[usize::from(part)].clone(), system.new_var(|| Witness::Bezout(part, pair.clone()))]
                });
                let link = Link { target: Poly::number(1), parts: parts.into(), reasons: row.reasons };
                let step = || (Predicate::Zero(link.equation()), vec![Hint::Coprime(pair[0].clone(), prime)]);
                system
                    .links
                    .push(Link { reasons: system.journal.conclude(link.reasons.clone(), step), ..link });
            }
            None => system.non_multiples.push((modulus, row)),
        }
    }
}

/// Two forms that divide each other, and are not negative, are equal. Adds one such equation, if there is any.
fn equate_associates(
    system: &mut PolySystem,
    modules: &[(Linear, Lattice)],
    cx: &Context,
) -> Result<bool, Stop> {
    let sign = |form: &Linear| system.why_non_negative(&Poly::from(form).tightened());
    let signed: Vec<_> = modules.iter().filter_map(|module| Some((module, sign(&module.0)?))).collect();
    for (place, ((f, of_f), f_sign)) in signed.iter().enumerate() {
        for ((g, of_g), g_sign) in &signed[..place] {
            cx.tick(8)?;
            if of_g.least_multiple(f).is_some()
                && let Some(up) = holds(of_f, g, cx)?
                && let Some(down) = holds(of_g, f, cx)?
                && let Some(up) = adopt(system, [f, g], &up, cx)?
                && let Some(down) = adopt(system, [g, f], &down, cx)?
            {
                let reasons = Reasons::union([f_sign, g_sign, &up.reasons, &down.reasons]);
                let bounds = [[&up, &down], [&down, &up]].map(|links| {
                    let [[f, k], [g, l]] = links.map(|link| link.parts[0].clone());
                    let products = [[f.clone(), &k - 1], [f.clone(), -&k], [-&g, &l - 1], [g.clone(), -&l]];
                    system.derive(Predicate::NonNegative, &g - &f, reasons.clone(), || {
                        products.map(Hint::Product).into()
                    })
                });
                let [first, second] = bounds;
                system.equations.push(system.derive(
                    Predicate::Zero,
                    first.poly,
                    first.reasons.with(&second.reasons),
                    Vec::new,
                ));
                return Ok(true);
            }
        }
    }
    Ok(false)
}
