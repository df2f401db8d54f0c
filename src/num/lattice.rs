//! Lattices of linear forms, in Hermite (echelon) form.
//!
//! A *lattice* is the set of all integer combinations of some *generators*. It is stored as a basis in which no two
//! forms have the same leading variable. Then a form is tested for membership by cancelling its leading term again and
//! again, with no choice to make. For example, `2*y + x` and `3*y` have the basis `y - x` and `3*x`.

use super::tuning::LARGE_BITS;
use super::{Int, Linear, Var};
use crate::base::{Context, Reasons, Stop};
use std::collections::BTreeMap;

/// The integer combinations of some forms. The basis has at most one form for each leading variable,
/// and one constant. Each basis form carries the reasons of the generators that it came from.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// The basis forms with their reasons, by leading variable. Each has a positive leading coefficient.
    rows: BTreeMap<Option<Var>, (Linear, Reasons)>,
}

impl Lattice {
    /// Adds a generator.
    pub fn insert(&mut self, mut form: Linear, mut reasons: Reasons, cx: &Context) -> Result<(), Stop> {
        while !form.is_zero() {
            cx.tick(form.cost())?;
            let Some((row, why)) = self.rows.get_mut(&form.leading_var()) else {
                let form = self.reduce(form.positive(), &mut reasons);
                self.rows.insert(form.leading_var(), (form, reasons));
                break;
            };
            // The basis has a form with this leading variable already, which cancels that variable from `form`.
            let a = row.leading_coefficient().clone();
            let b = form.leading_coefficient().clone();
            reasons.add(why);
            if a.divides(&b) {
                form.add_scaled(&-b.div_exact(&a), row);
            } else {
                // The two forms give way to two others with the same combinations. One has the gcd as its leading
                // coefficient and joins the basis. The other has lost the variable.
                let (gcd, s, t) = a.bezout(&b);
                let merged = row.combine(&s, &t, &form);
                form = form.combine(&a.div_exact(&gcd), &-b.div_exact(&gcd), row);
                let mut why = reasons.clone();
                let merged = self.reduce(merged, &mut why);
                self.rows.insert(merged.leading_var(), (merged, why));
            }
        }
        Ok(())
    }

    /// Reduces the large lower coefficients of a new basis form, which would otherwise explode.
    /// Small ones are left alone, because each reduction adds reasons.
    fn reduce(&self, mut form: Linear, reasons: &mut Reasons) -> Linear {
        if form.terms().iter().all(|(_, a)| a.bits() < LARGE_BITS) {
            return form;
        }
        for (lead, (row, why)) in self.rows.range(..form.leading_var()).rev() {
            if let Some(var) = *lead
                && let Some(a) = form.coefficient(var)
                && a.bits() >= LARGE_BITS
            {
                form.add_scaled(&-a.div_round(row.leading_coefficient()), row);
                reasons.add(why);
            }
        }
        form
    }

    /// The least positive `b` with `b * form` in the lattice, if there is one, and the reasons why it is in there.
    pub fn least_multiple(&self, form: &Linear) -> Option<(Int, Reasons)> {
        if !form.is_zero() && !self.rows.contains_key(&form.leading_var()) {
            return None;
        }
        // Throughout, `factor * form - rest` is in the lattice. The factor grows only as far as each cancellation
        // needs.
        let mut rest = form.clone();
        let mut factor = Int::ONE;
        let mut reasons = Reasons::none();
        while !rest.is_zero() {
            let (row, why) = self.rows.get(&rest.leading_var())?;
            let a = row.leading_coefficient();
            let b = rest.leading_coefficient();
            let gcd = a.gcd(b);
            let scale = a.div_exact(&gcd);
            rest = rest.combine(&scale, &-b.div_exact(&gcd), row);
            factor *= &scale;
            reasons.add(why);
        }
        Some((factor, reasons))
    }

    /// The least positive constant in the lattice.
    pub fn constant(&self) -> Option<(&Int, &Reasons)> {
        self.rows.get(&None).map(|(form, reasons)| (&form.constant, reasons))
    }

    /// The basis, by increasing leading variable.
    pub fn basis(&self) -> impl Iterator<Item = &(Linear, Reasons)> {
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

/// For each of `targets`, the integers with which it is a combination of `generators`, if there are any.
pub fn combinations(
    generators: &[Linear],
    targets: &[Linear],
    cx: &Context,
) -> Result<Vec<Option<Vec<Int>>>, Stop> {
    // Each generator carries a marker along, which is a variable of its own. The markers are the variables `0..count`,
    // so they lead only once the rest is gone. The constant moves to the variable `count`, and the old variables
    // follow.
    let count = generators.len();
    let lift = |form: &Linear| {
        let shifted = form.homogeneous().rename(|var| Var::new(count + 1 + var.index()));
        shifted.combine(&Int::ONE, &form.constant, &Linear::var(Var::new(count)))
    };
    let mut lattice = Lattice::default();
    for (i, generator) in generators.iter().enumerate() {
        let marker = Linear::var(Var::new(i));
        lattice.insert(lift(generator) - &marker, Reasons::none(), cx)?;
    }
    // When only markers are left of a target, they say how often each generator was subtracted from it.
    let express = |target: &Linear| {
        let mut rest = lift(target);
        while let Some(var) = rest.leading_var()
            && var.index() >= count
        {
            let (row, _) = lattice.rows.get(&Some(var))?;
            if !row.leading_coefficient().divides(rest.leading_coefficient()) {
                return None;
            }
            cx.spend(row.cost());
            let quotient = rest.leading_coefficient().div_exact(row.leading_coefficient());
            rest.add_scaled(&-quotient, row);
        }
        Some((0..count).map(|i| rest.coefficient(Var::new(i)).cloned().unwrap_or(Int::ZERO)).collect())
    };
    Ok(targets.iter().map(express).collect())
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
            assert_eq!(found.map(|found| found.0), expected, "{forms:?} {target:?}");
        });
    }
}
