//! The built-in operators on truth values and integers, with their names and their signatures.
//!
//! A *sort* is SMT-LIB's word for a type. An operator's *signature* says how many arguments it takes, of which sort,
//! and what sort it gives. `Terms::apply` checks each application against it, and `operator_values.rs` says what each
//! operator computes. The operators of all other sorts are in `builtin.rs`.

use super::sorts::Sort;

/// A built-in operator. Each takes as many arguments as in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `not`
    Not,
    /// `and`
    And,
    /// `or`
    Or,
    /// `xor`
    Xor,
    /// `=>`
    Implies,
    /// `=`
    Eq,
    /// `distinct`
    Distinct,
    /// `ite`
    Ite,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `+`
    Add,
    /// `-`, which negates a single argument.
    Sub,
    /// `*`
    Mul,
    /// Euclidean `div`, by any term.
    Div,
    /// Euclidean `mod`, by any term.
    Mod,
    /// `abs`
    Abs,
    /// `(divides a b)`: `a` is not zero, and `b` is a multiple of it.
    Divides,
    /// The greatest common divisor, which is never negative.
    Gcd,
    /// The least common multiple, which is never negative.
    Lcm,
    /// Z3's `rem`: `mod`, negated if the divisor is negative.
    Rem,
}

/// What an operator takes and gives.
pub(super) struct Signature {
    /// How many arguments it may have.
    pub arity: std::ops::RangeInclusive<usize>,
    /// The sort of every argument. It is `None` if any sort will do, as long as all arguments have the same. The
    /// condition of an `ite` is not counted here.
    pub argument: Option<Sort>,
    /// The sort of the result. It is `None` if that is the sort of the arguments.
    pub result: Option<Sort>,
}

// This makes the lookups in both directions from one list of operators and their symbols.
macro_rules! names {
    ($($op:ident $name:literal)*) => {
        impl Op {
            /// The symbols of all operators.
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            /// The operator's symbol in SMT-LIB.
            pub fn name(self) -> &'static str {
                match self { $(Self::$op => $name,)* }
            }

            /// The operator that has this symbol, if any has.
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$op),)* _ => None }
            }
        }
    };
}

names! {
    Not "not" And "and" Or "or" Xor "xor" Implies "=>" Eq "=" Distinct "distinct" Ite "ite"
    Le "<=" Lt "<" Ge ">=" Gt ">" Add "+" Sub "-" Mul "*" Div "div" Mod "mod" Abs "abs" Divides "divides" Gcd "gcd"
    Lcm "lcm" Rem "rem"
}

impl Op {
    /// Whether this is one of `<= < >= > + - *`. A script's attempt to declare such a name is always refused.
    pub(crate) fn is_arithmetic_sign(self) -> bool {
        matches!(self, Self::Le | Self::Lt | Self::Ge | Self::Gt | Self::Add | Self::Sub | Self::Mul)
    }

    /// What the operator takes and gives. As in Z3, some take fewer arguments than the standard asks for, as in
    /// `(+ x)`.
    pub(super) fn signature(self) -> Signature {
        const MANY: usize = usize::MAX;
        let bool = Some(Sort::Bool);
        let int = Some(Sort::Int);
        let (arity, argument, result) = match self {
            Self::Not => (1..=1, bool, bool),
            Self::And | Self::Or => (0..=MANY, bool, bool),
            Self::Xor => (1..=MANY, bool, bool),
            Self::Implies => (2..=MANY, bool, bool),
            Self::Eq => (2..=MANY, None, bool),
            Self::Distinct => (1..=MANY, None, bool),
            Self::Ite => (3..=3, None, None),
            Self::Le | Self::Lt | Self::Ge | Self::Gt => (2..=MANY, int, bool),
            Self::Add | Self::Sub | Self::Mul | Self::Gcd | Self::Lcm => (1..=MANY, int, int),
            Self::Div => (2..=MANY, int, int),
            Self::Mod | Self::Rem => (2..=2, int, int),
            Self::Abs => (1..=1, int, int),
            Self::Divides => (2..=2, int, bool),
        };
        Signature { arity, argument, result }
    }
}
