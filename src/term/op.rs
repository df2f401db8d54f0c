//! The built-in operators with their signatures.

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
    pub arity: std::ops::RangeInclusive<usize>,
    /// `None` if any sort will do, as long as it is the same throughout.
    pub argument: Option<Sort>,
    /// `None` for the sort of the arguments.
    pub result: Option<Sort>,
}

macro_rules! names {
    ($($op:ident $name:literal)*) => {
        impl Op {
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            /// The operator's symbol in SMT-LIB.
            pub fn name(self) -> &'static str {
                match self { $(Self::$op => $name,)* }
            }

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
    /// Whether it is written with signs. No script can declare one of these.
    pub(crate) fn is_arithmetic_sign(self) -> bool {
        matches!(self, Self::Le | Self::Lt | Self::Ge | Self::Gt | Self::Add | Self::Sub | Self::Mul)
    }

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
