//! Products in the graph: expanded into monomials while that is small, and otherwise kept factored.
//!
//! The rewriter comes here with the products that it cannot make linear. A *monomial* is a product of terms, stored as
//! a chain of product nodes with its factors in increasing order. So `y*x*z` and `z*(x*y)` are both the node `(x*y)*z`.
//! To a form, a monomial is one more term, and after expansion `(x + 1) * (x - 1)` and `x*x - 1` are the same form.

use super::arena::Graph;
use super::node::{Form, NodeId, Shape};
use super::tuning::{MAX_EXPANDED_DEGREE, MAX_EXPANDED_TERMS};
use super::view::View;
use crate::num::Int;
use crate::term::MAX_NUMBER_BITS;
use smallvec::SmallVec;

/// The factors of a monomial, greatest first. Any other node is its own only factor. After [`MAX_EXPANDED_DEGREE`]
/// factors, the rest of a longer chain counts as one.
pub fn factors_of(graph: &Graph, mut node: NodeId) -> SmallVec<[NodeId; 4]> {
    let mut factors = SmallVec::new();
    while factors.len() < MAX_EXPANDED_DEGREE
        && let View::Product { left, right } = graph.view(node)
        && let (Some(rest), Some(last)) = (left.as_var(), right.as_var())
    {
        factors.push(last);
        node = rest;
    }
    factors.push(node);
    factors
}

/// The product of two forms that are not constant. It is expanded, unless that would give too many monomials, too high
/// a degree or too long a number.
pub fn multiply(graph: &mut Graph, a: &Form, b: &Form) -> Form {
    let degree = |form: &Form| form.vars().map(|term| factors_of(graph, term).len()).max().unwrap_or(0);
    let has_few_terms = a.len() * b.len() <= MAX_EXPANDED_TERMS || a.len().min(b.len()) == 1;
    let is_small = has_few_terms
        && degree(a) + degree(b) <= MAX_EXPANDED_DEGREE
        && a.bits() + b.bits() <= MAX_NUMBER_BITS;
    graph.spend(8 * (a.len() + b.len()));
    if is_small { expanded_product(graph, a, b) } else { factored_product(graph, a, b) }
}

/// The product as a number times one node. Each operand of the node has its common factor and its sign taken out, so
/// `(2*x + 2) * (-y - 1)` is `-2 * ((x + 1) * (y + 1))`, and all multiples of one product share the node.
fn factored_product(graph: &mut Graph, a: &Form, b: &Form) -> Form {
    let mut scale = Int::ONE;
    let mut operands = [a.primitive(), b.primitive()];
    for (form, primitive) in [a, b].into_iter().zip(&operands) {
        scale = scale * form.leading_coefficient().div_exact(primitive.leading_coefficient());
    }
    operands.sort_unstable();
    &Form::var(graph.intern(Shape::Product, &[], operands)) * &scale
}

/// With `a = p + c` and `b = q + d` for constants `c` and `d`, the product is `p*q + c*b + d*a - c*d`.
fn expanded_product(graph: &mut Graph, a: &Form, b: &Form) -> Form {
    let mut terms = Vec::with_capacity(a.len() * b.len());
    for (x, of_x) in a.terms() {
        for (y, of_y) in b.terms() {
            terms.push((multiply_monomials(graph, *x, *y), of_x * of_y));
        }
    }
    let mut product = Form::new(terms, -(&a.constant * &b.constant));
    product.add_scaled(&a.constant, b);
    product.add_scaled(&b.constant, a);
    product
}

/// The monomial that has the factors of both `x` and `y`.
fn multiply_monomials(graph: &mut Graph, x: NodeId, y: NodeId) -> NodeId {
    let mut factors = factors_of(graph, x);
    factors.extend(factors_of(graph, y));
    factors.sort_unstable();
    graph.spend(8 * factors.len());
    let mut monomial = factors[0];
    for &factor in &factors[1..] {
        monomial = graph.intern(Shape::Product, &[], [Form::var(monomial), Form::var(factor)]);
    }
    monomial
}

/// A form written as `cofactor * factor + rest`, where no monomial of `rest` has that factor.
pub struct Collected {
    pub cofactor: Form,
    pub rest: Form,
}

/// Takes `factor` once out of each monomial of `form` that has it. With the factor `x`, the form `x*y + 2*x + z` has
/// the cofactor `y + 2` and the rest `z`.
pub fn collect_factor(graph: &mut Graph, form: &Form, factor: NodeId) -> Collected {
    let mut collected = Collected { cofactor: Form::default(), rest: form.clone() };
    for (monomial, a) in form.terms() {
        let mut factors = factors_of(graph, *monomial);
        let Some(position) = factors.iter().position(|&other| other == factor) else { continue };
        factors.remove(position);
        let others =
            factors.into_iter().map(Form::var).reduce(|product, next| multiply(graph, &product, &next));
        collected.cofactor.add_scaled(a, &others.unwrap_or_else(|| Form::number(1)));
        collected.rest.remove(*monomial);
    }
    collected
}
