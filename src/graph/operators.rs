//! What each operator of the input language is in the graph.

use super::build::Graph;
use super::foreign::reinterpret;
use super::node::{Expr, Formula, Shape};
use crate::base::{Context, Stop};
use crate::num::{Int, Linear};
use crate::solver::tuning::MAX_PAIRWISE_DISTINCT;
use crate::term::{Function, MAX_NUMBER_BITS, Op, Sort, Uninterpreted};

/// Why an application is refused.
pub enum Refusal {
    TooLarge(String),
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Refuses a form with a number past the limit.
pub fn within_limit(form: Linear) -> Result<Linear, Refusal> {
    if form.bits() > MAX_NUMBER_BITS {
        return Err(Refusal::TooLarge(format!("a number has more than {MAX_NUMBER_BITS} bits")));
    }
    Ok(form)
}

pub fn apply_operator(graph: &mut Graph, op: Op, operands: Vec<Expr>, cx: &Context) -> Result<Expr, Refusal> {
    let formulas = || operands.iter().map(Expr::formula);
    let count = operands.len();
    Ok(Expr::Bool(match op {
        Op::Not => !operands[0].formula(),
        Op::And => graph.and(formulas()),
        Op::Or => graph.or(formulas()),
        Op::Xor => formulas().fold(Formula::FALSE, |sum, next| graph.xor(sum, next)),
        Op::Implies => graph.or(formulas().enumerate().map(|(i, formula)| formula.signed(i + 1 == count))),
        Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt => {
            let mut links = smallvec::SmallVec::<[_; 2]>::new();
            for pair in operands.windows(2) {
                cx.tick(0)?;
                links.push(compare(graph, op, &pair[0], &pair[1]));
            }
            graph.and(links)
        }
        Op::Distinct if count > 2 && matches!(operands[0], Expr::Bool(_)) => Formula::FALSE,
        Op::Distinct if count > MAX_PAIRWISE_DISTINCT => {
            graph.distinct(operands.into_iter().map(Expr::into_form).collect())
        }
        Op::Distinct => {
            let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (j, i)));
            let apart =
                pairs.map(|(i, j)| cx.tick(8).map(|()| !compare(graph, Op::Eq, &operands[i], &operands[j])));
            let apart = apart.collect::<Result<Vec<_>, _>>()?;
            graph.and(apart)
        }
        Op::Ite => {
            let condition = operands[0].formula();
            return Ok(match <[Expr; 3]>::try_from(operands).expect("the term store checks arities") {
                [_, Expr::Int(a), Expr::Int(b)] => Expr::Int(graph.int_ite(condition, a, b)),
                [_, a, b] => Expr::Bool(graph.bool_ite(condition, a.formula(), b.formula())),
            });
        }
        Op::Divides => {
            let [divisor, multiple] = [0, 1].map(|i| operands[i].clone().into_form());
            let parts = [!graph.zero(divisor.clone()), graph.divides(divisor, multiple)];
            graph.and(parts)
        }
        _ => return arithmetic(graph, op, operands, cx).map(Expr::Int),
    }))
}

fn compare(graph: &mut Graph, op: Op, left: &Expr, right: &Expr) -> Formula {
    let (Expr::Int(a), Expr::Int(b)) = (left, right) else {
        return !graph.xor(left.formula(), right.formula());
    };
    match op {
        Op::Le => graph.non_negative(b - a),
        Op::Lt => graph.non_negative(b - a - 1),
        Op::Ge => graph.non_negative(a - b),
        Op::Gt => graph.non_negative(a - b - 1),
        _ => graph.zero(a - b),
    }
}

fn arithmetic(graph: &mut Graph, op: Op, operands: Vec<Expr>, cx: &Context) -> Result<Linear, Refusal> {
    let mut forms = operands.into_iter().map(Expr::into_form);
    let first = forms.next().expect("the term store checks arities");
    if forms.len() == 0 && matches!(op, Op::Abs | Op::Gcd | Op::Lcm) {
        return Ok(graph.abs(first));
    } else if op == Op::Mul && (first.is_zero() || forms.clone().any(|form| form.is_zero())) {
        return Ok(Linear::default());
    }
    forms.try_fold(first, |left, right| {
        cx.tick(0)?;
        match op {
            Op::Mul => {
                cx.make_room((left.len() + right.len()) * (left.bits() + right.bits()) as usize / 8)?;
                within_limit(graph.product(left, right))
            }
            Op::Div => Ok(divide(graph, left, right)),
            Op::Mod => Ok(modulo(graph, left, right)),
            Op::Rem => {
                let (non_negative, remainder) =
                    (graph.non_negative(right.clone()), modulo(graph, left, right));
                Ok(graph.int_ite(non_negative, remainder.clone(), -remainder))
            }
            Op::Lcm => within_limit(lcm(graph, left, right)),
            _ => Ok(graph.gcd(left, right)),
        }
    })
}

