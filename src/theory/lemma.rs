//! What theories send to the search: clauses, over literals that need not exist yet.

use super::conjunction::Predicate;
use crate::num::{Linear, Var};
use crate::sat::Lit;
use crate::term::{Member, SortId, Uninterpreted};

#[derive(Clone, Debug)]
pub enum Literal {
    Known(Lit),
    /// A predicate over terms.
    Holds(Predicate),
    /// Several that hold together.
    All(Vec<Predicate>),
    /// A form over the simplex's own variables is not negative.
    Bound(Linear),
    /// Two terms are equal, or are not.
    Equal([Draft; 2], bool),
    Less([Draft; 2]),
    /// The body of the existential formula of this name, for new constants of this generation.
    Witnessed(Var, u32),
    /// The negation of that body, for these values.
    Instance(Var, Vec<Linear>, u32),
}

/// A term that need not exist yet.
#[derive(Clone, Debug)]
pub enum Draft {
    Known(Linear),
    Call(Uninterpreted, Vec<Draft>),
}

impl From<&Linear> for Draft {
    fn from(form: &Linear) -> Self {
        Self::Known(form.clone())
    }
}

impl Draft {
    pub fn member<const N: usize>(member: Member, owner: SortId, arguments: [&Linear; N]) -> Self {
        Self::Call(Uninterpreted::Member(member, owner), arguments.map(Self::from).into())
    }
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
    /// A multiple of a divisor lies on one of the lines `g = q * f`, or is a multiple of the divisor's value.
    Quotient,
    /// A common divisor with a constant holds one of its primes, and the divisors of a prime power are in a chain.
    Cases,
    /// A divisor of a number lies in no gap between its divisors.
    DivisorGap,
    /// The sign of `(x - a) * (y - b)` is that of its factors.
    Tangent,
    /// Larger factors make a larger product.
    Order,
    /// The negations of its literals have no common solution, as polynomial constraints.
    PolynomialConflict,
    /// What exists has a name.
    Skolem,
    /// What holds for all values holds for some.
    Instance,
    /// An instance of an axiom of arrays, or of datatypes.
    Array,
    Datatype,
    /// What `distinct` says of one pair, or its negation of all.
    Distinct,
}

impl LemmaKind {
    /// Whether such lemmas say something that other theories cannot, or not quickly, find out. Their
    /// models must then satisfy them, as they do the assertions.
    pub fn constrains_others(self) -> bool {
        matches!(
            self,
            Self::Congruence
                | Self::Skolem
                | Self::Distinct
                | Self::Cases
                | Self::Instance
                | Self::Array
                | Self::Datatype
        )
    }
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub kind: LemmaKind,
    pub literals: Vec<Literal>,
    /// For a proof: a form, over the same variables as the literals, on whose sign to split.
    pub split: Option<Linear>,
}

/// The one way out of a final check.
#[derive(Debug, Default)]
pub struct Sink {
    pub lemmas: Vec<Lemma>,
    /// Lists of forms over terms that had better have different values.
    pub spreads: Vec<Vec<Linear>>,
    /// Whether a stage has let the point pass only so that the later ones get a turn.
    pub is_provisional: bool,
}

impl Sink {
    /// Sends the clause of `literals`.
    pub fn clause(&mut self, kind: LemmaKind, literals: impl IntoIterator<Item = Literal>) {
        self.lemmas.push(Lemma { kind, literals: literals.into_iter().collect(), split: None });
    }

    /// Says on which form a proof of the last lemma should split.
    pub fn split_on(&mut self, form: Linear) {
        self.lemmas.last_mut().expect("a lemma has been sent").split = Some(form);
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
        self.lemmas.is_empty() && self.spreads.is_empty()
    }

    /// Asks for a point, within the same assignment, at which fewer of `forms` are equal.
    pub fn spread(&mut self, forms: Vec<Linear>) {
        self.spreads.push(forms);
    }
}

/// Predicates that a theory wants assumed for a while, to steer the search towards a model. A refutation that
/// rests on one is no answer.
#[derive(Debug)]
pub struct Episode {
    pub suppositions: Vec<Predicate>,
    /// After so many steps, the theory is asked for the next episode.
    pub steps: u64,
}

#[cfg(test)]
impl Lemma {
    /// Whether one of its predicates holds, with the terms numbered as the point's coordinates.
    pub fn holds_at(&self, point: &[crate::num::Int]) -> bool {
        self.literals.iter().any(|literal| matches!(literal, Literal::Holds(predicate) if predicate.map(|form| form.eval(point)).holds()))
    }
}
