//! The [`Solver`] struct: what it holds, and what it keeps of the last check.
//!
//! A check leaves a [`LastCheck`], from which models, unsat cores and optima are read. Any change to the assertions
//! discards it, so that no answer can be taken for that of another problem.

use crate::base::{Context, Counter, Stop};
use crate::solver::assertions::Assertions;
use crate::solver::options::Options;
use crate::solver::outcome::{Error, Optimum, Verdict};
use crate::solver::queries::problem::UnfoldedFormulas;
use crate::term::{Definitions, Model, Term, Terms};
use std::time::{Duration, Instant};

/// An incremental solver, which also owns the terms.
///
/// ```
/// use bezout::{Op, Solver, Sort, Value, Verdict};
///
/// let mut solver = Solver::new();
/// let x = solver.declare("x", Sort::Int);
/// let (twelve, four) = (solver.int(12), solver.int(4));
/// let gcd = solver.apply(Op::Gcd, &[x, twelve])?;
/// let constraints = [solver.apply(Op::Eq, &[gcd, four])?, solver.apply(Op::Gt, &[x, twelve])?];
/// for constraint in constraints {
///     solver.assert(constraint)?;
/// }
/// solver.minimize(x)?;
/// assert_eq!(solver.check(), Verdict::Sat);
/// assert_eq!(solver.value(x)?, Value::Int(16.into()));
/// # Ok::<(), bezout::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Solver {
    pub(super) terms: Terms,
    /// The functions of `define-fun`. A use of one stays folded in its term until the term is needed.
    pub(super) definitions: Definitions,
    pub(super) options: Options,
    /// The limits of the work in hand, and the counters of all work so far.
    pub(super) cx: Context,
    pub(super) assertions: Assertions,
    /// The time that has gone into the next check already, by preparing its assertions.
    pub(super) time_spent: Duration,
    /// Whether a limit stopped the translating of assertions as they were given, so that the rest is left to the next
    /// check.
    pub(super) is_lagging: bool,
    /// The steps that have gone into proofs about recursive definitions since the last check, such as that one
    /// terminates.
    pub(super) induction_steps: u64,
    /// The last check, unless the assertions have changed since.
    pub(super) last_check: Option<LastCheck>,
}

/// What the last check left to ask about.
#[derive(Debug)]
pub(super) struct LastCheck {
    pub verdict: Verdict,
    /// The assumptions of the check, followed by the tracked assertions.
    pub assumptions: Vec<Term>,
    /// After sat, the model, unless it was too large to build. After unknown, the best model of an optimisation that
    /// was stopped, or else the candidate that the search gave up on, if there is either.
    pub model: Option<Model>,
    /// After unsat, some of the `assumptions` that cannot hold together with the assertions.
    pub unsat_core: Vec<Term>,
    /// What is known of each objective.
    pub optima: Vec<Optimum>,
    /// The steps that the check took.
    pub steps: u64,
}

impl LastCheck {
    pub fn is_unsat(&self) -> bool {
        self.verdict == Verdict::Unsat
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.verdict, Verdict::Unknown(_))
    }
}

impl Solver {
    /// A solver with no assertions and the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The settings, which may be changed at any time.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// Counters of the work done so far, by name. Which ones there are may change.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        let counters = Counter::ALL.iter().map(|&counter| (counter.name(), self.cx.counted(counter)));
        [("steps", self.cx.steps())].into_iter().chain(counters)
    }

    /// The last check, if nothing has changed since and it `suits`. Otherwise the error says why `wanted` is not
    /// available.
    pub(super) fn last_check_for(
        &self,
        wanted: &str,
        suits: impl Fn(&LastCheck) -> bool,
    ) -> Result<&LastCheck, Error> {
        let why = match &self.last_check {
            None => "there has been no check since the assertions last changed",
            Some(check) if suits(check) => return Ok(check),
            Some(check) => match check.verdict {
                Verdict::Sat => "the last check was sat",
                Verdict::Unsat => "the last check was unsat",
                Verdict::Unknown(_) => "the last check gave up",
            },
        };
        Err(Error::Unavailable(format!("{wanted} is not available: {why}")))
    }

    /// Gives the search the scopes and assertions that it lacks, within the limits that are set.
    pub(super) fn catch_up(&mut self) -> Result<(), Error> {
        self.assertions.catch_up(&mut self.terms, &mut self.definitions, &self.options, &self.cx)
    }

    /// `term`, with each use of a definition replaced by the definition's body.
    pub(super) fn unfold(&mut self, term: Term) -> Result<Term, Stop> {
        self.definitions.unfold(term, &mut self.terms, &self.cx)
    }

    pub(super) fn unfold_all(&mut self, terms: &[Term]) -> Result<Vec<Term>, Stop> {
        terms.iter().map(|&term| self.unfold(term)).collect()
    }

    /// The assertions that are not tracked, and `assumptions`, with all definitions expanded.
    pub(super) fn unfold_problem(&mut self, assumptions: &[Term]) -> Result<UnfoldedFormulas, Stop> {
        let mut assertions = Vec::with_capacity(self.assertions.formulas.len());
        for &formula in &self.assertions.formulas {
            assertions.push(self.definitions.unfold(formula, &mut self.terms, &self.cx)?);
        }
        Ok(UnfoldedFormulas { assertions, assumptions: self.unfold_all(assumptions)? })
    }

    /// The present time, if there is a timeout for which it matters.
    pub(super) fn start_clock(&self) -> Option<Instant> {
        self.options.timeout.map(|_| Instant::now())
    }

    /// Counts the time since [`Self::start_clock`] towards the timeout of the next check.
    pub(super) fn charge_next_check(&mut self, started: Option<Instant>) {
        if let Some(started) = started {
            self.time_spent += started.elapsed();
        }
    }

    /// Sets the tactics, the limits and the seed of a check that starts now. Time spent ahead of it comes off
    /// its timeout, and the work done ahead of the check after it is counted from zero.
    pub(super) fn start_check(&mut self) {
        self.cx.tactics = self.options.effective_tactics();
        let time_spent = std::mem::take(&mut self.time_spent);
        self.cx.set_limits(self.options.limits(time_spent));
        self.cx.reseed(self.options.seed);
        self.induction_steps = 0;
    }
}
