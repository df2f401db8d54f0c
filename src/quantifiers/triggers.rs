//! Choosing the patterns of a *universal*, a formula `forall x. ...`. A *pattern*, or *trigger*, is a term such as
//! `f(x)`, each match of which calls for an instance (see `pattern.rs`). `theory.rs` asks once, when the universal is
//! encoded.
//!
//! The first of these that gives anything is taken:
//!
//! 1. The patterns that the user gave with `:pattern`.
//! 2. Patterns that are inferred from the calls in the body. `forall x. f(g(x)) = x` gets `g(x)`.
//! 3. No pattern, but a few *fallback instances* at the edges of its atoms. For `x >= c`, those are at `c - 1`, `c`,
//!    `c + 1` and 0.
//!
//! A node is *open* if it mentions a variable of this universal, and *ground* if it has no free variable at all. A
//! *slot* is a variable, by its position among those of the universal.

use super::pattern::{Argument, Pattern, PatternCall, Place, Slot, Triggers, arguments};
use super::tuning::{MAX_FALLBACK_INSTANCES, MAX_INFERRED_PATTERNS, MAX_PATTERN_CALLS};
use crate::base::{Context, Set, Stop};
use crate::graph::{Form, Formula, Graph, NodeId, Shape, View};
use crate::num::Int;
use crate::term::{Sort, Uninterpreted};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// How to instantiate the negation of the existential formula `quantifier`.
pub fn choose_triggers(graph: &Graph, quantifier: NodeId, cx: &Context) -> Result<Triggers, Stop> {
    let existential = graph.existential(quantifier);
    let chooser = Chooser { graph, variables: existential.variables().collect() };
    let mut patterns = chooser.given_patterns(existential.body, cx)?;
    let mut fallback_instances = Vec::new();
    if patterns.is_empty() {
        let open = graph.nodes_below([existential.body.node()], |node| chooser.is_open(node), cx)?;
        cx.tick(MAX_PATTERN_CALLS * open.len())?;
        patterns = chooser.inferred_patterns(&open);
        if patterns.is_empty() {
            fallback_instances = chooser.fallback_instances(&open);
        }
    }
    Ok(Triggers { variables: chooser.variables.len(), patterns, fallback_instances })
}

/// The variables to which matching `pattern` gives values.
fn bound_slots(pattern: &Pattern) -> BTreeSet<Slot> {
    let mut slots = BTreeSet::new();
    for argument in arguments(pattern) {
        if let Argument::Variable { slot, .. } = argument {
            slots.insert(*slot);
        }
    }
    slots
}

/// Whether `pattern` has arithmetic over a variable. Such a pattern matches almost anything, and so is a last resort.
fn has_arithmetic(pattern: &Pattern) -> bool {
    arguments(pattern).any(|argument| match argument {
        Argument::Variable { offset, .. } => !offset.is_zero(),
        Argument::Any => true,
        Argument::Ground(_) | Argument::Nested => false,
    })
}

/// Whether `node` is a call that a pattern can hold. Division by zero is a call too, but not one that the user wrote.
fn is_pattern_call(graph: &Graph, node: NodeId) -> bool {
    let Shape::Call(head) = graph.shape(node) else { return false };
    !matches!(head, Uninterpreted::DivByZero | Uninterpreted::ModByZero)
}

/// A call in the body that could be a pattern, or part of one.
struct Eligible {
    call: NodeId,
    /// The variables to which matching it gives values.
    slots: BTreeSet<Slot>,
    has_arithmetic: bool,
}

/// The choice of patterns for one universal.
struct Chooser<'a> {
    graph: &'a Graph,
    /// The variables of the universal, in increasing order.
    variables: Vec<NodeId>,
}

