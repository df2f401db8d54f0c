//! Inequalities over terms with two values each, which are often plain clauses.

use super::node::{Formula, Shape};
use super::store::Nodes;
use crate::base::Tactic;
use crate::num::Linear;

/// The Boolean form of `form >= 0`, if its terms have two values each and it is a clause or a cube.
pub fn as_clause(nodes: &mut Nodes, form: &Linear) -> Option<Formula> {
    if !nodes.tactics.contains(Tactic::ZeroOne) {
        return None;
    }
    // The form is `least` plus the weights of the true literals.
    let (mut least, mut literals) = (form.constant.clone(), Vec::new());
    for (var, a) in form.terms() {
        let node = Some(&nodes[*var]).filter(|node| node.shape == Shape::IntIte)?;
        let (then, otherwise) = (node.forms[0].as_constant()? * a, node.forms[1].as_constant()? * a);
        literals.push((node.formulas[0].signed(then > otherwise), (&then - &otherwise).abs()));
        least += &then.min(otherwise);
    }
    let most = literals.iter().fold(least.clone(), |sum, literal| sum + &literal.1);
    let lightest = literals.iter().map(|literal| &literal.1).min()?;
    let all = literals.iter().map(|literal| literal.0);
    let formula = match () {
        () if !least.is_negative() || most.is_negative() => Formula::constant(!most.is_negative()),
        () if !(least + lightest).is_negative() => nodes.or(all),
        () if (most - lightest).is_negative() => nodes.and(all),
        () => return None,
    };
    nodes.fire(Tactic::ZeroOne);
    Some(formula)
}
