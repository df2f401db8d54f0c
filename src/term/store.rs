//! The store of terms. It checks sorts, and otherwise keeps terms as they were built, except that `(- 5)` is a number.
//!
//! It is *hash-consed*: building a term that exists gives the old handle. So two terms are the same exactly if their
//! handles are equal, and `(* (+ x 1) (+ x 1))` takes four entries: `x`, `1`, the sum and the product.
//!
//! A solver has one store. It grows as terms are built, and is cut back to a mark when a script pops a scope. This file
//! stores terms, `functions` has the declared functions, and `checked` has the constructors that check sorts.

mod checked;
mod functions;

use super::builtin::{Foreign, Member};
use super::op::Op;
use super::sorts::{ArrayParts, Sort, SortId, Sorts, SortsMark, SortsMut};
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

/// The kind of a quantified formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Exists,
    Forall,
}

impl Quantifier {
    /// The quantifier's word in SMT-LIB.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Exists => "exists",
            Self::Forall => "forall",
        }
    }
}

/// Why a term cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermError {
    /// The application is malformed as a whole, most often by its number of arguments.
    Arity(String),
    /// The argument at this index has the wrong sort.
    Sort(usize, String),
    /// A limit would be exceeded.
    TooLarge(String),
}

/// What a term is, apart from its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Bool(bool),
    /// An index into the store's numbers.
    Number(u32),
    /// An application of a built-in operator on truth values or integers.
    Op(Op),
    /// An application of a declared function. Constants are functions without arguments.
    Call(Function),
    /// A use of a defined function that has not been replaced by its body yet. See `definitions.rs`.
    Defined(Definition),
    /// A variable that a quantifier binds. It is declared like a constant.
    Variable(Function),
    /// The arguments are the variables, and then the body.
    Quantified(Quantifier),
    /// An application of a function that comes with this sort of arrays or this datatype, such as `select`.
    Member(Member, SortId),
    /// An operation on reals or bit-vectors that no integer operator can stand for.
    Foreign(Foreign),
    /// A quantifier's `:pattern`, whose terms are the arguments. It counts as a true formula, so it can be kept in the
    /// quantifier's body as a premise or a conjunct without changing the meaning.
    Trigger,
    /// A parameter of a definition, by position.
    Parameter(u32, Sort),
}

/// What the store has for one term.
#[derive(Clone, Debug)]
struct Entry {
    kind: Kind,
    /// Where the arguments end. They start where those of the previous term end.
    end: u32,
    sort: Sort,
    /// How often the term has been made an argument, up to 255. Removing a term does not lower this.
    uses: u8,
    /// Whether the term or any subterm is a [`Kind::Parameter`].
    has_parameter: bool,
    /// Whether the term or any subterm is a [`Kind::Defined`].
    is_folded: bool,
    reach: Reach,
}

/// How far beyond integer arithmetic a term goes. The variants are in order of difficulty, and a term has the greatest
/// reach of any of its subterms. A check reads it to tell whether the values that the search found can be a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// Only integers and truth values.
    Integers,
    /// An array, or a value of a datatype or of a declared sort.
    Objects,
    /// A recursive function, of which the search knows only the calls that it has unfolded.
    Recursion,
    /// An opaque sort or operator, of which the search knows only part of the meaning.
    Opaque,
}

impl Reach {
    /// Whether the search knows only part of what a term with this reach means.
    pub fn is_partly_known(self) -> bool {
        self >= Self::Recursion
    }
}

/// The name and the sorts of a function.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Box<str>,
    pub parameters: Box<[Sort]>,
    pub result: Sort,
    /// Whether it comes from `define-fun-rec` or `define-funs-rec`. Its equation is then asserted as a formula, its
    /// *axiom*.
    pub is_recursive: bool,
}

/// The size of a store at some point, to which [`Terms::truncate`] goes back.
#[derive(Clone, Copy, Debug)]
pub struct TermsMark {
    terms: usize,
    functions: usize,
    numbers: usize,
    sorts: SortsMark,
}

/// A recursive definition that is known to terminate, so that a call can be evaluated by unfolding the body.
#[derive(Clone, Debug)]
pub struct TotalDefinition {
    pub function: Function,
    /// The variables that stand for the arguments in `body`, which holds no quantifier.
    pub parameters: Vec<Term>,
    pub body: Term,
    /// The formula that asserts the definition.
    pub axiom: Term,
}

