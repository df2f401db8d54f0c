//! From a command's name to what it does. `Script::execute` calls [`dispatch`] for each command that was read without
//! fault.
//!
//! Commands that hold terms or sorts, and `push` and `pop`, are taken apart here, and run by the other files of this
//! folder. Most others, such as `set-option` and `get-model`, are only parsed, and go back to the caller as
//! [`Action::Parsed`].

use super::assertions::{add_assertion, add_objective, pop_scopes, push_scopes};
use super::datatypes::{declare_datatype, declare_datatypes, declare_sort, define_sort};
use super::declarations::{FunctionText, declare, define, define_recursive};
use super::queries::{check_sat, eval, get_labels, get_objectives, get_value};
use super::reply::{Direction, Reply};
use super::session::Session;
use crate::smtlib::read::commands::{command_names, has_declaring_prefix, is_unsupported, usage};
use crate::smtlib::read::damage::{Integrity, swallowed};
use crate::smtlib::read::grammar::Grammar;
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::solver::Error;
use smt2parser::concrete::Command as Parsed;

/// What is left to do for a command.
pub enum Action {
    /// The command has been run, and this is to be printed.
    Reply(Reply),
    /// The command holds no term. It has only been parsed, and the caller is to carry it out.
    Parsed(Box<Parsed>),
}

/// A command, taken apart.
struct CommandParts<'a> {
    whole: Sexp<'a>,
    head: Sexp<'a>,
    name: &'a str,
    arguments: Items<'a>,
}

impl<'a> CommandParts<'a> {
    /// The error for a command of the wrong shape, which shows the right one.
    fn malformed(&self) -> Problem {
        self.whole.problem(format!("malformed command; expected {}", usage(self.name).unwrap_or(self.name)))
    }

    /// The arguments, of which there must be `N`.
    fn exactly<const N: usize>(&self) -> Result<[Sexp<'a>; N], Problem> {
        self.arguments.clone().exactly().ok_or_else(|| self.malformed())
    }

    /// The first argument, which must be there.
    fn first(&self) -> Result<Sexp<'a>, Problem> {
        self.arguments.clone().next().ok_or_else(|| self.malformed())
    }

    /// The numeral at `place` among the arguments, or `default` if they end before it. It must be the last argument,
    /// and must not be negative. A numeral that is too large counts as `usize::MAX`.
    fn count_at(&self, place: usize, default: usize) -> Result<usize, Problem> {
        let mut rest = self.arguments.clone().skip(place);
        let Some(item) = rest.next() else { return Ok(default) };
        if item.class() != Class::Numeral || item.text().starts_with('-') || rest.next().is_some() {
            return Err(self.malformed());
        }
        Ok(item.text().parse().unwrap_or(usize::MAX))
    }
}

