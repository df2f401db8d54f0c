//! The derivation of every clause, for a proof.
//!
//! The search only tells the trace what it adds and what it learns. The reasons for a learned clause are found by a
//! walk of their own over the implication graph, so a search that is not traced pays nothing. A clause is known by the
//! hash of its literals, so the arena needs no numbers for them. A collision would only spoil a proof.

use super::analyse::Implications;
use crate::base::{Map, handle};
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::trail::{Cause, Trail};

handle! {
    /// A clause of the trace. Each is derived from earlier ones.
    TracedClause
}

/// The caller's name for why a clause that it adds holds. A theory's own clauses have none.
pub type Label = Option<u32>;

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Where its literals and its hints end.
    ends: [usize; 2],
    label: Label,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    entries: Vec<Entry>,
    lits: Vec<Lit>,
    hints: Vec<TracedClause>,
    index: Map<u64, TracedClause>,
    /// For each variable that has its value without any decision, the unit clause.
    units: Vec<TracedClause>,
    /// How much of the trail has those.
    settled: usize,
    visits: Vec<u64>,
    visit: u64,
    /// For the next clause that is added.
    pub label: Label,
    /// The negations of the assumptions that the last search refuted.
    pub conclusion: Option<TracedClause>,
}

fn hash(lits: impl IntoIterator<Item = Lit>) -> u64 {
    let mix = |x: u64| (x ^ x >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    lits.into_iter()
        .fold(0, |sum: u64, lit| sum.wrapping_add(mix(mix(mix(u64::from(lit.0) + 1))).rotate_left(29)))
}

impl Trace {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn range(&self, clause: TracedClause, part: usize) -> std::ops::Range<usize> {
        let start = clause.index().checked_sub(1).map_or(0, |previous| self.entries[previous].ends[part]);
        start..self.entries[clause.index()].ends[part]
    }

    pub fn lits(&self, clause: TracedClause) -> &[Lit] {
        &self.lits[self.range(clause, 0)]
    }

    /// The clauses that imply it by unit propagation, in order. One that was given has none.
    pub fn hints(&self, clause: TracedClause) -> &[TracedClause] {
        &self.hints[self.range(clause, 1)]
    }

    pub fn label_of(&self, clause: TracedClause) -> Label {
        self.entries[clause.index()].label
    }

    fn record(&mut self, lits: &[Lit], hints: &[TracedClause], label: Label) -> TracedClause {
        *self.index.entry(hash(lits.iter().copied())).or_insert_with(|| {
            self.lits.extend_from_slice(lits);
            self.hints.extend_from_slice(hints);
            self.entries.push(Entry { ends: [self.lits.len(), self.hints.len()], label });
            TracedClause::new(self.entries.len() - 1)
        })
    }

    /// The clause of `lits` without those that are false for good. If it is new, it counts as given.
    pub fn clause(&mut self, lits: &[Lit], trail: &Trail) -> TracedClause {
        let (label, is_open) = (self.label.take(), |lit: &Lit| !trail.is_settled(!*lit));
        if let Some(&known) = self.index.get(&hash(lits.iter().copied().filter(is_open))) {
            return known;
        }
        let mut lits = lits.to_vec();
        lits.sort_unstable();
        lits.dedup();
        let whole = self.record(&lits, &[], label);
        let dropped = lits.extract_if(.., |lit| !is_open(lit)).filter(|&lit| lit != !Lit::TRUE);
        let hints: Vec<TracedClause> =
            dropped.map(|lit| self.units[lit.var().index()]).chain([whole]).collect();
        self.record(&lits, &hints, None)
    }

    /// The clause that has forced `lit`. Its other literals go to `others`.
    fn reason(&mut self, lit: Lit, graph: &mut Implications, others: &mut Vec<Lit>) -> TracedClause {
        others.clear();
        others.extend(graph.antecedents(lit.var()).iter().filter(|&&other| other != lit).chain([&lit]));
        let clause = self.clause(others, graph.trail);
        others.pop();
        clause
    }

    /// Derives the unit clauses of the literals that have their values without any decision.
    pub fn settle(&mut self, graph: &mut Implications) {
        let mut others = Vec::new();
        for &lit in &graph.trail.lits()[self.settled..graph.trail.size_at(0)] {
            let unit = self.reason(lit, graph, &mut others);
            self.set_unit(lit.var(), unit);
        }
    }

    /// The next literal of the trail has this clause.
    pub fn set_unit(&mut self, var: BoolVar, unit: TracedClause) {
        self.units.resize(self.units.len().max(var.index() + 1), unit);
        self.units[var.index()] = unit;
        self.settled += 1;
    }

    /// Derives `learned` from `conflict`. Both are false, and the former implies the latter through the graph.
    pub fn derive(&mut self, learned: &[Lit], conflict: &[Lit], graph: &mut Implications) -> TracedClause {
        self.visit += 1;
        self.visits.resize(graph.trail.vars(), 0);
        learned.iter().for_each(|lit| self.visits[lit.var().index()] = self.visit);
        let (mut hints, mut others) = (Vec::new(), Vec::new());
        // A clause becomes a hint after all that its literals rest on.
        let mut stack = vec![Ok(self.clause(conflict, graph.trail))];
        stack.extend(conflict.iter().copied().map(Err));
        while let Some(next) = stack.pop() {
            match next {
                Ok(clause) => hints.push(clause),
                Err(lit)
                    if graph.trail.level_of(lit) == 0 || self.visits[lit.var().index()] == self.visit => {}
                Err(lit) => {
                    debug_assert_ne!(graph.trail.origin(lit.var()).reason, Cause::Decision);
                    self.visits[lit.var().index()] = self.visit;
                    stack.push(Ok(self.reason(!lit, graph, &mut others)));
                    stack.extend(others.iter().copied().map(Err));
                }
            }
        }
        self.record(learned, &hints, None)
    }

    /// Concludes that the assumptions `core` cannot all hold, of which the first is false.
    pub fn refute(&mut self, core: &[Lit], graph: &mut Implications) {
        let (negations, mut others) = (core.iter().map(|&lit| !lit).collect::<Vec<_>>(), Vec::new());
        self.conclusion = Some(if graph.trail.level_of(core[0]) == 0 {
            self.units[core[0].var().index()]
        } else if core.contains(&!core[0]) {
            self.record(&negations, &[], None)
        } else {
            self.reason(!core[0], graph, &mut others);
            others.push(!core[0]);
            self.derive(&negations, &others, graph)
        });
    }

    /// Keeps so many clauses, and the units of so much of the trail.
    pub fn truncate(&mut self, len: usize, settled: usize) {
        for clause in (len..self.len()).map(TracedClause::new) {
            self.index.remove(&hash(self.lits(clause).iter().copied()));
        }
        self.entries.truncate(len);
        let [lits, hints] = self.entries.last().map_or([0; 2], |last| last.ends);
        self.lits.truncate(lits);
        self.hints.truncate(hints);
        self.settled = settled;
    }
}
