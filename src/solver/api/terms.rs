//! Making terms. The solver owns them, and a [`Term`] is only a handle. Making one asserts nothing.
//!
//! The calls for the sorts and terms of particular theories are in `theories/api.rs`.

use super::state::Solver;
use crate::num::Int;
use crate::solver::outcome::Error;
use crate::term::{Function, Kind, Op, Quantifier, Sort, Term};

impl Solver {
    /// A new constant. Its name serves only for printing. Like all terms, it outlives its scope.
    pub fn declare(&mut self, name: &str, sort: Sort) -> Term {
        self.terms.declare_constant(name, sort)
    }

    /// A new uninterpreted function.
    pub fn declare_function(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        self.terms.declare(name, parameters, result)
    }

    /// An integer constant.
    pub fn int(&mut self, value: impl Into<Int>) -> Term {
        self.terms.number(value.into())
    }

    /// `true` or `false`.
    pub fn bool(&mut self, value: bool) -> Term {
        self.terms.boolean(value)
    }

    /// An application of a built-in operator.
    pub fn apply(&mut self, op: Op, arguments: &[Term]) -> Result<Term, Error> {
        self.expect_own(arguments)?;
        Ok(self.terms.apply(op, arguments)?)
    }

    /// An application of an uninterpreted function.
    pub fn call(&mut self, function: Function, arguments: &[Term]) -> Result<Term, Error> {
        self.expect_own(arguments)?;
        if function.index() >= self.terms.functions().len() {
            return Err(Error::IllFormed("the function belongs to another solver".into()));
        }
        Ok(self.terms.call(function, arguments)?)
    }

    /// That `body` holds for some values of the declared constants `bound`. Outside it they keep their meaning.
    pub fn exists(&mut self, bound: &[Term], body: Term) -> Result<Term, Error> {
        self.bind(Quantifier::Exists, bound, body)
    }

    /// That `body` holds for all values of the declared constants `bound`.
    pub fn forall(&mut self, bound: &[Term], body: Term) -> Result<Term, Error> {
        self.bind(Quantifier::Forall, bound, body)
    }

    /// Quantifies `body` over fresh variables, which take the places of the constants `bound`.
    fn bind(&mut self, quantifier: Quantifier, bound: &[Term], body: Term) -> Result<Term, Error> {
        self.expect_own(bound)?;
        self.expect_sort(body, Sort::Bool, "the body of a quantifier")?;
        let mut variables = Vec::new();
        for &constant in bound {
            variables.push(self.variable_like(constant)?);
        }
        let replacements = bound.iter().copied().zip(variables.iter().copied()).collect();
        let body = self.terms.replace(body, replacements);
        Ok(self.terms.quantify(quantifier, &variables, body)?)
    }

    /// A fresh variable with the name and the sort of a declared constant.
    fn variable_like(&mut self, constant: Term) -> Result<Term, Error> {
        match self.terms.kind(constant) {
            Kind::Call(function) if self.terms.arguments(constant).is_empty() => {
                let declaration = self.terms.declaration(function).clone();
                Ok(self.terms.declare_variable(&declaration.name, declaration.result))
            }
            _ => Err(Error::IllFormed("only a declared constant can be bound".into())),
        }
    }

    /// Refuses handles that this solver cannot have made. A handle is only an index, so one of another solver is
    /// noticed only if it is out of range here.
    pub(in crate::solver) fn expect_own(&self, terms: &[Term]) -> Result<(), Error> {
        if terms.iter().any(|term| term.index() >= self.terms.len()) {
            return Err(Error::IllFormed("the term belongs to another solver".into()));
        }
        Ok(())
    }

    /// Refuses `term` unless it has this sort. `role` says what the term is for, in the message.
    pub(super) fn expect_sort(&self, term: Term, sort: Sort, role: &str) -> Result<(), Error> {
        self.expect_own(&[term])?;
        let found = self.terms.sort(term);
        if found != sort {
            let found = self.terms.sorts.name(found);
            return Err(Error::IllFormed(format!("{role} must be {sort}, not {found}")));
        }
        Ok(())
    }
}
