//! Reading constraints as statements about polynomials, and solving an equation for one of its variables. Both the
//! prover and `relax/` start with these.
//!
//! The rest of the solver has only linear forms, and says `Product([m, x, y])` to make the form `m` a product. Here
//! that becomes the equation `m - x*y = 0`. If `m` is a variable, the equation can be solved for it, and substituting
//! `m = x*y` puts the product wherever it was used.

use crate::base::{Reasons, Set};
use crate::num::{Linear, Poly, Var};
use crate::theory::{Predicate, TaggedPredicate};

/// A statement about polynomials, and the assumptions that it follows from.
pub struct Fact {
    pub claim: Predicate<Poly>,
    pub reasons: Reasons,
}

/// `constraints` as statements about polynomials, in the same order, with an equation for each product.
///
/// The divisibility `x | m` is left out if there is a product `m = x * y` with `x` as its first factor, since that
/// implies it.
pub fn as_polynomials(constraints: &[TaggedPredicate]) -> Vec<Fact> {
    let mut implied: Set<[&Linear; 2]> = Set::default();
    for TaggedPredicate { predicate, .. } in constraints {
        if let Predicate::Product { result: product, left: factor, .. } = predicate {
            implied.insert([factor, product]);
        }
    }
    let mut facts = Vec::new();
    for TaggedPredicate { predicate, reasons } in constraints {
        if let Predicate::Divides { divisor, multiple } = predicate
            && implied.contains(&[divisor, multiple])
        {
            continue;
        }
        let claim = match predicate.map(|form| Poly::from(form)) {
            Predicate::Product { result: product, left: x, right: y } => {
                Predicate::Zero(&product - &(&x * &y))
            }
            other => other,
        };
        facts.push(Fact { claim, reasons: reasons.clone() });
    }
    facts
}

/// The equation `var = value`, where `value` does not mention `var`.
pub struct SolvedForm {
    pub var: Var,
    pub value: Poly,
}

/// The ways to solve `equation = 0` for one variable with no division, the greatest variable first.
///
/// The variable must occur only once, as a summand of its own. Its coefficient must be 1 or -1, or else its value might
/// be no integer. So `z - x*y + x + 2*w` can be solved for `z`, and for no other variable.
pub fn solved_forms(equation: &Poly) -> impl Iterator<Item = SolvedForm> + '_ {
    equation.terms().iter().rev().filter_map(move |(monomial, coefficient)| {
        let &[var] = monomial.vars() else { return None };
        if !coefficient.is_unit() || equation.vars().filter(|&other| other == var).count() > 1 {
            return None;
        }
        // The coefficient is its own inverse, so `equation * coefficient` is `var - value`.
        let value = &Poly::var(var) - &(equation * coefficient);
        Some(SolvedForm { var, value })
    })
}
