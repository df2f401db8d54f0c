//! A proof in the making, some of whose steps are *pending*: they have a clause, and no justification yet.
//!
//! Other steps can use a pending step at once. Its [`Task`] says what it claims, and from that the loop in
//! `certifier.rs` knows how to prove it. The loop does so only if the empty clause turns out to rest on the step.

use crate::base::{Map, Stop, handle};
use crate::graph::record::PassId;
use crate::graph::{Formula, NodeId};
use crate::proof::calculus::{Justification, ProofNode, Prop, StepId, Store};
use crate::proof::prove::{Plan, Prover};
use crate::proof::tuning::STRUCTURAL;
use crate::quantifiers::eliminate::CaseId;
use crate::sat::TracedClause;
use crate::term::Term;

/// Something that the solver turned into something else, which is called its *image*. For example, the image of the
/// term `(< x 3)` is the formula `not (x - 3 >= 0)` of the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A term of the user's, whose image is its translation.
    Term(Term),
    /// A node of the graph, whose image is what this pass made of it. A pass is one run of a substitution.
    Node(PassId, NodeId),
}

/// One of the two implications of an equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The subject implies its image.
    Forward,
    /// The image implies the subject.
    Backward,
}

impl Direction {
    /// This direction if `keep`, and otherwise the other. It serves where both sides may be negated, since
    /// `not a => not b` is `b => a`.
    pub fn reversed_unless(self, keep: bool) -> Self {
        if (self == Self::Forward) == keep { Self::Forward } else { Self::Backward }
    }
}

handle! {
    /// One use of the rewriter's rule that simplifies the operands of a gcd. `Statements::gcd_rewrites` lists them.
    GcdRewriteId
}

/// What a pending step claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    /// A clause of the Boolean search holds.
    Clause(TracedClause),
    /// A formula follows from the assertions.
    Fact(Formula),
    /// A formula implies its image, or the converse. A subject that is a number has only a forward task, which says
    /// that it equals its image.
    Equivalence(Subject, Direction),
    /// One case of the elimination of a quantifier implies what the quantifier has become. Backwards, the case implies
    /// the quantifier itself. `eliminations.rs` explains the cases.
    Case { quantifier: Term, case: CaseId, direction: Direction },
    /// A gcd equals the gcd of the simpler operands that the rewriter put in the place of its own.
    GcdRewrite(GcdRewriteId),
    /// A nest of `ite`s over constants is at least its least value, or with `is_upper`, at most its greatest.
    Bound { tree: ProofNode, is_upper: bool },
    /// A division by a variable has one of its *invariants*: a formula that the graph takes for granted of it, such as
    /// that a remainder is below its modulus. `number` tells the invariants of one node apart.
    Invariant { node: NodeId, number: usize },
}

/// The proof so far, with the task of each pending step.
pub struct Draft<'a> {
    /// Proves single clauses. It also owns all the steps and terms of the proof.
    pub prover: Prover<'a>,
    /// The task of each pending step, by the number in its [`Justification::Pending`].
    tasks: Vec<Task>,
    /// The step of each task that has been stated, so that none is stated twice.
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

    /// The step for `task`. The first call adds a pending step with this `clause`. Later calls give that same step, and
    /// ignore their `clause`.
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

    /// Proves the clause `goal`, or a part of it, from the steps `hints` and the axioms of its terms. Gives `None` if
    /// the prover finds no proof.
    pub fn prove(&mut self, goal: &[Prop], hints: Vec<StepId>) -> Result<Option<StepId>, Stop> {
        self.prover.prove(goal, &Plan { hints, ..Plan::default() }, STRUCTURAL)
    }
}
