//! The commands that hold no term, parsed by smt2parser.
//!
//! Commands with terms are elaborated straight from the reader's tokens instead: their errors need the
//! position of each subterm, which smt2parser does not report, and they are the bulk of every file.

use super::syntax::{Problem, Sexp};
use crate::smtlib::limits::MAX_GRAMMAR_TOKENS;
use smt2parser::CommandStream;
use smt2parser::concrete::{Command, SyntaxBuilder};
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{Receiver, Sender, channel};

/// The text of the commands sent so far.
struct Feed(Receiver<Vec<u8>>, io::Cursor<Vec<u8>>);

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Ok(text) = self.0.try_recv() {
            self.1 = io::Cursor::new(text);
        }
        self.1.read(buffer)
    }
}

type Stream = CommandStream<BufReader<Feed>, SyntaxBuilder>;

/// A stream is costly to make, so one is kept for as long as it meets no error.
#[derive(Default)]
pub struct Grammar(Option<(Sender<Vec<u8>>, Stream)>);

impl Grammar {
    pub fn parse(&mut self, command: Sexp, usage: &str) -> Result<Command, Problem> {
        let (sender, mut stream) = self.0.take().unwrap_or_else(|| {
            let (sender, receiver) = channel();
            (
                sender,
                CommandStream::new(
                    BufReader::new(Feed(receiver, io::Cursor::default())),
                    SyntaxBuilder,
                    None,
                ),
            )
        });
        let malformed = || command.problem(format!("malformed command; expected {usage}"));
        if command.size() > MAX_GRAMMAR_TOKENS || sender.send(command.to_string().into_bytes()).is_err() {
            return Err(malformed());
        }
        let parsed = stream.next().and_then(Result::ok).ok_or_else(malformed)?;
        self.0 = Some((sender, stream));
        Ok(parsed)
    }
}
