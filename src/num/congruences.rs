//! Systems of linear congruences in many variables, kept triangular (Howell form). A *congruence* `m | form` says that
//! the positive number `m` divides the form. The procedure for divisibility uses such a system to find that its
//! constant divisors contradict each other, and to choose values that meet them all.
//!
//! A congruence is *led* by its greatest variable. Each variable leads at most one congruence, and whatever that
//! implies for the smaller variables is in the system too. So values can be chosen in increasing order of the
//! variables, and no choice is ever wrong. For example, with `x < y`, `4 | 2*y + x` is stored with its consequence
//! `2 | x`, and each even `x` then has some `y`.

use super::{Bezout, Int, Linear, Progression, Var};
use crate::base::{Context, IdVec, Justified, Reasons, Stop};

/// The positive `modulus` divides `form`.
#[derive(Clone, Debug)]
struct Congruence {
    modulus: Int,
    form: Linear,
    reasons: Reasons,
}

/// What a variable led before an insertion changed that.
#[derive(Clone, Debug)]
struct Replaced {
    var: Var,
    old: Option<Congruence>,
}

/// A triangular system, whose insertions can be taken back.
#[derive(Clone, Debug)]
pub struct Congruences {
    /// The congruence that each variable leads.
    led_by: IdVec<Var, Option<Congruence>>,
    /// Each change to `led_by`, oldest first.
    trail: Vec<Replaced>,
}

/// What became of a system when a congruence was added.
pub enum Insertion {
    /// No contradiction has shown.
    Consistent,
    /// The congruences with these `reasons` contradict each other. The primes of `failed_part` are to blame, since
    /// there is no solution modulo some power of each.
    Contradiction { failed_part: Int, reasons: Reasons },
}

impl Insertion {
    pub fn is_consistent(&self) -> bool {
        matches!(self, Self::Consistent)
    }
}

impl Congruence {
    /// An equivalent congruence with smaller numbers. Those of the form are reduced modulo the modulus, and then a
    /// factor that they all share with the modulus is cancelled. So `6 | 8*x + 4` becomes `3 | x + 2`.
    fn simplified(self) -> Self {
        let form = self.form.map(|a| a.modulo(&self.modulus));
        let common = form.content().gcd(&self.modulus);
        Self {
            modulus: self.modulus.div_exact(&common),
            form: form.div_exact(&common),
            reasons: self.reasons,
        }
    }

    /// Makes this congruence one with `other`, which has the same leading variable. Gives a further congruence without
    /// that variable. The two new ones say the same as the two old ones.
    ///
    /// Both are scaled to the lcm of their moduli, as `f = a*x + ...` and `g = b*x + ...`. With
    /// `d = gcd(a, b) = s*a + t*b`, this one becomes `s*f + t*g`, and the further one is `(b/d)*f - (a/d)*g`.
    fn merge(&mut self, other: &Self) -> Self {
        let lcm = self.modulus.lcm(&other.modulus);
        let f = &self.form * &lcm.div_exact(&self.modulus);
        let g = &other.form * &lcm.div_exact(&other.modulus);
        let a = f.leading_coefficient();
        let b = g.leading_coefficient();
        let Bezout { gcd, s, t } = a.bezout(b);
        let lower = f.combine(&b.div_exact(&gcd), &-a.div_exact(&gcd), &g);
        self.form = f.combine(&s, &t, &g).map(|a| a.modulo(&lcm));
        self.modulus = lcm.clone();
        self.reasons.add(&other.reasons);
        Self { modulus: lcm, form: lower, reasons: self.reasons.clone() }
    }
}

impl Congruences {
    /// The empty system over `vars` variables.
    pub fn new(vars: usize) -> Self {
        Self { led_by: IdVec::from(vec![None; vars]), trail: Vec::new() }
    }

    /// Adds that the positive `modulus` divides `form`. The first variables have the values `known`.
    ///
    /// After a contradiction the insertion may be half done, and [`Self::undo`] takes it back.
    pub fn insert(
        &mut self,
        modulus: &Int,
        form: &Linear,
        reasons: &Reasons,
        known: &[Int],
        cx: &Context,
    ) -> Result<Insertion, Stop> {
        let mut pending =
            vec![Congruence { modulus: modulus.clone(), form: form.clone(), reasons: reasons.clone() }];
        while let Some(next) = pending.pop() {
            cx.tick(next.form.len() * next.modulus.cost() + next.form.cost() + 8)?;
            let mut new = next.simplified();
            let is_unknown = |var: &Var| var.index() >= known.len();
            let Some(var) = new.form.leading_var().filter(is_unknown) else {
                // All its variables have values, so it simply holds or fails.
                let value = new.form.eval(known);
                if !new.modulus.divides(&value) {
                    let failed_part = new.modulus.div_exact(&new.modulus.gcd(&value));
                    return Ok(Insertion::Contradiction { failed_part, reasons: new.reasons });
                }
                continue;
            };
            // A variable may lead only one congruence. Merging two leaves a further one for the smaller variables.
            let old = self.led_by[var].take();
            if let Some(old) = &old {
                pending.push(new.merge(old));
            }
            // `shared` divides the modulus and the leading summand, so it must divide the rest of the form. Simplifying
            // that congruence will drop the leading summand.
            let shared = new.form.leading_coefficient().gcd(&new.modulus);
            if !shared.is_one() {
                pending.push(Congruence {
                    modulus: shared,
                    form: new.form.clone(),
                    reasons: new.reasons.clone(),
                });
            }
            self.led_by[var] = Some(new);
            self.trail.push(Replaced { var, old });
        }
        Ok(Insertion::Consistent)
    }

