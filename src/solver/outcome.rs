//! What the solver answers.
//!
//! A check always has a [`Verdict`]: giving up is one, with a [`Reason`]. An [`Error`] is for a call that is refused.

use crate::base::Stop;
use crate::num::Int;
use crate::term::{Term, TermError};

/// The answer to a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is a model.
    Sat,
    /// There is no model.
    Unsat,
    /// The solver gave up.
    Unknown(Reason),
}

/// Why the solver gave up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit was reached.
    #[error("timeout")]
    Timeout,
    /// The memory limit was reached.
    #[error("memout")]
    Memory,
    /// The step limit was reached.
    #[error("resourceout")]
    Steps,
    /// The interrupt flag was set.
    #[error("interrupted")]
    Interrupted,
    /// The input is outside what the chosen engine decides, or past one of its fixed limits.
    #[error("incomplete: {0}")]
    Incomplete(String),
    /// A model, a proof or a substitution failed its check. This is a bug in the solver.
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<Stop> for Reason {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Timeout => Self::Timeout,
            Stop::Memory => Self::Memory,
            Stop::Interrupted => Self::Interrupted,
            Stop::Steps => Self::Steps,
            Stop::Capture => Self::Internal("a substitution would have captured a variable".into()),
            Stop::Misfit => Self::Internal("a variable was given a value of another sort".into()),
            Stop::Depth => Self::Incomplete("case splits are nested too deeply".into()),
        }
    }
}

/// What is known of an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// The best value.
    Attained(Int),
    /// There are models with ever better values.
    Unbounded,
    /// The search was stopped. The best value lies between these bounds, where `None` is infinite.
    Between(Option<Int>, Option<Int>),
}

impl Optimum {
    /// Nothing is known of the objective.
    pub(super) const UNKNOWN: Self = Self::Between(None, None);
}

/// Why a call was refused. The solver's assertions are then as they were.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Arguments of the wrong sort or number, or a handle from another solver.
    #[error("{0}")]
    IllFormed(String),
    /// No call gives this, since products and quotients of any terms are accepted.
    #[error("{1}")]
    NonLinear(Term, String),
    /// A fixed limit on sizes was passed.
    #[error("limit exceeded: {0}")]
    TooLarge(String),
    /// There is no such model, unsat core, optimum or scope at present.
    #[error("{0}")]
    Unavailable(String),
    /// A limit of the options was reached.
    #[error("stopped: {0}")]
    Stopped(Reason),
}

impl From<TermError> for Error {
    fn from(error: TermError) -> Self {
        match error {
            TermError::Arity(message) | TermError::Sort(_, message) => Self::IllFormed(message),
            TermError::TooLarge(message) => Self::TooLarge(message),
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop.into())
    }
}
