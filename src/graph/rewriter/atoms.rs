//! The constructors of comparisons, divisibilities, `distinct` and quantifiers.
//!
//! A comparison has coprime coefficients, and that of its newest term, the *leading* one, is positive. So equal
//! constraints are one node however they were written: `4*x >= 2*y + 1` and `not (y >= 2*x)` both become
//! `not (y - 2*x >= 0)`. A comparison that is Boolean at heart becomes no atom at all (see `zero_one` and `ite_trees`).
//!
//! `d | a` says that `d` divides `a`. The *stride* of a form is the gcd of its coefficients, so the values of
//! `4*x + 6*y + 1` are 2 apart.

use super::Rewriter;
use crate::base::{Set, Tactic};
use crate::graph::arena::Graph;
use crate::graph::ite_trees::Comparison;
use crate::graph::node::{Form, Formula, NodeId, Shape};
use crate::graph::tuning::MAX_PURE_CLAUSE;
use crate::graph::view::View;
use crate::graph::zero_one::as_clause_or_cube;
use crate::num::Int;
use crate::term::Uninterpreted;

/// A term that is `mod` as the user wrote it: `dividend mod divisor`, or `arbitrary` where `by_zero` holds.
struct Modulo {
    dividend: Form,
    divisor: Form,
    /// The formula that says that the divisor is zero. If it is `FALSE`, the divisor is always positive.
    by_zero: Formula,
    arbitrary: Form,
}

/// Recognises what [`Rewriter::modulo`] makes of `mod a d`. That is a plain remainder, or else
///
/// ```text
/// ite(d = 0, mod_by_zero(a), remainder(a, ite(d = 0, 1, ite(d >= 0, d, -d))))
/// ```
fn as_modulo(graph: &Graph, node: NodeId) -> Option<Modulo> {
    if let View::Remainder { dividend, modulus } = graph.view(node) {
        return Some(Modulo {
            dividend: dividend.clone(),
            divisor: modulus.clone(),
            by_zero: Formula::FALSE,
            arbitrary: Form::default(),
        });
    }
    let outer = graph.as_ite(node)?;
    if graph.shape(outer.then.as_var()?) != Shape::Call(Uninterpreted::ModByZero) {
        return None;
    }
    let View::Remainder { dividend, modulus } = graph.view(outer.otherwise.as_var()?) else { return None };
    let guarded_modulus = graph.as_ite(modulus.as_var()?)?;
    let absolute_value = graph.as_ite(guarded_modulus.otherwise.as_var()?)?;
    if guarded_modulus.condition != outer.condition || *absolute_value.otherwise != -absolute_value.then {
        return None;
    }
    Some(Modulo {
        dividend: dividend.clone(),
        divisor: absolute_value.then.clone().positive(),
        by_zero: outer.condition,
        arbitrary: outer.then.clone(),
    })
}

impl Rewriter {
    /// The atom with exactly these operands, which must be in normal form already.
    fn atom(&mut self, shape: Shape, forms: impl Into<Box<[Form]>>) -> Formula {
        Formula::of(self.graph.intern(shape, &[], forms))
    }

    /// `form >= 0`.
    pub fn non_negative(&mut self, form: Form) -> Formula {
        // Divide by the stride and round the constant down: over the integers, `2*x - 1 >= 0` is `x - 1 >= 0`.
        let form = form.tightened();
        if form.is_constant() {
            return Formula::constant(!form.constant.is_negative());
        }
        let clause = self.as_boolean(&form);
        if let Some(clause) = clause
            && (form.len() <= MAX_PURE_CLAUSE || clause.is_constant())
        {
            return clause;
        }
        if let Some(lifted) = self.lift_into_trees(Comparison::AtLeast, &form) {
            return lifted;
        }
        // Over the integers, `f >= 0` is `not (-f - 1 >= 0)`.
        let atom = if form.leading_coefficient().is_positive() {
            self.atom(Shape::NonNegative, [form])
        } else {
            !self.atom(Shape::NonNegative, [-form - 1])
        };
        // A long clause keeps its inequality beside it, since only the arithmetic can add such inequalities up.
        match clause {
            Some(clause) => self.graph.and([clause, atom]),
            None => atom,
        }
    }

