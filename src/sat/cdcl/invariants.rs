//! What must hold of the clauses and of the implication graph at a full assignment. Debug builds check it.

use super::analyse::Implications;
use super::clauses::Clauses;
use crate::sat::trail::{Cause, ClauseRef, Trail};

/// Every clause has a true literal, and is watched by its first two.
pub fn check_clauses_hold(clauses: &Clauses, trail: &Trail) {
    let mut count = 0;
    for clause in clauses.from(ClauseRef(0)) {
        let lits = clauses.lits(clause);
        assert!(lits.iter().all(|lit| lit.var().index() < trail.vars()), "a clause has outlived its scope");
        assert!(lits.iter().any(|&lit| trail.is_true(lit)), "a full assignment falsifies a clause");
        count += 1;
    }
    let mut watch_count = 0;
    for (lit, watches) in clauses.watches.iter().enumerate() {
        for watch in watches {
            let watched = &clauses.lits(watch.clause())[..2];
            assert!(watched.iter().any(|own| own.index() == lit), "a clause is watched by a later literal");
            watch_count += 1;
        }
    }
    assert_eq!(watch_count, 2 * count, "a clause has lost a watch");
}

/// Each implied literal has a reason whose other literals were all false before it was assigned. Conflict analysis
/// resolves on these reasons, so a wrong one would make a wrong learned clause. Level 0 keeps no reasons.
pub fn check_reasons(graph: &mut Implications) {
    let trail = graph.trail;
    let mut is_earlier = vec![false; trail.vars()];
    for &lit in trail.lits() {
        let origin = trail.origin(lit.var());
        if origin.level > 0 {
            let antecedents = graph.antecedents(lit.var());
            if let Cause::Clause(_) = origin.reason {
                assert!(antecedents.contains(&lit), "a literal is not in the clause that has forced it");
            }
            for &other in antecedents.iter().filter(|&&other| other != lit) {
                assert!(trail.is_false(other), "a reason has a literal that is not false");
                assert!(is_earlier[other.var().index()], "a reason has a literal that was assigned later");
            }
        }
        is_earlier[lit.var().index()] = true;
    }
}
