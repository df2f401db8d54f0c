//! The functions of `define-fun`, and their expansion. After `(define-fun twice ((x Int)) Int (+ x x))`, the use
//! `(twice y)` stands for `(+ y y)`. Neither the search nor the evaluator ever sees a definition.
//!
//! A few lines of definitions can expand to any size. So a use of a large one is stored *folded*, as one term, which
//! keeps reading a script linear. The solver *unfolds* it later, where the limits on time and memory apply.

use super::sorts::Sort;
use super::store::{Declaration, Definition, Kind, Term, TermError, Terms};
use super::tuning::MAX_INLINED_TERMS;
use crate::base::{Context, Map, Set, Stop};

/// The body of a definition, in which terms of the kind [`Kind::Parameter`] stand for the arguments.
#[derive(Clone, Copy, Debug)]
struct Body {
    term: Term,
    /// Whether it is small, and so is expanded wherever it is used.
    is_inlined: bool,
}

/// The state of the [`Definitions`] at some point, to which they can be truncated.
#[derive(Clone, Copy, Debug)]
pub struct DefinitionsMark {
    defined: usize,
    unfolded: usize,
}

/// A folded term that is still to be unfolded.
#[derive(Clone, Copy)]
struct Pending {
    term: Term,
    /// For a use of a definition, the body with the unfolded arguments in place of the parameters, once that is built.
    /// It may hold folded uses of other definitions.
    instance: Option<Term>,
}

/// The bodies of a solver's defined functions, and a cache of the terms that have been unfolded.
#[derive(Debug, Default)]
pub struct Definitions {
    bodies: Map<Definition, Body>,
    /// The keys of `bodies`, oldest first.
    defined: Vec<Definition>,
    /// What the folded terms met so far unfold to.
    unfolded: Map<Term, Term>,
    /// The keys of `unfolded`, oldest first.
    history: Vec<Term>,
}

/// The subterms of `body` that are *open*, which is to hold a parameter. Only those change when the definition is used.
/// Each comes after its arguments. The list is cut short once it has more than `limit` terms.
fn open_terms(body: Term, terms: &Terms, limit: usize) -> Vec<Term> {
    let mut found = Set::default();
    let mut stack = vec![body];
    while found.len() <= limit
        && let Some(term) = stack.pop()
    {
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
    // `instances[i]` is what `open[i]` becomes. Any other subterm stays as it is.
    let mut instances = Vec::with_capacity(open.len());
    let mut arguments = Vec::new();
    for &term in &open {
        let instance_of = |old: &Term| open.binary_search(old).map_or(*old, |place| instances[place]);
        arguments.clear();
        arguments.extend(terms.arguments(term).iter().map(instance_of));
        instances.push(match terms.kind(term) {
            Kind::Parameter(position, _) => values[position as usize],
            kind => terms.intern(kind, &arguments, terms.sort(term)),
        });
    }
    // If any subterm is open, then the body is, and it comes last.
    instances.pop().unwrap_or(body)
}

impl Definitions {
    /// Adds a function with this `body`. Its result has the sort of the body.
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

    /// A use of `definition`, if the arguments fit. It is expanded at once if the body is small, and is otherwise left
    /// folded.
    pub fn apply(
        &self,
        definition: Definition,
        arguments: &[Term],
        terms: &mut Terms,
    ) -> Result<Term, TermError> {
        let Definition(function) = definition;
        let Declaration { name, parameters, result, .. } = terms.declaration(function);
        let body = self.bodies[&definition];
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

    /// `root` with all definitions expanded. It stops at a limit of `cx`, or once the store is full. The finished
    /// subterms are kept, so a later call carries on from there.
    pub fn unfold(&mut self, root: Term, terms: &mut Terms, cx: &Context) -> Result<Term, Stop> {
        if let Some(done) = self.unfolded(root, terms) {
            return Ok(done);
        }
        let mut stack = vec![Pending { term: root, instance: None }];
        while let Some(pending @ Pending { term, instance }) = stack.pop() {
            cx.tick(8)?;
            terms.check_room().map_err(|_| Stop::Memory)?;
            if self.unfolded.contains_key(&term) {
                continue;
            }
            // A term waits for its arguments. A use of a definition then waits again, for its instance of the body.
            let needed = if instance.is_some() { instance.as_slice() } else { terms.arguments(term) };
            let parts: Option<Vec<Term>> = needed.iter().map(|&part| self.unfolded(part, terms)).collect();
            let Some(parts) = parts else {
                stack.push(pending);
                let folded = needed.iter().filter(|&&part| terms.is_folded(part));
                stack.extend(folded.map(|&part| Pending { term: part, instance: None }));
                continue;
            };
            // If the term was waiting for its instance, then the one part is that instance, unfolded.
            let done = match terms.kind(term) {
                _ if instance.is_some() => parts[0],
                Kind::Defined(definition) => {
                    let instance = instantiate(self.body(definition), &parts, terms);
                    stack.push(Pending { term, instance: Some(instance) });
                    continue;
                }
                kind => terms.intern(kind, &parts, terms.sort(term)),
            };
            self.unfolded.insert(term, done);
            self.history.push(term);
        }
        Ok(self.unfolded[&root])
    }

    pub fn mark(&self) -> DefinitionsMark {
        DefinitionsMark { defined: self.defined.len(), unfolded: self.history.len() }
    }

    /// Forgets what was defined and unfolded since `mark`.
    pub fn truncate(&mut self, mark: DefinitionsMark) {
        for definition in self.defined.drain(mark.defined..) {
            self.bodies.remove(&definition);
        }
        for term in self.history.drain(mark.unfolded..) {
            self.unfolded.remove(&term);
        }
    }
}
