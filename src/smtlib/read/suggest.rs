//! Messages for names that mean nothing.

use crate::smtlib::limits::MAX_SUGGESTION_CANDIDATES;

/// The known name that `name` is most likely a slip for.
pub fn nearest_name<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.chars().take(60).collect::<String>().to_lowercase();
    let close = known.take(MAX_SUGGESTION_CANDIDATES).filter(|other| other.len().abs_diff(name.len()) <= 2);
    let nearest = close.map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other)).min()?;
    (nearest.0 <= (name.len() + 1) / 3).then_some(nearest.1)
}

/// The message for a name that means nothing here, with a name that is close if there is one.
pub fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(60).collect();
    match nearest_name(&name, known) {
        Some(other) => format!("unknown {what} '{name}'; did you mean '{other}'?"),
        None => format!("unknown {what} '{name}'"),
    }
}
