//! Proving that a fact follows from the assertions, and that a division by a variable has its invariants.

use super::draft::{Direction, Subject};
use super::evidence::Evidence;
use super::statements::Statements;
use crate::base::Stop;
use crate::euclid::defines_gcd;
use crate::graph::record::{Origin, PassId, PassKind, Record};
use crate::graph::{Formula, NodeId};
use crate::proof::calculus::{Prop, StepId};
use crate::proof::prove::Plan;
use crate::proof::tuning::UP_TO_TWO_LEVELS;

/// Whether `fact` is the axiom of a recursive function that the solver has found to be the gcd. That took an induction,
/// for which the calculus has no rule.
pub fn is_recognised_gcd(fact: Formula, evidence: Evidence) -> bool {
    matches!(evidence.record.origin(fact), Some(&Origin::Asserted(term)) if defines_gcd(evidence.terms, term))
}

/// The steps from `exists x. p(x)` to what `pass` made of `p` at its witnesses.
pub fn skolem_steps(statements: &mut Statements, quantifier: NodeId, pass: PassId) -> Vec<StepId> {
    let own = statements.meanings.node(quantifier).prop().node();
    // The witnesses are made before the axiom, so that the proof numbers its terms in that order.
    statements.values(pass);
    let axiom = statements.steps().skolem(own);
    let body = statements.evidence().graph.existential(quantifier).body;
    statements.rewriting(body, pass, Direction::Forward).into_iter().chain([axiom]).collect()
}

/// The steps from what `pass` made of `p` at some terms to `exists x. p(x)`.
pub fn instance_steps(statements: &mut Statements, quantifier: NodeId, pass: PassId) -> Vec<StepId> {
    let own = statements.meanings.node(quantifier).prop().node();
    let values = statements.values(pass).into_iter().map(|binding| binding.value).collect();
    let axiom = statements.steps().instance(own, values);
    let body = statements.evidence().graph.existential(quantifier).body;
    statements.rewriting(body, pass, Direction::Backward).into_iter().chain([axiom]).collect()
}

/// Proves `goal`, which says that `fact` holds, from whatever the record says it came from.
pub fn prove_fact(statements: &mut Statements, fact: Formula, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
    if is_recognised_gcd(fact, statements.evidence()) {
        return Ok(None);
    }
    let mut hints = Vec::new();
    match statements.evidence().record.origin(fact) {
        Some(&Origin::Asserted(term)) => {
            let original = statements.original(term).prop();
            hints.extend(statements.implication(Subject::Term(term), Direction::Forward));
            hints.push(statements.steps().assume(original));
        }
        Some(&Origin::Rewritten { before, pass }) => {
            hints.extend(statements.rewriting(before, pass, Direction::Forward));
            hints.push(statements.fact(before));
        }
        Some(&Origin::Witnessed { quantifier, pass }) => {
            hints = skolem_steps(statements, quantifier, pass);
            hints.push(statements.fact(Formula::of(quantifier)));
        }
        Some(Origin::Follows(sources)) => hints.extend(sources.iter().map(|&source| statements.fact(source))),
        // A conjunct with no origin was added because it always holds.
        None => {}
    }
    statements.draft().prove(goal, hints)
}

/// Proves an invariant of the division `node`. Its divisor is positive by its shape, or else by the asserted signs that
/// have simplified it.
pub fn prove_invariant(
    statements: &mut Statements,
    node: NodeId,
    goal: &[Prop],
) -> Result<Option<StepId>, Stop> {
    let own = statements.meanings.node(node).number().as_node();
    let prover = &mut statements.draft().prover;
    prover.oldest_unproved = own;
    if let Some(step) = prover.prove(goal, &Plan::default(), UP_TO_TWO_LEVELS)? {
        return Ok(Some(step));
    }
    // A fact about the node itself, or about a later one, might rest on this very invariant.
    let Evidence { graph, record, .. } = statements.evidence();
    let is_older = |fact: &Formula| graph.children(fact.node()).all(|child| child < node);
    let hints =
        facts_about_signs(record).into_iter().filter(is_older).map(|fact| statements.fact(fact)).collect();
    statements.draft().prove(goal, hints)
}

/// The facts that signs were taken from, and all that later definitions made of them. A division may have come from
/// such a later pass, and then only those images speak of it.
fn facts_about_signs(record: &Record) -> Vec<Formula> {
    let mut superseded = Vec::new();
    let mut latest: Vec<Formula> = Vec::new();
    for pass in record.passes() {
        match &pass.kind {
            PassKind::Signs(sources) => latest.extend(sources),
            PassKind::Definitions => {
                for fact in &mut latest {
                    let Some(image) = pass.images.get(&fact.node()) else { continue };
                    let image = image.formula().signed(fact.is_positive());
                    if record.origin(image).is_some() {
                        superseded.push(*fact);
                        *fact = image;
                    }
                }
            }
            PassKind::Instance(_) => {}
        }
    }
    superseded.extend(latest);
    superseded
}
