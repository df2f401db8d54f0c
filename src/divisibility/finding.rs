//! The steps of a decision that a person would want to hear about.

use crate::num::{Int, Linear};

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
