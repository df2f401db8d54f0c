//! The *trace*: the derivation of every clause, from which a proof is made.
//!
//! If a proof is wanted, the search keeps a trace, and `proof/certify/` reads it after `unsat`.
//!
//! A clause of the trace is given or derived. A *given* clause was added to the search, or is a conflict or an
//! explanation of a *propagator*, a theory that follows the trail. The trace does not justify it. A *derived* clause
//! has *hints*: earlier clauses from which it follows by reverse unit propagation. To check it, assume that all its
//! literals are false, and go through the hints in order. Each forces one more literal, and the last is false.
//!
//! ```text
//! derived   ¬c ∨ ¬a        assume c and a
//! hints     ¬c ∨ e         forces e
//!           ¬a ∨ ¬c ∨ d    forces d
//!           ¬d ∨ ¬e        is false
//! ```
//!
//! A literal is *settled* if it is true without any decision, at the *root* level. The search drops the negations of
//! settled literals from its clauses, but a checker cannot. So the trace keeps a *unit*, a clause of one literal, for
//! each settled literal. Before it uses a clause, it derives the *strengthened* clause from it and those units, which
//! lacks the false literals.
//!
//! The search only tells the trace what it adds and what it learns (`tracing.rs`). The hints are found by a separate
//! walk back through the reasons on the trail (`implications.rs`), so conflict analysis does no work for them. A clause
//! is known by the hash of its literals, so the search need not number its clauses. A collision would only spoil a
//! proof.

use super::implications::ImplicationGraph;
use crate::base::{IdVec, Map, handle};
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::reason::Reason;
use crate::sat::trail::{Level, Trail};

handle! {
    /// A clause of the trace. Its hints are earlier ones.
    TracedClause
}

/// The caller's name for why a clause that it adds holds. A propagator's conflicts and explanations have none.
pub type Label = Option<u32>;

/// The record of one clause. Its literals and its hints start where those of the clause before it end.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    lits_end: usize,
    hints_end: usize,
    label: Label,
}

/// The clauses that a search has been given and has derived.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    entries: IdVec<TracedClause, Entry>,
    /// The literals of all the clauses, end to end.
    lits: Vec<Lit>,
    /// The hints of all the clauses, end to end.
    hints: Vec<TracedClause>,
    /// Each clause under the [`hash`] of its literals.
    by_hash: Map<u64, TracedClause>,
    /// For the variable of each settled literal, the unit clause of that literal. The other entries mean nothing.
    units: IdVec<BoolVar, TracedClause>,
    /// The number of literals at the start of the trail that have their unit clauses.
    lits_with_units: usize,
    /// For each variable, the number of the last walk that has visited it. So no walk has to clear its marks.
    last_visits: IdVec<BoolVar, u64>,
    /// The number of the latest walk.
    walk: u64,
    /// The label for the next clause that is added.
    pub label: Label,
    /// The clause with which the last refutation has ended. It is empty, or has the negations of the assumptions that
    /// are to blame.
    pub conclusion: Option<TracedClause>,
}

