//! The walk that translates a term, as the user wrote it, into a formula or a form of the graph. The search calls it
//! for each assertion, assumption and objective. The rewriter builds and simplifies each part.
//!
//! Terms may be nested too deeply for recursion, so this is a stack machine. Visiting a term schedules its operands and
//! then the task that combines them. Each task that ends leaves one translation on the stack of values. For `(< x y)`
//! the tasks are: visit `x`, visit `y`, and build the comparison from the last two values.

use super::flatten::{FlatSum, flatten_junction, flatten_sum};
use crate::base::{Context, IdVec, Map, Stop};
use crate::graph::{Expr, Form, Formula, NodeId, Refusal, Rewriter, within_limit};
use crate::num::Int;
use crate::quantifiers::eliminate::{Cases, quantify};
use crate::term::{Function, Kind, Model, Op, Quantifier, Sort, Term, Terms, Uninterpreted};

/// What is still to be done in the walk.
enum Task {
    /// Translate this term, unless that has been done.
    Visit(Term),
    /// Build this term from the last `operands` values.
    Build { term: Term, operands: usize },
    /// Add up the last values, which are those of the summands of this term from left to right.
    AddUp { term: Term, sum: FlatSum },
}

/// Translates terms, and keeps the translations that will be asked for again.
#[derive(Debug, Default)]
pub struct Translator {
    /// The translations that are kept, oldest first. They are those of quantifiers and of *shared* terms, which are
    /// arguments more than once, and those of all terms if a proof is wanted.
    known: Vec<(Term, Expr)>,
    /// Where each term is in `known`, if it is there at all. Closing a scope leaves stale positions behind, so
    /// [`Self::recall`] checks the entry that it finds.
    positions: IdVec<Term, u32>,
    /// How each quantifier was eliminated, if a proof is wanted.
    eliminations: Map<Term, Cases>,
    /// If there is a model, the declared constants stand for their values in it.
    model: Option<Model>,
}

/// A formula of the user's, and its translation.
pub struct Translated {
    pub term: Term,
    pub formula: Formula,
}

impl Translator {
    /// A translator that puts the values of `model` in place of the declared constants.
    pub fn with_values_of(model: Model) -> Self {
        Self { model: Some(model), ..Self::default() }
    }

    /// The present state, to come back to with [`Self::truncate`] when a scope closes.
    pub fn mark(&self) -> usize {
        self.known.len()
    }

    /// Forgets the translations since `mark`.
    pub fn truncate(&mut self, mark: usize) {
        self.known.truncate(mark);
    }

    /// The translation of `term`, if it is kept. The term must have existed at the last call of [`Self::translate`].
    pub fn recall(&self, term: Term) -> Option<&Expr> {
        let (known, expr) = self.known.get(self.positions[term] as usize)?;
        (*known == term).then_some(expr)
    }

    /// Whether `operand` was translated, and kept, before `term` was.
    pub fn precedes(&self, operand: Term, term: Term) -> bool {
        self.recall(operand).is_some() && self.positions[operand] < self.positions[term]
    }

    /// The cases into which a quantifier was split. They are kept only if a proof is wanted, and this panics otherwise.
    pub fn elimination(&self, quantifier: Term) -> &Cases {
        &self.eliminations[&quantifier]
    }

    /// The quantified formulas that have been translated and that `terms` still has, each with its translation.
    pub fn quantified<'a>(&'a self, terms: &'a Terms) -> impl Iterator<Item = Translated> + 'a {
        self.known.iter().filter_map(|(term, expr)| match expr {
            Expr::Bool(formula)
                if term.index() < terms.len() && matches!(terms.kind(*term), Kind::Quantified(_)) =>
            {
                Some(Translated { term: *term, formula: *formula })
            }
            _ => None,
        })
    }

    /// What `root` is in the graph. The uses of `define-fun`s in it must have been expanded. It is refused if a number
    /// in it grows too large, or if a limit is reached.
    pub fn translate(
        &mut self,
        root: Term,
        terms: &Terms,
        rewriter: &mut Rewriter,
        cx: &Context,
    ) -> Result<Expr, Refusal> {
        self.positions.grow_to(terms.len(), || u32::MAX);
        rewriter.graph.share_sorts(&terms.sorts);
        let mut tasks = vec![Task::Visit(root)];
        let mut values: Vec<Expr> = Vec::new();
        while let Some(task) = tasks.pop() {
            let (term, value) = match task {
                Task::Visit(term) => {
                    match self.recall(term) {
                        Some(known) => values.push(known.clone()),
                        None => schedule(term, terms, &mut tasks),
                    }
                    cx.tick(0)?;
                    continue;
                }
                Task::Build { term, operands } => {
                    let operands = values.split_off(values.len() - operands);
                    (term, self.build(term, operands, terms, rewriter, cx)?)
                }
                Task::AddUp { term, sum } => {
                    let operands = values.drain(values.len() - sum.summands.len()..);
                    (term, Expr::Int(add_up(sum, operands, cx)?))
                }
            };
            rewriter.graph.report_steps(cx)?;
            // A proof asks for every translation, this walk for those of shared terms, and a model for quantifiers.
            let is_needed_again = rewriter.record.is_kept()
                || terms.is_shared(term)
                || matches!(terms.kind(term), Kind::Quantified(_));
            if is_needed_again {
                self.positions[term] = self.known.len() as u32;
                self.known.push((term, value.clone()));
            }
            values.push(value);
        }
        Ok(values.pop().expect("the root has left its value"))
    }

