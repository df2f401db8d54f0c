//! The nodes of the graph. Integer terms are linear forms over its integer nodes, and Boolean structure is
//! `and`, `xor` and `ite` with negation on the edges.
//!
//! A term of any other sort is an integer node too. That of an object is only ever a form by itself, or is
//! subtracted from another in an equation.

use crate::base::handle;
use crate::num::{Linear, Var};
use crate::term::{Function, Sort, Uninterpreted};
use smallvec::SmallVec;

/// A node. Integer nodes are the variables of linear forms.
pub type NodeId = Var;

handle! {
    /// A Boolean node or its negation.
    Formula
}

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(node: NodeId) -> Self {
        Self::new(2 * node.index())
    }

    pub fn constant(value: bool) -> Self {
        Self::TRUE.signed(value)
    }

    pub fn node(self) -> NodeId {
        NodeId::new(self.index() / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This formula if `keep`, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl std::ops::Not for Formula {
    type Output = Self;
    fn not(self) -> Self {
        self.signed(false)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// With no operand, this is truth.
    And,
    Xor,
    BoolIte,
    BoolConstant(Function),
    /// Whether this integer node, which has only two values, takes the greater.
    Bit(NodeId),
    NonNegative,
    Zero,
    /// The second form is a multiple of the first.
    Divides,
    /// No two of the forms are equal. There are too many to compare in pairs.
    Distinct,
    IntConstant(Function),
    IntIte,
    /// The floor of the first form over the second, a constant above 1.
    Quotient,
    /// The first form modulo the second, which is always positive.
    Remainder,
    Gcd,
    /// The product of two primitive forms. Of a monomial, they are its greatest factor and the rest.
    Product,
    /// The first form over the second, which is always positive and always divides it.
    Cofactor,
    /// A variable of a quantifier.
    Variable(Function),
    /// There are values for the variables of the form that make the formula true.
    Exists,
    /// The terms of a pattern, as a formula that is true. It is dropped once it has no free variable.
    Trigger,
    /// A formula that is true, and keeps its forms in sight of the patterns.
    Mention,
    /// A constant that stands for such a value. It has its own index for a name.
    Skolem(u32, Sort),
    /// The positive integer by which reals are scaled.
    Unit,
    Call(Uninterpreted),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub shape: Shape,
    pub formulas: SmallVec<[Formula; 4]>,
    pub forms: Box<[Linear]>,
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.formulas.iter().map(|formula| formula.node()).chain(self.forms.iter().flat_map(Linear::vars))
    }

    pub fn newest_child(&self) -> Option<usize> {
        let formulas = self.formulas.iter().map(|formula| formula.node());
        formulas.chain(self.forms.iter().filter_map(Linear::leading_var)).max().map(NodeId::index)
    }

    /// Whether linear arithmetic cannot say what this node means.
    pub fn needs_oracle(&self) -> bool {
        match self.shape {
            Shape::Gcd => true,
            Shape::Divides => !self.forms[0].is_constant(),
            Shape::Remainder => !self.forms[1].is_constant(),
            _ => false,
        }
    }
}

/// A simplified term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Bool(Formula),
    Int(Linear),
}

impl Expr {
    pub fn formula(&self) -> Formula {
        let Self::Bool(formula) = self else { unreachable!("the term store checks sorts") };
        *formula
    }

    pub fn into_form(self) -> Linear {
        let Self::Int(form) = self else { unreachable!("the term store checks sorts") };
        form
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (formula, form) = match self {
            Self::Bool(formula) => (Some(formula.node()), None),
            Self::Int(form) => (None, Some(form)),
        };
        formula.into_iter().chain(form.into_iter().flat_map(Linear::vars))
    }
}
