//! What follows from the divisibilities of a linear system with no split into cases. `divisibility.rs` applies these
//! rules in each case of its search, and each rule logs its conclusion in the system's *journal*, for the proof.
//!
//! - `f | g` says that `g` is a multiple of `f`. A *non-multiple* is a constraint `not f | g`.
//! - A *link* is an equation `target = divisor * cofactor + ...`. With one part it is a divisibility, and with two it
//!   is Bézout's identity.
//! - The *module* of `f` has the forms that the links force `f` to divide. `modules.rs` computes it.
//! - The *primitive part* of a form is what is left when the gcd of its numbers is divided out, as `x + 2` is of
//!   `3 x + 6`.

use super::links::{divisors, linear, linear_links, record_link, sole_divisor, sole_part};
use super::modules::{Module, derive_divisibility, derive_link};
use crate::base::{Context, Failure, Justified, Outcome, Reasons, Stop};
use crate::nonlinear::prover::journal::{Hint, Witness};
use crate::nonlinear::prover::{Alias, Link, LinkPart, NonMultiple, PolyRow, PolySystem};
use crate::num::{Int, Linear, Poly, primes};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// Substitutes all equations away, and tidies the links. A link whose divisors have become constant is a linear
/// equation, and so is substituted in its turn.
pub fn simplify(system: &mut PolySystem, cx: &Context) -> Outcome<()> {
    loop {
        system.normalise(cx)?;
        for mut link in std::mem::take(&mut system.links) {
            link.parts.retain(|part| !part.divisor.is_zero());
            if divisors(&link).all(|divisor| divisor.degree() == 0) {
                system.add(Predicate::Zero(link.equation()), link.reasons);
            } else if !link.target.is_zero() {
                // A link whose target is 0 is dropped, since everything divides 0.
                remove_common_factor(&mut link);
                system.links.push(link);
            }
        }
        if system.equations.is_empty() {
            return Ok(());
        }
    }
}

/// The *content* of a link: the greatest number that divides all the coefficients and constants of its divisors.
fn content(link: &Link) -> Int {
    divisors(link).fold(Int::ZERO, |common, divisor| common.gcd(&linear(divisor).content()))
}

/// `c g = (c f) k` becomes `g = f k`.
fn remove_common_factor(link: &mut Link) {
    let common = content(link).gcd(&linear(&link.target).content());
    for part in &mut link.parts {
        part.divisor = part.divisor.map(|a| a.div_exact(&common));
    }
    link.target = link.target.map(|a| a.div_exact(&common));
}

/// `c f | g => c | g`: the content of a link divides its target. Adds the equation `target = c z`, with a new variable
/// `z`, for each link whose content `c` is not 1. Tells whether the system then has any equation. After [`simplify`] it
/// has none but these.
pub fn share_content(system: &mut PolySystem) -> bool {
    for link in system.links.clone() {
        let content = content(&link);
        if content.is_one() {
            continue;
        }
        let mut quotient = Poly::default();
        for LinkPart { divisor, cofactor } in &link.parts {
            quotient = &quotient + &(&divisor.map(|a| a.div_exact(&content)) * cofactor);
        }
        let Alias { variable: z, definition } = system.alias(&quotient);
        let equation = &link.target - &(&z * &content);
        let reasons = link.reasons.with(&definition.reasons);
        system.equations.push(system.derive(Predicate::Zero, equation, reasons, Vec::new));
    }
    !system.equations.is_empty()
}

/// The module of each divisor that is not constant, in a divisibility or a non-multiple, and that of its primitive
/// part.
pub fn modules_of(system: &PolySystem, cx: &Context) -> Result<Vec<Module>, Stop> {
    let of_links = system.links.iter().filter_map(sole_divisor);
    let of_non_multiples = system.non_multiples.iter().map(|non_multiple| &non_multiple.divisor);
    let divisors: BTreeSet<Linear> = of_links
        .chain(of_non_multiples)
        .map(linear)
        .filter(|divisor| !divisor.is_constant())
        .flat_map(|divisor| [divisor.primitive(), divisor])
        .collect();
    let links = linear_links(&system.links);
    let links = Vec::from_iter(&links);
    divisors.into_iter().map(|divisor| Module::of(divisor, &links, cx)).collect()
}

