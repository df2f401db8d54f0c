//! What one row with a fractional value says about integers: the gcd test, and Gomory's cut.
//!
//! # The cut
//!
//! A row reads `m * basic = sum of c * x`. Suppose that each `x` sits on one of its bounds, and let `y >= 0` be
//! its distance from there. Then `m * basic = n + sum of a * y`, where `n` is the current numerator and `a` is
//! `c` or `-c`. For `basic` to be an integer,
//!
//! ```text
//! sum of a * y = need  (mod m),    where need = -n mod m, and 0 < need < m.
//! ```
//!
//! The `y` are integers, so each `a` may be replaced by any number congruent to it. Reduce it into `0..m`. Keep
//! those up to `need`, and write the others as `-(m - a)`. The sum is then `P - N`, with both parts non-negative.
//! Being congruent to `need`, it is at least `need`, or at most `-excess`, where `excess = m - need`. So
//! `P >= need` or `N >= excess`, and either way
//!
//! ```text
//! excess * P + need * N >= need * excess.
//! ```
//!
//! At the current point all `y` are 0, so this cuts it off. It holds wherever the bounds that were used do.

use crate::lia::simplex::bounds::{Side, Simplex, Tag};
use crate::lia::simplex::column::Column;
use crate::lia::simplex::tableau::Row;
use crate::lia::tuning::MAX_CUT_BITS;
use crate::num::{Int, Linear};

/// The tags of bounds that leave the row no integer solution, and a form that they put between -1 and 0.
///
/// The terms with the smallest coefficient, if bounded, span an interval. All other terms that are
/// not fixed sum to a multiple of their gcd, and the interval may hold none.
pub fn gcd_test(simplex: &Simplex, row: &Row) -> Option<(Vec<Tag>, Linear<Column>)> {
    let own = -&row.denominator;
    let terms = || row.entries.iter().map(|e| (e.var, &e.coefficient)).chain([(row.basic, &own)]);
    let smallest = terms().filter(|term| simplex.fixed(term.0).is_none()).map(|term| term.1.abs()).min()?;
    [Int::ZERO, smallest].iter().find_map(|cutoff| {
        let (mut gcd, mut low, mut high, mut tags) = (Int::ZERO, Int::ZERO, Int::ZERO, Vec::new());
        for (var, a) in terms() {
            if simplex.fixed(var).is_some() || a.abs() == *cutoff {
                low.add_product(a, &simplex.bound(var, Side::Lower.through(a))?.value);
                high.add_product(a, &simplex.bound(var, Side::Upper.through(a))?.value);
                tags.extend(simplex.tags(var));
            } else {
                gcd = gcd.gcd(a);
                if gcd.is_one() {
                    return None;
                }
            }
        }
        (!gcd.is_zero() && low.div_ceil(&gcd) > high.div_floor(&gcd)).then(|| {
            let free = terms().filter(|(var, a)| simplex.fixed(*var).is_none() && a.abs() != *cutoff);
            let sum = free.fold(Linear::default(), |sum, (var, a)| {
                sum.combine(&Int::ONE, &-a.div_exact(&gcd), &simplex.form(var))
            });
            (tags, sum - &low.div_ceil(&gcd))
        })
    })
}

/// Gomory's mixed-integer cut: a form over structural variables that is negative here, but
/// non-negative at each integer point within the tagged bounds. The last form is `(P - N - need) / m`.
pub fn gomory_cut(simplex: &Simplex, row: &Row) -> Option<(Linear<Column>, Vec<Tag>, Linear<Column>)> {
    let modulus = &row.denominator;
    // With y the distances of the variables from their bounds: sum of a * y = need (mod modulus).
    let need = (-&row.numerator).modulo(modulus);
    let excess = modulus - &need;
    let (mut cut, mut tags) = (Linear::number(-(&need * &excess)), Vec::new());
    let mut split = Linear::number(-&need);
    for entry in row.entries.iter().filter(|entry| !modulus.divides(&entry.coefficient)) {
        if let Some(value) = simplex.fixed(entry.var) {
            split.add_scaled(&entry.coefficient, &(simplex.form(entry.var) - value));
            tags.extend(simplex.tags(entry.var));
            continue;
        }
        let side = Side::BOTH.into_iter().find(|&side| !simplex.can_move(entry.var, side))?;
        let bound = simplex.bound(entry.var, side)?;
        let a = (&entry.coefficient * -side.step()).modulo(modulus);
        let (weight, a) = if a <= need { (&a * &excess, a) } else { ((modulus - &a) * &need, a - modulus) };
        let distance = &(simplex.form(entry.var) - &bound.value) * &Int::from(-side.step());
        cut.add_scaled(&weight, &distance);
        split.add_scaled(&a, &distance);
        tags.push(bound.tag);
    }
    let cut = cut.tightened();
    cut.terms().iter().all(|term| term.1.bits() <= MAX_CUT_BITS).then(|| (cut, tags, split.tightened()))
}
