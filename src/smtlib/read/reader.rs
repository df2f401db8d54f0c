//! Cuts a byte stream into commands, and each command into tokens. `Script::run` asks it for one command at a time.
//!
//! A *token* is an atom or an opening parenthesis, and `syntax.rs` shows how a command is stored as a list of them. A
//! *word* is a run of bytes up to white space or punctuation, such as `x`, `42` or `:named`. A character is *wide* if
//! it is beyond ASCII.
//!
//! A client on a pipe sends a command and then waits for the reply. So the reader never waits for input beyond the
//! closing parenthesis of a command. After a bad token it still reads up to that parenthesis, so that the command gets
//! one error and the next starts in the right place.

use super::decode::{Decoder, push_text};
use super::syntax::{Class, Command, Position, Problem, Token};
use crate::base::Context;
use crate::smtlib::limits::{
    MAX_COMMAND_BYTES, MAX_COMMAND_TOKENS, MAX_NUMERAL_DIGITS, SMALL_COMMAND_TOKENS,
};
use std::io::{self, Read};

/// DOS editors end a file with this.
const END_OF_FILE_MARK: u8 = 0x1a;

/// [`salvage`] looks at only this many bytes of a bad word. No command or option that it is after has a longer name.
const MAX_SALVAGED_BYTES: usize = 100;

/// The *traits* of a byte are a set of bits. This bit says that the byte is white space.
const BLANK: u8 = 1;
/// The byte ends a word.
const DELIMITER: u8 = 2;
/// The byte may stand only in a comment, a string or a quoted symbol.
const ILLEGAL: u8 = 4;
/// The byte is part of a character beyond ASCII.
const WIDE: u8 = 8;

/// The traits of each byte.
const TRAITS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b' ' | b'\t' | b'\n' | b'\r' | 0x0b | 0x0c | END_OF_FILE_MARK => BLANK | DELIMITER,
            b'(' | b')' | b';' | b'"' | b'|' => DELIMITER,
            b'\\' | b'\'' | b'`' | b',' | b'[' | b']' | b'{' | b'}' | ..b' ' | 0x7f => ILLEGAL,
            0x80.. => WIDE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// Whether `byte` has any of `traits`.
#[inline]
fn has_trait(byte: u8, traits: u8) -> bool {
    TRAITS[usize::from(byte)] & traits != 0
}

/// Whether `byte` is a later byte of a character in UTF-8.
#[inline]
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// What came of reading one command.
#[derive(Debug)]
pub enum ReadOutcome {
    /// The command has been read, and all its tokens are well-formed.
    Complete,
    /// The text has this fault, and perhaps later ones. The command has those tokens that could be made out.
    Garbled(Problem),
    EndOfInput,
}

/// What the reader has met next in the input.
enum Lexeme {
    /// White space or a comment.
    Blank,
    Open,
    Close,
    /// An atom, whose text is in [`Reader::word`].
    Atom(Class),
    /// A word that is no token, with the complaint about it. Its text is in [`Reader::word`].
    BadWord(String),
    /// A string or a quoted symbol that is too long or has no end, with the complaint about it.
    BadQuotation(String),
}

/// The state of the command that is being read.
#[derive(Default)]
struct Progress {
    /// How many parentheses are open.
    depth: usize,
    first_problem: Option<Problem>,
    /// Whether a limit of the context was reached while this command was read.
    is_out_of_memory: bool,
}

impl Progress {
    /// Notes a fault. A command gets one error, for its first.
    fn complain(&mut self, position: Position, message: String) {
        self.first_problem.get_or_insert(Problem::new(position, message));
    }

    /// Whether `command` may take another token. If not, the rest of it is read only to find its end.
    #[inline]
    fn has_room(&mut self, command: &Command, position: Position, cx: &Context) -> bool {
        if command.tokens.len() > SMALL_COMMAND_TOKENS && !self.is_out_of_memory && cx.tick(1).is_err() {
            self.is_out_of_memory = true;
            self.complain(position, "limit exceeded: there is no memory for this command".into());
        }
        !self.is_out_of_memory
            && command.tokens.len() < MAX_COMMAND_TOKENS
            && command.text.len() < MAX_COMMAND_BYTES
    }
}

