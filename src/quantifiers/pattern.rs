//! Patterns, which are also called triggers. A universal gets an instance for each term that matches one.
//!
//! The pattern `f(g(x), y + 1)` is a list of two calls. The first is `f(Nested, y + 1)`, and the second is `g(x)`,
//! which names the first argument of the first for its parent.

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
    /// A variable plus a form that has none. Matching it with `t` gives the variable the value `t - offset`.
    Variable { slot: Slot, offset: Form },
    /// A form with no variable, whose value the argument must have.
    Ground(Form),
    /// The result of a later call of the pattern, which names this argument for its parent.
    Nested,
    /// Arithmetic that is not looked into. It matches anything.
    Any,
}

/// One argument of one call of a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub call: CallId,
    pub argument: usize,
}

#[derive(Clone, Debug)]
pub struct PatternCall {
    pub head: Uninterpreted,
    pub arguments: Vec<Argument>,
    /// The argument of an earlier call that this call is, unless it is outermost.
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
    /// Lists of values for the variables that are tried whatever terms there are. Only a universal with no pattern has any.
    pub probes: Vec<Vec<Form>>,
}

impl Triggers {
    /// The forms whose values at the point matching needs.
    pub fn ground_forms(&self) -> Vec<&Form> {
        let mut forms = Vec::new();
        for argument in self.patterns.iter().flat_map(arguments) {
            match argument {
                Argument::Variable { offset: form, .. } | Argument::Ground(form) => forms.push(form),
                Argument::Nested | Argument::Any => {}
            }
        }
        forms.extend(self.probes.iter().flatten());
        forms
    }
}
