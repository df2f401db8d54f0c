//! Running a script: the session's state, the command loop, and the dispatch on each command's name.

use super::commands::{Records, Scope};
use super::elaborate::unknown;
use super::environment::{Environment, SortBody};
use super::grammar::Grammar;
use super::options::{Protocol, Settings};
use super::reader::Reader;
use super::reply::{Reply, message_literal, string_literal};
use super::syntax::{Command, Items, Problem, Sexp};
use crate::solver::{Solver, Verdict};
use crate::term::Term;
use smt2parser::concrete::Command as Parsed;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::atomic::Ordering;

/// Each command that we run, with how it is written.
const USAGES: [&str; 30] = [
    "(assert term)",
    "(check-sat)",
    "(check-sat-assuming (term ...))",
    "(declare-const name sort)",
    "(declare-fun name (sort ...) sort)",
    "(declare-sort name numeral)",
    "(define-const name sort term)",
    "(define-fun name ((name sort) ...) sort term)",
    "(define-sort name (name ...) sort)",
    "(echo string)",
    "(exit)",
    "(get-assertions)",
    "(get-assignment)",
    "(get-info :keyword)",
    "(get-model)",
    "(get-objectives)",
    "(get-option :keyword)",
    "(get-unsat-assumptions)",
    "(get-unsat-core)",
    "(get-value (term ...))",
    "(eval term)",
    "(maximize term)",
    "(minimize term)",
    "(pop numeral)",
    "(push numeral)",
    "(reset)",
    "(reset-assertions)",
    "(set-info :keyword value)",
    "(set-logic name)",
    "(set-option :keyword value)",
];

fn command_name(usage: &str) -> &str {
    usage[1..].split([' ', ')']).next().unwrap_or_default()
}

fn usage(name: &str) -> Option<&'static str> {
    USAGES.into_iter().find(|usage| command_name(usage) == name)
}

/// An SMT-LIB session, which reads commands and writes replies.
///
/// ```
/// let mut replies = Vec::new();
/// let text = "(declare-const x Int) (assert (= (gcd x (+ x 2)) 3)) (check-sat)";
/// bezout::Script::new(Default::default()).run(text.as_bytes(), &mut replies)?;
/// assert_eq!(replies, b"unsat\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Script {
    pub(super) solver: Solver,
    pub(super) settings: Settings,
    pub(super) protocol: Protocol,
    pub(super) environment: Environment,
    pub(super) records: Records,
    /// The verdict of the last check, as it was printed, and the text of its assumptions.
    pub(super) last_check: Option<(Verdict, Vec<(Term, String)>)>,
    initial: Settings,
    pub(super) scopes: Vec<Scope>,
    grammar: Grammar,
    /// The regular output channel, if it is a file.
    file: Option<File>,
    errors: usize,
    exited: bool,
}

impl Script {
    /// A session with no declarations.
    pub fn new(settings: Settings) -> Self {
        settings.idle.store(true, Ordering::Relaxed);
        let mut solver = Solver::new();
        *solver.options_mut() = settings.options.clone();
        Self {
            solver,
            settings: settings.clone(),
            protocol: Protocol::default(),
            environment: Environment::default(),
            records: Records::default(),
            last_check: None,
            initial: settings,
            scopes: Vec::new(),
            grammar: Grammar::default(),
            file: None,
            errors: 0,
            exited: false,
        }
    }

    /// How many commands were answered with an error.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The solver behind the session.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Runs commands up to `(exit)` or the end of `input`. Each reply is flushed before more is read.
    pub fn run(&mut self, input: impl Read, mut output: impl Write) -> io::Result<()> {
        let (mut reader, mut command) = (Reader::new(input), Command::default());
        while !self.exited
            && let Some(read) = reader.read(&mut command)?
        {
            let mut text = match read.and_then(|()| self.execute(command.root())) {
                Ok(Reply::Success) if !self.protocol.print_success => continue,
                Ok(Reply::Success) => "success".into(),
                Ok(Reply::Unsupported) => "unsupported".into(),
                Ok(Reply::Text(text)) => text,
                Err(problem) => {
                    // A command that cannot be recognised may have been meant as an assertion.
                    let name =
                        command.tokens.first().and_then(|_| command.root().items().next()).map(Sexp::text);
                    self.records.incomplete |=
                        name.is_some_and(|name| name == "assert" || usage(name).is_none());
                    self.error(&problem)
                }
            };
            text.push('\n');
            let channel: &mut dyn Write = match &mut self.file {
                Some(file) => file,
                None if self.protocol.regular_channel == "stderr" => &mut io::stderr(),
                None => &mut output,
            };
            channel.write_all(text.as_bytes())?;
            channel.flush()?;
        }
        Ok(())
    }

    pub(super) fn error(&mut self, problem: &Problem) -> String {
        self.errors += 1;
        format!("(error {})", message_literal(&problem.to_string()))
    }

