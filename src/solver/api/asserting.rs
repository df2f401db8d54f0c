//! Assertions, objectives and scopes.
//!
//! Each term is *prepared* as soon as it is given: its definitions are expanded, and it is translated into the search's
//! graph. That is work for the next check, done ahead of it so that an error is reported by the call that caused it.

use super::state::Solver;
use crate::base::Limits;
use crate::solver::assertions::Assertions;
use crate::solver::outcome::Error;
use crate::solver::queries::problem::{Direction, Objective};
use crate::solver::tuning::MAX_SCOPES;
use crate::term::{Sort, Term};
use std::time::Duration;

impl Solver {
    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        self.expect_sort(formula, Sort::Bool, "an assertion")?;
        self.assertions.formulas.push(formula);
        if let Err(error) = self.prepare(Self::catch_up) {
            self.assertions.formulas.pop();
            return Err(error);
        }
        self.last_check = None;
        Ok(())
    }

    /// Adds a formula that [`Self::unsat_core`] may name. Preprocessing does not use it to simplify other assertions,
    /// since the core must tell whether it was needed.
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> {
        self.admit(formula, Sort::Bool, "an assertion")?;
        self.assertions.tracked.push(formula);
        self.last_check = None;
        Ok(())
    }

    /// Adds an objective to the innermost scope. Earlier objectives take priority over later ones.
    pub fn minimize(&mut self, term: Term) -> Result<(), Error> {
        self.add_objective(Objective { term, direction: Direction::Minimise })
    }

    /// Like [`Self::minimize`], but for the greatest value.
    pub fn maximize(&mut self, term: Term) -> Result<(), Error> {
        self.add_objective(Objective { term, direction: Direction::Maximise })
    }

    fn add_objective(&mut self, objective: Objective) -> Result<(), Error> {
        self.admit(objective.term, Sort::Int, "an objective")?;
        self.assertions.objectives.push(objective);
        self.last_check = None;
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        if self.assertions.depth() == MAX_SCOPES {
            return Err(Error::TooLarge(format!("more than {MAX_SCOPES} open scopes")));
        }
        self.assertions.push();
        self.last_check = None;
        Ok(())
    }

    /// Closes the innermost scope, and removes its assertions and objectives.
    pub fn pop(&mut self) -> Result<(), Error> {
        if self.assertions.depth() == 0 {
            return Err(Error::Unavailable("no scope is open".into()));
        }
        self.assertions.pop();
        self.last_check = None;
        Ok(())
    }

    /// Removes all scopes, assertions and objectives. Terms and options stay.
    pub fn reset_assertions(&mut self) {
        self.assertions = Assertions::default();
        self.last_check = None;
        self.time_spent = Duration::ZERO;
        self.is_lagging = false;
    }

    /// Refuses `term` unless it has this sort and can be translated. Nothing is asserted. `role` says what the term is
    /// for, in the message.
    pub(super) fn admit(&mut self, term: Term, sort: Sort, role: &str) -> Result<(), Error> {
        self.expect_sort(term, sort, role)?;
        self.prepare(|solver| {
            solver.catch_up()?;
            let unfolded = solver.unfold(term)?;
            solver.assertions.search.translate(unfolded, &solver.terms, &solver.cx)?;
            Ok(())
        })
    }

    /// Does `work` ahead of the next check. The limits on time, memory and steps apply, but meeting one is no error:
    /// nothing more is prepared from then on, and the check will do what is left.
    fn prepare(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.is_lagging {
            return Ok(());
        }
        let started = self.start_clock();
        self.cx.tactics = self.options.effective_tactics();
        let steps = self.options.steps_outside_checks();
        self.cx.set_limits(Limits { steps, ..self.options.limits(self.time_spent) });
        let outcome = work(self);
        self.charge_next_check(started);
        if let Err(Error::Stopped(_)) = outcome {
            self.is_lagging = true;
            return Ok(());
        }
        outcome
    }
}
