//! The normal form of a system: no equations, and no fact that plain arithmetic decides.
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). The oracle, which decides systems, calls [`simplify`] first at each node of its search.
//!
//! Each equation removes a variable. The other facts are then divided by their common factors and reduced
//! modulo constant divisors, and bounds on the same form are merged. That may yield new equations, so the two
//! phases take turns. The changes of variables are recorded, so that a model of the normal form can be turned
//! into one of the original.
//!
//! For example, in `x = 2y` and `4 | x + 4z + 2`, the equation removes `x` and leaves `4 | 2y + 4z + 2`.
//! Modulo 4 that is `4 | 2y + 2`, and without the common factor it is `2 | y + 1`.
//!
//! Two measures of a form are used throughout. Its *stride* is the gcd of its coefficients, and its *content*
//! is the gcd of its coefficients and its constant. So `4x + 6` has the stride 4 and the content 2.

use super::facts::{DivisibilityFact, GcdFact, System};
use crate::base::{Context, Justified, Map, OrConflict, Outcome};
use crate::divisibility::tuning::SCALING_ROUNDS;
use crate::lia::{Constraint, merge_parallel};
use crate::num::{Bezout, Change, Changes, Int, Linear, Var, eliminate};
use std::mem::take;

/// Brings the system into normal form or refutes it, and appends its changes of variables to `changes`.
pub fn simplify(system: &mut System, changes: &mut Changes, cx: &Context) -> Outcome<()> {
    for round in 0.. {
        solve_equations(system, changes, cx)?;
        cx.tick(4 * system.cost())?;
        merge_parallel(&mut system.inequalities, &mut system.equations)?;
        simplify_non_divisibilities(system)?;
        simplify_divisibilities(system)?;
        simplify_gcds(system, round);
        let has_moved_bound = simplify_disequations(system)?;
        if has_moved_bound || !system.equations.is_empty() {
            continue;
        }
        // This costs more, so it waits until the others have nothing left to do.
        meet_congruences(system, cx)?;
        if system.equations.is_empty() {
            break;
        }
    }
    match &system.goal {
        // A constant does not take arbitrarily large values.
        Some(goal) if goal.form.is_constant() => Err(goal.reasons.clone().into()),
        _ => Ok(()),
    }
}

/// Removes every equation, and one variable with each that is not trivial. An equation with no integer
/// solution, such as `2x = 1`, is a conflict.
fn solve_equations(system: &mut System, changes: &mut Changes, cx: &Context) -> Outcome<()> {
    // Later variables tend to be defined by earlier ones, so on a tie the greatest is eliminated.
    let cost = |var: Var| usize::MAX - var.index();
    while let Some(Constraint { form, reasons }) = system.equations.pop() {
        let carry_out = |change: Change| {
            system.apply(&change, &reasons, cx)?;
            changes.push(change);
            Ok(())
        };
        let is_solvable = eliminate(form, cost, cx, carry_out)?;
        if !is_solvable {
            return Err(reasons.into());
        }
    }
    Ok(())
}

/// When a divisibility holds, as far as its own two forms tell.
enum Holds {
    Always,
    Never,
    /// It holds exactly where this form is zero.
    WhereZero(Linear),
    /// It holds exactly where this reduced divisibility does.
    Where {
        divisor: Linear,
        multiple: Linear,
    },
}

/// Reduces `f | g`, and decides it if that is easy.
fn reduce_divisibility(f: Linear, g: Linear) -> Holds {
    if g.is_zero() {
        return Holds::Always;
    }
    if f.is_zero() {
        return Holds::WhereZero(g);
    }
    // Signs do not matter, and modulo a constant divisor only residues do.
    let mut f = f.positive();
    let mut g = g.positive();
    if let Some(modulus) = f.as_constant() {
        g = symmetric_residue(&g, modulus);
    }
    // c*f | c*g  is  f | g.
    let common = f.content().gcd(&g.content());
    if !common.is_one() {
        f = f.div_exact(&common);
        g = g.div_exact(&common);
    }
    if f.as_constant().is_some_and(Int::is_one) {
        return Holds::Always;
    }
    // The content of `f` must divide `g` at some point. So `2x | 4y + 1` never holds.
    if !f.content().gcd(&g.stride()).divides(&g.constant) {
        return Holds::Never;
    }
    let are_proportional =
        !f.is_constant() && f.leading_var() == g.leading_var() && f.primitive() == g.primitive();
    if !are_proportional {
        return Holds::Where { divisor: f, multiple: g };
    }
    // This is `a*u | b*u` for a form `u` and coprime numbers `a` and `b`. Unless `u` is zero, it needs
    // `a = 1`.
    if f.content().is_one() { Holds::Always } else { Holds::WhereZero(f) }
}

