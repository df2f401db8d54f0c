//! Whether a form is sure to be a value of a sort. A substitution asks this before it gives a variable a value.
//!
//! Only nodes have sorts, and a sum is no node. So whether a form is a bit-vector is a matter of its range: for a byte
//! `x`, the form `x div 2 + 1` lies in 1 to 128 and is a byte, while `x + 1` may be 256 and is not.

use super::arena::Graph;
use super::node::{Form, NodeId};
use super::tuning::RANGE_DEPTH;
use super::view::View;
use crate::num::Int;
use crate::term::Sort;

/// Bounds on a value, both included.
struct Range {
    least: Int,
    greatest: Int,
}

/// Whether `form` is sure to be a value of `sort`, under every assignment. The ranges are estimates, so `false` may
/// only mean that this could not be shown.
pub fn fits_sort(graph: &Graph, form: &Form, sort: Sort) -> bool {
    if graph.sorts().is_object(sort) {
        return graph.sort_of_form(form) == sort;
    }
    if graph.is_over_objects(form) {
        return false;
    }
    if graph.sorts().is_real(sort) {
        // A real constant is a multiple of the unit, and a bare number stands for no real.
        return form.constant.is_zero();
    }
    let Some(greatest) = graph.sorts().greatest(sort) else { return true };
    range_of_form(graph, form, RANGE_DEPTH)
        .is_some_and(|range| !range.least.is_negative() && range.greatest <= greatest)
}

/// Interval arithmetic on a sum, looking at most `depth` levels into its terms. It is `None` if some term has no known
/// range.
fn range_of_form(graph: &Graph, form: &Form, depth: usize) -> Option<Range> {
    let mut sum = Range { least: form.constant.clone(), greatest: form.constant.clone() };
    for (term, coefficient) in form.terms() {
        let Range { mut least, mut greatest } = range_of_term(graph, *term, depth)?;
        if coefficient.is_negative() {
            std::mem::swap(&mut least, &mut greatest);
        }
        sum.least.add_product(coefficient, &least);
        sum.greatest.add_product(coefficient, &greatest);
    }
    Some(sum)
}

/// The range of a truth value, a bit-vector or a remainder by a constant. While `depth` lasts, the range of a quotient
/// or an `ite` follows from those of its operands. No other term has a known range.
fn range_of_term(graph: &Graph, term: NodeId, depth: usize) -> Option<Range> {
    let view = graph.view(term);
    if let Some(greatest) = graph.greatest_value(term) {
        Some(Range { least: Int::ZERO, greatest })
    } else if let View::Remainder { modulus, .. } = view {
        Some(Range { least: Int::ZERO, greatest: modulus.as_constant()? - 1 })
    } else if let View::Quotient { dividend, divisor } = view {
        let range = range_of_form(graph, dividend, depth.checked_sub(1)?)?;
        Some(Range { least: range.least.div_floor(divisor), greatest: range.greatest.div_floor(divisor) })
    } else if let View::IntIte(ite) = view {
        let depth = depth.checked_sub(1)?;
        let then = range_of_form(graph, ite.then, depth)?;
        let otherwise = range_of_form(graph, ite.otherwise, depth)?;
        Some(Range {
            least: then.least.min(otherwise.least),
            greatest: then.greatest.max(otherwise.greatest),
        })
    } else {
        None
    }
}
