//! Reading a node, with a name for each of its operands. [`View`] is also the list of what each kind of node means.
//!
//! Code that gives all kinds a meaning matches on a [`View`] without a wildcard. So a new kind does not compile until
//! the evaluator, the encoder, `theory/relevance.rs`, local search, the printer and the proofs all know of it.
//!
//! The *leading* coefficient of a form is that of its newest term. A form is *primitive* if that is positive, and its
//! coefficients and constant share no factor.

use super::node::{Form, Formula, Node, NodeId, Shape};
use crate::num::Int;
use crate::term::{Function, Uninterpreted};

/// What a node says, or what it is.
#[derive(Clone, Copy, Debug)]
pub enum View<'a> {
    /// The formula that all the operands hold. With no operand, it is truth.
    And(&'a [Formula]),
    /// The formula that exactly one of the two holds.
    Xor { left: Formula, right: Formula },
    /// The formula that says `then` where the condition holds, and `otherwise` elsewhere.
    BoolIte(Ite<Formula>),
    /// A declared Boolean constant.
    BoolConstant(Function),
    /// The formula that `constant`, which has only two values, takes the greater (see `preprocess/two_values.rs`).
    Bit { constant: NodeId },
    /// The formula `form >= 0`. Its coefficients are coprime, and the leading one is positive.
    NonNegative(&'a Form),
    /// The formula `form = 0`. Its coefficients are coprime, and the leading one is positive.
    Zero(&'a Form),
    /// The formula that `multiple = k * divisor` for some `k`. It holds if both are zero.
    Divides { divisor: &'a Form, multiple: &'a Form },
    /// The formula that no two of the forms are equal. There are too many to compare in pairs.
    Distinct(&'a [Form]),
    /// The formula that the body holds for some values of the variables. `forall x. p` is `not exists x. not p`.
    Exists(Existential<'a>),
    /// A formula that is always true. It is a conjunct of a quantifier's body, and its operands are a pattern of that
    /// quantifier.
    Trigger { formulas: &'a [Formula], forms: &'a [Form] },
    /// A formula that is always true. It only keeps the terms of its forms among the assertions, so that the patterns
    /// of quantifiers can match them.
    Mention(&'a [Form]),

    /// A declared constant of any sort but `Bool`.
    IntConstant(Function),
    /// A variable of a quantifier.
    Variable(Function),
    /// A Skolem constant: one that the solver has made, such as the `c` with which `exists x. p(x)` becomes `p(c)`.
    Skolem,
    /// The positive integer by which reals are scaled to make them integers (see `rewriter/reals_and_bits.rs`).
    Unit,
    /// The term `then` where the condition holds, and `otherwise` elsewhere.
    IntIte(Ite<&'a Form>),
    /// The term `floor(dividend / divisor)`, for a constant divisor above 1.
    Quotient { dividend: &'a Form, divisor: &'a Int },
    /// The term `dividend mod modulus`, for a modulus that is always positive.
    Remainder { dividend: &'a Form, modulus: &'a Form },
    /// The greatest common divisor, which is never negative.
    Gcd { left: &'a Form, right: &'a Form },
    /// The product of two primitive forms. In a monomial, `right` is the greatest factor and `left` is the rest.
    Product { left: &'a Form, right: &'a Form },
    /// The term `multiple / divisor`, for a divisor that is always positive and always divides the multiple.
    Cofactor { multiple: &'a Form, divisor: &'a Form },
    /// An application of a function that arithmetic does not interpret.
    Call { head: Uninterpreted, arguments: &'a [Form] },
}

/// An if-then-else, of formulas or of forms.
#[derive(Clone, Copy, Debug)]
pub struct Ite<Branch> {
    pub condition: Formula,
    pub then: Branch,
    pub otherwise: Branch,
}

impl<Branch: Copy> Ite<Branch> {
    /// The branch that is taken if the condition has this truth value.
    pub fn branch(self, holds: bool) -> Branch {
        if holds { self.then } else { self.otherwise }
    }
}

/// The parts of an existential formula.
#[derive(Clone, Copy, Debug)]
pub struct Existential<'a> {
    /// The variables are stored as their sum, so that they are children like any other.
    sum_of_variables: &'a Form,
    pub body: Formula,
}

impl<'a> Existential<'a> {
    /// The variables, in increasing order.
    pub fn variables(self) -> impl ExactSizeIterator<Item = NodeId> + 'a {
        self.sum_of_variables.terms().iter().map(|&(variable, _)| variable)
    }

    pub fn binds(self, variable: NodeId) -> bool {
        self.sum_of_variables.coefficient(variable).is_some()
    }
}

impl Node {
    /// Gives the stored operands their names.
    #[inline]
    pub fn view(&self) -> View<'_> {
        let Self { shape, formulas, forms } = self;
        match *shape {
            Shape::And => View::And(formulas),
            Shape::Xor => View::Xor { left: formulas[0], right: formulas[1] },
            Shape::BoolIte => {
                View::BoolIte(Ite { condition: formulas[0], then: formulas[1], otherwise: formulas[2] })
            }
            Shape::BoolConstant(function) => View::BoolConstant(function),
            Shape::Bit(constant) => View::Bit { constant },
            Shape::NonNegative => View::NonNegative(&forms[0]),
            Shape::Zero => View::Zero(&forms[0]),
            Shape::Divides => View::Divides { divisor: &forms[0], multiple: &forms[1] },
            Shape::Distinct => View::Distinct(forms),
            Shape::Exists => View::Exists(Existential { sum_of_variables: &forms[0], body: formulas[0] }),
            Shape::Trigger => View::Trigger { formulas, forms },
            Shape::Mention => View::Mention(forms),
            Shape::IntConstant(function) => View::IntConstant(function),
            Shape::Variable(function) => View::Variable(function),
            Shape::Skolem { .. } => View::Skolem,
            Shape::Unit => View::Unit,
            Shape::IntIte => {
                View::IntIte(Ite { condition: formulas[0], then: &forms[0], otherwise: &forms[1] })
            }
            Shape::Quotient => View::Quotient { dividend: &forms[0], divisor: &forms[1].constant },
            Shape::Remainder => View::Remainder { dividend: &forms[0], modulus: &forms[1] },
            Shape::Gcd => View::Gcd { left: &forms[0], right: &forms[1] },
            Shape::Product => View::Product { left: &forms[0], right: &forms[1] },
            Shape::Cofactor => View::Cofactor { multiple: &forms[0], divisor: &forms[1] },
            Shape::Call(head) => View::Call { head, arguments: forms },
        }
    }
}

impl View<'_> {
    /// Whether this is a gcd, or a divisibility or a remainder whose divisor is no constant. With a constant divisor,
    /// linear arithmetic can say what the node means.
    #[inline]
    pub fn has_variable_divisor(self) -> bool {
        if let Self::Divides { divisor, .. } | Self::Remainder { modulus: divisor, .. } = self {
            return !divisor.is_constant();
        }
        matches!(self, Self::Gcd { .. })
    }
}