impl Chooser<'_> {
    /// Whether `node` mentions a variable of this universal.
    fn is_open(&self, node: NodeId) -> bool {
        self.graph.free_variables(node).iter().any(|variable| self.variables.contains(variable))
    }

    /// Whether `node` is a call that mentions some variables of this universal, and none of an inner quantifier.
    fn is_matchable(&self, node: NodeId) -> bool {
        is_pattern_call(self.graph, node)
            && self.is_open(node)
            && self.graph.free_variables(node).iter().all(|variable| self.variables.contains(variable))
    }

    fn binds_all(&self, slots: &BTreeSet<Slot>) -> bool {
        slots.len() == self.variables.len()
    }

    /// What a pattern asks of an argument that is written as `form`.
    fn argument(&self, form: &Form) -> Argument {
        if let Some(term) = form.as_var()
            && is_pattern_call(self.graph, term)
        {
            // A ground call that is a number is looked up among the calls too, and not compared by value. Its value at
            // the point means nothing unless the assignment needs that call. An object always has its class for a
            // value.
            let is_ground_number = self.graph.is_ground(term) && !self.graph.is_object(term);
            if self.is_open(term) || is_ground_number {
                return Argument::Nested;
            }
        }
        let mut with_variables = form.terms().iter().filter(|(term, _)| !self.graph.is_ground(*term));
        let Some((term, coefficient)) = with_variables.next() else { return Argument::Ground(form.clone()) };
        // Only `x + offset` can be solved for `x` whatever it is matched with. `2*x` would need a division.
        if with_variables.next().is_none()
            && coefficient.is_one()
            && let Ok(position) = self.variables.binary_search(term)
        {
            return Argument::Variable { slot: Slot::new(position), offset: form - &Form::var(*term) };
        }
        Argument::Any
    }

    /// The pattern whose outermost calls are `outermost`. It is cut off after [`MAX_PATTERN_CALLS`] calls, and so may
    /// give values to fewer variables than those calls mention.
    fn compile(&self, outermost: &[NodeId]) -> Pattern {
        let mut pattern = Pattern::default();
        let mut pending: Vec<(NodeId, Option<Place>)> =
            outermost.iter().rev().map(|&call| (call, None)).collect();
        while pattern.len() < MAX_PATTERN_CALLS
            && let Some((node, parent)) = pending.pop()
        {
            let View::Call { head, arguments: forms } = self.graph.view(node) else {
                unreachable!("only calls are pending")
            };
            let arguments: Vec<Argument> = forms.iter().map(|form| self.argument(form)).collect();
            for (position, (argument, form)) in arguments.iter().zip(forms).enumerate() {
                if let (Argument::Nested, Some(inner)) = (argument, form.as_var()) {
                    pending.push((inner, Some(Place { call: pattern.next_id(), argument: position })));
                }
            }
            pattern.push(PatternCall { head, arguments, parent });
        }
        pattern
    }

    /// The patterns that the user gave, without those that leave a variable out. Only the calls in them count, so
    /// `f(x) + 1` gives the pattern `f(x)`.
    fn given_patterns(&self, body: Formula, cx: &Context) -> Result<Vec<Pattern>, Stop> {
        let mut patterns = Vec::new();
        for conjunct in self.graph.conjuncts(&[body]) {
            if self.graph.shape(conjunct.node()) != Shape::Trigger {
                continue;
            }
            let is_above_the_calls = |node| self.is_open(node) && !self.is_matchable(node);
            let mut outermost = BTreeSet::new();
            for node in self.graph.nodes_below([conjunct.node()], is_above_the_calls, cx)? {
                outermost.extend(self.graph.children(node).filter(|&child| self.is_matchable(child)));
            }
            let pattern = self.compile(&Vec::from_iter(outermost));
            if self.binds_all(&bound_slots(&pattern)) {
                patterns.push(pattern);
            }
        }
        Ok(patterns)
    }

    /// The calls among the `open` nodes, best first: those with the most variables, and among them those without
    /// arithmetic. A *good* pattern has all the variables and no arithmetic. A call is left out if one below it is good
    /// already, since the smaller matches wherever the larger does. `open` must list children before their parents.
    fn eligible_calls(&self, open: &[NodeId]) -> Vec<Eligible> {
        let mut calls = Vec::new();
        let mut holds_good_pattern: Set<NodeId> = Set::default();
        for &node in open {
            if self.graph.children(node).any(|child| holds_good_pattern.contains(&child)) {
                holds_good_pattern.insert(node);
            } else if self.is_matchable(node) {
                let pattern = self.compile(&[node]);
                let eligible = Eligible {
                    call: node,
                    slots: bound_slots(&pattern),
                    has_arithmetic: has_arithmetic(&pattern),
                };
                if self.binds_all(&eligible.slots) && !eligible.has_arithmetic {
                    holds_good_pattern.insert(node);
                }
                calls.push(eligible);
            }
        }
        calls.sort_by_key(|eligible| (Reverse(eligible.slots.len()), eligible.has_arithmetic));
        calls
    }

    /// Up to [`MAX_INFERRED_PATTERNS`] calls that each give values to all the variables, or else one *multi-pattern* of
    /// calls that do so together. There are none if some variable gets a value from no call.
    fn inferred_patterns(&self, open: &[NodeId]) -> Vec<Pattern> {
        let calls = self.eligible_calls(open);
        let Some(best) = calls.first() else { return Vec::new() };
        if self.binds_all(&best.slots) {
            let is_as_good = |other: &&Eligible| {
                self.binds_all(&other.slots) && other.has_arithmetic == best.has_arithmetic
            };
            let chosen = calls.iter().take_while(is_as_good).take(MAX_INFERRED_PATTERNS);
            return chosen.map(|eligible| self.compile(&[eligible.call])).collect();
        }
        let mut covered = BTreeSet::new();
        let mut together = Vec::new();
        for eligible in &calls {
            if !eligible.slots.is_subset(&covered) {
                covered.extend(&eligible.slots);
                together.push(eligible.call);
            }
        }
        let pattern = self.compile(&together);
        if self.binds_all(&bound_slots(&pattern)) { vec![pattern] } else { Vec::new() }
    }

    /// The first [`MAX_FALLBACK_INSTANCES`] combinations of the values that are worth trying for each variable. There
    /// are none if some variable has no such value.
    fn fallback_instances(&self, open: &[NodeId]) -> Vec<Vec<Form>> {
        let mut lists: Vec<Vec<Form>> = vec![Vec::new()];
        for &variable in &self.variables {
            let values = self.fallback_values(variable, open);
            let longer = lists.iter().flat_map(|list| {
                values.iter().map(move |value| [list, std::slice::from_ref(value)].concat())
            });
            lists = longer.take(MAX_FALLBACK_INSTANCES).collect();
        }
        lists
    }

    /// The ground values of `variable` at which an atom changes its truth. An integer also gets the values beside
    /// those, and 0. For `x >= t`, that makes `t - 1`, `t`, `t + 1` and 0.
    fn fallback_values(&self, variable: NodeId, open: &[NodeId]) -> BTreeSet<Form> {
        // Beside a bound on a real there is no nearest value, so of other sorts only the equations count.
        let is_integer = self.graph.sort_of(variable) == Sort::Int;
        let mut values = BTreeSet::new();
        for &node in open {
            let form = match self.graph.view(node) {
                View::Zero(form) => form,
                View::NonNegative(form) if is_integer => form,
                _ => continue,
            };
            // Solving `form = 0` for the variable gives a form only if its coefficient is 1 or -1.
            let Some(sign) = form.coefficient(variable).filter(|a| a.is_unit()) else { continue };
            let edge = Form::var(variable) - &(form * sign);
            if edge.vars().all(|term| self.graph.is_ground(term)) {
                if is_integer {
                    values.extend([edge.clone() - 1, edge.clone() + &Int::ONE]);
                }
                values.insert(edge);
            }
        }
        if is_integer {
            values.insert(Form::default());
        }
        values
    }
}
