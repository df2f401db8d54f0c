//! Finding divisibilities that follow from polynomial equations, after Harrison. `search.rs` calls this.
//!
//! The *ideal* of some polynomials is the set of all sums of their multiples, and each such sum is a *member*. If a
//! polynomial is in the ideal of the equations and of a *modulus* `u`, then `u` divides it at every solution.
//! For example, `a*s + u*t = 1` and `a*b = u*k` say that `u` is coprime to `a` and divides `a*b`. Then `u` divides `b`,
//! since
//!
//! ```text
//! b = s*(a*b - u*k) - b*(a*s + u*t - 1) + (s*k + b*t)*u.
//! ```
//!
//! A Gröbner *basis* (`groebner.rs`) subtracts members from a polynomial until only its *normal form* is left. Here
//! that of `b` is zero. More generally, two polynomials with the same normal form are congruent modulo `u`. Such a fact
//! is worth having where it is about what the inequalities bound. It is added as an equation with a new variable,
//! `b = u*l`, and the other parts of the prover take it from there.

use super::groebner::{Basis, Member, Reduction};
use super::journal::{Deduction, Hint, Witness};
use super::polynomials::solved_forms;
use super::system::{NonMultiple, PolyRow, PolySystem, Slab};
use super::tuning::{MAX_COMPARED, MAX_MODULI, MAX_PRIMES, MULTIPLES_PER_MODULUS};
use crate::base::{Context, Failure, Map, Outcome, Set, Stop};
use crate::num::{Int, Poly, primes};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// Adds the equations that ideals show, and tells whether there were any. Fails if they show a contradiction.
pub fn search_ideals(system: &mut PolySystem, cx: &Context) -> Outcome<bool> {
    let mut equations = Basis::new(&system.journal);
    equations.extend(system.equations.clone(), None, cx)?;
    refute_modulo_primes(system, &equations, cx)?;

    // New equations go first. Normalising will use them, and the moduli get their turn in a later round.
    let mut consequences = useful_equations(system, &equations, cx)?;
    if !consequences.is_empty() {
        system.equations.append(&mut consequences);
        return Ok(true);
    }

    let old_count = system.equations.len();
    for modulus in moduli(system) {
        let mut basis = equations.clone();
        basis.extend(Vec::new(), Some(&modulus), cx)?;
        refute_non_multiples(system, &modulus, &basis, cx)?;
        // With no equation, the ideal holds only what is a multiple of the modulus as a polynomial.
        if old_count > 0 {
            for multiple in hidden_multiples(system, &modulus, &basis, cx)? {
                system.add_multiple(&modulus, &multiple.poly, &multiple.reasons);
            }
        }
    }
    Ok(system.equations.len() > old_count)
}

/// The disequations and the inequalities.
fn comparisons(system: &PolySystem) -> impl Iterator<Item = &PolyRow> {
    system.disequations.iter().chain(&system.inequalities)
}

/// New equations from the basis of the `equations`, of the kinds that `normalise.rs` can use.
fn useful_equations(system: &PolySystem, equations: &Basis, cx: &Context) -> Result<Vec<PolyRow>, Stop> {
    let mut found = Vec::new();
    // If the normal form of a compared polynomial `p` is a constant `c`, then `p - c = 0`.
    if !system.equations.is_empty() {
        for row in comparisons(system) {
            let Reduction { normal_form, member } = equations.reduce(&row.poly, cx)?;
            if normal_form.degree() == 0 {
                found.push(equations.conclude(member));
            }
        }
    }
    // A polynomial of the basis with one summand is a contradiction, or says that one of its factors is zero. One that
    // can be solved removes a variable.
    for row in equations.rows() {
        if row.poly.len() == 1 || solved_forms(&row.poly).next().is_some() {
            found.push(row.clone());
        }
    }
    found.retain(|row| system.equations.iter().all(|old| old.poly != row.poly.primitive()));
    Ok(found)
}

