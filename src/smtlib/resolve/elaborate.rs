//! From s-expressions to terms, with an explicit stack so that depth costs only memory.

mod higher_order;

use super::environment::{EntryId, Environment, Meaning, is_core_symbol};
use super::extensions::{extension, multi_index_operator, string_constant};
use super::fitting::Application;
use super::foreign::{bit_literal, bit_operator, decimal, real_operator, real_sort};
use super::members::{Case, access, case, choose, construct, test};
use super::sorts::resolve_sort;
use crate::base::{Context, Map};
use crate::num::Int;
use crate::smtlib::limits::{MAX_FOLDED_POWER_BITS, SMALL_COMMAND_TOKENS};
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::solver::{Error, Solver};
use crate::term::{Kind, MAX_NUMBER_BITS, Member, Op, Quantifier, Sort, Term, TermError};
use higher_order::{Lambda, takes_function};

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
                    for pair in variables.list()? {
                        let (name, sort) = binding(pair)?;
                        let sort = self.sort(sort)?;
                        let variable = self.solver.variable(name, sort);
                        self.bind(name, variable);
                        values.push(variable);
                    }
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

    fn apply(&mut self, whole: Sexp<'a>, head: Sexp<'a>, arguments: &[Term]) -> Result<Term, Problem> {
        let built = match head.items().exactly() {
            Some([underscore, name, modulus]) if underscore.is_word("_") && name.is_word("divisible") => {
                let positive = modulus
                    .text()
                    .parse()
                    .ok()
                    .filter(|n: &Int| n.is_positive() && modulus.class() == Class::Numeral);
                let modulus = self
                    .solver
                    .int(positive.ok_or_else(|| modulus.problem("'divisible' needs a positive numeral"))?);
                let checked = self.solver.check_call("divisible", &[Sort::Int], arguments);
                checked.and_then(|()| self.solver.build(Op::Divides, &[modulus, arguments[0]]))
            }
            Some([word, name, sort]) if word.is_word("as") => {
                let wanted = self.sort(sort)?;
                let built = self.apply_symbol(whole, name, arguments, Some(wanted))?;
                if let Some(found) =
                    built.iter().map(|&term| self.solver.sort(term)).find(|&found| found != wanted)
                {
                    let [found, wanted] = [found, wanted].map(|sort| self.solver.terms().sorts.name(sort));
                    return Err(sort.problem(format!("the term is {found}, not {wanted}")));
                }
                built
            }
            Some([underscore, is, name]) if underscore.is_word("_") && is.is_word("is") => {
                let tested = self.tester(name.items().next().unwrap_or(name).symbol()?, arguments);
                let tested =
                    tested.or_else(|| self.extension(&format!("is-{}", name.text()), &[], arguments, None));
                tested.ok_or_else(|| name.problem(format!("{} is no constructor", name.excerpt())))?
            }
            Some([underscore, operator, function]) if underscore.is_word("_") && takes_function(operator) => {
                return self.apply_to_function(whole, operator.text(), function, arguments);
            }
            _ if head.head() == Some("_")
                && let Some(indices) = head
                    .items()
                    .skip(2)
                    .map(|index| index.text().parse().ok())
                    .collect::<Option<Vec<usize>>>()
                && let Some(built) = bit_operator(
                    self.solver.terms_mut(),
                    head.items().nth(1).map_or("", Sexp::text),
                    &indices,
                    arguments,
                )
                .transpose() =>
            {
                built
            }
            _ if head.head() == Some("_")
                && head
                    .items()
                    .all(|part| !matches!(part.class(), Class::List | Class::Quoted | Class::String))
                && let [_, name, indices @ ..] = &head.items().map(Sexp::text).collect::<Vec<_>>()[..]
                && !indices.is_empty()
                && let Some(built) = self.extension(name, indices, arguments, None) =>
            {
                built
            }
            _ if head.class() == Class::List => {
                return Err(head.problem(unknown(
                    "function",
                    head.items().nth(1).map_or("", Sexp::text),
                    std::iter::empty(),
                )));
            }
            _ => self.apply_symbol(whole, head, arguments, None)?,
        };
        built.map_err(|error| match error {
            TermError::Sort(argument, message) => {
                whole.items().nth(argument + 1).unwrap_or(whole).problem(message)
            }
            other => whole.problem(Error::from(other)),
        })
    }

    /// An application of an operator that the solver has no term for, if `name` is one.
    fn extension(
        &mut self,
        name: &str,
        indices: &[&str],
        arguments: &[Term],
        wanted: Option<Sort>,
    ) -> Option<Result<Term, TermError>> {
        let application = Application { name, indices, arguments, wanted };
        extension(self.solver.terms_mut(), &self.environment.symbols.opaque, application)
    }

    /// The test for the constructor `name`, if there is one.
    fn tester(&mut self, name: &str, arguments: &[Term]) -> Option<Result<Term, TermError>> {
        let terms = self.solver.terms_mut();
        let wanted = arguments.first().and_then(|&subject| terms.sorts.family(terms.sort(subject)));
        let found = self
            .environment
            .symbols
            .constructors(name)
            .filter_map(|(generic, position)| Some((terms.sorts.family(generic)?, position)));
        let (family, position) = found.min_by_key(|found| Some(found.0) != wanted)?;
        Some(test(terms, family, position, arguments))
    }

    fn apply_symbol(
        &mut self,
        whole: Sexp<'a>,
        head: Sexp<'a>,
        arguments: &[Term],
        wanted: Option<Sort>,
    ) -> Result<Result<Term, TermError>, Problem> {
        let (name, solver) = (head.symbol()?, &mut *self.solver);
        // These cannot be declared, so the common case needs no lookup.
        let is_operator = whole.class() == Class::List
            && !self.environment.symbols.has_refused_operator
            && matches!(name, "+" | "-" | "*" | "=" | "<=" | ">=" | "and" | "or" | "not" | "ite");
        if !is_operator {
            if let Some(&term) = self.locals.get(name).or_else(|| self.notes.names.get(name)) {
                return Ok(solver.check_call(name, &[], arguments).map(|()| term));
            }
            let fits = |meaning: Meaning| {
                let family = |sort: Sort| solver.terms().sorts.family(sort);
                match meaning {
                    Meaning::Constructor(generic, _) => {
                        return wanted.is_none_or(|wanted| family(wanted) == family(generic));
                    }
                    Meaning::Selector(generic, ..) => {
                        return arguments
                            .first()
                            .is_some_and(|&subject| family(solver.sort(subject)) == family(generic));
                    }
                    _ => {}
                }
                meaning.function(solver).map(|function| solver.declaration(function)).is_some_and(
                    |declared| {
                        solver.check_call(name, &declared.parameters, arguments).is_ok()
                            && wanted.is_none_or(|wanted| wanted == declared.result)
                    },
                )
            };
            if let Some((entry, meaning)) = self.environment.symbols.lookup(head, fits)? {
                self.notes.parts.push(entry);
                return Ok(match meaning {
                    Meaning::Constant(term) | Meaning::Named(term) => {
                        solver.check_call(name, &[], arguments).map(|()| term)
                    }
                    Meaning::Declared(function) => solver.build_call(function, arguments),
                    Meaning::Defined(definition) => solver.build_use(definition, arguments),
                    Meaning::Constructor(generic, position) => {
                        construct(solver.terms_mut(), generic, position, wanted, arguments)
                    }
                    Meaning::Selector(generic, position, field) => {
                        let family = solver.terms().sorts.family(generic);
                        access(solver.terms_mut(), name, Member::Field(position, field), family, arguments)
                    }
                    Meaning::Sort(..) | Meaning::Refused | Meaning::Outdated => {
                        unreachable!("no lookup of a symbol gives these")
                    }
                });
            }
        }
        if let Some(built) = real_operator(solver.terms_mut(), name, arguments) {
            return Ok(built);
        }
        Ok(match (Op::named(name), name) {
            (None, "select" | "store" | "const")
                if let application = (Application { name, indices: &[], arguments, wanted })
                    && let Some(built) = multi_index_operator(
                        solver.terms_mut(),
                        &self.environment.symbols.opaque,
                        application,
                    ) =>
            {
                built
            }
            (None, "select") => access(solver.terms_mut(), name, Member::Select, None, arguments),
            (None, "store") => access(solver.terms_mut(), name, Member::Store, None, arguments),
            (None, "const") if let Some(sort) = wanted => {
                solver.terms_mut().member(Member::Constant, sort, arguments)
            }
            (None, _)
                if !arguments.is_empty()
                    && let Some(built) =
                        bit_operator(solver.terms_mut(), name, &[], arguments).transpose() =>
            {
                built
            }
            (Some(Op::And | Op::Or), _) if whole.class() != Class::List && arguments.is_empty() => {
                Err(TermError::Arity(format!("'{name}' needs parentheses")))
            }
            (Some(Op::Divides), _) if self.zero_divides_zero => divides_or_zeros(solver, arguments),
            (Some(op), _) => solver.build(op, arguments),
            (None, "true" | "false") => {
                solver.check_call(name, &[], arguments).map(|()| solver.bool(name == "true"))
            }
            (None, "**" | "^")
                if let &[base, exponent] = arguments
                    && solver.sort(base) == Sort::Int
                    && let Some(exponent) =
                        solver.as_number(exponent).filter(|n| !n.is_negative()).cloned() =>
            {
                Ok(power(solver, base, exponent).map_err(|message| whole.problem(message))?)
            }
            _ => {
                if let Some(built) = name.strip_prefix("is-").and_then(|name| self.tester(name, arguments)) {
                    return Ok(built);
                } else if let Some(built) = self.extension(name, &[], arguments, wanted) {
                    return Ok(built);
                }
                let declared = self.environment.symbols.entries().rev().map(|entry| entry.0);
                let known = Op::NAMES
                    .iter()
                    .copied()
                    .chain(["true", "false"])
                    .chain(self.locals.keys().copied())
                    .chain(declared);
                return Err(head.problem(unknown("symbol", name, known.take_while(|_| self.suggests))));
            }
        })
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

/// `divides` as proof assistants have it, true at two zeros.
fn divides_or_zeros(solver: &mut Solver, arguments: &[Term]) -> Result<Term, TermError> {
    let (divides, zero) = (solver.build(Op::Divides, arguments)?, solver.int(Int::ZERO));
    let is_zero = solver.build(Op::Eq, &[arguments[1], zero])?;
    solver.build(Op::Or, &[is_zero, divides])
}

/// An integer term to the power of a non-negative numeral.
fn power(solver: &mut Solver, base: Term, mut exponent: Int) -> Result<Term, String> {
    let number = solver.as_number(base).cloned();
    if number.as_ref().is_some_and(|number| number.bits() <= 1) {
        // The powers of 0, 1 and -1 repeat, so a small exponent of the same parity stands for any other.
        exponent = (exponent.modulo(&2.into()) + 2).min(exponent);
    }
    let bits = &exponent * Int::from(number.as_ref().map_or(2, Int::bits).max(2) - 1);
    let exponent = exponent.to_i64().filter(|_| bits <= Int::from(MAX_NUMBER_BITS));
    let exponent =
        exponent.ok_or(format!("limit exceeded: a number has more than {MAX_NUMBER_BITS} bits"))?;
    match number {
        Some(number) if bits <= Int::from(MAX_FOLDED_POWER_BITS) => {
            return Ok(solver.int(number.pow(exponent as u32)));
        }
        None if exponent == 0 => return Ok(solver.int(1)),
        _ => {}
    }
    // Repeated squaring, as a term. It is worked out later, under the limits.
    (0..exponent.ilog2()).rev().try_fold(base, |root, bit| {
        let factors = [root, root, base];
        solver
            .apply(Op::Mul, &factors[..2 + (exponent >> bit & 1) as usize])
            .map_err(|error| error.to_string())
    })
}
