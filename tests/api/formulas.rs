//! Random formulas, and an evaluator for them that shares nothing with the solver.

pub use crate::choices::{Choices, property};
use bezout::{Op, Solver, Sort, Term, Value};

#[derive(Clone)]
pub enum Tree {
    Number(i64),
    Var(usize),
    Apply(Op, Vec<Tree>),
}
use Tree::*;

impl std::fmt::Debug for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Number(n) => write!(f, "{n}"),
            Var(i) => write!(f, "x{i}"),
            Apply(op, arguments) => write!(
                f,
                "({}{})",
                op.name(),
                arguments.iter().map(|a| format!(" {a:?}")).collect::<String>()
            ),
        }
    }
}

pub fn linear(random: &mut Choices, vars: usize) -> Tree {
    let mut terms = vec![Number(random.range(-6, 6) * random.range(0, 1))];
    for _ in 0..random.pick(&[0, 1, 1, 1, 1, 2, 2, 2, 3]) {
        let factor = random.pick(&[-3, -2, -1, -1, 1, 1, 1, 1, 2, 3, 4]);
        terms.push(Apply(Op::Mul, vec![Number(factor), Var(random.range(0, vars as i64 - 1) as usize)]));
    }
    Apply(Op::Add, terms)
}

pub fn integer(random: &mut Choices, vars: usize, depth: u32) -> Tree {
    let kind = if depth == 0 { 99 } else { random.range(0, 19) };
    let mut inner = || integer(random, vars, depth - 1);
    match kind {
        0..=3 => Apply(Op::Gcd, vec![inner(), inner()]),
        4 => Apply(Op::Mod, vec![inner(), inner()]),
        5 => Apply(Op::Abs, vec![inner()]),
        9 => {
            // A conditional step of Euclid's algorithm, which is sometimes wrong.
            let (a, b, test) = (inner(), inner(), formula(random, vars, 0));
            let mut less = |x: &Tree, y: &Tree| {
                Apply(
                    Op::Sub,
                    vec![Apply(Op::Mul, vec![Number(random.pick(&[1, 1, 2])), x.clone()]), y.clone()],
                )
            };
            let first = Apply(Op::Ite, vec![test.clone(), less(&a, &b), a.clone()]);
            Apply(Op::Gcd, vec![first, Apply(Op::Ite, vec![test, b.clone(), less(&b, &a)])])
        }
        6 => Apply(Op::Sub, vec![inner(), inner()]),
        7 => {
            let operands = vec![inner(), Number(random.pick(&[-3, 2, 3, 4]))];
            Apply(random.pick(&[Op::Div, Op::Mod]), operands)
        }
        8 => {
            let (then, otherwise) = (inner(), inner());
            Apply(Op::Ite, vec![formula(random, vars, 0), then, otherwise])
        }
        _ => linear(random, vars),
    }
}

pub fn formula(random: &mut Choices, vars: usize, depth: u32) -> Tree {
    use Op::*;
    match random.range(0, if depth == 0 { 4 } else { 9 }) {
        0..=4 => {
            let op = random.pick(&[Divides, Divides, Divides, Eq, Eq, Distinct, Le, Lt, Ge]);
            let depth = random.pick(&[0, 1, 1, 2]).min(depth + 1);
            Apply(op, vec![integer(random, vars, depth), integer(random, vars, depth)])
        }
        5 | 6 => Apply(Not, vec![formula(random, vars, depth - 1)]),
        _ => {
            let op = random.pick(&[And, Or, Or, Implies, Xor, Eq, Ite]);
            Apply(op, (0..2 + usize::from(op == Ite)).map(|_| formula(random, vars, depth - 1)).collect())
        }
    }
}

pub fn within(var: usize, low: i64, high: i64) -> Tree {
    Apply(
        Op::And,
        vec![Apply(Op::Le, vec![Number(low), Var(var)]), Apply(Op::Le, vec![Var(var), Number(high)])],
    )
}

impl Tree {
    /// The value at `point`, with `mod` by zero taken as zero, which is one of its legal meanings.
    pub fn eval(&self, point: &[i64]) -> i64 {
        let (op, arguments) = match self {
            Number(n) => return *n,
            Var(i) => return point[*i],
            Apply(op, arguments) => (op, arguments),
        };
        let at = |i: usize| arguments[i].eval(point);
        match op {
            Op::Add => (0..arguments.len()).map(at).sum(),
            Op::Sub => at(0) - at(1),
            Op::Mul => at(0) * at(1),
            Op::Div => at(0).div_euclid(at(1)),
            Op::Mod => at(0).checked_rem_euclid(at(1)).unwrap_or(0),
            Op::Abs => at(0).abs(),
            Op::Gcd => num_integer::gcd(at(0), at(1)),
            Op::Ite => at(if at(0) == 1 { 1 } else { 2 }),
            Op::Not => 1 - at(0),
            Op::And => at(0) & at(1),
            Op::Or => at(0) | at(1),
            Op::Xor | Op::Distinct => i64::from(at(0) != at(1)),
            Op::Eq => i64::from(at(0) == at(1)),
            Op::Implies | Op::Le => i64::from(at(0) <= at(1)),
            Op::Lt => i64::from(at(0) < at(1)),
            Op::Ge => i64::from(at(0) >= at(1)),
            Op::Divides => i64::from(at(1).checked_rem(at(0)) == Some(0)),
            other => panic!("{other:?} is never generated"),
        }
    }

    /// Whether some `mod` has a zero divisor at `point`, so that the solver may choose another value.
    pub fn is_open_at(&self, point: &[i64]) -> bool {
        matches!(self, Apply(op, all) if (*op == Op::Mod && all[1].eval(point) == 0) || all.iter().any(|a| a.is_open_at(point)))
    }

    pub fn build(&self, solver: &mut Solver, vars: &[Term]) -> Term {
        match self {
            Number(n) => solver.int(*n),
            Var(i) => vars[*i],
            Apply(op, arguments) => {
                let arguments: Vec<Term> =
                    arguments.iter().map(|argument| argument.build(solver, vars)).collect();
                solver.apply(*op, &arguments).unwrap()
            }
        }
    }
}

/// A solver over `x0`, `x1`, ... with the given assertions.
pub fn solver_for(vars: usize, assertions: &[Tree]) -> (Solver, Vec<Term>) {
    let mut solver = Solver::new();
    let vars: Vec<Term> = (0..vars).map(|i| solver.declare(&format!("x{i}"), Sort::Int)).collect();
    for assertion in assertions {
        let term = assertion.build(&mut solver, &vars);
        solver.assert(term).unwrap();
    }
    (solver, vars)
}

/// The model, if it fits the test's evaluator.
pub fn small_model(solver: &Solver, vars: &[Term]) -> Option<Vec<i64>> {
    let value = |&var: &Term| match solver.value(var).unwrap() {
        Value::Int(n) => n.to_i64().filter(|n| n.abs() < 1 << 48),
        other => panic!("{other} is no integer"),
    };
    vars.iter().map(value).collect()
}

/// The points of `[-radius, radius]^vars` where all `assertions` hold.
pub fn solutions(vars: usize, radius: i64, assertions: &[Tree]) -> impl Iterator<Item = Vec<i64>> {
    let side = 2 * radius + 1;
    let points = (0..side.pow(vars as u32))
        .map(move |n| (0..vars as u32).map(|i| n / side.pow(i) % side - radius).collect::<Vec<_>>());
    points.filter(|point| assertions.iter().all(|assertion| assertion.eval(point) == 1))
}
