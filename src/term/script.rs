//! Terms as a whole SMT-LIB script, for `Solver::to_smt2`. That lets a problem which was built through the Rust API be
//! given to another solver, or to the proof checker.
//!
//! A term that is used more than once is defined first, so the text stays linear in size.
//!
//! A shared term below a quantifier takes its free variables as parameters:
//!
//! ```text
//! (define-fun @0 ((x Int)) Int (+ x 1))
//! (assert (forall ((x Int)) (>= (* (@0 x) (@0 x)) 0)))
//! ```

use super::builtin::Member;
use super::op::Op;
use super::print::{Piece, open_application, show};
use super::sorts::Sort;
use super::store::{Declaration, Function, Kind, Term, Terms};
use super::symbols::quote_symbol;
use crate::base::{Map, Set};
use std::collections::{BTreeMap, BTreeSet};

/// Writes one script: the declarations, the definitions of shared terms, the commands, and a final check.
pub struct ScriptWriter<'a> {
    terms: &'a Terms,
    /// The symbol of each function, by its index.
    names: Vec<String>,
    /// The text that stands for each shared term that has been defined, such as `(@0 x)`.
    uses: Map<Term, String>,
    /// The script so far.
    text: String,
}

/// The built-in names besides those of [`Op`]. A function of such a name would hide the built-in, so it is renamed.
const HIDDEN: [&str; 6] = ["true", "false", "select", "store", "const", "is"];

/// How often each term at or below `roots` is a root or an argument. In the map's order, arguments come first.
fn count_uses(terms: &Terms, roots: impl Iterator<Item = Term>) -> BTreeMap<Term, usize> {
    let mut counts = BTreeMap::new();
    let mut stack: Vec<Term> = roots.collect();
    while let Some(term) = stack.pop() {
        let count = counts.entry(term).or_insert(0);
        *count += 1;
        if *count == 1 {
            stack.extend(terms.arguments(term));
        }
    }
    counts
}

/// The free variables of `term`. The map `known` has them for each of its arguments that has any.
fn free_variables(terms: &Terms, term: Term, known: &Map<Term, BTreeSet<Term>>) -> BTreeSet<Term> {
    let arguments = terms.arguments(term);
    let mut free: BTreeSet<Term> =
        arguments.iter().filter_map(|argument| known.get(argument)).flatten().copied().collect();
    match (terms.kind(term), arguments) {
        (Kind::Variable(_), _) => {
            free.insert(term);
        }
        (Kind::Quantified(_), [bound @ .., _]) => free.retain(|variable| !bound.contains(variable)),
        _ => {}
    }
    free
}

/// A command with one term for its argument, such as `(assert term)`.
pub struct TermCommand {
    pub name: &'static str,
    pub term: Term,
}

/// How a term is written: the text that it starts with, and the terms that are written after that.
struct Spelling<'a> {
    head: String,
    arguments: &'a [Term],
}

impl<'a> ScriptWriter<'a> {
    /// A symbol for each function, by its index. The API lets functions share a name, so a name that is taken gets a
    /// suffix such as `!3`. No symbol starts with `@`, which is kept for the shared terms.
    pub fn names(terms: &Terms) -> Vec<String> {
        let reserved = Op::NAMES.iter().copied().chain(HIDDEN).chain(terms.sorts.member_names());
        let mut taken: Set<String> = reserved.map(String::from).collect();
        let mut names = Vec::new();
        for function in terms.functions() {
            // SMT-LIB cannot write a bar or a backslash in a symbol.
            let mut name = terms.declaration(function).name.trim_start_matches('@').replace(['|', '\\'], "_");
            while !taken.insert(name.clone()) {
                name += &format!("!{}", function.index());
            }
            names.push(quote_symbol(&name).into_owned());
        }
        names
    }

    pub fn new(terms: &'a Terms) -> Self {
        Self { terms, names: Self::names(terms), uses: Map::default(), text: terms.sorts.declarations() }
    }

