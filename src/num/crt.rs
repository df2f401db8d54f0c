//! The Chinese remainder theorem: congruences in one variable.
//!
//! The solutions of a congruence are a *progression*, such as `..., 2, 5, 8, ...` for `x = 2 (mod 3)`. The solutions of
//! two congruences are a progression again, or there are none: with `x = 1 (mod 4)`, they are `x = 5 (mod 12)`. A
//! *non-congruence*, such as `x != 0 (mod 5)`, takes a progression away. The procedure for divisibility picks the value
//! of each variable from such a set.

use super::{Bezout, Int};
use crate::base::{Context, Stop};

/// The integers congruent to `residue` modulo a positive `modulus`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progression {
    pub residue: Int,
    pub modulus: Int,
}

impl Progression {
    /// All integers.
    pub const ALL: Self = Self { residue: Int::ZERO, modulus: Int::ONE };

    /// The progression through `residue`, which it stores reduced into `0..modulus`.
    pub fn new(residue: &Int, modulus: Int) -> Self {
        Self { residue: residue.modulo(&modulus), modulus }
    }

    /// The `x` for which the positive `modulus` divides `a*x + b`, if there are any.
    pub fn solving(a: &Int, b: &Int, modulus: &Int) -> Option<Self> {
        let Bezout { gcd, s, .. } = a.modulo(modulus).bezout(modulus);
        if !gcd.divides(b) {
            return None;
        }
        // `s` is the inverse of `a / gcd`, modulo `modulus / gcd`.
        let solution = s * -b.div_exact(&gcd);
        Some(Self::new(&solution, modulus.div_exact(&gcd)))
    }

    /// The numbers that are in both progressions, if there are any. The moduli need not be coprime.
    pub fn intersect(&self, other: &Self) -> Option<Self> {
        // The `k` for which `residue + k * modulus` is in the other progression.
        let ks = Self::solving(&self.modulus, &(&self.residue - &other.residue), &other.modulus)?;
        let common_member = &self.modulus * ks.residue + &self.residue;
        Some(Self::new(&common_member, &self.modulus * ks.modulus))
    }

    /// The least member that is at least `bound`.
    pub fn at_least(&self, bound: &Int) -> Int {
        bound + (&self.residue - bound).modulo(&self.modulus)
    }

    /// The greatest member that is at most `bound`.
    pub fn at_most(&self, bound: &Int) -> Int {
        bound - (bound - &self.residue).modulo(&self.modulus)
    }
}

/// The least `x >= from` in `progression` that is not `excluded`. It tries the members in turn, so if all are excluded,
/// only a limit ends it.
///
/// `excluded` tests the non-congruences. "Integer Programming with GCD Constraints" has a Chinese remainder theorem for
/// such mixed systems. Under its hypotheses, the number of tries depends on how many non-congruences there are, but not
/// on how large their moduli are.
pub fn mixed_crt(
    progression: &Progression,
    from: &Int,
    mut excluded: impl FnMut(&Int) -> Result<bool, Stop>,
    cx: &Context,
) -> Result<Int, Stop> {
    let mut candidate = progression.at_least(from);
    while excluded(&candidate)? {
        cx.tick(candidate.cost())?;
        candidate += &progression.modulus;
    }
    Ok(candidate)
}

/// The numbers `start + k * step` from `low` to `high`, for a positive `step`. A bound that is `None` sets no limit.
///
/// The one nearest to `start` comes first. Then they alternate above and below it, and when one side runs out the other
/// goes on alone. For the start 0, the step 2 and the bounds -2 and 7, they are `0, 2, -2, 4, 6`.
pub fn nearest<'a>(
    start: &Int,
    step: &'a Int,
    low: Option<&'a Int>,
    high: Option<&'a Int>,
) -> impl Iterator<Item = Int> + use<'a> {
    let line = Progression::new(start, step.clone());
    // The centre is the first number to give: `start`, moved into the bounds.
    let mut centre = start.clone();
    if let Some(low) = low
        && centre < *low
    {
        centre = line.at_least(low);
    }
    if let Some(high) = high
        && centre > *high
    {
        centre = line.at_most(high);
    }
    let is_inside =
        move |value: &Int| low.is_none_or(|low| value >= low) && high.is_none_or(|high| value <= high);

    // The centre counts as the first number below.
    let mut next_above = &centre + step;
    let mut next_below = centre;
    let mut is_turn_of_below = true;
    std::iter::from_fn(move || {
        if is_inside(&next_below) && (is_turn_of_below || !is_inside(&next_above)) {
            is_turn_of_below = false;
            let after = &next_below - step;
            Some(std::mem::replace(&mut next_below, after))
        } else if is_inside(&next_above) {
            is_turn_of_below = true;
            let after = &next_above + step;
            Some(std::mem::replace(&mut next_above, after))
        } else {
            None
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;

    #[test]
    fn progressions_hold_what_brute_force_finds() {
        property(500, |random| {
            let [(a, b, m), (c, d, n)] =
                [(); 2].map(|()| (random.range(-9, 9), random.range(-9, 9), random.range(1, 12)));
            let solving = |a: i64, b: i64, m: i64| Progression::solving(&a.into(), &b.into(), &m.into());
            let both =
                solving(a, b, m).zip(solving(c, d, n)).and_then(|(first, second)| first.intersect(&second));
            let (low, high) = (Int::from(-150), Int::from(150));
            let mut found: Vec<Int> = both
                .iter()
                .flat_map(|line| nearest(&line.residue, &line.modulus, Some(&low), Some(&high)))
                .collect();
            found.sort_unstable();
            let expected = (-150..=150).filter(|x| (a * x + b) % m == 0 && (c * x + d) % n == 0);
            assert_eq!(found, expected.map(Int::from).collect::<Vec<_>>());
        });
    }
}