    /// The translation of `term`, from those of its operands.
    fn build(
        &mut self,
        term: Term,
        operands: Vec<Expr>,
        terms: &Terms,
        rewriter: &mut Rewriter,
        cx: &Context,
    ) -> Result<Expr, Refusal> {
        let sort = terms.sort(term);
        Ok(match terms.kind(term) {
            Kind::Bool(value) => Expr::Bool(Formula::constant(value)),
            Kind::Number(index) => Expr::Int(within_limit(Form::number(terms.number_at(index).clone()))?),
            Kind::Op(op) => rewriter.apply_operator(op, operands, cx)?,
            Kind::Call(function) => {
                rewriter.graph.declare(function, sort);
                if operands.is_empty() {
                    self.constant(function, sort, rewriter)
                } else {
                    rewriter.apply_function(Uninterpreted::Declared(function), sort, operands)
                }
            }
            // A function that comes with an array sort or a datatype, such as `select`.
            Kind::Member(member, owner) => {
                rewriter.apply_function(Uninterpreted::Member(member, owner), sort, operands)
            }
            // An operation on reals or bit-vectors that no integer operator can stand for.
            Kind::Foreign(operation) => {
                let arguments = operands.into_iter().map(Expr::into_form).collect();
                Expr::Int(within_limit(rewriter.apply_foreign(operation, sort, arguments))?)
            }
            Kind::Variable(function) => {
                rewriter.graph.declare(function, sort);
                let variable = rewriter.graph.variable(function);
                rewriter.as_sort(Form::var(variable), sort)
            }
            Kind::Quantified(quantifier) => {
                Expr::Bool(self.quantifier(term, quantifier, &operands, rewriter, cx)?)
            }
            Kind::Trigger => Expr::Bool(trigger(operands, rewriter)),
            Kind::Parameter(..) | Kind::Defined(_) => {
                unreachable!("definitions are expanded before a term is translated")
            }
        })
    }

    /// The node of a declared constant, or its value if the translator has a model.
    fn constant(&self, function: Function, sort: Sort, rewriter: &mut Rewriter) -> Expr {
        let Some(model) = &self.model else { return rewriter.graph.constant(function) };
        let value = model.lookup(Uninterpreted::Declared(function), &[]);
        if sort == Sort::Bool {
            Expr::Bool(Formula::constant(value.is_positive()))
        } else {
            Expr::Int(Form::number(value))
        }
    }

    /// Translates the quantifier `term`, whose `operands` are its variables and then its body. As many of the variables
    /// as possible are eliminated, so the result may have no quantifier.
    fn quantifier(
        &mut self,
        term: Term,
        quantifier: Quantifier,
        operands: &[Expr],
        rewriter: &mut Rewriter,
        cx: &Context,
    ) -> Result<Formula, Stop> {
        let (body, bound) = operands.split_last().expect("a quantifier has a body");
        // A Boolean variable has become the atom `v >= 1`, whose one free variable is the one to bind.
        let nodes = bound.iter().flat_map(Expr::nodes);
        let variables: Vec<NodeId> =
            nodes.flat_map(|node| rewriter.graph.free_variables(node)).copied().collect();
        // `forall x. p` is `not exists x. not p`.
        let is_existential = quantifier == Quantifier::Exists;
        let elimination = quantify(rewriter, variables, body.formula().signed(is_existential), cx)?;
        if rewriter.record.is_kept() {
            self.eliminations.insert(term, elimination.cases);
        }
        Ok(elimination.formula.signed(is_existential))
    }
}

/// Schedules the task that combines the operands of `term`, and above it their visits. The last task runs first, so
/// the operands go on from right to left.
fn schedule(term: Term, terms: &Terms, tasks: &mut Vec<Task>) {
    let own_slot = tasks.len();
    tasks.push(Task::Build { term, operands: terms.arguments(term).len() });
    if let Some(sum) = flatten_sum(term, terms) {
        tasks.extend(sum.summands.iter().map(|summand| Task::Visit(summand.term)));
        tasks[own_slot] = Task::AddUp { term, sum };
    } else if matches!(terms.kind(term), Kind::Op(Op::And | Op::Or)) {
        flatten_junction(term, terms, |operand| tasks.push(Task::Visit(operand)));
        tasks[own_slot] = Task::Build { term, operands: tasks.len() - own_slot - 1 };
    } else {
        tasks.extend(terms.arguments(term).iter().rev().copied().map(Task::Visit));
    }
}

/// The form of `sum`, where `operands` are the translations of its summands from left to right.
fn add_up(sum: FlatSum, operands: impl Iterator<Item = Expr>, cx: &Context) -> Result<Form, Refusal> {
    let mut constant = sum.constant;
    let mut terms: Vec<(NodeId, Int)> = Vec::with_capacity(sum.summands.len());
    for (form, summand) in operands.map(Expr::into_form).zip(sum.summands.iter().rev()) {
        cx.tick(form.len())?;
        cx.make_room(form.len() * summand.factor.bits() as usize / 8)?;
        terms.extend(form.terms().iter().map(|(term, a)| (*term, a * &summand.factor)));
        constant.add_product(&summand.factor, &form.constant);
    }
    within_limit(Form::new(terms, constant))
}

/// The formula that stands for one `:pattern` of a quantifier. It is always true, and only carries the pattern's terms.
fn trigger(operands: Vec<Expr>, rewriter: &mut Rewriter) -> Formula {
    let mut formulas = Vec::new();
    let mut forms = Vec::new();
    for operand in operands {
        match operand {
            Expr::Bool(formula) => formulas.push(formula),
            Expr::Int(form) => forms.push(form),
        }
    }
    rewriter.trigger(&formulas, forms)
}
