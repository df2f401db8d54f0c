//! What each operator gives for exact arguments. These are the definitions that every model is checked against.

use super::builtin::Foreign;
use super::model::{Model, Uninterpreted};
use super::op::Op;
use super::sorts::Sort;
use super::tuning::MAX_VALUE_BITS;
use crate::base::{Context, Stop};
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
        Foreign::RealMul => return exact_quotient(first * &values[1], unit),
        // A model may choose what division by zero gives.
        Foreign::RealDiv if values[1].is_zero() => Int::ZERO,
        Foreign::RealDiv => return exact_quotient(first * unit, &values[1]),
        Foreign::BitAnd => (&*first.big() & &*values[1].big()).into(),
        Foreign::PowerOfTwo => {
            let width = model.objects.sorts.width(result).map_or(0, |width| width - 1);
            let exponent = first.to_i64().and_then(|exponent| u16::try_from(exponent).ok());
            Int::from(2).pow(exponent.map_or(width, |exponent| exponent.min(width)).into())
        }
    })
}

/// The value of `op` at the arguments `values`. Truth values are 0 and 1.
pub fn operator_value(op: Op, values: &[Int], model: &Model, cx: &Context) -> Result<Int, Stop> {
    let truth = |value: bool| Int::from(u32::from(value));
    let chain =
        |holds: fn(&Int, &Int) -> bool| truth(values.windows(2).all(|pair| holds(&pair[0], &pair[1])));
    let fold = |step: &dyn Fn(Int, &Int) -> Int| -> Result<Int, Stop> {
        let mut result = values[0].clone();
        for next in &values[1..] {
            cx.tick(0)?;
            result = step(result, next);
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
        Op::Implies => {
            truth(values.last() == Some(&Int::ONE) || values[..values.len() - 1].contains(&Int::ZERO))
        }
        Op::Eq => chain(Int::eq),
        Op::Distinct => truth(values.iter().collect::<crate::base::Set<_>>().len() == values.len()),
        Op::Ite => values[if values[0].is_one() { 1 } else { 2 }].clone(),
        Op::Le => chain(Int::le),
        Op::Lt => chain(Int::lt),
        Op::Ge => chain(Int::ge),
        Op::Gt => chain(Int::gt),
        Op::Add => fold(&|a, b| a + b)?,
        Op::Sub if values.len() == 1 => -&values[0],
        Op::Sub => fold(&|a, b| a - b)?,
        Op::Mul if values.contains(&Int::ZERO) => Int::ZERO,
        Op::Mul => fold(&|a, b| a * b)?,
        Op::Div => fold(&|a, b| {
            if b.is_zero() {
                model.lookup(Uninterpreted::DivByZero, &[a])
            } else {
                (&a - a.modulo(b)).div_exact(b)
            }
        })?,
        Op::Rem if values[1].is_negative() => -values[0].modulo(&values[1]),
        Op::Lcm => fold(&|a, b| a.lcm(b))?.abs(),
        Op::Mod | Op::Rem => fold(&|a, b| {
            if b.is_zero() { model.lookup(Uninterpreted::ModByZero, &[a]) } else { a.modulo(b) }
        })?,
        Op::Abs => values[0].abs(),
        Op::Divides => truth(!values[0].is_zero() && values[1].modulo(&values[0]).is_zero()),
        Op::Gcd => fold(&|a, b| a.gcd(b))?.abs(),
    })
}
