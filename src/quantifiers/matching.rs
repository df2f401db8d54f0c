//! Matching patterns against the calls of an assignment. Terms count as equal if they have the same value.

use super::tuning::MAX_MATCHES;
use crate::base::{Context, Map, Stop};
use crate::num::{Int, Linear};
use crate::term::Uninterpreted;
use crate::theory::{Call, Calls};

/// What one argument must be.
#[derive(Clone, Debug)]
pub enum Argument {
    /// The variable at this position, plus a form over terms.
    Variable(usize, Linear),
    Ground(Linear),
    /// The result of a later step, which names this one.
    Call,
    /// Arithmetic that is not looked into.
    Any,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub head: Uninterpreted,
    pub arguments: Vec<Argument>,
    /// The earlier step and the argument of it that this call is, if any.
    pub parent: Option<(usize, usize)>,
}

/// Calls that together bind all variables, each after the one that it is an argument of.
pub type Pattern = Vec<Step>;

#[derive(Clone, Debug, Default)]
pub struct Universal {
    pub variables: usize,
    pub patterns: Vec<Pattern>,
    /// Values for the variables that are tried whatever the terms are.
    pub probes: Vec<Vec<Linear>>,
}

/// The different calls of each function: all, by result, and by the value of one argument.
#[derive(Default)]
pub struct Index<'a> {
    lists: Map<(Uninterpreted, Key), Vec<&'a Call>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    All,
    Result(Int),
    Argument(usize, Int),
}

/// A match in the making.
pub struct Binding<'a> {
    pub calls: Vec<&'a Call>,
    /// For each variable, its value, and the step and argument that bound it.
    values: Vec<Option<(Int, [usize; 2])>>,
}

impl Universal {
    /// The forms over terms that matching needs the values of.
    pub fn forms(&self) -> impl Iterator<Item = &Linear> {
        let arguments = self.patterns.iter().flatten().flat_map(|step| &step.arguments);
        let own = arguments.filter_map(|argument| {
            if let Argument::Variable(_, form) | Argument::Ground(form) = argument {
                Some(form)
            } else {
                None
            }
        });
        own.chain(self.probes.iter().flatten())
    }
}

impl Binding<'_> {
    pub fn values(&self) -> Vec<Int> {
        self.values.iter().flatten().map(|bound| bound.0.clone()).collect()
    }

    pub fn terms(&self, pattern: &Pattern) -> Vec<Linear> {
        let term = |&(_, [step, place]): &(Int, [usize; 2])| match &pattern[step].arguments[place] {
            Argument::Variable(_, offset) => &self.calls[step].arguments[place] - offset,
            _ => unreachable!("only a variable binds"),
        };
        self.values.iter().flatten().map(term).collect()
    }
}

impl<'a> Index<'a> {
    pub fn new(calls: &'a Calls, cx: &Context) -> Result<Self, Stop> {
        let mut index = Self::default();
        for call in calls.distinct() {
            cx.tick(8 + 4 * call.values.len())?;
            let arguments =
                call.values.iter().enumerate().map(|(place, value)| Key::Argument(place, value.clone()));
            for key in arguments.chain([Key::All, Key::Result(call.value.clone())]) {
                index.lists.entry((call.head, key)).or_default().push(call);
            }
        }
        Ok(index)
    }

    fn list(&self, head: Uninterpreted, key: Key) -> &[&'a Call] {
        self.lists.get(&(head, key)).map_or(&[], |list| list)
    }

    fn candidates(&self, step: &Step, binding: &Binding, value: &impl Fn(&Linear) -> Int) -> &[&'a Call] {
        let bound = step.arguments.iter().enumerate().filter_map(|(place, argument)| match argument {
            Argument::Variable(variable, offset) => {
                Some(Key::Argument(place, value(offset) + &binding.values[*variable].as_ref()?.0))
            }
            _ => None,
        });
        match step.parent {
            Some((parent, place)) => {
                self.list(step.head, Key::Result(binding.calls[parent].values[place].clone()))
            }
            None => bound
                .chain([Key::All])
                .map(|key| self.list(step.head, key))
                .min_by_key(|list| list.len())
                .unwrap_or(&[]),
        }
    }

    /// Shows `found` the matches of a pattern with so many variables.
    pub fn search(
        &self,
        pattern: &Pattern,
        variables: usize,
        value: &impl Fn(&Linear) -> Int,
        mut found: impl FnMut(&Binding),
        cx: &Context,
    ) -> Result<(), Stop> {
        cx.tick(2 * pattern.len())?;
        if pattern.iter().any(|step| self.list(step.head, Key::All).is_empty()) {
            return Ok(());
        }
        let mut binding = Binding { calls: Vec::new(), values: vec![None; variables] };
        let (mut open, mut left) = (vec![self.candidates(&pattern[0], &binding, value).iter()], MAX_MATCHES);
        while let Some(depth) = open.len().checked_sub(1).filter(|_| left > 0) {
            cx.tick(4 + variables)?;
            binding.calls.truncate(depth);
            binding.values.iter_mut().for_each(|bound| _ = bound.take_if(|bound| bound.1[0] >= depth));
            let Some(&call) = open[depth].next() else {
                open.pop();
                continue;
            };
            let fits = pattern[depth].arguments.iter().zip(&call.values).enumerate().all(
                |(place, (argument, given))| match argument {
                    Argument::Variable(variable, offset) => {
                        let wanted = given - value(offset);
                        binding.values[*variable].get_or_insert_with(|| (wanted.clone(), [depth, place])).0
                            == wanted
                    }
                    Argument::Ground(form) => value(form) == *given,
                    Argument::Call | Argument::Any => true,
                },
            );
            binding.calls.push(call);
            match pattern.get(depth + 1) {
                _ if !fits => {}
                Some(next) => open.push(self.candidates(next, &binding, value).iter()),
                None => {
                    left -= 1;
                    found(&binding);
                }
            }
        }
        Ok(())
    }
}
