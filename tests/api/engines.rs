//! The default engine against the paper's pipeline.

use crate::formulas::*;
use bezout::{Engine, Op, Reason, Verdict};

/// An integer program with up to three variables and three gcd constraints.
fn program(random: &mut Choices, vars: usize) -> Vec<Tree> {
    let mut constraints = Vec::new();
    for _ in 0..random.range(0, 4) {
        constraints.push(Tree::Apply(Op::Ge, vec![linear(random, vars), Tree::Number(random.range(-8, 8))]));
    }
    for _ in 0..random.range(1, 3) {
        let gcd = Tree::Apply(Op::Gcd, vec![linear(random, vars), linear(random, vars)]);
        let relation = random.pick(&[Op::Le, Op::Eq, Op::Eq, Op::Distinct, Op::Ge]);
        constraints.push(Tree::Apply(relation, vec![gcd, Tree::Number(random.range(1, 6))]));
    }
    constraints
}

#[test]
fn the_engines_agree_on_programs_and_their_optima() {
    let (mut compared, mut unsat, mut slow) = (0, 0, 0);
    let total = property(300, |random| {
        let vars = random.range(1, 3) as usize;
        let (constraints, objective) = (program(random, vars), linear(random, vars));
        let start = std::time::Instant::now();
        let [ours, papers] = [Engine::Default, Engine::Reference].map(|engine| {
            let (mut solver, vars) = solver_for(vars, &[]);
            (solver.options_mut().engine, solver.options_mut().steps) =
                (engine, Some(crate::brute_force::STEPS));
            for constraint in &constraints {
                let term = constraint.build(&mut solver, &vars);
                solver.assert(term).unwrap();
            }
            let term = objective.build(&mut solver, &vars);
            solver.minimize(term).unwrap();
            (solver.check(), solver.optima().ok().map(<[_]>::to_vec))
        });
        if ours.0 != Verdict::Unknown(Reason::Steps) && papers.0 != Verdict::Unknown(Reason::Steps) {
            assert_eq!(ours, papers, "{objective:?} {constraints:?}");
            compared += 1;
            unsat += usize::from(ours.0 == Verdict::Unsat);
            slow += usize::from(start.elapsed().as_secs() >= 10);
        }
    });
    println!("{total} programs: {compared} decided by both ({slow} of them in 10 s or more), {unsat} unsat");
    assert!(compared >= total * 95 / 100 && unsat > total / 10);
}
