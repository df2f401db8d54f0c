//! What follows from divisibilities with no split into cases.

use super::modules::{Rule, adopt, derive, holds, linear, module, rules};
use crate::base::{Context, Outcome, Reasons, Stop};
use crate::nonlinear::prover::journal::{Hint, Journal, Witness};
use crate::nonlinear::prover::{Link, PolySystem};
use crate::num::{Int, Lattice, Linear, Poly, primes};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// Solves the equations. A link whose divisors are constant is one, and any other is divided by its common factor.
pub fn simplify(system: &mut PolySystem, cx: &Context) -> Outcome<()> {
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
pub fn share_content(system: &mut PolySystem) -> bool {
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

pub fn modules_of(system: &PolySystem, cx: &Context) -> Result<Vec<(Linear, Lattice)>, Stop> {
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
pub fn compare_modules(
    system: &mut PolySystem,
    modules: &[(Linear, Lattice)],
    cx: &Context,
) -> Outcome<bool> {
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

/// A divisor that a prime does not divide has an inverse modulo it. That lets its module cancel the prime.
pub fn invert_primes(system: &mut PolySystem) {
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
pub fn equate_associates(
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
