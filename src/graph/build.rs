//! The graph of simplified terms, with the constructors that keep its arithmetic nodes in a normal form.
//!
//! Atoms have coprime coefficients and a positive leading one, so equal constraints are one node however they
//! were written. A constructor gives a constant, or Boolean structure, where that says the same.

use super::ite_trees::{Comparison, IteTrees};
use super::monomials::multiply;
use super::node::{Expr, Formula, NodeId, Shape};
use super::record::{Origin, Record};
use super::store::Nodes;
use super::zero_one::as_clause;
use crate::base::{Set, Tactic};
use crate::euclid::before_euclid_step;
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_CONSTANT_CASES, MAX_PURE_CLAUSE};
use crate::term::Uninterpreted;
use crate::theory::Predicate;
use std::cmp::Reverse;

/// A node that is `dividend` modulo `divisor`, or `arbitrary` where the formula `by_zero` holds. If that is
/// false, the divisor is always positive.
struct Modulo {
    dividend: Linear,
    divisor: Linear,
    by_zero: Formula,
    arbitrary: Linear,
}

fn as_modulo(nodes: &Nodes, id: NodeId) -> Option<Modulo> {
    let of_shape =
        |form: &Linear, shape: Shape| Some(&nodes[form.as_var()?]).filter(|node| node.shape == shape);
    let node = &nodes[id];
    if node.shape == Shape::Remainder {
        return Some(Modulo {
            dividend: node.forms[0].clone(),
            divisor: node.forms[1].clone(),
            by_zero: Formula::FALSE,
            arbitrary: Linear::default(),
        });
    }
    // `ite(d = 0, mod0(a), remainder(a, ite(d = 0, 1, ite(d >= 0, d, -d))))`, as `mod` is translated.
    let by_zero = *node.formulas.first().filter(|_| node.shape == Shape::IntIte)?;
    of_shape(&node.forms[0], Shape::Call(Uninterpreted::ModByZero))?;
    let remainder = of_shape(&node.forms[1], Shape::Remainder)?;
    let size = of_shape(
        &of_shape(&remainder.forms[1], Shape::IntIte).filter(|modulus| modulus.formulas[0] == by_zero)?.forms
            [1],
        Shape::IntIte,
    )?;
    let divisor = size.forms[0].clone().positive();
    (size.forms[1] == -&size.forms[0]).then(|| Modulo {
        dividend: remainder.forms[0].clone(),
        divisor,
        by_zero,
        arbitrary: node.forms[0].clone(),
    })
}

#[derive(Debug, Default)]
pub struct Graph {
    nodes: Nodes,
    pub trees: IteTrees,
    pub record: Option<Box<Record>>,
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
    /// Lets `write` add to the record, if one is kept.
    #[inline]
    pub fn note<T>(&mut self, write: impl FnOnce(&mut Record) -> T) -> Option<T> {
        self.record.as_deref_mut().map(write)
    }

