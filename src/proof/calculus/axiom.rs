//! The names of the axioms that define the operators.
//!
//! An axiom is always about one node, which the formulas here call `t`. The clauses are built in `definitions.rs` and
//! `members.rs`, and the numbers that stand for the axioms in the text of a proof are in `format.rs`.
//!
//! `quot` and `rem` are Euclidean division. `default(a)` is an element of the array `a` that no `store` changes, and
//! `diff(a, b)` is an index at which two arrays differ, if they do. Of a value of a datatype, `tag` is the number of
//! its constructor, and `rank` is its height as a tree.

use super::application::Branch;
use super::number::Number;

/// Which operand of a `bit-and` is the constant mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaskSide {
    First,
    Second,
}

/// One clause of the definition of an operator. `Steps::define` states it of a node, as a proof step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    // Of `t = and(f_0, ..., f_n)`.
    /// `t => f_i`, for this `i`.
    AndImpliesConjunct(usize),
    /// `f_0 and ... and f_n => t`.
    ConjunctsImplyAnd,

    // Of an `ite` `t`, with a branch `b` that is taken under the guard `g`.
    /// `g and t => b`, for formulas.
    IteImpliesBranch(Branch),
    /// `g and b => t`, for formulas.
    BranchImpliesIte(Branch),
    /// `g => t = b`, for numbers.
    IteEqualsBranch(Branch),

    /// Of the atom `p = 0`: `p >= 0 and -p >= 0 => p = 0`.
    Antisymmetry,
    /// Of `t = alias(p)`: `t = p`.
    AliasValue,

    // Of `t = distinct(a_0, ..., a_n)`.
    /// `t`, or two of its operands are equal.
    DistinctOrEqualPair,
    /// `t => a_later != a_earlier`.
    PairDiffers { later: usize, earlier: usize },

    // Of `t = quot(a, b)` or `t = rem(a, b)`, with `r` for the remainder.
    /// `b != 0 => r >= 0`.
    RemainderNonNegative,
    /// `b > 0 => r < b`.
    RemainderBelowDivisor,
    /// `b < 0 => r < -b`.
    RemainderBelowNegatedDivisor,
    /// `quot(a, b) = -quot(a, -b)`, or `rem(a, b) = rem(a, -b)`.
    NegatedDivisor,
    /// Of a quotient only: `b = 0 => t = 0`.
    QuotientByZero,
    /// Of a remainder only: `t = a - b quot(a, b)`.
    RemainderValue,

    // Of `t = gcd(a, b)`, with the cofactors `u` and `v`.
    /// `t >= 0`.
    GcdNonNegative,
    /// `a = t u`.
    GcdDividesFirst,
    /// `b = t v`.
    GcdDividesSecond,
    /// An integer combination of `u` and `v` is 1.
    CofactorsCoprime,

    // Of `t = store(a, i, e)` or `t = const(e)`.
    /// Of a store only: `select(t, i) = e`. This is the first axiom of read-over-write.
    ReadAtStoredIndex,
    /// For this index `j`, `i != j => select(t, j) = select(a, j)`, which is the second axiom of read-over-write. Of a
    /// constant array, `select(t, j) = e`.
    ReadAt(Box<Number>),
    /// `default(t) = default(a)`. Of a constant array, `default(t) = e`.
    DefaultElement,

    /// Of `t = diff(a, b)`: `select(a, t) = select(b, t) => a = b`.
    Extensionality,

    // Of `t = C(a_0, ..., a_n)`, for a constructor `C`.
    /// `tag(t)` is the number of `C`.
    TagOfConstructor,
    /// The field `i` of `t` is `a_i`, for this `i`.
    FieldOfConstructor(u16),
    /// `rank(a_i) < rank(t)`, for this `i`. So no value is a part of itself.
    FieldHasLowerRank(usize),

    // Of `t = tag(x)`.
    /// `t >= 0`.
    TagNonNegative,
    /// `t` is less than the number of constructors.
    TagBelowCount,
    /// If `t` is the number of this constructor, `x` is the constructor applied to the fields of `x`.
    TagGivesConstructor(u16),

    // Of `t = bit-and(a, b)`.
    /// `a = b => t = a`.
    BitAndOfEquals,
    /// Where one operand is a constant, `t` is a sum of remainders of the other by powers of two.
    Mask(MaskSide),
}

impl Axiom {
    /// The axioms that keep the remainder of a division from 0 up to below the absolute value of the divisor.
    pub const REMAINDER_BOUNDS: [Self; 3] =
        [Self::RemainderNonNegative, Self::RemainderBelowDivisor, Self::RemainderBelowNegatedDivisor];
}
