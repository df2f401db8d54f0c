//! Taking in what the theories send.

use super::core::Core;
use crate::base::{Context, Stop};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, Shape};
use crate::graph::record::Claim;
use crate::num::Linear;
use crate::quantifiers::instantiate::{instantiate, skolemise};
use crate::sat::Lit;
use crate::solver::encode::relevance::Root;
use crate::theory::{Draft, Lemma, LemmaKind, Literal, Sink};
use smallvec::SmallVec;

/// Encodes the lemmas of `sink`, under whatever assignment stands.
pub fn take_in(core: &mut Core, sink: Sink, cx: &Context) -> Result<(), Stop> {
    for forms in
        sink.spreads.iter().filter(|forms| !forms.iter().any(|form| core.graph.is_over_objects(form)))
    {
        core.kernel.arithmetic.spread(forms, cx)?;
    }
    for Lemma { kind, literals, split } in sink.lemmas {
        let (mut lits, mut root) = (Vec::new(), Root { guard: Lit::TRUE, options: SmallVec::new() });
        let mut claim = Claim::Lemma(kind, split);
        let quantified = literals
            .last()
            .filter(|last| matches!(last, Literal::Witnessed(..) | Literal::Instance(..)))
            .cloned();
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
                Literal::Equal(sides, holds) => {
                    let [a, b] = sides.map(|side| realise(side, &mut core.graph));
                    root.options.push(core.graph.zero(a - &b).signed(holds));
                }
                Literal::Less(sides) => {
                    let [a, b] = sides.map(|side| realise(side, &mut core.graph));
                    root.options.push(core.graph.non_negative(b - &a - 1));
                }
                Literal::Instance(quantifier, values, generation) => {
                    core.begin_generation(generation);
                    let instance = instantiate(&mut core.graph, quantifier, values, cx)?;
                    if let Some(pass) = core.graph.note(|record| record.last_pass()) {
                        claim = Claim::Instance { quantifier, is_skolem: false, pass };
                    }
                    root.options
                        .extend(core.graph.conjuncts(&[instance]).into_iter().map(|conjunct| !conjunct));
                }
                Literal::Witnessed(quantifier, generation) => {
                    core.begin_generation(generation);
                    root.options.push(skolemise(&mut core.graph, quantifier, cx)?);
                    if let Some(pass) = core.graph.note(|record| record.last_pass()) {
                        claim = Claim::Instance { quantifier, is_skolem: true, pass };
                    }
                }
            }
        }
        let label = core.graph.note(|record| record.add_claim(claim)).flatten();
        if kind.constrains_others() {
            debug_assert!(lits.len() <= 1, "a root has one guard");
            core.add_root(root, label, cx)?;
            quantified.into_iter().for_each(|literal| core.kernel.quantifiers.confirm(literal));
            continue;
        }
        for formula in root.options {
            lits.push(core.encoder(cx).implying(formula)?);
        }
        if kind == LemmaKind::Split {
            lits.iter().for_each(|&lit| core.kernel.sat.suggest(lit));
        } else {
            core.kernel.sat.label_next(label);
            core.kernel.sat.add_lemma(&lits);
        }
    }
    core.encoder(cx).finish()
}

/// Drafts are written by the theories, and are two or three calls deep.
fn realise(draft: Draft, graph: &mut Graph) -> Linear {
    match draft {
        Draft::Known(form) => form,
        Draft::Call(head, arguments) => {
            let forms: Vec<Linear> = arguments.into_iter().map(|argument| realise(argument, graph)).collect();
            Linear::var(graph.intern(Shape::Call(head), &[], forms))
        }
    }
}
