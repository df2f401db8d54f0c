//! What a node of a proof is: an operator, its *head*, applied to operands.
//!
//! A proof has terms of its own, apart from the solver's graph, since they must be those that the checker builds. A
//! term is a formula, [`Prop`], or else a polynomial over nodes, [`Number`]. So `f(x) + 1 >= 0` has three nodes: the
//! calls `x` and `f(x)`, and an atom with the head [`Head::NonNegative`] and the one operand `f(x) + 1`.
//!
//! The operands are kept as a plain list, so that hashing, substitution and writing treat all heads alike. Code that
//! knows the head reads them by name, through the accessors of [`Application`].

use super::index::{ProofNode, Prop};
use super::number::{Number, ProofPoly};
use crate::term::{Function, Uninterpreted};

/// A term of any sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Prop(Prop),
    Number(Number),
}

impl Operand {
    /// The formula that this operand is known to be.
    pub fn prop(&self) -> Prop {
        let Self::Prop(prop) = self else { unreachable!("the term store checks sorts") };
        *prop
    }

    /// The number that this operand is known to be.
    pub fn number(&self) -> &Number {
        let Self::Number(number) = self else { unreachable!("the term store checks sorts") };
        number
    }

    /// The nodes that the operand is made of, perhaps more than once.
    pub fn nodes(&self) -> impl Iterator<Item = ProofNode> + '_ {
        let (prop, number) = match self {
            Self::Prop(prop) => (Some(prop.node()), None),
            Self::Number(number) => (None, Some(number)),
        };
        prop.into_iter().chain(number.into_iter().flat_map(|number| number.poly.vars()))
    }
}

/// The operator of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// The conjunction of formulas, which are sorted. A disjunction is the negation of one.
    And,
    /// `ite(condition, then, otherwise)`, whose branches are both formulas or both numbers.
    Ite,
    /// The atom `p >= 0`.
    NonNegative,
    /// The atom `p = 0`. The equation of two objects is `a - b = 0`.
    Zero,
    /// The formula that no two of its operands are equal.
    Distinct,
    /// An existential quantifier. The operands are the variables, and then the body.
    Exists,
    /// A variable that a quantifier may bind.
    Variable(Function),
    /// A Skolem constant. Its operand is a quantifier, and it is a value for the variable at this place that makes the
    /// body true, if any does.
    Witness(usize),
    /// A node that equals its operand. It lets a polynomial stand where only a single node can.
    Alias,
    /// `quot(a, b)`, the Euclidean quotient, which is 0 for `b = 0`.
    Quotient,
    /// `rem(a, b) = a - b * quot(a, b)`.
    Remainder,
    /// `gcd(a, b)`, which is never negative.
    Gcd,
    /// One of the numbers that show what `gcd(a, b)` is.
    GcdPart(GcdPart),
    /// A function of the script, or one of arrays, datatypes, reals or bit-vectors.
    Call(Uninterpreted),
}

impl Head {
    /// Whether the node compares a polynomial with zero.
    pub fn is_atom(self) -> bool {
        matches!(self, Self::Zero | Self::NonNegative)
    }
}

/// For `g = gcd(a, b)` there are `u`, `v`, `s` and `t` with `a = g u`, `b = g v` and `u s + v t = 1`. Then
/// `a s + b t = g`, which is Bézout's identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GcdPart {
    /// `u`.
    FirstCofactor,
    /// `v`.
    SecondCofactor,
    /// `s`.
    FirstCoefficient,
    /// `t`.
    SecondCoefficient,
}

/// One of the two branches of an `ite`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Branch {
    Then,
    Otherwise,
}

impl Branch {
    pub const BOTH: [Self; 2] = [Self::Then, Self::Otherwise];
}

/// The operands of an `ite`.
pub struct Ite<'a> {
    pub condition: Prop,
    pub then: &'a Operand,
    pub otherwise: &'a Operand,
}

impl<'a> Ite<'a> {
    pub fn branch(&self, branch: Branch) -> &'a Operand {
        match branch {
            Branch::Then => self.then,
            Branch::Otherwise => self.otherwise,
        }
    }

    /// The formula under which the `ite` takes `branch`.
    pub fn guard(&self, branch: Branch) -> Prop {
        match branch {
            Branch::Then => self.condition,
            Branch::Otherwise => !self.condition,
        }
    }
}

/// The operands of a quotient or a remainder.
pub struct Division<'a> {
    pub dividend: &'a ProofPoly,
    pub divisor: &'a ProofPoly,
}

/// What a node stands for.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Application {
    pub head: Head,
    pub operands: Vec<Operand>,
}

impl Application {
    /// The nodes in the operands, perhaps more than once.
    pub fn children(&self) -> impl Iterator<Item = ProofNode> + '_ {
        self.operands.iter().flat_map(Operand::nodes)
    }

    /// The operands of an `and`.
    pub fn conjuncts(&self) -> impl Iterator<Item = Prop> + '_ {
        self.operands.iter().map(Operand::prop)
    }

    /// The operands of a head that takes only numbers, such as a function or `distinct`.
    pub fn arguments(&self) -> impl Iterator<Item = &Number> {
        self.operands.iter().map(Operand::number)
    }

    /// One of [`Self::arguments`], for a head that takes any number of them.
    pub fn argument(&self, place: usize) -> &Number {
        self.operands[place].number()
    }

    /// The one operand of an atom, of an alias, or of a function with one argument.
    pub fn only_argument(&self) -> &Number {
        let [only] = &self.operands[..] else { unreachable!("the head takes one operand") };
        only.number()
    }

    /// The two operands of a head that takes two numbers.
    pub fn two_arguments(&self) -> [&Number; 2] {
        let [first, second] = &self.operands[..] else { unreachable!("the head takes two operands") };
        [first.number(), second.number()]
    }

    /// The polynomial that an atom compares with zero.
    pub fn atom_poly(&self) -> &ProofPoly {
        debug_assert!(self.head.is_atom());
        &self.only_argument().poly
    }

    /// The two operands of a gcd, a quotient or a remainder, which are integers.
    pub fn integer_pair(&self) -> [&ProofPoly; 2] {
        self.two_arguments().map(|number| &number.poly)
    }

    /// The operands of a quotient or a remainder, by name.
    pub fn division(&self) -> Division<'_> {
        debug_assert!(matches!(self.head, Head::Quotient | Head::Remainder));
        let [dividend, divisor] = self.integer_pair();
        Division { dividend, divisor }
    }

    /// Whether this is a quotient by something other than a constant.
    pub fn is_quotient_by_variable(&self) -> bool {
        self.head == Head::Quotient && self.division().divisor.degree() > 0
    }

    /// The operands of an `ite`, by name.
    pub fn ite(&self) -> Ite<'_> {
        debug_assert_eq!(self.head, Head::Ite);
        let [condition, then, otherwise] = &self.operands[..] else {
            unreachable!("an ite has three operands")
        };
        Ite { condition: condition.prop(), then, otherwise }
    }

    /// The variables that this node binds. Only a quantifier has any.
    pub fn bound_variables(&self) -> &[Operand] {
        match (self.head, &self.operands[..]) {
            (Head::Exists, [variables @ .., _body]) => variables,
            _ => &[],
        }
    }
}
