//! A proof in the making, some of whose steps are pending: they have a clause, and no justification yet.

use crate::base::{Map, Stop};
use crate::graph::record::PassId;
use crate::graph::{Formula, NodeId};
use crate::proof::calculus::{Justification, ProofNode, Prop, StepId, Store};
use crate::proof::prove::{Plan, Prover};
use crate::proof::tuning::STRUCTURAL;
use crate::quantifiers::eliminate::CaseId;
use crate::sat::TracedClause;
use crate::term::Term;

/// Something that was turned into something else, its *image*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A term of the user's, whose image is its translation.
    Term(Term),
    /// A node, whose image is what the pass made of it.
    Node(PassId, NodeId),
}

/// One of the two implications of an equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From what there was to what it became.
    Forward,
    Backward,
}

impl Direction {
    /// This direction if `keep`, and otherwise the other. Negating both sides of an implication turns it round.
    pub fn signed(self, keep: bool) -> Self {
        if (self == Self::Forward) == keep { Self::Forward } else { Self::Backward }
    }
}

/// What a pending step says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    /// A clause of the trace holds.
    Clause(TracedClause),
    /// A formula follows from the assertions.
    Fact(Formula),
    /// A formula implies its image, or the converse. Of a number, the one forward step says that it equals its image.
    Equivalence(Subject, Direction),
    /// A case of an eliminated quantifier implies what the quantifier has become, or backwards, the quantifier itself.
    Case { quantifier: Term, case: CaseId, direction: Direction },
    /// The rewriting of a gcd's operands that has this number keeps the gcd.
    GcdRewrite(usize),
    /// A tree of `ite`s is at least its least leaf, or at most its greatest.
    Bound { tree: ProofNode, is_upper: bool },
    /// The invariant that has this number holds of a division by a variable.
    Invariant { node: NodeId, number: usize },
}

pub struct Draft<'a> {
    pub prover: Prover<'a>,
    /// The task of each pending step, by the number in its [`Justification::Pending`].
    tasks: Vec<Task>,
    steps: Map<Task, StepId>,
}

impl<'a> Draft<'a> {
    pub fn new(prover: Prover<'a>) -> Self {
        Self { prover, tasks: Vec::new(), steps: Map::default() }
    }

    /// The terms of the proof.
    pub fn store(&mut self) -> &mut Store<'a> {
        &mut self.prover.steps.terms
    }

    /// The step for `task`, if it has been stated.
    pub fn find(&self, task: Task) -> Option<StepId> {
        self.steps.get(&task).copied()
    }

    /// The step for `task`. If there is none yet, it is a pending one with this clause.
    pub fn state(&mut self, task: Task, clause: impl IntoIterator<Item = Prop>) -> StepId {
        if let Some(known) = self.find(task) {
            return known;
        }
        let step = self.prover.steps.add(clause, Justification::Pending(self.tasks.len()));
        self.tasks.push(task);
        self.steps.insert(task, step);
        step
    }

    /// The task of `step`, if it is still pending.
    pub fn task_of(&self, step: StepId) -> Option<Task> {
        let Justification::Pending(number) = self.prover.steps[step].justification else { return None };
        Some(self.tasks[number])
    }

    /// Proves the clause `goal` from the steps `hints` and the axioms of its terms.
    pub fn prove(&mut self, goal: &[Prop], hints: Vec<StepId>) -> Result<Option<StepId>, Stop> {
        self.prover.prove(goal, &Plan { hints, ..Plan::default() }, STRUCTURAL)
    }
}
