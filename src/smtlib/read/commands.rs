//! The names of the commands, and how each is written.
//!
//! `run/dispatch.rs` quotes these forms in its errors, as in "malformed command; expected (assert term)". The names
//! also serve to guess which command a misspelt word was meant as.

/// Each command that we run, with how it is written.
const USAGES: [&str; 36] = [
    "(assert term)",
    "(check-sat)",
    "(check-sat-assuming (term ...))",
    "(declare-const name sort)",
    "(declare-datatype name (constructor ...))",
    "(declare-datatypes ((name numeral) ...) ((constructor ...) ...))",
    "(declare-fun name (sort ...) sort)",
    "(declare-sort name numeral)",
    "(define-const name sort term)",
    "(define-fun name ((name sort) ...) sort term)",
    "(define-fun-rec name ((name sort) ...) sort term)",
    "(define-funs-rec ((name ((name sort) ...) sort) ...) (term ...))",
    "(define-sort name (name ...) sort)",
    "(echo string)",
    "(exit)",
    "(get-assertions)",
    "(get-assignment)",
    "(get-info :keyword)",
    "(get-model)",
    "(get-objectives)",
    "(get-option :keyword)",
    "(get-proof)",
    "(get-unsat-assumptions)",
    "(get-unsat-core)",
    "(get-value (term ...))",
    "(eval term)",
    "(labels)",
    "(maximize term)",
    "(minimize term)",
    "(pop numeral)",
    "(push numeral)",
    "(reset)",
    "(reset-assertions)",
    "(set-info :keyword value)",
    "(set-logic name)",
    "(set-option :keyword value)",
];

/// The commands of the standard and of Z3 that answer `unsupported`.
const UNSUPPORTED: [&str; 7] = [
    "apply",
    "assert-soft",
    "check-sat-using",
    "declare-sort-parameter",
    "get-consequences",
    "get-interpolant",
    "simplify",
];

/// The command's name in an entry of [`USAGES`].
fn name_in(usage: &str) -> &str {
    &usage[1..usage.find([' ', ')']).unwrap_or(usage.len())]
}

/// The names of all commands that we know, whether we run them or not.
pub fn command_names<'a>() -> impl Iterator<Item = &'a str> {
    USAGES.into_iter().map(name_in).chain(UNSUPPORTED)
}

/// How the command `name` is written, if it is one that we run.
pub fn usage(name: &str) -> Option<&'static str> {
    USAGES.into_iter().find(|usage| name_in(usage) == name)
}

/// Whether `word` starts with "de". Of the known commands, exactly the `declare-` and `define-` ones do.
pub fn has_declaring_prefix(word: &str) -> bool {
    word.starts_with("de")
}

/// Whether `name` is a command that we know and do not run.
pub fn is_unsupported(name: &str) -> bool {
    UNSUPPORTED.contains(&name)
}
