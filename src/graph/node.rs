//! The nodes of the graph.
//!
//! A node is a *formula* or a *term*. Boolean structure is `and`, `xor` and `ite`, with negation on the edges, so
//! `a or b` is `not (not a and not b)`. Sums are no nodes: wherever a number is wanted there stands a linear form,
//! whose variables are terms. So `2*x + gcd(x, y) - 1` is a form over the two nodes `x` and `gcd(x, y)`.
//!
//! A term of any other sort is treated as a number too. A bit-vector is the number that it spells, and a function's
//! Boolean argument or result is 0 or 1. An *object* is a term of a sort that has no arithmetic, such as a declared
//! one. It is only ever a form by itself, or is subtracted from another object in an equation.

use crate::base::handle;
use crate::num::Linear;
use crate::term::{Function, Sort, Uninterpreted};
use smallvec::SmallVec;

handle! {
    /// A node of the graph. Children always have smaller ids than their parents.
    NodeId
}

/// A linear form over the terms of the graph.
pub type Form = Linear<NodeId>;

handle! {
    /// A Boolean node or its negation. The low bit is set for the negation.
    Formula
}

impl Formula {
    /// Node 0 is the conjunction of nothing.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// The formula that says that `node` holds.
    pub fn of(node: NodeId) -> Self {
        Self::new(2 * node.index())
    }

    pub fn constant(value: bool) -> Self {
        Self::TRUE.signed(value)
    }

    pub fn is_constant(self) -> bool {
        self.node() == Self::TRUE.node()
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

/// The kind of a node, without its children. [`View`](super::View) says what each kind means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    And,
    Xor,
    BoolIte,
    BoolConstant(Function),
    Bit(NodeId),
    NonNegative,
    Zero,
    Divides,
    Distinct,
    Exists,
    Trigger,
    Mention,
    IntConstant(Function),
    Variable(Function),
    /// Its `name` is its own id, which makes it differ from all other nodes.
    Skolem {
        name: NodeId,
        sort: Sort,
    },
    Unit,
    IntIte,
    Quotient,
    Remainder,
    Gcd,
    Product,
    Cofactor,
    Call(Uninterpreted),
}

impl Shape {
    /// Whether a node of this shape is a formula, and not a term.
    pub fn is_formula(self) -> bool {
        match self {
            Self::And
            | Self::Xor
            | Self::BoolIte
            | Self::BoolConstant(_)
            | Self::Bit(_)
            | Self::NonNegative
            | Self::Zero
            | Self::Divides
            | Self::Distinct
            | Self::Exists
            | Self::Trigger
            | Self::Mention => true,
            Self::IntConstant(_)
            | Self::Variable(_)
            | Self::Skolem { .. }
            | Self::Unit
            | Self::IntIte
            | Self::Quotient
            | Self::Remainder
            | Self::Gcd
            | Self::Product
            | Self::Cofactor
            | Self::Call(_) => false,
        }
    }
}

/// A node as it is stored. Only [`Node::view`] and the constructors know which operand stands where.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub shape: Shape,
    pub formulas: SmallVec<[Formula; 4]>,
    pub forms: Box<[Form]>,
}

impl Node {
    /// The nodes of its formulas and the terms of its forms, perhaps more than once.
    pub fn children(&self) -> impl Iterator<Item = NodeId> + '_ {
        let of_formulas = self.formulas.iter().map(|formula| formula.node());
        of_formulas.chain(self.forms.iter().flat_map(Form::vars))
    }

    /// The index of its greatest child, or `None` if it has no children. The arena's hash-consing index uses this to
    /// find the node again.
    pub fn newest_child(&self) -> Option<usize> {
        let of_formulas = self.formulas.iter().map(|formula| formula.node());
        of_formulas.chain(self.forms.iter().filter_map(Form::leading_var)).max().map(NodeId::index)
    }
}

/// What a term of the user's becomes in the graph. `Int` is for every sort but `Bool`, objects included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Bool(Formula),
    Int(Form),
}

impl Expr {
    /// The formula of an expression that is known to be Boolean. It panics on any other.
    pub fn formula(&self) -> Formula {
        let Self::Bool(formula) = self else { unreachable!("the term store checks sorts") };
        *formula
    }

    /// The form of an expression that is known not to be Boolean. It panics on a Boolean one.
    pub fn form(&self) -> &Form {
        let Self::Int(form) = self else { unreachable!("the term store checks sorts") };
        form
    }

    pub fn into_form(self) -> Form {
        let Self::Int(form) = self else { unreachable!("the term store checks sorts") };
        form
    }

    /// The node of the formula, or the terms of the form.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (formula, form) = match self {
            Self::Bool(formula) => (Some(formula.node()), None),
            Self::Int(form) => (None, Some(form)),
        };
        formula.into_iter().chain(form.into_iter().flat_map(Form::vars))
    }
}