/// `form` with each of its numbers reduced to a residue of least absolute value modulo the positive `modulus`.
fn symmetric_residue(form: &Linear, modulus: &Int) -> Linear {
    form.map(|a| if a.abs() * 2 <= *modulus { a.clone() } else { a - a.div_round(modulus) * modulus })
}

/// Reduces each divisibility. One that always holds is dropped, one that never does is a conflict, and one
/// that only says that a form is zero becomes an equation.
fn simplify_divisibilities(system: &mut System) -> OrConflict<()> {
    for DivisibilityFact { divisor, multiple, reasons } in take(&mut system.divisibilities) {
        match reduce_divisibility(divisor, multiple) {
            Holds::Always => {}
            Holds::Never => return Err(reasons),
            Holds::WhereZero(form) => system.equations.push(Constraint { form, reasons }),
            Holds::Where { divisor, multiple } => {
                system.divisibilities.push(DivisibilityFact { divisor, multiple, reasons });
            }
        }
    }
    Ok(())
}

/// Reduces each `not (f | g)`. It is a conflict if `f | g` always holds, is dropped if that never holds, and
/// becomes a disequation if that only says that a form is zero.
fn simplify_non_divisibilities(system: &mut System) -> OrConflict<()> {
    for DivisibilityFact { divisor, multiple, reasons } in take(&mut system.non_divisibilities) {
        match reduce_divisibility(divisor, multiple) {
            Holds::Always => return Err(reasons),
            Holds::Never => {}
            Holds::WhereZero(form) => system.disequations.push(Constraint { form, reasons }),
            // not (2 | g)  is  2 | g - 1.
            Holds::Where { divisor, multiple } if divisor == Linear::number(2) => {
                system.divisibilities.push(DivisibilityFact { divisor, multiple: multiple - 1, reasons });
            }
            Holds::Where { divisor, multiple } => {
                system.non_divisibilities.push(DivisibilityFact { divisor, multiple, reasons });
            }
        }
    }
    Ok(())
}

/// Turns each gcd into equations if it can, and otherwise reduces it. `round` counts the earlier calls on
/// this system.
fn simplify_gcds(system: &mut System, round: usize) {
    for mut gcd in take(&mut system.gcds) {
        reduce_arguments(&mut gcd);
        let GcdFact { mut result, left, right, reasons } = gcd;
        let mut common = left.content().gcd(&right.content());
        // If the left argument is constant then both are, and their gcd is a number.
        if left.is_constant() {
            system.equations.push(Constraint::new(result - &common, &reasons));
            continue;
        }
        // 0 = gcd(f, g)  is  f = 0 and g = 0.
        if result.is_zero() {
            system.equations.push(Constraint::new(left, &reasons));
            system.equations.push(Constraint::new(right, &reasons));
            continue;
        }
        // h = gcd(c*f, c*g) is h = c*k and k = gcd(f, g), for a new variable `k`. That can repeat for ever,
        // so it is done only in the first rounds, and it is not done for an absolute value. Otherwise only
        // the part of `c` that divides the content of `h` is divided out.
        let may_add_variable = round < SCALING_ROUNDS && !right.is_zero();
        if !may_add_variable {
            common = common.gcd(&result.content());
        } else if !common.divides(&result.content()) {
            let scaled = &Linear::var(system.new_var()) * &common;
            system.equations.push(Constraint::new(result - &scaled, &reasons));
            result = scaled;
        }
        system.gcds.push(GcdFact {
            result: result.div_exact(&common),
            left: left.positive().div_exact(&common),
            right: right.positive().div_exact(&common),
            reasons,
        });
    }
}

