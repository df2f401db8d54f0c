//! The body of a quantifier, with terms in place of its variables.

use crate::base::{Context, Stop};
use crate::graph::record::{Invention, PassId, PassKind};
use crate::graph::{Binding, Form, Formula, Graph, NodeId, Rewriter, Shape, Substitution, View, Witness};

/// A formula with values for its variables.
#[derive(Clone, Copy, Debug)]
pub struct Instantiated {
    pub formula: Formula,
    /// The pass that gave the values, for a proof.
    pub pass: PassId,
}

/// Gives variables their values in `body`, and enters that in the record.
pub(super) fn substitute_recorded(
    rewriter: &mut Rewriter,
    body: Formula,
    bindings: &[Binding],
    cx: &Context,
) -> Result<(Substitution, PassId), Stop> {
    let substitution = Substitution::of_variables(rewriter, [body.node()], bindings, cx)?;
    let pass = rewriter.record.add_pass(|| substitution.to_pass(PassKind::Instance(bindings.to_vec())));
    Ok((substitution, pass))
}

/// The body of `exists x1, ..., xn. body`, with `values` for the variables in order.
///
/// A pattern such as `f(bv2nat x)` offers any integer for a bit-vector, so a value that may be out of range is wrapped
/// into it.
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
    let (substitution, pass) = substitute_recorded(rewriter, body, &bindings, cx)?;
    Ok(Instantiated { formula: substitution.formula(body), pass })
}

/// The body of `exists x1, ..., xn. body`, with a new constant for each variable.
///
/// Verifiers count on the terms of its patterns coming into being too, so the result mentions them.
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
    let (substitution, pass) = substitute_recorded(rewriter, body, &bindings, cx)?;
    let terms =
        pattern_terms(&rewriter.graph, body).into_iter().map(|form| substitution.form(form)).collect();
    let mention = rewriter.mention(terms);
    Ok(Instantiated { formula: rewriter.graph.and([substitution.formula(body), mention]), pass })
}

/// The terms in the patterns of the quantifier with this body. Those of a Boolean pattern are the operands of its atom.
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
