//! The script's names for terms, functions and sorts.
//!
//! The standard forgets all names at `reset-assertions`, Z3 keeps them, and clients rely on both. So each name
//! then becomes *stale*: it may be used as it is, or be declared anew. Declared in the same way, it is the
//! same symbol. Declared in another way, it takes with it the old definitions that were built on it.

use super::opaque::OpaqueFunctions;
use crate::base::{Map, handle};
use crate::smtlib::read::syntax::{Problem, Sexp};
use crate::solver::Solver;
use crate::term::{Definition, Function, Op, Sort, Term};
use std::cell::{Cell, RefCell};
use std::sync::Arc;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// A declared function that has parameters, or is recursive.
    Declared(Function),
    /// A declared constant.
    Constant(Term),
    Defined(Definition),
    /// A term with a `:named` attribute.
    Named(Term),
    /// A sort symbol, with its arity, and what it stands for in terms of its parameters.
    Sort {
        arity: u32,
        body: Sort,
    },
    /// A constructor, by its position in the datatype `generic`, whose parameters are left open.
    Constructor {
        generic: Sort,
        constructor: u16,
    },
    /// The selector of a field, by its position in such a constructor.
    Selector {
        generic: Sort,
        constructor: u16,
        field: u16,
    },
    /// The script tried to declare it. It hides any built-in, and may be declared again.
    Refused,
    /// An old definition, part of which has been declared in another way since.
    Outdated,
}

impl Meaning {
    /// The datatype that a constructor or a selector belongs to.
    pub fn datatype(self) -> Option<Sort> {
        match self {
            Self::Constructor { generic, .. } | Self::Selector { generic, .. } => Some(generic),
            _ => None,
        }
    }

    /// The function behind a declared function or constant.
    pub fn function(self, solver: &Solver) -> Option<Function> {
        match self {
            Self::Declared(function) => Some(function),
            Self::Constant(term) => solver.as_constant(term),
            _ => None,
        }
    }
}

handle! {
    /// One meaning that a name was given.
    EntryId
}

#[derive(Debug)]
struct Entry {
    name: Arc<str>,
    meaning: Meaning,
    /// Whether the entry was made before a `reset-assertions`, and has not been used since.
    stale: Cell<bool>,
    /// The entry that the name had before. If that is in force too, the name is overloaded.
    older: Option<EntryId>,
    /// The entries that a definition's text refers to.
    parts: Box<[EntryId]>,
}

impl Entry {
    fn is_in_force(&self) -> bool {
        !self.stale.get() && !matches!(self.meaning, Meaning::Refused | Meaning::Outdated)
    }
}

/// A record that a stale entry was put back in force, so that `pop` can undo it.
#[derive(Debug)]
struct Revival {
    entry: EntryId,
    /// How many entries there were then.
    mark: usize,
}

/// One namespace.
#[derive(Debug, Default)]
pub struct Names {
    /// The newest entry of each name.
    newest: Map<Arc<str>, EntryId>,
    entries: Vec<Entry>,
    /// How many entries there were at the last `reset-assertions`.
    old: usize,
    /// The old definitions that refer to each name.
    users: Map<Arc<str>, Vec<EntryId>>,
    /// The revivals since the last `reset-assertions`, oldest first. A revived definition may rely on a name that was
    /// declared again in an open scope. Once that is popped, the definition must be stale again, so that its next use
    /// revives the old name.
    revivals: RefCell<Vec<Revival>>,
    /// Whether the script has ever tried to declare an operator. Until it does, the commonest need no lookup.
    pub has_refused_operator: bool,
    /// Among the symbols, the functions that stand for the operators of other theories.
    pub opaque: OpaqueFunctions,
}

/// The two namespaces of SMT-LIB.
#[derive(Debug, Default)]
pub struct Environment {
    pub symbols: Names,
    pub sorts: Names,
}

/// How many entries each namespace had at some point.
#[derive(Clone, Copy, Debug)]
pub struct NamesMark {
    pub symbols: usize,
    pub sorts: usize,
}

impl Environment {
    pub fn mark(&self) -> NamesMark {
        NamesMark { symbols: self.symbols.mark(), sorts: self.sorts.mark() }
    }

    /// Removes the entries that were made since `mark`.
    pub fn truncate(&mut self, mark: NamesMark) {
        self.symbols.truncate(mark.symbols);
        self.sorts.truncate(mark.sorts);
    }
}

