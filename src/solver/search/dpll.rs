//! The DPLL(T) loop.
//!
//! 1. CDCL and the propagating theories reach a full assignment, or refute the query.
//! 2. The theories have their final checks, in the order of [`Kernel::split`](crate::solver::encode::kernel::Kernel::split).
//! 3. If all accept, the query is satisfiable. Otherwise the lemmas are taken in, and the search goes on.

use super::candidate::Stage;
use super::core::Core;
use super::lemmas::take_in;
use crate::base::Context;
use crate::num::Linear;
use crate::sat::{Candidate, FinalCheck, Goal, Lit, Point, SatResult, Sink};
use crate::solver::encode::relevance::Obligations;
use crate::solver::graph::node::Formula;
use crate::solver::options::Engine;
use crate::solver::outcome::Reason;
use std::cell::OnceCell;

pub enum Found {
    /// The assignment stands, and this theory has the point.
    Sat { point: Point, supplier: usize },
    /// These assumed literals cannot all hold.
    Unsat(Vec<Lit>),
}

/// One question to the search.
pub struct Query<'a> {
    /// Encoded formulas.
    pub assumed: &'a [Formula],
    /// If given, only assignments count under which this form takes arbitrarily large values.
    pub goal: Option<Linear>,
    pub engine: Engine,
}

/// What the final checks made of one assignment.
enum Round {
    Accepted(Found),
    Refined(Sink),
    /// With the literals of its conjunction.
    Postponed(Vec<Lit>),
}

pub fn search(core: &mut Core, query: Query, cx: &Context) -> Result<Found, Reason> {
    let mut assumptions = core.guards().to_vec();
    assumptions.extend(query.assumed.iter().map(|&formula| core.images.lit(formula)));
    let goal = query.goal.map(|form| Goal { form, guard: core.kernel.sat.new_var().lit(true) });
    assumptions.extend(goal.as_ref().map(|goal| goal.guard));
    core.kernel.divisibility.by_reference = query.engine == Engine::Reference;
    core.kernel.split().1.iter_mut().for_each(|theory| theory.start());
    // While this is assumed, the postponed assignments are blocked. So a hard one cannot hide an easy model.
    let mut postponing: Option<Lit> = None;
    loop {
        let (sat, mut theories) = core.kernel.split();
        if let SatResult::Unsat(failed) = sat.search(&assumptions, &mut theories, cx)? {
            let Some(guard) = postponing.take().filter(|guard| failed.contains(guard)) else {
                return Ok(Found::Unsat(failed));
            };
            assumptions.pop();
            sat.backtrack(0);
            sat.add_clause(&[!guard]);
            continue;
        }
        match final_checks(core, query.assumed, goal.as_ref(), cx)? {
            Round::Accepted(found) => return Ok(found),
            Round::Refined(sink) => take_in(core, sink, cx)?,
            Round::Postponed(lits) => {
                let sat = &mut core.kernel.sat;
                let guard = *postponing.get_or_insert_with(|| {
                    let guard = sat.new_var().lit(true);
                    assumptions.push(guard);
                    guard
                });
                sat.backtrack(0);
                sat.add_lemma(&lits.into_iter().chain([guard]).map(|lit| !lit).collect::<Vec<_>>());
            }
        }
    }
}

fn final_checks(
    core: &mut Core,
    assumed: &[Formula],
    goal: Option<&Goal>,
    cx: &Context,
) -> Result<Round, Reason> {
    let Core { graph, images, kernel, roots, .. } = core;
    let always_consults = goal.is_some() || kernel.divisibility.by_reference;
    let (sat, mut theories) = kernel.split();
    let obligations = Obligations { graph, images, trail: sat.trail(), roots, assumed, goal };
    let (conjunction, mut sink) = (OnceCell::new(), Sink::default());
    let (mut point, mut supplier) = (Point::Fractional, 0);
    for place in 0..theories.len() {
        let (earlier, rest) = theories.split_at_mut(place);
        let stage = Stage {
            obligations,
            conjunction: &conjunction,
            point,
            supplier: earlier.get(supplier).map(|theory| &**theory),
            always_consults,
        };
        match rest[0].final_check(&stage, &mut sink, cx)? {
            FinalCheck::Accepted => {}
            FinalCheck::Found(better) => (point, supplier) = (better, place),
            FinalCheck::Refined => return Ok(Round::Refined(sink)),
            FinalCheck::Postponed => {
                return Ok(Round::Postponed(
                    stage.conjunction(cx)?.constraints.iter().map(|constraint| constraint.1).collect(),
                ));
            }
            FinalCheck::GaveUp(reason) => return Err(Reason::Incomplete(reason)),
        }
    }
    Ok(Round::Accepted(Found::Sat { point, supplier }))
}
