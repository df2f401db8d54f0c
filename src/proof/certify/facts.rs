//! Proves that a fact follows from the assertions, and that a division by a variable has its invariants.
//!
//! A *fact* is a formula that preprocessing has made of the assertions. The *record* says where each came from: from an
//! assertion, from other facts, or from a *pass*, which is one run of a substitution. Only that last move is proved
//! here. The facts before it are stated as *pending* proof steps, which `certifier.rs` brings back here in their turn.
//!
//! An *invariant* is a formula that the graph takes for granted of a node, such as `0 <= a mod d < d`. The graph makes
//! such a node only where it knows that `d` is positive, and the proof must show that again.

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

/// The steps by which `quantifier`, which is `exists x. p(x)`, implies what `pass` made of `p(w)` for its Skolem
/// constants `w`.
pub fn skolem_steps(statements: &mut Statements, quantifier: NodeId, pass: PassId) -> Vec<StepId> {
    let own = statements.meanings.node(quantifier).prop().node();
    // This call is only for its effect. It makes the terms for the Skolem constants before the axiom does, which fixes
    // the order in which the proof numbers its terms.
    statements.values(pass);
    let axiom = statements.steps().skolem(own);
    let body = statements.evidence().graph.existential(quantifier).body;
    statements.rewriting(body, pass, Direction::Forward).into_iter().chain([axiom]).collect()
}

/// The steps by which what `pass` made of `p(t)`, for its values `t`, implies `quantifier`, which is `exists x. p(x)`.
pub fn instance_steps(statements: &mut Statements, quantifier: NodeId, pass: PassId) -> Vec<StepId> {
    let own = statements.meanings.node(quantifier).prop().node();
    let values = statements.values(pass).into_iter().map(|binding| binding.value).collect();
    let axiom = statements.steps().instance(own, values);
    let body = statements.evidence().graph.existential(quantifier).body;
    statements.rewriting(body, pass, Direction::Backward).into_iter().chain([axiom]).collect()
}

/// Proves `goal`, which says that `fact` holds, from whatever the record says it came from. Gives `None` if the prover
/// fails, and at once for a recognised gcd.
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

/// Proves `goal`, which is an invariant of the division `node`. The first try is that the divisor is positive whatever
/// its variables are. The second may use the asserted signs, such as `d > 0`, that preprocessing relied on.
pub fn prove_invariant(
    statements: &mut Statements,
    node: NodeId,
    goal: &[Prop],
) -> Result<Option<StepId>, Stop> {
    let own = statements.meanings.node(node).number().as_node();
    let prover = &mut statements.draft().prover;
    // To keep the proof from being circular, it may use only the invariants of older nodes.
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

/// The facts from which preprocessing took the signs of terms, and each fact that they were rewritten to when constants
/// were replaced by their definitions. Such a replacement can make a new division, whose divisor only a rewritten fact
/// mentions.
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
