//! Refuting linear constraints over the integers as the complete procedure does: equations go first, and then the
//! polytope is sliced along the directions of a reduced basis.

use crate::base::{Context, Reasons, Stop, settle};
use crate::lia::{Constraint, Polyhedron, Side, slicing_directions};
use crate::nonlinear::prover::PolySystem;
use crate::num::{Linear, Var, scope};
use crate::theory::Predicate;

/// The inequalities of a linear system over the variables that they use, and those variables.
pub fn dense_inequalities(system: &PolySystem) -> (Vec<Constraint>, Vec<Var>) {
    let mut rows: Vec<Constraint> = system
        .inequalities
        .iter()
        .filter_map(|row| Some(Constraint::new(row.poly.as_linear()?, &row.reasons)))
        .collect();
    let used = scope(rows.iter().map(|row| &row.form));
    rows.iter_mut().for_each(|row| {
        row.form = row.form.rename(|var| Var::new(used.partition_point(|&other| other < var)))
    });
    (rows, used)
}

pub fn refute_integers(mut system: PolySystem, cx: &Context) -> Result<Option<Reasons>, Stop> {
    if let Err(conflict) = settle(system.normalise(cx))? {
        return Ok(Some(conflict));
    }
    let (rows, used) = dense_inequalities(&system);
    let mut polyhedron = Polyhedron::new(used.len(), &rows, cx);
    if let Err(conflict) = polyhedron.check(cx)? {
        return Ok(Some(conflict));
    }
    let directions = slicing_directions(used.len(), rows, cx)?;
    Slicer { system: &system, used: &used, cx }.slice(&mut polyhedron, &directions, 0)
}

struct Slicer<'a> {
    system: &'a PolySystem,
    used: &'a [Var],
    cx: &'a Context,
}

impl Slicer<'_> {
    /// Refutes each value of the last of `directions` in turn, from the least on. This recurses on the dimension.
    fn slice(
        &self,
        polyhedron: &mut Polyhedron,
        directions: &[Linear],
        depth: usize,
    ) -> Result<Option<Reasons>, Stop> {
        let (journal, cx) = (&self.system.journal, self.cx);
        let claim =
            |form: &Linear| Predicate::NonNegative((&form.rename(|var| self.used[var.index()])).into());
        loop {
            if let Err(conflict) = polyhedron.check(cx)? {
                return Ok(Some(conflict));
            }
            let Some((direction, others)) = directions.split_last() else { return Ok(None) };
            let Some((least, reasons)) = polyhedron.extreme(direction, Side::Lower, cx)? else {
                return Ok(None);
            };
            let excess = direction.clone() - &least;
            polyhedron.require(&excess, &journal.conclude(reasons, || (claim(&excess), Vec::new())), cx);
            if let Err(conflict) = polyhedron.check(cx)? {
                return Ok(Some(conflict));
            }
            let supposition = journal.suppose(&claim(&-&excess), depth, 0);
            let conflict = polyhedron.trying(|slab| {
                slab.require(&-&excess, &supposition.reasons, cx);
                self.slice(slab, others, depth + 1)
            })?;
            match conflict.map(|conflict| journal.discharge(supposition, conflict)) {
                Some(Ok(reasons)) => polyhedron.require(&(excess - 1), &reasons, cx),
                other => return Ok(other.and_then(Result::err)),
            }
        }
    }
}
