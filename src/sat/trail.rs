//! The partial assignment, in the order that it was made, with a reason for each literal.

use super::literal::{BoolVar, Lit};
use super::propagator::ExplanationId;
use crate::base::handle;

handle! {
    /// The offset of a clause in the arena.
    ClauseRef
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Decision,
    Clause(ClauseRef),
    /// A theory's place in the list, and its token for the explanation.
    Theory(u8, ExplanationId),
}

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub level: u32,
    pub reason: Cause,
}

#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// By literal.
    values: Vec<Option<bool>>,
    origins: Vec<Origin>,
    lits: Vec<Lit>,
    /// Where each decision level starts.
    levels: Vec<usize>,
    /// The theory that is propagating.
    pub(in crate::sat) speaker: u8,
    /// Whether a proof is wanted, so that explanations must name even the literals that are true for good.
    pub is_traced: bool,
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

    /// Assigns an open literal that the theory implies. It will explain that when given `token`.
    pub fn imply(&mut self, lit: Lit, token: ExplanationId) {
        self.assign(lit, Cause::Theory(self.speaker, token));
    }

    #[inline]
    pub(in crate::sat) fn assign(&mut self, lit: Lit, reason: Cause) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.origins[lit.var().index()] = Origin { level: self.level(), reason };
        self.lits.push(lit);
    }

    #[inline]
    pub(in crate::sat) fn origin(&self, var: BoolVar) -> Origin {
        self.origins[var.index()]
    }

    #[inline]
    pub(in crate::sat) fn level_of(&self, lit: Lit) -> u32 {
        self.origin(lit.var()).level
    }

    pub(in crate::sat) fn move_reason(&mut self, var: BoolVar, clause: ClauseRef) {
        self.origins[var.index()].reason = Cause::Clause(clause);
    }

    pub(in crate::sat) fn open_level(&mut self) {
        self.levels.push(self.lits.len());
    }

    /// The number of literals up to and including `level`.
    pub(in crate::sat) fn size_at(&self, level: u32) -> usize {
        self.levels.get(level as usize).map_or(self.lits.len(), |&next| next)
    }

    pub(in crate::sat) fn backtrack(&mut self, level: u32) {
        self.shorten(self.levels[level as usize]);
        self.levels.truncate(level as usize);
    }

    #[inline]
    pub(in crate::sat) fn shorten(&mut self, kept: usize) {
        for lit in self.lits.drain(kept..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
        }
    }

    /// Whether an explanation may leave the true `lit` out.
    #[inline]
    pub fn can_be_omitted(&self, lit: Lit) -> bool {
        self.is_settled(lit) && !self.is_traced
    }

    pub(in crate::sat) fn add_var(&mut self) -> BoolVar {
        self.values.extend([None; 2]);
        self.origins.push(Origin { level: 0, reason: Cause::Decision });
        BoolVar::new(self.vars() - 1)
    }

    /// Keeps the first `vars` variables. The others must have no value.
    pub(in crate::sat) fn truncate(&mut self, vars: usize) {
        debug_assert!(self.values[2 * vars..].iter().all(Option::is_none));
        self.values.truncate(2 * vars);
        self.origins.truncate(vars);
    }

    /// Panics unless the values are exactly those of the listed literals, each at the level where it stands.
    pub(in crate::sat) fn check_invariants(&self) {
        let assigned = self.values.iter().filter(|value| value.is_some()).count();
        assert_eq!(assigned, 2 * self.lits.len(), "the values and the trail differ in number");
        assert!(self.levels.is_sorted(), "the decision levels are out of order");
        for (position, &lit) in self.lits.iter().enumerate() {
            assert!(self.is_true(lit) && self.is_false(!lit), "a literal of the trail is not true");
            let origin = self.origin(lit.var());
            let level = self.levels.partition_point(|&start| start <= position);
            assert_eq!(origin.level as usize, level, "a literal has the wrong level");
            if level > 0 && origin.reason == Cause::Decision {
                assert_eq!(position, self.levels[level - 1], "a decision does not open its level");
            }
        }
    }
}