    /// `form = 0`.
    pub fn zero(&mut self, form: Form) -> Formula {
        // An equation such as `2*x + 4*y + 1 = 0` has no solution in integers.
        if form.is_constant() || !form.stride().divides(&form.constant) {
            return Formula::constant(form.is_zero());
        }
        let form = form.tightened().positive();
        if let Some(lifted) = self.lift_into_trees(Comparison::Equal, &form) {
            return lifted;
        }
        if let Some(divisibility) = self.as_divisibility(&form) {
            return divisibility;
        }
        self.atom(Shape::Zero, [form])
    }

    /// `form >= 0` as a truth value, a disjunction or a conjunction, if the tactic is on and [`as_clause_or_cube`]
    /// finds one.
    fn as_boolean(&mut self, form: &Form) -> Option<Formula> {
        if !self.tactics.contains(Tactic::ZeroOne) {
            return None;
        }
        let formula = as_clause_or_cube(&mut self.graph, form)?;
        self.fired(Tactic::ZeroOne, 1);
        Some(formula)
    }

    /// The comparison of `form` with zero as a Boolean formula over the conditions of its `ite`s. It is `None` if the
    /// tactic is off, or unless the terms are one or two `ite` trees with constant leaves that are small enough.
    fn lift_into_trees(&mut self, comparison: Comparison, form: &Form) -> Option<Formula> {
        if !self.tactics.contains(Tactic::LiftIte) {
            return None;
        }
        let lifted = self.trees.lift(comparison, form, &mut self.graph)?;
        self.fired(Tactic::LiftIte, lifted.comparisons);
        Some(lifted.formula)
    }

    /// Recognises the equations with which people write divisibility. Where `d` is not zero,
    ///
    /// ```text
    /// a mod d = r          is   d | a - r  and  0 <= r < abs(d),  for a number r
    /// a mod d = b mod d    is   d | a - b
    /// ```
    fn as_divisibility(&mut self, equation: &Form) -> Option<Formula> {
        match equation.terms() {
            // The equation is in normal form, so the coefficient of its only term is 1.
            [(term, _)] => {
                let left = as_modulo(&self.graph, *term)?;
                let residue = Form::number(-&equation.constant);
                let mut parts = vec![self.divides(left.divisor.clone(), &left.dividend - &residue)];
                if !residue.is_zero() {
                    // `r < abs(d)` is `r < d or r < -d`. The first will do for a divisor that is always positive.
                    let below_divisor = self.non_negative(&left.divisor - &residue - 1);
                    let below_negation = self.non_negative(-&left.divisor - &residue - 1);
                    let is_below = if left.by_zero == Formula::FALSE {
                        below_divisor
                    } else {
                        self.graph.or([below_divisor, below_negation])
                    };
                    parts.extend([Formula::constant(residue.constant.is_positive()), is_below]);
                }
                let ordinary = self.graph.and(parts);
                Some(self.unless_by_zero(left, &residue, ordinary))
            }
            [(older, a), (newer, b)] if equation.constant.is_zero() && *a == -b => {
                let left = as_modulo(&self.graph, *newer)?;
                let right = as_modulo(&self.graph, *older)?;
                if left.divisor != right.divisor || left.by_zero != right.by_zero {
                    return None;
                }
                let ordinary = self.divides(left.divisor.clone(), &left.dividend - &right.dividend);
                Some(self.unless_by_zero(left, &right.arbitrary, ordinary))
            }
            _ => None,
        }
    }

