//! What each operator of the input language is in the graph.

use super::build::Graph;
use super::node::{Expr, Formula, Shape};
use crate::base::{Context, Stop};
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_CONSTANT_CASES, MAX_DISTINCT};
use crate::term::{Function, MAX_NUMBER_BITS, Op, Sort, Uninterpreted};

/// Why an application is refused.
pub enum Refusal {
    NonLinear(&'static str),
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
        Op::Distinct if count > MAX_DISTINCT => {
            return Err(Refusal::TooLarge(format!("'distinct' has more than {MAX_DISTINCT} arguments")));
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
    if forms.len() == 0 && matches!(op, Op::Abs | Op::Gcd) {
        return Ok(graph.abs(first));
    } else if op == Op::Mul && (first.is_zero() || forms.clone().any(|form| form.is_zero())) {
        return Ok(Linear::default());
    }
    forms.try_fold(first, |left, right| {
        cx.tick(0)?;
        match op {
            Op::Mul => {
                let (factor, other) =
                    if left.is_constant() || graph.trees.values(&right).is_none() && !right.is_constant() {
                        (left, right)
                    } else {
                        (right, left)
                    };
                cx.make_room(other.len() * factor.constant.bits() as usize / 8)?;
                let product = by_cases(graph, &factor, |_, factor| &other * factor);
                within_limit(
                    product.ok_or(Refusal::NonLinear(
                        "a product of two variables makes the theory undecidable",
                    ))?,
                )
            }
            Op::Div => {
                let quotient = by_cases(graph, &right, |graph, divisor| divide(graph, left.clone(), divisor));
                quotient.ok_or(Refusal::NonLinear(
                    "'div' by a variable makes the theory undecidable ('mod' by one is fine)",
                ))
            }
            Op::Mod => Ok(modulo(graph, left, right)),
            _ => Ok(graph.gcd(left, right)),
        }
    })
}

/// Applies `case` to the value of a form that is constant, or that has a few constant values.
fn by_cases(
    graph: &mut Graph,
    form: &Linear,
    mut case: impl FnMut(&mut Graph, &Int) -> Linear,
) -> Option<Linear> {
    if let Some(constant) = form.as_constant() {
        return Some(case(graph, constant));
    }
    let values = graph.trees.values(form).filter(|values| values.len() <= MAX_CONSTANT_CASES)?.into_owned();
    let mut result = None;
    for value in values.into_iter().map(Int::from) {
        let (here, branch) = (graph.zero(form.clone() - &value), case(graph, &value));
        result =
            Some(result.map_or_else(|| branch.clone(), |rest| graph.int_ite(here, branch.clone(), rest)));
    }
    result
}

fn divide(graph: &mut Graph, dividend: Linear, divisor: &Int) -> Linear {
    if divisor.is_zero() {
        return Linear::var(graph.intern(Shape::Call(Uninterpreted::DivByZero), &[], [dividend]));
    }
    let quotient = graph.quotient(dividend, &divisor.abs());
    if divisor.is_negative() { -quotient } else { quotient }
}

fn modulo(graph: &mut Graph, dividend: Linear, divisor: Linear) -> Linear {
    let (by_zero, size) = (graph.zero(divisor.clone()), graph.abs(divisor));
    // The remainder's node must have a value even where it is not used, so 1 stands in for 0.
    let modulus = graph.int_ite(by_zero, Linear::number(1), size);
    let remainder = graph.remainder(dividend.clone(), modulus);
    if by_zero == Formula::FALSE {
        return remainder;
    }
    let arbitrary = Linear::var(graph.intern(Shape::Call(Uninterpreted::ModByZero), &[], [dividend]));
    graph.int_ite(by_zero, arbitrary, remainder)
}

/// A declared constant, or a call of a declared function. Calls treat truth values as integers.
pub fn apply_function(graph: &mut Graph, function: Function, result: Sort, operands: Vec<Expr>) -> Expr {
    if operands.is_empty() {
        let shape =
            if result == Sort::Bool { Shape::BoolConstant(function) } else { Shape::IntConstant(function) };
        return graph.rebuild(shape, &[], Vec::new());
    }
    let as_form = |operand| match operand {
        Expr::Bool(formula) => graph.int_ite(formula, Linear::number(1), Linear::number(0)),
        Expr::Int(form) => form,
    };
    let forms: Vec<Linear> = operands.into_iter().map(as_form).collect();
    let value = Linear::var(graph.intern(Shape::Call(Uninterpreted::Declared(function)), &[], forms));
    if result == Sort::Bool { Expr::Bool(graph.non_negative(value - 1)) } else { Expr::Int(value) }
}