    /// The values that the next variable may take, when the first variables have the values `known`. Gives `None` if
    /// the congruence that it leads then has no solution, which happens only if `known` breaks an earlier one.
    pub fn choices(&self, known: &[Int]) -> Option<Progression> {
        let var = Var::new(known.len());
        let Some(congruence) = &self.led_by[var] else { return Some(Progression::ALL) };
        let mut rest = congruence.form.clone();
        let coefficient = rest.remove(var)?;
        Progression::solving(&coefficient, &rest.eval(known), &congruence.modulus)
    }

    /// A progression that holds the value of `form` at every solution, and the reasons for it. From `4 | x - 1`, the
    /// form `2*x` gets `2 (mod 8)`. It is all integers if nothing is found, and for a constant form.
    pub fn values(&self, form: &Linear, cx: &Context) -> Result<Justified<Progression>, Stop> {
        // Throughout, `scale * form` is congruent to `rest` modulo `modulus`. Modulo 0, that means that they are equal.
        let mut scale = Int::ONE;
        let mut rest = form.clone();
        let mut modulus = Int::ZERO;
        let mut reasons = Reasons::none();
        while let Some(var) = rest.leading_var() {
            cx.tick(rest.cost())?;
            let a = rest.leading_coefficient().clone();
            if let Some(congruence) = &self.led_by[var] {
                // A multiple of the variable's congruence cancels it from a multiple of `rest`.
                let b = congruence.form.leading_coefficient();
                let gcd = a.gcd(b);
                let rest_factor = b.div_exact(&gcd);
                let congruence_factor = a.div_exact(&gcd);
                rest = rest.combine(&rest_factor, &-&congruence_factor, &congruence.form);
                modulus = (modulus * &rest_factor).gcd(&(congruence_factor * &congruence.modulus));
                scale *= &rest_factor;
                reasons.add(&congruence.reasons);
            } else {
                // The variable is free, so its summand may be any multiple of `a`.
                rest.remove(var);
                modulus = modulus.gcd(&a);
            }
            // Every value of `form` makes `scale * form` a multiple of such a modulus, so nothing can be learned.
            if modulus.divides(&scale) {
                return Ok(Justified { value: Progression::ALL, reasons: Reasons::none() });
            }
            rest = rest.map(|a| a.modulo(&modulus));
        }
        if modulus.is_zero() {
            return Ok(Justified { value: Progression::ALL, reasons });
        }
        let values = Progression::solving(&scale, &-&rest.constant, &modulus);
        Ok(Justified { value: values.unwrap_or(Progression::ALL), reasons })
    }

    /// The present state, to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back all that was inserted since `mark`.
    pub fn undo(&mut self, mark: usize) {
        for Replaced { var, old } in self.trail.drain(mark..).rev() {
            self.led_by[var] = old;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::grid;

    #[test]
    fn choices_lead_to_exactly_the_solutions() {
        let cx = Context::default();
        property(400, |random| {
            let rows = [(); 3]
                .map(|()| (Int::from([2, 3, 4, 6, 12][random.below(5)]), Linear::random(random, 3, 6)));
            let mut system = Congruences::new(3);
            let consistent = rows
                .iter()
                .all(|(m, f)| system.insert(m, f, &Reasons::none(), &[], &cx).unwrap().is_consistent());
            let probe = Linear::random(random, 3, 4);
            let values = system.values(&probe, &cx).unwrap().value;
            let mut solutions = 0;
            for point in grid(3, 0, 11) {
                let holds = rows.iter().all(|(m, f)| m.divides(&f.eval(&point)));
                let open = |i: usize| system.choices(&point[..i]).unwrap().at_least(&point[i]) == point[i];
                assert_eq!(consistent && (0..3).all(open), holds);
                assert!(!holds || values.modulus.divides(&(probe.eval(&point) - &values.residue)));
                solutions += usize::from(holds);
            }
            assert_eq!(consistent, solutions > 0);
        });
    }
}
