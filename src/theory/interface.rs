//! The interface of a theory. Its methods stand in the order in which they are first called.
//!
//! 1. The encoder shows each new atom and term to every theory, which *registers* those that are its own.
//! 2. The Boolean search runs. A theory that wants to follow it is a [`Propagator`](crate::sat::Propagator) too.
//! 3. At a full assignment, the theories have their *final checks* in turn, from cheap to costly. They pass along one
//!    *point*, which gives each term a number. Each theory accepts the point, puts a better one in its place, or sends
//!    *lemmas*: valid clauses that the assignment or the point breaks.
//! 4. If all accept, each describes its part of the model.
//!
//! Step 3 is *model-based theory combination*. In the method of Nelson and Oppen, theories tell each other the
//! equalities that they can prove. Here two terms count as equal when the point gives them the same number. If that
//! coincidence breaks a law of some theory, its lemma mentions the equality, and the search then decides it.

use super::assignment::{Assignment, Point, WantedPoint};
use super::conjunction::Predicate;
use super::encoding::Encoding;
use super::lemma::{Lemma, LemmaQueue, Promise};
use super::model::ModelDraft;
use super::scheduler::Scheduler;
use crate::base::{Context, Stop};
use crate::graph::{Form, Formula, NodeId, Rewriter};
use crate::num::Int;
use crate::sat::Sat;

/// Why a theory cannot say that an assignment has a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    /// The nodes that it could not deal with. A message names the first, if there is one.
    pub nodes: Vec<NodeId>,
    pub reason: &'static str,
}

/// The end of a final check.
#[derive(Debug, PartialEq, Eq)]
pub enum FinalCheck {
    /// The theory has nothing against the point.
    Accepted,
    /// The theory has a point of its own, whose values [`Theory::value`] gives. The other theories must see it.
    Found(Point),
    /// The theory objects. The search is to add the queued lemmas, if there are any, and go on.
    Refined,
    /// The search is to add the queued lemmas, and then to ask for the next [`Episode`].
    RefinedForNewEpisode,
    /// The theory has more to do, but lets the later ones go first. If they all accept, the search goes on.
    Yielded,
    /// The theory can neither refute the point nor vouch for it. If the later ones accept, the point is only a
    /// *candidate*: values that may or may not be a model.
    Unconfirmed(Doubt),
    /// The budget for this assignment ran out. The search is to come back to it when all others are refuted.
    Postponed,
    /// The assignment is outside what the theory decides.
    GaveUp(Doubt),
}

impl FinalCheck {
    /// The end of a final check whose only way to object is to send lemmas.
    pub fn accepted_unless(lemmas: &LemmaQueue) -> Self {
        if lemmas.is_empty() { Self::Accepted } else { Self::Refined }
    }
}

/// A stretch of the search in which a theory wants some predicates assumed, to steer it towards a model. The theory of
/// products may suppose that all factors are small, say. A refutation that rests on a supposition is no answer.
#[derive(Debug)]
pub struct Episode {
    pub suppositions: Vec<Predicate<Form>>,
    /// After this many steps, the theory is asked for the next episode.
    pub steps: u64,
}

/// A theory needs only [`Theory::final_check`]. Each other method does nothing unless it is overridden.
pub trait Theory {
    // Encoding

    /// Takes note of a node that is being encoded, if it is one of this theory's. Every theory sees each atom and term
    /// that is encoded, once, after its children, and in the order of the list of theories.
    fn register(&mut self, _node: NodeId, _encoding: &mut Encoding) {}

    /// Adds the clauses that make the literal of `formula` imply what it says. It is called when an atom is first put
    /// into a clause with this sign. It is called again if a limit stopped the encoding of the terms that it asked for.
    fn register_use(&mut self, _formula: Formula, _encoding: &mut Encoding) -> Result<(), Stop> {
        Ok(())
    }

    /// Finishes whatever a limit interrupted. It is called before new assertions are encoded.
    fn recover(&mut self, _cx: &Context) -> Result<(), Stop> {
        Ok(())
    }

    // Searching

    /// A search for a new query begins, with a new scheduler.
    fn start(&mut self, _scheduler: &mut Scheduler) {}

    /// Whether the query may be answered only through this theory's final check, and so not by local search.
    fn must_be_consulted(&self) -> bool {
        false
    }

    /// What the theory would like the earlier ones to do about a point that is not yet integral.
    fn wanted_point(
        &self,
        _assignment: &Assignment,
        _scheduler: &Scheduler,
        _cx: &Context,
    ) -> Result<WantedPoint, Stop> {
        Ok(WantedPoint::Any)
    }

    /// Whether its final check has costly work to do on `assignment`, so that an earlier theory must not starve it.
    fn has_work(&self, _assignment: &Assignment, _cx: &Context) -> Result<bool, Stop> {
        Ok(false)
    }

    /// Examines a full assignment, which all the earlier theories have accepted. `lemmas` is empty on entry.
    ///
    /// A theory may accept a fractional point unseen, since a later one will replace it. A [`Point::Unbuilt`] has no
    /// values to look at, and is not replaced. So a theory must then send lemmas that hold whatever the values are, or
    /// answer [`FinalCheck::Unconfirmed`]. The e-graph gives that answer on behalf of arrays and datatypes.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop>;

    /// Builds a lemma that its last final check has announced with [`LemmaQueue::promise`]. Unlike the final check,
    /// this may add nodes and atoms.
    fn build_promised(
        &mut self,
        _promise: Promise,
        _rewriter: &mut Rewriter,
        _sat: &mut Sat,
        _cx: &Context,
    ) -> Result<Lemma, Stop> {
        unreachable!("a theory that promises lemmas builds them")
    }

    /// The lemma of `promise` is now a clause of the search. A limit may stop a lemma before it gets that far.
    fn promise_kept(&mut self, _promise: Promise) {}

    /// Moves the theory's own point, within the same assignment, so that fewer of `forms` are equal. Forms that are
    /// equal only by accident would otherwise cost lemmas.
    fn spread(&mut self, _forms: &[Form], _cx: &Context) -> Result<(), Stop> {
        Ok(())
    }

    /// What to suppose next, if the theory wants anything supposed. `refuted` has the positions of those suppositions
    /// of the last episode that cannot hold together. It is empty if the episode ended for another reason, such as its
    /// steps.
    fn next_episode(
        &mut self,
        _refuted: &[usize],
        _scheduler: &mut Scheduler,
        _cx: &Context,
    ) -> Option<Episode> {
        None
    }

    // Values

    /// The value of `term` at the point that its last final check found, if that point covers it.
    fn value(&self, _term: NodeId) -> Option<Int> {
        None
    }

    /// Whether its [`Theory::value`] gives the objects their values, whoever has found the point. This is true of
    /// exactly one theory, the e-graph.
    fn numbers_objects(&self) -> bool {
        false
    }

    /// Adds its part of the model: rows of the tables of functions, and what its objects are made of.
    fn describe_model(&self, _draft: &mut ModelDraft) {}

    // Scopes

    /// The nodes from `first` on are about to be made for the user's own formulas, and not for lemmas.
    fn input_begins(&mut self, _first: NodeId) {}

    /// Opens a scope, as the `push` of SMT-LIB does.
    fn push(&mut self) {}

    /// Forgets what it registered since the matching `push`. Only the first `bool_vars` Boolean variables remain.
    fn pop(&mut self, _bool_vars: usize) {}
}
