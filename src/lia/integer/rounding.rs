//! The cheap attempt at an integer point, which comes before any search.
//!
//! `conjunction.rs` and `polytope.rs` try it on a *polyhedron*, the rational solutions of their inequalities. The
//! simplex may find no point, or one that happens to be integral. Failing that, the *cube test* looks for a point so
//! far from every bound that it can be rounded (`cube.rs`).

use super::cube::round_into_cube;
use crate::base::{Context, OrConflict, Stop};
use crate::lia::polyhedron::Polyhedron;
use crate::num::Int;

/// An integer point, or the reasons why there is none.
pub type Feasibility = OrConflict<Vec<Int>>;

/// The answer, if the simplex and the cube test alone give one. `None` means that there are rational points, and that a
/// search must tell whether there is an integer one.
pub fn solve_by_rounding(polyhedron: &mut Polyhedron, cx: &Context) -> Result<Option<Feasibility>, Stop> {
    if let Err(reasons) = polyhedron.check(cx)? {
        return Ok(Some(Err(reasons)));
    }
    if polyhedron.is_integral() || round_into_cube(&mut polyhedron.simplex, cx)? {
        return Ok(Some(Ok(polyhedron.point())));
    }
    Ok(None)
}
