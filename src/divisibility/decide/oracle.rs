//! The oracle as a whole: a system in, a model or a small conflict out.

use super::node::Descent;
use super::solve::solve;
use crate::base::{Context, Counter, Reasons, Stop, Tactic, settle};
use crate::divisibility::system::checks::loose_gcds;
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::outcome::Resolution;
use crate::divisibility::tuning::{AUDIT_STEPS, SHRINKING_EFFORT};
use crate::num::{Linear, Var};

/// Decides `system`. Each tactic gets about `effort` steps. With `shrink`, a conflict is made smaller.
pub fn consult(system: &System, effort: u64, shrink: bool, cx: &Context) -> Result<Resolution, Stop> {
    cx.count(Counter::OracleCalls);
    let (search, start) = (Descent::new(system, effort, solve, cx), cx.steps());
    let mut conflict = match settle(solve(&search, system.clone()))? {
        Ok(witness) => return Ok(witness.map_or(Resolution::Satisfiable, Resolution::Model)),
        Err(conflict) => conflict,
    };
    if shrink && cx.uses(Tactic::ShrinkConflicts) {
        search.wants_model.set(false);
        let steps = cx.steps() - start;
        let shrinking = || {
            for tag in conflict.iter().collect::<Vec<_>>() {
                let mut rest = conflict.clone();
                if rest.remove(tag)
                    && let Some(Err(smaller)) =
                        cx.within(steps, || settle(solve(&search, restricted(system, &rest))))?
                {
                    cx.fired(Tactic::ShrinkConflicts);
                    conflict = smaller;
                }
            }
            Ok(())
        };
        // The conflict stands however the shrinking ends. A limit will be met again at the next step.
        let _: Result<Option<()>, Stop> = cx.within(SHRINKING_EFFORT * steps, shrinking);
    }
    debug_assert!(!has_model(&restricted(system, &conflict)), "a conflict lacks a reason: {system:?}");
    Ok(Resolution::Conflict(conflict))
}

/// A quick look for a model. A missing reason seldom changes a verdict, so tests check every conflict.
fn has_model(system: &System) -> bool {
    let cx = Context::default();
    matches!(
        cx.within(AUDIT_STEPS, || settle(solve(
            &Descent::new(system, AUDIT_STEPS / 4, solve, &cx),
            system.clone()
        ))),
        Ok(Some(Ok(_)))
    )
}

/// The constraints that follow from `assumptions`, without the gcds that nothing then asks about.
fn restricted(system: &System, assumptions: &Reasons) -> System {
    let mut rest = system.filtered(|_, reasons| reasons.is_subset(assumptions));
    let loose = loose_gcds(&rest);
    rest.gcds.retain(|gcd| {
        let allowed = gcd.forms[0].as_var().and_then(|var| loose[var.index()].as_ref());
        !allowed.is_some_and(|allowed| {
            allowed.least.is_zero() && allowed.greatest.is_none() && allowed.excluded.is_empty()
        })
    });
    rest
}

/// Decides `system` again, and tells how. Models are not guessed, so a satisfiable system is explained
/// by the theorem where that applies.
pub fn explain(system: &System, effort: u64, cx: &Context) -> Result<(bool, Vec<Finding>), Stop> {
    let mut search = Descent::new(system, effort, solve, cx);
    search.findings = Findings::wanted();
    let mut system = restricted(system, &Reasons::union(system.parts().map(|part| part.1)));
    system.meanings = Some((0..system.vars).map(|i| Some(Linear::var(Var::new(i)))).collect());
    let satisfiable = settle(solve(&search, system))?.is_ok();
    Ok((satisfiable, search.findings.into_list()))
}
