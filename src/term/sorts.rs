//! Sorts, which are SMT-LIB's types. All but `Bool` and `Int` are entries of one table, which has each of them once.
//!
//! A declared sort symbol such as `List` is a *family*, and `(List Int)` is an *instance* of it. A sort is *generic* if
//! it holds a parameter, as `(List T)` does in the declaration of `List`. No term has a generic sort.
//!
//! A *datatype* is an instance whose family has *constructors*, such as `nil` and `cons`. It is like an enum of Rust.
//! A constructor has fields, and the function that reads a field is its *selector*.
//!
//! This file has the table. The store of terms owns it, and adds to it through `Terms::make_sorts`. `values` says what
//! is known of a sort's values, `datatypes` works that out for new datatypes, and `text` writes sorts.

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
    Array {
        index: Sort,
        element: Sort,
    },
    /// A declared sort symbol, with a sort for each of its parameters.
    Instance(Family, Vec<Sort>),
    Real,
    BitVector(u16),
    /// A sort of a theory that the solver does not know, such as `String` or `(Seq Int)`. It has its text, and the
    /// sorts that it is applied to. All that the solver can say of two of its terms is whether they are equal.
    Named(Box<str>, Vec<Sort>),
}

/// The sorts of the indices and of the elements of an array.
#[derive(Clone, Copy, Debug)]
pub struct ArrayParts {
    pub index: Sort,
    pub element: Sort,
}

/// One constructor of a family, as it was declared: `(cons (head T) (tail (List T)))`.
#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Box<str>,
    pub fields: Vec<Field>,
}

/// One field of a constructor, as it was declared: `(tail (List T))`.
#[derive(Clone, Debug)]
pub struct Field {
    pub selector: Box<str>,
    /// It may be generic.
    pub sort: Sort,
}

/// What is worked out for a datatype whose parameters are all given.
#[derive(Clone, Debug, Default)]
pub struct Datatype {
    /// For each constructor, the sorts of its fields.
    pub fields: Vec<Vec<Sort>>,
    /// The position of a constructor that gives a value without needing one of this datatype first, as `nil` does.
    pub base: usize,
    /// Whether its values can be nested to any depth.
    pub is_recursive: bool,
    /// Whether it may have only finitely many values.
    is_finite: bool,
    /// Whether a field has a sort for which [`Sorts::is_opaque`] holds, or the datatype holds itself within an array.
    is_opaque: bool,
    /// Whether a field has a sort for which [`Sorts::has_exact_values`] fails.
    has_inexact_field: bool,
}

/// What the table has for one sort.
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
    /// The list is empty for a symbol of `declare-sort`.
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

/// Access to the table for one who may add sorts. Searches and models share the table, so it is copied on the first
/// change.
pub struct SortsMut<'a>(pub &'a mut Arc<Sorts>);

impl SortsMut<'_> {
    pub fn read(&self) -> &Sorts {
        self.0
    }

    /// The table, for changing it. This copies it if it is shared.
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
    /// The sort that marks the use of an *extension*: an operator or a sort that the solver reads and the proof checker
    /// does not. No script can name it. It is made at the first such use, and like any sort it is removed when that
    /// scope is popped. So the table has it exactly while a proof could not be checked.
    pub fn extension() -> Self {
        Self::Named("Extension".into(), Vec::new())
    }

    /// The sorts that it is made from.
    pub fn parts(&self) -> impl Iterator<Item = Sort> {
        let of_array = match *self {
            Self::Array { index, element } => Some([index, element]),
            _ => None,
        };
        let arguments = match self {
            Self::Instance(_, arguments) | Self::Named(_, arguments) => &arguments[..],
            _ => &[],
        };
        of_array.into_iter().flatten().chain(arguments.iter().copied())
    }
}

impl Datatype {
    /// The number that stands for the constructor at this position. Positions are rotated so that the base gets 0,
    /// which is the value that arithmetic tries first.
    pub fn tag(&self, constructor: usize) -> usize {
        (constructor + self.fields.len() - self.base) % self.fields.len()
    }
}

/// A sort symbol that has just been declared.
pub struct NewFamily {
    pub family: Family,
    /// The symbol applied to its parameters.
    pub generic: Sort,
}

