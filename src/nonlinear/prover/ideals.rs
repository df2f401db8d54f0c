//! Divisibility as ideal membership, after Harrison.
//!
//! If a polynomial lies in the ideal of the equations and `u`, then `u` divides it at every solution. So two
//! polynomials with the same normal form are congruent modulo `u`. Such a fact is worth having where it is
//! about what the inequalities bound. It gets a witness, and the other parts of the prover take it from there.

use super::groebner::{Basis, Member};
use super::journal::{Hint, Witness};
use super::system::{PolySystem, Row};
use crate::base::{Context, Map, Outcome, Set, Stop};
use crate::nonlinear::relax::definitions;
use crate::nonlinear::tuning::{MAX_DIVISORS, MAX_FACTORS, MULTIPLES_PER_DIVISOR};
use crate::num::{Int, Poly, primes};
use crate::theory::Predicate;
use std::collections::BTreeSet;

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
    let mut base = Basis::new(&system.journal);
    base.extend(system.equations.clone(), None, cx)?;
    refute_modulo_primes(system, &base, cx)?;
    let known = system.equations.len();
    let mut found = Vec::new();
    for row in system.disequations.iter().chain(&system.inequalities).filter(|_| known > 0) {
        let (rest, member) = base.normal_form(&row.poly, cx)?;
        found.extend((rest.degree() == 0).then(|| base.conclude(member)));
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
        basis.extend(Vec::new(), Some(&modulus), cx)?;
        for (divisor, row) in system.non_multiples.iter().filter(|pair| pair.0.clone().positive() == modulus)
        {
            let (rest, member) = basis.normal_form(&row.poly, cx)?;
            if rest.is_zero() {
                let step = || (Predicate::Divides([divisor.clone(), row.poly.clone()]), vec![Hint::Lattice]);
                return Err(system
                    .journal
                    .conclude(basis.conclude(member).reasons, step)
                    .with(&row.reasons)
                    .into());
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
    let mut found: Vec<Member> =
        basis.rows().filter(|row| row.poly.degree() == 0).map(|row| basis.member(row)).collect();
    // Nothing need be said of the others, if the modulus divides a constant.
    subjects.truncate(if found.is_empty() || modulus.degree() == 0 { MAX_FACTORS } else { 0 });
    // By a normal form without its constant, the member that is a subject less that normal form.
    let mut classes: Map<Poly, Member> = Map::from_iter([Default::default()]);
    for subject in subjects {
        let [own, opposite] = [basis.normal_form(&subject, cx)?, basis.normal_form(&-&subject, cx)?]
            .map(|(rest, member)| (rest.homogeneous(), member));
        let known =
            [&own, &opposite].into_iter().find_map(|(class, member)| Some(member.minus(classes.get(class)?)));
        match known {
            Some(multiple) => found.push(multiple),
            None => _ = classes.insert(own.0, own.1),
        }
    }
    let residue = |poly: &Poly| poly.div_rem(modulus).1.positive();
    let mut shown: Set<Poly> =
        system.equations.iter().map(|row| residue(&row.poly)).chain([Poly::default()]).collect();
    found.retain(|row| shown.insert(residue(&row.poly)));
    Ok(found.into_iter().take(MULTIPLES_PER_DIVISOR).map(|member| basis.conclude(member)).collect())
}

/// Modulo a prime, a remainder that is not zero has an inverse. So a prime divides a factor of what it divides.
fn refute_modulo_primes(system: &mut PolySystem, base: &Basis, cx: &Context) -> Outcome<()> {
    let slabs = system.slabs();
    let numbers = slabs.iter().flat_map(|slab| slab.0.poly.varying()).map(|term| term.1.abs());
    let candidates: BTreeSet<Int> =
        numbers.filter(|number| (2..=64).contains(&number.bits()) && primes::is_prime(number)).collect();
    for prime in candidates.into_iter().rev().take(MAX_DIVISORS / 4) {
        let (modulus, mut generators, vars) = (Poly::number(prime.clone()), Vec::new(), system.vars);
        for (slab, width) in slabs.iter().filter(|slab| &slab.1 + 1 < prime) {
            // The slab without its constant ranges from `low`. It is a unit if that range holds no multiple.
            let (low, unit) = (-slab.poly.constant(), slab.poly.homogeneous());
            if low.div_ceil(&prime) > (&low + width).div_floor(&prime) {
                let [s, t] = [0, 1]
                    .map(|part| system.new_var(|| Witness::Bezout(part, [unit.clone(), modulus.clone()])));
                let identity = &(&(&unit * &s) + &(&modulus * &t)) - 1;
                generators.push(system.derive(Predicate::Zero, identity, slab.reasons.clone(), || {
                    vec![Hint::Coprime(unit, prime.clone())]
                }));
            }
        }
        let mut basis = base.clone();
        basis.extend(generators, Some(&modulus), cx)?;
        let (rest, one) = basis.normal_form(&Poly::number(1), cx)?;
        if rest.is_zero() {
            return Err(basis.conclude(one).reasons.into());
        }
        system.vars = vars;
    }
    Ok(())
}
