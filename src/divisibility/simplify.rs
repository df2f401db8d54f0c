//! The normal form of a system: no equations, and no constraint that arithmetic alone decides.

use super::{Fact, Outcome, System};
use crate::base::{Context, Map, Reasons};
use crate::lia::{Constraint, merge_parallel};
use crate::num::{Changes, Int, Linear, reduce_equation};
use std::mem::take;

/// Scaling the result of a gcd can go on for ever, as in `x = gcd(2x, 2y)` with `y = gcd(2x, 4y)`.
const SCALING_ROUNDS: usize = 3;

/// What `f | g` comes to.
enum Divides {
    Always,
    Never,
    IfZero(Linear),
    Open([Linear; 2]),
}

fn judge([f, g]: [Linear; 2]) -> Divides {
    if g.is_zero() {
        return Divides::Always;
    } else if f.is_zero() {
        return Divides::IfZero(g);
    }
    let (f, g) = (f.positive(), g.positive());
    let g = f.as_constant().map_or_else(|| g.clone(), |modulus| symmetric_residue(&g, modulus));
    let common = f.content().gcd(&g.content());
    let (f, g) = if common.is_one() { (f, g) } else { (f.div_exact(&common), g.div_exact(&common)) };
    if f.as_constant().is_some_and(Int::is_one) {
        Divides::Always
    } else if !f.content().gcd(&g.stride()).divides(&g.constant) {
        Divides::Never
    } else if f.is_constant() || f.leading_var() != g.leading_var() || f.primitive() != g.primitive() {
        Divides::Open([f, g])
    } else if f.content().is_one() {
        Divides::Always
    } else {
        Divides::IfZero(f)
    }
}

/// `form` with each number reduced to its residue of least size.
fn symmetric_residue(form: &Linear, modulus: &Int) -> Linear {
    form.map(|a| if a.abs() * 2 <= *modulus { a.clone() } else { a - a.div_round(modulus) * modulus })
}

impl System {
    /// Brings the system into normal form, and records the changes of variables.
    pub(super) fn simplify(&mut self, changes: &mut Changes, cx: &Context) -> Outcome<()> {
        for round in 0.. {
            self.solve_equations(changes, cx)?;
            cx.tick(4 * self.cost())?;
            merge_parallel(&mut self.inequalities, &mut self.equations)?;
            self.simplify_divisibilities()?;
            self.simplify_gcds(round < SCALING_ROUNDS);
            let tightened = self.simplify_disequations()?;
            if self.equations.is_empty() && !tightened {
                self.meet_congruences(cx)?;
                if self.equations.is_empty() {
                    break;
                }
            }
        }
        match &self.goal {
            Some(goal) if goal.form.is_constant() => Err(goal.reasons.clone().into()),
            _ => Ok(()),
        }
    }

    fn solve_equations(&mut self, changes: &mut Changes, cx: &Context) -> Outcome<()> {
        while let Some(Constraint { form, reasons }) = self.equations.pop() {
            if !form.stride().divides(&form.constant) {
                return Err(reasons.into());
            }
            let mut form = form.tightened();
            // Later variables tend to be defined by earlier ones, so they go first.
            while let Some(change) = reduce_equation(&form, |var| usize::MAX - var.index()) {
                self.apply(&change, &reasons, cx)?;
                change.apply(&mut form);
                changes.push(change);
            }
        }
        Ok(())
    }

    fn simplify_divisibilities(&mut self) -> Result<(), Reasons> {
        for Fact { forms, reasons } in take(&mut self.non_divisibilities) {
            match judge(forms) {
                Divides::Always => return Err(reasons),
                Divides::Never => {}
                Divides::IfZero(form) => self.disequations.push(Constraint { form, reasons }),
                Divides::Open([f, g]) if f == Linear::number(2) => {
                    self.divisibilities.push(Fact { forms: [f, g - 1], reasons })
                }
                Divides::Open(forms) => self.non_divisibilities.push(Fact { forms, reasons }),
            }
        }
        for Fact { forms, reasons } in take(&mut self.divisibilities) {
            match judge(forms) {
                Divides::Always => {}
                Divides::Never => return Err(reasons),
                Divides::IfZero(form) => self.equations.push(Constraint { form, reasons }),
                Divides::Open(forms) => self.divisibilities.push(Fact { forms, reasons }),
            }
        }
        Ok(())
    }

