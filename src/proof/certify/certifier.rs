//! The entry point of proofs, and the loop that proves the pending steps, from the empty clause backwards.
//!
//! A *pending step* is a proof step that has a clause and no justification yet, and its [`Task`] says what it claims.
//! The loop hands each one to the prover for its kind of task, which may state further pending steps. A step that
//! cannot be proved becomes a *hole*, which is taken on trust and reported. So this always ends with a proof.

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
use crate::proof::calculus::{Justification, ProofNode, Prop, StepId, Steps, Store, Written, write};
use crate::proof::prove::{Plan, Prover};
use crate::proof::refute::refute_conjunction;
use crate::proof::tuning::{
    BASE_PROOF_STEPS, LEAST_PROOF_STEPS, PROOF_BUDGET_SHARES, PROOF_STEPS_PER_SEARCH_STEP, WITHOUT_UNFOLDING,
};
use crate::term::Function;

/// The text of a proof of the refutation in `evidence`, and its holes. The search took `search_steps` steps of work,
/// and the budget of the proof grows with those. `name` gives the script's name for each declared function.
pub fn certify(
    evidence: Evidence,
    search_steps: u64,
    name: &dyn Fn(Function) -> String,
    cx: &Context,
) -> Written {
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
    // Once a product was too large to expand, the terms mean nothing, so the whole proof is one hole.
    let root = if steps.terms.is_overgrown { steps.add([], Justification::Hole("limit")) } else { root };
    write(steps, root, name)
}

/// The step with the empty clause, from the user's assumptions and the clause that denies them.
fn conclude(statements: &mut Statements, Conclusion { clause, assumptions, pass }: &Conclusion) -> StepId {
    let mut hints = Vec::new();
    for &term in assumptions {
        // The assumption implies its translation, and that implies the formula that the search was given.
        let original = statements.original(term).prop();
        hints.push(statements.steps().assume(original));
        hints.extend(statements.implication(Subject::Term(term), Direction::Forward));
        hints.extend(statements.rewriting(statements.translation(term).formula(), *pass, Direction::Forward));
    }
    hints.push(statements.clause(*clause));
    // Unit propagation alone refutes the hints. The prover finds the order, and leaves out unused assumptions.
    match statements.draft().prover.prove(&[], &Plan { hints, ..Plan::default() }, WITHOUT_UNFOLDING) {
        Ok(Some(step)) => step,
        Ok(None) | Err(_) => statements.steps().add([], Justification::Hole("assumption")),
    }
}

/// The state of the loop.
struct Certifier<'a> {
    statements: Statements<'a>,
    /// The least and greatest values of the nests of `ite`s that have been met.
    ranges: Ranges,
    /// Whether preprocessing has decided atoms by asserted signs, such as `d > 0`. The invariants of a division by `d`,
    /// which are the formulas that the graph takes for granted of it, may then rest on those assertions.
    has_signs: bool,
    /// The count of steps of work past which each pending step gets only [`LEAST_PROOF_STEPS`].
    budget_ends: u64,
    /// Whether one of the user's limits has been reached. All further steps but learned clauses are then holes.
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

    /// Why `goal`, the clause of the pending step for `task`, holds. This is a hole if no proof is found in the budget.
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
        let left = self.budget_ends.saturating_sub(cx.steps());
        let budget = (left / PROOF_BUDGET_SHARES).max(LEAST_PROOF_STEPS);
        // To run out of this budget is the same as to find no proof.
        match cx.within(budget, || self.attempt(task, goal)).map(Option::flatten) {
            Ok(Some(found)) => Justification::Same(found),
            Ok(None) => Justification::Hole(self.kind_of_hole(task)),
            Err(stop) => {
                // The limit on the depth of recursion stops only this step. Any other limit stops the rest too.
                self.is_stopped = stop != Stop::Depth;
                Justification::Hole("limit")
            }
        }
    }

    /// Looks for a step whose clause is `goal`, or is part of it.
    fn attempt(&mut self, task: Task, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let statements = &mut self.statements;
        // An invariant may rest on an assertion. If the translation of that assertion used the invariant, the proof
        // would be circular. So a translation is first tried with no invariant: none is older than node 0.
        if self.has_signs
            && let Task::Equivalence(subject @ Subject::Term(_), direction) = task
        {
            statements.draft().prover.oldest_unproved = Some(ProofNode::new(0));
            let without_invariants = || prove_equivalence(statements, subject, direction, goal);
            if let Some(step) = self.cx.within(LEAST_PROOF_STEPS, without_invariants)?.flatten() {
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
            Task::GcdRewrite(rewrite) => prove_gcd_rewrite(statements, rewrite, goal),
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
