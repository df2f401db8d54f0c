use super::EGraph;
use crate::base::{Context, property};
use crate::graph::{Form, NodeId};
use crate::num::Int;
use crate::sat::{Lit, Sat, SatResult};
use crate::term::Uninterpreted;
use crate::theory::Theory;

/// Terms 0 to 2 are constants, and each later one applies one function to an earlier one.
#[test]
fn verdicts_agree_with_all_partitions_of_the_terms() {
    let (cx, mut refuted) = (Context::default(), 0);
    property(400, |random| {
        let (mut sat, mut egraph) = (Sat::default(), EGraph::default());
        let arguments = [random.below(2), 2, 3 + random.below(2)];
        let form = |i: usize| Form::var(NodeId::new(i));
        (0..3).for_each(|i| {
            egraph.add_call(NodeId::new(3 + i), Uninterpreted::DivByZero, &[form(arguments[i])])
        });
        let mut clauses = Vec::new();
        for _ in 0..9 {
            let clause: Vec<_> = (0..1 + random.below(2))
                .map(|_| {
                    let a = random.below(6);
                    (a, (a + 1 + random.below(5)) % 6, random.below(3) > 0)
                })
                .collect();
            let lits: Vec<Lit> = clause
                .iter()
                .map(|&(a, b, holds)| {
                    let lit = sat.new_var().lit(true);
                    egraph.add_atom([&form(a), &form(b)], lit);
                    lit.signed(holds)
                })
                .collect();
            sat.add_clause(&lits);
            clauses.push(clause);
        }
        let is_model = |class: &[Int]| {
            (0..3).all(|i| {
                (0..i).all(|j| class[arguments[i]] != class[arguments[j]] || class[3 + i] == class[3 + j])
            }) && clauses
                .iter()
                .all(|clause| clause.iter().any(|&(a, b, holds)| (class[a] == class[b]) == holds))
        };
        if sat.search(&[], &mut [&mut egraph], &cx).unwrap() == SatResult::Complete {
            assert!(is_model(
                &(0..6)
                    .map(|i| egraph.value(NodeId::new(i)).unwrap_or(Int::from(99 + i)))
                    .collect::<Vec<_>>()
            ));
        } else {
            let labels = |n: usize| {
                (1..=6)
                    .scan(n, |rest, base| Some(Int::from(std::mem::replace(rest, *rest / base) % base)))
                    .collect::<Vec<_>>()
            };
            assert!(!(0..720).any(|n| is_model(&labels(n))));
            refuted += 1;
        }
    });
    assert!(refuted > 50);
}