/// Makes the right argument of a gcd a constant if some combination of the arguments is one, and then reduces
/// the left argument modulo it. For example, `gcd(2x + 1, 3x + 4)` is `gcd(x - 2, 5)`.
fn reduce_arguments(gcd: &mut GcdFact) {
    if gcd.left.is_constant() {
        std::mem::swap(&mut gcd.left, &mut gcd.right);
    }
    if !gcd.right.is_constant() && gcd.left.leading_var() == gcd.right.leading_var() {
        // Let `a` and `b` be the leading coefficients of `f` and `g`, with `d = gcd(a, b) = s*a + t*b`. Then
        //     gcd(f, g) = gcd(s*f + t*g, (b/d)*f - (a/d)*g),
        // since that step can be undone over the integers. The leading variable cancels in the second form.
        let a = gcd.left.leading_coefficient();
        let b = gcd.right.leading_coefficient();
        let Bezout { gcd: d, s, t } = a.bezout(b);
        let cancelled = gcd.left.combine(&b.div_exact(&d), &-a.div_exact(&d), &gcd.right);
        if cancelled.is_constant() {
            gcd.left = gcd.left.combine(&s, &t, &gcd.right);
            gcd.right = cancelled;
        }
    }
    if let Some(modulus) = gcd.right.as_constant()
        && !modulus.is_zero()
    {
        gcd.left = symmetric_residue(&gcd.left, &modulus.abs());
    }
}

/// Divides each disequation by its content, and drops those that always hold or that a bound implies. One
/// that sits on a bound moves it: `f >= 0` and `f != 0` become `f >= 1`. Tells whether any bound has moved,
/// or gives the conflict of `0 != 0`.
fn simplify_disequations(system: &mut System) -> OrConflict<bool> {
    if system.disequations.is_empty() {
        return Ok(false);
    }
    // Parallel inequalities have been merged, so the variable part of a form finds its one lower bound.
    let lower_bounds: Map<Linear, usize> = system
        .inequalities
        .iter()
        .enumerate()
        .map(|(position, row)| (row.form.homogeneous(), position))
        .collect();
    let mut has_moved_bound = false;
    'disequations: for Constraint { form, reasons } in take(&mut system.disequations) {
        if form.is_zero() {
            return Err(reasons);
        }
        // A form such as `2x + 1` is zero at no integer point.
        if !form.stride().divides(&form.constant) {
            continue;
        }
        let form = form.primitive();
        for signed in [form.clone(), -&form] {
            let Some(&position) = lower_bounds.get(&signed.homogeneous()) else { continue };
            let bound = &mut system.inequalities[position];
            if bound.form.constant == signed.constant {
                bound.form.constant -= &Int::ONE;
                bound.reasons.add(&reasons);
                has_moved_bound = true;
            }
            let is_kept_positive = bound.form.constant < signed.constant;
            if is_kept_positive {
                continue 'disequations;
            }
        }
        system.disequations.push(Constraint { form, reasons });
    }
    Ok(has_moved_bound)
}

/// Two opposite inequalities, which together say `0 <= near.form <= width`.
struct Slab<'a> {
    near: &'a Constraint,
    far: &'a Constraint,
    width: Int,
}

/// Looks for forms whose two bounds leave only one value that the congruences (the facts with a constant
/// divisor) allow, and adds that as an equation. For example, `1 <= x <= 7` and `5 | x` give `x = 5`. If no
/// value is left, that is a conflict. Only bounds that are less than twice the largest modulus apart are
/// tried.
fn meet_congruences(system: &mut System, cx: &Context) -> Outcome<()> {
    let Some(largest_modulus) = system.all_congruences().map(|congruence| congruence.modulus).max() else {
        return Ok(());
    };
    // Merging the parallel inequalities has put the two bounds of a form next to each other. A wide slab is
    // unlikely to hold fewer than two values, and is not looked at.
    let mut slabs = Vec::new();
    for (near, far) in system.inequalities.iter().zip(system.inequalities.iter().skip(1)) {
        if near.form.cmp_direction(&far.form).is_eq() {
            let width = &near.form.constant + &far.form.constant;
            if width < largest_modulus * 2 {
                slabs.push(Slab { near, far, width });
            }
        }
    }
    if slabs.is_empty() {
        return Ok(());
    }
    let congruences = system.triangular_congruences(cx)?;
    for Slab { near, far, width } in slabs {
        let Justified { value: values, mut reasons } = congruences.values(&near.form, cx)?;
        reasons.add(&near.reasons);
        reasons.add(&far.reasons);
        let first_value = values.at_least(&Int::ZERO);
        if first_value > width {
            return Err(reasons.into());
        }
        let second_value = &first_value + &values.modulus;
        if second_value > width {
            system.equations.push(Constraint { form: near.form.clone() - &first_value, reasons });
        }
    }
    Ok(())
}
