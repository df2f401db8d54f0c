//! What each operator of the input language is in the graph.
//!
//! The translator calls this with operands that it has translated already. The graph has fewer operators than the
//! input, so most are spelled out with the constructors of `atoms` and `terms`: `a < b` is `b - a - 1 >= 0`, and `div`
//! and `mod` become `ite`s over whether the divisor is zero or negative.

use super::{Refusal, Rewriter, within_limit};
use crate::base::{Context, Stop};
use crate::graph::node::{Expr, Form, Formula};
use crate::graph::tuning::MAX_PAIRWISE_DISTINCT;
use crate::graph::view::View;
use crate::num::Int;
use crate::term::{Op, Sort, Uninterpreted};
use smallvec::SmallVec;

impl Rewriter {
    /// Applies a built-in operator, other than `+` and `-`, to operands of the right sorts and number. It refuses a
    /// product or an lcm with too long a number in it, and a limit may stop it.
    pub fn apply_operator(&mut self, op: Op, operands: Vec<Expr>, cx: &Context) -> Result<Expr, Refusal> {
        let formulas = || operands.iter().map(Expr::formula);
        Ok(match op {
            Op::Not => Expr::Bool(!operands[0].formula()),
            Op::And => Expr::Bool(self.graph.and(formulas())),
            Op::Or => Expr::Bool(self.graph.or(formulas())),
            Op::Xor => Expr::Bool(formulas().fold(Formula::FALSE, |sum, next| self.graph.xor(sum, next))),
            Op::Implies => Expr::Bool(self.implication(&operands)),
            Op::Eq => Expr::Bool(self.chain(&operands, Self::equal, cx)?),
            Op::Le => {
                Expr::Bool(self.chain(&operands, |own, a, b| own.non_negative(b.form() - a.form()), cx)?)
            }
            Op::Lt => Expr::Bool(self.chain(
                &operands,
                |own, a, b| own.non_negative(b.form() - a.form() - 1),
                cx,
            )?),
            Op::Ge => {
                Expr::Bool(self.chain(&operands, |own, a, b| own.non_negative(a.form() - b.form()), cx)?)
            }
            Op::Gt => Expr::Bool(self.chain(
                &operands,
                |own, a, b| own.non_negative(a.form() - b.form() - 1),
                cx,
            )?),
            Op::Distinct => Expr::Bool(self.all_different(operands, cx)?),
            Op::Ite => self.ite(operands),
            Op::Divides => {
                // The user's `divides` is false for the divisor 0, and the graph's holds at `0 | 0`.
                let divisor = operands[0].form();
                let is_zero = self.zero(divisor.clone());
                let divides = self.divides(divisor.clone(), operands[1].form().clone());
                Expr::Bool(self.graph.and([!is_zero, divides]))
            }
            Op::Abs | Op::Gcd | Op::Lcm if operands.len() == 1 => {
                Expr::Int(self.abs(operands[0].form().clone()))
            }
            Op::Mul if operands.iter().any(|factor| factor.form().is_zero()) => Expr::Int(Form::default()),
            Op::Mul => self.fold(operands, cx, |own, a, b| {
                // This estimates the bytes that the product will take, so that the memory limit can stop it in time.
                cx.make_room((a.len() + b.len()) * (a.bits() + b.bits()) as usize / 8)?;
                within_limit(own.product(a, b))
            })?,
            Op::Div => self.fold(operands, cx, |own, a, b| Ok(own.divide(a, b)))?,
            Op::Mod => self.fold(operands, cx, |own, a, b| Ok(own.modulo(a, b)))?,
            Op::Rem => self.fold(operands, cx, |own, a, b| Ok(own.signed_modulo(a, b)))?,
            Op::Gcd => self.fold(operands, cx, |own, a, b| Ok(own.gcd(a, b)))?,
            Op::Lcm => self.fold(operands, cx, |own, a, b| within_limit(own.lcm(a, b)))?,
            Op::Abs => unreachable!("the term store checks arities"),
            Op::Add | Op::Sub => unreachable!("the translator adds sums up as linear forms"),
        })
    }

