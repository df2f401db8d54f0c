//! Terms and symbols as SMT-LIB text.

use super::model::Value;
use super::store::{Definition, Kind, Quantifier, Term, Terms};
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

/// A symbol, between bars if it needs them.
pub fn quote_symbol(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let starts_like_a_number =
        name.strip_prefix('-').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit());
    if name.is_empty() || starts_like_a_number || !name.chars().all(is_plain) || RESERVED.contains(&name) {
        format!("|{name}|").into()
    } else {
        name.into()
    }
}

/// The text of a term, cut off with "..." after about `limit` bytes.
pub fn show(terms: &Terms, root: Term, limit: usize) -> String {
    let (mut text, mut stack) = (String::new(), vec![Some(root)]);
    while let Some(item) = stack.pop() {
        let Some(term) = item else {
            text.push(')');
            continue;
        };
        if !text.is_empty() {
            text.push(' ');
        }
        if text.len() > limit {
            return text + "...";
        }
        let mut arguments = terms.arguments(term);
        if let (Kind::Quantified(quantifier), [variables @ .., _]) = (terms.kind(term), arguments) {
            let pairs: Vec<String> = variables
                .iter()
                .take(limit)
                .map(|&variable| format!("({} {})", show(terms, variable, limit), terms.sort(variable)))
                .collect();
            text += &format!(
                "({} ({})",
                if quantifier == Quantifier::Exists { "exists" } else { "forall" },
                pairs.join(" ")
            );
            arguments = &arguments[variables.len()..];
        } else if !arguments.is_empty() {
            text.push('(');
        }
        stack.extend((!arguments.is_empty()).then_some(None));
        stack.extend(arguments.iter().rev().copied().map(Some));
        match terms.kind(term) {
            Kind::Bool(value) => text += &value.to_string(),
            Kind::Number(_) => text.extend(terms.as_number(term).map(|n| Value::Int(n.clone()).to_string())),
            Kind::Quantified(_) => {}
            Kind::Op(op) => text += op.name(),
            Kind::Defined(Definition(function)) | Kind::Call(function) | Kind::Variable(function) => {
                text += &quote_symbol(&terms.declaration(function).name)
            }
            Kind::Parameter(position, _) => text += &format!("x!{position}"),
        }
    }
    text
}
