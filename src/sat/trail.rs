//! The *trail*: the partial assignment, in the order in which it was made, with a reason for each literal.
//!
//! A *decision* is a literal that is assigned without being forced. Each decision opens a new *decision level*, which
//! also holds the literals that then follow from it. Level 0, the *root*, holds what follows without any decision.
//!
//! ```text
//! trail     p  q | a  r | b  s  t          a and b are decisions
//! level     0  0 | 1  1 | 2  2  2
//! ```
//!
//! The trail is a stack. To *backtrack* to level 1 is to undo all the levels above it, which leaves `p q a r`.
//!
//! A literal is *open* if it has no value, and *settled* if it is true at the root, where no backtracking undoes it.
//!
//! The search owns the trail. It lends it to each *propagator*, a theory that reads the literals and may imply more
//! (`propagator.rs`).

use super::literal::{BoolVar, Lit};
use super::reason::{ClauseRef, ExplanationId, PropagatorId, Reason};
use crate::base::{IdVec, handle};

handle! {
    /// A decision level.
    Level
}

impl Level {
    /// The level of the literals that hold without any decision.
    pub const ROOT: Self = Self(0);
}

/// When and why a variable got its value.
#[derive(Clone, Copy, Debug)]
struct Assignment {
    level: Level,
    reason: Reason,
}

/// The partial assignment of the search.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// The value of each literal. Both literals of a variable have an entry, so that reading one takes a single load.
    values: IdVec<Lit, Option<bool>>,
    /// The latest assignment of each variable. It means nothing while the variable is open.
    assignments: IdVec<BoolVar, Assignment>,
    /// The true literals, oldest first.
    lits: Vec<Lit>,
    /// For each level below the current one, the number of literals up to and including that level.
    level_ends: IdVec<Level, usize>,
    /// The propagator whose turn it is. [`Self::imply`] names it in the reason.
    pub(in crate::sat) active_propagator: PropagatorId,
    /// Whether a proof is wanted, so that explanations must name even the settled literals.
    pub is_traced: bool,
}

/// What a propagator, or the caller of the search, may do with the trail.
impl Trail {
    /// The value of `lit`, or `None` if it is open.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit]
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
        self.is_true(lit) && self.level_of(lit) == Level::ROOT
    }

    /// Whether a propagator may leave `lit` out when it explains why it has implied another literal. Conflict analysis
    /// ignores a settled literal, but a proof needs it.
    #[inline]
    pub fn can_be_omitted(&self, lit: Lit) -> bool {
        self.is_settled(lit) && !self.is_traced
    }

    /// The true literals, in the order in which they were assigned.
    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// The number of variables, open or not.
    pub fn vars(&self) -> usize {
        self.assignments.len()
    }

    /// The number of the current decision level.
    #[inline]
    pub fn level(&self) -> u32 {
        self.current_level().0
    }

    /// Assigns an open literal that the calling propagator implies. The search hands `explanation` back to that
    /// propagator if it needs to know why.
    pub fn imply(&mut self, lit: Lit, explanation: ExplanationId) {
        self.assign(lit, Reason::Propagator { propagator: self.active_propagator, explanation });
    }
}

/// What only the search may do with the trail.
impl Trail {
    #[inline]
    pub(in crate::sat) fn current_level(&self) -> Level {
        self.level_ends.next_id()
    }

    /// The level at which the variable of `lit` got its value. It must have one.
    #[inline]
    pub(in crate::sat) fn level_of(&self, lit: Lit) -> Level {
        self.assignments[lit.var()].level
    }

    /// Why `var` has its value. It must have one.
    #[inline]
    pub(in crate::sat) fn reason(&self, var: BoolVar) -> Reason {
        self.assignments[var].reason
    }

    /// The number of literals up to and including `level`.
    pub(in crate::sat) fn end_of(&self, level: Level) -> usize {
        self.level_ends.get(level).copied().unwrap_or(self.lits.len())
    }

    /// Whether every variable has a value.
    pub(in crate::sat) fn is_full(&self) -> bool {
        self.lits.len() == self.vars()
    }

    /// Makes the open literal `lit` true, at the current level.
    #[inline]
    pub(in crate::sat) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.value(lit).is_none(), "a literal is assigned twice");
        self.values[lit] = Some(true);
        self.values[!lit] = Some(false);
        self.assignments[lit.var()] = Assignment { level: self.current_level(), reason };
        self.lits.push(lit);
    }

    /// Notes that the clause which has forced `var` has moved to `clause`.
    pub(in crate::sat) fn move_reason(&mut self, var: BoolVar, clause: ClauseRef) {
        self.assignments[var].reason = Reason::Clause(clause);
    }

    /// Ends the current decision level, and starts the next.
    pub(in crate::sat) fn open_level(&mut self) {
        self.level_ends.push(self.lits.len());
    }

    /// Undoes the levels above `level`, which must be below the current one.
    pub(in crate::sat) fn backtrack(&mut self, level: Level) {
        self.shorten(self.level_ends[level]);
        self.level_ends.truncate(level.index());
    }

    /// Undoes all but the first `kept` literals. It leaves the number of levels as it is.
    #[inline]
    pub(in crate::sat) fn shorten(&mut self, kept: usize) {
        for lit in self.lits.drain(kept..) {
            self.values[lit] = None;
            self.values[!lit] = None;
        }
    }

    /// Makes a new variable, which is open.
    pub(in crate::sat) fn add_var(&mut self) -> BoolVar {
        let var = self.assignments.push(Assignment { level: Level::ROOT, reason: Reason::Decision });
        self.values.grow_to(2 * self.vars(), || None);
        var
    }

    /// Keeps the first `vars` variables. The others must be open.
    pub(in crate::sat) fn truncate_vars(&mut self, vars: usize) {
        debug_assert!(self.values.as_slice()[2 * vars..].iter().all(Option::is_none));
        self.values.truncate(2 * vars);
        self.assignments.truncate(vars);
    }

    /// Panics unless the values are exactly those of the listed literals, each at the level where it stands.
    pub(in crate::sat) fn check_invariants(&self) {
        let assigned = self.values.iter().filter(|value| value.is_some()).count();
        assert_eq!(assigned, 2 * self.lits.len(), "the values and the trail differ in number");
        let level_ends = self.level_ends.as_slice();
        assert!(level_ends.is_sorted(), "the decision levels are out of order");
        for (position, &lit) in self.lits.iter().enumerate() {
            assert!(self.is_true(lit) && self.is_false(!lit), "a literal of the trail is not true");
            let level = level_ends.partition_point(|&end| end <= position);
            assert_eq!(self.level_of(lit), Level::new(level), "a literal has the wrong level");
            if level > 0 && self.reason(lit.var()) == Reason::Decision {
                assert_eq!(position, level_ends[level - 1], "a decision does not open its level");
            }
        }
    }
}
