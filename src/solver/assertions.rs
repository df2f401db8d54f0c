//! The stack of assertions, and the search that follows it.
//!
//! The search is only a cache of the stack. It is brought up to date after each assertion, but if a limit stops
//! that, nothing is lost: it *lags* until the next check catches up. It can also be dropped, to free its memory.
//!
//! For example, after `assert a`, `push`, `assert b`, a search that has only `a` catches up by opening a scope and then
//! taking `b`. The search always has a prefix of that sequence of scopes and formulas.

use super::options::Options;
use super::outcome::Error;
use super::queries::problem::Objective;
use super::search::Search;
use crate::base::Context;
use crate::term::{Definitions, Term, Terms};

/// The length of each list when a scope opened.
#[derive(Clone, Copy, Debug)]
struct Scope {
    formulas: usize,
    tracked: usize,
    objectives: usize,
}

/// What the user has asserted in all open scopes, outermost first.
#[derive(Debug, Default)]
pub struct Assertions {
    /// The assertions that are not tracked. Only these are asserted in the search.
    pub formulas: Vec<Term>,
    /// The *tracked* assertions, which an unsat core may name. Each check assumes them, so that it can tell which it
    /// has used.
    pub tracked: Vec<Term>,
    /// The objectives, in order of priority.
    pub objectives: Vec<Objective>,
    scopes: Vec<Scope>,
    pub search: Search,
    /// How many of the formulas the search has.
    formulas_in_search: usize,
    /// Whether the search has a formula of an outer scope whose definitions were expanded while an inner one was open.
    /// The terms of that expansion may be removed with the inner scope, so the search must not outlive it.
    has_late_terms: bool,
}

impl Assertions {
    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Whether there are formulas that the search lacks.
    pub fn is_lagging(&self) -> bool {
        self.formulas_in_search < self.formulas.len()
    }

    /// Opens a scope. The search opens its own when it next catches up.
    pub fn push(&mut self) {
        self.scopes.push(Scope {
            formulas: self.formulas.len(),
            tracked: self.tracked.len(),
            objectives: self.objectives.len(),
        });
    }

    /// Closes the innermost scope.
    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        if self.has_late_terms {
            self.drop_search();
        } else if self.search.depth() > self.depth() {
            self.search.pop();
        }
        self.formulas.truncate(scope.formulas);
        self.tracked.truncate(scope.tracked);
        self.objectives.truncate(scope.objectives);
        self.formulas_in_search = self.formulas_in_search.min(scope.formulas);
    }

    /// Replaces the search with an empty one, which will have to catch up from the start.
    pub fn drop_search(&mut self) {
        self.search = Search::default();
        self.formulas_in_search = 0;
        self.has_late_terms = false;
    }

    /// Gives the search the scopes and formulas that it lacks. If this is stopped, the next call carries on.
    pub fn catch_up(
        &mut self,
        terms: &mut Terms,
        definitions: &mut Definitions,
        options: &Options,
        cx: &Context,
    ) -> Result<(), Error> {
        // A search records for a proof either from its start or not at all.
        if options.proofs != self.search.is_recording() {
            self.drop_search();
            if options.proofs {
                self.search = Search::recording();
            }
        }
        loop {
            // The outermost scope that the search lacks is opened once the search has all the formulas before it.
            let next_scope = self.scopes.get(self.search.depth());
            if next_scope.is_some_and(|scope| scope.formulas == self.formulas_in_search) {
                self.search.push(cx)?;
                continue;
            }
            let Some(&formula) = self.formulas.get(self.formulas_in_search) else { return Ok(()) };
            // A folded formula has a use of a `define-fun` in it, and expanding that makes new terms.
            if next_scope.is_some() && terms.is_folded(formula) {
                self.has_late_terms = true;
            }
            let unfolded = definitions.unfold(formula, terms, cx)?;
            self.search.assert(unfolded, terms, cx)?;
            self.formulas_in_search += 1;
        }
    }
}
