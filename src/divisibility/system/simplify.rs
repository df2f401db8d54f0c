//! The normal form of a system: no equations, and no constraint that arithmetic alone decides.
//!
//! Each equation removes a variable. The other constraints are then divided by their common factors, reduced
//! modulo constant divisors, and compared with their parallels. That may yield new equations, so the two steps
//! take turns. The changes of variables are recorded, to carry a model back.

use super::facts::{Fact, System};
use crate::base::{Context, Map, Outcome, Reasons};
use crate::divisibility::tuning::SCALING_ROUNDS;
use crate::lia::{Constraint, merge_parallel};
use crate::num::{Change, Changes, Int, Linear, eliminate};
use std::mem::take;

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

/// Brings the system into normal form, and records the changes of variables.
pub fn simplify(system: &mut System, changes: &mut Changes, cx: &Context) -> Outcome<()> {
    for round in 0.. {
        solve_equations(system, changes, cx)?;
        cx.tick(4 * system.cost())?;
        merge_parallel(&mut system.inequalities, &mut system.equations)?;
        simplify_divisibilities(system)?;
        simplify_gcds(system, round < SCALING_ROUNDS);
        let tightened = simplify_disequations(system)?;
        if system.equations.is_empty() && !tightened {
            meet_congruences(system, cx)?;
            if system.equations.is_empty() {
                break;
            }
        }
    }
    match &system.goal {
        Some(goal) if goal.form.is_constant() => Err(goal.reasons.clone().into()),
        _ => Ok(()),
    }
}

fn solve_equations(system: &mut System, changes: &mut Changes, cx: &Context) -> Outcome<()> {
    while let Some(Constraint { form, reasons }) = system.equations.pop() {
        let apply = |change: Change| system.apply(&change, &reasons, cx).map(|()| changes.push(change));
        // Later variables tend to be defined by earlier ones, so they go first.
        if !eliminate(form, |var| usize::MAX - var.index(), cx, apply)? {
            return Err(reasons.into());
        }
    }
    Ok(())
}

fn simplify_divisibilities(system: &mut System) -> Result<(), Reasons> {
    for Fact { forms, reasons } in take(&mut system.non_divisibilities) {
        match judge(forms) {
            Divides::Always => return Err(reasons),
            Divides::Never => {}
            Divides::IfZero(form) => system.disequations.push(Constraint { form, reasons }),
            Divides::Open([f, g]) if f == Linear::number(2) => {
                system.divisibilities.push(Fact { forms: [f, g - 1], reasons })
            }
            Divides::Open(forms) => system.non_divisibilities.push(Fact { forms, reasons }),
        }
    }
    for Fact { forms, reasons } in take(&mut system.divisibilities) {
        match judge(forms) {
            Divides::Always => {}
            Divides::Never => return Err(reasons),
            Divides::IfZero(form) => system.equations.push(Constraint { form, reasons }),
            Divides::Open(forms) => system.divisibilities.push(Fact { forms, reasons }),
        }
    }
    Ok(())
}

/// Leaves gcds whose arguments are not parallel, with a constant one second. A factor that they share
/// is divided out, and if it `may_scale`, that makes the result a multiple of a new variable.
fn simplify_gcds(system: &mut System, may_scale: bool) {
    for Fact { forms: [mut h, mut f, mut g], reasons } in take(&mut system.gcds) {
        let mut equation = |form: Linear| system.equations.push(Constraint::new(form, &reasons));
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
                let scaled = &Linear::var(system.new_var()) * &common;
                system.equations.push(Constraint::new(h - &scaled, &reasons));
                h = scaled;
            }
            let forms = [h, f.positive(), g.positive()].map(|form| form.div_exact(&common));
            system.gcds.push(Fact { forms, reasons });
        }
    }
}

/// Makes the disequations primitive, and lets one that sits on a bound move it. Tells whether any did.
fn simplify_disequations(system: &mut System) -> Result<bool, Reasons> {
    if system.disequations.is_empty() {
        return Ok(false);
    }
    let bounds: Map<Linear, usize> =
        system.inequalities.iter().enumerate().map(|(i, c)| (c.form.homogeneous(), i)).collect();
    let mut tightened = false;
    'next: for Constraint { form, reasons } in take(&mut system.disequations) {
        if form.is_zero() {
            return Err(reasons);
        } else if !form.stride().divides(&form.constant) {
            continue;
        }
        let form = form.primitive();
        for side in [form.clone(), -&form] {
            let Some(bound) = bounds.get(&side.homogeneous()).map(|&i| &mut system.inequalities[i]) else {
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
        system.disequations.push(Constraint { form, reasons });
    }
    Ok(tightened)
}

/// Finds the forms whose two bounds leave the congruences one value, or none.
fn meet_congruences(system: &mut System, cx: &Context) -> Outcome<()> {
    let Some(largest) = system.all_congruences().map(|congruence| congruence.0).max() else {
        return Ok(());
    };
    let is_narrow = |pair: &&[Constraint]| {
        pair[0].form.cmp_direction(&pair[1].form).is_eq()
            && &pair[0].form.constant + &pair[1].form.constant < largest * 2
    };
    let slabs: Vec<&[Constraint]> = system.inequalities.windows(2).filter(is_narrow).collect();
    if slabs.is_empty() {
        return Ok(());
    }
    let congruences = system.triangular(cx)?.map_err(|clash| clash.1)?;
    for pair in slabs {
        let (values, mut reasons) = congruences.values(&pair[0].form, cx)?;
        let (least, width) = (values.at_least(&Int::ZERO), &pair[0].form.constant + &pair[1].form.constant);
        pair.iter().for_each(|bound| reasons.add(&bound.reasons));
        if least > width {
            return Err(reasons.into());
        } else if &least + &values.modulus > width {
            system.equations.push(Constraint { form: pair[0].form.clone() - &least, reasons });
        }
    }
    Ok(())
}