/// Reads commands from an input, and keeps track of the line and the column for error messages.
pub struct Reader<R> {
    decoder: Decoder<R>,
    /// The bytes that were decoded last, of which those from `next` on are unread.
    buffer: Vec<u8>,
    next: usize,
    /// The position of the next byte.
    position: Position,
    /// Whether the last byte was a carriage return.
    after_return: bool,
    /// The bytes of the token under way.
    word: Vec<u8>,
    /// For each list that is open, outermost first, the index of its token in the command.
    open: Vec<u32>,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Self {
        let position = Position { line: 1, column: 1 };
        Self {
            decoder: Decoder::new(input),
            buffer: Vec::new(),
            next: 0,
            position,
            after_return: false,
            word: Vec::new(),
            open: Vec::new(),
        }
    }

    /// The next byte, or `None` at the end of the input. It may wait for the client to send more.
    #[inline]
    fn peek(&mut self) -> io::Result<Option<u8>> {
        if self.next == self.buffer.len() {
            self.next = 0;
            self.decoder.refill(&mut self.buffer)?;
        }
        Ok(self.buffer.get(self.next).copied())
    }

    /// Moves past the next byte, which is `byte`, and updates the position.
    #[inline]
    fn advance(&mut self, byte: u8) {
        self.next += 1;
        let is_after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
        // The second half of a CR LF starts no further line.
        if byte == b'\r' || (byte == b'\n' && !is_after_return) {
            self.position = Position { line: self.position.line.saturating_add(1), column: 1 };
        } else if byte != b'\n' && !is_continuation(byte) {
            self.position.column = self.position.column.saturating_add(1);
        }
    }

    /// Reads the next command into `command`. A word or a `)` outside all parentheses counts as a garbled command of
    /// its own. The limits of `cx` bound the size of the command.
    pub fn read(&mut self, command: &mut Command, cx: &Context) -> io::Result<ReadOutcome> {
        command.tokens.clear();
        command.text.clear();
        self.open.clear();
        let mut progress = Progress::default();
        while let Some(byte) = self.peek()? {
            let position = self.position;
            let has_room = progress.has_room(command, position, cx);
            match self.lexeme(byte)? {
                Lexeme::Blank => continue,
                Lexeme::Open => {
                    progress.depth += 1;
                    if has_room {
                        self.open.push(command.tokens.len() as u32);
                        // The list's `end` is filled in when it is closed.
                        command.tokens.push(Token { class: Class::List, start: 0, end: u32::MAX, position });
                    }
                }
                Lexeme::Close if progress.depth > 0 => {
                    progress.depth -= 1;
                    // A list that was opened without room has no token.
                    if let Some(&list) = self.open.get(progress.depth) {
                        self.open.pop();
                        command.tokens[list as usize].end = command.tokens.len() as u32;
                    }
                }
                // Without room, only parentheses matter, since they show where the command ends.
                _ if !has_room => {}
                Lexeme::Close => progress.complain(position, "unexpected ')': no command is open".into()),
                Lexeme::Atom(class) => {
                    push_atom(class, &self.word, position, command);
                    if progress.depth == 0 {
                        let found = command.root().excerpt();
                        progress
                            .complain(position, format!("expected '(' to start a command, found {found}"));
                    }
                }
                Lexeme::BadWord(message) => {
                    progress.complain(position, message);
                    salvage(&self.word, position, command);
                }
                Lexeme::BadQuotation(message) => progress.complain(position, message),
            }
            if !has_room {
                let limits = format!("{MAX_COMMAND_TOKENS} tokens or {MAX_COMMAND_BYTES} bytes");
                progress.complain(position, format!("limit exceeded: a command has more than {limits}"));
            }
            if progress.depth == 0 {
                return Ok(progress.first_problem.map_or(ReadOutcome::Complete, ReadOutcome::Garbled));
            }
        }
        Ok(self.close_unfinished(command, progress).map_or(ReadOutcome::EndOfInput, ReadOutcome::Garbled))
    }

