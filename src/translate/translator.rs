//! From the user's terms to the graph. Nested sums and conjunctions are flattened on the way down, so
//! that a chain of any depth costs linear time.

use crate::base::{Context, Stop};
use crate::graph::build::Graph;
use crate::graph::foreign::apply_foreign;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::operators::{Refusal, apply_function, apply_operator, constant, within_limit};
use crate::graph::record::{End, Job};
use crate::num::{Int, Linear};
use crate::quantifiers::eliminate::{exists, has_open_call};
use crate::solver::outcome::Error;
use crate::solver::tuning::MAX_FLATTENED_BITS;
use crate::term::{Kind, Model, Op, Quantifier, Sort, Term, Terms, Uninterpreted};
use std::sync::Arc;

enum Task {
    Visit(Term),
    /// Combine the last so many values.
    Build(Term, usize),
    /// Add up the last values, with these factors, and this constant.
    Sum(Term, Vec<Int>, Int),
}

#[derive(Debug, Default)]
pub struct Translator {
    /// The translations of shared terms, oldest first.
    known: Vec<(Term, Expr)>,
    /// By term, where it may be in `known`.
    places: Vec<u32>,
    /// If given, the declared symbols stand for their values in it.
    pub model: Option<Model>,
}

impl Translator {
    pub fn mark(&self) -> usize {
        self.known.len()
    }

    pub fn truncate(&mut self, mark: usize) {
        self.known.truncate(mark);
    }

    /// The quantified formulas that have been translated.
    pub fn quantified<'a>(&'a self, terms: &'a Terms) -> impl Iterator<Item = (Term, Formula)> + 'a {
        self.known
            .iter()
            .filter(|known| {
                known.0.index() < terms.len()
                    && matches!((terms.kind(known.0), &known.1), (Kind::Quantified(_), Expr::Bool(_)))
            })
            .map(|known| (known.0, known.1.formula()))
    }

    /// Whether `operand` was translated, and kept, before `term` was.
    pub fn precedes(&self, operand: Term, term: Term) -> bool {
        self.recall(operand).is_some() && self.places[operand.index()] < self.places[term.index()]
    }

    pub fn recall(&self, term: Term) -> Option<&Expr> {
        self.known
            .get(self.places[term.index()] as usize)
            .filter(|known| known.0 == term)
            .map(|known| &known.1)
    }

    pub fn translate(
        &mut self,
        root: Term,
        terms: &Terms,
        graph: &mut Graph,
        cx: &Context,
    ) -> Result<Expr, Error> {
        let (mut tasks, mut values) = (vec![Task::Visit(root)], Vec::new());
        self.places.resize(terms.len(), u32::MAX);
        if !Arc::ptr_eq(&graph.sorts, &terms.sorts) {
            graph.sorts = terms.sorts.clone();
        }
        while let Some(task) = tasks.pop() {
            let (term, built) = match task {
                Task::Visit(term) => {
                    match self.recall(term) {
                        Some(known) => values.push(known.clone()),
                        None => plan(term, terms, &mut tasks),
                    }
                    cx.tick(0)?;
                    continue;
                }
                Task::Build(term, count) => (
                    term,
                    build(
                        term,
                        values.split_off(values.len() - count),
                        terms,
                        self.model.as_ref(),
                        graph,
                        cx,
                    ),
                ),
                Task::Sum(term, factors, mut constant) => {
                    let mut summands = Vec::with_capacity(factors.len());
                    for (form, factor) in values
                        .drain(values.len() - factors.len()..)
                        .map(Expr::into_form)
                        .zip(factors.iter().rev())
                    {
                        cx.tick(form.len())?;
                        cx.make_room(form.len() * factor.bits() as usize / 8)?;
                        summands.extend(form.terms().iter().map(|(var, a)| (*var, a * factor)));
                        constant.add_product(factor, &form.constant);
                    }
                    (term, within_limit(Linear::new(summands, constant)).map(Expr::Int))
                }
            };
            let value = built.map_err(|refusal| match refusal {
                Refusal::TooLarge(what) => Error::TooLarge(what),
                Refusal::Stopped(stop) => stop.into(),
            })?;
            graph.report_steps(cx)?;
            if graph.record.is_some()
                || terms.is_shared(term)
                || matches!(terms.kind(term), Kind::Quantified(_))
            {
                self.places[term.index()] = self.known.len() as u32;
                self.known.push((term, value.clone()));
            }
            values.push(value);
        }
        Ok(values.pop().expect("the root has left its value"))
    }
}

