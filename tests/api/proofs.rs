//! Proofs of random refutations: they check, and never for a script that has a model.

use crate::choices::{costly, is_thorough};
use crate::formulas::*;
use bezout::{Solver, Verdict};
use bezout_check::Checker;

const RADIUS: i64 = 4;
/// For a check, and again for its proof. What takes more is a hole.
const STEPS: u64 = 2_000_000;

fn accepts(script: &str, proof: &str) -> bool {
    Checker::default().check(script, proof).is_ok_and(|report| report.is_complete())
}

fn solver(vars: usize, assertions: &[Tree]) -> Solver {
    let mut solver = Solver::new();
    (solver.options_mut().proofs, solver.options_mut().steps) = (true, Some(STEPS));
    let vars: Vec<_> = (0..vars).map(|i| solver.declare(&format!("x{i}"), bezout::Sort::Int)).collect();
    for assertion in assertions {
        let term = assertion.build(&mut solver, &vars);
        solver.assert(term).unwrap();
    }
    solver
}

/// Changes one number in `tree`.
fn nudge(tree: &mut Tree, random: &mut Choices) {
    match tree {
        Tree::Number(n) => *n += random.pick(&[1, -1, 2]),
        Tree::Var(_) => *tree = Tree::Number(random.range(-3, 3)),
        Tree::Apply(_, parts) | Tree::Combination(parts) => {
            let place = random.below(parts.len());
            nudge(&mut parts[place], random);
        }
    }
}

/// Changes one word of one line: to a word of another line, or to one that differs in its sign.
fn forge(proof: &str, random: &mut Choices) -> String {
    let mut words: Vec<String> =
        proof.replace('(', "( ").replace(')', " )").split(' ').map(String::from).collect();
    let (place, other) = (random.below(words.len()), words[random.below(words.len())].clone());
    words[place] = if random.below(2) == 0 { other } else { format!("-{}", words[place]).replace("--", "") };
    words.join(" ")
}

/// Checks the proofs of random refutations. At least `percent` percent of them must have no hole.
fn proofs_check(cases: u32, percent: usize, make: fn(&mut Choices, usize, u32) -> Tree) {
    let (mut refuted, mut complete, mut twins) = (0, 0, 0);
    property(costly(cases), |random| {
        let vars = random.range(1, 3) as usize;
        let mut assertions: Vec<Tree> = (0..random.range(2, 4)).map(|_| make(random, vars, 1)).collect();
        let mut refuter = solver(vars, &assertions);
        if refuter.check() != Verdict::Unsat {
            return;
        }
        let (script, proof) = (refuter.to_smt2().unwrap(), refuter.proof().unwrap().to_string());
        let report =
            Checker::default().check(&script, &proof).unwrap_or_else(|error| panic!("{error}\n{script}"));
        (refuted, complete) = (refuted + 1, complete + usize::from(report.is_complete()));
        if !report.is_complete() {
            println!("{:?}\n{script}", report.holes);
        }
        for _ in 0..6 {
            let place = random.below(assertions.len());
            nudge(&mut assertions[place], random);
            if solutions(vars, RADIUS, &assertions).next().is_some() {
                let twin = solver(vars, &assertions).to_smt2().unwrap();
                assert!(!accepts(&twin, &proof), "{twin}");
                for forged in (0..8).map(|_| forge(&proof, random)) {
                    assert!(!accepts(&twin, &forged), "{twin}\n{forged}");
                }
                twins += 1;
                break;
            }
        }
    });
    println!("{refuted} refuted, {complete} with no hole, {twins} satisfiable twins");
    // `percent` is what the cases of a thorough run reach, so that a new hole fails the test. Other cases may have a
    // few more.
    let has_other_cases =
        ["BEZOUT_SEED", "BEZOUT_CASES"].iter().any(|name| std::env::var(name).is_ok()) || !is_thorough();
    let least = if has_other_cases { percent - 8 } else { percent };
    assert!(twins > refuted / 4 && refuted > 0 && complete * 100 >= refuted * least);
}

#[test]
fn proofs_of_divisibility_check_only_for_their_scripts() {
    proofs_check(1500, 98, formula);
}

#[test]
fn proofs_of_products_check_only_for_their_scripts() {
    proofs_check(400, 78, polynomial_formula);
}
