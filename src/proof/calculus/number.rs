//! The terms of a proof that are not formulas.
//!
//! Sums and products are not nodes. They are always expanded into a polynomial over nodes, so `(x + 1) * (x - 1)` and
//! `x * x - 1` are the same term, and no step of a proof has to say so.

use super::index::ProofNode;
use crate::num::{Int, Poly};

/// A polynomial with integer coefficients whose variables are the nodes of a proof.
pub type ProofPoly = Poly<ProofNode>;

/// Any term but a formula: `poly / denominator`, in lowest terms and with a positive denominator.
///
/// Only a real has a denominator other than 1. A bit-vector is the number that it spells. An *object*, which is an
/// array, a value of a datatype or one of a declared sort, is a polynomial that is just one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub poly: ProofPoly,
    pub denominator: Int,
}

impl From<ProofPoly> for Number {
    fn from(poly: ProofPoly) -> Self {
        Self { poly, denominator: Int::ONE }
    }
}

impl Number {
    /// An integer constant.
    pub fn of(value: impl Into<Int>) -> Self {
        Poly::number(value).into()
    }

    /// The term that is just `node`.
    pub fn node(node: ProofNode) -> Self {
        Poly::var(node).into()
    }

    /// `poly / denominator`, for a denominator that is not zero.
    pub fn fraction(poly: ProofPoly, denominator: &Int) -> Self {
        debug_assert!(!denominator.is_zero());
        if denominator.is_one() {
            return poly.into();
        }
        let mut common = poly.stride().gcd(&poly.constant()).gcd(denominator);
        if denominator.is_negative() {
            common = -common;
        }
        Self { poly: poly.map(|a| a.div_exact(&common)), denominator: denominator.div_exact(&common) }
    }

    /// The sum of `factor * number` over the pairs `(factor, number)` of `parts`.
    pub fn sum<'a>(parts: impl IntoIterator<Item = (Int, &'a Self)> + Clone) -> Self {
        let denominator =
            parts.clone().into_iter().fold(Int::ONE, |lcm, (_, number)| lcm.lcm(&number.denominator));
        let mut summands = Vec::new();
        for (factor, number) in parts {
            let scale = factor * denominator.div_exact(&number.denominator);
            summands.extend(number.poly.terms().iter().map(|(monomial, a)| (monomial.clone(), a * &scale)));
        }
        Self::fraction(Poly::new(summands), &denominator)
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: i64, other: &Self) -> Self {
        Self::sum([(Int::ONE, self), (factor.into(), other)])
    }

    pub fn negated(&self) -> Self {
        Self { poly: -&self.poly, denominator: self.denominator.clone() }
    }

    /// The node, if the term is one node with the coefficient 1 and nothing else.
    pub fn as_node(&self) -> Option<ProofNode> {
        let [(monomial, coefficient)] = self.poly.terms() else { return None };
        match *monomial.vars() {
            [node] if coefficient.is_one() && self.denominator.is_one() => Some(node),
            _ => None,
        }
    }
}
