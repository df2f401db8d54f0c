//! The steps of a proof. Each is a clause with its justification, which may name other steps as its *premises*.
//!
//! Steps are only ever added, also by attempts that fail. That does no harm, since only the steps that the empty clause
//! rests on are written.
//!
//! The checker has a few *rules*, which `docs/proofs.md` lists. A step either names a rule from which the checker
//! builds its clause, or lists the earlier steps from which its clause follows by unit propagation.

use super::axiom::Axiom;
use super::index::{ProofNode, Prop};
use super::number::{Number, ProofPoly};
use super::store::Store;
use crate::base::{IdVec, Map, handle};
use crate::num::Int;

handle! {
    /// A step of a proof, and so also its clause.
    StepId
}

/// What a rule of the checker is given.
#[derive(Clone, Debug)]
pub enum Argument {
    Prop(Prop),
    Node(ProofNode),
    Number(Number),
    Integer(Int),
    Step(StepId),
    /// A step that must be written earlier but is not named, such as the certificate of a prime.
    After(StepId),
    List(Vec<Argument>),
}

impl Argument {
    pub(super) fn poly(poly: &ProofPoly) -> Self {
        Self::Number(poly.clone().into())
    }
}

/// Why the clause of a step holds.
#[derive(Clone, Debug)]
pub enum Justification {
    /// With all the literals of the clause false, unit propagation through these steps, in this order, ends in a
    /// conflict.
    Propagate(Box<[StepId]>),
    /// The checker's rule of this name builds the clause from the arguments.
    Built { rule: &'static str, arguments: Box<[Argument]> },
    /// That other step has the same clause, or a part of it, and is written in its place.
    Same(StepId),
    /// The step is still to be proved. `certify/` knows it by this number, and will prove it if it is used.
    Pending(usize),
    /// The step has no proof, and is taken on trust. The name says what kind of step it is, for the report to the user.
    Hole(&'static str),
}

impl Justification {
    /// The steps that must come before this one.
    pub fn premises(&self) -> impl Iterator<Item = StepId> + '_ {
        let (listed, arguments): (&[StepId], &[Argument]) = match self {
            Self::Propagate(hints) => (hints, &[]),
            Self::Same(step) => (std::slice::from_ref(step), &[]),
            Self::Built { arguments, .. } => (&[], arguments),
            Self::Pending(_) | Self::Hole(_) => (&[], &[]),
        };
        let among_arguments = arguments.iter().filter_map(|argument| match argument {
            Argument::Step(step) | Argument::After(step) => Some(*step),
            _ => None,
        });
        listed.iter().copied().chain(among_arguments)
    }
}

/// One step of a proof: a clause, and why it holds.
#[derive(Debug)]
pub struct ProofStep {
    /// A disjunction. It never has the literal `false`.
    pub clause: Box<[Prop]>,
    pub justification: Justification,
}

/// A proof in the making. The other files of this folder give it a method for each rule of the checker.
pub struct Steps<'a> {
    pub terms: Store<'a>,
    steps: IdVec<StepId, ProofStep>,
    /// The axioms that [`Self::define`] has stated.
    pub(super) axioms: Map<(ProofNode, Axiom), StepId>,
    /// The bounds that [`Self::range`] has stated.
    pub(super) ranges: Map<ProofNode, Vec<StepId>>,
    /// The certificates of large primes.
    pub(super) primes: Map<Int, StepId>,
}

impl std::ops::Index<StepId> for Steps<'_> {
    type Output = ProofStep;

    fn index(&self, step: StepId) -> &ProofStep {
        &self.steps[step]
    }
}

impl<'a> Steps<'a> {
    pub fn new(terms: Store<'a>) -> Self {
        Self {
            terms,
            steps: IdVec::default(),
            axioms: Map::default(),
            ranges: Map::default(),
            primes: Map::default(),
        }
    }

    /// The number of steps.
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// Adds a step. The literal `false` is left out of its clause.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Prop>, justification: Justification) -> StepId {
        let clause = clause.into_iter().filter(|&literal| literal != Prop::FALSE).collect();
        self.steps.push(ProofStep { clause, justification })
    }

    /// Adds a step by the checker's `rule`. The text will not have `clause`, which is there for the provers, and must
    /// be what the checker builds from `arguments`.
    pub fn build(
        &mut self,
        clause: impl IntoIterator<Item = Prop>,
        rule: &'static str,
        arguments: impl Into<Box<[Argument]>>,
    ) -> StepId {
        self.add(clause, Justification::Built { rule, arguments: arguments.into() })
    }

    /// Adds a clause whose negation is refuted by unit propagation through `hints`, in their order.
    pub fn propagate(
        &mut self,
        clause: impl IntoIterator<Item = Prop>,
        hints: impl IntoIterator<Item = StepId>,
    ) -> StepId {
        self.add(clause, Justification::Propagate(hints.into_iter().collect()))
    }

    /// Adds the unit clause of an assertion or an assumption of the script.
    pub fn assume(&mut self, formula: Prop) -> StepId {
        self.build([formula], "assume", [Argument::Prop(formula)])
    }

    /// Gives a pending step its justification.
    pub fn justify(&mut self, step: StepId, justification: Justification) {
        debug_assert!(matches!(self.steps[step].justification, Justification::Pending(_)));
        self.steps[step].justification = justification;
    }
}
