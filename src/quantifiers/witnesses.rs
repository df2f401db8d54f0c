//! Evaluating quantified formulas over objects in a model. `solver/search/model.rs` does this for each such formula, so
//! that the check of the model can use its truth.
//!
//! The values of an object cannot be run through, so `exists x. P(x)` gets a few *attempts*. A *witness* is a constant
//! that the search has made to stand for such an `x`. Each attempt evaluates `P` with the value of a witness for `x`,
//! and if `P` is true then so is the formula. The last attempt leaves `x` without a value. If `P` has a truth value
//! even so, as `false and Q(x)` has, that is the formula's. Otherwise its truth cannot be told.
//!
//! The witnesses are only hints: the formula is evaluated as it was translated, before any substitution, so a wrong
//! witness or a wrong instance cannot make it true.

use crate::base::{Context, Map, Stop};
use crate::graph::{Form, Formula, Graph, NodeId, Shape, View, Witness, node_value};
use crate::num::Int;
use crate::term::{MAX_NUMBER_BITS, Model, Uninterpreted};

/// The values of nodes. `None` is a value that cannot be told.
type Values = Map<NodeId, Option<Int>>;

/// What is still to be done. Formulas may be nested too deeply for recursion.
enum Task {
    /// This node needs its value.
    Visit(NodeId),
    /// The children of this node have their values.
    Combine(NodeId),
    /// The body of the innermost quantifier has its value for one attempt.
    EndAttempt,
}

/// A quantifier whose body is being evaluated.
struct Frame {
    quantifier: NodeId,
    /// The lists of witnesses that are still to be tried, by their places in [`Graph::witnesses`].
    untried: Vec<usize>,
    /// Whether this is the last attempt, in which the variables have no values, so that its result holds for all.
    is_general: bool,
    /// The values, in this attempt, of the nodes that have free variables.
    values: Values,
}

/// An evaluator of the graph's formulas in one model, with a third result for what it cannot tell.
pub struct WitnessedEvaluator<'a> {
    graph: &'a Graph,
    model: &'a Model,
    /// The values of the constants that stand for witnesses.
    witness_values: &'a Map<NodeId, Int>,
    /// For each variable, the places in [`Graph::witnesses`] of the lists that have a witness for it.
    places: Map<NodeId, Vec<usize>>,
    /// The values of the nodes that have no free variable.
    closed: Values,
    /// The quantifiers that are being evaluated, outermost first.
    frames: Vec<Frame>,
    tasks: Vec<Task>,
}

impl<'a> WitnessedEvaluator<'a> {
    pub fn new(graph: &'a Graph, model: &'a Model, witness_values: &'a Map<NodeId, Int>) -> Self {
        let mut places: Map<NodeId, Vec<usize>> = Map::default();
        for (place, witnesses) in graph.witnesses().iter().enumerate() {
            for witness in witnesses {
                places.entry(witness.variable).or_default().push(place);
            }
        }
        Self {
            graph,
            model,
            witness_values,
            places,
            closed: Map::default(),
            frames: Vec::new(),
            tasks: Vec::new(),
        }
    }

    /// Whether a formula with no free variable holds, if that can be told.
    pub fn holds(&mut self, formula: Formula, cx: &Context) -> Result<Option<bool>, Stop> {
        self.tasks.push(Task::Visit(formula.node()));
        while let Some(task) = self.tasks.pop() {
            cx.tick(8)?;
            match task {
                Task::Visit(node) if self.values_for(node).contains_key(&node) => {}
                Task::Visit(node) if self.graph.shape(node) == Shape::Exists => self.enter(node, cx),
                Task::Visit(node) => {
                    self.tasks.push(Task::Combine(node));
                    self.tasks.extend(self.graph.children(node).map(Task::Visit));
                }
                Task::Combine(node) => {
                    // A number that is too long counts as one that cannot be told. Each squaring doubles the length, so
                    // a short formula could otherwise fill the memory, even in a part that does not matter.
                    let value = self.combine(node).filter(|value| value.bits() <= MAX_NUMBER_BITS);
                    cx.tick(value.as_ref().map_or(0, Int::cost))?;
                    self.set(node, value);
                }
                Task::EndAttempt => self.end_attempt(),
            }
        }
        Ok(self.truth(formula))
    }

