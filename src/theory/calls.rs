//! The table of *calls*: the applications of functions, such as `f(x)` or `select(a, i)`, that an assignment needs,
//! with their values at the point. The final checks of functions, arrays, datatypes and quantifiers all read this one
//! table.
//!
//! Theories compare terms by their values here. If `x` and `y` are both 3 at the point, then `f(x)` and `f(y)` are both
//! calls of `f` at 3. The older of the two, whose node was made first, is their *representative*, and a lookup finds
//! it.

use super::conjunction::Conjunction;
use crate::base::{Context, Map, Stop};
use crate::graph::{Form, Graph, NodeId, View};
use crate::num::Int;
use crate::term::Uninterpreted;

/// The term `head(arguments)`, which at the point is `head(argument_values) = value`.
#[derive(Clone, Debug)]
pub struct Call {
    pub term: NodeId,
    /// The function that is applied.
    pub head: Uninterpreted,
    pub arguments: Box<[Form]>,
    pub argument_values: Vec<Int>,
    pub value: Int,
}

/// The calls of one assignment at one point, which can be looked up by function and argument values.
#[derive(Debug, Default)]
pub struct Calls {
    /// The calls, oldest first.
    all: Vec<Call>,
    /// For each call, the position in `all` of its representative.
    representatives: Vec<usize>,
    /// The position of the representative for each head and list of argument values.
    positions: Map<(Uninterpreted, Vec<Int>), usize>,
}

/// A call, and the oldest call that has the same head and argument values. That may be the call itself.
pub struct Represented<'a> {
    pub call: &'a Call,
    pub oldest: &'a Call,
}

impl Calls {
    /// The calls among the terms of `conjunction`, where `value` evaluates a form at the point.
    pub fn new(
        conjunction: &Conjunction,
        graph: &Graph,
        value: impl Fn(&Form) -> Int,
        cx: &Context,
    ) -> Result<Self, Stop> {
        let mut terms: Vec<NodeId> = conjunction.terms.as_slice().to_vec();
        terms.retain(|&term| matches!(graph.view(term), View::Call { .. }));
        terms.sort_unstable();
        let mut calls = Self::default();
        for term in terms {
            let View::Call { head, arguments } = graph.view(term) else { continue };
            cx.tick(8 + 4 * arguments.len())?;
            let argument_values: Vec<Int> = arguments.iter().map(&value).collect();
            let representative =
                calls.positions.entry((head, argument_values.clone())).or_insert(calls.all.len());
            calls.representatives.push(*representative);
            let value = value(&Form::var(term));
            calls.all.push(Call { term, head, arguments: arguments.into(), argument_values, value });
        }
        Ok(calls)
    }

    /// All the calls, oldest first.
    pub fn all(&self) -> &[Call] {
        &self.all
    }

    pub fn into_all(self) -> Vec<Call> {
        self.all
    }

    /// The oldest call of `head` whose arguments have these values, if the assignment needs any such call.
    pub fn find(&self, head: Uninterpreted, argument_values: Vec<Int>) -> Option<&Call> {
        self.positions.get(&(head, argument_values)).map(|&position| &self.all[position])
    }

    /// Each call, oldest first, with the oldest call that has the same head and argument values.
    pub fn with_representatives(&self) -> impl Iterator<Item = Represented<'_>> {
        self.all
            .iter()
            .zip(&self.representatives)
            .map(|(call, &position)| Represented { call, oldest: &self.all[position] })
    }

    /// One call for each function and list of argument values, oldest first.
    pub fn representatives(&self) -> impl Iterator<Item = &Call> {
        self.with_representatives().filter(|pair| pair.call.term == pair.oldest.term).map(|pair| pair.call)
    }
}
