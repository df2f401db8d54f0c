//! From a function's name and its arguments to a term. The loop of `elaborate.rs` calls this for each symbol, and for
//! each application once its arguments are terms.
//!
//! A name is looked for among the local names, such as those of a `let`, then among the script's declarations, and then
//! among the built-ins. An *extension* is a built-in that the solver has no term of its own for, such as `str.len`. A
//! *tester* is `(_ is c)`, which says whether a value of a datatype was made by the constructor `c`.
//!
//! Errors are of two kinds. A [`Problem`] has its position already. A [`TermError`] says that the arguments do not fit,
//! and gets the position of the guilty one in [`Elaborator::apply`]. So a `Result<Built, Problem>` can hold either. An
//! `Option<Built>` is `None` if the name is not one that the function handles, and the caller then looks further.

use super::higher_order::takes_function;
use super::{Elaborator, refusal};
use crate::num::Int;
use crate::smtlib::limits::MAX_EAGER_POWER_BITS;
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::smtlib::resolve::bit_vectors::bit_operator;
use crate::smtlib::resolve::environment::{ConstructorPlace, Found, Meaning};
use crate::smtlib::resolve::extensions::{extension, multi_index_operator};
use crate::smtlib::resolve::fitting::Application;
use crate::smtlib::resolve::foreign::real_operator;
use crate::smtlib::resolve::members::{access, construct, test};
use crate::solver::Solver;
use crate::term::{MAX_NUMBER_BITS, Member, Op, Sort, Term, TermError};

/// A term, or the reason why the arguments do not fit.
type Built = Result<Term, TermError>;

