//! The script's names for terms, functions and sorts. Declarations *bind* names here, and the terms of later commands
//! look them up.
//!
//! Each binding appends an *entry*, and `pop` cuts the list of entries back. A name is *overloaded* if it has several
//! entries in force, which differ in their sorts.
//!
//! The standard forgets all names at `reset-assertions`, Z3 keeps them, and clients rely on both. So each name then
//! becomes *stale*: it may be used as it is, which *revives* it, or be declared anew. Declared in the same way, it is
//! the same symbol. Declared in another way, it *outdates* the old definitions that were built on it:
//!
//! ```text
//! (declare-const x Int) (define-fun p () Bool (> x 0))
//! (reset-assertions)       ; x and p are stale
//! (declare-const x Bool)   ; p is outdated, and to use it is an error
//! ```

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
    /// A function or constant from `define-fun` or `define-const`.
    Defined(Definition),
    /// A term with a `:named` attribute.
    Named(Term),
    /// A sort symbol, with its arity, and what it stands for in terms of its parameters.
    Sort { arity: u32, body: Sort },
    /// A constructor, by its position in the datatype `generic`, whose parameters are left open.
    Constructor { generic: Sort, constructor: u16 },
    /// The selector of a field, by its position in such a constructor.
    Selector { generic: Sort, constructor: u16, field: u16 },
    /// The script tried to declare the name, and the command was refused. The name cannot be used, even for a built-in,
    /// until it is declared again.
    Refused,
    /// A definition from before `reset-assertions`, which refers to a name that means something else by now.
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

/// One binding of a name.
#[derive(Debug)]
struct Entry {
    name: Arc<str>,
    meaning: Meaning,
    /// Whether the entry was made before a `reset-assertions`, and has not been used since.
    stale: Cell<bool>,
    /// The entry that the name had before. If that is in force too, the name is overloaded.
    older: Option<EntryId>,
    /// The entries that a definition's text refers to.
    references: Box<[EntryId]>,
}

impl Entry {
    /// Whether the entry gives its name a usable meaning that is not stale.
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
    entries_at_reset: usize,
    /// For each name, the definitions from before the last `reset-assertions` that refer to it.
    users: Map<Arc<str>, Vec<EntryId>>,
    /// The revivals since the last `reset-assertions`, oldest first. A revived definition may rely on a name that was
    /// declared again in an open scope. Once that is popped, the definition must be stale again, so that its next use
    /// revives the old name.
    revivals: RefCell<Vec<Revival>>,
    /// Whether the name of an operator has ever been refused. Until then, the commonest operators need no lookup.
    pub has_refused_operator: bool,
    /// The functions that stand for the operators of unknown theories. Only the namespace of symbols uses this.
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

/// What a name means, and the entry that says so.
pub struct Found {
    pub entry: EntryId,
    pub meaning: Meaning,
}

/// A constructor, by the generic sort of its datatype and its position there.
pub struct ConstructorPlace {
    pub generic: Sort,
    pub position: u16,
}

impl Names {
    /// The newest entry of a name, and then the entries in force that it overloads.
    fn overloads(&self, name: &str) -> impl Iterator<Item = (EntryId, &Entry)> {
        let entry = |id: EntryId| (id, &self.entries[id.index()]);
        std::iter::successors(self.newest.get(name).copied().map(entry), move |(_, newer)| {
            newer.older.map(entry).filter(|(_, older)| older.is_in_force())
        })
    }

