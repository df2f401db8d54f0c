//! How the turn of one of the provers for integers ends.

use crate::proof::calculus::StepId;

pub enum Turn {
    /// The clause of this step denies some of the facts.
    Refuted(StepId),
    /// The prover has failed, and would fail again with a larger budget.
    GaveUp,
    /// The budget has run out.
    Unfinished,
}

impl Turn {
    /// The end of a turn that has run its course, and has perhaps found a step.
    pub fn finished(step: Option<StepId>) -> Self {
        step.map_or(Self::GaveUp, Self::Refuted)
    }
}
