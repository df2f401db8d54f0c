//! The commands that declare and define constants and functions.
//!
//! Each checks that the name is free, makes the symbol in the solver, and binds the name to it. A *declared* function
//! has no body, and a model chooses its values. A *defined* one abbreviates its body. A *recursive* one is declared,
//! and its equation `f(x) = body` is asserted for all `x`.
//!
//! After `reset-assertions`, a name is *stale*: it keeps its meaning, but may be declared again. If that is done in the
//! same way, the old symbol is reused, so that older definitions which mention it stay valid (see
//! `resolve/environment.rs`).

use super::session::{Elaborated, Session};
use crate::smtlib::read::syntax::{Items, Problem, Sexp};
use crate::smtlib::resolve::environment::{Environment, Meaning, is_core_symbol};
use crate::smtlib::resolve::foreign::promote;
use crate::smtlib::resolve::sorts::resolve_sort;
use crate::solver::{Equation, Error};
use crate::term::{Declaration, Definition, Function, Op, Sort, Term};

/// The text of one recursive function.
pub struct FunctionText<'a> {
    pub symbol: Sexp<'a>,
    pub parameters: Sexp<'a>,
    pub result: Sexp<'a>,
    pub body: Sexp<'a>,
}

/// The parameters of a definition. The two lists have one entry for each.
struct Parameters<'a> {
    names: Vec<&'a str>,
    sorts: Vec<Sort>,
}

/// A recursive function that has been declared, and whose body is still to be read.
struct RecursiveHead<'a> {
    function: Function,
    /// The name of each parameter, with the variable that stands for it.
    bindings: Vec<(&'a str, Term)>,
}

/// Runs `(declare-fun symbol parameters result)`. A name may be declared again with other sorts, which overloads it.
pub fn declare(session: &mut Session, symbol: Sexp, parameters: Items, result: Sexp) -> Result<(), Problem> {
    let Session { solver, environment: Environment { symbols, sorts }, .. } = session;
    let parameters = parameters
        .map(|sort| resolve_sort(sort, sorts, solver.terms_mut()))
        .collect::<Result<Vec<_>, _>>()?;
    let result = resolve_sort(result, sorts, solver.terms_mut())?;
    let declaration_of =
        |meaning: Meaning| meaning.function(solver).map(|function| solver.declaration(function));
    let has_same_sorts = |other: &Declaration| *other.parameters == *parameters && other.result == result;
    let may_overload = |other: Meaning| declaration_of(other).is_some_and(|other| !has_same_sorts(other));
    let name = symbols.fresh_or_overloading(symbol, is_core_symbol, may_overload)?;
    // A stale function with the same sorts is reused. A recursive one is not, since it would bring its equation along.
    let is_same =
        |old: Meaning| declaration_of(old).is_some_and(|old| has_same_sorts(old) && !old.is_recursive);
    let meaning = match symbols.stale(name) {
        Some(old) if is_same(old) => old,
        _ if parameters.is_empty() => Meaning::Constant(solver.declare(name, result)),
        _ => Meaning::Declared(solver.declare_function(name, &parameters, result)),
    };
    symbols.bind(name, meaning, &[]);
    Ok(())
}

/// Runs `(define-fun symbol parameters result text)`.
pub fn define<'a>(
    session: &mut Session,
    symbol: Sexp,
    parameters: Items<'a>,
    result: Sexp,
    text: Sexp<'a>,
) -> Result<(), Problem> {
    let name = session.environment.symbols.fresh(symbol, is_core_symbol)?;
    let result = resolve_sort(result, &session.environment.sorts, session.solver.terms_mut())?;
    let Parameters { names, sorts } = resolve_parameters(session, parameters)?;
    let mut bindings = Vec::new();
    for (position, &sort) in sorts.iter().enumerate() {
        bindings.push((names[position], session.solver.parameter(position, sort)));
    }
    let Elaborated { read: mut body, notes } = session.elaborate_one(&bindings, text)?;
    // As in Z3, an integer may stand where a real is wanted.
    if session.solver.terms().sorts.is_real(result) {
        body = promote(session.solver.terms_mut(), body).map_err(|error| text.problem(Error::from(error)))?;
    }
    let found = session.solver.sort(body);
    if found != result {
        let [result, found] = [result, found].map(|sort| session.solver.terms().sorts.name(sort));
        return Err(text.problem(format!("the body of {} must be {result}, not {found}", symbol.excerpt())));
    }
    session.commit(&notes);
    let Session { solver, environment: Environment { symbols, .. }, .. } = session;
    // A stale definition with the same parameters and the same body is reused.
    let definition = match symbols.stale(name) {
        Some(Meaning::Defined(old @ Definition(function)))
            if solver.body(old) == body && *solver.declaration(function).parameters == sorts =>
        {
            old
        }
        _ => solver.define(name, &sorts, body),
    };
    symbols.bind(name, Meaning::Defined(definition), &notes.references);
    Ok(())
}

