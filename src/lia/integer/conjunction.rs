//! A decision procedure for conjunctions of linear constraints over the integers.
//!
//! Equations go first, by changes of variables. An inequality that gets looser along some direction
//! of the polyhedron can always be met by going far enough, so it is set aside (Bromberger's
//! bounding). What remains is a polytope, and [`super::polytope`] searches that.

use super::polytope::{reduce_basis, search_polytope};
use super::rounding::{Feasibility, solve_by_rounding};
use crate::base::{Context, Counter, Stop};
use crate::lia::polyhedron::{Constraint, Polyhedron, merge_parallel};
use crate::num::{Change, Changes, Int, Linear, Var, align, combinations, eliminate, scope};

/// Solves `inequalities` (`form >= 0`) and `equations` over variables `0..vars`.
pub fn solve_conjunction(
    vars: usize,
    mut inequalities: Vec<Constraint>,
    mut equations: Vec<Constraint>,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    let mut changes = Changes::default();
    loop {
        while let Some(Constraint { form, reasons }) = equations.pop() {
            let apply = |change: Change| {
                cx.tick(inequalities.len() + equations.len())?;
                for row in inequalities.iter_mut().chain(&mut equations) {
                    if change.apply(&mut row.form) {
                        cx.tick(row.form.cost())?;
                        if change.eliminates() {
                            row.reasons.add(&reasons);
                        }
                    }
                }
                changes.push(change);
                Ok(())
            };
            if !eliminate(form, |_| 0, cx, apply)? {
                return Ok(Err(reasons));
            }
        }
        if let Err(reasons) = merge_parallel(&mut inequalities, &mut equations) {
            return Ok(Err(reasons));
        }
        if equations.is_empty() {
            break;
        }
    }
    let mut found = solve_inequalities(vars, inequalities, &mut changes, cx)?;
    found.iter_mut().for_each(|point| changes.restore_point(point));
    Ok(found)
}

fn vars_of(rows: &[Constraint]) -> Vec<Var> {
    scope(rows.iter().map(|row| &row.form))
}

/// The rows that make a polytope, after these changes of variables, and the others.
fn find_polytope(
    vars: usize,
    rows: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<[Vec<Constraint>; 2], Stop> {
    let forms: Vec<&Linear> = rows.iter().map(|row| &row.form).collect();
    let mut flat = Polyhedron::cone(vars, &rows, cx).flat_forms(&forms, cx)?.into_iter();
    let (mut bounded, mut loose): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|_| flat.next() == Some(true));

    // Make the directions along which no bounded row changes into variables, which then drop out.
    let mut lines = Polyhedron::cone(vars, &bounded, cx).lineality(&vars_of(&bounded), cx)?;
    while let Some(line) = lines.pop() {
        let apply = |change: Change| {
            cx.spend(bounded.len() * change.value.cost());
            bounded.iter_mut().chain(&mut loose).for_each(|row| _ = change.apply(&mut row.form));
            changes.push(change);
        };
        if let Some(axis) = align(line, &mut lines, apply) {
            lines.iter_mut().for_each(|line| _ = line.remove(axis));
        }
        cx.tick(lines.len())?;
    }
    Ok([bounded, loose])
}

/// Forms that are bounded where `rows` hold, and that leave an integer point wherever they are all integers. The
/// thinnest comes last.
pub fn slicing_directions(vars: usize, rows: Vec<Constraint>, cx: &Context) -> Result<Vec<Linear>, Stop> {
    let mut changes = Changes::default();
    let [mut bounded, _] = find_polytope(vars, rows, &mut changes, cx)?;
    let used = vars_of(&bounded);
    let Ok(old) = reduce_basis(&used, &mut bounded, cx)? else { return Ok(Vec::new()) };
    let new: Vec<Linear> = (0..used.len()).map(|i| Linear::var(Var::new(i))).collect();
    let direction = |factors: Vec<Int>| {
        let mut form = Linear::new(used.iter().copied().zip(factors).collect(), Int::ZERO);
        changes.restore_form(&mut form);
        form
    };
    Ok(combinations(&old, &new, cx)?.into_iter().flatten().map(direction).collect())
}

fn solve_inequalities(
    vars: usize,
    rows: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    if let Some(settled) = solve_by_rounding(&mut Polyhedron::new(vars, &rows, cx), cx)? {
        return Ok(settled);
    }
    cx.count(Counter::LatticeSearches);
    let [bounded, mut loose] = find_polytope(vars, rows, changes, cx)?;
    let fixed = vars_of(&bounded);
    let mut point = match search_polytope(vars, &fixed, bounded, cx)? {
        Ok(point) => point,
        refuted => return Ok(refuted),
    };

    // Some direction over the other variables loosens every remaining row, so a cube fits.
    for row in &mut loose {
        fixed
            .iter()
            .for_each(|&var| _ = row.form.substitute(var, &Linear::number(point[var.index()].clone())));
    }
    let mut rest = Polyhedron::new(vars, &loose, cx);
    rest.simplex.round_into_cube(cx)?;
    let rest = rest.point();
    vars_of(&loose).into_iter().for_each(|var| point[var.index()] = rest[var.index()].clone());
    Ok(Ok(point))
}