    /// What `symbol` means, with its entry, or `None` if the script has not bound it. A stale name is put back in
    /// force.
    ///
    /// Of the meanings of an overloaded name, this gives the one that `fits`. If none does, it gives the newest, so
    /// that the caller can report the mismatch. It fails if several fit, or if the name is refused or outdated.
    pub fn lookup(&self, symbol: Sexp, fits: impl Fn(Meaning) -> bool) -> Result<Option<Found>, Problem> {
        let Some((id, newest)) = self.overloads(symbol.text()).next() else { return Ok(None) };
        let problem = |what: &str| symbol.problem(format!("{} {what}", symbol.excerpt()));
        match newest.meaning {
            Meaning::Refused => {
                return Err(Problem {
                    follows_refusal: true,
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
            return Ok(Some(Found { entry: id, meaning: newest.meaning }));
        }
        let mut fitting = self
            .overloads(symbol.text())
            .map(|(id, entry)| Found { entry: id, meaning: entry.meaning })
            .filter(|found| fits(found.meaning));
        match (fitting.next(), fitting.next()) {
            (None, _) => Ok(Some(Found { entry: id, meaning: newest.meaning })),
            (Some(only), None) => Ok(Some(only)),
            _ => Err(problem("is declared with several sorts; choose one with (as name sort)")),
        }
    }

    /// Like [`Self::lookup`], but of several meanings it always gives the newest.
    pub fn newest_meaning(&self, symbol: Sexp) -> Result<Option<Meaning>, Problem> {
        let found = self.lookup(symbol, |_| false)?;
        Ok(found.map(|found| found.meaning))
    }

    /// Whether the script has declared this name, or has tried to.
    pub fn has(&self, name: &str) -> bool {
        self.newest.contains_key(name)
    }

    /// The constructors of this name.
    pub fn constructors(&self, name: &str) -> impl Iterator<Item = ConstructorPlace> {
        self.overloads(name).filter_map(|(_, entry)| match entry.meaning {
            Meaning::Constructor { generic, constructor } => {
                Some(ConstructorPlace { generic, position: constructor })
            }
            _ => None,
        })
    }

    /// Puts a stale entry back in force, with all that it was built on.
    fn revive(&self, id: EntryId) {
        let mut stack = vec![id];
        while let Some(id) = stack.pop() {
            // The name may have been declared again in the same way, so its newest entry is the one that counts.
            let newest = self.newest[&self.entries[id.index()].name];
            let entry = &self.entries[newest.index()];
            if entry.stale.replace(false) {
                self.revivals.borrow_mut().push(Revival { entry: newest, mark: self.mark() });
                stack.extend(&entry.references);
            }
        }
    }

    /// The name of `symbol`, if it is free to be given a meaning. It must not be a built-in that `is_fixed`, and must
    /// have no meaning in force.
    pub fn fresh<'a>(&self, symbol: Sexp<'a>, is_fixed: impl Fn(&str) -> bool) -> Result<&'a str, Problem> {
        self.fresh_or_overloading(symbol, is_fixed, |_| false)
    }

    /// Like [`Self::fresh`], but the name may have meanings in force if the new one `may_overload` each of them.
    pub fn fresh_or_overloading<'a>(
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

    /// The meaning that `name` has kept from before a `reset-assertions`, unless it has been used or declared since.
    pub fn stale(&self, name: &str) -> Option<Meaning> {
        // Most scripts have no `reset-assertions`, and need no lookup.
        if self.entries_at_reset == 0 {
            return None;
        }
        let (_, newest) = self.overloads(name).next()?;
        newest.stale.get().then_some(newest.meaning)
    }

    /// Gives `name` a meaning, whose text refers to the entries `references`, and returns its entry. If the name had a
    /// different stale meaning, the old definitions that use it are outdated, which adds further entries.
    pub fn bind(&mut self, name: &str, meaning: Meaning, references: &[EntryId]) -> EntryId {
        let has_changed = self.stale(name).is_some_and(|old| old != meaning);
        let entry = EntryId::new(self.entries.len());
        self.append(name.into(), meaning, references);
        if has_changed && let Some(users) = self.users.get(name) {
            self.outdate(users.clone());
        }
        entry
    }

    /// Outdates these old definitions, and all that were built on them. One whose name has a newer entry is left alone.
    fn outdate(&mut self, mut definitions: Vec<EntryId>) {
        while let Some(definition) = definitions.pop() {
            let name = self.entries[definition.index()].name.clone();
            if self.newest.get(&name) == Some(&definition) {
                definitions.extend(self.users.get(&name).into_iter().flatten());
                self.append(name, Meaning::Outdated, &[]);
            }
        }
    }

    /// Says which entries the text of `name` refers to. This is for a recursive function, which is bound before its
    /// body is read.
    pub fn set_references(&mut self, name: &str, references: &[EntryId]) {
        self.entries[self.newest[name].index()].references = references.into();
    }

    /// Adds an entry, which becomes the newest of its name.
    fn append(&mut self, name: Arc<str>, meaning: Meaning, references: &[EntryId]) {
        let older = self.newest.insert(name.clone(), EntryId::new(self.entries.len()));
        self.entries.push(Entry {
            name,
            meaning,
            stale: Cell::new(false),
            older,
            references: references.into(),
        });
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

    /// The number of entries, for a later [`Self::truncate`].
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

    /// Carries out `reset-assertions`. Every entry becomes stale, and a definition that uses a hidden declaration is
    /// outdated.
    pub fn make_stale(&mut self) {
        let mut orphans = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            entry.stale.set(true);
            for &referred in &entry.references {
                // Older entries were put in `users` by an earlier `reset-assertions`.
                if index >= self.entries_at_reset {
                    let name = self.entries[referred.index()].name.clone();
                    self.users.entry(name).or_default().push(EntryId::new(index));
                }
                if self.is_hidden_declaration(referred) {
                    orphans.push(EntryId::new(index));
                }
            }
        }
        self.outdate(orphans);
        self.revivals.get_mut().clear();
        self.entries_at_reset = self.entries.len();
    }
}

/// Whether a script may not give this name to a term or function of its own. Operators such as `gcd` and `abs` are not
/// in every logic, so a script may define them for itself.
pub fn is_core_symbol(name: &str) -> bool {
    let may_shadow =
        |op| matches!(op, Op::Gcd | Op::Lcm | Op::Rem | Op::Divides | Op::Abs | Op::Div | Op::Mod);
    matches!(name, "true" | "false") || Op::named(name).is_some_and(|op| !may_shadow(op))
}
