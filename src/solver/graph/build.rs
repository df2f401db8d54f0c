//! The graph of simplified terms, with the constructors that keep its arithmetic nodes in a normal form.
//!
//! Atoms have coprime coefficients and a positive leading one, so equal constraints are one node however they
//! were written. A constructor gives a constant, or Boolean structure, where that says the same.

use super::euclid::before_euclid_step;
use super::ite_trees::{Comparison, IteTrees};
use super::node::{Expr, Formula, Shape};
use super::store::Nodes;
use super::zero_one::as_clause;
use crate::base::Tactic;
use crate::num::{Int, Linear};
use crate::sat::Predicate;
use crate::solver::tuning::MAX_PURE_CLAUSE;

#[derive(Debug, Default)]
pub struct Graph {
    nodes: Nodes,
    pub trees: IteTrees,
}

impl std::ops::Deref for Graph {
    type Target = Nodes;
    fn deref(&self) -> &Nodes {
        &self.nodes
    }
}

impl std::ops::DerefMut for Graph {
    fn deref_mut(&mut self) -> &mut Nodes {
        &mut self.nodes
    }
}

impl Graph {
    /// Removes the nodes from the `len`-th on.
    pub fn truncate(&mut self, len: usize) {
        self.trees.truncate(len, &self.nodes);
        self.nodes.truncate(len);
    }

    /// A node of this shape over new children, simplified.
    pub fn rebuild(&mut self, shape: Shape, formulas: &[Formula], forms: Vec<Linear>) -> Expr {
        let mut operands = forms.into_iter();
        let mut next = || operands.next().expect("a shape has its number of forms");
        match shape {
            Shape::And => Expr::Bool(self.and(formulas.iter().copied())),
            Shape::Xor => Expr::Bool(self.xor(formulas[0], formulas[1])),
            Shape::BoolIte => Expr::Bool(self.bool_ite(formulas[0], formulas[1], formulas[2])),
            Shape::BoolConstant(_) | Shape::Bit(_) => Expr::Bool(self.formula(shape, &[], [])),
            Shape::NonNegative => Expr::Bool(self.non_negative(next())),
            Shape::Zero => Expr::Bool(self.zero(next())),
            Shape::Divides => Expr::Bool(self.divides(next(), next())),
            Shape::IntIte => Expr::Int(self.int_ite(formulas[0], next(), next())),
            Shape::Quotient => Expr::Int(self.quotient(next(), &next().constant)),
            Shape::Remainder => Expr::Int(self.remainder(next(), next())),
            Shape::Gcd => Expr::Int(self.gcd(next(), next())),
            Shape::IntConstant(_) | Shape::Call(_) => {
                Expr::Int(Linear::var(self.intern(shape, &[], operands.collect::<Vec<_>>())))
            }
        }
    }

    /// The formula for a predicate over nodes.
    pub fn predicate(&mut self, predicate: Predicate) -> Formula {
        match predicate {
            Predicate::NonNegative(form) => self.non_negative(form),
            Predicate::Zero(form) => self.zero(form),
            Predicate::NonZero(form) => !self.zero(form),
            Predicate::Divides([f, g]) => self.divides(f, g),
            Predicate::DoesNotDivide([f, g]) => !self.divides(f, g),
            Predicate::Gcd([h, f, g]) => {
                let gcd = self.gcd(f, g);
                self.zero(h - &gcd)
            }
        }
    }

    /// `form >= 0`.
    pub fn non_negative(&mut self, form: Linear) -> Formula {
        let form = form.tightened();
        if form.is_constant() {
            return Formula::constant(!form.constant.is_negative());
        }
        let clause = as_clause(self, &form);
        let pure =
            clause.filter(|&clause| form.len() <= MAX_PURE_CLAUSE || clause.node() == Formula::TRUE.node());
        if let Some(boolean) = pure.or_else(|| self.trees.lift(Comparison::AtLeast, &form, &mut self.nodes)) {
            return boolean;
        }
        let keep = form.leading_coefficient().is_positive();
        let atom = self.formula(Shape::NonNegative, &[], [if keep { form } else { -form - 1 }]).signed(keep);
        clause.map_or(atom, |clause| self.and([clause, atom]))
    }

