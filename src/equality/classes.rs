//! Congruence closure with explanations (Nieuwenhuis and Oliveras, "Proof-producing congruence closure"). Given some
//! equations, it finds the terms that they make equal, and says why. `egraph.rs` feeds it the equations on the trail.
//!
//! Terms that are known to be equal make a *class*, and one of them, its *root*, stands for it. A *call* is a term such
//! as `f(a, b)`. Its *signature* is its function with the roots of its arguments. Two calls with the same signature are
//! *congruent*, and so must be in one class. Merging `a` and `b` gives `f(a)` and `f(b)` the same signature, which
//! merges those, and so on upwards.
//!
//! Each merge also adds an edge between the two terms that caused it. The edges make a *proof forest*, with one tree
//! for each class. Why two terms are equal can be read off the path between them: after `a = b` and `c = b`, the path
//! from `a` to `c` has the edges of just those two equations.

mod invariants;

use crate::base::{Context, IdVec, Map, Set, handle};
use crate::graph::Form;
use crate::sat::Lit;
use crate::term::Uninterpreted;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

handle! {
    /// A member of a class. It stands for a form, of which nothing is known here but its identity: `x + 1` and
    /// `y + 1` are not merged when `x` and `y` are.
    Element
}

/// An atom: the literal that says that two elements are equal.
#[derive(Clone, Copy, Debug)]
pub struct Equation {
    pub left: Element,
    pub right: Element,
    pub lit: Lit,
}

/// Why two elements were merged.
#[derive(Clone, Copy, Debug)]
enum Because {
    Asserted(Lit),
    /// They are calls of one function, whose arguments are equal.
    Congruent,
}

/// An edge of the proof forest. It points towards the *top* of its tree, the one member that has no edge. The top need
/// not be the root of the class.
#[derive(Clone, Copy, Debug)]
struct Edge {
    target: Element,
    because: Because,
}

/// The function and the arguments of a call.
#[derive(Clone, Debug)]
struct Application {
    head: Uninterpreted,
    arguments: Box<[Element]>,
}

/// What is known of one element.
#[derive(Clone, Debug)]
struct ElementData {
    form: Form,
    /// This is present exactly if the element is a call.
    application: Option<Application>,
    root: Element,
    /// The next member of its class. These links make a *ring*, a circular list of all the members.
    next: Element,
    /// For a root, the size of its class.
    size: u32,
    /// Its edge in the proof forest, unless it is the top of its tree.
    edge: Option<Edge>,
    /// The calls that have this element for an argument.
    parents: Vec<Element>,
    /// The other side and the literal of each equation that has this element for a side.
    equations: Vec<(Element, Lit)>,
    /// The last search for a common ancestor that came through here.
    visit: u64,
}

/// A call in the table of signatures, with the hash that its signature had when it was entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct TableEntry {
    hash: u64,
    call: Element,
}

/// One change to the classes, which backtracking takes back.
#[derive(Clone, Copy, Debug)]
enum Change {
    /// The class of `old_root` joined another, by an edge between `from` and `to`.
    Merged { from: Element, to: Element, old_root: Element },
    /// A call was entered in the table under a new signature.
    Entered(TableEntry),
}

/// A partition of terms into classes of equal ones, closed under congruence, whose merges can be undone.
#[derive(Debug, Default)]
pub struct Classes {
    elements: IdVec<Element, ElementData>,
    by_form: Map<Form, Element>,
    /// A call for each signature. An entry that a merge has outdated stays, and is harmless, since a lookup compares
    /// the signatures as they are now.
    signatures: hashbrown::HashTable<TableEntry>,
    /// The log of changes, oldest first.
    changes: Vec<Change>,
    /// How many searches for a common ancestor there have been.
    visits: u64,
}

// Adding and removing elements. All of this needs every merge to be undone.
impl Classes {
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    pub fn find(&self, form: &Form) -> Option<Element> {
        self.by_form.get(form).copied()
    }

    /// The element for `form`. If it is new, it is a class by itself.
    pub fn element(&mut self, form: &Form) -> Element {
        if let Some(known) = self.find(form) {
            return known;
        }
        let own = self.elements.next_id();
        self.by_form.insert(form.clone(), own);
        self.elements.push(ElementData {
            form: form.clone(),
            application: None,
            root: own,
            next: own,
            size: 1,
            edge: None,
            parents: Vec::new(),
            equations: Vec::new(),
            visit: 0,
        })
    }

