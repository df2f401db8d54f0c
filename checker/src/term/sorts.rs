//! Sorts, and the constructors of datatypes.

use crate::Outcome;
use crate::limits::{Budget, MAX_SORT_SIZE};
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    BitVector(usize),
    /// In a definition, its parameter at this position.
    Parameter(usize),
    /// A symbol with its arguments, by its place in the table. Its values are only equal or not.
    Object(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Array,
    /// One that the script has declared, by its place in [`Sorts::families`].
    Declared(usize),
    /// One of a theory that is not looked into, such as strings.
    Foreign(Arc<str>),
}

/// A sort symbol that the script has declared.
#[derive(Debug)]
pub struct Family {
    /// Only a datatype has any.
    pub constructors: Vec<Constructor>,
    /// By parameter, whether a field has it within the index of an array.
    pub indexes_array: Vec<bool>,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Box<str>,
    /// The sorts of its fields, with the datatype's parameters left open.
    pub fields: Vec<Sort>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Object {
    symbol: Symbol,
    arguments: Vec<Sort>,
    /// How many sorts it is written with.
    size: usize,
}

#[derive(Debug, Default)]
pub struct Sorts {
    objects: Vec<Object>,
    index: HashMap<Object, usize>,
    pub families: Vec<Family>,
}

impl Sorts {
    pub fn apply(&mut self, symbol: Symbol, arguments: Vec<Sort>, budget: &Budget) -> Outcome<Sort> {
        budget.spend(192 + 32 * arguments.len())?;
        let size = 1 + arguments.iter().map(|&argument| self.size(argument)).sum::<usize>();
        if size > MAX_SORT_SIZE {
            return Err(format!("limit exceeded: a sort has more than {MAX_SORT_SIZE} parts"));
        }
        let object = Object { symbol, arguments, size };
        if let Some(&known) = self.index.get(&object) {
            return Ok(Sort::Object(known));
        }
        budget.keep(12 + 2 * object.arguments.len())?;
        self.index.insert(object.clone(), self.objects.len());
        self.objects.push(object);
        Ok(Sort::Object(self.objects.len() - 1))
    }

    /// How many sorts `sort` is written with.
    pub fn size(&self, sort: Sort) -> usize {
        if let Sort::Object(id) = sort { self.objects[id].size } else { 1 }
    }

    pub fn parts(&self, sort: Sort) -> Option<(&Symbol, &[Sort])> {
        let Sort::Object(id) = sort else { return None };
        Some((&self.objects[id].symbol, &self.objects[id].arguments))
    }

    /// `sort` with `arguments` for its parameters.
    pub fn substitute(&mut self, sort: Sort, arguments: &[Sort], budget: &Budget) -> Outcome<Sort> {
        match sort {
            Sort::Parameter(position) => {
                arguments.get(position).copied().ok_or_else(|| "a sort is left open".into())
            }
            Sort::Object(id) if !arguments.is_empty() => {
                let Object { symbol, arguments: mut parts, .. } = self.objects[id].clone();
                for part in &mut parts {
                    *part = self.substitute(*part, arguments, budget)?;
                }
                self.apply(symbol, parts, budget)
            }
            _ => Ok(sort),
        }
    }

    /// Fills in the `arguments` that make `generic` into `sort`, as far as the two agree.
    pub fn infer(&self, generic: Sort, sort: Sort, arguments: &mut [Option<Sort>]) {
        if let Sort::Parameter(position) = generic {
            arguments[position].get_or_insert(sort);
        } else if let Some(((_, open), (_, given))) = self.parts(generic).zip(self.parts(sort)) {
            open.iter().zip(given).for_each(|(&open, &given)| self.infer(open, given, arguments));
        }
    }

    /// The sorts of an array's indices and elements.
    pub fn array(&self, sort: Sort) -> Outcome<[Sort; 2]> {
        match self.parts(sort) {
            Some((Symbol::Array, &[index, element])) => Ok([index, element]),
            _ => Err("expected an array".into()),
        }
    }

    /// The constructors of a datatype, with its parameters left open. Any other sort has none.
    pub fn variants(&self, sort: Sort) -> &[Constructor] {
        if let Some((Symbol::Declared(symbol), _)) = self.parts(sort) {
            &self.families[*symbol].constructors
        } else {
            &[]
        }
    }

    pub fn field(
        &mut self,
        datatype: Sort,
        constructor: usize,
        field: usize,
        budget: &Budget,
    ) -> Outcome<Sort> {
        let generic =
            self.variants(datatype).get(constructor).and_then(|found| found.fields.get(field).copied());
        let arguments = self.parts(datatype).map_or_else(Vec::new, |(_, arguments)| arguments.to_vec());
        budget.spend(16 + arguments.len())?;
        self.substitute(generic.ok_or("the sort has no such field")?, &arguments, budget)
    }

    pub fn fields(&mut self, datatype: Sort, constructor: usize, budget: &Budget) -> Outcome<Vec<Sort>> {
        let found = self.variants(datatype).get(constructor).ok_or("the sort has no such constructor")?;
        (0..found.fields.len()).map(|field| self.field(datatype, constructor, field, budget)).collect()
    }
}
