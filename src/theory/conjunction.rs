//! The constraints that a full Boolean assignment asks of the integers.

use crate::base::Reasons;
use crate::num::{Int, Linear, Var};
use crate::sat::Lit;
use crate::term::Uninterpreted;

/// A statement about linear forms, or about polynomials.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate<F = Linear> {
    NonNegative(F),
    Zero(F),
    NonZero(F),
    /// The second form is a multiple of the first, which holds if both are zero.
    Divides([F; 2]),
    DoesNotDivide([F; 2]),
    /// The first form is the gcd of the others.
    Gcd([F; 3]),
    /// The first form is the product of the others.
    Product([F; 3]),
}

impl<F> Predicate<F> {
    pub fn forms(&self) -> &[F] {
        match self {
            Self::NonNegative(form) | Self::Zero(form) | Self::NonZero(form) => std::slice::from_ref(form),
            Self::Divides(forms) | Self::DoesNotDivide(forms) => forms,
            Self::Gcd(forms) | Self::Product(forms) => forms,
        }
    }

    /// The same statement about other forms.
    pub fn map<G>(&self, mut change: impl FnMut(&F) -> G) -> Predicate<G> {
        match self {
            Self::NonNegative(form) => Predicate::NonNegative(change(form)),
            Self::Zero(form) => Predicate::Zero(change(form)),
            Self::NonZero(form) => Predicate::NonZero(change(form)),
            Self::Divides(forms) => Predicate::Divides(forms.each_ref().map(change)),
            Self::DoesNotDivide(forms) => Predicate::DoesNotDivide(forms.each_ref().map(change)),
            Self::Gcd(forms) => Predicate::Gcd(forms.each_ref().map(change)),
            Self::Product(forms) => Predicate::Product(forms.each_ref().map(change)),
        }
    }
}

impl Predicate<Int> {
    pub fn holds(&self) -> bool {
        match self {
            Self::NonNegative(value) => !value.is_negative(),
            Self::Zero(value) => value.is_zero(),
            Self::NonZero(value) => !value.is_zero(),
            Self::Divides([f, g]) => f.divides(g),
            Self::DoesNotDivide([f, g]) => !f.divides(g),
            Self::Gcd([h, f, g]) => *h == f.gcd(g),
            Self::Product([m, x, y]) => *m == x * y,
        }
    }
}

/// A form that is to take arbitrarily large values. Whatever is learned from that must name the `guard`.
#[derive(Clone, Debug)]
pub struct Goal {
    pub form: Linear,
    pub guard: Lit,
}

/// Its forms are over variables `0..terms.len()`.
#[derive(Clone, Debug, Default)]
pub struct Conjunction {
    /// The term behind each variable.
    pub terms: Vec<Var>,
    /// Each with the true literal that asks for it, which is [`Lit::TRUE`] if it always holds.
    pub constraints: Vec<(Predicate, Lit)>,
    pub goal: Option<Goal>,
    /// Lists of forms, each with its true literal and whether that says that they all differ, or that some do not.
    pub distinct: Vec<(Vec<Linear>, Lit, bool)>,
    /// The quantified formulas that it needs, by name, each with its true literal and whether it holds.
    pub quantified: Vec<(Var, Lit, bool)>,
    /// The terms that are applications, oldest first, with their arguments as forms over terms.
    pub calls: Vec<(Var, Uninterpreted, Box<[Linear]>)>,
    /// The pairs of objects, as forms over terms, that must not be equal.
    pub apart: Vec<[Linear; 2]>,
}

impl Conjunction {
    /// A form of this conjunction, over terms.
    pub fn over_terms(&self, form: &Linear) -> Linear {
        form.rename(|var| self.terms[var.index()])
    }

    pub fn has_universals(&self) -> bool {
        self.quantified.iter().any(|formula| !formula.2)
    }

    pub fn has_products(&self) -> bool {
        self.constraints.iter().any(|constraint| matches!(constraint.0, Predicate::Product(_)))
    }

    /// The constraints, each with a tag for its literal, and the literal behind each tag.
    pub fn tagged(&self) -> (Vec<(Predicate, Reasons)>, Vec<Lit>) {
        let mut lits = Vec::new();
        let tag = |(predicate, lit): &(Predicate, Lit)| {
            lits.extend((*lit != Lit::TRUE).then_some(*lit));
            (
                predicate.clone(),
                if *lit == Lit::TRUE { Reasons::none() } else { Reasons::single(lits.len() - 1) },
            )
        };
        (self.constraints.iter().map(tag).collect(), lits)
    }

    /// Whether it holds a gcd, or a divisor that is not constant.
    pub fn has_variable_divisor(&self) -> bool {
        self.constraints.iter().any(|(predicate, _)| match predicate {
            Predicate::Divides([divisor, _]) | Predicate::DoesNotDivide([divisor, _]) => {
                !divisor.is_constant()
            }
            other => matches!(other, Predicate::Gcd(_)),
        })
    }
}
