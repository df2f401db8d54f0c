//! Lattices of linear forms: is a form a sum of integer multiples of some others? What divides some forms divides all
//! such sums, so this is how the solver finds the divisibilities that follow from others.
//!
//! A *lattice* is the set of all integer combinations of some *generators*. It is stored as a *basis* in echelon form:
//! no two of its forms have the same *leading* variable, which is the greatest. Then a form is tested for membership by
//! cancelling its leading variable again and again, with no choice to make. For example, with `x < y`, the generators
//! `2*y + x` and `3*y` have the basis `y - x` and `3*x`.

use super::tuning::LARGE_BITS;
use super::{Bezout, Int, Linear, Var};
use crate::base::{Context, Justified, Reasons, Stop};
use std::collections::BTreeMap;

/// The integer combinations of some forms. The basis has at most one form for each leading variable,
/// and one constant. Each basis form carries the reasons of the generators that it came from.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// The basis forms with their reasons, by leading variable. The constant has the key `None`. Each form has a
    /// positive leading coefficient.
    rows: BTreeMap<Option<Var>, Justified<Linear>>,
}

/// The least positive constant in a lattice, and the reasons why it is in there.
pub struct LeastConstant<'a> {
    pub value: &'a Int,
    pub reasons: &'a Reasons,
}

impl Lattice {
    /// Adds the generator `form`, which is in the lattice for these `reasons`.
    pub fn insert(&mut self, mut form: Linear, mut reasons: Reasons, cx: &Context) -> Result<(), Stop> {
        while !form.is_zero() {
            cx.tick(form.cost())?;
            let Some(Justified { value: row, reasons: row_reasons }) = self.rows.get_mut(&form.leading_var())
            else {
                // No basis form has this leading variable, so `form` joins the basis.
                let form = self.reduce(form.positive(), &mut reasons);
                self.rows.insert(form.leading_var(), Justified { value: form, reasons });
                break;
            };
            // The basis has a form with this leading variable already, which cancels that variable from `form`.
            let a = row.leading_coefficient().clone();
            let b = form.leading_coefficient().clone();
            reasons.add(row_reasons);
            if a.divides(&b) {
                form.add_scaled(&-b.div_exact(&a), row);
            } else {
                // The two forms give way to two others with the same combinations. One has the gcd as its leading
                // coefficient and joins the basis. The other has lost the variable.
                let Bezout { gcd, s, t } = a.bezout(&b);
                let merged = row.combine(&s, &t, &form);
                form = form.combine(&a.div_exact(&gcd), &-b.div_exact(&gcd), row);
                let mut merged_reasons = reasons.clone();
                let merged = self.reduce(merged, &mut merged_reasons);
                self.rows.insert(merged.leading_var(), Justified { value: merged, reasons: merged_reasons });
            }
        }
        Ok(())
    }

    /// Shrinks the large coefficients of a new basis form, other than the leading one, by subtracting multiples of the
    /// basis forms that those variables lead. Without this the numbers would explode. Coefficients of fewer than
    /// [`LARGE_BITS`] bits are left alone, because each subtraction adds to `reasons`.
    fn reduce(&self, mut form: Linear, reasons: &mut Reasons) -> Linear {
        if form.terms().iter().all(|(_, a)| a.bits() < LARGE_BITS) {
            return form;
        }
        for (lead, Justified { value: row, reasons: row_reasons }) in
            self.rows.range(..form.leading_var()).rev()
        {
            if let Some(var) = *lead
                && let Some(a) = form.coefficient(var)
                && a.bits() >= LARGE_BITS
            {
                form.add_scaled(&-a.div_round(row.leading_coefficient()), row);
                reasons.add(row_reasons);
            }
        }
        form
    }

