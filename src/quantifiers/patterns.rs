//! The patterns of a quantifier: those that it was given, or else inferred ones.
use crate::base::{Context, Set, Stop};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, Node, NodeId, Shape};
use crate::graph::rewriting::Rewriting;
use crate::num::Linear;
use crate::quantifiers::{Argument, Pattern, Step, Universal};
use crate::solver::tuning::{MAX_INFERRED_PATTERNS, MAX_PATTERN_CALLS, MAX_PROBES};
use crate::term::{Sort, Uninterpreted};
use std::cmp::Reverse;
use std::collections::BTreeSet;

struct Compiler<'a> {
    graph: &'a Graph,
    variables: Vec<NodeId>,
}

impl Compiler<'_> {
    fn is_open(&self, node: NodeId) -> bool {
        self.graph.free_variables(node).iter().any(|variable| self.variables.contains(variable))
    }

    /// Whether it is a call that mentions some of the variables, and no others.
    fn is_matchable(&self, node: NodeId) -> bool {
        let is_call = matches!(self.graph[node].shape, Shape::Call(head) if !matches!(head, Uninterpreted::DivByZero | Uninterpreted::ModByZero));
        is_call
            && self.is_open(node)
            && self.graph.free_variables(node).iter().all(|variable| self.variables.contains(variable))
    }

    fn argument(&self, form: &Linear) -> Argument {
        let mut open = form.terms().iter().filter(|term| !self.graph.free_variables(term.0).is_empty());
        // A ground call is matched too, unless the e-graph has it. The arithmetic gives it no value until it is needed.
        match (open.next(), open.next()) {
            _ if form.as_var().is_some_and(|node| {
                matches!(
                    self.graph[node].shape,
                    Shape::Call(
                        Uninterpreted::Declared(_) | Uninterpreted::Member(..) | Uninterpreted::Foreign(..)
                    )
                )
            }) && form.vars().any(|node| {
                self.is_open(node)
                    || (self.graph.free_variables(node).is_empty() && !self.graph.is_object(node))
            }) =>
            {
                Argument::Call
            }
            (None, _) => Argument::Ground(form.clone()),
            (Some((node, a)), None)
                if a.is_one()
                    && let Ok(position) = self.variables.binary_search(node) =>
            {
                Argument::Variable(position, form - &Linear::var(*node))
            }
            _ => Argument::Any,
        }
    }

    fn compile(&self, calls: &[NodeId]) -> Pattern {
        let (mut pattern, mut pending) =
            (Vec::new(), calls.iter().rev().map(|&call| (call, None)).collect::<Vec<_>>());
        while let Some((call, parent)) = pending.pop().filter(|_| pattern.len() < MAX_PATTERN_CALLS) {
            let Node { shape: Shape::Call(head), forms, .. } = &self.graph[call] else {
                unreachable!("only calls are pending")
            };
            let arguments: Vec<Argument> = forms.iter().map(|form| self.argument(form)).collect();
            let inner = arguments
                .iter()
                .zip(forms)
                .enumerate()
                .filter(|(_, (argument, _))| matches!(argument, Argument::Call));
            pending.extend(
                inner.filter_map(|(place, (_, form))| Some((form.as_var()?, Some((pattern.len(), place))))),
            );
            pattern.push(Step { head: *head, arguments, parent });
        }
        pattern
    }

    /// The variables that a pattern binds, and whether it has arithmetic.
    fn rate(pattern: &Pattern) -> (BTreeSet<usize>, bool) {
        let arguments = || pattern.iter().flat_map(|step| &step.arguments);
        let bound = arguments().filter_map(|argument| {
            if let Argument::Variable(position, _) = argument { Some(*position) } else { None }
        });
        (
            bound.collect(),
            arguments().any(|argument| {
                matches!(argument, Argument::Any)
                    || matches!(argument, Argument::Variable(_, offset) if !offset.is_zero())
            }),
        )
    }

    fn binds_all(&self, pattern: &Pattern) -> bool {
        Self::rate(pattern).0.len() == self.variables.len()
    }

    /// The outermost calls of each trigger.
    fn given(&self, body: Formula, cx: &Context) -> Result<Vec<Pattern>, Stop> {
        let mut patterns = Vec::new();
        for trigger in self
            .graph
            .conjuncts(&[body])
            .into_iter()
            .filter(|conjunct| self.graph[conjunct.node()].shape == Shape::Trigger)
        {
            let around = Rewriting::below(
                [trigger.node()],
                self.graph,
                |_, node| self.is_open(node) && !self.is_matchable(node),
                cx,
            )?;
            let calls: BTreeSet<NodeId> = around
                .iter()
                .flat_map(|&node| self.graph[node].children())
                .filter(|&node| self.is_matchable(node))
                .collect();
            patterns.push(self.compile(&Vec::from_iter(calls)));
        }
        patterns.retain(|pattern| self.binds_all(pattern));
        Ok(patterns)
    }

    /// The innermost calls that bind all variables, or else a few that do so together.
    fn inferred(&self, open: &[NodeId]) -> Vec<Pattern> {
        let mut calls: Vec<(NodeId, BTreeSet<usize>, bool)> = Vec::new();
        let mut is_covered: Set<NodeId> = Set::default();
        for &node in open {
            if self.graph[node].children().any(|child| is_covered.contains(&child)) {
                is_covered.insert(node);
            } else if self.is_matchable(node) {
                let (bound, has_arithmetic) = Self::rate(&self.compile(&[node]));
                is_covered.extend((bound.len() == self.variables.len() && !has_arithmetic).then_some(node));
                calls.push((node, bound, has_arithmetic));
            }
        }
        calls.sort_by_key(|call| (Reverse(call.1.len()), call.2));
        let best =
            calls.iter().take_while(|call| call.1.len() == self.variables.len() && call.2 == calls[0].2);
        let singles: Vec<Pattern> =
            best.take(MAX_INFERRED_PATTERNS).map(|call| self.compile(&[call.0])).collect();
        let mut bound = BTreeSet::new();
        let together =
            calls.iter().filter(|call| call.1.iter().filter(|&&position| bound.insert(position)).count() > 0);
        let together = self.compile(&together.map(|call| call.0).collect::<Vec<_>>());
        if singles.is_empty() && self.binds_all(&together) { vec![together] } else { singles }
    }

    /// The values at and beside which an atom changes its truth.
    fn probes(&self, open: &[NodeId]) -> Vec<Vec<Linear>> {
        let mut tuples = vec![Vec::new()];
        for &variable in &self.variables {
            // Beside a bound on a real there is no nearest value.
            let is_integer = self.graph.sort_of(variable) == Sort::Int;
            let atoms = open
                .iter()
                .map(|&node| &self.graph[node])
                .filter(|node| node.shape == Shape::Zero || (is_integer && node.shape == Shape::NonNegative));
            let edges = atoms.filter_map(|atom| {
                Some(
                    Linear::var(variable)
                        - &(&atom.forms[0] * atom.forms[0].coefficient(variable).filter(|a| a.is_unit())?),
                )
            });
            let edges =
                edges.filter(|edge| edge.vars().all(|node| self.graph.free_variables(node).is_empty()));
            let mut values: BTreeSet<Linear> = edges
                .flat_map(|edge| [0, 1, -1].map(|step| edge.clone() - if is_integer { step } else { 0 }))
                .collect();
            values.extend(is_integer.then(Linear::default));
            tuples = tuples
                .iter()
                .flat_map(|tuple| {
                    values.iter().map(move |value| [&tuple[..], std::slice::from_ref(value)].concat())
                })
                .take(MAX_PROBES)
                .collect();
        }
        tuples
    }
}

/// How to instantiate the negation of an existential formula.
pub fn universal(graph: &Graph, quantifier: NodeId, cx: &Context) -> Result<Universal, Stop> {
    let (compiler, body) = (
        Compiler { graph, variables: graph[quantifier].forms[0].vars().collect() },
        graph[quantifier].formulas[0],
    );
    let mut universal = Universal {
        variables: compiler.variables.len(),
        patterns: compiler.given(body, cx)?,
        probes: Vec::new(),
    };
    if universal.patterns.is_empty() {
        let open = Rewriting::below([body.node()], graph, |_, node| compiler.is_open(node), cx)?;
        cx.tick(MAX_PATTERN_CALLS * open.len())?;
        universal.patterns = compiler.inferred(&open);
        if universal.patterns.is_empty() {
            universal.probes = compiler.probes(&open);
        }
    }
    Ok(universal)
}
