//! Helping the search with the gcd of a pair that a loop computes. The preprocessing (`preprocess/pipeline.rs`) calls
//! this.
//!
//! The loop is *unrolled*: the pair `(a1, b1)` is written as terms over `(a0, b0)`, the pair `(a2, b2)` over
//! `(a1, b1)`, and so on. Say that the query is whether `gcd(a9, b9) = gcd(a0, b0)`. The loop has a path for each
//! choice of its conditions, and the procedure for divisibility would refute them one by one.
//!
//! So this adds atoms that compare `gcd(a1, b1)` with `gcd(a0, b0)`, and likewise for each iteration. Those are the
//! *cut points*. With them, the search can learn for one iteration at a time that it keeps the gcd.

use super::tuning::{MAX_LOOP_BODY, MIN_ITERATIONS};
use crate::base::{Context, Set, Stop, Tactic};
use crate::graph::{Form, Formula, Graph, NodeId, Rewriter, Shape};
use crate::theory::EncodingMap;
use std::collections::BTreeSet;

/// The pair before one iteration: the latest two terms that `terms` are a function of. Gives `None` if none is found
/// within [`MAX_LOOP_BODY`] nodes.
///
/// The way there must have both an `ite` and a division by a variable. A loop with only linear iterations is refuted
/// faster path by path.
fn earlier_pair(graph: &Graph, terms: impl IntoIterator<Item = NodeId>) -> Option<[NodeId; 2]> {
    // A variable of the loop holds an input, a remainder, or the result of an `if`.
    let can_be_state = |&node: &NodeId| {
        matches!(graph.shape(node), Shape::IntIte | Shape::IntConstant(_) | Shape::Remainder)
    };
    // The terms are a function of the frontier. It moves down by replacing its newest compound node by its children.
    let mut frontier = BTreeSet::from_iter(terms);
    let mut has_met_ite = false;
    let mut has_met_divisor = false;
    for _ in 0..MAX_LOOP_BODY {
        let newest = *frontier.iter().rev().find(|&&node| graph.children(node).next().is_some())?;
        frontier.remove(&newest);
        frontier.extend(graph.children(newest));
        has_met_ite |= graph.shape(newest) == Shape::IntIte;
        has_met_divisor |= graph.view(newest).has_variable_divisor();
        if frontier.len() == 2 && has_met_ite && has_met_divisor && frontier.iter().all(can_be_state) {
            return Some([*frontier.first()?, *frontier.last()?]);
        }
    }
    None
}

/// Adds, for the gcds `g` and `h` of each two successive pairs of a loop, the conjunct `g = h or g > h or g < h`. It
/// always holds, and serves only to make the search decide its atoms. A loop with fewer than [`MIN_ITERATIONS`] gets
/// none.
pub fn add_cut_points(
    conjuncts: &mut Vec<Formula>,
    rewriter: &mut Rewriter,
    map: &EncodingMap,
    cx: &Context,
) -> Result<(), Stop> {
    let graph = &rewriter.graph;
    // The walk leaves out what earlier checks have encoded, and the bodies of quantifiers.
    let is_new = |node| !map.is_encoded(node) && graph.shape(node) != Shape::Exists;
    let mut gcds = graph.nodes_below(conjuncts.iter().map(|conjunct| conjunct.node()), is_new, cx)?;
    gcds.retain(|&node| graph.shape(node) == Shape::Gcd);
    let mut seen = Set::default();
    for gcd in gcds {
        // Follow the loop backwards from this gcd, up to its start or to a pair that was met before.
        let mut pairs = Vec::new();
        let mut next = earlier_pair(&rewriter.graph, rewriter.graph.children(gcd));
        while let Some(pair) = next
            && seen.insert(pair)
        {
            pairs.push(pair);
            next = earlier_pair(&rewriter.graph, pair);
        }
        cx.tick(MAX_LOOP_BODY * (1 + pairs.len()))?;
        if pairs.len() < MIN_ITERATIONS {
            continue;
        }
        let mut later = Form::var(gcd);
        for [a, b] in pairs {
            cx.fired(Tactic::CutPoints);
            let earlier = rewriter.gcd(Form::var(a), Form::var(b));
            let change = later - &earlier;
            let cases = [
                rewriter.zero(change.clone()),
                rewriter.non_negative(change.clone() - 1),
                rewriter.non_negative(-change - 1),
            ];
            conjuncts.push(rewriter.graph.or(cases));
            later = earlier;
        }
    }
    Ok(())
}
