//! The state of the oracle's depth-first search, and the ways to go down a level.
//!
//! The *oracle* decides *systems*: conjunctions of linear constraints, gcd equations and divisibilities
//! `f | g` (`f` divides `g`). `oracle.rs` makes one [`Descent`] for each call, and `solve.rs` does the work
//! at each node.
//!
//! Each node of the search is a system of its own, so nothing has to be undone on the way back. A level is
//! either a *deduction*, which adds what must hold, or a *branch*, which assumes one of several cases.
//!
//! A case is assumed under a *tag*: a reason that no fact of the node has yet. If the conflict of the case
//! lacks that tag, the case played no part, so the conflict refutes its siblings too and they are skipped.
//! This is backjumping.

use crate::base::{Context, Outcome, Reasons, Stop, catch_conflict};
use crate::divisibility::system::facts::{System, first_free_tag};
use crate::divisibility::system::finding::Findings;
use crate::divisibility::system::outcome::ModelIfBuilt;
use crate::divisibility::tuning::{INNER_EFFORT, INNER_SHARE, MAX_DEPTH};
use crate::num::Linear;
use std::cell::Cell;

/// What is done at each node. It is passed in as a value, so that the work at a node can start new nodes
/// without their files depending on each other in a circle.
pub type SolveNode = fn(&Descent, System) -> Outcome<ModelIfBuilt>;

/// What all the nodes of one search share.
pub struct Descent<'a> {
    pub cx: &'a Context,
    /// The steps that each tactic gets before any branching.
    pub effort: u64,
    /// Whether a model would be of use. It is off while a conflict is being made smaller, when only a
    /// refutation is.
    pub wants_model: bool,
    /// The deductions that are noted for a user who has asked for an explanation.
    pub findings: Findings,
    /// The first tag that the input does not use. From there on, each level owns two tags.
    first_tag: usize,
    /// The number of levels above the current node.
    depth: Cell<usize>,
    /// How many of those levels are branches.
    branches: Cell<usize>,
    solve_node: SolveNode,
}

impl<'a> Descent<'a> {
    /// A search that starts at `system`.
    pub fn new(system: &System, effort: u64, solve_node: SolveNode, cx: &'a Context) -> Self {
        Self {
            cx,
            effort,
            wants_model: true,
            findings: Findings::default(),
            first_tag: first_free_tag(&system.all_reasons()),
            depth: Cell::new(0),
            branches: Cell::new(0),
            solve_node,
        }
    }

    /// The tag for the cases of the current node.
    pub fn case_tag(&self) -> usize {
        self.first_tag + 2 * self.depth.get()
    }

    /// A second tag of the current node, for a case within a case.
    pub fn subcase_tag(&self) -> usize {
        self.case_tag() + 1
    }

    /// Solves a system that is equivalent to the current node's, one level down. If the search is
    /// [`MAX_DEPTH`] levels deep already, it stops instead.
    pub fn solve_deduced(&self, system: System) -> Outcome<ModelIfBuilt> {
        if self.depth.get() == MAX_DEPTH {
            return Err(Stop::Depth.into());
        }
        self.depth.update(|depth| depth + 1);
        let outcome = (self.solve_node)(self, system);
        self.depth.update(|depth| depth - 1);
        outcome
    }

    /// Solves one case of the current node.
    pub fn solve_case(&self, system: System) -> Outcome<ModelIfBuilt> {
        self.branches.update(|branches| branches + 1);
        let outcome = self.solve_deduced(system);
        self.branches.update(|branches| branches - 1);
        outcome
    }

    /// Solves two cases, of which one must hold. Each function makes the system of its case from the reasons
    /// for it.
    ///
    /// The `first` is assumed under a tag. The `second` needs none: what refuted the first is the reason for
    /// it.
    pub fn branch(
        &self,
        first: impl FnOnce(&Reasons) -> System,
        second: impl FnOnce(&Reasons) -> System,
    ) -> Outcome<ModelIfBuilt> {
        let tag = self.case_tag();
        let mut conflict = match catch_conflict(self.solve_case(first(&Reasons::single(tag))))? {
            Ok(model) => return Ok(model),
            Err(conflict) => conflict,
        };
        let rests_on_case = conflict.remove(tag);
        if !rests_on_case {
            return Err(conflict.into());
        }
        self.solve_case(second(&conflict))
    }

    /// Solves `system` where `form` is not zero, and then where it is.
    pub fn branch_on_zero(&self, system: &System, form: &Linear) -> Outcome<ModelIfBuilt> {
        self.branch(
            |reasons| system.assuming_non_zero(form.clone(), reasons),
            |reasons| system.assuming_zero(form.clone(), reasons),
        )
    }

    /// The steps that one tactic may take on `system` at the current node. Within a branch it gets far fewer,
    /// since there may be many branches.
    pub fn tactic_budget(&self, system: &System) -> u64 {
        let share = if self.is_unbranched() { self.effort } else { self.effort / INNER_SHARE };
        share.max(INNER_EFFORT * system.cost() as u64)
    }

    /// How many of the levels above the current node are branches.
    pub fn branches(&self) -> usize {
        self.branches.get()
    }

    /// Whether only deductions have led to the current node.
    pub fn is_unbranched(&self) -> bool {
        self.branches() == 0
    }

    /// Whether work should go into finding the values of a model. When a decision is being explained it
    /// should not, since "it has a solution modulo every prime" explains more than a lucky guess does.
    pub fn seeks_model(&self) -> bool {
        self.wants_model && !self.findings.is_wanted()
    }
}
