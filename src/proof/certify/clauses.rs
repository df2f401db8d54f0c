//! Proves the clauses of the search that were not learned: those of the encoding, the assertions and the lemmas.
//!
//! `certifier.rs` calls this for each such clause that the refutation rests on. The work is done by the small prover in
//! `prove/`, and this file only writes its [`Plan`]: the *hints*, which are proof steps to start from, and the
//! *splits*, which are formulas to decide first. A list of efforts, such as [`STRUCTURAL`], says how hard the prover
//! tries.
//!
//! This is the one place where a proof goes by the theory that a lemma came from. A lemma of a kind that is not named
//! here gets the general provers, and is a *hole*, a step taken on trust, if those fail.

use super::evidence::Evidence;
use super::facts::{instance_steps, skolem_steps};
use super::ranges::Ranges;
use super::statements::Statements;
use crate::arrays::ARRAY_AXIOM;
use crate::base::Stop;
use crate::datatypes::DATATYPE_AXIOM;
use crate::divisibility::{CASES, DIVISOR_GAP, ORACLE_CONFLICT, QUOTIENT, SIZE};
use crate::equality::{CONGRUENCE, DISTINCT_PAIRS};
use crate::graph::{Formula, Shape};
use crate::lia::{GCD_TEST, GOMORY_CUT};
use crate::nonlinear::{EQUAL_FACTORS, POLYNOMIAL_CONFLICT, TANGENT};
use crate::proof::calculus::{Head, Prop, StepId};
use crate::proof::prove::Plan;
use crate::proof::tuning::{ARITHMETIC, FEW_BOUNDS, STRUCTURAL, WITH_UNFOLDING, WITHOUT_UNFOLDING};
use crate::quantifiers::{INSTANCE, SKOLEM};
use crate::sat::TracedClause;
use crate::theory::{ClauseOrigin, LemmaKind, ProofHint};

/// Why `clause` holds, if it is an assertion or a lemma. A clause of the Tseitin encoding has no origin, and nor has
/// one by which a theory explains a conflict or a propagation.
fn origin<'a>(clause: TracedClause, evidence: Evidence<'a>) -> Option<&'a ClauseOrigin> {
    evidence.trace.label_of(clause).map(|label| &evidence.clause_origins[label as usize])
}

/// The name of the hole that `clause` leaves if it is not proved.
pub fn kind_of_hole(clause: TracedClause, evidence: Evidence) -> &'static str {
    let Some(ClauseOrigin::Lemma { kind, .. }) = origin(clause, evidence) else { return "theory" };
    match *kind {
        SKOLEM | INSTANCE => "quantifier",
        GCD_TEST | GOMORY_CUT => "cut",
        ORACLE_CONFLICT => "oracle",
        TANGENT | EQUAL_FACTORS | POLYNOMIAL_CONFLICT => "product",
        SIZE | QUOTIENT | CASES | DIVISOR_GAP => "divisibility",
        _ => "theory",
    }
}

/// Proves `goal`, which is `clause` in the terms of the proof. Gives `None` if no proof is found.
pub fn prove_clause(
    statements: &mut Statements,
    ranges: &mut Ranges,
    clause: TracedClause,
    goal: &[Prop],
) -> Result<Option<StepId>, Stop> {
    match origin(clause, statements.evidence()) {
        Some(ClauseOrigin::Lemma { kind, hint }) => prove_lemma(statements, *kind, hint, goal),
        Some(&ClauseOrigin::Fact(fact)) => {
            let plan = Plan { hints: vec![statements.fact(fact)], ..Plan::default() };
            statements.draft().prover.prove(goal, &plan, WITH_UNFOLDING)
        }
        None => {
            let draft = statements.draft();
            let is_atom = |literal: &Prop| {
                matches!(draft.prover.steps.terms.head(literal.node()), Head::NonNegative | Head::Zero)
            };
            // A clause with a connective in it should follow from the definition of that connective.
            if !goal.iter().all(is_atom) {
                return draft.prover.prove(goal, &Plan::default(), WITH_UNFOLDING);
            }
            // A single atom may be a bound that the arithmetic has put on a nest of `ite`s.
            if let [bound] = *goal
                && let Some(step) = ranges.prove_range(bound, draft)?
            {
                return Ok(Some(step));
            }
            draft.prover.prove_atoms(goal)
        }
    }
}

