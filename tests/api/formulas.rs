//! Random formulas, and an evaluator for them that shares nothing with the solver.

pub use crate::choices::{Choices, property};
use bezout::{Op, Solver, Sort, Term, Value};

#[derive(Clone)]
pub enum Tree {
    Number(i64),
    Var(usize),
    Apply(Op, Vec<Tree>),
    /// There is a `k` with `t = p * k`, as `[t, p]`, or a `k` and an `l` with `t = p * k + q * l`, as `[t, p, q]`.
    Combination(Vec<Tree>),
}
use Tree::*;

impl std::fmt::Debug for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Number(n) => write!(f, "{n}"),
            Var(i) => write!(f, "x{i}"),
            Combination(parts) => write!(f, "(combination {parts:?})"),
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

/// A term with products, `div` and `mod` by any term, and `lcm`.
pub fn polynomial(random: &mut Choices, vars: usize, depth: u32) -> Tree {
    use Op::*;
    if depth == 0 || random.below(4) == 0 {
        return if random.below(2) == 0 { linear(random, vars) } else { Var(random.below(vars)) };
    }
    let op = random.pick(&[Mul, Mul, Mul, Mul, Add, Sub, Div, Mod, Lcm, Gcd]);
    Apply(op, vec![polynomial(random, vars, depth - 1), polynomial(random, vars, depth - 1)])
}

/// A formula over such terms, with witnesses in either polarity.
pub fn polynomial_formula(random: &mut Choices, vars: usize, depth: u32) -> Tree {
    use Op::*;
    let kind = random.below(if depth == 0 { 5 } else { 8 });
    match kind {
        0 | 1 => Combination((0..2 + kind).map(|_| polynomial(random, vars, 1)).collect()),
        2..=4 => Apply(
            random.pick(&[Divides, Eq, Eq, Distinct, Le, Lt]),
            vec![polynomial(random, vars, 2), polynomial(random, vars, 1)],
        ),
        5 | 6 => Apply(Not, vec![polynomial_formula(random, vars, depth - 1)]),
        _ => Apply(
            random.pick(&[Or, Xor]),
            vec![polynomial_formula(random, vars, depth - 1), polynomial_formula(random, vars, depth - 1)],
        ),
    }
}

pub fn within(var: usize, low: i64, high: i64) -> Tree {
    Apply(
        Op::And,
        vec![Apply(Op::Le, vec![Number(low), Var(var)]), Apply(Op::Le, vec![Var(var), Number(high)])],
    )
}

impl Tree {
    /// The value at `point`, with division by zero taken as zero, which is one of its legal meanings.
    pub fn eval(&self, point: &[i64]) -> i64 {
        let (op, arguments) = match self {
            Number(n) => return *n,
            Var(i) => return point[*i],
            Combination(parts) => {
                let step = parts[1..].iter().fold(0, |gcd, part| num_integer::gcd(gcd, part.eval(point)));
                return i64::from(num_integer::gcd(step, parts[0].eval(point)) == step);
            }
            Apply(op, arguments) => (op, arguments),
        };
        let at = |i: usize| arguments[i].eval(point);
        match op {
            Op::Add => (0..arguments.len()).map(at).sum(),
            Op::Sub => at(0) - at(1),
            Op::Mul => at(0) * at(1),
            Op::Div => at(0).checked_div_euclid(at(1)).unwrap_or(0),
            Op::Lcm => num_integer::lcm(at(0), at(1)),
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

    /// Whether some division has a zero divisor at `point`, so that the solver may choose another value.
    pub fn is_open_at(&self, point: &[i64]) -> bool {
        match self {
            Apply(Op::Mod | Op::Div, all) if all[1].eval(point) == 0 => true,
            Apply(_, all) | Combination(all) => all.iter().any(|a| a.is_open_at(point)),
            _ => false,
        }
    }

    pub fn build(&self, solver: &mut Solver, vars: &[Term]) -> Term {
        match self {
            Number(n) => solver.int(*n),
            Var(i) => vars[*i],
            Combination(parts) => {
                let parts: Vec<Term> = parts.iter().map(|part| part.build(solver, vars)).collect();
                let witnesses: Vec<Term> =
                    parts[1..].iter().map(|_| solver.declare("k", Sort::Int)).collect();
                let mut multiples = vec![solver.int(0)];
                multiples.extend(
                    witnesses.iter().zip(&parts[1..]).map(|(&k, &p)| solver.apply(Op::Mul, &[p, k]).unwrap()),
                );
                let sum = solver.apply(Op::Add, &multiples).unwrap();
                let equation = solver.apply(Op::Eq, &[parts[0], sum]).unwrap();
                solver.exists(&witnesses, equation).unwrap()
            }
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
