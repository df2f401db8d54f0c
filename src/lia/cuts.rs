//! What one row with a fractional value says about integers: the gcd test, and Gomory's cut.

use super::simplex::{Side, Simplex, Tag};
use super::tableau::Row;
use crate::num::{Int, Linear};

/// Cuts with longer coefficients slow the simplex down by more than they help.
const MAX_CUT_BITS: u64 = 20;

impl Simplex {
    /// The tags of bounds that leave the row no integer solution.
    ///
    /// The terms with the smallest coefficient, if bounded, span an interval. All other terms that are
    /// not fixed sum to a multiple of their gcd, and the interval may hold none.
    pub(super) fn gcd_test(&self, row: &Row) -> Option<Vec<Tag>> {
        let own = -&row.denominator;
        let terms = || row.entries.iter().map(|e| (e.var, &e.coefficient)).chain([(row.basic, &own)]);
        let smallest = terms().filter(|term| self.fixed(term.0).is_none()).map(|term| term.1.abs()).min()?;
        [Int::ZERO, smallest].iter().find_map(|cutoff| {
            let (mut gcd, mut low, mut high, mut tags) = (Int::ZERO, Int::ZERO, Int::ZERO, Vec::new());
            for (var, a) in terms() {
                if self.fixed(var).is_some() || a.abs() == *cutoff {
                    low.add_product(a, &self.bound(var, Side::Lower.through(a))?.value);
                    high.add_product(a, &self.bound(var, Side::Upper.through(a))?.value);
                    tags.extend(self.tags(var));
                } else {
                    gcd = gcd.gcd(a);
                    if gcd.is_one() {
                        return None;
                    }
                }
            }
            (!gcd.is_zero() && low.div_ceil(&gcd) > high.div_floor(&gcd)).then_some(tags)
        })
    }

    /// Gomory's mixed-integer cut: a form over structural variables that is negative here, but
    /// non-negative at each integer point within the tagged bounds.
    pub(super) fn gomory_cut(&self, row: &Row) -> Option<(Linear, Vec<Tag>)> {
        let modulus = &row.denominator;
        // With y the distances of the variables from their bounds: sum of a * y = need (mod modulus).
        let need = (-&row.numerator).modulo(modulus);
        let excess = modulus - &need;
        let (mut cut, mut tags) = (Linear::number(-(&need * &excess)), Vec::new());
        for entry in row.entries.iter().filter(|entry| !modulus.divides(&entry.coefficient)) {
            if self.fixed(entry.var).is_some() {
                tags.extend(self.tags(entry.var));
                continue;
            }
            let side = Side::BOTH.into_iter().find(|&side| !self.can_move(entry.var, side))?;
            let bound = self.bound(entry.var, side)?;
            let a = (&entry.coefficient * -side.step()).modulo(modulus);
            let weight = if a <= need { a * &excess } else { (modulus - a) * &need };
            let form = self.definition(entry.var).cloned().unwrap_or_else(|| Linear::var(entry.var));
            cut.add_scaled(&(weight * -side.step()), &(form - &bound.value));
            tags.push(bound.tag);
        }
        let cut = cut.tightened();
        cut.terms().iter().all(|term| term.1.bits() <= MAX_CUT_BITS).then_some((cut, tags))
    }
}
