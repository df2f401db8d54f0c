//! The arrays and the values of datatypes in a model.
//!
//! Each has a number within its sort, and equal ones have the same. So a model needs only integers. Number 0 is a
//! sort's *plain* value: the array of plain values, or the base constructor of plain values.

use super::builtin::Member;
use super::sorts::{Sort, Sorts};
use super::tuning::MAX_VALUE_TEXT;
use crate::base::{Map, Stop};
use crate::num::Int;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    /// What it has at all other indices, and the exceptions.
    Array(Int, BTreeMap<Int, Int>),
    Constructed(usize, Vec<Int>),
}

#[derive(Clone, Debug, Default)]
pub struct Objects {
    pub sorts: Arc<Sorts>,
    /// The number for the real 1. Those of other reals are in proportion.
    pub unit: Int,
    /// Evaluating a term may make new ones.
    known: Arc<Mutex<Map<Sort, Numbering>>>,
}

#[derive(Debug, Default)]
struct Numbering {
    objects: Vec<Arc<Object>>,
    numbers: Map<Arc<Object>, usize>,
}

impl Numbering {
    fn number(&mut self, object: Object) -> usize {
        *self.numbers.entry(Arc::new(object)).or_insert_with_key(|object| {
            self.objects.push(object.clone());
            self.objects.len() - 1
        })
    }
}

impl Objects {
    pub fn new(sorts: Arc<Sorts>, unit: Int) -> Self {
        Self { sorts, unit, known: Arc::default() }
    }

    fn with<T>(&self, sort: Sort, work: impl FnOnce(&mut Numbering) -> T) -> T {
        let mut known = self.known.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        work(known.entry(sort).or_insert_with(|| {
            let mut numbering = Numbering::default();
            let Some(datatype) = self.sorts.as_datatype(sort) else {
                numbering.number(Object::Array(Int::ZERO, BTreeMap::new()));
                return numbering;
            };
            // The values of an enumeration are numbered from 0 without a gap.
            for constructor in [datatype.base].into_iter().chain(0..self.sorts.enumerated(sort).unwrap_or(0))
            {
                numbering.number(Object::Constructed(
                    constructor,
                    vec![Int::ZERO; datatype.fields[constructor].len()],
                ));
            }
            numbering
        }))
    }

    pub fn number(&self, sort: Sort, mut object: Object) -> Int {
        if let Object::Array(default, entries) = &mut object {
            // Where the exceptions can be all indices, the default must be a particular element.
            if let Some(count) = self.sorts.as_array(sort).and_then(|[index, _]| self.sorts.enumerated(index))
            {
                (0..count)
                    .for_each(|index| _ = entries.entry(index.into()).or_insert_with(|| default.clone()));
                *default = entries[&Int::ZERO].clone();
            }
            entries.retain(|_, element| element != default);
        }
        self.with(sort, |numbering| numbering.number(object)).into()
    }

    pub fn get(&self, sort: Sort, number: &Int) -> Arc<Object> {
        self.with(sort, |numbering| {
            numbering.objects[number.to_i64().expect("objects have small numbers") as usize].clone()
        })
    }

    /// The value of a function, unless the model is free to choose it.
    pub fn apply(&self, member: Member, owner: Sort, arguments: &[Int]) -> Option<Int> {
        let made = match member {
            Member::Constant => Object::Array(arguments[0].clone(), BTreeMap::new()),
            Member::Construct(constructor) => Object::Constructed(constructor.into(), arguments.to_vec()),
            _ => match (member, &*self.get(owner, &arguments[0])) {
                (Member::Select, Object::Array(default, entries)) => {
                    return Some(entries.get(&arguments[1]).unwrap_or(default).clone());
                }
                (Member::Store, Object::Array(default, entries)) => Object::Array(
                    default.clone(),
                    entries
                        .clone()
                        .into_iter()
                        .chain([(arguments[1].clone(), arguments[2].clone())])
                        .collect(),
                ),
                (Member::Tag, Object::Constructed(constructor, _)) => {
                    return Some(self.sorts.as_datatype(owner)?.tag(*constructor).into());
                }
                (Member::Field(wanted, field), Object::Constructed(constructor, fields))
                    if usize::from(wanted) == *constructor =>
                {
                    return Some(fields[usize::from(field)].clone());
                }
                _ => return None,
            },
        };
        Some(self.number(owner, made))
    }

    /// A value as SMT-LIB text. Sharing can make that long, so it fails beyond [`MAX_VALUE_TEXT`] bytes.
    pub fn show(&self, sort: Sort, number: Int) -> Result<String, Stop> {
        let (mut text, mut stack) = (String::new(), vec![Ok((sort, number))]);
        while let Some(item) = stack.pop() {
            let (sort, number) = match item {
                _ if text.len() > MAX_VALUE_TEXT => return Err(Stop::Memory),
                Ok(value) => value,
                Err(punctuation) => {
                    text += punctuation;
                    continue;
                }
            };
            if sort == Sort::Bool {
                text += if number.is_positive() { "true" } else { "false" };
            } else if sort == Sort::Int {
                text +=
                    &if number.is_negative() { format!("(- {})", number.abs()) } else { number.to_string() };
            } else if let Some([index, element]) = self.sorts.as_array(sort)
                && let Object::Array(default, entries) = &*self.get(sort, &number)
            {
                text += &format!(
                    "{}({} ",
                    "(store ".repeat(entries.len()),
                    Member::Constant.name(sort, &self.sorts)
                );
                stack.extend(entries.iter().rev().flat_map(|(i, e)| {
                    [Err(")"), Ok((element, e.clone())), Err(" "), Ok((index, i.clone())), Err(" ")]
                }));
                stack.extend([Err(")"), Ok((element, default.clone()))]);
            } else if let Some(datatype) = self.sorts.as_datatype(sort)
                && let Object::Constructed(constructor, fields) = &*self.get(sort, &number)
            {
                text += if fields.is_empty() { "" } else { "(" };
                text += &Member::Construct(*constructor as u16).name(sort, &self.sorts);
                stack.extend((!fields.is_empty()).then_some(Err(")")));
                stack.extend(
                    datatype.fields[*constructor]
                        .iter()
                        .copied()
                        .zip(fields.iter().cloned())
                        .rev()
                        .flat_map(|field| [Ok(field), Err(" ")]),
                );
            } else if let Some(width) = self.sorts.width(sort) {
                text += &format!("(_ bv{number} {width})");
            } else if self.sorts.is_real(sort) {
                let (common, (open, close)) =
                    (number.gcd(&self.unit), if number.is_negative() { ("(- ", ")") } else { ("", "") });
                text += &format!(
                    "{open}(/ {}.0 {}.0){close}",
                    number.abs().div_exact(&common),
                    self.unit.div_exact(&common)
                );
            } else {
                text += &format!("(as @{number} {})", self.sorts.name(sort));
            }
        }
        Ok(text)
    }
}
