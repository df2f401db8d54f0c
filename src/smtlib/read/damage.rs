//! The *damage* of a refused command: what it may have been meant to do, and so what the solver now lacks.
//!
//! A script goes on after an error. If the refused command was an assertion, a later `sat` could be wrong. If it was a
//! `pop`, so could a later `unsat`. This file looks at one command, and `run/losses.rs` adds up the damage and turns
//! such verdicts into `unknown`.
//!
//! The first word of a command does not tell all. A missing parenthesis makes one command *swallow* the next:
//!
//! ```text
//! (declare-const x Int (pop 1))   ; damage: the name x, and a change of scope
//! ```
//!
//! A stray parenthesis makes commands of loose words, and a missing quote or bar takes later commands into a string or
//! a name. So the whole text is searched for words that matter. Finding too much costs an `unknown` or an error, while
//! finding too little could give a wrong answer.

use super::commands::{command_names, has_declaring_prefix};
use super::suggest::nearest_name;
use super::syntax::{Class, Sexp};
use crate::term::Op;
use std::collections::BTreeSet;

/// How many words of a command with a bad token may be its name, or the name that it declares.
const MAX_LEADING_WORDS: usize = 8;

/// Whether the reader found fault with the tokens of a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrity {
    /// The tokens are as the script wrote them, and the command was refused for what they say.
    Intact,
    /// Some tokens may be missing, or be the reader's guesses.
    Garbled,
}

/// What a command that declares or defines something gives names to.
#[derive(Clone, Copy)]
enum Declares {
    /// One function or constant.
    Function,
    /// Several functions, each of whose names heads a list in the first argument.
    Functions,
    Sort,
    SortParameter,
    /// One sort, with its constructors and selectors.
    Datatype,
    /// Several sorts, with their constructors and selectors.
    Datatypes,
}

impl Declares {
    /// What the command of this name declares, or `None` if it declares nothing.
    fn of(command_name: &str) -> Option<Self> {
        Some(match command_name {
            "declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-fun-rec" => {
                Self::Function
            }
            "define-funs-rec" => Self::Functions,
            "declare-sort" | "define-sort" => Self::Sort,
            "declare-sort-parameter" => Self::SortParameter,
            "declare-datatype" => Self::Datatype,
            "declare-datatypes" => Self::Datatypes,
            _ => return None,
        })
    }
}

/// What one refused command may have been meant to do. It errs on the side of too much.
#[derive(Debug, Default)]
pub struct Damage<'a> {
    /// It may have held an assertion, so a model of the others proves nothing.
    pub assertion: bool,
    /// It may have held the equation of a recursive function. That counts as an assertion, since it may have no
    /// solution.
    pub equation: bool,
    /// It may have been a `push`, a `pop` or a `reset-assertions`, so neither verdict can be trusted until the next
    /// `reset-assertions`.
    pub scopes: bool,
    /// It may have been a `reset`, or have set an option that bears on what a script means. Then neither verdict can be
    /// trusted until the next `reset`.
    pub options: bool,
    /// It was a well-formed `push`, which only a limit refuses.
    pub push: bool,
    /// The names that it tried to give to terms and functions.
    pub names: Vec<&'a str>,
    /// The names that it tried to give to sorts.
    pub sorts: Vec<&'a str>,
}

/// The first list inside `sexp` that looks like a command which changes what later commands mean: an assertion, a
/// declaration, a change of scope or a `reset`.
pub fn swallowed(sexp: Sexp<'_>) -> Option<Sexp<'_>> {
    let matters = |word: &str| {
        word == "assert"
            || changes_scopes(word)
            || changes_options(word)
            || (has_declaring_prefix(word) && command_names().any(|name| name == word))
    };
    sexp.descendants().skip(1).find(|item| item.head().is_some_and(matters))
}

fn changes_scopes(word: &str) -> bool {
    matches!(word, "push" | "pop" | "reset-assertions")
}

/// Whether `word` is `reset`, or an option that bears on what a script means. Only the letters of an option count, so
/// that it is recognised whatever has become of its colon and its dashes.
fn changes_options(word: &str) -> bool {
    let letters = || word.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase());
    let options = ["zerodivideszero", "globaldeclarations", "globaldecls"];
    word == "reset" || options.iter().any(|option| letters().eq(option.chars()))
}

