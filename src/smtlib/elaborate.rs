//! From s-expressions to terms, with an explicit stack so that depth costs only memory.

use super::environment::{Environment, Meaning};
use super::syntax::{Class, Items, Problem, Sexp};
use crate::base::Map;
use crate::num::Int;
use crate::solver::Error;
use crate::term::{MAX_NUMBER_BITS, Op, Sort, Term, TermError, Terms};

enum Task<'a> {
    /// Elaborate the remaining arguments, and apply the head to the values from this index on.
    Apply(Sexp<'a>, Items<'a>, usize),
    /// Likewise for the remaining bindings of a `let`, and then go into its body.
    Bind(Sexp<'a>, Items<'a>, usize),
    /// Undo the bindings back to this many.
    Unbind(usize),
    /// Note the attributes of the last value.
    Annotate(Items<'a>),
}

/// Elaborates the terms of one command.
pub struct Elaborator<'a, 'b> {
    terms: &'b mut Terms,
    environment: &'b Environment,
    zero_divides_zero: bool,
    locals: Map<&'a str, Term>,
    /// Each binding in force, with the one that it hides.
    hidden: Vec<(&'a str, Option<Term>)>,
    pub notes: Notes<'a>,
}

/// What the command must see to once its terms are accepted, or if they are not.
#[derive(Default)]
pub struct Notes<'a> {
    /// The terms with a `:named` attribute.
    pub names: Map<&'a str, Term>,
    pub name_order: Vec<&'a str>,
    /// Where the products and quotients are that may turn out to be non-linear.
    products: Vec<(Term, Sexp<'a>)>,
}

impl Notes<'_> {
    /// The solver's objection to a term written at `whole`, placed as exactly as possible.
    pub fn locate(&self, error: &Error, whole: Sexp) -> Problem {
        let is_culprit =
            |product: &&(Term, Sexp)| matches!(error, Error::NonLinear(term, _) if *term == product.0);
        self.products
            .iter()
            .find(is_culprit)
            .map_or_else(|| whole.problem(error), |product| product.1.problem(error))
    }
}

/// The message for a name that means nothing here: the theory it is from, or a name that is close.
pub fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let theory = match name {
        "Real" | "/" | "to_real" | "to_int" | "is_int" => "reals",
        "Array" | "select" | "store" | "const" => "arrays",
        "BitVec" | "concat" | "extract" | "int2bv" | "int_to_bv" | "ubv_to_int" | "sbv_to_int" => {
            "bit-vectors"
        }
        _ if name.starts_with("bv") && name.bytes().all(|byte| byte.is_ascii_alphanumeric()) => "bit-vectors",
        "String" | "RegLan" | "Seq" => "strings",
        _ if ["str.", "re.", "seq."].iter().any(|prefix| name.starts_with(prefix)) => "strings",
        _ if name.starts_with("fp.") || name.starts_with("Float") => "floating-point numbers",
        _ => "",
    };
    let name: String = name.chars().take(60).collect();
    if !theory.is_empty() {
        return format!("{theory} are not supported: '{name}'");
    }
    let close = known.filter(|other| other.len().abs_diff(name.len()) <= 2).take(100_000);
    let distances =
        close.map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other));
    match distances.min().filter(|(distance, _)| *distance <= (name.len() + 1) / 3) {
        Some((_, other)) => format!("unknown {what} '{name}'; did you mean '{other}'?"),
        None => format!("unknown {what} '{name}'"),
    }
}

impl<'a, 'b> Elaborator<'a, 'b> {
    pub fn new(terms: &'b mut Terms, environment: &'b Environment, zero_divides_zero: bool) -> Self {
        Self {
            terms,
            environment,
            zero_divides_zero,
            locals: Map::default(),
            hidden: Vec::new(),
            notes: Notes::default(),
        }
    }

    pub fn bind(&mut self, name: &'a str, term: Term) {
        self.hidden.push((name, self.locals.insert(name, term)));
    }

