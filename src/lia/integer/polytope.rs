//! Finding an integer point in a *polytope*, a bounded set of rational points given by inequalities, after Lenstra. It
//! is the last stage of `conjunction.rs`.
//!
//! The search tries each value of one variable in turn. The points with that value are a *slice*, which is searched in
//! the same way. With the given variables, that takes exponential time on a thin, skewed polytope. If `x` and `y` each
//! range over a million values while `0 <= x - y <= 1`, then `x` has a million slices, but the new variable `x - y` has
//! two.
//!
//! So the variables are first changed, in a way that keeps the integer points. Lattice basis reduction (LLL, in `num/`)
//! finds such a change, the *reduced basis*, in which the later variables tend to have the fewest slices. Then either
//! the polytope is so wide that rounding finds a point (`rounding.rs`), or there are few slices.

use super::rounding::{Feasibility, solve_by_rounding};
use crate::base::{Context, Counter, Justified, OrConflict, Reasons, Stop};
use crate::lia::constraint::Constraint;
use crate::lia::polyhedron::Polyhedron;
use crate::lia::simplex::Side;
use crate::num::{Int, Linear, Var, lll};

/// The symmetric matrix `G` by which a vector `v` has the squared length `sum of G[i][j] * v[i] * v[j]`.
type Gram = Vec<Vec<Int>>;

/// Gives an integer point of `inequalities`, or the reasons why there is none. `used` lists their variables in
/// increasing order, and they must bound each of those. The other variables of `0..vars` get 0.
pub fn search_polytope(
    vars: usize,
    used: &[Var],
    mut inequalities: Vec<Constraint>,
    cx: &Context,
) -> Result<Feasibility, Stop> {
    let old_in_new = match reduce_basis(used, &mut inequalities, cx)? {
        Ok(forms) => forms,
        Err(reasons) => return Ok(Err(reasons)),
    };
    let mut polytope = Polyhedron::new(used.len(), &inequalities, cx);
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

/// Rewrites `inequalities` over a reduced basis, whose variables are `0..used.len()`. Gives each of the variables
/// `used` as a form over those, or else the reasons why the polytope has no rational point.
pub fn reduce_basis(
    used: &[Var],
    inequalities: &mut [Constraint],
    cx: &Context,
) -> Result<OrConflict<Vec<Linear>>, Stop> {
    // Number the variables without gaps.
    for inequality in &mut *inequalities {
        inequality.form = inequality.form.rename(|var| Var::new(used.partition_point(|&other| other < var)));
    }
    let basis = match shape(used.len(), inequalities, cx)? {
        Ok(gram) => lll::reduce(&gram, cx)?,
        Err(reasons) => return Ok(Err(reasons)),
    };
    // A point is the sum of each new variable times its basis vector. The old variable `i` is component `i` of that.
    let old_in_new: Vec<Linear> =
        (0..used.len()).map(|i| Linear::dense(basis.iter().map(|vector| vector[i].clone()), 0)).collect();
    for inequality in inequalities {
        inequality.form = inequality.form.compose(|var| &old_in_new[var.index()]);
    }
    Ok(Ok(old_in_new))
}

/// A measure of length under which the polytope is roughly a ball, so that a vector is long if the polytope is thin
/// that way. There is a conflict if the polytope has no rational point.
///
/// The squared length of a vector is the sum of `(change / range)^2` over the inequalities, up to a common factor. The
/// *change* is what the vector adds to the inequality's form, and the *range* is the number of values from 0 to the
/// form's greatest.
fn shape(vars: usize, inequalities: &[Constraint], cx: &Context) -> Result<OrConflict<Gram>, Stop> {
    let mut polytope = Polyhedron::new(vars, inequalities, cx);
    if let Err(reasons) = polytope.check(cx)? {
        return Ok(Err(reasons));
    }
    let mut ranges = Vec::new();
    for inequality in inequalities {
        let greatest = polytope.end(&inequality.form, Side::Upper, cx)?.value;
        ranges.push(greatest + 1);
    }
    // The weight `scale / range` stands for `1 / range`. It is at least 4, so rounding it down loses little.
    let scale = ranges.iter().max().map_or(Int::ONE, |widest| widest * 4);
    cx.tick(vars * vars)?;
    cx.make_room(3 * vars * vars * size_of::<Int>())?;
    let mut gram = vec![vec![Int::ZERO; vars]; vars];
    for (inequality, range) in inequalities.iter().zip(ranges) {
        cx.tick(inequality.form.len() * inequality.form.cost())?;
        let weighted = &inequality.form * &scale.div_floor(&range);
        for (i, a) in weighted.terms() {
            for (j, b) in weighted.terms() {
                gram[i.index()][j.index()].add_product(a, b);
            }
        }
    }
    Ok(Ok(gram))
}

/// Searches a polytope in which all but the first `open` variables are fixed. It tries each value of the last open
/// variable, from the middle of its range outwards, since the middle slices tend to be the widest.
///
/// It recurses once for each open variable. No constant caps their number, but [`reduce_basis`] has already made
/// room for a matrix with the square of that many entries.
fn search_slices(polytope: &mut Polyhedron, open: usize, cx: &Context) -> Result<Feasibility, Stop> {
    if let Err(reasons) = polytope.check(cx)? {
        return Ok(Err(reasons));
    }
    if polytope.is_integral() {
        return Ok(Ok(polytope.point()));
    }
    // The fixed variables are integers and the point is not, so some variable is open.
    // If no slice has a point, the reasons are those of the range, and those of each slice within it.
    let var = Linear::var(Var::new(open - 1));
    let Justified { value: low, mut reasons } = polytope.end(&var, Side::Lower, cx)?;
    let Justified { value: high, reasons: high_reasons } = polytope.end(&var, Side::Upper, cx)?;
    reasons.add(&high_reasons);
    let mut value = (&low + &high).div_floor(&Int::from(2));
    let mut stride = Int::ONE;
    while low <= value && value <= high {
        cx.count(Counter::Branches);
        let answer = polytope.trying(|slice| {
            // `var = value` is one case of a split that covers the whole range, so it needs no reason.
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
