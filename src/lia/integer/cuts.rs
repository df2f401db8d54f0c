//! What one row with a fractional value says about integers: the gcd test, and Gomory's cut.
//!
//! A *row* is an equation of the simplex, solved for its *basic* variable. `refine.rs` brings the rows whose basic
//! variable is a fraction at the point. The gcd test may find that the bounds leave the row no integer solution. A
//! *cut* is an inequality that excludes the point, but no integer point within the bounds.
//!
//! A variable is *fixed* if its two bounds are equal. A bound's *tag* is its literal. Results are written over the
//! *structural* variables, the problem's own, and not over the simplex's names for sums.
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

use crate::lia::simplex::{Column, Row, Side, Simplex, Tag};
use crate::lia::tuning::MAX_CUT_BITS;
use crate::num::{Int, Linear};

/// Bounds that leave a row no integer solution.
pub struct GcdConflict {
    pub tags: Vec<Tag>,
    /// A form over structural variables that those bounds put strictly between -1 and 0. A proof splits into
    /// `split >= 0` and `split <= -1`, and refutes both.
    pub split: Linear<Column>,
}

/// An inequality that the current point breaks, but no integer point within some bounds does.
pub struct Cut {
    /// The inequality is `form >= 0`, over structural variables.
    pub form: Linear<Column>,
    /// The tags of those bounds.
    pub tags: Vec<Tag>,
    /// The form `(P - N - need) / m`, divided by any factor that its coefficients still share. A proof splits into
    /// `split >= 0` and `split <= -1`, and derives the cut in both cases.
    pub split: Linear<Column>,
}

/// The gcd test. Some summands of a row are bounded, and so their sum lies in an interval. The other summands sum to a
/// multiple of the gcd of their coefficients. If the interval holds no such multiple, the row has no integer solution.
///
/// For `6*x + 9*y + z = 0` with `1 <= z <= 2`, the gcd is 3, and neither 1 nor 2 is a multiple of it.
///
/// It makes two tries. In the first, only the fixed variables count as bounded. In the second, so do the others whose
/// coefficient has the least absolute value. `None` means only that neither try has found a conflict.
pub fn gcd_test(simplex: &Simplex, row: &Row) -> Option<GcdConflict> {
    let basic_coefficient = -&row.denominator;
    let entries = row.entries.iter().map(|entry| (entry.var, &entry.coefficient));
    let summands = entries.chain([(row.basic, &basic_coefficient)]);
    let not_fixed = summands.clone().filter(|&(var, _)| simplex.fixed(var).is_none());
    let smallest = not_fixed.map(|(_, a)| a.abs()).min()?;
    gcd_test_with(simplex, summands.clone(), &Int::ZERO)
        .or_else(|| gcd_test_with(simplex, summands, &smallest))
}

/// The gcd test on `summands`, whose sum is 0. The bounded summands are the fixed ones, and those whose coefficient has
/// the absolute value `magnitude`, which is 0 to add none. The test gives up if one of them lacks a bound.
fn gcd_test_with<'a>(
    simplex: &Simplex,
    summands: impl Iterator<Item = (Column, &'a Int)> + Clone,
    magnitude: &Int,
) -> Option<GcdConflict> {
    let counts_as_bounded = |var: Column, a: &Int| simplex.fixed(var).is_some() || a.abs() == *magnitude;
    // The bounded summands sum to between `low` and `high`.
    let mut low = Int::ZERO;
    let mut high = Int::ZERO;
    let mut tags = Vec::new();
    let mut gcd = Int::ZERO;
    for (var, a) in summands.clone() {
        if counts_as_bounded(var, a) {
            low.add_product(a, &simplex.bound(var, Side::Lower.through(a))?.value);
            high.add_product(a, &simplex.bound(var, Side::Upper.through(a))?.value);
            tags.extend(simplex.tags(var));
        } else {
            gcd = gcd.gcd(a);
            // Every integer is a multiple of 1, so there can be no conflict.
            if gcd.is_one() {
                return None;
            }
        }
    }
    // The gcd is 0 if all summands count as bounded. The point then shows that their interval contains 0.
    if gcd.is_zero() || low.div_ceil(&gcd) <= high.div_floor(&gcd) {
        return None;
    }
    // The bounded summands sum to `gcd * quotient`, so the quotient lies between `low / gcd` and `high / gcd`.
    let mut quotient = Linear::default();
    for (var, a) in summands {
        if !counts_as_bounded(var, a) {
            quotient = quotient.combine(&Int::ONE, &-a.div_exact(&gcd), &simplex.form(var));
        }
    }
    Some(GcdConflict { tags, split: quotient - &low.div_ceil(&gcd) })
}

/// Gomory's mixed-integer cut of a row with a fractional value, as the top of this file derives it. There is none if a
/// variable sits on no bound while `m` does not divide its coefficient, or if a coefficient of the cut has more than
/// [`MAX_CUT_BITS`] bits.
pub fn gomory_cut(simplex: &Simplex, row: &Row) -> Option<Cut> {
    let modulus = &row.denominator;
    let need = (-&row.numerator).modulo(modulus);
    let excess = modulus - &need;
    // These become `excess * P + need * N - need * excess` and `P - N - need`.
    let mut cut = Linear::number(-(&need * &excess));
    let mut split = Linear::number(-&need);
    let mut tags = Vec::new();
    for entry in &row.entries {
        // A summand that is a multiple of the modulus has no part in the congruence.
        if modulus.divides(&entry.coefficient) {
            continue;
        }
        // The distance of a fixed variable is 0, so the cut needs only its bounds.
        if let Some(value) = simplex.fixed(entry.var) {
            split.add_scaled(&entry.coefficient, &(simplex.form(entry.var) - value));
            tags.extend(simplex.tags(entry.var));
            continue;
        }
        // The distance `y` is `x - lower` or `upper - x`.
        let side = Side::BOTH.into_iter().find(|&side| !simplex.can_move(entry.var, side))?;
        let bound = simplex.bound(entry.var, side)?;
        let inwards = side.opposite().sign();
        let a = (&entry.coefficient * inwards).modulo(modulus);
        let distance = &(simplex.form(entry.var) - &bound.value) * &Int::from(inwards);
        if a <= need {
            // The summand goes into `P`, as `a * y`.
            cut.add_scaled(&(&a * &excess), &distance);
            split.add_scaled(&a, &distance);
        } else {
            // The summand goes into `N`, as `(m - a) * y`.
            cut.add_scaled(&((modulus - &a) * &need), &distance);
            split.add_scaled(&(a - modulus), &distance);
        }
        tags.push(bound.tag);
    }
    let form = cut.tightened();
    if form.terms().iter().any(|(_, a)| a.bits() > MAX_CUT_BITS) {
        return None;
    }
    Some(Cut { form, tags, split: split.tightened() })
}
