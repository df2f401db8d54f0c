//! A small propagator for the tests, which works out an explanation only when it is asked for one.

use super::holds;
use crate::base::{Context, Stop};
use crate::sat::{ExplanationId, Lit, Propagator, Trail};

/// When a propagator speaks up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// It implies literals and reports conflicts as soon as it can.
    Prompt,
    /// It implies nothing, and objects only to a full assignment. So its conflicts may lie below the current level.
    Late,
}

/// The constraint that at most `limit` of the `members` are true. The members have distinct variables.
pub struct AtMost {
    members: Vec<Lit>,
    limit: usize,
    timing: Timing,
    /// A copy of the trail, as far as it has been read.
    seen: Vec<Lit>,
    /// The latest explanation.
    explanation: Vec<Lit>,
    /// The number of explanations that the search has asked for.
    pub explained: usize,
}

impl AtMost {
    pub fn new(members: Vec<Lit>, limit: usize, timing: Timing) -> Self {
        Self { members, limit, timing, seen: Vec::new(), explanation: Vec::new(), explained: 0 }
    }

    pub fn allows(&self, bits: u32) -> bool {
        self.members.iter().filter(|member| holds(bits, member)).count() <= self.limit
    }

    /// The members among the first `len` literals of the trail.
    fn true_members(&self, len: usize) -> Vec<Lit> {
        self.seen[..len].iter().copied().filter(|lit| self.members.contains(lit)).collect()
    }
}

impl Propagator for AtMost {
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, _: &Context) -> Result<bool, Stop> {
        assert!(trail.lits().starts_with(&self.seen), "some backtracking was not reported");
        self.seen = trail.lits().to_vec();
        if self.timing == Timing::Late && !trail.is_full() {
            return Ok(true);
        }
        let true_members = self.true_members(self.seen.len());
        if true_members.len() > self.limit {
            conflict.extend(&true_members[..=self.limit]);
            return Ok(false);
        }
        if true_members.len() == self.limit {
            for &member in &self.members {
                if trail.value(member).is_none() {
                    // The explanation is named by the length of the trail from which the literal follows.
                    trail.imply(!member, ExplanationId::new(self.seen.len()));
                }
            }
        }
        Ok(true)
    }

    fn explain(&mut self, explanation: ExplanationId) -> &[Lit] {
        self.explained += 1;
        self.explanation = self.true_members(explanation.index()).into_iter().map(|member| !member).collect();
        assert_eq!(self.explanation.len(), self.limit, "the explanation is another propagator's");
        &self.explanation
    }

    fn backtrack(&mut self, kept: usize) {
        self.seen.truncate(kept);
    }

    fn check_invariants(&self, trail: &Trail) {
        assert_eq!(self.seen, trail.lits());
    }
}
