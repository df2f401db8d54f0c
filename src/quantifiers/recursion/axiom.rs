//! The axiom of a recursive definition, by which the search learns what `define-fun-rec` has said.
//!
//! The factorial gives `forall n. f(n) = ite(n <= 0, 1, n * f(n - 1))`. The *pattern* of the axiom is `f(n)`, so each
//! call of `f` that turns up gets an instance, which unfolds it once.

use crate::term::{Function, Kind, Op, Quantifier, Sort, Term, TermError, Terms};

/// The statement that `function` gives `body` for all values of `variables`.
#[derive(Clone, Debug)]
pub struct Equation {
    pub function: Function,
    pub variables: Vec<Term>,
    pub body: Term,
}

impl Equation {
    /// `forall x. f(x) = body`, with `f(x)` for its pattern. `improve` supplies the right side, which is the body or a
    /// term that is equal to it. The solver uses that for a recursion that it has proved to compute a gcd.
    pub fn axiom(
        &self,
        terms: &mut Terms,
        improve: impl FnOnce(&mut Terms) -> Result<Term, TermError>,
    ) -> Result<Term, TermError> {
        let call = terms.call(self.function, &self.variables)?;
        let body = improve(terms)?;
        let trigger = terms.intern(Kind::Trigger, &[call], Sort::Bool);
        let equation = terms.apply(Op::Eq, &[call, body])?;
        // A pattern is stored as a formula that is always true, so as a premise it changes nothing.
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
