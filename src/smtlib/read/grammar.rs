//! The commands that hold no term, such as `set-option` and `get-info`. The smt2parser crate parses them: the reader's
//! tokens are written out as text again and fed to it.
//!
//! Commands with terms go straight from the reader's tokens to `resolve/` instead. Their errors need the position of
//! each subterm, which smt2parser does not report, and they are the bulk of every file.

use super::syntax::{Problem, Sexp};
use crate::smtlib::limits::MAX_GRAMMAR_TOKENS;
use smt2parser::CommandStream;
use smt2parser::concrete::{Command, SyntaxBuilder};
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{Receiver, Sender, channel};

/// The input of a parser, to which commands are sent one at a time.
struct Feed {
    commands: Receiver<Vec<u8>>,
    current: io::Cursor<Vec<u8>>,
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Ok(text) = self.commands.try_recv() {
            self.current = io::Cursor::new(text);
        }
        self.current.read(buffer)
    }
}

/// smt2parser's parser, which owns its input, with the means to send it more.
struct Parser {
    sender: Sender<Vec<u8>>,
    stream: CommandStream<BufReader<Feed>, SyntaxBuilder>,
}

impl Parser {
    fn new() -> Self {
        let (sender, commands) = channel();
        let feed = Feed { commands, current: io::Cursor::default() };
        Self { sender, stream: CommandStream::new(BufReader::new(feed), SyntaxBuilder, None) }
    }

    /// The parsed `command`, or `None` if it is malformed or has more than [`MAX_GRAMMAR_TOKENS`] tokens.
    fn parse(&mut self, command: Sexp) -> Option<Command> {
        if command.size() > MAX_GRAMMAR_TOKENS {
            return None;
        }
        self.sender.send(command.to_string().into_bytes()).ok()?;
        self.stream.next()?.ok()
    }
}

/// The parser of a session. It is costly to make, so it is made on first use and kept until it meets an error.
#[derive(Default)]
pub struct Grammar {
    parser: Option<Parser>,
}

impl Grammar {
    /// Parses `command`. An error shows its `usage`.
    pub fn parse(&mut self, command: Sexp, usage: &str) -> Result<Command, Problem> {
        let Some(parsed) = self.parser.get_or_insert_with(Parser::new).parse(command) else {
            // The parser may have stopped in the middle of the command, and would take the rest for the next one.
            self.parser = None;
            return Err(command.problem(format!("malformed command; expected {usage}")));
        };
        Ok(parsed)
    }
}