/// Proves `goal`, which is a lemma of this `kind`. `hint` is what its theory noted down for the proof.
fn prove_lemma(
    statements: &mut Statements,
    kind: LemmaKind,
    hint: &ProofHint,
    goal: &[Prop],
) -> Result<Option<StepId>, Stop> {
    let mut plan = Plan::default();
    match *hint {
        ProofHint::None => {}
        ProofHint::Split(ref form) => plan.splits.push(statements.meanings.inequality(form)),
        // The arithmetic has kept a form, and the lemma follows by cases on the sign of that form.
        ProofHint::Kept(number) => {
            let form = statements.evidence().arithmetic.kept_split(number);
            plan.splits.push(statements.meanings.inequality(form));
        }
        // The lemma relates the quantifier `source` to its body, with the values that `pass` put in.
        ProofHint::Pass { source, pass } => {
            let steps = if kind == SKOLEM { skolem_steps } else { instance_steps };
            plan.hints = steps(statements, source, pass);
            // The hints give the lemma with little need to look inside its literals. `true` keeps the boundary from
            // being empty, which would mean that there is none.
            plan.boundary = goal.iter().map(|literal| literal.node()).chain([Prop::TRUE.node()]).collect();
        }
    }
    let prover = &mut statements.draft().prover;
    // Most kinds have a quick way, by a few axioms or by one split.
    let has_quick_way = match kind {
        SKOLEM | INSTANCE | CONGRUENCE | DISTINCT_PAIRS => return prover.prove(goal, &plan, STRUCTURAL),
        ARRAY_AXIOM | DATATYPE_AXIOM => {
            plan.hints = prover.member_axioms(goal);
            return prover.prove(goal, &plan, STRUCTURAL);
        }
        TANGENT | EQUAL_FACTORS => {
            plan.hints = prover.product_axioms(goal, &plan.splits);
            !plan.hints.is_empty()
        }
        GCD_TEST | GOMORY_CUT => true,
        _ => false,
    };
    if has_quick_way && let Some(step) = prover.prove(goal, &plan, WITHOUT_UNFOLDING)? {
        return Ok(Some(step));
    }
    // The slow way: the provers for integers refute the negation of the lemma from scratch.
    let hints = if kind == ORACLE_CONFLICT { asserted_bounds(statements) } else { Vec::new() };
    statements.draft().prover.prove(goal, &Plan { hints, ..Plan::default() }, ARITHMETIC)
}

/// The steps for the asserted bounds on single terms, such as `x <= 9`, or none if there are more than [`FEW_BOUNDS`].
///
/// The *oracle*, the solver's procedure for divisibility, may find a conflict that needs no bound. With the bounds, the
/// proof can still be far easier, since it may try all values.
fn asserted_bounds(statements: &mut Statements) -> Vec<StepId> {
    let Evidence { graph, clause_origins, .. } = statements.evidence();
    let mut bounds: Vec<Formula> = Vec::new();
    // Only the facts before the first lemma are looked at, so that this is quick however many lemmas there are.
    for origin in clause_origins {
        let &ClauseOrigin::Fact(fact) = origin else { break };
        if graph.shape(fact.node()) == Shape::NonNegative && graph.children(fact.node()).count() == 1 {
            bounds.push(fact);
        }
        if bounds.len() > FEW_BOUNDS {
            return Vec::new();
        }
    }
    bounds.into_iter().map(|bound| statements.fact(bound)).collect()
}
