//! Terms as a whole SMT-LIB script. A term that is used more than once is defined first, so the text stays linear in size.

use super::builtin::Member;
use super::op::Op;
use super::sorts::Sort;
use super::store::{Kind, Quantifier, Term, Terms};
use super::symbols::quote_symbol;
use crate::base::{Map, Set};
use std::collections::{BTreeMap, BTreeSet};

pub struct ScriptWriter<'a> {
    terms: &'a Terms,
    names: Vec<String>,
    /// How each term that has a definition is written.
    uses: Map<Term, String>,
    text: String,
}

/// Built-in names that a declaration would hide from the other terms.
const HIDDEN: [&str; 6] = ["true", "false", "select", "store", "const", "is"];

impl<'a> ScriptWriter<'a> {
    /// By function, a symbol that no other has, and that starts with no `@`.
    pub fn names(terms: &Terms) -> Vec<String> {
        let mut taken: Set<String> = Op::NAMES
            .iter()
            .copied()
            .chain(HIDDEN)
            .chain(terms.sorts.member_names())
            .map(String::from)
            .collect();
        let unique = |function| {
            let mut name = terms.declaration(function).name.trim_start_matches('@').replace(['|', '\\'], "_");
            while !taken.insert(name.clone()) {
                name += &format!("!{}", function.index());
            }
            quote_symbol(&name).into_owned()
        };
        terms.functions().map(unique).collect()
    }

    pub fn new(terms: &'a Terms) -> Self {
        Self { terms, names: Self::names(terms), uses: Map::default(), text: terms.sorts.declarations() }
    }

    /// The script that has each command with its term, and then a check with these assumptions.
    pub fn script(
        &mut self,
        commands: &[(&str, Term)],
        assumptions: &[Term],
    ) -> Result<String, &'static str> {
        let (terms, mut counts) = (self.terms, BTreeMap::<Term, usize>::new());
        let mut stack: Vec<Term> =
            commands.iter().map(|command| command.1).chain(assumptions.iter().copied()).collect();
        while let Some(term) = stack.pop() {
            if *counts.entry(term).and_modify(|count| *count += 1).or_insert(1) == 1 {
                stack.extend(terms.arguments(term));
            }
        }
        let (mut free, mut declared) = (Map::<Term, BTreeSet<Term>>::default(), Set::default());
        for (&term, &count) in &counts {
            let (arguments, sort) = (terms.arguments(term), terms.sorts.name(terms.sort(term)));
            let mut own: BTreeSet<Term> =
                arguments.iter().filter_map(|argument| free.get(argument)).flatten().copied().collect();
            match terms.kind(term) {
                Kind::Call(function) if declared.insert(function) => {
                    let parameters: Vec<String> = terms
                        .declaration(function)
                        .parameters
                        .iter()
                        .map(|&sort| terms.sorts.name(sort))
                        .collect();
                    self.text += &format!(
                        "(declare-fun {} ({}) {sort})\n",
                        self.names[function.index()],
                        parameters.join(" ")
                    );
                }
                Kind::Variable(_) => _ = own.insert(term),
                Kind::Quantified(_) => {
                    own.retain(|variable| !arguments[..arguments.len() - 1].contains(variable))
                }
                Kind::Foreign(_) | Kind::Trigger | Kind::Defined(_) | Kind::Parameter(..) => {
                    return Err("a term has a pattern, a definition, a real or a bit-vector");
                }
                _ => {}
            }
            if count > 1 && !arguments.is_empty() && !matches!(terms.kind(term), Kind::Member(Member::Tag, _))
            {
                let (name, variables) =
                    (format!("@{}", self.uses.len()), Vec::from_iter(own.iter().copied()));
                self.text += &format!(
                    "(define-fun {name} ({}) {sort} {})\n",
                    self.sorted(&variables),
                    self.term(term)
                );
                let values: String =
                    variables.iter().map(|&variable| format!(" {}", self.term(variable))).collect();
                self.uses.insert(term, if values.is_empty() { name } else { format!("({name}{values})") });
            }
            free.extend((!own.is_empty()).then_some((term, own)));
        }
        commands
            .iter()
            .for_each(|&(command, term)| self.text += &format!("({command} {})\n", self.term(term)));
        let assumed: Vec<String> = assumptions.iter().map(|&term| self.term(term)).collect();
        self.text += &if assumed.is_empty() {
            "(check-sat)\n".into()
        } else {
            format!("(check-sat-assuming ({}))\n", assumed.join(" "))
        };
        Ok(std::mem::take(&mut self.text))
    }

    fn sorted(&self, variables: &[Term]) -> String {
        variables
            .iter()
            .map(|&variable| {
                format!("({} {})", self.term(variable), self.terms.sorts.name(self.terms.sort(variable)))
            })
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn term(&self, root: Term) -> String {
        let (terms, mut text, mut stack) = (self.terms, String::new(), vec![Some(root)]);
        while let Some(item) = stack.pop() {
            let Some(term) = item else {
                text.push(')');
                continue;
            };
            let mut arguments = terms.arguments(term);
            let head = match (terms.kind(term), arguments) {
                _ if let Some(usage) = self.uses.get(&term) => (arguments = &[], usage.clone()).1,
                (Kind::Op(Op::Eq), &[number, tag])
                    if let Kind::Member(Member::Tag, owner) = terms.kind(tag) =>
                {
                    let (owner, number) =
                        (Sort::Other(owner), terms.as_number(number).and_then(|number| number.to_i64()));
                    let position = terms.sorts.as_datatype(owner).and_then(|datatype| {
                        (0..datatype.fields.len())
                            .find(|&position| Some(datatype.tag(position) as i64) == number)
                    });
                    arguments = terms.arguments(tag);
                    format!(
                        "(_ is {})",
                        Member::Construct(position.expect("a tester has a constructor's tag") as u16)
                            .name(owner, &terms.sorts)
                    )
                }
                (Kind::Quantified(quantifier), [variables @ .., _]) => {
                    arguments = &arguments[variables.len()..];
                    format!(
                        "{} ({})",
                        if quantifier == Quantifier::Exists { "exists" } else { "forall" },
                        self.sorted(variables)
                    )
                }
                (Kind::Op(op @ (Op::And | Op::Or)), []) => (op == Op::And).to_string(),
                (Kind::Op(op), _) => op.name().into(),
                (Kind::Call(function) | Kind::Variable(function), _) => self.names[function.index()].clone(),
                (Kind::Member(member, owner), _) => member.name(Sort::Other(owner), &terms.sorts),
                _ => super::print::show(terms, term, usize::MAX),
            };
            text.extend([
                if text.is_empty() { "" } else { " " },
                if arguments.is_empty() { "" } else { "(" },
                &head,
            ]);
            stack.extend(
                (!arguments.is_empty())
                    .then_some(None)
                    .into_iter()
                    .chain(arguments.iter().rev().copied().map(Some)),
            );
        }
        text
    }
}
