//! The value of one node, given those of its children. Truth values are 0 and 1.
//!
//! Building a model uses this to work out the definitions of the constants that preprocessing has solved for.

use super::node::{Form, Formula, NodeId};
use super::view::View;
use crate::base::Set;
use crate::num::Int;
use crate::term::Model;

/// The value of `node`, where `child` gives the values of its children and `model` those of functions. Gives `None`
/// where those do not determine the value: for a quantifier, and for each kind of constant or variable.
pub fn node_value<'a>(node: View, child: impl Fn(NodeId) -> &'a Int, model: &Model) -> Option<Int> {
    let holds = |formula: Formula| child(formula.node()).is_one() == formula.is_positive();
    let value = |form: &Form| form.eval_with(&child);
    let truth = |holds: bool| Int::from(u32::from(holds));
    Some(match node {
        View::And(operands) => truth(operands.iter().all(|&operand| holds(operand))),
        View::Xor { left, right } => truth(holds(left) != holds(right)),
        View::BoolIte(ite) => truth(holds(ite.branch(holds(ite.condition)))),
        View::NonNegative(form) => truth(!value(form).is_negative()),
        View::Zero(form) => truth(value(form).is_zero()),
        View::Divides { divisor, multiple } => truth(value(divisor).divides(&value(multiple))),
        View::Distinct(forms) => truth(forms.iter().map(value).collect::<Set<_>>().len() == forms.len()),
        View::Mention(_) | View::Trigger { .. } => truth(true),
        View::IntIte(ite) => value(ite.branch(holds(ite.condition))),
        View::Quotient { dividend, divisor } => value(dividend).div_floor(divisor),
        View::Remainder { dividend, modulus } => value(dividend).modulo(&value(modulus)),
        View::Gcd { left, right } => value(left).gcd(&value(right)),
        View::Product { left, right } => value(left) * value(right),
        View::Cofactor { multiple, divisor } => value(multiple).div_floor(&value(divisor)),
        View::Call { head, arguments } => {
            model.lookup(head, &arguments.iter().map(value).collect::<Vec<_>>())
        }
        View::BoolConstant(_)
        | View::Bit { .. }
        | View::IntConstant(_)
        | View::Skolem
        | View::Unit
        | View::Variable(_)
        | View::Exists(_) => return None,
    })
}
