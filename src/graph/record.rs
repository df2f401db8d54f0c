//! What was done to the assertions on their way to the search. It is kept only if a proof is wanted.
//!
//! The search refutes simplified formulas, but a proof must start from the user's. So the rewriter, preprocessing and
//! the theory of quantifiers note here what became of what, and `proof/certify/` reads it. The record holds no proof
//! steps: those are worked out afterwards, and only for the parts that the refutation needs.
//!
//! A *fact* is a formula that follows from the assertions. A *pass* is one run of a substitution over the graph, and
//! the *image* of a node is what the pass makes of it. Say that `x = y + 1` and `x >= 3` are asserted. A pass that
//! gives `x` the image `y + 1` makes the fact `y >= 2`, whose origin names that pass and the fact `x >= 3`.

use super::node::{Expr, Form, Formula, NodeId};
use crate::base::{IdVec, Map, handle};
use crate::num::Int;
use crate::term::Term;

handle! {
    /// One pass. It means nothing if the record is not kept.
    PassId
}

/// A value for a variable.
#[derive(Clone, Debug)]
pub struct Binding {
    pub variable: NodeId,
    pub value: Form,
}

/// What a pass has replaced, which tells a proof how to justify its images.
#[derive(Debug)]
pub enum PassKind {
    /// Variables of a quantifier were given these values.
    Instance(Vec<Binding>),
    /// Constants were replaced by their definitions.
    Definitions,
    /// Atoms were decided by the signs that these facts give.
    Signs(Vec<Formula>),
}

/// One run of a substitution.
#[derive(Debug)]
pub struct Pass {
    pub kind: PassKind,
    /// What each node became. A node that is not listed stayed as it was.
    pub images: Map<NodeId, Expr>,
}

/// Why a fact holds.
#[derive(Debug)]
pub enum Origin {
    /// It is the translation of this assertion.
    Asserted(Term),
    /// It is what `pass` made of the fact `before`.
    Rewritten { before: Formula, pass: PassId },
    /// It is the body of an existential `quantifier` that is a fact, with Skolem constants put in by `pass`.
    Witnessed { quantifier: NodeId, pass: PassId },
    /// It follows from these facts by a little arithmetic.
    Follows(Vec<Formula>),
}

/// What a constant stands for that the solver has made up.
#[derive(Debug)]
pub enum Invention {
    /// A Skolem constant stands for the variable at this position of a quantifier.
    Witness { quantifier: NodeId, position: usize },
    /// A [bit](super::View::Bit) stands for the formula that its two-valued constant is at least this number.
    AtLeast(Int),
}

/// How a constant came to have a definition. Preprocessing first *proposes* one, and *adopts* it if it is short and
/// makes no circle (see `preprocess/definitions.rs`).
#[derive(Debug)]
pub struct Adoption {
    /// The pass that adopted the definition.
    pub pass: PassId,
    /// The definition as it was proposed, before that pass replaced other constants in it.
    pub proposal: Expr,
    /// The facts that imply the proposal.
    pub sources: Vec<Formula>,
}

/// The length of a record when a scope opened.
#[derive(Clone, Copy, Debug)]
pub struct RecordMark {
    passes: usize,
    facts: usize,
}

/// The passes and the facts of one search. Unless [`Record::keep`] was called, all that is added to it is dropped.
///
/// Closing a scope removes only its passes and facts. The other maps may keep entries for nodes that are gone, which is
/// harmless: when an id is used again, its entry is written anew before it is read.
#[derive(Debug, Default)]
pub struct Record {
    is_kept: bool,
    passes: IdVec<PassId, Pass>,
    /// The facts, oldest first.
    facts: Vec<Formula>,
    origins: Map<Formula, Origin>,
    adoptions: Map<NodeId, Adoption>,
    inventions: Map<NodeId, Invention>,
    /// For the operands of a gcd, the simpler ones that the rewriter's rule put in their place.
    gcd_rewrites: Map<[Form; 2], [Form; 2]>,
}

// Writing.
impl Record {
    /// Starts to keep the record. Nothing may have been asserted yet.
    pub fn keep(&mut self) {
        self.is_kept = true;
    }

    pub fn is_kept(&self) -> bool {
        self.is_kept
    }

    /// Adds the pass that `describe` gives. That is called only if the record is kept.
    pub fn add_pass(&mut self, describe: impl FnOnce() -> Pass) -> PassId {
        if self.is_kept { self.passes.push(describe()) } else { PassId::new(0) }
    }

    /// Adds the image of one node to a pass that is still under way.
    pub fn add_image(&mut self, pass: PassId, node: NodeId, image: &Expr) {
        if self.is_kept {
            self.passes[pass].images.insert(node, image.clone());
        }
    }

    /// Takes note of why `formula` holds. A fact that has an origin already keeps it, so no fact can rest on itself.
    pub fn add_fact(&mut self, formula: Formula, origin: Origin) {
        if self.is_kept && !self.origins.contains_key(&formula) {
            self.facts.push(formula);
            self.origins.insert(formula, origin);
        }
    }

    pub fn add_adoption(&mut self, constant: NodeId, adoption: Adoption) {
        if self.is_kept {
            self.adoptions.insert(constant, adoption);
        }
    }

    pub fn add_invention(&mut self, constant: NodeId, invention: Invention) {
        if self.is_kept {
            self.inventions.insert(constant, invention);
        }
    }

    /// Takes note that the gcd of `operands` was rewritten to that of `simpler`, or that it was not rewritten.
    pub(super) fn set_gcd_rewrite(&mut self, operands: &[Form; 2], simpler: Option<&[Form; 2]>) {
        if !self.is_kept {
            return;
        }
        match simpler {
            Some(simpler) => self.gcd_rewrites.insert(operands.clone(), simpler.clone()),
            None => self.gcd_rewrites.remove(operands),
        };
    }

    pub(super) fn mark(&self) -> RecordMark {
        RecordMark { passes: self.passes.len(), facts: self.facts.len() }
    }

    pub(super) fn truncate(&mut self, mark: RecordMark) {
        self.passes.truncate(mark.passes);
        for fact in self.facts.drain(mark.facts..) {
            self.origins.remove(&fact);
        }
    }
}

// Reading.
impl Record {
    pub fn pass(&self, pass: PassId) -> &Pass {
        &self.passes[pass]
    }

    /// All passes, oldest first.
    pub fn passes(&self) -> impl Iterator<Item = &Pass> {
        self.passes.iter()
    }

    /// Why `formula` holds, if it is a fact.
    pub fn origin(&self, formula: Formula) -> Option<&Origin> {
        self.origins.get(&formula)
    }

    /// How a constant that has a definition came by it.
    pub fn adoption(&self, constant: NodeId) -> &Adoption {
        &self.adoptions[&constant]
    }

    /// What a Skolem constant or a bit stands for.
    pub fn invention(&self, constant: NodeId) -> &Invention {
        &self.inventions[&constant]
    }

    /// The simpler operands that were put in place of these operands of a gcd, if any were.
    pub fn gcd_rewrite(&self, operands: &[Form; 2]) -> Option<&[Form; 2]> {
        self.gcd_rewrites.get(operands)
    }
}
