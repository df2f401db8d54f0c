//! Gaussian elimination over the integers that remembers how each form was made. `linear.rs` finds contradictions with
//! it, and `congruence.rs` finds equal terms.
//!
//! The forms that go in are *hypotheses*. Each form that comes out carries its *combination*: the multiple of each
//! hypothesis that it is the sum of. From `h0: x - y` and `h1: 2 y - 2 x + 1`, elimination makes the constant `1` with
//! the combination `2 h0 + h1`. Such a combination is just what a `sum` step of a proof lists.
//!
//! The *leading variable* of a form is its greatest.

use crate::base::{Context, Map, handle};
use crate::num::{Int, Linear};

handle! {
    /// A monomial over the nodes of a proof, taken as a variable of linear forms.
    MonomialId
}

handle! {
    /// One of the constraints that a sum may use.
    HypothesisId
}

/// A form, and the combination of hypotheses that it equals.
pub struct Combined {
    pub form: Linear<MonomialId>,
    pub combination: Linear<HypothesisId>,
}

/// The fraction `numerator / denominator`, in lowest terms.
#[derive(PartialEq, Eq, Hash)]
pub struct Representative {
    pub numerator: Linear<MonomialId>,
    pub denominator: Int,
}

/// Forms in echelon form, which are its *rows*: no two have the same leading variable.
#[derive(Default)]
pub struct Echelon {
    by_leading_variable: Map<MonomialId, Combined>,
}

impl Echelon {
    /// Subtracts multiples of rows from `form`, which is that of `hypothesis`, until it is constant or no row has its
    /// leading variable. The hypothesis itself keeps a positive coefficient in the combination, as an inequality must.
    pub fn reduce(&self, form: Linear<MonomialId>, hypothesis: HypothesisId, cx: &Context) -> Combined {
        let mut reduced = Combined { form, combination: Linear::var(hypothesis) };
        while let Some(variable) = reduced.form.leading_var()
            && let Some(row) = self.by_leading_variable.get(&variable)
        {
            reduced.cancel(variable, row, cx);
        }
        reduced
    }

    /// Adds a form that [`Self::reduce`] has given, unless it is constant.
    pub fn insert(&mut self, reduced: Combined) {
        if let Some(variable) = reduced.form.leading_var() {
            debug_assert!(!self.by_leading_variable.contains_key(&variable));
            self.by_leading_variable.insert(variable, reduced);
        }
    }

    /// What is left of `form` when all the leading variables are eliminated from it. If the rows are taken for
    /// equations, two forms have the same representative just if those equations make them equal.
    pub fn representative(&self, form: Linear<MonomialId>, cx: &Context) -> Representative {
        // The constant of the combination keeps count of how far the form has been scaled. The rest is of no use here.
        let mut scaled = Combined { form, combination: Linear::number(1) };
        while let Some(variable) = self.greatest_leading_variable(&scaled.form) {
            scaled.cancel(variable, &self.by_leading_variable[&variable], cx);
            scaled.combination = Linear::number(scaled.combination.constant);
        }
        let scale = scaled.combination.constant;
        let common = scaled.form.content().gcd(&scale);
        Representative { numerator: scaled.form.div_exact(&common), denominator: scale.div_exact(&common) }
    }

    /// The greatest variable of `form` that is the leading variable of some row.
    fn greatest_leading_variable(&self, form: &Linear<MonomialId>) -> Option<MonomialId> {
        let mut variables = form.terms().iter().map(|&(variable, _)| variable);
        variables.rfind(|variable| self.by_leading_variable.contains_key(variable))
    }
}

impl Combined {
    /// Makes this `scale * self + factor * row`, with a positive `scale`, so that `variable` cancels. That must be the
    /// leading variable of the row.
    fn cancel(&mut self, variable: MonomialId, row: &Combined, cx: &Context) {
        let in_row = row.form.leading_coefficient();
        let in_self = self.form.coefficient(variable).expect("the form has the variable");
        cx.spend(self.form.cost() + row.form.cost() + row.combination.len());
        let common = in_row.gcd(in_self);
        let scale = in_row.abs().div_exact(&common);
        let multiple = in_self.div_exact(&common);
        let factor = if in_row.is_negative() { multiple } else { -multiple };
        if scale.is_one() {
            self.form.add_scaled(&factor, &row.form);
            self.combination.add_scaled(&factor, &row.combination);
        } else {
            self.form = self.form.combine(&scale, &factor, &row.form);
            self.combination = self.combination.combine(&scale, &factor, &row.combination);
            self.remove_common_factor();
        }
    }

    /// Divides by the gcd of all the numbers, which would otherwise grow with each scaling.
    fn remove_common_factor(&mut self) {
        let content = self.combination.content();
        if content.is_one() {
            return;
        }
        let common = content.gcd(&self.form.content());
        if !common.is_one() {
            self.form = self.form.div_exact(&common);
            self.combination = self.combination.div_exact(&common);
        }
    }
}