    /// Leaves gcds whose arguments are not parallel, with a constant one second. A factor that they share
    /// is divided out, and if it `may_scale`, that makes the result a multiple of a new variable.
    fn simplify_gcds(&mut self, may_scale: bool) {
        for Fact { forms: [mut h, mut f, mut g], reasons } in take(&mut self.gcds) {
            let mut equation = |form: Linear| self.equations.push(Constraint::new(form, &reasons));
            if f.is_constant() {
                (f, g) = (g, f);
            }
            if !g.is_constant() && f.leading_var() == g.leading_var() {
                let (a, b) = (f.leading_coefficient(), g.leading_coefficient());
                let (gcd, s, t) = a.bezout(b);
                let lower = f.combine(&b.div_exact(&gcd), &-a.div_exact(&gcd), &g);
                if lower.is_constant() {
                    (f, g) = (f.combine(&s, &t, &g), lower);
                }
            }
            if let Some(modulus) = g.as_constant().filter(|c| !c.is_zero()) {
                f = symmetric_residue(&f, &modulus.abs());
            }
            let mut common = f.content().gcd(&g.content());
            if f.is_constant() {
                equation(h - &common);
            } else if h.is_zero() {
                [f, g].into_iter().for_each(equation);
            } else {
                if !may_scale || g.is_zero() {
                    common = common.gcd(&h.content());
                } else if !common.divides(&h.content()) {
                    let scaled = &Linear::var(self.new_var()) * &common;
                    self.equations.push(Constraint::new(h - &scaled, &reasons));
                    h = scaled;
                }
                let forms = [h, f.positive(), g.positive()].map(|form| form.div_exact(&common));
                self.gcds.push(Fact { forms, reasons });
            }
        }
    }

    /// Makes the disequations primitive, and lets one that sits on a bound move it. Tells whether any did.
    fn simplify_disequations(&mut self) -> Result<bool, Reasons> {
        if self.disequations.is_empty() {
            return Ok(false);
        }
        let bounds: Map<Linear, usize> =
            self.inequalities.iter().enumerate().map(|(i, c)| (c.form.homogeneous(), i)).collect();
        let mut tightened = false;
        'next: for Constraint { form, reasons } in take(&mut self.disequations) {
            if form.is_zero() {
                return Err(reasons);
            } else if !form.stride().divides(&form.constant) {
                continue;
            }
            let form = form.primitive();
            for side in [form.clone(), -&form] {
                let Some(bound) = bounds.get(&side.homogeneous()).map(|&i| &mut self.inequalities[i]) else {
                    continue;
                };
                if bound.form.constant == side.constant {
                    bound.form.constant -= &Int::ONE;
                    bound.reasons.add(&reasons);
                    tightened = true;
                }
                if bound.form.constant < side.constant {
                    continue 'next;
                }
            }
            self.disequations.push(Constraint { form, reasons });
        }
        Ok(tightened)
    }

    /// Finds the forms whose two bounds leave the congruences one value, or none.
    fn meet_congruences(&mut self, cx: &Context) -> Outcome<()> {
        let Some(largest) = self.all_congruences().map(|congruence| congruence.0).max() else {
            return Ok(());
        };
        let is_narrow = |pair: &&[Constraint]| {
            pair[0].form.cmp_direction(&pair[1].form).is_eq()
                && &pair[0].form.constant + &pair[1].form.constant < largest * 2
        };
        let slabs: Vec<&[Constraint]> = self.inequalities.windows(2).filter(is_narrow).collect();
        if slabs.is_empty() {
            return Ok(());
        }
        let congruences = self.triangular(cx)?.map_err(|clash| clash.1)?;
        for pair in slabs {
            let (values, mut reasons) = congruences.values(&pair[0].form, cx)?;
            let (least, width) =
                (values.at_least(&Int::ZERO), &pair[0].form.constant + &pair[1].form.constant);
            pair.iter().for_each(|bound| reasons.add(&bound.reasons));
            if least > width {
                return Err(reasons.into());
            } else if &least + &values.modulus > width {
                self.equations.push(Constraint { form: pair[0].form.clone() - &least, reasons });
            }
        }
        Ok(())
    }
}
