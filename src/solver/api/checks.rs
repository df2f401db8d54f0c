//! Checks: deciding the assertions, and optimising the objectives.
//!
//! An *assumption* is a formula that holds for one check only. The search takes it as a decision and not as a clause,
//! so it can tell which assumptions a refutation has used: those are the *unsat core*. A tracked assertion is an
//! assumption of every check.

use super::state::{LastCheck, Solver};
use crate::base::Counter;
use crate::solver::outcome::{Error, Optimum, Reason, Verdict};
use crate::solver::queries::check::{Answer, stopped};
use crate::solver::queries::confirm::Confirmed;
use crate::solver::queries::optimise::{model_too_large, optimise_all};
use crate::solver::queries::portfolio::race;
use crate::solver::queries::unsat_core::minimise_core;
use crate::term::{Model, Sort, Term};

/// What a check has found so far. It is filled in along the way, so that a limit loses nothing of it.
struct Progress {
    model: Option<Model>,
    unsat_core: Vec<Term>,
    optima: Vec<Optimum>,
}

impl Solver {
    /// Decides the assertions, and optimises the objectives.
    pub fn check(&mut self) -> Verdict {
        self.run_check(Vec::new())
    }

    /// Like [`Self::check`], with further formulas that hold for this check only.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Verdict, Error> {
        for &assumption in assumptions {
            self.admit(assumption, Sort::Bool, "an assumption")?;
        }
        Ok(self.run_check(assumptions.to_vec()))
    }

    /// What the last check found for each objective, in order.
    pub fn optima(&self) -> Result<&[Optimum], Error> {
        Ok(&self.last_check_for("optimum", |check| !check.is_unsat())?.optima)
    }

    /// Runs one check under the limits of the options, and keeps what it has found as the last check.
    fn run_check(&mut self, mut assumptions: Vec<Term>) -> Verdict {
        self.start_check();
        self.cx.count(Counter::Checks);
        assumptions.extend(&self.assertions.tracked);
        let optima = vec![Optimum::UNKNOWN; self.assertions.objectives.len()];
        let mut progress = Progress { model: None, unsat_core: Vec::new(), optima };
        let steps_before = self.cx.steps();

        let verdict = self.solve(&assumptions, &mut progress).unwrap_or_else(Verdict::Unknown);
        self.options.clear_interrupt();

        let Progress { mut model, unsat_core, optima } = progress;
        // The candidate is taken whatever the verdict, so that it cannot pass for that of a later check.
        let candidate = self.assertions.search.candidate.take();
        if model.is_none() && matches!(verdict, Verdict::Unknown(_)) {
            model = candidate;
        }
        // Dropping the search frees its memory. The next check builds it again from the assertions.
        if verdict == Verdict::Unknown(Reason::Memory) {
            self.assertions.drop_search();
        }
        self.is_lagging = self.assertions.is_lagging();
        let steps = self.cx.steps() - steps_before;
        self.last_check =
            Some(LastCheck { verdict: verdict.clone(), assumptions, model, unsat_core, optima, steps });
        verdict
    }

    /// Gives `sat` or `unsat`, or else the reason for `unknown`. Fills in `progress` as far as the limits allow.
    fn solve(&mut self, assumptions: &[Term], progress: &mut Progress) -> Result<Verdict, Reason> {
        self.catch_up().map_err(stopped)?;
        let formulas = self.unfold_problem(assumptions)?;
        let mut objectives = self.assertions.objectives.clone();
        for objective in &mut objectives {
            objective.term = self.unfold(objective.term)?;
        }

        let Self { terms, options, assertions, cx, .. } = self;
        let search = &mut assertions.search;
        let problem = formulas.as_problem(terms, options.engine);
        match race(search, problem, options, cx)? {
            Answer::Unsat(mut core) => {
                if options.minimal_cores {
                    core = minimise_core(search, problem, core, cx);
                }
                // The core names the assumptions as the user gave them, with their definitions not expanded.
                progress.unsat_core = core.into_iter().map(|position| assumptions[position]).collect();
                return Ok(Verdict::Unsat);
            }
            Answer::Sat(model) => progress.model = model.map(Confirmed::into_model),
        }

        if !objectives.is_empty() {
            let model = progress.model.as_mut().ok_or_else(model_too_large)?;
            // The bounds that optimising tries are encoded in a scope of their own, so that they leave nothing behind.
            search.push(cx)?;
            let outcome = optimise_all(search, problem, &objectives, model, &mut progress.optima, cx);
            search.pop();
            outcome?;
        }
        Ok(Verdict::Sat)
    }
}
