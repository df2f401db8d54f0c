//! The settings of a solver, and the tactics and limits that follow from them for each kind of work.

use super::tuning::{LEAST_EVALUATION_TIME, LEAST_STEPS_OUTSIDE_CHECKS};
use crate::base::{Limits, Tactic, Tactics};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The procedure that decides a conjunction of constraints with divisibilities and gcds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The solver's own procedure, which decides every such conjunction, with its tactics.
    #[default]
    Default,
    /// The reduction of "Integer Programming with GCD Constraints" (Défossez, Haase, Mansutti and Pérez), with no
    /// tactics. It decides gcds that are compared with constants, and the systems of divisibilities that the paper
    /// calls increasing. On others it gives up.
    Reference,
}

/// Settings. Start from [`Options::default`] and assign to the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The time allowed for each check, with the work on the assertions made since the one before.
    pub timeout: Option<Duration>,
    /// The moment after which every check gives up.
    pub deadline: Option<Instant>,
    /// The bytes of resident memory that the process may hold. It is enforced on Linux, and elsewhere if
    /// [`Allocator`](crate::Allocator) is in use.
    pub memory: Option<u64>,
    /// The steps allowed for each check. Unlike a time limit, this gives the same result on every run. It also bounds
    /// the work on each assertion and each value, though never below 2^24 steps.
    pub steps: Option<u64>,
    /// Setting this flag, from any thread, stops the running check, which then clears it.
    pub interrupt: Arc<AtomicBool>,
    /// The seed of all random choices.
    pub seed: u64,
    /// The number of differently configured searches that race. With more than one, runs may differ.
    pub threads: usize,
    /// The procedure that decides conjunctions with divisibilities and gcds.
    pub engine: Engine,
    /// Whether unsat cores are made minimal, as far as the limits allow.
    pub minimal_cores: bool,
    /// Whether checks keep what [`Solver::proof`](crate::Solver::proof) needs. They then use one thread.
    pub proofs: bool,
    /// The tactics that the user has not switched off.
    pub(crate) tactics: Tactics,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: None,
            deadline: None,
            memory: None,
            steps: None,
            interrupt: Arc::default(),
            seed: 0,
            threads: 1,
            engine: Engine::Default,
            minimal_cores: false,
            proofs: false,
            tactics: Tactics::ALL,
        }
    }
}

impl Options {
    /// The names of the tactics, which are shortcuts that affect speed. Without one a check may give up, but `sat`
    /// never becomes `unsat`, nor the reverse.
    pub fn tactic_names() -> impl Iterator<Item = &'static str> {
        Tactic::ALL.iter().map(|tactic| tactic.name())
    }

    /// Switches off the tactic of this name, and tells whether there is one.
    pub fn disable_tactic(&mut self, name: &str) -> bool {
        let Some(&tactic) = Tactic::ALL.iter().find(|tactic| tactic.name() == name) else { return false };
        self.tactics = self.tactics.without(tactic);
        true
    }

    /// The tactics that a search may use, given the engine and whether a proof is wanted.
    pub(super) fn effective_tactics(&self) -> Tactics {
        if self.engine == Engine::Reference {
            Tactics::NONE
        } else if self.proofs {
            // These two tactics rewrite a whole tree of `ite`s at once, and each use would need a proof over that tree.
            self.tactics.without(Tactic::LiftIte).without(Tactic::FlattenIte)
        } else {
            self.tactics
        }
    }

    /// How many searches race besides the main one. Only the main search records for a proof, so then it runs alone.
    pub(super) fn helper_threads(&self) -> usize {
        if self.proofs { 0 } else { self.threads.saturating_sub(1) }
    }

    /// Lowers the interrupt flag when the work that it may have stopped is over, so that it does not stop the next too.
    pub(super) fn clear_interrupt(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
    }

    /// The limits of a check that starts now, and has already `spent` some of its time.
    pub(super) fn limits(&self, spent: Duration) -> Limits {
        let expiry =
            self.timeout.and_then(|timeout| Instant::now().checked_add(timeout.saturating_sub(spent)));
        let deadline = lesser_limit(expiry, self.deadline);
        Limits { deadline, memory: self.memory, steps: self.steps, interrupts: vec![self.interrupt.clone()] }
    }

    /// The limits for evaluating terms, which gets the time and the steps of a check. It gets some time even past the
    /// deadline, so that a model which was found in time can still be read.
    pub(super) fn evaluation_limits(&self) -> Limits {
        let time_left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let time = lesser_limit(self.timeout, time_left);
        let deadline = time.and_then(|time| Instant::now().checked_add(time.max(LEAST_EVALUATION_TIME)));
        Limits { deadline, memory: self.memory, steps: self.steps_outside_checks(), ..Limits::default() }
    }

    /// The limit on the work for one assertion, or for one query of a model.
    pub(super) fn steps_outside_checks(&self) -> Option<u64> {
        self.steps.map(|steps| steps.max(LEAST_STEPS_OUTSIDE_CHECKS))
    }
}

/// The tighter of two limits, where `None` is no limit.
fn lesser_limit<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
    a.into_iter().chain(b).min()
}
