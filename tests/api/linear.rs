//! Plain linear problems against brute force, in the shapes that the preprocessing and the cuts look for.

use crate::choices::costly;
use crate::formulas::Tree::{Apply, Number, Var};
use crate::formulas::*;
use bezout::{Op, Verdict};

const VARS: usize = 4;
const RADIUS: i64 = 4;

fn var(random: &mut Choices) -> Tree {
    Var(random.range(0, VARS as i64 - 1) as usize)
}

fn weighted_sum(random: &mut Choices, size: i64) -> Tree {
    Apply(
        Op::Add,
        (0..random.range(2, 4))
            .map(|_| Apply(Op::Mul, vec![Number(random.range(-size, size)), var(random)]))
            .collect(),
    )
}

fn compare(random: &mut Choices, left: Tree, size: i64) -> Tree {
    Apply(random.pick(&[Op::Eq, Op::Le, Op::Ge, Op::Distinct]), vec![left, Number(random.range(-size, size))])
}

/// A program counter after some steps, each of which goes by the cases of the one before.
fn counter(random: &mut Choices, steps: u32) -> Tree {
    let flag = |random: &mut Choices| Apply(Op::Le, vec![var(random), Number(random.range(-2, 2))]);
    let mut current = Apply(Op::Ite, vec![flag(random), Number(0), Number(1)]);
    for _ in 0..steps {
        let mut next = current.clone();
        for _ in 0..2 {
            let case = Apply(
                random.pick(&[Op::Eq, Op::Eq, Op::Distinct]),
                vec![current.clone(), Number(random.range(0, 3))],
            );
            let stay = if random.range(0, 1) == 0 { current.clone() } else { Number(random.range(0, 3)) };
            next = Apply(
                Op::Ite,
                vec![case, Apply(Op::Ite, vec![flag(random), Number(random.range(0, 3)), stay]), next],
            );
        }
        current = next;
    }
    current
}

fn constraint(random: &mut Choices) -> Tree {
    match random.range(0, 7) {
        0 | 1 => {
            let (sum, low) = (weighted_sum(random, 12), random.range(-9, 9));
            let high = Number(low + random.range(0, 4));
            Apply(
                Op::And,
                vec![Apply(Op::Le, vec![Number(low), sum.clone()]), Apply(Op::Le, vec![sum, high])],
            )
        }
        2 => {
            let scaled = Apply(Op::Mul, vec![Number(random.pick(&[1, 1, -2])), counter(random, 2)]);
            let left = if random.range(0, 2) == 0 {
                Apply(Op::Sub, vec![scaled, counter(random, 1)])
            } else {
                scaled
            };
            compare(random, left, 3)
        }
        3 => {
            let (defined, sum) = (var(random), weighted_sum(random, 2));
            let test = compare(random, sum, 2);
            let mut half = |test: Tree| {
                Apply(Op::Implies, vec![test, Apply(Op::Eq, vec![defined.clone(), linear(random, VARS)])])
            };
            Apply(Op::And, vec![half(test.clone()), half(Apply(Op::Not, vec![test]))])
        }
        4 => {
            let chosen = var(random);
            Apply(
                Op::Or,
                (0..2).map(|_| Apply(Op::Eq, vec![chosen.clone(), Number(random.range(-3, 3))])).collect(),
            )
        }
        5 => Apply(Op::Or, vec![constraint(random), constraint(random)]),
        _ => {
            let sum = weighted_sum(random, 3);
            compare(random, sum, 3)
        }
    }
}

#[test]
fn linear_verdicts_agree_with_brute_force() {
    let mut unsat = 0;
    let total = property(costly(3000), |random| {
        let mut bounds =
            |var| if random.range(0, 2) == 0 { within(var, 0, 1) } else { within(var, -RADIUS, RADIUS) };
        let mut assertions: Vec<Tree> = (0..VARS).map(&mut bounds).collect();
        assertions.extend((0..random.range(1, 5)).map(|_| constraint(random)));
        let expected =
            if solutions(VARS, RADIUS, &assertions).next().is_some() { Verdict::Sat } else { Verdict::Unsat };
        assert_eq!(solver_for(VARS, &assertions).0.check(), expected, "{assertions:?}");
        unsat += usize::from(expected == Verdict::Unsat);
    });
    assert!(unsat > total / 10);
}
