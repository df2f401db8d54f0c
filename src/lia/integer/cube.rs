//! The unit cube test of Bromberger and Weidenbach: a rational point that is deep enough inside can be rounded.
//!
//! `refine.rs` and `rounding.rs` try this cheap test before they split cases. In the simplex, the *structural*
//! variables are the problem's own, and a constraint on a sum of them is a bound on a *slack*, a variable that names
//! the sum.
//!
//! Rounding moves each structural variable by at most 1/2, and not past its own bounds, which are integers. So it moves
//! the slack `sum of a * x` by at most half of its *norm*, `sum of |a|`. The test moves the bounds of each slack
//! inwards by that *margin*, and asks the simplex for a point. If there is one, its rounding lies within the true
//! bounds.
//!
//! The margin may be rounded down, since the slack has an integer value after rounding, and so cannot miss a bound by
//! only 1/2. For `3 <= 2*x + 3*y <= 9` the margin is 2, and any rational point with `5 <= 2*x + 3*y <= 7` will do.

use crate::base::{Context, IdVec, Stop};
use crate::lia::simplex::{Column, Side, Simplex, Tag};
use crate::num::Int;

/// The name that a conflict would give the narrowed bounds. Such a conflict proves nothing, so nobody reads it.
const UNUSED_TAG: Tag = 0;

/// A bound of a slack, moved inwards by its margin.
struct NarrowedBound {
    slack: Column,
    side: Side,
    value: Int,
}

/// Moves to an integer point within the bounds and gives `true`, if the test finds one. There may be one even if it
/// gives `false`. The point then needs another [`Simplex::check`].
pub fn round_into_cube(simplex: &mut Simplex, cx: &Context) -> Result<bool, Stop> {
    let Some(narrowed) = narrowed_bounds(simplex, cx)? else { return Ok(false) };
    let mark = simplex.mark();
    for NarrowedBound { slack, side, value } in narrowed {
        // This cannot fail, since the narrowed bounds of a slack do not cross.
        simplex.tighten(slack, side, value, UNUSED_TAG);
    }
    // The narrowed bounds must go even if a limit stops the check, so its `?` comes after the undoing.
    let fits = simplex.check(cx);
    simplex.undo(mark);
    if !fits? {
        return Ok(false);
    }
    // Only the non-basic variables can be moved, and the equations give the basic ones (`simplex/tableau.rs`). Once the
    // former have their values at the rounded point, the latter do too.
    let rounded: IdVec<Column, Int> = simplex.vars().map(|var| simplex.nearest(var)).collect();
    for var in simplex.vars() {
        if !simplex.is_basic(var) {
            let value = simplex.form(var).eval_with(|structural| &rounded[structural]);
            simplex.update(var, &value);
        }
    }
    Ok(true)
}

/// The narrowed bounds of all slacks, or `None` if the lower one of some slack is then above its upper one.
fn narrowed_bounds(simplex: &Simplex, cx: &Context) -> Result<Option<Vec<NarrowedBound>>, Stop> {
    let mut narrowed = Vec::new();
    for slack in simplex.vars() {
        let Some(summands) = simplex.definition(slack) else { continue };
        cx.tick(summands.len())?;
        let norm: Int = summands.iter().map(|(_, a)| a.abs()).sum();
        let margin = norm.div_floor(&Int::from(2));
        let narrow = |side: Side| {
            let value = &simplex.bound(slack, side)?.value - &margin * side.sign();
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
