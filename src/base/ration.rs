//! Sharing the steps between a search and a costly tactic that it may call at any time.

use super::context::{Context, Stop};

/// A tactic's turns. After one that achieved nothing, it waits for some multiple of the steps that it took,
/// and the wait grows with each failure in a row. If it ran out of steps, its next turn is longer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ration {
    budget: u64,
    /// The least and the greatest multiple.
    waits: [u64; 2],
    failures: u64,
    not_before: u64,
}

impl Ration {
    pub fn new(budget: u64, waits: [u64; 2]) -> Self {
        Self { budget, waits, failures: 0, not_before: 0 }
    }

    /// Runs `tactic`, if it is its turn, and tells it its budget. It gives `None` if it achieves nothing.
    pub fn run<T>(
        &mut self,
        cx: &Context,
        tactic: impl FnOnce(u64) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let start = cx.steps();
        if start < self.not_before {
            return Ok(None);
        }
        let outcome = cx.within(self.budget, || tactic(self.budget))?;
        if outcome.is_none() {
            self.budget = self.budget.saturating_add(self.budget / 2);
        }
        let outcome = outcome.flatten();
        if outcome.is_some() {
            self.failures /= 2;
        } else {
            let wait = (self.waits[0] + self.failures).min(self.waits[1]);
            self.failures += 1;
            self.not_before = cx.steps() + wait * (cx.steps() - start);
        }
        Ok(outcome)
    }
}
