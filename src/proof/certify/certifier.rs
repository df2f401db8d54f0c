//! The pending steps, and the loop that settles them.

use super::equivalences::{Equivalence, Subject};
use super::meanings::{Item, Meaning};
use crate::base::{Context, Map, Stop};
use crate::graph::node::{Formula, NodeId};
use crate::graph::record::{Conclusion, PassId, PassKind, Record};
use crate::num::Int;
use crate::proof::tuning::{BASE_PROOF_STEPS, LEAST_PROOF_STEPS, PROOF_STEPS_PER_SEARCH_STEP};
use crate::proof::{
    Holes, Justification, Number, Operand, Plan, ProofNode, Prop, Prover, STRUCTURAL, StepId, Steps, Store,
    WITHOUT_UNFOLDING, refute_conjunction, write,
};
use crate::sat::{Trace, TracedClause};
use crate::solver::search::core::Core;
use crate::term::{Function, Term, Terms};
use std::rc::Rc;

/// What a pending step says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    Clause(TracedClause),
    Fact(Formula),
    /// That a term or a node implies its image, or the converse. Of numbers, that they are equal.
    Equivalence(Subject, bool),
    /// That a case of a quantifier implies what the quantifier has become, or else the quantifier itself.
    Job(Term, usize, bool),
    /// That the step at this place of `euclid_steps` keeps the gcd.
    EuclidStep(usize),
    /// The lower or the upper bound of a tree of `ite`s, by its node in the proof.
    Bound(ProofNode, usize),
    /// One of the invariants of a node.
    Invariant(NodeId, usize),
}

pub struct Certifier<'a> {
    pub core: &'a Core,
    pub terms: &'a Terms,
    pub record: &'a Record,
    pub trace: &'a Trace,
    pub prover: Prover<'a>,
    pub meanings: Map<Item, Meaning>,
    pub originals: Map<Term, Operand>,
    pub equivalences: Map<Subject, Rc<Equivalence>>,
    /// For each instance, what its values have made of the terms so far.
    pub substitutions: Map<PassId, Map<ProofNode, Operand>>,
    /// The operands before each step that a proof has needed.
    pub euclid_steps: Vec<[Number; 2]>,
    /// By node of the proof, the least and the greatest leaf of a tree that has only constant ones.
    pub ranges: Map<ProofNode, Option<[Int; 2]>>,
    /// Whether asserted signs have simplified anything.
    has_signs: bool,
    tasks: Vec<Task>,
    pending: Map<Task, StepId>,
}

/// The lines of a proof of the last refutation of `core`, which took so many steps. `None` if it has kept no record.
pub fn certify(
    core: &Core,
    terms: &Terms,
    effort: u64,
    name: &dyn Fn(Function) -> String,
    cx: &Context,
) -> Option<(String, Holes)> {
    let (record, unlimited) = (core.graph.record.as_deref()?, Context::default());
    let mut certifier = Certifier {
        core,
        terms,
        record,
        trace: core.kernel.sat.trace()?,
        prover: Prover::new(Steps::new(Store::new(terms)), refute_conjunction, &unlimited),
        meanings: Map::default(),
        originals: Map::default(),
        equivalences: Map::default(),
        substitutions: Map::default(),
        euclid_steps: Vec::new(),
        ranges: Map::default(),
        has_signs: record.passes.iter().any(|pass| matches!(pass.kind, PassKind::Signs(_))),
        tasks: Vec::new(),
        pending: Map::default(),
    };
    let root = certifier.conclude(record.conclusion.as_ref()?);
    certifier.prover.cx = cx;
    certifier.settle(
        root,
        cx.steps()
            .saturating_add(BASE_PROOF_STEPS)
            .saturating_add(effort.saturating_mul(PROOF_STEPS_PER_SEARCH_STEP)),
    );
    let steps = &mut certifier.prover.steps;
    let root = if steps.terms.is_overgrown { steps.add([], Justification::Hole("limit")) } else { root };
    Some(write(steps, root, name))
}

