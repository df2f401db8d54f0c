//! Adding what a theory has sent: building the literals of each lemma, encoding them, and adding its clause.
//!
//! The assignment is left standing. The Boolean search undoes only as much of it as the new clauses contradict.
//!
//! A final check may only read the graph, so it *describes* the atoms of a lemma, and they are made here. For a lemma
//! that takes more building, such as an instance of a quantifier, it sends a *promise*, and is called back. It may also
//! ask for *spreading*: moving the point so that forms which need not be equal are not.

use super::state::Search;
use crate::base::{Context, Stop};
use crate::graph::Formula;
use crate::sat::Lit;
use crate::solver::theories::TheoryId;
use crate::theory::{ClauseOrigin, Lemma, LemmaQueue, Literal, Request, Role, Root};
use smallvec::SmallVec;

/// Carries out all that the theory `sender` has asked for in a final check, and encodes the new atoms.
pub fn add_lemmas(
    search: &mut Search,
    sender: TheoryId,
    lemmas: LemmaQueue,
    cx: &Context,
) -> Result<(), Stop> {
    let requests = lemmas.into_requests();
    // Spreading moves the point within the assignment, so it must come before any clause changes the assignment.
    for request in &requests {
        // Objects have different values already unless they must be equal, so there is nothing to spread among them.
        if let Request::Spread(forms) = request
            && !forms.iter().any(|form| search.graph().is_over_objects(form))
        {
            for theory in search.theories.all_mut() {
                theory.spread(forms, cx)?;
            }
        }
    }
    for request in requests {
        match request {
            Request::Spread(_) => {}
            Request::Lemma(lemma) => add_lemma(search, lemma, cx)?,
            Request::Promised(promise) => {
                let theory = search.theories.get_mut(sender);
                let lemma = theory.build_promised(promise, &mut search.rewriter, &mut search.sat, cx)?;
                add_lemma(search, lemma, cx)?;
                search.theories.get_mut(sender).promise_kept(promise);
            }
        }
    }
    search.encoder(cx).finish()
}

/// Adds one lemma in the way that its role asks for: as a root, which counts as an assertion; as a mere suggestion of
/// what to decide next; or else as a clause.
fn add_lemma(search: &mut Search, Lemma { kind, literals, hint }: Lemma, cx: &Context) -> Result<(), Stop> {
    let mut clause: Vec<Lit> = Vec::new();
    let mut options: SmallVec<[Formula; 4]> = SmallVec::new();
    for literal in literals {
        match literal {
            Literal::Known(lit) => clause.push(lit),
            described => options.push(described.into_formula(&mut search.rewriter)),
        }
    }
    let label = search.label(ClauseOrigin::Lemma { kind, hint });
    if kind.role == Role::Constraint {
        debug_assert!(clause.len() <= 1, "a root has one guard");
        // The clause `known or options` is the root `not known => options`.
        let guard = clause.first().map_or(Lit::TRUE, |&known| !known);
        return search.add_root(Root { guard, options }, label, cx);
    }
    for option in options {
        clause.push(search.encoder(cx).literal(option)?);
    }
    if kind.role == Role::Suggestion {
        for lit in clause {
            search.sat.suggest(lit);
        }
    } else {
        search.sat.label_next(label);
        search.sat.add_lemma(&clause);
    }
    Ok(())
}
