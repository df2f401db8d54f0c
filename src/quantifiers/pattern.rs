//! Patterns, which are also called triggers. They say which instances of a *universal*, a formula `forall x. ...`, are
//! worth making. With the pattern `f(x)`, the universal `forall x. f(x) > 0` gets the instance `f(a) > 0` once the term
//! `f(a)` turns up. `triggers.rs` chooses the patterns, and `matching.rs` finds the terms.
//!
//! A pattern is stored as a flat list of its calls. `f(g(x), y + 1)` has two. The first is `f(Nested, y + 1)`. The
//! second is `g(x)`, and its *parent* is the place where it stands: argument 0 of call 0. A pattern may have several
//! outermost calls, such as `f(x), g(y)`, which must all be matched together.

use crate::base::{IdVec, handle};
use crate::graph::Form;
use crate::term::Uninterpreted;

handle! {
    /// A variable of a universal, by its position among them.
    Slot
}

handle! {
    /// One call of a pattern, by its position in it.
    CallId
}

/// What one argument of a call must be.
#[derive(Clone, Debug)]
pub enum Argument {
    /// A variable plus an `offset` that has no variable. Matching it with `t` gives the variable the value
    /// `t - offset`.
    Variable { slot: Slot, offset: Form },
    /// A form with no variable, whose value the argument must have.
    Ground(Form),
    /// The result of a later call of the pattern, which names this argument for its parent.
    Nested,
    /// Arithmetic over variables that cannot be solved for one, such as `2*x` or `x + y`. It matches anything.
    Any,
}

/// One argument of one call of a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub call: CallId,
    pub argument: usize,
}

/// One application of the function `head` within a pattern.
#[derive(Clone, Debug)]
pub struct PatternCall {
    pub head: Uninterpreted,
    pub arguments: Vec<Argument>,
    /// The argument of an earlier call at which this call stands. An outermost call has none.
    pub parent: Option<Place>,
}

/// Calls that together mention all the variables. Each comes after the one that it is an argument of.
pub type Pattern = IdVec<CallId, PatternCall>;

/// The arguments of all the calls of `pattern`.
pub fn arguments(pattern: &Pattern) -> impl Iterator<Item = &Argument> {
    pattern.iter().flat_map(|call| &call.arguments)
}

/// How to find the instances of one universal.
#[derive(Clone, Debug, Default)]
pub struct Triggers {
    /// How many variables it has.
    pub variables: usize,
    pub patterns: Vec<Pattern>,
    /// Instances that are tried whatever terms there are, each as a list of terms for the variables. Only a universal
    /// with no pattern has any.
    pub fallback_instances: Vec<Vec<Form>>,
}

impl Triggers {
    /// The forms without variables whose values at the point are needed to find instances. They must be encoded to have
    /// any.
    pub fn ground_forms(&self) -> Vec<&Form> {
        let mut forms = Vec::new();
        for argument in self.patterns.iter().flat_map(arguments) {
            match argument {
                Argument::Variable { offset: form, .. } | Argument::Ground(form) => forms.push(form),
                Argument::Nested | Argument::Any => {}
            }
        }
        forms.extend(self.fallback_instances.iter().flatten());
        forms
    }
}
