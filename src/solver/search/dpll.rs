//! The DPLL(T) loop.
//!
//! 1. CDCL and the propagating theories reach a full assignment, or refute the query.
//! 2. The theories have their final checks, in the order of the kernel's list.
//! 3. If all accept, the query is satisfiable. Otherwise the lemmas are taken in, and the search goes on.
//!
//! Local search has turns in between, and may end the search with a model of its own.
//!
//! Besides the query, the search may assume two things for its own ends: what a theory supposes for an
//! *episode*, and that the assignments which were set aside stay blocked. A refutation that rests on either
//! only makes it drop them.

use super::candidate::Stage;
use super::core::Core;
use super::guess::{Guess, Guesser};
use super::lemmas::take_in;
use crate::base::{Context, Counter, Set, Stop};
use crate::graph::node::{Formula, NodeId, Shape};
use crate::num::{Linear, prove_primes};
use crate::sat::{Lit, Sat, SatResult};
use crate::solver::encode::relevance::Obligations;
use crate::solver::options::Engine;
use crate::solver::tuning::ASSIGNMENTS_AFTER_GIVING_UP;
use crate::theory::{Call, Candidate, Conjunction, Episode, FinalCheck, Goal, Point, Sink};
use std::cell::OnceCell;

const UNPROVED_PRIME: &str = "the refutation may rest on a probable prime that could not be proved prime";

/// Who has the values of a model.
pub enum Supplier {
    /// The assignment stands, and the stage at this place has the point. With objects, so have these calls.
    Theory(usize, Vec<Call>),
    LocalSearch(Guess),
}

pub enum Found {
    Sat {
        point: Point,
        supplier: Supplier,
    },
    /// Like `Sat`, but these universals could not be checked, for this reason.
    Candidate(Supplier, Vec<NodeId>, &'static str),
    /// These assumed literals cannot all hold.
    Unsat(Vec<Lit>),
    /// A theory cannot decide an assignment, because of this node and for this reason.
    GaveUp(Option<NodeId>, &'static str),
}

/// One question to the search.
pub struct Query<'a> {
    /// Encoded formulas.
    pub assumed: &'a [Formula],
    /// If given, only assignments count under which this form takes arbitrarily large values.
    pub goal: Option<Linear>,
    pub engine: Engine,
    /// Whether to try other assignments when one needs a quantifier that cannot be checked.
    pub is_patient: bool,
}

/// What the search assumes.
struct Assumptions {
    /// Those of the query, and then those of the episode.
    lits: Vec<Lit>,
    of_query: usize,
    /// The step count at which the episode ends.
    until: u64,
    /// While this is assumed, the assignments that were set aside are blocked. So a hard one cannot hide an
    /// easy model. It comes last.
    blocking: Option<Lit>,
}

impl Assumptions {
    /// Starts the next episode, after one whose suppositions among `failed` were refuted.
    fn next_episode(&mut self, core: &mut Core, failed: &[Lit], cx: &Context) -> Result<(), Stop> {
        let failed: Set<Lit> = failed.iter().copied().collect();
        let supposed = self.lits.drain(self.of_query..).filter(|&lit| Some(lit) != self.blocking);
        let refuted: Vec<usize> =
            supposed.enumerate().filter(|pair| failed.contains(&pair.1)).map(|pair| pair.0).collect();
        let episode = core.kernel.split().1.iter_mut().find_map(|theory| theory.next_episode(&refuted, cx));
        let Episode { suppositions, steps } =
            episode.unwrap_or(Episode { suppositions: Vec::new(), steps: u64::MAX });
        self.until = cx.steps().saturating_add(steps);
        let formulas: Vec<Formula> =
            suppositions.into_iter().map(|predicate| core.graph.predicate(predicate)).collect();
        let formulas = core.assume(&formulas, cx)?;
        self.lits.extend(formulas.into_iter().map(|formula| core.images.lit(formula)).chain(self.blocking));
        Ok(())
    }

