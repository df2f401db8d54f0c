//! Nodes as text for people, in the user's own symbols. Long lists and deep terms are cut short with "...".

use super::arena::Graph;
use super::node::{Form, NodeId};
use super::tuning::{MAX_DEPTH_SHOWN, MAX_ITEMS_SHOWN};
use super::view::View;
use crate::num::Int;
use crate::term::{Sort, Terms, Uninterpreted, quote_symbol};

pub struct Printer<'a> {
    pub graph: &'a Graph,
    /// The user's terms, which have the names of the symbols.
    pub terms: &'a Terms,
}

/// Joins the first few of `items`, and adds "..." if there are more.
pub fn join_some(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let has_more = items.len() > MAX_ITEMS_SHOWN;
    let mut shown: Vec<String> = items.take(MAX_ITEMS_SHOWN).collect();
    if has_more {
        shown.push("...".into());
    }
    shown.join(separator)
}

/// Appends the sign that goes before a summand with this coefficient.
fn push_sign(text: &mut String, coefficient: &Int) {
    text.push_str(match (text.is_empty(), coefficient.is_negative()) {
        (true, true) => "-",
        (true, false) => "",
        (false, true) => " - ",
        (false, false) => " + ",
    });
}

impl Printer<'_> {
    pub fn form(&self, form: &Form) -> String {
        self.form_at(form, 0)
    }

    pub fn node(&self, node: NodeId) -> String {
        self.node_at(node, 0)
    }

    /// The text of a form that stands inside `depth` applications.
    fn form_at(&self, form: &Form, depth: usize) -> String {
        let mut text = String::new();
        for (term, coefficient) in form.terms().iter().take(MAX_ITEMS_SHOWN) {
            push_sign(&mut text, coefficient);
            if !coefficient.is_unit() {
                text += &format!("{}*", coefficient.abs());
            }
            text += &self.node_at(*term, depth);
        }
        if !form.constant.is_zero() || form.is_constant() {
            push_sign(&mut text, &form.constant);
            text += &form.constant.abs().to_string();
        }
        if form.len() > MAX_ITEMS_SHOWN {
            text += " + ...";
        }
        text
    }

    fn node_at(&self, node: NodeId, depth: usize) -> String {
        let name = match self.graph.view(node) {
            View::IntConstant(function)
            | View::Variable(function)
            | View::Call { head: Uninterpreted::Declared(function), .. } => {
                quote_symbol(&self.terms.declaration(function).name)
            }
            View::Call { head: Uninterpreted::Member(member, owner), .. } => {
                member.name(Sort::Other(owner), self.graph.sorts()).into()
            }
            View::Gcd { .. } => "gcd".into(),
            View::Cofactor { .. }
            | View::Quotient { .. }
            | View::Call { head: Uninterpreted::DivByZero, .. } => "div".into(),
            View::Remainder { .. } | View::Call { head: Uninterpreted::ModByZero, .. } => "mod".into(),
            View::Skolem => "witness".into(),
            View::Exists(existential) => {
                let variables = existential.variables().map(|variable| self.node_at(variable, depth));
                return format!("the quantifier over {}", join_some(variables, ", "));
            }
            View::Product { .. } if depth == MAX_DEPTH_SHOWN => return "...".into(),
            View::Product { left, right } => {
                return format!("{}*{}", self.factor(left, depth + 1), self.factor(right, depth + 1));
            }
            // An `ite` is shown by its branches alone. The rest have no name that the user would know, and messages
            // are not about formulas.
            View::IntIte(_)
            | View::Call { head: Uninterpreted::Foreign(..), .. }
            | View::Unit
            | View::And(_)
            | View::Xor { .. }
            | View::BoolIte(_)
            | View::BoolConstant(_)
            | View::Bit { .. }
            | View::NonNegative(_)
            | View::Zero(_)
            | View::Divides { .. }
            | View::Distinct(_)
            | View::Trigger { .. }
            | View::Mention(_) => "either".into(),
        };
        let operands = self.graph.forms_of(node);
        if operands.is_empty() {
            name.into_owned()
        } else if depth == MAX_DEPTH_SHOWN {
            format!("{name}(...)")
        } else {
            format!("{name}({})", join_some(operands.iter().map(|form| self.form_at(form, depth + 1)), ", "))
        }
    }

    /// A factor of a product, in parentheses unless it is one term.
    fn factor(&self, form: &Form, depth: usize) -> String {
        let text = self.form_at(form, depth);
        if form.as_var().is_some() { text } else { format!("({text})") }
    }
}
