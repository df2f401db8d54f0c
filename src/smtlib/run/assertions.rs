//! The commands that change the stack of assertions.

use super::session::Session;
use crate::smtlib::read::syntax::{Problem, Sexp};
use crate::solver::MAX_SCOPES;

pub fn add_assertion(session: &mut Session, [formula]: [Sexp; 1]) -> Result<(), Problem> {
    let (terms, notes) = session.elaborate(&[], [formula])?;
    let name = notes.name_order.last().filter(|&name| notes.names[name] == terms[0]);
    let tracked = name.is_some() && session.protocol.produce_unsat_cores;
    let asserted =
        if tracked { session.solver.assert_tracked(terms[0]) } else { session.solver.assert(terms[0]) };
    asserted.map_err(|error| formula.problem(error))?;
    session.records.named.extend(name.map(|name| (name.to_string(), terms[0], tracked)));
    session.records.assertions.push(session.protocol.produce_assertions.then(|| formula.to_string()));
    session.commit(&notes);
    Ok(())
}

pub fn add_objective(session: &mut Session, [objective]: [Sexp; 1], maximise: bool) -> Result<(), Problem> {
    let (terms, notes) = session.elaborate(&[], [objective])?;
    let added = if maximise { session.solver.maximize(terms[0]) } else { session.solver.minimize(terms[0]) };
    added.map_err(|error| objective.problem(error))?;
    session.records.objectives.push((objective.to_string(), maximise));
    session.commit(&notes);
    Ok(())
}

pub fn push_scopes(session: &mut Session, count: usize, command: Sexp) -> Result<(), Problem> {
    if count > MAX_SCOPES - session.depth() {
        return Err(command.problem(format!("limit exceeded: more than {MAX_SCOPES} open scopes")));
    }
    (0..count).try_for_each(|_| session.push()).map_err(|error| command.problem(error))
}

pub fn pop_scopes(session: &mut Session, count: usize, command: Sexp) -> Result<(), Problem> {
    // The script believes that its refused `push` opened a scope. A `pop` that reaches it closes another, or none.
    if let Some(depth_at_push) = session.records.depth_of_lost_push {
        let opened_since = session.depth().saturating_sub(depth_at_push);
        if count > opened_since {
            session.doubt_scopes();
        }
    }
    if count > session.depth() {
        return Err(command.problem(format!("cannot pop {count} scopes: {} open", session.depth())));
    }
    (0..count).try_for_each(|_| session.pop()).map_err(|error| command.problem(error))
}
