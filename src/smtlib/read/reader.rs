//! Cuts a byte stream into balanced commands. It never reads past a command's closing parenthesis
//! before handing the command over, and after a bad token it carries on with the next command.

use super::decode::{Decoder, push_text};
use super::syntax::{Class, Command, Position, Problem, Token};
use crate::base::Context;
use crate::smtlib::limits::{
    MAX_COMMAND_BYTES, MAX_COMMAND_TOKENS, MAX_NUMERAL_DIGITS, SMALL_COMMAND_TOKENS,
};
use std::io::{self, Read};

/// DOS editors end a file with this.
const END_OF_FILE_MARK: u8 = 0x1a;

/// No word that bears on the damage of a refused command is longer than this.
const MAX_SALVAGED_BYTES: usize = 100;

const BLANK: u8 = 1;
const DELIMITER: u8 = 2;
const ILLEGAL: u8 = 4;
/// Part of a character beyond ASCII.
const WIDE: u8 = 8;

/// What kind of character each byte is.
const TRAITS: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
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

pub struct Reader<R> {
    decoder: Decoder<R>,
    buffer: Vec<u8>,
    next: usize,
    position: Position,
    after_return: bool,
    /// The bytes of the token under way.
    word: Vec<u8>,
    /// The tokens of the lists that are open.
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

    #[inline]
    fn peek(&mut self) -> io::Result<Option<u8>> {
        if self.next == self.buffer.len() {
            self.next = 0;
            self.decoder.refill(&mut self.buffer)?;
        }
        Ok(self.buffer.get(self.next).copied())
    }

    /// Steps over `byte`.
    #[inline]
    fn advance(&mut self, byte: u8) {
        self.next += 1;
        let is_after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
        // The second half of a CR LF starts no further line.
        if byte == b'\r' || (byte == b'\n' && !is_after_return) {
            self.position = Position { line: self.position.line.saturating_add(1), column: 1 };
        } else if byte != b'\n' && byte & 0xc0 != 0x80 {
            self.position.column = self.position.column.saturating_add(1);
        }
    }

    /// Reads the next command into `command`. Gives `None` at the end of the input. The limits of `cx` bound
    /// the size of the command.
    pub fn read(&mut self, command: &mut Command, cx: &Context) -> io::Result<Option<Result<(), Problem>>> {
        command.tokens.clear();
        command.text.clear();
        self.open.clear();
        let (mut first_problem, mut depth, mut is_stopped) = (None, 0usize, false);
        while let Some(byte) = self.peek()? {
            let position = self.position;
            let mut complain =
                |message: String| _ = first_problem.get_or_insert(Problem::new(position, message));
            if command.tokens.len() > SMALL_COMMAND_TOKENS && !is_stopped && cx.tick(1).is_err() {
                is_stopped = true;
                complain("limit exceeded: there is no memory for this command".into());
            }
            let has_room = !is_stopped
                && command.tokens.len() < MAX_COMMAND_TOKENS
                && command.text.len() < MAX_COMMAND_BYTES;
            if TRAITS[usize::from(byte)] & DELIMITER != 0 {
                self.advance(byte);
            }
            let atom = match byte {
                _ if TRAITS[usize::from(byte)] & BLANK != 0 => continue,
                b';' => {
                    while let Some(byte) = self.peek()?.filter(|byte| !matches!(byte, b'\n' | b'\r')) {
                        self.advance(byte);
                    }
                    continue;
                }
                b'(' => {
                    depth += 1;
                    if has_room {
                        self.open.push(command.tokens.len() as u32);
                        command.tokens.push(Token { class: Class::List, start: 0, end: u32::MAX, position });
                    }
                    None
                }
                b')' if depth == 0 => Some(Err("unexpected ')': no command is open".into())),
                b')' => {
                    depth -= 1;
                    if let Some(list) = self.open.get(depth).copied() {
                        self.open.pop();
                        command.tokens[list as usize].end = command.tokens.len() as u32;
                    }
                    None
                }
                b'"' | b'|' => Some(self.delimited(byte)?),
                _ => match self.bare_word()? {
                    _ if self.word.is_empty() => continue,
                    classified => Some(classified),
                },
            };
            match atom {
                _ if !has_room => complain(format!(
                    "limit exceeded: a command has more than {MAX_COMMAND_TOKENS} tokens or {MAX_COMMAND_BYTES} bytes"
                )),
                Some(Err(message)) => {
                    complain(message);
                    if TRAITS[usize::from(byte)] & DELIMITER == 0 {
                        salvage(&self.word, position, command);
                    }
                }
                Some(Ok(class)) => {
                    let start = command.text.len() as u32;
                    push_text(&self.word, &mut command.text);
                    command.tokens.push(Token { class, start, end: command.text.len() as u32, position });
                    if depth == 0 {
                        complain(format!(
                            "expected '(' to start a command, found {}",
                            command.root().excerpt()
                        ));
                    }
                }
                None => {}
            }
            if depth == 0 {
                return Ok(Some(first_problem.map_or(Ok(()), Err)));
            }
        }
        let unclosed = |token: &Token| {
            let message = format!("the input ends inside this command: {depth} ')' missing");
            Err(first_problem.unwrap_or(Problem::new(token.position, message)))
        };
        let end = command.tokens.len() as u32;
        self.open.iter().for_each(|&list| command.tokens[list as usize].end = end);
        Ok(command.tokens.first().map(unclosed))
    }