    /// Closes the lists that are open at the end of the input, and gives the error if a command was under way.
    fn close_unfinished(&self, command: &mut Command, mut progress: Progress) -> Option<Problem> {
        let end = command.tokens.len() as u32;
        for &list in &self.open {
            command.tokens[list as usize].end = end;
        }
        let start = command.tokens.first()?.position;
        progress
            .complain(start, format!("the input ends inside this command: {} ')' missing", progress.depth));
        progress.first_problem
    }

    /// Reads the lexeme that starts with the next byte, which is `first`.
    #[inline]
    fn lexeme(&mut self, first: u8) -> io::Result<Lexeme> {
        if !has_trait(first, DELIMITER) {
            return self.bare_word();
        }
        self.advance(first);
        match first {
            b'(' => Ok(Lexeme::Open),
            b')' => Ok(Lexeme::Close),
            b'"' | b'|' => self.delimited(first),
            b';' => {
                while let Some(byte) = self.peek()?
                    && !matches!(byte, b'\n' | b'\r')
                {
                    self.advance(byte);
                }
                Ok(Lexeme::Blank)
            }
            _ => {
                debug_assert!(has_trait(first, BLANK));
                Ok(Lexeme::Blank)
            }
        }
    }

    /// Reads the rest of a string or a quoted symbol into `word`. Line endings stay as they are, since texts that
    /// differ in them are different values or names.
    fn delimited(&mut self, delimiter: u8) -> io::Result<Lexeme> {
        let (class, name) =
            if delimiter == b'"' { (Class::String, "string") } else { (Class::Quoted, "quoted symbol") };
        self.word.clear();
        while let Some(byte) = self.peek()? {
            self.advance(byte);
            if byte == delimiter {
                // In a string, two quotes stand for one.
                if class == Class::Quoted || self.peek()? != Some(b'"') {
                    return Ok(if self.word.len() < MAX_COMMAND_BYTES {
                        Lexeme::Atom(class)
                    } else {
                        Lexeme::BadQuotation(format!("limit exceeded: this {name} is too long"))
                    });
                }
                self.advance(byte);
            }
            if self.word.len() < MAX_COMMAND_BYTES {
                self.word.push(byte);
            }
        }
        Ok(Lexeme::BadQuotation(format!("the input ends inside this {name}")))
    }

    /// Reads a word that is not between quotes or bars into `word`. It ends at a delimiter, or at a wide character that
    /// shows as a space. Any other wide character makes it a bad word.
    fn bare_word(&mut self) -> io::Result<Lexeme> {
        self.word.clear();
        self.after_return = false;
        let mut word_traits = 0;
        while let Some(byte) = self.peek()?
            && !has_trait(byte, DELIMITER)
        {
            // A word that is too long is read to its end, but is cut back each time so that its memory stays bounded.
            let start = self.word.len().min(MAX_COMMAND_BYTES);
            self.word.truncate(start);
            if byte.is_ascii() {
                word_traits |= self.ascii_run();
                continue;
            }
            self.wide_character(byte)?;
            if is_wide_space(&self.word[start..]) {
                self.word.truncate(start);
                break;
            }
            word_traits |= ILLEGAL;
        }
        if self.word.is_empty() {
            return Ok(Lexeme::Blank);
        }
        Ok(match classify(&self.word, word_traits) {
            Ok(class) => Lexeme::Atom(class),
            Err(message) => Lexeme::BadWord(message),
        })
    }

    /// Appends to `word` the ASCII characters that the buffer has before the next delimiter, and gives their traits.
    #[inline]
    fn ascii_run(&mut self) -> u8 {
        let rest = &self.buffer[self.next..];
        let mut run_traits = 0;
        let mut length = 0;
        for &byte in rest {
            let traits = TRAITS[usize::from(byte)];
            if traits & (DELIMITER | WIDE) != 0 {
                break;
            }
            run_traits |= traits;
            length += 1;
        }
        self.word.extend_from_slice(&rest[..length]);
        self.next += length;
        self.position.column = self.position.column.saturating_add(length as u32);
        run_traits
    }