    /// The least positive `b` with `b * form` in the lattice, if there is one, and the reasons why it is in there.
    pub fn least_multiple(&self, form: &Linear) -> Option<Justified<Int>> {
        if !form.is_zero() && !self.rows.contains_key(&form.leading_var()) {
            return None;
        }
        // Throughout, `factor * form - rest` is in the lattice. The factor grows only as far as each cancellation
        // needs.
        let mut rest = form.clone();
        let mut factor = Int::ONE;
        let mut reasons = Reasons::none();
        while !rest.is_zero() {
            let Justified { value: row, reasons: row_reasons } = self.rows.get(&rest.leading_var())?;
            let a = row.leading_coefficient();
            let b = rest.leading_coefficient();
            let gcd = a.gcd(b);
            let scale = a.div_exact(&gcd);
            rest = rest.combine(&scale, &-b.div_exact(&gcd), row);
            factor *= &scale;
            reasons.add(row_reasons);
        }
        Some(Justified { value: factor, reasons })
    }

    /// The least positive constant in the lattice, if there is one.
    pub fn constant(&self) -> Option<LeastConstant<'_>> {
        self.rows.get(&None).map(|row| LeastConstant { value: &row.value.constant, reasons: &row.reasons })
    }

    /// The basis, by increasing leading variable.
    pub fn basis(&self) -> impl Iterator<Item = &Justified<Linear>> {
        self.rows.values()
    }

    /// The number of forms in the basis.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The lattice that `forms` generate, with no reasons.
    pub fn of<'a>(forms: impl IntoIterator<Item = &'a Linear>, cx: &Context) -> Result<Self, Stop> {
        let mut lattice = Self::default();
        for form in forms {
            lattice.insert(form.clone(), Reasons::none(), cx)?;
        }
        Ok(lattice)
    }
}

/// For each of `targets`, the integers with which it is a combination of `generators`, or `None` if there are none. For
/// the generators `x + y` and `y`, the target `2*x` gets `[2, -2]`.
pub fn combinations(
    generators: &[Linear],
    targets: &[Linear],
    cx: &Context,
) -> Result<Vec<Option<Vec<Int>>>, Stop> {
    // The generator `i` enters the lattice less a *marker*, the new variable `i`. So the markers of any form in the
    // lattice record which combination of the generators it is.
    let markers = generators.len();
    let mut lattice = Lattice::default();
    for (i, generator) in generators.iter().enumerate() {
        let marker = Linear::var(Var::new(i));
        lattice.insert(above_markers(generator, markers) - &marker, Reasons::none(), cx)?;
    }
    Ok(targets.iter().map(|target| combination(&lattice, target, markers, cx)).collect())
}

/// `form`, moved out of the way of the variables `0..markers`. Its constant becomes the coefficient of the next
/// variable, and its own variables follow. So a marker leads a form only when all else has been cancelled.
fn above_markers(form: &Linear, markers: usize) -> Linear {
    let shifted = form.homogeneous().rename(|var| Var::new(markers + 1 + var.index()));
    shifted.combine(&Int::ONE, &form.constant, &Linear::var(Var::new(markers)))
}

/// The integers with which `target` is a combination of the marked generators of `lattice`, if there are any.
fn combination(lattice: &Lattice, target: &Linear, markers: usize, cx: &Context) -> Option<Vec<Int>> {
    let mut rest = above_markers(target, markers);
    while let Some(var) = rest.leading_var()
        && var.index() >= markers
    {
        let row = &lattice.rows.get(&Some(var))?.value;
        if !row.leading_coefficient().divides(rest.leading_coefficient()) {
            return None;
        }
        cx.spend(row.cost());
        let quotient = rest.leading_coefficient().div_exact(row.leading_coefficient());
        rest.add_scaled(&-quotient, row);
    }
    // Only markers are left, and they say how often each generator was subtracted from the target.
    Some((0..markers).map(|i| rest.coefficient(Var::new(i)).cloned().unwrap_or(Int::ZERO)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::grid;

    #[test]
    fn the_least_multiple_is_the_one_that_brute_force_finds() {
        let cx = Context::default();
        property(200, |random| {
            let forms = [(); 2].map(|()| Linear::random(random, 1, 2));
            let target = Linear::random(random, 1, 1);
            let span: Vec<_> = grid(2, -40, 40).map(|c| forms[0].combine(&c[0], &c[1], &forms[1])).collect();
            let expected = (1..=16).map(Int::from).find(|b| span.contains(&(&target * b)));
            let found = Lattice::of(&forms, &cx).unwrap().least_multiple(&target);
            assert_eq!(found.map(|found| found.value), expected, "{forms:?} {target:?}");
        });
    }
}
