//! Nodes as text for people, in the user's own symbols.

use super::build::Graph;
use super::node::{NodeId, Shape};
use crate::num::Linear;
use crate::solver::tuning::{MAX_DEPTH_SHOWN, MAX_ITEMS_SHOWN};
use crate::term::{Sort, Terms, Uninterpreted, quote_symbol};

pub struct Printer<'a> {
    pub graph: &'a Graph,
    pub terms: &'a Terms,
}

pub fn join_some(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = (items.len() > MAX_ITEMS_SHOWN).then(|| "...".to_string());
    items.take(MAX_ITEMS_SHOWN).chain(more).collect::<Vec<_>>().join(separator)
}

impl Printer<'_> {
    pub fn form(&self, form: &Linear, depth: usize) -> String {
        let mut text = String::new();
        let terms =
            form.terms().iter().take(MAX_ITEMS_SHOWN).map(|(node, a)| (a, Some(self.node(*node, depth))));
        for (a, name) in
            terms.chain((!form.constant.is_zero() || form.is_constant()).then_some((&form.constant, None)))
        {
            text += match (text.is_empty(), a.is_negative()) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &name.map_or_else(
                || a.abs().to_string(),
                |name| if a.is_unit() { name } else { format!("{}*{name}", a.abs()) },
            );
        }
        if form.len() > MAX_ITEMS_SHOWN { text + " + ..." } else { text }
    }

    pub fn node(&self, id: NodeId, depth: usize) -> String {
        let node = &self.graph[id];
        let name = match node.shape {
            Shape::IntConstant(function)
            | Shape::Variable(function)
            | Shape::Call(Uninterpreted::Declared(function)) => {
                quote_symbol(&self.terms.declaration(function).name)
            }
            Shape::Gcd => "gcd".into(),
            Shape::Call(Uninterpreted::Member(member, owner)) => {
                member.name(Sort::Other(owner), &self.graph.sorts).into()
            }
            Shape::Skolem(..) => "witness".into(),
            Shape::Exists => {
                return format!(
                    "the quantifier over {}",
                    join_some(node.forms[0].terms().iter().map(|term| self.node(term.0, depth)), ", ")
                );
            }
            Shape::Product if depth == MAX_DEPTH_SHOWN => return "...".into(),
            Shape::Product => {
                let factor = |form: &Linear| {
                    if form.as_var().is_some() {
                        self.form(form, depth + 1)
                    } else {
                        format!("({})", self.form(form, depth + 1))
                    }
                };
                return join_some(node.forms.iter().map(factor), "*");
            }
            Shape::Cofactor | Shape::Quotient | Shape::Call(Uninterpreted::DivByZero) => "div".into(),
            Shape::Remainder | Shape::Call(Uninterpreted::ModByZero) => "mod".into(),
            _ => "either".into(),
        };
        match node.forms.len() {
            0 => name.into_owned(),
            _ if depth == MAX_DEPTH_SHOWN => format!("{name}(...)"),
            _ => format!(
                "{name}({})",
                join_some(node.forms.iter().map(|form| self.form(form, depth + 1)), ", ")
            ),
        }
    }
}
