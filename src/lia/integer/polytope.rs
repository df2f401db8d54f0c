//! Integer points of a polytope, after Lenstra: reduce the basis against the polytope's shape, then slice along the
//! thinnest direction first.
//!
//! Branching on the given variables takes exponential time on a thin, skewed polytope. If `x` and `y` each range over a
//! million values while `0 <= x - y <= 1`, then `x` has a million slices, but the new variable `x - y` has two. Lattice
//! basis reduction (LLL) finds such variables. In the reduced basis either a cube fits, or there are few slices.

use super::rounding::{Feasibility, solve_by_rounding};
use crate::base::{Context, Counter, Reasons, Stop};
use crate::lia::constraint::Constraint;
use crate::lia::polyhedron::Polyhedron;
use crate::lia::simplex::Side;
use crate::num::{Int, Linear, Var, lll};

/// The symmetric matrix of a quadratic form.
type Gram = Vec<Vec<Int>>;

/// Searches the polytope `rows`, which bound all of their variables `used`. The other variables of `0..vars` get 0.
pub fn search_polytope(
    vars: usize,
    used: &[Var],
    mut rows: Vec<Constraint>,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    let old_in_new = match reduce_basis(used, &mut rows, cx)? {
        Ok(forms) => forms,
        Err(reasons) => return Ok(Err(reasons)),
    };
    let mut polytope = Polyhedron::new(used.len(), &rows, cx);
    let answer = match solve_by_rounding(&mut polytope, cx)? {
        Some(answer) => answer,
        None => search_slices(&mut polytope, used.len(), cx)?,
    };
    let Ok(new_point) = answer else { return Ok(answer) };
    let mut point = vec![Int::ZERO; vars];
    for (var, form) in used.iter().zip(&old_in_new) {
        point[var.index()] = form.eval(&new_point);
    }
    Ok(Ok(point))
}

/// Rewrites `rows` over a reduced basis, whose variables are `0..used.len()`. Gives each of the variables `used` as a
/// form over those, or the reasons why the polytope is empty.
pub fn reduce_basis(
    used: &[Var],
    rows: &mut [Constraint],
    cx: &Context,
) -> Result<Result<Vec<Linear>, Reasons>, Stop> {
    // Number the variables without gaps.
    for row in &mut *rows {
        row.form = row.form.rename(|var| Var::new(used.partition_point(|&other| other < var)));
    }
    let basis = match shape(used.len(), rows, cx)? {
        Ok(gram) => lll::reduce(&gram, cx)?,
        Err(reasons) => return Ok(Err(reasons)),
    };
    // A point is the sum of each new variable times its basis vector. The old variable `i` is component `i` of that.
    let old_in_new: Vec<Linear> =
        (0..used.len()).map(|i| Linear::dense(basis.iter().map(|vector| vector[i].clone()), 0)).collect();
    for row in rows {
        row.form = row.form.compose(|var| &old_in_new[var.index()]);
    }
    Ok(Ok(old_in_new))
}

/// A quadratic form whose balls have roughly the shape of the polytope: the sum of `(row / range)^2`, where a row's
/// range is the number of values from 0 to its greatest. A vector is long under it if the polytope is thin that way.
fn shape(vars: usize, rows: &[Constraint], cx: &Context) -> Result<Result<Gram, Reasons>, Stop> {
    let mut polytope = Polyhedron::new(vars, rows, cx);
    if let Err(reasons) = polytope.check(cx)? {
        return Ok(Err(reasons));
    }
    let mut ranges = Vec::new();
    for row in rows {
        let (greatest, _) = polytope.end(&row.form, Side::Upper, cx)?;
        ranges.push(greatest + 1);
    }
    // The weight `scale / range` stands for `1 / range`. It is at least 4, so rounding it down loses little.
    let scale = ranges.iter().max().map_or(Int::ONE, |widest| widest * 4);
    cx.tick(vars * vars)?;
    cx.make_room(3 * vars * vars * size_of::<Int>())?;
    let mut gram = vec![vec![Int::ZERO; vars]; vars];
    for (row, range) in rows.iter().zip(ranges) {
        cx.tick(row.form.len() * row.form.cost())?;
        let weighted = &row.form * &scale.div_floor(&range);
        for (i, a) in weighted.terms() {
            for (j, b) in weighted.terms() {
                gram[i.index()][j.index()].add_product(a, b);
            }
        }
    }
    Ok(Ok(gram))
}

/// Searches a polytope in which all but the first `open` variables are fixed. It tries each value of the last open one,
/// from the middle of its range outwards.
fn search_slices(polytope: &mut Polyhedron, open: usize, cx: &Context) -> Result<Feasibility, Stop> {
    if let Err(reasons) = polytope.check(cx)? {
        return Ok(Err(reasons));
    }
    if polytope.is_integral() {
        return Ok(Ok(polytope.point()));
    }
    // If no slice has a point, the reasons are those of the range, and those of each slice within it.
    let var = Linear::var(Var::new(open - 1));
    let (low, mut reasons) = polytope.end(&var, Side::Lower, cx)?;
    let (high, high_reasons) = polytope.end(&var, Side::Upper, cx)?;
    reasons.add(&high_reasons);
    let mut value = (&low + &high).div_floor(&Int::from(2));
    let mut stride = Int::ONE;
    while low <= value && value <= high {
        cx.count(Counter::Branches);
        let answer = polytope.trying(|slice| {
            let offset = var.clone() - &value;
            slice.require(&-&offset, &Reasons::none(), cx);
            slice.require(&offset, &Reasons::none(), cx);
            search_slices(slice, open - 1, cx)
        })?;
        match answer {
            Ok(point) => return Ok(Ok(point)),
            Err(slice_reasons) => reasons.add(&slice_reasons),
        }
        // The strides are 1, -2, 3, -4 and so on. The middle was rounded down, so this visits the whole range.
        value += &stride;
        stride = if stride.is_positive() { -stride - 1 } else { -stride + 1 };
    }
    Ok(Err(reasons))
}
