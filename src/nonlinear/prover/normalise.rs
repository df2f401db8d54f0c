//! Using up the equations of a polynomial system: eliminating variables, and cancelling factors. Each round of the
//! prover (`search.rs`) starts with this. A *journal* is the list of deductions that is kept if a proof is wanted, and
//! a *hint* says how to prove one (`journal.rs`).
//!
//! An equation that can be solved for a variable removes that variable: `z - x*y = 0` puts `x*y` for `z` everywhere. If
//! no equation can be solved, two rules may change that:
//!
//! - A factor that is not zero is cancelled. With `x > 0`, the equation `x*y - x*z = 0` becomes `y - z = 0`.
//! - A linear equation gets smaller coefficients by a round of Euclid's algorithm. Putting `x - 2*y` for `x` turns
//!   `2*x + 3*y = 0` into `2*x - y = 0`.

use super::journal::Hint;
use super::polynomials::{SolvedForm, solved_forms};
use super::system::{Alias, PolyRow, PolySystem};
use crate::base::{Context, Outcome, Reasons, Stop};
use crate::num::{Change, Collected, Monomial, Poly, Var, reduce_equation};
use crate::theory::Predicate;
use std::cmp::Reverse;

/// A way to eliminate a variable.
struct Elimination {
    /// The place of the equation among those of the system.
    equation: usize,
    solved: SolvedForm,
}

impl PolySystem {
    /// Simplifies the constraints (`tidy.rs`) and uses the equations, until no equation changes anything. Fails on a
    /// plain contradiction.
    pub fn normalise(&mut self, cx: &Context) -> Outcome<()> {
        loop {
            cx.tick(4 * self.cost())?;
            self.tidy()?;
            let mut has_eliminated = false;
            while self.eliminate_variable(cx)? {
                has_eliminated = true;
            }
            let has_changed = has_eliminated || self.cancel_factors() || self.reduce_linear_equation();
            if !has_changed {
                return Ok(());
            }
        }
    }

