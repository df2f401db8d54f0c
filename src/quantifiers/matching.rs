//! E-matching: finding the terms that match a pattern, *modulo equality*. A *pattern* is a term with variables of a
//! quantifier in it, stored as a list of its calls (see `pattern.rs`). `theory.rs` makes an instance of the quantifier
//! for each match.
//!
//! If the assignment has `f(a)` and `a = g(b)`, then it matches `f(g(x))` with `b` for `x`, though no such term is
//! written anywhere. The matcher takes a call of `f`, and then looks for a call of `g` whose value is that of its
//! argument. So two terms count as equal if the point gives them the same value, which also sees the equalities of
//! arithmetic. The values change from one point to the next, so each final check matches afresh.

use super::pattern::{Argument, CallId, Pattern, PatternCall, Place, Slot};
use super::tuning::MAX_MATCHES;
use crate::base::{Context, IdVec, Map, Stop};
use crate::graph::Form;
use crate::num::Int;
use crate::term::Uninterpreted;
use crate::theory::{Assignment, Call, Calls};

/// Which of the calls of one function are wanted.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    All,
    WithResult(Int),
    WithArgument { position: usize, value: Int },
}

/// The value that a match gives a variable, and the argument that it was read from.
#[derive(Clone)]
struct VariableValue {
    value: Int,
    place: Place,
}

/// A match, which may be incomplete.
pub struct Match<'a> {
    /// The call of the assignment for each call of the pattern so far.
    pub calls: IdVec<CallId, &'a Call>,
    variables: IdVec<Slot, Option<VariableValue>>,
}

impl<'a> Match<'a> {
    /// The values of the variables at the point.
    pub fn values(&self) -> Vec<Int> {
        self.variables.iter().flatten().map(|bound| bound.value.clone()).collect()
    }

    /// The terms for the variables. A variable that was read from the argument `t`, where the pattern has `x + offset`,
    /// gets `t - offset`.
    pub fn terms(&self, pattern: &Pattern) -> Vec<Form> {
        let term = |&VariableValue { place, .. }: &VariableValue| {
            let Argument::Variable { offset, .. } = &pattern[place.call].arguments[place.argument] else {
                unreachable!("only a variable is bound")
            };
            &self.calls[place.call].arguments[place.argument] - offset
        };
        self.variables.iter().flatten().map(term).collect()
    }

    /// Forgets the calls from `first` on, and the values that were read from them.
    fn backtrack(&mut self, first: CallId) {
        self.calls.truncate(first.index());
        for variable in self.variables.iter_mut() {
            variable.take_if(|bound| bound.place.call >= first);
        }
    }

    /// Takes `call` for the next call of the pattern, which is `wanted`. Tells whether their arguments agree.
    fn extend(&mut self, wanted: &PatternCall, call: &'a Call, assignment: &Assignment) -> bool {
        let id = self.calls.push(call);
        for (position, (argument, given)) in wanted.arguments.iter().zip(&call.argument_values).enumerate() {
            // The first occurrence of a variable gives it its value, and each later one must agree with that.
            let agrees = match argument {
                Argument::Variable { slot, offset } => {
                    let value = given - assignment.value(offset);
                    let place = Place { call: id, argument: position };
                    let bound = self.variables[*slot]
                        .get_or_insert_with(|| VariableValue { value: value.clone(), place });
                    bound.value == value
                }
                Argument::Ground(form) => assignment.value(form) == *given,
                // A nested call is looked up by this value when its turn comes.
                Argument::Nested | Argument::Any => true,
            };
            if !agrees {
                return false;
            }
        }
        true
    }
}

/// The calls of one assignment, indexed for matching. Of calls with equal argument values, only the oldest is kept.
pub struct Matcher<'a> {
    assignment: &'a Assignment<'a>,
    lists: Map<(Uninterpreted, Key), Vec<&'a Call>>,
}

impl<'a> Matcher<'a> {
    pub fn new(assignment: &'a Assignment<'a>, calls: &'a Calls, cx: &Context) -> Result<Self, Stop> {
        let mut lists: Map<(Uninterpreted, Key), Vec<&Call>> = Map::default();
        for call in calls.representatives() {
            cx.tick(8 + 4 * call.arguments.len())?;
            let mut add = |key: Key| lists.entry((call.head, key)).or_default().push(call);
            for (position, value) in call.argument_values.iter().enumerate() {
                add(Key::WithArgument { position, value: value.clone() });
            }
            add(Key::All);
            add(Key::WithResult(call.value.clone()));
        }
        Ok(Self { assignment, lists })
    }

    fn list(&self, head: Uninterpreted, key: Key) -> &[&'a Call] {
        self.lists.get(&(head, key)).map_or(&[], |list| list)
    }

    /// A short list that holds all the calls that could be `wanted`, after the match `so_far`.
    fn candidates(&self, wanted: &PatternCall, so_far: &Match) -> &[&'a Call] {
        // A nested call must have the value of the argument that it stands for.
        if let Some(Place { call, argument }) = wanted.parent {
            return self
                .list(wanted.head, Key::WithResult(so_far.calls[call].argument_values[argument].clone()));
        }
        // An outermost call must agree with the variables that have values already, as the second call of the pattern
        // `r(x, y), r(y, z)` must with `y`. Each such argument gives a list, and any of them will do.
        let mut shortest = self.list(wanted.head, Key::All);
        for (position, argument) in wanted.arguments.iter().enumerate() {
            if let Argument::Variable { slot, offset } = argument
                && let Some(bound) = &so_far.variables[*slot]
            {
                let value = self.assignment.value(offset) + &bound.value;
                let list = self.list(wanted.head, Key::WithArgument { position, value });
                if list.len() < shortest.len() {
                    shortest = list;
                }
            }
        }
        shortest
    }

    /// Shows `found` the matches of a pattern that has this many `variables`, but no more than [`MAX_MATCHES`] of them.
    /// The search is depth first, with one level for each call of the pattern.
    pub fn for_each_match(
        &self,
        pattern: &Pattern,
        variables: usize,
        cx: &Context,
        mut found: impl FnMut(&Match),
    ) -> Result<(), Stop> {
        cx.tick(2 * pattern.len())?;
        if pattern.iter().any(|call| self.list(call.head, Key::All).is_empty()) {
            return Ok(());
        }
        let mut current = Match { calls: IdVec::default(), variables: vec![None; variables].into() };
        // For each level that has been entered, the candidates that are still to be tried.
        let mut untried = vec![self.candidates(&pattern[CallId::new(0)], &current).iter()];
        let mut matches = 0;
        while !untried.is_empty() && matches < MAX_MATCHES {
            cx.tick(4 + variables)?;
            let level = CallId::new(untried.len() - 1);
            current.backtrack(level);
            let Some(&call) = untried[level.index()].next() else {
                untried.pop();
                continue;
            };
            if !current.extend(&pattern[level], call, self.assignment) {
                continue;
            }
            if let Some(next) = pattern.get(current.calls.next_id()) {
                untried.push(self.candidates(next, &current).iter());
            } else {
                matches += 1;
                found(&current);
            }
        }
        Ok(())
    }
}