    /// `(=> a b c)` is `not a or not b or c`.
    fn implication(&mut self, operands: &[Expr]) -> Formula {
        let (conclusion, premises) = operands.split_last().expect("the term store checks arities");
        let denials = premises.iter().map(|premise| !premise.formula());
        self.graph.or(denials.chain([conclusion.formula()]))
    }

    fn equal(&mut self, left: &Expr, right: &Expr) -> Formula {
        match left {
            Expr::Bool(formula) => !self.graph.xor(*formula, right.formula()),
            Expr::Int(form) => self.zero(form - right.form()),
        }
    }

    /// `(< a b c)` is `a < b and b < c`, and likewise for each other comparison.
    fn chain(
        &mut self,
        operands: &[Expr],
        compare: fn(&mut Self, &Expr, &Expr) -> Formula,
        cx: &Context,
    ) -> Result<Formula, Stop> {
        let mut links = SmallVec::<[Formula; 2]>::new();
        for pair in operands.windows(2) {
            cx.tick(0)?;
            links.push(compare(self, &pair[0], &pair[1]));
        }
        Ok(self.graph.and(links))
    }

    /// `(* a b c)` is `(a * b) * c`, and likewise for each other operator on integers.
    fn fold(
        &mut self,
        operands: Vec<Expr>,
        cx: &Context,
        combine: impl Fn(&mut Self, Form, Form) -> Result<Form, Refusal>,
    ) -> Result<Expr, Refusal> {
        let mut forms = operands.into_iter().map(Expr::into_form);
        let mut result = forms.next().expect("the term store checks arities");
        for form in forms {
            cx.tick(0)?;
            result = combine(self, result, form)?;
        }
        Ok(Expr::Int(result))
    }

    /// The user's `distinct`: a disequation for each pair, or one node if there would be too many pairs.
    fn all_different(&mut self, operands: Vec<Expr>, cx: &Context) -> Result<Formula, Stop> {
        // There are only two truth values.
        if operands.len() > 2 && matches!(operands[0], Expr::Bool(_)) {
            return Ok(Formula::FALSE);
        }
        if operands.len() > MAX_PAIRWISE_DISTINCT {
            return Ok(self.distinct(operands.into_iter().map(Expr::into_form).collect()));
        }
        let mut disequations = Vec::new();
        for (position, later) in operands.iter().enumerate() {
            for earlier in &operands[..position] {
                cx.tick(8)?;
                disequations.push(!self.equal(earlier, later));
            }
        }
        Ok(self.graph.and(disequations))
    }

    /// The user's `ite`, which is a formula or a term as its branches are.
    fn ite(&mut self, operands: Vec<Expr>) -> Expr {
        let [condition, then, otherwise] =
            <[Expr; 3]>::try_from(operands).expect("the term store checks arities");
        match then {
            Expr::Int(then) => Expr::Int(self.int_ite(condition.formula(), then, otherwise.into_form())),
            Expr::Bool(then) => {
                Expr::Bool(self.graph.bool_ite(condition.formula(), then, otherwise.formula()))
            }
        }
    }

    /// `ite(by_zero, 1, abs(divisor))`, where `by_zero` says that the divisor is 0. A remainder must have a value even
    /// in the case in which it is not used, so 1 stands in for 0.
    fn positive_modulus(&mut self, divisor: Form, by_zero: Formula) -> Form {
        let absolute_value = self.abs(divisor);
        self.int_ite(by_zero, Form::number(1), absolute_value)
    }

    /// Euclidean `div` by a number. For a negative `d`, `div a d` is `-(div a (-d))`.
    fn divide_by_constant(&mut self, dividend: Form, divisor: &Int) -> Form {
        if divisor.is_zero() {
            return self.graph.call(Uninterpreted::DivByZero, [dividend]);
        }
        let quotient = self.quotient(dividend, &divisor.abs());
        if divisor.is_negative() { -quotient } else { quotient }
    }

