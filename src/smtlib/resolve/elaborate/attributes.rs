//! The attributes in `(! term :attribute value ...)`: names, labels and patterns.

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
                (":lblpos" | ":lblneg", Some(label))
                    if !self.solver.has_parameter(term) && self.quantifiers == 0 =>
                {
                    let reported_at = keyword.text() == ":lblpos";
                    self.notes.labels.push(Label { name: label.text().into(), formula: term, reported_at });
                }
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

    /// Notes that `term` is `:named symbol`.
    fn name(&mut self, symbol: Sexp<'a>, term: Term) -> Result<(), Problem> {
        let name = self.environment.symbols.fresh(symbol, is_core_symbol, |_| false)?;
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
        let attributes = body.items().skip(2);
        for (keyword, value) in attributes.clone().zip(attributes.skip(1)) {
            if keyword.class() == Class::Keyword && keyword.text() == ":pattern" {
                patterns.push(value.list()?);
            }
        }
    }
    Ok(patterns)
}
