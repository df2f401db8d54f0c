//! The axiom of a recursive definition.

use crate::term::{Function, Kind, Op, Quantifier, Sort, Term, TermError, Terms};

/// The statement that `function` gives `body` for all values of `variables`.
#[derive(Clone, Debug)]
pub struct Equation {
    pub function: Function,
    pub variables: Vec<Term>,
    pub body: Term,
}

impl Equation {
    /// `forall x. f(x) = body`, with `f(x)` for its pattern, so that a call unfolds when it occurs. `improve` may put
    /// another term in place of the body, which must be equal to it.
    pub fn axiom(
        &self,
        terms: &mut Terms,
        improve: impl FnOnce(&mut Terms) -> Result<Term, TermError>,
    ) -> Result<Term, TermError> {
        let call = terms.call(self.function, &self.variables)?;
        let body = improve(terms)?;
        let trigger = terms.intern(Kind::Trigger, &[call], Sort::Bool);
        let equation = terms.apply(Op::Eq, &[call, body])?;
        let guarded = terms.apply(Op::Implies, &[trigger, equation])?;
        terms.quantify(Quantifier::Forall, &self.variables, guarded)
    }

    /// The call and the body of an axiom that [`Self::axiom`] has made.
    pub fn sides_of(axiom: Term, terms: &Terms) -> Option<[Term; 2]> {
        let guarded = *terms.arguments(axiom).last()?;
        let equation = *terms.arguments(guarded).last()?;
        terms.arguments(equation).last_chunk().copied()
    }
}
