//! Sorts. All but `Bool` and `Int` are entries of one table, which has each of them once.
//!
//! A declared sort symbol such as `List` is a *family*, and `(List Int)` is an *instance* of it. A sort is *generic* if
//! it holds a parameter, as `(List T)` does in the declaration of `List`. No term has a generic sort.
//!
//! This file has the table. `values` says what is known of a sort's values, `datatypes` works that out for new
//! datatypes, and `text` writes sorts.

mod datatypes;
mod text;
mod values;

use super::tuning::MAX_SORT_SIZE;
use crate::base::{IdVec, Map, handle};
use std::sync::Arc;

/// The sort of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Truth values.
    Bool,
    /// Integers.
    Int,
    /// Any other sort, of the solver that made it.
    Other(SortId),
}

impl std::fmt::Display for Sort {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, f)
    }
}

/// A declared sort, or one of arrays, of a datatype, of reals or of bit-vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortId(u16);

handle! {
    /// A sort symbol that was declared, with constructors or without.
    Family
}

/// How a sort is made from other sorts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    /// In the definition of a sort symbol, its parameter at this position.
    Parameter(usize),
    /// The sorts of the indices and of the elements.
    Array([Sort; 2]),
    /// A declared sort symbol, with a sort for each of its parameters.
    Instance(Family, Vec<Sort>),
    Real,
    BitVector(u16),
    /// A sort of another theory, by its text and the sorts that it is applied to. Its terms are only equal or not.
    Named(Box<str>, Vec<Sort>),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Box<str>,
    /// The name of each field's selector, and the field's sort, which may be generic.
    pub fields: Vec<(Box<str>, Sort)>,
}

/// What is worked out for a datatype whose parameters are all given.
#[derive(Clone, Debug, Default)]
pub struct Datatype {
    /// For each constructor, the sorts of its fields.
    pub fields: Vec<Vec<Sort>>,
    /// A constructor with which a value can be built from earlier ones.
    pub base: usize,
    /// Whether its values can be nested to any depth.
    pub is_recursive: bool,
    /// Whether it may have only finitely many values.
    is_finite: bool,
    /// Whether a field is opaque, or the datatype holds itself within an array.
    is_opaque: bool,
    /// Whether a field has a sort for which [`Sorts::has_exact_values`] fails.
    has_inexact_field: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    structure: Structure,
    /// How many sorts it is written with. The limit on this bounds all recursion on sorts.
    size: usize,
    is_generic: bool,
    /// This is present for an instance that is not generic and has constructors, once [`Sorts::complete`] has seen it.
    datatype: Option<Datatype>,
}

/// The declaration of a sort symbol.
#[derive(Clone, Debug)]
struct FamilyDeclaration {
    name: Box<str>,
    /// A symbol of `declare-sort` has none.
    constructors: Vec<Constructor>,
}

/// The table of sorts.
#[derive(Clone, Debug, Default)]
pub struct Sorts {
    entries: Vec<Entry>,
    index: Map<Structure, SortId>,
    families: IdVec<Family, FamilyDeclaration>,
    /// How many entries [`Self::complete`] has seen.
    completed: usize,
}

/// The size of the table at some point, to which [`Sorts::truncate`] goes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SortsMark {
    entries: usize,
    families: usize,
}

/// The table, which is copied only if it changes while a search or a model shares it.
pub struct SortsMut<'a>(pub &'a mut Arc<Sorts>);

impl SortsMut<'_> {
    pub fn read(&self) -> &Sorts {
        self.0
    }

    pub fn edit(&mut self) -> &mut Sorts {
        Arc::make_mut(self.0)
    }

    /// The sort with this structure. Only a new one changes the table.
    pub fn intern(&mut self, structure: Structure) -> Result<Sort, String> {
        match self.read().find(&structure) {
            Some(sort) => Ok(sort),
            None => self.edit().intern(structure),
        }
    }
}

impl Structure {
    /// A sort that no script can name. It is made when a script first uses something that the proof checker does not
    /// read, and like any sort it goes when that scope is popped.
    pub fn extension() -> Self {
        Self::Named("Extension".into(), Vec::new())
    }

    /// The sorts that it is made from.
    pub fn parts(&self) -> &[Sort] {
        match self {
            Self::Array(parts) => parts,
            Self::Instance(_, parts) | Self::Named(_, parts) => parts,
            _ => &[],
        }
    }
}

impl Datatype {
    /// The number that stands for a constructor. That of the base is 0, which the arithmetic tries first.
    pub fn tag(&self, constructor: usize) -> usize {
        (constructor + self.fields.len() - self.base) % self.fields.len()
    }
}

impl Sorts {
    fn entry(&self, sort: Sort) -> Option<&Entry> {
        if let Sort::Other(SortId(id)) = sort { self.entries.get(usize::from(id)) } else { None }
    }

    pub fn structure(&self, sort: Sort) -> Option<&Structure> {
        self.entry(sort).map(|entry| &entry.structure)
    }

