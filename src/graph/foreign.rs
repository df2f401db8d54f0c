//! Reals and bit-vectors as integers, far enough to refute with. No model rests on this.
//!
//! A bit-vector is the number that it spells. A real is a multiple of `1 / unit`, where `unit` is a positive integer
//! that the search chooses. Any rational solution of finitely many linear constraints has a common denominator, so
//! if no choice of `unit` works, there is none. What is not linear is an uninterpreted function.

use super::build::Graph;
use super::node::{Expr, Formula, Shape};
use crate::num::{Int, Linear};
use crate::solver::tuning::REAL_GRAIN;
use crate::term::{Foreign, Sort, Uninterpreted};

fn unit(graph: &mut Graph) -> Linear {
    &Linear::var(graph.intern(Shape::Unit, &[], [])) * &Int::from(REAL_GRAIN)
}

/// A real constant as a numerator and a denominator.
fn as_fraction(graph: &Graph, real: &Linear) -> Option<[Int; 2]> {
    match real.terms() {
        [] => Some([Int::ZERO, Int::ONE]),
        [(node, a)] if graph[*node].shape == Shape::Unit => Some([a.clone(), REAL_GRAIN.into()]),
        _ => None,
    }
}

fn scale(graph: &mut Graph, real: &Linear, [numerator, denominator]: [Int; 2]) -> Linear {
    let common = numerator.gcd(&denominator) * if denominator.is_negative() { -1 } else { 1 };
    graph.quotient(real * &numerator.div_exact(&common), &denominator.div_exact(&common))
}

/// The runs of ones in a mask each keep a field of `value`.
fn masked(graph: &mut Graph, value: &Linear, mask: &Int) -> Linear {
    let (mut sum, mask) = (Linear::default(), mask.big());
    for edge in (0..=mask.bits()).filter(|&i| mask.bit(i) != (i > 0 && mask.bit(i - 1))) {
        let low = graph.remainder(value.clone(), Linear::number(Int::from(2).pow(edge as u32)));
        sum = if mask.bit(edge) { sum - &low } else { sum + &low };
    }
    sum
}

/// The value of an operation, if arithmetic can express it.
fn interpret(graph: &mut Graph, operation: Foreign, result: Sort, forms: &[Linear]) -> Option<Linear> {
    Some(match (operation, forms) {
        (Foreign::Cast, [number]) => number.clone(),
        (Foreign::ToReal, [integer]) => {
            let unit = unit(graph);
            graph.by_cases(integer, |_, value| &unit * value)?
        }
        (Foreign::RealMul, [a, b]) => {
            let (other, factor) = as_fraction(graph, b)
                .map(|factor| (a, factor))
                .or_else(|| Some((b, as_fraction(graph, a)?)))?;
            scale(graph, other, factor)
        }
        (Foreign::RealDiv, [a, b]) => {
            let [numerator, denominator] = as_fraction(graph, b).filter(|_| !b.is_zero())?;
            scale(graph, a, [denominator, numerator])
        }
        (Foreign::BitAnd, [a, b]) if a == b => a.clone(),
        (Foreign::BitAnd, [mask, value] | [value, mask]) if mask.is_constant() => {
            masked(graph, value, &mask.constant)
        }
        (Foreign::PowerOfTwo, [exponent]) => {
            let width = graph.sorts.width(result)? - 1;
            let power = |exponent: u16| Linear::number(Int::from(2).pow(exponent.into()));
            // A bit-vector is never negative.
            (0..width).rev().fold(power(width), |beyond, here| {
                let is_beyond = graph.non_negative(exponent.clone() - i64::from(here + 1));
                graph.int_ite(is_beyond, beyond, power(here))
            })
        }
        _ => return None,
    })
}

/// Like [`Graph::rebuild`], and an operation whose arguments have become constant gets its meaning.
pub fn reinterpret(graph: &mut Graph, shape: Shape, formulas: &[Formula], forms: Vec<Linear>) -> Expr {
    if let Shape::Call(Uninterpreted::Foreign(operation, result)) = shape
        && let Some(value) = interpret(graph, operation, result, &forms)
    {
        return Expr::Int(value);
    }
    graph.rebuild(shape, formulas, forms)
}

/// An operation as the user wrote it. A product that stays uninterpreted at least has the right sign.
pub fn apply_foreign(graph: &mut Graph, operation: Foreign, result: Sort, forms: Vec<Linear>) -> Linear {
    if let Some(value) = interpret(graph, operation, result, &forms) {
        return value;
    }
    let call =
        Linear::var(graph.intern(Shape::Call(Uninterpreted::Foreign(operation, result)), &[], forms.clone()));
    if !matches!(operation, Foreign::RealMul | Foreign::ToReal) {
        return call;
    }
    let (mut is_zero, mut is_negative) = (Formula::FALSE, Formula::FALSE);
    for factor in forms {
        let (own_zero, own_negative) = (graph.zero(factor.clone()), !graph.non_negative(factor));
        (is_zero, is_negative) = (graph.or([is_zero, own_zero]), graph.xor(is_negative, own_negative));
    }
    let [negative, positive] = [-1, 1].map(|sign| {
        let has_sign = graph.non_negative(&call * &Int::from(sign) - 1);
        let any = &unit(graph) * &Int::from(sign);
        graph.int_ite(has_sign, call.clone(), any)
    });
    let signed = graph.int_ite(is_negative, negative, positive);
    graph.int_ite(is_zero, Linear::default(), signed)
}
