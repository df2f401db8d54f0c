//! Refuting a conjunction over the integers. Each prover here keeps a journal, of which a proof gets what it needs.

pub mod conjunction;
mod deductions;
mod divisibility;
mod finite;
mod integers;
mod modules;
mod replay;
mod splits;

use super::calculus::steps::StepId;

/// How a prover's turn ends.
enum Turn {
    /// With its step, unless it has given up.
    Ended(Option<StepId>),
    Unfinished,
}