/// Runs `command`, or parses it for the caller to run.
pub fn dispatch(session: &mut Session, grammar: &mut Grammar, command: Sexp) -> Result<Action, Problem> {
    let mut arguments = command.items();
    let head = arguments.next().ok_or_else(|| command.problem("expected a command, found '()'"))?;
    let name = head.symbol()?;
    let parts = CommandParts { whole: command, head, name, arguments };
    // The commands that make the session grow are subject to the limit on memory.
    if matches!(name, "assert" | "push") || has_declaring_prefix(name) {
        session.cx.tick(1).map_err(|stop| command.problem(Error::from(stop)))?;
    }
    match name {
        "assert" => {
            let [formula] = parts.exactly()?;
            add_assertion(session, formula)?;
        }
        // A constant has no parameters. An atom has no items, so `symbol.items()` serves as the empty list.
        "declare-const" => {
            let [symbol, sort] = parts.exactly()?;
            declare(session, symbol, symbol.items(), sort)?;
        }
        "declare-fun" => {
            let [symbol, parameters, sort] = parts.exactly()?;
            declare(session, symbol, parameters.list()?, sort)?;
        }
        "define-const" => {
            let [symbol, sort, body] = parts.exactly()?;
            define(session, symbol, symbol.items(), sort, body)?;
        }
        "define-fun" => {
            let [symbol, parameters, sort, body] = parts.exactly()?;
            define(session, symbol, parameters.list()?, sort, body)?;
        }
        "define-fun-rec" => {
            let [symbol, parameters, result, body] = parts.exactly()?;
            define_recursive(session, &[FunctionText { symbol, parameters, result, body }])?;
        }
        "define-funs-rec" => define_recursive(session, &recursive_functions(&parts)?)?,
        "define-sort" => {
            let [symbol, parameters, body] = parts.exactly()?;
            define_sort(session, symbol, parameters, body)?;
        }
        "declare-sort" => declare_sort(session, parts.first()?, parts.count_at(1, 0)?)?,
        "declare-datatype" => {
            let [symbol, body] = parts.exactly()?;
            declare_datatype(session, symbol, body)?;
        }
        "declare-datatypes" => {
            let [heads, bodies] = parts.exactly()?;
            declare_datatypes(session, heads, bodies)?;
        }
        "push" => push_scopes(session, parts.count_at(0, 1)?, command)?,
        "pop" => pop_scopes(session, parts.count_at(0, 1)?, command)?,
        "minimize" | "maximize" => {
            let [objective] = parts.exactly()?;
            let direction = if name == "maximize" { Direction::Up } else { Direction::Down };
            add_objective(session, objective, direction)?;
        }
        "check-sat" => return check_sat(session, parts.arguments, command).map(Action::Reply),
        "check-sat-assuming" => {
            let [assumptions] = parts.exactly()?;
            return check_sat(session, assumptions.list()?, command).map(Action::Reply);
        }
        "get-value" => {
            let [terms] = parts.exactly()?;
            return get_value(session, terms.list()?, command).map(Action::Reply);
        }
        _ => return dispatch_lenient(session, grammar, &parts),
    }
    Ok(Action::Reply(Reply::Success))
}

/// Handles all other commands. Some of them ignore part of their text, as `set-info` does. After a missing parenthesis,
/// a later command could vanish there without an error, so such a swallowed command is looked for first.
fn dispatch_lenient(
    session: &mut Session,
    grammar: &mut Grammar,
    parts: &CommandParts,
) -> Result<Action, Problem> {
    let CommandParts { whole: command, head, name, .. } = *parts;
    if let Some(inner) = swallowed(command) {
        return Err(inner.problem(format!("this command is inside '{name}'; a ')' is missing before it")));
    }
    let mut arguments = parts.arguments.clone();
    let reply = match name {
        "eval" => eval(session, parts.first()?)?,
        "get-objectives" => get_objectives(session, command)?,
        "labels" => get_labels(session, command)?,
        "set-info" if arguments.next().is_some_and(|keyword| keyword.class() == Class::Keyword) => {
            set_info(session, arguments)?
        }
        _ if is_unsupported(name) => {
            session.lose(Some(command), Integrity::Intact);
            Reply::Unsupported
        }
        _ => {
            let usage = usage(name).ok_or_else(|| head.problem(unknown("command", name, command_names())))?;
            return Ok(Action::Parsed(Box::new(grammar.parse(command, usage)?)));
        }
    };
    Ok(Action::Reply(reply))
}

/// Accepts the `value` of a `set-info`, and ignores it. It is free text, which often breaks the grammar.
///
/// The exception is a value of several items, one of which has "(assert" in its text. Then a closing bar or quote is
/// missing, and an assertion has been taken for part of the text.
fn set_info(session: &mut Session, mut value: Items) -> Result<Reply, Problem> {
    if value.clone().count() > 1
        && let Some(item) = value.find(|item| item.text().contains("(assert"))
    {
        session.losses.lose_assertion();
        return Err(item.problem("this text runs on into later commands; its closing mark is missing"));
    }
    Ok(Reply::Success)
}

/// The functions of `(define-funs-rec ((symbol parameters result) ...) (body ...))`.
fn recursive_functions<'a>(parts: &CommandParts<'a>) -> Result<Vec<FunctionText<'a>>, Problem> {
    let [heads, bodies] = parts.exactly()?;
    if heads.list()?.count() != bodies.list()?.count() {
        return Err(parts.malformed());
    }
    let mut functions = Vec::new();
    for (head, body) in heads.items().zip(bodies.items()) {
        let [symbol, parameters, result] = head.items().exactly().ok_or_else(|| parts.malformed())?;
        functions.push(FunctionText { symbol, parameters, result, body });
    }
    Ok(functions)
}
