//! The tokens that a script may have. [`crate::syntax`] only cuts text at delimiters, and takes any word.

use crate::Outcome;
use crate::limits::MAX_SCRIPT_NUMERAL_DIGITS;
use crate::syntax::{Class, Sexp};

/// How far readers agree on some text, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelling {
    /// The standard and the solver read the same tokens.
    Legal,
    /// The standard or the solver has no such token, as with `007` or `a,b`.
    Illegal,
    /// It is not even clear which names it holds. To the solver, a no-break space ends a word.
    Unclear,
}

/// The worst spelling of any token in `command`.
pub fn spelling(command: Sexp) -> Spelling {
    let mut worst = Spelling::Legal;
    for token in command.descendants() {
        let text = token.text();
        worst = worst.max(match token.class() {
            Class::Word if is_legal_word(text) => Spelling::Legal,
            Class::Word if text.bytes().all(|byte| byte.is_ascii_graphic()) => Spelling::Illegal,
            Class::Word => Spelling::Unclear,
            // Some readers make a line feed of a carriage return, so two such symbols may be one to them.
            Class::Quoted if text.contains('\r') => Spelling::Unclear,
            Class::Quoted | Class::String | Class::List => Spelling::Legal,
        });
    }
    worst
}

/// Whether a quoted symbol ends in `\|`. The standard has no such symbol, and Z3 reads on to the next bar.
pub fn has_escaped_bar(command: Sexp) -> bool {
    command.descendants().any(|token| token.class() == Class::Quoted && token.text().ends_with('\\'))
}

/// Whether `#` stands before a quoted symbol. The standard has no such token, and to Z3 `#|` opens a comment.
pub fn has_block_comment(command: Sexp) -> bool {
    let mut pairs = command.descendants().zip(command.descendants().skip(1));
    pairs.any(|(token, next)| token.word().ends_with('#') && next.class() == Class::Quoted)
}

fn is_legal_word(word: &str) -> bool {
    let is_made_of =
        |text: &str, is_allowed: fn(&u8) -> bool| !text.is_empty() && text.as_bytes().iter().all(is_allowed);
    if let Some(digits) = word.strip_prefix("#x") {
        return is_made_of(digits, u8::is_ascii_hexdigit);
    }
    if let Some(digits) = word.strip_prefix("#b") {
        return is_made_of(digits, |byte| matches!(byte, b'0' | b'1'));
    }
    if is_number(word) {
        let unsigned = word.strip_prefix('-').unwrap_or(word);
        let whole = unsigned.split('.').next().unwrap_or(unsigned);
        let has_leading_zero = whole.len() > 1 && whole.starts_with('0');
        return !has_leading_zero && unsigned.len() <= MAX_SCRIPT_NUMERAL_DIGITS;
    }
    let is_symbol_character = |byte: &u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(byte);
    !word.starts_with(|first: char| first.is_ascii_digit())
        && is_made_of(word.strip_prefix(':').unwrap_or(word), is_symbol_character)
}

/// Whether the solver takes `word` for a numeral or a decimal. With a minus sign, it is a symbol to the standard.
pub fn is_number(word: &str) -> bool {
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    unsigned.starts_with(|first: char| first.is_ascii_digit())
        && unsigned
            .splitn(2, '.')
            .all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A symbol to both the standard and the solver.
pub fn symbol(sexp: Sexp<'_>) -> Outcome<&str> {
    if is_number(sexp.word()) {
        return Err(format!("expected a symbol, not {}", sexp.excerpt()));
    }
    sexp.symbol()
}

/// The name that `sexp` is to any reader, if it is one.
pub fn possible_name(sexp: Sexp<'_>) -> Option<&str> {
    match sexp.class() {
        Class::Quoted => Some(sexp.text()),
        Class::Word if !sexp.text().starts_with(|first: char| first.is_ascii_digit() || first == ':') => {
            Some(sexp.text())
        }
        _ => None,
    }
}

/// A numeral that counts something. It has no sign.
pub fn count(sexp: Sexp) -> Outcome<usize> {
    if !sexp.is_numeral() || !is_legal_word(sexp.word()) {
        return Err(format!("expected a numeral, not {}", sexp.excerpt()));
    }
    sexp.index()
}

pub fn is_keyword(sexp: Sexp) -> bool {
    sexp.word().starts_with(':')
}
