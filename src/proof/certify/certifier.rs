//! The loop that proves the pending steps, from the empty clause backwards.

use super::clauses::{kind_of_hole, prove_clause};
use super::draft::{Direction, Draft, Subject, Task};
use super::eliminations::Elimination;
use super::evidence::{Conclusion, Evidence};
use super::facts::{is_recognised_gcd, prove_fact, prove_invariant};
use super::meanings::Meanings;
use super::ranges::Ranges;
use super::rewrites::{prove_equivalence, prove_gcd_rewrite};
use super::statements::Statements;
use crate::base::{Context, IdVec, Stop};
use crate::graph::record::PassKind;
use crate::proof::calculus::{Holes, Justification, ProofNode, Prop, StepId, Steps, Store, write};
use crate::proof::prove::{Plan, Prover};
use crate::proof::refute::refute_conjunction;
use crate::proof::tuning::{
    BASE_PROOF_STEPS, LEAST_PROOF_STEPS, PROOF_STEPS_PER_SEARCH_STEP, WITHOUT_UNFOLDING,
};
use crate::term::Function;

/// The lines and the holes of a proof of a refutation that took `search_steps`. `name` gives the script's name for each
/// declared function.
pub fn certify(
    evidence: Evidence,
    search_steps: u64,
    name: &dyn Fn(Function) -> String,
    cx: &Context,
) -> (String, Holes) {
    // The last step is made under no limit, so that there is a proof with holes even if no time is left.
    let unlimited = Context::default();
    let prover = Prover::new(Steps::new(Store::new(evidence.terms)), refute_conjunction, &unlimited);
    let mut statements = Statements::new(Meanings::new(evidence, Draft::new(prover)));
    let root = conclude(&mut statements, evidence.conclusion);
    statements.draft().prover.cx = cx;
    let budget = BASE_PROOF_STEPS.saturating_add(search_steps.saturating_mul(PROOF_STEPS_PER_SEARCH_STEP));
    let mut certifier = Certifier {
        statements,
        ranges: Ranges::default(),
        has_signs: evidence.record.passes().any(|pass| matches!(pass.kind, PassKind::Signs(_))),
        budget_ends: cx.steps().saturating_add(budget),
        is_stopped: false,
        cx,
    };
    certifier.justify_all_below(root);
    let steps = certifier.statements.steps();
    let root = if steps.terms.is_overgrown { steps.add([], Justification::Hole("limit")) } else { root };
    write(steps, root, name)
}

/// The empty clause, from the user's assumptions and the clause that denies them.
fn conclude(statements: &mut Statements, Conclusion { clause, assumptions, pass }: &Conclusion) -> StepId {
    let mut hints = Vec::new();
    for &term in assumptions {
        let original = statements.original(term).prop();
        hints.push(statements.steps().assume(original));
        hints.extend(statements.implication(Subject::Term(term), Direction::Forward));
        hints.extend(statements.rewriting(statements.translation(term).formula(), *pass, Direction::Forward));
    }
    hints.push(statements.clause(*clause));
    // This is all unit propagation. It tells which assumptions are needed.
    match statements.draft().prover.prove(&[], &Plan { hints, ..Plan::default() }, WITHOUT_UNFOLDING) {
        Ok(Some(step)) => step,
        Ok(None) | Err(_) => statements.steps().add([], Justification::Hole("assumption")),
    }
}

struct Certifier<'a> {
    statements: Statements<'a>,
    ranges: Ranges,
    /// Whether asserted signs have simplified anything.
    has_signs: bool,
    /// The step count past which each pending step gets only a little effort.
    budget_ends: u64,
    /// Whether one of the user's limits has been reached, so that all further steps are holes.
    is_stopped: bool,
    cx: &'a Context,
}

impl Certifier<'_> {
    /// Justifies the pending steps that `root` rests on, and those that these turn out to rest on.
    fn justify_all_below(&mut self, root: StepId) {
        let mut stack = vec![root];
        let mut is_seen: IdVec<StepId, bool> = IdVec::default();
        while let Some(step) = stack.pop() {
            is_seen.grow_to(self.statements.steps().count(), || false);
            if is_seen[step] {
                continue;
            }
            is_seen[step] = true;
            if let Some(task) = self.statements.draft().task_of(step) {
                let goal = self.statements.steps()[step].clause.clone();
                let justification = self.justification(task, &goal);
                if let Justification::Hole(kind) = justification {
                    log::info!("a proof lacks a step of the kind {kind}, with {} literals", goal.len());
                }
                self.statements.steps().justify(step, justification);
            }
            stack.extend(self.statements.steps()[step].justification.premises());
        }
    }

    fn justification(&mut self, task: Task, goal: &[Prop]) -> Justification {
        // A learned clause needs no search, since the trace says from which clauses propagation gives it.
        if let Task::Clause(clause) = task {
            let hints = self.statements.evidence().trace.hints(clause);
            if !hints.is_empty() {
                return Justification::Propagate(
                    hints.iter().map(|&hint| self.statements.clause(hint)).collect(),
                );
            }
        }
        if self.is_stopped {
            return Justification::Hole("limit");
        }
        let cx = self.cx;
        let budget = (self.budget_ends.saturating_sub(cx.steps()) / 2).max(LEAST_PROOF_STEPS);
        match cx.within(budget, || self.attempt(task, goal)) {
            Ok(Some(Some(found))) => Justification::Same(found),
            Ok(_) => Justification::Hole(self.kind_of_hole(task)),
            Err(stop) => {
                // Only this one step was too deep. Any other limit holds for the rest too.
                self.is_stopped = stop != Stop::Depth;
                Justification::Hole("limit")
            }
        }
    }

    /// Looks for a step whose clause is `goal`, or is part of it.
    fn attempt(&mut self, task: Task, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let statements = &mut self.statements;
        // An invariant may rest on an assertion, whose translation should therefore do without any invariant.
        if self.has_signs
            && let Task::Equivalence(subject @ Subject::Term(_), direction) = task
        {
            statements.draft().prover.oldest_unproved = Some(ProofNode::new(0));
            let without_invariants = || prove_equivalence(statements, subject, direction, goal);
            if let Some(Some(step)) = self.cx.within(LEAST_PROOF_STEPS, without_invariants)? {
                return Ok(Some(step));
            }
        }
        statements.draft().prover.oldest_unproved = None;
        match task {
            Task::Clause(clause) => prove_clause(statements, &mut self.ranges, clause, goal),
            Task::Fact(fact) => prove_fact(statements, fact, goal),
            Task::Equivalence(subject, direction) => prove_equivalence(statements, subject, direction, goal),
            Task::Case { quantifier, case, direction } => {
                Elimination::new(statements, quantifier).prove_case(case, direction, goal)
            }
            Task::GcdRewrite(number) => prove_gcd_rewrite(statements, number, goal),
            Task::Bound { tree, .. } => self.ranges.prove_bound(tree, goal, statements.draft()),
            Task::Invariant { node, .. } => prove_invariant(statements, node, goal),
        }
    }

    /// The name of the hole that `task` leaves if it is not proved.
    fn kind_of_hole(&self, task: Task) -> &'static str {
        let evidence = self.statements.evidence();
        match task {
            Task::Clause(clause) => kind_of_hole(clause, evidence),
            Task::Fact(fact) if is_recognised_gcd(fact, evidence) => "recursive-gcd",
            Task::Fact(_) => "preprocessing",
            Task::Equivalence(..) | Task::GcdRewrite(_) | Task::Invariant { .. } => "rewriting",
            Task::Bound { .. } => "theory",
            Task::Case { .. } => "quantifier",
        }
    }
}
