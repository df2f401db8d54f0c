//! The searches within a search that quantifiers need. They are here because `quantifiers/` cannot start a search: the
//! search depends on it.
//!
//! With a universal such as `forall x. x < 0 or x >= c`, the search may end with only a *candidate*: a point that the
//! instances so far do not rule out, say `c = 5`. The universal is then put on *trial*. A new search looks for an `x`
//! that breaks it at that point, such as `x = 3`. Such a *counterexample* leads to an instance that rules the candidate
//! out, and if there is none, the universal holds (see `quantifiers/counterexamples.rs`).
//!
//! The evaluator comes here too, to learn whether a quantified formula holds in a model.

use super::dpll::{Found, Query};
use super::final_checks::ModelSource;
use super::lemmas::add_lemmas;
use super::model::value_at_point;
use super::state::Search;
use crate::base::{Context, Stop, Tactic};
use crate::graph::{Formula, NodeId, Rewriter};
use crate::num::Int;
use crate::quantifiers::{
    MAX_ALTERNATIONS, MAX_COUNTEREXAMPLE_ROUNDS, Subsearch, SubsearchAnswer, Trial, TrialOutcome,
};
use crate::solver::theories::TheoryId;
use crate::term::{Model, Reach, Term, Terms};
use crate::theory::{LemmaQueue, Point};

/// If a query for `assumed` has `found` only a candidate, goes on for a verdict: first with counterexamples, and then
/// with a search that tries other assignments too. Any other result is given back as it is.
pub fn pursue_candidate(
    search: &mut Search,
    assumed: &[Formula],
    found: Found,
    cx: &Context,
) -> Result<Found, Stop> {
    let found = refute_candidates(search, assumed, found, 0, cx)?;
    if !matches!(found, Found::Candidate { .. }) {
        return Ok(found);
    }
    // A query must start with no decisions made, and assuming nothing sees to that.
    search.assume(&[], cx)?;
    search.solve(Query { stops_at_candidate: false, ..Query::assuming(assumed) }, cx)
}

/// Puts the universals of a candidate on trial, adds the instances that break it, and solves again. Gives `Sat` if all
/// of them hold, and any other result of the search as it is. The result stays a candidate if a trial is undecided,
/// after [`MAX_COUNTEREXAMPLE_ROUNDS`], if the tactic is off, or if `depth`, the number of trials that this search is
/// nested in, is above [`MAX_ALTERNATIONS`].
fn refute_candidates(
    search: &mut Search,
    assumed: &[Formula],
    mut found: Found,
    depth: usize,
    cx: &Context,
) -> Result<Found, Stop> {
    if depth > MAX_ALTERNATIONS || !cx.uses(Tactic::Counterexamples) {
        return Ok(found);
    }
    for _ in 0..MAX_COUNTEREXAMPLE_ROUNDS {
        let Found::Candidate { source, doubt } = found else { break };
        let mut lemmas = LemmaQueue::default();
        for &quantifier in &doubt.nodes {
            match put_on_trial(search, quantifier, &source, depth, cx)? {
                TrialOutcome::Holds => {}
                TrialOutcome::Broken(instances) => {
                    // The graph holds a universal as the negation of an existential.
                    let premise = search.lit(!Formula::of(quantifier));
                    for terms in instances {
                        search.theories.quantifiers.send_instance(quantifier, premise, terms, &mut lemmas);
                    }
                }
                TrialOutcome::Undecided => return Ok(Found::Candidate { source, doubt }),
            }
        }
        // No trial has found a counterexample, so the candidate is a model.
        if lemmas.is_empty() {
            return Ok(Found::Sat { point: Point::Integral, source });
        }
        cx.fired(Tactic::Counterexamples);
        // Assuming nothing undoes the decisions, which the next query needs.
        search.assume(&[], cx)?;
        add_lemmas(search, TheoryId::Quantifiers, lemmas, cx)?;
        found = search.solve(Query::assuming(assumed), cx)?;
    }
    Ok(found)
}

/// Looks for a counterexample to one universal at the point of `source`, in a new search. The outcome is undecided if
/// trials cannot handle the universal, as when it calls a function.
fn put_on_trial(
    search: &mut Search,
    quantifier: NodeId,
    source: &ModelSource,
    depth: usize,
    cx: &Context,
) -> Result<TrialOutcome, Stop> {
    let value = |constant| value_at_point(search, source, constant);
    match Trial::new(quantifier, search.graph(), value, cx)? {
        Some(trial) => {
            trial.run(&mut search.rewriter, &mut Nested { search: Search::default(), depth: depth + 1 }, cx)
        }
        None => Ok(TrialOutcome::Undecided),
    }
}

/// The search for the counterexample of one trial.
struct Nested {
    search: Search,
    depth: usize,
}

impl Subsearch for Nested {
    fn rewriter(&mut self) -> &mut Rewriter {
        &mut self.search.rewriter
    }

    fn solve(
        &mut self,
        formula: Formula,
        unknowns: &[NodeId],
        cx: &Context,
    ) -> Result<SubsearchAnswer, Stop> {
        let assumed = self.search.assume(&[formula], cx)?.formulas;
        let found = self.search.solve(Query::assuming(&assumed), cx)?;
        Ok(match refute_candidates(&mut self.search, &assumed, found, self.depth, cx)? {
            Found::Sat { point: Point::Integral, source } => {
                let value =
                    |&unknown: &NodeId| value_at_point(&self.search, &source, unknown).unwrap_or(Int::ZERO);
                SubsearchAnswer::Values(unknowns.iter().map(value).collect())
            }
            Found::Unsat(_) => SubsearchAnswer::NoValues,
            Found::Sat { .. } | Found::Candidate { .. } | Found::GaveUp(_) => SubsearchAnswer::Unknown,
        })
    }
}

/// Whether a closed quantified formula holds in `model`, if that can be told. The evaluator calls this, since it cannot
/// search. Over integers, it takes a search of its own with the model's values put in.
pub fn evaluate_quantifier(
    quantified: Term,
    terms: &Terms,
    model: &Model,
    cx: &Context,
) -> Result<Option<bool>, Stop> {
    if let Some(&truth) = model.truths.get(&quantified) {
        return Ok(Some(truth));
    }
    if terms.reach(quantified) > Reach::Integers {
        return Ok(None);
    }
    let mut search = Search::within_model(model);
    let Ok(translation) = search.translate(quantified, terms, cx) else {
        // Either a limit has stopped it, which this passes on, or the values have made a number too large.
        cx.tick(0)?;
        return Ok(None);
    };
    let formula = translation.formula();
    if formula.is_constant() {
        return Ok(Some(formula == Formula::TRUE));
    }
    // The formula has no free symbol, so it holds exactly if it is satisfiable, and so does its negation. Deciding
    // either will do. The one that is not a negation goes first, since an existential is easier than a universal.
    for truth in [formula.is_positive(), !formula.is_positive()] {
        let assumed = search.assume(&[formula.signed(truth)], cx)?.formulas;
        let found = search.solve(Query::assuming(&assumed), cx)?;
        match pursue_candidate(&mut search, &assumed, found, cx)? {
            // Without values for their arguments, the functions have not been held to the model's tables.
            Found::Sat { point: Point::Unbuilt, .. } if search.theories.functions.has_calls() => {}
            Found::Sat { .. } => return Ok(Some(truth)),
            Found::Unsat(_) => return Ok(Some(!truth)),
            Found::GaveUp(_) | Found::Candidate { .. } => {}
        }
    }
    Ok(None)
}
