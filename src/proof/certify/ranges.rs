//! The bounds of `ite` trees that have constant leaves. Each follows from those of its branches, so a tree is proved in
//! as many steps as it has nodes, and not as it has paths.

use super::certifier::{Certifier, Task};
use crate::base::Stop;
use crate::num::{Int, Poly};
use crate::proof::{Head, Number, Operand, Plan, ProofNode, ProofPoly, Prop, StepId, UP_TO_ONE_LEVEL};
use crate::term::Sort;

impl Certifier<'_> {
    /// The least and the greatest value of a linear polynomial, if its nodes are known to have them.
    fn interval(&self, poly: &ProofPoly) -> Option<[Int; 2]> {
        let form = poly.as_linear()?;
        let end = |side: usize| {
            form.terms().iter().try_fold(form.constant.clone(), |sum, (node, a)| {
                Some(sum + a * &self.ranges[node].as_ref()?[side ^ usize::from(a.is_negative())])
            })
        };
        Some([end(0)?, end(1)?])
    }

    fn branches(&self, node: ProofNode) -> Vec<ProofPoly> {
        let terms = &self.prover.steps.terms;
        let is_tree = terms.head(node) == Head::Ite
            && matches!(terms[node].ite().then, Operand::Number(_))
            && terms.is_integer(node);
        if !is_tree {
            return Vec::new();
        }
        let ite = terms[node].ite();
        [ite.then, ite.otherwise].map(|branch| branch.number().poly.clone()).into()
    }

    fn work_out_ranges(&mut self, mut stack: Vec<ProofNode>) {
        while let Some(node) = stack.pop() {
            if self.ranges.contains_key(&node) {
                continue;
            }
            let branches = self.branches(node);
            let open: Vec<ProofNode> = branches
                .iter()
                .flat_map(Poly::vars)
                .filter(|child| !self.ranges.contains_key(child))
                .collect();
            if open.is_empty() {
                let ends = branches.iter().map(|branch| self.interval(branch));
                let hull = ends.reduce(|a, b| a.zip(b).map(|([a, b], [c, d])| [a.min(c), b.max(d)]));
                let terms = &self.prover.steps.terms;
                let is_bit = matches!(terms.head(node), Head::Call(_)) && terms.sort(node) == Sort::Bool;
                self.ranges.insert(node, if is_bit { Some([Int::ZERO, Int::ONE]) } else { hull.flatten() });
            } else {
                stack.extend([node].into_iter().chain(open));
            }
        }
    }

    /// Proves `goal` from the bounds of the trees among `nodes`, which are not unfolded.
    fn prove_from_ranges(&mut self, nodes: Vec<ProofNode>, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        self.work_out_ranges(nodes.clone());
        let mut plan = Plan::default();
        for &node in &nodes {
            for (side, end) in self.ranges[&node].clone().into_iter().flatten().enumerate() {
                let pair = [Number::node(node), Number::of(end)];
                let bound = self.prover.steps.terms.at_least(&pair[side], &pair[1 - side]);
                plan.hints.push(self.pending(Task::Bound(node, side), |_| vec![bound]));
            }
        }
        plan.boundary.extend(nodes);
        self.prover.prove(goal, &plan, UP_TO_ONE_LEVEL)
    }

    /// An inequality that the encoder has stated of a tree.
    pub fn prove_range(&mut self, bound: Prop) -> Result<Option<StepId>, Stop> {
        self.prove_from_ranges(self.prover.steps.terms[bound.node()].children().collect(), &[bound])
    }

    pub fn prove_bound(&mut self, tree: ProofNode, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        if self.prover.steps.terms.head(tree) != Head::Ite {
            return self.prove(goal, Vec::new());
        }
        let condition = self.prover.steps.terms[tree].ite().condition.node();
        self.prove_from_ranges(
            self.branches(tree).iter().flat_map(Poly::vars).chain([condition]).collect(),
            goal,
        )
    }
}
