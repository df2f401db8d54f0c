//! From s-expressions to sorts.

use super::environment::{Meaning, Names};
use super::opaque_sorts::{self, CHARACTER, FINITE_SET, LANGUAGE, LIST, ROUNDING_MODE, SEQUENCE};
use crate::smtlib::limits::{MAX_BIT_WIDTH, MAX_SORT_TOKENS};
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::term::{Sort, SortsMut, Structure, Terms};

/// The opaque sorts that have no other sorts as parts.
const SIMPLE_OPAQUE_SORTS: [&str; 9] = [
    ROUNDING_MODE,
    CHARACTER,
    "String",
    "RegLan",
    "FloatingPoint",
    "Float16",
    "Float32",
    "Float64",
    "Float128",
];

/// Z3's own sorts, which the proof checker does not know.
const EXTENSIONS: [&str; 4] = [CHARACTER, LIST, FINITE_SET, "Set"];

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
    if sort.class() != Class::List
        && let Some(position) = parameters.iter().position(|parameter| *parameter == name)
    {
        return sorts.intern(Structure::Parameter(position)).map_err(|message| sort.problem(message));
    }
    if head.is_word("_") && name == "BitVec" {
        return bit_vector_sort(items, sorts).map_err(|message| sort.problem(message));
    }
    // A sort that the script has declared hides a built-in one of the same name.
    let declared = if name == "Bool" { None } else { names.lookup(symbol, |_| false)? };
    let count = items.clone().count();
    let arity = match (declared, name) {
        (Some((_, Meaning::Sort { arity, .. })), _) => arity as usize,
        (None, _) if SIMPLE_OPAQUE_SORTS.contains(&name) => {
            let resolved = opaque_sorts::simple(sorts, &sort.to_string());
            let resolved = resolved.map_err(|message| sort.problem(message))?;
            note_if_unreadable(sort, resolved, parameters, names, sorts)?;
            return Ok(resolved);
        }
        (_, "Int" | "Bool" | "Real") => 0,
        (_, SEQUENCE | LANGUAGE | LIST | FINITE_SET | "Set") => 1,
        (_, "Array") => count.max(2),
        _ => return Err(sort.problem(unknown("sort", name, ["Int", "Bool", "Array"].into_iter()))),
    };
    let arguments =
        items.map(|item| sort_body(item, parameters, names, sorts)).collect::<Result<Vec<_>, _>>()?;
    let resolved = match (declared, name) {
        _ if count != arity => Err(format!("the sort '{name}' takes {arity} arguments, not {count}")),
        (Some((_, Meaning::Sort { arity: 0, body })), _) => Ok(body),
        (Some((_, Meaning::Sort { body, .. })), _) => sorts.edit().substitute(body, &arguments),
        (_, "Int") => Ok(Sort::Int),
        (_, "Bool") => Ok(Sort::Bool),
        (_, "Real") => sorts.intern(Structure::Real),
        (_, "Array") => opaque_sorts::array(sorts, arguments),
        (_, "Set") => sorts.intern(Structure::Array([arguments[0], Sort::Bool])),
        _ => opaque_sorts::container(sorts, name, arguments[0]),
    };
    let resolved = resolved.map_err(|message| sort.problem(message))?;
    let is_standard = matches!((name, count), ("Int" | "Bool" | "Real", _) | ("Array", 2));
    if declared.is_none() && !is_standard {
        note_if_unreadable(sort, resolved, parameters, names, sorts)?;
    }
    Ok(resolved)
}

/// The sort `(_ BitVec indices)`.
fn bit_vector_sort(indices: Items, sorts: &mut SortsMut) -> Result<Sort, String> {
    match indices.exactly().map(|[width]| width.text().parse::<u16>()) {
        Some(Ok(width @ 1..=MAX_BIT_WIDTH)) => sorts.intern(Structure::BitVector(width)),
        _ => Err(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")),
    }
}

/// Notes an extension unless the proof checker will take `written` for the sort that a proof calls `resolved`.
///
/// The checker knows the standard's opaque sorts by their text alone, and only if that has no name of the script's.
fn note_if_unreadable(
    written: Sexp,
    resolved: Sort,
    parameters: &[&str],
    names: &Names,
    sorts: &mut SortsMut,
) -> Result<(), Problem> {
    let mut is_readable =
        written.head() != Some("Array") && sorts.read().name(resolved) == written.to_string();
    for part in written.descendants() {
        let Ok(name) = part.symbol() else { continue };
        let is_declared = parameters.contains(&name) || !matches!(names.lookup(part, |_| false), Ok(None));
        is_readable &= !is_declared && !EXTENSIONS.contains(&name);
    }
    if !is_readable {
        sorts.intern(Structure::extension()).map_err(|message| written.problem(message))?;
    }
    Ok(())
}
