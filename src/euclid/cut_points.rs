//! Cut points for the gcd of a pair that an unrolled loop computes.
//!
//! The loop has a path for each choice of its conditions, and the oracle would refute them one by one. With the gcd
//! of each earlier pair at hand, the search can learn for one step at a time that it keeps the gcd.

use crate::base::{Context, Set, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::graph::rewriting::Rewriting;
use crate::num::Linear;
use crate::solver::encode::images::Images;
use crate::solver::tuning::{MAX_LOOP_BODY, MIN_LOOP_STEPS};
use std::collections::BTreeSet;

/// The latest earlier pair of terms that `pair` is a function of, if the way there has both a case distinction and a
/// remainder by a variable. Linear steps are refuted faster path by path.
fn earlier_pair(graph: &Graph, pair: impl Iterator<Item = NodeId>) -> Option<[NodeId; 2]> {
    let (mut frontier, mut met) = (BTreeSet::from_iter(pair), [false; 2]);
    for _ in 0..MAX_LOOP_BODY {
        let newest = *frontier.iter().rev().find(|&&node| graph[node].children().next().is_some())?;
        frontier.remove(&newest);
        frontier.extend(graph[newest].children());
        met = [met[0] || graph[newest].shape == Shape::IntIte, met[1] || graph[newest].needs_oracle()];
        let is_state = |&node: &NodeId| {
            matches!(graph[node].shape, Shape::IntIte | Shape::IntConstant(_) | Shape::Remainder)
        };
        if frontier.len() == 2 && met == [true; 2] && frontier.iter().all(is_state) {
            return Some([*frontier.first()?, *frontier.last()?]);
        }
    }
    None
}

/// Adds conjuncts that always hold, and make the search compare each such gcd with the one before.
pub fn add_cut_points(
    conjuncts: &mut Vec<Formula>,
    graph: &mut Graph,
    images: &Images,
    cx: &Context,
) -> Result<(), Stop> {
    let mut gcds = Rewriting::below(
        conjuncts.iter().map(|conjunct| conjunct.node()),
        graph,
        |graph, node| !images.knows(node) && graph[node].shape != Shape::Exists,
        cx,
    )?;
    gcds.retain(|&node| graph[node].shape == Shape::Gcd);
    let mut seen = Set::default();
    for gcd in gcds {
        let pairs = std::iter::successors(earlier_pair(graph, graph[gcd].children()), |pair| {
            earlier_pair(graph, pair.iter().copied())
        });
        let pairs: Vec<[NodeId; 2]> = pairs.take_while(|&pair| seen.insert(pair)).collect();
        cx.tick(MAX_LOOP_BODY * (1 + pairs.len()))?;
        let mut later = Linear::var(gcd);
        for [a, b] in pairs.iter().copied().filter(|_| pairs.len() >= MIN_LOOP_STEPS) {
            cx.fired(Tactic::CutPoints);
            let earlier = graph.gcd(Linear::var(a), Linear::var(b));
            let change = std::mem::replace(&mut later, earlier) - &later;
            let cases = [
                graph.zero(change.clone()),
                graph.non_negative(change.clone() - 1),
                graph.non_negative(-change - 1),
            ];
            conjuncts.push(graph.or(cases));
        }
    }
    Ok(())
}
