//! Terms of the graph as text, for the sentences of an explanation and for the reason that comes with `unknown`.
//!
//! The text is for people, and is not SMT-LIB: a form reads `2*x - gcd(x, y) + 1`. Declared symbols keep the user's
//! names, but the term is shown as it is after simplifying, which may not be as the user wrote it. Two words are the
//! printer's own: `either(a, b)` is an `ite` with the branches `a` and `b`, and `witness` is a constant that the solver
//! has made up. Long lists and deep terms are cut short with "...".

use super::arena::Graph;
use super::node::{Form, NodeId};
use super::tuning::{MAX_DEPTH_SHOWN, MAX_ITEMS_SHOWN};
use super::view::View;
use crate::num::Int;
use crate::term::{Sort, Terms, Uninterpreted, quote_symbol};

/// Prints the terms and forms of one graph.
pub struct Printer<'a> {
    pub graph: &'a Graph,
    /// The user's terms, which have the names of the symbols.
    pub terms: &'a Terms,
}

/// Joins the first [`MAX_ITEMS_SHOWN`] of `items`, and adds "..." if there are more.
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

    /// The text of a term or a quantifier. Any other formula has no text of its own, and comes out as `either`.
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
        // The dots stand for the summands that were left out, whatever their signs. The constant does not count towards
        // the limit, and comes before them: `x + y - 5 + ...`.
        if form.len() > MAX_ITEMS_SHOWN {
            text += " + ...";
        }
        text
    }

    /// The text of a node that stands inside `depth` applications. Most nodes are a name, followed by those of their
    /// operands that are forms. An operand that is a formula is never shown.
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
            // A cofactor is a division that leaves no remainder, so it is the `div` of its operands too.
            View::Cofactor { .. }
            | View::Quotient { .. }
            | View::Call { head: Uninterpreted::DivByZero, .. } => "div".into(),
            View::Remainder { .. } | View::Call { head: Uninterpreted::ModByZero, .. } => "mod".into(),
            // A Skolem constant names the value that an existential formula says exists. The user has no name for it,
            // so all of them print alike.
            View::Skolem => "witness".into(),
            // A quantifier is the one formula that messages name: a universal can be the reason for `unknown`.
            View::Exists(existential) => {
                let variables = existential.variables().map(|variable| self.node_at(variable, depth));
                return format!("the quantifier over {}", join_some(variables, ", "));
            }
            View::Product { .. } if depth == MAX_DEPTH_SHOWN => return "...".into(),
            View::Product { left, right } => {
                return format!("{}*{}", self.factor(left, depth + 1), self.factor(right, depth + 1));
            }
            // `ite(c, a, b)` prints as `either(a, b)`. Its condition is a formula, and so is not shown.
            View::IntIte(_) => "either".into(),
            // These two terms encode reals and bit-vectors. The printer has no names for them, so they get the same
            // word, although they are no choice between values.
            View::Call { head: Uninterpreted::Foreign(..), .. } | View::Unit => "either".into(),
            // No message reaches these formulas, not even a declared Boolean constant: the callers pass only terms and
            // quantifiers, and only forms are followed from there. The word is a placeholder.
            View::And(_)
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
