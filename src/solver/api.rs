//! The solver as Rust programs, and the script runner, see it.

use super::assertions::Assertions;
use super::options::Options;
use super::outcome::{Error, Optimum, Reason, Verdict};
use super::queries::check::{Decision, is_refuted, minimise_core, stopped};
use super::queries::confirm::Confirmed;
use super::queries::explain::{Explanation, explanation};
use super::queries::optimise::{Objective, optimise_all, too_large};
use super::queries::portfolio::race;
use super::queries::problem::Problem;
use super::queries::split::choose_split;
use super::tuning::MAX_SCOPES;
use crate::base::{Context, Counter, Limits, Stop};
use crate::euclid::body_with_gcd;
use crate::graph::Printer;
use crate::num::Int;
use crate::proof::Holes;
use crate::proof::certify;
use crate::quantifiers::recursion::{Equation, terminates};
use crate::term::{
    Declaration, Definition, Definitions, DefinitionsMark, Function, Kind, Model, Op, Quantifier, Sort, Term,
    TermError, Terms, TermsMark, TotalDefinition, show,
};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// What the last check left to ask about.
#[derive(Debug)]
pub(super) struct LastCheck {
    pub verdict: Verdict,
    pub assumptions: Vec<Term>,
    pub model: Option<Model>,
    core: Vec<Term>,
    optima: Vec<Optimum>,
    steps: u64,
}