    fn set_aside(&mut self, assignment: Vec<Lit>, sat: &mut Sat) {
        let guard = *self.blocking.get_or_insert_with(|| {
            let guard = sat.new_var().lit(true);
            self.lits.push(guard);
            guard
        });
        sat.backtrack(0);
        sat.add_lemma(&assignment.into_iter().chain([guard]).map(|lit| !lit).collect::<Vec<_>>());
    }
}

/// What the final checks made of one assignment.
enum Round {
    Accepted(Found),
    /// With whether a new episode is wanted.
    Refined(Sink, bool),
    /// With the literals of its conjunction, and why, if it is for good.
    SetAside(Vec<Lit>, Option<Found>),
}

pub fn search(core: &mut Core, query: Query, cx: &Context) -> Result<Found, Stop> {
    core.check_definitions();
    let mut lits: Vec<Lit> = query.assumed.iter().map(|&formula| core.images.lit(formula)).collect();
    let goal = query.goal.map(|form| Goal { form, guard: core.kernel.sat.new_var().lit(true) });
    lits.extend(goal.as_ref().map(|goal| goal.guard));
    core.kernel.divisibility.by_reference = query.engine == Engine::Reference;
    core.kernel.split().1.iter_mut().for_each(|theory| theory.start());
    let mut assumptions = Assumptions { of_query: lits.len(), lits, until: u64::MAX, blocking: None };
    let (mut gave_up, mut patience) = (None, ASSIGNMENTS_AFTER_GIVING_UP);
    let mut guesser = Guesser::new(
        core,
        goal.is_none() && !core.kernel.divisibility.is_on_show() && core.kernel.functions.fixed.is_none(),
        cx,
    );
    loop {
        if let Some(guess) = guesser.take_turn(core, query.assumed, cx)? {
            return Ok(Found::Sat { point: Point::Integral, supplier: Supplier::LocalSearch(guess) });
        }
        let (sat, mut theories) = core.kernel.propagating();
        match cx.within(assumptions.until.min(guesser.due).saturating_sub(cx.steps()), || {
            sat.search(&assumptions.lits, &mut theories, cx)
        })? {
            None if cx.steps() < assumptions.until => {}
            None => assumptions.next_episode(core, &[], cx)?,
            Some(SatResult::Unsat(failed)) => {
                let of_query: Set<Lit> = assumptions.lits[..assumptions.of_query].iter().copied().collect();
                if failed.iter().all(|lit| of_query.contains(lit)) {
                    return Ok(if prove_primes(cx)? {
                        Found::Unsat(failed)
                    } else {
                        Found::GaveUp(None, UNPROVED_PRIME)
                    });
                } else if let Some(guard) = assumptions.blocking.take_if(|guard| failed.contains(guard)) {
                    if let Some(found) = gave_up {
                        return Ok(found);
                    }
                    assumptions.lits.pop();
                    sat.backtrack(0);
                    sat.add_clause(&[!guard]);
                }
                assumptions.next_episode(core, &failed, cx)?;
            }
            Some(SatResult::Complete) => {
                match final_checks(core, query.assumed, goal.as_ref(), query.is_patient, cx)? {
                    Round::Accepted(found) => return Ok(found),
                    Round::Refined(sink, replans) => {
                        take_in(core, sink, cx)?;
                        if replans {
                            assumptions.next_episode(core, &[], cx)?;
                        }
                    }
                    Round::SetAside(_, Some(found)) if patience == 0 => return Ok(found),
                    Round::SetAside(assignment, found) => {
                        patience -= usize::from(found.is_some());
                        gave_up = gave_up.or(found);
                        assumptions.set_aside(assignment, &mut core.kernel.sat);
                    }
                }
            }
        }
    }
}

fn final_checks(
    core: &mut Core,
    assumed: &[Formula],
    goal: Option<&Goal>,
    is_patient: bool,
    cx: &Context,
) -> Result<Round, Stop> {
    cx.count(Counter::FinalChecks);
    let Core { graph, images, kernel, roots, .. } = core;
    let (always_consults, uses_products) =
        (goal.is_some() || kernel.divisibility.by_reference, kernel.products.is_used());
    let is_cutting = kernel.divisibility.is_cutting(cx);
    let mut calls = OnceCell::new();
    let (sat, egraph, mut theories) = kernel.stages();
    let obligations = Obligations { graph, images, trail: sat.trail(), roots, assumed, goal };
    let (conjunction, mut sink) = (OnceCell::new(), Sink::default());
    let (mut point, mut supplier, mut place) = (Point::Fractional, 0, 0);
    while place < theories.len() {
        let (theory, source) = match theories.get_disjoint_mut([place, supplier]) {
            Ok([theory, source]) => (theory, Some(&**source)),
            Err(_) => (&mut theories[place], None),
        };
        let stage = Stage {
            obligations,
            conjunction: &conjunction,
            calls: &calls,
            egraph,
            point,
            supplier: source,
            always_consults,
            uses_products,
            is_cutting,
        };
        let outcome = theory.final_check(&stage, &mut sink, cx)?;
        let set_aside = |found: Option<Found>| {
            let Conjunction { constraints, quantified, distinct, .. } = stage.conjunction(cx)?;
            Ok(Round::SetAside(
                constraints
                    .iter()
                    .map(|constraint| constraint.1)
                    .chain(quantified.iter().map(|formula| formula.1))
                    .chain(distinct.iter().map(|list| list.1))
                    .collect(),
                found,
            ))
        };
        match outcome {
            FinalCheck::Accepted => {}
            // The stages before this one have not seen the new point.
            FinalCheck::Found(better) => {
                (point, supplier, place, calls) = (better, place, 0, OnceCell::new())
            }
            FinalCheck::Refined | FinalCheck::Replan => {
                return Ok(Round::Refined(sink, outcome == FinalCheck::Replan));
            }
            FinalCheck::Postponed => return set_aside(None),
            FinalCheck::GaveUp(Some(node), reason)
                if !is_patient && point == Point::Integral && graph[node].shape == Shape::Exists =>
            {
                return Ok(Round::Accepted(Found::Candidate(
                    Supplier::Theory(supplier, stage.calls(cx)?.all.clone()),
                    stage
                        .conjunction(cx)?
                        .quantified
                        .iter()
                        .filter(|formula| !formula.2)
                        .map(|formula| formula.0)
                        .collect(),
                    reason,
                )));
            }
            FinalCheck::GaveUp(node, reason) => return set_aside(Some(Found::GaveUp(node, reason))),
        }
        place += if place + 1 == supplier { 2 } else { 1 };
    }
    Ok(Round::Accepted(Found::Sat {
        point,
        supplier: Supplier::Theory(supplier, calls.take().map_or_else(Vec::new, |calls| calls.all)),
    }))
}
