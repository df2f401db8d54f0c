//! Choosing what the polynomial prover splits on, when a round of `search.rs` has found no contradiction. `cases.rs`
//! carries the split out.
//!
//! The deductions are weak where a sign is unknown, since only inequalities can be multiplied, and only what is not
//! zero can be cancelled. So most splits are on the sign of something.
//!
//! A *factor* is a variable that occurs in a product. A *slab* is a pair of opposite inequalities, `0 <= p <= width`.
//! The *linear program* is the system with a variable for each monomial (`linear_program.rs`).

use super::cases::{Case, Split, by_sign};
use super::cofactors::Cofactor;
use super::journal::Hint;
use super::linear_program::LinearProgram;
use super::system::{NonMultiple, PolySystem, Slab};
use crate::nonlinear::tuning::FEW_VALUES;
use crate::num::{Int, Poly, Var};
use crate::theory::Predicate;
use std::cmp::Reverse;

/// Spells out the last constraint that a divisor does not divide a polynomial, of which there must be one. Then it asks
/// for the system to be examined again. If the sign of the divisor is not known, it leaves the constraint, and splits
/// on that sign first.
pub fn open_non_multiple(system: &mut PolySystem) -> Split {
    let Some(NonMultiple { divisor, row }) = system.non_multiples.pop() else { return Split::GiveUp };
    if let Some(abs_divisor) = system.positive_absolute_value(&divisor) {
        system.add_remainder(&divisor, &abs_divisor.poly, &row.poly, &row.reasons.with(&abs_divisor.reasons));
    } else if system.equations.iter().any(|equation| equation.poly == divisor.primitive()) {
        // The divisor is zero, and zero divides only zero.
        let hints = || vec![Hint::Exact { divisor, multiple: row.poly.clone(), cofactor: Poly::default() }];
        let disequation = system.derive(Predicate::NonZero, row.poly.clone(), row.reasons, hints);
        system.disequations.push(disequation);
    } else {
        let split = by_sign(&divisor);
        system.non_multiples.push(NonMultiple { divisor, row });
        return split;
    }
    Split::ExamineAgain
}

/// The first split that applies to `system`, whose `program` must be solved. Gives up if none does. `cofactors` are the
/// polynomials that `cofactors.rs` has tried to bound.
pub fn choose_split(system: &PolySystem, program: &LinearProgram, cofactors: &[Cofactor]) -> Split {
    // The linear program does not see a disequation until it has become an inequality.
    let longest = system.disequations.iter().min_by_key(|row| (Reverse(row.poly.len()), row.poly.degree()));
    if let Some(disequation) = longest {
        return by_sign(&disequation.poly);
    }
    // Once the sign of a divisor is known, it can be cancelled from equations and inequalities.
    if let Some(divisor) = system.varying_divisors().find(|divisor| !has_strict_sign(system, divisor)) {
        return by_sign(divisor);
    }
    // This split parts the least value of the slab from the others, so a few such splits fix its polynomial.
    if let Some(poly) = narrowest_slab(system) {
        return by_sign(&poly);
    }
    // A sign for a factor is one more inequality to multiply.
    let factors = most_used_factors(system);
    if let Some(factor) = factors.iter().find(|factor| !has_weak_sign(system, factor)) {
        return by_sign(factor);
    }
    // Branch and bound: a variable with a fractional value is either above that value or below it.
    for var in (0..system.vars).map(Var::new) {
        if let Some(floor) = program.floor_if_fractional(var) {
            return by_non_negativity(&Poly::var(var) - &Poly::number(floor + 1));
        }
    }
    // A factor that may still be zero cannot be cancelled.
    if let Some(factor) = factors.iter().find(|factor| !has_strict_sign(system, factor)) {
        return by_sign(factor);
    }
    // The sign of this cofactor could not be proved. On either side of zero it gives an inequality to multiply.
    for Cofactor { poly, .. } in cofactors {
        if poly.degree() == 1 && !is_at_least(system, poly, 0) && !is_at_least(system, &-poly, 1) {
            return by_non_negativity(poly.clone());
        }
    }
    Split::GiveUp
}

/// The split that tries `poly >= 0`, which leaves `poly < 0`.
fn by_non_negativity(poly: Poly) -> Split {
    Split::Cases(vec![Case::of(Predicate::NonNegative(poly))])
}

/// Whether one inequality shows that `poly >= least`.
fn is_at_least(system: &PolySystem, poly: &Poly, least: i64) -> bool {
    system.why_at_least(poly, least).is_some()
}

/// Whether one inequality shows that `poly >= 0`, or that `poly <= 0`.
fn has_weak_sign(system: &PolySystem, poly: &Poly) -> bool {
    is_at_least(system, poly, 0) || is_at_least(system, &-poly, 0)
}

/// Whether one inequality shows that `poly > 0`, or that `poly < 0`.
fn has_strict_sign(system: &PolySystem, poly: &Poly) -> bool {
    system.positive_absolute_value(poly).is_some()
}

/// The factors, with those first that occur in products most often.
fn most_used_factors(system: &PolySystem) -> Vec<Poly> {
    let counts = system.factor_counts();
    let mut factors = system.factors();
    factors.sort_by_key(|&var| Reverse(counts[var]));
    factors.into_iter().map(Poly::var).collect()
}

/// The `p` of the narrowest slab `0 <= p <= width` that mentions a factor, if that leaves `p` at most [`FEW_VALUES`]
/// values.
fn narrowest_slab(system: &PolySystem) -> Option<Poly> {
    let counts = system.factor_counts();
    let mut slabs = system.slabs();
    slabs.retain(|Slab { row, width }| {
        *width < Int::from(FEW_VALUES) && row.poly.vars().any(|var| counts[var] > 0)
    });
    let narrowest = slabs.iter().min_by_key(|slab| (&slab.width, slab.row.poly.len()))?;
    Some(narrowest.row.poly.clone())
}
