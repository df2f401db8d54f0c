//! From s-expressions to terms. To *elaborate* an s-expression is to look up its names, check its sorts, and build its
//! term in the solver's store. `Session::elaborate` does that for the terms of each command.
//!
//! Terms may be nested very deeply, so two stacks stand in for recursion.
//!
//! One stack has the *tasks*, which are the lists that have been entered and not finished. The other has the *values*,
//! which are the terms of their finished parts. In `(+ x (* 2 y))`, just after `2`:
//!
//! ```text
//! tasks:   apply + to the values from 0 on,   apply * to the values from 1 on
//! values:  x, 2
//! ```
//!
//! This file has the loop, and `let`. `apply` finds out what a function's name means, `binders` has quantifiers and
//! `match`, `attributes` has `!`, and `higher_order` has Z3's `lambda` and its kin.

mod apply;
mod attributes;
mod binders;
mod higher_order;

use super::bit_vectors::bit_literal;
use super::environment::{EntryId, Environment};
use super::extensions::string_constant;
use super::foreign::{decimal, real_sort};
use super::sorts::resolve_sort;
use crate::base::{Context, Map};
use crate::num::Int;
use crate::smtlib::limits::SMALL_COMMAND_TOKENS;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::solver::{Error, Solver};
use crate::term::{Kind, Quantifier, Sort, Term, TermError};

/// What is left to do for a list. A field `first` is the index in the stack of values where those of the task start.
enum Task<'a> {
    /// Elaborate the remaining arguments, and apply the head of `whole` to them all.
    Apply { whole: Sexp<'a>, arguments: Items<'a>, first: usize },
    /// Elaborate the terms of the `remaining` bindings of a `let`, bind the names of all its `bindings` at once, and go
    /// into its body.
    Bind { bindings: Sexp<'a>, remaining: Items<'a>, body: Sexp<'a>, first: usize },
    /// Undo all bindings but the oldest `kept`.
    Unbind { kept: usize },
    /// Quantify a body. The values in the range `variables` are followed by the body, and then by its patterns.
    Quantify { body: Sexp<'a>, quantifier: Quantifier, variables: std::ops::Range<usize> },
    /// Elaborate the remaining terms of a pattern.
    Trigger { terms: Items<'a>, first: usize },
    /// Go on with the next case of a `match`, or finish it.
    Match(Match<'a>),
    /// Make an array of the last value, which is the body of this `lambda`.
    Abstract(Lambda<'a>),
    /// Note these attributes of the last value.
    Annotate(Items<'a>),
}

/// A `match` whose cases are being elaborated.
struct Match<'a> {
    whole: Sexp<'a>,
    remaining_cases: Items<'a>,
    /// The index of the subject in the stack of values. The results of the cases follow it.
    subject: usize,
    /// The constructor of each case so far, or `None` for a variable.
    constructors: Vec<Option<u16>>,
}

/// A `lambda` whose body is being elaborated.
struct Lambda<'a> {
    whole: Sexp<'a>,
    /// The sorts of its variables.
    indices: Vec<Sort>,
    /// The values of the names that it takes from the binders and the definition around it.
    captured: Vec<Term>,
}

/// The work on one term.
struct Stacks<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<Term>,
}

/// The s-expression to start on next, if a task has one.
type Next<'a> = Result<Option<Sexp<'a>>, Problem>;

/// A binding of a local name that is in force.
struct Binding<'a> {
    name: &'a str,
    /// What the name meant outside it.
    hidden: Option<Term>,
}

/// A label, `(! formula :lblpos name)` or `(! formula :lblneg name)`. The program verifier Boogie puts these on the
/// branches of a program, and asks with `(labels)` which of them a model takes.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: String,
    pub formula: Term,
    /// The truth value of the formula at which the name is reported.
    pub reported_at: bool,
}

/// Elaborates the terms of one command.
pub struct Elaborator<'a, 'b> {
    solver: &'b mut Solver,
    environment: &'b Environment,
    /// Whether `(divides 0 0)` is to be true.
    zero_divides_zero: bool,
    /// Whether an unknown name gets a suggestion.
    pub suggests: bool,
    /// The context has the limit on memory.
    cx: &'b Context,
    /// What the parameters and the names of the enclosing binders stand for.
    locals: Map<&'a str, Term>,
    /// The bindings that made `locals`, oldest first.
    bindings: Vec<Binding<'a>>,
    /// How many quantifiers and `lambda`s the current term is below.
    quantifiers: usize,
    /// How many `lambda`s the current term is below.
    lambdas: usize,
    pub notes: Notes<'a>,
}

/// What was met in the terms of a command, and is to take effect only if the command is accepted.
#[derive(Default)]
pub struct Notes<'a> {
    /// The terms with a `:named` attribute.
    pub names: Map<&'a str, Term>,
    /// The keys of `names`, in the order in which they were read.
    pub name_order: Vec<&'a str>,
    pub labels: Vec<Label>,
    /// The entries of the environment that the text refers to. A definition depends on them.
    pub references: Vec<EntryId>,
}