    pub fn term(&mut self, root: Sexp<'a>) -> Result<Term, Problem> {
        let (mut tasks, mut values) = (Vec::with_capacity(16), Vec::with_capacity(16));
        self.start(root, &mut tasks, &mut values)?;
        while let Some(task) = tasks.last_mut() {
            let next = match task {
                Task::Apply(_, arguments, _) => arguments.next(),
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
                "forall" | "exists" | "lambda" => {
                    return Err(sexp.problem(format!("quantifiers are not supported: '{}'", head.text())));
                }
                "match" => return Err(sexp.problem("datatypes are not supported: 'match'")),
                "_" => {
                    return Err(sexp.problem(unknown(
                        "indexed symbol",
                        items.next().map_or("", Sexp::text),
                        std::iter::empty(),
                    )));
                }
                _ => tasks.push(Task::Apply(sexp, items, values.len())),
            }
            return Ok(());
        }
        values.push(match sexp.class() {
            Class::Symbol | Class::Quoted => self.apply(sexp, sexp, &[])?,
            Class::Numeral => self.terms.number(sexp.text().parse().map_err(|error| sexp.problem(error))?),
            Class::Decimal => {
                return Err(sexp.problem(format!("reals are not supported: {}", sexp.excerpt())));
            }
            Class::BitVector => {
                return Err(sexp.problem(format!("bit-vectors are not supported: {}", sexp.excerpt())));
            }
            Class::String => return Err(sexp.problem("strings are not supported")),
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
            Some(Task::Annotate(attributes)) => self.annotate(attributes, values[values.len() - 1])?,
            None => {}
        }
        Ok(None)
    }

    fn annotate(&mut self, mut attributes: Items<'a>, term: Term) -> Result<(), Problem> {
        while let Some(keyword) =
            attributes.find(|item| item.class() == Class::Keyword && item.text() == ":named")
        {
            let symbol = attributes.next().ok_or_else(|| keyword.problem("':named' needs a symbol"))?;
            let name = self.environment.fresh(symbol, |_| false)?;
            if self.terms.has_parameter(term) {
                return Err(symbol.problem("a named term cannot hold a parameter"));
            } else if self.notes.names.insert(name, term).is_some() {
                return Err(symbol.problem(format!("{} is already declared", symbol.excerpt())));
            }
            self.notes.name_order.push(name);
        }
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
                    .terms
                    .number(positive.ok_or_else(|| modulus.problem("'divisible' needs a positive numeral"))?);
                let checked = self.terms.check_call("divisible", &[Sort::Int], arguments);
                checked.and_then(|()| self.terms.apply(Op::Divides, &[modulus, arguments[0]]))
            }
            Some([word, name, sort]) if word.is_word("as") => {
                let wanted = self.environment.sort(sort)?;
                let built = self.apply_symbol(whole, name, arguments, Some(wanted))?;
                if let Some(found) =
                    built.iter().map(|&term| self.terms.sort(term)).find(|&found| found != wanted)
                {
                    return Err(sort.problem(format!("the term is {found}, not {wanted}")));
                }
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

    fn apply_symbol(
        &mut self,
        whole: Sexp<'a>,
        head: Sexp<'a>,
        arguments: &[Term],
        wanted: Option<Sort>,
    ) -> Result<Result<Term, TermError>, Problem> {
        let (name, terms) = (head.symbol()?, &mut *self.terms);
        // These cannot be declared, so the common case needs no lookup.
        let is_operator = whole.class() == Class::List
            && matches!(name, "+" | "-" | "*" | "=" | "<=" | ">=" | "and" | "or" | "not" | "ite");
        if !is_operator {
            if let Some(&term) = self.locals.get(name).or_else(|| self.notes.names.get(name)) {
                return Ok(terms.check_call(name, &[], arguments).map(|()| term));
            }
            let fits = |parameters: &[Sort], result| {
                terms.check_call(name, parameters, arguments).is_ok()
                    && wanted.is_none_or(|wanted| wanted == result)
            };
            match self.environment.lookup(head, terms, fits)? {
                Some(&(Meaning::Constant(term) | Meaning::Named(term))) => {
                    return Ok(terms.check_call(name, &[], arguments).map(|()| term));
                }
                Some(Meaning::Declared(function)) => return Ok(terms.call(*function, arguments)),
                Some(Meaning::Defined(parameters, body)) => {
                    return Ok(terms
                        .check_call(name, parameters, arguments)
                        .and_then(|()| terms.instantiate(*body, arguments)));
                }
                None => {}
            }
        }
        Ok(match (Op::named(name), name) {
            (Some(Op::And | Op::Or), _) if whole.class() != Class::List => {
                Err(TermError::Arity(format!("'{name}' needs parentheses")))
            }
            (Some(Op::Divides), _) if self.zero_divides_zero => divides_or_zeros(terms, arguments),
            (Some(op), _) => terms.apply(op, arguments).inspect(|&term| {
                let variables =
                    || arguments.iter().filter(|&&argument| terms.as_number(argument).is_none()).count();
                if op == Op::Div || (op == Op::Mul && variables() > 1) {
                    self.notes.products.push((term, whole));
                }
            }),
            (None, "true" | "false") => {
                terms.check_call(name, &[], arguments).map(|()| terms.boolean(name == "true"))
            }
            (None, "**" | "^") => Ok(power(terms, arguments).map_err(|message| whole.problem(message))?),
            _ => {
                let known =
                    self.locals.keys().copied().chain(self.environment.entries().map(|entry| entry.0));
                return Err(head.problem(unknown(
                    "symbol",
                    name,
                    known.chain(Op::NAMES.iter().copied()).chain(["true", "false"]),
                )));
            }
        })
    }
}

fn binding(pair: Sexp<'_>) -> Result<(&str, Sexp<'_>), Problem> {
    let [name, value] =
        pair.items().exactly().ok_or_else(|| pair.problem("malformed binding; expected (name term)"))?;
    Ok((name.symbol()?, value))
}

/// `divides` as proof assistants have it, true at two zeros.
fn divides_or_zeros(terms: &mut Terms, arguments: &[Term]) -> Result<Term, TermError> {
    let (divides, zero) = (terms.apply(Op::Divides, arguments)?, terms.number(Int::ZERO));
    let is_zero = terms.apply(Op::Eq, &[arguments[1], zero])?;
    terms.apply(Op::Or, &[is_zero, divides])
}

/// A numeral to the power of a non-negative numeral.
fn power(terms: &mut Terms, arguments: &[Term]) -> Result<Term, String> {
    let numbers: Vec<_> = arguments.iter().map(|&argument| terms.as_number(argument)).collect();
    let (base, exponent) = match numbers[..] {
        [Some(base), Some(exponent)] if !exponent.is_negative() => (base, exponent),
        _ => return Err("non-linear term: a power needs a numeral and a non-negative numeral".into()),
    };
    let fits = exponent * Int::from(base.bits().max(2) - 1) <= Int::from(MAX_NUMBER_BITS);
    let exponent = exponent
        .to_i64()
        .filter(|_| fits)
        .ok_or(format!("limit exceeded: a number has more than {MAX_NUMBER_BITS} bits"))?;
    Ok(terms.number(base.pow(exponent as u32)))
}