/// The terms, with their factors, that `term` is the sum of, if it is one.
fn summands<'a>(term: Term, terms: &'a Terms, mut each: impl FnMut(Term, &Int)) -> bool {
    let number = |term: &'a Term| terms.as_number(*term);
    match (terms.kind(term), terms.arguments(term)) {
        (Kind::Op(Op::Add), all) => all.iter().for_each(|&summand| each(summand, &Int::ONE)),
        (Kind::Op(Op::Sub), all) => {
            all.iter().enumerate().for_each(|(i, &summand)| {
                each(summand, &Int::from(if i == 0 && all.len() > 1 { 1 } else { -1 }))
            });
        }
        (Kind::Op(Op::Mul), [a, b]) => match (number(a), number(b)) {
            (Some(factor), _) => each(*b, factor),
            (_, Some(factor)) => each(*a, factor),
            _ => return false,
        },
        _ => return false,
    }
    true
}

/// Schedules the operands of `term`, and the task that combines them.
fn plan(term: Term, terms: &Terms, tasks: &mut Vec<Task>) {
    let (kind, slot) = (terms.kind(term), tasks.len());
    tasks.push(Task::Build(term, terms.arguments(term).len()));
    let mut pending = Vec::new();
    if summands(term, terms, |summand, factor| pending.push((summand, factor.clone()))) {
        let (mut factors, mut constant) = (Vec::new(), Int::ZERO);
        while let Some((part, factor)) = pending.pop() {
            let open = !terms.is_shared(part) && factor.bits() <= MAX_FLATTENED_BITS;
            if let Some(number) = terms.as_number(part) {
                constant.add_product(number, &factor);
            } else if !(open
                && summands(part, terms, |summand, inner| pending.push((summand, inner * &factor))))
            {
                tasks.push(Task::Visit(part));
                factors.push(factor);
            }
        }
        tasks[slot] = Task::Sum(term, factors, constant);
    } else if matches!(kind, Kind::Op(Op::And | Op::Or)) {
        let mut pending = terms.arguments(term).to_vec();
        while let Some(part) = pending.pop() {
            if terms.kind(part) == kind && !terms.is_shared(part) {
                pending.extend(terms.arguments(part));
            } else {
                tasks.push(Task::Visit(part));
            }
        }
        tasks[slot] = Task::Build(term, tasks.len() - slot - 1);
    } else {
        tasks.extend(terms.arguments(term).iter().rev().copied().map(Task::Visit));
    }
}