/// A hash of a clause. It is a sum over the literals, since the search keeps changing their order.
fn hash(lits: impl IntoIterator<Item = Lit>) -> u64 {
    let mix = |word: u64| (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let hash_lit = |lit: Lit| mix(mix(mix(u64::from(lit.0) + 1))).rotate_left(29);
    lits.into_iter().map(hash_lit).fold(0, u64::wrapping_add)
}

/// The store of clauses.
impl Trace {
    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn lits(&self, clause: TracedClause) -> &[Lit] {
        &self.lits[self.entry_before(clause).lits_end..self.entries[clause].lits_end]
    }

    /// The clauses that imply `clause` by unit propagation, in order. A given clause has none.
    pub fn hints(&self, clause: TracedClause) -> &[TracedClause] {
        &self.hints[self.entry_before(clause).hints_end..self.entries[clause].hints_end]
    }

    pub fn label_of(&self, clause: TracedClause) -> Label {
        self.entries[clause].label
    }

    /// The entry of the clause before `clause`, or an empty one if there is none.
    fn entry_before(&self, clause: TracedClause) -> Entry {
        match clause.index().checked_sub(1) {
            Some(previous) => self.entries[TracedClause::new(previous)],
            None => Entry::default(),
        }
    }

    /// Records a clause. If one with the same literals is known, it gives that one, and `hints` and `label` are
    /// dropped.
    fn record(&mut self, lits: &[Lit], hints: &[TracedClause], label: Label) -> TracedClause {
        *self.by_hash.entry(hash(lits.iter().copied())).or_insert_with(|| {
            self.lits.extend_from_slice(lits);
            self.hints.extend_from_slice(hints);
            self.entries.push(Entry { lits_end: self.lits.len(), hints_end: self.hints.len(), label })
        })
    }

    /// Notes that `unit` is the unit clause of `lit`. The literals get their units in the order of the trail, so `lit`
    /// must be the first that lacks one. It may be just about to join the trail.
    pub(super) fn push_unit(&mut self, lit: Lit, unit: TracedClause) {
        self.units.grow_to(lit.var().index() + 1, || unit);
        self.units[lit.var()] = unit;
        self.lits_with_units += 1;
    }

    /// Keeps the first `clauses` clauses, and the units of the first `settled` literals of the trail.
    pub(super) fn truncate(&mut self, clauses: usize, settled: usize) {
        for clause in (clauses..self.len()).map(TracedClause::new) {
            self.by_hash.remove(&hash(self.lits(clause).iter().copied()));
        }
        self.entries.truncate(clauses);
        let last = self.entry_before(self.entries.next_id());
        self.lits.truncate(last.lits_end);
        self.hints.truncate(last.hints_end);
        self.lits_with_units = settled;
    }
}

/// What the walk of [`Trace::derive`] has still to do.
enum Pending {
    /// Find the hints that make this literal false.
    Falsify(Lit),
    /// Append this hint. The hints that make its literals false have been appended by then.
    Hint(TracedClause),
}

/// The derivations.
impl Trace {
    /// The strengthened clause of `lits`. If that is not known yet, it records `lits` as a given clause, and derives
    /// the strengthened one. The label that waits in [`Self::label`] goes to the given clause, and is used up either
    /// way.
    pub(super) fn find_or_give(&mut self, lits: &[Lit], trail: &Trail) -> TracedClause {
        let label = self.label.take();
        let is_false_for_good = |lit: Lit| trail.is_settled(!lit);
        let strengthened_hash = hash(lits.iter().copied().filter(|&lit| !is_false_for_good(lit)));
        if let Some(&known) = self.by_hash.get(&strengthened_hash) {
            return known;
        }

        let mut lits = lits.to_vec();
        lits.sort_unstable();
        lits.dedup();
        let given = self.record(&lits, &[], label);

        // The units make the dropped literals false, and then the given clause is false. The constant false needs no
        // unit. If nothing is dropped, `record` finds the given clause again.
        let mut hints = Vec::new();
        for dropped in lits.extract_if(.., |lit| is_false_for_good(*lit)) {
            if dropped != !Lit::TRUE {
                hints.push(self.units[dropped.var()]);
            }
        }
        hints.push(given);
        self.record(&lits, &hints, None)
    }

    /// The strengthened clause that has forced the true literal `lit`. Fills `antecedents` with the other literals of
    /// that clause, before strengthening. They are all false.
    fn reason_clause(
        &mut self,
        lit: Lit,
        graph: &mut ImplicationGraph,
        antecedents: &mut Vec<Lit>,
    ) -> TracedClause {
        antecedents.clear();
        antecedents.extend(graph.antecedents(lit.var()).iter().filter(|&&other| other != lit));
        // For a moment the buffer holds the whole clause.
        antecedents.push(lit);
        let clause = self.find_or_give(antecedents, graph.trail);
        antecedents.pop();
        clause
    }

    /// Derives the unit clauses of the settled literals that lack one. All the antecedents of such a literal are false
    /// for good, so its strengthened reason is that unit clause.
    pub(super) fn derive_units(&mut self, graph: &mut ImplicationGraph) {
        let trail = graph.trail;
        let mut antecedents = Vec::new();
        for &lit in &trail.lits()[self.lits_with_units..trail.end_of(Level::ROOT)] {
            let unit = self.reason_clause(lit, graph, &mut antecedents);
            self.push_unit(lit, unit);
        }
    }

    /// Derives `learned`. Assuming its literals false must make `conflict` false, by the reasons of the graph.
    ///
    /// The walk goes back from the conflict, depth first, as far as the variables of `learned`. It lists each reason
    /// after those of its antecedents, which is an order in which a checker can propagate them.
    pub(super) fn derive(
        &mut self,
        learned: &[Lit],
        conflict: &[Lit],
        graph: &mut ImplicationGraph,
    ) -> TracedClause {
        let trail = graph.trail;
        self.walk += 1;
        self.last_visits.grow_to(trail.vars(), || 0);
        // The literals of `learned` are assumed false and need no hints, so they count as visited.
        for lit in learned {
            self.last_visits[lit.var()] = self.walk;
        }

        let mut hints = Vec::new();
        let mut antecedents = Vec::new();
        let mut stack = vec![Pending::Hint(self.find_or_give(conflict, trail))];
        stack.extend(conflict.iter().copied().map(Pending::Falsify));
        while let Some(pending) = stack.pop() {
            match pending {
                Pending::Hint(clause) => hints.push(clause),
                Pending::Falsify(lit) => {
                    // The hints are strengthened, so they have no literal of the root level.
                    if trail.level_of(lit) == Level::ROOT || self.last_visits[lit.var()] == self.walk {
                        continue;
                    }
                    debug_assert_ne!(trail.reason(lit.var()), Reason::Decision);
                    self.last_visits[lit.var()] = self.walk;
                    stack.push(Pending::Hint(self.reason_clause(!lit, graph, &mut antecedents)));
                    stack.extend(antecedents.iter().copied().map(Pending::Falsify));
                }
            }
        }
        self.record(learned, &hints, None)
    }

    /// Derives the clause that says that the assumptions `core` do not all hold. The first of them is false.
    pub(super) fn derive_negated_core(&mut self, core: &[Lit], graph: &mut ImplicationGraph) -> TracedClause {
        let failed = core[0];
        if graph.trail.level_of(failed) == Level::ROOT {
            // The core is `failed` alone, and the unit clause of its negation is known.
            return self.units[failed.var()];
        }
        let negations: Vec<Lit> = core.iter().map(|&lit| !lit).collect();
        if core.contains(&!failed) {
            // Both literals of a variable are assumed. The clause is a tautology, and counts as given.
            return self.record(&negations, &[], None);
        }
        // Once `failed` is assumed, the clause that has forced `¬failed` is false, and serves as the conflict.
        let mut conflict = Vec::new();
        self.reason_clause(!failed, graph, &mut conflict);
        conflict.push(!failed);
        self.derive(&negations, &conflict, graph)
    }
}
