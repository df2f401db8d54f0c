//! Using the signs that are asserted of constants to drop the cases of `mod`, `div` and `abs` that cannot arise.

use crate::base::{Context, Map, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::node::{Expr, Formula, Node, NodeId, Shape};
use crate::graph::record::{Origin, PassKind};
use crate::graph::rewriting::Rewriting;
use crate::num::{Int, Linear};
use crate::solver::encode::images::Images;
use crate::solver::tuning::MAX_PREPROCESSING_ROUNDS;

#[derive(Default)]
struct Signs {
    /// The nodes that are known not to be negative, each with whether it is positive.
    known: Map<NodeId, bool>,
}

impl Signs {
    /// A lower bound of `form`, leaving out the term of `skipped`.
    fn least(&self, form: &Linear, skipped: Option<NodeId>) -> Option<Int> {
        form.terms().iter().filter(|term| Some(term.0) != skipped).try_fold(
            form.constant.clone(),
            |sum, (node, a)| {
                let is_positive = *self.known.get(node).filter(|_| a.is_positive())?;
                Some(if is_positive { sum + a } else { sum })
            },
        )
    }

    /// Learns from `form >= 0`, and tells whether that was anything new.
    fn learn(&mut self, form: &Linear) -> bool {
        let mut rising = form.terms().iter().filter(|term| term.1.is_positive());
        let (Some(&(node, _)), None) = (rising.next(), rising.next()) else { return false };
        let sign = self
            .least(&-form, Some(node))
            .filter(|least| !least.is_negative())
            .map(|least| least.is_positive());
        let is_new = sign > self.known.get(&node).copied();
        self.known.extend(sign.filter(|_| is_new).map(|sign| (node, sign)));
        is_new
    }

    /// Takes note of the sign of a node whose children have been seen.
    fn derive(&mut self, id: NodeId, node: &Node) {
        let is_positive = |form: &Linear| self.least(form, None).is_some_and(|least| least.is_positive());
        match node.shape {
            Shape::Gcd => _ = self.known.insert(id, node.forms.iter().any(is_positive)),
            Shape::Remainder => _ = self.known.insert(id, false),
            _ => {}
        }
    }

    /// The truth of an atom, if the signs decide it.
    fn decide(&self, atom: &Node) -> Option<bool> {
        let form = atom.forms.first().filter(|_| matches!(atom.shape, Shape::Zero | Shape::NonNegative))?;
        let least = self.least(form, None)?;
        if atom.shape == Shape::Zero {
            least.is_positive().then_some(false)
        } else {
            (!least.is_negative()).then_some(true)
        }
    }
}

/// Rewrites all conjuncts but the inequalities over constants, from which it takes the signs.
pub fn apply_signs(
    conjuncts: &mut Vec<Formula>,
    graph: &mut Graph,
    images: &Images,
    cx: &Context,
) -> Result<(), Stop> {
    let is_source = |graph: &Graph, conjunct: Formula| {
        let node = &graph[conjunct.node()];
        node.shape == Shape::NonNegative && node.children().all(|child| graph[child].forms.is_empty())
    };
    let (sources, others): (Vec<Formula>, Vec<Formula>) =
        conjuncts.iter().partition(|&&conjunct| is_source(graph, conjunct));

    let (mut forms, mut signs) =
        (sources.iter().filter_map(|&source| graph.inequality(source)).collect::<Vec<_>>(), Signs::default());
    for _ in 0..MAX_PREPROCESSING_ROUNDS {
        cx.tick(4 * forms.len())?;
        if forms.iter().filter(|form| signs.learn(form)).count() == 0 {
            break;
        }
        forms.reverse();
    }
    // What is encoded stays as it is, or the search would lose sight of its being the same term.
    let is_open = |graph: &Graph, node: NodeId| !images.knows(node) && graph[node].shape != Shape::Exists;
    let mut rewriting = Rewriting::default();
    for id in Rewriting::below(others.iter().map(|other| other.node()), graph, is_open, cx)? {
        let mut image = rewriting.rebuild(id, graph);
        let root = image.nodes().next();
        root.inspect(|&root| signs.derive(root, &graph[root]));
        if let Expr::Bool(formula) = image
            && let Some(truth) = signs.decide(&graph[formula.node()])
        {
            cx.fired(Tactic::Signs);
            image = Expr::Bool(Formula::constant(truth == formula.is_positive()));
        }
        rewriting.images.insert(id, image);
        graph.report_steps(cx)?;
    }
    let rewritten: Vec<Formula> = conjuncts
        .iter()
        .map(|&conjunct| if is_source(graph, conjunct) { conjunct } else { rewriting.formula(conjunct) })
        .collect();
    graph.note(|record| {
        let pass = record.add_pass(PassKind::Signs(sources), rewriting.images);
        conjuncts
            .iter()
            .zip(&rewritten)
            .for_each(|(&before, &after)| record.add_fact(after, Origin::Rewritten(before, pass)));
    });
    *conjuncts = graph.split_facts(&rewritten);
    Ok(())
}