/// Whether `name` is an operator other than `<= < >= > + - *`. A script may have tried to give such a name, like `gcd`,
/// a meaning of its own. If that was lost, later uses would silently get the built-in meaning.
fn can_be_hidden(name: &str) -> bool {
    Op::named(name).is_some_and(|op| !op.is_arithmetic_sign())
}

/// Whether `word` was probably meant as a command that declares something.
pub fn is_declaring(word: &str) -> bool {
    has_declaring_prefix(intended_command(word))
}

/// The command that `word` is, or is a slip for. If no command is near, this is `word` itself.
fn intended_command(word: &str) -> &str {
    nearest_name(word, command_names()).unwrap_or(word)
}

/// The name that `sexp` spells, if it is a symbol.
fn symbol(sexp: Sexp<'_>) -> Option<&str> {
    sexp.symbol().ok()
}

/// The name of each item of `list`, which is either a name or a list that starts with one.
fn heads(list: Sexp<'_>) -> impl Iterator<Item = &str> {
    list.items().filter_map(|item| symbol(item.items().next().unwrap_or(item)))
}

/// The words of a text that is not parsed.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c == '(' || c == ')' || c.is_whitespace()).filter(|word| !word.is_empty())
}

/// Whether `command` is a `push` or a `pop` with at most one argument, which is a count.
fn is_well_formed_scope_command(command: Sexp) -> bool {
    let is_count = |item: Sexp| item.class() == Class::Numeral && !item.text().starts_with('-');
    matches!(command.head(), Some("push" | "pop"))
        && command.size() <= 3
        && command.items().skip(1).all(is_count)
}

impl<'a> Damage<'a> {
    /// Assesses a refused `command`, which is `None` if the reader kept no token of it.
    ///
    /// A word that `is_declared`, such as a constant named `reset`, counts as a command only at the head of a list,
    /// and never among the terms of `get-value` or `check-sat-assuming`.
    pub fn of(command: Option<Sexp<'a>>, integrity: Integrity, is_declared: impl Fn(&str) -> bool) -> Self {
        // The reader may have dropped any part of a garbled command, and so it may have dropped an assertion.
        let mut damage = Self { assertion: integrity == Integrity::Garbled, ..Self::default() };
        let Some(command) = command else { return damage };
        let name = command.items().next().unwrap_or(command).text();
        damage.note_command(name, command, integrity);
        if integrity == Integrity::Garbled {
            damage.note_leading_words(command);
        }
        damage.note_contents(name, command, is_declared);
        damage
    }

    /// Assesses `command` as the one that its `name` is, or is a slip for.
    fn note_command(&mut self, name: &str, command: Sexp<'a>, integrity: Integrity) {
        let is_known = command_names().any(|known| Some(known) == command.head());
        // An unknown command, or a loose word, may be what is left of an assertion.
        self.assertion |= name == "assert" || !is_known;
        // A well-formed `pop` is refused when too few scopes are open. The standard says that it then does nothing, so
        // the script and the solver still agree. A well-formed `push` that is refused does no harm until the `pop` that
        // was meant to close it.
        let is_well_formed = integrity == Integrity::Intact && is_well_formed_scope_command(command);
        let intended = intended_command(name);
        self.scopes |= changes_scopes(intended) && !is_well_formed;
        self.push |= name == "push" && is_well_formed;
        self.options |= changes_options(intended);
        self.note_declaration(intended, command);
    }

    /// Assesses the start of a garbled command. There the reader has replaced a word that has a stray character by
    /// several guesses (see `salvage` in `reader.rs`), which shifts the later words. So the second word may be the
    /// command, and any word before the first list may be the name that it declares.
    fn note_leading_words(&mut self, command: Sexp<'a>) {
        let leading: Vec<&str> = command.items().map_while(symbol).take(MAX_LEADING_WORDS).collect();
        for &word in leading.iter().take(2) {
            if is_declaring(word) {
                self.note_declaration(intended_command(word), command);
                self.names.extend(&leading[1..]);
            }
        }
    }

