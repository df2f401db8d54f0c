//! A portfolio: several differently configured searches that race on one problem.
//!
//! The time that a search takes swings widely with its seed and its tactics, so the fastest of several is often much
//! faster than any one chosen beforehand. The searches share nothing but the user's terms and a flag that ends the
//! race.
//!
//! 1. The main search runs alone for a head start, so that an easy check starts no thread.
//! 2. Each *helper* then builds a search of its own, on a thread of its own, while the main search goes on.
//! 3. A helper that decides the problem raises the flag, and so does the main search however it ends. The flag
//!    interrupts all the others.

use super::check::{Answer, decide, decide_afresh};
use super::problem::Problem;
use crate::base::{Context, Limits, Stop, Tactics, release_thread};
use crate::solver::options::Options;
use crate::solver::outcome::Reason;
use crate::solver::search::Search;
use crate::solver::tuning::{HEAD_START, OMITTED_TACTICS, STACK_BYTES};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

/// Decides `problem` with `search`, which has its assertions, and with as many helpers as the options allow.
pub fn race(
    search: &mut Search,
    problem: Problem,
    options: &Options,
    cx: &mut Context,
) -> Result<Answer, Reason> {
    let helpers = options.helper_threads();
    if helpers == 0 {
        return decide(search, problem, &[], cx);
    }
    if let Some(answer) = decide_in_head_start(search, problem, cx)? {
        return Ok(answer);
    }

    let own_limits = cx.limits().clone();
    let is_over = Arc::new(AtomicBool::new(false));
    let mut limits = own_limits.clone();
    limits.interrupts.push(is_over.clone());
    cx.set_limits(limits.clone());
    let race = Race { problem, limits, tactics: cx.tactics, seed: options.seed, is_over };
    let outcome = race.run(search, helpers, cx);
    cx.set_limits(own_limits);
    outcome
}

/// Runs the main search alone, and gives `None` if its head start was not enough.
fn decide_in_head_start(
    search: &mut Search,
    problem: Problem,
    cx: &Context,
) -> Result<Option<Answer>, Reason> {
    let attempt = || match decide(search, problem, &[], cx) {
        // Running out of steps is handed to `within` as a stop. Only that can tell whether the head start has run out,
        // which gives `None`, or the steps of the whole check.
        Err(Reason::Steps) => Err(Stop::Steps),
        outcome => Ok(outcome),
    };
    cx.within(HEAD_START, attempt)?.transpose()
}

/// What the threads of one race have in common.
struct Race<'a> {
    problem: Problem<'a>,
    /// The limits of the check, with `is_over` among the interrupts.
    limits: Limits,
    /// The tactics and the seed of the main search, which each helper varies.
    tactics: Tactics,
    seed: u64,
    is_over: Arc<AtomicBool>,
}

impl Race<'_> {
    /// Gives the answer of the main search, or else that of a helper, or else the reason why the main search gave up.
    fn run(&self, search: &mut Search, helpers: usize, cx: &Context) -> Result<Answer, Reason> {
        thread::scope(|scope| {
            let mut threads = Vec::new();
            for index in 0..helpers {
                let help = move || {
                    let answer = self.run_helper(index);
                    release_thread();
                    answer
                };
                // If the system refuses a thread, the race goes on without it.
                if let Ok(thread) = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help) {
                    threads.push(thread);
                }
            }
            let outcome = decide(search, self.problem, &[], cx);
            self.is_over.store(true, Ordering::Relaxed);
            if outcome.is_err() {
                // The main search may have been interrupted because a helper has won.
                for thread in threads {
                    if let Ok(Some(answer)) = thread.join() {
                        return Ok(answer);
                    }
                }
            }
            outcome
        })
    }

    /// The answer of the helper with this index, unless it gives up or is interrupted.
    fn run_helper(&self, index: usize) -> Option<Answer> {
        let mut cx = Context::default();
        cx.set_limits(self.limits.clone());
        cx.reseed(self.seed.wrapping_add(index as u64 + 1));
        cx.tactics = self.tactics;
        for &tactic in OMITTED_TACTICS[index % OMITTED_TACTICS.len()] {
            cx.tactics = cx.tactics.without(tactic);
        }
        let answer = decide_afresh(self.problem, &cx).ok()?;
        self.is_over.store(true, Ordering::Relaxed);
        Some(answer)
    }
}
