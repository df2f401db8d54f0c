//! What was done to the assertions on their way to the search, for a proof. It is kept only if one is wanted.
//!
//! It says what became of what, and never why: a proof works that out for the parts that the refutation needs.

use super::node::{Expr, Formula, NodeId};
use crate::base::{Map, handle};
use crate::num::{Int, Linear};
use crate::sat::{Label, TracedClause};
use crate::term::Term;
use crate::theory::LemmaKind;

handle! {
    /// One rewriting of part of the graph.
    PassId
}

#[derive(Debug)]
pub enum PassKind {
    /// Variables got these values.
    Instance(Vec<(NodeId, Linear)>),
    /// Constants gave way to their definitions.
    Substitution,
    /// Atoms were decided by the signs that these facts give.
    Signs(Vec<Formula>),
}

#[derive(Debug)]
pub struct Pass {
    pub kind: PassKind,
    pub images: Map<NodeId, Expr>,
}

/// Why a formula holds.
#[derive(Debug)]
pub enum Origin {
    Asserted(Term),
    Rewritten(Formula, PassId),
    /// It is the body of this existential, for its witnesses.
    Witnessed(NodeId, PassId),
    Follows(Vec<Formula>),
}

/// Why a clause holds.
#[derive(Debug)]
pub enum Claim {
    Root(Formula),
    /// With a form to split on.
    Lemma(LemmaKind, Option<Linear>),
    /// The pass has given values to the variables of the quantifier: its witnesses, or those of an instance.
    Instance {
        quantifier: NodeId,
        is_skolem: bool,
        pass: PassId,
    },
}

/// What a constant that no term names stands for.
#[derive(Debug)]
pub enum Invention {
    /// The variable at this place of a quantifier.
    Witness(NodeId, usize),
    /// That a constant is at least this.
    AtLeast(Int),
}

/// An equation that some variables were only in, and a value within their bounds.
#[derive(Clone, Debug)]
pub struct Solution {
    pub equation: Linear,
    pub variables: Vec<NodeId>,
    pub fallback: Option<Int>,
}

/// One case in the elimination of a quantifier. The first is the whole body.
#[derive(Debug)]
pub struct Job {
    pub formula: Formula,
    pub parent: Option<usize>,
    /// The part of the parent that got values, and the pass that gave them.
    pub rest: Option<(Formula, PassId)>,
    pub solution: Option<Solution>,
    pub end: Option<End>,
}

impl Job {
    pub fn new(formula: Formula, parent: Option<usize>) -> Self {
        Self { formula, parent, rest: None, solution: None, end: None }
    }
}

/// What a case has become if no rule applies.
#[derive(Debug)]
pub struct End {
    pub quantified: Formula,
    pub closed: Vec<Formula>,
    /// The conjunct that has given its variables to the new quantifier.
    pub nested: Option<Formula>,
}

/// The last refutation.
#[derive(Debug)]
pub struct Conclusion {
    pub clause: TracedClause,
    pub assumptions: Vec<Term>,
    /// The pass that has resolved them.
    pub pass: PassId,
}

/// Whatever is kept by node or by term is written anew when the handle is used again, so a scope need not remove it.
#[derive(Debug, Default)]
pub struct Record {
    pub passes: Vec<Pass>,
    pub origins: Map<Formula, Origin>,
    facts: Vec<Formula>,
    pub claims: Vec<Claim>,
    /// For each constant, the facts that have last suggested a definition.
    pub suggestions: Map<NodeId, Vec<Formula>>,
    /// For each that is solved for: the pass that adopted a definition, that as it was suggested, and those facts.
    pub adoptions: Map<NodeId, (PassId, Expr, Vec<Formula>)>,
    /// For the operands of a gcd, those that they were before a step of Euclid's algorithm.
    pub euclid_steps: Map<[Linear; 2], [Linear; 2]>,
    pub inventions: Map<NodeId, Invention>,
    pub eliminations: Map<Term, Vec<Job>>,
    /// The elimination that is under way, and what its last rule has done.
    pub jobs: Vec<Job>,
    pub rests: Vec<(Formula, PassId)>,
    pub solution: Option<Solution>,
    pub conclusion: Option<Conclusion>,
}

impl Record {
    pub fn add_pass(&mut self, kind: PassKind, images: Map<NodeId, Expr>) -> PassId {
        self.passes.push(Pass { kind, images });
        self.last_pass()
    }

    pub fn last_pass(&self) -> PassId {
        PassId::new(self.passes.len() - 1)
    }

    /// The first origin of a formula stands, so none can rest on itself.
    pub fn add_fact(&mut self, formula: Formula, origin: Origin) {
        self.origins.entry(formula).or_insert_with(|| {
            self.facts.push(formula);
            origin
        });
    }

    /// Adds the cases that the last rule has made of the job at `parent`.
    pub fn add_cases(&mut self, parent: usize, cases: &[Formula]) {
        let (rests, solution) = (std::mem::take(&mut self.rests), self.solution.take());
        for (place, &case) in cases.iter().enumerate() {
            self.jobs.push(Job {
                rest: rests.get(place).copied(),
                solution: solution.clone(),
                ..Job::new(case, Some(parent))
            });
        }
    }

    pub fn add_claim(&mut self, claim: Claim) -> Label {
        self.claims.push(claim);
        Some(self.claims.len() as u32 - 1)
    }

    pub fn mark(&self) -> [usize; 3] {
        [self.passes.len(), self.facts.len(), self.claims.len()]
    }

    pub fn truncate(&mut self, [passes, facts, claims]: [usize; 3]) {
        self.passes.truncate(passes);
        self.facts.drain(facts..).for_each(|fact| _ = self.origins.remove(&fact));
        self.claims.truncate(claims);
        self.conclusion = None;
    }
}