impl Sorts {
    /// The entry of a sort. `Bool` and `Int` have none.
    fn entry(&self, sort: Sort) -> Option<&Entry> {
        if let Sort::Other(SortId(id)) = sort { self.entries.get(usize::from(id)) } else { None }
    }

    /// How `sort` is made. It is `None` for `Bool` and `Int`.
    pub fn structure(&self, sort: Sort) -> Option<&Structure> {
        self.entry(sort).map(|entry| &entry.structure)
    }

    /// The sort with this structure, if the table has it.
    pub fn find(&self, structure: &Structure) -> Option<Sort> {
        self.index.get(structure).copied().map(Sort::Other)
    }

    /// The sorts of the indices and of the elements, if `sort` is one of arrays.
    pub fn as_array(&self, sort: Sort) -> Option<ArrayParts> {
        let &Structure::Array { index, element } = self.structure(sort)? else { return None };
        Some(ArrayParts { index, element })
    }

    /// The properties of `sort`, if it is a datatype that is not generic and that [`Self::complete`] has seen.
    pub fn as_datatype(&self, sort: Sort) -> Option<&Datatype> {
        self.entry(sort)?.datatype.as_ref()
    }

    /// The declared symbol of which `sort` is an instance, if it is one.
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

    /// The sort with this structure, which is added if it is new. That fails if the table is full, or if the sort is
    /// larger than [`MAX_SORT_SIZE`].
    pub fn intern(&mut self, structure: Structure) -> Result<Sort, String> {
        if let Some(&id) = self.index.get(&structure) {
            return Ok(Sort::Other(id));
        }
        let parts = || structure.parts().map(|part| self.entry(part));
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

    /// A new sort symbol without constructors, and its generic instance. For `List` with arity 1, that is `(List T0)`.
    pub fn declare(&mut self, name: &str, arity: usize) -> Result<NewFamily, String> {
        // A greater arity is refused below in any case, so no more parameters are made for it.
        let parameters = (0..arity.min(MAX_SORT_SIZE))
            .map(|i| self.intern(Structure::Parameter(i)))
            .collect::<Result<_, _>>()?;
        let family = self.families.push(FamilyDeclaration { name: name.into(), constructors: Vec::new() });
        Ok(NewFamily { family, generic: self.intern(Structure::Instance(family, parameters))? })
    }

    pub fn constructors(&self, family: Family) -> &[Constructor] {
        &self.families[family].constructors
    }

    /// Makes `family` a datatype. This comes after [`Self::declare`], since a field may have the family's own sort.
    pub fn set_constructors(&mut self, family: Family, constructors: Vec<Constructor>) {
        self.families[family].constructors = constructors;
    }

    /// `sort` with `arguments` in place of its parameters. `(List T0)` with `[Int]` gives `(List Int)`.
    pub fn substitute(&mut self, sort: Sort, arguments: &[Sort]) -> Result<Sort, String> {
        let mut structure = match self.entry(sort) {
            Some(entry) if entry.is_generic => entry.structure.clone(),
            _ => return Ok(sort),
        };
        match &mut structure {
            Structure::Parameter(position) => return Ok(arguments[*position]),
            Structure::Array { index, element } => {
                *index = self.substitute(*index, arguments)?;
                *element = self.substitute(*element, arguments)?;
            }
            Structure::Instance(_, parts) | Structure::Named(_, parts) => {
                for part in parts {
                    *part = self.substitute(*part, arguments)?;
                }
            }
            Structure::Real | Structure::BitVector(_) => {}
        }
        self.intern(structure)
    }

    /// Fills in the `arguments` that would make `generic` into `sort`. For example, `(List T0)` and `(List Int)` show
    /// that `T0` is `Int`. An argument that is known already stays. A mismatch is not reported, so the caller must
    /// check the result.
    pub fn infer(&self, generic: Sort, sort: Sort, arguments: &mut [Option<Sort>]) {
        match (self.structure(generic), self.structure(sort)) {
            (Some(Structure::Parameter(position)), _) => {
                arguments[*position].get_or_insert(sort);
            }
            (Some(pattern), Some(given)) => {
                for (generic_part, part) in pattern.parts().zip(given.parts()) {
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
