//! Proves the bounds of a *tree*: a nest of `ite`s with constants at its leaves.
//!
//! The arithmetic bounds such a term with no search. It knows that `ite(p, 1, ite(q, 4, 2))` is from 1 to 4, and
//! `clauses.rs` calls this to prove such a bound. Each bound follows from those of the trees in the two branches, which
//! are stated as *pending* proof steps, to be proved in their turn. So the proof has a few steps for each `ite`, and
//! not for each path, of which there can be exponentially many.
//!
//! A branch may also be a linear sum of trees. A Boolean call, which is a number in a proof, counts as a tree from 0 to
//! 1.

use super::draft::{Draft, Task};
use crate::base::{Map, PostOrder, Stop};
use crate::num::{Int, Poly};
use crate::proof::calculus::{Head, Number, Operand, ProofNode, ProofPoly, Prop, StepId, Store};
use crate::proof::prove::Plan;
use crate::proof::tuning::UP_TO_ONE_LEVEL;
use crate::term::Sort;

/// Bounds on the values of a tree, both inclusive.
#[derive(Clone)]
struct Range {
    least: Int,
    greatest: Int,
}

/// The two branches of `node`, if it is an `ite` of integers.
fn branches(node: ProofNode, store: &Store) -> Option<[ProofPoly; 2]> {
    if store.head(node) != Head::Ite {
        return None;
    }
    let ite = store[node].ite();
    let is_integer = matches!(ite.then, Operand::Number(_)) && store.is_integer(node);
    is_integer.then(|| [ite.then, ite.otherwise].map(|branch| branch.number().poly.clone()))
}

fn nodes_in_branches(node: ProofNode, store: &Store) -> Vec<ProofNode> {
    branches(node, store).iter().flatten().flat_map(Poly::vars).collect()
}

/// The range of each node that has been looked at, if it is a tree of constants or a truth value.
#[derive(Default)]
pub struct Ranges {
    known: Map<ProofNode, Option<Range>>,
}

impl Ranges {
    /// Proves the atom `bound` from the ranges of the trees in it. Gives `None` if that fails.
    pub fn prove_range(&mut self, bound: Prop, draft: &mut Draft) -> Result<Option<StepId>, Stop> {
        let nodes = draft.store()[bound.node()].children().collect();
        self.prove_from_ranges(nodes, &[bound], draft)
    }

    /// Proves the `goal` of a [`Task::Bound`], from the bounds of the trees in the branches.
    pub fn prove_bound(
        &mut self,
        tree: ProofNode,
        goal: &[Prop],
        draft: &mut Draft,
    ) -> Result<Option<StepId>, Stop> {
        let store = draft.store();
        // Any other tree is a Boolean call, whose bounds are those of its sort.
        if store.head(tree) != Head::Ite {
            return draft.prove(goal, Vec::new());
        }
        let mut nodes = nodes_in_branches(tree, store);
        nodes.push(store[tree].ite().condition.node());
        self.prove_from_ranges(nodes, goal, draft)
    }

    /// Proves `goal` from the bounds of the trees among `nodes`. At first the prover does not look inside any of
    /// `nodes`, and if that fails it looks one level deep.
    fn prove_from_ranges(
        &mut self,
        nodes: Vec<ProofNode>,
        goal: &[Prop],
        draft: &mut Draft,
    ) -> Result<Option<StepId>, Stop> {
        self.work_out(&nodes, draft.store());
        let mut plan = Plan::default();
        for &tree in &nodes {
            let Some(Range { least, greatest }) = self.known[&tree].clone() else { continue };
            let lower = draft.store().at_least(&Number::node(tree), &Number::of(least));
            plan.hints.push(draft.state(Task::Bound { tree, is_upper: false }, [lower]));
            let upper = draft.store().at_least(&Number::of(greatest), &Number::node(tree));
            plan.hints.push(draft.state(Task::Bound { tree, is_upper: true }, [upper]));
        }
        plan.boundary.extend(nodes);
        draft.prover.prove(goal, &plan, UP_TO_ONE_LEVEL)
    }

    /// Finds the range, or that there is none, for each of `roots` and each node in the branches below them.
    fn work_out(&mut self, roots: &[ProofNode], store: &Store) {
        let mut walk = PostOrder::from(roots.iter().copied());
        while let Some(node) =
            walk.next(|node| self.known.contains_key(&node), |node| nodes_in_branches(node, store))
        {
            let range = self.range_of_node(node, store);
            self.known.insert(node, range);
        }
    }

    /// The range of a node whose branches have been looked at, if it is a tree.
    fn range_of_node(&self, node: ProofNode, store: &Store) -> Option<Range> {
        if matches!(store.head(node), Head::Call(_)) && store.sort(node) == Sort::Bool {
            return Some(Range { least: Int::ZERO, greatest: Int::ONE });
        }
        let [then, otherwise] = branches(node, store)?;
        let then = self.range_of_sum(&then)?;
        let otherwise = self.range_of_sum(&otherwise)?;
        Some(Range {
            least: then.least.min(otherwise.least),
            greatest: then.greatest.max(otherwise.greatest),
        })
    }

    /// The range of `poly`, if it is linear and each of its nodes is a tree.
    fn range_of_sum(&self, poly: &ProofPoly) -> Option<Range> {
        let form = poly.as_linear()?;
        let mut sum = Range { least: form.constant.clone(), greatest: form.constant.clone() };
        for (node, a) in form.terms() {
            let Range { least, greatest } = self.known[node].as_ref()?;
            let (for_least, for_greatest) =
                if a.is_negative() { (greatest, least) } else { (least, greatest) };
            sum.least.add_product(a, for_least);
            sum.greatest.add_product(a, for_greatest);
        }
        Some(sum)
    }
}
