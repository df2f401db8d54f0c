//! The evaluation of terms in a model.
//!
//! Every model is checked here against the terms as the user wrote them, and `get-value` is answered here. So that it
//! is a real second opinion, the evaluator uses only the definitions of the operators. The exception is a quantified
//! formula, which it hands to the caller's [`Judge`].
//!
//! It never rounds, and it guesses only after `Evaluator::guessing`. A term has an exact value, or else the evaluator
//! *cannot tell*. Then it cannot tell any term whose value depends on that one (Kleene's three-valued logic). So if `p`
//! cannot be told, `(and p true)` cannot either, but `(and p false)` is false.
//!
//! Terms may be nested very deeply, so there is no recursion: one stack holds the tasks, and another the finished
//! values. A call of a recursive function is *unfolded*, which is to evaluate its body in a new frame, as an
//! interpreter would.

use super::model::{Model, Uninterpreted};
use super::op::Op;
use super::operator_values::{foreign_value, operator_value};
use super::recursion::guard_of;
use super::sorts::{Sort, Structure};
use super::store::{Function, Kind, Reach, Term, Terms, TotalDefinition};
use super::tuning::{MAX_UNFOLDED_CALLS, MAX_VALUE_BITS};
use crate::base::{Context, Map, Stop};
use crate::num::Int;

/// The steps that are counted for each call of a recursive function.
const UNFOLDING_STEPS: usize = 32;

/// Tells whether a quantified formula without free variables holds in a model, or gives `None` if it cannot find out.
/// That takes a search, so the caller supplies this function.
pub type Judge = fn(Term, &Terms, &Model, &Context) -> Result<Option<bool>, Stop>;

/// What a model makes of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evaluation {
    /// The integer that stands for the value in the [`Model`]. Truth values are 0 and 1.
    Exact(Int),
    /// No verdict, value or optimum may rest on the term.
    CannotTell(Doubt),
}

/// Why a term has no exact value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Doubt {
    #[error("the value of a quantified formula could not be found")]
    Quantifier,
    #[error("a real number has a denominator that the model cannot hold")]
    Denominator,
    #[error("a recursive function is not known to terminate")]
    Recursion,
    #[error("it takes more than {MAX_UNFOLDED_CALLS} calls of recursive functions")]
    TooManyCalls,
    #[error("the model does not interpret an opaque sort or operator")]
    OpaqueSort,
}

impl Evaluation {
    fn of_truth(value: bool) -> Self {
        Self::Exact(u32::from(value).into())
    }

    /// The value of a formula, if it has an exact one.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Exact(number) => Some(number.is_positive()),
            Self::CannotTell(_) => None,
        }
    }
}

/// What the evaluator still has to do.
enum Task {
    /// Go on with a term, of whose arguments the first `count` are done.
    Continue { term: Term, count: usize },
    /// The body of the innermost frame is done, and gives the value of this call.
    Return { call: Term },
}

/// A call of a recursive function, by the values of its arguments.
#[derive(PartialEq, Eq, Hash)]
struct Invocation {
    function: Function,
    arguments: Vec<Int>,
}

/// A call whose body is being evaluated.
struct Frame {
    invocation: Invocation,
    /// The values of the parameters, and of the shared terms of the body.
    known: Map<Term, Evaluation>,
}