impl Certifier<'_> {
    /// The step for `task`, with the clause that `state` gives if it is new.
    pub fn pending(&mut self, task: Task, state: impl FnOnce(&mut Self) -> Vec<Prop>) -> StepId {
        if let Some(&step) = self.pending.get(&task) {
            return step;
        }
        let clause = state(self);
        self.tasks.push(task);
        *self
            .pending
            .entry(task)
            .or_insert(self.prover.steps.add(clause, Justification::Pending(self.tasks.len() - 1)))
    }

    pub fn prove(&mut self, goal: &[Prop], hints: Vec<StepId>) -> Result<Option<StepId>, Stop> {
        self.prover.prove(goal, &Plan { hints, ..Plan::default() }, STRUCTURAL)
    }

    /// The empty clause, from the assumptions and the clause that denies them.
    fn conclude(&mut self, Conclusion { clause, assumptions, pass }: &Conclusion) -> StepId {
        let mut hints = Vec::new();
        for &term in assumptions {
            let (formula, original) = (self.translation(term).formula(), self.original(term).prop());
            hints.push(self.prover.steps.assume(original));
            hints.extend(self.implication(Subject::Term(term), true));
            hints.extend(self.implication(Subject::Node(*pass, formula.node()), formula.is_positive()));
        }
        hints.push(self.clause(*clause));
        // This is all unit propagation. It tells which assumptions are needed.
        let found =
            self.prover.prove(&[], &Plan { hints, ..Plan::default() }, WITHOUT_UNFOLDING).ok().flatten();
        found.unwrap_or_else(|| self.prover.steps.add([], Justification::Hole("assumption")))
    }

    /// Proves the pending steps that `root` rests on. Past the step count `until`, each gets only a little effort.
    fn settle(&mut self, root: StepId, until: u64) {
        let (cx, mut stack, mut seen, mut is_stopped) = (self.prover.cx, vec![root], Vec::new(), false);
        while let Some(step) = stack.pop() {
            seen.resize(self.prover.steps.count(), false);
            if std::mem::replace(&mut seen[step.index()], true) {
                continue;
            } else if let Justification::Pending(number) = self.prover.steps[step].justification {
                let (task, goal) = (self.tasks[number], self.prover.steps[step].clause.clone());
                let rule = self.by_hints(task).unwrap_or_else(|| {
                    let budget = (until.saturating_sub(cx.steps()) / 2).max(LEAST_PROOF_STEPS);
                    match if is_stopped {
                        Err(Stop::Timeout)
                    } else {
                        cx.within(budget, || self.attempt(task, &goal))
                    } {
                        Ok(Some(Some(found))) => Justification::Same(found),
                        Ok(_) => Justification::Hole(self.kind(task)),
                        Err(stop) => (is_stopped = stop != Stop::Depth, Justification::Hole("limit")).1,
                    }
                });
                if let Justification::Hole(kind) = rule {
                    log::info!("a proof lacks a step of the kind {kind}, with {} literals", goal.len());
                }
                self.prover.steps.justify(step, rule);
            }
            stack.extend(self.prover.steps[step].justification.premises());
        }
    }

    fn attempt(&mut self, task: Task, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        // An invariant may rest on an assertion, whose translation should therefore do without it.
        if let Task::Equivalence(subject @ Subject::Term(_), is_forward) = task
            && self.has_signs
        {
            self.prover.oldest_unproved = Some(ProofNode::new(0));
            if let Some(Some(step)) = self
                .prover
                .cx
                .within(LEAST_PROOF_STEPS, || self.prove_equivalence(subject, is_forward, goal))?
            {
                return Ok(Some(step));
            }
        }
        self.prover.oldest_unproved = None;
        match task {
            Task::Clause(clause) => self.prove_clause(clause, goal),
            Task::Fact(formula) => self.prove_fact(formula, goal),
            Task::Equivalence(subject, is_forward) => self.prove_equivalence(subject, is_forward, goal),
            Task::Job(term, job, is_forward) => self.prove_job(term, job, is_forward, goal),
            Task::EuclidStep(step) => self.prove_euclid_step(step, goal),
            Task::Bound(tree, _) => self.prove_bound(tree, goal),
            Task::Invariant(node, _) => self.prove_invariant(node, goal),
        }
    }

    /// The name of a hole.
    fn kind(&self, task: Task) -> &'static str {
        match task {
            Task::Clause(clause) => self.kind_of_clause(clause),
            Task::Fact(formula) if self.is_recognised_gcd(formula) => "recursive-gcd",
            Task::Fact(_) => "preprocessing",
            Task::Equivalence(..) | Task::EuclidStep(_) | Task::Invariant(..) => "rewriting",
            Task::Bound(..) => "theory",
            Task::Job(..) => "quantifier",
        }
    }
}
