//! Guessing which known name a misspelt one was meant as.
//!
//! This gives messages such as "unknown command 'asert'; did you mean 'assert'?". `damage.rs` also uses it, to tell
//! what a misspelt command would have done.

use crate::smtlib::limits::MAX_SUGGESTION_CANDIDATES;

/// A name is cut off after this many characters, which bounds the cost of comparing it and the length of a message.
const MAX_NAME_CHARS: usize = 60;

/// The known name that `name` is most likely a slip for, whatever the case of its letters. It is `None` if that takes
/// more than about one edit for three characters. Only the first [`MAX_SUGGESTION_CANDIDATES`] names are tried, and of
/// those only the ones whose length is within 2 of that of `name`.
pub fn nearest_name<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.chars().take(MAX_NAME_CHARS).collect::<String>().to_lowercase();
    let close = known.take(MAX_SUGGESTION_CANDIDATES).filter(|other| other.len().abs_diff(name.len()) <= 2);
    let (edits, nearest) =
        close.map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other)).min()?;
    (edits <= (name.len() + 1) / 3).then_some(nearest)
}

/// The message for a `name` that means nothing here, with a name that is close if there is one. `what` is the kind of
/// thing that was expected, such as "sort".
pub fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(MAX_NAME_CHARS).collect();
    match nearest_name(&name, known) {
        Some(other) => format!("unknown {what} '{name}'; did you mean '{other}'?"),
        None => format!("unknown {what} '{name}'"),
    }
}
