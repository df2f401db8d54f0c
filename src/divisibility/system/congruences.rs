//! The constraints of a system whose divisor is a constant. We write `m | f` for "`m` divides `f`".
//!
//! A *congruence* is a divisibility `m | f` with a constant `m > 1`, its *modulus*. It is linear arithmetic
//! in disguise, since it says `f = m * q` for some integer `q`. The congruences can be used in two ways: in
//! triangular form, to choose values one variable at a time, or as equations, for a solver of linear integer
//! constraints.
//!
//! In *triangular* form, each variable is the greatest one of at most one congruence. So once the lesser
//! variables have values, that congruence alone says which values are open to it.

use super::facts::{DivisibilityFact, System};
use crate::base::{Context, Outcome, Reasons};
use crate::lia::Constraint;
use crate::num::{Congruences, Insertion, Int, Linear};

/// A borrowed `modulus | form`.
#[derive(Clone, Copy, Debug)]
pub struct CongruenceView<'a> {
    pub modulus: &'a Int,
    pub form: &'a Linear,
    pub reasons: &'a Reasons,
}

impl System {
    /// The congruences, among them those that a gcd with a constant result implies.
    pub fn all_congruences(&self) -> impl Iterator<Item = CongruenceView<'_>> {
        self.all_divisibilities().filter_map(|fact| {
            let modulus = fact.divisor.as_constant()?;
            (*modulus > Int::ONE).then_some(CongruenceView {
                modulus,
                form: fact.multiple,
                reasons: fact.reasons,
            })
        })
    }

    /// The congruences in triangular form. This refutes the system if they have no common solution.
    pub fn triangular_congruences(&self, cx: &Context) -> Outcome<Congruences> {
        let mut congruences = Congruences::new(self.vars);
        for CongruenceView { modulus, form, reasons } in self.all_congruences() {
            if let Insertion::Contradiction { reasons: conflict, .. } =
                congruences.insert(modulus, form, reasons, &[], cx)?
            {
                return Err(conflict.into());
            }
        }
        Ok(congruences)
    }

    /// A linear system that has the inequalities, and says what the congruences and the non-divisibilities by
    /// a constant say. Each of those gets a new variable for its quotient. All other constraints are left
    /// out, even equations and disequations, so a solution need not be a model.
    pub fn linearised(&self) -> Self {
        let mut linear = Self { inequalities: self.inequalities.clone(), ..Self::over(self.vars) };
        // m | f  becomes  f = m * q.
        for CongruenceView { modulus, form, reasons } in self.all_congruences() {
            let quotient = Linear::var(linear.new_var());
            linear.equations.push(Constraint::new(form - &(&quotient * modulus), reasons));
        }
        // not (m | f)  becomes  1 <= f - m * q <= m - 1.
        for DivisibilityFact { divisor, multiple, reasons } in &self.non_divisibilities {
            let Some(modulus) = divisor.as_constant() else { continue };
            let quotient = Linear::var(linear.new_var());
            let remainder = multiple - &(&quotient * modulus);
            linear.inequalities.push(Constraint::new(divisor - &remainder - 1, reasons));
            linear.inequalities.push(Constraint::new(remainder - 1, reasons));
        }
        linear
    }
}
