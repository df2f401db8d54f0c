//! Simplifying new assertions before they are encoded.
//!
//! Each step gives a constant that the search has not yet seen a definition that the assertions imply.
//! So nothing is lost, later assertions stay legal, and a model extends by evaluating the definitions.

use super::engine::Core;
use super::graph::{Expr, Formula, Graph, NodeId, Shape};
use super::substitute::Substitution;
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::num::{Int, Linear};

/// Each round may uncover new equations, but few do after the first rounds.
const MAX_ROUNDS: usize = 6;

impl Graph {
    /// The operands of nested conjunctions, each once.
    pub fn conjuncts(&self, formulas: &[Formula]) -> Vec<Formula> {
        let (mut found, mut seen) = (Vec::new(), Set::default());
        let mut stack: Vec<Formula> = formulas.iter().rev().copied().collect();
        while let Some(formula) = stack.pop() {
            let node = &self[formula.node()];
            if !seen.insert(formula) {
                continue;
            } else if formula.is_positive() && node.shape == Shape::And {
                stack.extend(node.formulas.iter().rev());
            } else {
                found.push(formula);
            }
        }
        found
    }
}

impl Core {
    /// Conjuncts that, with the definitions, say the same as `assertions`.
    pub(super) fn preprocess(&mut self, assertions: &[Formula], cx: &Context) -> Result<Vec<Formula>, Stop> {
        let mut conjuncts = self.substitute_all(assertions, Map::default(), cx)?;
        for _ in 0..MAX_ROUNDS {
            let mut candidates =
                if cx.uses(Tactic::ZeroOne) { self.two_valued(&conjuncts) } else { Map::default() };
            if cx.uses(Tactic::SolveEquations) {
                conjuncts.iter().for_each(|&conjunct| self.solve_for_constant(conjunct, &mut candidates));
            }
            let before = self.definitions.order.len();
            if !candidates.is_empty() {
                conjuncts = self.substitute_all(&conjuncts, candidates, cx)?;
            }
            if self.definitions.order.len() == before {
                break;
            }
            cx.add(Tactic::SolveEquations.counter(), (self.definitions.order.len() - before) as u64);
        }
        Ok(conjuncts)
    }

    fn substitute_all(
        &mut self,
        formulas: &[Formula],
        candidates: Map<NodeId, Expr>,
        cx: &Context,
    ) -> Result<Vec<Formula>, Stop> {
        let mut substitution =
            Substitution::new(&mut self.graph, &mut self.definitions, &self.encoder, candidates);
        let images =
            formulas.iter().map(|&formula| Ok(substitution.apply(&Expr::Bool(formula), cx)?.formula()));
        let images = images.collect::<Result<Vec<_>, Stop>>()?;
        Ok(self.graph.conjuncts(&images))
    }

    fn is_free(&self, node: NodeId) -> bool {
        matches!(self.graph[node].shape, Shape::IntConstant(_) | Shape::BoolConstant(_) | Shape::Bit(_))
            && !self.encoder.knows(node)
    }

    fn solve_for_constant(&self, conjunct: Formula, candidates: &mut Map<NodeId, Expr>) {
        let node = &self.graph[conjunct.node()];
        let is_open = |node: NodeId| self.is_free(node) && !candidates.contains_key(&node);
        let solved = match node.shape {
            Shape::Zero if conjunct.is_positive() => {
                // The newest constant is the one most likely to be defined by the others.
                node.forms[0]
                    .terms()
                    .iter()
                    .rev()
                    .find(|(var, a)| a.is_unit() && is_open(*var))
                    .map(|(var, a)| (*var, Expr::Int(Linear::var(*var) - &(&node.forms[0] * a))))
            }
            Shape::Xor => [(1, 0), (0, 1)]
                .into_iter()
                .find(|&(own, _)| is_open(node.formulas[own].node()))
                .map(|(own, other)| {
                    (
                        node.formulas[own].node(),
                        Expr::Bool(node.formulas[other].signed(!conjunct.is_positive())),
                    )
                }),
            _ => is_open(conjunct.node())
                .then(|| (conjunct.node(), Expr::Bool(Formula::constant(conjunct.is_positive())))),
        };
        candidates.extend(solved);
    }

    /// Defines each constant that can take only two values by a Boolean.
    fn two_valued(&mut self, conjuncts: &[Formula]) -> Map<NodeId, Expr> {
        let mut ranges: Map<NodeId, [Option<Int>; 2]> = Map::default();
        for conjunct in conjuncts {
            let node = &self.graph[conjunct.node()];
            if node.shape == Shape::NonNegative
                && let [(var, _)] = node.forms[0].terms()
                && self.is_free(*var)
            {
                let ([low, high], edge) = (ranges.entry(*var).or_default(), -&node.forms[0].constant);
                if conjunct.is_positive() {
                    *low = low.take().max(Some(edge));
                } else {
                    *high = high.take().into_iter().chain([edge - 1]).min();
                }
            }
        }
        let mut candidates = Map::default();
        for (var, range) in ranges {
            if let [Some(low), Some(high)] = range
                && low <= high
                && &high - &low <= Int::ONE
            {
                let bit = self.graph.formula(Shape::Bit(var), &[], []);
                candidates.insert(
                    var,
                    Expr::Int(self.graph.int_ite(bit, Linear::number(high), Linear::number(low))),
                );
            }
        }
        candidates
    }
}