    /// Appends to `word` the character that starts with `first`.
    fn wide_character(&mut self, first: u8) -> io::Result<()> {
        let start = self.word.len();
        self.word.push(first);
        self.next += 1;
        // In UTF-8, the number of leading ones in the first byte is the length of the character.
        for _ in 1..first.leading_ones() {
            let Some(byte) = self.peek()? else { break };
            if !is_continuation(byte) {
                break;
            }
            self.word.push(byte);
            self.next += 1;
        }
        // A byte-order mark takes no column.
        let width = u32::from(self.word[start..] != *"\u{feff}".as_bytes());
        self.position.column = self.position.column.saturating_add(width);
        Ok(())
    }
}

/// Adds to `command` a token for the atom with these bytes.
#[inline]
fn push_atom(class: Class, bytes: &[u8], position: Position, command: &mut Command) {
    let start = command.text.len() as u32;
    push_text(bytes, &mut command.text);
    command.tokens.push(Token { class, start, end: command.text.len() as u32, position });
}

/// Adds to a garbled `command` the words that a bad word may have been meant as. `damage.rs` looks through them to see
/// what the command might have done.
///
/// A stray character may stand inside a word, or in place of a space. So `pop,1` gives `pop1`, `pop` and `1`.
fn salvage(word: &[u8], position: Position, command: &mut Command) {
    let word = &word[..word.len().min(MAX_SALVAGED_BYTES)];
    let is_stray = |byte: &u8| has_trait(*byte, ILLEGAL | WIDE);
    let mut readings: Vec<&[u8]> = word.split(is_stray).filter(|piece| !piece.is_empty()).collect();
    let joined = readings.concat();
    if readings.len() > 1 {
        readings.insert(0, &joined);
    }
    for reading in readings {
        push_atom(Class::Symbol, reading, position, command);
    }
}

/// Whether a character, in UTF-8 or Latin-1, shows as a space or as nothing.
fn is_wide_space(character: &[u8]) -> bool {
    let mut text = String::new();
    push_text(character, &mut text);
    text.chars().all(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{180e}'))
}

/// The class of a bare word, whose bytes together have these `traits`, or else what is wrong with it.
fn classify(word: &[u8], traits: u8) -> Result<Class, String> {
    let shown = || {
        let mut text = String::new();
        push_text(&word[..word.len().min(40)], &mut text);
        text
    };
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let is_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    match word {
        _ if traits & ILLEGAL != 0 => {
            let is_illegal = |&c: &char| !c.is_ascii() || has_trait(c as u8, ILLEGAL);
            let code = shown()
                .chars()
                .find(is_illegal)
                .map(|c| format!(" U+{:04X}", u32::from(c)))
                .unwrap_or_default();
            Err(format!("illegal character{code} in '{}'; a symbol that needs it goes between bars", shown()))
        }
        [b':', _, ..] => Ok(Class::Keyword),
        [b'#', b'x' | b'b', _, ..] => Ok(Class::BitVector),
        _ if !unsigned.first().is_some_and(u8::is_ascii_digit) => Ok(Class::Symbol),
        _ if is_digits(unsigned) => match unsigned {
            [b'0', _, ..] => Err(format!("the numeral '{}' has a leading zero", shown())),
            _ if unsigned.len() > MAX_NUMERAL_DIGITS => {
                Err(format!("limit exceeded: a numeral has more than {MAX_NUMERAL_DIGITS} digits"))
            }
            _ => Ok(Class::Numeral),
        },
        _ if unsigned.splitn(2, |&byte| byte == b'.').all(is_digits) => Ok(Class::Decimal),
        // A symbol may not start with a digit, but it may start with a minus sign, as `-3x` does.
        [b'-', ..] => Ok(Class::Symbol),
        _ => Err(format!("'{}' is neither a numeral nor a symbol", shown())),
    }
}
