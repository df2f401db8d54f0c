//! Taking in what the theories send.

use super::core::Core;
use crate::base::{Context, Stop};
use crate::sat::{Lemma, LemmaKind, Lit, Literal, Sink};
use crate::solver::encode::relevance::Root;
use crate::solver::graph::instantiate::skolemise;
use crate::solver::graph::node::Formula;
use smallvec::SmallVec;

/// Encodes the lemmas of `sink`, under whatever assignment stands.
pub fn take_in(core: &mut Core, sink: Sink, cx: &Context) -> Result<(), Stop> {
    for forms in &sink.spreads {
        core.kernel.arithmetic.spread(forms, cx)?;
    }
    for Lemma { kind, literals } in sink.lemmas {
        let (mut lits, mut root) = (Vec::new(), Root { guard: Lit::TRUE, options: SmallVec::new() });
        for literal in literals {
            match literal {
                Literal::Known(lit) => {
                    lits.push(lit);
                    root.guard = !lit;
                }
                Literal::Bound(form) => lits.push(core.encoder(cx).atom(form)),
                Literal::Holds(predicate) => root.options.push(core.graph.predicate(predicate)),
                Literal::All(predicates) => {
                    let parts: Vec<Formula> =
                        predicates.into_iter().map(|predicate| core.graph.predicate(predicate)).collect();
                    root.options.push(core.graph.and(parts));
                }
                Literal::Witnessed(quantifier) => {
                    let body = skolemise(&mut core.graph, quantifier, cx)?;
                    root.options.push(core.resolve(body, cx)?);
                }
            }
        }
        if kind.constrains_others() {
            debug_assert!(lits.len() <= 1, "a root has one guard");
            core.add_root(root, cx)?;
            continue;
        }
        for formula in root.options {
            lits.push(core.encoder(cx).implying(formula)?);
        }
        if kind == LemmaKind::Split {
            lits.iter().for_each(|&lit| core.kernel.sat.suggest(lit));
        } else {
            core.kernel.sat.add_lemma(&lits);
        }
    }
    core.encoder(cx).finish()
}
