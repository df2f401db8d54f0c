//! The parts of a model that theories supply: the tables of functions, and what each object is.
//! `solver/search/model.rs` makes a [`ModelDraft`], shows it to each theory, and then reads the model off it.
//!
//! During the search, the value of an object is only an arbitrary number for its *class* of equal objects. In a model,
//! each object has a structure, and a number that follows from that structure (see `term/objects.rs`). So each theory
//! *sketches* the classes of its sorts: it lists their parts, and says how to assemble them.
//!
//! If class 7 holds `cons(x, l)`, its sketch has the value of `x` and the class of `l` for parts, and assembles them
//! with `cons`. A class that no theory sketches is of a declared sort, and is simply a new element of that sort.

use super::calls::Call;
use crate::base::{Context, Map, Set, Stop};
use crate::graph::Graph;
use crate::num::Int;
use crate::term::{Object, Objects, Sort, Sorts, Tables};

/// A value at the search's point, with its sort. If that is a sort of objects, the value is a class.
#[derive(Clone, Debug)]
pub struct SortedValue {
    pub sort: Sort,
    pub value: Int,
}

/// Makes an object from the model's numbers for its parts. `None` stands for the *plain* value of the sort, which is
/// the one with the number 0.
type Assemble = Box<dyn Fn(Vec<Int>) -> Option<Object>>;

/// How the object of one class is made. A class of a declared sort has no parts, and nothing to assemble.
#[derive(Default)]
struct Sketch {
    parts: Vec<SortedValue>,
    assemble: Option<Assemble>,
}

/// A model in the making, at a point that all theories have accepted.
pub struct ModelDraft<'a> {
    pub graph: &'a Graph,
    /// The applications that the assignment needs, oldest first.
    pub calls: &'a [Call],
    /// The values of the constants, arguments and results. The classes among them need a number, and may be repeated.
    values: Vec<SortedValue>,
    /// The sketch of each class.
    sketches: Map<Int, Sketch>,
    /// The calls that become rows in the tables of their functions.
    rows: Vec<&'a Call>,
}

impl<'a> ModelDraft<'a> {
    /// A draft for the arguments and results of `calls`, and for the values of the `constants`.
    pub fn new(graph: &'a Graph, calls: &'a [Call], constants: Vec<SortedValue>) -> Self {
        let mut draft = Self { graph, calls, values: constants, sketches: Map::default(), rows: Vec::new() };
        if graph.seen().objects {
            for call in calls {
                let mut of_call = draft.arguments(call);
                of_call.push(draft.result(call));
                draft.values.append(&mut of_call);
            }
        }
        draft
    }

    /// The values of the arguments of `call`, with their sorts.
    pub fn arguments(&self, call: &Call) -> Vec<SortedValue> {
        let pairs = call.arguments.iter().zip(&call.argument_values);
        pairs
            .map(|(form, value)| SortedValue { sort: self.graph.sort_of_form(form), value: value.clone() })
            .collect()
    }

    pub fn result(&self, call: &Call) -> SortedValue {
        SortedValue { sort: self.graph.sort_of(call.term), value: call.value.clone() }
    }

    /// The classes whose sorts satisfy `is_own`, each once.
    pub fn classes(&self, is_own: impl Fn(Sort) -> bool) -> Vec<SortedValue> {
        let mut seen = Set::default();
        self.values.iter().filter(|class| is_own(class.sort) && seen.insert(&class.value)).cloned().collect()
    }

    /// Says that the object of `class` is what `assemble` makes of the model's numbers for `parts`.
    pub fn sketch(
        &mut self,
        class: Int,
        parts: Vec<SortedValue>,
        assemble: impl Fn(Vec<Int>) -> Option<Object> + 'static,
    ) {
        self.sketches.insert(class, Sketch { parts, assemble: Some(Box::new(assemble)) });
    }

    /// Says that the object of `class` is the plain value of its sort.
    pub fn sketch_plain(&mut self, class: Int) {
        self.sketch(class, Vec::new(), |_| None);
    }

    /// Makes `call` a row in the table of its function.
    pub fn add_row(&mut self, call: &'a Call) {
        self.rows.push(call);
    }

    /// Gives each class its number among `objects`, after those of its parts. A class that is a part of itself gets
    /// some wrong value, which the check of the model will find.
    pub fn number_classes(&self, objects: &Objects, cx: &Context) -> Result<Numbering, Stop> {
        let sorts = self.graph.sorts();
        let unsketched = Sketch::default();
        let mut numbering = Numbering::default();
        // The walk meets a class twice. The first time, it is entered, and goes back on the stack below its parts.
        let mut entered = Set::default();
        let mut element_counts: Map<Sort, usize> = Map::default();
        let mut stack: Vec<&SortedValue> = self.values.iter().rev().collect();
        while let Some(class) = stack.pop() {
            cx.tick(8)?;
            if !sorts.is_object(class.sort) || numbering.numbers.contains_key(&class.value) {
                continue;
            }
            let sketch = self.sketches.get(&class.value).unwrap_or(&unsketched);
            if entered.insert(&class.value) {
                stack.push(class);
                stack.extend(&sketch.parts);
                continue;
            }
            let number = if let Some(assemble) = &sketch.assemble {
                let parts = sketch.parts.iter().map(|part| numbering.number(part.clone(), sorts)).collect();
                assemble(parts).map_or(Int::ZERO, |object| objects.number(class.sort, object))
            } else {
                // The elements of a declared sort are numbered 0, 1, 2, ... as they are met.
                let count = element_counts.entry(class.sort).or_default();
                *count += 1;
                Int::from(*count - 1)
            };
            numbering.numbers.insert(class.value.clone(), number);
        }
        Ok(numbering)
    }

    /// The tables of the functions that the model is free to choose.
    pub fn tables(&self, numbering: &Numbering) -> Tables {
        let number = |value: SortedValue| numbering.number(value, self.graph.sorts());
        let mut tables = Tables::new();
        for call in &self.rows {
            let arguments = self.arguments(call).into_iter().map(number).collect();
            tables.entry(call.head).or_default().insert(arguments, number(self.result(call)));
        }
        tables
    }
}

/// The number that each class has in the model.
#[derive(Default)]
pub struct Numbering {
    numbers: Map<Int, Int>,
}

impl Numbering {
    /// The model's number for a value of the search. A value that is no class stays as it is, and a class that has not
    /// been numbered gives 0.
    pub fn number(&self, SortedValue { sort, value }: SortedValue, sorts: &Sorts) -> Int {
        if sorts.is_object(sort) { self.numbers.get(&value).cloned().unwrap_or(Int::ZERO) } else { value }
    }
}
