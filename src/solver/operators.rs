//! What each operator of the input language is in the graph.

use super::graph::{Expr, Formula, Graph, Shape};
use crate::num::{Int, Linear};
use crate::term::{MAX_NUMBER_BITS, Op, Sort, Uninterpreted};

/// `distinct` costs an atom for each pair of its arguments.
const MAX_DISTINCT: usize = 2000;
/// A factor or divisor that is an `ite` of at most so many constants is as good as a constant.
const MAX_CONSTANT_CASES: usize = 64;

/// Why an application is refused.
pub enum Refusal {
    NonLinear(&'static str),
    TooLarge(String),
}

/// Refuses a form with a number past the limit.
pub fn within_limit(form: Linear) -> Result<Linear, Refusal> {
    if form.terms().iter().map(|term| &term.1).chain([&form.constant]).any(|a| a.bits() > MAX_NUMBER_BITS) {
        return Err(Refusal::TooLarge(format!("a number has more than {MAX_NUMBER_BITS} bits")));
    }
    Ok(form)
}

impl Graph {
    pub fn apply(&mut self, op: Op, operands: Vec<Expr>) -> Result<Expr, Refusal> {
        let formulas = || operands.iter().map(Expr::formula);
        let count = operands.len();
        Ok(Expr::Bool(match op {
            Op::Not => !operands[0].formula(),
            Op::And => self.and(formulas()),
            Op::Or => self.or(formulas()),
            Op::Xor => formulas().fold(Formula::FALSE, |sum, next| self.xor(sum, next)),
            Op::Implies => self.or(formulas().enumerate().map(|(i, formula)| formula.signed(i + 1 == count))),
            Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt => {
                let links: smallvec::SmallVec<[_; 2]> =
                    operands.windows(2).map(|pair| self.compare(op, &pair[0], &pair[1])).collect();
                self.and(links)
            }
            Op::Distinct if count > MAX_DISTINCT => {
                return Err(Refusal::TooLarge(format!("'distinct' has more than {MAX_DISTINCT} arguments")));
            }
            Op::Distinct => {
                let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (j, i)));
                let apart: Vec<_> =
                    pairs.map(|(i, j)| !self.compare(Op::Eq, &operands[i], &operands[j])).collect();
                self.and(apart)
            }
            Op::Ite => {
                let mut operands = operands.into_iter();
                return Ok(match (operands.next(), operands.next(), operands.next()) {
                    (Some(Expr::Bool(c)), Some(Expr::Int(a)), Some(Expr::Int(b))) => {
                        Expr::Int(self.int_ite(c, a, b))
                    }
                    (c, a, b) => {
                        let [c, a, b] = [c, a, b]
                            .map(|operand| operand.map_or(Formula::FALSE, |operand| operand.formula()));
                        Expr::Bool(self.bool_ite(c, a, b))
                    }
                });
            }
            Op::Divides => {
                let [divisor, multiple] = [0, 1].map(|i| operands[i].clone().into_form());
                let parts = [!self.zero(divisor.clone()), self.divides(divisor, multiple)];
                self.and(parts)
            }
            _ => return self.arithmetic(op, operands).map(Expr::Int),
        }))
    }

    fn compare(&mut self, op: Op, left: &Expr, right: &Expr) -> Formula {
        let (Expr::Int(a), Expr::Int(b)) = (left, right) else {
            return !self.xor(left.formula(), right.formula());
        };
        match op {
            Op::Le => self.non_negative(b - a),
            Op::Lt => self.non_negative(b - a - 1),
            Op::Ge => self.non_negative(a - b),
            Op::Gt => self.non_negative(a - b - 1),
            _ => self.zero(a - b),
        }
    }

    fn arithmetic(&mut self, op: Op, operands: Vec<Expr>) -> Result<Linear, Refusal> {
        let mut forms = operands.into_iter().map(Expr::into_form);
        let first = forms.next().unwrap_or_default();
        if forms.len() == 0 && matches!(op, Op::Abs | Op::Gcd) {
            return Ok(self.abs(first));
        } else if op == Op::Mul && (first.is_zero() || forms.clone().any(|form| form.is_zero())) {
            return Ok(Linear::default());
        }
        forms.try_fold(first, |left, right| match op {
            Op::Mul => {
                let (factor, other) =
                    if left.is_constant() || self.values(&right).is_none() && !right.is_constant() {
                        (left, right)
                    } else {
                        (right, left)
                    };
                let product = self.by_cases(&factor, |_, factor| &other * factor);
                within_limit(
                    product.ok_or(Refusal::NonLinear(
                        "a product of two variables makes the theory undecidable",
                    ))?,
                )
            }
            Op::Div => {
                let quotient = self.by_cases(&right, |graph, divisor| graph.divide(left.clone(), divisor));
                quotient.ok_or(Refusal::NonLinear(
                    "'div' by a variable makes the theory undecidable ('mod' by one is fine)",
                ))
            }
            Op::Mod => Ok(self.modulo(left, right)),
            _ => Ok(self.gcd(left, right)),
        })
    }

    /// Applies `case` to the value of a form that is constant, or that has a few constant values.
    fn by_cases(&mut self, form: &Linear, mut case: impl FnMut(&mut Self, &Int) -> Linear) -> Option<Linear> {
        if let Some(constant) = form.as_constant() {
            return Some(case(self, constant));
        }
        let values = self.values(form).filter(|values| values.len() <= MAX_CONSTANT_CASES)?.into_owned();
        let mut result = None;
        for value in values.into_iter().map(Int::from) {
            let (here, branch) = (self.zero(form.clone() - &value), case(self, &value));
            result =
                Some(result.map_or_else(|| branch.clone(), |rest| self.int_ite(here, branch.clone(), rest)));
        }
        result
    }

    fn divide(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        if divisor.is_zero() {
            return Linear::var(self.intern(Shape::Call(Uninterpreted::DivByZero), &[], [dividend]));
        }
        let quotient = self.quotient(dividend, &divisor.abs());
        if divisor.is_negative() { -quotient } else { quotient }
    }

    fn modulo(&mut self, dividend: Linear, divisor: Linear) -> Linear {
        let (by_zero, size) = (self.zero(divisor.clone()), self.abs(divisor));
        // The remainder's node must have a value even where it is not used, so 1 stands in for 0.
        let modulus = self.int_ite(by_zero, Linear::number(1), size);
        let remainder = self.remainder(dividend.clone(), modulus);
        if by_zero == Formula::FALSE {
            return remainder;
        }
        let arbitrary = Linear::var(self.intern(Shape::Call(Uninterpreted::ModByZero), &[], [dividend]));
        self.int_ite(by_zero, arbitrary, remainder)
    }

    /// A declared constant, or a call of a declared function. Calls treat truth values as integers.
    pub fn call(&mut self, function: crate::term::Function, result: Sort, operands: Vec<Expr>) -> Expr {
        if operands.is_empty() {
            let shape = if result == Sort::Bool {
                Shape::BoolConstant(function)
            } else {
                Shape::IntConstant(function)
            };
            return self.rebuild(shape, &[], Vec::new());
        }
        let as_form = |operand| match operand {
            Expr::Bool(formula) => self.int_ite(formula, Linear::number(1), Linear::number(0)),
            Expr::Int(form) => form,
        };
        let forms: Vec<Linear> = operands.into_iter().map(as_form).collect();
        let value = Linear::var(self.intern(Shape::Call(Uninterpreted::Declared(function)), &[], forms));
        if result == Sort::Bool { Expr::Bool(self.non_negative(value - 1)) } else { Expr::Int(value) }
    }
}
