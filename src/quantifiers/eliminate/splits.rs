//! The rules that split a conjunction under `exists` into several *cases*, each of which is then worked on by itself:
//! `exists x. (a or b)` is `(exists x. a) or (exists x. b)`. For example, `exists k. 0 <= k <= 1 and p(k)` has the
//! cases `p(0)` and `p(1)`.
//!
//! `driver.rs` calls [`split`] with the conjuncts that mention some variable, when no equation removes a variable. An
//! *enumeration* is a datatype whose constructors have no fields, such as `red | green | blue`.

use super::cases::{Bounds, Case, OpenConjuncts, has_open_call, tightest_bounds};
use crate::base::Stop;
use crate::graph::{Binding, Form, Formula, NodeId, Shape, View};
use crate::num::Int;
use crate::term::{Member, Sort, Uninterpreted};

/// Cases whose disjunction is the conjunction. It is `None` if no rule applies that makes at most `limit` cases.
pub(super) fn split(open: &mut OpenConjuncts, limit: usize) -> Result<Option<Vec<Case>>, Stop> {
    if let Some(cases) = split_range(open, limit)? {
        return Ok(Some(cases));
    }
    if let Some(cases) = split_enumeration(open, limit)? {
        return Ok(Some(cases));
    }
    split_disjunction(open, limit)
}

/// The conjunction for each of the `values` of `variable`.
fn for_each_value(open: &mut OpenConjuncts, variable: NodeId, values: Vec<Form>) -> Result<Vec<Case>, Stop> {
    values.into_iter().map(|value| open.rest_with(&[], &[Binding { variable, value }])).collect()
}

/// The `count` integers from `least` on, between which a variable is bounded. Ranges are ordered by `count` first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Range {
    count: usize,
    variable: NodeId,
    least: Int,
}

/// A case for each value of the variable that has the fewest between its constant bounds, if those are at most `limit`.
fn split_range(open: &mut OpenConjuncts, limit: usize) -> Result<Option<Vec<Case>>, Stop> {
    let inequalities = open.conjuncts.iter().filter_map(|&conjunct| open.rewriter.graph.inequality(conjunct));
    let bounds: Vec<Form> = inequalities.filter(|form| form.len() == 1).collect();
    let range_of = |&variable: &NodeId| {
        let Bounds { lower: Some(least), upper: Some(greatest) } = tightest_bounds(&bounds, variable) else {
            return None;
        };
        let count = (greatest - &least + 1).max(Int::ZERO);
        Some(Range { count: count.to_i64()?.try_into().ok()?, variable, least })
    };
    match open.variables.iter().filter_map(range_of).min() {
        Some(Range { count, variable, least }) if count <= limit => {
            let values = (0..count).map(|offset| Form::number(&least + Int::from(offset))).collect();
            for_each_value(open, variable, values).map(Some)
        }
        _ => Ok(None),
    }
}

/// A case for each constructor of one variable, if all the variables that are still mentioned are of enumerations, and
/// have at most `limit` combinations of values. If a variable of another sort stayed, the cases would only multiply its
/// quantifier.
fn split_enumeration(open: &mut OpenConjuncts, limit: usize) -> Result<Option<Vec<Case>>, Stop> {
    let graph = &mut open.rewriter.graph;
    let mut combinations: usize = 1;
    let mut chosen = None;
    for &variable in open.variables {
        if open.conjuncts.iter().any(|conjunct| graph.mentions(conjunct.node(), variable)) {
            let sort = graph.sort_of(variable);
            let (Sort::Other(enumeration), Some(count)) = (sort, graph.sorts().enumerated(sort)) else {
                return Ok(None);
            };
            combinations = combinations.saturating_mul(count);
            chosen = Some((variable, enumeration, count));
        }
    }
    let Some((variable, enumeration, count)) = chosen else { return Ok(None) };
    if combinations > limit {
        return Ok(None);
    }
    let mut constructors = Vec::new();
    for position in 0..count as u16 {
        constructors.push(graph.call(Uninterpreted::Member(Member::Construct(position), enumeration), []));
    }
    for_each_value(open, variable, constructors).map(Some)
}

/// A case for each operand of a disjunction, or for each branch of an `ite`, if those are at most `limit`. There must
/// be only one such conjunct, since with more the cases would multiply, and no function may be applied to a variable.
fn split_disjunction(open: &mut OpenConjuncts, limit: usize) -> Result<Option<Vec<Case>>, Stop> {
    let graph = &mut open.rewriter.graph;
    // Conjunctions have been taken apart, so an `and` that is left is negated.
    let is_choice = |conjunct: &Formula| matches!(graph.shape(conjunct.node()), Shape::And | Shape::BoolIte);
    let choices: Vec<Formula> = open.conjuncts.iter().copied().filter(is_choice).collect();
    let &[choice] = &choices[..] else { return Ok(None) };
    // A quantifier with calls is likely to stay, and to get its instances by matching those calls. A case by itself may
    // lack the calls that this needs.
    if has_open_call(graph, open.variables, open.conjuncts, open.cx)? {
        return Ok(None);
    }
    let options: Vec<Formula> = if let View::BoolIte(ite) = graph.view(choice.node()) {
        let option =
            |holds| graph.and([ite.condition.signed(holds), ite.branch(holds).signed(choice.is_positive())]);
        [true, false].map(option).into()
    } else {
        graph.as_disjunction(choice).expect("the choice is a disjunction").collect()
    };
    let rest = open.rest_without(&[choice])?;
    if options.len() > limit {
        return Ok(None);
    }
    Ok(Some(options.into_iter().map(|option| Case::of(open.rewriter.graph.and([rest, option]))).collect()))
}
