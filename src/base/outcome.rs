//! The result of a deduction that may find its constraints contradictory.
//!
//! A contradiction ends a deduction just as a limit does. So both are errors, and `?` passes either up to the caller
//! that can deal with it.

use super::context::{Context, Stop};
use super::reasons::Reasons;

/// Why a deduction ended early.
#[derive(Debug)]
pub enum Failure {
    /// The constraints with these reasons have no solution.
    Unsat(Reasons),
    /// A limit was reached, and nothing is known.
    Stop(Stop),
}

/// The result of a deduction that may find a contradiction.
pub type Outcome<T> = Result<T, Failure>;

/// The result of a deduction that has run to its end: `Ok` with its value, or `Err` with the reasons of a conflict.
/// A function whose callers deal with the contradiction on the spot gives `Result<OrConflict<T>, Stop>`, so that `?`
/// passes only the stop up.
pub type OrConflict<T> = Result<T, Reasons>;

impl From<Reasons> for Failure {
    fn from(reasons: Reasons) -> Self {
        Self::Unsat(reasons)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// Separates a contradiction from a stop, so that `catch_conflict(outcome)?` passes only the stop up.
pub fn catch_conflict<T>(outcome: Outcome<T>) -> Result<OrConflict<T>, Stop> {
    match outcome {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Unsat(reasons)) => Ok(Err(reasons)),
        Err(Failure::Stop(stop)) => Err(stop),
    }
}

/// Runs `tactic` with a budget of `steps`. Gives `None` if the tactic finds nothing, or if that budget runs out. A
/// contradiction, and any other stop, is passed on as the error.
pub fn attempt<T>(
    cx: &Context,
    steps: u64,
    tactic: impl FnOnce() -> Outcome<Option<T>>,
) -> Outcome<Option<T>> {
    match cx.within(steps, || catch_conflict(tactic()))? {
        Some(Ok(found)) => Ok(found),
        Some(Err(conflict)) => Err(Failure::Unsat(conflict)),
        None => Ok(None),
    }
}
