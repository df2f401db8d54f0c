//! What each operator gives for exact arguments. These are the definitions that every model is checked against.
//!
//! The evaluator in `eval.rs` calls this once the arguments of a term have values. Every value is an integer: false and
//! true are 0 and 1, a bit-vector is the number that it spells, and a real is scaled by a factor that the model
//! chooses, its *unit*.

use super::builtin::Foreign;
use super::model::{Model, Uninterpreted};
use super::op::Op;
use super::sorts::Sort;
use super::tuning::MAX_VALUE_BITS;
use crate::base::{Context, Set, Stop};
use crate::num::Int;

/// The value of an operator of reals or bit-vectors. A real `r` is stored as the integer `r * unit`, so this gives
/// `None` for a result that is not a multiple of `1 / unit`.
pub fn foreign_value(operation: Foreign, result: Sort, values: &[Int], model: &Model) -> Option<Int> {
    let unit = &model.objects.unit;
    let first = &values[0];
    let exact_quotient = |numerator: Int, denominator: &Int| {
        denominator.divides(&numerator).then(|| numerator.div_exact(denominator))
    };
    Some(match operation {
        Foreign::Cast => first.clone(),
        Foreign::ToReal => first * unit,
        Foreign::ToInt => first.div_floor(unit),
        // `(r * unit) * (s * unit)` has one factor `unit` too many, and the quotient below has one too few.
        Foreign::RealMul => return exact_quotient(first * &values[1], unit),
        // A model may choose what division by zero gives.
        Foreign::RealDiv if values[1].is_zero() => Int::ZERO,
        Foreign::RealDiv => return exact_quotient(first * unit, &values[1]),
        Foreign::BitAnd => (&*first.big() & &*values[1].big()).into(),
        Foreign::PowerOfTwo => {
            // The result has one bit more than the argument, whose width caps the exponent.
            let width = model.objects.sorts.width(result).map_or(0, |width| width - 1);
            let exponent = first.to_i64().and_then(|exponent| u16::try_from(exponent).ok());
            let capped = exponent.map_or(width, |exponent| exponent.min(width));
            Int::from(2).pow(capped.into())
        }
    })
}

/// The value of `op` at the arguments `values`. The `model` is asked only what division by zero gives. It stops at a
/// limit of `cx`, or if a partial result has more than [`MAX_VALUE_BITS`] bits.
pub fn operator_value(op: Op, values: &[Int], model: &Model, cx: &Context) -> Result<Int, Stop> {
    let truth = |value: bool| Int::from(u32::from(value));
    // A comparison holds between each argument and the next: `(< a b c)` is `a < b and b < c`.
    let chain =
        |holds: fn(&Int, &Int) -> bool| truth(values.windows(2).all(|pair| holds(&pair[0], &pair[1])));
    // A binary operation is applied from the left: `(- a b c)` is `(a - b) - c`.
    let fold = |operation: &dyn Fn(Int, &Int) -> Int| -> Result<Int, Stop> {
        let mut result = values[0].clone();
        for next in &values[1..] {
            cx.tick(0)?;
            result = operation(result, next);
            if result.bits() > MAX_VALUE_BITS {
                return Err(Stop::Memory);
            }
        }
        Ok(result)
    };
    Ok(match op {
        Op::Not => truth(values[0].is_zero()),
        Op::And => truth(values.iter().all(Int::is_one)),
        Op::Or => truth(values.iter().any(Int::is_one)),
        Op::Xor => fold(&|a, b| truth(a != *b))?,
        // `(=> a b c)` is `a => (b => c)`, which holds if a premise is false or the conclusion is true.
        Op::Implies => {
            let premises = &values[..values.len() - 1];
            truth(values.last() == Some(&Int::ONE) || premises.contains(&Int::ZERO))
        }
        Op::Eq => chain(Int::eq),
        Op::Distinct => truth(values.iter().collect::<Set<_>>().len() == values.len()),
        Op::Ite => values[if values[0].is_one() { 1 } else { 2 }].clone(),
        Op::Le => chain(Int::le),
        Op::Lt => chain(Int::lt),
        Op::Ge => chain(Int::ge),
        Op::Gt => chain(Int::gt),
        Op::Add => fold(&|a, b| a + b)?,
        Op::Sub if values.len() == 1 => -&values[0],
        Op::Sub => fold(&|a, b| a - b)?,
        // Looking for a zero first keeps the other factors from exceeding the limit.
        Op::Mul if values.contains(&Int::ZERO) => Int::ZERO,
        Op::Mul => fold(&|a, b| a * b)?,
        // Division is Euclidean: `a = b * (div a b) + (mod a b)`, with `0 <= (mod a b) < |b|`.
        Op::Div => fold(&|a, b| {
            if b.is_zero() {
                model.lookup(Uninterpreted::DivByZero, &[a])
            } else {
                (&a - a.modulo(b)).div_exact(b)
            }
        })?,
        Op::Rem if values[1].is_negative() => -values[0].modulo(&values[1]),
        // Here and for `gcd`, `abs` is for a single argument, which `fold` gives back as it is.
        Op::Lcm => fold(&|a, b| a.lcm(b))?.abs(),
        Op::Mod | Op::Rem => fold(&|a, b| {
            if b.is_zero() { model.lookup(Uninterpreted::ModByZero, &[a]) } else { a.modulo(b) }
        })?,
        Op::Abs => values[0].abs(),
        Op::Divides => truth(!values[0].is_zero() && values[1].modulo(&values[0]).is_zero()),
        Op::Gcd => fold(&|a, b| a.gcd(b))?.abs(),
    })
}
