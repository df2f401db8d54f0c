//! From a command's name to what it does.

use super::assertions::{add_assertion, add_objective, pop_scopes, push_scopes};
use super::datatypes::{declare_datatype, declare_datatypes, declare_sort, define_sort};
use super::declarations::{declare, define, define_recursive};
use super::queries::{check_sat, eval, get_labels, get_objectives, get_value};
use super::reply::Reply;
use super::session::Session;
use crate::smtlib::read::commands::{command_names, is_unsupported, usage};
use crate::smtlib::read::damage::swallowed;
use crate::smtlib::read::grammar::Grammar;
use crate::smtlib::read::suggest::unknown;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};

use crate::solver::Error;
use smt2parser::concrete::Command as Parsed;

/// What is left to do for a command.
pub enum Action {
    Reply(Reply),
    /// It holds no term, and is the script's to carry out.
    Parsed(Box<Parsed>),
}

pub fn dispatch<'a>(
    session: &mut Session,
    grammar: &mut Grammar,
    command: Sexp<'a>,
) -> Result<Action, Problem> {
    let mut items = command.items();
    let head = items.next().ok_or_else(|| command.problem("expected a command, found '()'"))?;
    let name = head.symbol()?;
    let malformed =
        || command.problem(format!("malformed command; expected {}", usage(name).unwrap_or(name)));
    macro_rules! parts {
        () => {
            items.clone().exactly().ok_or_else(malformed)?
        };
    }
    if matches!(name, "assert" | "push") || name.starts_with("de") {
        session.cx.tick(1).map_err(|stop| command.problem(Error::from(stop)))?;
    }
    match name {
        "assert" => add_assertion(session, parts!())?,
        "declare-const" => {
            let [symbol, sort] = parts!();
            declare(session, symbol, symbol.items(), sort)?;
        }
        "declare-fun" => {
            let [symbol, parameters, sort] = parts!();
            declare(session, symbol, parameters.list()?, sort)?;
        }
        "define-const" => {
            let [symbol, sort, body] = parts!();
            define(session, symbol, symbol.items(), sort, body)?;
        }
        "define-fun" => {
            let [symbol, parameters, sort, body] = parts!();
            define(session, symbol, parameters.list()?, sort, body)?;
        }
        "define-sort" => {
            let [symbol, parameters, body] = parts!();
            define_sort(session, symbol, parameters, body)?;
        }
        "declare-sort" => {
            let symbol = items.next().ok_or_else(malformed)?;
            declare_sort(session, symbol, count(items, 0).ok_or_else(malformed)?)?;
        }
        "declare-datatype" => {
            let [symbol, body] = parts!();
            declare_datatype(session, symbol, body)?;
        }
        "declare-datatypes" => {
            let [heads, bodies] = parts!();
            declare_datatypes(session, heads, bodies)?;
        }
        "define-fun-rec" => define_recursive(session, &[parts!()])?,
        "define-funs-rec" => {
            let [heads, bodies] = parts!();
            let whole = |(head, body): (Sexp<'a>, Sexp<'a>)| {
                head.items().exactly().map(|[symbol, parameters, sort]| [symbol, parameters, sort, body])
            };
            let all: Option<Vec<_>> = heads.list()?.zip(bodies.list()?).map(whole).collect();
            define_recursive(
                session,
                &all.filter(|_| heads.items().count() == bodies.items().count()).ok_or_else(malformed)?,
            )?;
        }
        "push" => push_scopes(session, count(items, 1).ok_or_else(malformed)?, command)?,
        "pop" => pop_scopes(session, count(items, 1).ok_or_else(malformed)?, command)?,
        "minimize" | "maximize" => add_objective(session, parts!(), name == "maximize")?,
        "check-sat" => return check_sat(session, items, command).map(Action::Reply),
        "check-sat-assuming" | "get-value" => {
            let [list] = parts!();
            let run = if name == "get-value" { get_value } else { check_sat };
            return run(session, list.list()?, command).map(Action::Reply);
        }
        // The commands below pass over some of their text.
        _ if let Some(inner) = swallowed(command) => {
            return Err(inner.problem(format!("this command is inside '{name}'; a ')' is missing before it")));
        }
        "eval" => return eval(session, items.next().ok_or_else(malformed)?).map(Action::Reply),
        "get-objectives" => return get_objectives(session, command).map(Action::Reply),
        "labels" => return get_labels(session, command).map(Action::Reply),
        // Its value is free text, often against the grammar, and must never influence anything.
        "set-info" if items.next().is_some_and(|keyword| keyword.class() == Class::Keyword) => {
            // But several items, of which one quotes an assertion, show that a bar or a quote is missing.
            let quotes_assertion = |item: &Sexp| item.text().contains("(assert");
            if let Some(item) = items.clone().find(quotes_assertion).filter(|_| items.count() > 1) {
                session.records.incomplete = true;
                return Err(
                    item.problem("this text runs on into later commands; its closing mark is missing")
                );
            }
        }
        _ if is_unsupported(name) => {
            session.lose(Some(command), true);
            return Ok(Action::Reply(Reply::Unsupported));
        }
        _ => {
            let usage = usage(name).ok_or_else(|| head.problem(unknown("command", name, command_names())))?;
            return grammar.parse(command, usage).map(Box::new).map(Action::Parsed);
        }
    }
    Ok(Action::Reply(Reply::Success))
}

/// The one numeral in `items`, or `default` if there is none. Huge ones are all the same.
fn count(mut items: Items, default: usize) -> Option<usize> {
    let Some(item) = items.next() else { return Some(default) };
    let is_numeral = item.class() == Class::Numeral && !item.text().starts_with('-');
    (is_numeral && items.next().is_none()).then(|| item.text().parse().unwrap_or(usize::MAX))
}
