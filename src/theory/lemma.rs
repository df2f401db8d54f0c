//! What theories send to the search: clauses, over literals that need not exist yet.
//!
//! A final check only reads the graph, since the assignment must stand still while the theories look at it. So it puts
//! a description of each lemma into a [`LemmaQueue`], and `solver/search/lemmas.rs` builds and encodes that afterwards.
//!
//! The lemma `i = j or select(a, j) = 0`, for example, is two [`Literal::Equal`]s. If the graph has no node for
//! `select(a, j)` yet, a [`Template::Call`] describes it.

use super::conjunction::Predicate;
use crate::base::handle;
use crate::graph::record::PassId;
use crate::graph::{Form, Formula, NodeId, Rewriter};
use crate::sat::Lit;
use crate::term::Uninterpreted;

/// A term that need not exist yet.
#[derive(Clone, Debug)]
pub enum Template {
    /// A form over terms that the graph has.
    Known(Form),
    /// A function applied to these arguments.
    Call(Uninterpreted, Vec<Template>),
}

impl From<&Form> for Template {
    fn from(form: &Form) -> Self {
        Self::Known(form.clone())
    }
}

impl From<NodeId> for Template {
    fn from(term: NodeId) -> Self {
        Self::Known(Form::var(term))
    }
}

impl Template {
    /// Makes the term in the graph. Theories write templates two or three calls deep, so the depth of the recursion
    /// does not depend on the input.
    fn build(self, rewriter: &mut Rewriter) -> Form {
        match self {
            Self::Known(form) => form,
            Self::Call(head, arguments) => {
                let arguments: Vec<Form> =
                    arguments.into_iter().map(|argument| argument.build(rewriter)).collect();
                rewriter.graph.call(head, arguments)
            }
        }
    }

    /// `left - right`.
    fn difference(left: Self, right: Self, rewriter: &mut Rewriter) -> Form {
        let left = left.build(rewriter);
        left - &right.build(rewriter)
    }
}

/// One *option* of a lemma, which is one of the formulas of which the lemma says that at least one holds.
#[derive(Clone, Debug)]
pub enum Literal {
    /// A literal that the search has.
    Known(Lit),
    /// A formula that the graph has.
    Formula(Formula),
    Holds(Predicate<Form>),
    /// All of these predicates hold.
    All(Vec<Predicate<Form>>),
    Equal(Template, Template),
    Unequal(Template, Template),
    Less(Template, Template),
}

impl Literal {
    /// The formula of the graph that says this. It must not be called on [`Self::Known`].
    pub fn into_formula(self, rewriter: &mut Rewriter) -> Formula {
        match self {
            Self::Known(_) => unreachable!("a known literal goes into its clause as it is"),
            Self::Formula(formula) => formula,
            Self::Holds(predicate) => predicate.into_formula(rewriter),
            Self::All(predicates) => {
                let parts: Vec<Formula> =
                    predicates.into_iter().map(|predicate| predicate.into_formula(rewriter)).collect();
                rewriter.graph.and(parts)
            }
            Self::Equal(left, right) => {
                let difference = Template::difference(left, right, rewriter);
                rewriter.zero(difference)
            }
            Self::Unequal(left, right) => {
                let difference = Template::difference(left, right, rewriter);
                !rewriter.zero(difference)
            }
            Self::Less(left, right) => {
                let difference = Template::difference(left, right, rewriter);
                // Over the integers, `left < right` is `right - left - 1 >= 0`.
                rewriter.non_negative(-difference - 1)
            }
        }
    }
}

/// What the search does with a lemma. The roles differ in whether its atoms join the *conjunction*, the list of
/// constraints that the later final checks must satisfy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The lemma follows from what the constraints of a conjunction say anyway. It guides the search, and adds nothing
    /// to any conjunction.
    Consequence,
    /// The lemma says something that other theories cannot find out, or not quickly. So it counts as an assertion: one
    /// of its options joins each later conjunction. At most one of its literals may be [`Literal::Known`]. That one is
    /// the negation of its *guard*, and the lemma asks for nothing while the guard is false.
    Constraint,
    /// The lemma claims nothing. Its one literal is a case to try first.
    Suggestion,
}

