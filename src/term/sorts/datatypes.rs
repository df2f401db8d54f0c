//! Working out the properties of new datatypes, which may refer to each other. `Terms::make_sorts` calls this whenever
//! sorts have been added.
//!
//! A datatype is *well-founded* if it has a constructor, its *base*, all of whose fields have well-founded sorts. So
//! `List = nil | cons(Int, List)` is well-founded with the base `nil`, and `Stream = cons(Int, Stream)` has no value
//! and is refused.
//!
//! The other properties are whether it is *recursive* (its values nest to any depth), *finite*, *opaque* (no `sat` may
//! rest on it) and *exact* (a model can tell its values apart). `values.rs` has the last three in full. Each property
//! depends on those of the fields, so it is found by rounds over the new datatypes until a round changes nothing.

use super::{ArrayParts, Datatype, Sort, SortId, Sorts, Structure};
use crate::base::Set;

/// A datatype whose properties are being worked out.
struct NewDatatype {
    /// The index of its entry in the table.
    place: usize,
    datatype: Datatype,
}

/// The sort whose entry has this index in the table.
fn sort_at(place: usize) -> Sort {
    Sort::Other(SortId(place as u16))
}

impl Sorts {
    /// Works out the datatypes among the sorts that were added since the last call. It fails if one is not
    /// well-founded, or if the sorts of the fields exceed a limit. The caller must then remove the new sorts.
    pub fn complete(&mut self) -> Result<(), String> {
        let first = self.completed;
        let mut new = self.instantiate_fields()?;
        let unfounded = self.find_bases(&mut new);
        self.mark_opaque(&new, first);
        match unfounded.into_iter().min() {
            Some(sort) => Err(format!("the datatype {} has no finite value", self.name(sort))),
            None => Ok(()),
        }
    }

    /// The new datatypes, with the sorts of their fields: `cons` of `(List Int)` has `Int` and `(List Int)`. Those
    /// sorts may be new datatypes in turn, and are then included.
    fn instantiate_fields(&mut self) -> Result<Vec<NewDatatype>, String> {
        let mut new = Vec::new();
        let mut place = self.completed;
        while let Some(entry) = self.entries.get(place).cloned() {
            if let Structure::Instance(family, arguments) = entry.structure
                && !entry.is_generic
                && !self.constructors(family).is_empty()
            {
                let mut fields: Vec<Vec<Sort>> = Vec::new();
                for constructor in self.constructors(family) {
                    fields.push(constructor.fields.iter().map(|field| field.sort).collect());
                }
                for field in fields.iter_mut().flatten() {
                    *field = self.substitute(*field, &arguments)?;
                }
                // It counts as recursive until it is shown not to be.
                new.push(NewDatatype {
                    place,
                    datatype: Datatype { fields, is_recursive: true, ..Datatype::default() },
                });
            }
            place += 1;
        }
        self.completed = place;
        Ok(new)
    }

    /// Finds the base of each new datatype and whether it is recursive or finite, and enters it in the table. Gives the
    /// datatypes that are not well-founded.
    fn find_bases(&mut self, new: &mut [NewDatatype]) -> Set<Sort> {
        let mut unfounded: Set<Sort> = new.iter().map(|each| sort_at(each.place)).collect();
        // This count falls in each round that shows a datatype to be well-founded, or not to be recursive.
        let open_questions = |new: &[NewDatatype], unfounded: &Set<Sort>| {
            new.iter().filter(|each| each.datatype.is_recursive).count() + unfounded.len()
        };
        for _ in 0..=new.len() {
            let before = open_questions(new, &unfounded);
            for NewDatatype { place, datatype } in new.iter_mut() {
                let is_founded = |&field: &Sort| !unfounded.contains(&self.innermost_element(field));
                let has_bounded_depth = |field: &Sort| {
                    let inner = self.as_datatype(self.innermost_element(*field));
                    is_founded(field) && inner.is_none_or(|inner| !inner.is_recursive)
                };
                datatype.is_recursive = !datatype.fields.iter().flatten().all(has_bounded_depth);
                datatype.is_finite = !datatype.is_recursive
                    && datatype.fields.iter().flatten().all(|&field| self.is_finite(field));
                // The base that is found first stays, since it rests only on datatypes that were founded before.
                if let Some(base) = datatype.fields.iter().position(|fields| fields.iter().all(is_founded))
                    && unfounded.remove(&sort_at(*place))
                {
                    datatype.base = base;
                }
                self.entries[*place].datatype = Some(datatype.clone());
            }
            if open_questions(new, &unfounded) == before {
                break;
            }
        }
        unfounded
    }

    /// `sort` without the arrays around it: `(Array Int (Array Int T))` gives `T`. There is such an array if there is a
    /// `T`.
    fn innermost_element(&self, mut sort: Sort) -> Sort {
        while let Some(ArrayParts { element, .. }) = self.as_array(sort) {
            sort = element;
        }
        sort
    }

    /// Marks the `new` datatypes that are opaque, or have an inexact field. They may hold each other, so the marks
    /// spread until none changes. The new sorts start at the entry `first`.
    fn mark_opaque(&mut self, new: &[NewDatatype], first: usize) {
        let has_new_array =
            self.entries[first..].iter().any(|entry| matches!(entry.structure, Structure::Array { .. }));
        let nested: Vec<bool> =
            new.iter().map(|each| has_new_array && self.nests_in_array(sort_at(each.place), first)).collect();
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (NewDatatype { place, datatype }, &is_nested) in new.iter().zip(&nested) {
                let fields = || datatype.fields.iter().flatten();
                let is_opaque = is_nested || fields().any(|&field| self.is_opaque(field));
                let has_inexact_field = fields().any(|&field| !self.has_exact_values(field));
                if let Some(own) = &mut self.entries[*place].datatype {
                    has_changed |= own.is_opaque != is_opaque || own.has_inexact_field != has_inexact_field;
                    own.is_opaque = is_opaque;
                    own.has_inexact_field = has_inexact_field;
                }
            }
        }
    }

    /// Whether a datatype holds itself within an array, as `Tree = node(Array Int Tree)` does. The search keeps a value
    /// from containing itself by giving it a greater *rank* than its fields, and ranks do not reach through arrays.
    ///
    /// The new sorts start at the entry `first`. An older sort cannot lead back to the datatype, so it is not followed.
    fn nests_in_array(&self, datatype: Sort, first: usize) -> bool {
        let is_new = |sort: Sort| matches!(sort, Sort::Other(SortId(id)) if usize::from(id) >= first);
        // Each entry is a sort, with whether the way to it has passed through an array.
        let mut stack = vec![(datatype, false)];
        let mut seen = Set::default();
        while let Some((sort, is_in_array)) = stack.pop() {
            if sort == datatype && is_in_array {
                return true;
            }
            if !is_new(sort) || !seen.insert((sort, is_in_array)) {
                continue;
            }
            if let Some(ArrayParts { index, element }) = self.as_array(sort) {
                stack.extend([(index, true), (element, true)]);
            } else if let Some(inner) = self.as_datatype(sort) {
                stack.extend(inner.fields.iter().flatten().map(|&field| (field, is_in_array)));
            }
        }
        false
    }
}
