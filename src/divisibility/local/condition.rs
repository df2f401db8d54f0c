//! What a divisibility or a gcd asks of one prime `p`.
//!
//! The search in `powers.rs` looks for a point at which each `f | g` (`f` divides `g`) and each
//! `h = gcd(f, g)` is right as far as `p` goes. We write `v_p(n)` for how often `p` divides `n`, and a form
//! *vanishes* if `p` divides it.
//!
//! Both kinds of constraint ask that the prime divide some forms at least as often as it divides a *divisor*,
//! which for a gcd is its result. Suppose that `p^k` is known to divide all the forms of such a *condition*,
//! and that they have been divided by it. Then the condition holds, with `v_p(divisor) = k`, at every point
//! where
//!
//! - the divisor does not vanish modulo `p`, and
//! - for a gcd, the two arguments do not both vanish modulo `p`.
//!
//! The points at which some forms all vanish make an affine *subspace* over the field of `p` elements. So a
//! divisibility has one subspace to avoid, and a gcd has two.

use crate::base::{IdVec, Reasons, handle};
use crate::divisibility::system::facts::{GcdId, System};
use crate::num::Linear;

handle! {
    /// A condition of a system. Those of its divisibilities come first, and then those of its gcds.
    ConditionId
}

impl ConditionId {
    /// All the conditions of `system`.
    pub fn all(system: &System) -> impl Iterator<Item = Self> + use<> {
        (0..system.divisibilities.len() + system.gcds.len()).map(Self::new)
    }

    pub fn of_gcd(gcd: GcdId, system: &System) -> Self {
        Self::new(system.divisibilities.len() + gcd.index())
    }

    /// The gcd behind this condition. It is `None` for a divisibility, whose position in the system is then
    /// the condition's own index.
    pub fn as_gcd(self, system: &System) -> Option<GcdId> {
        self.index().checked_sub(system.divisibilities.len()).map(GcdId::new)
    }
}

/// A divisibility or a gcd, divided by the power of the prime that it is known to hold.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The divisor, and after it the one multiple of a divisibility or the two arguments of a gcd.
    pub forms: Vec<Linear>,
    /// How often the forms have been divided by the prime.
    pub exponent: u64,
    pub reasons: Reasons,
}

impl Condition {
    pub fn divisor(&self) -> &Linear {
        &self.forms[0]
    }

    /// The subspaces to avoid, each as the forms that vanish on it.
    pub fn subspaces(&self) -> impl Iterator<Item = &[Linear]> {
        let (divisor, multiples) = self.forms.split_at(1);
        let is_gcd = multiples.len() == 2;
        [divisor, multiples].into_iter().take(if is_gcd { 2 } else { 1 })
    }
}

/// The conditions of a system, before anything is known of a prime.
pub fn conditions_of(system: &System) -> IdVec<ConditionId, Condition> {
    let of_divisibilities = system.divisibilities.iter().map(|fact| Condition {
        forms: vec![fact.divisor.clone(), fact.multiple.clone()],
        exponent: 0,
        reasons: fact.reasons.clone(),
    });
    let of_gcds = system.gcds.iter().map(|gcd| Condition {
        forms: vec![gcd.result.clone(), gcd.left.clone(), gcd.right.clone()],
        exponent: 0,
        reasons: gcd.reasons.clone(),
    });
    of_divisibilities.chain(of_gcds).collect()
}
