//! S-expressions, as both scripts and proofs are written. One is a flat list of tokens, so depth costs nothing.

use crate::Outcome;
use crate::limits::{MAX_NUMERAL_DIGITS, MAX_TOKENS};
use dashu_int::IBig;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    List,
    /// A symbol, a keyword or a literal, with no quoting.
    Word,
    /// A symbol between bars.
    Quoted,
    String,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    class: Class,
    text: &'a str,
    /// How many tokens it takes, with all that it holds.
    size: u32,
}

/// An atom, or a list with its contents.
#[derive(Clone, Copy, Debug)]
pub struct Sexp<'a>(&'a [Token<'a>]);

/// The remaining items of a list.
#[derive(Clone, Debug, Default)]
pub struct Items<'a>(&'a [Token<'a>]);

impl<'a> Iterator for Items<'a> {
    type Item = Sexp<'a>;
    fn next(&mut self) -> Option<Sexp<'a>> {
        let (first, rest) = self.0.split_at(self.0.first()?.size as usize);
        self.0 = rest;
        Some(Sexp(first))
    }
}

impl<'a> Items<'a> {
    /// The next item, which must be there.
    pub fn item(&mut self) -> Outcome<Sexp<'a>> {
        self.next().ok_or_else(|| "an item is missing".into())
    }

    pub fn exactly<const N: usize>(self) -> Outcome<[Sexp<'a>; N]> {
        self.take(N + 1).collect::<Vec<_>>().try_into().map_err(|_| format!("expected {N} items"))
    }
}

impl<'a> Sexp<'a> {
    pub fn class(self) -> Class {
        self.0[0].class
    }

    /// The text of an atom, without its bars or quotes. A list has none.
    pub fn text(self) -> &'a str {
        self.0[0].text
    }

    pub fn is_list(self) -> bool {
        self.0[0].class == Class::List
    }

    pub fn size(self) -> usize {
        self.0.len()
    }

    /// The items of a list. An atom has none.
    pub fn items(self) -> Items<'a> {
        Items(&self.0[1..])
    }

    pub fn list(self) -> Outcome<Items<'a>> {
        if self.is_list() {
            Ok(self.items())
        } else {
            Err(format!("expected a list, not {}", self.excerpt()))
        }
    }

    /// Its text, if it is a word, and otherwise nothing.
    pub fn word(self) -> &'a str {
        if self.0[0].class == Class::Word { self.0[0].text } else { "" }
    }

    /// The word that a list starts with.
    pub fn head(self) -> &'a str {
        self.items().next().map_or("", Self::word)
    }

    /// All that it holds, at any depth and in order.
    pub fn descendants(self) -> impl Iterator<Item = Sexp<'a>> + Clone {
        (0..self.0.len()).map(move |i| Sexp(&self.0[i..i + self.0[i].size as usize]))
    }

    pub fn is_numeral(self) -> bool {
        let digits = self.word().strip_prefix('-').unwrap_or(self.word());
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn symbol(self) -> Outcome<&'a str> {
        let is_literal =
            self.is_numeral() || self.word().starts_with(|c: char| c.is_ascii_digit() || "#:".contains(c));
        match self.0[0].class {
            Class::Quoted | Class::Word if !is_literal => Ok(self.0[0].text),
            _ => Err(format!("expected a symbol, not {}", self.excerpt())),
        }
    }

    pub fn integer(self) -> Outcome<IBig> {
        if !self.is_numeral() {
            return Err(format!("expected a numeral, not {}", self.excerpt()));
        }
        self.word().parse::<i64>().map(IBig::from).or_else(|_| digits(self.word(), 10))
    }

    /// A numeral that counts something.
    pub fn index(self) -> Outcome<usize> {
        self.word().parse().map_err(|_| format!("expected a small numeral, not {}", self.excerpt()))
    }

    /// The start of an atom, with control characters escaped, for a message.
    pub fn excerpt(self) -> String {
        if self.is_list() { "a list".into() } else { quoted(self.0[0].text) }
    }
}

