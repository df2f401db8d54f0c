//! Giving values to the variables of a quantifier. [`substitute`] is the only routine that does so, and it
//! checks the two rules that make a substitution right.
//!
//! **A variable means one binder.** A formula that is used twice, through a macro or a `let`, binds the same variable
//! in both places, and one copy may stand below the other. That is harmless while the inner copy has no free variable
//! of the outer one, since a substitution does not enter it then. Whatever builds a quantifier must keep it so.
//!
//! **A value has the sort of its variable.** Bit-vectors and truth values are integers in the graph, but the theories
//! take for granted that each argument of a function is in the range of its sort, whatever is asserted. From
//! `select(store(a, 0, w), 0) = w` for an array of bytes, they would conclude `w <= 255` of a wider `w`.

use crate::base::{Context, Set, Stop};
use crate::graph::build::Graph;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::record::{Invention, PassKind};
use crate::graph::rewriting::Rewriting;
use crate::graph::sorts::{fits_sort, wrap_into_sort};
use crate::graph::store::Witness;
use crate::num::Linear;

/// A value for a variable.
#[derive(Clone, Debug)]
pub struct Binding {
    pub variable: NodeId,
    pub value: Linear,
}

/// The images, under `bindings`, of the nodes at and below `roots` in which one of those variables is free.
pub fn substitute(
    graph: &mut Graph,
    roots: impl IntoIterator<Item = NodeId>,
    bindings: &[Binding],
    cx: &Context,
) -> Result<Rewriting, Stop> {
    let mut rewriting = Rewriting::default();
    // No quantifier that is entered may bind a variable that is replaced, or one that is free in a value.
    let mut exposed: Set<NodeId> = Set::default();
    for Binding { variable, value } in bindings {
        if !fits_sort(graph, value, graph.sort_of(*variable)) {
            return Err(Stop::Misfit);
        }
        rewriting.images.insert(*variable, Expr::Int(value.clone()));
        exposed.insert(*variable);
        exposed.extend(value.vars().flat_map(|node| graph.free_variables(node)));
    }
    let is_affected = |graph: &Graph, node| {
        !rewriting.images.contains_key(&node)
            && graph.free_variables(node).iter().any(|variable| rewriting.images.contains_key(variable))
    };
    for node in Rewriting::below(roots, graph, is_affected, cx)? {
        if graph.bound_variables(node).any(|variable| exposed.contains(&variable)) {
            return Err(Stop::Capture);
        }
        let image = rewriting.rebuild(node, graph);
        rewriting.images.insert(node, image);
        graph.report_steps(cx)?;
    }
    Ok(rewriting)
}

/// Like [`substitute`] for one formula, and a proof can refer to it as the last pass of the record.
pub fn substitute_recorded(
    graph: &mut Graph,
    body: Formula,
    bindings: &[Binding],
    cx: &Context,
) -> Result<Rewriting, Stop> {
    let rewriting = substitute(graph, [body.node()], bindings, cx)?;
    graph.note(|record| {
        let values = bindings.iter().map(|binding| (binding.variable, binding.value.clone()));
        record.add_pass(PassKind::Instance(values.collect()), rewriting.images.clone())
    });
    Ok(rewriting)
}

/// The body of a quantifier, with `values` for its variables in order. A pattern such as `f(bv2nat x)` offers any
/// integer for a bit-vector, so a value that may be out of range is wrapped into it.
pub fn instantiate(
    graph: &mut Graph,
    quantifier: NodeId,
    values: Vec<Linear>,
    cx: &Context,
) -> Result<Formula, Stop> {
    let body = graph[quantifier].formulas[0];
    let variables: Vec<NodeId> = graph.bound_variables(quantifier).collect();
    let mut bindings = Vec::new();
    for (variable, value) in variables.into_iter().zip(values) {
        let sort = graph.sort_of(variable);
        bindings.push(Binding { variable, value: wrap_into_sort(graph, value, sort) });
    }
    Ok(substitute_recorded(graph, body, &bindings, cx)?.formula(body))
}

/// The body of an existential formula, for new constants. Verifiers count on its patterns becoming terms too.
pub fn skolemise(graph: &mut Graph, quantifier: NodeId, cx: &Context) -> Result<Formula, Stop> {
    let body = graph[quantifier].formulas[0];
    let variables: Vec<NodeId> = graph.bound_variables(quantifier).collect();
    let mut bindings = Vec::new();
    let mut witnesses = Vec::new();
    for (place, variable) in variables.into_iter().enumerate() {
        let sort = graph.sort_of(variable);
        let constant = graph.skolem(sort);
        graph.note(|record| record.inventions.insert(constant, Invention::Witness(quantifier, place)));
        bindings.push(Binding { variable, value: Linear::var(constant) });
        witnesses.push(Witness { variable, constant });
    }
    graph.witnesses.push(witnesses);
    let rewriting = substitute_recorded(graph, body, &bindings, cx)?;
    let terms = pattern_terms(graph, body).map(|form| rewriting.form(form)).collect();
    let parts = [rewriting.formula(body), graph.mention(terms)];
    Ok(graph.and(parts))
}

/// The terms in the patterns of the quantifier with this body.
fn pattern_terms(graph: &Graph, body: Formula) -> impl Iterator<Item = &Linear> {
    let conjuncts = graph.conjuncts(&[body]).into_iter().map(|conjunct| &graph[conjunct.node()]);
    conjuncts.filter(|node| node.shape == Shape::Trigger).flat_map(|trigger| {
        let atoms = trigger.formulas.iter().map(|formula| &graph[formula.node()]);
        let of_atoms = atoms.filter(|atom| atom.shape != Shape::Exists).flat_map(|atom| &atom.forms);
        trigger.forms.iter().chain(of_atoms)
    })
}
