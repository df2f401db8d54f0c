//! The constructors of integer terms: `ite`, quotients, remainders, products and gcds.
//!
//! Each gives a form, and makes a node only if no rule gives something simpler. Linear results are much preferred, so
//! `ite(c, 2, 3) * x` becomes a choice between `2*x` and `3*x`, and `(4*x + 3) mod 2` becomes 1. The *stride* of a form
//! is the gcd of its coefficients.

use super::Rewriter;
use crate::base::Tactic;
use crate::graph::monomials::multiply;
use crate::graph::node::{Form, Formula, Shape};
use crate::graph::ranges::fits_sort;
use crate::graph::tuning::MAX_CONSTANT_CASES;
use crate::num::Int;
use crate::term::Sort;
use std::cmp::Reverse;

impl Rewriter {
    /// The term with exactly these operands, as a form.
    fn term(&mut self, shape: Shape, operands: [Form; 2]) -> Form {
        Form::var(self.graph.intern(shape, &[], operands))
    }

    /// `ite(condition, then, otherwise)`. The condition of the node is not negated.
    pub fn int_ite(&mut self, condition: Formula, then: Form, otherwise: Form) -> Form {
        if !condition.is_positive() {
            return self.int_ite(!condition, otherwise, then);
        }
        if condition == Formula::TRUE || then == otherwise {
            return then;
        }
        // Within a branch, an `ite` on the same condition is decided.
        let given = |branch: Form, holds: bool| match branch.as_var().and_then(|term| self.graph.as_ite(term))
        {
            Some(inner) if inner.condition == condition => inner.branch(holds).clone(),
            _ => branch,
        };
        let branches = [given(then, true), given(otherwise, false)];
        Form::var(self.graph.intern(Shape::IntIte, &[condition], branches))
    }

    /// `ite(form >= 0, form, -form)`.
    pub fn abs(&mut self, form: Form) -> Form {
        let form = form.positive();
        let non_negative = self.non_negative(form.clone());
        self.int_ite(non_negative, form.clone(), -form)
    }

    /// `floor(dividend / divisor)`, for a positive divisor.
    pub fn quotient(&mut self, dividend: Form, divisor: &Int) -> Form {
        debug_assert!(
            divisor.is_positive(),
            "no remainder fits such a divisor, so encoding it would refute everything"
        );
        // `floor((d*t + c) / d)` is `t + floor(c / d)`.
        if divisor.divides(&dividend.stride()) {
            return dividend.map(|a| a.div_floor(divisor));
        }
        self.term(Shape::Quotient, [dividend, Form::number(divisor.clone())])
    }

    /// `dividend mod modulus`, for a modulus that is always positive.
    pub fn remainder(&mut self, dividend: Form, modulus: Form) -> Form {
        match modulus.as_constant() {
            // Preprocessing may have dropped the other cases of `mod` because `m > 0` is asserted, and then have put in
            // a definition such as `m := 0`. The assertions contradict each other then, so any value will do.
            Some(modulus) if !modulus.is_positive() => Form::default(),
            // `(m*t + c) mod m` is `c mod m`.
            Some(modulus) if modulus.divides(&dividend.stride()) => {
                Form::number(dividend.constant.modulo(modulus))
            }
            _ if dividend.is_zero() => dividend,
            _ => self.term(Shape::Remainder, [dividend, modulus]),
        }
    }

    /// `form mod 2^n`, if `sort` has `2^n` values and `form` might not be one of them. Otherwise it is `form`.
    pub fn wrap_into_sort(&mut self, form: Form, sort: Sort) -> Form {
        match self.graph.sorts().greatest(sort) {
            Some(greatest) if !fits_sort(&self.graph, &form, sort) => {
                self.remainder(form, Form::number(greatest + 1))
            }
            _ => form,
        }
    }

    /// Splits on a form that has only a few constant values `v1 < v2 < ...`, and gives
    ///
    /// ```text
    /// ... ite(form = v3, case(v3), ite(form = v2, case(v2), case(v1)))
    /// ```
    ///
    /// The values are the leaves of the form's `ite`s, so some may be values that it never takes. The result is `None`
    /// unless the form is a constant, or an `ite` tree that has a table and at most [`MAX_CONSTANT_CASES`] values.
    pub(super) fn by_cases(
        &mut self,
        form: &Form,
        mut case: impl FnMut(&mut Self, &Int) -> Form,
    ) -> Option<Form> {
        if let Some(constant) = form.as_constant() {
            return Some(case(self, constant));
        }
        let values = self.trees.values(form, &mut self.graph)?;
        if values.len() > MAX_CONSTANT_CASES {
            return None;
        }
        let mut result = None;
        for value in values.into_iter().map(Int::from) {
            let has_value = self.zero(form.clone() - &value);
            let branch = case(self, &value);
            result = Some(match result {
                Some(earlier_cases) => self.int_ite(has_value, branch, earlier_cases),
                None => branch,
            });
        }
        result
    }

    /// `a * b`. If one factor has only a few values, the product is linear in each case.
    pub fn product(&mut self, a: Form, b: Form) -> Form {
        // A constant is the best factor to split on, and next comes the tree with the narrowest range.
        let merit = |form: &Form| {
            let width = self.graph.leaf_range(form).map(|range| range.greatest.abs_diff(range.least));
            (form.is_constant(), width.map(Reverse))
        };
        let (simpler, other) = if merit(&a) >= merit(&b) { (a, b) } else { (b, a) };
        match self.by_cases(&simpler, |_, value| &other * value) {
            Some(linear) => linear,
            None => multiply(&mut self.graph, &simpler, &other),
        }
    }

    /// `multiple / divisor`, for a divisor that is always positive and always divides the multiple.
    pub(super) fn cofactor(&mut self, multiple: Form, divisor: Form) -> Form {
        // `abs(d)` has the leaves of both `d` and `-d`, but a leaf that is not positive is never reached.
        let case = |rewriter: &mut Self, value: &Int| {
            if value.is_positive() { rewriter.quotient(multiple.clone(), value) } else { Form::default() }
        };
        if let Some(quotient) = self.by_cases(&divisor, case) {
            quotient
        } else if multiple.is_zero() {
            Form::number(0)
        } else if multiple == divisor {
            Form::number(1)
        } else {
            self.term(Shape::Cofactor, [multiple, divisor])
        }
    }

    /// `gcd(a, b)`. The operands of the node have positive leading coefficients, and are sorted.
    pub fn gcd(&mut self, a: Form, b: Form) -> Form {
        let mut operands = [a, b];
        // A step of Euclid's algorithm keeps the gcd. So if the operands are the result of such steps, as in an
        // unrolled loop, the rule takes them back.
        while self.tactics.contains(Tactic::EuclidSteps)
            && let Some(simpler) = (self.gcd_rule)(&mut self.graph, &operands)
        {
            self.fired(Tactic::EuclidSteps, 1);
            self.record.set_gcd_rewrite(&operands, Some(&simpler));
            operands = simpler;
        }
        // The record may still have a rewrite for these operands, from a scope that has closed.
        self.record.set_gcd_rewrite(&operands, None);
        let mut operands = operands.map(Form::positive);
        // Constants come first in the order of forms.
        operands.sort_unstable();
        match &operands {
            [a, b] if b.is_constant() => Form::number(a.constant.gcd(&b.constant)),
            [a, b] if a.is_zero() || a == b => self.abs(b.clone()),
            [a, _] if a.as_constant().is_some_and(Int::is_one) => Form::number(1),
            _ => self.term(Shape::Gcd, operands),
        }
    }
}
