//! Congruence closure with explanations, as a theory that follows the Boolean search.
//!
//! Terms that are known to be equal make a *class*. Merging two relabels the smaller, and looks up the calls that
//! have one of its members as an argument by their *signature*: the function and the classes of the arguments. A
//! forest of the merges gives the explanations (Nieuwenhuis and Oliveras, "Proof-producing congruence closure").
//! An atom that is false is a conflict when its two sides meet, so there is no list of disequalities.
//!
//! Terms and atoms are only added while nothing is merged. To add some, it takes the whole trail in again.

use crate::base::{Context, Counter, Map, Set, Stop, handle};
use crate::num::{Int, Linear, Var};
use crate::sat::{BoolVar, ExplanationId, Explanations, Lit, Propagator, Trail};
use crate::term::Uninterpreted;
use crate::theory::{Candidate, FinalCheck, Sink, Theory};
use smallvec::SmallVec;

mod invariants;

handle! {
    /// A form over terms.
    Element
}

/// Two sides, and the literal that says that they are equal.
type Atom = ([Element; 2], Lit);

#[derive(Clone, Debug)]
struct Node {
    root: Element,
    /// The members of a class make a ring.
    next: Element,
    size: u32,
    /// Towards the root of its tree in the forest, with the literal for that, or none for a congruence.
    proof: Option<(Element, Option<Lit>)>,
    call: Option<(Uninterpreted, Box<[Element]>)>,
    parents: Vec<Element>,
    /// The other side of each of its atoms.
    atoms: Vec<(Element, Lit)>,
    visit: u64,
}

#[derive(Clone, Copy, Debug)]
enum Undo {
    /// The two ends of the edge, and the root that was given up.
    Merge([Element; 2], Element),
    Signature(u64, Element),
}

#[derive(Debug, Default)]
pub struct EGraph {
    nodes: Vec<Node>,
    forms: Vec<Linear>,
    elements: Map<Linear, Element>,
    /// Calls by the hash of their signature. Entries that a merge has outdated never compare equal by mistake.
    signatures: hashbrown::HashTable<(u64, Element)>,
    /// The atoms, oldest first, and those of each Boolean variable.
    order: Vec<Atom>,
    atoms: Map<BoolVar, SmallVec<[Atom; 1]>>,
    undo: Vec<Undo>,
    seen: usize,
    /// For each literal that has merged something, its place in the trail and the length of `undo` before.
    marks: Vec<(usize, usize)>,
    visits: u64,
    explanations: Explanations,
    scopes: Vec<[usize; 2]>,
}

impl EGraph {
    fn root(&self, element: Element) -> Element {
        self.nodes[element.index()].root
    }

    /// A number for the class of a term.
    pub fn class(&self, term: Var) -> Option<Int> {
        self.elements.get(&Linear::var(term)).map(|&element| self.root(element).index().into())
    }

    pub fn element(&mut self, form: &Linear) -> Element {
        self.elements.get(form).copied().unwrap_or_else(|| {
            let own = Element::new(self.nodes.len());
            self.nodes.push(Node {
                root: own,
                next: own,
                size: 1,
                proof: None,
                call: None,
                parents: Vec::new(),
                atoms: Vec::new(),
                visit: 0,
            });
            self.forms.push(form.clone());
            self.elements.insert(form.clone(), own);
            own
        })
    }

    /// Adds a term that is new.
    pub fn add_call(&mut self, term: Var, head: Uninterpreted, arguments: &[Linear]) {
        self.retract(0);
        let arguments: Box<[Element]> = arguments.iter().map(|form| self.element(form)).collect();
        let own = self.element(&Linear::var(term));
        arguments.iter().for_each(|argument| self.nodes[argument.index()].parents.push(own));
        self.nodes[own.index()].call = Some((head, arguments));
        let hash = self.hash(own);
        self.signatures.insert_unique(hash, (hash, own), |entry| entry.0);
    }

    /// Makes `lit` say that two forms are equal.
    pub fn add_atom(&mut self, sides: [&Linear; 2], lit: Lit) {
        self.retract(0);
        let sides = sides.map(|form| self.element(form));
        (0..2).for_each(|i| self.nodes[sides[i].index()].atoms.push((sides[1 - i], lit)));
        self.order.push((sides, lit));
        self.atoms.entry(lit.var()).or_default().push((sides, lit));
    }

    fn signature(&self, call: Element) -> (Option<Uninterpreted>, impl Iterator<Item = Element> + '_) {
        let call = self.nodes[call.index()].call.as_ref();
        (
            call.map(|call| call.0),
            call.into_iter().flat_map(|call| &call.1).map(|&argument| self.root(argument)),
        )
    }

    fn hash(&self, call: Element) -> u64 {
        let (mut hasher, (head, arguments)) = (rustc_hash::FxHasher::default(), self.signature(call));
        std::hash::Hash::hash(&head, &mut hasher);
        arguments.for_each(|argument| std::hash::Hash::hash(&argument, &mut hasher));
        std::hash::Hasher::finish(&hasher)
    }

