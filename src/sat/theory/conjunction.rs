//! The constraints that a full Boolean assignment asks of the integers.

use crate::num::{Linear, Var};
use crate::sat::literal::Lit;

/// A statement about linear forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    NonNegative(Linear),
    Zero(Linear),
    NonZero(Linear),
    /// The second form is a multiple of the first, which holds if both are zero.
    Divides([Linear; 2]),
    DoesNotDivide([Linear; 2]),
    /// The first form is the gcd of the others.
    Gcd([Linear; 3]),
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
}

impl Conjunction {
    /// A form of this conjunction, over terms.
    pub fn over_terms(&self, form: &Linear) -> Linear {
        form.rename(|var| self.terms[var.index()])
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
