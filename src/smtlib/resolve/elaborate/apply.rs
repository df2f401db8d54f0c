//! From a function's name and its arguments to a term. The script's own names come before the built-in ones.

use super::Elaborator;
use super::higher_order::takes_function;
use crate::num::Int;
use crate::smtlib::limits::MAX_FOLDED_POWER_BITS;
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::smtlib::resolve::environment::Meaning;
use crate::smtlib::resolve::extensions::{extension, multi_index_operator};
use crate::smtlib::resolve::fitting::Application;
use crate::smtlib::resolve::foreign::{bit_operator, real_operator};
use crate::smtlib::resolve::members::{access, construct, test};
use crate::solver::{Error, Solver};
use crate::term::{MAX_NUMBER_BITS, Member, Op, Sort, Term, TermError};

impl<'a> Elaborator<'a, '_> {
    pub(super) fn apply(
        &mut self,
        whole: Sexp<'a>,
        head: Sexp<'a>,
        arguments: &[Term],
    ) -> Result<Term, Problem> {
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

    pub(super) fn apply_symbol(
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
