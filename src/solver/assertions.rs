//! The stack of assertions, and the search that follows it.
//!
//! The search is only a cache of the stack. It is brought up to date after each change, but if a limit stops
//! that, nothing is lost: it lags until the next check catches up. It can also be dropped, to free its memory.

use super::outcome::Error;
use super::queries::optimise::Objective;
use super::search::Search;
use crate::base::Context;
use crate::term::{Definitions, Term, Terms};

/// How much there was when a scope opened.
#[derive(Clone, Copy, Debug)]
struct Scope {
    formulas: usize,
    tracked: usize,
    objectives: usize,
}

#[derive(Debug, Default)]
pub struct Assertions {
    pub formulas: Vec<Term>,
    pub tracked: Vec<Term>,
    pub objectives: Vec<Objective>,
    scopes: Vec<Scope>,
    pub search: Search,
    /// How many of the formulas the search has.
    handed: usize,
    /// Whether the search has formulas of an outer scope whose terms were made in an inner one.
    has_late_terms: bool,
}

impl Assertions {
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn is_lagging(&self) -> bool {
        self.handed < self.formulas.len()
    }

    pub fn push(&mut self) {
        self.scopes.push(Scope {
            formulas: self.formulas.len(),
            tracked: self.tracked.len(),
            objectives: self.objectives.len(),
        });
    }

    /// Closes the innermost scope, and tells whether there was one.
    pub fn pop(&mut self) -> bool {
        let Some(scope) = self.scopes.pop() else { return false };
        if self.has_late_terms {
            self.drop_search();
        } else if self.search.depth() > self.depth() {
            self.search.pop();
        }
        self.formulas.truncate(scope.formulas);
        self.tracked.truncate(scope.tracked);
        self.objectives.truncate(scope.objectives);
        self.handed = self.handed.min(scope.formulas);
        true
    }

    pub fn drop_search(&mut self) {
        (self.search, self.handed, self.has_late_terms) = (Search::default(), 0, false);
    }

    /// Gives the search the scopes and formulas that it lacks.
    pub fn catch_up(
        &mut self,
        terms: &mut Terms,
        definitions: &mut Definitions,
        is_recorded: bool,
        cx: &Context,
    ) -> Result<(), Error> {
        if is_recorded != self.search.is_recording() {
            self.drop_search();
            if is_recorded {
                self.search = Search::recording();
            }
        }
        loop {
            let inner = self.scopes.get(self.search.depth());
            if inner.is_some_and(|scope| scope.formulas == self.handed) {
                self.search.push(cx)?;
                continue;
            }
            let Some(&term) = self.formulas.get(self.handed) else { return Ok(()) };
            self.has_late_terms |= inner.is_some() && terms.is_folded(term);
            let term = definitions.unfold(term, terms, cx)?;
            self.search.assert(term, terms, cx)?;
            self.handed += 1;
        }
    }
}
