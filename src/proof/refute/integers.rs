//! Refutes linear equations and inequalities over the integers, and logs each deduction in a *journal*, for the proof.
//!
//! `conjunction.rs` calls this only for a conflict that the solver's own procedure has found, since that keeps no
//! journal. The method is the same. The equations are substituted away first. What is left is cut into slices along a
//! few *directions*: forms that the inequalities bound, and that are chosen to have few integer values. If the
//! inequalities keep `x - y` from 1/2 to 5/2, the slices are `x - y = 1` and `x - y = 2`.
//!
//! Once all directions are fixed, a rational point would give an integer one. So the simplex refutes each such slice of
//! a system that has no integer solution.

use super::dense::{DenseInequalities, DenseVariables};
use crate::base::{Context, Failure, Justified, Reasons, Stop};
use crate::lia::{Polyhedron, Side, slicing_directions};
use crate::nonlinear::prover::PolySystem;
use crate::nonlinear::prover::journal::{Claim, Deduction, Journal};
use crate::num::{Linear, Poly};
use crate::theory::Predicate;

/// The reasons why the equations and inequalities of a linear system have no integer solution. Gives `None` if a slice
/// cannot be refuted, which should happen only if there is a solution.
pub fn refute_integers(mut system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    match system.normalise(cx) {
        Ok(()) => {}
        Err(Failure::Unsat(conflict)) => return Ok(Some(conflict)),
        Err(Failure::Stop(stop)) => return Err(stop),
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
    /// The claim `form >= 0` for the journal. `form` is over the simplex's variables, and the claim over the system's.
    fn claim(&self, form: &Linear) -> Claim {
        Predicate::NonNegative(Poly::from(&self.variables.to_system(form)))
    }

    /// Refutes each value of the last of `directions` in turn, from the least up, until the polyhedron is empty.
    /// `depth` suppositions are in force. This recurses once for each direction. Gives `None` if a point is left when
    /// all directions are fixed, or if one has no lower bound.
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
            let Some(Justified { value: least, reasons }) = polyhedron.extreme(direction, Side::Lower, cx)?
            else {
                return Ok(None);
            };
            let excess = direction.clone() - &least;
            let rounded =
                journal.conclude(reasons, || Deduction { claim: self.claim(&excess), hints: Vec::new() });
            polyhedron.require(&excess, &rounded, cx);
            if let Err(conflict) = polyhedron.check(cx)? {
                return Ok(Some(conflict));
            }

            // Suppose `excess <= 0`, which fixes the direction, and refute that slice along the others.
            let at_most = -&excess;
            // The last argument matters only where no journal is kept.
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
