//! The oracle as a whole: a system goes in, and a model or a small conflict comes out.
//!
//! A *system* is a conjunction of linear constraints, gcd equations and divisibilities over the integers,
//! each with the assumptions that it follows from. The final check of `divisibility/theory.rs` calls
//! [`consult`], and so do the theory of products and the builder of proofs. The search itself is in
//! `solve.rs`.
//!
//! The caller turns a conflict into a clause, and the fewer assumptions that has, the more Boolean
//! assignments it rules out. So a conflict is *shrunk*: each assumption in turn is left out, and if the rest
//! is still refuted, it stays out.

use super::descent::Descent;
use super::solve::solve;
use crate::base::{Context, Counter, Reasons, Stop, Tactic, catch_conflict};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::loose::LooseGcds;
use crate::divisibility::system::outcome::Resolution;
use crate::divisibility::tuning::{AUDIT_EFFORT, AUDIT_STEPS, SHRINKING_EFFORT};
use crate::num::Linear;

/// Whether the caller of [`consult`] wants steps spent on making a conflict smaller.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shrinking {
    Wanted,
    Skipped,
}

/// Decides `system`. Each tactic gets about `effort` steps. If shrinking is wanted, and that tactic is
/// switched on, it spends a few times the steps that a conflict took on making that conflict smaller.
///
/// The search always ends, but may take very long. Callers bound it by a budget of steps.
pub fn consult(system: &System, effort: u64, shrinking: Shrinking, cx: &Context) -> Result<Resolution, Stop> {
    cx.count(Counter::OracleCalls);
    let mut search = Descent::new(system, effort, solve, cx);
    let start = cx.steps();
    let mut conflict = match catch_conflict(solve(&search, system.clone()))? {
        Ok(Some(point)) => return Ok(Resolution::Model(point)),
        Ok(None) => return Ok(Resolution::Satisfiable),
        Err(conflict) => conflict,
    };
    if shrinking == Shrinking::Wanted && cx.uses(Tactic::ShrinkConflicts) {
        // Only a refutation can make the conflict smaller.
        search.wants_model = false;
        let steps = cx.steps() - start;
        // The conflict stands however the shrinking ends. If a limit has stopped it, the next step meets that
        // limit again.
        let _ =
            cx.within(SHRINKING_EFFORT * steps, || shrink_conflict(&search, system, &mut conflict, steps));
    }
    debug_assert!(!has_model(&restricted_to(system, &conflict)), "a conflict lacks a reason: {system:?}");
    Ok(Resolution::Conflict(conflict))
}

/// Tries to do without each assumption of `conflict`, for at most `steps` each.
fn shrink_conflict(
    search: &Descent,
    system: &System,
    conflict: &mut Reasons,
    steps: u64,
) -> Result<(), Stop> {
    let tags: Vec<usize> = conflict.iter().collect();
    for tag in tags {
        let mut rest = conflict.clone();
        // An earlier, smaller conflict may have dropped this assumption already.
        if !rest.remove(tag) {
            continue;
        }
        let verdict =
            search.cx.within(steps, || catch_conflict(solve(search, restricted_to(system, &rest))))?;
        if let Some(Err(smaller)) = verdict {
            search.cx.fired(Tactic::ShrinkConflicts);
            *conflict = smaller;
        }
    }
    Ok(())
}

/// Whether a quick search shows `system` to be satisfiable. It is false if the search runs out of steps. It
/// has a context of its own, and so costs the caller no step.
///
/// A reason that is missing from a conflict seldom changes a verdict, so a test would not notice it. Builds
/// with debug assertions therefore audit every conflict in this way.
fn has_model(system: &System) -> bool {
    let cx = Context::default();
    let search = Descent::new(system, AUDIT_EFFORT, solve, &cx);
    let verdict = cx.within(AUDIT_STEPS, || catch_conflict(solve(&search, system.clone())));
    matches!(verdict, Ok(Some(Ok(_))))
}

/// The constraints that follow from `assumptions` alone. A gcd is left out if nothing constrains its result
/// any more, since `h = gcd(f, g)` can then always be met by the choice of `h`.
fn restricted_to(system: &System, assumptions: &Reasons) -> System {
    let mut rest = system.following_from(assumptions);
    let loose = LooseGcds::of(&rest);
    rest.gcds.retain(|gcd| !loose.get(&gcd.result).is_some_and(|result| result.allowed.is_everything()));
    rest
}

/// The verdict on a system, and how it came about.
pub struct Explained {
    pub satisfiable: bool,
    /// The deductions that are worth reporting.
    pub findings: Vec<Finding>,
}

/// Decides `system` again for a user who asks why.
///
/// Models are not guessed, so where possible a satisfiable system is explained by its solutions modulo
/// primes.
pub fn explain(system: &System, effort: u64, cx: &Context) -> Result<Explained, Stop> {
    let mut search = Descent::new(system, effort, solve, cx);
    search.findings = Findings::wanted();
    let mut system = restricted_to(system, &system.all_reasons());
    system.meanings = Some(system.variables().map(|var| Some(Linear::var(var))).collect());
    let satisfiable = catch_conflict(solve(&search, system))?.is_ok();
    Ok(Explained { satisfiable, findings: search.findings.into_list() })
}
