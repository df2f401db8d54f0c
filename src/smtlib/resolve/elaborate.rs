//! From s-expressions to terms, with an explicit stack so that depth costs only memory.

mod apply;
mod higher_order;

use super::environment::{EntryId, Environment, is_core_symbol};
use super::extensions::string_constant;
use super::foreign::{bit_literal, decimal, real_sort};
use super::members::{Case, case, choose};
use super::sorts::resolve_sort;
use crate::base::{Context, Map};
use crate::num::Int;
use crate::smtlib::limits::SMALL_COMMAND_TOKENS;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::solver::{Error, Solver};
use crate::term::{Kind, Op, Quantifier, Sort, Term};
use higher_order::Lambda;

enum Task<'a> {
    /// Elaborate the remaining arguments, and apply the head to the values from this index on.
    Apply(Sexp<'a>, Items<'a>, usize),
    /// Likewise for the remaining bindings of a `let`, and then go into its body.
    Bind(Sexp<'a>, Items<'a>, usize),
    /// Undo the bindings back to this many.
    Unbind(usize),
    /// Quantify a body. The values in this range are the variables, and the body and its patterns follow them.
    Quantify(Sexp<'a>, Quantifier, std::ops::Range<usize>),
    /// Elaborate the remaining terms of a pattern, whose values start at this index.
    Trigger(Items<'a>, usize),
    /// Go on with the remaining cases of a `match`, whose subject is at this index, after those for these constructors.
    Match(Sexp<'a>, Items<'a>, usize, Vec<Option<u16>>),
    /// Make an array of the last value, which is the body of this `lambda`.
    Abstract(Lambda<'a>),
    /// Note the attributes of the last value.
    Annotate(Items<'a>),
}

/// Elaborates the terms of one command.
pub struct Elaborator<'a, 'b> {
    solver: &'b mut Solver,
    environment: &'b Environment,
    zero_divides_zero: bool,
    /// Whether an unknown name gets a suggestion.
    pub suggests: bool,
    /// Has the limit on memory.
    cx: &'b Context,
    locals: Map<&'a str, Term>,
    /// Each binding in force, with the one that it hides.
    hidden: Vec<(&'a str, Option<Term>)>,
    /// How many quantifiers the current term is below.
    quantifiers: usize,
    /// How many of those are `lambda`s.
    lambdas: usize,
    pub notes: Notes<'a>,
}

/// What the command must see to once its terms are accepted, or if they are not.
#[derive(Default)]
pub struct Notes<'a> {
    /// The terms with a `:named` attribute.
    pub names: Map<&'a str, Term>,
    pub name_order: Vec<&'a str>,
    /// Boogie's labels: a name, a formula, and the truth value at which the name is to be reported.
    pub labels: Vec<(&'a str, Term, bool)>,
    /// The entries that the text refers to.
    pub parts: Vec<EntryId>,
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
            hidden: Vec::new(),
            quantifiers: 0,
            lambdas: 0,
            notes: Notes::default(),
        }
    }

    pub fn bind(&mut self, name: &'a str, term: Term) {
        self.hidden.push((name, self.locals.insert(name, term)));
    }

    /// Makes a new variable for each `(name sort)` in the list of a binder, and binds the name to it.
    fn bind_variables(&mut self, list: Sexp<'a>) -> Result<Vec<Term>, Problem> {
        let mut variables = Vec::new();
        for pair in list.list()? {
            let (name, sort) = binding(pair)?;
            let sort = self.sort(sort)?;
            let variable = self.solver.variable(name, sort);
            self.bind(name, variable);
            variables.push(variable);
        }
        Ok(variables)
    }

    fn sort(&mut self, sort: Sexp) -> Result<Sort, Problem> {
        resolve_sort(sort, &self.environment.sorts, self.solver.terms_mut())
    }

    pub fn term(&mut self, root: Sexp<'a>) -> Result<Term, Problem> {
        let (mut tasks, mut values) = (Vec::with_capacity(16), Vec::with_capacity(16));
        self.start(root, &mut tasks, &mut values)?;
        while let Some(task) = tasks.last_mut() {
            if root.size() > SMALL_COMMAND_TOKENS {
                self.cx.tick(1).map_err(|stop| root.problem(Error::from(stop)))?;
            }
            let next = match task {
                Task::Apply(_, arguments, _) | Task::Trigger(arguments, _) => arguments.next(),
                Task::Bind(_, bindings, _) => {
                    bindings.next().map(binding).transpose()?.map(|binding| binding.1)
                }
                _ => None,
            };
            if let Some(next) =
                next.map_or_else(|| self.finish(&mut tasks, &mut values), |next| Ok(Some(next)))?
            {
                self.start(next, &mut tasks, &mut values)?;
            }
        }
        Ok(values[0])
    }

    /// Gives an atom its value, and schedules a list.
    fn start(
        &mut self,
        mut sexp: Sexp<'a>,
        tasks: &mut Vec<Task<'a>>,
        values: &mut Vec<Term>,
    ) -> Result<(), Problem> {
        while sexp.class() == Class::List {
            let mut items = sexp.items();
            let head = items.next().ok_or_else(|| sexp.problem("expected a term, found '()'"))?;
            let malformed = |usage: &str| sexp.problem(format!("malformed term; expected {usage}"));
            match if head.class() == Class::Symbol { head.text() } else { "" } {
                "let" => {
                    let [bindings, _] =
                        items.exactly().ok_or_else(|| malformed("(let ((name term) ...) term)"))?;
                    tasks.push(Task::Bind(sexp, bindings.list()?, values.len()));
                }
                "!" => {
                    sexp = items.next().ok_or_else(|| malformed("(! term :attribute ...)"))?;
                    tasks.push(Task::Annotate(items));
                    continue;
                }
                "as" => {
                    values.push(self.apply(sexp, sexp, &[])?);
                }
                word @ ("forall" | "exists") => {
                    let [variables, body] = items
                        .exactly()
                        .ok_or_else(|| malformed(&format!("({word} ((name sort) ...) term)")))?;
                    let quantifier = if word == "exists" { Quantifier::Exists } else { Quantifier::Forall };
                    tasks.extend([
                        Task::Quantify(
                            body,
                            quantifier,
                            values.len()..values.len() + variables.items().count(),
                        ),
                        Task::Unbind(self.hidden.len()),
                    ]);
                    values.extend(self.bind_variables(variables)?);
                    let patterns = patterns_of(body)?.into_iter().enumerate().rev();
                    tasks.extend(patterns.map(|(i, terms)| Task::Trigger(terms, values.len() + 1 + i)));
                    self.quantifiers += 1;
                    sexp = body;
                    continue;
                }
                "lambda" => {
                    sexp = self.start_lambda(sexp, tasks)?;
                    continue;
                }
                // Z3's literal for an algebraic number. The variable of its polynomial is not declared.
                "root-obj" if self.environment.symbols.lookup(head, |_| false)?.is_none() => {
                    let terms = self.solver.terms_mut();
                    let root = real_sort(terms).and_then(|real| {
                        self.environment.symbols.opaque.apply(terms, &sexp.to_string(), &[], real)
                    });
                    values.push(root.map_err(|error| sexp.problem(Error::from(error)))?);
                }
                "match" => {
                    let [subject, cases] =
                        items.exactly().ok_or_else(|| malformed("(match term ((pattern term) ...))"))?;
                    tasks.push(Task::Match(sexp, cases.list()?, values.len(), Vec::new()));
                    sexp = subject;
                    continue;
                }
                "_" => values.push(self.apply(sexp, sexp, &[])?),
                word if sexp.size() == 2 && !matches!(word, "and" | "or") => {
                    return Err(sexp.problem(format!("{} is applied to no arguments", head.excerpt())));
                }
                _ => tasks.push(Task::Apply(sexp, items, values.len())),
            }
            return Ok(());
        }
        values.push(match sexp.class() {
            Class::Symbol | Class::Quoted => self.apply(sexp, sexp, &[])?,
            // To the standard, `-3` is a symbol. So it is a number only if the script has not taken that name.
            Class::Numeral | Class::Decimal
                if sexp.symbol().is_ok_and(|name| {
                    self.locals.contains_key(name) || self.environment.symbols.has(name)
                }) =>
            {
                self.apply(sexp, sexp, &[])?
            }
            Class::Numeral => {
                self.solver.int(sexp.text().parse::<Int>().map_err(|error| sexp.problem(error))?)
            }
            Class::Decimal => decimal(self.solver.terms_mut(), sexp.text())
                .map_err(|error| sexp.problem(Error::from(error)))?,
            Class::BitVector => bit_literal(self.solver.terms_mut(), sexp.text())
                .map_err(|error| sexp.problem(Error::from(error)))?,
            Class::String => {
                string_constant(self.solver.terms_mut(), &self.environment.symbols.opaque, sexp.text())
                    .map_err(|error| sexp.problem(Error::from(error)))?
            }
            _ => return Err(sexp.problem(format!("expected a term, found {}", sexp.excerpt()))),
        });
        Ok(())
    }

    /// Completes the top task, whose parts are done. Gives the body to go on with, if it is a `let`.
    fn finish(
        &mut self,
        tasks: &mut Vec<Task<'a>>,
        values: &mut Vec<Term>,
    ) -> Result<Option<Sexp<'a>>, Problem> {
        match tasks.pop() {
            Some(Task::Apply(whole, _, first)) => {
                let term = self.apply(whole, whole.items().next().unwrap_or(whole), &values[first..])?;
                values.truncate(first);
                values.push(term);
            }
            Some(Task::Bind(whole, _, first)) => {
                let mut parts = whole.items().skip(1);
                tasks.push(Task::Unbind(self.hidden.len()));
                for (pair, value) in parts.next().into_iter().flat_map(Sexp::items).zip(values.drain(first..))
                {
                    self.bind(binding(pair)?.0, value);
                }
                return Ok(parts.next());
            }
            Some(Task::Unbind(count)) => {
                for (name, outer) in self.hidden.drain(count..).rev() {
                    outer
                        .map(|outer| self.locals.insert(name, outer))
                        .unwrap_or_else(|| self.locals.remove(name));
                }
            }
            Some(Task::Quantify(body, quantifier, variables)) => {
                let (terms, mut parts) = (self.solver.terms_mut(), values.split_off(variables.end));
                parts.rotate_left(1);
                let formula = match quantifier {
                    _ if parts.len() == 1 => Ok(parts[0]),
                    Quantifier::Exists => terms.apply(Op::And, &parts),
                    Quantifier::Forall => terms.apply(Op::Implies, &parts),
                };
                let variables = values.split_off(variables.start);
                values.push(
                    formula
                        .and_then(|formula| terms.quantify(quantifier, &variables, formula))
                        .map_err(|error| body.problem(Error::from(error)))?,
                );
                self.quantifiers -= 1;
            }
            Some(Task::Trigger(_, first)) => {
                let terms = values.split_off(first);
                values.push(self.solver.terms_mut().intern(Kind::Trigger, &terms, Sort::Bool));
            }
            Some(Task::Match(whole, mut cases, first, mut constructors)) => {
                let Some(next) = cases.next() else {
                    let term =
                        choose(self.solver.terms_mut(), values[first], &constructors, &values[first + 1..]);
                    values.truncate(first);
                    values.push(term.map_err(|error| whole.problem(Error::from(error)))?);
                    return Ok(None);
                };
                let [pattern, body] = next
                    .items()
                    .exactly()
                    .ok_or_else(|| next.problem("malformed case; expected (pattern term)"))?;
                let Case { constructor, bindings } = case(self.solver.terms_mut(), values[first], pattern)?;
                constructors.push(constructor);
                tasks.extend([
                    Task::Match(whole, cases, first, constructors),
                    Task::Unbind(self.hidden.len()),
                ]);
                bindings.into_iter().for_each(|(name, term)| self.bind(name, term));
                return Ok(Some(body));
            }
            Some(Task::Abstract(lambda)) => {
                let last = values.len() - 1;
                values[last] = self.finish_lambda(lambda, values[last])?;
            }
            Some(Task::Annotate(attributes)) => self.annotate(attributes, values[values.len() - 1])?,
            None => {}
        }
        Ok(None)
    }

    fn annotate(&mut self, attributes: Items<'a>, term: Term) -> Result<(), Problem> {
        let mut attributes = attributes.peekable();
        while let Some(keyword) = attributes.next() {
            if keyword.class() != Class::Keyword {
                return Err(keyword.problem(format!("expected an attribute, found {}", keyword.excerpt())));
            }
            let value = attributes.next_if(|item| item.class() != Class::Keyword);
            match (keyword.text(), value) {
                (":named", None) => return Err(keyword.problem("':named' needs a symbol")),
                (":named", Some(symbol)) => self.name(symbol, term)?,
                (":lblpos" | ":lblneg", Some(label))
                    if !self.solver.has_parameter(term) && self.quantifiers == 0 =>
                {
                    self.notes.labels.push((label.text(), term, keyword.text() == ":lblpos"));
                }
                (_, Some(value)) if value.head() == Some("assert") => {
                    return Err(
                        value.problem("this command is inside an attribute; a ')' is missing before it")
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn name(&mut self, symbol: Sexp<'a>, term: Term) -> Result<(), Problem> {
        let name = self.environment.symbols.fresh(symbol, is_core_symbol, |_| false)?;
        if self.solver.has_parameter(term) || self.quantifiers > 0 {
            return Err(symbol.problem("a named term cannot hold a parameter, or be below a quantifier"));
        } else if self.notes.names.insert(name, term).is_some() {
            return Err(symbol.problem(format!("{} is already declared", symbol.excerpt())));
        }
        self.notes.name_order.push(name);
        Ok(())
    }
}

/// The lists of terms in the `:pattern` attributes of a quantifier's body.
fn patterns_of(body: Sexp<'_>) -> Result<Vec<Items<'_>>, Problem> {
    let attributes = || body.items().skip(2).filter(|_| body.head() == Some("!"));
    attributes()
        .zip(attributes().skip(1))
        .filter(|pair| pair.0.class() == Class::Keyword && pair.0.text() == ":pattern")
        .map(|pair| pair.1.list())
        .collect()
}

fn binding(pair: Sexp<'_>) -> Result<(&str, Sexp<'_>), Problem> {
    let [name, value] =
        pair.items().exactly().ok_or_else(|| pair.problem("malformed binding; expected (name term)"))?;
    Ok((name.symbol()?, value))
}
