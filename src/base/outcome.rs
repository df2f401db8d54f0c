//! How a step ends that may refute its constraints.
//!
//! A contradiction ends a deduction just as a limit does. So both are errors, and `?` passes either up to the caller
//! that can deal with it.

use super::context::{Context, Stop};
use super::reasons::Reasons;

/// Why a step did not go through.
#[derive(Debug)]
pub enum Failure {
    /// The constraints with these reasons have no solution.
    Unsat(Reasons),
    /// A limit was reached, and nothing is known.
    Stop(Stop),
}

/// The result of a step that may find a contradiction.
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

/// Separates a refutation, which the caller wants to look at, from a stop, which it does not.
pub fn settle<T>(outcome: Outcome<T>) -> Result<Result<T, Reasons>, Stop> {
    match outcome {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Unsat(reasons)) => Ok(Err(reasons)),
        Err(Failure::Stop(stop)) => Err(stop),
    }
}

/// Runs a tactic for at most `steps`. Gives `None` if it finds nothing, or if those steps run out.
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
