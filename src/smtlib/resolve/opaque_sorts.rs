//! The sorts of floats, strings, sequences and Z3's containers: making them, and taking them apart.
//!
//! These sorts are *opaque*: the solver does not know their theories. Each is stored as a [`Structure::Named`], which
//! is only a text and the sorts that it is applied to, its *parts*. `sorts.rs` makes them where a script names them,
//! and `fitting.rs` where an operator takes or gives them. A *language* is the value of a regular expression.
//!
//! Some have two spellings, such as `Float32` and `(_ FloatingPoint 8 24)`. Both give one sort, which prints in the
//! way that it was first written.

use crate::term::{ArrayParts, Sort, Sorts, SortsMut, Structure};

pub const ROUNDING_MODE: &str = "RoundingMode";
pub const CHARACTER: &str = "Unicode";
pub const SEQUENCE: &str = "Seq";
pub const LANGUAGE: &str = "RegEx";
pub const LIST: &str = "List";
pub const FINITE_SET: &str = "FiniteSet";
/// Z3's arrays with several indices. Those with one are not opaque.
pub const MULTI_INDEX_ARRAY: &str = "Array";

const STRING: &str = "String";
/// The two spellings of the sort of regular expressions over strings.
const STRING_LANGUAGE: [&str; 2] = ["RegLan", "(RegEx String)"];

/// A sort, or the message for a limit that making it would exceed.
type Made = Result<Sort, String>;

/// The widths of the parts of a float. That of the significand counts the hidden bit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub exponent: u32,
    pub significand: u32,
}

const NAMED_FORMATS: [(&str, Format); 4] = [
    ("Float16", Format { exponent: 5, significand: 11 }),
    ("Float32", Format { exponent: 8, significand: 24 }),
    ("Float64", Format { exponent: 11, significand: 53 }),
    ("Float128", Format { exponent: 15, significand: 113 }),
];

impl Format {
    /// The format of the sort that has this text, if that is a sort of floats.
    pub fn read(text: &str) -> Option<Self> {
        if let Some(&(_, format)) = NAMED_FORMATS.iter().find(|(name, _)| *name == text) {
            return Some(format);
        }
        let widths = text.strip_prefix("(_ FloatingPoint ")?.strip_suffix(')')?;
        let (exponent, significand) = widths.split_once(' ')?;
        Some(Self { exponent: exponent.parse().ok()?, significand: significand.parse().ok()? })
    }

    /// The format of `sort`, if it is a sort of floats.
    pub fn of(sort: Sort, sorts: &Sorts) -> Option<Self> {
        Self::read(text_of(sort, sorts)?)
    }

    /// The standard's general spelling of the sort.
    pub fn text(self) -> String {
        format!("(_ FloatingPoint {} {})", self.exponent, self.significand)
    }
}

/// The text of `sort`, if it is a [`Structure::Named`] without parts.
fn text_of(sort: Sort, sorts: &Sorts) -> Option<&str> {
    match sorts.structure(sort)? {
        Structure::Named(text, parts) if parts.is_empty() => Some(text),
        _ => None,
    }
}

/// The spellings of the sort that is written `text`, if it is a sort of floats or `RegLan`. For any other there are
/// none.
fn spellings(text: &str) -> Vec<String> {
    if STRING_LANGUAGE.contains(&text) {
        return STRING_LANGUAGE.map(String::from).to_vec();
    }
    let Some(format) = Format::read(text) else { return Vec::new() };
    let mut all = vec![format.text()];
    for (name, named) in NAMED_FORMATS {
        if named == format {
            all.push(name.into());
        }
    }
    all
}

/// The opaque sort that has this text, and no other sorts as parts. If it exists under another spelling, that is used.
pub fn simple(sorts: &mut SortsMut, text: &str) -> Made {
    for spelling in spellings(text) {
        if let Some(sort) = sorts.read().find(&Structure::Named(spelling.into(), Vec::new())) {
            return Ok(sort);
        }
    }
    sorts.intern(Structure::Named(text.into(), Vec::new()))
}

pub fn string(sorts: &mut SortsMut) -> Made {
    simple(sorts, STRING)
}

/// The sort `(name part)`. Two of these have names of their own: `(Seq Unicode)` is `String`, and `(RegEx String)` is
/// `RegLan`.
pub fn container(sorts: &mut SortsMut, name: &str, part: Sort) -> Made {
    match (name, text_of(part, sorts.read())) {
        (SEQUENCE, Some(CHARACTER)) => string(sorts),
        (LANGUAGE, Some(STRING)) => simple(sorts, "(RegEx String)"),
        _ => sorts.intern(Structure::Named(name.into(), vec![part])),
    }
}

/// The `part` for which `sort` is `(name part)`, if there is one. This undoes [`container`], and may have to make that
/// part.
pub fn content(sorts: &mut SortsMut, name: &str, sort: Sort) -> Result<Option<Sort>, String> {
    match (name, text_of(sort, sorts.read())) {
        (SEQUENCE, Some(STRING)) => simple(sorts, CHARACTER).map(Some),
        (LANGUAGE, Some(text)) if STRING_LANGUAGE.contains(&text) => string(sorts).map(Some),
        _ => Ok(parts_of(sort, name, sorts.read()).and_then(|parts| parts.first().copied())),
    }
}

/// The parts of `sort`, if it is `(name part ...)`.
fn parts_of<'a>(sort: Sort, name: &str, sorts: &'a Sorts) -> Option<&'a [Sort]> {
    match sorts.structure(sort)? {
        Structure::Named(head, parts) if **head == *name => Some(parts),
        _ => None,
    }
}

/// The sort of the arrays that have any number of indices. The last of `parts` is the sort of the elements.
pub fn array(sorts: &mut SortsMut, parts: Vec<Sort>) -> Made {
    match parts[..] {
        [index, element] => sorts.intern(Structure::Array { index, element }),
        _ => sorts.intern(Structure::Named(MULTI_INDEX_ARRAY.into(), parts)),
    }
}

/// A sort of arrays that have any number of indices.
pub struct ArraySort {
    pub indices: Vec<Sort>,
    pub element: Sort,
}

impl ArraySort {
    /// The indices and the element of `sort`, if it is a sort of arrays.
    pub fn of(sort: Sort, sorts: &Sorts) -> Option<Self> {
        if let Some(ArrayParts { index, element }) = sorts.as_array(sort) {
            return Some(Self { indices: vec![index], element });
        }
        let (&element, indices) = parts_of(sort, MULTI_INDEX_ARRAY, sorts)?.split_last()?;
        Some(Self { indices: indices.to_vec(), element })
    }
}