impl<'a, 'b> Elaborator<'a, 'b> {
    pub fn new(
        solver: &'b mut Solver,
        environment: &'b Environment,
        zero_divides_zero: bool,
        cx: &'b Context,
    ) -> Self {
        Self {
            solver,
            environment,
            zero_divides_zero,
            suggests: true,
            cx,
            locals: Map::default(),
            bindings: Vec::new(),
            quantifiers: 0,
            lambdas: 0,
            notes: Notes::default(),
        }
    }

    /// Makes `name` stand for `term`, in place of any outer meaning.
    pub fn bind(&mut self, name: &'a str, term: Term) {
        let hidden = self.locals.insert(name, term);
        self.bindings.push(Binding { name, hidden });
    }

    /// The task that undoes the bindings that are made from now on.
    fn unbind_task(&self) -> Task<'a> {
        Task::Unbind { kept: self.bindings.len() }
    }

    /// Undoes all bindings but the oldest `kept`, so that their names mean again what they did before.
    fn unbind(&mut self, kept: usize) {
        for Binding { name, hidden } in self.bindings.drain(kept..).rev() {
            match hidden {
                Some(outer) => self.locals.insert(name, outer),
                None => self.locals.remove(name),
            };
        }
    }

    /// Makes a new variable for each `(name sort)` in the list of a binder, and binds the name to it.
    fn bind_variables(&mut self, list: Sexp<'a>) -> Result<Vec<Term>, Problem> {
        let mut variables = Vec::new();
        for pair in list.list()? {
            let BindingText { name, value: sort } = binding(pair)?;
            let sort = self.sort(sort)?;
            let variable = self.solver.variable(name, sort);
            self.bind(name, variable);
            variables.push(variable);
        }
        Ok(variables)
    }

    /// The sort that `sort` spells.
    fn sort(&mut self, sort: Sexp) -> Result<Sort, Problem> {
        resolve_sort(sort, &self.environment.sorts, self.solver.terms_mut())
    }

    /// The term that `root` spells.
    pub fn term(&mut self, root: Sexp<'a>) -> Result<Term, Problem> {
        let mut stacks = Stacks { tasks: Vec::with_capacity(16), values: Vec::with_capacity(16) };
        self.start(root, &mut stacks)?;
        while let Some(task) = stacks.tasks.last_mut() {
            if root.size() > SMALL_COMMAND_TOKENS {
                self.cx.tick(1).map_err(|stop| root.problem(Error::from(stop)))?;
            }
            // The innermost task goes on with its next part, and is finished once it has none.
            let mut next = task.next_part()?;
            if next.is_none() {
                next = self.finish(&mut stacks)?;
            }
            if let Some(next) = next {
                self.start(next, &mut stacks)?;
            }
        }
        Ok(stacks.values[0])
    }

    /// Starts on `sexp`. The term of an atom goes on the stack of values at once, and a list leaves its tasks.
    fn start(&mut self, mut sexp: Sexp<'a>, stacks: &mut Stacks<'a>) -> Result<(), Problem> {
        while sexp.class() == Class::List {
            let Some(inner) = self.start_list(sexp, stacks)? else { return Ok(()) };
            sexp = inner;
        }
        stacks.values.push(self.atom(sexp)?);
        Ok(())
    }

    /// Pushes the tasks for the list `whole`, or its value if it has no subterms. It gives the subterm to start on,
    /// where the task does not supply that through [`Task::next_part`].
    fn start_list(&mut self, whole: Sexp<'a>, stacks: &mut Stacks<'a>) -> Next<'a> {
        let mut items = whole.items();
        let head = items.next().ok_or_else(|| whole.problem("expected a term, found '()'"))?;
        let malformed = |usage: &str| whole.problem(format!("malformed term; expected {usage}"));
        let first = stacks.values.len();
        let word = if head.class() == Class::Symbol { head.text() } else { "" };
        match word {
            "let" => {
                let [bindings, body] =
                    items.exactly().ok_or_else(|| malformed("(let ((name term) ...) term)"))?;
                stacks.tasks.push(Task::Bind { bindings, remaining: bindings.list()?, body, first });
            }
            "!" => {
                let annotated = items.next().ok_or_else(|| malformed("(! term :attribute ...)"))?;
                stacks.tasks.push(Task::Annotate(items));
                return Ok(Some(annotated));
            }
            "forall" | "exists" => {
                let [variables, body] =
                    items.exactly().ok_or_else(|| malformed(&format!("({word} ((name sort) ...) term)")))?;
                let quantifier = if word == "exists" { Quantifier::Exists } else { Quantifier::Forall };
                self.start_quantifier(quantifier, variables, body, stacks)?;
                return Ok(Some(body));
            }
            "lambda" => return self.start_lambda(whole, &mut stacks.tasks).map(Some),
            "match" => {
                let [subject, cases] =
                    items.exactly().ok_or_else(|| malformed("(match term ((pattern term) ...))"))?;
                let state =
                    Match { whole, remaining_cases: cases.list()?, subject: first, constructors: Vec::new() };
                stacks.tasks.push(Task::Match(state));
                return Ok(Some(subject));
            }
            "root-obj" if self.environment.symbols.newest_meaning(head)?.is_none() => {
                stacks.values.push(self.algebraic_number(whole).map_err(|error| refusal(whole, error))?);
            }
            // The whole list is one identifier, such as `(as nil (List Int))` or `(_ bv5 8)`.
            "as" | "_" => stacks.values.push(self.apply(whole, whole, &[])?),
            // `(f)` is no term, but `(and)` and `(or)` are accepted as true and false.
            _ if whole.size() == 2 && !matches!(word, "and" | "or") => {
                return Err(whole.problem(format!("{} is applied to no arguments", head.excerpt())));
            }
            _ => stacks.tasks.push(Task::Apply { whole, arguments: items, first }),
        }
        Ok(None)
    }

    /// Z3's literal `(root-obj polynomial index)`, as a real constant of which nothing is known. The polynomial is not
    /// elaborated, since its variable is not declared.
    fn algebraic_number(&mut self, literal: Sexp) -> Result<Term, TermError> {
        let terms = self.solver.terms_mut();
        let real = real_sort(terms)?;
        self.environment.symbols.opaque.apply(terms, &literal.to_string(), &[], real)
    }

    /// The term of a symbol or a literal.
    fn atom(&mut self, atom: Sexp<'a>) -> Result<Term, Problem> {
        let text = atom.text();
        let is_taken = |name: &str| self.locals.contains_key(name) || self.environment.symbols.has(name);
        let built = match atom.class() {
            Class::Symbol | Class::Quoted => return self.apply(atom, atom, &[]),
            // To the standard, `-3` is a symbol. So it is a number only if the script has not taken that name.
            Class::Numeral | Class::Decimal if text.starts_with('-') && is_taken(text) => {
                return self.apply(atom, atom, &[]);
            }
            Class::Numeral => Ok(self.solver.int(text.parse::<Int>().map_err(|error| atom.problem(error))?)),
            Class::Decimal => decimal(self.solver.terms_mut(), text),
            Class::BitVector => bit_literal(self.solver.terms_mut(), text),
            Class::String => string_constant(self.solver.terms_mut(), &self.environment.symbols.opaque, text),
            Class::Keyword | Class::List => {
                return Err(atom.problem(format!("expected a term, found {}", atom.excerpt())));
            }
        };
        built.map_err(|error| refusal(atom, error))
    }

    /// Completes the innermost task, whose parts are done. For a `let` or a case of a `match`, it gives the body, which
    /// is to be elaborated next.
    fn finish(&mut self, stacks: &mut Stacks<'a>) -> Next<'a> {
        let Stacks { tasks, values } = stacks;
        match tasks.pop().expect("there is a task to finish") {
            Task::Apply { whole, first, .. } => {
                let head = whole.items().next().unwrap_or(whole);
                let term = self.apply(whole, head, &values[first..])?;
                values.truncate(first);
                values.push(term);
            }
            Task::Bind { bindings, body, first, .. } => {
                tasks.push(self.unbind_task());
                for (pair, value) in bindings.items().zip(values.drain(first..)) {
                    self.bind(binding(pair)?.name, value);
                }
                return Ok(Some(body));
            }
            Task::Unbind { kept } => self.unbind(kept),
            Task::Quantify { body, quantifier, variables } => {
                let body_and_patterns = values.split_off(variables.end);
                let variables = values.split_off(variables.start);
                let formula = self.quantify(quantifier, &variables, body_and_patterns);
                values.push(formula.map_err(|error| refusal(body, error))?);
                self.quantifiers -= 1;
            }
            Task::Trigger { first, .. } => {
                let terms = values.split_off(first);
                values.push(self.solver.terms_mut().intern(Kind::Trigger, &terms, Sort::Bool));
            }
            Task::Match(state) => return self.continue_match(state, stacks),
            Task::Abstract(lambda) => {
                let last = values.len() - 1;
                values[last] = self.finish_lambda(lambda, values[last])?;
            }
            Task::Annotate(attributes) => self.annotate(attributes, values[values.len() - 1])?,
        }
        Ok(None)
    }
}

impl<'a> Task<'a> {
    /// The next subterm that the task needs a value for.
    #[inline]
    fn next_part(&mut self) -> Next<'a> {
        match self {
            Self::Apply { arguments: parts, .. } | Self::Trigger { terms: parts, .. } => Ok(parts.next()),
            Self::Bind { remaining, .. } => {
                let Some(pair) = remaining.next() else { return Ok(None) };
                Ok(Some(binding(pair)?.value))
            }
            _ => Ok(None),
        }
    }
}

/// The error for a term that cannot be built at this place.
fn refusal(place: Sexp, error: TermError) -> Problem {
    place.problem(Error::from(error))
}

/// The text `(name term)` or `(name sort)`, taken apart.
struct BindingText<'a> {
    name: &'a str,
    value: Sexp<'a>,
}

/// Takes apart `(name term)` or `(name sort)`.
fn binding(pair: Sexp<'_>) -> Result<BindingText<'_>, Problem> {
    let [name, value] =
        pair.items().exactly().ok_or_else(|| pair.problem("malformed binding; expected (name term)"))?;
    Ok(BindingText { name: name.symbol()?, value })
}
