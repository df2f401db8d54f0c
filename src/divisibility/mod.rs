//! The divisibility oracle, after "Integer Programming with GCD Constraints" by Défossez, Haase,
//! Mansutti and Pérez. `docs/architecture.md` gives the method and the reason that it terminates.
//!
//! Here `f | g` means that `g` is a multiple of `f`, which holds at `0 | 0`.

mod avoid;
mod checks;
mod csp;
mod deduce;
mod finding;
mod finite;
mod intervals;
mod leaf;
mod lift;
mod local;
mod module;
mod oracle;
mod peel;
mod pins;
pub mod reference;
mod repair;
mod search;
mod simplify;
mod stuck;
mod system;
#[cfg(test)]
mod tests;

pub use finding::Finding;
pub use lift::MAX_MODEL_BITS;
pub use oracle::{Answer, consult, explain};
pub use system::{Fact, System};

use crate::base::{Context, Reasons, Stop};

/// Why a step of the oracle did not go through.
#[derive(Debug)]
enum Failure {
    Unsat(Reasons),
    Stop(Stop),
}

type Outcome<T> = Result<T, Failure>;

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
fn settle<T>(outcome: Outcome<T>) -> Result<Result<T, Reasons>, Stop> {
    match outcome {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Unsat(reasons)) => Ok(Err(reasons)),
        Err(Failure::Stop(stop)) => Err(stop),
    }
}

/// Runs a tactic for at most `steps`.
fn attempt<T>(cx: &Context, steps: u64, tactic: impl FnOnce() -> Outcome<Option<T>>) -> Outcome<Option<T>> {
    Ok(cx.within(steps, || settle(tactic()))?.transpose()?.flatten())
}
