//! The steps of a decision that a person would want to hear about.

use crate::divisibility::tuning::MAX_FINDINGS;
use crate::num::{Int, Linear};
use std::cell::RefCell;

/// Forms are in the caller's variables. `None` stands for one with an auxiliary variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// Arithmetic on the constraints, one or two at a time, shows a contradiction.
    Plain,
    /// The linear constraints and congruences have no integer solution.
    NoIntegerPoint,
    NoSolutionModulo(Int),
    /// The divisibilities imply that the first form divides the second.
    Implied(Option<Linear>, Option<Linear>),
    /// Multiples would be smaller than their divisors.
    Sizes,
    /// Every point of a finite box was tried.
    Exhausted,
    /// The values of this bounded form were gone through.
    Values(Option<Linear>),
    /// The system is increasing in this order, and has a solution modulo each of these primes.
    Increasing {
        order: Vec<Option<Linear>>,
        primes: Vec<Int>,
    },
}

/// The findings of one search, if anyone wants them.
#[derive(Debug, Default)]
pub struct Findings(Option<RefCell<Vec<Finding>>>);

impl Findings {
    pub fn wanted() -> Self {
        Self(Some(RefCell::default()))
    }

    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub fn note(&self, finding: impl FnOnce() -> Finding) {
        if let Some(mut findings) = self.0.as_ref().map(RefCell::borrow_mut) {
            let finding = finding();
            if findings.len() < MAX_FINDINGS && !findings.contains(&finding) {
                findings.push(finding);
            }
        }
    }

    pub fn into_list(self) -> Vec<Finding> {
        self.0.map_or_else(Vec::new, RefCell::into_inner)
    }
}