impl Names {
    /// The newest entry of a name, and then the entries in force that it overloads.
    fn overloads(&self, name: &str) -> impl Iterator<Item = (EntryId, &Entry)> {
        let entry = |id: EntryId| (id, &self.entries[id.index()]);
        std::iter::successors(self.newest.get(name).copied().map(entry), move |(_, newer)| {
            newer.older.map(entry).filter(|(_, older)| older.is_in_force())
        })
    }

    /// What `symbol` means. Of several declarations, it is the one that `fits`, or if none does, the newest. To look up a
    /// stale name puts it back in force.
    pub fn lookup(
        &self,
        symbol: Sexp,
        fits: impl Fn(Meaning) -> bool,
    ) -> Result<Option<(EntryId, Meaning)>, Problem> {
        let Some((id, newest)) = self.overloads(symbol.text()).next() else { return Ok(None) };
        let problem = |what: &str| symbol.problem(format!("{} {what}", symbol.excerpt()));
        match newest.meaning {
            Meaning::Refused => {
                return Err(Problem {
                    is_echo: true,
                    ..problem("cannot be used: its declaration was refused")
                });
            }
            Meaning::Outdated => {
                return Err(problem(
                    "was defined before reset-assertions, from a name that now means something else",
                ));
            }
            _ if newest.stale.get() => self.revive(id),
            _ => {}
        }
        if newest.older.is_none() {
            return Ok(Some((id, newest.meaning)));
        }
        let mut fitting = self
            .overloads(symbol.text())
            .map(|(id, entry)| (id, entry.meaning))
            .filter(|&(_, meaning)| fits(meaning));
        match (fitting.next(), fitting.next()) {
            (None, _) => Ok(Some((id, newest.meaning))),
            (Some(only), None) => Ok(Some(only)),
            _ => Err(problem("is declared with several sorts; choose one with (as name sort)")),
        }
    }

    /// Whether the script has declared this name, or has tried to.
    pub fn has(&self, name: &str) -> bool {
        self.newest.contains_key(name)
    }

    /// The datatypes that have a constructor of this name, each with the constructor's position.
    pub fn constructors(&self, name: &str) -> impl Iterator<Item = (Sort, u16)> {
        self.overloads(name).filter_map(|(_, entry)| match entry.meaning {
            Meaning::Constructor { generic, constructor } => Some((generic, constructor)),
            _ => None,
        })
    }

    /// Puts a stale entry back in force, with all that it was built on.
    fn revive(&self, id: EntryId) {
        let mut stack = vec![id];
        while let Some(id) = stack.pop() {
            // A part may have been declared again, in the same way, since.
            let newest = self.newest[&self.entries[id.index()].name];
            let entry = &self.entries[newest.index()];
            if entry.stale.replace(false) {
                self.revivals.borrow_mut().push(Revival { entry: newest, mark: self.mark() });
                stack.extend(&entry.parts);
            }
        }
    }

