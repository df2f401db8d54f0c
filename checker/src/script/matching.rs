//! The cases of a `match`.

use super::commands::Script;
use super::declarations::expect_distinct;
use super::elaborate::Locals;
use super::names::Typed;
use super::operators::{call, operator, test};
use super::tokens::symbol;
use crate::Outcome;
use crate::syntax::{Sexp, quoted};
use crate::term::node::{Head, Lit};
use rustc_hash::FxHashSet;

/// What a pattern says.
pub struct Case<'a> {
    /// The constructor for which it applies, unless it always does.
    pub constructor: Option<usize>,
    pub bindings: Vec<(&'a str, Typed)>,
}

impl Script {
    /// The subject's datatype says which names are constructors, whatever else those names have come to mean.
    pub(super) fn case<'a>(
        &mut self,
        subject: &Typed,
        pattern: Sexp<'a>,
        locals: &Locals,
    ) -> Outcome<Case<'a>> {
        let constructors = self.store.sorts.variants(subject.sort);
        if constructors.is_empty() {
            return Err("'match' needs a datatype".into());
        }
        let mut items = pattern.items();
        let name = symbol(items.next().unwrap_or(pattern))?;
        let variables = items.map(symbol).collect::<Outcome<Vec<_>>>()?;
        expect_distinct(variables.iter().copied().filter(|&variable| variable != "_"))?;
        self.store.budget.spend(constructors.len().saturating_mul(4 + name.len() / 8))?;
        let Some(position) = constructors.iter().position(|constructor| *constructor.name == *name) else {
            if pattern.is_list() {
                return Err(format!("{} is no constructor of that sort", quoted(name)));
            }
            return Ok(Case { constructor: None, bindings: vec![(name, subject.clone())] });
        };
        // Readers differ on whether such a name, by itself, is a new variable.
        let is_hidden = !pattern.is_list() && locals.contains_key(name);
        if is_hidden || constructors[position].fields.len() != variables.len() {
            return Err(format!("{} does not fit as a constructor", quoted(name)));
        }
        let mut bindings = Vec::new();
        for (field, variable) in variables.into_iter().enumerate() {
            let value = call(&mut self.store, Head::Field(position, field), std::slice::from_ref(subject))?;
            bindings.push((variable, value));
        }
        Ok(Case { constructor: Some(position), bindings })
    }

    /// The first of the `results` whose constructor has made `subject`.
    pub(super) fn choose_case(
        &mut self,
        subject: &Typed,
        constructors: &[Option<usize>],
        results: &[Typed],
    ) -> Outcome<Typed> {
        let covered: FxHashSet<Option<usize>> = constructors.iter().copied().collect();
        let is_exhaustive =
            covered.contains(&None) || covered.len() == self.store.sorts.variants(subject.sort).len();
        let Some((last, earlier)) = results.split_last().filter(|_| is_exhaustive) else {
            return Err("a match lacks a case".into());
        };
        let mut rest = last.clone();
        for (constructor, result) in constructors.iter().zip(earlier).rev() {
            if result.sort != last.sort {
                return Err("the cases of a match differ in sort".into());
            }
            let applies = match *constructor {
                Some(constructor) => test(&mut self.store, constructor, subject)?,
                None => Lit::TRUE,
            };
            rest = operator(&mut self.store, "ite", &[Typed::formula(applies), result.clone(), rest], false)?;
        }
        Ok(rest)
    }
}
