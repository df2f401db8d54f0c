//! From s-expressions to sorts.

use super::environment::{Meaning, Names};
use crate::smtlib::limits::{MAX_BIT_WIDTH, MAX_SORT_TOKENS};
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::term::{Sort, SortsMut, Structure, Terms};

pub fn is_core_sort(name: &str) -> bool {
    matches!(name, "Int" | "Bool")
}

/// A sort that terms can have.
pub fn resolve_sort(sort: Sexp, names: &Names, terms: &mut Terms) -> Result<Sort, Problem> {
    terms.make_sorts(|sorts| sort_body(sort, &[], names, sorts), |message| sort.problem(message))
}

/// A sort in which the names `parameters` are bound.
pub fn sort_body(
    sort: Sexp,
    parameters: &[&str],
    names: &Names,
    sorts: &mut SortsMut,
) -> Result<Sort, Problem> {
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
        return sorts.intern(Structure::Parameter(position)).map_err(|message| sort.problem(message));
    } else if head.is_word("_") && name == "BitVec" {
        let width = items
            .exactly()
            .and_then(|[width]| width.text().parse().ok())
            .filter(|width| (1..=MAX_BIT_WIDTH).contains(width));
        let width = width
            .ok_or_else(|| sort.problem(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")))?;
        return sorts.intern(Structure::BitVector(width)).map_err(|message| sort.problem(message));
    }
    let declared = if is_core_sort(name) { None } else { names.lookup(symbol, |_| false)? };
    if declared.is_none()
        && matches!(
            name,
            "RoundingMode"
                | "String"
                | "RegLan"
                | "RegEx"
                | "Seq"
                | "FloatingPoint"
                | "Float16"
                | "Float32"
                | "Float64"
                | "Float128"
        )
    {
        return sorts
            .intern(Structure::Named(sort.to_string().into()))
            .map_err(|message| sort.problem(message));
    }
    let arity = match (declared, name) {
        (Some((_, Meaning::Sort(arity, _))), _) => arity as usize,
        (_, "Int" | "Bool" | "Real") => 0,
        (_, "Array") => 2,
        _ => return Err(sort.problem(unknown("sort", name, ["Int", "Bool", "Array"].into_iter()))),
    };
    let arguments =
        items.map(|item| sort_body(item, parameters, names, sorts)).collect::<Result<Vec<_>, _>>()?;
    let resolved = match (declared, name) {
        _ if arguments.len() != arity => {
            Err(format!("the sort '{name}' takes {arity} arguments, not {}", arguments.len()))
        }
        (Some((_, Meaning::Sort(0, body))), _) => Ok(body),
        (Some((_, Meaning::Sort(_, body))), _) => sorts.edit().substitute(body, &arguments),
        (_, "Int") => Ok(Sort::Int),
        (_, "Bool") => Ok(Sort::Bool),
        (_, "Real") => sorts.intern(Structure::Real),
        _ => sorts.intern(Structure::Array([arguments[0], arguments[1]])),
    };
    resolved.map_err(|message| sort.problem(message))
}
