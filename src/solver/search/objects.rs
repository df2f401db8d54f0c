//! From the classes of the e-graph to the arrays, values of datatypes and elements of declared sorts in a model.

use crate::base::{Context, Map, Set, Stop};
use crate::graph::build::Graph;
use crate::num::Int;
use crate::term::{Member, Object, Objects, Sort, Sorts, Tables};
use crate::theory::Call;

/// The number that each class has in the model.
#[derive(Default)]
pub struct Classes(Map<Int, Int>);

/// What is known of one class. Its parts are still the search's values.
#[derive(Default)]
struct Sketch {
    constructor: Option<usize>,
    /// The fields, or the default of an array and then its indices and elements in turn.
    parts: Vec<(Sort, Int)>,
    default: Option<Int>,
}

impl Classes {
    /// The model's number for a value of the search.
    pub fn number(&self, sort: Sort, value: Int, sorts: &Sorts) -> Int {
        if sorts.is_object(sort) { self.0.get(&value).cloned().unwrap_or(Int::ZERO) } else { value }
    }

    /// The tables of the functions that the model is free to choose.
    pub fn tables(&self, calls: &[Call], graph: &Graph) -> Tables {
        let mut tables = Tables::new();
        for call in calls.iter().filter(|call| matches!(call.member(), None | Some((Member::Field(..), _)))) {
            let arguments = call
                .arguments
                .iter()
                .zip(&call.values)
                .map(|(form, value)| self.number(graph.sort_of_form(form), value.clone(), &graph.sorts));
            tables.entry(call.head).or_default().insert(
                arguments.collect(),
                self.number(graph.sort_of(call.term), call.value.clone(), &graph.sorts),
            );
        }
        tables
    }

    /// Numbers the classes that `calls` mention, and `others`. A class that holds itself gets some wrong value,
    /// which the check of the model will find.
    pub fn new(
        calls: &[Call],
        others: Vec<(Sort, Int)>,
        graph: &Graph,
        objects: &Objects,
        cx: &Context,
    ) -> Result<Self, Stop> {
        let (sorts, mut sketches, mut stores) =
            (&*graph.sorts, Map::<Int, Sketch>::default(), Map::<&Int, Vec<&Int>>::default());
        let mut pending = others;
        for call in calls {
            let typed = || {
                call.arguments.iter().map(|form| graph.sort_of_form(form)).zip(call.values.iter().cloned())
            };
            let result = (graph.sort_of(call.term), call.value.clone());
            match call.member().map(|pair| pair.0) {
                Some(Member::Select) => sketches
                    .entry(call.values[0].clone())
                    .or_default()
                    .parts
                    .extend(typed().skip(1).chain([result.clone()])),
                Some(Member::Constant) => {
                    sketches.entry(call.value.clone()).or_default().default = Some(call.values[0].clone())
                }
                Some(Member::Store) => [[&call.value, &call.values[0]], [&call.values[0], &call.value]]
                    .into_iter()
                    .for_each(|[a, b]| stores.entry(a).or_default().push(b)),
                Some(Member::Construct(constructor)) => {
                    _ = sketches.insert(
                        call.value.clone(),
                        Sketch {
                            constructor: Some(constructor.into()),
                            parts: typed().collect(),
                            default: None,
                        },
                    )
                }
                _ => {}
            }
            pending.extend(typed().chain([result]));
        }
        // Arrays that differ by stores have the same default.
        let mut spreading: Vec<(Int, Int)> = sketches
            .iter()
            .filter_map(|(class, sketch)| Some((class.clone(), sketch.default.clone()?)))
            .collect();
        while let Some((class, default)) = spreading.pop() {
            for &other in stores.get(&class).into_iter().flatten() {
                sketches.entry(other.clone()).or_default().default.get_or_insert_with(|| {
                    spreading.push((other.clone(), default.clone()));
                    default.clone()
                });
            }
        }
        let (mut classes, mut entered, mut counts, blank) =
            (Self::default(), Set::default(), Map::<Sort, usize>::default(), Sketch::default());
        pending.reverse();
        while let Some((sort, class)) = pending.pop() {
            cx.tick(8)?;
            if !sorts.is_object(sort) || classes.0.contains_key(&class) {
                continue;
            }
            let sketch = sketches.get(&class).unwrap_or(&blank);
            let default = sorts.as_array(sort).map(|[_, element]| element).zip(sketch.default.clone());
            if entered.insert(class.clone()) {
                pending.push((sort, class));
                pending.extend(sketch.parts.iter().cloned().chain(default));
                continue;
            }
            let number = |(sort, value): (Sort, Int)| classes.number(sort, value, sorts);
            let parts: Vec<Int> = sketch.parts.iter().cloned().map(number).collect();
            let own = if sorts.as_array(sort).is_some() {
                objects.number(
                    sort,
                    Object::Array(
                        default.map_or(Int::ZERO, number),
                        parts.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect(),
                    ),
                )
            } else if sorts.as_datatype(sort).is_some() {
                sketch.constructor.map_or(Int::ZERO, |constructor| {
                    objects.number(sort, Object::Constructed(constructor, parts))
                })
            } else {
                let count = counts.entry(sort).or_default();
                std::mem::replace(count, *count + 1).into()
            };
            classes.0.insert(class, own);
        }
        Ok(classes)
    }
}
