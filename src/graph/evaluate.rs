//! The value of one node, given those of its children. Truth values are 0 and 1.

use super::node::{Node, NodeId, Shape};
use crate::base::Set;
use crate::num::Int;
use crate::term::Model;

/// The value of `node`, with the functions of `model`. Gives `None` for a constant, a variable or a quantifier,
/// whose children do not determine its value.
pub fn node_value<'a>(node: &Node, child: impl Fn(NodeId) -> &'a Int, model: &Model) -> Option<Int> {
    let truth = |place: usize| {
        let formula = node.formulas[place];
        child(formula.node()).is_one() == formula.is_positive()
    };
    let number = |place: usize| node.forms[place].eval_with(&child);
    let numbers = || (0..node.forms.len()).map(number);
    let of_truth = |holds: bool| Int::from(u32::from(holds));
    Some(match node.shape {
        Shape::And => of_truth((0..node.formulas.len()).all(truth)),
        Shape::Mention | Shape::Trigger => of_truth(true),
        Shape::Xor => of_truth(truth(0) != truth(1)),
        Shape::BoolIte => of_truth(truth(if truth(0) { 1 } else { 2 })),
        Shape::NonNegative => of_truth(!number(0).is_negative()),
        Shape::Distinct => of_truth(numbers().collect::<Set<_>>().len() == node.forms.len()),
        Shape::Zero => of_truth(number(0).is_zero()),
        Shape::Divides => of_truth(number(0).divides(&number(1))),
        Shape::IntIte => number(if truth(0) { 0 } else { 1 }),
        Shape::Product => number(0) * number(1),
        Shape::Quotient | Shape::Cofactor => number(0).div_floor(&number(1)),
        Shape::Remainder => number(0).modulo(&number(1)),
        Shape::Gcd => number(0).gcd(&number(1)),
        Shape::Call(head) => model.lookup(head, &numbers().collect::<Vec<_>>()),
        Shape::BoolConstant(_)
        | Shape::Bit(_)
        | Shape::IntConstant(_)
        | Shape::Skolem(..)
        | Shape::Unit
        | Shape::Variable(_)
        | Shape::Exists => return None,
    })
}