    pub fn find(&self, structure: &Structure) -> Option<Sort> {
        self.index.get(structure).copied().map(Sort::Other)
    }

    /// The sorts of the indices and of the elements, if `sort` is one of arrays.
    pub fn as_array(&self, sort: Sort) -> Option<[Sort; 2]> {
        if let Structure::Array(parts) = self.structure(sort)? { Some(*parts) } else { None }
    }

    pub fn as_datatype(&self, sort: Sort) -> Option<&Datatype> {
        self.entry(sort)?.datatype.as_ref()
    }

    pub fn family(&self, sort: Sort) -> Option<Family> {
        if let Structure::Instance(family, _) = self.structure(sort)? { Some(*family) } else { None }
    }

    /// Whether `sort` is what `declare-sort` made for this name.
    pub fn is_declared_as(&self, sort: Sort, name: &str) -> bool {
        let Some(family) = self.family(sort) else { return false };
        *self.families[family].name == *name && self.constructors(family).is_empty()
    }

    pub fn is_real(&self, sort: Sort) -> bool {
        self.structure(sort) == Some(&Structure::Real)
    }

    /// The number of bits, if `sort` is one of bit-vectors.
    pub fn width(&self, sort: Sort) -> Option<u16> {
        if let Structure::BitVector(width) = self.structure(sort)? { Some(*width) } else { None }
    }

    /// The sort with this structure, which is added if it is new and within the limits.
    pub fn intern(&mut self, structure: Structure) -> Result<Sort, String> {
        if let Some(&id) = self.index.get(&structure) {
            return Ok(Sort::Other(id));
        }
        let parts = || structure.parts().iter().map(|&part| self.entry(part));
        let size = 1 + parts().map(|part| part.map_or(1, |part| part.size)).sum::<usize>();
        let is_generic =
            matches!(structure, Structure::Parameter(_)) || parts().flatten().any(|part| part.is_generic);
        let id = u16::try_from(self.entries.len())
            .map_err(|_| format!("limit exceeded: more than {} sorts", u16::MAX))?;
        if size > MAX_SORT_SIZE {
            return Err(format!("limit exceeded: a sort has more than {MAX_SORT_SIZE} parts"));
        }
        self.index.insert(structure.clone(), SortId(id));
        self.entries.push(Entry { structure, size, is_generic, datatype: None });
        Ok(Sort::Other(SortId(id)))
    }

    /// A new sort symbol, and its instance for its own parameters.
    pub fn declare(&mut self, name: &str, arity: usize) -> Result<(Family, Sort), String> {
        let parameters = (0..arity.min(MAX_SORT_SIZE))
            .map(|i| self.intern(Structure::Parameter(i)))
            .collect::<Result<_, _>>()?;
        let family = self.families.push(FamilyDeclaration { name: name.into(), constructors: Vec::new() });
        Ok((family, self.intern(Structure::Instance(family, parameters))?))
    }

    pub fn constructors(&self, family: Family) -> &[Constructor] {
        &self.families[family].constructors
    }

    pub fn set_constructors(&mut self, family: Family, constructors: Vec<Constructor>) {
        self.families[family].constructors = constructors;
    }

    /// `sort` with `arguments` for its parameters.
    pub fn substitute(&mut self, sort: Sort, arguments: &[Sort]) -> Result<Sort, String> {
        let mut structure = match self.entry(sort) {
            Some(entry) if entry.is_generic => entry.structure.clone(),
            _ => return Ok(sort),
        };
        let parts = match &mut structure {
            Structure::Parameter(position) => return Ok(arguments[*position]),
            Structure::Array(parts) => &mut parts[..],
            Structure::Instance(_, parts) | Structure::Named(_, parts) => parts,
            _ => &mut [],
        };
        for part in parts {
            *part = self.substitute(*part, arguments)?;
        }
        self.intern(structure)
    }

    /// Fills in the `arguments` that make `generic` into `sort`, as far as the two agree. One that is known stays.
    pub fn infer(&self, generic: Sort, sort: Sort, arguments: &mut [Option<Sort>]) {
        match (self.structure(generic), self.structure(sort)) {
            (Some(Structure::Parameter(position)), _) => {
                arguments[*position].get_or_insert(sort);
            }
            (Some(pattern), Some(given)) => {
                for (&generic_part, &part) in pattern.parts().iter().zip(given.parts()) {
                    self.infer(generic_part, part, arguments);
                }
            }
            _ => {}
        }
    }

    pub fn mark(&self) -> SortsMark {
        SortsMark { entries: self.entries.len(), families: self.families.len() }
    }

    /// Removes the sorts and the symbols that were made since `mark`.
    pub fn truncate(&mut self, mark: SortsMark) {
        for entry in self.entries.drain(mark.entries..) {
            self.index.remove(&entry.structure);
        }
        self.families.truncate(mark.families);
        self.completed = self.completed.min(mark.entries);
    }
}
