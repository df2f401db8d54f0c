//! Naming what is asserted to exist: the conjunct `exists x. p(x)` becomes `p(c)`, for a new constant `c`.
//!
//! The theory of quantifiers would do the same during the search. Doing it here lets the other passes see the body.

use crate::base::{Context, Stop};
use crate::graph::record::Origin;
use crate::graph::{Formula, Rewriter, Shape};
use crate::quantifiers::skolemise;

/// Replaces each conjunct that is an existential by the conjuncts of its body, with a new *Skolem constant* for each
/// variable. A negated existential is a universal, and stays.
pub(super) fn skolemise_conjuncts(
    conjuncts: &mut Vec<Formula>,
    rewriter: &mut Rewriter,
    cx: &Context,
) -> Result<(), Stop> {
    let mut position = 0;
    while let Some(&conjunct) = conjuncts.get(position) {
        let quantifier = conjunct.node();
        if !conjunct.is_positive() || rewriter.graph.shape(quantifier) != Shape::Exists {
            position += 1;
            continue;
        }
        let body = skolemise(rewriter, quantifier, cx)?;
        rewriter.record.add_fact(body.formula, Origin::Witnessed { quantifier, pass: body.pass });
        // The conjuncts of the body go to the end of the list, so any existential among them has its turn too.
        conjuncts.swap_remove(position);
        conjuncts.extend(rewriter.split_facts(&[body.formula]));
    }
    Ok(())
}
