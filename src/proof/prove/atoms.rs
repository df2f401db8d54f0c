//! From the atoms of a proof to linear constraints, for the theories of the prover for one clause.
//!
//! Linear reasoning takes each monomial for a variable of its own. So `x y - x >= 0` is `m - x >= 0`, where nothing is
//! known of how `m` depends on `x`.

use crate::base::{Id, IdVec, Map};
use crate::num::{Linear, Monomial};
use crate::proof::calculus::{Head, ProofNode, ProofPoly, Prop, Store};

/// How a polynomial compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Zero,
    NonZero,
    NonNegative,
    /// This is only for reals. Over the integers, `p > 0` is `p - 1 >= 0`.
    Positive,
}

impl Comparison {
    pub fn is_inequality(self) -> bool {
        matches!(self, Self::NonNegative | Self::Positive)
    }
}

/// An atom or its negation, with what it says: that `poly` compares with zero in some way.
pub struct Atom {
    pub literal: Prop,
    pub comparison: Comparison,
    pub poly: ProofPoly,
}

impl Atom {
    /// What `literal` says, if it is an equation, an inequality, or the negation of one.
    pub fn of(terms: &Store, literal: Prop) -> Option<Self> {
        let application = &terms[literal.node()];
        if !application.head.is_atom() {
            return None;
        }
        let compared = application.atom_poly();
        let (comparison, poly) = match (application.head, literal.is_positive()) {
            (Head::Zero, true) => (Comparison::Zero, compared.clone()),
            (Head::Zero, false) => (Comparison::NonZero, compared.clone()),
            (_, true) => (Comparison::NonNegative, compared.clone()),
            // `not (p >= 0)` is `-p > 0`, which over the integers is `-p - 1 >= 0`.
            (_, false) if terms.is_real(compared) => (Comparison::Positive, -compared),
            (_, false) => (Comparison::NonNegative, &-compared - 1),
        };
        Some(Self { literal, comparison, poly })
    }
}

/// A variable of the kind `V` for each monomial over the nodes of a proof, numbered in the order that they are met.
///
/// With `Var` for `V`, this is the border between a proof and a system for the solver's own procedures.
pub struct Monomials<V> {
    variables: Map<Monomial<ProofNode>, V>,
    monomials: IdVec<V, Monomial<ProofNode>>,
}

impl<V> Default for Monomials<V> {
    fn default() -> Self {
        Self { variables: Map::default(), monomials: IdVec::default() }
    }
}

impl<V: Id> Monomials<V> {
    /// The number of variables so far.
    pub fn count(&self) -> usize {
        self.monomials.len()
    }

    /// The monomial of each variable.
    pub fn by_variable(&self) -> &IdVec<V, Monomial<ProofNode>> {
        &self.monomials
    }

    /// The variable for `monomial`, which is made on first use.
    pub fn variable(&mut self, monomial: &Monomial<ProofNode>) -> V {
        if let Some(&known) = self.variables.get(monomial) {
            return known;
        }
        let variable = self.monomials.push(monomial.clone());
        self.variables.insert(monomial.clone(), variable);
        variable
    }

    /// `poly` as a linear form over the variables of its monomials.
    pub fn linearise(&mut self, poly: &ProofPoly) -> Linear<V> {
        let mut terms = Vec::with_capacity(poly.len());
        for (monomial, coefficient) in poly.varying() {
            terms.push((self.variable(monomial), coefficient.clone()));
        }
        Linear::new(terms, poly.constant())
    }
}
