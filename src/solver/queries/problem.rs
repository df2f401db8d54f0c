//! What is being asked, as the user put it.
//!
//! The search works on a simplified form of the problem. The queries keep the user's terms beside it, so that a model
//! can be checked against those, and an answer can name them.
//!
//! The *assertions* hold until their scope closes, while the *assumptions* hold for one check, which can tell which of
//! them it has used. Formulas are *unfolded* if each use of a `define-fun` has been replaced by its body.

use crate::graph::Formula;
use crate::num::Int;
use crate::solver::options::Engine;
use crate::term::{Reach, Term, Terms};

/// The question whether the assertions and the assumptions can all hold. Their definitions are expanded.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub terms: &'a Terms,
    pub assertions: &'a [Term],
    /// The formulas that an unsat core may name.
    pub assumptions: &'a [Term],
    pub engine: Engine,
}

impl Problem<'_> {
    /// The assertions, and then the assumptions.
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.assertions.iter().chain(self.assumptions).copied()
    }

    /// The first assertion or assumption that holds something at least as hard as `reach`. From easy to hard, those are
    /// integers, objects, recursive functions and opaque sorts, such as reals.
    pub fn first_formula_reaching(&self, reach: Reach) -> Option<Term> {
        self.formulas().find(|&formula| self.terms.reach(formula) >= reach)
    }
}

/// The lists that a [`Problem`] borrows: the user's formulas, with all definitions expanded.
pub struct UnfoldedFormulas {
    pub assertions: Vec<Term>,
    pub assumptions: Vec<Term>,
}

impl UnfoldedFormulas {
    pub fn as_problem<'a>(&'a self, terms: &'a Terms, engine: Engine) -> Problem<'a> {
        Problem { terms, assertions: &self.assertions, assumptions: &self.assumptions, engine }
    }

    /// The assertions, and then the assumptions.
    pub fn all(mut self) -> Vec<Term> {
        self.assertions.extend(self.assumptions);
        self.assertions
    }
}

/// An integer term whose least or greatest value is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub term: Term,
    pub direction: Direction,
}

/// Which end of an objective's values is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimise,
    Maximise,
}

/// A bound on an objective, which one check must meet besides the problem. It is stated twice, so that the search
/// cannot be given a bound that the check of the model does not know of.
#[derive(Clone, Debug)]
pub struct ObjectiveBound {
    /// The bound for the search.
    pub formula: Formula,
    /// The bound for the evaluator: `objective <= limit` if it `is_upper`, and otherwise `objective >= limit`.
    pub objective: Term,
    pub is_upper: bool,
    pub limit: Int,
}

impl ObjectiveBound {
    /// Whether this value of the objective meets the bound.
    pub fn admits(&self, value: &Int) -> bool {
        if self.is_upper { *value <= self.limit } else { *value >= self.limit }
    }
}