/// Up to [`MAX_MODULI`] polynomials whose multiples are worth knowing: the divisors of the constraints, and the sides
/// of some comparisons. Two sides that divide each other, for example, are equal up to their signs.
fn moduli(system: &PolySystem) -> Vec<Poly> {
    let mut moduli: Vec<Poly> =
        system.non_multiples.iter().map(|non_multiple| non_multiple.divisor.clone().positive()).collect();
    moduli.extend(system.divisors.iter().cloned());
    for row in comparisons(system) {
        // A comparison has two sides if it has just two summands besides its constant, as `x*y - z - 1 >= 0` does.
        let [left, right] = row.poly.varying() else { continue };
        let sides = [left, right].map(|(monomial, a)| Poly::term(monomial.clone(), a.abs()));
        if row.poly.degree() > 1 || sides.iter().any(|side| system.divisors.contains(side)) {
            moduli.extend(sides);
        }
    }
    let mut seen = Set::default();
    moduli.retain(|modulus| seen.insert(modulus.clone()));
    moduli.truncate(MAX_MODULI);
    moduli
}

/// Fails if the ideal of `basis` holds a polynomial that the system says is no multiple of its `modulus`.
fn refute_non_multiples(system: &PolySystem, modulus: &Poly, basis: &Basis, cx: &Context) -> Outcome<()> {
    for NonMultiple { divisor, row } in &system.non_multiples {
        if divisor.clone().positive() != *modulus {
            continue;
        }
        let Reduction { normal_form, member } = basis.reduce(&row.poly, cx)?;
        if normal_form.is_zero() {
            let multiple = basis.conclude(member);
            // The divisor may be the negation of the modulus, so a proof needs one more entry.
            let entry = || Deduction {
                claim: Predicate::Divides { divisor: divisor.clone(), multiple: row.poly.clone() },
                hints: vec![Hint::Lattice],
            };
            let why_divides = system.journal.conclude(multiple.reasons, entry);
            return Err(Failure::Unsat(why_divides.with(&row.reasons)));
        }
    }
    Ok(())
}

/// Up to [`MULTIPLES_PER_MODULUS`] simple multiples of `modulus` that no single equation shows to be such. `basis` is
/// that of the equations and the modulus.
fn hidden_multiples(
    system: &PolySystem,
    modulus: &Poly,
    basis: &Basis,
    cx: &Context,
) -> Result<Vec<PolyRow>, Stop> {
    let constants = basis.rows().filter(|row| row.poly.degree() == 0);
    let mut multiples: Vec<Member> = constants.map(|row| basis.member(row)).collect();
    // If a modulus that is not constant divides a constant, it has few values, and no more need be said.
    if multiples.is_empty() || modulus.degree() == 0 {
        multiples.extend(congruences_among(compared_polynomials(system), basis, cx)?);
    }

    // A multiple is known already if, up to its sign, it leaves the same remainder as zero, an equation or an earlier
    // multiple does.
    let remainder = |poly: &Poly| {
        let (_, remainder) = poly.div_rem(modulus);
        remainder.positive()
    };
    let mut known: Set<Poly> = system.equations.iter().map(|row| remainder(&row.poly)).collect();
    known.insert(Poly::default());
    multiples.retain(|member| known.insert(remainder(&member.poly)));
    multiples.truncate(MULTIPLES_PER_MODULUS);
    Ok(multiples.into_iter().map(|member| basis.conclude(member)).collect())
}

/// The [`MAX_COMPARED`] simplest of the polynomials that the system compares or divides by, without their constants and
/// signs.
fn compared_polynomials(system: &PolySystem) -> Vec<Poly> {
    let polys = comparisons(system).map(|row| &row.poly).chain(&system.divisors);
    let mut compared: Vec<Poly> = polys.map(|poly| poly.homogeneous().positive()).collect();
    compared.retain(|poly| !poly.is_zero());
    compared.sort_unstable_by(|p, q| (p.degree(), p.len(), p).cmp(&(q.degree(), q.len(), q)));
    compared.dedup();
    compared.truncate(MAX_COMPARED);
    compared
}

