//! The declared functions of a store of terms. A constant, and a variable of a quantifier, is one without parameters.
//!
//! A *recursive* function comes from `define-fun-rec`. It is declared like any other, and its equation is asserted as a
//! formula, its *axiom*. If the solver proves that the recursion terminates, the definition is *total*. It is then
//! recorded here, so that the evaluator can run it.

use super::{Declaration, Function, Term, Terms, TotalDefinition};
use crate::term::sorts::Sort;

impl Terms {
    pub fn declaration(&self, function: Function) -> &Declaration {
        &self.declarations[function.index()]
    }

    /// All functions, oldest first.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = Function> + use<> {
        (0..self.declarations.len()).map(Function::new)
    }

    /// A new function, even if another has the same name.
    pub fn declare(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        self.declarations.push(Declaration {
            name: name.into(),
            parameters: parameters.into(),
            result,
            is_recursive: false,
        });
        Function::new(self.declarations.len() - 1)
    }

    /// A new function that an axiom will define.
    pub fn declare_recursive(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        let function = self.declare(name, parameters, result);
        self.declarations[function.index()].is_recursive = true;
        function
    }

    /// Records a definition that is proved to terminate. Its function and its axiom must be newer than those of all
    /// earlier ones, which keeps the list sorted for the searches below.
    pub fn define_total(&mut self, definition: TotalDefinition) {
        let is_older =
            |last: &TotalDefinition| last.function < definition.function && last.axiom < definition.axiom;
        debug_assert!(self.total_definitions.last().is_none_or(is_older));
        self.total_definitions.push(definition);
    }

    /// The definition of `function`, if it is recursive and known to terminate.
    pub fn total_definition(&self, function: Function) -> Option<&TotalDefinition> {
        let place =
            self.total_definitions.binary_search_by_key(&function, |definition| definition.function).ok()?;
        Some(&self.total_definitions[place])
    }

    /// Whether `formula` is the axiom of a definition that terminates.
    pub fn is_total_axiom(&self, formula: Term) -> bool {
        self.total_definitions.binary_search_by_key(&formula, |definition| definition.axiom).is_ok()
    }
}
