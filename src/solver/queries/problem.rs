//! What is being asked, as the user put it.

use crate::graph::Formula;
use crate::num::Int;
use crate::solver::options::Engine;
use crate::term::{Reach, Term, Terms};

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub terms: &'a Terms,
    pub assertions: &'a [Term],
    /// The formulas that a core may name.
    pub assumptions: &'a [Term],
    pub engine: Engine,
}

impl Problem<'_> {
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.assertions.iter().chain(self.assumptions).copied()
    }

    /// The first assertion or assumption whose reach is `reach` or further.
    pub fn first_formula_reaching(&self, reach: Reach) -> Option<Term> {
        self.formulas().find(|&formula| self.terms.reach(formula) >= reach)
    }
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
    pub fn admits(&self, value: &Int) -> bool {
        if self.is_upper { *value <= self.limit } else { *value >= self.limit }
    }
}