/// Evaluates terms in one model. It keeps the values of shared subterms from one call of [`Self::evaluate`] to the
/// next.
pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    /// The values of terms outside all frames.
    known: Map<Term, Evaluation>,
    /// The values of the calls that have been unfolded.
    invocations: Map<Invocation, Evaluation>,
    tasks: Vec<Task>,
    frames: Vec<Frame>,
    /// The stack of finished values. The arguments of the innermost unfinished term are on top.
    done: Vec<Evaluation>,
    /// A buffer for the exact arguments of one term, kept to save allocations.
    numbers: Vec<Int>,
    /// See [`Self::remembering`].
    remembers_all: bool,
    /// See [`Self::guessing`].
    may_guess: bool,
    judge: Judge,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, model: &'a Model, judge: Judge) -> Self {
        Self {
            terms,
            model,
            known: Map::default(),
            invocations: Map::default(),
            tasks: Vec::new(),
            frames: Vec::new(),
            done: Vec::new(),
            numbers: Vec::new(),
            remembers_all: false,
            may_guess: false,
            judge,
        }
    }

    /// Makes it keep the value of every subterm, for a caller who will ask about many of them.
    pub fn remembering(self) -> Self {
        Self { remembers_all: true, ..self }
    }

    /// Makes it guess, for a caller who only chooses a path through a formula and reports no value. A term of an opaque
    /// sort, such as a string, is then what the search took it to be. A quantified formula that cannot be told is true.
    pub(super) fn guessing(self) -> Self {
        Self { may_guess: true, ..self }
    }

    /// What the model makes of `root`, in which all definitions must be expanded. Arguments are evaluated from left to
    /// right, before the term that has them. Besides the limits of `cx`, a value of more than [`MAX_VALUE_BITS`] stops
    /// it.
    pub fn evaluate(&mut self, root: Term, cx: &Context) -> Result<Evaluation, Stop> {
        // An evaluation that was stopped may have left these behind.
        self.tasks.clear();
        self.frames.clear();
        self.tasks.push(Task::Continue { term: root, count: 0 });
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Continue { term, count } => self.advance(term, count, cx)?,
                Task::Return { call } => {
                    let frame = self.frames.pop().expect("a call has its frame");
                    let evaluation = self.done.pop().expect("the body has left its value");
                    self.invocations.insert(frame.invocation, evaluation.clone());
                    self.finish(call, evaluation);
                }
            }
        }
        Ok(self.done.pop().expect("the root has left its value"))
    }

    /// Does the next piece of work on `term`, of whose arguments `count` are done. It reuses a value that was kept, or
    /// starts on the next argument, or, once all are done, unfolds the call or applies the operator.
    fn advance(&mut self, term: Term, count: usize, cx: &Context) -> Result<(), Stop> {
        let kind = self.terms.kind(term);
        // The body of a quantifier has no value by itself, so the whole formula is left to the judge.
        let arguments = if matches!(kind, Kind::Quantified(_)) { &[] } else { self.terms.arguments(term) };
        let first = self.done.len() - count;
        if count == 0
            && self.is_remembered(term)
            && let Some(evaluation) = self.known_here().get(&term).cloned()
        {
            self.done.push(evaluation);
        } else if let Some(&next) = arguments.get(count) {
            self.tasks.push(Task::Continue { term, count: count + 1 });
            // In the body of a recursive function, an argument whose guard fails is skipped, as it might not terminate.
            // One such argument is the branch of an `ite` that is not taken.
            if !self.frames.is_empty()
                && let Some(guard) = guard_of(kind, count)
                && self.done[first + guard.place].truth() != Some(guard.truth)
            {
                self.done.push(Evaluation::CannotTell(Doubt::Recursion));
            } else {
                self.tasks.push(Task::Continue { term: next, count: 0 });
            }
        } else if let Kind::Call(function) = kind
            && let Some(definition) = self.terms.total_definition(function)
        {
            cx.tick(UNFOLDING_STEPS)?;
            self.unfold(term, definition, first);
        } else {
            let evaluation = self.combine(term, first, cx)?;
            self.finish(term, evaluation);
        }
        Ok(())
    }

    /// Whether the value of `term` is kept, since it may be needed again. That of a variable is kept by its frame.
    fn is_remembered(&self, term: Term) -> bool {
        match self.terms.kind(term) {
            Kind::Variable(_) => true,
            _ if self.terms.arguments(term).is_empty() => false,
            _ => self.remembers_all || self.terms.is_shared(term),
        }
    }

    /// The values that are kept for the body under way, or for the top level.
    fn known_here(&mut self) -> &mut Map<Term, Evaluation> {
        self.frames.last_mut().map_or(&mut self.known, |frame| &mut frame.known)
    }

    /// Hands the value of `term` to the term that waits for it.
    fn finish(&mut self, term: Term, evaluation: Evaluation) {
        if self.is_remembered(term) {
            self.known_here().insert(term, evaluation.clone());
        }
        self.done.push(evaluation);
    }

    /// Starts on the body of a `call`, and takes its arguments off `done`, where they stand from `first` on. The call
    /// is finished at once if an argument cannot be told, if its value is known, or if [`MAX_UNFOLDED_CALLS`] is
    /// reached.
    fn unfold(&mut self, call: Term, definition: &TotalDefinition, first: usize) {
        let arguments = self.done.split_off(first);
        let mut values = Vec::new();
        for argument in &arguments {
            match argument {
                Evaluation::Exact(value) => values.push(value.clone()),
                Evaluation::CannotTell(_) => return self.finish(call, argument.clone()),
            }
        }
        let invocation = Invocation { function: definition.function, arguments: values };
        if let Some(evaluation) = self.invocations.get(&invocation) {
            return self.finish(call, evaluation.clone());
        }
        if self.invocations.len() + self.frames.len() >= MAX_UNFOLDED_CALLS {
            return self.finish(call, Evaluation::CannotTell(Doubt::TooManyCalls));
        }
        let known = definition.parameters.iter().copied().zip(arguments).collect();
        self.frames.push(Frame { invocation, known });
        self.tasks.extend([Task::Return { call }, Task::Continue { term: definition.body, count: 0 }]);
    }

    /// Evaluates `term`, and takes its arguments off `done`, where they stand from `first` on.
    fn combine(&mut self, term: Term, first: usize, cx: &Context) -> Result<Evaluation, Stop> {
        // This counts no work, and only gives the limits a chance to stop the evaluation.
        cx.tick(0)?;
        let with_doubt = despite_doubt(self.terms.kind(term), &self.done[first..]);
        self.numbers.clear();
        for argument in self.done.drain(first..) {
            if let Evaluation::Exact(number) = argument {
                self.numbers.push(number);
            }
        }
        let evaluation = match with_doubt {
            Some(evaluation) => evaluation,
            None => self.compute(term, &self.numbers, cx)?,
        };
        if let Evaluation::Exact(number) = &evaluation {
            cx.tick(number.cost())?;
            if number.bits() > MAX_VALUE_BITS {
                return Err(Stop::Memory);
            }
        }
        Ok(evaluation)
    }

    /// Whether the terms of a sort have values to report.
    ///
    /// A *candidate* holds values that are not known to satisfy the assertions, so it may show which of its strings are
    /// equal. But it must not say what an operator of strings gives. Each such operator has a hidden last argument of
    /// the sort [`Structure::extension`], and refusing a value to that argument refuses one to the operator.
    fn has_values(&self, sort: Sort) -> bool {
        let sorts = &self.terms.sorts;
        if self.model.is_candidate {
            sorts.structure(sort) != Some(&Structure::extension())
        } else {
            sorts.has_exact_values(sort)
        }
    }

    /// Evaluates `term`, whose arguments have these exact values.
    fn compute(&self, term: Term, values: &[Int], cx: &Context) -> Result<Evaluation, Stop> {
        let sort = self.terms.sort(term);
        if self.terms.reach(term) == Reach::Opaque && !self.may_guess && !self.has_values(sort) {
            return Ok(Evaluation::CannotTell(Doubt::OpaqueSort));
        }
        Ok(match self.terms.kind(term) {
            Kind::Op(op) => Evaluation::Exact(operator_value(op, values, self.model, cx)?),
            Kind::Bool(value) => Evaluation::of_truth(value),
            Kind::Number(index) => Evaluation::Exact(self.terms.number_at(index).clone()),
            Kind::Parameter(..) | Kind::Defined(_) => {
                unreachable!("definitions are expanded before a term is evaluated")
            }
            // A function whose recursion terminates is evaluated by its own equation, so that equation holds.
            Kind::Quantified(_) if self.terms.is_total_axiom(term) => Evaluation::of_truth(true),
            Kind::Quantified(_) => match (self.judge)(term, self.terms, self.model, cx)? {
                Some(holds) => Evaluation::of_truth(holds),
                None if self.may_guess => Evaluation::of_truth(true),
                None => Evaluation::CannotTell(Doubt::Quantifier),
            },
            Kind::Trigger => Evaluation::of_truth(true),
            Kind::Member(member, owner) => {
                cx.tick(self.model.objects.cost(member, Sort::Other(owner), values))?;
                Evaluation::Exact(self.model.lookup(Uninterpreted::Member(member, owner), values))
            }
            Kind::Foreign(operation) => match foreign_value(operation, sort, values, self.model) {
                Some(value) => Evaluation::Exact(value),
                None => Evaluation::CannotTell(Doubt::Denominator),
            },
            Kind::Variable(_) => {
                unreachable!("a variable is below its quantifier, or has its value in a frame")
            }
            Kind::Call(function) => {
                let head = Uninterpreted::Declared(function);
                // A recursive function gets here only if it is not known to terminate, so it cannot be run. Its table
                // is no proof of its value. Only a candidate may report a row of it, as the search's guess.
                if self.terms.declaration(function).is_recursive
                    && !(self.model.is_candidate && self.model.listed(head, values).is_some())
                {
                    return Ok(Evaluation::CannotTell(Doubt::Recursion));
                }
                let value = self.model.lookup(head, values);
                if sort == Sort::Bool {
                    Evaluation::of_truth(value.is_positive())
                } else {
                    Evaluation::Exact(value)
                }
            }
        })
    }
}

