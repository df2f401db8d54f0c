//! Taking in what the theories send.

use super::core::Core;
use crate::base::{Context, Stop};
use crate::sat::{Lemma, LemmaKind, Lit, Literal, Sink};
use crate::solver::encode::relevance::Root;
use smallvec::SmallVec;

/// Encodes the lemmas of `sink`, under whatever assignment stands.
pub fn take_in(core: &mut Core, sink: Sink, cx: &Context) -> Result<(), Stop> {
    for Lemma { kind, literals } in sink.into_lemmas() {
        let (mut lits, mut options) = (Vec::new(), SmallVec::new());
        for literal in literals {
            lits.push(match literal {
                Literal::Known(lit) => lit,
                Literal::Bound(form) => core.encoder(cx).atom(form),
                Literal::Holds(predicate) => {
                    let formula = core.graph.predicate(predicate);
                    options.push(formula);
                    core.encoder(cx).implying(formula)?
                }
            });
        }
        if kind == LemmaKind::Split {
            lits.iter().for_each(|&lit| core.kernel.sat.suggest(lit));
        } else if kind.constrains_others() {
            debug_assert_eq!(options.len(), lits.len(), "a root is made of formulas");
            core.add_root(Root { guard: Lit::TRUE, options }, cx)?;
        } else {
            core.kernel.sat.add_lemma(&lits);
        }
    }
    core.encoder(cx).finish()
}
