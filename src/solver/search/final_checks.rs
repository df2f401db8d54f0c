//! The final checks of one full assignment, which make one *round*. The DPLL(T) loop calls this, and acts on how the
//! round ends.
//!
//! One point is passed from theory to theory, in the order of `theories/list.rs`. The theory whose point it is, at
//! first the arithmetic, is the *supplier*. When a later theory replaces the point, the others have not seen the new
//! one, so the checks start again from the second theory. Objects get their values from one fixed theory, the
//! *numberer*, which gives equal objects the same number.
//!
//! The round ends as soon as a theory sends lemmas, puts the assignment off, or gives up. A theory may also *yield*,
//! which lets the later ones go first but keeps the point from being accepted. Or it may have a *doubt*: it can neither
//! refute nor confirm the point, which is then at best a *candidate* for a model.

use super::state::Search;
use crate::base::{Context, Counter, Stop};
use crate::graph::{Form, Formula, Graph, NodeId};
use crate::local_search::ConstantValues;
use crate::num::Int;
use crate::sat::Lit;
use crate::solver::theories::TheoryId;
use crate::theory::{
    Assignment, AssignmentCache, Call, Calls, Doubt, FinalCheck, Goal, LemmaQueue, Obligations,
    OtherTheories, Point, Scheduler, Theory, WantedPoint,
};

/// Who has the values of a model.
pub enum ModelSource {
    /// The assignment stands, and `supplier` has the point. `calls` are the applications that the assignment needs.
    Theory {
        supplier: TheoryId,
        calls: Vec<Call>,
    },
    LocalSearch(ConstantValues),
}

/// What the theories together have made of one assignment.
pub enum RoundEnd {
    /// All theories accept the point.
    Accepted { point: Point, source: ModelSource },
    /// No theory objects to an integer point, but one cannot confirm it.
    Candidate { source: ModelSource, doubt: Doubt },
    /// The search is to add the lemmas of `sender`, and go on.
    Refined { sender: TheoryId, lemmas: LemmaQueue, wants_episode: bool },
    /// The assignment, of which these literals matter, is to come back when all others are refuted.
    Postponed { assignment: Vec<Lit> },
    /// A theory cannot decide the assignment, of which these literals matter.
    GaveUp { assignment: Vec<Lit>, doubt: Doubt },
}

/// The theories around the one whose final check it is.
struct Others<'a> {
    graph: &'a Graph,
    /// The theory whose point it is. There is none during the first final check.
    supplier: Option<&'a dyn Theory>,
    /// The theory that gives objects their values, unless it is that theory's own final check.
    numberer: Option<&'a dyn Theory>,
    later: &'a [&'a mut (dyn Theory + 'static)],
}

