//! What may have been lost with a command that was refused, so that no later verdict misleads.
//!
//! A missing parenthesis makes one command swallow the next, and a stray one makes commands of loose words.
//! So the whole of the dropped text is searched for words that matter.

use super::commands::command_names;
use super::suggest::nearest_name;
use super::syntax::{Class, Sexp};
use crate::term::Op;
use std::collections::BTreeSet;

/// How many words of a command with a bad token may be its name, or the name that it declares.
const MAX_LEADING_WORDS: usize = 8;

#[derive(Debug, Default)]
pub struct Damage<'a> {
    /// It may have held an assertion, so a model of the others proves nothing.
    pub assertion: bool,
    /// That assertion was the equation of a recursive function, which may have no solution.
    pub equation: bool,
    /// It may have changed the scopes, so neither verdict can be trusted until they are all closed.
    pub scopes: bool,
    /// It may have changed an option that bears on what a script means, so neither can be trusted until `reset`.
    pub options: bool,
    /// It was a well-formed `push`, which only a limit refuses.
    pub push: bool,
    /// The names that it tried to give to terms and functions, and to sorts.
    pub names: Vec<&'a str>,
    pub sorts: Vec<&'a str>,
}

/// The first command inside `sexp` that would have changed what later commands mean.
pub fn swallowed(sexp: Sexp<'_>) -> Option<Sexp<'_>> {
    let matters = |word: &str| {
        word == "assert"
            || changes_scopes(word)
            || changes_options(word)
            || (word.starts_with("de") && command_names().any(|name| name == word))
    };
    sexp.descendants().skip(1).find(|item| item.head().is_some_and(matters))
}

fn changes_scopes(word: &str) -> bool {
    matches!(word, "push" | "pop" | "reset-assertions")
}

/// Only the letters of an option count, so that it is recognised whatever has become of its colon and its dashes.
fn changes_options(word: &str) -> bool {
    let letters = || word.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase());
    let options = ["zerodivideszero", "globaldeclarations", "globaldecls"];
    word == "reset" || options.iter().any(|option| letters().eq(option.chars()))
}

/// Whether `name` is that of a built-in which a script may define for itself.
fn can_be_hidden(name: &str) -> bool {
    Op::named(name).is_some_and(|op| !op.is_arithmetic_sign())
}

/// Whether `word` was probably meant as a command that declares something.
pub fn is_declaring(word: &str) -> bool {
    meant(word).starts_with("de")
}

/// The command that `word` is, or is nearest to.
fn meant(word: &str) -> &str {
    nearest_name(word, command_names()).unwrap_or(word)
}

fn symbol(sexp: Sexp<'_>) -> Option<&str> {
    sexp.symbol().ok()
}

impl<'a> Damage<'a> {
    /// Assesses a refused `command`. It `is_intact` if the reader found no fault with its tokens.
    ///
    /// A word that `is_declared`, such as a constant named `reset`, counts as a command only at the head of a list,
    /// and never among the terms of `get-value` or `check-sat-assuming`.
    pub fn of(command: Option<Sexp<'a>>, is_intact: bool, is_declared: impl Fn(&str) -> bool) -> Self {
        let mut damage = Self { assertion: !is_intact, ..Self::default() };
        let Some(command) = command else { return damage };
        let name = command.items().next().unwrap_or(command).text();
        damage.assertion |= name == "assert" || !command_names().any(|known| Some(known) == command.head());
        // A well-formed `pop` is refused as the standard has it, and its author knows the outcome. A well-formed
        // `push` that is refused does no harm until the `pop` that was meant to close it.
        let is_count = |item: Sexp| item.class() == Class::Numeral && !item.text().starts_with('-');
        let is_well_formed = is_intact
            && matches!(command.head(), Some("push" | "pop"))
            && command.size() <= 3
            && command.items().skip(1).all(is_count);
        damage.scopes = changes_scopes(meant(name)) && !is_well_formed;
        damage.options = changes_options(meant(name));
        damage.push = name == "push" && is_well_formed;
        damage.note_declaration(meant(name), command);
        if !is_intact {
            // A word with a stray character is followed by its pieces. So the second word may be the command, and
            // any word before the first list may be the name that it declares.
            let words: Vec<&str> = command.items().map_while(symbol).take(MAX_LEADING_WORDS).collect();
            for &word in words.iter().take(2).filter(|word| is_declaring(word)) {
                damage.note_declaration(meant(word), command);
                damage.names.extend(&words[1..]);
            }
        }
        // Tokens are numbered from the opening parenthesis, so the first argument starts at 2.
        let list_of_terms = match (name, command.items().nth(1)) {
            ("get-value" | "check-sat-assuming", Some(terms)) => 2..2 + terms.size(),
            _ => 0..0,
        };
        // The name has been assessed, but a list that stands in its place has not.
        let assessed = if command.head().is_some() { 2 } else { 1 };
        let mut items = command.descendants().enumerate().skip(assessed).peekable();
        while let Some((place, item)) = items.next() {
            damage.assertion |= item.is_word("assert");
            match item.class() {
                Class::Symbol | Class::Keyword if !is_declared(item.text()) => damage.note_word(item.text()),
                Class::Quoted | Class::String if !is_declared(item.text()) => damage.note_quoted(item.text()),
                _ => {}
            }
            if let Some(word) = item.head() {
                if !(list_of_terms.contains(&place) && is_declared(word)) {
                    damage.note_word(word);
                }
                damage.note_declaration(word, item);
            } else if item.class() == Class::Keyword && item.text() == ":named" {
                damage.names.extend(items.peek().and_then(|&(_, label)| symbol(label)));
            }
        }
        damage
    }

