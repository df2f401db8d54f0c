//! The hash-consed store. It checks sorts, and otherwise keeps terms exactly as they were built.

use super::op::{Op, Sort};
use super::tuning::{MAX_SPARE_TERMS, MAX_TERMS};
use crate::base::{ConsIndex, Map, Set, handle};
use crate::num::Int;
use std::collections::BTreeSet;

handle! {
    /// A term of the solver that made it.
    Term
}

handle! {
    /// An uninterpreted function of the solver that declared it.
    Function
}

/// A function that has a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Definition(pub Function);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Exists,
    Forall,
}

/// Why a term cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermError {
    Arity(String),
    /// The argument at this index has the wrong sort.
    Sort(usize, String),
    TooLarge(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Bool(bool),
    /// An index into the store's numbers.
    Number(u32),
    Op(Op),
    /// A declared function. Constants are functions without arguments.
    Call(Function),
    /// A use of a definition that is still to be expanded.
    Defined(Definition),
    /// A variable that a quantifier binds. It is declared like a constant.
    Variable(Function),
    /// The arguments are the variables, and then the body.
    Quantified(Quantifier),
    /// A parameter of a definition, by position.
    Parameter(u32, Sort),
}

#[derive(Clone, Debug)]
struct Node {
    kind: Kind,
    /// Where the arguments end. They start where those of the previous term end.
    end: u32,
    sort: Sort,
    uses: u8,
    has_parameter: bool,
    is_folded: bool,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Box<str>,
    pub parameters: Box<[Sort]>,
    pub result: Sort,
}

#[derive(Clone, Copy, Debug)]
pub struct TermsMark {
    terms: usize,
    functions: usize,
    numbers: usize,
}

/// Arguments always have smaller handles than the terms that use them.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    index: ConsIndex,
    numbers: Vec<Int>,
    number_terms: Map<Int, Term>,
    declarations: Vec<Declaration>,
}

fn newest(arguments: &[Term]) -> Option<usize> {
    arguments.iter().max().map(|term| term.index())
}

