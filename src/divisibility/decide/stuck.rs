//! What to do when peeling is stuck: take an integer point of the linear constraints, and split there.
//!
//! If some divisor is blocked, then wherever it is the largest blocked one, the forms in play are at
//! most proportional to it, so its multiples have finitely many quotients. If none is, the forms in
//! play have finitely many values. A split removes one quotient or value from a *region*, and the
//! equation for it is solved with one dimension less.

use super::node::Descent;
use super::splits::{Region, Splitter, narrowed};
use crate::base::{Outcome, Reasons, Stop};
use crate::divisibility::system::checks::{Check, checks_of, fill_in_gcds};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::Finding;
use crate::divisibility::system::outcome::Witness;
use crate::divisibility::system::peel::Peeling;
use crate::lia::{Constraint, Feasibility, Polyhedron, Side, solve_conjunction};
use std::collections::VecDeque;

/// A system with only linear constraints needs no `peeling`.
pub fn solve_stuck(search: &Descent, system: &System, peeling: Option<&Peeling>) -> Outcome<Witness> {
    let (checks, [region_tag, equation_tag]) = (checks_of(system), search.branch_tags());
    let mut splitter = Splitter::new(system, peeling, &search.findings, search.cx)?;
    let (mut regions, mut blame) = (VecDeque::from([Region::new()]), Reasons::none());
    while let Some(region) = regions.pop_front() {
        let rows: Vec<Constraint> =
            region.iter().map(|row| Constraint::new(row.2.clone(), &Reasons::single(region_tag))).collect();
        let mut conflict = match point_in(search, system, &rows)? {
            Err(conflict) => conflict,
            Ok(point) => {
                let mut completed = point.clone();
                fill_in_gcds(&checks, &mut completed);
                let broken: Vec<&Check> = checks.iter().filter(|check| !check.holds(&completed)).collect();
                if broken.is_empty() && system.goal.is_none() {
                    return Ok(Some(completed));
                }
                let split = splitter.split(&point, &broken, &region)?;
                let mut conflict = Reasons::single(equation_tag);
                if let Some(value) = &split.value {
                    let mut branch = system.assuming(split.excess(value), &conflict);
                    branch.inequalities.extend(rows);
                    conflict = match search.descend(branch)? {
                        Ok(witness) => return Ok(witness),
                        Err(conflict) => conflict,
                    };
                }
                if conflict.remove(equation_tag) {
                    conflict.add(&split.reasons.with(&Reasons::single(region_tag)));
                    regions.extend(Side::BOTH.into_iter().filter_map(|part| narrowed(&region, &split, part)));
                }
                conflict
            }
        };
        if !conflict.remove(region_tag) {
            return Err(conflict.into());
        }
        blame.add(&conflict);
    }
    Err(blame.into())
}

/// An integer point in a region, along which the goal, if there is one, must be unbounded.
fn point_in(search: &Descent, system: &System, region: &[Constraint]) -> Result<Feasibility, Stop> {
    if let Some(goal) = &system.goal {
        let mut cone = Polyhedron::cone(system.vars, system.inequalities.iter().chain(region), search.cx);
        cone.require(&(goal.form.homogeneous() - 1), &goal.reasons, search.cx);
        if let Err(reasons) = cone.check(search.cx)? {
            return Ok(Err(reasons));
        }
    }
    let System { vars, inequalities, equations, .. } = system.linearised();
    let found = solve_conjunction(vars, [&inequalities, region].concat(), equations, search.cx)?;
    Ok(found
        .map(|point| point[..system.vars].to_vec())
        .inspect_err(|_| search.findings.note(|| Finding::NoIntegerPoint)))
}