    /// Adds `term`, which is new, as the call `head(arguments)`.
    pub fn add_call(&mut self, term: &Form, head: Uninterpreted, arguments: &[Form]) {
        debug_assert!(self.changes.is_empty(), "no other call has the signature of a new one");
        let arguments: Box<[Element]> = arguments.iter().map(|form| self.element(form)).collect();
        let call = self.element(term);
        for &argument in &arguments {
            self.elements[argument].parents.push(call);
        }
        self.elements[call].application = Some(Application { head, arguments });
        self.enter(self.entry_for(call));
    }

    /// Asks [`Self::merge`] to report `equation` when its sides come to be in one class.
    pub fn watch(&mut self, Equation { left, right, lit }: Equation) {
        self.elements[left].equations.push((right, lit));
        self.elements[right].equations.push((left, lit));
    }

    /// Takes back the last [`Self::watch`], which was for `equation`.
    pub fn unwatch(&mut self, equation: Equation) {
        self.elements[equation.left].equations.pop();
        self.elements[equation.right].equations.pop();
    }

    /// Keeps the first `len` elements.
    pub fn truncate(&mut self, len: usize) {
        for element in self.elements.ids().skip(len).rev() {
            self.remove(self.entry_for(element));
            let data = self.elements.pop().expect("the element is the last");
            self.by_form.remove(&data.form);
            for argument in data.application.into_iter().flat_map(|application| application.arguments) {
                self.elements[argument].parents.pop();
            }
        }
    }
}

// The table of signatures.
impl Classes {
    fn is_call(&self, element: Element) -> bool {
        self.elements[element].application.is_some()
    }

    /// The function of a call, or `None` for an element that is no call.
    fn head(&self, call: Element) -> Option<Uninterpreted> {
        self.elements[call].application.as_ref().map(|application| application.head)
    }

    fn arguments(&self, call: Element) -> &[Element] {
        self.elements[call].application.as_ref().map_or(&[], |application| &application.arguments)
    }

    fn argument_roots(&self, call: Element) -> impl Iterator<Item = Element> + '_ {
        self.arguments(call).iter().map(|&argument| self.root(argument))
    }

    /// Whether two calls have the same signature.
    fn are_congruent(&self, a: Element, b: Element) -> bool {
        self.head(a) == self.head(b) && self.argument_roots(a).eq(self.argument_roots(b))
    }

    /// The entry for `call` under its present signature.
    fn entry_for(&self, call: Element) -> TableEntry {
        let mut hasher = rustc_hash::FxHasher::default();
        self.head(call).hash(&mut hasher);
        for root in self.argument_roots(call) {
            root.hash(&mut hasher);
        }
        TableEntry { hash: hasher.finish(), call }
    }

    fn enter(&mut self, entry: TableEntry) {
        self.signatures.insert_unique(entry.hash, entry, |other| other.hash);
    }

    /// Takes `entry` out of the table, if it is there.
    fn remove(&mut self, entry: TableEntry) {
        if let Ok(found) = self.signatures.find_entry(entry.hash, |other| *other == entry) {
            found.remove();
        }
    }

    /// A call in the table that is congruent to `call`, whose signature has just changed. If there is none, `call` is
    /// entered under its new signature.
    fn find_congruent_or_enter(&mut self, call: Element) -> Option<Element> {
        let entry = self.entry_for(call);
        let is_congruent =
            |other: &TableEntry| other.hash == entry.hash && self.are_congruent(call, other.call);
        if let Some(found) = self.signatures.find(entry.hash, is_congruent) {
            return Some(found.call);
        }
        self.enter(entry);
        self.changes.push(Change::Entered(entry));
        None
    }
}

// Merging, and taking that back.
impl Classes {
    pub fn root(&self, element: Element) -> Element {
        self.elements[element].root
    }

    /// The members of the class of `root`, found by going once round its ring.
    fn members(&self, root: Element) -> SmallVec<[Element; 8]> {
        let mut members = SmallVec::from_slice(&[root]);
        let mut member = self.elements[root].next;
        while member != root {
            members.push(member);
            member = self.elements[member].next;
        }
        members
    }

    /// Swaps the successors of two elements. That joins their rings, and doing it again parts them.
    fn splice(&mut self, a: Element, b: Element) {
        let after_a = self.elements[a].next;
        self.elements[a].next = self.elements[b].next;
        self.elements[b].next = after_a;
    }