    /// Checks that `symbol` may be given a meaning: it is not a built-in that `is_fixed`, and it `may_overload` each meaning
    /// that it has in force.
    pub fn fresh<'a>(
        &self,
        symbol: Sexp<'a>,
        is_fixed: impl Fn(&str) -> bool,
        may_overload: impl Fn(Meaning) -> bool,
    ) -> Result<&'a str, Problem> {
        let name = symbol.symbol()?;
        if is_fixed(name)
            || self.overloads(name).any(|(_, entry)| entry.is_in_force() && !may_overload(entry.meaning))
        {
            return Err(symbol.problem(format!("{} is already declared", symbol.excerpt())));
        }
        Ok(name)
    }

    /// The meaning that a name has kept from before a `reset-assertions`.
    pub fn stale(&self, name: &str) -> Option<Meaning> {
        // Most scripts have no `reset-assertions`, and need no lookup.
        if self.old == 0 {
            return None;
        }
        let (_, newest) = self.overloads(name).next()?;
        newest.stale.get().then_some(newest.meaning)
    }

    /// Gives `name` a meaning, whose text refers to the entries `parts`. If that differs from a stale meaning, the old
    /// definitions that used the name end.
    pub fn bind(&mut self, name: &str, meaning: Meaning, parts: &[EntryId]) {
        let has_changed = self.stale(name).is_some_and(|old| old != meaning);
        self.append(name.into(), meaning, parts);
        if has_changed && let Some(users) = self.users.get(name) {
            self.outdate(users.clone());
        }
    }

    /// Ends these old definitions, and all that were built on them.
    fn outdate(&mut self, mut definitions: Vec<EntryId>) {
        while let Some(definition) = definitions.pop() {
            let name = self.entries[definition.index()].name.clone();
            if self.newest.get(&name) == Some(&definition) {
                definitions.extend(self.users.get(&name).into_iter().flatten());
                self.append(name, Meaning::Outdated, &[]);
            }
        }
    }

    /// Gives the newest entry of `name` its parts. A recursive function is bound before its body is read.
    pub fn set_parts(&mut self, name: &str, parts: &[EntryId]) {
        self.entries[self.newest[name].index()].parts = parts.into();
    }

    fn append(&mut self, name: Arc<str>, meaning: Meaning, parts: &[EntryId]) {
        let older = self.newest.insert(name.clone(), EntryId::new(self.entries.len()));
        self.entries.push(Entry { name, meaning, stale: Cell::new(false), older, parts: parts.into() });
    }

    /// Notes that the script failed to declare `name`. A meaning that is in force stays.
    pub fn refuse(&mut self, name: &str) {
        if self.overloads(name).next().is_none_or(|(_, entry)| entry.stale.get()) {
            self.withdraw(name);
        }
    }

    /// Makes `name` unusable until it is declared again, whatever it means now.
    pub fn withdraw(&mut self, name: &str) {
        self.bind(name, Meaning::Refused, &[]);
        self.has_refused_operator |= Op::named(name).is_some();
    }

    /// Withdraws the names of the entries from `mark` on.
    pub fn withdraw_from(&mut self, mark: usize) {
        let names: Vec<Arc<str>> = self.entries.iter().skip(mark).map(|entry| entry.name.clone()).collect();
        for name in names {
            self.withdraw(&name);
        }
    }

    /// The names in force, oldest first.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (&str, Meaning)> {
        self.entries.iter().filter(|entry| entry.is_in_force()).map(|entry| (&*entry.name, entry.meaning))
    }

    pub fn mark(&self) -> usize {
        self.entries.len()
    }

    /// Removes the entries from `mark` on, and undoes the revivals that may have relied on them.
    pub fn truncate(&mut self, mark: usize) {
        while let Some(revival) = self.revivals.get_mut().pop_if(|revival| revival.mark > mark) {
            self.entries[revival.entry.index()].stale.set(true);
        }
        for Entry { name, older, .. } in self.entries.drain(mark..).rev() {
            match older {
                Some(older) => self.newest.insert(name, older),
                None => self.newest.remove(&name),
            };
        }
    }

    /// Whether this is a declared constant or function that a newer entry of its name hides. It cannot be revived after
    /// `reset-assertions`: models would lack it, and declaring it again would make a different symbol.
    fn is_hidden_declaration(&self, id: EntryId) -> bool {
        let entry = &self.entries[id.index()];
        let newest = &self.entries[self.newest[&entry.name].index()];
        matches!(entry.meaning, Meaning::Constant(_) | Meaning::Declared(_))
            && newest.meaning != entry.meaning
    }

    /// Carries out `reset-assertions`: every entry becomes stale, and a definition that uses a hidden declaration ends.
    pub fn make_stale(&mut self) {
        let mut orphans = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            entry.stale.set(true);
            for &part in &entry.parts {
                if index >= self.old {
                    let name = self.entries[part.index()].name.clone();
                    self.users.entry(name).or_default().push(EntryId::new(index));
                }
                if self.is_hidden_declaration(part) {
                    orphans.push(EntryId::new(index));
                }
            }
        }
        self.outdate(orphans);
        self.revivals.get_mut().clear();
        self.old = self.entries.len();
    }
}

/// Whether a script may not give this name to a term or function of its own.
pub fn is_core_symbol(name: &str) -> bool {
    let may_shadow =
        |op| matches!(op, Op::Gcd | Op::Lcm | Op::Rem | Op::Divides | Op::Abs | Op::Div | Op::Mod);
    matches!(name, "true" | "false") || Op::named(name).is_some_and(|op| !may_shadow(op))
}