/// The value of a term that has an argument which cannot be told. The other arguments may still decide it, and
/// otherwise it inherits the doubt. It is `None` if all arguments are exact.
fn despite_doubt(kind: Kind, arguments: &[Evaluation]) -> Option<Evaluation> {
    let doubt = arguments.iter().find(|argument| matches!(argument, Evaluation::CannotTell(_)))?;
    let has = |list: &[Evaluation], value: bool| list.iter().any(|argument| argument.truth() == Some(value));
    Some(match (kind, arguments) {
        (Kind::Op(Op::And), _) if has(arguments, false) => Evaluation::of_truth(false),
        (Kind::Op(Op::Or), _) if has(arguments, true) => Evaluation::of_truth(true),
        (Kind::Op(Op::Implies), [premises @ .., conclusion])
            if has(premises, false) || conclusion.truth() == Some(true) =>
        {
            Evaluation::of_truth(true)
        }
        (Kind::Op(Op::Mul), _) if arguments.contains(&Evaluation::Exact(Int::ZERO)) => {
            Evaluation::Exact(Int::ZERO)
        }
        (Kind::Op(Op::Ite), [condition, then, otherwise]) => match condition.truth() {
            Some(true) => then.clone(),
            Some(false) => otherwise.clone(),
            None if then == otherwise => then.clone(),
            None => doubt.clone(),
        },
        _ => doubt.clone(),
    })
}
