//! The *conjunction* of a full Boolean assignment: the list of constraints that a point must satisfy for the assertions
//! to hold. `relevance.rs` builds it, and the final checks read it.
//!
//! If `x >= 1 and (x | y or y = 5)` is asserted, and the assignment makes `x | y` true and `y = 5` false, then the
//! conjunction is `x - 1 >= 0` and `x | y`. Here `x | y` says that `x` divides `y`.
//!
//! A conjunction numbers the terms that it needs from 0, and its forms are over those [`Var`]s. So the procedures that
//! decide it know nothing of the graph. [`Conjunction::over_terms`] turns such a form back into a form of the graph.

use crate::base::{IdVec, Reasons};
use crate::graph::{Form, Formula, NodeId, Rewriter};
use crate::num::{Int, Linear, Var};
use crate::sat::Lit;

/// A statement about operands of the type `F`, which are linear forms, polynomials or numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Predicate<F = Linear> {
    NonNegative(F),
    Zero(F),
    NonZero(F),
    /// `divisor | multiple`, which holds if both are zero.
    Divides {
        divisor: F,
        multiple: F,
    },
    /// The negation of `divisor | multiple`.
    DoesNotDivide {
        divisor: F,
        multiple: F,
    },
    /// `result = gcd(left, right)`.
    Gcd {
        result: F,
        left: F,
        right: F,
    },
    /// `result = left * right`.
    Product {
        result: F,
        left: F,
        right: F,
    },
}

impl<F> Predicate<F> {
    /// The operands, in order.
    pub fn forms(&self) -> impl Iterator<Item = &F> {
        let forms = match self {
            Self::NonNegative(form) | Self::Zero(form) | Self::NonZero(form) => [Some(form), None, None],
            Self::Divides { divisor, multiple } | Self::DoesNotDivide { divisor, multiple } => {
                [Some(divisor), Some(multiple), None]
            }
            Self::Gcd { result, left, right } | Self::Product { result, left, right } => {
                [Some(result), Some(left), Some(right)]
            }
        };
        forms.into_iter().flatten()
    }

    /// The same statement about other forms.
    pub fn map<G>(&self, mut change: impl FnMut(&F) -> G) -> Predicate<G> {
        match self {
            Self::NonNegative(form) => Predicate::NonNegative(change(form)),
            Self::Zero(form) => Predicate::Zero(change(form)),
            Self::NonZero(form) => Predicate::NonZero(change(form)),
            Self::Divides { divisor, multiple } => {
                Predicate::Divides { divisor: change(divisor), multiple: change(multiple) }
            }
            Self::DoesNotDivide { divisor, multiple } => {
                Predicate::DoesNotDivide { divisor: change(divisor), multiple: change(multiple) }
            }
            Self::Gcd { result, left, right } => {
                Predicate::Gcd { result: change(result), left: change(left), right: change(right) }
            }
            Self::Product { result, left, right } => {
                Predicate::Product { result: change(result), left: change(left), right: change(right) }
            }
        }
    }
}

impl Predicate<Int> {
    /// Whether the statement is true of its numbers.
    pub fn holds(&self) -> bool {
        match self {
            Self::NonNegative(value) => !value.is_negative(),
            Self::Zero(value) => value.is_zero(),
            Self::NonZero(value) => !value.is_zero(),
            Self::Divides { divisor, multiple } => divisor.divides(multiple),
            Self::DoesNotDivide { divisor, multiple } => !divisor.divides(multiple),
            Self::Gcd { result, left, right } => *result == left.gcd(right),
            Self::Product { result, left, right } => *result == left * right,
        }
    }
}

impl Predicate<Form> {
    /// The formula of the graph that says this.
    pub fn into_formula(self, rewriter: &mut Rewriter) -> Formula {
        match self {
            Self::NonNegative(form) => rewriter.non_negative(form),
            Self::Zero(form) => rewriter.zero(form),
            Self::NonZero(form) => !rewriter.zero(form),
            Self::Divides { divisor, multiple } => rewriter.divides(divisor, multiple),
            Self::DoesNotDivide { divisor, multiple } => !rewriter.divides(divisor, multiple),
            Self::Gcd { result, left, right } => {
                let gcd = rewriter.gcd(left, right);
                rewriter.zero(result - &gcd)
            }
            Self::Product { result, left, right } => {
                let product = rewriter.product(left, right);
                rewriter.zero(result - &product)
            }
        }
    }
}