impl<'a> Elaborator<'a, '_> {
    /// Applies the identifier `head` of the term `whole`. That is a symbol, `(as name sort)` or `(_ name index ...)`.
    pub(super) fn apply(
        &mut self,
        whole: Sexp<'a>,
        head: Sexp<'a>,
        arguments: &[Term],
    ) -> Result<Term, Problem> {
        let built = match head.items().exactly() {
            Some([word, name, sort]) if word.is_word("as") => {
                self.apply_qualified(whole, name, sort, arguments)?
            }
            Some([underscore, name, modulus]) if underscore.is_word("_") && name.is_word("divisible") => {
                self.divisible(modulus, arguments)?
            }
            Some([underscore, is, name]) if underscore.is_word("_") && is.is_word("is") => {
                self.indexed_tester(name, arguments)?
            }
            Some([underscore, operator, function]) if underscore.is_word("_") && takes_function(operator) => {
                return self.apply_to_function(whole, operator.text(), function, arguments);
            }
            _ if head.class() == Class::List => {
                let name = head.items().nth(1).map_or("", Sexp::text);
                let built = self.apply_indexed(head, name, arguments);
                built.ok_or_else(|| head.problem(unknown("function", name, std::iter::empty())))?
            }
            _ => self.apply_symbol(whole, head, arguments, None)?,
        };
        built.map_err(|error| match error {
            // Item 0 of the list is the function, so the arguments start at item 1.
            TermError::Sort(argument, message) => {
                whole.items().nth(argument + 1).unwrap_or(whole).problem(message)
            }
            other => refusal(whole, other),
        })
    }

    /// An application of `(as name sort)`, where `sort` is that of the result. It chooses among the meanings of `name`.
    fn apply_qualified(
        &mut self,
        whole: Sexp<'a>,
        name: Sexp<'a>,
        sort: Sexp,
        arguments: &[Term],
    ) -> Result<Built, Problem> {
        let wanted = self.sort(sort)?;
        let built = self.apply_symbol(whole, name, arguments, Some(wanted))?;
        if let Ok(term) = built
            && self.solver.sort(term) != wanted
        {
            let [found, wanted] =
                [self.solver.sort(term), wanted].map(|sort| self.solver.terms().sorts.name(sort));
            return Err(sort.problem(format!("the term is {found}, not {wanted}")));
        }
        Ok(built)
    }

    /// An application of `(_ divisible modulus)`, which becomes `(divides modulus argument)`.
    fn divisible(&mut self, modulus: Sexp, arguments: &[Term]) -> Result<Built, Problem> {
        let divisor = match modulus.text().parse::<Int>() {
            Ok(number) if number.is_positive() && modulus.class() == Class::Numeral => {
                self.solver.int(number)
            }
            _ => return Err(modulus.problem("'divisible' needs a positive numeral")),
        };
        let checked = self.solver.check_call("divisible", &[Sort::Int], arguments);
        Ok(checked.and_then(|()| self.solver.build(Op::Divides, &[divisor, arguments[0]])))
    }

    /// An application of `(_ is name)`. Z3 also writes a list there, which starts with the name.
    fn indexed_tester(&mut self, name: Sexp, arguments: &[Term]) -> Result<Built, Problem> {
        let constructor = name.items().next().unwrap_or(name).symbol()?;
        if let Some(built) = self.tester(constructor, arguments) {
            return Ok(built);
        }
        // Z3's built-in lists have the testers `is-nil` and `is-insert`.
        let built = self.extension(&format!("is-{}", name.text()), &[], arguments, None);
        built.ok_or_else(|| name.problem(format!("{} is no constructor", name.excerpt())))
    }

    /// An application of the list `head`, if that is `(_ name index ...)` for an operator of bit-vectors or an opaque
    /// one.
    fn apply_indexed(&mut self, head: Sexp, name: &str, arguments: &[Term]) -> Option<Built> {
        if head.head() != Some("_") {
            return None;
        }
        let indices: Vec<&str> = head.items().skip(2).map(Sexp::text).collect();
        let numbers: Option<Vec<usize>> = indices.iter().map(|index| index.parse().ok()).collect();
        if let Some(numbers) = numbers
            && let Some(built) = bit_operator(self.solver.terms_mut(), name, &numbers, arguments).transpose()
        {
            return Some(built);
        }
        let is_plain = |part: Sexp| !matches!(part.class(), Class::List | Class::Quoted | Class::String);
        if indices.is_empty() || !head.items().all(is_plain) {
            return None;
        }
        self.extension(name, &indices, arguments, None)
    }

    /// An application of an operator that the solver has no term for, if `name` is one.
    fn extension(
        &mut self,
        name: &str,
        indices: &[&str],
        arguments: &[Term],
        wanted: Option<Sort>,
    ) -> Option<Built> {
        let application = Application { name, indices, arguments, wanted };
        extension(self.solver.terms_mut(), &self.environment.symbols.opaque, application)
    }

    /// The test for the constructor `name`, if there is one. Of several, that of the argument's datatype is preferred.
    fn tester(&mut self, name: &str, arguments: &[Term]) -> Option<Built> {
        let terms = self.solver.terms_mut();
        let wanted = arguments.first().and_then(|&subject| terms.sorts.family(terms.sort(subject)));
        let constructors = self.environment.symbols.constructors(name);
        let found = constructors.filter_map(|ConstructorPlace { generic, position }| {
            Some((terms.sorts.family(generic)?, position))
        });
        // `false` sorts first, so this is the constructor of the wanted datatype, or else the first that was found.
        let (family, position) = found.min_by_key(|&(family, _)| Some(family) != wanted)?;
        Some(test(terms, family, position, arguments))
    }

    /// An application of the symbol `head`. `wanted` is the sort that an enclosing `as` asks for.
    pub(super) fn apply_symbol(
        &mut self,
        whole: Sexp<'a>,
        head: Sexp<'a>,
        arguments: &[Term],
        wanted: Option<Sort>,
    ) -> Result<Built, Problem> {
        let name = head.symbol()?;
        let application = Application { name, indices: &[], arguments, wanted };
        // A script cannot declare these operators, so the common case needs no lookup. If it has tried to, the lookup
        // is needed to report that.
        let is_operator = whole.class() == Class::List
            && !self.environment.symbols.has_refused_operator
            && matches!(name, "+" | "-" | "*" | "=" | "<=" | ">=" | "and" | "or" | "not" | "ite");
        if !is_operator {
            if let Some(&term) = self.locals.get(name).or_else(|| self.notes.names.get(name)) {
                return Ok(self.solver.check_call(name, &[], arguments).map(|()| term));
            }
            let found =
                self.environment.symbols.lookup(head, |meaning| fits(meaning, application, self.solver))?;
            if let Some(Found { entry, meaning }) = found {
                self.notes.references.push(entry);
                return Ok(apply_meaning(meaning, application, self.solver));
            }
        }
        if let Some(built) = real_operator(self.solver.terms_mut(), name, arguments) {
            return Ok(built);
        }
        Ok(match Op::named(name) {
            Some(Op::And | Op::Or) if whole.class() != Class::List && arguments.is_empty() => {
                Err(TermError::Arity(format!("'{name}' needs parentheses")))
            }
            Some(Op::Divides) if self.zero_divides_zero => divides_or_zeros(self.solver, arguments),
            Some(op) => self.solver.build(op, arguments),
            None => self.apply_other(whole, application)?.ok_or_else(|| self.unknown_symbol(head))?,
        })
    }

    /// An application of a built-in that is no [`Op`] and no operator of reals, if the name is one.
    fn apply_other(&mut self, whole: Sexp, application: Application) -> Result<Option<Built>, Problem> {
        let Application { name, arguments, wanted, .. } = application;
        if let Some(built) = self.array_operator(application) {
            return Ok(Some(built));
        }
        let solver = &mut *self.solver;
        if !arguments.is_empty()
            && let Some(built) = bit_operator(solver.terms_mut(), name, &[], arguments).transpose()
        {
            return Ok(Some(built));
        }
        if matches!(name, "true" | "false") {
            return Ok(Some(solver.check_call(name, &[], arguments).map(|()| solver.bool(name == "true"))));
        }
        if let ("**" | "^", &[base, exponent]) = (name, arguments)
            && solver.sort(base) == Sort::Int
            && let Some(exponent) = solver.as_number(exponent).cloned()
            && !exponent.is_negative()
        {
            let term = power(solver, base, exponent).map_err(|message| whole.problem(message))?;
            return Ok(Some(Ok(term)));
        }
        if let Some(constructor) = name.strip_prefix("is-")
            && let Some(built) = self.tester(constructor, arguments)
        {
            return Ok(Some(built));
        }
        Ok(self.extension(name, &[], arguments, wanted))
    }

    /// An application of `select`, `store` or `(as const sort)`, if it is one. A `const` without `as` is not.
    fn array_operator(&mut self, application: Application) -> Option<Built> {
        let Application { name, arguments, wanted, .. } = application;
        let member = match name {
            "select" => Member::Select,
            "store" => Member::Store,
            "const" => Member::Constant,
            _ => return None,
        };
        let terms = self.solver.terms_mut();
        if let Some(built) = multi_index_operator(terms, &self.environment.symbols.opaque, application) {
            return Some(built);
        }
        Some(match member {
            Member::Constant => terms.member(member, wanted?, arguments),
            _ => access(terms, name, member, None, arguments),
        })
    }

    /// The error for a symbol that means nothing, with a suggestion if those are still made.
    fn unknown_symbol(&self, symbol: Sexp) -> Problem {
        if !self.suggests {
            return symbol.problem(unknown("symbol", symbol.text(), std::iter::empty()));
        }
        let built_ins = Op::NAMES.iter().copied().chain(["true", "false"]);
        let declared = self.environment.symbols.entries().rev().map(|(name, _)| name);
        let known = built_ins.chain(self.locals.keys().copied()).chain(declared);
        symbol.problem(unknown("symbol", symbol.text(), known))
    }
}

