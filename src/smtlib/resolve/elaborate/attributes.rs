//! The attributes in `(! term :attribute value ...)`: names, labels and patterns.
//!
//! An attribute does not change what its term means. `elaborate.rs` builds the term first, and then calls this file.
//! - `:named a` makes `a` a name for the term, which unsat cores use too.
//! - `:lblpos a` and `:lblneg a` give a formula a *label*, which `(labels)` reports if a model needs the formula to be
//!   true, or false.
//! - `:pattern (t ...)` on the body of a quantifier gives a trigger for E-matching.

use super::{Elaborator, Label};
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::smtlib::resolve::environment::is_core_symbol;
use crate::term::Term;

impl<'a> Elaborator<'a, '_> {
    /// Notes the names and labels among the attributes of `term`, and passes over all others.
    pub(super) fn annotate(&mut self, attributes: Items<'a>, term: Term) -> Result<(), Problem> {
        let mut attributes = attributes.peekable();
        while let Some(keyword) = attributes.next() {
            if keyword.class() != Class::Keyword {
                return Err(keyword.problem(format!("expected an attribute, found {}", keyword.excerpt())));
            }
            let value = attributes.next_if(|item| item.class() != Class::Keyword);
            match (keyword.text(), value) {
                (":named", None) => return Err(keyword.problem("':named' needs a symbol")),
                (":named", Some(symbol)) => self.name(symbol, term)?,
                // Below a quantifier, or with a parameter, a formula has no one truth value. Its label is then ignored.
                (":lblpos" | ":lblneg", Some(label))
                    if !self.solver.has_parameter(term) && self.quantifiers == 0 =>
                {
                    let reported_at = keyword.text() == ":lblpos";
                    self.notes.labels.push(Label { name: label.text().into(), formula: term, reported_at });
                }
                // To pass over this value would silently drop an assertion.
                (_, Some(value)) if value.head() == Some("assert") => {
                    return Err(
                        value.problem("this command is inside an attribute; a ')' is missing before it")
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes that `term` is `:named symbol`. The name must be free, and the term must mean the same outside this
    /// command.
    fn name(&mut self, symbol: Sexp<'a>, term: Term) -> Result<(), Problem> {
        let name = self.environment.symbols.fresh(symbol, is_core_symbol)?;
        if self.solver.has_parameter(term) || self.quantifiers > 0 {
            return Err(symbol.problem("a named term cannot hold a parameter, or be below a quantifier"));
        }
        if self.notes.names.insert(name, term).is_some() {
            return Err(symbol.problem(format!("{} is already declared", symbol.excerpt())));
        }
        self.notes.name_order.push(name);
        Ok(())
    }
}

/// The lists of terms in the `:pattern` attributes of a quantifier's body.
pub(super) fn patterns_of(body: Sexp<'_>) -> Result<Vec<Items<'_>>, Problem> {
    let mut patterns = Vec::new();
    if body.head() == Some("!") {
        // The attributes follow `!` and the term. Each item is paired with the next one.
        let attributes = body.items().skip(2);
        for (keyword, value) in attributes.clone().zip(attributes.skip(1)) {
            if keyword.class() == Class::Keyword && keyword.text() == ":pattern" {
                patterns.push(value.list()?);
            }
        }
    }
    Ok(patterns)
}
