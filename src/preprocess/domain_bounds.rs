//! Bounding a term that a disjunction gives a few values:
//!
//! ```text
//! t = 2  or  t = 5  or  t = 3        adds        2 <= t <= 5
//! ```
//!
//! Without the bounds, the simplex would know nothing of `t` until the search had chosen one of the equations.

use crate::base::{Context, Tactic};
use crate::graph::record::Origin;
use crate::graph::{Form, Formula, Graph, Rewriter};

/// Appends the two bounds of each conjunct that is such a disjunction. The disjunction stays.
pub(super) fn add_domain_bounds(conjuncts: &mut Vec<Formula>, rewriter: &mut Rewriter, cx: &Context) {
    for position in 0..conjuncts.len() {
        let conjunct = conjuncts[position];
        for form in implied_bounds(conjunct, &rewriter.graph).into_iter().flatten() {
            cx.fired(Tactic::DomainBounds);
            let bound = rewriter.non_negative(form);
            rewriter.record.add_fact(bound, Origin::Follows(vec![conjunct]));
            conjuncts.push(bound);
        }
    }
}

/// For a disjunction of equations `t + c = 0` that differ only in `c`, gives `t + greatest c` and `-(t + least c)`.
/// Neither is negative if the disjunction holds. Any other conjunct gives `None`.
fn implied_bounds(conjunct: Formula, graph: &Graph) -> Option<[Form; 2]> {
    let equations: Vec<&Form> =
        graph.as_disjunction(conjunct)?.map(|option| graph.equation(option)).collect::<Option<_>>()?;
    // Forms are ordered by their terms first. So if the two extremes have the same terms, all have.
    let greatest = *equations.iter().max()?;
    let least = *equations.iter().min()?;
    (greatest.terms() == least.terms()).then(|| [greatest.clone(), -least])
}
