//! Whether a form is a value of a sort. Only nodes have sorts, so for a bit-vector that is a matter of its range.

use super::build::Graph;
use super::node::{NodeId, Shape};
use crate::num::{Int, Linear};
use crate::term::Sort;

/// How many levels of `ite` and `div` are looked through for a range. Beyond them, nothing is known.
const RANGE_DEPTH: usize = 3;

struct Range {
    least: Int,
    greatest: Int,
}

/// Whether `form` is a value of `sort` under every assignment.
pub fn fits_sort(graph: &Graph, form: &Linear, sort: Sort) -> bool {
    if graph.sorts.is_object(sort) {
        return graph.sort_of_form(form) == sort;
    }
    if graph.is_over_objects(form) {
        return false;
    }
    if graph.sorts.is_real(sort) {
        // A real constant is a multiple of the unit, and a bare number stands for no real.
        return form.constant.is_zero();
    }
    let Some(greatest) = graph.sorts.greatest(sort) else { return true };
    range_of_form(graph, form, RANGE_DEPTH)
        .is_some_and(|range| !range.least.is_negative() && range.greatest <= greatest)
}

/// `form mod 2^n`, if `sort` has `2^n` values and `form` might not be one of them. Otherwise it is `form`.
pub fn wrap_into_sort(graph: &mut Graph, form: Linear, sort: Sort) -> Linear {
    match graph.sorts.greatest(sort) {
        Some(greatest) if !fits_sort(graph, &form, sort) => {
            graph.remainder(form, Linear::number(greatest + 1))
        }
        _ => form,
    }
}

fn range_of_form(graph: &Graph, form: &Linear, depth: usize) -> Option<Range> {
    let mut sum = Range { least: form.constant.clone(), greatest: form.constant.clone() };
    for (node, coefficient) in form.terms() {
        let Range { mut least, mut greatest } = range_of_node(graph, *node, depth)?;
        if coefficient.is_negative() {
            std::mem::swap(&mut least, &mut greatest);
        }
        sum.least.add_product(coefficient, &least);
        sum.greatest.add_product(coefficient, &greatest);
    }
    Some(sum)
}

fn range_of_node(graph: &Graph, id: NodeId, depth: usize) -> Option<Range> {
    if let Some(greatest) = graph.sorts.greatest(graph.sort_of(id)) {
        return Some(Range { least: Int::ZERO, greatest });
    }
    let node = &graph[id];
    match (node.shape, &node.forms[..]) {
        (Shape::Remainder, [_, modulus]) => {
            Some(Range { least: Int::ZERO, greatest: modulus.as_constant()? - 1 })
        }
        (Shape::Quotient, [dividend, divisor]) => {
            let range = range_of_form(graph, dividend, depth.checked_sub(1)?)?;
            let divisor = &divisor.constant;
            Some(Range { least: range.least.div_floor(divisor), greatest: range.greatest.div_floor(divisor) })
        }
        (Shape::IntIte, [then, otherwise]) => {
            let then = range_of_form(graph, then, depth.checked_sub(1)?)?;
            let otherwise = range_of_form(graph, otherwise, depth - 1)?;
            Some(Range {
                least: then.least.min(otherwise.least),
                greatest: then.greatest.max(otherwise.greatest),
            })
        }
        _ => None,
    }
}
