//! One term as SMT-LIB text, for messages, explanations and replies.
//!
//! A shared subterm is written out each time, so the text can be exponentially longer than the term, and callers give a
//! limit. `script.rs` writes text that stays linear in size.

use super::builtin::Foreign;
use super::model::Value;
use super::sorts::{Sort, Structure};
use super::store::{Definition, Kind, Term, Terms};
use super::symbols::quote_symbol;

/// What is still to be written. A stack of these stands in for recursion.
pub(super) enum Piece {
    Term(Term),
    ClosingParenthesis,
}

/// Writes the start of `(head argument ...)`, and puts the rest on `stack`. Without arguments, it writes only `head`.
pub(super) fn open_application(head: &str, arguments: &[Term], text: &mut String, stack: &mut Vec<Piece>) {
    if !arguments.is_empty() {
        text.push('(');
        stack.push(Piece::ClosingParenthesis);
        stack.extend(arguments.iter().rev().copied().map(Piece::Term));
    }
    text.push_str(head);
}

/// The text of a term, cut off with "..." after about `limit` bytes.
pub fn show(terms: &Terms, root: Term, limit: usize) -> String {
    let mut text = String::new();
    let mut stack = vec![Piece::Term(root)];
    while let Some(piece) = stack.pop() {
        let Piece::Term(term) = piece else {
            text.push(')');
            continue;
        };
        if !text.is_empty() {
            text.push(' ');
        }
        if text.len() > limit {
            return text + "...";
        }
        let mut head = head_text(terms, term);
        let mut arguments = written_arguments(terms, term);
        // The variables of a quantifier are written with their sorts, as part of its head. Only the body remains.
        if let (Kind::Quantified(_), [variables @ .., _]) = (terms.kind(term), arguments) {
            let sorted = |&variable: &Term| {
                format!("({} {})", head_text(terms, variable), terms.sorts.name(terms.sort(variable)))
            };
            let pairs: Vec<String> = variables.iter().take(limit).map(sorted).collect();
            head += &format!(" ({})", pairs.join(" "));
            arguments = &arguments[variables.len()..];
        }
        open_application(&head, arguments, &mut text, &mut stack);
    }
    text
}

/// The arguments that the user wrote. An operator that the solver does not know, such as `str.len`, has a hidden last
/// argument (see `smtlib/resolve/opaque.rs`), which is left out.
fn written_arguments(terms: &Terms, term: Term) -> &[Term] {
    match terms.arguments(term) {
        [written @ .., last] if terms.sorts.structure(terms.sort(*last)) == Some(&Structure::extension()) => {
            written
        }
        all => all,
    }
}

/// The text of a term without its arguments.
fn head_text(terms: &Terms, term: Term) -> String {
    match terms.kind(term) {
        Kind::Bool(value) => value.to_string(),
        Kind::Number(index) => Value::Int(terms.number_at(index).clone()).to_string(),
        Kind::Quantified(quantifier) => quantifier.name().into(),
        Kind::Trigger => "pattern".into(),
        Kind::Member(member, owner) => member.name(Sort::Other(owner), &terms.sorts),
        Kind::Foreign(Foreign::ToReal) => "to_real".into(),
        Kind::Foreign(Foreign::ToInt) => "to_int".into(),
        Kind::Foreign(Foreign::RealMul) => "*".into(),
        Kind::Foreign(Foreign::RealDiv) => "/".into(),
        Kind::Foreign(operation) => format!("{operation:?}").to_lowercase(),
        Kind::Op(op) => op.name().into(),
        Kind::Defined(Definition(function)) | Kind::Call(function) | Kind::Variable(function) => {
            quote_symbol(&terms.declaration(function).name).into_owned()
        }
        Kind::Parameter(position, _) => format!("x!{position}"),
    }
}
