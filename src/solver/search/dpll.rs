//! The DPLL(T) loop.
//!
//! 1. CDCL and the propagating theories reach a full assignment, or refute the query.
//! 2. The theories have their final checks.
//! 3. If all accept, the query is satisfiable. Otherwise their lemmas are added, and CDCL goes on.
//!
//! A *scheduler* shares the work out by steps, and interrupts CDCL when one of two other jobs is due. *Local search*
//! changes one value at a time, and may end the loop with a model of its own. An *episode* is a stretch of the search
//! under *suppositions*: extra assumptions with which a theory steers towards a model, such as that factors are small.
//!
//! A theory may also fail to settle an assignment. That is then *set aside*, which blocks it while others are tried
//! (see `assumptions`). A *doubt* is a theory's reason for neither refuting nor confirming an assignment.

use super::assumptions::Assumptions;
use super::final_checks::{ModelSource, RoundEnd, final_checks};
use super::lemmas::add_lemmas;
use super::state::Search;
use crate::base::{Context, Stop, Tactic};
use crate::graph::{Form, Formula};
use crate::local_search::{LOCAL_SEARCH, LocalSearch};
use crate::num::prove_primes;
use crate::sat::{Lit, SatResult};
use crate::solver::tuning::ASSIGNMENTS_AFTER_GIVING_UP;
use crate::theory::{Doubt, Episode, Goal, Job, Point, Scheduler};

/// Asking the theories what to suppose next.
const NEXT_EPISODE: Job = Job("next episode");
/// Ending the search because a theory has given up on an assignment. Other assignments may still have a model.
const GIVING_UP: Job = Job("giving up");

/// One question to the search.
pub struct Query<'a> {
    /// These formulas are assumed. [`Search::assume`] must just have given them.
    pub assumed: &'a [Formula],
    /// If there is a goal, only assignments count under which this form takes arbitrarily large values.
    pub goal: Option<Form>,
    /// Whether a point that a theory cannot confirm ends the search as a candidate. Otherwise other assignments are
    /// tried.
    pub stops_at_candidate: bool,
}

impl<'a> Query<'a> {
    /// The question whether the assertions and `assumed` have a model, or at least a candidate for one.
    pub fn assuming(assumed: &'a [Formula]) -> Self {
        Self { assumed, goal: None, stops_at_candidate: true }
    }
}

/// The answer to a query. After `Sat` and `Candidate`, the assignment stands until the search is next changed, so that
/// a model can be built from it.
pub enum Found {
    Sat {
        point: Point,
        source: ModelSource,
    },
    /// No theory objects to this integer point, but one cannot confirm it.
    Candidate {
        source: ModelSource,
        doubt: Doubt,
    },
    /// These assumed literals cannot all hold.
    Unsat(Vec<Lit>),
    GaveUp(Doubt),
}

impl Search {
    /// Answers one query.
    pub fn solve(&mut self, query: Query, cx: &Context) -> Result<Found, Stop> {
        let mut run = Run::start(self, query, cx);
        loop {
            if let Some(found) = run.local_search_turn()? {
                return Ok(found);
            }
            let found = match run.boolean_search_turn()? {
                Some(SatResult::Complete) => run.check_assignment()?,
                Some(SatResult::Unsat(failed)) => run.examine_refutation(failed)?,
                None => {
                    if run.scheduler.offer(NEXT_EPISODE, cx) {
                        run.next_episode(&[])?;
                    }
                    None
                }
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
    }
}

/// The state of the loop for one query.
struct Run<'a> {
    search: &'a mut Search,
    assumed: &'a [Formula],
    goal: Option<Goal<Form>>,
    stops_at_candidate: bool,
    assumptions: Assumptions,
    scheduler: Scheduler,
    local_search: LocalSearch,
    /// Why a theory first gave up on an assignment. That stays set aside, so if all others are refuted, the search
    /// gives up with this doubt.
    first_doubt: Option<Doubt>,
    cx: &'a Context,
}

impl<'a> Run<'a> {
    /// Sets up the assumptions and the scheduler for `query`, and tells the theories that it begins.
    fn start(search: &'a mut Search, query: Query<'a>, cx: &'a Context) -> Self {
        // The search would take a solved constant to be free, and the model would give it another value.
        debug_assert!(search.solved.constants().iter().all(|&constant| !search.map.has_seen(constant)));
        let mut lits: Vec<Lit> = query.assumed.iter().map(|&formula| search.lit(formula)).collect();
        // What the theories learn from the goal holds only for this query. So it is guarded by a new literal, which
        // only this query assumes.
        let goal = query.goal.map(|form| Goal { form, guard: search.sat.new_var().lit(true) });
        lits.extend(goal.as_ref().map(|goal| goal.guard));

        let mut scheduler = Scheduler::default();
        // There are no episodes until a theory asks for one.
        scheduler.wait(NEXT_EPISODE, u64::MAX, cx);
        scheduler.decline_offers(GIVING_UP, ASSIGNMENTS_AFTER_GIVING_UP);
        for theory in search.theories.all_mut() {
            theory.start(&mut scheduler);
        }
        let has_variable_divisors = search.map.has_variable_divisors();
        let local_search = LocalSearch::new(search.graph().len(), has_variable_divisors, &mut scheduler, cx);
        let needs_theories =
            goal.is_some() || search.theories.all().iter().any(|theory| theory.must_be_consulted());
        // A model from local search passes no final check. So if one is needed, local search never gets a turn.
        if needs_theories || !cx.uses(Tactic::LocalSearch) {
            scheduler.wait(LOCAL_SEARCH, u64::MAX, cx);
        }
        Self {
            search,
            assumed: query.assumed,
            goal,
            stops_at_candidate: query.stops_at_candidate,
            assumptions: Assumptions::new(lits),
            scheduler,
            local_search,
            first_doubt: None,
            cx,
        }
    }

