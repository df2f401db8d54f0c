//! What terms are made of: formulas, operators and their applications.

use super::polynomial::{NodeId, Poly};
use super::sorts::Sort;
use crate::Outcome;
use std::sync::Arc;

/// A formula. The lowest bit is set for the negation of its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn node(self) -> NodeId {
        NodeId(self.0 / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This formula if `keep`, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl std::ops::Not for Lit {
    type Output = Self;
    fn not(self) -> Self {
        self.signed(false)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Formula(Lit),
    Number(Poly),
}

impl Value {
    pub fn formula(&self) -> Outcome<Lit> {
        if let Self::Formula(lit) = self { Ok(*lit) } else { Err("expected a formula".into()) }
    }

    pub fn number(&self) -> Outcome<&Poly> {
        if let Self::Number(poly) = self {
            Ok(poly)
        } else {
            Err("expected a term that is no formula".into())
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (lit, poly) = match self {
            Self::Formula(lit) => (Some(lit.node()), None),
            Self::Number(poly) => (None, Some(poly)),
        };
        lit.into_iter().chain(poly.into_iter().flat_map(Poly::nodes))
    }

    pub fn size(&self) -> usize {
        if let Self::Number(poly) = self { 2 + poly.size() } else { 3 }
    }
}

/// An operator. The manual's page on proofs gives the meaning of each.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    And,
    Ite,
    NonNegative,
    Equal,
    Distinct,
    /// With the sorts of its variables, which its body has as `Bound`.
    Exists(Arc<[Sort]>),
    /// A variable of the quantifier that is so many further up, by its position there.
    Bound(usize, usize, Sort),
    /// A variable that nothing binds yet. No assertion has one.
    Variable(usize, Sort),
    Witness(usize),
    /// A function by its place in [`Store::functions`](super::store::Store::functions).
    Call(usize),
    Alias,
    Quotient,
    Remainder,
    Gcd,
    GcdPart(usize),
    DivByZero,
    ModByZero,
    RealDiv,
    Floor,
    BitAnd(usize),
    Select,
    Store,
    Constant(Sort),
    Difference,
    Default,
    Construct(Sort, usize),
    Field(usize, usize),
    Tag,
    Rank,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub head: Head,
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: Arc<str>,
    pub parameters: Arc<[Sort]>,
    pub result: Sort,
}