    /// The formula for `modulo = other_side`. Where the divisor is not zero, that is `ordinary`. Where it is zero, the
    /// formula says that the arbitrary value of `mod` equals `other_side`.
    fn unless_by_zero(&mut self, modulo: Modulo, other_side: &Form, ordinary: Formula) -> Formula {
        if modulo.by_zero == Formula::FALSE {
            return ordinary;
        }
        let special = self.zero(modulo.arbitrary - other_side);
        self.graph.bool_ite(modulo.by_zero, special, ordinary)
    }

    /// `multiple = k * divisor` for some `k`. This holds if both are zero.
    pub fn divides(&mut self, divisor: Form, multiple: Form) -> Formula {
        let divisor = divisor.positive();
        let multiple = multiple.positive();
        if multiple.is_zero() || divisor == multiple || self.is_gcd_of(&divisor, &multiple) {
            return Formula::TRUE;
        }
        if let Some(modulus) = divisor.as_constant() {
            if modulus.is_zero() {
                return self.zero(multiple);
            }
            // The multiple is `stride * t + constant` for some integer `t`.
            let stride = multiple.stride();
            if modulus.divides(&stride) {
                return Formula::constant(modulus.divides(&multiple.constant));
            }
            if !modulus.gcd(&stride).divides(&multiple.constant) {
                return Formula::FALSE;
            }
        }
        self.atom(Shape::Divides, [divisor, multiple])
    }

    /// Whether `form` is a gcd, of which `operand` is one operand.
    fn is_gcd_of(&self, form: &Form, operand: &Form) -> bool {
        let Some(term) = form.as_var() else { return false };
        matches!(self.graph.view(term), View::Gcd { left, right } if left == operand || right == operand)
    }

    /// The formula that no two of `forms` are equal.
    pub(super) fn distinct(&mut self, mut forms: Vec<Form>) -> Formula {
        // A proof compares two such lists place by place, so it needs them in the user's order.
        if !self.record.is_kept() {
            forms.sort_unstable();
        }
        if forms.iter().collect::<Set<_>>().len() < forms.len() {
            Formula::FALSE
        } else if forms.iter().all(Form::is_constant) {
            Formula::TRUE
        } else {
            self.atom(Shape::Distinct, forms)
        }
    }

    /// `exists variables. body`, without the variables that the body does not mention. Nothing else is eliminated.
    pub fn exists(&mut self, mut variables: Vec<NodeId>, body: Formula) -> Formula {
        let is_trigger = |conjunct: &Formula| self.graph.shape(conjunct.node()) == Shape::Trigger;
        // A trigger is always true, so a body of nothing else is true too.
        if body.is_positive() && self.graph.conjuncts(&[body]).iter().all(is_trigger) {
            return Formula::TRUE;
        }
        variables.retain(|&variable| self.graph.mentions(body.node(), variable));
        if variables.is_empty() {
            return body;
        }
        let sum = Form::new(variables.into_iter().map(|variable| (variable, Int::ONE)).collect(), Int::ZERO);
        Formula::of(self.graph.intern(Shape::Exists, &[body], [sum]))
    }

    /// A true formula that holds the terms of a pattern. Once they have no free variable, as in an instance, there is
    /// nothing left to match, and the result is plain `true`.
    pub fn trigger(&mut self, formulas: &[Formula], forms: Vec<Form>) -> Formula {
        let is_ground = formulas.iter().all(|formula| self.graph.is_ground(formula.node()))
            && forms.iter().flat_map(Form::vars).all(|term| self.graph.is_ground(term));
        if is_ground {
            Formula::TRUE
        } else {
            Formula::of(self.graph.intern(Shape::Trigger, formulas, forms))
        }
    }

    /// A true formula that keeps `forms` among the assertions, so that patterns can match their terms. A form with only
    /// constants and variables in it is left out.
    pub fn mention(&mut self, mut forms: Vec<Form>) -> Formula {
        forms.retain(|form| form.vars().any(|term| !self.graph.forms_of(term).is_empty()));
        if forms.is_empty() { Formula::TRUE } else { self.atom(Shape::Mention, forms) }
    }
}
