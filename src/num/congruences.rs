//! Systems of linear congruences in many variables, kept triangular (Howell form).
//!
//! Each variable leads at most one congruence, and whatever that implies for the smaller variables
//! is in the system too. So values can be chosen in increasing order, and no choice is ever wrong.

use super::{Int, Linear, Progression, Var};
use crate::base::{Context, Reasons, Stop};

/// `modulus` divides `form`.
#[derive(Clone, Debug)]
struct Row {
    modulus: Int,
    form: Linear,
    reasons: Reasons,
}

#[derive(Clone, Debug)]
pub struct Congruences {
    rows: Vec<Option<Row>>,
    trail: Vec<(Var, Option<Row>)>,
}

impl Congruences {
    pub fn new(vars: usize) -> Self {
        Self { rows: vec![None; vars], trail: Vec::new() }
    }

    /// Adds "the positive `modulus` divides `form`". The variables below `known.len()` have those
    /// values. A contradiction comes back as the modulus that failed, with its reasons.
    pub fn insert(
        &mut self,
        modulus: &Int,
        form: &Linear,
        reasons: &Reasons,
        known: &[Int],
        cx: &Context,
    ) -> Result<Result<(), (Int, Reasons)>, Stop> {
        let mut pending =
            vec![Row { modulus: modulus.clone(), form: form.clone(), reasons: reasons.clone() }];
        while let Some(Row { modulus, form, mut reasons }) = pending.pop() {
            cx.tick(form.len() * modulus.cost() + form.cost() + 8)?;
            let form = form.map(|a| a.modulo(&modulus));
            let common = form.content().gcd(&modulus);
            let (mut modulus, mut form) = (modulus.div_exact(&common), form.div_exact(&common));
            let Some(var) = form.leading_var().filter(|var| var.index() >= known.len()) else {
                let value = form.eval(known);
                if !modulus.divides(&value) {
                    return Ok(Err((modulus.div_exact(&modulus.gcd(&value)), reasons)));
                }
                continue;
            };
            let old = self.rows[var.index()].take();
            if let Some(old) = &old {
                let lcm = modulus.lcm(&old.modulus);
                let (new_form, old_form) =
                    (&form * &lcm.div_exact(&modulus), &old.form * &lcm.div_exact(&old.modulus));
                let (a, b) = (new_form.leading_coefficient(), old_form.leading_coefficient());
                let (gcd, s, t) = a.bezout(b);
                let lower = new_form.combine(&b.div_exact(&gcd), &-a.div_exact(&gcd), &old_form);
                reasons.add(&old.reasons);
                pending.push(Row { modulus: lcm.clone(), form: lower, reasons: reasons.clone() });
                form = new_form.combine(&s, &t, &old_form).map(|a| a.modulo(&lcm));
                modulus = lcm;
            }
            // The leading term is a multiple of `step` whatever its variable is, so the rest must be too.
            let step = form.leading_coefficient().gcd(&modulus);
            if !step.is_one() {
                pending.push(Row { modulus: step, form: form.clone(), reasons: reasons.clone() });
            }
            self.rows[var.index()] = Some(Row { modulus, form, reasons });
            self.trail.push((var, old));
        }
        Ok(Ok(()))
    }

    /// The values open to the first variable after `known`, or `None` if `known` breaks a congruence.
    pub fn choices(&self, known: &[Int]) -> Option<Progression> {
        let Some(row) = &self.rows[known.len()] else { return Some(Progression::ALL) };
        let mut rest = row.form.clone();
        let a = rest.remove(Var::new(known.len()))?;
        Progression::solving(&a, &rest.eval(known), &row.modulus)
    }

    /// The tightest progression that holds all values of `form`, and the reasons for it.
    pub fn values(&self, form: &Linear, cx: &Context) -> Result<(Progression, Reasons), Stop> {
        let (mut rest, mut modulus, mut reasons) = (form.clone(), Int::ZERO, Reasons::none());
        // `scale * form` is congruent to `rest` modulo `modulus`.
        let mut scale = Int::ONE;
        while let Some(var) = rest.leading_var() {
            cx.tick(rest.cost())?;
            let a = rest.leading_coefficient().clone();
            if let Some(row) = &self.rows[var.index()] {
                let gcd = a.gcd(row.form.leading_coefficient());
                let (up, times) = (row.form.leading_coefficient().div_exact(&gcd), a.div_exact(&gcd));
                rest = rest.combine(&up, &-&times, &row.form);
                modulus = (modulus * &up).gcd(&(times * &row.modulus));
                scale *= &up;
                reasons.add(&row.reasons);
            } else {
                rest.remove(var);
                modulus = modulus.gcd(&a);
            }
            if modulus.divides(&scale) {
                return Ok((Progression::ALL, Reasons::none()));
            }
            rest = rest.map(|a| a.modulo(&modulus));
        }
        let values = (!modulus.is_zero()).then(|| Progression::solving(&scale, &-&rest.constant, &modulus));
        Ok((values.flatten().unwrap_or(Progression::ALL), reasons))
    }

    /// A point to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (var, old) in self.trail.drain(mark..).rev() {
            self.rows[var.index()] = old;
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
            let consistent =
                rows.iter().all(|(m, f)| system.insert(m, f, &Reasons::none(), &[], &cx).unwrap().is_ok());
            let probe = Linear::random(random, 3, 4);
            let (values, _) = system.values(&probe, &cx).unwrap();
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