/// All terms, functions and sorts of a solver. Arguments always have smaller handles than the terms that use them.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    entries: Vec<Entry>,
    /// The arguments of all terms, one term after the other.
    arguments: Vec<Term>,
    /// Finds a term by its kind and its arguments.
    index: ConsIndex,
    /// The value of each [`Kind::Number`].
    numbers: Vec<Int>,
    /// The term of each number. Numbers are found through this map, and not through `index`.
    number_terms: Map<Int, Term>,
    declarations: Vec<Declaration>,
    /// The recursive definitions that terminate. They are sorted both by function and by axiom, so a binary search can
    /// look for either.
    total_definitions: Vec<TotalDefinition>,
    /// The table of sorts, which searches and models share.
    pub sorts: Arc<Sorts>,
}

/// The index of the newest of the arguments. [`ConsIndex`] looks for a term first beside its newest argument.
fn newest(arguments: &[Term]) -> Option<usize> {
    arguments.iter().max().map(|term| term.index())
}

/// The arguments of the term with this index. It takes only two fields of the store, so that others can change
/// meanwhile.
#[inline]
fn arguments_of<'a>(entries: &[Entry], arguments: &'a [Term], term: usize) -> &'a [Term] {
    let start = term.checked_sub(1).map_or(0, |previous| entries[previous].end);
    &arguments[start as usize..entries[term].end as usize]
}

impl Terms {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn kind(&self, term: Term) -> Kind {
        self.entries[term.index()].kind
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        arguments_of(&self.entries, &self.arguments, term.index())
    }

    /// Whether the term has been made an argument more than once. A walk may then meet it again, and should keep its
    /// result.
    #[inline]
    pub fn is_shared(&self, term: Term) -> bool {
        self.entries[term.index()].uses > 1
    }

    /// Whether the term holds a parameter of a definition.
    pub fn has_parameter(&self, term: Term) -> bool {
        self.entries[term.index()].has_parameter
    }

    /// Whether the term holds a use of a definition that is still to be expanded.
    pub fn is_folded(&self, term: Term) -> bool {
        self.entries[term.index()].is_folded
    }

    pub fn reach(&self, term: Term) -> Reach {
        self.entries[term.index()].reach
    }

    /// The number of a term whose kind is `Kind::Number(index)`.
    pub fn number_at(&self, index: u32) -> &Int {
        &self.numbers[index as usize]
    }

    pub fn as_number(&self, term: Term) -> Option<&Int> {
        if let Kind::Number(index) = self.kind(term) { Some(&self.numbers[index as usize]) } else { None }
    }

