//! The steps of a proof. They make a graph, of which only what the empty clause rests on is written.

use super::terms::{Number, Prop, Store};
use crate::base::{Map, handle};
use crate::num::{Int, Var};

handle! {
    /// A step of a proof, and its clause.
    StepId
}

/// What a rule is given.
#[derive(Clone, Debug)]
pub enum Argument {
    Prop(Prop),
    Node(Var),
    Number(Number),
    Integer(Int),
    Step(StepId),
    /// A step that must come earlier, but is not named.
    After(StepId),
    List(Vec<Argument>),
}

#[derive(Clone, Debug)]
pub enum Rule {
    /// By unit propagation from these clauses.
    Propagate(Box<[StepId]>),
    /// A rule of the checker that builds the clause itself.
    Built(&'static str, Box<[Argument]>),
    /// That step has the same clause, or a part of it.
    Same(StepId),
    /// Its maker will prove it if it is used, and knows it by this number.
    Pending(usize),
    /// It has no proof, and is of this kind.
    Hole(&'static str),
}

#[derive(Debug)]
pub struct Step {
    pub clause: Box<[Prop]>,
    pub rule: Rule,
}

impl Rule {
    pub fn premises(&self) -> impl Iterator<Item = StepId> + '_ {
        let (plain, arguments): (&[StepId], &[Argument]) = match self {
            Self::Propagate(hints) => (hints, &[]),
            Self::Same(step) => (std::slice::from_ref(step), &[]),
            Self::Built(_, arguments) => (&[], arguments),
            Self::Pending(_) | Self::Hole(_) => (&[], &[]),
        };
        let named = arguments.iter().filter_map(|argument| {
            if let Argument::Step(step) | Argument::After(step) = argument { Some(*step) } else { None }
        });
        plain.iter().copied().chain(named)
    }
}

pub struct Steps<'a> {
    pub terms: Store<'a>,
    steps: Vec<Step>,
    /// The axioms that have been stated, by node and number, and the primes that have been certified.
    pub(super) axioms: Map<(Var, usize), StepId>,
    pub(super) primes: Map<Int, StepId>,
}

impl std::ops::Index<StepId> for Steps<'_> {
    type Output = Step;
    fn index(&self, step: StepId) -> &Step {
        &self.steps[step.index()]
    }
}

impl<'a> Steps<'a> {
    pub fn new(terms: Store<'a>) -> Self {
        Self { terms, steps: Vec::new(), axioms: Map::default(), primes: Map::default() }
    }

    pub fn count(&self) -> usize {
        self.steps.len()
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Prop>, rule: Rule) -> StepId {
        self.steps
            .push(Step { clause: clause.into_iter().filter(|&prop| prop != Prop::FALSE).collect(), rule });
        StepId::new(self.steps.len() - 1)
    }

    pub fn build(
        &mut self,
        clause: impl IntoIterator<Item = Prop>,
        rule: &'static str,
        arguments: impl Into<Box<[Argument]>>,
    ) -> StepId {
        self.add(clause, Rule::Built(rule, arguments.into()))
    }

    pub fn propagate(
        &mut self,
        clause: impl IntoIterator<Item = Prop>,
        hints: impl IntoIterator<Item = StepId>,
    ) -> StepId {
        self.add(clause, Rule::Propagate(hints.into_iter().collect()))
    }

    /// Gives a pending step its proof.
    pub fn settle(&mut self, step: StepId, rule: Rule) {
        self.steps[step.index()].rule = rule;
    }
}