/// Whether an application of an overloaded name may be one of `meaning`.
fn fits(meaning: Meaning, Application { name, arguments, wanted, .. }: Application, solver: &Solver) -> bool {
    let family = |sort: Sort| solver.terms().sorts.family(sort);
    match meaning {
        Meaning::Constructor { generic, .. } => wanted.is_none_or(|wanted| family(wanted) == family(generic)),
        Meaning::Selector { generic, .. } => {
            arguments.first().is_some_and(|&subject| family(solver.sort(subject)) == family(generic))
        }
        _ => {
            let Some(function) = meaning.function(solver) else { return false };
            let declared = solver.declaration(function);
            solver.check_call(name, &declared.parameters, arguments).is_ok()
                && wanted.is_none_or(|wanted| wanted == declared.result)
        }
    }
}

/// An application of a name to which the script has given this meaning.
fn apply_meaning(meaning: Meaning, application: Application, solver: &mut Solver) -> Built {
    let Application { name, arguments, wanted, .. } = application;
    match meaning {
        Meaning::Constant(term) | Meaning::Named(term) => {
            solver.check_call(name, &[], arguments).map(|()| term)
        }
        Meaning::Declared(function) => solver.build_call(function, arguments),
        Meaning::Defined(definition) => solver.build_use(definition, arguments),
        Meaning::Constructor { generic, constructor } => {
            construct(solver.terms_mut(), generic, constructor, wanted, arguments)
        }
        Meaning::Selector { generic, constructor, field } => {
            let family = solver.terms().sorts.family(generic);
            access(solver.terms_mut(), name, Member::Field { constructor, field }, family, arguments)
        }
        Meaning::Sort { .. } | Meaning::Refused | Meaning::Outdated => {
            unreachable!("no lookup of a symbol gives these")
        }
    }
}

