//! Replacing a variable by a polynomial throughout a system, as `normalise.rs` does when it has solved an equation.
//! What a polynomial becomes is its *image*.
//!
//! If a proof is wanted, each change must be justified in the *journal*, the list of deductions (`journal.rs`).
//! Substituting `var = value` changes a polynomial by a multiple of `var - value`, and the journal gets that multiple
//! as a *hint*. With `x = y + 1`, the inequality `x*z >= 0` becomes `y*z + z >= 0` by subtracting `z` times
//! `x - y - 1 = 0`.

use super::journal::{Claim, Deduction, Hint, Journal};
use super::system::{Link, NonMultiple, PolyRow, PolySystem};
use super::tuning::{MAX_DEGREE, MAX_TERMS};
use crate::base::{Map, Reasons};
use crate::num::{Poly, Var};
use crate::theory::Predicate;

impl PolySystem {
    /// Replaces `var` everywhere by `value`, which it equals for these `reasons`. If some polynomial would grow too
    /// large, it changes nothing and gives `false`.
    pub fn substitute(&mut self, var: Var, value: &Poly, reasons: &Reasons) -> bool {
        let Some(images) = self.images(var, value) else { return false };
        let equation = &Poly::var(var) - value;
        let substitution = Substitution { var, equation, reasons, images, journal: &self.journal };

        substitution.apply_to_rows(&mut self.equations, Predicate::Zero);
        substitution.apply_to_rows(&mut self.inequalities, Predicate::NonNegative);
        substitution.apply_to_rows(&mut self.disequations, Predicate::NonZero);
        for NonMultiple { divisor, row } in &mut self.non_multiples {
            substitution.apply_to_non_multiple(divisor, row);
        }
        for link in &mut self.links {
            substitution.apply_to_link(link);
        }
        for divisor in &mut self.divisors {
            substitution.replace(divisor);
        }
        true
    }

    /// The image of each polynomial of the system that mentions `var`. Gives `None` if one would have too many
    /// summands, or too high a degree.
    fn images(&self, var: Var, value: &Poly) -> Option<Map<Poly, Poly>> {
        let polys = self
            .rows()
            .map(|row| &row.poly)
            .chain(self.non_multiples.iter().map(|non_multiple| &non_multiple.divisor))
            .chain(self.links.iter().flat_map(Link::polys))
            .chain(&self.divisors);
        let mut images = Map::default();
        for poly in polys.filter(|poly| poly.mentions(var)) {
            // A linear polynomial has at most one term for each variable, so it needs no limit.
            let stays_linear = value.degree() <= 1 && poly.degree() <= 1;
            let max_terms = if stays_linear { usize::MAX } else { MAX_TERMS };
            let image = poly.substitute(var, value, max_terms)?;
            if image.degree() > MAX_DEGREE {
                return None;
            }
            images.insert(poly.clone(), image);
        }
        Some(images)
    }
}

/// A substitution whose images have all been worked out, and are small enough.
struct Substitution<'a> {
    var: Var,
    /// The polynomial `var - value`, and the reasons why it is zero.
    equation: Poly,
    reasons: &'a Reasons,
    /// What becomes of each polynomial that mentions `var`.
    images: Map<Poly, Poly>,
    journal: &'a Journal,
}

impl Substitution<'_> {
    /// Replaces `poly` by its image, and gives the old polynomial. Gives `None` if it does not mention the variable,
    /// and so stays as it is.
    fn replace(&self, poly: &mut Poly) -> Option<Poly> {
        if !poly.mentions(self.var) {
            return None;
        }
        let image = self.images[&*poly].clone();
        Some(std::mem::replace(poly, image))
    }

    /// The hint that `old - new` is a multiple of the equation.
    fn hint_for_change(&self, old: &Poly, new: &Poly) -> Hint {
        let (factor, _) = (old - new).div_rem(&self.equation);
        Hint::Times { equation: self.reasons.clone(), factor }
    }

    /// Rewrites `rows`, each of which claims `relation(poly)`.
    fn apply_to_rows(&self, rows: &mut [PolyRow], relation: fn(Poly) -> Claim) {
        for row in rows {
            if let Some(old) = self.replace(&mut row.poly) {
                let entry = || Deduction {
                    claim: relation(row.poly.clone()),
                    hints: vec![self.hint_for_change(&old, &row.poly)],
                };
                row.reasons = self.journal.conclude(row.reasons.with(self.reasons), entry);
            }
        }
    }

    /// Rewrites the constraint that `divisor` does not divide `row.poly`.
    fn apply_to_non_multiple(&self, divisor: &mut Poly, row: &mut PolyRow) {
        if !divisor.mentions(self.var) && !row.poly.mentions(self.var) {
            return;
        }
        let old_divisor = self.replace(divisor).unwrap_or_else(|| divisor.clone());
        let old_poly = self.replace(&mut row.poly).unwrap_or_else(|| row.poly.clone());
        let entry = || {
            let claim = Predicate::DoesNotDivide { divisor: divisor.clone(), multiple: row.poly.clone() };
            let hint = Hint::Restated {
                old_divisor,
                old_poly,
                reasons: self.reasons.clone(),
                equation: self.equation.clone(),
            };
            Deduction { claim, hints: vec![hint] }
        };
        row.reasons = self.journal.conclude(row.reasons.with(self.reasons), entry);
    }

    /// Rewrites each polynomial of `link` by itself, so that its equation keeps the shape
    /// `target = sum of divisor * cofactor`.
    fn apply_to_link(&self, link: &mut Link) {
        if !link.polys().any(|poly| poly.mentions(self.var)) {
            return;
        }
        let old = link.equation();
        for part in &mut link.parts {
            self.replace(&mut part.divisor);
            self.replace(&mut part.cofactor);
        }
        self.replace(&mut link.target);
        let entry = || {
            let new = link.equation();
            let hint = self.hint_for_change(&old, &new);
            Deduction { claim: Predicate::Zero(new), hints: vec![hint] }
        };
        link.reasons = self.journal.conclude(link.reasons.with(self.reasons), entry);
    }
}
