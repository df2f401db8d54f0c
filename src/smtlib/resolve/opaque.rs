//! The uninterpreted functions that stand for the operators of theories which the solver does not know. Such an
//! operator is *opaque*. For example, `(str.len s)` becomes a call of a function named `str.len`, of which the search
//! knows only that equal arguments give equal results. `extensions.rs` checks the sorts, and then calls this file.
//!
//! The true meaning of an operator is one of the meanings that such a function may have. So a refutation holds for
//! the operator too, but a model says nothing about it.
//!
//! Each of these functions takes one more argument than its operator: the *marker*, a constant of an opaque sort
//! that no script can name. That makes every application opaque, even if the operator has only integers, and it
//! keeps the function apart from any that a script declares.

use crate::base::Map;
use crate::term::{Function, Sort, Structure, Term, TermError, Terms};
use std::cell::RefCell;

/// What makes two opaque functions the same.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Identity {
    /// The operator with its indices, or the text of a literal.
    name: String,
    parameters: Vec<Sort>,
    result: Sort,
}

/// The opaque functions that have been declared. No name of the script refers to them, so no model lists them.
#[derive(Debug, Default)]
pub struct OpaqueFunctions {
    /// A `pop` removes declarations from the store and not from here, so an entry is confirmed before it is used.
    declared: RefCell<Map<Identity, Function>>,
}

impl Identity {
    /// Whether `function` still exists and has this name and these sorts. After a `pop`, its handle may be another's.
    fn describes(&self, function: Function, terms: &Terms) -> bool {
        if function.index() >= terms.functions().len() {
            return false;
        }
        let declaration = terms.declaration(function);
        *declaration.name == self.name
            && *declaration.parameters == self.parameters
            && declaration.result == self.result
    }
}

/// Notes that the current scope has something that the proof checker does not read, by making the marker's sort. Gives
/// that sort.
pub fn note_extension(terms: &mut Terms) -> Result<Sort, TermError> {
    terms.make_sort(|sorts| sorts.intern(Structure::extension()))
}

impl OpaqueFunctions {
    /// An application of the function that has this name, takes the sorts of `arguments`, and gives `result`.
    pub fn apply(
        &self,
        terms: &mut Terms,
        name: &str,
        arguments: &[Term],
        result: Sort,
    ) -> Result<Term, TermError> {
        let marker_sort = note_extension(terms)?;
        let marker = self.call(terms, "opaque", &[], marker_sort)?;
        self.call(terms, name, &[arguments, &[marker]].concat(), result)
    }

    /// A call of the function that has this name and these sorts, which is declared if there is none yet.
    fn call(
        &self,
        terms: &mut Terms,
        name: &str,
        arguments: &[Term],
        result: Sort,
    ) -> Result<Term, TermError> {
        let parameters = arguments.iter().map(|&argument| terms.sort(argument)).collect();
        let identity = Identity { name: name.into(), parameters, result };
        let mut declared = self.declared.borrow_mut();
        if let Some(&function) = declared.get(&identity)
            && identity.describes(function, terms)
        {
            return terms.call(function, arguments);
        }
        // With twice as many entries as functions, over half are out of date, so the sweep pays for itself.
        if declared.len() > 2 * terms.functions().len() {
            declared.retain(|identity, function| identity.describes(*function, terms));
        }
        let function = terms.declare(name, &identity.parameters, result);
        declared.insert(identity, function);
        terms.call(function, arguments)
    }
}
