//! The hash-consed store. It checks sorts, and otherwise keeps terms exactly as they were built.

use super::builtin::{Foreign, Member};
use super::op::Op;
use super::recursion::TotalDefinition;
use super::sorts::{Sort, SortId, Sorts, SortsMut};
use super::tuning::{MAX_SPARE_TERMS, MAX_TERMS};
use crate::base::{ConsIndex, Map, Set, handle};
use crate::num::Int;
use std::collections::BTreeSet;
use std::sync::Arc;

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
    Member(Member, SortId),
    Foreign(Foreign),
    /// The terms of a pattern, as a formula that is true. It is a premise or a conjunct of its quantifier's body.
    Trigger,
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
    reach: Reach,
}

/// The least tractable thing that a term holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Integers,
    Objects,
    /// A recursive function, of which the search knows only the calls that it has unfolded.
    Recursion,
    /// An opaque sort, of which the search knows only part of the meaning.
    Opaque,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Box<str>,
    pub parameters: Box<[Sort]>,
    pub result: Sort,
    /// Whether an axiom defines it.
    pub is_recursive: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct TermsMark {
    terms: usize,
    functions: usize,
    numbers: usize,
    sorts: [usize; 2],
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
    /// In the order of their functions, which is that of their axioms too.
    total_definitions: Vec<TotalDefinition>,
    pub sorts: Arc<Sorts>,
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

    pub fn reach(&self, term: Term) -> Reach {
        self.nodes[term.index()].reach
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
        self.declarations.push(Declaration {
            name: name.into(),
            parameters: parameters.into(),
            result,
            is_recursive: false,
        });
        Function::new(self.declarations.len() - 1)
    }

    pub fn declare_recursive(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        let function = self.declare(name, parameters, result);
        self.declarations[function.index()].is_recursive = true;
        function
    }

    /// Records a definition that is proved to terminate. Its function and its axiom are newer than those of all others.
    pub fn define_total(&mut self, definition: TotalDefinition) {
        let is_older =
            |last: &TotalDefinition| last.function < definition.function && last.axiom < definition.axiom;
        debug_assert!(self.total_definitions.last().is_none_or(is_older));
        self.total_definitions.push(definition);
    }

    pub fn total_definition(&self, function: Function) -> Option<&TotalDefinition> {
        let place =
            self.total_definitions.binary_search_by_key(&function, |definition| definition.function).ok()?;
        Some(&self.total_definitions[place])
    }

    /// Whether `formula` is the axiom of a definition that terminates.
    pub fn is_total_axiom(&self, formula: Term) -> bool {
        self.total_definitions.binary_search_by_key(&formula, |definition| definition.axiom).is_ok()
    }

    /// Lets `work` make sorts, and works their datatypes out. After an error, none of them remains.
    pub fn make_sorts<T, E>(
        &mut self,
        work: impl FnOnce(&mut SortsMut) -> Result<T, E>,
        error: impl FnOnce(String) -> E,
    ) -> Result<T, E> {
        let mark = self.sorts.mark();
        let made = work(&mut SortsMut(&mut self.sorts));
        if self.sorts.mark() == mark {
            return made;
        }
        let sorts = Arc::make_mut(&mut self.sorts);
        made.and_then(|made| sorts.complete().map(|()| made).map_err(error))
            .inspect_err(|_| sorts.truncate(mark))
    }

    /// An application of a function of the sort `owner`.
    pub fn member(&mut self, member: Member, owner: Sort, arguments: &[Term]) -> Result<Term, TermError> {
        let (Sort::Other(id), Some((parameters, result))) = (owner, member.signature(owner, &self.sorts))
        else {
            return Err(TermError::Arity(format!("{} is not a sort of arrays", self.sorts.name(owner))));
        };
        self.check_call(&member.name(owner, &self.sorts), &parameters, arguments)?;
        Ok(self.intern(Kind::Member(member, id), arguments, result))
    }

    /// Whether a value of a datatype was made by this constructor.
    pub fn test(&mut self, constructor: u16, subject: Term) -> Term {
        let owner = self.sort(subject);
        let (Sort::Other(id), Some(datatype)) =
            (owner, self.sorts.as_datatype(owner).filter(|datatype| datatype.fields.len() > 1))
        else {
            return self.boolean(true);
        };
        let sides = [
            self.number(datatype.tag(constructor.into()).into()),
            self.intern(Kind::Member(Member::Tag, id), &[subject], Sort::Int),
        ];
        self.intern(Kind::Op(Op::Eq), &sides, Sort::Bool)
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
            if term > oldest
                && !images.contains_key(&term)
                && !self.arguments(term).is_empty()
                && found.insert(term)
            {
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
        let Declaration { name, parameters, result, .. } = self.declaration(function);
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
            let [wanted, found] = [expected(i), self.sort(arguments[i])].map(|sort| self.sorts.name(sort));
            Err(TermError::Sort(i, format!("argument {} of '{name}' must be {wanted}, not {found}", i + 1)))
        })
    }

    /// The term with these parts, whose sorts are known to fit.
    pub fn intern(&mut self, kind: Kind, arguments: &[Term], sort: Sort) -> Term {
        let is_same = |term: usize| {
            (self.nodes[term].kind, self.nodes[term].sort) == (kind, sort)
                && arguments_of(&self.nodes, &self.arguments, term) == arguments
        };
        let found = self.index.find_or_add(newest(arguments), (kind, arguments), is_same);
        found.map_or_else(|| self.append(kind, arguments, sort), Term::new)
    }

    fn append(&mut self, kind: Kind, arguments: &[Term], sort: Sort) -> Term {
        let (mut has_parameter, mut is_folded) =
            (matches!(kind, Kind::Parameter(..)), matches!(kind, Kind::Defined(_)));
        let mut reach = match (kind, sort) {
            (Kind::Call(function), _)
                if self.declaration(function).is_recursive && !self.sorts.is_opaque(sort) =>
            {
                Reach::Recursion
            }
            // Whether stores can cover all of such an array depends on how many indices there are.
            (Kind::Member(Member::Constant, _), _)
                if self.sorts.as_array(sort).is_some_and(|[index, _]| {
                    index != Sort::Int && self.sorts.enumerated(index).is_none()
                }) =>
            {
                Reach::Opaque
            }
            (_, Sort::Bool | Sort::Int) => Reach::Integers,
            _ if self.sorts.is_opaque(sort) => Reach::Opaque,
            _ => Reach::Objects,
        };
        for argument in arguments {
            let node = &mut self.nodes[argument.index()];
            reach = reach.max(node.reach);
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
            reach,
        });
        Term::new(self.len() - 1)
    }

    pub fn mark(&self) -> TermsMark {
        TermsMark {
            terms: self.len(),
            functions: self.declarations.len(),
            numbers: self.numbers.len(),
            sorts: self.sorts.mark(),
        }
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
        let kept =
            self.total_definitions.partition_point(|definition| definition.function.index() < mark.functions);
        self.total_definitions.truncate(kept);
        if self.sorts.mark() != mark.sorts {
            Arc::make_mut(&mut self.sorts).truncate(mark.sorts);
        }
        if self.nodes.capacity() > 4 * self.len() + MAX_SPARE_TERMS {
            self.nodes.shrink_to_fit();
            self.arguments.shrink_to_fit();
            self.index.shrink();
        }
    }
}
