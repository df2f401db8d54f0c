//! The state of the oracle's depth-first search, and the ways to go down a level.
//!
//! A case is assumed under a *tag*, a reason that no constraint of the input uses. If the case's conflict
//! lacks the tag, the case played no part, and the conflict refutes its siblings too.

use crate::base::{Context, Outcome, Reasons, Stop, settle};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::Findings;
use crate::divisibility::system::outcome::Witness;
use crate::divisibility::tuning::{INNER_EFFORT, MAX_DEPTH};
use crate::lia::Constraint;
use crate::num::Linear;
use std::cell::Cell;

/// What is done at each node.
pub type Solve = fn(&Descent, System) -> Outcome<Witness>;

pub struct Descent<'a> {
    pub cx: &'a Context,
    /// The steps that each tactic gets at the root.
    pub effort: u64,
    /// The first tag that is free for a branching assumption.
    first_tag: usize,
    depth: Cell<usize>,
    /// How many of the enclosing levels are branches, and not deductions.
    branches: Cell<usize>,
    /// Off while only a refutation would be of use.
    pub wants_model: Cell<bool>,
    pub findings: Findings,
    solve: Solve,
}

impl<'a> Descent<'a> {
    pub fn new(system: &System, effort: u64, solve: Solve, cx: &'a Context) -> Self {
        let first_tag =
            Reasons::union(system.parts().map(|part| part.1)).iter().last().map_or(0, |tag| tag + 1);
        Self {
            cx,
            effort,
            first_tag,
            depth: Cell::new(0),
            branches: Cell::new(0),
            wants_model: Cell::new(true),
            findings: Findings::default(),
            solve,
        }
    }

    /// Two tags that no enclosing branch uses.
    pub fn branch_tags(&self) -> [usize; 2] {
        [0, 1].map(|i| self.first_tag + 2 * self.depth.get() + i)
    }

    /// Solves a branch of the current node.
    pub fn descend(&self, system: System) -> Result<Result<Witness, Reasons>, Stop> {
        self.branches.update(|branches| branches + 1);
        let outcome = self.proceed(system);
        self.branches.update(|branches| branches - 1);
        outcome
    }

    /// Solves a system that is equivalent to the current node's.
    pub fn proceed(&self, system: System) -> Result<Result<Witness, Reasons>, Stop> {
        if self.depth.get() == MAX_DEPTH {
            return Err(Stop::Depth);
        }
        self.depth.update(|depth| depth + 1);
        let outcome = (self.solve)(self, system);
        self.depth.update(|depth| depth - 1);
        settle(outcome)
    }

    /// Solves the `first` of two cases under a new tag. If its conflict rests on that tag, the rest of the
    /// conflict is the reason for the `second`.
    pub fn branch(
        &self,
        first: impl FnOnce(&Reasons) -> System,
        second: impl FnOnce(&Reasons) -> System,
    ) -> Outcome<Witness> {
        let [tag, _] = self.branch_tags();
        let mut conflict = match self.descend(first(&Reasons::single(tag)))? {
            Ok(witness) => return Ok(witness),
            Err(conflict) => conflict,
        };
        if !conflict.remove(tag) {
            return Err(conflict.into());
        }
        Ok(self.descend(second(&conflict))??)
    }

    /// Solves the system where `form` is not zero, and then where it is.
    pub fn branch_on_zero(&self, system: &System, form: &Linear) -> Outcome<Witness> {
        let non_zero = |case: &Reasons| {
            let mut system = system.clone();
            system.disequations.push(Constraint::new(form.clone(), case));
            system
        };
        self.branch(non_zero, |why| system.assuming(form.clone(), why))
    }

    pub fn steps_for(&self, system: &System) -> u64 {
        let inner = INNER_EFFORT * system.cost() as u64;
        if self.branches.get() == 0 { self.effort.max(inner) } else { inner.max(self.effort >> 8) }
    }

    /// How many of the enclosing levels are branches.
    pub fn branches(&self) -> usize {
        self.branches.get()
    }

    /// Whether models may be guessed. When explaining they are not, so that the theorem gets its turn.
    pub fn guesses_models(&self) -> bool {
        self.wants_model.get() && !self.findings.is_wanted()
    }
}
