//! From the search's values to a model of the user's symbols, with lazy congruence for functions.

use super::engine::Core;
use super::graph::{Expr, Formula, NodeId, Shape};
use super::search::Point;
use crate::base::{Context, Counter, Map, Stop};
use crate::num::{Int, Linear};
use crate::term::Model;

/// Two calls of one function that have equal arguments, but were given different values.
pub type Clash = (NodeId, NodeId);

struct Valuation<'a> {
    core: &'a Core,
    point: &'a Point,
    /// Truth values are 0 and 1.
    values: Map<NodeId, Int>,
    model: Model,
    first_calls: Map<(Shape, Vec<Int>), NodeId>,
    clashes: Vec<Clash>,
}

impl Core {
    /// The model at `point`, for `functions` declared functions. Where calls clash, the first wins.
    pub(super) fn model(
        &self,
        point: &Point,
        functions: usize,
        cx: &Context,
    ) -> Result<(Model, Vec<Clash>), Stop> {
        let model = Model { constants: vec![Int::ZERO; functions], ..Model::default() };
        let mut valuation = Valuation {
            core: self,
            point,
            values: Map::default(),
            model,
            first_calls: Map::default(),
            clashes: Vec::new(),
        };
        self.encoder.calls.iter().try_for_each(|&call| valuation.evaluate(call, cx))?;
        for &(function, node) in &self.graph.constants {
            valuation.model.constants[function.index()] = if self.definitions.map.contains_key(&node) {
                valuation.evaluate(node, cx)?;
                valuation.values[&node].clone()
            } else {
                valuation.chosen(node)
            };
        }
        Ok((valuation.model, valuation.clashes))
    }

    /// Asserts that two calls of one function agree if their arguments do.
    pub(super) fn add_congruence(&mut self, (first, second): Clash, cx: &Context) {
        cx.count(Counter::CongruenceLemmas);
        let differences: Vec<Linear> =
            self.graph[first].forms.iter().zip(&self.graph[second].forms).map(|(a, b)| a - b).collect();
        let mut options: Vec<Formula> =
            differences.into_iter().map(|difference| !self.graph.zero(difference)).collect();
        options.push(self.graph.zero(Linear::var(first) - &Linear::var(second)));
        let lemma = self.graph.or(options);
        self.assert(lemma);
    }

    /// Adds every congruence lemma, for when there will be no model to look for clashes in.
    pub(super) fn add_all_congruences(&mut self, cx: &Context) -> Result<(), Stop> {
        let calls = self.encoder.calls.clone();
        for (i, &first) in calls.iter().enumerate() {
            for &second in &calls[..i] {
                cx.tick(16)?;
                if self.graph[first].shape == self.graph[second].shape {
                    self.add_congruence((first, second), cx);
                }
            }
        }
        Ok(())
    }
}

impl Valuation<'_> {
    /// What the search gave a node that has no definition.
    fn chosen(&self, node: NodeId) -> Int {
        let encoder = &self.core.encoder;
        match (self.core.graph[node].shape, self.point) {
            _ if !encoder.knows(node) => Int::ZERO,
            (Shape::BoolConstant(_) | Shape::Bit(_), _) => {
                u32::from(encoder.sat.trail().is_true(encoder.lit(Formula::of(node)))).into()
            }
            (_, Point::Oracle(values)) => values.get(&node).cloned().unwrap_or_default(),
            _ => encoder.arithmetic.value(&encoder.form(&Linear::var(node))),
        }
    }

    fn evaluate(&mut self, root: NodeId, cx: &Context) -> Result<(), Stop> {
        let mut stack = vec![root];
        while let Some(&node) = stack.last() {
            cx.tick(4)?;
            let waiting = stack.len();
            if !self.values.contains_key(&node) {
                let definition = self.core.definitions.map.get(&node);
                let needed =
                    self.core.graph[node].children().chain(definition.into_iter().flat_map(Expr::nodes));
                stack.extend(needed.filter(|child| !self.values.contains_key(child)));
                if stack.len() > waiting {
                    continue;
                }
                let value = match definition {
                    Some(Expr::Bool(formula)) => u32::from(self.truth(*formula)).into(),
                    Some(Expr::Int(form)) => self.number(form),
                    None => self.compute(node),
                };
                self.values.insert(node, value);
            }
            stack.pop();
        }
        Ok(())
    }

    fn truth(&self, formula: Formula) -> bool {
        self.values[&formula.node()].is_one() == formula.is_positive()
    }

    fn number(&self, form: &Linear) -> Int {
        form.terms().iter().map(|(var, a)| a * &self.values[var]).sum::<Int>() + &form.constant
    }

    fn compute(&mut self, id: NodeId) -> Int {
        let node = &self.core.graph[id];
        let (truth, number) =
            (|i: usize| self.truth(node.formulas[i]), |i: usize| self.number(&node.forms[i]));
        let holds = match node.shape {
            Shape::And => (0..node.formulas.len()).all(truth),
            Shape::Xor => truth(0) != truth(1),
            Shape::BoolIte => truth(if truth(0) { 1 } else { 2 }),
            Shape::NonNegative => !number(0).is_negative(),
            Shape::Zero => number(0).is_zero(),
            Shape::Divides => number(0).divides(&number(1)),
            Shape::BoolConstant(_) | Shape::Bit(_) | Shape::IntConstant(_) => return self.chosen(id),
            Shape::IntIte => return number(usize::from(!truth(0))),
            Shape::Quotient => return number(0).div_floor(&number(1)),
            Shape::Remainder => return number(0).modulo(&number(1)),
            Shape::Gcd => return number(0).gcd(&number(1)),
            Shape::Call(head) => {
                let (arguments, own) =
                    ((0..node.forms.len()).map(number).collect::<Vec<_>>(), self.chosen(id));
                if self.core.encoder.knows(id) {
                    let first = *self.first_calls.entry((node.shape, arguments.clone())).or_insert(id);
                    if *self
                        .model
                        .tables
                        .entry(head)
                        .or_default()
                        .entry(arguments.clone())
                        .or_insert(own.clone())
                        != own
                    {
                        self.clashes.push((first, id));
                    }
                }
                return self.model.lookup(head, &arguments);
            }
        };
        u32::from(holds).into()
    }
}
