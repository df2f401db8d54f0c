//! A decision procedure for conjunctions of linear constraints over the integers.
//!
//! 1. Equations go first. Each is solved by changes of variables, which leave one variable fewer.
//! 2. An inequality that gets looser along some direction of the polyhedron can always be met by going far enough. It
//!    is *loose*, and is set aside (Bromberger's bounding).
//! 3. What remains is a *polytope*, a bounded polyhedron, and [`super::polytope`] searches that.
//! 4. The point that it finds is extended to the loose inequalities, and taken back to the original variables.

use super::cube::round_into_cube;
use super::polytope::{reduce_basis, search_polytope};
use super::rounding::{Feasibility, solve_by_rounding};
use crate::base::{Context, Counter, Reasons, Stop};
use crate::lia::constraint::{Constraint, merge_parallel};
use crate::lia::polyhedron::Polyhedron;
use crate::num::{Change, Changes, Int, Linear, Var, align, combinations, eliminate, scope};

/// Solves `inequalities` (`form >= 0`) and `equations` over variables `0..vars`.
pub fn solve_conjunction(
    vars: usize,
    mut inequalities: Vec<Constraint>,
    equations: Vec<Constraint>,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    let mut changes = Changes::default();
    if let Err(reasons) = eliminate_equations(&mut inequalities, equations, &mut changes, cx)? {
        return Ok(Err(reasons));
    }
    let mut answer = solve_inequalities(vars, inequalities, &mut changes, cx)?;
    if let Ok(point) = &mut answer {
        changes.restore_point(point);
    }
    Ok(answer)
}

/// Solves the equations, and rewrites the inequalities over the new variables. Two of those may then meet in a further
/// equation, which is solved too. Fails with the reasons of a contradiction.
fn eliminate_equations(
    inequalities: &mut Vec<Constraint>,
    mut equations: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<Result<(), Reasons>, Stop> {
    loop {
        while let Some(Constraint { form, reasons }) = equations.pop() {
            let apply = |change: Change| {
                cx.tick(inequalities.len() + equations.len())?;
                for row in inequalities.iter_mut().chain(&mut equations) {
                    if change.apply(&mut row.form) {
                        cx.tick(row.form.cost())?;
                        // Only the change that removes a variable relies on the equation. The others merely rename.
                        if change.eliminates() {
                            row.reasons.add(&reasons);
                        }
                    }
                }
                changes.push(change);
                Ok(())
            };
            let has_solution = eliminate(form, |_| 0, cx, apply)?;
            if !has_solution {
                return Ok(Err(reasons));
            }
        }
        if let Err(reasons) = merge_parallel(inequalities, &mut equations) {
            return Ok(Err(reasons));
        }
        if equations.is_empty() {
            return Ok(Ok(()));
        }
    }
}

/// Solves `rows` (`form >= 0`). The point is over the variables that hold after all `changes`, to which this may add.
fn solve_inequalities(
    vars: usize,
    rows: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    if let Some(answer) = solve_by_rounding(&mut Polyhedron::new(vars, &rows, cx), cx)? {
        return Ok(answer);
    }
    cx.count(Counter::LatticeSearches);
    let Decomposition { bounded, mut loose } = decompose(vars, rows, changes, cx)?;
    let bounded_vars = vars_of(&bounded);
    let mut point = match search_polytope(vars, &bounded_vars, bounded, cx)? {
        Ok(point) => point,
        Err(reasons) => return Ok(Err(reasons)),
    };

    // Some direction over the other variables loosens every remaining row, so far enough along it a cube fits.
    for row in &mut loose {
        for &var in &bounded_vars {
            row.form.substitute(var, &Linear::number(point[var.index()].clone()));
        }
    }
    let mut rest = Polyhedron::new(vars, &loose, cx);
    round_into_cube(&mut rest.simplex, cx)?;
    let far_point = rest.point();
    for var in vars_of(&loose) {
        point[var.index()] = far_point[var.index()].clone();
    }
    Ok(Ok(point))
}

/// The variables of some rows, in increasing order.
fn vars_of(rows: &[Constraint]) -> Vec<Var> {
    scope(rows.iter().map(|row| &row.form))
}

/// The inequalities of a polyhedron, in two parts.
struct Decomposition {
    /// These bound all of their variables, and so make a polytope.
    bounded: Vec<Constraint>,
    /// These all get looser along one direction, which leaves the bounded ones as they are.
    loose: Vec<Constraint>,
}

/// Splits `rows` in two, and rewrites them by changes of variables that it adds to `changes`.
fn decompose(
    vars: usize,
    rows: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<Decomposition, Stop> {
    let forms: Vec<&Linear> = rows.iter().map(|row| &row.form).collect();
    let flat = Polyhedron::cone(vars, &rows, cx).flat_forms(&forms, cx)?;
    let mut bounded = Vec::new();
    let mut loose = Vec::new();
    for (row, is_flat) in rows.into_iter().zip(flat) {
        if is_flat {
            bounded.push(row);
        } else {
            loose.push(row);
        }
    }

    // The forms are bounded, but their variables may not be, as in `0 <= x - y <= 3`. So each direction along which no
    // bounded row changes is made the axis of one variable, which then drops out of those rows.
    let mut lines = Polyhedron::cone(vars, &bounded, cx).lineality(&vars_of(&bounded), cx)?;
    while let Some(line) = lines.pop() {
        let apply = |change: Change| {
            cx.spend(bounded.len() * change.value.cost());
            for row in bounded.iter_mut().chain(&mut loose) {
                change.apply(&mut row.form);
            }
            changes.push(change);
        };
        if let Some(axis) = align(line, &mut lines, apply) {
            for other in &mut lines {
                other.remove(axis);
            }
        }
        cx.tick(lines.len())?;
    }
    Ok(Decomposition { bounded, loose })
}

/// Forms that are bounded where `rows` hold, and that leave an integer point wherever they are all integers. The
/// thinnest comes last.
///
/// They are the variables along which [`search_polytope`] would slice, written over the original variables.
pub fn slicing_directions(vars: usize, rows: Vec<Constraint>, cx: &Context) -> Result<Vec<Linear>, Stop> {
    let mut changes = Changes::default();
    let mut bounded = decompose(vars, rows, &mut changes, cx)?.bounded;
    let used = vars_of(&bounded);
    let Ok(old_in_new) = reduce_basis(&used, &mut bounded, cx)? else { return Ok(Vec::new()) };
    // Invert the change of basis: write each new variable as a combination of the old ones.
    let new_vars: Vec<Linear> = (0..used.len()).map(|i| Linear::var(Var::new(i))).collect();
    let mut directions = Vec::new();
    for factors in combinations(&old_in_new, &new_vars, cx)?.into_iter().flatten() {
        let mut form = Linear::new(used.iter().copied().zip(factors).collect(), Int::ZERO);
        changes.restore_form(&mut form);
        directions.push(form);
    }
    Ok(directions)
}
