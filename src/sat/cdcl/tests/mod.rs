//! Tests of the search, most of them against brute force.

mod at_most;
mod incremental;

use crate::base::{Context, Counter, property};
use crate::sat::{Lit, Sat, SatResult};

/// The value of `lit` in the assignment that gives variable `v` bit `v - 1` of `bits`. Variable 0 is true.
fn holds(bits: u32, lit: &Lit) -> bool {
    let value = (bits << 1 | 1) >> lit.var().index() & 1 == 1;
    value == lit.is_positive()
}

#[test]
fn the_example_of_conflict_analysis_learns_what_it_says() {
    let mut sat = Sat::default();
    let cx = Context::default();
    let [a, x, b, c, d, e] = [(); 6].map(|()| sat.new_var().lit(true));
    for clause in [&[!b, c][..], &[!a, !c, d], &[!c, e], &[!d, !e]] {
        sat.add_clause(clause);
    }
    assert_eq!(sat.search(&[a, x, b], &mut [], &cx), Ok(SatResult::Unsat(vec![b, a])));
    assert_eq!(cx.counted(Counter::Conflicts), 1);
    let arena = &sat.clauses.arena;
    assert_eq!(arena.lits(arena.clauses().last().unwrap()), [!c, !a]);
    assert_eq!(sat.trail().lits(), [Lit::TRUE, a, !c, !b, x]);
}

#[test]
fn blocking_each_model_in_place_counts_what_brute_force_counts() {
    let cx = Context::default();
    property(300, |random| {
        let mut sat = Sat::default();
        let vars = [(); 8].map(|()| sat.new_var());
        let mut lit = || vars[random.below(8)].lit(random.below(2) == 0);
        let clauses = [(); 20].map(|()| [lit(), lit(), lit()]);
        let assumptions = [lit(), lit()];
        for clause in &clauses {
            sat.add_clause(clause);
        }
        let expected = (0..256)
            .filter(|&bits| clauses.iter().all(|clause| clause.iter().any(|lit| holds(bits, lit))))
            .filter(|&bits| assumptions.iter().all(|lit| holds(bits, lit)));
        let mut found = 0;
        while sat.search(&assumptions, &mut [], &cx).unwrap() == SatResult::Complete {
            found += 1;
            let blocking = vars.map(|var| var.lit(sat.trail().is_false(var.lit(true))));
            sat.add_lemma(&blocking);
        }
        assert_eq!(found, expected.count());
    });
}

#[test]
fn a_refuted_scope_leaves_the_outer_one_satisfiable() {
    let mut sat = Sat::default();
    let cx = Context::default();
    let pigeons = [(); 9].map(|()| [(); 8].map(|()| sat.new_var().lit(true)));
    for (i, j) in (0..9).flat_map(|i| (0..i).map(move |j| (i, j))) {
        for (&a, b) in pigeons[i].iter().zip(pigeons[j]) {
            sat.add_clause(&[!a, !b]);
        }
    }
    for holes in &pigeons[1..] {
        sat.add_clause(holes);
    }
    // Only the scope satisfies this clause, so a reduction within the scope must keep it.
    let outer = [(); 2].map(|()| sat.new_var().lit(true));
    sat.add_clause(&outer);
    let mark = sat.push(&mut []);
    sat.add_clause(&outer[..1]);
    sat.add_clause(&pigeons[0]);
    assert_eq!(sat.search(&[], &mut [], &cx), Ok(SatResult::Unsat(Vec::new())));
    assert!(cx.counted(Counter::Conflicts) > 2000, "the search should have reduced its clauses");
    sat.pop(mark, &mut []);
    assert!(matches!(sat.search(&outer.map(|lit| !lit), &mut [], &cx), Ok(SatResult::Unsat(_))));
    sat.backtrack(0);
    assert_eq!(sat.search(&[], &mut [], &cx), Ok(SatResult::Complete));
    assert!(pigeons[1..].iter().all(|holes| holes.iter().any(|&lit| sat.trail().is_true(lit))));
}

#[test]
fn scopes_agree_with_brute_force_on_the_clauses_that_stand() {
    let cx = Context::default();
    let mut satisfied = 0;
    let mut refuted = 0;
    property(300, |random| {
        let mut sat = Sat::default();
        let vars = [(); 6].map(|()| sat.new_var());
        let mut clauses: Vec<Vec<Lit>> = Vec::new();
        let mut scopes = Vec::new();
        for _ in 0..60 {
            match random.below(8) {
                0 => scopes.push((sat.push(&mut []), clauses.len())),
                1 => {
                    if let Some((mark, kept)) = scopes.pop() {
                        sat.pop(mark, &mut []);
                        clauses.truncate(kept);
                    }
                }
                2 | 3 => {
                    let is_model =
                        |bits| clauses.iter().all(|clause| clause.iter().any(|lit| holds(bits, lit)));
                    let is_satisfied = sat.search(&[], &mut [], &cx).unwrap() == SatResult::Complete;
                    assert_eq!(is_satisfied, (0..64).any(is_model));
                    satisfied += usize::from(is_satisfied);
                    refuted += usize::from(!is_satisfied);
                }
                _ => {
                    let length = 1 + random.below(3);
                    let clause: Vec<Lit> =
                        (0..length).map(|_| vars[random.below(6)].lit(random.below(2) == 0)).collect();
                    sat.add_clause(&clause);
                    clauses.push(clause);
                }
            }
        }
    });
    assert!(satisfied > 500 && refuted > 500, "{satisfied} {refuted}");
}
