//! Terms and symbols as SMT-LIB text.

use super::{Kind, Term, Terms, Value};
use std::borrow::Cow;

const RESERVED: [&str; 8] = ["_", "!", "as", "let", "exists", "forall", "match", "par"];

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

impl Terms {
    /// The text of a term, cut off with "..." after about `limit` bytes.
    pub fn show(&self, root: Term, limit: usize) -> String {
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
            if !self.arguments(term).is_empty() {
                text.push('(');
                stack.push(None);
                stack.extend(self.arguments(term).iter().rev().copied().map(Some));
            }
            match self.kind(term) {
                Kind::Bool(value) => text += &value.to_string(),
                Kind::Number(_) => {
                    text.extend(self.as_number(term).map(|n| Value::Int(n.clone()).to_string()))
                }
                Kind::Op(op) => text += op.name(),
                Kind::Call(function) => text += &quote_symbol(&self.declaration(function).name),
                Kind::Parameter(position, _) => text += &format!("x!{position}"),
            }
        }
        text
    }
}
