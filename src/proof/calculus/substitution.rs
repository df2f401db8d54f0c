//! Puts terms in the place of nodes in a term of the proof, as the rules for quantifiers need. Whatever changes is
//! built anew, so the result is in normal form: with 3 for `x`, the formula `x >= 1 and p` becomes `p`.
//!
//! The *image* of a node is the term that takes its place. A node that has no image stays as it is.

use super::application::Operand;
use super::index::ProofNode;
use super::number::Number;
use super::store::Store;
use crate::base::{Id, Map, PostOrder};
use crate::num::Poly;

impl Store<'_> {
    /// `root` with values for some variables. At first `images` has just those values. It also gets the images of the
    /// nodes above them, so a further call with the same map does not work them out again.
    pub fn substitute(&mut self, root: &Operand, images: &mut Map<ProofNode, Operand>) -> Operand {
        let mut walk = PostOrder::from(root.nodes());
        while let Some(node) = walk.next(|node| !self.lacks_image(node, images), |node| self[node].children())
        {
            let image = self.rebuild(node, images);
            images.insert(node, image);
        }
        self.image(root, images)
    }

    /// Whether `node` has a free variable with a value, but has no image yet.
    fn lacks_image(&self, node: ProofNode, images: &Map<ProofNode, Operand>) -> bool {
        !images.contains_key(&node)
            && self.free_variables(node).iter().any(|variable| images.contains_key(variable))
    }

    /// The head of `node`, applied to the images of its operands. A quantifier keeps its list of variables.
    pub fn rebuild(&mut self, node: ProofNode, images: &Map<ProofNode, Operand>) -> Operand {
        let application = self.shared(node);
        let (variables, others) = application.operands.split_at(application.bound_variables().len());
        let mut operands = Vec::with_capacity(application.operands.len());
        operands.extend_from_slice(variables);
        for operand in others {
            operands.push(self.image(operand, images));
        }
        self.make(application.head, operands)
    }

    /// `operand` with the images of its own nodes in their place. This does not look below those nodes.
    pub fn image(&mut self, operand: &Operand, images: &Map<ProofNode, Operand>) -> Operand {
        if !operand.nodes().any(|node| images.contains_key(&node)) {
            return operand.clone();
        }
        match operand {
            Operand::Prop(prop) => {
                let image = images[&prop.node()].prop();
                Operand::Prop(if prop.is_positive() { image } else { !image })
            }
            Operand::Number(number) => {
                let numerator = self.compose(&number.poly, |node| match images.get(&node) {
                    Some(image) => image.number().clone(),
                    None => Number::node(node),
                });
                let denominator = numerator.denominator * &number.denominator;
                Operand::Number(Number::fraction(numerator.poly, &denominator))
            }
        }
    }

    /// `poly` with the term `value(x)` for each variable `x`. The variables may be of any kind, so this also turns a
    /// polynomial over a prover's own variables into a term of the proof.
    pub fn compose<V: Id>(&mut self, poly: &Poly<V>, value: impl Fn(V) -> Number) -> Number {
        let mut products = Vec::with_capacity(poly.len());
        for (monomial, _) in poly.terms() {
            let mut factors = monomial.vars().iter().map(|&var| value(var));
            let mut product = factors.next().unwrap_or_else(|| Number::of(1));
            for factor in factors {
                product = self.times(&product, &factor);
            }
            products.push(product);
        }
        let coefficients = poly.terms().iter().map(|(_, coefficient)| coefficient.clone());
        Number::sum(coefficients.zip(&products))
    }
}
