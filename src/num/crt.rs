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
