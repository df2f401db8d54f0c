//! Assumptions, and unsatisfiable cores.
//!
//! An *assumption* is a literal that must be true in one search only, such as an argument of `check-sat-assuming`. The
//! search makes the assumptions its first decisions: the first opens decision level 1, the second level 2, and so on.
//! A learned clause is derived from other clauses alone, and takes no decision for granted. So it stays true in later
//! searches under other assumptions.
//!
//! If an assumption is already false when its turn comes, the earlier ones contradict it. Following the reasons back
//! from there finds which. Together with the false one they are a *core*: a subset of the assumptions that cannot all
//! hold. It need not be a smallest one.
//!
//! ```text
//! assumptions   a, b, c                clauses   ¬a ∨ x,  ¬x ∨ ¬c
//! trail         a  x  ¬c | b           c is false because of x, and x because of a. The core is [c, a].
//! ```

use super::implications::{ImplicationGraph, Mark, Marks};
use super::state::Sat;
use crate::sat::literal::Lit;
use crate::sat::propagator::Propagator;
use crate::sat::reason::Reason;
use crate::sat::trail::Level;

impl Sat {
    /// The first of the `assumptions` that has no decision level yet.
    pub(super) fn pending_assumption(&self, assumptions: &[Lit]) -> Option<Lit> {
        assumptions.get(self.trail.current_level().index()).copied()
    }

    /// Opens the level of an assumption that is not false. If it is true already, the level stays empty. It is opened
    /// all the same, so that the current level tells how many assumptions have been made.
    pub(super) fn assume(&mut self, assumption: Lit) {
        self.trail.open_level();
        if !self.trail.is_true(assumption) {
            self.trail.assign(assumption, Reason::Decision);
        }
    }

    /// A core: the pending assumption `failed`, which is false, and then the assumptions that make it false.
    pub(super) fn unsat_core(&mut self, failed: Lit, propagators: &mut [&mut dyn Propagator]) -> Vec<Lit> {
        let mut graph = ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators);
        let core = collect_core(failed, &mut graph, &mut self.analysis.marks);
        self.trace_core(&core, propagators);
        core
    }
}

/// The false literal `failed`, and the decisions from which its negation follows, latest first.
fn collect_core(failed: Lit, graph: &mut ImplicationGraph, marks: &mut Marks) -> Vec<Lit> {
    let trail = graph.trail;
    marks.prepare(trail);
    marks.set(failed.var(), Mark::Seen);
    let mut core = vec![failed];

    // Go down the trail once, and hand each mark on to the antecedents: the earlier literals that have forced the
    // marked one. Nothing is guessed until all assumptions are made, so every decision here is an assumption. The root
    // level rests on no decision, and is skipped.
    let above_root = &trail.lits()[trail.end_of(Level::ROOT)..];
    for &lit in above_root.iter().rev() {
        if marks.get(lit.var()) != Mark::Seen {
            continue;
        }
        if trail.reason(lit.var()) == Reason::Decision {
            core.push(lit);
        }
        for antecedent in graph.antecedents(lit.var()) {
            marks.set(antecedent.var(), Mark::Seen);
        }
    }
    marks.clear();
    core
}