    fn members(&self, root: Element) -> SmallVec<[Element; 8]> {
        std::iter::successors(Some(root), |member| {
            Some(self.nodes[member.index()].next).filter(|&next| next != root)
        })
        .collect()
    }

    /// Joins the rings of two elements, or parts them again.
    fn splice(&mut self, a: Element, b: Element) {
        (self.nodes[a.index()].next, self.nodes[b.index()].next) =
            (self.nodes[b.index()].next, self.nodes[a.index()].next);
    }

    /// Merges two classes and all that follows. Gives the atoms whose sides have met, each with those sides.
    fn merge(&mut self, sides: [Element; 2], lit: Lit, cx: &Context) -> Vec<Atom> {
        let (mut pending, mut met) = (vec![(sides, Some(lit))], Vec::new());
        while let Some((mut sides, why)) = pending.pop() {
            sides.sort_by_key(|&side| self.nodes[self.root(side).index()].size);
            let [small, large] = sides.map(|side| self.root(side));
            if small == large {
                continue;
            }
            let (mut link, mut here) = (Some((sides[1], why)), sides[0]);
            while let Some((next, why)) = std::mem::replace(&mut self.nodes[here.index()].proof, link) {
                (link, here) = (Some((here, why)), next);
            }
            let members = self.members(small);
            for &member in &members {
                let node = &self.nodes[member.index()];
                cx.spend(4 + node.atoms.len() / 2 + 4 * node.parents.len());
                met.extend(
                    node.atoms
                        .iter()
                        .filter(|atom| self.root(atom.0) == large)
                        .map(|atom| ([member, atom.0], atom.1)),
                );
            }
            members.iter().for_each(|member| self.nodes[member.index()].root = large);
            self.nodes[large.index()].size += members.len() as u32;
            self.splice(small, large);
            self.undo.push(Undo::Merge(sides, small));
            for member in members {
                for place in 0..self.nodes[member.index()].parents.len() {
                    let parent = self.nodes[member.index()].parents[place];
                    let hash = self.hash(parent);
                    let is_twin = |&(other_hash, other): &(u64, Element)| {
                        let (a, b) = (self.signature(parent), self.signature(other));
                        other_hash == hash && a.0 == b.0 && a.1.eq(b.1)
                    };
                    if let Some(&(_, twin)) = self.signatures.find(hash, is_twin) {
                        pending.push(([parent, twin], None));
                    } else {
                        self.signatures.insert_unique(hash, (hash, parent), |entry| entry.0);
                        self.undo.push(Undo::Signature(hash, parent));
                    }
                }
            }
        }
        met
    }

    /// The literals that make two members of a class equal.
    fn why_equal(&mut self, sides: [Element; 2], cx: &Context) -> Vec<Lit> {
        let (mut pending, mut lits, mut explained) = (vec![sides], Vec::new(), Set::default());
        while let Some([a, b]) = pending.pop() {
            self.visits += 1;
            let mut here = Some(a);
            while let Some(node) = here.map(|here| &mut self.nodes[here.index()]) {
                cx.spend(1);
                (node.visit, here) = (self.visits, node.proof.map(|link| link.0));
            }
            let path = |start: Element| {
                std::iter::successors(Some(start), |here| self.nodes[here.index()].proof.map(|link| link.0))
            };
            let common = path(b).find(|here| self.nodes[here.index()].visit == self.visits);
            for here in [a, b]
                .into_iter()
                .flat_map(|start| path(start).take_while(|&here| Some(here) != common))
                .filter(|&here| explained.insert(here))
            {
                cx.spend(4);
                let arguments = |call: Element| {
                    self.nodes[call.index()].call.iter().flat_map(|call| call.1.iter().copied())
                };
                match self.nodes[here.index()].proof.expect("the path goes on") {
                    (_, Some(lit)) => lits.push(lit),
                    (next, None) => pending.extend(
                        arguments(here)
                            .zip(arguments(next))
                            .filter(|(a, b)| a != b)
                            .map(<[Element; 2]>::from),
                    ),
                }
            }
        }
        lits
    }

    fn forget_signature(&mut self, hash: u64, call: Element) {
        _ = self.signatures.find_entry(hash, |entry| *entry == (hash, call)).map(|entry| entry.remove());
    }

    fn retract(&mut self, kept: usize) {
        self.seen = self.seen.min(kept);
        let standing = self.marks.partition_point(|mark| mark.0 < kept);
        let length = self.marks.drain(standing..).next().map_or(self.undo.len(), |mark| mark.1);
        for undo in self.undo.split_off(length).into_iter().rev() {
            match undo {
                Undo::Signature(hash, call) => self.forget_signature(hash, call),
                Undo::Merge([a, b], small) => {
                    // Later merges may have turned the edge round.
                    let start =
                        if self.nodes[a.index()].proof.is_some_and(|link| link.0 == b) { a } else { b };
                    self.nodes[start.index()].proof = None;
                    let large = self.root(small);
                    self.splice(small, large);
                    self.nodes[large.index()].size -= self.nodes[small.index()].size;
                    self.members(small)
                        .into_iter()
                        .for_each(|member| self.nodes[member.index()].root = small);
                }
            }
        }
    }
}