    /// Lets local search look for a model, if its turn is due. Gives the answer, if it finds one.
    fn local_search_turn(&mut self) -> Result<Option<Found>, Stop> {
        // Each assumed formula is a clause by itself.
        let clauses = self.search.roots.iter().map(|root| &root.options[..]).chain(self.assumed.chunks(1));
        let values =
            self.local_search.take_turn(self.search.graph(), clauses, &mut self.scheduler, self.cx)?;
        Ok(values
            .map(|values| Found::Sat { point: Point::Integral, source: ModelSource::LocalSearch(values) }))
    }

    /// Runs CDCL until it has a result. Gives `None` if local search or the next episode is due first.
    fn boolean_search_turn(&mut self) -> Result<Option<SatResult>, Stop> {
        let Self { search, scheduler, assumptions, cx, .. } = self;
        let steps = scheduler.steps_until(NEXT_EPISODE, cx).min(scheduler.steps_until(LOCAL_SEARCH, cx));
        cx.within(steps, || search.sat.search(assumptions.lits(), &mut search.theories.propagators(), cx))
    }

    /// Shows a full assignment to the theories. Gives the answer, if that ends the search.
    fn check_assignment(&mut self) -> Result<Option<Found>, Stop> {
        let Self { search, assumed, goal, stops_at_candidate, scheduler, cx, .. } = self;
        match final_checks(search, assumed, goal.as_ref(), *stops_at_candidate, scheduler, cx)? {
            RoundEnd::Accepted { point, source } => return Ok(Some(Found::Sat { point, source })),
            RoundEnd::Candidate { source, doubt } => return Ok(Some(Found::Candidate { source, doubt })),
            RoundEnd::Refined { sender, lemmas, wants_episode } => {
                add_lemmas(search, sender, lemmas, cx)?;
                if wants_episode {
                    self.next_episode(&[])?;
                }
            }
            RoundEnd::Postponed { assignment } => self.assumptions.set_aside(assignment, &mut search.sat),
            RoundEnd::GaveUp { assignment, doubt } => {
                // The first `ASSIGNMENTS_AFTER_GIVING_UP` offers are declined, so that other assignments get a try.
                if scheduler.offer(GIVING_UP, cx) {
                    return Ok(Some(Found::GaveUp(doubt)));
                }
                self.first_doubt.get_or_insert(doubt);
                self.assumptions.set_aside(assignment, &mut search.sat);
            }
        }
        Ok(None)
    }

    /// Looks at assumptions that cannot all hold. Gives the answer, if that ends the search.
    fn examine_refutation(&mut self, failed: Vec<Lit>) -> Result<Option<Found>, Stop> {
        if self.assumptions.are_of_query(&failed) {
            // The theories factor numbers with a fast test of primality that could be wrong. The large primes that it
            // has accepted are proved only here, when `unsat` may rest on them.
            if prove_primes(self.cx)? {
                return Ok(Some(Found::Unsat(failed)));
            }
            let reason = "the refutation may rest on a probable prime that could not be proved prime";
            return Ok(Some(Found::GaveUp(Doubt { nodes: Vec::new(), reason })));
        }
        if self.assumptions.rests_on_blocking(&failed) {
            // Only the assignments that were set aside are left. One that a theory gave up on would fare no better now.
            if let Some(doubt) = self.first_doubt.take() {
                return Ok(Some(Found::GaveUp(doubt)));
            }
            self.assumptions.unblock(&mut self.search.sat);
        }
        self.next_episode(&failed)?;
        Ok(None)
    }

    /// Starts the episode of the first theory that wants one, or else goes on with no suppositions. `failed` are the
    /// assumptions that were refuted, if that is what ended the last episode.
    fn next_episode(&mut self, failed: &[Lit]) -> Result<(), Stop> {
        let refuted = self.assumptions.suppositions_among(failed);
        let mut episode = Episode { suppositions: Vec::new(), steps: u64::MAX };
        for theory in self.search.theories.all_mut() {
            if let Some(wanted) = theory.next_episode(&refuted, &mut self.scheduler, self.cx) {
                episode = wanted;
                break;
            }
        }
        self.scheduler.wait(NEXT_EPISODE, episode.steps, self.cx);
        let mut formulas = Vec::new();
        for predicate in episode.suppositions {
            formulas.push(predicate.into_formula(&mut self.search.rewriter));
        }
        let supposed = self.search.assume(&formulas, self.cx)?;
        self.assumptions.suppose(supposed.formulas.into_iter().map(|formula| self.search.lit(formula)));
        Ok(())
    }
}
