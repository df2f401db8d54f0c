//! The partial assignment, in the order that it was made, with a reason for each literal.

use super::clauses::{ClauseRef, Clauses};
use super::{BoolVar, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    Clause(ClauseRef),
    /// An offset into [`Trail::explanations`].
    Theory(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub level: u32,
    pub reason: Reason,
}

/// Where a decision level starts.
#[derive(Clone, Copy, Debug)]
struct Level {
    lits: usize,
    explanations: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// By literal.
    values: Vec<Option<bool>>,
    origins: Vec<Origin>,
    lits: Vec<Lit>,
    levels: Vec<Level>,
    /// The theory's reasons, each a length followed by that many false literals.
    explanations: Vec<Lit>,
}

impl Trail {
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    /// Whether `lit` is true without any decision.
    #[inline]
    pub fn is_settled(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn vars(&self) -> usize {
        self.origins.len()
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// Assigns an open literal that the true literals `because` imply in the theory.
    pub fn imply(&mut self, lit: Lit, because: impl Iterator<Item = Lit>) {
        let start = self.explanations.len();
        if self.level() > 0 {
            self.explanations.push(Lit(0));
            self.explanations.extend(because.filter(|l| self.origins[l.var().index()].level > 0).map(|l| !l));
            self.explanations[start] = Lit::new(self.explanations.len() - start - 1);
        }
        self.assign(lit, Reason::Theory(start as u32));
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.origins[lit.var().index()] = Origin { level: self.level(), reason };
        self.lits.push(lit);
    }

    #[inline]
    pub(super) fn origin(&self, var: BoolVar) -> Origin {
        self.origins[var.index()]
    }

    #[inline]
    pub(super) fn level_of(&self, lit: Lit) -> u32 {
        self.origin(lit.var()).level
    }

    pub(super) fn move_reason(&mut self, var: BoolVar, clause: ClauseRef) {
        self.origins[var.index()].reason = Reason::Clause(clause);
    }

    /// The false literals that forced `var`, which is not at level 0. Its own may be among them.
    #[inline]
    pub(super) fn antecedents<'a>(&'a self, var: BoolVar, clauses: &'a Clauses) -> &'a [Lit] {
        match self.origin(var).reason {
            Reason::Decision => &[],
            Reason::Clause(clause) => clauses.lits(clause),
            Reason::Theory(start) => {
                &self.explanations[start as usize + 1..][..self.explanations[start as usize].index()]
            }
        }
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push(Level { lits: self.lits.len(), explanations: self.explanations.len() });
    }

    /// The number of literals up to and including `level`.
    pub(super) fn size_at(&self, level: u32) -> usize {
        self.levels.get(level as usize).map_or(self.lits.len(), |next| next.lits)
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        let Level { lits, explanations } = self.levels[level as usize];
        for lit in self.lits.drain(lits..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
        }
        self.explanations.truncate(explanations);
        self.levels.truncate(level as usize);
    }

    /// Adds or removes variables. Removed ones may be on the trail only after its first `settled` literals.
    pub(super) fn resize(&mut self, vars: usize, settled: usize) {
        let recent = self.lits.split_off(settled);
        self.lits.extend(recent.into_iter().filter(|lit| lit.var().index() < vars));
        self.values.resize(2 * vars, None);
        self.origins.resize(vars, Origin { level: 0, reason: Reason::Decision });
    }
}
