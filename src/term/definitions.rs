//! Defined functions, and their expansion.
//!
//! A few lines of definitions can expand to any size. So a use of a large one is stored *folded*, as one term,
//! which keeps reading a script linear. It is unfolded later, where the limits on time and memory apply.

use super::sorts::Sort;
use super::store::{Declaration, Definition, Kind, Term, TermError, Terms};
use super::tuning::MAX_INLINED_TERMS;
use crate::base::{Context, Map, Set, Stop};

#[derive(Clone, Copy, Debug)]
struct Body {
    term: Term,
    /// Whether it is small, and so is expanded wherever it is used.
    is_inlined: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct DefinitionsMark(usize, usize);

#[derive(Debug, Default)]
pub struct Definitions {
    bodies: Map<Definition, Body>,
    defined: Vec<Definition>,
    /// What the folded terms met so far unfold to, and those terms, oldest first.
    unfolded: Map<Term, Term>,
    history: Vec<Term>,
}

/// The subterms of `body` that hold a parameter, each after its arguments. It stops after `limit`.
fn open_terms(body: Term, terms: &Terms, limit: usize) -> Vec<Term> {
    let (mut found, mut stack) = (Set::default(), vec![body]);
    while let Some(term) = stack.pop().filter(|_| found.len() <= limit) {
        if terms.has_parameter(term) && found.insert(term) {
            stack.extend(terms.arguments(term));
        }
    }
    let mut found: Vec<Term> = found.into_iter().collect();
    found.sort_unstable();
    found
}

/// The body of a definition, with `values` for its parameters.
fn instantiate(body: Term, values: &[Term], terms: &mut Terms) -> Term {
    let open = open_terms(body, terms, usize::MAX);
    let (mut instances, mut arguments) = (Vec::with_capacity(open.len()), Vec::new());
    for &term in &open {
        arguments.clear();
        arguments.extend(
            terms.arguments(term).iter().map(|old| open.binary_search(old).map_or(*old, |i| instances[i])),
        );
        instances.push(match terms.kind(term) {
            Kind::Parameter(position, _) => values[position as usize],
            kind => terms.intern(kind, &arguments, terms.sort(term)),
        });
    }
    instances.pop().unwrap_or(body)
}

impl Definitions {
    pub fn define(&mut self, name: &str, parameters: &[Sort], body: Term, terms: &mut Terms) -> Definition {
        let definition = Definition(terms.declare(name, parameters, terms.sort(body)));
        let is_inlined = open_terms(body, terms, MAX_INLINED_TERMS).len() <= MAX_INLINED_TERMS;
        self.bodies.insert(definition, Body { term: body, is_inlined });
        self.defined.push(definition);
        definition
    }

    pub fn body(&self, definition: Definition) -> Term {
        self.bodies[&definition].term
    }

    pub fn apply(
        &self,
        definition: Definition,
        arguments: &[Term],
        terms: &mut Terms,
    ) -> Result<Term, TermError> {
        let (Declaration { name, parameters, result, .. }, body) =
            (terms.declaration(definition.0), self.bodies[&definition]);
        terms.check_call(name, parameters, arguments)?;
        Ok(if body.is_inlined {
            instantiate(body.term, arguments, terms)
        } else {
            terms.intern(Kind::Defined(definition), arguments, *result)
        })
    }

    /// What `term` has been unfolded to, if it has been or needs no unfolding.
    pub fn unfolded(&self, term: Term, terms: &Terms) -> Option<Term> {
        if terms.is_folded(term) { self.unfolded.get(&term).copied() } else { Some(term) }
    }

    /// `root` with all definitions expanded. If it is stopped, the next call carries on.
    pub fn unfold(&mut self, root: Term, terms: &mut Terms, cx: &Context) -> Result<Term, Stop> {
        // Each entry is a term, and perhaps the instance of a body that it is waiting for.
        let mut stack: Vec<(Term, Option<Term>)> = Vec::new();
        loop {
            let Some((term, instance)) = stack.pop() else {
                match self.unfolded(root, terms) {
                    Some(done) => return Ok(done),
                    None => stack.push((root, None)),
                }
                continue;
            };
            cx.tick(8)?;
            terms.check_room().map_err(|_| Stop::Memory)?;
            if self.unfolded.contains_key(&term) {
                continue;
            }
            let needed = if instance.is_some() { instance.as_slice() } else { terms.arguments(term) };
            let Some(parts) =
                needed.iter().map(|&part| self.unfolded(part, terms)).collect::<Option<Vec<_>>>()
            else {
                stack.push((term, instance));
                stack.extend(needed.iter().filter(|&&part| terms.is_folded(part)).map(|&part| (part, None)));
                continue;
            };
            let done = match terms.kind(term) {
                _ if instance.is_some() => parts[0],
                Kind::Defined(definition) => {
                    stack.push((term, Some(instantiate(self.body(definition), &parts, terms))));
                    continue;
                }
                kind => terms.intern(kind, &parts, terms.sort(term)),
            };
            self.unfolded.insert(term, done);
            self.history.push(term);
        }
    }

    pub fn mark(&self) -> DefinitionsMark {
        DefinitionsMark(self.defined.len(), self.history.len())
    }

    pub fn truncate(&mut self, mark: DefinitionsMark) {
        self.defined.drain(mark.0..).for_each(|definition| _ = self.bodies.remove(&definition));
        self.history.drain(mark.1..).for_each(|term| _ = self.unfolded.remove(&term));
    }
}
