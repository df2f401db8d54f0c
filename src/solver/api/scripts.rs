//! What the script runner needs besides the public API.
//!
//! A script can say more than a Rust program can: it defines functions, also by recursion, and its symbols end with
//! their scope. Its errors must also point at the argument that is wrong.

use super::state::{LastCheck, Solver};
use crate::base::{Context, Limits};
use crate::euclid::body_with_gcd;
use crate::graph::Printer;
use crate::num::Int;
use crate::quantifiers::recursion::{Equation, terminates};
use crate::solver::outcome::{Error, Optimum};
use crate::solver::queries::check::is_refuted;
use crate::solver::queries::split::choose_split;
use crate::term::{
    Declaration, Definition, DefinitionsMark, Function, Kind, Op, Sort, Term, TermError, Terms, TermsMark,
    TotalDefinition, show,
};

/// A point to come back to with [`Solver::forget_symbols`].
#[derive(Clone, Copy, Debug)]
pub struct SymbolsMark {
    terms: TermsMark,
    definitions: DefinitionsMark,
}

// Reading and making terms.
impl Solver {
    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }

    pub(crate) fn sort(&self, term: Term) -> Sort {
        self.terms.sort(term)
    }

    pub(crate) fn as_number(&self, term: Term) -> Option<&Int> {
        self.terms.as_number(term)
    }

    /// The function behind a declared constant, or behind any other call.
    pub(crate) fn as_constant(&self, term: Term) -> Option<Function> {
        if let Kind::Call(function) = self.terms.kind(term) { Some(function) } else { None }
    }

    pub(crate) fn declaration(&self, function: Function) -> &Declaration {
        self.terms.declaration(function)
    }

    /// `term` as text for a message, cut short after about `limit` bytes.
    pub(crate) fn show(&self, term: Term, limit: usize) -> String {
        show(&self.terms, term, limit)
    }

    /// Like [`Self::apply`], but the error tells which argument is wrong.
    pub(crate) fn build(&mut self, op: Op, arguments: &[Term]) -> Result<Term, TermError> {
        self.terms.apply(op, arguments)
    }

    /// Like [`Self::call`], but the error tells which argument is wrong.
    pub(crate) fn build_call(&mut self, function: Function, arguments: &[Term]) -> Result<Term, TermError> {
        self.terms.call(function, arguments)
    }

    /// Refuses `arguments` unless they fit the `parameters` of the function `name`.
    pub(crate) fn check_call(
        &self,
        name: &str,
        parameters: &[Sort],
        arguments: &[Term],
    ) -> Result<(), TermError> {
        self.terms.check_call(name, parameters, arguments)
    }

    /// A parameter, for the body of a definition.
    pub(crate) fn parameter(&mut self, position: usize, sort: Sort) -> Term {
        self.terms.parameter(position, sort)
    }

    /// A variable, for the body of a quantifier.
    pub(crate) fn variable(&mut self, name: &str, sort: Sort) -> Term {
        self.terms.declare_variable(name, sort)
    }

    /// Whether a parameter of a definition occurs in `term`.
    pub(crate) fn has_parameter(&self, term: Term) -> bool {
        self.terms.has_parameter(term)
    }
}

// Definitions, and the lifetime of symbols.
impl Solver {
    /// Defines a function as an abbreviation of `body`, as `define-fun` does.
    pub(crate) fn define(&mut self, name: &str, parameters: &[Sort], body: Term) -> Definition {
        self.definitions.define(name, parameters, body, &mut self.terms)
    }

    pub(crate) fn body(&self, definition: Definition) -> Term {
        self.definitions.body(definition)
    }

    /// An application of a defined function.
    pub(crate) fn build_use(
        &mut self,
        definition: Definition,
        arguments: &[Term],
    ) -> Result<Term, TermError> {
        self.definitions.apply(definition, arguments, &mut self.terms)
    }

    /// The formula that asserts a recursive definition: the conjunction of an axiom for each equation.
    ///
    /// Finding out whether the recursion terminates, and whether it defines the gcd, is work for the next check. So it
    /// is under that check's limits, which all definitions since the last check share.
    pub(crate) fn define_recursively(&mut self, equations: Vec<Equation>) -> Result<Term, Error> {
        let started = self.start_clock();
        let steps_left = self.options.steps.map(|steps| steps.saturating_sub(self.induction_steps));
        let mut cx = Context::default();
        cx.set_limits(Limits { steps: steps_left, ..self.options.limits(self.time_spent) });

        let is_refuted = |terms: &Terms, formulas: &[Term]| is_refuted(terms, formulas, &cx);
        let is_total = terminates(&mut self.terms, &equations, is_refuted, &cx)?;
        let mut axioms = Vec::new();
        for equation in &equations {
            axioms.push(
                equation.axiom(&mut self.terms, |terms| body_with_gcd(terms, equation, is_refuted, &cx))?,
            );
        }
        // A recursion that terminates defines exactly one function, whose calls can be evaluated by running it.
        if is_total {
            for (Equation { function, variables, body }, &axiom) in equations.into_iter().zip(&axioms) {
                self.terms.define_total(TotalDefinition { function, parameters: variables, body, axiom });
            }
        }

        self.charge_next_check(started);
        self.induction_steps += cx.steps();
        self.apply(Op::And, &axioms)
    }

    /// The present extent of the terms and definitions, to be taken when a scope opens.
    pub(crate) fn mark_symbols(&self) -> SymbolsMark {
        SymbolsMark { terms: self.terms.mark(), definitions: self.definitions.mark() }
    }

    /// Removes the terms made since `mark`, which was taken when a scope opened that is now closed.
    pub(crate) fn forget_symbols(&mut self, mark: SymbolsMark) {
        self.definitions.truncate(mark.definitions);
        self.terms.truncate(mark.terms);
    }
}

// The last check.
impl Solver {
    /// After unknown: a formula that splits the last check into two that should be easier.
    pub(crate) fn split(&mut self) -> Result<Term, Error> {
        let assumptions = self.last_check_for("split", LastCheck::is_unknown)?.assumptions.clone();
        self.cx.set_limits(self.options.evaluation_limits());
        self.catch_up()?;
        let formulas = self.unfold_problem(&assumptions)?;
        let split = choose_split(&mut self.assertions.search, &mut self.terms, formulas, &self.cx)?;
        split.ok_or_else(|| Error::Unavailable("split is not available: no formula is left open".into()))
    }

    /// After unknown: the text of a product that the check was working on, if there is one. Products are not always
    /// decided, so it may be why the check gave up.
    pub(crate) fn culprit(&self) -> Option<String> {
        if !self.last_check.as_ref().is_some_and(LastCheck::is_unknown) {
            return None;
        }
        let search = &self.assertions.search;
        let product = search.theories().products.culprit()?;
        // The product is gone if it was made in a scope that has closed since.
        if product.index() >= search.graph().len() {
            return None;
        }
        Some(Printer { graph: search.graph(), terms: &self.terms }.node(product))
    }

    /// Discards the last check, so that nothing more can be asked about it.
    pub(crate) fn forget_check(&mut self) {
        self.last_check = None;
    }

    /// Takes note that the last check may have had other assertions than were meant, so that it has found no optimum.
    pub(crate) fn forget_optima(&mut self) {
        if let Some(check) = &mut self.last_check {
            check.optima.fill(Optimum::UNKNOWN);
        }
    }
}
