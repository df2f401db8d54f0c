//! Products, division by a variable, `lcm` and witnesses, against brute force.

use crate::brute_force::STEPS;
use crate::choices::costly;
use crate::formulas::*;
use bezout::{Options, Reason, Verdict};

#[test]
fn verdicts_in_a_box_agree_with_brute_force() {
    let (mut unsat, mut undecided) = (0, 0);
    let total = property(costly(200), |random| {
        let (count, names) = (1 + random.below(3), Options::tactic_names().collect::<Vec<_>>());
        let mut assertions: Vec<Tree> =
            (0..random.range(1, 4)).map(|_| polynomial_formula(random, count, 2)).collect();
        let radius = [30, 10, 5][count - 1];
        assertions
            .extend((0..count).map(|var| within(var, random.range(-radius, 1), random.range(1, radius))));
        let (mut solver, vars) = solver_for(count, &assertions);
        solver.options_mut().steps = Some(STEPS);
        // Local search finds most of these models, and would hide the rest of the solver.
        [random.pick(&names), random.pick(&["local-search", names[0]])]
            .iter()
            .for_each(|name| assert!(solver.options_mut().disable_tactic(name)));
        match solver.check() {
            Verdict::Sat => {
                let point = small_model(&solver, &vars).unwrap();
                assert!(
                    assertions.iter().all(|a| a.is_open_at(&point) || a.eval(&point) == 1),
                    "{assertions:?}"
                );
            }
            Verdict::Unsat => {
                assert_eq!(solutions(count, radius, &assertions).next(), None, "{assertions:?}");
                unsat += 1;
            }
            other => {
                assert!(
                    matches!(other, Verdict::Unknown(Reason::Steps | Reason::Incomplete(_))),
                    "{other:?} {assertions:?}"
                );
                println!("undecided {other:?} {assertions:?}");
                undecided += 1;
            }
        }
    });
    println!("{total} formulas with products: {unsat} unsat, {undecided} undecided");
    assert!(unsat > total / 10 && undecided <= total / 30);
}
