//! From s-expressions to sorts, for declarations and for the variables of binders. `(Array Int (List Bool))` is
//! resolved from the inside out, by a recursion whose depth [`MAX_SORT_TOKENS`] bounds.
//!
//! A name is looked for among the parameters of the sort being defined, then among the script's sorts, and then among
//! the built-in ones. Some of those are *opaque*, such as `String`: the solver accepts them without knowing their
//! theory (see `opaque_sorts.rs`). An *extension* is a sort that the solver reads and the proof checker does not.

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

/// Whether a script may not give this name to a sort of its own.
pub fn is_core_sort(name: &str) -> bool {
    matches!(name, "Int" | "Bool")
}

/// The sort that `sort` spells. It has no open parameters, so terms can have it.
pub fn resolve_sort(sort: Sexp, names: &Names, terms: &mut Terms) -> Result<Sort, Problem> {
    terms.make_sorts(|sorts| sort_body(sort, &[], names, sorts), |message| sort.problem(message))
}

/// The sort that `sort` spells in the definition of a sort or a datatype, whose parameters have the names `parameters`.
pub fn sort_body(
    sort: Sexp,
    parameters: &[&str],
    names: &Names,
    sorts: &mut SortsMut,
) -> Result<Sort, Problem> {
    if sort.size() > MAX_SORT_TOKENS {
        return Err(sort.problem(format!("limit exceeded: a sort has more than {MAX_SORT_TOKENS} tokens")));
    }
    // A sort is `name`, `(name sort ...)` or `(_ name index ...)`. What follows the name stays in `items`.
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
    // A sort that the script has declared, or has tried to, hides a built-in one of the same name. Only `Bool` is in
    // every logic, and so is never hidden.
    let declared = if name == "Bool" { None } else { names.newest_meaning(symbol)? };
    let count = items.clone().count();
    let arity = match (declared, name) {
        (Some(Meaning::Sort { arity, .. }), _) => arity as usize,
        (None, _) if SIMPLE_OPAQUE_SORTS.contains(&name) => {
            let resolved = opaque_sorts::simple(sorts, &sort.to_string());
            let resolved = resolved.map_err(|message| sort.problem(message))?;
            note_if_unreadable(sort, resolved, parameters, names, sorts)?;
            return Ok(resolved);
        }
        (_, "Int" | "Bool" | "Real") => 0,
        (_, SEQUENCE | LANGUAGE | LIST | FINITE_SET | "Set") => 1,
        // Z3 lets an array have several indices.
        (_, "Array") => count.max(2),
        _ => return Err(sort.problem(unknown("sort", name, ["Int", "Bool", "Array"].into_iter()))),
    };
    let arguments =
        items.map(|item| sort_body(item, parameters, names, sorts)).collect::<Result<Vec<_>, _>>()?;
    if count != arity {
        return Err(sort.problem(format!("the sort '{name}' takes {arity} arguments, not {count}")));
    }
    let resolved =
        apply_sort_symbol(name, declared, arguments, sorts).map_err(|message| sort.problem(message))?;
    let is_standard = matches!((name, count), ("Int" | "Bool" | "Real", _) | ("Array", 2));
    if declared.is_none() && !is_standard {
        note_if_unreadable(sort, resolved, parameters, names, sorts)?;
    }
    Ok(resolved)
}

/// The sort `(name argument ...)`, which has the right number of arguments. `declared` is what the script has made
/// `name` mean, if anything.
fn apply_sort_symbol(
    name: &str,
    declared: Option<Meaning>,
    arguments: Vec<Sort>,
    sorts: &mut SortsMut,
) -> Result<Sort, String> {
    match (declared, name) {
        (Some(Meaning::Sort { arity: 0, body }), _) => Ok(body),
        (Some(Meaning::Sort { body, .. }), _) => sorts.edit().substitute(body, &arguments),
        (_, "Int") => Ok(Sort::Int),
        (_, "Bool") => Ok(Sort::Bool),
        (_, "Real") => sorts.intern(Structure::Real),
        (_, "Array") => opaque_sorts::array(sorts, arguments),
        // In Z3, a set is an array of truth values.
        (_, "Set") => sorts.intern(Structure::Array { index: arguments[0], element: Sort::Bool }),
        _ => opaque_sorts::container(sorts, name, arguments[0]),
    }
}

/// The sort `(_ BitVec indices)`.
fn bit_vector_sort(indices: Items, sorts: &mut SortsMut) -> Result<Sort, String> {
    match indices.exactly().map(|[width]| width.text().parse::<u16>()) {
        Some(Ok(width @ 1..=MAX_BIT_WIDTH)) => sorts.intern(Structure::BitVector(width)),
        _ => Err(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")),
    }
}

/// Notes that the script uses an extension, unless the proof checker will take `written` for the sort that a proof
/// calls `resolved`. The note is the presence of the sort [`Structure::extension`] in the table.
///
/// The checker knows the standard's opaque sorts by their text alone. So the text must be the one that a proof prints,
/// and must hold no name of the script's and no sort of Z3's own.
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
        let is_declared = parameters.contains(&name) || !matches!(names.newest_meaning(part), Ok(None));
        is_readable &= !is_declared && !EXTENSIONS.contains(&name);
    }
    if !is_readable {
        sorts.intern(Structure::extension()).map_err(|message| written.problem(message))?;
    }
    Ok(())
}
