//! Inequalities over terms with two values each, which are often plain clauses.
//!
//! With `x`, `y` and `z` each 0 or 1, the inequality `x + y - z >= 0` is the clause `x or y or not z`. The Boolean
//! search handles that far faster than the simplex.
//!
//! The rewriter tries this on the inequalities that it makes. A *cube* is a conjunction, as a clause is a disjunction:
//! `x + y >= 2` is the cube `x and y`.

use super::arena::Graph;
use super::node::{Form, Formula};
use crate::num::Int;

/// A term of the form, which adds `weight` to the form's least value where `condition` holds.
struct Summand {
    condition: Formula,
    weight: Int,
}

/// `form >= 0` as a truth value, a clause or a cube. It is `None` if some term is not an `ite` of two numbers, or if
/// the inequality is none of the three, as with `x + y + z >= 2`.
pub fn as_clause_or_cube(graph: &mut Graph, form: &Form) -> Option<Formula> {
    let mut least = form.constant.clone();
    let mut summands = Vec::new();
    for (term, a) in form.terms() {
        let ite = graph.as_ite(*term)?;
        let then = ite.then.as_constant()? * a;
        let otherwise = ite.otherwise.as_constant()? * a;
        let condition = if then > otherwise { ite.condition } else { !ite.condition };
        summands.push(Summand { condition, weight: (&then - &otherwise).abs() });
        least += &then.min(otherwise);
    }
    let greatest = summands.iter().fold(least.clone(), |sum, summand| sum + &summand.weight);
    let lightest = summands.iter().map(|summand| &summand.weight).min()?;
    let conditions = summands.iter().map(|summand| summand.condition);
    if !least.is_negative() {
        Some(Formula::TRUE)
    } else if greatest.is_negative() {
        Some(Formula::FALSE)
    } else if !(least + lightest).is_negative() {
        // Any one summand is enough.
        Some(graph.or(conditions))
    } else if (greatest - lightest).is_negative() {
        // No summand can be spared.
        Some(graph.and(conditions))
    } else {
        None
    }
}
