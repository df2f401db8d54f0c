//! The Chinese remainder theorem in one variable, with congruences and non-congruences.

use super::Int;
use crate::base::{Context, Stop};

/// The integers congruent to `residue` modulo a positive `modulus`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progression {
    pub residue: Int,
    pub modulus: Int,
}

impl Progression {
    pub const ALL: Self = Self { residue: Int::ZERO, modulus: Int::ONE };

    pub fn new(residue: &Int, modulus: Int) -> Self {
        Self { residue: residue.modulo(&modulus), modulus }
    }

    /// The `x` for which `modulus` divides `a*x + b`.
    pub fn solving(a: &Int, b: &Int, modulus: &Int) -> Option<Self> {
        let (gcd, s, _) = a.modulo(modulus).bezout(modulus);
        gcd.divides(b).then(|| Self::new(&(s * -b.div_exact(&gcd)), modulus.div_exact(&gcd)))
    }

    pub fn intersect(&self, other: &Self) -> Option<Self> {
        let steps = Self::solving(&self.modulus, &(&self.residue - &other.residue), &other.modulus)?;
        Some(Self::new(&(&self.modulus * steps.residue + &self.residue), &self.modulus * steps.modulus))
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

/// The least `x >= from` in `progression` that `excluded` lets pass, by sieving.
///
/// Under the hypotheses of the paper's theorem on congruences and non-congruences, the number of
/// candidates depends on how many non-congruences there are, but not on the size of their moduli.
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

/// The numbers `start + k * step` between `low` and `high`, outwards from the one nearest `start`.
pub fn nearest<'a>(
    start: &Int,
    step: &'a Int,
    low: Option<&'a Int>,
    high: Option<&'a Int>,
) -> impl Iterator<Item = Int> + use<'a> {
    let line = Progression::new(start, step.clone());
    let start = low.filter(|&low| low > start).map_or_else(|| start.clone(), |low| line.at_least(low));
    let start = high.filter(|&high| *high < start).map_or_else(|| start.clone(), |high| line.at_most(high));
    let (mut next, mut upwards) = ([&start + step, start], true);
    std::iter::from_fn(move || {
        (0..2).find_map(|_| {
            upwards = !upwards;
            let value = &mut next[usize::from(!upwards)];
            let inside = low.is_none_or(|low| *value >= *low) && high.is_none_or(|high| *value <= *high);
            inside.then(|| std::mem::replace(value, if upwards { &*value + step } else { &*value - step }))
        })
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
