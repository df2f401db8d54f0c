//! The applications of functions that an assignment needs, with their values at the point.

use super::conjunction::Conjunction;
use crate::base::{Context, Map, Stop};
use crate::num::{Int, Linear, Var};
use crate::term::{Member, Sort, Uninterpreted};

#[derive(Clone, Debug)]
pub struct Call {
    pub term: Var,
    pub head: Uninterpreted,
    /// Forms over terms, and their values.
    pub arguments: Box<[Linear]>,
    pub values: Vec<Int>,
    pub value: Int,
}

#[derive(Debug, Default)]
pub struct Calls {
    /// Oldest first.
    pub all: Vec<Call>,
    /// One call for each function and list of values.
    firsts: Map<(Uninterpreted, Vec<Int>), usize>,
}

impl Call {
    /// The function and its sort, if it comes with one.
    pub fn member(&self) -> Option<(Member, Sort)> {
        if let Uninterpreted::Member(member, owner) = self.head {
            Some((member, Sort::Other(owner)))
        } else {
            None
        }
    }
}

impl Calls {
    pub fn new(
        conjunction: &Conjunction,
        value: impl Fn(&Linear) -> Int,
        cx: &Context,
    ) -> Result<Self, Stop> {
        let mut calls = Self::default();
        for (term, head, arguments) in &conjunction.calls {
            cx.tick(8 + 4 * arguments.len())?;
            let values: Vec<Int> = arguments.iter().map(&value).collect();
            calls.firsts.entry((*head, values.clone())).or_insert(calls.all.len());
            calls.all.push(Call {
                term: *term,
                head: *head,
                arguments: arguments.clone(),
                values,
                value: value(&Linear::var(*term)),
            });
        }
        Ok(calls)
    }

    /// The oldest call of `head` whose arguments have these values.
    pub fn find(&self, head: Uninterpreted, values: Vec<Int>) -> Option<&Call> {
        self.firsts.get(&(head, values)).map(|&place| &self.all[place])
    }

    /// One call for each function and list of values, oldest first.
    pub fn distinct(&self) -> impl Iterator<Item = &Call> {
        let mut places: Vec<usize> = self.firsts.values().copied().collect();
        places.sort_unstable();
        places.into_iter().map(|place| &self.all[place])
    }
}
