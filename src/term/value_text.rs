//! The values of a model as SMT-LIB text, for `get-model` and `get-value`. A model stores each value as an integer, and
//! the sort says how to read it. For example, an array is written as `(store ((as const (Array Int Int)) 0) 1 5)`.
//!
//! A value may share its parts, and its text cannot, so a small model can have a text of any length. The text of a part
//! that was written before is copied, and is not worked out again. Values can be nested deeply, so a stack of tasks
//! stands in for recursion.

use super::builtin::Member;
use super::objects::{Object, Objects};
use super::sorts::{ArrayParts, Sort};
use super::tuning::{MAX_VALUE_TEXT, TEXT_BYTES_PER_STEP};
use crate::base::{Context, Map, Stop};
use crate::num::Int;
use std::ops::Range;

/// A value, by its sort and its number within that.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    sort: Sort,
    number: Int,
}

/// What is still to be done for the text.
enum Task {
    Write(Part),
    Punctuate(&'static str),
    /// The text of the part began at `start`, and is now complete.
    Remember {
        part: Part,
        start: usize,
    },
}

/// The text of the value for which `number` stands within `sort`. It stops at a limit of `cx`, or beyond
/// [`MAX_VALUE_TEXT`] bytes.
pub fn value_text(objects: &Objects, sort: Sort, number: Int, cx: &Context) -> Result<String, Stop> {
    let mut text = String::new();
    let mut written: Map<Part, Range<usize>> = Map::default();
    let mut tasks = vec![Task::Write(Part { sort, number })];
    while let Some(task) = tasks.pop() {
        let start = text.len();
        match task {
            Task::Punctuate(marks) => text += marks,
            Task::Remember { part, start } => {
                written.insert(part, start..text.len());
            }
            Task::Write(part) => match written.get(&part) {
                Some(range) => {
                    if start + range.len() > MAX_VALUE_TEXT {
                        return Err(Stop::Memory);
                    }
                    cx.make_room(start + range.len())?;
                    text.extend_from_within(range.clone());
                }
                None => {
                    tasks.push(Task::Remember { part: part.clone(), start });
                    text += &opening(objects, &part, &mut tasks);
                }
            },
        }
        cx.tick(4 + (text.len() - start) / TEXT_BYTES_PER_STEP)?;
        if text.len() > MAX_VALUE_TEXT {
            return Err(Stop::Memory);
        }
    }
    Ok(text)
}

/// The text of `part` up to its first inner part. The rest is scheduled on `tasks`, last first.
fn opening(objects: &Objects, Part { sort, number }: &Part, tasks: &mut Vec<Task>) -> String {
    let sorts = &objects.sorts;
    let write = |sort: Sort, number: &Int| Task::Write(Part { sort, number: number.clone() });
    let signed = |absolute: String| if number.is_negative() { format!("(- {absolute})") } else { absolute };
    if let Some(ArrayParts { index: index_sort, element: element_sort }) = sorts.as_array(*sort)
        && let Object::Array { default, entries } = &*objects.get(*sort, number)
    {
        // An array is a constant array of its default, inside one `store` for each index at which it differs.
        for (index, element) in entries.iter().rev() {
            tasks.extend([Task::Punctuate(")"), write(element_sort, element), Task::Punctuate(" ")]);
            tasks.extend([write(index_sort, index), Task::Punctuate(" ")]);
        }
        tasks.extend([Task::Punctuate(")"), write(element_sort, default)]);
        format!("{}({} ", "(store ".repeat(entries.len()), Member::Constant.name(*sort, sorts))
    } else if let Some(datatype) = sorts.as_datatype(*sort)
        && let Object::Constructed { constructor, fields } = &*objects.get(*sort, number)
    {
        let name = Member::Construct(*constructor as u16).name(*sort, sorts);
        if fields.is_empty() {
            return name;
        }
        tasks.push(Task::Punctuate(")"));
        for (&field_sort, field) in datatype.fields[*constructor].iter().zip(fields).rev() {
            tasks.extend([write(field_sort, field), Task::Punctuate(" ")]);
        }
        format!("({name}")
    } else if *sort == Sort::Bool {
        number.is_positive().to_string()
    } else if *sort == Sort::Int {
        signed(number.abs().to_string())
    } else if let Some(width) = sorts.width(*sort) {
        format!("(_ bv{number} {width})")
    } else if sorts.is_real(*sort) {
        // The real is `number / unit`, and is written in lowest terms.
        let common = number.gcd(&objects.unit);
        signed(format!("(/ {}.0 {}.0)", number.abs().div_exact(&common), objects.unit.div_exact(&common)))
    } else {
        // A value of a declared sort has no structure, so it gets a name, which SMT-LIB calls an abstract value.
        format!("(as @{number} {})", sorts.name(*sort))
    }
}
