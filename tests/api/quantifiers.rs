//! Universals over integers and recursive definitions, against brute force.

use crate::choices::{Choices, property};
use bezout::{Op, Script, Solver, Sort, Term, Verdict};

/// Wider than the ranges that are written out case by case.
const RADIUS: i64 = 150;

/// `a*x + b*u + c` is negative, or with a modulus, is a multiple of it.
#[derive(Debug)]
struct Atom([i64; 3], Option<i64>);

impl Atom {
    fn draw(random: &mut Choices) -> Self {
        let modulus = (random.below(4) == 0).then(|| random.range(2, 4));
        Self([random.range(-5, 5), random.range(-5, 5), random.range(-40, 40)], modulus)
    }

    fn holds(&self, x: i64, u: i64) -> bool {
        let value = self.0[0] * x + self.0[1] * u + self.0[2];
        self.1.map_or(value < 0, |modulus| value % modulus == 0)
    }

    fn build(&self, solver: &mut Solver, x: Term, u: Term) -> Term {
        let [a, b, c] = self.0.map(|n| solver.int(n));
        let parts = [solver.apply(Op::Mul, &[a, x]).unwrap(), solver.apply(Op::Mul, &[b, u]).unwrap(), c];
        let (sum, other) = (solver.apply(Op::Add, &parts).unwrap(), solver.int(self.1.unwrap_or(0)));
        solver.apply(if self.1.is_some() { Op::Divides } else { Op::Gt }, &[other, sum]).unwrap()
    }
}

#[test]
fn counterexamples_decide_linear_universals() {
    let (mut unsat, mut fired) = (0, 0);
    let total = property(150, |random| {
        let clauses: Vec<[Atom; 3]> =
            (0..random.range(1, 3)).map(|_| std::array::from_fn(|_| Atom::draw(random))).collect();
        let mut solver = Solver::new();
        let [x, u] = ["x", "u"].map(|name| solver.declare(name, Sort::Int));
        let [low, high] = [-RADIUS, RADIUS].map(|n| solver.int(n));
        let [x_fits, u_fits] = [x, u].map(|term| solver.apply(Op::Le, &[low, term, high]).unwrap());
        solver.assert(x_fits).unwrap();
        for clause in &clauses {
            let atoms = clause.each_ref().map(|atom| atom.build(&mut solver, x, u));
            let claim = solver.apply(Op::Or, &atoms).unwrap();
            let body = solver.apply(Op::Implies, &[u_fits, claim]).unwrap();
            let universal = solver.forall(&[u], body).unwrap();
            solver.assert(universal).unwrap();
        }
        let holds = |x, u| clauses.iter().all(|clause| clause.iter().any(|atom| atom.holds(x, u)));
        let has_model = (-RADIUS..=RADIUS).any(|x| (-RADIUS..=RADIUS).all(|u| holds(x, u)));
        assert_eq!(solver.check(), if has_model { Verdict::Sat } else { Verdict::Unsat }, "{clauses:?}");
        unsat += usize::from(!has_model);
        fired += solver.statistics().filter(|&(name, count)| name == "counterexamples" && count > 0).count();
    });
    assert!(unsat > total / 10 && unsat < total && fired > total / 10, "{unsat} {fired}");
}

/// `f(n)` is 0 where `low <= -n <= high`, and otherwise `1 + f(factor * n + step)`.
#[derive(Debug)]
struct Recursion {
    low: i64,
    high: Option<i64>,
    factor: i64,
    step: i64,
}

impl Recursion {
    /// The number of calls that `f(n)` makes, unless they seem to have no end.
    fn depth(&self, mut n: i64) -> Option<usize> {
        for depth in 0..200 {
            if -n >= self.low && self.high.is_none_or(|high| -n <= high) {
                return Some(depth);
            }
            n = self.factor * n + self.step;
        }
        None
    }
}

#[test]
fn a_recursive_definition_allows_sat_only_if_it_terminates() {
    let (mut total, mut endless) = (0, 0);
    property(300, |random| {
        let recursion = Recursion {
            low: random.range(-3, 3),
            high: (random.below(2) == 0).then(|| random.range(-3, 3)),
            factor: random.range(-1, 1),
            step: random.range(-2, 2),
        };
        let Recursion { low, high, factor, step } = recursion;
        let high = high.map_or(String::new(), |high| high.to_string());
        let argument = random.range(-20, 20);
        let script = format!(
            "(define-fun-rec f ((n Int)) Int (ite (<= {low} (- n) {high}) 0 (+ 1 (f (+ (* {factor} n) {step})))))
            (check-sat) (eval (f {argument}))"
        );
        let mut output = Vec::new();
        Script::new(Default::default()).run(script.as_bytes(), &mut output).unwrap();
        let text = String::from_utf8(output).unwrap();
        if (-30..30).any(|n| recursion.depth(n).is_none()) {
            assert!(text.starts_with("un") && text.contains("(error"), "{script}\n{text}");
            endless += 1;
        } else if text.starts_with("sat") {
            assert_eq!(text, format!("sat\n{}\n", recursion.depth(argument).unwrap()), "{script}");
            total += 1;
        }
    });
    assert!(total > 10 && endless > 10, "{total} {endless}");
}
