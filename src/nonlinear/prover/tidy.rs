//! The polynomial prover's simplest deductions, which look at one constraint or at two. `normalise.rs` runs them.
//!
//! They drop what is trivially true, find what is trivially false, and bring the rest into a standard form, so that
//! later deductions can compare polynomials for equality. An inequality is *tightened*: it is divided by the gcd of its
//! coefficients, and its constant is rounded down. An equation or disequation is made *primitive*: its numbers share no
//! factor, and its leading coefficient is positive. Polynomials that differ only in their constants are *parallel*, and
//! two opposite inequalities `0 <= p <= width` are a *slab*. For example:
//!
//! ```text
//! 2*x*y - 1 >= 0,   x*y != 1,   2 - x*y >= 0
//!   x*y - 1 >= 0,   x*y != 1,   2 - x*y >= 0      by tightening
//!   x*y - 2 >= 0,               2 - x*y >= 0      as the disequation moves the bound
//!   x*y - 2  = 0                                  as the bounds meet
//! ```

use super::journal::{Deduction, Hint, falsehood};
use super::system::{NonMultiple, PolyRow, PolySystem, Slab};
use crate::base::{OrConflict, Reasons};
use crate::num::Poly;
use crate::theory::Predicate;
use std::collections::BTreeMap;
use std::mem::take;

/// The strongest of each set of parallel inequalities, by its polynomial without the constant.
type Bounds = BTreeMap<Poly, PolyRow>;

/// The gcd test: `poly = 0` has an integer solution only if the gcd of the coefficients divides the constant.
fn passes_gcd_test(poly: &Poly) -> bool {
    poly.stride().divides(&poly.constant())
}

impl PolySystem {
    /// Simplifies all constraints once. Fails with the reasons of a plain contradiction, and then the system is of no
    /// further use.
    pub fn tidy(&mut self) -> OrConflict<()> {
        self.tidy_non_multiples()?;
        let mut bounds = strongest_bounds(take(&mut self.inequalities))?;
        self.tidy_disequations(&mut bounds)?;
        self.inequalities = bounds.into_values().collect();
        self.equate_meeting_bounds()?;
        self.tidy_equations()?;
        self.tidy_divisors();
        Ok(())
    }

    /// Simplifies the constraints that `divisor` does not divide `poly`. A constant divisor is spelled out by a
    /// remainder, or by a disequation if it is zero. Fails if `poly` is `divisor` times a polynomial.
    fn tidy_non_multiples(&mut self) -> OrConflict<()> {
        for NonMultiple { divisor, row: PolyRow { poly, reasons } } in take(&mut self.non_multiples) {
            if divisor.is_zero() {
                // Zero divides only zero.
                let disequation = self.derive(Predicate::NonZero, poly, reasons, Vec::new);
                self.disequations.push(disequation);
            } else if divisor.degree() == 0 {
                let abs_divisor = divisor.clone().positive();
                self.add_remainder(&divisor, &abs_divisor, &poly, &reasons);
            } else {
                let (quotient, remainder) = poly.div_rem(&divisor);
                if remainder.is_zero() {
                    let entry = || Deduction {
                        claim: falsehood(),
                        hints: vec![Hint::Exact { divisor, multiple: poly, cofactor: quotient }],
                    };
                    return Err(self.journal.conclude(reasons, entry));
                }
                self.non_multiples.push(NonMultiple { divisor, row: PolyRow { poly, reasons } });
            }
        }
        Ok(())
    }

    /// Makes the disequations primitive, and drops each that always holds or that `bounds` come to imply. Fails on
    /// `0 != 0`.
    fn tidy_disequations(&mut self, bounds: &mut Bounds) -> OrConflict<()> {
        for PolyRow { poly, reasons } in take(&mut self.disequations) {
            if poly.is_zero() {
                return Err(reasons);
            }
            // A polynomial that fails the test is never zero.
            if !passes_gcd_test(&poly) {
                continue;
            }
            let poly = poly.primitive();
            let is_implied = self.absorb_disequation(&poly, &reasons, bounds)
                || self.absorb_disequation(&-&poly, &reasons, bounds);
            if !is_implied {
                self.disequations.push(PolyRow { poly, reasons });
            }
        }
        Ok(())
    }

    /// Strengthens the bound that is parallel to the disequation `poly != 0`, by the rule
    ///
    /// ```text
    /// poly >= 0  and  poly != 0   imply   poly - 1 >= 0.
    /// ```
    ///
    /// Tells whether that bound then implies the disequation.
    fn absorb_disequation(&self, poly: &Poly, reasons: &Reasons, bounds: &mut Bounds) -> bool {
        let Some(bound) = bounds.get_mut(&poly.homogeneous()) else { return false };
        if bound.poly == *poly {
            *bound = self.derive(Predicate::NonNegative, poly - 1, bound.reasons.with(reasons), Vec::new);
        }
        // `q + c >= 0` implies `q + d > 0` if `c < d`.
        bound.poly.constant() < poly.constant()
    }

    /// Replaces each slab `0 <= p <= 0` by the equation `p = 0`, and refutes a slab of negative width.
    fn equate_meeting_bounds(&mut self) -> OrConflict<()> {
        for Slab { row: slab, width } in self.slabs() {
            if width.is_negative() {
                return Err(slab.reasons);
            }
            if width.is_zero() {
                let opposite = -&slab.poly;
                self.inequalities.retain(|row| row.poly != slab.poly && row.poly != opposite);
                let equation = self.derive(Predicate::Zero, slab.poly, slab.reasons, Vec::new);
                self.equations.push(equation);
            }
        }
        Ok(())
    }

    /// Makes the equations primitive and distinct, and refutes one that fails the gcd test.
    fn tidy_equations(&mut self) -> OrConflict<()> {
        for PolyRow { poly, reasons } in take(&mut self.equations) {
            if !passes_gcd_test(&poly) {
                return Err(reasons);
            }
            if poly.is_zero() {
                continue;
            }
            let poly = poly.primitive();
            if self.equations.iter().all(|other| other.poly != poly) {
                self.equations.push(PolyRow { poly, reasons });
            }
        }
        Ok(())
    }

    /// Tidies the list of the polynomials that are used as divisors. It keeps each once, with a positive leading
    /// coefficient, and drops the constants 0 and 1, which have at most one bit.
    fn tidy_divisors(&mut self) {
        self.divisors = take(&mut self.divisors).into_iter().map(Poly::positive).collect();
        self.divisors.retain(|divisor| divisor.degree() > 0 || divisor.bits() > 1);
        self.divisors.sort_unstable();
        self.divisors.dedup();
    }
}

/// Tightens `inequalities`, and keeps the strongest of those that are parallel. Refutes a negative constant.
fn strongest_bounds(inequalities: Vec<PolyRow>) -> OrConflict<Bounds> {
    let mut bounds = Bounds::new();
    for PolyRow { poly, reasons } in inequalities {
        let poly = poly.tightened();
        if poly.degree() == 0 {
            if poly.is_negative() {
                return Err(reasons);
            }
            continue;
        }
        let direction = poly.homogeneous();
        let is_strongest = bounds.get(&direction).is_none_or(|known| poly.constant() < known.poly.constant());
        if is_strongest {
            bounds.insert(direction, PolyRow { poly, reasons });
        }
    }
    Ok(bounds)
}