    /// Euclidean `div a d`. With `q = (a - a mod abs(d)) / abs(d)`, which is an exact division, it is
    ///
    /// ```text
    /// ite(d = 0, div_by_zero(a), ite(d >= 0, q, -q))
    /// ```
    ///
    /// SMT-LIB lets division by zero give any value, as long as that is a function of the dividend.
    pub fn divide(&mut self, dividend: Form, divisor: Form) -> Form {
        let case = |rewriter: &mut Self, value: &Int| rewriter.divide_by_constant(dividend.clone(), value);
        // A divisor with only a few constant values needs no more than a division by each, which is linear.
        if let Some(quotient) = self.by_cases(&divisor, case) {
            return quotient;
        }
        let by_zero = self.zero(divisor.clone());
        let modulus = self.positive_modulus(divisor.clone(), by_zero);
        let multiple = dividend.clone() - &self.remainder(dividend.clone(), modulus.clone());
        let by_modulus = self.cofactor(multiple, modulus);
        let non_negative = self.non_negative(divisor);
        let quotient = self.int_ite(non_negative, by_modulus.clone(), -by_modulus);
        let arbitrary = self.graph.call(Uninterpreted::DivByZero, [dividend]);
        self.int_ite(by_zero, arbitrary, quotient)
    }

    /// Euclidean `mod a d` is `ite(d = 0, mod_by_zero(a), a mod abs(d))`.
    pub fn modulo(&mut self, dividend: Form, divisor: Form) -> Form {
        let by_zero = self.zero(divisor.clone());
        let modulus = self.positive_modulus(divisor, by_zero);
        let remainder = self.remainder(dividend.clone(), modulus);
        if by_zero == Formula::FALSE {
            return remainder;
        }
        let arbitrary = self.graph.call(Uninterpreted::ModByZero, [dividend]);
        self.int_ite(by_zero, arbitrary, remainder)
    }

    /// Z3's `rem a d` is `ite(d >= 0, mod a d, -(mod a d))`.
    fn signed_modulo(&mut self, dividend: Form, divisor: Form) -> Form {
        let non_negative = self.non_negative(divisor.clone());
        let remainder = self.modulo(dividend, divisor);
        self.int_ite(non_negative, remainder.clone(), -remainder)
    }

    /// `lcm(a, b)` is `abs((a / gcd(a, b)) * b)`. The gcd is 0 only if `a` and `b` are, and then 1 stands in for it.
    fn lcm(&mut self, a: Form, b: Form) -> Form {
        // Neither signs nor order matter to an lcm, so all ways to write one get the same node.
        let mut operands = [a.positive(), b.positive()];
        operands.sort_unstable();
        let [a, b] = operands;
        let gcd = self.gcd(a.clone(), b.clone());
        let by_zero = self.zero(gcd.clone());
        let divisor = self.int_ite(by_zero, Form::number(1), gcd);
        let cofactor = self.cofactor(a, divisor);
        let product = self.product(cofactor, b);
        self.abs(product)
    }

    /// Applies an uninterpreted function, whose results are of the sort `result`.
    pub fn apply_function(&mut self, head: Uninterpreted, result: Sort, operands: Vec<Expr>) -> Expr {
        let arguments: Vec<Form> = operands.into_iter().map(|operand| self.as_argument(operand)).collect();
        let value = self.call(head, arguments);
        self.as_sort(value, result)
    }

    /// The expression for a `term` of this sort. A term of the sort `Bool` is 0 or 1, and becomes the formula
    /// `term >= 1`.
    pub fn as_sort(&mut self, term: Form, sort: Sort) -> Expr {
        if sort == Sort::Bool { Expr::Bool(self.non_negative(term - 1)) } else { Expr::Int(term) }
    }

    /// An operand as the argument of a function, where a truth value is 0 or 1.
    fn as_argument(&mut self, operand: Expr) -> Form {
        let Expr::Bool(formula) = operand else { return operand.into_form() };
        // If the formula is `term >= 1` for a term that is 0 or 1 already, that term will do.
        if formula.is_positive()
            && let View::NonNegative(form) = self.graph.view(formula.node())
        {
            let term = form.clone() + &Int::ONE;
            if self.graph.sort_of_form(&term) == Sort::Bool {
                return term;
            }
        }
        self.int_ite(formula, Form::number(1), Form::number(0))
    }
}