    /// Substitutes away the variable that promises the least growth. One that would make a polynomial too large is
    /// passed over. Tells whether a variable was removed.
    fn eliminate_variable(&mut self, cx: &Context) -> Result<bool, Stop> {
        let factor_counts = self.factor_counts();
        let mut eliminations = Vec::new();
        for (equation, row) in self.equations.iter().enumerate() {
            cx.tick(row.poly.len() * row.poly.cost())?;
            eliminations.extend(solved_forms(&row.poly).map(|solved| Elimination { equation, solved }));
        }
        eliminations.sort_by_key(|elimination| {
            let SolvedForm { var, value } = &elimination.solved;
            // Each product with the variable grows, unless the value is a constant or one linear term.
            let growth = factor_counts[*var] * (value.len() * value.degree()).saturating_sub(1);
            (growth, value.degree(), Reverse(*var))
        });
        for Elimination { equation, solved: SolvedForm { var, value } } in eliminations {
            let terms: usize = self.rows().map(|row| row.poly.len()).sum();
            cx.tick(terms + (1 + factor_counts[var]) * value.len() * value.cost())?;
            let reasons = self.equations[equation].reasons.clone();
            if self.substitute(var, &value, &reasons) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Does one round of Euclid's algorithm on the first linear equation that has no coefficient 1 or -1. Tells whether
    /// it did, which it does not if there is no such equation, or if a polynomial would grow too large.
    fn reduce_linear_equation(&mut self) -> bool {
        let Some(Change { var, value }) = self.equations.iter().find_map(euclid_round) else { return false };
        let value = Poly::from(&value);
        if !self.journal.is_kept() {
            // Within `value`, `var` is a new variable of the same name. The change maps the integer points one to
            // one, so it needs no reasons.
            return self.substitute(var, &value, &Reasons::none());
        }
        // In a proof a variable keeps its meaning, so the new one needs a number of its own. The change is
        // `var = sign*new + rest` for a unit `sign`, so `new` stands for `sign * (var - rest)`.
        let Collected { cofactor: sign, rest } = value.collect(&Monomial::of([var]));
        let Alias { variable: new, definition: equation } = self.alias(&(&(&Poly::var(var) - &rest) * &sign));
        self.substitute(var, &(&(&new * &sign) + &rest), &equation.reasons)
    }

    /// Takes one factor out of each nonlinear equation and disequation, where it can. Tells whether any changed.
    fn cancel_factors(&mut self) -> bool {
        let mut has_changed = false;
        for place in 0..self.equations.len() {
            if let Some(simpler) = self.cancel_some_factor(&self.equations[place]) {
                self.equations[place] = simpler;
                has_changed = true;
            }
        }
        for place in 0..self.disequations.len() {
            has_changed |= self.factorise_disequation(place);
        }
        has_changed
    }

    /// `equation` with one factor cancelled, if it is nonlinear and that can be done. The factors that are tried are
    /// the variables that all its summands share, and the polynomials that the system uses as divisors.
    fn cancel_some_factor(&self, equation: &PolyRow) -> Option<PolyRow> {
        if equation.poly.degree() <= 1 {
            return None;
        }
        let variables = common_variables(&equation.poly).map(Poly::var);
        let mut factors = variables.chain(self.varying_divisors().cloned());
        factors.find_map(|factor| self.cancel(equation, &factor))
    }

    /// `equation` divided by `factor`, if the division is exact and one of these rules allows it:
    ///
    /// ```text
    /// factor*q = 0  and  factor != 0    imply   q = 0,
    /// factor*q = 0  and  q = factor*r   imply   q*q = factor*q*r = 0,  and so  q = 0.
    /// ```
    fn cancel(&self, equation: &PolyRow, factor: &Poly) -> Option<PolyRow> {
        let (quotient, remainder) = equation.poly.div_rem(factor);
        if !remainder.is_zero() {
            return None;
        }
        let (second_quotient, second_remainder) = quotient.div_rem(factor);
        if second_remainder.is_zero() {
            // The second rule, in two deductions: first `q*q = 0`, and then `q = 0`.
            let hints = || vec![Hint::Times { equation: equation.reasons.clone(), factor: second_quotient }];
            let square = self.derive(Predicate::Zero, &quotient * &quotient, equation.reasons.clone(), hints);
            let hints = || vec![Hint::Factor([quotient.clone(), quotient.clone()])];
            return Some(self.derive(Predicate::Zero, quotient.clone(), square.reasons, hints));
        }
        // The first rule.
        let reasons = equation.reasons.with(&self.why_non_zero(factor)?);
        let hints = || vec![Hint::Factor([factor.clone(), quotient.clone()])];
        Some(self.derive(Predicate::Zero, quotient.clone(), reasons, hints))
    }

    /// If the disequation at `place` is nonlinear and all its summands share a variable `x`, replaces it by the rule
    ///
    /// ```text
    /// x*q != 0   implies   q != 0  and  x != 0.
    /// ```
    ///
    /// Tells whether it did.
    fn factorise_disequation(&mut self, place: usize) -> bool {
        let product = &self.disequations[place];
        if product.poly.degree() <= 1 {
            return false;
        }
        let Some(var) = common_variables(&product.poly).last() else { return false };
        let factor = Poly::var(var);
        let (quotient, _) = product.poly.div_rem(&factor);
        // If one part were zero, then so would be its product with the other.
        let non_zero = |part: &Poly, other: &Poly| {
            let hints = || vec![Hint::Times { equation: Reasons::none(), factor: other.clone() }];
            self.derive(Predicate::NonZero, part.clone(), product.reasons.clone(), hints)
        };
        let quotient_row = non_zero(&quotient, &factor);
        let factor_row = non_zero(&factor, &quotient);
        self.disequations[place] = quotient_row;
        self.disequations.push(factor_row);
        true
    }
}

/// The change of variables that shrinks the coefficients of `equation`, if it is linear and cannot be solved at once.
fn euclid_round(equation: &PolyRow) -> Option<Change> {
    let change = reduce_equation(&equation.poly.as_linear()?, |_| 0)?;
    if change.eliminates() { None } else { Some(change) }
}

/// The variables that occur in every summand of `poly`, in increasing order and perhaps more than once.
fn common_variables(poly: &Poly) -> impl Iterator<Item = Var> + '_ {
    let in_first_term = poly.terms().first().map_or(&[][..], |(monomial, _)| monomial.vars());
    let is_in_all_terms = |var: &Var| poly.terms().iter().all(|(monomial, _)| monomial.vars().contains(var));
    in_first_term.iter().copied().filter(is_in_all_terms)
}
