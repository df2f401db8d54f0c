//! What must hold of the simplex once [`Simplex::check`] has succeeded. Debug builds check it.

use super::bounds::{Side, Simplex};
use crate::num::Int;

/// Panics unless the tableau is sound, the point is within all bounds, and each slack equals its definition.
pub fn check_point(simplex: &Simplex) {
    simplex.tableau.check_invariants();
    for var in simplex.vars() {
        for side in Side::BOTH {
            if let Some(bound) = simplex.bound(var, side) {
                assert_ne!(simplex.compare(var, &bound.value), side.beyond(), "the point breaks a bound");
            }
        }
        // A dormant slack has no value but that of its definition.
        if let Some(terms) = simplex.definition(var)
            && !simplex.is_dormant(var)
        {
            let (own_numerator, own_denominator) = simplex.tableau.value(var);
            let common =
                terms.iter().fold(Int::ONE, |lcm, (held, _)| lcm.lcm(simplex.tableau.value(*held).1));
            let mut sum = Int::ZERO;
            for (held, coefficient) in terms {
                let (numerator, denominator) = simplex.tableau.value(*held);
                sum.add_product(&(coefficient * common.div_exact(denominator)), numerator);
            }
            assert_eq!(sum * own_denominator, common * own_numerator, "a slack differs from its definition");
        }
    }
}
