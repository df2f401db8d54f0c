//! What must hold of the simplex once [`Simplex::check`] has succeeded. Debug builds check it.
//!
//! A *slack* is a variable that names a sum, its *definition*. The *tableau* is the system of equations that pivots
//! make of the definitions, and a *dormant* slack has no equation there (`state.rs`).

use super::column::Column;
use super::side::Side;
use super::state::Simplex;
use crate::num::Int;

/// Panics unless the tableau is consistent with itself, the point is within all bounds, and each slack equals its
/// definition.
pub fn check_point(simplex: &Simplex) {
    simplex.tableau.check_invariants();
    for var in simplex.vars() {
        for side in Side::BOTH {
            if let Some(bound) = simplex.bound(var, side) {
                assert_ne!(simplex.compare(var, &bound.value), side.beyond(), "the point breaks a bound");
            }
        }
        // A dormant slack has no value but that of its definition.
        if let Some(summands) = simplex.definition(var)
            && !simplex.is_dormant(var)
        {
            check_definition(simplex, var, summands);
        }
    }
}

/// Panics unless `slack` has the value of its `summands`, which are summed over a common denominator.
fn check_definition(simplex: &Simplex, slack: Column, summands: &[(Column, Int)]) {
    let tableau = &simplex.tableau;
    let common = summands.iter().fold(Int::ONE, |lcm, (var, _)| lcm.lcm(tableau.value(*var).denominator));
    let mut sum = Int::ZERO;
    for (var, coefficient) in summands {
        let value = tableau.value(*var);
        sum.add_product(&(coefficient * common.div_exact(value.denominator)), value.numerator);
    }
    let own = tableau.value(slack);
    assert_eq!(sum * own.denominator, common * own.numerator, "a slack differs from its definition");
}
