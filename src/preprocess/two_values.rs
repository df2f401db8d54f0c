//! Turning an integer that has only two values into a Boolean:
//!
//! ```text
//! k <= x <= k + 1        proposes        x := ite(bit, k + 1, k)
//! ```
//!
//! The *bit* is a new Boolean constant. This is only a *proposal*, and `definitions` decides whether it is adopted.
//! Once `x` is replaced, the rewriter sees that many inequalities over such constants are clauses (see
//! `graph/zero_one.rs`).

use super::definitions::{Proposal, Proposals, can_be_defined};
use crate::base::Map;
use crate::graph::record::Invention;
use crate::graph::{Expr, Form, Formula, NodeId, Rewriter, View};
use crate::num::Int;
use crate::theory::EncodingMap;
use smallvec::smallvec;

/// A bound on a constant, and the conjunct that states it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Bound {
    value: Int,
    source: Formula,
}

/// The tightest bounds that are asserted of one constant.
#[derive(Default)]
struct Bounds {
    lower: Option<Bound>,
    upper: Option<Bound>,
}

/// Proposes a definition for each constant whose asserted bounds leave it two values, or one. With one value, the `ite`
/// simplifies to that number.
pub(super) fn propose_bits(
    conjuncts: &[Formula],
    proposals: &mut Proposals,
    rewriter: &mut Rewriter,
    map: &EncodingMap,
) {
    let mut bounds: Map<NodeId, Bounds> = Map::default();
    for &source in conjuncts {
        if let View::NonNegative(form) = rewriter.graph.view(source.node())
            && let &[(constant, _)] = form.terms()
            && can_be_defined(constant, &rewriter.graph, map)
        {
            // In normal form the atom is `constant >= edge`, so its negation is `constant <= edge - 1`.
            let edge = -&form.constant;
            let Bounds { lower, upper } = bounds.entry(constant).or_default();
            if source.is_positive() {
                let bound = Bound { value: edge, source };
                if lower.as_ref().is_none_or(|known| *known < bound) {
                    *lower = Some(bound);
                }
            } else {
                let bound = Bound { value: edge - 1, source };
                if upper.as_ref().is_none_or(|known| *known > bound) {
                    *upper = Some(bound);
                }
            }
        }
    }
    for (constant, bounds) in bounds {
        let Bounds { lower: Some(lower), upper: Some(upper) } = bounds else { continue };
        // Bounds that contradict each other are left for the search to refute.
        if lower.value > upper.value || &upper.value - &lower.value > Int::ONE {
            continue;
        }
        let bit = rewriter.graph.bit(constant);
        rewriter.record.add_invention(bit.node(), Invention::AtLeast(upper.value.clone()));
        let definition =
            Expr::Int(rewriter.int_ite(bit, Form::number(upper.value), Form::number(lower.value)));
        proposals.insert(constant, Proposal { definition, sources: smallvec![lower.source, upper.source] });
    }
}