fn divide_by_constant(graph: &mut Graph, dividend: Linear, divisor: &Int) -> Linear {
    if divisor.is_zero() {
        return Linear::var(graph.intern(Shape::Call(Uninterpreted::DivByZero), &[], [dividend]));
    }
    let quotient = graph.quotient(dividend, &divisor.abs());
    if divisor.is_negative() { -quotient } else { quotient }
}

/// Whether `divisor` is zero, and its size. A node must have a value even where it is not used, so 1 stands
/// in for 0.
fn modulus(graph: &mut Graph, divisor: Linear) -> (Formula, Linear) {
    let (by_zero, size) = (graph.zero(divisor.clone()), graph.abs(divisor));
    (by_zero, graph.int_ite(by_zero, Linear::number(1), size))
}

pub fn divide(graph: &mut Graph, dividend: Linear, divisor: Linear) -> Linear {
    if let Some(quotient) =
        graph.by_cases(&divisor, |graph, value| divide_by_constant(graph, dividend.clone(), value))
    {
        return quotient;
    }
    let (by_zero, modulus) = modulus(graph, divisor.clone());
    let multiple = dividend.clone() - &graph.remainder(dividend.clone(), modulus.clone());
    let (size, non_negative) = (graph.cofactor(multiple, modulus), graph.non_negative(divisor));
    let (quotient, arbitrary) =
        (graph.int_ite(non_negative, size.clone(), -size), divide_by_constant(graph, dividend, &Int::ZERO));
    graph.int_ite(by_zero, arbitrary, quotient)
}

fn lcm(graph: &mut Graph, a: Linear, b: Linear) -> Linear {
    let mut pair = [a.positive(), b.positive()];
    pair.sort_unstable();
    let [a, b] = pair;
    let gcd = graph.gcd(a.clone(), b.clone());
    let by_zero = graph.zero(gcd.clone());
    let divisor = graph.int_ite(by_zero, Linear::number(1), gcd);
    let cofactor = graph.cofactor(a, divisor);
    let product = graph.product(cofactor, b);
    graph.abs(product)
}

pub fn modulo(graph: &mut Graph, dividend: Linear, divisor: Linear) -> Linear {
    let (by_zero, modulus) = modulus(graph, divisor);
    let remainder = graph.remainder(dividend.clone(), modulus);
    if by_zero == Formula::FALSE {
        return remainder;
    }
    let arbitrary = Linear::var(graph.intern(Shape::Call(Uninterpreted::ModByZero), &[], [dividend]));
    graph.int_ite(by_zero, arbitrary, remainder)
}

/// A declared constant.
pub fn constant(graph: &mut Graph, function: Function, sort: Sort) -> Expr {
    graph.rebuild(
        if sort == Sort::Bool { Shape::BoolConstant(function) } else { Shape::IntConstant(function) },
        &[],
        Vec::new(),
    )
}

/// A truth value is 0 or 1 as an argument or a result.
fn as_form(graph: &mut Graph, operand: Expr) -> Linear {
    let Expr::Bool(formula) = operand else { return operand.into_form() };
    let atom =
        Some(&graph[formula.node()]).filter(|atom| atom.shape == Shape::NonNegative && formula.is_positive());
    let number = atom
        .map(|atom| atom.forms[0].clone() + &Int::ONE)
        .filter(|number| graph.sort_of_form(number) == Sort::Bool);
    number.unwrap_or_else(|| graph.int_ite(formula, Linear::number(1), Linear::number(0)))
}

pub fn apply_function(graph: &mut Graph, head: Uninterpreted, result: Sort, operands: Vec<Expr>) -> Expr {
    let forms: Vec<Linear> = operands.into_iter().map(|operand| as_form(graph, operand)).collect();
    let value = reinterpret(graph, Shape::Call(head), &[], forms).into_form();
    if result == Sort::Bool { Expr::Bool(graph.non_negative(value - 1)) } else { Expr::Int(value) }
}
