//! Choosing what to split on, when deduction has found no contradiction.
//!
//! The deductions are weak where a sign is unknown, since only inequalities can be multiplied, and only a factor that
//! is not zero can be cancelled. So most splits are on the sign of something.

use super::cases::{Case, Split, by_sign};
use super::cofactors::Cofactor;
use super::journal::Hint;
use super::linear_program::LinearProgram;
use super::system::PolySystem;
use crate::nonlinear::tuning::FEW_VALUES;
use crate::num::{Int, Poly, Var};
use crate::theory::Predicate;
use std::cmp::Reverse;

/// Spells out the last non-multiple, and asks for the system to be examined again. If the sign of its divisor is not
/// known, it splits on that sign first.
pub fn open_non_multiple(system: &mut PolySystem) -> Split {
    let (divisor, row) = system.non_multiples.pop()?;
    if let Some(size) = system.positive_size(&divisor) {
        system.add_remainder(&divisor, &size.poly, &row.poly, &row.reasons.with(&size.reasons));
    } else if system.equations.iter().any(|equation| equation.poly == divisor.primitive()) {
        // The divisor is zero, and zero divides only zero.
        let hints = || vec![Hint::Exact([divisor, row.poly.clone(), Poly::default()])];
        let disequation = system.derive(Predicate::NonZero, row.poly.clone(), row.reasons, hints);
        system.disequations.push(disequation);
    } else {
        let split = by_sign(&divisor);
        system.non_multiples.push((divisor, row));
        return split;
    }
    Some(Vec::new())
}

/// The first split that applies to `system`, whose `program` must be solved. Gives up if none does.
pub fn choose_split(system: &PolySystem, program: &LinearProgram, cofactors: &[Cofactor]) -> Split {
    // The linear program does not see a disequation until it has become an inequality.
    let longest = system.disequations.iter().min_by_key(|row| (Reverse(row.poly.len()), row.poly.degree()));
    if let Some(disequation) = longest {
        return by_sign(&disequation.poly);
    }
    // A divisor whose sign is known is a multiplier, and can be cancelled.
    if let Some(divisor) = system.varying_divisors().find(|divisor| !has_strict_sign(system, divisor)) {
        return by_sign(divisor);
    }
    // This split parts the least value of the slab from the others, so a few such splits fix its polynomial.
    if let Some(poly) = narrowest_slab(system) {
        return by_sign(&poly);
    }
    let factors = most_used_factors(system);
    if let Some(factor) = factors.iter().find(|factor| !has_weak_sign(system, factor)) {
        return by_sign(factor);
    }
    // Branch and bound.
    for var in (0..system.vars).map(Var::new) {
        if let Some(floor) = program.floor_if_fractional(var) {
            return by_non_negativity(&Poly::var(var) - &Poly::number(floor + 1));
        }
    }
    if let Some(factor) = factors.iter().find(|factor| !has_strict_sign(system, factor)) {
        return by_sign(factor);
    }
    // A probe could not bound this cofactor, but on either side of zero it can be multiplied.
    for Cofactor { poly, .. } in cofactors {
        if poly.degree() == 1 && !is_at_least(system, poly, 0) && !is_at_least(system, &-poly, 1) {
            return by_non_negativity(poly.clone());
        }
    }
    None
}

/// The split that tries `poly >= 0`, which leaves `poly < 0`.
fn by_non_negativity(poly: Poly) -> Split {
    Some(vec![Case::of(Predicate::NonNegative(poly))])
}

fn is_at_least(system: &PolySystem, poly: &Poly, least: i64) -> bool {
    system.why_at_least(poly, least).is_some()
}

/// Whether one inequality shows that `poly >= 0`, or that `poly <= 0`.
fn has_weak_sign(system: &PolySystem, poly: &Poly) -> bool {
    is_at_least(system, poly, 0) || is_at_least(system, &-poly, 0)
}

/// Whether one inequality shows that `poly > 0`, or that `poly < 0`.
fn has_strict_sign(system: &PolySystem, poly: &Poly) -> bool {
    system.positive_size(poly).is_some()
}

/// The factors, with those first that occur in products most often.
fn most_used_factors(system: &PolySystem) -> Vec<Poly> {
    let counts = system.factor_counts();
    let mut factors = system.factors();
    factors.sort_by_key(|&var| Reverse(counts[var]));
    factors.into_iter().map(Poly::var).collect()
}

/// The `p` of the narrowest slab `0 <= p <= width` that mentions a factor, if that leaves `p` few values.
fn narrowest_slab(system: &PolySystem) -> Option<Poly> {
    let counts = system.factor_counts();
    let mut slabs = system.slabs();
    slabs.retain(|(row, width)| *width < Int::from(FEW_VALUES) && row.poly.vars().any(|var| counts[var] > 0));
    let (row, _) = slabs.iter().min_by_key(|(row, width)| (width, row.poly.len()))?;
    Some(row.poly.clone())
}
