use super::{Found, Query, Search};
use crate::base::{Choices, Context, Tactic, property};
use crate::term::{Op, Sort, Term, Terms};

/// The points are the pairs of integers from -2 to 2.
const POINTS: usize = 25;

/// A term with its value at each point. Truth values are 0 and 1.
#[derive(Clone, Copy)]
struct Tabled {
    term: Term,
    values: [i64; POINTS],
}

struct Maker {
    terms: Terms,
    constants: [Tabled; 2],
}

impl Maker {
    fn new() -> Self {
        let mut terms = Terms::default();
        let mut constant = |name, stride: usize| Tabled {
            term: terms.declare_constant(name, Sort::Int),
            values: std::array::from_fn(|point| (point / stride % 5) as i64 - 2),
        };
        let constants = [constant("x", 1), constant("y", 5)];
        Self { terms, constants }
    }

    fn number(&mut self, value: i64) -> Tabled {
        Tabled { term: self.terms.number(value.into()), values: [value; POINTS] }
    }

    fn apply<const N: usize>(
        &mut self,
        op: Op,
        operands: [Tabled; N],
        meaning: fn([i64; N]) -> i64,
    ) -> Tabled {
        let term = self.terms.apply(op, &operands.map(|operand| operand.term)).unwrap();
        Tabled {
            term,
            values: std::array::from_fn(|point| meaning(operands.map(|operand| operand.values[point]))),
        }
    }

    fn integer(&mut self, random: &mut Choices, depth: usize) -> Tabled {
        match random.below(if depth == 0 { 2 } else { 6 }) {
            0 => self.constants[random.below(2)],
            1 => self.number(random.range(-3, 3)),
            2 => {
                let operands = [self.integer(random, depth - 1), self.integer(random, depth - 1)];
                self.apply(Op::Sub, operands, |[a, b]| a - b)
            }
            3 => {
                let operands = [self.integer(random, depth - 1), self.number(random.range(2, 3))];
                self.apply(Op::Mod, operands, |[a, b]| a.rem_euclid(b))
            }
            _ => {
                let operands = [
                    self.formula(random, 0),
                    self.integer(random, depth - 1),
                    self.integer(random, depth - 1),
                ];
                self.apply(Op::Ite, operands, |[condition, a, b]| if condition == 1 { a } else { b })
            }
        }
    }

    fn formula(&mut self, random: &mut Choices, depth: usize) -> Tabled {
        let choice = random.below(if depth == 0 { 2 } else { 5 });
        if choice < 2 {
            let operands = [self.integer(random, depth), self.constants[random.below(2)]];
            return if choice == 0 {
                self.apply(Op::Lt, operands, |[a, b]| (a < b).into())
            } else {
                self.apply(Op::Eq, operands, |[a, b]| (a == b).into())
            };
        }
        let [a, b, c] = [(); 3].map(|()| self.formula(random, depth - 1));
        match choice {
            2 => self.apply(Op::Implies, [a, b], |[a, b]| (a <= b).into()),
            3 => self.apply(Op::Xor, [a, b], |[a, b]| a ^ b),
            _ => self.apply(Op::Ite, [a, b, c], |[a, b, c]| if a == 1 { b } else { c }),
        }
    }
}

/// The search is asked directly, so no evaluator stands between a wrong `Sat` and the test.
#[test]
fn verdicts_agree_with_brute_force_across_scopes() {
    let mut cx = Context::default();
    cx.tactics = cx.tactics.without(Tactic::LocalSearch);
    let (mut satisfiable, mut refuted) = (0, 0);
    property(200, |random| {
        let (mut maker, mut search) = (Maker::new(), Search::default());
        for constant in maker.constants {
            let operands = [maker.number(-2), constant, maker.number(2)];
            search.assert(maker.apply(Op::Le, operands, |_| 1).term, &maker.terms, &cx).unwrap();
        }
        // Each assertion has a scope of its own.
        let mut asserted: Vec<Tabled> = Vec::new();
        for _ in 0..8 {
            if random.below(3) == 0 && asserted.pop().is_some() {
                search.pop();
            } else {
                let formula = maker.formula(random, 3);
                search.push(&cx).unwrap();
                search.assert(formula.term, &maker.terms, &cx).unwrap();
                asserted.push(formula);
            }
            let has_model =
                (0..POINTS).any(|point| asserted.iter().all(|formula| formula.values[point] == 1));
            search.assume(&[], &cx).unwrap();
            match search.solve(Query::assuming(&[]), &cx).unwrap() {
                Found::Sat { .. } if has_model => satisfiable += 1,
                Found::Unsat(_) if !has_model => refuted += 1,
                _ => panic!(
                    "brute force says that there is {}",
                    if has_model { "a model" } else { "no model" }
                ),
            }
        }
    });
    assert!(satisfiable > 200 && refuted > 100, "{satisfiable} and {refuted}");
    assert!(cx.counted(Tactic::FlattenIte.counter()) > 0);
}
