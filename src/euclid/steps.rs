//! Taking a gcd through the conditional steps of an unrolled Euclidean loop.

use crate::base::{Context, Tactic};
use crate::graph::node::Shape;
use crate::graph::store::Nodes;
use crate::num::{Int, Lattice, Linear};

/// A pair with the same gcd, after a few additions and subtractions that make its forms shorter.
fn shortened(mut pair: [Linear; 2]) -> [Linear; 2] {
    let steps = [(0, 1), (0, -1), (1, 1), (1, -1)];
    for (i, sign) in steps.into_iter().chain(steps) {
        let candidate = pair[i].combine(&Int::ONE, &sign.into(), &pair[1 - i]);
        if candidate.norm() < pair[i].norm() {
            pair[i] = candidate;
        }
    }
    pair
}

/// If `pair` holds `ite`s on one condition, and spans the same lattice either way, gives a basis of
/// that lattice. It has the same gcd, so an unrolled loop of such steps needs no case split.
pub fn before_euclid_step(nodes: &mut Nodes, pair: &[Linear; 2]) -> Option<[Linear; 2]> {
    let newest = pair
        .iter()
        .filter_map(Linear::leading_var)
        .max()
        .filter(|_| nodes.tactics.contains(Tactic::EuclidSteps))?;
    let condition = Some(&nodes[newest]).filter(|node| node.shape == Shape::IntIte)?.formulas[0];
    let [then, otherwise] = [0, 1].map(|side| {
        let branch = |var| match &nodes[var] {
            node if node.shape == Shape::IntIte && node.formulas[0] == condition => node.forms[side].clone(),
            _ => Linear::var(var),
        };
        [0, 1].map(|i| pair[i].compose(branch))
    });
    let cx = Context::default();
    let [first, second] = [&then, &otherwise].map(|pair| Lattice::of(pair, &cx).ok());
    let (first, second) = first.zip(second)?;
    nodes.steps += cx.steps() as usize;
    let spans = |lattice: &Lattice, pair: &[Linear; 2]| {
        pair.iter().all(|form| lattice.least_multiple(form).is_some_and(|found| found.0.is_one()))
    };
    (spans(&first, &otherwise) && spans(&second, &then)).then(|| shortened(then))
}
