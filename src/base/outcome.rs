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

/// Separates a contradiction from a stop, so that `settle(outcome)?` passes only the stop up. What is left is `Ok` with
/// the value, or `Err` with the reasons of the contradiction.
pub fn settle<T>(outcome: Outcome<T>) -> Result<Result<T, Reasons>, Stop> {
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
    match cx.within(steps, || settle(tactic()))? {
        Some(Ok(found)) => Ok(found),
        Some(Err(conflict)) => Err(Failure::Unsat(conflict)),
        None => Ok(None),
    }
}
