//! The arithmetic nodes of the graph, each built in a normal form.

use super::graph::{Formula, Graph, Shape};
use super::lift_ite::Comparison;
use crate::base::{Context, Tactic};
use crate::num::{Int, Lattice, Linear};

/// A longer clause over 0/1 terms keeps its inequality too, since counting arguments need it.
const MAX_PURE_CLAUSE: usize = 4;

/// A pair with the same gcd, after a few additions and subtractions that make its forms shorter.
fn shortened(mut pair: [Linear; 2]) -> [Linear; 2] {
    let steps = [(0, 1), (0, -1), (1, 1), (1, -1)];
    for (i, sign) in steps.into_iter().chain(steps) {
        let candidate = pair[i].combine(&Int::ONE, &sign.into(), &pair[1 - i]);
        if candidate.norm() < pair[i].norm() {
            pair[i] = candidate;
        }
    }
    pair
}

impl Graph {
    /// `form >= 0`.
    pub fn non_negative(&mut self, form: Linear) -> Formula {
        let form = form.tightened();
        if form.is_constant() {
            return Formula::constant(!form.constant.is_negative());
        }
        let clause = self.as_clause(&form);
        let pure =
            clause.filter(|&clause| form.len() <= MAX_PURE_CLAUSE || clause.node() == Formula::TRUE.node());
        if let Some(boolean) = pure.or_else(|| self.lift(Comparison::AtLeast, &form)) {
            return boolean;
        }
        let keep = form.leading_coefficient().is_positive();
        let atom = self.formula(Shape::NonNegative, &[], [if keep { form } else { -form - 1 }]).signed(keep);
        clause.map_or(atom, |clause| self.and([clause, atom]))
    }

    /// The Boolean form of `form >= 0`, if its terms have two values each and it is a clause or a cube.
    fn as_clause(&mut self, form: &Linear) -> Option<Formula> {
        if !self.tactics.contains(Tactic::ZeroOne) {
            return None;
        }
        // The form is `least` plus the weights of the true literals.
        let (mut least, mut literals) = (form.constant.clone(), Vec::new());
        for (var, a) in form.terms() {
            let node = Some(&self[*var]).filter(|node| node.shape == Shape::IntIte)?;
            let (then, otherwise) = (node.forms[0].as_constant()? * a, node.forms[1].as_constant()? * a);
            literals.push((node.formulas[0].signed(then > otherwise), (&then - &otherwise).abs()));
            least += &then.min(otherwise);
        }
        let most = literals.iter().fold(least.clone(), |sum, literal| sum + &literal.1);
        let lightest = literals.iter().map(|literal| &literal.1).min()?;
        let all = literals.iter().map(|literal| literal.0);
        let formula = match () {
            () if !least.is_negative() || most.is_negative() => Formula::constant(!most.is_negative()),
            () if !(least + lightest).is_negative() => self.or(all),
            () if (most - lightest).is_negative() => self.and(all),
            () => return None,
        };
        self.fire(Tactic::ZeroOne);
        Some(formula)
    }

    /// `form = 0`.
    pub fn zero(&mut self, form: Linear) -> Formula {
        if form.is_constant() || !form.stride().divides(&form.constant) {
            return Formula::constant(form.is_zero());
        }
        let form = form.tightened().positive();
        if let Some(lifted) = self.lift(Comparison::Equal, &form) {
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
            self.record_leaves(node);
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

    /// If `pair` holds `ite`s on one condition, and spans the same lattice either way, gives a basis of
    /// that lattice. It has the same gcd, so an unrolled loop of such steps needs no case split.
    fn before_euclid_step(&mut self, pair: &[Linear; 2]) -> Option<[Linear; 2]> {
        let newest = pair
            .iter()
            .filter_map(Linear::leading_var)
            .max()
            .filter(|_| self.tactics.contains(Tactic::EuclidSteps))?;
        let condition = Some(&self[newest]).filter(|node| node.shape == Shape::IntIte)?.formulas[0];
        let [then, otherwise] = [0, 1].map(|side| {
            let branch = |var| match &self[var] {
                node if node.shape == Shape::IntIte && node.formulas[0] == condition => {
                    node.forms[side].clone()
                }
                _ => Linear::var(var),
            };
            [0, 1].map(|i| pair[i].compose(branch))
        });
        let cx = Context::default();
        let [first, second] = [&then, &otherwise].map(|pair| Lattice::of(pair, &cx).unwrap_or_default());
        self.steps += cx.steps() as usize;
        let spans = |lattice: &Lattice, pair: &[Linear; 2]| {
            pair.iter().all(|form| lattice.least_multiple(form).is_some_and(|found| found.0.is_one()))
        };
        (spans(&first, &otherwise) && spans(&second, &then)).then(|| shortened(then))
    }

    pub fn gcd(&mut self, a: Linear, b: Linear) -> Linear {
        let mut pair = [a, b];
        while let Some(earlier) = self.before_euclid_step(&pair) {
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
