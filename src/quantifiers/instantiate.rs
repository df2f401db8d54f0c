//! The body of a quantifier, with terms in place of its variables. Every quantifier is stored as `exists x. body`.
//!
//! If the quantifier is false, then `body` is false for any term `t`, and [`instantiate`] builds that *instance*. If it
//! is true, then `body` holds for some value, and [`skolemise`] names that value by a new constant, its *witness* or
//! *Skolem constant*. The theory of quantifiers makes its lemmas from both, and preprocessing uses the second.

use crate::base::{Context, Stop};
use crate::graph::record::{Invention, PassId, PassKind};
use crate::graph::{Binding, Form, Formula, Graph, NodeId, Rewriter, Shape, Substitution, View, Witness};

/// A formula with values for its variables.
#[derive(Clone, Copy, Debug)]
pub struct Instantiated {
    pub formula: Formula,
    /// The substitution that gave the values, as the rewriter has recorded it for a proof.
    pub pass: PassId,
}

/// A substitution, with its number in the rewriter's record.
pub(super) struct Recorded {
    pub substitution: Substitution,
    pub pass: PassId,
}

/// Gives variables their values in `body`. If a proof is wanted, the substitution is also entered in the rewriter's
/// record, under the number that is returned with it.
pub(super) fn substitute_recorded(
    rewriter: &mut Rewriter,
    body: Formula,
    bindings: &[Binding],
    cx: &Context,
) -> Result<Recorded, Stop> {
    let substitution = Substitution::of_variables(rewriter, [body.node()], bindings, cx)?;
    let pass = rewriter.record.add_pass(|| substitution.to_pass(PassKind::Instance(bindings.to_vec())));
    Ok(Recorded { substitution, pass })
}

/// The body of `exists x1, ..., xn. body`, with `values` for the variables in order.
///
/// A bit-vector is an integer within a range here, so matching `f(bv2nat x)` against a call of `f` may offer any
/// integer for `x`. A value that may be out of range is therefore wrapped into it.
pub fn instantiate(
    rewriter: &mut Rewriter,
    quantifier: NodeId,
    values: &[Form],
    cx: &Context,
) -> Result<Instantiated, Stop> {
    let body = rewriter.graph.existential(quantifier).body;
    let variables: Vec<NodeId> = rewriter.graph.bound_variables(quantifier).collect();
    let mut bindings = Vec::new();
    for (variable, value) in variables.into_iter().zip(values) {
        let sort = rewriter.graph.sort_of(variable);
        bindings.push(Binding { variable, value: rewriter.wrap_into_sort(value.clone(), sort) });
    }
    let Recorded { substitution, pass } = substitute_recorded(rewriter, body, &bindings, cx)?;
    Ok(Instantiated { formula: substitution.formula(body), pass })
}

/// The body of `exists x1, ..., xn. body`, with a new constant for each variable.
///
/// The quantifier may have *patterns*, the terms such as `f(x)` that say when to instantiate it. Program verifiers
/// count on the term `f(c)` then existing for the new constant `c`, so that other quantifiers can match it. So the
/// result has one more conjunct, which is true and only mentions those terms.
pub fn skolemise(rewriter: &mut Rewriter, quantifier: NodeId, cx: &Context) -> Result<Instantiated, Stop> {
    let body = rewriter.graph.existential(quantifier).body;
    let variables: Vec<NodeId> = rewriter.graph.bound_variables(quantifier).collect();
    let mut bindings = Vec::new();
    let mut witnesses = Vec::new();
    for (position, variable) in variables.into_iter().enumerate() {
        let sort = rewriter.graph.sort_of(variable);
        let constant = rewriter.graph.skolem(sort);
        rewriter.record.add_invention(constant, Invention::Witness { quantifier, position });
        bindings.push(Binding { variable, value: Form::var(constant) });
        witnesses.push(Witness { variable, constant });
    }
    rewriter.graph.add_witnesses(witnesses);
    let Recorded { substitution, pass } = substitute_recorded(rewriter, body, &bindings, cx)?;
    let terms =
        pattern_terms(&rewriter.graph, body).into_iter().map(|form| substitution.form(form)).collect();
    let mention = rewriter.mention(terms);
    Ok(Instantiated { formula: rewriter.graph.and([substitution.formula(body), mention]), pass })
}

/// The terms in the patterns of the quantifier with this body. A pattern that is a formula gives the forms in its atom.
fn pattern_terms(graph: &Graph, body: Formula) -> Vec<&Form> {
    let mut terms = Vec::new();
    for conjunct in graph.conjuncts(&[body]) {
        let View::Trigger { formulas, forms } = graph.view(conjunct.node()) else { continue };
        terms.extend(forms);
        for atom in formulas.iter().filter(|atom| graph.shape(atom.node()) != Shape::Exists) {
            terms.extend(graph.forms_of(atom.node()));
        }
    }
    terms
}
