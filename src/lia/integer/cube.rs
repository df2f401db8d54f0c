//! The unit cube test of Bromberger and Weidenbach: a rational point that is deep enough inside can be rounded.
//!
//! Rounding moves each structural variable by at most 1/2. So it moves the slack `sum of a * x` by at most half of its
//! *norm*, `sum of |a|`. The test moves the bounds of each slack inwards by that *margin*, and asks the simplex for a
//! point. If there is one, its rounding lies within the true bounds.
//!
//! The margin may be rounded down, since the slack has an integer value after rounding, and so cannot miss a bound by
//! only 1/2. For `3 <= 2*x + 3*y <= 9` the margin is 2, and any rational point with `5 <= 2*x + 3*y <= 7` will do.

use crate::base::{Context, IdVec, Stop};
use crate::lia::simplex::{Column, Side, Simplex, Tag};
use crate::num::Int;

/// The tag of the narrowed bounds. A conflict among them proves nothing, so nobody reads it.
const UNUSED_TAG: Tag = 0;

/// A bound of a slack, moved inwards by its margin.
struct NarrowedBound {
    slack: Column,
    side: Side,
    value: Int,
}

/// Moves to an integer point within the bounds, if the test finds one. After a failure, the point needs another
/// [`Simplex::check`].
pub fn round_into_cube(simplex: &mut Simplex, cx: &Context) -> Result<bool, Stop> {
    let Some(narrowed) = narrowed_bounds(simplex, cx)? else { return Ok(false) };
    let mark = simplex.mark();
    for NarrowedBound { slack, side, value } in narrowed {
        // This cannot fail, since the narrowed bounds of a slack do not cross.
        simplex.tighten(slack, side, value, UNUSED_TAG);
    }
    let fits = simplex.check(cx);
    simplex.undo(mark);
    if !fits? {
        return Ok(false);
    }
    // Only non-basic variables can be moved. Once they have their values at the rounded point, the basic ones do too.
    let rounded: IdVec<Column, Int> = simplex.vars().map(|var| simplex.nearest(var)).collect();
    for var in simplex.vars() {
        if !simplex.is_basic(var) {
            let value = simplex.form(var).eval_with(|structural| &rounded[structural]);
            simplex.update(var, &value);
        }
    }
    Ok(true)
}

/// The narrowed bounds of all slacks, unless the two of some slack cross.
fn narrowed_bounds(simplex: &Simplex, cx: &Context) -> Result<Option<Vec<NarrowedBound>>, Stop> {
    let mut narrowed = Vec::new();
    for slack in simplex.vars() {
        let Some(terms) = simplex.definition(slack) else { continue };
        cx.tick(terms.len())?;
        let norm: Int = terms.iter().map(|(_, a)| a.abs()).sum();
        let margin = norm.div_floor(&Int::from(2));
        let narrow = |side: Side| {
            let value = &simplex.bound(slack, side)?.value - &margin * side.step();
            Some(NarrowedBound { slack, side, value })
        };
        let lower = narrow(Side::Lower);
        let upper = narrow(Side::Upper);
        if let (Some(lower), Some(upper)) = (&lower, &upper)
            && lower.value > upper.value
        {
            return Ok(None);
        }
        narrowed.extend(lower);
        narrowed.extend(upper);
    }
    Ok(Some(narrowed))
}