    /// The table in which the value of `node` belongs.
    fn values_for(&self, node: NodeId) -> &Values {
        match self.frames.last() {
            Some(frame) if !self.graph.is_ground(node) => &frame.values,
            _ => &self.closed,
        }
    }

    fn set(&mut self, node: NodeId, value: Option<Int>) {
        match self.frames.last_mut() {
            Some(frame) if !self.graph.is_ground(node) => frame.values.insert(node, value),
            _ => self.closed.insert(node, value),
        };
    }

    fn value(&self, node: NodeId) -> Option<&Int> {
        self.values_for(node)[&node].as_ref()
    }

    fn truth(&self, formula: Formula) -> Option<bool> {
        Some(self.value(formula.node())?.is_one() == formula.is_positive())
    }

    /// The value of `form`, unless that of one of its terms cannot be told.
    fn number(&self, form: &Form) -> Option<Int> {
        let mut sum = form.constant.clone();
        for (node, coefficient) in form.terms() {
            sum.add_product(coefficient, self.value(*node)?);
        }
        Some(sum)
    }

    /// The value of a node whose children have been evaluated, if it can be told. An `and` with a false operand has one
    /// whatever the others are, and an `ite` needs only its condition and the branch that it takes.
    fn combine(&self, node: NodeId) -> Option<Int> {
        let of_truth = |holds: bool| Int::from(u32::from(holds));
        match self.graph.view(node) {
            View::BoolConstant(function) | View::IntConstant(function) => {
                Some(self.model.lookup(Uninterpreted::Declared(function), &[]))
            }
            View::Trigger { .. } => Some(of_truth(true)),
            View::And(operands) if operands.iter().any(|&operand| self.truth(operand) == Some(false)) => {
                Some(of_truth(false))
            }
            View::BoolIte(ite) => self.truth(ite.branch(self.truth(ite.condition)?)).map(of_truth),
            View::IntIte(ite) => self.number(ite.branch(self.truth(ite.condition)?)),
            _ if self.graph.children(node).any(|child| self.value(child).is_none()) => None,
            view => node_value(view, |child| self.value(child).expect("each child has a value"), self.model),
        }
    }

    /// Starts on a quantifier. It gets one attempt for each list of witnesses that has a constant for one of its
    /// variables, and then the last attempt, without values.
    fn enter(&mut self, quantifier: NodeId, cx: &Context) {
        let lists = self.graph.bound_variables(quantifier).filter_map(|variable| self.places.get(&variable));
        let mut untried: Vec<usize> = lists.flatten().copied().collect();
        cx.spend(untried.len());
        untried.sort_unstable();
        untried.dedup();
        self.begin_attempt(quantifier, untried);
    }

    /// Evaluates the body at the next witnesses, or with no values for its variables if none are left.
    fn begin_attempt(&mut self, quantifier: NodeId, mut untried: Vec<usize>) {
        let mut values = Values::default();
        // The variables of outer quantifiers keep the values that they have in the enclosing attempt.
        for &outer in self.graph.free_variables(quantifier) {
            values.insert(outer, self.value(outer).cloned());
        }
        let place = untried.pop();
        for variable in self.graph.bound_variables(quantifier) {
            // In an attempt with witnesses, a variable that has none did not matter. It gets 0, a value of every sort.
            values.insert(variable, place.map(|_| Int::ZERO));
        }
        if let Some(place) = place {
            // A variable that is free in the quantifier belongs to an outer one, and keeps the value that it has there.
            for Witness { variable, constant } in &self.graph.witnesses()[place] {
                if !self.graph.mentions(quantifier, *variable) {
                    values.insert(*variable, Some(self.witness_values[constant].clone()));
                }
            }
        }
        self.frames.push(Frame { quantifier, untried, is_general: place.is_none(), values });
        self.tasks.extend([Task::EndAttempt, Task::Visit(self.graph.existential(quantifier).body.node())]);
    }

    /// Gives the quantifier its value if this attempt settles it, and otherwise begins the next.
    fn end_attempt(&mut self) {
        let quantifier = self.frames.last().expect("an attempt has its frame").quantifier;
        let body_holds = self.truth(self.graph.existential(quantifier).body);
        let frame = self.frames.pop().expect("an attempt has its frame");
        if body_holds == Some(true) || frame.is_general {
            self.set(quantifier, body_holds.map(|holds| u32::from(holds).into()));
        } else {
            self.begin_attempt(quantifier, frame.untried);
        }
    }
}
