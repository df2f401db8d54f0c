//! From the script's s-expressions to terms, with an explicit stack.

use super::bits;
use super::commands::Script;
use super::declarations::expect_distinct;
use super::matching::Case;
use super::names::{CORE_SYMBOLS, Meaning, Typed};
use super::tokens::{is_keyword, is_number, symbol};
use crate::Outcome;
use crate::limits::Budget;
use crate::syntax::{Items, Sexp, digits, quoted};
use crate::term::node::{Lit, Value};
use crate::term::polynomial::{Monomial, NodeId, Poly};
use crate::term::sorts::Sort;
use dashu_int::IBig;
use std::collections::HashMap;

/// A variable of a quantifier, or a parameter of a definition.
pub struct Variable<'a> {
    pub name: &'a str,
    pub node: NodeId,
}

enum Task<'a> {
    Visit(Sexp<'a>),
    /// Apply `head` to the values from the `first` on.
    Apply {
        head: Sexp<'a>,
        first: usize,
    },
    /// Give these names the last values.
    Bind(Vec<&'a str>),
    /// Undo the bindings back to this many.
    Unbind(usize),
    /// Drop the last value, which is a term of a pattern.
    Discard,
    /// Quantify the last value.
    Quantify {
        variables: Vec<NodeId>,
        is_existential: bool,
    },
    /// Go on with these `cases` of a `match`, whose subject is the value at `first`. Those `done` have their values.
    Match {
        cases: Items<'a>,
        first: usize,
        done: Vec<Option<usize>>,
    },
    /// Give the last value this name.
    Name(&'a str),
}

/// The terms that bound names stand for.
pub type Locals<'a> = HashMap<&'a str, Typed>;

/// The state of elaborating one term.
#[derive(Default)]
struct Walk<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<Typed>,
    locals: Locals<'a>,
    /// Each binding in force, with the one that it hides.
    hidden: Vec<(&'a str, Option<Typed>)>,
    /// How many quantifiers and parameters the current term is below.
    binders: usize,
}

impl<'a> Walk<'a> {
    fn bind(&mut self, name: &'a str, term: Typed) -> Outcome<()> {
        if CORE_SYMBOLS.contains(&name) {
            return Err(format!("{} cannot be bound", quoted(name)));
        }
        self.hidden.push((name, self.locals.insert(name, term)));
        Ok(())
    }

    fn unbind(&mut self, kept: usize) {
        for (name, outer) in self.hidden.drain(kept..).rev() {
            match outer {
                Some(outer) => self.locals.insert(name, outer),
                None => self.locals.remove(name),
            };
        }
    }

    fn pop(&mut self) -> Outcome<Typed> {
        self.values.pop().ok_or_else(|| "a term is missing".into())
    }
}

impl Script {
    /// New variables for a list of names with sorts.
    pub(super) fn variables<'a>(&mut self, list: Items<'a>) -> Outcome<Vec<Variable<'a>>> {
        let mut variables = Vec::new();
        for pair in list {
            let [name, sort] = pair.list()?.exactly()?;
            let sort = self.sort(sort)?;
            variables.push(Variable { name: symbol(name)?, node: self.store.fresh_variable(sort)? });
        }
        Ok(variables)
    }

    fn bind_variables<'a>(&mut self, variables: &[Variable<'a>], walk: &mut Walk<'a>) -> Outcome<()> {
        for &Variable { name, node } in variables {
            walk.bind(name, Typed::of(Poly::node(node), self.store.node_sort(node), &mut self.store)?)?;
        }
        Ok(())
    }

    pub(super) fn term<'a>(&mut self, root: Sexp<'a>, parameters: &[Variable<'a>]) -> Outcome<Typed> {
        let mut walk = Walk { tasks: vec![Task::Visit(root)], binders: parameters.len(), ..Walk::default() };
        self.bind_variables(parameters, &mut walk)?;
        while let Some(task) = walk.tasks.pop() {
            match task {
                Task::Visit(sexp) if sexp.is_list() => self.schedule(sexp, &mut walk)?,
                Task::Visit(atom) => walk.values.push(self.atom(atom, &walk.locals)?),
                Task::Apply { head, first } => {
                    let term = self.apply(head, &walk.values[first..], &walk.locals)?;
                    walk.values.truncate(first);
                    walk.values.push(term);
                }
                Task::Bind(names) => {
                    let values = walk.values.split_off(walk.values.len() - names.len());
                    for (name, value) in names.into_iter().zip(values) {
                        walk.bind(name, value)?;
                    }
                }
                Task::Unbind(kept) => walk.unbind(kept),
                Task::Discard => drop(walk.pop()?),
                // `forall x. f` is `not (exists x. not f)`.
                Task::Quantify { variables, is_existential } => {
                    let body = walk.pop()?.value.formula()?.signed(is_existential);
                    let formula = self.store.exists(&variables, body)?.signed(is_existential);
                    walk.values.push(Typed::formula(formula));
                    walk.binders -= 1;
                }
                Task::Match { cases, first, done } => self.next_case(cases, first, done, &mut walk)?,
                Task::Name(_) if walk.binders > 0 => {
                    return Err("a named term has a variable in scope".into());
                }
                Task::Name(name) => {
                    let term = walk.pop()?;
                    self.declare(name, Meaning::Defined([].into(), term.clone()))?;
                    walk.values.push(term);
                }
            }
        }
        walk.pop()
    }

    /// Schedules the tasks that give a list its value. They run from last to first.
    fn schedule<'a>(&mut self, list: Sexp<'a>, walk: &mut Walk<'a>) -> Outcome<()> {
        let mut items = list.items();
        let head = items.item()?;
        let first = walk.values.len();
        match head.word() {
            "let" => schedule_let(items, walk)?,
            "!" => schedule_annotated(items, walk, &self.store.budget)?,
            "forall" | "exists" => self.schedule_quantifier(head.word() == "exists", items, walk)?,
            "lambda" => return Err("'lambda' is not supported".into()),
            "match" => {
                let [subject, cases] = items.exactly()?;
                walk.tasks.push(Task::Match { cases: cases.list()?, first, done: Vec::new() });
                walk.tasks.push(Task::Visit(subject));
            }
            "as" | "_" => walk.tasks.push(Task::Apply { head: list, first }),
            word @ ("and" | "or") if list.size() == 2 => {
                self.symbols.get(word)?;
                walk.values.push(Typed::formula(Lit::TRUE.signed(word == "and")));
            }
            _ if list.size() == 1 + head.size() => return Err("a function is applied to no arguments".into()),
            _ => {
                walk.tasks.push(Task::Apply { head, first });
                let start = walk.tasks.len();
                walk.tasks.extend(items.map(Task::Visit));
                walk.tasks[start..].reverse();
            }
        }
        Ok(())
    }

    fn schedule_quantifier<'a>(
        &mut self,
        is_existential: bool,
        items: Items<'a>,
        walk: &mut Walk<'a>,
    ) -> Outcome<()> {
        let [list, body] = items.exactly()?;
        let variables = self.variables(list.list()?)?;
        walk.tasks.push(Task::Unbind(walk.hidden.len()));
        self.bind_variables(&variables, walk)?;
        walk.binders += 1;
        let variables = variables.iter().map(|variable| variable.node).collect();
        walk.tasks.push(Task::Quantify { variables, is_existential });
        // Patterns mean nothing, but a solver refuses the whole command for a fault in one.
        if body.head() == "!" {
            let attributes = body.items().skip(2);
            for (keyword, pattern) in attributes.clone().zip(attributes.skip(1)) {
                if keyword.word() == ":pattern" {
                    for term in pattern.list()? {
                        walk.tasks.extend([Task::Discard, Task::Visit(term)]);
                    }
                }
            }
        }
        walk.tasks.push(Task::Visit(body));
        Ok(())
    }

    fn next_case<'a>(
        &mut self,
        mut cases: Items<'a>,
        first: usize,
        mut done: Vec<Option<usize>>,
        walk: &mut Walk<'a>,
    ) -> Outcome<()> {
        let subject = walk.values[first].clone();
        let Some(case) = cases.next() else {
            let term = self.choose_case(&subject, &done, &walk.values[first + 1..])?;
            walk.values.truncate(first);
            walk.values.push(term);
            return Ok(());
        };
        let [pattern, body] = case.list()?.exactly()?;
        let Case { constructor, bindings } = self.case(&subject, pattern, &walk.locals)?;
        done.push(constructor);
        walk.tasks.push(Task::Match { cases, first, done });
        walk.tasks.extend([Task::Unbind(walk.hidden.len()), Task::Visit(body)]);
        for (name, term) in bindings {
            walk.bind(name, term)?;
        }
        Ok(())
    }

    fn atom(&mut self, atom: Sexp, locals: &Locals) -> Outcome<Typed> {
        let word = atom.word();
        if word.starts_with('#') {
            return bits::literal(&mut self.store, word);
        }
        if !is_number(word) {
            return self.apply_symbol(symbol(atom)?, &[], None, locals);
        }
        if word.starts_with('-') && (locals.contains_key(word) || self.symbols.has(word)) {
            return Err(format!("{} is a number to the solver and a symbol to the standard", quoted(word)));
        }
        let Some((whole, fraction)) = word.split_once('.') else {
            let value = Value::Number(Poly::number(atom.integer()?));
            return Ok(Typed { value, sort: Sort::Int, is_numeral: true });
        };
        let numerator = vec![(Monomial::new(), digits(&format!("{whole}{fraction}"), 10)?)];
        let value = Poly::new(numerator, IBig::from(10).pow(fraction.len()), &self.store.budget)?;
        Ok(Typed::new(Value::Number(value), Sort::Real))
    }
}