/// Fails with a conflict if a module has a form that a non-multiple says its divisor does not divide. Stops at the
/// first module that shows its divisor to be zero, and adds that equation. Tells whether it has added one.
pub fn compare_modules(system: &mut PolySystem, modules: &[Module], cx: &Context) -> Outcome<bool> {
    for module in modules {
        check_non_multiples(system, module, cx)?;
        if deduce_zero_divisor(system, module, cx)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Fails with a conflict if the module shows that its divisor divides one of that divisor's non-multiples.
fn check_non_multiples(system: &PolySystem, module: &Module, cx: &Context) -> Outcome<()> {
    for NonMultiple { divisor, row } in &system.non_multiples {
        if linear(divisor) != module.divisor {
            continue;
        }
        let form = linear(&row.poly);
        if let Some(needed) = module.links_for(&form, cx)?
            && let Some(reasons) = derive_divisibility(system, &module.divisor, &form, &needed, cx)?
        {
            return Err(Failure::Unsat(reasons.with(&row.reasons)));
        }
    }
    Ok(())
}

/// `c f | b f and 0 < b < |c| => f = 0`: a divisor that divides a proper fraction of itself is zero. Tells whether it
/// has added that equation.
fn deduce_zero_divisor(system: &mut PolySystem, module: &Module, cx: &Context) -> Result<bool, Stop> {
    let f = module.divisor.primitive();
    let Some(Justified { value: b, reasons: needed }) = module.lattice.least_multiple(&f) else {
        return Ok(false);
    };
    if b >= module.divisor.content() {
        return Ok(false);
    }
    let Some(link) = derive_link(system, &module.divisor, &(&f * &b), &needed, cx)? else { return Ok(false) };
    // The link is `(b - c k) f = 0`, and no integer `k` makes the first factor zero.
    let f = Poly::from(&f);
    let hints = || {
        let (first_factor, _) = link.equation().div_rem(&f);
        vec![Hint::Factor([first_factor, f.clone()])]
    };
    system.equations.push(system.derive(Predicate::Zero, f.clone(), link.reasons.clone(), hints));
    Ok(true)
}

/// `not p | f => f s + p t = 1`, for a prime `p` and some `s` and `t`, so `s` is an inverse of `f` modulo `p`. Where
/// `f` is a divisor, this link takes the place of the non-multiple. With it, the module of `f` can conclude `f | g`
/// from `f | p g`.
pub fn invert_primes(system: &mut PolySystem) {
    for NonMultiple { divisor: modulus, row } in std::mem::take(&mut system.non_multiples) {
        if let Some(number) = modulus.as_constant()
            && wants_inverse(&system.links, &row.poly, &modulus)
            && primes::is_prime(&number)
        {
            add_inverse(system, row.poly, number, row.reasons);
        } else {
            system.non_multiples.push(NonMultiple { divisor: modulus, row });
        }
    }
}

/// Whether `form` is a divisor, up to a constant factor, and has no inverse modulo `modulus` among the links.
fn wants_inverse(links: &[Link], form: &Poly, modulus: &Poly) -> bool {
    let primitive = form.primitive();
    let is_divisor = links.iter().filter_map(sole_divisor).any(|divisor| divisor.primitive() == primitive);
    is_divisor && !links.iter().any(|link| divisors(link).eq([form, modulus]))
}

/// Adds the link `1 = f s + p t`, where `reasons` say why the `prime` `p` does not divide `f`.
fn add_inverse(system: &mut PolySystem, f: Poly, prime: Int, reasons: Reasons) {
    let p = Poly::number(prime.clone());
    let s = system.new_var(|| Witness::BezoutFirst { f: f.clone(), g: p.clone() });
    let t = system.new_var(|| Witness::BezoutSecond { f: f.clone(), g: p.clone() });
    let hints = vec![Hint::Coprime { poly: f.clone(), prime }];
    let link = Link {
        target: Poly::number(1),
        parts: vec![LinkPart { divisor: f, cofactor: s }, LinkPart { divisor: p, cofactor: t }],
        reasons,
    };
    system.links.push(record_link(link, hints, &system.journal));
}

/// `f | g and g | f and f >= 0 and g >= 0 => f = g`. Two forms that divide each other are called *associates*. Adds one
/// such equation, and tells whether there was any.
pub fn equate_associates(system: &mut PolySystem, modules: &[Module], cx: &Context) -> Result<bool, Stop> {
    let why_non_negative =
        |module: &Module| system.why_non_negative(&Poly::from(&module.divisor).tightened());
    let non_negative: Vec<(&Module, Reasons)> =
        modules.iter().filter_map(|module| Some((module, why_non_negative(module)?))).collect();
    for (place, (f, f_sign)) in non_negative.iter().enumerate() {
        for (g, g_sign) in &non_negative[..place] {
            cx.tick(8)?;
            // The first test is the cheapest, and rules out most pairs.
            if g.lattice.least_multiple(&f.divisor).is_some()
                && let Some(for_g) = f.links_for(&g.divisor, cx)?
                && let Some(for_f) = g.links_for(&f.divisor, cx)?
                && let Some(f_divides_g) = derive_link(system, &f.divisor, &g.divisor, &for_g, cx)?
                && let Some(g_divides_f) = derive_link(system, &g.divisor, &f.divisor, &for_f, cx)?
            {
                let reasons = Reasons::union([f_sign, g_sign, &f_divides_g.reasons, &g_divides_f.reasons]);
                let at_least = compare_associates(system, &f_divides_g, &g_divides_f, &reasons);
                let at_most = compare_associates(system, &g_divides_f, &f_divides_g, &reasons);
                let both = at_least.reasons.with(&at_most.reasons);
                system.equations.push(system.derive(Predicate::Zero, at_least.poly, both, Vec::new));
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// The inequality `g - f >= 0` with its reasons, from the links `g = f k` and `f = g l`, where neither `f` nor `g` is
/// negative.
///
/// If `k >= 1`, then `f (k - 1) >= 0` is the claim. Otherwise `f (-k) >= 0` makes `g` zero. Then `f = g l` is zero too,
/// which one of the two products with `l` shows.
fn compare_associates(
    system: &PolySystem,
    f_divides_g: &Link,
    g_divides_f: &Link,
    reasons: &Reasons,
) -> PolyRow {
    let LinkPart { divisor: f, cofactor: k } = sole_part(f_divides_g);
    let LinkPart { divisor: g, cofactor: l } = sole_part(g_divides_f);
    let products = [[f.clone(), k - 1], [f.clone(), -k], [-g, l - 1], [g.clone(), -l]];
    system.derive(Predicate::NonNegative, g - f, reasons.clone(), || products.map(Hint::Product).into())
}