/// Declares functions that may call each other, and asserts their equations. After an error, none of their names
/// remains.
pub fn define_recursive(session: &mut Session, functions: &[FunctionText]) -> Result<(), Problem> {
    let mark = session.environment.symbols.mark();
    let outcome = assert_equations(session, functions);
    if outcome.is_err() {
        session.environment.symbols.truncate(mark);
    }
    outcome
}

/// Does the work of [`define_recursive`], but may leave names bound after an error.
fn assert_equations(session: &mut Session, functions: &[FunctionText]) -> Result<(), Problem> {
    // Any body may call any of the functions, so all are declared first.
    let mut heads = Vec::new();
    for text in functions {
        heads.push(declare_recursive(session, text)?);
    }
    let mut equations = Vec::new();
    for (head, text) in heads.iter().zip(functions) {
        equations.push(equation(session, head, text)?);
    }
    let Some(FunctionText { symbol, .. }) = functions.first() else { return Ok(()) };
    let axiom = session.solver.define_recursively(equations).map_err(|error| symbol.problem(error))?;
    session.assert_definition(axiom).map_err(|error| symbol.problem(error))
}

/// Declares one recursive function, binds its name, and makes a variable for each of its parameters.
fn declare_recursive<'a>(
    session: &mut Session,
    text: &FunctionText<'a>,
) -> Result<RecursiveHead<'a>, Problem> {
    let name = session.environment.symbols.fresh(text.symbol, is_core_symbol)?;
    let Parameters { names, sorts } = resolve_parameters(session, text.parameters.list()?)?;
    let terms = session.solver.terms_mut();
    let result = resolve_sort(text.result, &session.environment.sorts, terms)?;
    let function = terms.declare_recursive(name, &sorts, result);
    session.environment.symbols.bind(name, Meaning::Declared(function), &[]);
    let mut bindings = Vec::new();
    for (parameter, sort) in names.into_iter().zip(sorts) {
        bindings.push((parameter, terms.declare_variable(parameter, sort)));
    }
    Ok(RecursiveHead { function, bindings })
}

/// Reads the body of a recursive function, and gives its equation `f(variables) = body`.
fn equation<'a>(
    session: &mut Session,
    head: &RecursiveHead<'a>,
    text: &FunctionText<'a>,
) -> Result<Equation, Problem> {
    let Elaborated { read: body, notes } = session.elaborate_one(&head.bindings, text.body)?;
    session.environment.symbols.set_references(text.symbol.text(), &notes.references);
    let variables: Vec<Term> = head.bindings.iter().map(|&(_, variable)| variable).collect();
    // Building the equation checks that the body has the function's sort.
    let call = session.solver.call(head.function, &variables).map_err(|error| text.body.problem(error))?;
    session.solver.apply(Op::Eq, &[call, body]).map_err(|error| text.body.problem(error))?;
    Ok(Equation { function: head.function, variables, body })
}

/// Reads a list `((name sort) ...)`.
fn resolve_parameters<'a>(session: &mut Session, pairs: Items<'a>) -> Result<Parameters<'a>, Problem> {
    let mut parameters = Parameters { names: Vec::new(), sorts: Vec::new() };
    for pair in pairs {
        let [name, sort] = pair
            .items()
            .exactly()
            .ok_or_else(|| pair.problem("malformed parameter; expected (name sort)"))?;
        parameters.names.push(name.symbol()?);
        parameters.sorts.push(resolve_sort(sort, &session.environment.sorts, session.solver.terms_mut())?);
    }
    Ok(parameters)
}
