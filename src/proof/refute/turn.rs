//! How the turn of one of the provers for integers ends. `conjunction.rs` runs them in turns, each with a budget of
//! work, on the true literals that are to be refuted.

use crate::proof::calculus::StepId;

/// The outcome of one turn. A prover gets a further turn only after [`Turn::Unfinished`].
pub enum Turn {
    /// The clause of this proof step denies some of the true literals.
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
