//! Several differently configured searches that race on one problem.

use super::check::{Decision, decide, fresh_search};
use super::problem::Problem;
use crate::base::{Context, Stop, Tactic, release_thread};
use crate::solver::outcome::Reason;
use crate::solver::search::Search;
use crate::solver::tuning::{HEAD_START, STACK_BYTES};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// What each helper goes without, in turn. All have seeds of their own as well.
const VARIANTS: [&[Tactic]; 3] =
    [&[Tactic::BoundPropagation], &[Tactic::PointPhases], &[Tactic::SolveEquations, Tactic::GomoryCuts]];

/// Decides `problem` with this search and `helpers` fresh ones. The first decision stands.
pub fn race(
    search: &mut Search,
    problem: Problem,
    helpers: usize,
    seed: u64,
    cx: &mut Context,
) -> Result<Decision, Reason> {
    if helpers == 0 {
        return decide(search, problem, &[], cx);
    }
    let attempt = || match decide(search, problem, &[], cx) {
        // Only `within` can tell whether the head start has run out, or the steps of the whole check.
        Err(Reason::Steps) => Err(Stop::Steps),
        other => Ok(other),
    };
    if let Some(outcome) = cx.within(HEAD_START, attempt)? {
        return outcome;
    }
    let (finished, own_limits, tactics) = (Arc::new(AtomicBool::new(false)), cx.limits().clone(), cx.tactics);
    let mut limits = own_limits.clone();
    limits.interrupts.push(finished.clone());
    cx.set_limits(limits.clone());
    let helper = |index: usize| {
        let mut cx = Context::default();
        cx.set_limits(limits.clone());
        cx.reseed(seed.wrapping_add(index as u64 + 1));
        cx.tactics =
            VARIANTS[index % VARIANTS.len()].iter().fold(tactics, |rest, &tactic| rest.without(tactic));
        let decision =
            fresh_search(problem, &cx).and_then(|mut search| decide(&mut search, problem, &[], &cx)).ok()?;
        finished.store(true, Ordering::Relaxed);
        Some(decision)
    };
    let outcome = std::thread::scope(|scope| {
        let spawn = |index| {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || (helper(index), release_thread()).0)
                .ok()
        };
        let threads: Vec<_> = (0..helpers).filter_map(spawn).collect();
        let own = decide(search, problem, &[], cx);
        finished.store(true, Ordering::Relaxed);
        own.or_else(|reason| threads.into_iter().find_map(|thread| thread.join().ok()?).ok_or(reason))
    });
    cx.set_limits(own_limits);
    outcome
}