/// Members of the ideal of the shapes `p + c`, `p - q + c` and `-p - q + c`, where `p` and `q` are among `compared` and
/// `c` is a constant.
///
/// The *class* of a polynomial is its normal form without the constant. Two polynomials of one class differ by a member
/// and a constant.
fn congruences_among(compared: Vec<Poly>, basis: &Basis, cx: &Context) -> Result<Vec<Member>, Stop> {
    // For each class, the first polynomial in it less its normal form. Zero is the first of its own class.
    let mut representatives: Map<Poly, Member> = Map::default();
    representatives.insert(Poly::default(), Member::default());
    let mut members = Vec::new();
    for poly in compared {
        let own = basis.reduce(&poly, cx)?;
        let negated = basis.reduce(&-&poly, cx)?;
        let class = own.normal_form.homogeneous();
        if let Some(representative) = representatives.get(&class) {
            members.push(own.member.minus(representative));
        } else if let Some(representative) = representatives.get(&negated.normal_form.homogeneous()) {
            members.push(negated.member.minus(representative));
        } else {
            representatives.insert(class, own.member);
        }
    }
    Ok(members)
}

/// Fails if it finds that the system has no solution modulo a prime. It tries the [`MAX_PRIMES`] greatest primes among
/// the coefficients of the *slabs*, the pairs of inequalities `0 <= p <= width`. That is because a slab such as
/// `1 <= x - 7*q <= 6` is how the system says that `x` is not zero modulo 7.
///
/// Modulo a prime, whatever is not zero has an inverse. An ideal does not know that, so the inverses are added to the
/// `equations`. Then it can show, for example, that a prime which divides a product divides one of the factors. There
/// is no solution if the ideal holds 1, which no prime divides.
fn refute_modulo_primes(system: &mut PolySystem, equations: &Basis, cx: &Context) -> Outcome<()> {
    let slabs = system.slabs();
    let mut candidates = BTreeSet::new();
    for (_, coefficient) in slabs.iter().flat_map(|slab| slab.row.poly.varying()) {
        let magnitude = coefficient.abs();
        // The test for primes is certain up to 64 bits.
        if (2..=64).contains(&magnitude.bits()) && primes::is_prime(&magnitude) {
            candidates.insert(magnitude);
        }
    }
    for prime in candidates.into_iter().rev().take(MAX_PRIMES) {
        let old_vars = system.vars;
        let mut inverses = Vec::new();
        for Slab { row: slab, width } in &slabs {
            if avoids_multiples(slab, width, &prime) {
                inverses.push(inverse_equation(system, slab, &prime));
            }
        }
        let mut basis = equations.clone();
        basis.extend(inverses, Some(&Poly::number(prime)), cx)?;
        let Reduction { normal_form, member } = basis.reduce(&Poly::number(1), cx)?;
        if normal_form.is_zero() {
            return Err(Failure::Unsat(basis.conclude(member).reasons));
        }
        // The variables of the inverses occur only in this basis.
        system.vars = old_vars;
    }
    Ok(())
}

/// Whether the slab `0 <= p + c <= width` keeps `p` from all multiples of `prime`.
fn avoids_multiples(slab: &PolyRow, width: &Int, prime: &Int) -> bool {
    let low = -slab.poly.constant();
    let high = &low + width;
    // A slab with `prime` values or more holds a multiple. A narrower one holds none if the first multiple from `low`
    // up is beyond the last one from `high` down.
    width + 1 < *prime && low.div_ceil(prime) > high.div_floor(prime)
}

/// The equation `p*s + prime*t = 1` in new variables `s` and `t`, for a slab that keeps `p` from the multiples of
/// `prime`.
fn inverse_equation(system: &mut PolySystem, slab: &PolyRow, prime: &Int) -> PolyRow {
    let invertible = slab.poly.homogeneous();
    let modulus = Poly::number(prime.clone());
    let s = system.new_var(|| Witness::BezoutFirst { f: invertible.clone(), g: modulus.clone() });
    let t = system.new_var(|| Witness::BezoutSecond { f: invertible.clone(), g: modulus.clone() });
    let combination = &(&invertible * &s) + &(&modulus * &t);
    let hints = || vec![Hint::Coprime { poly: invertible, prime: prime.clone() }];
    system.derive(Predicate::Zero, &combination - 1, slab.reasons.clone(), hints)
}
