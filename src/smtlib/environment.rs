//! The script's names for terms, functions and sorts.

use super::syntax::{Class, Problem, Sexp};
use crate::base::Map;
use crate::term::{Function, Kind, Op, Sort, Term, Terms};
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Meaning {
    Declared(Function),
    /// A declared constant.
    Constant(Term),
    /// A definition, with its parameters and its body.
    Defined(Rc<[Sort]>, Term),
    /// A term with a `:named` attribute.
    Named(Term),
}

/// What a sort symbol stands for. Only `Int` and `Bool` exist, so a body is one of those or a parameter.
#[derive(Clone, Copy, Debug)]
pub enum SortBody {
    Known(Sort),
    Parameter(usize),
    /// From `declare-sort`, which some clients send whether they use it or not.
    Uninterpreted,
}

impl Meaning {
    pub fn function(&self, terms: &Terms) -> Option<Function> {
        match *self {
            Self::Declared(function) => Some(function),
            Self::Constant(term) if let Kind::Call(function) = terms.kind(term) => Some(function),
            _ => None,
        }
    }
}

#[derive(Debug)]
struct Entry {
    name: Rc<str>,
    meaning: Meaning,
    /// Made before a `reset-assertions` and not used since. The standard forgets such a name and Z3
    /// keeps it, and clients rely on both: so it may be used, or declared anew.
    stale: Cell<bool>,
    /// The entry that the name had before. If that is not stale, the name is overloaded.
    older: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct EnvironmentMark(usize, usize);

#[derive(Debug, Default)]
pub struct Environment {
    /// The newest entry of each name.
    names: Map<Rc<str>, usize>,
    entries: Vec<Entry>,
    sorts: Map<Rc<str>, (usize, SortBody)>,
    sort_order: Vec<Rc<str>>,
}

/// Sorts are resolved by recursion, so their size is limited.
const MAX_SORT_TOKENS: usize = 200;

impl Environment {
    /// The entries of a name that are in force, newest first.
    fn overloads(&self, name: &str) -> impl Iterator<Item = &Entry> {
        let newest = self.names.get(name).map(|&i| &self.entries[i]);
        std::iter::successors(newest, |entry| {
            entry.older.map(|i| &self.entries[i]).filter(|older| !older.stale.get())
        })
    }

    /// What `symbol` means. Of several declarations, it is the one that `fits`.
    pub fn lookup(
        &self,
        symbol: Sexp,
        terms: &Terms,
        fits: impl Fn(&[Sort], Sort) -> bool,
    ) -> Result<Option<&Meaning>, Problem> {
        let Some(newest) = self.overloads(symbol.text()).next() else { return Ok(None) };
        newest.stale.set(false);
        if newest.older.is_none() {
            return Ok(Some(&newest.meaning));
        }
        let mut fitting = self.overloads(symbol.text()).map(|entry| &entry.meaning).filter(|meaning| {
            meaning
                .function(terms)
                .map(|function| terms.declaration(function))
                .is_some_and(|d| fits(&d.parameters, d.result))
        });
        match (fitting.next(), fitting.next()) {
            (only, None) => Ok(only.or(Some(&newest.meaning))),
            _ => Err(symbol.problem(format!(
                "{} is declared with several sorts; choose one with (as name sort)",
                symbol.excerpt()
            ))),
        }
    }

    /// Checks that `symbol` may be given a meaning, beside those that it `may_overload`.
    pub fn fresh<'a>(
        &self,
        symbol: Sexp<'a>,
        may_overload: impl Fn(&Meaning) -> bool,
    ) -> Result<&'a str, Problem> {
        let name = symbol.symbol()?;
        let may_shadow = |op| matches!(op, Op::Gcd | Op::Divides | Op::Abs | Op::Div | Op::Mod);
        let is_core = matches!(name, "true" | "false") || !Op::named(name).is_none_or(may_shadow);
        if is_core || self.overloads(name).any(|entry| !entry.stale.get() && !may_overload(&entry.meaning)) {
            return Err(symbol.problem(format!("{} is already declared", symbol.excerpt())));
        }
        Ok(name)
    }

    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        let name: Rc<str> = name.into();
        let older = self.names.insert(name.clone(), self.entries.len());
        self.entries.push(Entry { name, meaning, stale: Cell::new(false), older });
    }

    /// The names in force, oldest first.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        self.entries.iter().filter(|entry| !entry.stale.get()).map(|entry| (&*entry.name, &entry.meaning))
    }

    pub fn mark(&self) -> EnvironmentMark {
        EnvironmentMark(self.entries.len(), self.sort_order.len())
    }

    pub fn truncate(&mut self, mark: EnvironmentMark) {
        for Entry { name, older, .. } in self.entries.drain(mark.0..).rev() {
            match older {
                Some(older) => self.names.insert(name, older),
                None => self.names.remove(&name),
            };
        }
        self.sort_order.drain(mark.1..).for_each(|name| _ = self.sorts.remove(&name));
    }

    pub fn make_stale(&mut self) {
        self.entries.iter().for_each(|entry| entry.stale.set(true));
        self.truncate(EnvironmentMark(self.entries.len(), 0));
    }

    pub fn bind_sort(&mut self, symbol: Sexp, arity: usize, body: SortBody) -> Result<(), Problem> {
        let name: Rc<str> = symbol.symbol()?.into();
        if matches!(&*name, "Int" | "Bool") || self.sorts.contains_key(&name) {
            return Err(symbol.problem(format!("the sort {} is already declared", symbol.excerpt())));
        }
        self.sorts.insert(name.clone(), (arity, body));
        self.sort_order.push(name);
        Ok(())
    }

    pub fn sort(&self, sort: Sexp) -> Result<Sort, Problem> {
        match self.sort_body(sort, &[])? {
            SortBody::Known(known) => Ok(known),
            _ => Err(sort.problem(format!("uninterpreted sorts are not supported: {}", sort.excerpt()))),
        }
    }

    pub fn sort_body(&self, sort: Sexp, parameters: &[&str]) -> Result<SortBody, Problem> {
        if sort.size() > MAX_SORT_TOKENS {
            return Err(
                sort.problem(format!("limit exceeded: a sort has more than {MAX_SORT_TOKENS} tokens"))
            );
        }
        let mut items = sort.items();
        let head = if sort.class() == Class::List { items.next().unwrap_or(sort) } else { sort };
        let name = if head.is_word("_") { items.next().unwrap_or(head) } else { head }.symbol()?;
        let (arity, body) =
            match (parameters.iter().position(|parameter| *parameter == name), self.sorts.get(name), name) {
                (Some(position), ..) if sort.class() != Class::List => {
                    return Ok(SortBody::Parameter(position));
                }
                (_, Some(defined), _) => *defined,
                (.., "Int") => (0, SortBody::Known(Sort::Int)),
                (.., "Bool") => (0, SortBody::Known(Sort::Bool)),
                _ => {
                    return Err(sort.problem(super::elaborate::unknown(
                        "sort",
                        name,
                        ["Int", "Bool"].into_iter(),
                    )));
                }
            };
        let arguments = items.map(|item| self.sort_body(item, parameters)).collect::<Result<Vec<_>, _>>()?;
        match body {
            _ if arguments.len() != arity => {
                Err(sort
                    .problem(format!("the sort '{name}' takes {arity} arguments, not {}", arguments.len())))
            }
            SortBody::Parameter(position) => Ok(arguments[position]),
            _ => Ok(body),
        }
    }
}
