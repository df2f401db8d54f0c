//! The one place for every command that the checker does not carry out.
//!
//! Another reader may have accepted the command, in whole or in part. Leaving out an assertion only makes a refutation
//! harder. But the command may also have given a name a meaning, and a later assertion would then be misread. So
//! each name that it could have bound is poisoned, whether that is new, declared or built in. If its shape does not
//! show which names those are, all its names are poisoned.

use super::commands::{Script, is_declaration};
use super::names::{INTEGER_SYMBOLS, Meaning};
use super::tokens::{Spelling, possible_name, spelling};
use crate::Outcome;
use crate::syntax::Sexp;

/// The commands on which the meaning of later ones depends.
const STATEMENTS: [&str; 16] = [
    "assert",
    "push",
    "pop",
    "reset",
    "reset-assertions",
    "set-option",
    "declare-const",
    "declare-fun",
    "declare-sort",
    "declare-datatype",
    "declare-datatypes",
    "define-const",
    "define-fun",
    "define-fun-rec",
    "define-funs-rec",
    "define-sort",
];

/// The names that a declaration may bind, in each namespace.
#[derive(Default)]
struct Bound<'a> {
    symbols: Vec<&'a str>,
    sorts: Vec<&'a str>,
}

impl Script {
    /// Makes sure that nothing depends on what `command` meant. That fails if it may hold another command.
    pub(super) fn pass_over(&mut self, command: Sexp) -> Outcome<()> {
        let labels = command.descendants().zip(command.descendants().skip(1));
        for (keyword, label) in labels {
            if keyword.word() == ":named"
                && let Some(name) = possible_name(label)
            {
                self.symbols.bind(name, Meaning::Poisoned);
            }
        }
        // The body of such a definition sees the old meaning of the name that is being defined.
        if matches!(command.head(), "define-fun" | "define-const") {
            for part in command.items().skip(2) {
                self.note_uses(part);
            }
        }
        let bound = if is_declaration(command) { bound_by(command) } else { Some(Bound::default()) };
        if let Some(bound) = &bound {
            self.poison(bound);
        }
        self.expect_no_statement_in(command)?;
        self.note_uses(command);
        if bound.is_none() {
            self.poison(&Bound { symbols: names_in(command).collect(), sorts: names_in(command).collect() });
        }
        Ok(())
    }

    fn poison(&mut self, bound: &Bound) {
        for name in &bound.symbols {
            self.symbols.bind(name, Meaning::Poisoned);
        }
        for name in &bound.sorts {
            self.sort_names.bind(name, Meaning::Poisoned);
        }
    }

    fn note_uses(&self, sexp: Sexp) {
        for name in names_in(sexp) {
            self.symbols.note_use(name);
            self.sort_names.note_use(name);
        }
    }

    /// After a missing parenthesis, one command holds the next, and readers differ on where to go on.
    fn expect_no_statement_in(&self, command: Sexp) -> Outcome<()> {
        for inner in command.descendants().skip(2) {
            // A change of scope that has lost its own parenthesis is a loose word.
            let is_loose = matches!(inner.word(), "push" | "pop" | "reset" | "reset-assertions");
            let word = if is_loose { inner.word() } else { inner.head() };
            if STATEMENTS.contains(&word) && !self.symbols.has(word) {
                return Err(format!("a command '{word}' stands inside another"));
            }
        }
        Ok(())
    }
}

fn names_in(sexp: Sexp<'_>) -> impl Iterator<Item = &str> {
    sexp.descendants().filter_map(possible_name)
}

/// The name that each item of `list` is, or starts with.
fn leading_names(list: Sexp<'_>) -> Option<Vec<&str>> {
    list.list().ok()?.map(|item| possible_name(item.items().next().unwrap_or(item))).collect()
}

/// The names that a declaration may bind, if it has the shape of a known one.
fn bound_by(command: Sexp<'_>) -> Option<Bound<'_>> {
    if spelling(command) != Spelling::Legal {
        return None;
    }
    let parts: Vec<Sexp> = command.items().skip(1).collect();
    let mut bound = Bound::default();
    match (command.head(), &parts[..]) {
        ("declare-const", &[name, _])
        | ("declare-fun" | "define-const", &[name, _, _])
        | ("define-fun" | "define-fun-rec", &[name, _, _, _]) => {
            bound.symbols.push(possible_name(name)?);
            // When the solver refuses a declaration, it hides an operator that comes second, in case that was the name.
            let second = names_in(command).nth(2);
            bound.symbols.extend(second.filter(|name| INTEGER_SYMBOLS.contains(name)));
        }
        ("define-funs-rec", &[heads, _]) => bound.symbols = leading_names(heads)?,
        ("declare-sort" | "declare-sort-parameter", &[name])
        | ("declare-sort", &[name, _])
        | ("define-sort", &[name, _, _]) => bound.sorts.push(possible_name(name)?),
        ("declare-datatype", &[name, body]) => {
            bound.sorts.push(possible_name(name)?);
            bound.symbols.extend(names_in(body));
        }
        ("declare-datatypes", &[heads, bodies]) => {
            bound.sorts = leading_names(heads)?;
            // In the older syntax, each body starts with the name of its sort.
            if !heads.items().any(Sexp::is_list) || !heads.items().all(Sexp::is_list) {
                bound.sorts.extend(leading_names(bodies)?);
            }
            bound.symbols.extend(names_in(bodies));
        }
        _ => return None,
    }
    Some(bound)
}
