//! Values, and the models that give them to the declared symbols.
//!
//! A model has a value for each constant. For each function it has a *table* with finitely many rows, and a *default*
//! for all other arguments. The tour's `f` has the rows `-1 ↦ 0` and `0 ↦ 1`, and the default 0.
//! `solver/search/model.rs` builds a model, `eval.rs` evaluates terms in it, and `smtlib/run/reply.rs` prints it.
//!
//! The same type holds a *candidate*: values that the search could not refute, but that are not known to satisfy the
//! assertions, as when those have quantifiers.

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
    /// `(div a 0)`, as a function of `a`. SMT-LIB leaves its value open.
    DivByZero,
    /// `(mod a 0)`, as a function of `a`.
    ModByZero,
    /// A function of this array sort or datatype. The model chooses only what the theory leaves open, such as
    /// `head(nil)`.
    Member(Member, SortId),
    /// An operation on reals or bit-vectors, with the sort of its result.
    Foreign(Foreign, Sort),
}

/// A way to choose the default of each function: 0, or the greatest or the least value in its table.
///
/// The search makes a formula such as `forall x. f(x) > c` hold only at the rows of the table. If the default repeats
/// the value of a row, the formula may hold everywhere.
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
    /// What each function gives where its table has no row, unless that is 0.
    pub defaults: Map<Uninterpreted, Int>,
    pub objects: Objects,
    /// Whether these are only values that the search could not refute, and are not known to satisfy anything.
    pub is_candidate: bool,
    /// The truth of some quantified formulas. In a candidate, it is only what the search took them to be.
    pub truths: Map<Term, bool>,
}

impl Model {
    /// The value for which `number` stands within `sort`. It fails if the text of the value is too long, or at a limit
    /// of `cx`.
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

    /// The value of a function at these arguments: the one that its theory fixes, or else its table's, or else its
    /// default.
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

    /// A copy of this candidate whose declared functions have the defaults that `completion` chooses. The copy is not
    /// marked as a candidate, so the caller must check it. It is `None` if `completion` is not [`Completion::Zero`] and
    /// all defaults are still 0, since the caller has tried that model first.
    pub fn completed(&self, completion: Completion) -> Option<Self> {
        let mut defaults = self.defaults.clone();
        for (&head, table) in &self.tables {
            let default = match completion {
                Completion::Zero => None,
                Completion::GreatestValue => table.values().max(),
                Completion::LeastValue => table.values().min(),
            };
            // Only declared functions get a default. A printed model could not show that of a selector such as `head`.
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