    /// Lets `work` add sorts to the table, and then works out the properties of the datatypes among them. If that
    /// second part fails, `error` turns its message into the caller's kind of error. After any error, none of the new
    /// sorts remains.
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
        let completed = match made {
            Ok(made) => sorts.complete().map(|()| made).map_err(error),
            Err(error) => Err(error),
        };
        if completed.is_err() {
            sorts.truncate(mark);
        }
        completed
    }

    /// A new constant. It is not entered in the index, so [`Self::call`] on its function would not find this term. The
    /// caller must keep the handle.
    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Term {
        let function = self.declare(name, &[], sort);
        self.index.add_unique();
        self.append(Kind::Call(function), &[], sort)
    }

    /// A new variable for a quantifier to bind.
    pub fn declare_variable(&mut self, name: &str, sort: Sort) -> Term {
        let function = self.declare(name, &[], sort);
        self.index.add_unique();
        self.append(Kind::Variable(function), &[], sort)
    }

    /// `root` with each key of `images` replaced by its value, which has the same sort.
    pub fn replace(&mut self, root: Term, mut images: Map<Term, Term>) -> Term {
        // First find the subterms that may change. Only a term that is newer than some key can hold a key.
        let oldest = images.keys().min().copied().unwrap_or(root);
        let mut found = Set::default();
        let mut stack = vec![root];
        while let Some(term) = stack.pop() {
            if term > oldest
                && !images.contains_key(&term)
                && !self.arguments(term).is_empty()
                && found.insert(term)
            {
                stack.extend(self.arguments(term));
            }
        }
        // In the order of their handles, arguments are rebuilt before the terms that use them.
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

    /// The term for an integer.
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

    /// The term that stands for the parameter at `position` in the body of a definition.
    pub fn parameter(&mut self, position: usize, sort: Sort) -> Term {
        self.intern(Kind::Parameter(position as u32, sort), &[], sort)
    }

    /// Fails once the store has [`MAX_TERMS`] terms.
    pub fn check_room(&self) -> Result<(), TermError> {
        if self.len() < MAX_TERMS {
            Ok(())
        } else {
            Err(TermError::TooLarge(format!("more than {MAX_TERMS} terms")))
        }
    }

    /// The term with these parts, which is added if it is new. Nothing is checked: the caller must know that the sorts
    /// fit.
    pub fn intern(&mut self, kind: Kind, arguments: &[Term], sort: Sort) -> Term {
        let is_same = |term: usize| {
            let entry = &self.entries[term];
            entry.kind == kind
                && entry.sort == sort
                && arguments_of(&self.entries, &self.arguments, term) == arguments
        };
        match self.index.find_or_add(newest(arguments), (kind, arguments), is_same) {
            Some(existing) => Term::new(existing),
            None => self.append(kind, arguments, sort),
        }
    }

    /// The reach of a term of this kind and sort, if its arguments are left aside.
    fn own_reach(&self, kind: Kind, sort: Sort) -> Reach {
        let has_unknown_size =
            |ArrayParts { index, .. }| index != Sort::Int && self.sorts.enumerated(index).is_none();
        match (kind, sort) {
            (Kind::Call(function), _)
                if self.declaration(function).is_recursive && !self.sorts.is_opaque(sort) =>
            {
                Reach::Recursion
            }
            // Whether finitely many stores can overwrite all of a constant array depends on how many indices there are.
            // The search knows that only for `Int`, `Bool` and enumerations.
            (Kind::Member(Member::Constant, _), _)
                if self.sorts.as_array(sort).is_some_and(has_unknown_size) =>
            {
                Reach::Opaque
            }
            (_, Sort::Bool | Sort::Int) => Reach::Integers,
            _ if self.sorts.is_opaque(sort) => Reach::Opaque,
            _ => Reach::Objects,
        }
    }

    /// Adds a term that the index has already accounted for. It inherits the properties of its arguments.
    fn append(&mut self, kind: Kind, arguments: &[Term], sort: Sort) -> Term {
        let mut has_parameter = matches!(kind, Kind::Parameter(..));
        let mut is_folded = matches!(kind, Kind::Defined(_));
        let mut reach = self.own_reach(kind, sort);
        for argument in arguments {
            let entry = &mut self.entries[argument.index()];
            reach = reach.max(entry.reach);
            entry.uses = entry.uses.saturating_add(1);
            has_parameter |= entry.has_parameter;
            is_folded |= entry.is_folded;
        }
        self.arguments.extend_from_slice(arguments);
        let end = self.arguments.len() as u32;
        self.entries.push(Entry { kind, end, sort, uses: 0, has_parameter, is_folded, reach });
        Term::new(self.len() - 1)
    }

    /// The present size of the store, for a later [`Self::truncate`].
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
            let arguments = arguments_of(&self.entries, &self.arguments, term);
            self.index.pop(newest(arguments), (self.entries[term].kind, arguments));
        }
        self.entries.truncate(mark.terms);
        self.arguments.truncate(self.entries.last().map_or(0, |last| last.end as usize));
        for number in self.numbers.drain(mark.numbers..) {
            self.number_terms.remove(&number);
        }
        self.declarations.truncate(mark.functions);
        let kept =
            self.total_definitions.partition_point(|definition| definition.function.index() < mark.functions);
        self.total_definitions.truncate(kept);
        // `make_mut` copies a table that is shared, so it is called only if there is something to remove.
        if self.sorts.mark() != mark.sorts {
            Arc::make_mut(&mut self.sorts).truncate(mark.sorts);
        }
        // After a large scope, most of the memory would stay unused, so it is given back.
        if self.entries.capacity() > 4 * self.len() + MAX_SPARE_TERMS {
            self.entries.shrink_to_fit();
            self.arguments.shrink_to_fit();
            self.index.shrink();
        }
    }
}
