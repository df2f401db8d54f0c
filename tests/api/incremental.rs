//! Random command sequences against a fresh solver on the live assertions.

use crate::brute_force::STEPS;
use crate::choices::costly;
use crate::formulas::*;
use bezout::{Op, Solver, Sort, Term, Verdict};

/// A formula that may have a function in it, or be an equation or a pair of bounds to solve.
fn random_term(random: &mut Choices, solver: &mut Solver, vars: &[Term], function: bezout::Function) -> Term {
    let mut leaves = vars.to_vec();
    let argument = linear(random, vars.len()).build(solver, vars);
    leaves.push(solver.call(function, &[argument]).unwrap());
    let tree = match random.range(0, 7) {
        0 => Tree::Apply(
            Op::Eq,
            vec![Tree::Var(random.range(0, 3) as usize), integer(random, leaves.len(), 1)],
        ),
        1 => within(random.range(0, 3) as usize, 0, 1),
        2..=4 => {
            let mut side =
                || Tree::Apply(Op::Le, vec![linear(random, leaves.len()), linear(random, leaves.len())]);
            Tree::Apply(Op::Or, vec![side(), side()])
        }
        _ => formula(random, leaves.len(), 1),
    };
    tree.build(solver, &leaves)
}

/// Terms are made from seeds, so that any solver can make them again.
struct Session {
    solver: Solver,
    vars: Vec<Term>,
    function: bezout::Function,
}

impl Session {
    fn new() -> Self {
        let (mut solver, vars) = solver_for(4, &[]);
        solver.options_mut().steps = Some(STEPS / 10);
        Self { function: solver.declare_function("f", &[Sort::Int], Sort::Int), solver, vars }
    }

    fn term(&mut self, seed: u64) -> Term {
        random_term(&mut Choices::seeded(seed), &mut self.solver, &self.vars, self.function)
    }

    fn verdict_of(seeds: impl IntoIterator<Item = u64>) -> Verdict {
        let mut fresh = Self::new();
        for seed in seeds {
            let term = fresh.term(seed);
            fresh.solver.assert(term).unwrap();
        }
        fresh.solver.check()
    }
}

#[test]
fn command_sequences_answer_as_a_fresh_solver_does_and_cores_are_unsat() {
    let (mut cores, mut models) = (0, 0);
    let mut undecided = 0;
    let total = property(costly(200), |random| {
        let mut session = Session::new();
        session.solver.options_mut().minimal_cores = random.below(2) == 0;
        // Each live assertion, with whether it is tracked.
        let mut scopes: Vec<Vec<(u64, bool)>> = vec![Vec::new()];
        for _ in 0..60 {
            let (command, next) = (random.range(0, 19), random.range(0, 1 << 30) as u64);
            match command {
                0..=2 => session.solver.push().map(|()| scopes.push(Vec::new())).unwrap(),
                3..=5 if scopes.len() > 1 => session.solver.pop().map(|()| _ = scopes.pop()).unwrap(),
                3..=5 => assert!(session.solver.pop().is_err()),
                6..=13 => {
                    let (term, tracked) = (session.term(next), command > 10);
                    if tracked { session.solver.assert_tracked(term) } else { session.solver.assert(term) }
                        .unwrap();
                    scopes.last_mut().unwrap().push((next, tracked));
                }
                _ => {
                    let assumed: Vec<u64> = (next..next + command as u64 % 3).collect();
                    let terms: Vec<Term> = assumed.iter().map(|&seed| session.term(seed)).collect();
                    let verdict = session.solver.check_assuming(&terms).unwrap();
                    let live: Vec<_> = scopes
                        .concat()
                        .into_iter()
                        .chain(assumed.into_iter().map(|seed| (seed, true)))
                        .collect();
                    let expected = Session::verdict_of(live.iter().map(|entry| entry.0));
                    let gave_up = Verdict::Unknown(bezout::Reason::Steps);
                    assert!(
                        verdict == gave_up
                            || expected == gave_up
                            || (verdict == expected && !matches!(verdict, Verdict::Unknown(_))),
                        "{verdict:?} {expected:?}"
                    );
                    undecided += usize::from(verdict == gave_up || expected == gave_up);
                    models += usize::from(verdict == Verdict::Sat);
                    if let Ok(core) = session.solver.unsat_core().map(<[Term]>::to_vec) {
                        let kept = live
                            .iter()
                            .filter(|(seed, tracked)| !tracked || core.contains(&session.term(*seed)));
                        assert_ne!(
                            Session::verdict_of(kept.map(|entry| entry.0).collect::<Vec<_>>()),
                            Verdict::Sat
                        );
                        cores += 1;
                    }
                }
            }
        }
    });
    println!("{models} models, {cores} cores, {undecided} checks at the limit");
    assert!(cores > total / 2 && models > total / 2 && undecided * 100 < models + cores);
}
