//! The *implication graph*, and the marks that a walk leaves on it.
//!
//! This graph is not the solver's graph of terms. It has a vertex for each assigned variable. If the clause
//! `¬a ∨ ¬b ∨ c` has forced `c`, there are edges from `a` and `b` to `c`, and the false literals `¬a` and `¬b` are the
//! *antecedents* of `c`. A decision has none. Each edge leads from an earlier literal of the trail to a later one, so
//! there are no cycles.
//!
//! The graph is never built: the reasons on the trail are its edges. Four jobs walk it backwards: finding the clause to
//! learn (`analyse.rs`), *minimisation*, which shortens that clause (`minimise.rs`), finding the assumptions to blame
//! (`assumptions.rs`), and recording a derivation for a proof (`trace.rs`).

use super::arena::Arena;
use crate::base::IdVec;
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::reason::Reason;
use crate::sat::trail::Trail;

/// The trail, with the two sources of the reasons on it: the clauses, and the theories that have implied literals.
pub struct ImplicationGraph<'a, 'p> {
    pub trail: &'a Trail,
    /// The clauses are mutable, since conflict analysis notes in their headers that it has used them.
    pub arena: &'a mut Arena,
    propagators: &'a mut [&'p mut dyn Propagator],
}

impl<'a, 'p> ImplicationGraph<'a, 'p> {
    #[inline]
    pub fn new(
        trail: &'a Trail,
        arena: &'a mut Arena,
        propagators: &'a mut [&'p mut dyn Propagator],
    ) -> Self {
        Self { trail, arena, propagators }
    }

    /// The false literals that have forced `var`. If the reason is a clause, it is given whole, so the caller must
    /// skip the true literal of `var` itself.
    ///
    /// For a literal that rests on no decision, this is good only until `reduce.rs` next deletes clauses. That may
    /// delete or move the reason without updating the trail.
    #[inline]
    pub fn antecedents(&mut self, var: BoolVar) -> &[Lit] {
        match self.trail.reason(var) {
            Reason::Decision | Reason::UnitClause => &[],
            Reason::Clause(clause) => self.arena.lits(clause),
            Reason::Propagator { propagator, explanation } => {
                self.propagators[propagator.index()].explain(explanation)
            }
        }
    }
}

/// What a walk over the graph knows of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Unseen,
    /// The walk has reached the variable. To minimisation this means that the variable is in the learned clause, or
    /// that its value follows from those that are.
    Seen,
    /// Minimisation has failed to show that the variable's value follows from those of the learned clause.
    Unremovable,
}

/// A mark for each variable. Between two walks all are [`Mark::Unseen`].
#[derive(Clone, Debug, Default)]
pub struct Marks {
    marks: IdVec<BoolVar, Mark>,
    /// The variables that have been marked, so that clearing takes no longer than the walk did.
    marked: Vec<BoolVar>,
}

impl Marks {
    /// Makes room for every variable of the trail. A walk calls this first.
    pub fn prepare(&mut self, trail: &Trail) {
        debug_assert!(self.marked.is_empty(), "the last walk has left its marks");
        self.marks.grow_to(trail.vars(), || Mark::Unseen);
    }

    #[inline]
    pub fn get(&self, var: BoolVar) -> Mark {
        self.marks[var]
    }

    #[inline]
    pub fn set(&mut self, var: BoolVar, mark: Mark) {
        self.marks[var] = mark;
        self.marked.push(var);
    }

    /// Removes all marks. A walk calls this last.
    pub fn clear(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var] = Mark::Unseen;
        }
    }
}