    /// The operands of nested conjunctions that are facts, and so are facts too.
    pub fn split_facts(&mut self, facts: &[Formula]) -> Vec<Formula> {
        if let Some(record) = &mut self.record {
            let (mut stack, mut seen) = (facts.to_vec(), Set::default());
            while let Some(fact) = stack.pop() {
                let node = &self.nodes[fact.node()];
                if fact.is_positive() && node.shape == Shape::And && seen.insert(fact) {
                    node.formulas.iter().for_each(|&part| record.add_fact(part, Origin::Follows(vec![fact])));
                    stack.extend(&node.formulas);
                }
            }
        }
        self.conjuncts(facts)
    }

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
            Shape::Distinct => Expr::Bool(self.distinct(operands.collect())),
            Shape::Product => Expr::Int(self.product(next(), next())),
            Shape::Cofactor => Expr::Int(self.cofactor(next(), next())),
            Shape::Exists => Expr::Bool(self.quantifier(next().vars().collect(), formulas[0])),
            Shape::Mention => Expr::Bool(self.mention(operands.collect())),
            Shape::Trigger => Expr::Bool(self.trigger(formulas, operands.collect())),
            Shape::IntConstant(_) | Shape::Call(_) | Shape::Unit | Shape::Variable(_) | Shape::Skolem(..) => {
                Expr::Int(Linear::var(self.intern(shape, &[], operands.collect::<Vec<_>>())))
            }
        }
    }

    /// Keeps the calls in `forms`, which would otherwise vanish from the assertions.
    pub fn mention(&mut self, mut forms: Vec<Linear>) -> Formula {
        forms.retain(|form| form.vars().any(|node| !self[node].forms.is_empty()));
        if forms.is_empty() { Formula::TRUE } else { self.formula(Shape::Mention, &[], forms) }
    }

    pub fn trigger(&mut self, formulas: &[Formula], forms: Vec<Linear>) -> Formula {
        let is_open = formulas
            .iter()
            .map(|formula| formula.node())
            .chain(forms.iter().flat_map(Linear::vars))
            .any(|node| !self.free_variables(node).is_empty());
        if is_open { self.formula(Shape::Trigger, formulas, forms) } else { Formula::TRUE }
    }

    /// The formula for a predicate over nodes.
    pub fn predicate(&mut self, predicate: Predicate) -> Formula {
        match predicate {
            Predicate::NonNegative(form) => self.non_negative(form),
            Predicate::Zero(form) => self.zero(form),
            Predicate::NonZero(form) => !self.zero(form),
            Predicate::Divides([f, g]) => self.divides(f, g),
            Predicate::DoesNotDivide([f, g]) => !self.divides(f, g),
            Predicate::Product([m, x, y]) => {
                let product = self.product(x, y);
                self.zero(m - &product)
            }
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
        self.remainders_equal(&form).unwrap_or_else(|| self.formula(Shape::Zero, &[], [form]))
    }

    /// An equation between a remainder and a number, or two remainders by one divisor. This is how people write
    /// divisibility.
    fn remainders_equal(&mut self, equation: &Linear) -> Option<Formula> {
        let (own, other) = match equation.terms() {
            [(var, _)] => (as_modulo(self, *var)?, None),
            [(other, a), (var, b)] if equation.constant.is_zero() && *a == -b => {
                (as_modulo(self, *var)?, Some(as_modulo(self, *other)?))
            }
            _ => return None,
        };
        if other.as_ref().is_some_and(|other| other.divisor != own.divisor || other.by_zero != own.by_zero) {
            return None;
        }
        let (residue, arbitrary) = other.map_or_else(
            || (Linear::number(-&equation.constant), Linear::number(-&equation.constant)),
            |other| (other.dividend, other.arbitrary),
        );
        let mut parts = vec![self.divides(own.divisor.clone(), own.dividend - &residue)];
        if equation.len() == 1 && !residue.is_zero() {
            let sides =
                [own.divisor.clone(), -&own.divisor].map(|size| self.non_negative(size - &residue - 1));
            let fits = if own.by_zero == Formula::FALSE { sides[0] } else { self.or(sides) };
            parts.extend([Formula::constant(residue.constant.is_positive()), fits]);
        }
        let ordinary = self.and(parts);
        let special = if own.by_zero == Formula::FALSE {
            Formula::FALSE
        } else {
            self.zero(own.arbitrary - &arbitrary)
        };
        Some(self.bool_ite(own.by_zero, special, ordinary))
    }

    /// `multiple` is a multiple of `divisor`, which holds if both are zero.
    pub fn divides(&mut self, divisor: Linear, multiple: Linear) -> Formula {
        let (divisor, multiple) = (divisor.positive(), multiple.positive());
        match divisor.as_constant() {
            _ if multiple.is_zero() || divisor == multiple => Formula::TRUE,
            None if divisor
                .as_var()
                .is_some_and(|var| self[var].shape == Shape::Gcd && self[var].forms.contains(&multiple)) =>
            {
                Formula::TRUE
            }
            Some(modulus) if modulus.is_zero() => self.zero(multiple),
            Some(modulus) if modulus.divides(&multiple.stride()) => {
                Formula::constant(modulus.divides(&multiple.constant))
            }
            Some(modulus) if !modulus.gcd(&multiple.stride()).divides(&multiple.constant) => Formula::FALSE,
            _ => self.formula(Shape::Divides, &[], [divisor, multiple]),
        }
    }

    /// No two of `forms` are equal.
    pub fn distinct(&mut self, mut forms: Vec<Linear>) -> Formula {
        // A proof compares two such lists place by place.
        if self.record.is_none() {
            forms.sort_unstable();
        }
        if forms.iter().collect::<Set<_>>().len() < forms.len() {
            return Formula::FALSE;
        }
        if forms.iter().all(Linear::is_constant) {
            Formula::TRUE
        } else {
            self.formula(Shape::Distinct, &[], forms)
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
            self.trees.record(node, &self.nodes);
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
        debug_assert!(
            divisor.is_positive(),
            "no remainder fits such a divisor, so encoding it would refute everything"
        );
        if divisor.divides(&dividend.stride()) {
            return dividend.map(|a| a.div_floor(divisor));
        }
        Linear::var(self.intern(Shape::Quotient, &[], [dividend, Linear::number(divisor.clone())]))
    }

    /// `dividend` modulo a form that is always positive.
    pub fn remainder(&mut self, dividend: Linear, modulus: Linear) -> Linear {
        match modulus.as_constant() {
            // The modulus is positive by an assertion, which a definition contradicts. So any value will do.
            Some(modulus) if !modulus.is_positive() => Linear::default(),
            Some(modulus) if modulus.divides(&dividend.stride()) => {
                Linear::number(dividend.constant.modulo(modulus))
            }
            _ if dividend.is_zero() => dividend,
            _ => Linear::var(self.intern(Shape::Remainder, &[], [dividend, modulus])),
        }
    }

    /// Applies `case` to the value of a form that is constant, or that has a few constant values. Those are
    /// the leaves of its `ite`s, so some may be values that the form never takes.
    pub fn by_cases(
        &mut self,
        form: &Linear,
        mut case: impl FnMut(&mut Graph, &Int) -> Linear,
    ) -> Option<Linear> {
        if let Some(constant) = form.as_constant() {
            return Some(case(self, constant));
        }
        let values =
            self.trees.values(form, &mut self.nodes).filter(|values| values.len() <= MAX_CONSTANT_CASES)?;
        let mut result = None;
        for value in values.into_iter().map(Int::from) {
            let (here, branch) = (self.zero(form.clone() - &value), case(self, &value));
            result =
                Some(result.map_or_else(|| branch.clone(), |rest| self.int_ite(here, branch.clone(), rest)));
        }
        result
    }

    pub fn product(&mut self, a: Linear, b: Linear) -> Linear {
        let is_simple = |form: &Linear| {
            (form.is_constant(), self.trees.range(form).map(|[low, high]| Reverse(high.abs_diff(low))))
        };
        let (factor, other) = if is_simple(&a) >= is_simple(&b) { (a, b) } else { (b, a) };
        self.by_cases(&factor, |_, value| &other * value).unwrap_or_else(|| multiply(self, &factor, &other))
    }

    /// `multiple` over a form that is always positive and always divides it.
    pub fn cofactor(&mut self, multiple: Linear, divisor: Linear) -> Linear {
        // `abs(d)` has the leaves of both `d` and `-d`, but one that is not positive is never reached.
        let case = |graph: &mut Graph, value: &Int| {
            if value.is_positive() { graph.quotient(multiple.clone(), value) } else { Linear::default() }
        };
        if let Some(quotient) = self.by_cases(&divisor, case) {
            return quotient;
        } else if multiple.is_zero() || multiple == divisor {
            return Linear::number(i64::from(!multiple.is_zero()));
        }
        Linear::var(self.intern(Shape::Cofactor, &[], [multiple, divisor]))
    }

    /// That `body` holds for some values of `variables`, as it stands.
    pub fn quantifier(&mut self, mut variables: Vec<NodeId>, body: Formula) -> Formula {
        variables.retain(|&variable| self.mentions(body.node(), variable));
        let list =
            Linear::new(variables.into_iter().map(|variable| (variable, Int::ONE)).collect(), Int::ZERO);
        let is_trigger = |conjunct: &Formula| self[conjunct.node()].shape == Shape::Trigger;
        if body.is_positive() && self.conjuncts(&[body]).iter().all(is_trigger) {
            Formula::TRUE
        } else if list.is_constant() {
            body
        } else {
            self.formula(Shape::Exists, &[body], [list])
        }
    }

    pub fn gcd(&mut self, a: Linear, b: Linear) -> Linear {
        let mut pair = [a, b];
        while let Some(earlier) = before_euclid_step(self, &pair) {
            self.fire(Tactic::EuclidSteps);
            self.note(|record| record.euclid_steps.insert(pair.clone(), earlier.clone()));
            pair = earlier;
        }
        self.note(|record| record.euclid_steps.remove(&pair));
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