    /// Reads the rest of a string or a quoted symbol into `word`. Line endings stay as they are, since texts that
    /// differ in them are different values or names.
    fn delimited(&mut self, delimiter: u8) -> io::Result<Result<Class, String>> {
        let (class, name) =
            if delimiter == b'"' { (Class::String, "string") } else { (Class::Quoted, "quoted symbol") };
        self.word.clear();
        while let Some(byte) = self.peek()? {
            self.advance(byte);
            if byte == delimiter {
                if class == Class::Quoted || self.peek()? != Some(b'"') {
                    return Ok(if self.word.len() < MAX_COMMAND_BYTES {
                        Ok(class)
                    } else {
                        Err(format!("limit exceeded: this {name} is too long"))
                    });
                }
                self.advance(byte);
            }
            if self.word.len() < MAX_COMMAND_BYTES {
                self.word.push(byte);
            }
        }
        Ok(Err(format!("the input ends inside this {name}")))
    }

    /// Reads up to the next delimiter into `word`. A wide space alone leaves that empty.
    fn bare_word(&mut self) -> io::Result<Result<Class, String>> {
        self.word.clear();
        self.after_return = false;
        let mut traits = 0;
        while let Some(byte) = self.peek()?.filter(|&byte| TRAITS[usize::from(byte)] & DELIMITER == 0) {
            let start = self.word.len().min(MAX_COMMAND_BYTES);
            self.word.truncate(start);
            if !byte.is_ascii() {
                self.wide_character(byte)?;
                if is_wide_space(&self.word[start..]) {
                    self.word.truncate(start);
                    break;
                }
                traits |= ILLEGAL;
                continue;
            }
            let rest = &self.buffer[self.next..];
            let bytes = rest.iter().map(|&byte| TRAITS[usize::from(byte)]);
            let length =
                bytes.take_while(|own| own & (DELIMITER | WIDE) == 0).inspect(|own| traits |= own).count();
            self.word.extend_from_slice(&rest[..length]);
            self.next += length;
            self.position.column = self.position.column.saturating_add(length as u32);
        }
        Ok(classify(&self.word, traits))
    }

    /// Appends to `word` the character that starts with `first`.
    fn wide_character(&mut self, first: u8) -> io::Result<()> {
        let start = self.word.len();
        self.word.push(first);
        self.next += 1;
        for _ in 1..first.leading_ones() {
            let Some(byte) = self.peek()?.filter(|byte| byte & 0xc0 == 0x80) else { break };
            self.word.push(byte);
            self.next += 1;
        }
        // A byte-order mark takes no column.
        let width = u32::from(self.word[start..] != *"\u{feff}".as_bytes());
        self.position.column = self.position.column.saturating_add(width);
        Ok(())
    }
}

/// Adds to a refused `command` the words that a bad token may have been meant as, so that its damage can be assessed.
///
/// A stray character may stand inside a word, or in place of a space. So `pop,1` gives `pop1`, `pop` and `1`.
fn salvage(word: &[u8], position: Position, command: &mut Command) {
    let word = &word[..word.len().min(MAX_SALVAGED_BYTES)];
    let is_stray = |byte: &u8| TRAITS[usize::from(*byte)] & (ILLEGAL | WIDE) != 0;
    let mut readings: Vec<&[u8]> = word.split(is_stray).filter(|piece| !piece.is_empty()).collect();
    let joined = readings.concat();
    if readings.len() > 1 {
        readings.insert(0, &joined);
    }
    for reading in readings {
        let start = command.text.len() as u32;
        push_text(reading, &mut command.text);
        command.tokens.push(Token { class: Class::Symbol, start, end: command.text.len() as u32, position });
    }
}

/// Whether a character, in UTF-8 or Latin-1, shows as a space or as nothing.
fn is_wide_space(character: &[u8]) -> bool {
    let mut text = String::new();
    push_text(character, &mut text);
    text.chars().all(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{180e}'))
}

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
            let is_illegal = |&c: &char| {
                u8::try_from(c).is_ok_and(|byte| TRAITS[usize::from(byte)] & ILLEGAL != 0) || !c.is_ascii()
            };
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
        [b'-', ..] => Ok(Class::Symbol),
        _ => Err(format!("'{}' is neither a numeral nor a symbol", shown())),
    }
}
