//! Divisibility as ideal membership, after Harrison.
//!
//! If a polynomial lies in the ideal of the equations and `u`, then `u` divides it at every solution. So two
//! polynomials with the same normal form are congruent modulo `u`. Such a fact is worth having where it is
//! about what the inequalities bound. It gets a witness, and the other parts of the prover take it from there.

use super::groebner::Basis;
use super::system::{PolySystem, Row};
use crate::base::{Context, Map, Outcome, Reasons, Set, Stop};
use crate::nonlinear::relax::definitions;
use crate::nonlinear::tuning::{MAX_DIVISORS, MAX_FACTORS, MULTIPLES_PER_DIVISOR};
use crate::num::{Int, Poly, Var, primes};
use std::collections::BTreeSet;

fn plain(poly: Poly) -> Row {
    Row { poly, reasons: Reasons::none() }
}

/// The divisors of the constraints, and the two sides of each comparison of products.
fn moduli(system: &PolySystem) -> Vec<Poly> {
    let mut moduli: Vec<Poly> = system.non_multiples.iter().map(|pair| pair.0.clone().positive()).collect();
    moduli.extend(system.divisors.iter().cloned());
    for row in
        system.disequations.iter().chain(&system.inequalities).filter(|row| row.poly.varying().len() == 2)
    {
        let sides = row.poly.varying().iter().map(|(monomial, a)| Poly::term(monomial.clone(), a.abs()));
        if sides.clone().any(|side| system.divisors.contains(&side)) || row.poly.degree() > 1 {
            moduli.extend(sides);
        }
    }
    let mut seen = Set::default();
    moduli.retain(|modulus| seen.insert(modulus.clone()));
    moduli.truncate(MAX_DIVISORS);
    moduli
}

/// Adds what the ideals show, and tells whether there was anything.
pub fn search_ideals(system: &mut PolySystem, cx: &Context) -> Outcome<bool> {
    let mut base = Basis::default();
    base.extend(system.equations.clone(), cx)?;
    refute_modulo_primes(system, &base, cx)?;
    let known = system.equations.len();
    let mut found = Vec::new();
    for row in system.disequations.iter().chain(&system.inequalities).filter(|_| known > 0) {
        let reduced = base.reduce(plain(row.poly.clone()), cx)?;
        found.extend(
            reduced
                .poly
                .as_constant()
                .map(|value| Row::new(&row.poly - &Poly::number(value), &reduced.reasons)),
        );
    }
    let is_useful = |row: &&Row| {
        row.poly.degree() == 0 || (row.poly.len() == 1 || definitions(&row.poly).next().is_some())
    };
    found.extend(base.rows().filter(is_useful).cloned());
    found.retain(|row| system.equations.iter().all(|old| old.poly != row.poly.primitive()));
    if !found.is_empty() {
        system.equations.append(&mut found);
        return Ok(true);
    }
    for modulus in moduli(system) {
        let mut basis = base.clone();
        basis.extend(vec![plain(modulus.clone())], cx)?;
        for (_, row) in system.non_multiples.iter().filter(|pair| pair.0.clone().positive() == modulus) {
            let reduced = basis.reduce(row.clone(), cx)?;
            if reduced.poly.is_zero() {
                return Err(reduced.reasons.into());
            }
        }
        // With no equation, every multiple shows as one already.
        if known > 0 {
            for multiple in hidden_multiples(system, &modulus, &basis, cx)? {
                system.add_multiple(&modulus, &multiple.poly, &multiple.reasons);
            }
        }
    }
    Ok(system.equations.len() > known)
}

/// The simplest multiples of `modulus` among the bounded polynomials and their sums, that do not show as such.
fn hidden_multiples(
    system: &PolySystem,
    modulus: &Poly,
    basis: &Basis,
    cx: &Context,
) -> Result<Vec<Row>, Stop> {
    let bounded = system.disequations.iter().chain(&system.inequalities).map(|row| &row.poly);
    let mut subjects: Vec<Poly> = bounded
        .chain(&system.divisors)
        .map(|poly| poly.homogeneous().positive())
        .filter(|poly| !poly.is_zero())
        .collect();
    subjects.sort_unstable_by(|a, b| (a.degree(), a.len(), a).cmp(&(b.degree(), b.len(), b)));
    subjects.dedup();
    let mut found: Vec<Row> = basis.rows().filter(|row| row.poly.degree() == 0).cloned().collect();
    // Nothing need be said of the others, if the modulus divides a constant.
    subjects.truncate(if found.is_empty() || modulus.degree() == 0 { MAX_FACTORS } else { 0 });
    // By normal form, a polynomial that is congruent to it.
    let mut classes: Map<Poly, Row> = Map::from_iter([(Poly::default(), plain(Poly::default()))]);
    for subject in subjects {
        let mut forms = Vec::new();
        for signed in [-&subject, subject] {
            let Row { poly, reasons } = basis.reduce(plain(signed.clone()), cx)?;
            forms.push((poly.homogeneous(), Row { poly: &signed - &Poly::number(poly.constant()), reasons }));
        }
        let (class, own) = forms.swap_remove(1);
        let known = [(&class, &own), (&forms[0].0, &forms[0].1)]
            .into_iter()
            .find_map(|(class, own)| Some((classes.get(class)?, own)))
            .map(|(other, own)| Row::new(&own.poly - &other.poly, &own.reasons.with(&other.reasons)));
        match known {
            Some(multiple) => found.push(multiple),
            None => _ = classes.insert(class, own),
        }
    }
    let residue = |poly: &Poly| poly.div_rem(modulus).1.positive();
    let mut shown: Set<Poly> =
        system.equations.iter().map(|row| residue(&row.poly)).chain([Poly::default()]).collect();
    found.retain(|row| shown.insert(residue(&row.poly)));
    found.truncate(MULTIPLES_PER_DIVISOR);
    Ok(found)
}

/// Modulo a prime, a remainder that is not zero has an inverse. So a prime divides a factor of what it divides.
fn refute_modulo_primes(system: &PolySystem, base: &Basis, cx: &Context) -> Outcome<()> {
    let slabs = system.slabs();
    let numbers = slabs.iter().flat_map(|slab| slab.0.poly.varying()).map(|term| term.1.abs());
    let candidates: BTreeSet<Int> =
        numbers.filter(|number| (2..=64).contains(&number.bits()) && primes::is_prime(number)).collect();
    for prime in candidates.into_iter().rev().take(MAX_DIVISORS / 4) {
        let mut generators = vec![plain(Poly::number(prime.clone()))];
        for (i, (slab, width)) in slabs.iter().enumerate().filter(|(_, slab)| &slab.1 + 1 < prime) {
            // The slab without its constant ranges from `low`. It is a unit if that range holds no multiple.
            let low = -slab.poly.constant();
            if low.div_ceil(&prime) > (&low + width).div_floor(&prime) {
                let inverse = Poly::var(Var::new(system.vars + i));
                generators.push(Row::new(&(&slab.poly.homogeneous() * &inverse) - 1, &slab.reasons));
            }
        }
        let mut basis = base.clone();
        basis.extend(generators, cx)?;
        let one = basis.reduce(plain(Poly::number(1)), cx)?;
        if one.poly.is_zero() {
            return Err(one.reasons.into());
        }
    }
    Ok(())
}
