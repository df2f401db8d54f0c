//! Giving variables values, and binding them.
//!
//! A bound variable is named by how far up its quantifier is (de Bruijn), so the names that a script gave do not
//! matter. The terms that scripts and proofs can get hold of have no `Bound` outside its quantifier, so a value
//! that is put below a quantifier is never captured.

use super::node::{Head, Lit, Value};
use super::polynomial::{NodeId, Poly, words};
use super::store::Store;
use crate::Outcome;
use rustc_hash::FxHashMap;

/// The images of nodes, each at a number of quantifiers below the root.
type Images = FxHashMap<(NodeId, usize), Value>;

impl Store {
    /// `term` with values for some variables. Their sorts are checked, but not their ranges.
    pub fn substitute(&mut self, term: &Value, values: &[(NodeId, Poly)]) -> Outcome<Value> {
        let mut images = Images::default();
        for (variable, value) in values {
            self.budget.spend(32)?;
            self.expect(value, self.node_sort(*variable))?;
            let is_variable = matches!(self.node(*variable).head, Head::Variable(..));
            if !is_variable || images.insert((*variable, 0), Value::Number(value.clone())).is_some() {
                return Err("expected different variables".into());
            }
        }
        self.rewrite(term, images, None)
    }

    /// That `body` holds for some values of `variables`.
    pub fn exists(&mut self, variables: &[NodeId], body: Lit) -> Outcome<Lit> {
        let positions: FxHashMap<NodeId, usize> = variables.iter().copied().zip(0..).collect();
        if positions.len() < variables.len()
            || variables.iter().any(|&node| !matches!(self.node(node).head, Head::Variable(..)))
        {
            return Err("expected different variables".into());
        }
        let body = self.rewrite(&Value::Formula(body), Images::default(), Some(&positions))?;
        self.formula(
            Head::Exists(variables.iter().map(|&variable| self.node_sort(variable)).collect()),
            vec![body],
        )
    }

    /// Rebuilds `root` from the `images` that are given. Depth counts only if some variables are to be `bound`.
    fn rewrite(
        &mut self,
        root: &Value,
        mut images: Images,
        bound: Option<&FxHashMap<NodeId, usize>>,
    ) -> Outcome<Value> {
        self.budget.spend(32 + root.size())?;
        let mut stack: Vec<(NodeId, usize, bool)> = root.nodes().map(|node| (node, 0, false)).collect();
        while let Some((id, depth, is_ready)) = stack.pop() {
            self.budget.spend(32)?;
            if !self.is_open(id) || images.contains_key(&(id, depth)) {
                continue;
            }
            let node = self.node(id).clone();
            let inner = depth + usize::from(bound.is_some() && matches!(node.head, Head::Exists(_)));
            let image = if let Some(&position) = bound.and_then(|bound| bound.get(&id)) {
                self.make(Head::Bound(depth, position, self.node_sort(id)), &[])?
            } else if is_ready {
                let arguments = node.arguments.iter().map(|argument| self.image(argument, inner, &images));
                match (&node.head, &arguments.collect::<Outcome<Vec<_>>>()?[..]) {
                    (Head::Equal, [difference]) => Value::Formula(self.zero(difference.number()?)?),
                    (head, arguments) => self.make(head.clone(), arguments)?,
                }
            } else {
                // This covers its place on the stack, its children's, and its image.
                self.budget.allocate(6 + node.arguments.iter().map(Value::size).sum::<usize>())?;
                stack.push((id, depth, true));
                stack.extend(node.arguments.iter().flat_map(Value::nodes).map(|child| (child, inner, false)));
                continue;
            };
            images.insert((id, depth), image);
        }
        self.image(root, 0, &images)
    }

    fn image(&self, value: &Value, depth: usize, images: &Images) -> Outcome<Value> {
        let of = |node: NodeId| images.get(&(node, depth));
        let poly = match value {
            _ if value.nodes().all(|node| of(node).is_none()) => return Ok(value.clone()),
            Value::Formula(lit) => {
                return Ok(Value::Formula(images[&(lit.node(), depth)].formula()?.signed(lit.is_positive())));
            }
            Value::Number(poly) => poly,
        };
        let factor =
            |node: NodeId| of(node).map_or_else(|| Ok(Poly::node(node)), |image| image.number().cloned());
        if let Some(node) = poly.as_node() {
            return factor(node).map(Value::Number);
        }
        let mut pairs = Vec::new();
        for (monomial, a) in poly.terms() {
            let mut product = monomial.first().map_or_else(|| Ok(Poly::number(1)), |&first| factor(first))?;
            for &node in monomial.iter().skip(1) {
                product = self.times(&product, &factor(node)?)?;
            }
            self.budget.allocate(8 + words(a) + words(poly.denominator()))?;
            pairs.push([
                Poly::new(vec![(Default::default(), a.clone())], poly.denominator().clone(), &self.budget)?,
                product,
            ]);
        }
        Poly::sum_of_products(&pairs.iter().map(<[Poly; 2]>::each_ref).collect::<Vec<_>>(), &self.budget)
            .map(Value::Number)
    }
}
