//! Conflict analysis: the first unique implication point, clause minimisation, and failed assumptions.

use super::clauses::{Clauses, IRREDUNDANT, lives};
use super::order::Order;
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::trail::{Cause, ClauseRef, Trail};
use crate::sat::tuning::CORE_GLUE;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the learned clause, or implied by it.
    Seen,
    /// Known not to be implied by the learned clause.
    Needed,
}

/// The implication graph: the trail, with whatever can give the reason for a literal on it.
pub struct Implications<'a, 'b> {
    pub trail: &'a Trail,
    pub clauses: &'a mut Clauses,
    pub theories: &'a mut [&'b mut dyn Propagator],
}

impl Implications<'_, '_> {
    /// The false literals that forced `var`, which is not at level 0. Its own may be among them.
    #[inline]
    pub fn antecedents(&mut self, var: BoolVar) -> &[Lit] {
        match self.trail.origin(var).reason {
            Cause::Decision => &[],
            Cause::Clause(clause) => self.clauses.lits(clause),
            Cause::Theory(theory, token) => self.theories[usize::from(theory)].explain(token),
        }
    }
}

/// Scratch space, kept between conflicts.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<BoolVar>,
    stack: Vec<(BoolVar, usize)>,
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Analysis {
    fn mark(&mut self, var: BoolVar, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::Unseen);
    }

    /// Stamps the given levels, and counts the distinct ones.
    fn glue(&mut self, levels: impl Iterator<Item = u32>) -> u32 {
        self.stamp += 1;
        levels
            .filter(|&l| std::mem::replace(&mut self.level_stamps[l as usize], self.stamp) != self.stamp)
            .count() as u32
    }

    /// Turns `clause`, which is false and has a literal of the current level, into the clause to
    /// learn, with the asserting literal first and the next deepest second. Gives its glue.
    pub fn analyse(&mut self, clause: &mut Vec<Lit>, graph: &mut Implications, order: &mut Order) -> u32 {
        let trail = graph.trail;
        self.marks.resize(trail.vars(), Mark::Unseen);
        if self.level_stamps.len() <= trail.level() as usize {
            self.level_stamps.resize(trail.level() as usize + 1, 0);
        }
        let mut learned = vec![Lit::TRUE];
        let (mut open, mut index, mut resolved) = (0, trail.lits().len(), None);
        loop {
            let lits = if let Some(var) = resolved { graph.antecedents(var) } else { &clause[..] };
            for &lit in lits {
                let level = trail.level_of(lit);
                if level > 0 && self.marks[lit.var().index()] == Mark::Unseen {
                    self.mark(lit.var(), Mark::Seen);
                    order.bump(lit.var());
                    if level == trail.level() { open += 1 } else { learned.push(lit) }
                }
            }
            index -= 1;
            while self.marks[trail.lits()[index].var().index()] == Mark::Unseen {
                index -= 1;
            }
            let lit = trail.lits()[index];
            open -= 1;
            if open == 0 {
                learned[0] = !lit;
                break;
            }
            if let Cause::Clause(reason) = trail.origin(lit.var()).reason {
                self.note_use(reason, graph);
            }
            resolved = Some(lit.var());
        }
        self.glue(learned.iter().map(|&lit| trail.level_of(lit)));
        clause.clear();
        clause.push(learned[0]);
        clause.extend(learned[1..].iter().filter(|lit| !self.is_redundant(lit.var(), graph)));
        self.clear();
        if let Some(deepest) = (1..clause.len()).max_by_key(|&i| trail.level_of(clause[i])) {
            clause.swap(1, deepest);
        }
        self.glue(clause.iter().map(|&lit| trail.level_of(lit)))
    }

    /// Extends the life of a learned clause that took part in a conflict.
    fn note_use(&mut self, clause: ClauseRef, graph: &mut Implications) {
        let trail = graph.trail;
        let old = graph.clauses.glue(clause);
        if old != IRREDUNDANT {
            let levels = graph.clauses.lits(clause).iter().map(|&lit| trail.level_of(lit));
            let glue = if old > CORE_GLUE { old.min(self.glue(levels)) } else { old };
            graph.clauses.rate(clause, glue, lives(glue));
        }
    }

    /// Whether the rest of the learned clause implies its literal on `root`.
    fn is_redundant(&mut self, root: BoolVar, graph: &mut Implications) -> bool {
        let trail = graph.trail;
        if trail.origin(root).reason == Cause::Decision {
            return false;
        }
        self.stack.push((root, 0));
        while let Some((var, next)) = self.stack.pop() {
            let open = |lit: &Lit| {
                lit.var() != var && self.marks[lit.var().index()] != Mark::Seen && trail.level_of(*lit) > 0
            };
            let antecedents = &graph.antecedents(var)[next..];
            let Some(offset) = antecedents.iter().position(open) else {
                self.mark(var, Mark::Seen);
                continue;
            };
            self.stack.push((var, next + offset + 1));
            let child = antecedents[offset].var();
            let origin = trail.origin(child);
            if self.marks[child.index()] == Mark::Needed
                || origin.reason == Cause::Decision
                || self.level_stamps[origin.level as usize] != self.stamp
            {
                while let Some((var, _)) = self.stack.pop() {
                    if var != root {
                        self.mark(var, Mark::Needed);
                    }
                }
                return false;
            }
            self.stack.push((child, 0));
        }
        true
    }

    /// The assumptions that make the assumption `failed` false, and `failed` itself.
    pub fn failed_assumptions(&mut self, failed: Lit, graph: &mut Implications) -> Vec<Lit> {
        let trail = graph.trail;
        self.marks.resize(trail.vars(), Mark::Unseen);
        self.mark(failed.var(), Mark::Seen);
        let mut core = vec![failed];
        for &lit in trail.lits()[trail.size_at(0)..].iter().rev() {
            if self.marks[lit.var().index()] == Mark::Seen {
                if trail.origin(lit.var()).reason == Cause::Decision {
                    core.push(lit);
                }
                for antecedent in graph.antecedents(lit.var()) {
                    self.mark(antecedent.var(), Mark::Seen);
                }
            }
        }
        self.clear();
        core
    }
}