/// `(divides a b)` as proof assistants have it, true at two zeros: `b = 0 or divides(a, b)`.
fn divides_or_zeros(solver: &mut Solver, arguments: &[Term]) -> Built {
    let divides = solver.build(Op::Divides, arguments)?;
    let zero = solver.int(Int::ZERO);
    let is_zero = solver.build(Op::Eq, &[arguments[1], zero])?;
    solver.build(Op::Or, &[is_zero, divides])
}

/// The integer term `base` to the power of `exponent`, which is not negative. A small power of a numeral is a numeral,
/// and any other power is a product. It fails if the result would have more than about [`MAX_NUMBER_BITS`] bits.
fn power(solver: &mut Solver, base: Term, mut exponent: Int) -> Result<Term, String> {
    let number = solver.as_number(base).cloned();
    if number.as_ref().is_some_and(|number| number.bits() <= 1) {
        // The powers of 0, 1 and -1 repeat, so a small exponent of the same parity stands for any other.
        exponent = (exponent.modulo(&2.into()) + 2).min(exponent);
    }
    // A base of `b` bits is at least `2^(b-1)`, so each factor adds at least `b - 1` bits. A base that is no numeral
    // counts as 2, which bounds the exponent.
    let base_bits = number.as_ref().map_or(2, Int::bits).max(2);
    let bits = &exponent * Int::from(base_bits - 1);
    let exponent = match exponent.to_i64() {
        Some(exponent) if bits <= Int::from(MAX_NUMBER_BITS) => exponent,
        _ => return Err(format!("limit exceeded: a number has more than {MAX_NUMBER_BITS} bits")),
    };
    match number {
        Some(number) if bits <= Int::from(MAX_EAGER_POWER_BITS) => {
            return Ok(solver.int(number.pow(exponent as u32)));
        }
        None if exponent == 0 => return Ok(solver.int(1)),
        _ => {}
    }
    // Repeated squaring, as a term that is worked out later, under the limits. From the exponent's highest bit down,
    // `x^(2k) = x^k * x^k` and `x^(2k+1) = x^k * x^k * x`.
    let mut result = base;
    for bit in (0..exponent.ilog2()).rev() {
        let is_odd = (exponent >> bit) & 1 == 1;
        let factors: &[Term] = if is_odd { &[result, result, base] } else { &[result, result] };
        result = solver.apply(Op::Mul, factors).map_err(|error| error.to_string())?;
    }
    Ok(result)
}
