//! What theories send to the search: clauses, over literals that need not exist yet.

use super::conjunction::Predicate;
use crate::num::Linear;
use crate::sat::literal::Lit;

#[derive(Clone, Debug)]
pub enum Literal {
    Known(Lit),
    /// A predicate over terms.
    Holds(Predicate),
    /// A form over the simplex's own variables is not negative.
    Bound(Linear),
}

/// Why a lemma is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LemmaKind {
    /// Its one literal is no claim, but a case to try first.
    Split,
    GcdTest,
    GomoryCut,
    /// A non-zero multiple is at least as large as its divisor.
    Size,
    /// The oracle has refuted the negations of its literals.
    OracleConflict,
    /// A function gives equal arguments equal values.
    Congruence,
}

impl LemmaKind {
    /// Whether such lemmas say something that other theories cannot find out from the assertions. Their
    /// models must then satisfy them, as they do the assertions.
    pub fn constrains_others(self) -> bool {
        self == Self::Congruence
    }
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub kind: LemmaKind,
    pub literals: Vec<Literal>,
}

/// The one way out of a final check.
#[derive(Debug, Default)]
pub struct Sink {
    lemmas: Vec<Lemma>,
}

impl Sink {
    /// Sends the clause of `literals`.
    pub fn clause(&mut self, kind: LemmaKind, literals: impl IntoIterator<Item = Literal>) {
        self.lemmas.push(Lemma { kind, literals: literals.into_iter().collect() });
    }

    /// Sends that the true literals `premises` imply one of the `conclusions`.
    pub fn implies(
        &mut self,
        kind: LemmaKind,
        premises: impl IntoIterator<Item = Lit>,
        conclusions: impl IntoIterator<Item = Literal>,
    ) {
        self.clause(kind, premises.into_iter().map(|lit| Literal::Known(!lit)).chain(conclusions));
    }

    pub fn is_empty(&self) -> bool {
        self.lemmas.is_empty()
    }

    pub fn into_lemmas(self) -> Vec<Lemma> {
        self.lemmas
    }
}
