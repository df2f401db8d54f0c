//! Running a script: the command loop, the output channel, and the commands that act on the whole session.

use super::read::grammar::Grammar;
use super::read::reader::Reader;
use super::read::syntax::{Command, Problem, Sexp, string_literal};
use super::run::dispatch::{Action, dispatch};
use super::run::options::Settings;
use super::run::queries::query;
use super::run::reply::Reply;
use super::run::session::Session;
use crate::solver::{Proof, Solver};
use smt2parser::concrete::Command as Parsed;
use std::fs::File;
use std::io::{self, Read, Write};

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
    session: Session,
    /// What `(reset)` goes back to.
    initial: Settings,
    grammar: Grammar,
    /// The regular output channel, if it is a file.
    file: Option<File>,
    exited: bool,
}

impl Script {
    /// A session with no declarations.
    pub fn new(settings: Settings) -> Self {
        Self {
            session: Session::new(settings.clone()),
            initial: settings,
            grammar: Grammar::default(),
            file: None,
            exited: false,
        }
    }

    /// How many commands were answered with an error.
    pub fn errors(&self) -> usize {
        self.session.errors
    }

    /// The solver behind the session.
    pub fn solver(&self) -> &Solver {
        &self.session.solver
    }

    /// With [`Settings::keep_proofs`], the refutations so far.
    pub fn proof(&self) -> &Proof {
        &self.session.proofs.kept
    }

    /// Runs commands up to `(exit)` or the end of `input`. Each reply is flushed before more is read.
    pub fn run(&mut self, input: impl Read, mut output: impl Write) -> io::Result<()> {
        let (mut reader, mut command) = (Reader::new(input), Command::default());
        while !self.exited
            && let Some(read) = reader.read(&mut command, &self.session.cx)?
        {
            let is_intact = read.is_ok();
            let reply = read.and_then(|()| self.execute(command.root()));
            let mut text = match reply.unwrap_or_else(|problem| self.refuse(&command, is_intact, &problem)) {
                Reply::Success if !self.session.protocol.print_success => continue,
                Reply::Success => "success".into(),
                Reply::Unsupported => "unsupported".into(),
                Reply::Text(text) => text,
            };
            text.push('\n');
            let channel: &mut dyn Write = match &mut self.file {
                Some(file) => file,
                None if self.session.protocol.regular_channel == "stderr" => &mut io::stderr(),
                None => &mut output,
            };
            channel.write_all(text.as_bytes())?;
            channel.flush()?;
        }
        Ok(())
    }

    /// One refusal gives one error. So an assertion or declaration that fails only through an earlier
    /// refusal is dropped quietly. A question still needs its answer.
    fn refuse(&mut self, command: &Command, is_intact: bool, problem: &Problem) -> Reply {
        let root = command.tokens.first().map(|_| command.root());
        self.session.lose(root, is_intact);
        let is_statement =
            root.and_then(Sexp::head).is_some_and(|name| name == "assert" || name.starts_with("de"));
        if problem.is_echo && is_statement {
            Reply::Success
        } else {
            Reply::Text(self.session.error(problem))
        }
    }

    fn execute(&mut self, command: Sexp) -> Result<Reply, Problem> {
        let session = &mut self.session;
        session.proofs.note(command);
        let parsed = match dispatch(session, &mut self.grammar, command)? {
            Action::Reply(reply) => return Ok(reply),
            Action::Parsed(parsed) => *parsed,
        };
        match parsed {
            Parsed::SetLogic { .. } => {}
            Parsed::Exit => self.exited = true,
            Parsed::Reset => {
                let old = std::mem::replace(session, Session::new(self.initial.clone()));
                // As in Z3: a client that waits for `success` must not be left waiting.
                (session.errors, session.protocol.print_success) = (old.errors, old.protocol.print_success);
                (session.proofs, self.file) = (old.proofs, None);
            }
            Parsed::ResetAssertions => session.reset_assertions(),
            Parsed::SetOption { keyword, value } => return self.set_option(&keyword.0, &value, command),
            Parsed::GetOption { keyword } => return Ok(session.protocol.get(&session.settings, &keyword.0)),
            Parsed::Echo { message } => {
                // The output does not depend on the line endings that the script was saved with.
                let message = message.replace("\r\n", "\n").replace('\r', "\n");
                return Ok(Reply::Text(string_literal(&message)));
            }
            other => return query(session, &other).map_err(|error| command.problem(error)),
        }
        Ok(Reply::Success)
    }

    fn set_option(
        &mut self,
        name: &str,
        value: &smt2parser::concrete::AttributeValue,
        command: Sexp,
    ) -> Result<Reply, Problem> {
        let mut protocol = self.session.protocol.clone();
        let reply = protocol
            .set(&mut self.session.settings, name, value)
            .map_err(|wanted| command.problem(format!("':{name}' needs {wanted}")))?;
        if protocol.regular_channel != self.session.protocol.regular_channel {
            let path =
                Some(&protocol.regular_channel).filter(|path| !matches!(path.as_str(), "stdout" | "stderr"));
            let opened = path.map(|path| File::options().create(true).append(true).open(path)).transpose();
            self.file = opened.map_err(|error| {
                command.problem(format!("cannot open '{}': {error}", protocol.regular_channel))
            })?;
        }
        self.session.protocol = protocol;
        self.session.apply_options();
        Ok(reply)
    }
}
