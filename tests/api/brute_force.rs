//! The whole solver against brute force.

use crate::choices::costly;
use crate::formulas::*;
use bezout::{Op, Optimum, Options, Reason, Verdict};
use std::time::{Duration, Instant};

/// About a second of search. A limit in steps keeps the tests repeatable.
pub const STEPS: u64 = 40_000_000;

struct Case {
    vars: usize,
    assertions: Vec<Tree>,
    radius: i64,
}

fn case(random: &mut Choices) -> Case {
    let vars = random.range(1, 4) as usize;
    let mut assertions: Vec<Tree> = (0..random.range(1, 5)).map(|_| formula(random, vars, 2)).collect();
    let radius = [60, 20, 8, 5][vars - 1];
    for var in 0..vars * random.range(0, 1) as usize {
        assertions.push(within(var, random.range(-radius, 1), random.range(1, radius)));
    }
    Case { vars, assertions, radius }
}

/// Checks a verdict, and tells whether there was one.
fn is_decided_correctly(
    verdict: &Verdict,
    solver: &bezout::Solver,
    vars: &[bezout::Term],
    case: &Case,
) -> bool {
    let assertions = &case.assertions;
    match verdict {
        Verdict::Sat => {
            let holds =
                |point: Vec<i64>| assertions.iter().all(|a| a.is_open_at(&point) || a.eval(&point) == 1);
            assert!(small_model(solver, vars).is_none_or(holds), "{assertions:?}");
        }
        Verdict::Unsat => {
            assert_eq!(solutions(case.vars, case.radius, assertions).next(), None, "{assertions:?}")
        }
        other => assert_eq!(*other, Verdict::Unknown(Reason::Steps), "{assertions:?}"),
    }
    !matches!(verdict, Verdict::Unknown(_))
}

#[test]
fn verdicts_agree_with_brute_force() {
    let (mut unsat, mut undecided, mut slow) = (0, 0, 0);
    let total = property(costly(4000), |random| {
        let case = case(random);
        let (mut solver, vars) = solver_for(case.vars, &case.assertions);
        solver.options_mut().steps = Some(STEPS);
        let start = Instant::now();
        let verdict = solver.check();
        let late = start.elapsed() > Duration::from_secs(1);
        unsat += usize::from(verdict == Verdict::Unsat);
        if is_decided_correctly(&verdict, &solver, &vars, &case) {
            slow += usize::from(late);
        } else {
            println!("undecided {:?}", case.assertions);
            undecided += 1;
        }
    });
    println!("{total} formulas: {unsat} unsat, {undecided} undecided, {slow} more took over a second");
    assert!(unsat > total / 10 && undecided <= total / 1000);
}

#[test]
fn answers_are_the_same_with_any_one_tactic_off_and_with_all() {
    let mut compared = 0;
    let total = property(costly(1000), |random| {
        let case = case(random);
        let names: Vec<&str> = Options::tactic_names().collect();
        let verdicts = [&[], &[random.pick(&names)][..], &names].map(|off| {
            let (mut solver, vars) = solver_for(case.vars, &[]);
            solver.options_mut().steps = Some(STEPS / 10);
            off.iter().for_each(|name| assert!(solver.options_mut().disable_tactic(name)));
            for assertion in &case.assertions {
                let term = assertion.build(&mut solver, &vars);
                solver.assert(term).unwrap();
            }
            let verdict = solver.check();
            is_decided_correctly(&verdict, &solver, &vars, &case).then_some(verdict)
        });
        if let [Some(with), Some(without_one), Some(without)] = verdicts {
            assert!(with == without_one && with == without, "{:?}", case.assertions);
            compared += 1;
        }
    });
    assert!(compared > total * 95 / 100);
}

#[test]
fn optima_agree_with_brute_force() {
    let (mut attained, mut unbounded, mut undecided) = (0, 0, 0);
    let total = property(costly(1000), |random| {
        let (case, maximise) = (case(random), random.below(2) == 0);
        let objective = integer(random, case.vars, 1);
        let (mut solver, vars) = solver_for(case.vars, &case.assertions);
        solver.options_mut().steps = Some(STEPS);
        let term = objective.build(&mut solver, &vars);
        if maximise { solver.maximize(term) } else { solver.minimize(term) }.unwrap();
        let (verdict, context) = (solver.check(), format!("{objective:?} {:?}", case.assertions));
        if !is_decided_correctly(&verdict, &solver, &vars, &case) {
            println!("undecided {context}");
            undecided += 1;
        }
        let sign = if maximise { -1 } else { 1 };
        match solver.optima().ok().filter(|_| verdict == Verdict::Sat).map(|optima| optima[0].clone()) {
            Some(Optimum::Attained(best)) => {
                assert_eq!(solver.value(term).unwrap(), bezout::Value::Int(best.clone()), "{context}");
                let is_better =
                    |point: Vec<i64>| bezout::Int::from(objective.eval(&point) * sign) < &best * sign;
                assert!(!solutions(case.vars, case.radius, &case.assertions).any(is_better), "{context}");
                attained += 1;
            }
            Some(Optimum::Unbounded) => {
                let far = Tree::Apply(
                    if maximise { Op::Ge } else { Op::Le },
                    vec![objective, Tree::Number(-sign * 1_000_000)],
                );
                let (mut solver, _) = solver_for(case.vars, &[&case.assertions[..], &[far]].concat());
                solver.options_mut().steps = Some(STEPS);
                assert_ne!(solver.check(), Verdict::Unsat, "{context}");
                unbounded += 1;
            }
            other => assert_eq!(other, None, "{context}"),
        }
    });
    println!("{total} objectives: {attained} attained, {unbounded} unbounded, {undecided} undecided");
    assert!(attained > total / 5 && unbounded > total / 20 && undecided <= total / 100);
}
