//! The solver as Rust programs, and the script runner, see it.

use super::check::{Decision, Problem};
use super::engine::Core;
use super::explain::{Explanation, explanation};
use super::optimise::{Objective, too_large};
use super::{Error, Optimum, Options, Verdict};
use crate::base::{Context, Counter, Limits};
use crate::divisibility::MAX_MODEL_BITS;
use crate::num::Int;
use crate::term::{Evaluator, Function, Model, Op, Sort, Term, Terms, Value};
use std::sync::atomic::Ordering;

/// The most scopes that may be open at once.
pub const MAX_SCOPES: usize = 1_000_000;

/// What the last check left to ask about.
#[derive(Debug)]
struct Answer {
    verdict: Verdict,
    assumptions: Vec<Term>,
    model: Option<Model>,
    core: Vec<Term>,
    optima: Vec<Optimum>,
}

/// How many assertions, tracked assertions and objectives there were when a scope opened.
type Scope = [usize; 3];

/// An incremental solver, which also owns the terms.
///
/// ```
/// use bezout::{Op, Solver, Sort, Value, Verdict};
///
/// let mut solver = Solver::new();
/// let x = solver.declare("x", Sort::Int);
/// let (twelve, four) = (solver.int(12), solver.int(4));
/// let gcd = solver.apply(Op::Gcd, &[x, twelve])?;
/// let constraints = [solver.apply(Op::Eq, &[gcd, four])?, solver.apply(Op::Gt, &[x, twelve])?];
/// for constraint in constraints {
///     solver.assert(constraint)?;
/// }
/// solver.minimize(x)?;
/// assert_eq!(solver.check(), Verdict::Sat);
/// assert_eq!(solver.value(x)?, Value::Int(16.into()));
/// # Ok::<(), bezout::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Solver {
    pub(crate) terms: Terms,
    options: Options,
    core: Core,
    cx: Context,
    assertions: Vec<Term>,
    tracked: Vec<Term>,
    objectives: Vec<Objective>,
    scopes: Vec<Scope>,
    answer: Option<Answer>,
}

impl Solver {
    /// A solver with no assertions and the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The settings, which may be changed at any time.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// A new constant. Its name serves only for printing. Like all terms, it outlives its scope.
    pub fn declare(&mut self, name: &str, sort: Sort) -> Term {
        self.terms.declare_constant(name, sort)
    }

    /// A new uninterpreted function.
    pub fn declare_function(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        self.terms.declare(name, parameters, result)
    }

    /// An integer constant.
    pub fn int(&mut self, value: impl Into<Int>) -> Term {
        self.terms.number(value.into())
    }

    /// `true` or `false`.
    pub fn bool(&mut self, value: bool) -> Term {
        self.terms.boolean(value)
    }

    /// An application of a built-in operator. Whether it is linear is checked when it is asserted.
    pub fn apply(&mut self, op: Op, arguments: &[Term]) -> Result<Term, Error> {
        self.own(arguments)?;
        Ok(self.terms.apply(op, arguments)?)
    }

    /// An application of an uninterpreted function.
    pub fn call(&mut self, function: Function, arguments: &[Term]) -> Result<Term, Error> {
        self.own(arguments)?;
        if function.index() >= self.terms.functions().len() {
            return Err(Error::IllFormed("the function belongs to another solver".into()));
        }
        Ok(self.terms.call(function, arguments)?)
    }

    fn own(&self, terms: &[Term]) -> Result<(), Error> {
        let foreign = terms.iter().any(|term| term.index() >= self.terms.len());
        if foreign { Err(Error::IllFormed("the term belongs to another solver".into())) } else { Ok(()) }
    }

    /// Prepares for work that is no check. Only the limit on memory applies to it.
    fn start_bookkeeping(&mut self) {
        self.cx.tactics = self.options.effective_tactics();
        self.cx.set_limits(Limits { memory: self.options.memory, ..Limits::default() });
    }

    /// Checks that `term` has this sort and is within the theory.
    fn admit(&mut self, term: Term, sort: Sort, role: &str) -> Result<super::graph::Expr, Error> {
        self.own(&[term])?;
        if self.terms.sort(term) != sort {
            return Err(Error::IllFormed(format!("{role} must be {sort}, not {}", self.terms.sort(term))));
        }
        self.start_bookkeeping();
        self.core.translate(term, &self.terms, &self.cx)
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        let translated = self.admit(formula, Sort::Bool, "an assertion")?.formula();
        self.core.assert(translated);
        self.assertions.push(formula);
        self.answer = None;
        Ok(())
    }

    /// Adds a formula that [`Self::unsat_core`] may name. It is simplified less than other assertions.
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> {
        self.admit(formula, Sort::Bool, "an assertion")?;
        self.tracked.push(formula);
        self.answer = None;
        Ok(())
    }

    /// Adds an objective to the innermost scope. Earlier objectives take priority over later ones.
    pub fn minimize(&mut self, term: Term) -> Result<(), Error> {
        self.add_objective(Objective { term, maximise: false })
    }

    /// Like [`Self::minimize`], but for the greatest value.
    pub fn maximize(&mut self, term: Term) -> Result<(), Error> {
        self.add_objective(Objective { term, maximise: true })
    }

    fn add_objective(&mut self, objective: Objective) -> Result<(), Error> {
        self.admit(objective.term, Sort::Int, "an objective")?;
        self.objectives.push(objective);
        self.answer = None;
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        if self.scopes.len() == MAX_SCOPES {
            return Err(Error::TooLarge(format!("more than {MAX_SCOPES} open scopes")));
        }
        self.start_bookkeeping();
        self.core.push(&self.cx)?;
        self.scopes.push([self.assertions.len(), self.tracked.len(), self.objectives.len()]);
        self.answer = None;
        Ok(())
    }

