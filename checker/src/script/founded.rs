//! That a group of datatypes has a model. Without one, their axioms alone could be refuted.
//!
//! Two things are needed. No datatype of the group may index an array in the group, since no set can hold all the
//! functions on itself. And each must have a value that is built in finitely many steps.

use crate::Outcome;
use crate::limits::Budget;
use crate::term::sorts::{Sort, Sorts, Symbol};
use std::collections::HashMap;

/// Checks the families from the `first` on, and records which of their parameters index an array.
pub fn expect_founded(sorts: &mut Sorts, first: usize, budget: &Budget) -> Outcome<()> {
    expect_no_index(sorts, first, budget)?;
    let mut search = Search { sorts, first, budget, questions: Vec::new(), has_value: HashMap::new() };
    search.expect_values()
}

fn expect_no_index(sorts: &mut Sorts, first: usize, budget: &Budget) -> Outcome<()> {
    // A parameter may reach an index through another family of the group, so this is a fixed point.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for family in first..sorts.families.len() {
            let mut indexes_array = sorts.families[family].indexes_array.clone();
            for constructor in &sorts.families[family].constructors {
                budget.spend(16 + indexes_array.len())?;
                for &field in &constructor.fields {
                    budget.spend(16 * sorts.size(field))?;
                    find_indices(sorts, first, field, false, &mut indexes_array)?;
                }
            }
            has_changed |= indexes_array != sorts.families[family].indexes_array;
            sorts.families[family].indexes_array = indexes_array;
        }
    }
    Ok(())
}

/// Marks the parameters that are within an index in `sort`, which may itself be `in_index`.
fn find_indices(sorts: &Sorts, first: usize, sort: Sort, in_index: bool, marks: &mut [bool]) -> Outcome<()> {
    if let Sort::Parameter(position) = sort {
        marks[position] |= in_index;
    }
    let Some((symbol, arguments)) = sorts.parts(sort) else { return Ok(()) };
    if in_index && matches!(*symbol, Symbol::Declared(family) if family >= first) {
        return Err("a datatype indexes an array within itself".into());
    }
    for (position, &argument) in arguments.iter().enumerate() {
        let is_index = match *symbol {
            Symbol::Array => position == 0,
            Symbol::Declared(family) => sorts.families[family].indexes_array[position],
            Symbol::Foreign(_) => false,
        };
        find_indices(sorts, first, argument, in_index || is_index, marks)?;
    }
    Ok(())
}

/// Whether a datatype has a value, given which of its arguments have one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Question {
    family: usize,
    arguments: Vec<bool>,
}

/// Finds the least fixed point of the answers, for the questions that come up on the way.
struct Search<'a> {
    sorts: &'a Sorts,
    first: usize,
    budget: &'a Budget,
    questions: Vec<Question>,
    /// What is known so far. An answer only changes from no to yes.
    has_value: HashMap<Question, bool>,
}

impl Search<'_> {
    fn expect_values(&mut self) -> Outcome<()> {
        for family in self.first..self.sorts.families.len() {
            let arity = self.sorts.families[family].indexes_array.len();
            self.ask(Question { family, arguments: vec![true; arity] })?;
        }
        let group_size = self.questions.len();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let mut next = 0;
            while let Some(question) = self.questions.get(next).cloned() {
                if !self.ask(question.clone())? && self.can_construct(&question)? {
                    self.has_value.insert(question, true);
                    has_changed = true;
                }
                next += 1;
            }
        }
        if self.questions[..group_size].iter().any(|question| !self.has_value[question]) {
            return Err("a datatype has no finite value".into());
        }
        Ok(())
    }

    /// The answer so far.
    fn ask(&mut self, question: Question) -> Outcome<bool> {
        self.budget.spend(128 + question.arguments.len())?;
        if let Some(&answer) = self.has_value.get(&question) {
            return Ok(answer);
        }
        self.budget.allocate(12 + question.arguments.len() / 8)?;
        self.questions.push(question.clone());
        self.has_value.insert(question, false);
        Ok(false)
    }

    /// Whether some constructor has values for all its fields.
    fn can_construct(&mut self, question: &Question) -> Outcome<bool> {
        let sorts = self.sorts;
        'constructors: for constructor in &sorts.families[question.family].constructors {
            for &field in &constructor.fields {
                if !self.is_inhabited(field, &question.arguments)? {
                    continue 'constructors;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn is_inhabited(&mut self, sort: Sort, parameters: &[bool]) -> Outcome<bool> {
        self.budget.spend(16)?;
        if let Sort::Parameter(position) = sort {
            return Ok(parameters[position]);
        }
        let sorts = self.sorts;
        match sorts.parts(sort) {
            Some((Symbol::Array, &[_, element])) => self.is_inhabited(element, parameters),
            Some((&Symbol::Declared(family), parts)) if !sorts.variants(sort).is_empty() => {
                let mut arguments = Vec::new();
                for &part in parts {
                    arguments.push(self.is_inhabited(part, parameters)?);
                }
                // An earlier datatype has passed this test when it was declared.
                if family < self.first && !arguments.contains(&false) {
                    return Ok(true);
                }
                self.ask(Question { family, arguments })
            }
            _ => Ok(true),
        }
    }
}