    /// Merges the sides of a true equation, and all the calls that become congruent. Gives the watched equations whose
    /// sides were in different classes and are now in one.
    pub fn merge(&mut self, equation: Equation, cx: &Context) -> Vec<Equation> {
        let mut met = Vec::new();
        let mut pending = vec![(equation.left, equation.right, Because::Asserted(equation.lit))];
        while let Some((mut from, mut to, because)) = pending.pop() {
            // The smaller class joins the larger, so an element changes its root only a logarithmic number of times.
            if self.elements[self.root(to)].size < self.elements[self.root(from)].size {
                std::mem::swap(&mut from, &mut to);
            }
            let old_root = self.root(from);
            let new_root = self.root(to);
            if old_root == new_root {
                continue;
            }
            self.add_edge(from, Edge { target: to, because });
            let members = self.members(old_root);
            for &member in &members {
                let data = &self.elements[member];
                cx.spend(4 + data.equations.len() / 2 + 4 * data.parents.len());
                // The roots have not changed yet, so this finds just the equations between the two classes.
                for &(other_side, lit) in &data.equations {
                    if self.root(other_side) == new_root {
                        met.push(Equation { left: member, right: other_side, lit });
                    }
                }
            }
            for &member in &members {
                self.elements[member].root = new_root;
            }
            self.elements[new_root].size += members.len() as u32;
            self.splice(old_root, new_root);
            self.changes.push(Change::Merged { from, to, old_root });
            // Only the calls above the members that moved have new signatures.
            for member in members {
                for position in 0..self.elements[member].parents.len() {
                    let parent = self.elements[member].parents[position];
                    if let Some(twin) = self.find_congruent_or_enter(parent) {
                        pending.push((parent, twin, Because::Congruent));
                    }
                }
            }
        }
        met
    }

    /// Gives `from` this edge, which hangs its tree below another. An element has only one edge, so `from` must first
    /// become the top of its tree. For that, the edges on the path from it to the old top are turned round.
    fn add_edge(&mut self, from: Element, edge: Edge) {
        let mut here = from;
        let mut incoming = edge;
        while let Some(old) = self.elements[here].edge.replace(incoming) {
            incoming = Edge { target: here, because: old.because };
            here = old.target;
        }
    }

    /// The present state, to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    /// Takes back the merges since `mark`.
    pub fn undo(&mut self, mark: usize) {
        for change in self.changes.split_off(mark).into_iter().rev() {
            match change {
                Change::Entered(entry) => self.remove(entry),
                Change::Merged { from, to, old_root } => {
                    // Later merges may have turned the edge round.
                    let is_as_made = self.elements[from].edge.is_some_and(|edge| edge.target == to);
                    self.elements[if is_as_made { from } else { to }].edge = None;
                    let new_root = self.root(old_root);
                    self.splice(old_root, new_root);
                    self.elements[new_root].size -= self.elements[old_root].size;
                    for member in self.members(old_root) {
                        self.elements[member].root = old_root;
                    }
                }
            }
        }
    }
}

// Explaining.
impl Classes {
    /// The true literals that make two members of a class equal.
    pub fn why_equal(&mut self, left: Element, right: Element, cx: &Context) -> Vec<Lit> {
        let mut lits = Vec::new();
        // The elements whose edges have been explained. Several paths may share an edge.
        let mut explained = Set::default();
        let mut pending = vec![(left, right)];
        while let Some((a, b)) = pending.pop() {
            // The path between two elements goes up from each to their nearest common ancestor.
            let ancestor = self.common_ancestor(a, b, cx);
            for mut here in [a, b] {
                while here != ancestor {
                    let edge = self.elements[here].edge.expect("the path goes on to the ancestor");
                    if explained.insert(here) {
                        cx.spend(4);
                        match edge.because {
                            Because::Asserted(lit) => lits.push(lit),
                            // Two calls are equal because their arguments are, which must be explained in turn.
                            Because::Congruent => {
                                let pairs = self.arguments(here).iter().zip(self.arguments(edge.target));
                                pending.extend(pairs.filter(|(x, y)| x != y).map(|(&x, &y)| (x, y)));
                            }
                        }
                    }
                    here = edge.target;
                }
            }
        }
        lits
    }

    /// The nearest element that the edges lead to from both `a` and `b`, which must be in one class. It marks the path
    /// from `a` to the top, and then climbs from `b` to the first mark.
    fn common_ancestor(&mut self, a: Element, b: Element, cx: &Context) -> Element {
        self.visits += 1;
        let mut above_a = Some(a);
        while let Some(here) = above_a {
            cx.spend(1);
            self.elements[here].visit = self.visits;
            above_a = self.elements[here].edge.map(|edge| edge.target);
        }
        let mut above_b = b;
        while self.elements[above_b].visit != self.visits {
            above_b = self.elements[above_b].edge.expect("both are in one tree").target;
        }
        above_b
    }
}