    /// The script that has these `commands`, and then a check with these assumptions. It fails
    /// if a term holds a pattern, a definition, or an operation on reals or bit-vectors.
    pub fn script(&mut self, commands: &[TermCommand], assumptions: &[Term]) -> Result<String, &'static str> {
        self.write_preamble(commands.iter().map(|command| command.term).chain(assumptions.iter().copied()))?;
        for &TermCommand { name, term } in commands {
            self.text += &format!("({name} {})\n", self.term(term));
        }
        if assumptions.is_empty() {
            self.text += "(check-sat)\n";
        } else {
            let assumed: Vec<String> = assumptions.iter().map(|&term| self.term(term)).collect();
            self.text += &format!("(check-sat-assuming ({}))\n", assumed.join(" "));
        }
        Ok(std::mem::take(&mut self.text))
    }

    /// Declares the functions that occur in `roots`, and defines their shared subterms, each before its first use.
    fn write_preamble(&mut self, roots: impl Iterator<Item = Term>) -> Result<(), &'static str> {
        let terms = self.terms;
        let mut free_in = Map::default();
        let mut declared = Set::default();
        for (term, count) in count_uses(terms, roots) {
            let kind = terms.kind(term);
            if matches!(kind, Kind::Foreign(_) | Kind::Trigger | Kind::Defined(_) | Kind::Parameter(..)) {
                return Err("a term has a pattern, a definition, a real or a bit-vector");
            }
            if let Kind::Call(function) = kind
                && declared.insert(function)
            {
                self.declare(function);
            }
            let free = free_variables(terms, term, &free_in);
            // SMT-LIB has no function for the number of a constructor, so a tag is written only as part of `(_ is c)`.
            let is_tag = matches!(kind, Kind::Member(Member::Tag, _));
            if count > 1 && !terms.arguments(term).is_empty() && !is_tag {
                self.define(term, &Vec::from_iter(free.iter().copied()));
            }
            if !free.is_empty() {
                free_in.insert(term, free);
            }
        }
        Ok(())
    }

    /// Writes the `declare-fun` of `function`.
    fn declare(&mut self, function: Function) {
        let Declaration { parameters, result, .. } = self.terms.declaration(function);
        let parameters: Vec<String> = parameters.iter().map(|&sort| self.terms.sorts.name(sort)).collect();
        let name = &self.names[function.index()];
        let result = self.terms.sorts.name(*result);
        self.text += &format!("(declare-fun {name} ({}) {result})\n", parameters.join(" "));
    }

    /// Defines a name for `term` as a function of its free `variables`, and uses that from now on.
    fn define(&mut self, term: Term, variables: &[Term]) {
        let name = format!("@{}", self.uses.len());
        let sort = self.terms.sorts.name(self.terms.sort(term));
        self.text +=
            &format!("(define-fun {name} ({}) {sort} {})\n", self.sorted(variables), self.term(term));
        let values: String = variables.iter().map(|&variable| format!(" {}", self.term(variable))).collect();
        self.uses.insert(term, if values.is_empty() { name } else { format!("({name}{values})") });
    }

    /// The text `(name sort) ...` for these variables.
    fn sorted(&self, variables: &[Term]) -> String {
        let pair = |&variable: &Term| {
            format!("({} {})", self.term(variable), self.terms.sorts.name(self.terms.sort(variable)))
        };
        variables.iter().map(pair).collect::<Vec<_>>().join(" ")
    }

    /// The text of `root`, with the names that are defined so far.
    fn term(&self, root: Term) -> String {
        let mut text = String::new();
        let mut stack = vec![Piece::Term(root)];
        while let Some(piece) = stack.pop() {
            let Piece::Term(term) = piece else {
                text.push(')');
                continue;
            };
            if !text.is_empty() {
                text.push(' ');
            }
            match self.uses.get(&term) {
                Some(usage) => text += usage,
                None => {
                    let Spelling { head, arguments } = self.spelling(term);
                    open_application(&head, arguments, &mut text, &mut stack);
                }
            }
        }
        text
    }

    /// How `term` is written.
    fn spelling(&self, term: Term) -> Spelling<'a> {
        let terms = self.terms;
        let arguments = terms.arguments(term);
        let head = match (terms.kind(term), arguments) {
            // `Terms::test` stores `((_ is c) x)` as `number = tag(x)`, and this turns it back.
            (Kind::Op(Op::Eq), &[number, tag]) if let Kind::Member(Member::Tag, owner) = terms.kind(tag) => {
                return Spelling {
                    head: self.tester(Sort::Other(owner), number),
                    arguments: terms.arguments(tag),
                };
            }
            (Kind::Quantified(quantifier), [variables @ .., _]) => {
                let binder = format!("{} ({})", quantifier.name(), self.sorted(variables));
                return Spelling { head: binder, arguments: &arguments[variables.len()..] };
            }
            (Kind::Op(Op::And), []) => "true".into(),
            (Kind::Op(Op::Or), []) => "false".into(),
            (Kind::Op(op), _) => op.name().into(),
            (Kind::Call(function) | Kind::Variable(function), _) => self.names[function.index()].clone(),
            (Kind::Member(member, owner), _) => member.name(Sort::Other(owner), &terms.sorts),
            _ => show(terms, term, usize::MAX),
        };
        Spelling { head, arguments }
    }

    /// The identifier `(_ is constructor)` for the constructor of `owner` whose tag is `number`.
    fn tester(&self, owner: Sort, number: Term) -> String {
        let sorts = &self.terms.sorts;
        let tag = self.terms.as_number(number).and_then(|number| number.to_i64());
        let datatype = sorts.as_datatype(owner).expect("a tag is a datatype's");
        let position = (0..datatype.fields.len())
            .find(|&position| Some(datatype.tag(position) as i64) == tag)
            .expect("a tester has a constructor's tag");
        format!("(_ is {})", Member::Construct(position as u16).name(owner, sorts))
    }
}
