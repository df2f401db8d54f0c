//! The commands that give names their meanings.

use super::session::Session;
use crate::smtlib::read::syntax::{Items, Problem, Sexp};
use crate::smtlib::resolve::environment::{Environment, Meaning, is_core_symbol};
use crate::smtlib::resolve::foreign::promote;
use crate::smtlib::resolve::sorts::resolve_sort;
use crate::solver::{Equation, Error};
use crate::term::{Op, Sort, Term};

pub fn declare(session: &mut Session, symbol: Sexp, parameters: Items, result: Sexp) -> Result<(), Problem> {
    let Session { solver, environment: Environment { symbols, sorts }, .. } = session;
    let parameters = parameters
        .map(|sort| resolve_sort(sort, sorts, solver.terms_mut()))
        .collect::<Result<Vec<_>, _>>()?;
    let result = resolve_sort(result, sorts, solver.terms_mut())?;
    let is_alike = |other: Meaning| {
        let other = solver.declaration(other.function(solver)?);
        Some((&*other.parameters, other.result) == (&*parameters, result))
    };
    let name = symbols.fresh(symbol, is_core_symbol, |other| is_alike(other) == Some(false))?;
    // An old recursive function keeps its definition, so one that is only declared must be another.
    let is_same = |&old: &Meaning| {
        is_alike(old) == Some(true)
            && old.function(solver).is_some_and(|old| !solver.declaration(old).is_recursive)
    };
    let meaning = match symbols.stale(name).filter(is_same) {
        Some(old) => old,
        None if parameters.is_empty() => Meaning::Constant(solver.declare(name, result)),
        None => Meaning::Declared(solver.declare_function(name, &parameters, result)),
    };
    symbols.bind(name, meaning, &[]);
    Ok(())
}

pub fn define<'a>(
    session: &mut Session,
    symbol: Sexp,
    parameters: Items<'a>,
    result: Sexp,
    body: Sexp<'a>,
) -> Result<(), Problem> {
    let name = session.environment.symbols.fresh(symbol, is_core_symbol, |_| false)?;
    let result = resolve_sort(result, &session.environment.sorts, session.solver.terms_mut())?;
    let (mut bound, mut sorts) = (Vec::new(), Vec::new());
    for (parameter, sort) in sorted_names(session, parameters)? {
        bound.push((parameter, session.solver.parameter(sorts.len(), sort)));
        sorts.push(sort);
    }
    let (mut terms, notes) = session.elaborate(&bound, [body])?;
    if session.solver.terms().sorts.is_real(result) {
        terms[0] = promote(session.solver.terms_mut(), terms[0])
            .map_err(|error| body.problem(Error::from(error)))?;
    }
    let found = session.solver.sort(terms[0]);
    if found != result {
        let [result, found] = [result, found].map(|sort| session.solver.terms().sorts.name(sort));
        return Err(body.problem(format!("the body of {} must be {result}, not {found}", symbol.excerpt())));
    }
    session.commit(&notes);
    let Session { solver, environment: Environment { symbols, .. }, .. } = session;
    let definition = match symbols.stale(name) {
        Some(Meaning::Defined(old))
            if solver.body(old) == terms[0] && *solver.declaration(old.0).parameters == sorts =>
        {
            old
        }
        _ => solver.define(name, &sorts, terms[0]),
    };
    symbols.bind(name, Meaning::Defined(definition), &notes.parts);
    Ok(())
}

/// Declares functions, each given as its name, parameters, sort and body, and asserts their equations.
pub fn define_recursive(session: &mut Session, functions: &[[Sexp; 4]]) -> Result<(), Problem> {
    let mark = session.environment.symbols.mark();
    assert_equations(session, functions).inspect_err(|_| session.environment.symbols.truncate(mark))
}

fn assert_equations(session: &mut Session, functions: &[[Sexp; 4]]) -> Result<(), Problem> {
    let mut heads = Vec::new();
    for &[symbol, parameters, result, _] in functions {
        let (name, parameters) = (
            session.environment.symbols.fresh(symbol, is_core_symbol, |_| false)?,
            sorted_names(session, parameters.list()?)?,
        );
        let terms = session.solver.terms_mut();
        let result = resolve_sort(result, &session.environment.sorts, terms)?;
        let function =
            terms.declare_recursive(name, &parameters.iter().map(|pair| pair.1).collect::<Vec<_>>(), result);
        session.environment.symbols.bind(name, Meaning::Declared(function), &[]);
        heads.push((
            function,
            parameters
                .into_iter()
                .map(|(name, sort)| (name, terms.declare_variable(name, sort)))
                .collect::<Vec<_>>(),
        ));
    }
    let mut equations = Vec::new();
    for ((function, bound), &[symbol, .., text]) in heads.into_iter().zip(functions) {
        let (terms, notes) = session.elaborate(&bound, [text])?;
        let body = terms[0];
        session.environment.symbols.set_parts(symbol.text(), &notes.parts);
        let variables: Vec<Term> = bound.iter().map(|&(_, variable)| variable).collect();
        let solver = &mut session.solver;
        let sorted = solver.call(function, &variables).and_then(|call| solver.apply(Op::Eq, &[call, body]));
        sorted.map_err(|error| text.problem(error))?;
        equations.push(Equation { function, variables, body });
    }
    let Some([symbol, ..]) = functions.first() else { return Ok(()) };
    let axiom = session.solver.define_recursively(equations).map_err(|error| symbol.problem(error))?;
    session.assert_definition(axiom).map_err(|error| symbol.problem(error))
}

fn sorted_names<'a>(session: &mut Session, pairs: Items<'a>) -> Result<Vec<(&'a str, Sort)>, Problem> {
    let resolve = |pair: Sexp<'a>| {
        let [name, sort] = pair
            .items()
            .exactly()
            .ok_or_else(|| pair.problem("malformed parameter; expected (name sort)"))?;
        Ok((name.symbol()?, resolve_sort(sort, &session.environment.sorts, session.solver.terms_mut())?))
    };
    pairs.map(resolve).collect()
}
