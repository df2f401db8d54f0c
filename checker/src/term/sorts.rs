//! Sorts, and the constructors of datatypes.

use crate::Outcome;
use crate::limits::MAX_SORT_SIZE;
use rustc_hash::FxHashMap;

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
    /// One that the script has declared, by its place in [`Sorts::constructors`].
    Declared(usize),
    /// One of a theory that is not looked into, such as strings.
    Foreign(String),
}

#[derive(Debug, Default)]
pub struct Sorts {
    /// Each with how many sorts it is written with.
    objects: Vec<(Symbol, Vec<Sort>, usize)>,
    index: FxHashMap<(Symbol, Vec<Sort>), usize>,
    /// By declared symbol and constructor, the sorts of the fields. Only a datatype has constructors.
    pub constructors: Vec<Vec<Vec<Sort>>>,
}

impl Sorts {
    pub fn apply(&mut self, symbol: Symbol, arguments: Vec<Sort>) -> Outcome<Sort> {
        let size = |sort: &Sort| if let Sort::Object(id) = sort { self.objects[*id].2 } else { 1 };
        let size = 1 + arguments.iter().map(size).sum::<usize>();
        if size > MAX_SORT_SIZE {
            return Err(format!("limit exceeded: a sort has more than {MAX_SORT_SIZE} parts"));
        }
        Ok(Sort::Object(*self.index.entry((symbol, arguments)).or_insert_with_key(|key| {
            self.objects.push((key.0.clone(), key.1.clone(), size));
            self.objects.len() - 1
        })))
    }

    pub fn parts(&self, sort: Sort) -> Option<(&Symbol, &[Sort])> {
        if let Sort::Object(id) = sort { Some((&self.objects[id].0, &self.objects[id].1)) } else { None }
    }

    /// `sort` with `arguments` for its parameters.
    pub fn substitute(&mut self, sort: Sort, arguments: &[Sort]) -> Outcome<Sort> {
        match sort {
            Sort::Parameter(position) => {
                arguments.get(position).copied().ok_or_else(|| "a sort is left open".into())
            }
            Sort::Object(id) if !arguments.is_empty() => {
                let (symbol, parts, _) = self.objects[id].clone();
                let parts =
                    parts.into_iter().map(|part| self.substitute(part, arguments)).collect::<Outcome<_>>()?;
                self.apply(symbol, parts)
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
    pub fn variants(&self, sort: Sort) -> &[Vec<Sort>] {
        if let Some((Symbol::Declared(symbol), _)) = self.parts(sort) {
            &self.constructors[*symbol]
        } else {
            &[]
        }
    }

    pub fn field(&mut self, datatype: Sort, constructor: usize, field: usize) -> Outcome<Sort> {
        let generic = self.variants(datatype).get(constructor).and_then(|fields| fields.get(field).copied());
        let arguments = self.parts(datatype).map_or_else(Vec::new, |parts| parts.1.to_vec());
        self.substitute(generic.ok_or("the sort has no such field")?, &arguments)
    }

    pub fn fields(&mut self, datatype: Sort, constructor: usize) -> Outcome<Vec<Sort>> {
        let count = self.variants(datatype).get(constructor).ok_or("the sort has no such constructor")?.len();
        (0..count).map(|field| self.field(datatype, constructor, field)).collect()
    }
}
