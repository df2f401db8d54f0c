//! The commands that give names their meanings.

use super::session::Session;
use crate::smtlib::read::syntax::{Items, Problem, Sexp};
use crate::smtlib::resolve::environment::{Environment, Meaning, SortBody, is_core_symbol};
use crate::smtlib::resolve::sorts::{is_core_sort, resolve_sort};

pub fn declare(session: &mut Session, symbol: Sexp, parameters: Items, result: Sexp) -> Result<(), Problem> {
    let Session { solver, environment: Environment { symbols, sorts }, .. } = session;
    let parameters = parameters.map(|sort| resolve_sort(sort, sorts)).collect::<Result<Vec<_>, _>>()?;
    let result = resolve_sort(result, sorts)?;
    let is_alike = |other: Meaning| {
        let other = solver.declaration(other.function(solver)?);
        Some((&*other.parameters, other.result) == (&*parameters, result))
    };
    let name = symbols.fresh(symbol, is_core_symbol, |other| is_alike(other) == Some(false))?;
    let meaning = match symbols.stale(name).filter(|&old| is_alike(old) == Some(true)) {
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
    let result = resolve_sort(result, &session.environment.sorts)?;
    let (mut bound, mut sorts) = (Vec::new(), Vec::new());
    for pair in parameters {
        let [parameter, sort] = pair
            .items()
            .exactly()
            .ok_or_else(|| pair.problem("malformed parameter; expected (name sort)"))?;
        let sort = resolve_sort(sort, &session.environment.sorts)?;
        bound.push((parameter.symbol()?, session.solver.parameter(sorts.len(), sort)));
        sorts.push(sort);
    }
    let (terms, notes) = session.elaborate(&bound, [body])?;
    let found = session.solver.sort(terms[0]);
    if found != result {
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

pub fn bind_sort(session: &mut Session, symbol: Sexp, arity: usize, body: SortBody) -> Result<(), Problem> {
    let sorts = &mut session.environment.sorts;
    let name = sorts.fresh(symbol, is_core_sort, |_| false)?;
    sorts.bind(name, Meaning::Sort(u32::try_from(arity).unwrap_or(u32::MAX), body), &[]);
    Ok(())
}