#[inline]
fn arguments_of<'a>(nodes: &[Node], arguments: &'a [Term], term: usize) -> &'a [Term] {
    let start = term.checked_sub(1).map_or(0, |previous| nodes[previous].end);
    &arguments[start as usize..nodes[term].end as usize]
}

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn kind(&self, term: Term) -> Kind {
        self.nodes[term.index()].kind
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        arguments_of(&self.nodes, &self.arguments, term.index())
    }

    /// Whether the term is an argument more than once, so that a walk must remember it.
    #[inline]
    pub fn is_shared(&self, term: Term) -> bool {
        self.nodes[term.index()].uses > 1
    }

    pub fn has_parameter(&self, term: Term) -> bool {
        self.nodes[term.index()].has_parameter
    }

    /// Whether the term holds a use of a definition that is still to be expanded.
    pub fn is_folded(&self, term: Term) -> bool {
        self.nodes[term.index()].is_folded
    }

    pub fn number_at(&self, index: u32) -> &Int {
        &self.numbers[index as usize]
    }

    pub fn as_number(&self, term: Term) -> Option<&Int> {
        if let Kind::Number(index) = self.kind(term) { Some(&self.numbers[index as usize]) } else { None }
    }

    pub fn declaration(&self, function: Function) -> &Declaration {
        &self.declarations[function.index()]
    }

    pub fn functions(&self) -> impl ExactSizeIterator<Item = Function> + use<> {
        (0..self.declarations.len()).map(Function::new)
    }

    pub fn declare(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        self.declarations.push(Declaration { name: name.into(), parameters: parameters.into(), result });
        Function::new(self.declarations.len() - 1)
    }

    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Term {
        let function = self.declare(name, &[], sort);
        self.index.add_unique();
        self.append(Kind::Call(function), &[], sort)
    }

    pub fn declare_variable(&mut self, name: &str, sort: Sort) -> Term {
        let function = self.declare(name, &[], sort);
        self.index.add_unique();
        self.append(Kind::Variable(function), &[], sort)
    }

    pub fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[Term],
        body: Term,
    ) -> Result<Term, TermError> {
        self.check_call(
            if quantifier == Quantifier::Exists { "exists" } else { "forall" },
            &[Sort::Bool],
            &[body],
        )?;
        Ok(self.intern(Kind::Quantified(quantifier), &[variables, &[body]].concat(), Sort::Bool))
    }

    /// `root` with each key of `images` replaced by its value, which has the same sort.
    pub fn replace(&mut self, root: Term, mut images: Map<Term, Term>) -> Term {
        // A term cannot hold one that is newer than itself.
        let oldest = images.keys().min().copied().unwrap_or(root);
        let (mut found, mut stack) = (Set::default(), vec![root]);
        while let Some(term) = stack.pop() {
            if term > oldest && !self.arguments(term).is_empty() && found.insert(term) {
                stack.extend(self.arguments(term));
            }
        }
        for term in found.into_iter().collect::<BTreeSet<_>>() {
            let arguments: Vec<Term> =
                self.arguments(term).iter().map(|old| *images.get(old).unwrap_or(old)).collect();
            images.insert(term, self.intern(self.kind(term), &arguments, self.sort(term)));
        }
        *images.get(&root).unwrap_or(&root)
    }

    pub fn boolean(&mut self, value: bool) -> Term {
        self.intern(Kind::Bool(value), &[], Sort::Bool)
    }

    pub fn number(&mut self, value: Int) -> Term {
        if let Some(&term) = self.number_terms.get(&value) {
            return term;
        }
        self.index.add_unique();
        let term = self.append(Kind::Number(self.numbers.len() as u32), &[], Sort::Int);
        self.numbers.push(value.clone());
        self.number_terms.insert(value, term);
        term
    }

    pub fn parameter(&mut self, position: usize, sort: Sort) -> Term {
        self.intern(Kind::Parameter(position as u32, sort), &[], sort)
    }

    pub fn apply(&mut self, op: Op, arguments: &[Term]) -> Result<Term, TermError> {
        let signature = op.signature();
        let (least, most) = signature.arity.into_inner();
        let common = arguments.get(usize::from(op == Op::Ite)).map_or(Sort::Bool, |&first| self.sort(first));
        let expected =
            |i| if op == Op::Ite && i == 0 { Sort::Bool } else { signature.argument.unwrap_or(common) };
        self.check_arguments(op.name(), (least, most), expected, arguments)?;
        if let (Op::Sub, [only]) = (op, arguments)
            && let Some(number) = self.as_number(*only)
        {
            return Ok(self.number(-number));
        }
        Ok(self.intern(Kind::Op(op), arguments, signature.result.unwrap_or(common)))
    }

    pub fn call(&mut self, function: Function, arguments: &[Term]) -> Result<Term, TermError> {
        let Declaration { name, parameters, result } = self.declaration(function);
        self.check_call(name, parameters, arguments)?;
        Ok(self.intern(Kind::Call(function), arguments, *result))
    }

    pub fn check_call(&self, name: &str, parameters: &[Sort], arguments: &[Term]) -> Result<(), TermError> {
        self.check_arguments(name, (parameters.len(), parameters.len()), |i| parameters[i], arguments)
    }

    pub fn check_room(&self) -> Result<(), TermError> {
        if self.len() < MAX_TERMS {
            Ok(())
        } else {
            Err(TermError::TooLarge(format!("more than {MAX_TERMS} terms")))
        }
    }

    fn check_arguments(
        &self,
        name: &str,
        (least, most): (usize, usize),
        expected: impl Fn(usize) -> Sort,
        arguments: &[Term],
    ) -> Result<(), TermError> {
        self.check_room()?;
        if !(least..=most).contains(&arguments.len()) {
            let (how, plural) =
                (if least == most { "" } else { "at least " }, if least == 1 { "" } else { "s" });
            return Err(TermError::Arity(format!(
                "'{name}' takes {how}{least} argument{plural}, not {}",
                arguments.len()
            )));
        }
        (0..arguments.len()).find(|&i| self.sort(arguments[i]) != expected(i)).map_or(Ok(()), |i| {
            let found = self.sort(arguments[i]);
            Err(TermError::Sort(
                i,
                format!("argument {} of '{name}' must be {}, not {found}", i + 1, expected(i)),
            ))
        })
    }

    /// The term with these parts, whose sorts are known to fit.
    pub fn intern(&mut self, kind: Kind, arguments: &[Term], sort: Sort) -> Term {
        let is_same = |term: usize| {
            self.nodes[term].kind == kind && arguments_of(&self.nodes, &self.arguments, term) == arguments
        };
        let found = self.index.find_or_add(newest(arguments), (kind, arguments), is_same);
        found.map_or_else(|| self.append(kind, arguments, sort), Term::new)
    }

    fn append(&mut self, kind: Kind, arguments: &[Term], sort: Sort) -> Term {
        let (mut has_parameter, mut is_folded) =
            (matches!(kind, Kind::Parameter(..)), matches!(kind, Kind::Defined(_)));
        for argument in arguments {
            let node = &mut self.nodes[argument.index()];
            node.uses = node.uses.saturating_add(1);
            has_parameter |= node.has_parameter;
            is_folded |= node.is_folded;
        }
        self.arguments.extend_from_slice(arguments);
        self.nodes.push(Node {
            kind,
            end: self.arguments.len() as u32,
            sort,
            uses: 0,
            has_parameter,
            is_folded,
        });
        Term::new(self.len() - 1)
    }

    pub fn mark(&self) -> TermsMark {
        TermsMark { terms: self.len(), functions: self.declarations.len(), numbers: self.numbers.len() }
    }

    /// Removes everything made since `mark`. Handles to it must not be used again.
    pub fn truncate(&mut self, mark: TermsMark) {
        for term in (mark.terms..self.len()).rev() {
            let arguments = arguments_of(&self.nodes, &self.arguments, term);
            self.index.pop(newest(arguments), (self.nodes[term].kind, arguments));
        }
        self.nodes.truncate(mark.terms);
        self.arguments.truncate(self.nodes.last().map_or(0, |node| node.end as usize));
        self.numbers.drain(mark.numbers..).for_each(|number| _ = self.number_terms.remove(&number));
        self.declarations.truncate(mark.functions);
        if self.nodes.capacity() > 4 * self.len() + MAX_SPARE_TERMS {
            self.nodes.shrink_to_fit();
            self.arguments.shrink_to_fit();
            self.index.shrink();
        }
    }
}
