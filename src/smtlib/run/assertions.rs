//! The commands that change the stack of assertions: `assert`, `minimize`, `maximize`, `push` and `pop`.
//!
//! `dispatch.rs` calls these with the command's arguments. Each passes its work to the solver, and keeps in the session
//! what later replies need, such as the name of an assertion for an unsat core. An *unsat core* is a subset of the
//! named assertions that is enough for `unsat`, together with the unnamed ones.

use super::reply::Direction;
use super::session::{Elaborated, NamedAssertion, Objective, Session};
use crate::smtlib::read::syntax::{Problem, Sexp};
use crate::solver::MAX_SCOPES;

/// Runs `(assert text)`.
pub fn add_assertion(session: &mut Session, text: Sexp) -> Result<(), Problem> {
    let Elaborated { read: formula, notes } = session.elaborate_one(&[], text)?;
    // The name of the whole formula, if it has one, is the last to be read.
    let name = notes.name_order.last().filter(|&name| notes.names[name] == formula);
    // The solver finds out for a tracked assertion whether an `unsat` needs it.
    let is_tracked = name.is_some() && session.protocol.produce_unsat_cores;
    let asserted =
        if is_tracked { session.solver.assert_tracked(formula) } else { session.solver.assert(formula) };
    asserted.map_err(|error| text.problem(error))?;
    if let Some(name) = name {
        session.records.named.push(NamedAssertion { name: name.to_string(), formula, is_tracked });
    }
    let kept_text = session.protocol.produce_assertions.then(|| text.to_string());
    session.records.assertions.push(kept_text);
    session.commit(&notes);
    Ok(())
}

/// Runs `(minimize text)` or `(maximize text)`.
pub fn add_objective(session: &mut Session, text: Sexp, direction: Direction) -> Result<(), Problem> {
    let Elaborated { read: objective, notes } = session.elaborate_one(&[], text)?;
    let added = match direction {
        Direction::Down => session.solver.minimize(objective),
        Direction::Up => session.solver.maximize(objective),
    };
    added.map_err(|error| text.problem(error))?;
    session.records.objectives.push(Objective { text: text.to_string(), direction });
    session.commit(&notes);
    Ok(())
}

/// Runs `(push count)`. If that would exceed [`MAX_SCOPES`], it opens none.
pub fn push_scopes(session: &mut Session, count: usize, command: Sexp) -> Result<(), Problem> {
    if count > MAX_SCOPES - session.depth() {
        return Err(command.problem(format!("limit exceeded: more than {MAX_SCOPES} open scopes")));
    }
    for _ in 0..count {
        session.push().map_err(|error| command.problem(error))?;
    }
    Ok(())
}

/// Runs `(pop count)`. If fewer scopes are open, it closes none.
pub fn pop_scopes(session: &mut Session, count: usize, command: Sexp) -> Result<(), Problem> {
    // If this was meant to close a scope whose `push` was refused, the script and the solver part ways here.
    if session.losses.reaches_lost_push(count, session.depth()) {
        let scopes = session.scope_state();
        session.losses.doubt_scopes(scopes);
    }
    if count > session.depth() {
        return Err(command.problem(format!("cannot pop {count} scopes: {} open", session.depth())));
    }
    for _ in 0..count {
        session.pop().map_err(|error| command.problem(error))?;
    }
    Ok(())
}
