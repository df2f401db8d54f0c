//! The subformulas that a model's satisfaction of some formulas depends on.
//!
//! A true conjunction depends on all of its operands, and a true disjunction on the first true one. In a
//! verification condition, that picks out one failing path through the program.

use super::eval::Evaluator;
use super::op::Op;
use super::sorts::Sort;
use super::store::{Kind, Term, Terms};
use crate::base::{Context, Set, Stop};

/// The subformulas that `roots` need, each with the truth value needed. Where the model does not give a
/// formula that value, as after `unknown`, the walk still goes on along some path.
pub fn justification(
    roots: &[Term],
    terms: &Terms,
    evaluator: Evaluator,
    cx: &Context,
) -> Result<Set<(Term, bool)>, Stop> {
    let mut evaluator = evaluator.remembering().guessing();
    let mut truth = |term: Term| Ok::<Option<bool>, Stop>(evaluator.evaluate(term, cx)?.truth());
    let (mut needed, mut stack) =
        (Set::default(), roots.iter().map(|&root| (root, true)).collect::<Vec<_>>());
    while let Some((term, wanted)) = stack.pop() {
        cx.tick(4)?;
        if !needed.insert((term, wanted)) {
            continue;
        }
        match (terms.kind(term), terms.arguments(term)) {
            (Kind::Op(Op::Not), &[operand]) => stack.push((operand, !wanted)),
            (Kind::Op(op @ (Op::And | Op::Or | Op::Implies)), all) => {
                let is_premise = |i: usize| op == Op::Implies && i + 1 < all.len();
                let parts = all.iter().enumerate().map(|(i, &part)| (part, wanted != is_premise(i)));
                if wanted == (op == Op::And) {
                    stack.extend(parts);
                    continue;
                }
                // The first operand that has its value will do. Failing that, take one that may have it, or the last.
                let mut chosen = None;
                let mut may_hold = false;
                for (part, value) in parts {
                    let found = truth(part)?;
                    if found == Some(value) {
                        chosen = Some((part, value));
                        break;
                    } else if !may_hold {
                        chosen = Some((part, value));
                        may_hold = found.is_none();
                    }
                }
                stack.extend(chosen);
            }
            (Kind::Op(Op::Ite), &[condition, then, otherwise]) => {
                let holds = truth(condition)?.unwrap_or(true);
                stack.extend([(condition, holds), (if holds { then } else { otherwise }, wanted)]);
            }
            (Kind::Quantified(_), _) => {}
            (_, all) => {
                for &part in all.iter().filter(|&&part| terms.sort(part) == Sort::Bool) {
                    stack.push((part, truth(part)?.unwrap_or(true)));
                }
            }
        }
    }
    Ok(needed)
}
