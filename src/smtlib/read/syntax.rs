//! One command as a flat list of tokens with positions, and errors that point into it.
//!
//! The reader fills a [`Command`], and all later stages look at it through [`Sexp`]. That is a view of one
//! *s-expression*: an *atom* such as `x` or `0`, or a list of s-expressions in parentheses.
//!
//! A list is one token, which knows where the list ends. So `(assert (> x 0))` has six tokens:
//!
//! ```text
//! index   0           1        2           3   4   5
//! token   list to 6   assert   list to 6   >   x   0
//! ```

use crate::term::quote_symbol;
use std::fmt;

/// A place in the input. Lines and columns count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Why a command was refused.
#[derive(Clone, Debug)]
pub struct Problem {
    pub position: Position,
    pub message: String,
    /// Whether the cause is a name whose own declaration was refused. The user has had an error for that already.
    pub follows_refusal: bool,
}

impl Problem {
    pub fn new(position: Position, message: String) -> Self {
        Self { position, message, follows_refusal: false }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} column {}: {}", self.position.line, self.position.column, self.message)
    }
}

/// The kind of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    List,
    Symbol,
    /// A symbol between bars, which is never a reserved word or a number.
    Quoted,
    /// Digits, perhaps after a minus sign.
    Numeral,
    Decimal,
    /// A literal such as `#xff` or `#b101`.
    BitVector,
    /// A word that starts with a colon, such as `:named`.
    Keyword,
    String,
}

/// An atom, or the start of a list.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub class: Class,
    /// Where an atom's text starts in [`Command::text`]. A list does not use this.
    pub start: u32,
    /// For an atom, where its text ends. For a list, the index of the first token after the list.
    pub end: u32,
    pub position: Position,
}

/// Tokens in order, with no closing parentheses. Nothing in it nests, so it drops without recursion.
#[derive(Debug, Default)]
pub struct Command {
    pub tokens: Vec<Token>,
    /// The text of all atoms, one after the other.
    pub text: String,
}

impl Command {
    /// The whole command, which must have a token.
    pub fn root(&self) -> Sexp<'_> {
        Sexp { command: self, index: 0 }
    }
}

/// An s-expression inside a command.
#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    command: &'a Command,
    index: u32,
}

/// The remaining items of a list.
#[derive(Clone)]
pub struct Items<'a> {
    next: Sexp<'a>,
    end: u32,
}

impl<'a> Iterator for Items<'a> {
    type Item = Sexp<'a>;

    #[inline]
    fn next(&mut self) -> Option<Sexp<'a>> {
        let item = self.next;
        if item.index >= self.end {
            return None;
        }
        self.next.index = item.end();
        Some(item)
    }
}

impl<'a> Items<'a> {
    /// The items, if there are exactly `N`.
    pub fn exactly<const N: usize>(mut self) -> Option<[Sexp<'a>; N]> {
        // The array needs some first contents, all of which are overwritten.
        let mut items = [self.next; N];
        for item in &mut items {
            *item = self.next()?;
        }
        self.next().is_none().then_some(items)
    }
}

impl<'a> Sexp<'a> {
    #[inline]
    fn token(self) -> &'a Token {
        &self.command.tokens[self.index as usize]
    }

    #[inline]
    pub fn class(self) -> Class {
        self.token().class
    }

    /// The index of the token after this expression.
    #[inline]
    fn end(self) -> u32 {
        if self.class() == Class::List { self.token().end } else { self.index + 1 }
    }

    /// The number of tokens.
    pub fn size(self) -> usize {
        (self.end() - self.index) as usize
    }

    /// This expression and all inside it, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Sexp<'a>> {
        (self.index..self.end()).map(move |index| Sexp { index, ..self })
    }

    /// The first item of a list, if that is a symbol without bars.
    pub fn head(self) -> Option<&'a str> {
        self.items().next().filter(|head| head.class() == Class::Symbol).map(Sexp::text)
    }

    /// The text of an atom, without bars or quotes. For a list it is empty.
    #[inline]
    pub fn text(self) -> &'a str {
        let Token { class, start, end, .. } = *self.token();
        if class == Class::List { "" } else { &self.command.text[start as usize..end as usize] }
    }

    /// Whether this is the symbol `word`, written without bars.
    pub fn is_word(self, word: &str) -> bool {
        self.class() == Class::Symbol && self.text() == word
    }

    /// The name that this atom spells, or an error if it is no symbol. To the standard, `-3` is a symbol too.
    pub fn symbol(self) -> Result<&'a str, Problem> {
        match self.class() {
            Class::Symbol | Class::Quoted => Ok(self.text()),
            Class::Numeral | Class::Decimal if self.text().starts_with('-') => Ok(self.text()),
            _ => Err(self.problem(format!("expected a symbol, found {}", self.excerpt()))),
        }
    }

    /// The items of a list. An atom has none.
    #[inline]
    pub fn items(self) -> Items<'a> {
        Items { next: Sexp { index: self.index + 1, ..self }, end: self.end() }
    }

    /// The items of this list, or an error if it is an atom.
    pub fn list(self) -> Result<Items<'a>, Problem> {
        match self.class() {
            Class::List => Ok(self.items()),
            _ => Err(self.problem(format!("expected a list, found {}", self.excerpt()))),
        }
    }

    /// An error at the start of this expression.
    pub fn problem(self, message: impl fmt::Display) -> Problem {
        Problem::new(self.token().position, message.to_string())
    }

    /// The first 40 characters of this expression between single quotes, for a message.
    pub fn excerpt(self) -> String {
        let text = self.to_string();
        let cut = text.char_indices().nth(40).map_or(text.len(), |(cut, _)| cut);
        format!("'{}{}'", &text[..cut], if cut < text.len() { "..." } else { "" })
    }
}

impl fmt::Display for Sexp<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // For each list that is open, the index at which it ends.
        let mut open = Vec::new();
        let mut separator = "";
        for item in self.descendants() {
            f.write_str(separator)?;
            separator = if item.class() == Class::List { "" } else { " " };
            match item.class() {
                Class::List => {
                    open.push(item.end());
                    f.write_str("(")?;
                }
                Class::Quoted => f.write_str(&quote_symbol(item.text()))?,
                Class::String => f.write_str(&string_literal(item.text()))?,
                _ => f.write_str(item.text())?,
            }
            // Close each list of which this was the last token.
            while open.pop_if(|end| *end == item.index + 1).is_some() {
                separator = " ";
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

/// `text` between quotes, with each quote in it doubled.
pub fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
