//! Conflict analysis: the first unique implication point, clause minimisation, and failed assumptions.

use super::clauses::{ClauseRef, IRREDUNDANT};
use super::reduce::lives;
use super::trail::Reason;
use super::{BoolVar, Lit, Sat};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the learned clause, or implied by it.
    Seen,
    /// Known not to be implied by the learned clause.
    Needed,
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
}

impl Sat {
    /// Turns `clause`, which is false and has a literal of the current level, into the clause to
    /// learn, with the asserting literal first and the next deepest second. Gives its glue.
    pub(super) fn analyse(&mut self, clause: &mut Vec<Lit>) -> u32 {
        self.analysis.marks.resize(self.trail.vars(), Mark::Unseen);
        if self.analysis.level_stamps.len() <= self.trail.level() as usize {
            self.analysis.level_stamps.resize(self.trail.level() as usize + 1, 0);
        }
        let mut learned = vec![Lit::TRUE];
        let (mut open, mut index, mut resolved) = (0, self.trail.lits().len(), None);
        loop {
            for &lit in resolved.map_or(&clause[..], |var| self.trail.antecedents(var, &self.clauses)) {
                let level = self.trail.level_of(lit);
                if level > 0 && self.analysis.marks[lit.var().index()] == Mark::Unseen {
                    self.analysis.mark(lit.var(), Mark::Seen);
                    self.order.bump(lit.var());
                    if level == self.trail.level() { open += 1 } else { learned.push(lit) }
                }
            }
            index -= 1;
            while self.analysis.marks[self.trail.lits()[index].var().index()] == Mark::Unseen {
                index -= 1;
            }
            let lit = self.trail.lits()[index];
            open -= 1;
            if open == 0 {
                learned[0] = !lit;
                break;
            }
            if let Reason::Clause(reason) = self.trail.origin(lit.var()).reason {
                self.note_use(reason);
            }
            resolved = Some(lit.var());
        }
        self.analysis.glue(learned.iter().map(|&lit| self.trail.level_of(lit)));
        clause.clear();
        clause.push(learned[0]);
        clause.extend(learned[1..].iter().filter(|lit| !self.is_redundant(lit.var())));
        self.analysis.clear();
        if let Some(deepest) = (1..clause.len()).max_by_key(|&i| self.trail.level_of(clause[i])) {
            clause.swap(1, deepest);
        }
        self.analysis.glue(clause.iter().map(|&lit| self.trail.level_of(lit)))
    }

    /// Extends the life of a learned clause that took part in a conflict.
    pub(super) fn note_use(&mut self, clause: ClauseRef) {
        let old = self.clauses.glue(clause);
        if old != IRREDUNDANT {
            let levels = self.clauses.lits(clause).iter().map(|&lit| self.trail.level_of(lit));
            let glue = if old > 2 { old.min(self.analysis.glue(levels)) } else { old };
            self.clauses.rate(clause, glue, lives(glue));
        }
    }

    /// Whether the rest of the learned clause implies its literal on `root`.
    fn is_redundant(&mut self, root: BoolVar) -> bool {
        let Self { analysis, trail, clauses, .. } = self;
        if trail.origin(root).reason == Reason::Decision {
            return false;
        }
        analysis.stack.push((root, 0));
        while let Some((var, next)) = analysis.stack.pop() {
            let open = |lit: &Lit| {
                lit.var() != var
                    && analysis.marks[lit.var().index()] != Mark::Seen
                    && trail.level_of(*lit) > 0
            };
            let antecedents = &trail.antecedents(var, clauses)[next..];
            let Some(offset) = antecedents.iter().position(open) else {
                analysis.mark(var, Mark::Seen);
                continue;
            };
            analysis.stack.push((var, next + offset + 1));
            let child = antecedents[offset].var();
            let origin = trail.origin(child);
            if analysis.marks[child.index()] == Mark::Needed
                || origin.reason == Reason::Decision
                || analysis.level_stamps[origin.level as usize] != analysis.stamp
            {
                while let Some((var, _)) = analysis.stack.pop() {
                    if var != root {
                        analysis.mark(var, Mark::Needed);
                    }
                }
                return false;
            }
            analysis.stack.push((child, 0));
        }
        true
    }

    /// The assumptions that make the assumption `failed` false, and `failed` itself.
    pub(super) fn failed_assumptions(&mut self, failed: Lit) -> Vec<Lit> {
        self.analysis.marks.resize(self.trail.vars(), Mark::Unseen);
        self.analysis.mark(failed.var(), Mark::Seen);
        let mut core = vec![failed];
        for &lit in self.trail.lits()[self.trail.size_at(0)..].iter().rev() {
            if self.analysis.marks[lit.var().index()] == Mark::Seen {
                if self.trail.origin(lit.var()).reason == Reason::Decision {
                    core.push(lit);
                }
                for antecedent in self.trail.antecedents(lit.var(), &self.clauses) {
                    self.analysis.mark(antecedent.var(), Mark::Seen);
                }
            }
        }
        self.analysis.clear();
        core
    }
}
