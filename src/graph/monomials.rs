//! Products in the graph: expanded into monomials while that is small, and otherwise kept factored.

use super::node::{NodeId, Shape};
use super::store::Nodes;
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_EXPANDED_DEGREE, MAX_EXPANDED_TERMS};
use crate::term::MAX_NUMBER_BITS;
use smallvec::SmallVec;

/// The factors of a monomial. Any other node is its own only factor.
pub fn factors_of(nodes: &Nodes, mut node: NodeId) -> SmallVec<[NodeId; 4]> {
    let mut factors = SmallVec::new();
    while let (Shape::Product, [rest, last]) = (nodes[node].shape, &nodes[node].forms[..])
        && let Some((rest, last)) =
            rest.as_var().zip(last.as_var()).filter(|_| factors.len() < MAX_EXPANDED_DEGREE)
    {
        factors.push(last);
        node = rest;
    }
    factors.push(node);
    factors
}

/// The product of two forms that are not constant.
pub fn multiply(nodes: &mut Nodes, a: &Linear, b: &Linear) -> Linear {
    let degree = |form: &Linear| form.vars().map(|node| factors_of(nodes, node).len()).max().unwrap_or(0);
    let is_small = a.len() * b.len() <= MAX_EXPANDED_TERMS || a.len().min(b.len()) == 1;
    let is_small = is_small && degree(a) + degree(b) <= MAX_EXPANDED_DEGREE;
    nodes.steps += 8 * (a.len() + b.len());
    if !is_small || a.bits() + b.bits() > MAX_NUMBER_BITS {
        let mut pair = [a.primitive(), b.primitive()];
        let scale = [a, b].iter().zip(&pair).fold(Int::ONE, |scale, (form, part)| {
            scale * form.leading_coefficient().div_exact(part.leading_coefficient())
        });
        pair.sort_unstable();
        return &Linear::var(nodes.intern(Shape::Product, &[], pair)) * &scale;
    }
    let mut terms = Vec::with_capacity(a.len() * b.len());
    for ((x, s), (y, t)) in a.terms().iter().flat_map(|left| b.terms().iter().map(move |right| (left, right)))
    {
        let mut factors = factors_of(nodes, *x);
        factors.extend(factors_of(nodes, *y));
        factors.sort_unstable();
        nodes.steps += 8 * factors.len();
        let monomial = factors[1..]
            .iter()
            .fold(factors[0], |rest, &last| nodes.intern(Shape::Product, &[], [rest, last].map(Linear::var)));
        terms.push((monomial, s * t));
    }
    Linear::new(terms, -(&a.constant * &b.constant)).combine(&Int::ONE, &a.constant, b).combine(
        &Int::ONE,
        &b.constant,
        a,
    )
}

/// `(cofactor, rest)` with `form = cofactor * factor + rest`, where no monomial of `rest` has that factor.
pub fn collect_factor(nodes: &mut Nodes, form: &Linear, factor: NodeId) -> (Linear, Linear) {
    let (mut cofactor, mut rest) = (Linear::default(), form.clone());
    for (node, a) in form.terms() {
        let mut factors = factors_of(nodes, *node);
        let Some(place) = factors.iter().position(|&other| other == factor) else { continue };
        factors.remove(place);
        let others =
            factors.into_iter().map(Linear::var).reduce(|product, next| multiply(nodes, &product, &next));
        cofactor.add_scaled(a, &others.unwrap_or_else(|| Linear::number(1)));
        rest.remove(*node);
    }
    (cofactor, rest)
}
