//! What the script's names stand for, scope by scope.
//!
//! Every use of a name goes through [`Names::get`], that of a built-in too, and every declaration through
//! [`Names::rivals`]. Both fail for a name that is *poisoned*, which is one whose meaning is not known for certain.
//!
//! At `reset-assertions` the standard forgets all names and Z3 keeps them. The solver lets each *old* name be either
//! used or declared anew, whichever comes first. So does the checker, but it does not record which names a definition
//! was built on, and takes it that an old definition may be built on any old name.

use crate::Outcome;
use crate::syntax::quoted;
use crate::term::node::Value;
use crate::term::polynomial::NodeId;
use crate::term::sorts::Sort;
use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A term of the script. It is a formula exactly if its sort is `Bool`.
#[derive(Clone, Debug)]
pub struct Typed {
    pub value: Value,
    pub sort: Sort,
    /// Whether the solver has it as a numeral, which an exponent must be.
    pub is_numeral: bool,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Function(usize),
    /// A body, over these variables.
    Defined(Arc<[NodeId]>, Typed),
    /// Of this datatype, whose parameters are left open, a constructor or a field of one.
    Constructor(Sort, usize),
    Selector(Sort, usize, usize),
    /// A sort symbol's arity, and what it stands for in terms of its parameters.
    Sort(usize, Sort),
    /// A command that was not accepted may have declared it. It hides all other meanings, and any built-in.
    Poisoned,
}

#[derive(Debug)]
pub struct Entry {
    pub meaning: Meaning,
    /// Its place in the trail.
    position: usize,
    /// The value of [`Names::resets`] when it was last used as an old name, or else 0.
    used_after: Cell<usize>,
}

/// One namespace. A name may have several meanings, for different sorts.
#[derive(Debug, Default)]
pub struct Names {
    /// The entries of each name, oldest first.
    entries: HashMap<Arc<str>, Vec<Entry>>,
    trail: Vec<Arc<str>>,
    /// The names that are poisoned in every scope.
    banned: HashSet<Arc<str>>,
    /// How often the names have been made old.
    resets: usize,
    /// The entries before this place in the trail are old.
    first_new: usize,
    /// The definitions before this place may be built on a name that has been declared anew.
    first_reliable: usize,
    /// Whether an old definition has been used, and with it perhaps any old name.
    has_used_old_definition: Cell<bool>,
}

impl Names {
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn truncate(&mut self, mark: usize) {
        for name in self.trail.drain(mark..) {
            if let Some(entries) = self.entries.get_mut(&name) {
                entries.pop();
            }
        }
    }

    /// Poisons for good the names from `mark` on, which some readers forget here and others keep.
    pub fn ban(&mut self, mark: usize) {
        self.banned.extend(self.trail[mark..].iter().cloned());
        self.truncate(mark);
        self.first_new = self.first_new.min(mark);
    }

    pub fn make_old(&mut self) {
        self.resets += 1;
        self.first_new = self.mark();
        self.has_used_old_definition.set(false);
    }

    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        if self.old_entry(name).is_some() {
            self.first_reliable = self.first_new;
        }
        let name: Arc<str> = name.into();
        let entry = Entry { meaning, position: self.trail.len(), used_after: Cell::new(0) };
        self.entries.entry(name.clone()).or_default().push(entry);
        self.trail.push(name);
    }

    /// Whether the script has given `name` a meaning, or may have.
    pub fn has(&self, name: &str) -> bool {
        !self.all(name).is_empty() || self.banned.contains(name)
    }

    /// The meanings of `name`, for a use of it. If there are none, it may be a built-in.
    pub fn get(&self, name: &str) -> Outcome<&[Entry]> {
        let Some(old) = self.old_entry(name) else { return self.new_entries(name) };
        self.note_use(name);
        let is_certain = match old.meaning {
            Meaning::Poisoned => false,
            // What holds for any function also holds for the built-in that the standard may see here.
            Meaning::Function(_) => true,
            Meaning::Defined(..) if old.position < self.first_reliable => false,
            _ => !may_be_built_in(name),
        };
        if !is_certain || self.banned.contains(name) {
            return Err(format!("the meaning of {} is in doubt since reset-assertions", quoted(name)));
        }
        Ok(std::slice::from_ref(old))
    }

    /// The meanings that a new declaration of `name` would have to live beside.
    pub fn rivals(&self, name: &str) -> Outcome<&[Entry]> {
        if let Some(old) = self.old_entry(name)
            && (old.used_after.get() == self.resets || self.has_used_old_definition.get())
        {
            return Err(format!("{} may have been used since reset-assertions", quoted(name)));
        }
        self.new_entries(name)
    }

    /// Takes note that the solver may have looked `name` up.
    pub fn note_use(&self, name: &str) {
        if let Some(old) = self.old_entry(name) {
            old.used_after.set(self.resets);
            if matches!(old.meaning, Meaning::Defined(..) | Meaning::Poisoned) {
                self.has_used_old_definition.set(true);
            }
        }
    }

    fn all(&self, name: &str) -> &[Entry] {
        self.entries.get(name).map_or(&[], Vec::as_slice)
    }

    /// The last entry of `name`, if that is old.
    fn old_entry(&self, name: &str) -> Option<&Entry> {
        if self.first_new == 0 {
            return None;
        }
        self.all(name).last().filter(|entry| entry.position < self.first_new)
    }

    fn new_entries(&self, name: &str) -> Outcome<&[Entry]> {
        let all = self.all(name);
        let new = &all[all.partition_point(|entry| entry.position < self.first_new)..];
        // Nothing but more poison is ever bound after poison, so the last entry tells.
        if matches!(new.last(), Some(Entry { meaning: Meaning::Poisoned, .. })) || self.banned.contains(name)
        {
            return Err(format!("{} is in doubt after an earlier command", quoted(name)));
        }
        Ok(new)
    }
}

/// The symbols of logic and arithmetic that no script may declare or bind.
pub const CORE_SYMBOLS: [&str; 17] = [
    "true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite", "+", "-", "*", "<", "<=", ">",
    ">=",
];
/// The operators of integers that a declaration hides.
pub const INTEGER_SYMBOLS: [&str; 7] = ["abs", "div", "mod", "rem", "gcd", "lcm", "divides"];

/// Whether `name` may be a function or a sort of some theory. This errs towards yes.
fn may_be_built_in(name: &str) -> bool {
    const NAMES: &str = "/ ** ^ select store const concat is_int fp RNE RNA RTP RTN RTZ \
        Real Array String RegLan RegEx Seq RoundingMode Float16 Float32 Float64 Float128";
    const PREFIXES: &str = "bv to_ ubv_ sbv_ is- str. re. seq. fp. round";
    INTEGER_SYMBOLS.contains(&name)
        || NAMES.split(' ').any(|known| known == name)
        || PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
}
