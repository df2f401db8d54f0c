//! Values, and the models that give them to the declared symbols.

use super::builtin::{Foreign, Member};
use super::objects::Objects;
use super::sorts::{Sort, SortId};
use super::store::{Function, Term};
use super::value_text::value_text;
use crate::base::{Context, Map, Stop};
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

/// What each function gives where its table has no row. A universal such as `forall x. f(x) > c` holds at the rows,
/// by its instances, and so it may hold everywhere if one of their values is repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    Zero,
    GreatestValue,
    LeastValue,
}

impl Completion {
    pub const ALL: [Self; 3] = [Self::Zero, Self::GreatestValue, Self::LeastValue];
}

/// An interpretation of the declared symbols. Whatever is not listed is its function's default, or else 0 or false.
/// Every value is an integer: truth values are 0 and 1, and [`Objects`] numbers arrays and the values of datatypes.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The value of each constant, at the index of its function.
    pub constants: Vec<Int>,
    pub tables: Tables,
    pub defaults: Map<Uninterpreted, Int>,
    pub objects: Objects,
    /// Whether these are only values that the search could not refute, and are not known to satisfy anything.
    pub is_candidate: bool,
    /// The truth of some quantified formulas. In a candidate, it is only what the search took them to be.
    pub truths: Map<Term, bool>,
}

impl Model {
    /// The value that has this number within its sort.
    pub fn value(&self, sort: Sort, number: Int, cx: &Context) -> Result<Value, Stop> {
        Ok(match sort {
            Sort::Bool => Value::Bool(number.is_positive()),
            Sort::Int => Value::Int(number),
            _ => Value::Other(value_text(&self.objects, sort, number, cx)?),
        })
    }

    /// The value of a function at these arguments, if the search has chosen one.
    pub fn listed(&self, head: Uninterpreted, arguments: &[Int]) -> Option<&Int> {
        match head {
            Uninterpreted::Declared(constant) if arguments.is_empty() => self.constants.get(constant.index()),
            _ => self.tables.get(&head)?.get(arguments),
        }
    }

    /// The value of a function at these arguments: the one that its theory fixes, or else its table's, or else its default.
    pub fn lookup(&self, head: Uninterpreted, arguments: &[Int]) -> Int {
        if let Uninterpreted::Member(member, owner) = head
            && let Some(value) = self.objects.apply(member, Sort::Other(owner), arguments)
        {
            return value;
        }
        self.listed(head, arguments).cloned().unwrap_or_else(|| self.default_of(head))
    }

    /// What a function gives where its table has no row.
    pub fn default_of(&self, head: Uninterpreted) -> Int {
        self.defaults.get(&head).cloned().unwrap_or(Int::ZERO)
    }

    /// A copy of this candidate, still unchecked, whose functions have the defaults that `completion` chooses. It is
    /// `None` if another completion than [`Completion::Zero`] gives only zeros, since that has been tried.
    pub fn completed(&self, completion: Completion) -> Option<Self> {
        let mut defaults = self.defaults.clone();
        for (&head, table) in &self.tables {
            let default = match completion {
                Completion::Zero => None,
                Completion::GreatestValue => table.values().max(),
                Completion::LeastValue => table.values().min(),
            };
            // A model does not print what a selector gives for another constructor, so that stays as it is.
            if let (Uninterpreted::Declared(_), Some(default)) = (head, default) {
                defaults.insert(head, default.clone());
            }
        }
        if completion != Completion::Zero && defaults.values().all(Int::is_zero) {
            return None;
        }
        Some(Self { defaults, is_candidate: false, truths: Map::default(), ..self.clone() })
    }
}

/// The values of each function, by its arguments.
pub type Tables = BTreeMap<Uninterpreted, BTreeMap<Vec<Int>, Int>>;
