//! Counterexample-guided instantiation, for universals over integers alone (after Reynolds, King and Kuncak).
//!
//! A *universal* is `not exists x. body`, and an *instance* of it is `not body` with a term for `x`. When the search
//! ends at a point that satisfies the instances so far, that point is a *candidate*: it may still break the universal
//! elsewhere. `solver/search/nested.rs` then puts each universal on *trial*. The constants in its body get their values
//! at the candidate, and a new search looks for an `x` that makes the body true. If there is none, the universal holds.
//! Otherwise that `x` is a counterexample, and an instance near it rules the candidate out.
//!
//! For `not exists x. c < x < d`, the candidate `c = 0, d = 5` has the counterexample `x = 3`. `projection.rs` turns
//! that into the term `c + 1`, whose instance says `d <= c + 1`.

use super::projection::Projection;
use crate::base::{Context, Stop};
use crate::graph::{Binding, Expr, Form, Formula, Graph, NodeId, Rewriter, Substitution, View};
use crate::num::Int;
use crate::term::Sort;

/// A search that is new and has a graph of its own. The solver supplies it.
pub trait Subsearch {
    fn rewriter(&mut self) -> &mut Rewriter;

    /// Looks for values of the constants `unknowns` that make `formula` true.
    fn solve(&mut self, formula: Formula, unknowns: &[NodeId], cx: &Context)
    -> Result<SubsearchAnswer, Stop>;
}

/// What [`Subsearch::solve`] has found.
pub enum SubsearchAnswer {
    /// A value for each unknown, in order.
    Values(Vec<Int>),
    /// No values make the formula true.
    NoValues,
    Unknown,
}

/// What a candidate makes of one universal.
pub enum TrialOutcome {
    Holds,
    /// There is a counterexample. Each list has a term for each variable, and so gives an instance. The candidate
    /// breaks at least one of these instances.
    Broken(Vec<Vec<Form>>),
    /// The universal could not be put on trial, or the search for a counterexample gave no answer.
    Undecided,
}

/// One universal at one candidate.
pub struct Trial {
    variables: Vec<NodeId>,
    body: Formula,
    /// The value of each constant in the body.
    constants: Substitution,
}

impl Trial {
    /// The trial of the negation of `quantifier`, where `value` gives the candidate's values. It is `None` if the body
    /// has anything but integer arithmetic and Boolean structure. A constant that has no value may as well be 0.
    pub fn new(
        quantifier: NodeId,
        graph: &Graph,
        value: impl Fn(NodeId) -> Option<Int>,
        cx: &Context,
    ) -> Result<Option<Self>, Stop> {
        let existential = graph.existential(quantifier);
        let mut constants = Substitution::default();
        for node in graph.nodes_below([existential.body.node()], |_| true, cx)? {
            if !matches!(graph.sort_of(node), Sort::Int | Sort::Bool) {
                return Ok(None);
            }
            match graph.view(node) {
                View::BoolConstant(_) => {
                    constants.insert(node, Expr::Bool(Formula::constant(value(node) == Some(Int::ONE))));
                }
                View::IntConstant(_) | View::Skolem => {
                    constants.insert(node, Expr::Int(Form::number(value(node).unwrap_or(Int::ZERO))));
                }
                View::Call { .. } | View::Bit { .. } | View::Unit => return Ok(None),
                // These mean the same in any graph.
                View::And(_)
                | View::Xor { .. }
                | View::BoolIte(_)
                | View::NonNegative(_)
                | View::Zero(_)
                | View::Divides { .. }
                | View::Distinct(_)
                | View::Exists(_)
                | View::Trigger { .. }
                | View::Mention(_)
                | View::Variable(_)
                | View::IntIte(_)
                | View::Quotient { .. }
                | View::Remainder { .. }
                | View::Gcd { .. }
                | View::Product { .. }
                | View::Cofactor { .. } => {}
            }
        }
        Ok(Some(Self { variables: existential.variables().collect(), body: existential.body, constants }))
    }

    /// Looks for a counterexample with `subsearch`. The terms of its instances are made by `rewriter`, whose graph has
    /// the universal.
    pub fn run(
        self,
        rewriter: &mut Rewriter,
        subsearch: &mut dyn Subsearch,
        cx: &Context,
    ) -> Result<TrialOutcome, Stop> {
        let numbers: Vec<Form> = match self.find_counterexample(&rewriter.graph, subsearch, cx)? {
            SubsearchAnswer::Values(values) => values.into_iter().map(Form::number).collect(),
            SubsearchAnswer::NoValues => return Ok(TrialOutcome::Holds),
            SubsearchAnswer::Unknown => return Ok(TrialOutcome::Undecided),
        };
        // Projection evaluates terms by copying them into a spare graph with numbers for their constants and variables,
        // where the rewriter folds them to numbers.
        let mut scratch = rewriter.blank();
        let mut copy = self.constants;
        copy.copy(self.variables.iter().copied(), &rewriter.graph, &mut scratch, cx)?;
        let bindings = bind_copies(&copy, &self.variables, numbers.iter().cloned());
        let projected =
            Projection { rewriter, scratch, copy, bindings, cx }.terms(self.body, &self.variables)?;
        // If the terms may have missed the counterexample, its own numbers make a second instance. That one is sure to
        // break the candidate, though it rules out little else.
        let instances =
            if projected.is_counterexample { vec![projected.terms] } else { vec![projected.terms, numbers] };
        Ok(TrialOutcome::Broken(instances))
    }

    /// Has `subsearch` solve the body, which it copies into that search's graph with the candidate's numbers for the
    /// constants, and with new constants for the variables.
    fn find_counterexample(
        &self,
        graph: &Graph,
        subsearch: &mut dyn Subsearch,
        cx: &Context,
    ) -> Result<SubsearchAnswer, Stop> {
        let inner = subsearch.rewriter();
        let unknowns: Vec<NodeId> =
            self.variables.iter().map(|&variable| inner.graph.skolem(graph.sort_of(variable))).collect();
        let mut copy = self.constants.clone();
        copy.copy([self.body.node()], graph, inner, cx)?;
        let bindings = bind_copies(&copy, &self.variables, unknowns.iter().copied().map(Form::var));
        let open = copy.formula(self.body);
        let closed = Substitution::of_variables(inner, [open.node()], &bindings, cx)?.formula(open);
        subsearch.solve(closed, &unknowns, cx)
    }
}

/// Binds the copies of `variables` to `values`.
fn bind_copies(
    copy: &Substitution,
    variables: &[NodeId],
    values: impl Iterator<Item = Form>,
) -> Vec<Binding> {
    let bind = |(&variable, value)| {
        let copied = copy.get(variable).and_then(|image| image.form().as_var());
        Binding { variable: copied.expect("a variable is copied as a variable"), value }
    };
    variables.iter().zip(values).map(bind).collect()
}
