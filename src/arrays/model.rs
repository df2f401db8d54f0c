//! The arrays of a model. Each has an entry for each index at which it is read, and one *default* for all other
//! indices.
//!
//! Once all final checks accept, the arrays that are equal at the point make a *class*, and each class becomes one
//! array. If `a[1]` is 5 and `a = store(K(7), 1, 5)`, where `K(7)` has 7 everywhere, then `a` has the entry 5 at 1, and
//! the default 7.

use super::operations::{ArrayCall, Operation};
use crate::base::Map;
use crate::num::Int;
use crate::term::Object;
use crate::theory::{ModelDraft, SortedValue};

/// Tells `draft` how to build the array of each class, from the reads of it and from its default.
pub fn describe_arrays(draft: &mut ModelDraft) {
    // For each class, an index and then its element, for each read in turn.
    let mut entries: Map<&Int, Vec<SortedValue>> = Map::default();
    // For each class that has one, its default.
    let mut defaults: Map<Int, Int> = Map::default();
    // For each class, the classes that differ from it by one store.
    let mut neighbours: Map<&Int, Vec<&Int>> = Map::default();
    for ArrayCall { call, operation, .. } in draft.calls.iter().filter_map(ArrayCall::of) {
        match operation {
            Operation::Select { array, index } => {
                let index =
                    SortedValue { sort: draft.graph.sort_of_form(index.form), value: index.value.clone() };
                entries.entry(array.value).or_default().extend([index, draft.result(call)]);
            }
            Operation::Constant { element } => {
                defaults.insert(call.value.clone(), element.value.clone());
            }
            Operation::Store { array, .. } => {
                neighbours.entry(&call.value).or_default().push(array.value);
                neighbours.entry(array.value).or_default().push(&call.value);
            }
            Operation::Auxiliary => {}
        }
    }
    spread_defaults(&mut defaults, &neighbours);
    let sorts = draft.graph.sorts();
    for class in draft.classes(|sort| sorts.as_array(sort).is_some()) {
        // The parts are laid out as `assemble` reads them.
        let mut parts = entries.remove(&class.value).unwrap_or_default();
        if let Some(default) = defaults.remove(&class.value) {
            let element_sort = sorts.as_array(class.sort).expect("the class is of arrays").element;
            parts.push(SortedValue { sort: element_sort, value: default });
        }
        draft.sketch(class.value, parts, |numbers| Some(assemble(&numbers)));
    }
}

/// Gives the default of each constant array to all the arrays that a chain of stores connects it with. A store changes
/// only one index, so both of its arrays must have the same default.
fn spread_defaults(defaults: &mut Map<Int, Int>, neighbours: &Map<&Int, Vec<&Int>>) {
    let mut stack: Vec<Int> = defaults.keys().cloned().collect();
    while let Some(class) = stack.pop() {
        for &neighbour in neighbours.get(&class).into_iter().flatten() {
            if !defaults.contains_key(neighbour) {
                defaults.insert(neighbour.clone(), defaults[&class].clone());
                stack.push(neighbour.clone());
            }
        }
    }
}

/// The array for `[index, element, index, element, ...]`. If a last number is left over, it is the default. Otherwise
/// the default is 0.
fn assemble(numbers: &[Int]) -> Object {
    let (pairs, rest) = numbers.as_chunks::<2>();
    let entries = pairs.iter().map(|[index, element]| (index.clone(), element.clone())).collect();
    Object::Array { default: rest.first().cloned().unwrap_or(Int::ZERO), entries }
}
