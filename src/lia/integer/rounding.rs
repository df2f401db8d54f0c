//! The cheap attempt at an integer point, which comes before any search.

use crate::base::{Context, Reasons, Stop};
use crate::lia::polyhedron::Polyhedron;
use crate::num::Int;

/// An integer point, or the reasons why there is none.
pub type Feasibility = Result<Vec<Int>, Reasons>;

/// A point by the simplex method and rounding alone, if they settle the matter.
pub fn solve_by_rounding(polyhedron: &mut Polyhedron, cx: &Context) -> Result<Option<Feasibility>, Stop> {
    if let Err(reasons) = polyhedron.check(cx)? {
        return Ok(Some(Err(reasons)));
    }
    Ok((polyhedron.is_integral() || polyhedron.simplex.round_into_cube(cx)?).then(|| Ok(polyhedron.point())))
}
