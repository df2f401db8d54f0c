//! The subformulas on which a model's satisfaction of some formulas depends.
//!
//! A true conjunction depends on all of its operands, and a true disjunction on the first true one. So if only `q` and
//! `r` hold, `(and (or p q) r)` needs `q` and `r` to be true, and needs nothing of `p`.
//!
//! This serves the command `(labels)`. A program verifier such as Boogie asserts that some path through a program
//! fails, and labels the branches. The labels of the needed subformulas then spell out one failing path.

use super::eval::Evaluator;
use super::op::Op;
use super::sorts::Sort;
use super::store::{Kind, Term, Terms};
use crate::base::{Context, Set, Stop};

/// A formula, and the truth value that is needed of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Need {
    pub formula: Term,
    pub truth: bool,
}

/// The subformulas that `roots` need, each with the truth value needed. Where the model does not give a
/// formula that value, as after `unknown`, the walk still goes on along some path.
pub fn justification(
    roots: &[Term],
    terms: &Terms,
    evaluator: Evaluator,
    cx: &Context,
) -> Result<Set<Need>, Stop> {
    let mut evaluator = evaluator.remembering().guessing();
    let mut needed = Set::default();
    let mut stack: Vec<Need> = roots.iter().map(|&formula| Need { formula, truth: true }).collect();
    while let Some(Need { formula, truth }) = stack.pop() {
        cx.tick(4)?;
        if !needed.insert(Need { formula, truth }) {
            continue;
        }
        match (terms.kind(formula), terms.arguments(formula)) {
            (Kind::Op(Op::Not), &[operand]) => stack.push(Need { formula: operand, truth: !truth }),
            (Kind::Op(op @ (Op::And | Op::Or | Op::Implies)), operands) => {
                // An implication is a disjunction in which the premises are negated.
                let is_premise = |place: usize| op == Op::Implies && place + 1 < operands.len();
                let needs = operands.iter().enumerate().map(|(place, &formula)| Need {
                    formula,
                    truth: if is_premise(place) { !truth } else { truth },
                });
                // A true conjunction needs all its operands, and so does a false disjunction.
                let needs_all = if op == Op::And { truth } else { !truth };
                if needs_all {
                    stack.extend(needs);
                } else {
                    stack.extend(choose_one(needs, &mut evaluator, cx)?);
                }
            }
            (Kind::Op(Op::Ite), &[condition, then, otherwise]) => {
                let holds = evaluator.evaluate(condition, cx)?.truth().unwrap_or(true);
                stack.push(Need { formula: condition, truth: holds });
                stack.push(Need { formula: if holds { then } else { otherwise }, truth });
            }
            // The subformulas of a quantifier's body have no truth value by themselves.
            (Kind::Quantified(_), _) => {}
            // Any other operator needs its Boolean arguments to be as they are.
            (_, arguments) => {
                for &formula in arguments.iter().filter(|&&argument| terms.sort(argument) == Sort::Bool) {
                    let truth = evaluator.evaluate(formula, cx)?.truth().unwrap_or(true);
                    stack.push(Need { formula, truth });
                }
            }
        }
    }
    Ok(needed)
}

/// The first of `needs` that the model meets. Failing that, it is the first whose truth cannot be told, or else the
/// last. It is `None` only if there are no `needs`.
fn choose_one(
    needs: impl Iterator<Item = Need>,
    evaluator: &mut Evaluator,
    cx: &Context,
) -> Result<Option<Need>, Stop> {
    let mut first_doubtful = None;
    let mut last = None;
    for need in needs {
        match evaluator.evaluate(need.formula, cx)?.truth() {
            Some(truth) if truth == need.truth => return Ok(Some(need)),
            Some(_) => last = Some(need),
            None => first_doubtful = first_doubtful.or(Some(need)),
        }
    }
    Ok(first_doubtful.or(last))
}