fn build(
    term: Term,
    operands: Vec<Expr>,
    terms: &Terms,
    model: Option<&Model>,
    graph: &mut Graph,
    cx: &Context,
) -> Result<Expr, Refusal> {
    if let Kind::Call(function) | Kind::Variable(function) = terms.kind(term) {
        graph.declare(function, terms.sort(term));
    }
    match terms.kind(term) {
        Kind::Bool(value) => Ok(Expr::Bool(Formula::constant(value))),
        Kind::Variable(function) => {
            // A truth value is an integer that is positive or not.
            let variable = Linear::var(graph.intern(Shape::Variable(function), &[], []));
            Ok(if terms.sort(term) == Sort::Bool {
                Expr::Bool(graph.non_negative(variable - 1))
            } else {
                Expr::Int(variable)
            })
        }
        Kind::Quantified(quantifier) => {
            graph.note(|record| record.jobs.clear());
            let formula = quantify(graph, quantifier, &operands, cx)?;
            graph.note(|record| record.eliminations.insert(term, std::mem::take(&mut record.jobs)));
            Ok(Expr::Bool(formula))
        }
        Kind::Call(function) if let Some(model) = model.filter(|_| operands.is_empty()) => {
            let value = model.lookup(Uninterpreted::Declared(function), &[]);
            Ok(if terms.sort(term) == Sort::Bool {
                Expr::Bool(Formula::constant(value.is_positive()))
            } else {
                Expr::Int(Linear::number(value))
            })
        }
        Kind::Op(op) => apply_operator(graph, op, operands, cx),
        Kind::Call(function) if operands.is_empty() => Ok(constant(graph, function, terms.sort(term))),
        Kind::Call(function) => {
            Ok(apply_function(graph, Uninterpreted::Declared(function), terms.sort(term), operands))
        }
        Kind::Member(member, owner) => {
            Ok(apply_function(graph, Uninterpreted::Member(member, owner), terms.sort(term), operands))
        }
        Kind::Foreign(operation) => within_limit(apply_foreign(
            graph,
            operation,
            terms.sort(term),
            operands.into_iter().map(Expr::into_form).collect(),
        ))
        .map(Expr::Int),
        Kind::Trigger => {
            let (formulas, forms): (Vec<Expr>, Vec<Expr>) =
                operands.into_iter().partition(|operand| matches!(operand, Expr::Bool(_)));
            Ok(Expr::Bool(graph.trigger(
                &formulas.iter().map(Expr::formula).collect::<Vec<_>>(),
                forms.into_iter().map(Expr::into_form).collect(),
            )))
        }
        Kind::Number(index) => within_limit(Linear::number(terms.number_at(index).clone())).map(Expr::Int),
        Kind::Parameter(..) | Kind::Defined(_) => {
            unreachable!("definitions are expanded before a term is translated")
        }
    }
}

/// `operands` are the variables, and then the body.
fn quantify(
    graph: &mut Graph,
    quantifier: Quantifier,
    operands: &[Expr],
    cx: &Context,
) -> Result<Formula, Stop> {
    let (is_existential, (body, bound)) =
        (quantifier == Quantifier::Exists, operands.split_last().expect("a quantifier has a body"));
    let variables: Vec<NodeId> =
        bound.iter().flat_map(Expr::nodes).flat_map(|node| graph.free_variables(node)).copied().collect();
    let mut conjuncts = graph.conjuncts(&[body.formula().signed(is_existential)]);
    for &variable in &variables {
        let ends = graph
            .sorts
            .greatest(graph.sort_of(variable))
            .map(|greatest| [Linear::var(variable), -Linear::var(variable) + &greatest]);
        conjuncts.extend(ends.into_iter().flatten().map(|end| graph.non_negative(end)));
    }
    let is_trigger = |graph: &Graph, conjunct: Formula| {
        conjunct.is_positive() && graph[conjunct.node()].shape == Shape::Trigger
    };
    // Given patterns are kept to, unless there is no function that they could be guarding.

    let (triggers, claims): (Vec<Formula>, Vec<Formula>) =
        conjuncts.iter().partition(|&&conjunct| is_trigger(graph, conjunct));
    let formula = if !triggers.is_empty() && has_open_call(graph, &variables, &claims, cx)? {
        let body = graph.and(conjuncts);
        let quantified = graph.quantifier(variables, body);
        let end = Some(End { quantified, closed: Vec::new(), nested: None });
        graph.note(|record| record.jobs.push(Job { end, ..Job::new(body, None) }));
        quantified
    } else {
        let body = graph.and(claims);
        exists(graph, &variables, body, cx)?
    };
    Ok(formula.signed(is_existential))
}
