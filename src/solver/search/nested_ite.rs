//! Encoding nested `ite`s as one term.
//!
//! Taken one at a time, `ite(a, x, ite(b, y, ite(c, z, w)))` needs three variables, and the simplex must follow a chain
//! of equations to learn its value. If nothing else uses the inner ones, a single variable will do. Each leaf gets a
//! literal that says that the conditions lead to it, and the arithmetic then equates the variable with that leaf.
//!
//! The encoder calls this for each node. The `ite`s that are *flattened* into one term in this way are a *nest*.

use crate::base::{Context, Tactic};
use crate::graph::{Form, Graph, NodeId, Shape};
use crate::sat::Lit;
use crate::solver::tuning::MIN_FLATTENED_LEAVES;
use crate::theory::{Encoding, EncodingMap, IteLeaf};
use smallvec::{SmallVec, smallvec};

/// The nodes that are encoded as one, in increasing order. The last is the root.
pub type Nest = SmallVec<[NodeId; 4]>;

/// The inner `ite` that `branch` is, if it is one of `nest`.
fn as_member(branch: &Form, nest: &[NodeId]) -> Option<NodeId> {
    branch.as_var().filter(|term| nest.binary_search(term).is_ok())
}

/// The nest of `root`: the `ite`s that can be reached from it through branches alone, and that nothing else uses or has
/// encoded. It is just `root` if that is no `ite` of numbers, if the tactic is off, or if the leaves are too few or
/// share a term.
pub fn nest_of(root: NodeId, graph: &Graph, map: &EncodingMap, cx: &Context) -> Nest {
    let mut nest: Nest = smallvec![root];
    let is_numeric_ite = |node: NodeId| graph.shape(node) == Shape::IntIte && !graph.is_object(node);
    if !is_numeric_ite(root) || !cx.uses(Tactic::FlattenIte) {
        return nest;
    }
    let mut searched = 0;
    while let Some(&ite) = nest.get(searched) {
        let branches = graph.forms_of(ite).iter().filter_map(Form::as_var);
        nest.extend(
            branches
                .filter(|&inner| is_numeric_ite(inner) && !graph.is_shared(inner) && !map.is_encoded(inner)),
        );
        searched += 1;
    }
    nest.sort_unstable();
    let leaves = nest.len() + 1;
    if leaves < MIN_FLATTENED_LEAVES || leaves_share_a_term(&nest, graph) { smallvec![root] } else { nest }
}

/// Whether some term is in all the leaves, as `x` is in `ite(a, x + 1, ite(b, x + 2, x))`. Such a term is better
/// factored out, one `ite` at a time.
fn leaves_share_a_term(nest: &[NodeId], graph: &Graph) -> bool {
    let leaves = || {
        nest.iter().flat_map(|&ite| graph.forms_of(ite)).filter(|branch| as_member(branch, nest).is_none())
    };
    let first = leaves().next().expect("a tree has leaves");
    first.vars().any(|term| leaves().all(|leaf| leaf.coefficient(term).is_some()))
}

/// Gives each branch of the nest a literal with `reached <=> the parent is reached and the condition leads here`, and
/// enters the leaves in the map.
pub fn encode_paths(root: NodeId, nest: &[NodeId], encoding: &mut Encoding) {
    encoding.cx.fired(Tactic::FlattenIte);
    let mut leaves = Vec::new();
    let mut unvisited = vec![(root, Lit::TRUE)];
    while let Some((node, parent_is_reached)) = unvisited.pop() {
        let ite = encoding.graph.as_ite(node).expect("a nest is made of `ite`s");
        for holds in [true, false] {
            let leads_here = encoding.use_formula(ite.condition.signed(holds));
            let is_reached = encoding.sat.new_var().lit(true);
            encoding.add_clause(&[!parent_is_reached, !leads_here, is_reached]);
            encoding.add_clause(&[!is_reached, parent_is_reached]);
            encoding.add_clause(&[!is_reached, leads_here]);
            match as_member(ite.branch(holds), nest) {
                Some(inner) => unvisited.push((inner, is_reached)),
                None => leaves.push(IteLeaf { is_reached, value: ite.branch(holds).clone() }),
            }
        }
    }
    // That some leaf is reached follows from the clauses above, but not by propagation.
    let some_leaf: Vec<Lit> = leaves.iter().map(|leaf| leaf.is_reached).collect();
    encoding.add_clause(&some_leaf);
    encoding.map.set_leaves(root, leaves);
}
