//! Proving that recursive definitions terminate, by one parameter that gets smaller in every call. The solver tries
//! this for each `define-fun-rec`, since it may evaluate a function by running it only if the recursion ends.
//!
//! A call is *reached* where the *guards* on the way to it let it through: the conditions of `ite`s, and the earlier
//! operands of `and`, `or` and `=>`. In `f(n) = ite(n <= 0, 1, n * f(n - 1))`, the call `f(n - 1)` is reached if
//! `n > 0`. Then `n - 1 < n` and `0 <= n`, which cannot go on for ever.
//!
//! So for each position of a parameter and each [`Order`], the solver is asked whether some call can be reached and
//! fail to descend. If it cannot, the recursion ends. The calls themselves are uninterpreted in that query, so the
//! answer holds whatever they return.

use super::axiom::Equation;
use crate::base::{Context, Map};
use crate::term::{Kind, Member, Op, Sort, Term, TermError, Terms, guard_of};
use std::collections::BTreeMap;

/// An order with no infinite descending chain, in which an argument `a` is below a parameter `p`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// `a < p` and `0 <= p`.
    Decreasing,
    /// `abs(a) < abs(p)`.
    AbsoluteValue,
    /// The value `a` of a datatype is lower than `p`, as a tree.
    Height,
}

/// A call in the body of one of the functions, with new constants in place of the parameters.
struct RecursiveCall {
    /// The constants for the parameters of the function whose body it is in.
    parameters: Vec<Term>,
    arguments: Vec<Term>,
    /// The formula that says that it is reached.
    reached: Term,
}

/// Whether the functions of one definition, which may call each other, are proved to terminate within the limits.
///
/// `is_refuted` is the solver: it tells whether a bounded effort shows that some formulas cannot all hold.
pub fn terminates(
    terms: &mut Terms,
    equations: &[Equation],
    is_refuted: impl Fn(&Terms, &[Term]) -> bool,
    cx: &Context,
) -> Result<bool, TermError> {
    let mut calls = Vec::new();
    for equation in equations {
        match recursive_calls(terms, equation, equations, cx)? {
            Some(found) => calls.extend(found),
            None => return Ok(false),
        }
    }
    // Only a position that every caller and callee has can be compared. With no calls, there is no recursion.
    let Some(places) = calls.iter().map(|call| call.parameters.len().min(call.arguments.len())).min() else {
        return Ok(true);
    };
    for place in 0..places {
        for order in [Order::Decreasing, Order::AbsoluteValue, Order::Height] {
            if cx.tick(8 * calls.len()).is_err() {
                return Ok(false);
            }
            if let Some(failure) = some_call_fails(terms, &calls, place, order)?
                && is_refuted(terms, &[failure])
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// The calls of the functions of `group` in the body of `equation`. Gives `None` if a limit is reached, or if the body
/// has a quantifier or a use of a definition that is not expanded.
fn recursive_calls(
    terms: &mut Terms,
    equation: &Equation,
    group: &[Equation],
    cx: &Context,
) -> Result<Option<Vec<RecursiveCall>>, TermError> {
    if terms.is_folded(equation.body) {
        return Ok(None);
    }
    let parameters: Vec<Term> = equation
        .variables
        .iter()
        .map(|&variable| terms.declare_constant("parameter", terms.sort(variable)))
        .collect();
    let images: Map<Term, Term> =
        equation.variables.iter().copied().zip(parameters.iter().copied()).collect();
    let body = terms.replace(equation.body, images);
    // For each subterm, the conditions of the ways to it. A term is newer than its arguments, so when the newest is
    // taken, all the ways to it are known.
    let mut ways = BTreeMap::from([(body, vec![terms.boolean(true)])]);
    let mut calls = Vec::new();
    while let Some((term, conditions)) = ways.pop_last() {
        let kind = terms.kind(term);
        let arguments = terms.arguments(term).to_vec();
        if matches!(kind, Kind::Quantified(_)) || cx.tick(16 * arguments.len() + group.len()).is_err() {
            return Ok(None);
        }
        let reached = terms.apply(Op::Or, &conditions)?;
        let mut argument_conditions: Vec<Term> = Vec::new();
        for (place, &argument) in arguments.iter().enumerate() {
            // A guarded argument is reached if its guard is reached and has the truth value that lets it through.
            let condition = match guard_of(kind, place) {
                Some(guard) => {
                    let truth = terms.boolean(guard.truth);
                    let passes = terms.apply(Op::Eq, &[arguments[guard.place], truth])?;
                    terms.apply(Op::And, &[argument_conditions[guard.place], passes])?
                }
                None => reached,
            };
            argument_conditions.push(condition);
            ways.entry(argument).or_default().push(condition);
        }
        if group.iter().any(|member| kind == Kind::Call(member.function)) {
            calls.push(RecursiveCall { parameters: parameters.clone(), arguments, reached });
        }
    }
    Ok(Some(calls))
}

/// The formula that some call is reached whose argument at `place` is not below the caller's parameter there. Gives
/// `None` if `order` does not apply to the sort of one of those.
fn some_call_fails(
    terms: &mut Terms,
    calls: &[RecursiveCall],
    place: usize,
    order: Order,
) -> Result<Option<Term>, TermError> {
    let mut failures = Vec::new();
    for call in calls {
        let Some(descends) = is_below(terms, call.arguments[place], call.parameters[place], order)? else {
            return Ok(None);
        };
        let fails = terms.apply(Op::Not, &[descends])?;
        failures.push(terms.apply(Op::And, &[call.reached, fails])?);
    }
    terms.apply(Op::Or, &failures).map(Some)
}

/// The formula that `argument` is below `parameter`. Gives `None` if `order` does not apply to their sorts.
fn is_below(
    terms: &mut Terms,
    argument: Term,
    parameter: Term,
    order: Order,
) -> Result<Option<Term>, TermError> {
    let mut measures = Vec::new();
    for term in [argument, parameter] {
        let sort = terms.sort(term);
        measures.push(match order {
            Order::Decreasing if sort == Sort::Int => term,
            Order::AbsoluteValue if sort == Sort::Int => terms.apply(Op::Abs, &[term])?,
            // The solver knows of a value's *rank* only that it exceeds the ranks of its fields. The height is such a
            // number, so what is proved of ranks holds of heights.
            Order::Height if terms.sorts.as_datatype(sort).is_some() => {
                terms.member(Member::Rank, sort, &[term])?
            }
            _ => return Ok(None),
        });
    }
    let descends = terms.apply(Op::Lt, &measures)?;
    if order != Order::Decreasing {
        return Ok(Some(descends));
    }
    let zero = terms.number(0.into());
    let is_bounded = terms.apply(Op::Le, &[zero, parameter])?;
    terms.apply(Op::And, &[descends, is_bounded]).map(Some)
}
