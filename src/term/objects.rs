//! The arrays and the values of datatypes in a model, which are here called *objects*.
//!
//! Each has a number within its sort, and equal ones have the same number. So a model needs only integers, and the
//! evaluator compares objects as it compares integers. The parts of an object are numbers too: if `nil` has the number
//! 0, then `cons(7, nil)` is stored as the constructor `cons` with the fields `[7, 0]`, and gets the next free number.
//!
//! Number 0 is a sort's *plain* value. That is the array which has number 0 everywhere, or the datatype's base
//! constructor (one like `nil`, which ends the nesting) with number 0 in each field.

use super::builtin::Member;
use super::sorts::{Sort, Sorts};
use super::tuning::LOOKUP_STEPS;
use crate::base::Map;
use crate::num::Int;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// An array or a value of a datatype. Its parts are given by their numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    /// An array has its `default` everywhere but at the indices of `entries`, which are its *exceptions*.
    Array { default: Int, entries: BTreeMap<Int, Int> },
    /// A constructor's position, and the values of its fields.
    Constructed { constructor: usize, fields: Vec<Int> },
}

/// The numbers of one model's objects, and the operations on them. A clone shares the numbering with its original.
#[derive(Clone, Debug, Default)]
pub struct Objects {
    pub sorts: Arc<Sorts>,
    /// The integer that stands for the real 1. A real `r` is stored as `r * unit`.
    pub unit: Int,
    /// The objects of each sort that have numbers so far. Evaluating a term may add to them.
    known: Arc<Mutex<Map<Sort, Numbering>>>,
}

/// The objects of one sort, in the order of their numbers.
#[derive(Debug, Default)]
struct Numbering {
    objects: Vec<Arc<Object>>,
    numbers: Map<Arc<Object>, usize>,
}

impl Numbering {
    /// The number of `object`, which is the next free one if it is new.
    fn number(&mut self, object: Object) -> usize {
        *self.numbers.entry(Arc::new(object)).or_insert_with_key(|object| {
            self.objects.push(object.clone());
            self.objects.len() - 1
        })
    }
}

/// Gives each of the indices from 0 to `count - 1` an entry, which is `default` where it had none.
fn list_all_indices(entries: &mut BTreeMap<Int, Int>, default: &Int, count: usize) {
    for index in 0..count {
        entries.entry(index.into()).or_insert_with(|| default.clone());
    }
}

/// The least of the elements that occur most often.
fn most_frequent<'a>(elements: impl Iterator<Item = &'a Int>) -> Int {
    let mut counts: BTreeMap<&Int, usize> = BTreeMap::new();
    for element in elements {
        *counts.entry(element).or_default() += 1;
    }
    let best = counts.into_iter().min_by_key(|&(_, count)| std::cmp::Reverse(count));
    best.map_or(Int::ZERO, |(element, _)| element.clone())
}

impl Objects {
    pub fn new(sorts: Arc<Sorts>, unit: Int) -> Self {
        Self { sorts, unit, known: Arc::default() }
    }

    /// Lets `work` use the numbering of `sort`.
    fn with<T>(&self, sort: Sort, work: impl FnOnce(&mut Numbering) -> T) -> T {
        let mut known = self.known.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        work(known.entry(sort).or_insert_with(|| self.initial_numbering(sort)))
    }

    /// The numbering that `sort` starts with. It has the plain value, and all other values too if no constructor has
    /// fields.
    fn initial_numbering(&self, sort: Sort) -> Numbering {
        let mut numbering = Numbering::default();
        let Some(datatype) = self.sorts.as_datatype(sort) else {
            numbering.number(Object::Array { default: Int::ZERO, entries: BTreeMap::new() });
            return numbering;
        };
        let plain_fields = vec![Int::ZERO; datatype.fields[datatype.base].len()];
        numbering.number(Object::Constructed { constructor: datatype.base, fields: plain_fields });
        // The values of an enumeration are numbered from 0 without a gap.
        for constructor in 0..self.sorts.enumerated(sort).unwrap_or(0) {
            numbering.number(Object::Constructed { constructor, fields: Vec::new() });
        }
        numbering
    }

    /// The number of `object` within `sort`. An array is first put into a normal form, so that equal ones get one
    /// number.
    pub fn number(&self, sort: Sort, mut object: Object) -> Int {
        if let Object::Array { default, entries } = &mut object {
            // With finitely many indices, one array can be written with several defaults. Over `Bool`, "0 except 1 at
            // true" is also "1 except 0 at false". So the default is fixed: it is the element at index 0 over an
            // enumeration, and the most frequent element over bit-vectors.
            let index = self.sorts.as_array(sort).expect("an array has a sort of arrays").index;
            if let Some(count) = self.sorts.enumerated(index) {
                list_all_indices(entries, default, count);
                *default = entries[&Int::ZERO].clone();
            } else if let Some(count) =
                self.sorts.width(index).and_then(|width| 1usize.checked_shl(width.into()))
                && 2 * entries.len() >= count
            {
                // If under half of the indices are exceptions, the default is the most frequent element already.
                list_all_indices(entries, default, count);
                *default = most_frequent(entries.values());
            }
            entries.retain(|_, element| element != default);
        }
        self.with(sort, |numbering| numbering.number(object)).into()
    }

    /// The object that has this number within `sort`. It panics if no object has been given that number.
    pub fn get(&self, sort: Sort, number: &Int) -> Arc<Object> {
        self.with(sort, |numbering| {
            numbering.objects[number.to_i64().expect("objects have small numbers") as usize].clone()
        })
    }

    /// The steps that [`Self::apply`] takes. A `store` copies the exceptions of its array, and the copy is kept.
    pub fn cost(&self, member: Member, owner: Sort, arguments: &[Int]) -> usize {
        if member == Member::Store
            && let Object::Array { entries, .. } = &*self.get(owner, &arguments[0])
        {
            return LOOKUP_STEPS + entries.len();
        }
        LOOKUP_STEPS
    }

    /// The value of a function of the sort `owner`. It is `None` where the theory leaves the value open: for a selector
    /// on a value of another constructor, and for the auxiliary functions `Difference`, `Default` and `Rank`.
    pub fn apply(&self, member: Member, owner: Sort, arguments: &[Int]) -> Option<Int> {
        let made = match member {
            Member::Constant => Object::Array { default: arguments[0].clone(), entries: BTreeMap::new() },
            Member::Construct(constructor) => {
                Object::Constructed { constructor: constructor.into(), fields: arguments.to_vec() }
            }
            _ => return self.apply_to(&self.get(owner, &arguments[0]), member, owner, &arguments[1..]),
        };
        Some(self.number(owner, made))
    }

    /// Does the work of [`Self::apply`] for a function whose first argument is the object `subject`.
    fn apply_to(&self, subject: &Object, member: Member, owner: Sort, others: &[Int]) -> Option<Int> {
        match (member, subject) {
            (Member::Select, Object::Array { default, entries }) => {
                Some(entries.get(&others[0]).unwrap_or(default).clone())
            }
            (Member::Store, Object::Array { default, entries }) => {
                let mut entries = entries.clone();
                entries.insert(others[0].clone(), others[1].clone());
                Some(self.number(owner, Object::Array { default: default.clone(), entries }))
            }
            (Member::Tag, Object::Constructed { constructor, .. }) => {
                Some(self.sorts.as_datatype(owner)?.tag(*constructor).into())
            }
            (Member::Field { constructor: wanted, field }, Object::Constructed { constructor, fields })
                if usize::from(wanted) == *constructor =>
            {
                Some(fields[usize::from(field)].clone())
            }
            _ => None,
        }
    }
}
