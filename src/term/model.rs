//! Values, and the models that give them to the declared symbols.

use super::op::Sort;
use super::store::Function;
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
}

impl Value {
    /// A model holds a truth value as an integer that is positive or not.
    pub(crate) fn of_sort(sort: Sort, number: Int) -> Self {
        if sort == Sort::Bool { Self::Bool(number.is_positive()) } else { Self::Int(number) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) if value.is_negative() => write!(f, "(- {})", value.abs()),
            Self::Int(value) => value.fmt(f),
        }
    }
}

/// A function whose values the model chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Uninterpreted {
    Declared(Function),
    DivByZero,
    ModByZero,
}

/// Whatever is not listed is 0, or false. Boolean arguments are 0 or 1.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// By function.
    pub constants: Vec<Int>,
    pub tables: Tables,
}

impl Model {
    pub fn lookup(&self, head: Uninterpreted, arguments: &[Int]) -> Int {
        let entry = match head {
            Uninterpreted::Declared(constant) if arguments.is_empty() => self.constants.get(constant.index()),
            _ => self.tables.get(&head).and_then(|table| table.get(arguments)),
        };
        entry.cloned().unwrap_or(Int::ZERO)
    }
}

/// The values of each function, by its arguments.
pub type Tables = BTreeMap<Uninterpreted, BTreeMap<Vec<Int>, Int>>;
