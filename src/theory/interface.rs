//! The interface of a theory.
//!
//! While the Boolean search runs, a theory follows the trail and may propagate. At a full assignment, the
//! theories have their *final checks* in turn, cheap to costly. They pass one point along: each accepts it,
//! puts a better one in its place, or sends lemmas that rule it out.

use super::calls::Calls;
use super::conjunction::Conjunction;
use super::lemma::{Episode, Sink};
use crate::base::{Context, Stop};
use crate::num::{Int, Linear, Var};
use crate::term::{Sort, Sorts};

/// What the final checks so far have made of the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// It is rational, and its values are rounded down.
    Fractional,
    Integral,
    /// An integer point exists, but is too large to build, or was not asked for. It has no values.
    Unbuilt,
}

/// The end of a final check.
#[derive(Debug, PartialEq, Eq)]
pub enum FinalCheck {
    /// The theory has nothing against the point.
    Accepted,
    /// The theory has a point of its own, which [`Theory::value`] gives.
    Found(Point),
    /// The search is to take in the sink's lemmas, if there are any, and go on.
    Refined,
    /// Like `Refined`, and the theory would like a new episode.
    Replan,
    /// The budget for this assignment ran out. It is to come back when all others are refuted.
    Postponed,
    /// The assignment is outside what the theory decides, because of this term and for this reason.
    GaveUp(Option<Var>, &'static str),
}

/// A full Boolean assignment with a point, as a final check sees it.
pub trait Candidate {
    fn point(&self) -> Point;

    /// Whether the conjunction has a product.
    fn has_products(&self, cx: &Context) -> Result<bool, Stop>;

    /// The value at the point of a form over terms.
    fn value(&self, form: &Linear) -> Int;

    /// What the assignment needs for the assertions to hold. It is built when it is first asked for.
    fn conjunction(&self, cx: &Context) -> Result<&Conjunction, Stop>;

    /// Whether an integer point of the simplex might not do, so that branching for one would be wasted.
    fn needs_oracle(&self, cx: &Context) -> Result<bool, Stop>;

    /// The applications in the conjunction, with their values.
    fn calls(&self, cx: &Context) -> Result<&Calls, Stop>;

    /// Whether any term is an object: of a declared sort, an array or a datatype. Its value is a number for its class.
    fn has_objects(&self) -> bool;

    fn has_quantifiers(&self) -> bool;

    fn sorts(&self) -> &Sorts;

    /// The sort of a form over terms. Of all but objects, it may be given as `Int`.
    fn sort_of(&self, form: &Linear) -> Sort;

    /// Whether a later theory waits for an integer point all the same.
    fn insists_on_integers(&self) -> bool;
}

/// A theory takes in its atoms and terms through methods of its own, as the encoder meets them. One with
/// no atoms of its own needs only a final check.
pub trait Theory {
    /// A search for a new query begins.
    fn start(&mut self) {}

    /// What to suppose next. The last episode ran out of steps, or its suppositions of the indices `refuted`
    /// cannot hold together.
    fn next_episode(&mut self, _refuted: &[usize], _cx: &Context) -> Option<Episode> {
        None
    }

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop>;

    /// The value of `term` at the point that its last final check found, if that covers it.
    fn value(&self, _term: Var) -> Option<Int> {
        None
    }

    fn push(&mut self) {}

    /// Forgets what it took in since the matching `push`. Only the first `bool_vars` Boolean variables remain.
    fn pop(&mut self, _bool_vars: usize) {}
}