    /// Closes the innermost scope, and removes its assertions and objectives.
    pub fn pop(&mut self) -> Result<(), Error> {
        let [assertions, tracked, objectives] =
            self.scopes.pop().ok_or_else(|| Error::Unavailable("no scope is open".into()))?;
        self.core.pop();
        self.assertions.truncate(assertions);
        self.tracked.truncate(tracked);
        self.objectives.truncate(objectives);
        self.answer = None;
        Ok(())
    }

    /// Removes all scopes, assertions and objectives. Terms and options stay.
    pub fn reset_assertions(&mut self) {
        let Self { terms, options, cx, .. } = std::mem::take(self);
        *self = Self { terms, options, cx, ..Self::default() };
    }

    /// Decides the assertions, and optimises the objectives.
    pub fn check(&mut self) -> Verdict {
        self.run(Vec::new())
    }

    /// Like [`Self::check`], with further formulas that hold for this check only.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Verdict, Error> {
        assumptions.iter().try_for_each(|&term| self.admit(term, Sort::Bool, "an assumption").map(drop))?;
        Ok(self.run(assumptions.to_vec()))
    }

    fn start_search(&mut self) {
        self.cx.tactics = self.options.effective_tactics();
        self.cx.set_limits(self.options.limits());
        self.cx.reseed(self.options.seed);
    }

    fn run(&mut self, mut assumptions: Vec<Term>) -> Verdict {
        self.start_search();
        self.cx.count(Counter::Checks);
        assumptions.extend(&self.tracked);
        let Self { terms, options, core, cx, assertions, objectives, .. } = self;
        let problem = Problem { terms, assertions, assumptions: &assumptions, engine: options.engine };
        let (mut model, mut failed) = (None, Vec::new());
        let mut optima = vec![Optimum::Between(None, None); objectives.len()];
        let verdict =
            core.race(problem, options.threads.saturating_sub(1), options.seed, cx).and_then(|decision| {
                match decision {
                    Decision::Unsat(found) => {
                        failed = if options.minimal_cores {
                            core.minimise_core(problem, found, cx)
                        } else {
                            found
                        };
                        Ok(Verdict::Unsat)
                    }
                    Decision::Sat(found) => {
                        model = found;
                        if !objectives.is_empty() {
                            // The probes are made in a scope of their own, so that they leave nothing behind.
                            let model = model.as_mut().ok_or_else(too_large)?;
                            core.push(cx)?;
                            let outcome = core.optimise(problem, objectives, model, &mut optima, cx);
                            core.pop();
                            outcome?;
                        }
                        Ok(Verdict::Sat)
                    }
                }
            });
        options.interrupt.store(false, Ordering::Relaxed);
        let verdict = verdict.unwrap_or_else(Verdict::Unknown);
        let core = failed.into_iter().map(|i| assumptions[i]).collect();
        self.answer = Some(Answer { verdict: verdict.clone(), assumptions, model, core, optima });
        verdict
    }

    /// The last answer, if nothing has changed since and its verdict suits.
    fn answer(&self, what: &str, suits: impl Fn(&Answer) -> bool) -> Result<&Answer, Error> {
        let why = match &self.answer {
            Some(answer) if suits(answer) => return Ok(answer),
            None => "there has been no check since the assertions last changed",
            Some(Answer { verdict: Verdict::Sat, .. }) => "the last check was sat",
            Some(Answer { verdict: Verdict::Unsat, .. }) => "the last check was unsat",
            Some(_) => "the last check gave up",
        };
        Err(Error::Unavailable(format!("{what} is not available: {why}")))
    }

    pub(crate) fn model(&self) -> Result<&Model, Error> {
        let answer =
            self.answer("model", |answer| answer.verdict == Verdict::Sat || answer.model.is_some())?;
        answer.model.as_ref().ok_or_else(|| {
            let why = "one exists by the local-to-global theorem, but building it takes numbers";
            Error::Unavailable(format!("model is not available: {why} of more than {MAX_MODEL_BITS} bits"))
        })
    }

    /// The value of `term` in the model of the last check. After an optimisation that was stopped, that
    /// is the best model found.
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        self.own(&[term])?;
        Ok(Evaluator::new(&self.terms, self.model()?).value(term, &Context::default())?)
    }

    /// After unsat: tracked assertions and assumptions that cannot hold with the other assertions.
    pub fn unsat_core(&self) -> Result<&[Term], Error> {
        Ok(&self.answer("unsat core", |answer| answer.verdict == Verdict::Unsat)?.core)
    }

    /// What the last check found for each objective, in order.
    pub fn optima(&self) -> Result<&[Optimum], Error> {
        Ok(&self.answer("optimum", |answer| answer.verdict != Verdict::Unsat)?.optima)
    }

    /// Why the last check was sat or unsat. This solves the problem again, within the same limits.
    pub fn explain(&mut self) -> Result<Explanation, Error> {
        self.start_search();
        let answer = self.answer("explanation", |answer| !matches!(answer.verdict, Verdict::Unknown(_)))?;
        let problem = Problem {
            terms: &self.terms,
            assertions: &self.assertions,
            assumptions: &answer.assumptions,
            engine: self.options.engine,
        };
        let explained = explanation(problem, &self.cx).map_err(Error::Stopped);
        self.options.interrupt.store(false, Ordering::Relaxed);
        explained
    }

    /// Counters of the work done so far, by name. Which ones there are may change.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        let counters = Counter::ALL.iter().map(|&counter| (counter.name(), self.cx.counted(counter)));
        [("steps", self.cx.steps())].into_iter().chain(counters)
    }
}
