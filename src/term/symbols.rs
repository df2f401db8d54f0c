//! Writing names as SMT-LIB symbols, for models, scripts, proofs and messages.
//!
//! A name that a reader would take for something else goes between bars. So `x` stays `x`, while `a b`, `2nd` and `let`
//! become `|a b|`, `|2nd|` and `|let|`.

use std::borrow::Cow;

/// The standard's reserved words, among which are the names of its commands.
const RESERVED: [&str; 46] = [
    "_",
    "!",
    "as",
    "let",
    "exists",
    "forall",
    "lambda",
    "match",
    "par",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
    "assert",
    "check-sat",
    "check-sat-assuming",
    "declare-const",
    "declare-datatype",
    "declare-datatypes",
    "declare-fun",
    "declare-sort",
    "declare-sort-parameter",
    "define-const",
    "define-fun",
    "define-fun-rec",
    "define-funs-rec",
    "define-sort",
    "echo",
    "exit",
    "get-assertions",
    "get-assignment",
    "get-info",
    "get-model",
    "get-option",
    "get-proof",
    "get-unsat-assumptions",
    "get-unsat-core",
    "get-value",
    "pop",
    "push",
    "reset",
    "reset-assertions",
    "set-info",
    "set-logic",
    "set-option",
];

/// The symbol for `name`, between bars if it needs them. A bar within the name is not escaped, as SMT-LIB has no way
/// to.
pub fn quote_symbol(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    // To the standard `-3` is a symbol, but some solvers read it as a number.
    let starts_like_a_number =
        name.strip_prefix('-').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit());
    if name.is_empty() || starts_like_a_number || !name.chars().all(is_plain) || RESERVED.contains(&name) {
        format!("|{name}|").into()
    } else {
        name.into()
    }
}
