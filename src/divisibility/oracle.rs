//! The oracle as the DPLL(T) loop sees it: a conjunction in, a model or a small conflict out.

use super::search::Search;
use super::{Finding, System, settle};
use crate::base::{Context, Counter, Reasons, Stop, Tactic};
use crate::num::{Int, Linear, Var};
use std::cell::RefCell;

/// A conflict may be shrunk for this many times the steps that finding it took.
const SHRINKING_EFFORT: u64 = 4;

#[derive(Debug)]
pub enum Answer {
    Model(Vec<Int>),
    /// The theorem says that there is a model. It is too large to build, or the system has a goal.
    Satisfiable,
    Conflict(Reasons),
}

/// Decides `system`. Each tactic gets about `effort` steps. With `shrink`, a conflict is made smaller.
pub fn consult(system: &System, effort: u64, shrink: bool, cx: &Context) -> Result<Answer, Stop> {
    cx.count(Counter::OracleCalls);
    let (search, start) = (Search::new(system, effort, cx), cx.steps());
    let mut conflict = match settle(search.solve(system.clone()))? {
        Ok(witness) => return Ok(witness.map_or(Answer::Satisfiable, Answer::Model)),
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
                        cx.within(steps, || settle(search.solve(restricted(system, &rest))))?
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
    Ok(Answer::Conflict(conflict))
}

/// A quick look for a model. A missing reason seldom changes a verdict, so tests check every conflict.
fn has_model(system: &System) -> bool {
    const STEPS: u64 = 1 << 18;
    let cx = Context::default();
    matches!(
        cx.within(STEPS, || settle(Search::new(system, STEPS / 4, &cx).solve(system.clone()))),
        Ok(Some(Ok(_)))
    )
}

/// The constraints that follow from `assumptions`, without the gcds that nothing then asks about.
fn restricted(system: &System, assumptions: &Reasons) -> System {
    let mut rest = system.filtered(|_, reasons| reasons.is_subset(assumptions));
    let loose = rest.loose_gcds();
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
    let mut search = Search::new(system, effort, cx);
    search.findings = Some(RefCell::default());
    let mut system = restricted(system, &Reasons::union(system.parts().map(|part| part.1)));
    system.meanings = Some((0..system.vars).map(|i| Some(Linear::var(Var::new(i)))).collect());
    let satisfiable = settle(search.solve(system))?.is_ok();
    Ok((satisfiable, search.findings.unwrap_or_default().into_inner()))
}
