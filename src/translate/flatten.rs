//! Flattening nested sums, conjunctions and disjunctions, for the translator.
//!
//! Building `(+ a (+ b (+ c ...)))` from the inside out would copy an ever longer form at each level. So the summands
//! are first collected on the way down, and a chain of any depth costs linear time: `(- a (* 2 (+ b 3)))` is read as
//! `a - 2*b - 6` before anything is built. A subterm that is *shared*, which is to be an argument more than once, is
//! not entered, since its own translation will be used again.

use crate::num::Int;
use crate::term::{Kind, Op, Term, Terms};

/// A sum is flattened through constant factors only while their product has at most this many bits.
const MAX_FLATTENED_BITS: u64 = 128;

/// `factor * term`.
pub struct Summand {
    pub factor: Int,
    pub term: Term,
}

/// A term as `summands[0] + summands[1] + ... + constant`.
pub struct FlatSum {
    pub summands: Vec<Summand>,
    pub constant: Int,
}

/// Adds the summands of `scale * term` to `summands`, one level deep, if the term is a sum, a difference or the product
/// of a number and a term. Tells whether it is.
fn push_summands(term: Term, scale: &Int, terms: &Terms, summands: &mut Vec<Summand>) -> bool {
    let mut push = |term: Term, factor: Int| summands.push(Summand { factor, term });
    match (terms.kind(term), terms.arguments(term)) {
        (Kind::Op(Op::Add), operands) => {
            for &operand in operands {
                push(operand, scale.clone());
            }
        }
        (Kind::Op(Op::Sub), &[only]) => push(only, -scale),
        (Kind::Op(Op::Sub), [first, rest @ ..]) => {
            push(*first, scale.clone());
            for &operand in rest {
                push(operand, -scale);
            }
        }
        (Kind::Op(Op::Mul), &[a, b]) if let Some(number) = terms.as_number(a) => push(b, number * scale),
        (Kind::Op(Op::Mul), &[a, b]) if let Some(number) = terms.as_number(b) => push(a, number * scale),
        _ => return false,
    }
    true
}

/// `term` as a sum, if it is a sum, a difference or the product of a number and a term. The summands come from right to
/// left.
pub fn flatten_sum(term: Term, terms: &Terms) -> Option<FlatSum> {
    let mut pending = Vec::new();
    if !push_summands(term, &Int::ONE, terms, &mut pending) {
        return None;
    }
    let mut sum = FlatSum { summands: Vec::new(), constant: Int::ZERO };
    while let Some(summand) = pending.pop() {
        if let Some(number) = terms.as_number(summand.term) {
            sum.constant.add_product(number, &summand.factor);
            continue;
        }
        let may_enter = !terms.is_shared(summand.term) && summand.factor.bits() <= MAX_FLATTENED_BITS;
        let was_entered = may_enter && push_summands(summand.term, &summand.factor, terms, &mut pending);
        if !was_entered {
            sum.summands.push(summand);
        }
    }
    Some(sum)
}

/// Shows `found` the operands of `term`, which is an `and` or an `or`, from right to left. An operand with the same
/// operator is opened up unless it is shared, so `(and a (and b c))` gives `c`, `b` and `a`.
pub fn flatten_junction(term: Term, terms: &Terms, mut found: impl FnMut(Term)) {
    let mut pending = terms.arguments(term).to_vec();
    while let Some(operand) = pending.pop() {
        if terms.kind(operand) == terms.kind(term) && !terms.is_shared(operand) {
            pending.extend(terms.arguments(operand));
        } else {
            found(operand);
        }
    }
}
