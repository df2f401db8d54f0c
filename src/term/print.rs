//! Terms as SMT-LIB text.

use super::builtin::Foreign;
use super::model::Value;
use super::sorts::{Sort, Structure};
use super::store::{Definition, Kind, Quantifier, Term, Terms};
use super::symbols::quote_symbol;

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
        // The marker of an opaque operator is no argument that the user wrote.
        if let [written @ .., last] = arguments
            && terms.sorts.structure(terms.sort(*last)) == Some(&Structure::extension())
        {
            arguments = written;
        }
        if let (Kind::Quantified(quantifier), [variables @ .., _]) = (terms.kind(term), arguments) {
            let pairs: Vec<String> = variables
                .iter()
                .take(limit)
                .map(|&variable| {
                    format!("({} {})", show(terms, variable, limit), terms.sorts.name(terms.sort(variable)))
                })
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
            Kind::Trigger => text += "pattern",
            Kind::Member(member, owner) => text += &member.name(Sort::Other(owner), &terms.sorts),
            Kind::Foreign(Foreign::ToReal) => text += "to_real",
            Kind::Foreign(Foreign::ToInt) => text += "to_int",
            Kind::Foreign(Foreign::RealMul) => text += "*",
            Kind::Foreign(Foreign::RealDiv) => text += "/",
            Kind::Foreign(operation) => text += &format!("{operation:?}").to_lowercase(),
            Kind::Op(op) => text += op.name(),
            Kind::Defined(Definition(function)) | Kind::Call(function) | Kind::Variable(function) => {
                text += &quote_symbol(&terms.declaration(function).name)
            }
            Kind::Parameter(position, _) => text += &format!("x!{position}"),
        }
    }
    text
}