/// A point to come back to with [`Solver::forget_symbols`].
#[derive(Clone, Copy, Debug)]
pub struct SymbolsMark(TermsMark, DefinitionsMark);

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
    pub(super) terms: Terms,
    definitions: Definitions,
    options: Options,
    pub(super) cx: Context,
    assertions: Assertions,
    /// The time that has gone into the next check already, by preparing its assertions.
    spent: Duration,
    /// Whether a limit stopped that, so that the rest is left to the check.
    is_lagging: bool,
    /// The steps that have gone into inductions over recursive definitions since the last check.
    induction_steps: u64,
    pub(super) answer: Option<LastCheck>,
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

    /// An application of a built-in operator.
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

    /// That `body` holds for some values of the declared constants `bound`. Outside it they keep their meaning.
    pub fn exists(&mut self, bound: &[Term], body: Term) -> Result<Term, Error> {
        self.bind(Quantifier::Exists, bound, body)
    }

    /// That `body` holds for all values of the declared constants `bound`.
    pub fn forall(&mut self, bound: &[Term], body: Term) -> Result<Term, Error> {
        self.bind(Quantifier::Forall, bound, body)
    }

    fn bind(&mut self, quantifier: Quantifier, bound: &[Term], body: Term) -> Result<Term, Error> {
        self.own(bound)?;
        self.expect_sort(body, Sort::Bool, "the body of a quantifier")?;
        let mut variables = Vec::new();
        for &constant in bound {
            let function = self.as_constant(constant).filter(|_| self.terms.arguments(constant).is_empty());
            let declaration = self
                .declaration(
                    function
                        .ok_or_else(|| Error::IllFormed("only a declared constant can be bound".into()))?,
                )
                .clone();
            variables.push(self.terms.declare_variable(&declaration.name, declaration.result));
        }
        let body = self.terms.replace(body, bound.iter().copied().zip(variables.iter().copied()).collect());
        Ok(self.terms.quantify(quantifier, &variables, body)?)
    }

    pub(super) fn own(&self, terms: &[Term]) -> Result<(), Error> {
        let foreign = terms.iter().any(|term| term.index() >= self.terms.len());
        if foreign { Err(Error::IllFormed("the term belongs to another solver".into())) } else { Ok(()) }
    }

    /// Does work for the next check ahead of it, so that its errors come at once. The limits on time, memory and
    /// steps apply, but meeting one is no error: the check will do what is left.
    fn prepare(&mut self, term: Option<Term>) -> Result<(), Error> {
        if self.is_lagging {
            return Ok(());
        }
        let started = self.start_clock();
        self.cx.tactics = self.options.effective_tactics();
        self.cx.set_limits(Limits {
            steps: self.options.steps_outside_checks(),
            ..self.options.limits(self.spent)
        });
        let Self { terms, definitions, assertions, options, cx, .. } = self;
        let outcome = assertions.catch_up(terms, definitions, options.proofs, cx).and_then(|()| match term {
            Some(term) => {
                assertions.search.translate(definitions.unfold(term, terms, cx)?, terms, cx).map(drop)
            }
            None => Ok(()),
        });
        self.charge_next_check(started);
        self.is_lagging = matches!(outcome, Err(Error::Stopped(_)));
        if self.is_lagging { Ok(()) } else { outcome }
    }

    /// The present time, if there is a timeout for which it matters.
    fn start_clock(&self) -> Option<Instant> {
        self.options.timeout.map(|_| Instant::now())
    }

    /// Counts the time since [`Self::start_clock`] towards the timeout of the next check.
    fn charge_next_check(&mut self, started: Option<Instant>) {
        if let Some(started) = started {
            self.spent += started.elapsed();
        }
    }

    fn expect_sort(&self, term: Term, sort: Sort, role: &str) -> Result<(), Error> {
        self.own(&[term])?;
        let found = self.terms.sort(term);
        if found == sort {
            Ok(())
        } else {
            Err(Error::IllFormed(format!("{role} must be {sort}, not {}", self.terms.sorts.name(found))))
        }
    }

    /// Checks that `term` has this sort and is within the theory.
    fn admit(&mut self, term: Term, sort: Sort, role: &str) -> Result<(), Error> {
        self.expect_sort(term, sort, role)?;
        self.prepare(Some(term))
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        self.expect_sort(formula, Sort::Bool, "an assertion")?;
        self.assertions.formulas.push(formula);
        self.prepare(None).inspect_err(|_| _ = self.assertions.formulas.pop())?;
        self.answer = None;
        Ok(())
    }

    /// Adds a formula that [`Self::unsat_core`] may name. It is simplified less than other assertions.
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> {
        self.admit(formula, Sort::Bool, "an assertion")?;
        self.assertions.tracked.push(formula);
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
        self.assertions.objectives.push(objective);
        self.answer = None;
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        if self.assertions.depth() == MAX_SCOPES {
            return Err(Error::TooLarge(format!("more than {MAX_SCOPES} open scopes")));
        }
        self.assertions.push();
        self.answer = None;
        Ok(())
    }

    /// Closes the innermost scope, and removes its assertions and objectives.
    pub fn pop(&mut self) -> Result<(), Error> {
        if !self.assertions.pop() {
            return Err(Error::Unavailable("no scope is open".into()));
        }
        self.answer = None;
        Ok(())
    }

    /// Removes all scopes, assertions and objectives. Terms and options stay.
    pub fn reset_assertions(&mut self) {
        (self.assertions, self.answer) = (Assertions::default(), None);
        (self.spent, self.is_lagging) = (Duration::ZERO, false);
    }

    /// Decides the assertions, and optimises the objectives.
    pub fn check(&mut self) -> Verdict {
        self.run(Vec::new())
    }

    /// Like [`Self::check`], with further formulas that hold for this check only.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Verdict, Error> {
        assumptions.iter().try_for_each(|&term| self.admit(term, Sort::Bool, "an assumption"))?;
        Ok(self.run(assumptions.to_vec()))
    }

    fn start_search(&mut self) {
        self.cx.tactics = self.options.effective_tactics();
        self.cx.set_limits(self.options.limits(std::mem::take(&mut self.spent)));
        self.cx.reseed(self.options.seed);
        self.induction_steps = 0;
    }

    pub(super) fn unfold(&mut self, terms: &[Term]) -> Result<Vec<Term>, Stop> {
        terms.iter().map(|&term| self.definitions.unfold(term, &mut self.terms, &self.cx)).collect()
    }

    /// The assertions and `assumptions`, with all definitions expanded.
    pub(super) fn unfold_problem(&mut self, assumptions: &[Term]) -> Result<[Vec<Term>; 2], Stop> {
        let formulas = std::mem::take(&mut self.assertions.formulas);
        let unfolded = self.unfold(&formulas);
        self.assertions.formulas = formulas;
        Ok([unfolded?, self.unfold(assumptions)?])
    }

    fn run(&mut self, mut assumptions: Vec<Term>) -> Verdict {
        self.start_search();
        self.cx.count(Counter::Checks);
        assumptions.extend(&self.assertions.tracked);
        let optima = vec![Optimum::Between(None, None); self.assertions.objectives.len()];
        let mut answer = LastCheck {
            verdict: Verdict::Sat,
            assumptions,
            model: None,
            core: Vec::new(),
            optima,
            steps: self.cx.steps(),
        };
        let verdict = self.solve(&mut answer).unwrap_or_else(Verdict::Unknown);
        self.options.interrupt.store(false, Ordering::Relaxed);
        answer.model = answer.model.or(self
            .assertions
            .search
            .candidate
            .take()
            .filter(|_| matches!(verdict, Verdict::Unknown(_))));
        if verdict == Verdict::Unknown(Reason::Memory) {
            self.assertions.drop_search();
        }
        self.is_lagging = self.assertions.is_lagging();
        self.answer =
            Some(LastCheck { verdict: verdict.clone(), steps: self.cx.steps() - answer.steps, ..answer });
        verdict
    }

    /// Fills in `answer` as far as the limits allow.
    fn solve(&mut self, answer: &mut LastCheck) -> Result<Verdict, Reason> {
        self.assertions
            .catch_up(&mut self.terms, &mut self.definitions, self.options.proofs, &self.cx)
            .map_err(stopped)?;
        let [assertions, assumptions] = self.unfold_problem(&answer.assumptions)?;
        let mut objectives = self.assertions.objectives.clone();
        for objective in &mut objectives {
            objective.term = self.definitions.unfold(objective.term, &mut self.terms, &self.cx)?;
        }
        let Self { terms, options, assertions: Assertions { search, .. }, cx, .. } = self;
        let problem =
            Problem { terms, assertions: &assertions, assumptions: &assumptions, engine: options.engine };
        match race(
            search,
            problem,
            if options.proofs { 0 } else { options.threads.saturating_sub(1) },
            options.seed,
            cx,
        )? {
            Decision::Unsat(failed) => {
                let failed =
                    if options.minimal_cores { minimise_core(search, problem, failed, cx) } else { failed };
                answer.core = failed.into_iter().map(|i| answer.assumptions[i]).collect();
                return Ok(Verdict::Unsat);
            }
            Decision::Sat(model) => answer.model = model.map(Confirmed::into_model),
        }
        if !objectives.is_empty() {
            // The probes are made in a scope of their own, so that they leave nothing behind.
            let model = answer.model.as_mut().ok_or_else(too_large)?;
            search.push(cx)?;
            let outcome = optimise_all(search, problem, &objectives, model, &mut answer.optima, cx);
            search.pop();
            outcome?;
        }
        Ok(Verdict::Sat)
    }

    /// The last answer, if nothing has changed since and its verdict suits.
    pub(super) fn answer(&self, what: &str, suits: impl Fn(&LastCheck) -> bool) -> Result<&LastCheck, Error> {
        let why = match &self.answer {
            Some(answer) if suits(answer) => return Ok(answer),
            None => "there has been no check since the assertions last changed",
            Some(LastCheck { verdict: Verdict::Sat, .. }) => "the last check was sat",
            Some(LastCheck { verdict: Verdict::Unsat, .. }) => "the last check was unsat",
            Some(_) => "the last check gave up",
        };
        Err(Error::Unavailable(format!("{what} is not available: {why}")))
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
        let explained = self.unfold_problem(&answer.assumptions.clone()).map_err(Reason::from).and_then(
            |[assertions, assumptions]| {
                let engine = self.options.engine;
                explanation(
                    Problem {
                        terms: &self.terms,
                        assertions: &assertions,
                        assumptions: &assumptions,
                        engine,
                    },
                    &self.cx,
                )
            },
        );
        self.options.interrupt.store(false, Ordering::Relaxed);
        explained.map_err(Error::Stopped)
    }

    /// After unknown: a formula that splits the last check into two that should be easier.
    pub(crate) fn split(&mut self) -> Result<Term, Error> {
        let assumptions =
            self.answer("split", |answer| matches!(answer.verdict, Verdict::Unknown(_)))?.assumptions.clone();
        self.cx.set_limits(self.options.evaluation_limits());
        self.assertions.catch_up(&mut self.terms, &mut self.definitions, self.options.proofs, &self.cx)?;
        let problem = self.unfold_problem(&assumptions)?;
        choose_split(&mut self.assertions.search, &mut self.terms, problem, &self.cx)?
            .ok_or_else(|| Error::Unavailable("split is not available: no formula is left open".into()))
    }

    /// Counters of the work done so far, by name. Which ones there are may change.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        let counters = Counter::ALL.iter().map(|&counter| (counter.name(), self.cx.counted(counter)));
        [("steps", self.cx.steps())].into_iter().chain(counters)
    }

    /// The lines of a proof of the last check, with these names for the declared functions.
    pub(super) fn refutation(
        &mut self,
        name: &dyn Fn(Function, &Terms) -> String,
    ) -> Result<(String, Holes), Error> {
        let effort = self.answer("proof", |answer| answer.verdict == Verdict::Unsat)?.steps;
        self.cx.set_limits(self.options.limits(Duration::ZERO));
        let evidence = self.assertions.search.evidence(&self.terms);
        let found = evidence
            .map(|evidence| certify(evidence, effort, &|function| name(function, &self.terms), &self.cx));
        self.options.interrupt.store(false, Ordering::Relaxed);
        found.ok_or_else(|| {
            Error::Unavailable("proof is not available: proofs were not asked for before the check".into())
        })
    }

    /// The assertions that are not tracked, the objectives, and what the last check assumed or the next one will.
    pub(super) fn problem(&self) -> (&[Term], &[Objective], &[Term]) {
        let Assertions { formulas, objectives, tracked, .. } = &self.assertions;
        (formulas, objectives, self.answer.as_ref().map_or(tracked, |answer| &answer.assumptions))
    }

    // What scripts need besides.

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }

    pub(crate) fn sort(&self, term: Term) -> Sort {
        self.terms.sort(term)
    }

    pub(crate) fn as_number(&self, term: Term) -> Option<&Int> {
        self.terms.as_number(term)
    }

    /// The function behind a declared constant.
    pub(crate) fn as_constant(&self, term: Term) -> Option<Function> {
        if let Kind::Call(function) = self.terms.kind(term) { Some(function) } else { None }
    }

    pub(crate) fn declaration(&self, function: Function) -> &Declaration {
        self.terms.declaration(function)
    }

    pub(crate) fn show(&self, term: Term, limit: usize) -> String {
        show(&self.terms, term, limit)
    }

    /// Like [`Self::apply`], but the error tells which argument is wrong.
    pub(crate) fn build(&mut self, op: Op, arguments: &[Term]) -> Result<Term, TermError> {
        self.terms.apply(op, arguments)
    }

    pub(crate) fn build_call(&mut self, function: Function, arguments: &[Term]) -> Result<Term, TermError> {
        self.terms.call(function, arguments)
    }

    pub(crate) fn check_call(
        &self,
        name: &str,
        parameters: &[Sort],
        arguments: &[Term],
    ) -> Result<(), TermError> {
        self.terms.check_call(name, parameters, arguments)
    }

    /// A parameter, for the body of a definition.
    pub(crate) fn parameter(&mut self, position: usize, sort: Sort) -> Term {
        self.terms.parameter(position, sort)
    }

    /// A variable, for the body of [`Self::quantify`].
    pub(crate) fn variable(&mut self, name: &str, sort: Sort) -> Term {
        self.terms.declare_variable(name, sort)
    }

    /// After a check that gave up: a product that it was working on, which is outside the decided ring.
    pub(crate) fn culprit(&self) -> Option<String> {
        let search = &self.assertions.search;
        self.answer.as_ref().filter(|answer| matches!(answer.verdict, Verdict::Unknown(_)))?;
        let node = search.theories().products.culprit().filter(|node| node.index() < search.graph().len())?;
        Some(Printer { graph: search.graph(), terms: &self.terms }.node(node))
    }

    pub(crate) fn has_parameter(&self, term: Term) -> bool {
        self.terms.has_parameter(term)
    }

    pub(crate) fn define(&mut self, name: &str, parameters: &[Sort], body: Term) -> Definition {
        self.definitions.define(name, parameters, body, &mut self.terms)
    }

    pub(crate) fn body(&self, definition: Definition) -> Term {
        self.definitions.body(definition)
    }

    pub(crate) fn build_use(
        &mut self,
        definition: Definition,
        arguments: &[Term],
    ) -> Result<Term, TermError> {
        self.definitions.apply(definition, arguments, &mut self.terms)
    }

    /// The formula that asserts a recursive definition. Finding out whether that terminates, and whether it defines
    /// the gcd, is work for the next check, and so it is under that check's limits.
    pub(crate) fn define_recursively(&mut self, equations: Vec<Equation>) -> Result<Term, Error> {
        let started = self.start_clock();
        let steps = self.options.steps.map(|steps| steps.saturating_sub(self.induction_steps));
        let mut cx = Context::default();
        cx.set_limits(Limits { steps, ..self.options.limits(self.spent) });
        let is_refuted = |terms: &Terms, formulas: &[Term]| is_refuted(terms, formulas, &cx);
        let is_total = terminates(&mut self.terms, &equations, is_refuted, &cx)?;
        let axioms = equations.iter().map(|equation| {
            equation.axiom(&mut self.terms, |terms| body_with_gcd(terms, equation, is_refuted, &cx))
        });
        let axioms: Vec<Term> = axioms.collect::<Result<_, _>>()?;
        if is_total {
            for (Equation { function, variables, body }, &axiom) in equations.into_iter().zip(&axioms) {
                self.terms.define_total(TotalDefinition { function, parameters: variables, body, axiom });
            }
        }
        self.charge_next_check(started);
        self.induction_steps += cx.steps();
        self.apply(Op::And, &axioms)
    }

    pub(crate) fn mark_symbols(&self) -> SymbolsMark {
        SymbolsMark(self.terms.mark(), self.definitions.mark())
    }

    /// Removes the terms made since `mark`, which was taken when a scope opened that is now closed.
    pub(crate) fn forget_symbols(&mut self, mark: SymbolsMark) {
        self.definitions.truncate(mark.1);
        self.terms.truncate(mark.0);
    }

    pub(crate) fn forget_check(&mut self) {
        self.answer = None;
    }

    /// Takes note that the last check may have had other assertions than were meant, so that it has found no optimum.
    pub(crate) fn forget_optima(&mut self) {
        if let Some(answer) = &mut self.answer {
            answer.optima.fill(Optimum::Between(None, None));
        }
    }
}
