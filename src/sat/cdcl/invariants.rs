//! What must hold of the clauses and of the reasons on the trail. In a debug build, the main loop checks it at each
//! full assignment.
//!
//! The *reason* of a literal is the clause that has forced it, or the explanation of the theory (*propagator*) that has
//! implied it. Its other literals are the *antecedents* (`implications.rs`).

use super::arena::Arena;
use super::implications::ImplicationGraph;
use super::state::Sat;
use crate::base::IdVec;
use crate::sat::literal::BoolVar;
use crate::sat::propagator::Propagator;
use crate::sat::reason::Reason;
use crate::sat::trail::{Level, Trail};

impl Sat {
    /// In a debug build, panics unless the trail, the clauses and the propagators agree at a full assignment.
    pub(super) fn check_full_assignment(&mut self, propagators: &mut [&mut dyn Propagator]) {
        if cfg!(debug_assertions) {
            self.trail.check_invariants();
            for propagator in propagators.iter() {
                propagator.check_invariants(&self.trail);
            }
            check_clauses_hold(&self.clauses.arena, &self.trail);
            self.clauses.check_watches();
            check_reasons(&mut ImplicationGraph::new(&self.trail, &mut self.clauses.arena, propagators));
        }
    }
}

/// Panics unless every clause has a true literal, and mentions only variables that exist.
fn check_clauses_hold(arena: &Arena, trail: &Trail) {
    for clause in arena.clauses() {
        let lits = arena.lits(clause);
        assert!(lits.iter().all(|lit| lit.var().index() < trail.vars()), "a clause has outlived its scope");
        assert!(lits.iter().any(|&lit| trail.is_true(lit)), "a full assignment falsifies a clause");
    }
}

/// Panics unless the antecedents of each literal were all false before it was assigned. Conflict analysis builds on
/// these reasons, so a wrong one would make a wrong learned clause. The literals that rest on no decision are exempt,
/// since their reasons may have been deleted.
fn check_reasons(graph: &mut ImplicationGraph) {
    let trail = graph.trail;
    let mut is_earlier: IdVec<BoolVar, bool> = IdVec::from(vec![false; trail.vars()]);
    for &lit in trail.lits() {
        if trail.level_of(lit) > Level::ROOT {
            let antecedents = graph.antecedents(lit.var());
            if let Reason::Clause(_) = trail.reason(lit.var()) {
                assert!(antecedents.contains(&lit), "a literal is not in the clause that has forced it");
            }
            for &other in antecedents.iter().filter(|&&other| other != lit) {
                assert!(trail.is_false(other), "a reason has a literal that is not false");
                assert!(is_earlier[other.var()], "a reason has a literal that was assigned later");
            }
        }
        is_earlier[lit.var()] = true;
    }
}