    fn note_word(&mut self, word: &str) {
        self.scopes |= changes_scopes(word);
        self.options |= changes_options(word);
    }

    /// Searches the text between bars or quotes, which runs on into later commands if its closing mark is missing.
    ///
    /// The text is not parsed. So a declaration in it is taken to be of the word after the command, and of any
    /// built-in that the text mentions.
    fn note_quoted(&mut self, text: &'a str) {
        let words = |text: &'a str| {
            text.split(|c: char| c == '(' || c == ')' || c.is_whitespace()).filter(|word| !word.is_empty())
        };
        let mut has_declaration = false;
        for list in text.split('(').skip(1) {
            let mut list = words(list);
            let (Some(head), argument) = (list.next(), list.next()) else { continue };
            self.note_word(head);
            self.note_equation(head);
            self.assertion |= head == "assert";
            has_declaration |= head.starts_with("declare-") || head.starts_with("define-");
            match head {
                "set-option" => self.options |= argument.is_some_and(changes_options),
                "declare-sort" | "define-sort" | "declare-datatype" => self.sorts.extend(argument),
                "declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-fun-rec" => {
                    self.names.extend(argument);
                }
                _ => {}
            }
        }
        if has_declaration {
            let built_ins: BTreeSet<&str> = words(text).filter(|word| can_be_hidden(word)).collect();
            self.names.extend(built_ins);
        }
    }

    fn note_equation(&mut self, kind: &str) {
        if matches!(kind, "define-fun-rec" | "define-funs-rec") {
            self.equation = true;
            self.assertion = true;
        }
    }

    fn note_declaration(&mut self, kind: &str, command: Sexp<'a>) {
        self.note_equation(kind);
        let Some(first) = command.items().nth(1) else { return };
        let heads =
            |list: Sexp<'a>| list.items().filter_map(|item| symbol(item.items().next().unwrap_or(item)));
        match kind {
            "declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-fun-rec" => {
                // After a stray token the name comes second. That matters if it would have hidden a built-in.
                let first_two = command.descendants().skip(2).filter_map(symbol).take(2);
                let early = first_two.filter(|name| can_be_hidden(name));
                self.names.extend(symbol(first).into_iter().chain(early))
            }
            "define-funs-rec" => self.names.extend(heads(first)),
            "declare-sort" | "define-sort" | "declare-sort-parameter" => self.sorts.extend(symbol(first)),
            "declare-datatype" | "declare-datatypes" => {
                self.sorts.extend(symbol(first).into_iter().chain(heads(first)));
                // Constructors and selectors head their lists. The old syntax has bare constructors too.
                let lists = command.items().skip(2).flat_map(Sexp::descendants);
                self.names.extend(lists.flat_map(heads));
            }
            _ => {}
        }
    }
}