    /// `form = 0`.
    pub fn zero(&mut self, form: Linear) -> Formula {
        if form.is_constant() || !form.stride().divides(&form.constant) {
            return Formula::constant(form.is_zero());
        }
        let form = form.tightened().positive();
        if let Some(lifted) = self.trees.lift(Comparison::Equal, &form, &mut self.nodes) {
            return lifted;
        }
        if let [(var, _)] = form.terms()
            && self[*var].shape == Shape::Remainder
        {
            // This is how people write divisibility.
            let (dividend, modulus, residue) = (&self[*var].forms[0], &self[*var].forms[1], -&form.constant);
            if residue.is_negative() || modulus.as_constant().is_some_and(|modulus| residue >= *modulus) {
                return Formula::FALSE;
            } else if residue.is_zero() || modulus.is_constant() {
                return self.divides(modulus.clone(), dividend.clone() - &residue);
            }
        }
        self.formula(Shape::Zero, &[], [form])
    }

    /// `multiple` is a multiple of `divisor`, which holds if both are zero.
    pub fn divides(&mut self, divisor: Linear, multiple: Linear) -> Formula {
        let (divisor, multiple) = (divisor.positive(), multiple.positive());
        match divisor.as_constant() {
            _ if multiple.is_zero() || divisor == multiple => Formula::TRUE,
            Some(modulus) if modulus.is_zero() => self.zero(multiple),
            Some(modulus) if modulus.divides(&multiple.stride()) => {
                Formula::constant(modulus.divides(&multiple.constant))
            }
            Some(modulus) if !modulus.gcd(&multiple.stride()).divides(&multiple.constant) => Formula::FALSE,
            _ => self.formula(Shape::Divides, &[], [divisor, multiple]),
        }
    }

    pub fn int_ite(&mut self, condition: Formula, then: Linear, otherwise: Linear) -> Linear {
        if !condition.is_positive() {
            return self.int_ite(!condition, otherwise, then);
        } else if condition == Formula::TRUE || then == otherwise {
            return then;
        }
        let given = |branch: Linear, side: usize| match branch.as_var().map(|var| &self[var]) {
            Some(inner) if inner.shape == Shape::IntIte && inner.formulas[0] == condition => {
                inner.forms[side].clone()
            }
            _ => branch,
        };
        let (branches, known) = ([given(then, 0), given(otherwise, 1)], self.len());
        let node = self.intern(Shape::IntIte, &[condition], branches);
        if node.index() == known {
            self.trees.record_leaves(node, &mut self.nodes);
        }
        Linear::var(node)
    }

    pub fn abs(&mut self, form: Linear) -> Linear {
        let form = form.positive();
        let non_negative = self.non_negative(form.clone());
        self.int_ite(non_negative, form.clone(), -form)
    }

    /// The floor of `dividend` over a positive constant.
    pub fn quotient(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        if divisor.divides(&dividend.stride()) {
            return dividend.map(|a| a.div_floor(divisor));
        }
        Linear::var(self.intern(Shape::Quotient, &[], [dividend, Linear::number(divisor.clone())]))
    }

    /// `dividend` modulo a form that is always positive.
    pub fn remainder(&mut self, dividend: Linear, modulus: Linear) -> Linear {
        match modulus.as_constant() {
            Some(modulus) if modulus.divides(&dividend.stride()) => {
                Linear::number(dividend.constant.modulo(modulus))
            }
            _ if dividend.is_zero() => dividend,
            _ => Linear::var(self.intern(Shape::Remainder, &[], [dividend, modulus])),
        }
    }

    pub fn gcd(&mut self, a: Linear, b: Linear) -> Linear {
        let mut pair = [a, b];
        while let Some(earlier) = before_euclid_step(self, &pair) {
            self.fire(Tactic::EuclidSteps);
            pair = earlier;
        }
        let mut pair = pair.map(Linear::positive);
        pair.sort_unstable();
        match &pair {
            [a, b] if b.is_constant() => Linear::number(a.constant.gcd(&b.constant)),
            [a, b] if a.is_zero() || a == b => self.abs(b.clone()),
            [a, _] if a.as_constant().is_some_and(Int::is_one) => a.clone(),
            _ => Linear::var(self.intern(Shape::Gcd, &[], pair)),
        }
    }
}