/// The rule that a lemma is an instance of. Each theory declares its own as constants, and a proof goes by them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LemmaKind {
    /// No two kinds have the same name.
    pub name: &'static str,
    pub role: Role,
}

/// What helps a proof of a lemma, besides its kind.
#[derive(Clone, Debug)]
pub enum ProofHint {
    None,
    /// The proof should split on the sign of this form.
    Split(Form),
    /// The lemma is about the body of the quantifier `source`, after the recorded substitution `pass` has put terms in
    /// place of its variables.
    Pass {
        source: NodeId,
        pass: PassId,
    },
    /// The theory that sent the lemma keeps the hint, under this number.
    Kept(usize),
}

/// A clause that a theory knows to be valid: at least one of `literals` holds.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub kind: LemmaKind,
    pub literals: Vec<Literal>,
    pub hint: ProofHint,
}

/// Why the search has a clause. It is kept only for a proof.
#[derive(Debug)]
pub enum ClauseOrigin {
    /// The clause is this fact, which preprocessing has made of the assertions.
    Fact(Formula),
    Lemma {
        kind: LemmaKind,
        hint: ProofHint,
    },
}

handle! {
    /// A theory's own number for a lemma that no [`Literal`] can describe, and that it will build when it is asked to.
    Promise
}

/// One thing that a final check asks of the search.
#[derive(Debug)]
pub enum Request {
    Lemma(Lemma),
    Promised(Promise),
    /// A point is wanted, within the same assignment, at which fewer of these forms are equal.
    Spread(Vec<Form>),
}

/// The requests of one final check, in order. A final check has no other way to change the search.
#[derive(Debug, Default)]
pub struct LemmaQueue {
    requests: Vec<Request>,
}

impl LemmaQueue {
    /// Sends the disjunction of `literals`.
    pub fn clause(&mut self, kind: LemmaKind, literals: impl IntoIterator<Item = Literal>) {
        let lemma = Lemma { kind, literals: literals.into_iter().collect(), hint: ProofHint::None };
        self.requests.push(Request::Lemma(lemma));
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

    /// Says on the sign of which form a proof of the last lemma should split. The last request must be a lemma.
    pub fn split_on(&mut self, form: Form) {
        let Some(Request::Lemma(lemma)) = self.requests.last_mut() else {
            unreachable!("a lemma has been sent")
        };
        lemma.hint = ProofHint::Split(form);
    }

    /// Announces a lemma that the search is to get from [`Theory::build_promised`](super::Theory::build_promised).
    pub fn promise(&mut self, promise: Promise) {
        self.requests.push(Request::Promised(promise));
    }

    /// Asks for the point to be moved so that fewer of `forms` are equal. The search ignores this if they are objects.
    pub fn spread(&mut self, forms: Vec<Form>) {
        self.requests.push(Request::Spread(forms));
    }

    pub fn len(&self) -> usize {
        self.requests.len()
    }

    pub fn is_empty(&self) -> bool {
        self.requests.is_empty()
    }

    pub fn into_requests(self) -> Vec<Request> {
        self.requests
    }
}

#[cfg(test)]
impl LemmaQueue {
    /// Whether each lemma has a predicate that holds, where node `i` has the value `point[i]`.
    pub fn all_hold_at(&self, point: &[crate::num::Int]) -> bool {
        let value = |form: &Form| form.eval_with(|node| &point[node.index()]);
        let holds =
            |literal: &Literal| matches!(literal, Literal::Holds(predicate) if predicate.map(value).holds());
        self.requests
            .iter()
            .all(|request| matches!(request, Request::Lemma(lemma) if lemma.literals.iter().any(holds)))
    }
}