/// The bindings of a `let` are parallel: all values are read before any name is bound.
fn schedule_let<'a>(items: Items<'a>, walk: &mut Walk<'a>) -> Outcome<()> {
    let [bindings, body] = items.exactly()?;
    let mut names = Vec::new();
    let mut terms = Vec::new();
    for binding in bindings.list()? {
        let [name, term] = binding.list()?.exactly()?;
        names.push(symbol(name)?);
        terms.push(term);
    }
    expect_distinct(names.iter().copied())?;
    walk.tasks.extend([Task::Unbind(walk.hidden.len()), Task::Visit(body), Task::Bind(names)]);
    walk.tasks.extend(terms.into_iter().rev().map(Task::Visit));
    Ok(())
}

/// Of the attributes in `(! term ...)`, only `:named` has a meaning.
fn schedule_annotated<'a>(mut items: Items<'a>, walk: &mut Walk<'a>, budget: &Budget) -> Outcome<()> {
    let term = items.item()?;
    let mut attributes = items.peekable();
    while let Some(keyword) = attributes.next() {
        if !is_keyword(keyword) {
            return Err(format!("expected an attribute, not {}", keyword.excerpt()));
        }
        let value = attributes.next_if(|&item| !is_keyword(item));
        if keyword.word() == ":named" {
            walk.tasks.push(Task::Name(symbol(value.ok_or("':named' needs a symbol")?)?));
        } else if let Some(value) = value {
            // A pattern may hold further patterns, each of which is then searched again.
            budget.spend(4 * value.size())?;
            expect_meaningless(value)?;
        }
    }
    walk.tasks.push(Task::Visit(term));
    Ok(())
}

/// Checks that text which is passed over names no term, and is no assertion that a missing parenthesis has put there.
pub fn expect_meaningless(text: Sexp) -> Outcome<()> {
    if text.head() == "assert" || text.descendants().any(|part| part.word() == ":named") {
        return Err("an annotation holds an assertion or a name".into());
    }
    Ok(())
}
