//! The deductions of the oracle that a person would want to hear about. The *oracle* decides *systems*:
//! conjunctions of linear constraints, gcd equations and divisibilities `f | g` (`f` divides `g`).
//!
//! When a user asks why a conjunction is satisfiable or not, the oracle decides it again and notes a
//! *finding* for each telling deduction, such as "there is no solution modulo 2". `solver/queries/explain.rs`
//! turns these into sentences. They are an account and not a proof: no verdict rests on them.

use crate::divisibility::tuning::MAX_FINDINGS;
use crate::num::{Int, Linear};
use std::cell::RefCell;

/// One deduction. Its forms are in the caller's variables, and `None` stands for a form that holds a variable
/// which the oracle has added.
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
    /// The bounds contradict each other, given that a non-zero multiple is at least as large as its divisor
    /// in absolute value.
    Sizes,
    /// Every point of a finite box was tried.
    Exhausted,
    /// The values of this bounded form were tried in turn.
    Values(Option<Linear>),
    /// With the variables in this order, least first, the system is [increasing](super::peel). It also has a
    /// solution modulo each of these primes, which are the only ones that could fail. So it is satisfiable.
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