    /// Searches all that follows the `name` of `command` for commands that it has swallowed, and for `:named` terms.
    fn note_contents(&mut self, name: &str, command: Sexp<'a>, is_declared: impl Fn(&str) -> bool) {
        // Tokens are numbered from the opening parenthesis, so the first argument starts at 2.
        let list_of_terms = match (name, command.items().nth(1)) {
            ("get-value" | "check-sat-assuming", Some(terms)) => 2..2 + terms.size(),
            _ => 0..0,
        };
        // The opening parenthesis and the name are skipped. If there is no plain name, only the parenthesis is.
        let assessed = if command.head().is_some() { 2 } else { 1 };
        let mut items = command.descendants().enumerate().skip(assessed).peekable();
        while let Some((place, item)) = items.next() {
            self.assertion |= item.is_word("assert");
            match item.class() {
                Class::Symbol | Class::Keyword if !is_declared(item.text()) => self.note_word(item.text()),
                Class::Quoted | Class::String if !is_declared(item.text()) => self.note_quoted(item.text()),
                _ => {}
            }
            if let Some(word) = item.head() {
                // In `(get-value ((pop s)))`, `pop` is the script's own function if it has declared one.
                let is_call = list_of_terms.contains(&place) && is_declared(word);
                if !is_call {
                    self.note_word(word);
                }
                self.note_declaration(word, item);
            } else if item.class() == Class::Keyword && item.text() == ":named" {
                self.names.extend(items.peek().and_then(|&(_, label)| symbol(label)));
            }
        }
    }

    /// Notes a word that may be the name of a command or of an option.
    fn note_word(&mut self, word: &str) {
        self.scopes |= changes_scopes(word);
        self.options |= changes_options(word);
    }

    /// Searches the text between bars or quotes, which runs on into later commands if its closing mark is missing.
    ///
    /// The text is not parsed. So a declaration in it is taken to be of the word after the command, and of any
    /// built-in that the text mentions.
    fn note_quoted(&mut self, text: &'a str) {
        let mut has_declaration = false;
        for list in text.split('(').skip(1) {
            let mut list = words(list);
            let Some(head) = list.next() else { continue };
            let argument = list.next();
            self.note_word(head);
            self.note_equation(head);
            self.assertion |= head == "assert";
            self.options |= head == "set-option" && argument.is_some_and(changes_options);
            has_declaration |= head.starts_with("declare-") || head.starts_with("define-");
            match Declares::of(head) {
                Some(Declares::Function) => self.names.extend(argument),
                Some(Declares::Sort | Declares::Datatype) => self.sorts.extend(argument),
                Some(Declares::Functions | Declares::SortParameter | Declares::Datatypes) | None => {}
            }
        }
        if has_declaration {
            let built_ins: BTreeSet<&str> = words(text).filter(|word| can_be_hidden(word)).collect();
            self.names.extend(built_ins);
        }
    }

    /// Notes the equation that a command of this name asserts, if it defines recursive functions.
    fn note_equation(&mut self, command_name: &str) {
        if matches!(command_name, "define-fun-rec" | "define-funs-rec") {
            self.equation = true;
            self.assertion = true;
        }
    }

    /// Notes the names that `command` declares, if it is taken for a command of this name.
    fn note_declaration(&mut self, command_name: &str, command: Sexp<'a>) {
        self.note_equation(command_name);
        let Some(first) = command.items().nth(1) else { return };
        match Declares::of(command_name) {
            Some(Declares::Function) => {
                self.names.extend(symbol(first));
                // After a stray token the name comes second. That matters if it would have hidden a built-in.
                let first_two = command.descendants().skip(2).filter_map(symbol).take(2);
                self.names.extend(first_two.filter(|name| can_be_hidden(name)));
            }
            Some(Declares::Functions) => self.names.extend(heads(first)),
            Some(Declares::Sort | Declares::SortParameter) => self.sorts.extend(symbol(first)),
            Some(Declares::Datatype | Declares::Datatypes) => {
                self.sorts.extend(symbol(first));
                self.sorts.extend(heads(first));
                // Constructors and selectors head their lists. The old syntax has bare constructors too.
                let lists = command.items().skip(2).flat_map(Sexp::descendants);
                self.names.extend(lists.flat_map(heads));
            }
            None => {}
        }
    }
}