/// A form that is to take arbitrarily large values. A query has one when it asks whether an objective is unbounded.
#[derive(Clone, Debug)]
pub struct Goal<F> {
    pub form: F,
    /// A literal that is assumed for this query alone. A lemma that rests on the goal must have it for a premise, since
    /// the lemma outlives the query.
    pub guard: Lit,
}

/// One member of a conjunction.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub predicate: Predicate,
    /// The true literal that asks for the predicate. It is [`Lit::TRUE`] if the predicate always holds.
    pub lit: Lit,
}

/// An atom, or the negation of one, that must hold and that no [`Predicate`] can express: a quantified formula, or a
/// `distinct` that is too long to be written out in pairs.
#[derive(Clone, Copy, Debug)]
pub struct NeededAtom {
    pub formula: Formula,
    /// The literal of the formula, which is true.
    pub lit: Lit,
}

/// A predicate, with the tags of the assumptions that it follows from.
#[derive(Clone, Debug)]
pub struct TaggedPredicate {
    pub predicate: Predicate,
    pub reasons: Reasons,
}

/// Constraints for a procedure that names those responsible for a conflict by small numbers, their *tags*.
pub struct Tagged {
    /// Each predicate with its tag, or with none if it always holds.
    pub constraints: Vec<TaggedPredicate>,
    /// The literal behind each tag.
    pub lits: Vec<Lit>,
}

/// All that one assignment needs to hold.
#[derive(Clone, Debug, Default)]
pub struct Conjunction {
    /// The term behind each variable.
    pub terms: IdVec<Var, NodeId>,
    pub constraints: Vec<Constraint>,
    pub goal: Option<Goal<Linear>>,
    /// The needed atoms that are not among `constraints`. A theory finds its own by the shapes of their nodes.
    pub other_atoms: Vec<NeededAtom>,
    /// The pairs of objects that must not be equal.
    pub apart: Vec<[Form; 2]>,
    /// Whether a universal quantifier must hold, which speaks of all values and not only of the terms here. A point
    /// that satisfies the constraints is then no model yet, so the lemmas that only a model needs can be spared.
    pub is_open_ended: bool,
}

impl Conjunction {
    /// A form of this conjunction, as a form of the graph.
    pub fn over_terms(&self, form: &Linear) -> Form {
        form.rename(|var| self.terms[var])
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.constraints.iter().map(|constraint| &constraint.predicate)
    }

    /// The true literals that ask for the constraints and the other atoms.
    pub fn lits(&self) -> impl Iterator<Item = Lit> + '_ {
        let of_constraints = self.constraints.iter().map(|constraint| constraint.lit);
        of_constraints.chain(self.other_atoms.iter().map(|atom| atom.lit))
    }

    pub fn has_products(&self) -> bool {
        self.predicates().any(|predicate| matches!(predicate, Predicate::Product { .. }))
    }

    /// Whether it holds a gcd, or a divisor that is not constant.
    pub fn has_variable_divisor(&self) -> bool {
        self.predicates().any(|predicate| match predicate {
            Predicate::Divides { divisor, .. } | Predicate::DoesNotDivide { divisor, .. } => {
                !divisor.is_constant()
            }
            Predicate::Gcd { .. } => true,
            Predicate::NonNegative(_)
            | Predicate::Zero(_)
            | Predicate::NonZero(_)
            | Predicate::Product { .. } => false,
        })
    }

    /// The constraints, with a new tag for each one that rests on a literal.
    pub fn tagged(&self) -> Tagged {
        let mut tagged = Tagged { constraints: Vec::with_capacity(self.constraints.len()), lits: Vec::new() };
        for Constraint { predicate, lit } in &self.constraints {
            if *lit == Lit::TRUE {
                tagged
                    .constraints
                    .push(TaggedPredicate { predicate: predicate.clone(), reasons: Reasons::none() });
            } else {
                tagged.constraints.push(TaggedPredicate {
                    predicate: predicate.clone(),
                    reasons: Reasons::single(tagged.lits.len()),
                });
                tagged.lits.push(*lit);
            }
        }
        tagged
    }
}