impl OtherTheories for Others<'_> {
    fn value(&self, term: NodeId) -> Option<Int> {
        let theory = if self.graph.is_object(term) { self.numberer } else { self.supplier };
        theory?.value(term)
    }

    fn wanted_point(
        &self,
        assignment: &Assignment,
        scheduler: &Scheduler,
        cx: &Context,
    ) -> Result<WantedPoint, Stop> {
        for theory in self.later {
            let wanted = theory.wanted_point(assignment, scheduler, cx)?;
            if wanted != WantedPoint::Any {
                return Ok(wanted);
            }
        }
        Ok(WantedPoint::Any)
    }

    fn has_work(&self, assignment: &Assignment, cx: &Context) -> Result<bool, Stop> {
        for theory in self.later {
            if theory.has_work(assignment, cx)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// One assignment on its way through the theories.
struct Round<'a> {
    theories: &'a mut [&'a mut (dyn Theory + 'static)],
    /// The position of the theory that gives objects their values.
    numberer: usize,
    /// The assertions and assumptions, and the trail that makes them true.
    obligations: Obligations<'a>,
    /// What one theory has worked out about the assignment, and the later ones can use.
    cache: AssignmentCache,
    point: Point,
    supplier: TheoryId,
}

impl Round<'_> {
    /// Calls `work` with the theory `id`, and with the assignment as that theory sees it.
    fn with_theory<T>(&mut self, id: TheoryId, work: impl FnOnce(&mut dyn Theory, &Assignment) -> T) -> T {
        // The list is cut around the theory, so that it can be changed while it reads the others.
        let (earlier, rest) = self.theories.split_at_mut(id.index());
        let (own, later) = rest.split_first_mut().expect("an id is that of a theory");
        let other = |position: usize| -> Option<&dyn Theory> {
            let found = if position < id.index() {
                earlier.get(position)
            } else {
                later.get(position.checked_sub(id.index() + 1)?)
            };
            found.map(|theory| &**theory)
        };
        let graph = self.obligations.graph;
        let others =
            Others { graph, supplier: other(self.supplier.index()), numberer: other(self.numberer), later };
        work(&mut **own, &Assignment::new(self.obligations, self.point, &self.cache, &others))
    }

    /// The literals on which the assignment relies to make the assertions true. The theories look at no others.
    fn relevant_lits(&mut self, asker: TheoryId, cx: &Context) -> Result<Vec<Lit>, Stop> {
        self.with_theory(asker, |_, assignment| Ok(assignment.conjunction(cx)?.lits().collect()))
    }

    /// Where a model can get its values. If the assignment has calls, some final check has listed them at this point.
    fn into_source(mut self) -> ModelSource {
        ModelSource::Theory {
            supplier: self.supplier,
            calls: self.cache.take_calls().map_or_else(Vec::new, Calls::into_all),
        }
    }
}

/// Has the theories examine the assignment that stands. `stops_at_candidate` says whether a point that one of them
/// cannot confirm is of any use.
pub fn final_checks(
    search: &mut Search,
    assumed: &[Formula],
    goal: Option<&Goal<Form>>,
    stops_at_candidate: bool,
    scheduler: &mut Scheduler,
    cx: &Context,
) -> Result<RoundEnd, Stop> {
    cx.count(Counter::FinalChecks);
    let Search { rewriter, map, sat, theories, roots, .. } = search;
    let obligations = Obligations { graph: &rewriter.graph, map, trail: sat.trail(), roots, assumed, goal };
    let mut theories = theories.all_mut();
    let mut round = Round {
        numberer: theories
            .iter()
            .position(|theory| theory.numbers_objects())
            .expect("one theory numbers the objects"),
        theories: &mut theories,
        obligations,
        cache: AssignmentCache::default(),
        point: Point::Fractional,
        supplier: TheoryId::ALL[0],
    };
    let mut lemmas = LemmaQueue::default();
    // The first theory that could not confirm the present point, with its doubt.
    let mut doubter = None;
    // The last theory that has yielded its turn.
    let mut yielder = None;
    let mut unchecked = TheoryId::ALL.iter();
    while let Some(&id) = unchecked.next() {
        // A theory need not check its own point. The first one is named as the supplier before it has found any.
        let has_supplied_point = id == round.supplier && id != TheoryId::ALL[0];
        if has_supplied_point {
            continue;
        }
        match round.with_theory(id, |theory, assignment| {
            theory.final_check(assignment, &mut lemmas, scheduler, cx)
        })? {
            FinalCheck::Accepted => {}
            FinalCheck::Found(point) => {
                round.point = point;
                round.supplier = id;
                // The values of the calls were those at the old point.
                round.cache.take_calls();
                doubter = None;
                unchecked = TheoryId::ALL[1..].iter();
            }
            FinalCheck::Yielded => yielder = Some(id),
            FinalCheck::Unconfirmed(doubt) => doubter = doubter.or(Some((id, doubt))),
            FinalCheck::Refined => return Ok(RoundEnd::Refined { sender: id, lemmas, wants_episode: false }),
            FinalCheck::RefinedForNewEpisode => {
                return Ok(RoundEnd::Refined { sender: id, lemmas, wants_episode: true });
            }
            FinalCheck::Postponed => {
                return Ok(RoundEnd::Postponed { assignment: round.relevant_lits(id, cx)? });
            }
            FinalCheck::GaveUp(doubt) => {
                return Ok(RoundEnd::GaveUp { assignment: round.relevant_lits(id, cx)?, doubt });
            }
        }
        debug_assert!(lemmas.is_empty(), "a theory that sends lemmas ends the round");
    }
    // A theory that has yielded has more to do. So the search goes on with no lemmas, and comes to another round.
    if let Some(sender) = yielder {
        return Ok(RoundEnd::Refined { sender, lemmas, wants_episode: false });
    }
    match doubter {
        None => Ok(RoundEnd::Accepted { point: round.point, source: round.into_source() }),
        Some((_, doubt)) if stops_at_candidate && round.point == Point::Integral => {
            Ok(RoundEnd::Candidate { source: round.into_source(), doubt })
        }
        Some((id, doubt)) => Ok(RoundEnd::GaveUp { assignment: round.relevant_lits(id, cx)?, doubt }),
    }
}
