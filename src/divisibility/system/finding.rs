//! The steps of a decision that a person would want to hear about.
//!
//! When a user asks why a conjunction is satisfiable or not, the oracle decides it again and notes a
//! *finding* at each telling step. The solver turns these into sentences. They are an account and not a
//! proof: no verdict rests on them.

use crate::divisibility::tuning::MAX_FINDINGS;
use crate::num::{Int, Linear};
use std::cell::RefCell;

/// One step of a decision. Its forms are in the caller's variables, and `None` stands for a form that holds
/// an auxiliary variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// Bringing the constraints into normal form shows a contradiction.
    Plain,
    /// The linear constraints and congruences have no integer solution.
    NoIntegerPoint,
    /// The divisibilities and gcds have no solution modulo this prime.
    NoSolutionModulo(Int),
    /// The divisibilities imply that the first form divides the second.
    Implied(Option<Linear>, Option<Linear>),
    /// Within the bounds, a non-zero multiple would be smaller than its divisor.
    Sizes,
    /// Every point of a finite box was tried.
    Exhausted,
    /// The values of this bounded form were tried in turn.
    Values(Option<Linear>),
    /// The system is increasing in this order, and has a solution modulo each of these primes.
    Increasing { order: Vec<Option<Linear>>, primes: Vec<Int> },
}

/// The findings of one search. By default nobody wants them, and noting one costs nothing.
#[derive(Debug, Default)]
pub struct Findings {
    /// The distinct findings so far, oldest first, or `None` if they are not wanted.
    list: Option<RefCell<Vec<Finding>>>,
}

impl Findings {
    /// An empty list that keeps what is noted.
    pub fn wanted() -> Self {
        Self { list: Some(RefCell::default()) }
    }

    pub fn is_wanted(&self) -> bool {
        self.list.is_some()
    }

    /// Keeps a finding, unless it is known or the list is full. `describe` is called only if findings are
    /// wanted.
    pub fn note(&self, describe: impl FnOnce() -> Finding) {
        let Some(list) = &self.list else { return };
        let mut list = list.borrow_mut();
        let finding = describe();
        if list.len() < MAX_FINDINGS && !list.contains(&finding) {
            list.push(finding);
        }
    }

    pub fn into_list(self) -> Vec<Finding> {
        self.list.map_or_else(Vec::new, RefCell::into_inner)
    }
}
