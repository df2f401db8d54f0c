//! What to do when peeling is stuck: take an integer point of the linear constraints, and split there.
//!
//! `solve.rs` calls this on a *system*, a conjunction of linear constraints, gcds and divisibilities `f | g`.
//! *Peeling* (`system/peel.rs`) has tried to order its variables so that each divisor constrains only later
//! ones. The forms over the variables that it could not place are *in play*, and a divisor is *blocked* if it
//! must divide a form in play other than its own multiples.
//!
//! Peeling is stuck when every direction either tightens an inequality or changes a blocked divisor. That is
//! itself a kind of bound.
//!
//! - If some divisor is blocked, then no form in play can grow while all the blocked divisors stay as they
//!   are. So wherever `f` is the largest blocked divisor, every form in play is at most proportional to `f`,
//!   and the multiples that block `f` have finitely many quotients.
//! - If none is blocked, the forms in play have finitely many values.
//!
//! A [split](super::region) cuts a *region*, a part of space, into an equation for one quotient or value, and
//! the parts below and above it. That removes the quotient or value for good, and the equation is solved with
//! one dimension less. So the search terminates.
//!
//! For example, take `x >= 1`, `x < y <= 3x` and `x | y`. However large `x` is, the quotient is 2 or 3, and
//! either equation, `y = 2x` or `y = 3x`, leaves a system with no divisibility.

use super::descent::Descent;
use super::region::{Region, Split};
use super::splits::Splitter;
use crate::base::{Outcome, Reasons, catch_conflict};
use crate::divisibility::system::checks::{Check, checks_of, fill_in_gcds};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::Finding;
use crate::divisibility::system::outcome::ModelIfBuilt;
use crate::divisibility::system::peel::Peeling;
use crate::lia::{Constraint, Feasibility, Polyhedron, Side, solve_conjunction};
use crate::num::Int;
use std::collections::VecDeque;

/// Decides a system by splitting it into regions. `peeling` is where peeling got stuck, or `None` for a
/// linear system, in which only disequations call for splits.
pub fn solve_stuck(search: &Descent, system: &System, peeling: Option<&Peeling>) -> Outcome<ModelIfBuilt> {
    let mut regions = RegionSearch {
        search,
        system,
        checks: checks_of(system),
        splitter: Splitter::new(system, peeling, &search.findings, search.cx)?,
        pending: VecDeque::from([Region::default()]),
        region_tag: search.case_tag(),
        equation_tag: search.subcase_tag(),
    };
    let mut blame = Reasons::none();
    while let Some(region) = regions.pending.pop_front() {
        let mut conflict = match catch_conflict(regions.visit(&region))? {
            Ok(model) => return Ok(model),
            Err(conflict) => conflict,
        };
        // A conflict that does not rest on the region refutes all the others too.
        let rests_on_region = conflict.remove(regions.region_tag);
        if !rests_on_region {
            return Err(conflict.into());
        }
        blame.add(&conflict);
    }
    Err(blame.into())
}

/// The regions of one system that may still hold a solution.
struct RegionSearch<'a> {
    search: &'a Descent<'a>,
    system: &'a System,
    checks: Vec<Check<'a>>,
    splitter: Splitter<'a>,
    /// The regions are taken breadth first, so that a model in one of them does not wait until another is
    /// exhausted.
    pending: VecDeque<Region>,
    /// The tag, or number among the reasons, of the assumption "the solution is in this region, and not in a
    /// part that has been put off".
    region_tag: usize,
    /// The tag of the equation of a split.
    equation_tag: usize,
}

impl RegionSearch<'_> {
    /// Looks for a solution in `region`. It may put off up to two parts of it, and a conflict then refutes
    /// only the rest.
    fn visit(&mut self, region: &Region) -> Outcome<ModelIfBuilt> {
        let borders = region.inequalities(&Reasons::single(self.region_tag));
        let point = self.integer_point(&borders)?;

        // The point may happen to be a model. That is no answer if the system has a goal, which asks whether
        // a form can grow without bound.
        let mut completed = point.clone();
        fill_in_gcds(&self.checks, &mut completed);
        let broken: Vec<&Check> = self.checks.iter().filter(|check| !check.holds(&completed)).collect();
        if broken.is_empty() && self.system.goal.is_none() {
            return Ok(Some(completed));
        }

        let split = self.splitter.split(&point, &broken, region)?;
        let mut conflict = match catch_conflict(self.solve_equation(&split, borders))? {
            Ok(model) => return Ok(model),
            Err(conflict) => conflict,
        };
        // If the conflict does not rest on the equation, it refutes the two parts as well. Otherwise they
        // must have their turn.
        let rests_on_equation = conflict.remove(self.equation_tag);
        if rests_on_equation {
            conflict.add(&split.reasons);
            conflict.add(&Reasons::single(self.region_tag));
            self.pending.extend(Side::BOTH.into_iter().filter_map(|part| region.part(&split, part)));
        }
        Err(conflict.into())
    }

    /// Solves the case of `split` that is an equation, within the `borders` of the region. If the split has
    /// no such case, then to assume it is a conflict in itself.
    fn solve_equation(&self, split: &Split, borders: Vec<Constraint>) -> Outcome<ModelIfBuilt> {
        let assumption = Reasons::single(self.equation_tag);
        let Some(value) = &split.value else { return Err(assumption.into()) };
        let mut case = self.system.assuming_zero(split.subject.excess_over(value), &assumption);
        case.inequalities.extend(borders);
        self.search.solve_case(case)
    }

    /// An integer point within `borders` that meets the inequalities, and all the facts that have a constant
    /// divisor. The region is refuted if it has none, or if the system has a goal that is bounded there.
    fn integer_point(&self, borders: &[Constraint]) -> Outcome<Vec<Int>> {
        let system = self.system;
        let cx = self.search.cx;
        if let Some(goal) = &system.goal {
            // The goal must grow along some direction in which no inequality gets tighter.
            let mut cone = Polyhedron::cone(system.vars, system.inequalities.iter().chain(borders), cx);
            cone.require(&(goal.form.homogeneous() - 1), &goal.reasons, cx);
            cone.check(cx)??;
        }
        let mut linear = system.linearised();
        linear.inequalities.extend_from_slice(borders);
        let found: Feasibility = solve_conjunction(linear.vars, linear.inequalities, linear.equations, cx)?;
        match found {
            // The variables after the system's own are the quotients of its congruences.
            Ok(point) => Ok(point[..system.vars].to_vec()),
            Err(conflict) => {
                self.search.findings.note(|| Finding::NoIntegerPoint);
                Err(conflict.into())
            }
        }
    }
}
