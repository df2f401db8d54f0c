//! From s-expressions to sorts.

use super::environment::{Meaning, Names, SortBody};
use crate::smtlib::limits::MAX_SORT_TOKENS;
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::term::Sort;

pub fn is_core_sort(name: &str) -> bool {
    matches!(name, "Int" | "Bool")
}

pub fn resolve_sort(sort: Sexp, names: &Names) -> Result<Sort, Problem> {
    match sort_body(sort, &[], names)? {
        SortBody::Known(known) => Ok(known),
        _ => Err(sort.problem(format!("uninterpreted sorts are not supported: {}", sort.excerpt()))),
    }
}

/// A sort in which the names `parameters` are bound.
pub fn sort_body(sort: Sexp, parameters: &[&str], names: &Names) -> Result<SortBody, Problem> {
    if sort.size() > MAX_SORT_TOKENS {
        return Err(sort.problem(format!("limit exceeded: a sort has more than {MAX_SORT_TOKENS} tokens")));
    }
    let mut items = sort.items();
    let head = if sort.class() == Class::List { items.next().unwrap_or(sort) } else { sort };
    let symbol = if head.is_word("_") { items.next().unwrap_or(head) } else { head };
    let name = symbol.symbol()?;
    if let Some(position) =
        parameters.iter().position(|parameter| *parameter == name).filter(|_| sort.class() != Class::List)
    {
        return Ok(SortBody::Parameter(position as u32));
    }
    let (arity, body) = match name {
        "Int" => (0, SortBody::Known(Sort::Int)),
        "Bool" => (0, SortBody::Known(Sort::Bool)),
        _ => match names.lookup(symbol, |_| false)? {
            Some((_, Meaning::Sort(arity, body))) => (arity as usize, body),
            _ => return Err(sort.problem(unknown("sort", name, ["Int", "Bool"].into_iter()))),
        },
    };
    let arguments = items.map(|item| sort_body(item, parameters, names)).collect::<Result<Vec<_>, _>>()?;
    match body {
        _ if arguments.len() != arity => {
            Err(sort.problem(format!("the sort '{name}' takes {arity} arguments, not {}", arguments.len())))
        }
        SortBody::Parameter(position) => Ok(arguments[position as usize]),
        _ => Ok(body),
    }
}