pub fn quoted(text: &str) -> String {
    format!("'{}'", text.chars().take(60).collect::<String>().escape_debug())
}

pub fn digits(text: &str, radix: u32) -> Outcome<IBig> {
    let is_plain =
        text.strip_prefix('-').filter(|_| radix == 10).unwrap_or(text).chars().all(|c| c.is_digit(radix));
    if text.len() > MAX_NUMERAL_DIGITS {
        return Err(format!("limit exceeded: a numeral has more than {MAX_NUMERAL_DIGITS} digits"));
    }
    IBig::from_str_radix(text, radix)
        .ok()
        .filter(|_| is_plain)
        .ok_or_else(|| format!("{} is no number", quoted(text)))
}

#[derive(Debug)]
pub struct Reader<'a> {
    text: &'a str,
    place: usize,
    /// Where the last item that was read starts.
    start: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, place: 0, start: 0 }
    }

    pub fn line(&self) -> usize {
        1 + self.text.as_bytes()[..self.start].iter().filter(|&&byte| byte == b'\n').count()
    }

    fn pass(&mut self, is_passed: impl Fn(u8) -> bool) -> Option<u8> {
        let rest = &self.text.as_bytes()[self.place..];
        self.place += rest.iter().position(|&byte| !is_passed(byte)).unwrap_or(rest.len());
        self.text.as_bytes().get(self.place).copied()
    }

    /// Goes past the bar or quote that closes a token. Within a string, a doubled quote stands for one.
    fn pass_closing(&mut self, mark: u8) -> Option<()> {
        loop {
            self.pass(|byte| byte != mark)?;
            self.place += 1;
            if mark != b'"' || self.text.as_bytes().get(self.place) != Some(&mark) {
                return Some(());
            }
            self.place += 1;
        }
    }

    /// The first byte of the next token.
    pub fn peek(&mut self) -> Option<u8> {
        while self.pass(|byte| byte.is_ascii_whitespace())? == b';' {
            self.pass(|byte| byte != b'\n' && byte != b'\r');
        }
        self.text.as_bytes().get(self.place).copied()
    }

    /// Takes a parenthesis, if that comes next. So a long list can be read an item at a time.
    pub fn take(&mut self, parenthesis: u8) -> bool {
        let is_next = self.peek() == Some(parenthesis);
        self.start = self.place;
        self.place += usize::from(is_next);
        is_next
    }

    /// Reads one item into `tokens`.
    pub fn read<'b>(&mut self, tokens: &'b mut Vec<Token<'a>>) -> Outcome<Sexp<'b>> {
        const TRUNCATED: &str = "the text is truncated";
        let mut open = Vec::new();
        tokens.clear();
        self.peek();
        self.start = self.place;
        while tokens.is_empty() || !open.is_empty() {
            let (first, start) = (self.peek().ok_or(TRUNCATED)?, self.place);
            self.place += 1;
            let (class, text) = match first {
                _ if tokens.len() > MAX_TOKENS => {
                    return Err(format!("limit exceeded: more than {MAX_TOKENS} tokens"));
                }
                b')' => {
                    let list: usize = open.pop().ok_or("this ')' closes nothing")?;
                    tokens[list].size = (tokens.len() - list) as u32;
                    continue;
                }
                b'(' => {
                    open.push(tokens.len());
                    (Class::List, "")
                }
                b'|' | b'"' => {
                    self.pass_closing(first).ok_or(TRUNCATED)?;
                    (
                        if first == b'|' { Class::Quoted } else { Class::String },
                        &self.text[start + 1..self.place - 1],
                    )
                }
                _ => {
                    self.pass(|byte| {
                        !byte.is_ascii_whitespace() && !matches!(byte, b'(' | b')' | b'|' | b'"' | b';')
                    });
                    (Class::Word, &self.text[start..self.place])
                }
            };
            tokens.push(Token { class, text, size: 1 });
        }
        Ok(Sexp(tokens))
    }
}
