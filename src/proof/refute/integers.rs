//! Refuting linear constraints over the integers, with a journal.
//!
//! This follows the solver's complete procedure. The equations are substituted away first. What is left is cut into
//! slices along a few *directions*: forms that the inequalities bound, and that come from a reduced basis, so that each
//! has few integer values. Once all directions are fixed, a rational point would give an integer one, so each such
//! slice of a system with no integer solution is refuted by the simplex.

use super::dense::{DenseInequalities, DenseVariables};
use crate::base::{Context, Reasons, Stop, settle};
use crate::lia::{Polyhedron, Side, slicing_directions};
use crate::nonlinear::prover::PolySystem;
use crate::nonlinear::prover::journal::{Claim, Journal};
use crate::num::{Linear, Poly};
use crate::theory::Predicate;

/// The reasons why the equations and inequalities of a linear system have no integer solution, if they have none.
pub fn refute_integers(mut system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    if let Err(conflict) = settle(system.normalise(cx))? {
        return Ok(Some(conflict));
    }
    let inequalities = DenseInequalities::of(&system);
    let mut polyhedron = inequalities.polyhedron(cx);
    if let Err(conflict) = polyhedron.check(cx)? {
        return Ok(Some(conflict));
    }
    let DenseInequalities { variables, constraints } = inequalities;
    let directions = slicing_directions(variables.count(), constraints, cx)?;
    Slicer { journal: &system.journal, variables: &variables, cx }.refute(&mut polyhedron, &directions, 0)
}

/// What stays the same while a polyhedron is sliced.
struct Slicer<'a> {
    journal: &'a Journal,
    variables: &'a DenseVariables,
    cx: &'a Context,
}

impl Slicer<'_> {
    /// The claim `form >= 0`, for a form over the dense variables.
    fn claim(&self, form: &Linear) -> Claim {
        Predicate::NonNegative(Poly::from(&self.variables.to_system(form)))
    }

    /// Refutes each value of the last of `directions` in turn, from the least up, until the polyhedron is empty.
    /// `depth` suppositions are in force. This recurses on the dimension.
    fn refute(
        &self,
        polyhedron: &mut Polyhedron,
        directions: &[Linear],
        depth: usize,
    ) -> Result<Option<Reasons>, Stop> {
        let Self { journal, cx, .. } = *self;
        loop {
            if let Err(conflict) = polyhedron.check(cx)? {
                return Ok(Some(conflict));
            }
            let Some((direction, others)) = directions.split_last() else { return Ok(None) };

            // The direction is an integer, so its least rational value may be rounded up: `excess >= 0`.
            let Some((least, reasons)) = polyhedron.extreme(direction, Side::Lower, cx)? else {
                return Ok(None);
            };
            let excess = direction.clone() - &least;
            let rounded = journal.conclude(reasons, || (self.claim(&excess), Vec::new()));
            polyhedron.require(&excess, &rounded, cx);
            if let Err(conflict) = polyhedron.check(cx)? {
                return Ok(Some(conflict));
            }

            // Suppose `excess <= 0`, which fixes the direction, and refute that slice along the others.
            let at_most = -&excess;
            let supposition = journal.suppose(&self.claim(&at_most), depth, 0);
            let in_slice = polyhedron.trying(|slice| {
                slice.require(&at_most, &supposition.reasons, cx);
                self.refute(slice, others, depth + 1)
            })?;
            let Some(conflict) = in_slice else { return Ok(None) };

            // So `excess >= 1`, unless the conflict has not used the supposition, and so refutes all slices.
            match journal.discharge(supposition, conflict) {
                Ok(reasons) => polyhedron.require(&(excess - 1), &reasons, cx),
                Err(conflict) => return Ok(Some(conflict)),
            }
        }
    }
}
