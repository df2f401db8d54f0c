//! Values, and the models that give them to the declared symbols.

use super::builtin::{Foreign, Member};
use super::objects::Objects;
use super::sorts::{Sort, SortId};
use super::store::{Function, Term};
use crate::base::{Map, Stop};
use crate::num::Int;
use std::collections::BTreeMap;
use std::fmt;

/// The value of a term in a model. It prints in SMT-LIB syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(Int),
    /// A value of any other sort, as SMT-LIB text. Two of one sort are equal exactly if their texts are.
    Other(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) if value.is_negative() => write!(f, "(- {})", value.abs()),
            Self::Int(value) => value.fmt(f),
            Self::Other(text) => text.fmt(f),
        }
    }
}

/// A function whose values the model chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Uninterpreted {
    Declared(Function),
    DivByZero,
    ModByZero,
    Member(Member, SortId),
    /// With the sort of its result.
    Foreign(Foreign, Sort),
}

/// Whatever is not listed is 0, or false. Boolean arguments are 0 or 1, and [`Objects`] numbers other values.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// By function.
    pub constants: Vec<Int>,
    pub tables: Tables,
    pub objects: Objects,
    /// In a candidate that is not known to be a model, what the search took its quantified formulas to be.
    pub truths: Map<Term, bool>,
}

impl Model {
    pub fn value(&self, sort: Sort, number: Int) -> Result<Value, Stop> {
        Ok(match sort {
            Sort::Bool => Value::Bool(number.is_positive()),
            Sort::Int => Value::Int(number),
            _ => Value::Other(self.objects.show(sort, number)?),
        })
    }

    pub fn lookup(&self, head: Uninterpreted, arguments: &[Int]) -> Int {
        let entry = match head {
            Uninterpreted::Member(member, owner)
                if let Some(value) = self.objects.apply(member, Sort::Other(owner), arguments) =>
            {
                return value;
            }
            Uninterpreted::Declared(constant) if arguments.is_empty() => self.constants.get(constant.index()),
            _ => self.tables.get(&head).and_then(|table| table.get(arguments)),
        };
        entry.cloned().unwrap_or(Int::ZERO)
    }
}

/// The values of each function, by its arguments.
pub type Tables = BTreeMap<Uninterpreted, BTreeMap<Vec<Int>, Int>>;
