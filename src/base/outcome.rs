//! How a step ends that may refute its constraints.

use super::context::{Context, Stop};
use super::reasons::Reasons;

/// Why a step did not go through.
#[derive(Debug)]
pub enum Failure {
    Unsat(Reasons),
    Stop(Stop),
}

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

/// Runs a tactic for at most `steps`.
pub fn attempt<T>(
    cx: &Context,
    steps: u64,
    tactic: impl FnOnce() -> Outcome<Option<T>>,
) -> Outcome<Option<T>> {
    Ok(cx.within(steps, || settle(tactic()))?.transpose()?.flatten())
}
