//! A decision procedure for conjunctions of linear constraints over the integers. Unlike branching, it always ends. The
//! procedures for divisibility, products and proofs call it.
//!
//! 1. Equations go first. Each is solved by changes of variables, which leave one variable fewer: `x + 2*y = 1` puts
//!    `1 - 2*y` for `x`. The inequalities that remain make a *polyhedron* of rational points.
//! 2. If there is no rational point, or rounding one gives an integer point, that is the answer (`rounding.rs`).
//! 3. If the polyhedron goes on for ever in a direction along which an inequality gets looser, that inequality can
//!    always be met by going far enough. It is *loose*, and is set aside (Bromberger's bounding). Of `0 <= x - y <= 3`
//!    and `x >= 7`, the last is loose, since `x` and `y` can rise together.
//! 4. What remains is a *polytope*, a bounded polyhedron, and [`super::polytope`] searches that.
//! 5. The point that it finds is extended to the loose inequalities, and taken back to the original variables.

use super::cube::round_into_cube;
use super::polytope::{reduce_basis, search_polytope};
use super::rounding::{Feasibility, solve_by_rounding};
use crate::base::{Context, Counter, OrConflict, Stop};
use crate::lia::constraint::{Constraint, merge_parallel};
use crate::lia::polyhedron::Polyhedron;
use crate::num::{Change, Changes, Int, Linear, Var, align, combinations, eliminate, scope};

/// Solves `inequalities` (`form >= 0`) and `equations` (`form = 0`) over the variables `0..vars`. Gives an integer
/// point, or the reasons of constraints that have none.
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

/// Solves the equations, and rewrites the inequalities over the new variables. Two inequalities may then say `t >= c`
/// and `t <= c`, and that further equation is solved too. A contradiction on the way is the conflict.
fn eliminate_equations(
    inequalities: &mut Vec<Constraint>,
    mut equations: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<OrConflict<()>, Stop> {
    loop {
        while let Some(Constraint { form, reasons }) = equations.pop() {
            let apply = |change: Change| {
                cx.tick(inequalities.len() + equations.len())?;
                for constraint in inequalities.iter_mut().chain(&mut equations) {
                    if change.apply(&mut constraint.form) {
                        cx.tick(constraint.form.cost())?;
                        // Only the change that removes a variable relies on the equation. The others merely rename.
                        if change.eliminates() {
                            constraint.reasons.add(&reasons);
                        }
                    }
                }
                changes.push(change);
                Ok(())
            };
            // Every variable has the cost 0, since it does not matter here which one goes.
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

/// Solves `inequalities` (`form >= 0`). It may add to the `changes` of variables, and the point is over the variables
/// that the last of them leaves.
fn solve_inequalities(
    vars: usize,
    inequalities: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    if let Some(answer) = solve_by_rounding(&mut Polyhedron::new(vars, &inequalities, cx), cx)? {
        return Ok(answer);
    }
    cx.count(Counter::LatticeSearches);
    let Decomposition { bounded, mut loose } = decompose(vars, inequalities, changes, cx)?;
    let bounded_vars = vars_of(&bounded);
    let mut point = match search_polytope(vars, &bounded_vars, bounded, cx)? {
        Ok(point) => point,
        Err(reasons) => return Ok(Err(reasons)),
    };

    // Fix the variables of the polytope. Some direction over the others loosens every loose inequality. Far enough
    // along it, there is room to round any point (`cube.rs`), so the cube test below cannot fail.
    for inequality in &mut loose {
        for &var in &bounded_vars {
            inequality.form.substitute(var, &Linear::number(point[var.index()].clone()));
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

/// The variables of some inequalities, in increasing order.
fn vars_of(inequalities: &[Constraint]) -> Vec<Var> {
    scope(inequalities.iter().map(|inequality| &inequality.form))
}

/// The inequalities of a polyhedron, in two parts.
struct Decomposition {
    /// These bound all of their variables, and so make a polytope.
    bounded: Vec<Constraint>,
    /// These all get looser along one direction, which leaves the bounded ones as they are.
    loose: Vec<Constraint>,
}

/// Splits `inequalities` in two, and rewrites them by changes of variables that it adds to `changes`.
fn decompose(
    vars: usize,
    inequalities: Vec<Constraint>,
    changes: &mut Changes,
    cx: &Context,
) -> Result<Decomposition, Stop> {
    let forms: Vec<&Linear> = inequalities.iter().map(|inequality| &inequality.form).collect();
    // A form is flat if it stays the same along every direction in which the polyhedron goes on for ever
    // (`lia/cone.rs`). The flat forms are the bounded ones.
    let flat = Polyhedron::cone(vars, &inequalities, cx).flat_forms(&forms, cx)?;
    let mut bounded = Vec::new();
    let mut loose = Vec::new();
    for (inequality, is_flat) in inequalities.into_iter().zip(flat) {
        if is_flat {
            bounded.push(inequality);
        } else {
            loose.push(inequality);
        }
    }

    // The forms are bounded, but their variables may not be, as in `0 <= x - y <= 3`. So each direction along which no
    // bounded inequality changes is made the axis of one variable, which then drops out of those inequalities.
    let mut lines = Polyhedron::cone(vars, &bounded, cx).lineality(&vars_of(&bounded), cx)?;
    while let Some(line) = lines.pop() {
        let apply = |change: Change| {
            cx.spend(bounded.len() * change.value.cost());
            for inequality in bounded.iter_mut().chain(&mut loose) {
                change.apply(&mut inequality.form);
            }
            changes.push(change);
        };
        if let Some(axis) = align(line, &mut lines, apply) {
            // A move along that axis changes no bounded form, so the other lines can do without that component.
            for other in &mut lines {
                other.remove(axis);
            }
        }
        cx.tick(lines.len())?;
    }
    Ok(Decomposition { bounded, loose })
}

/// Forms on whose values a proof can split cases. Each is bounded where `inequalities` hold. If they are all integers
/// at some rational solution, then there is an integer solution too. The forms with fewer values tend to come later.
/// The list is empty if the bounded inequalities have no rational solution.
///
/// They are the variables along which [`search_polytope`] would try one value after another, written over the original
/// variables.
pub fn slicing_directions(
    vars: usize,
    inequalities: Vec<Constraint>,
    cx: &Context,
) -> Result<Vec<Linear>, Stop> {
    let mut changes = Changes::default();
    let mut bounded = decompose(vars, inequalities, &mut changes, cx)?.bounded;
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