    fn execute(&mut self, command: Sexp) -> Result<Reply, Problem> {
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
        match name {
            "assert" => self.assert(parts!())?,
            "declare-const" => {
                let [symbol, sort] = parts!();
                self.declare(symbol, symbol.items(), sort)?;
            }
            "declare-fun" => {
                let [symbol, parameters, sort] = parts!();
                self.declare(symbol, parameters.list()?, sort)?;
            }
            "define-const" => {
                let [symbol, sort, body] = parts!();
                self.define(symbol, symbol.items(), sort, body)?;
            }
            "define-fun" => {
                let [symbol, parameters, sort, body] = parts!();
                self.define(symbol, parameters.list()?, sort, body)?;
            }
            "define-sort" => {
                let [symbol, parameters, body] = parts!();
                let parameters = parameters.list()?.map(Sexp::symbol).collect::<Result<Vec<_>, _>>()?;
                self.environment.bind_sort(
                    symbol,
                    parameters.len(),
                    self.environment.sort_body(body, &parameters)?,
                )?;
            }
            "declare-sort" => {
                let symbol = items.next().ok_or_else(malformed)?;
                self.environment.bind_sort(
                    symbol,
                    count(items, 0).ok_or_else(malformed)?,
                    SortBody::Uninterpreted,
                )?;
            }
            "push" => self.push(count(items, 1).ok_or_else(malformed)?, command)?,
            "pop" => self.pop(count(items, 1).ok_or_else(malformed)?, command)?,
            "minimize" | "maximize" => self.add_objective(parts!(), name == "maximize")?,
            "check-sat" => return self.check_sat(items, command),
            "check-sat-assuming" => {
                return self.check_sat(
                    {
                        let [list] = parts!();
                        list.list()?
                    },
                    command,
                );
            }
            "get-value" => {
                return self.get_value(
                    {
                        let [list] = parts!();
                        list.list()?
                    },
                    command,
                );
            }
            "eval" => return self.eval(items.next().ok_or_else(malformed)?),
            "get-objectives" => return self.get_objectives(command),
            // Its value is free text, often against the grammar, and must never influence anything.
            "set-info" if items.next().is_some_and(|keyword| keyword.text().starts_with(':')) => {}
            "assert-soft"
            | "declare-datatype"
            | "declare-datatypes"
            | "declare-sort-parameter"
            | "define-fun-rec"
            | "define-funs-rec"
            | "get-proof"
            | "check-sat-using"
            | "simplify"
            | "apply"
            | "get-consequences"
            | "get-interpolant"
            | "labels" => {
                return Ok(Reply::Unsupported);
            }
            _ => {
                let usage = usage(name).ok_or_else(|| {
                    head.problem(unknown("command", name, USAGES.into_iter().map(command_name)))
                })?;
                let parsed = self.grammar.parse(command, usage)?;
                return self.execute_parsed(parsed, command);
            }
        }
        Ok(Reply::Success)
    }

    fn execute_parsed(&mut self, parsed: Parsed, command: Sexp) -> Result<Reply, Problem> {
        match parsed {
            Parsed::SetLogic { .. } => {}
            Parsed::Exit => self.exited = true,
            Parsed::Reset => {
                let fresh = Self { errors: self.errors, ..Self::new(self.initial.clone()) };
                // As in Z3: a client that waits for `success` must not be left waiting.
                self.protocol.print_success = std::mem::replace(self, fresh).protocol.print_success;
            }
            Parsed::ResetAssertions => {
                self.solver.reset_assertions();
                self.scopes.clear();
                self.records = Records::default();
                if !self.protocol.global_declarations {
                    self.environment.make_stale();
                }
            }
            Parsed::SetOption { keyword, value } => return self.set_option(&keyword.0, &value, command),
            Parsed::GetOption { keyword } => return Ok(self.protocol.get(&self.settings, &keyword.0)),
            Parsed::Echo { message } => return Ok(Reply::Text(string_literal(&message))),
            other => return self.query(&other).map_err(|error| command.problem(error)),
        }
        Ok(Reply::Success)
    }

    fn set_option(
        &mut self,
        name: &str,
        value: &smt2parser::concrete::AttributeValue,
        command: Sexp,
    ) -> Result<Reply, Problem> {
        let mut protocol = self.protocol.clone();
        let reply = protocol
            .set(&mut self.settings, name, value)
            .map_err(|wanted| command.problem(format!("':{name}' needs {wanted}")))?;
        if protocol.regular_channel != self.protocol.regular_channel {
            let path =
                Some(&protocol.regular_channel).filter(|path| !matches!(path.as_str(), "stdout" | "stderr"));
            let opened = path.map(|path| File::options().create(true).append(true).open(path)).transpose();
            self.file = opened.map_err(|error| {
                command.problem(format!("cannot open '{}': {error}", protocol.regular_channel))
            })?;
        }
        if protocol.global_declarations {
            self.scopes.iter_mut().for_each(|scope| scope.declarations = None);
        }
        self.protocol = protocol;
        *self.solver.options_mut() = self.settings.options.clone();
        Ok(reply)
    }
}

/// The one numeral in `items`, or `default` if there is none. Huge ones are all the same.
fn count(mut items: Items, default: usize) -> Option<usize> {
    let Some(item) = items.next() else { return Some(default) };
    let is_numeral = item.class() == super::syntax::Class::Numeral && !item.text().starts_with('-');
    (is_numeral && items.next().is_none()).then(|| item.text().parse().unwrap_or(usize::MAX))
}
