//! A full Boolean assignment with a point, as a final check sees it.
//!
//! The search makes an [`Assignment`] for each final check. Through it a theory reads the value of a term at the point,
//! the *conjunction* (those constraints on the trail that the assertions really need) and the *calls* (the applications
//! of functions in those constraints). The last two are worked out on first use, and are shared by all the theories.
//!
//! "Earlier" and "later" theories are meant in the order of the final checks, which `solver/theories/list.rs` gives.

use super::calls::Calls;
use super::conjunction::Conjunction;
use super::relevance::{Obligations, conjunction};
use super::scheduler::Scheduler;
use crate::base::{Context, Stop};
use crate::graph::{Form, Graph, NodeId};
use crate::num::Int;
use std::cell::OnceCell;

/// What the final checks so far have made of the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// The point is rational, and its values are rounded down.
    Fractional,
    /// Every value is an integer.
    Integral,
    /// An integer point exists, but is too large to build, or was not asked for. It has no values.
    Unbuilt,
}

/// What a theory would like an earlier one to do about a fractional point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WantedPoint {
    /// The later theory has no preference.
    Any,
    /// The later theory can only go on from an integer point, however long finding one takes.
    Integral,
    /// The later theory will look for a point of its own, so work on this one would be wasted.
    Own,
}

/// The theories other than the one whose final check it is. The search implements this, so no theory names another.
pub trait OtherTheories {
    /// The value of `term` at the point. It is `None` if no other theory has a value for the term.
    fn value(&self, term: NodeId) -> Option<Int>;

    /// The first answer of a later theory that is not [`WantedPoint::Any`], or else `Any`.
    fn wanted_point(
        &self,
        assignment: &Assignment,
        scheduler: &Scheduler,
        cx: &Context,
    ) -> Result<WantedPoint, Stop>;

    /// Whether a later theory has costly work to do.
    fn has_work(&self, assignment: &Assignment, cx: &Context) -> Result<bool, Stop>;
}

/// What is worked out when a final check first asks for it, and is then shared by the rest.
#[derive(Default)]
pub struct AssignmentCache {
    conjunction: OnceCell<Conjunction>,
    calls: OnceCell<Calls>,
}

impl AssignmentCache {
    /// Takes the calls out, if they were worked out. They hold values, so this must be done when the point is replaced.
    /// The conjunction depends only on the trail, and stays.
    pub fn take_calls(&mut self) -> Option<Calls> {
        self.calls.take()
    }
}

/// What one theory may read during its final check.
pub struct Assignment<'a> {
    pub graph: &'a Graph,
    /// Which kind of point it is. The numbers themselves come from [`Self::value`].
    pub point: Point,
    obligations: Obligations<'a>,
    cache: &'a AssignmentCache,
    others: &'a dyn OtherTheories,
}

impl<'a> Assignment<'a> {
    pub fn new(
        obligations: Obligations<'a>,
        point: Point,
        cache: &'a AssignmentCache,
        others: &'a dyn OtherTheories,
    ) -> Self {
        Self { graph: obligations.graph, point, obligations, cache, others }
    }

    /// The value of `form` at the point. The value of an object is a number that it shares with just the objects that
    /// are equal to it. A term that has no value is unconstrained, and so may as well be zero.
    pub fn value(&self, form: &Form) -> Int {
        form.eval_with(|term| self.value_of_term(term))
    }

    pub fn value_of_term(&self, term: NodeId) -> Int {
        self.others.value(term).unwrap_or(Int::ZERO)
    }

    /// The point, with one coordinate for each variable of `conjunction`.
    pub fn coordinates(&self, conjunction: &Conjunction) -> Vec<Int> {
        conjunction.terms.iter().map(|&term| self.value_of_term(term)).collect()
    }

    /// Whether the query asks for a form to take arbitrarily large values, and not just for one model.
    pub fn has_goal(&self) -> bool {
        self.obligations.goal.is_some()
    }

    /// The constraints that must hold at the point for the assertions to hold under this assignment.
    pub fn conjunction(&self, cx: &Context) -> Result<&'a Conjunction, Stop> {
        if let Some(known) = self.cache.conjunction.get() {
            return Ok(known);
        }
        let built = conjunction(self.obligations, cx)?;
        Ok(self.cache.conjunction.get_or_init(|| built))
    }

    /// The applications among the terms of the conjunction, with their values at the point.
    pub fn calls(&self, cx: &Context) -> Result<&'a Calls, Stop> {
        if let Some(known) = self.cache.calls.get() {
            return Ok(known);
        }
        let built = Calls::new(self.conjunction(cx)?, self.graph, |form| self.value(form), cx)?;
        Ok(self.cache.calls.get_or_init(|| built))
    }

    /// What the later theories would like done about a fractional point.
    pub fn wanted_point(&self, scheduler: &Scheduler, cx: &Context) -> Result<WantedPoint, Stop> {
        self.others.wanted_point(self, scheduler, cx)
    }

    /// Whether a later theory has costly work to do on this assignment.
    pub fn later_theory_has_work(&self, cx: &Context) -> Result<bool, Stop> {
        self.others.has_work(self, cx)
    }
}