impl Propagator for EGraph {
    fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        while let Some(&assigned) = trail.lits().get(self.seen).filter(|_| !self.order.is_empty()) {
            cx.tick(1)?;
            let mut met = Vec::new();
            for (sides, lit) in self.atoms.get(&assigned.var()).cloned().into_iter().flatten() {
                match (lit == assigned, self.root(sides[0]) == self.root(sides[1])) {
                    (true, false) => {
                        self.marks.push((self.seen, self.undo.len()));
                        met.extend(self.merge(sides, lit, cx));
                    }
                    (false, true) => met.push((sides, lit)),
                    _ => {}
                }
            }
            for (sides, lit) in met {
                if trail.is_false(lit) {
                    conflict.extend(self.why_equal(sides, cx).into_iter().chain([!lit]));
                    // The literal may outlive the conflict, and must then be taken in whole.
                    self.retract(self.seen);
                    return Ok(false);
                } else if !trail.is_true(lit) {
                    cx.count(Counter::ImpliedEqualities);
                    let reasons = self.why_equal(sides, cx);
                    self.explanations.imply(lit, reasons.into_iter(), trail);
                }
            }
            self.seen += 1;
        }
        Ok(true)
    }

    fn explain(&mut self, token: ExplanationId) -> &[Lit] {
        self.explanations.get(token)
    }

    fn backtrack(&mut self, kept: usize) {
        self.explanations.backtrack(kept);
        self.retract(kept);
    }

    fn check_invariants(&self, trail: &Trail) {
        self.check_classes();
        self.check_congruence();
        self.check_atoms(trail);
    }
}

impl Theory for EGraph {
    fn final_check(&mut self, _: &dyn Candidate, _: &mut Sink, _: &Context) -> Result<FinalCheck, Stop> {
        Ok(FinalCheck::Accepted)
    }

    fn push(&mut self) {
        self.scopes.push([self.nodes.len(), self.order.len()]);
    }

    fn pop(&mut self, _: usize) {
        let [nodes, atoms] = self.scopes.pop().expect("a scope is open");
        self.retract(0);
        for (sides, lit) in self.order.drain(atoms..).rev() {
            sides.iter().for_each(|side| _ = self.nodes[side.index()].atoms.pop());
            if self.atoms.get_mut(&lit.var()).is_some_and(|atoms| atoms.pop().is_some() && atoms.is_empty()) {
                self.atoms.remove(&lit.var());
            }
        }
        for own in (nodes..self.nodes.len()).map(Element::new).rev() {
            self.forget_signature(self.hash(own), own);
            for argument in self.nodes.pop().and_then(|node| node.call).into_iter().flat_map(|call| call.1) {
                self.nodes[argument.index()].parents.pop();
            }
        }
        self.forms.drain(nodes..).for_each(|form| _ = self.elements.remove(&form));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::sat::{Sat, SatResult};

    /// Terms 0 to 2 are constants, and each later one applies one function to an earlier one.
    #[test]
    fn verdicts_agree_with_all_partitions_of_the_terms() {
        let (cx, mut refuted) = (Context::default(), 0);
        property(400, |random| {
            let (mut sat, mut egraph) = (Sat::default(), EGraph::default());
            let arguments = [random.below(2), 2, 3 + random.below(2)];
            let form = |i: usize| Linear::var(Var::new(i));
            (0..3).for_each(|i| {
                egraph.add_call(Var::new(3 + i), Uninterpreted::DivByZero, &[form(arguments[i])])
            });
            let mut clauses = Vec::new();
            for _ in 0..9 {
                let clause: Vec<_> = (0..1 + random.below(2))
                    .map(|_| {
                        let a = random.below(6);
                        (a, (a + 1 + random.below(5)) % 6, random.below(3) > 0)
                    })
                    .collect();
                let lits: Vec<Lit> = clause
                    .iter()
                    .map(|&(a, b, holds)| {
                        let lit = sat.new_var().lit(true);
                        egraph.add_atom([&form(a), &form(b)], lit);
                        lit.signed(holds)
                    })
                    .collect();
                sat.add_clause(&lits);
                clauses.push(clause);
            }
            let is_model = |class: &[Int]| {
                (0..3).all(|i| {
                    (0..i).all(|j| class[arguments[i]] != class[arguments[j]] || class[3 + i] == class[3 + j])
                }) && clauses
                    .iter()
                    .all(|clause| clause.iter().any(|&(a, b, holds)| (class[a] == class[b]) == holds))
            };
            if sat.search(&[], &mut [&mut egraph], &cx).unwrap() == SatResult::Complete {
                assert!(is_model(
                    &(0..6)
                        .map(|i| egraph.class(Var::new(i)).unwrap_or(Int::from(99 + i)))
                        .collect::<Vec<_>>()
                ));
            } else {
                let labels = |n: usize| {
                    (1..=6)
                        .scan(n, |rest, base| Some(Int::from(std::mem::replace(rest, *rest / base) % base)))
                        .collect::<Vec<_>>()
                };
                assert!(!(0..720).any(|n| is_model(&labels(n))));
                refuted += 1;
            }
        });
        assert!(refuted > 50);
    }
}
