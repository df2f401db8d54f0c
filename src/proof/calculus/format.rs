//! The numbers and words that stand for axioms and operators in the text of a proof.
//!
//! The checker defines them, and `docs/proofs.md` lists them. No other file of the solver knows an axiom's number.

use super::application::{Branch, GcdPart, Head};
use super::axiom::{Axiom, MaskSide};
use crate::term::{Foreign, Member, Sort, Sorts, Uninterpreted};
use std::borrow::Cow;

/// The version of the format.
pub const VERSION: u32 = 1;

/// The `N` of the step `range t N` that gives the lower bound of `t`.
pub const LOWER_BOUND: usize = 0;
/// The `N` of the step `range t N` that gives the upper bound of `t`.
pub const UPPER_BOUND: usize = 1;

/// The `N` of the step `define t N`, for a node `t` with `operands` operands. Each operator counts from 0.
pub fn axiom_number(axiom: &Axiom, operands: usize) -> usize {
    match *axiom {
        Axiom::AndImpliesConjunct(place) => place,
        Axiom::ConjunctsImplyAnd => operands,

        Axiom::IteImpliesBranch(Branch::Then) | Axiom::IteEqualsBranch(Branch::Then) => 0,
        Axiom::IteImpliesBranch(Branch::Otherwise) | Axiom::IteEqualsBranch(Branch::Otherwise) => 1,
        Axiom::BranchImpliesIte(Branch::Then) => 2,
        Axiom::BranchImpliesIte(Branch::Otherwise) => 3,

        Axiom::Antisymmetry | Axiom::AliasValue | Axiom::Extensionality => 0,

        Axiom::DistinctOrEqualPair => 0,
        Axiom::PairDiffers { later, earlier } => later * operands + earlier,

        Axiom::RemainderNonNegative => 0,
        Axiom::RemainderBelowDivisor => 1,
        Axiom::RemainderBelowNegatedDivisor => 2,
        Axiom::NegatedDivisor => 3,
        Axiom::QuotientByZero | Axiom::RemainderValue => 4,

        Axiom::GcdNonNegative => 0,
        Axiom::GcdDividesFirst => 1,
        Axiom::GcdDividesSecond => 2,
        Axiom::CofactorsCoprime => 3,

        Axiom::ReadAtStoredIndex => 0,
        Axiom::ReadAt(_) => 1,
        Axiom::DefaultElement => 2,

        Axiom::TagOfConstructor => 0,
        Axiom::FieldOfConstructor(field) => 1 + usize::from(field),
        Axiom::FieldHasLowerRank(field) => 1 + operands + field,

        Axiom::TagNonNegative => 0,
        Axiom::TagBelowCount => 1,
        Axiom::TagGivesConstructor(constructor) => 2 + usize::from(constructor),

        Axiom::BitAndOfEquals => 0,
        Axiom::Mask(MaskSide::First) => 1,
        Axiom::Mask(MaskSide::Second) => 2,
    }
}

/// The text of the operator `head`, for a node whose sort is `sort`. The head must not be a function of the script,
/// since `write.rs` numbers those as it meets them.
pub fn operator(head: Head, sort: Sort, sorts: &Sorts) -> Cow<'static, str> {
    match head {
        Head::And => "and".into(),
        Head::Ite => "ite".into(),
        Head::NonNegative => ">=".into(),
        Head::Zero => "=".into(),
        Head::Distinct => "distinct".into(),
        Head::Exists => "exists".into(),
        Head::Variable(_) => format!("variable {}", sorts.name(sort)).into(),
        Head::Witness(place) => format!("witness {place}").into(),
        Head::Alias => "alias".into(),
        Head::Quotient => "quot".into(),
        Head::Remainder => "rem".into(),
        Head::Gcd => "gcd".into(),
        Head::GcdPart(GcdPart::FirstCofactor) => "gcd-part 0".into(),
        Head::GcdPart(GcdPart::SecondCofactor) => "gcd-part 1".into(),
        Head::GcdPart(GcdPart::FirstCoefficient) => "gcd-part 2".into(),
        Head::GcdPart(GcdPart::SecondCoefficient) => "gcd-part 3".into(),
        Head::Call(Uninterpreted::Declared(_)) => unreachable!("the writer names the script's functions"),
        Head::Call(Uninterpreted::DivByZero) => "div0".into(),
        Head::Call(Uninterpreted::ModByZero) => "mod0".into(),
        Head::Call(Uninterpreted::Foreign(Foreign::RealDiv, _)) => "real-div".into(),
        Head::Call(Uninterpreted::Foreign(Foreign::BitAnd, _)) => {
            format!("bit-and {}", sorts.name(sort)).into()
        }
        // Of the other operations only `to_int` becomes a node. The rest are spelled out in arithmetic.
        Head::Call(Uninterpreted::Foreign(..)) => "floor".into(),
        Head::Call(Uninterpreted::Member(member, owner)) => {
            member_operator(member, Sort::Other(owner), sorts)
        }
    }
}

/// The text of a function of the array sort or the datatype `owner`.
fn member_operator(member: Member, owner: Sort, sorts: &Sorts) -> Cow<'static, str> {
    match member {
        Member::Constant => format!("const {}", sorts.name(owner)).into(),
        Member::Construct(constructor) => format!("construct {} {constructor}", sorts.name(owner)).into(),
        Member::Field { constructor, field } => format!("field {constructor} {field}").into(),
        Member::Difference => "diff".into(),
        other => other.name(owner, sorts).into(),
    }
}
