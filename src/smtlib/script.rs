//! Running a script: the loop that reads a command, carries it out, and writes the reply.
//!
//! `read/` gives the tokens of one command, and `run/dispatch.rs` runs it on the [`Session`], which holds the solver
//! and the script's names. A few commands come back to be run here, such as `exit`, `reset` and `set-option`.
//!
//! A command that has an error is *refused*: it gets the reply `(error "...")`, and the script goes on. The session
//! notes what may have been lost with it, so that no later verdict misleads (see `run/losses.rs`).

use super::read::commands::has_declaring_prefix;
use super::read::damage::Integrity;
use super::read::grammar::Grammar;
use super::read::reader::{ReadOutcome, Reader};
use super::read::syntax::{Command, Problem, Sexp, string_literal};
use super::run::dispatch::{Action, dispatch};
use super::run::options::Settings;
use super::run::queries::query;
use super::run::reply::Reply;
use super::run::session::Session;
use crate::solver::{Proof, Solver};
use smt2parser::concrete::Command as Parsed;
use smt2parser::concrete::{AttributeValue, Keyword};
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
    /// The parser for the commands that hold no term.
    grammar: Grammar,
    /// The file that replies go to, if the option `:regular-output-channel` names one.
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
        let mut reader = Reader::new(input);
        let mut command = Command::default();
        while !self.exited {
            let reply = match reader.read(&mut command, &self.session.cx)? {
                ReadOutcome::Complete => match self.execute(command.root()) {
                    Ok(reply) => reply,
                    Err(problem) => self.refuse(&command, Integrity::Intact, &problem),
                },
                ReadOutcome::Garbled(problem) => self.refuse(&command, Integrity::Garbled, &problem),
                ReadOutcome::EndOfInput => break,
            };
            self.print(reply, &mut output)?;
        }
        Ok(())
    }

    /// Writes `reply` to the channel that the script has chosen for replies, where `output` stands for `stdout`.
    fn print(&mut self, reply: Reply, output: &mut dyn Write) -> io::Result<()> {
        let mut text = match reply {
            Reply::Success if !self.session.protocol.print_success => return Ok(()),
            Reply::Success => "success".into(),
            Reply::Unsupported => "unsupported".into(),
            Reply::Text(text) => text,
        };
        text.push('\n');
        let channel: &mut dyn Write = match &mut self.file {
            Some(file) => file,
            None if self.session.protocol.regular_channel == "stderr" => &mut io::stderr(),
            None => output,
        };
        channel.write_all(text.as_bytes())?;
        channel.flush()
    }

    /// Notes what may be lost with a refused `command`, and gives its reply.
    ///
    /// One mistake gives one error. So an assertion or a declaration is dropped quietly if it fails only because it
    /// uses a name whose declaration was refused. Any other command gets the error, as its client may be waiting for an
    /// answer.
    fn refuse(&mut self, command: &Command, integrity: Integrity, problem: &Problem) -> Reply {
        let root = if command.tokens.is_empty() { None } else { Some(command.root()) };
        self.session.lose(root, integrity);
        let is_statement =
            root.and_then(Sexp::head).is_some_and(|name| name == "assert" || has_declaring_prefix(name));
        if problem.follows_refusal && is_statement {
            Reply::Success
        } else {
            Reply::Text(self.session.error(problem))
        }
    }

    /// Runs a command whose tokens were read without fault, and gives its reply or the reason for refusing it.
    fn execute(&mut self, command: Sexp) -> Result<Reply, Problem> {
        let session = &mut self.session;
        session.proofs.note(command);
        let parsed = match dispatch(session, &mut self.grammar, command)? {
            Action::Reply(reply) => return Ok(reply),
            Action::Parsed(parsed) => *parsed,
        };
        match parsed {
            // Every theory is always available, so the logic makes no difference.
            Parsed::SetLogic { .. } => {}
            Parsed::Exit => self.exited = true,
            Parsed::Reset => {
                let old = std::mem::replace(session, Session::new(self.initial.clone()));
                // `:print-success` outlives a reset, as in Z3, or a client that waits for `success` would hang.
                session.protocol.print_success = old.protocol.print_success;
                session.errors = old.errors;
                session.proofs = old.proofs;
                self.file = None;
            }
            Parsed::ResetAssertions => session.reset_assertions(),
            Parsed::SetOption { keyword: Keyword(name), value } => {
                return self.set_option(&name, &value, command);
            }
            Parsed::GetOption { keyword: Keyword(name) } => {
                return Ok(session.protocol.get(&session.settings, &name));
            }
            Parsed::Echo { message } => {
                // The output does not depend on the line endings that the script was saved with.
                let message = message.replace("\r\n", "\n").replace('\r', "\n");
                return Ok(Reply::Text(string_literal(&message)));
            }
            other => return query(session, &other).map_err(|error| command.problem(error)),
        }
        Ok(Reply::Success)
    }

    /// Runs `(set-option :name value)`. It works on a copy of the protocol's options, so that a channel that cannot be
    /// opened leaves the old one in place.
    fn set_option(&mut self, name: &str, value: &AttributeValue, command: Sexp) -> Result<Reply, Problem> {
        let mut protocol = self.session.protocol.clone();
        let reply = protocol
            .set(&mut self.session.settings, name, value)
            .map_err(|wanted| command.problem(format!("':{name}' needs {wanted}")))?;
        let channel = &protocol.regular_channel;
        if *channel != self.session.protocol.regular_channel {
            self.file = open_channel(channel)
                .map_err(|error| command.problem(format!("cannot open '{channel}': {error}")))?;
        }
        self.session.protocol = protocol;
        self.session.apply_options();
        Ok(reply)
    }
}

/// Opens the file that an output channel names, for appending. It gives `None` for a standard stream.
fn open_channel(name: &str) -> io::Result<Option<File>> {
    match name {
        "stdout" | "stderr" => Ok(None),
        path => File::options().create(true).append(true).open(path).map(Some),
    }
}
