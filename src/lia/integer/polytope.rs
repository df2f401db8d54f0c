//! Integer points of a polytope, after Lenstra: reduce the basis against the polytope's shape, then
//! slice along the thinnest direction first.
//!
//! Branching on the given variables takes exponential time on a thin, skewed polytope. In the reduced
//! basis either a cube fits, or there are few slices.

use super::rounding::{Feasibility, solve_by_rounding};
use crate::base::{Context, Counter, Reasons, Stop};
use crate::lia::polyhedron::{Constraint, Polyhedron};
use crate::lia::simplex::bounds::Side;
use crate::num::{Int, Linear, Var, lll};

/// Rewrites `rows` over a reduced basis, and gives each of the variables `used` in terms of that.
pub fn reduce_basis(
    used: &[Var],
    rows: &mut [Constraint],
    cx: &Context,
) -> Result<Result<Vec<Linear>, Reasons>, Stop> {
    for row in &mut *rows {
        row.form = row.form.rename(|var| Var::new(used.partition_point(|&other| other < var)));
    }
    let basis = match shape(used.len(), rows, cx)? {
        Ok(gram) => lll::reduce(&gram, cx)?,
        Err(reasons) => return Ok(Err(reasons)),
    };
    let old: Vec<Linear> =
        (0..used.len()).map(|i| Linear::dense(basis.iter().map(|vector| vector[i].clone()), 0)).collect();
    rows.iter_mut().for_each(|row| row.form = row.form.compose(|var| &old[var.index()]));
    Ok(Ok(old))
}

/// Searches the polytope `rows`, which bound all of their variables `used`.
pub fn search_polytope(
    vars: usize,
    used: &[Var],
    mut rows: Vec<Constraint>,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    let old = match reduce_basis(used, &mut rows, cx)? {
        Ok(old) => old,
        Err(reasons) => return Ok(Err(reasons)),
    };
    let mut polytope = Polyhedron::new(used.len(), &rows, cx);
    let found = match solve_by_rounding(&mut polytope, cx)? {
        Some(settled) => settled,
        None => slice(&mut polytope, used.len(), cx)?,
    };
    Ok(found.map(|found| {
        let mut point = vec![Int::ZERO; vars];
        used.iter().zip(&old).for_each(|(var, form)| point[var.index()] = form.eval(&found));
        point
    }))
}

/// A quadratic form whose unit ball is roughly the polytope: the sum of the squared rows, each scaled
/// by its range.
fn shape(vars: usize, rows: &[Constraint], cx: &Context) -> Result<Result<Vec<Vec<Int>>, Reasons>, Stop> {
    let mut polytope = Polyhedron::new(vars, rows, cx);
    if let Err(reasons) = polytope.check(cx)? {
        return Ok(Err(reasons));
    }
    let mut ranges = Vec::new();
    for row in rows {
        ranges.push(polytope.end(&row.form, Side::Upper, cx)?.0 + 1);
    }
    let scale = ranges.iter().max().map_or(Int::ONE, |widest| widest * 4);
    cx.tick(vars * vars)?;
    cx.make_room(3 * vars * vars * size_of::<Int>())?;
    let mut gram = vec![vec![Int::ZERO; vars]; vars];
    for (row, range) in rows.iter().zip(ranges) {
        cx.tick(row.form.len() * row.form.cost())?;
        let scaled = &row.form * &scale.div_floor(&range);
        for (i, a) in scaled.terms() {
            scaled.terms().iter().for_each(|(j, b)| gram[i.index()][j.index()].add_product(a, b));
        }
    }
    Ok(Ok(gram))
}

/// Tries each value of the last of the first `open` variables, from the middle of its range outwards.
fn slice(polytope: &mut Polyhedron, open: usize, cx: &Context) -> Result<Feasibility, Stop> {
    if let Err(reasons) = polytope.check(cx)? {
        return Ok(Err(reasons));
    }
    if polytope.is_integral() {
        return Ok(Ok(polytope.point()));
    }
    let var = Linear::var(Var::new(open - 1));
    let (low, mut reasons) = polytope.end(&var, Side::Lower, cx)?;
    let (high, above) = polytope.end(&var, Side::Upper, cx)?;
    reasons.add(&above);
    let (mut value, mut stride) = ((&low + &high).div_floor(&Int::from(2)), Int::ONE);
    while low <= value && value <= high {
        cx.count(Counter::Branches);
        let found = polytope.trying(|slab| {
            let offset = var.clone() - &value;
            [-&offset, offset].iter().for_each(|form| slab.require(form, &Reasons::none(), cx));
            slice(slab, open - 1, cx)
        })?;
        match found {
            Ok(point) => return Ok(Ok(point)),
            Err(why) => reasons.add(&why),
        }
        value += &stride;
        stride = if stride.is_positive() { -stride - 1 } else { -stride + 1 };
    }
    Ok(Err(reasons))
}
