//! Tests of the graph, and the means with which the tests of other folders make graphs and evaluate them.

use super::{Binding, Expr, Form, Formula, Graph, NodeId, Rewriter, Shape, Substitution, View, node_value};
use crate::base::{Choices, Context, Stop, Tactic, property};
use crate::num::{Int, grid};
use crate::term::{Function, Model, Op, Sort};

/// The value of every node at one point. Truth values are 0 and 1, and a division by zero gives 0.
pub struct Valuation {
    values: Vec<Int>,
}

impl Valuation {
    pub fn holds(&self, formula: Formula) -> bool {
        self.values[formula.node().index()].is_one() == formula.is_positive()
    }

    pub fn form(&self, form: &Form) -> Int {
        form.eval_with(|term| &self.values[term.index()])
    }

    pub fn expr(&self, expr: &Expr) -> Int {
        match expr {
            Expr::Bool(formula) => truth(self.holds(*formula)),
            Expr::Int(form) => self.form(form),
        }
    }
}

impl Graph {
    /// Declares the functions `0..N` as constants of one sort.
    pub fn first_constants<const N: usize>(&mut self, sort: Sort) -> [Expr; N] {
        std::array::from_fn(|index| {
            self.declare(Function::new(index), sort);
            self.constant(Function::new(index))
        })
    }

    /// Declares the functions `0..N` as integer constants.
    pub fn first_integers<const N: usize>(&mut self) -> [Form; N] {
        self.first_constants(Sort::Int).map(Expr::into_form)
    }

    /// Declares the function `index` as a variable.
    pub fn numbered_variable(&mut self, index: usize, sort: Sort) -> NodeId {
        self.declare(Function::new(index), sort);
        self.variable(Function::new(index))
    }

    /// Evaluates all nodes, where the constant or variable of function `i` is `point[i]`.
    pub fn valuation(&self, point: &[Int]) -> Valuation {
        self.valuation_with(point, |_| false)
    }

    /// Evaluates all nodes at `point`, where `holds` gives the truth of the bits and the quantifiers.
    pub fn valuation_with(&self, point: &[Int], holds: impl Fn(NodeId) -> bool) -> Valuation {
        let model = Model::default();
        let mut known = Valuation { values: Vec::with_capacity(self.len()) };
        for node in self.ids() {
            let value = match (self.shape(node), self.view(node)) {
                (Shape::IntConstant(name) | Shape::BoolConstant(name) | Shape::Variable(name), _) => {
                    point[name.index()].clone()
                }
                // A modulus may be positive only by an assertion, and where that fails any value will do.
                (_, View::Remainder { modulus, .. }) if !known.form(modulus).is_positive() => Int::ZERO,
                (_, view) => node_value(view, |child| &known.values[child.index()], &model)
                    .unwrap_or_else(|| truth(holds(node))),
            };
            known.values.push(value);
        }
        known
    }
}

impl Choices {
    /// A combination of `forms` with coefficients up to 2, plus a number up to 3.
    pub fn small_combination(&mut self, forms: &[Form]) -> Form {
        let mut sum = Form::number(self.range(-3, 3));
        for form in forms {
            sum.add_scaled(&self.range(-2, 2).into(), form);
        }
        sum
    }
}

fn truth(holds: bool) -> Int {
    Int::from(u32::from(holds))
}

/// What `op` means, with 0 for the result of a division by zero.
fn meaning(op: Op, operands: &[Int]) -> Int {
    let (a, b) = (&operands[0], &operands[1]);
    match op {
        Op::Or => a.max(b).clone(),
        Op::Xor => truth(a != b),
        Op::Eq => truth(a == b),
        Op::Le => truth(a <= b),
        Op::Divides => truth(!a.is_zero() && b.modulo(a).is_zero()),
        Op::Ite => operands[if a.is_one() { 1 } else { 2 }].clone(),
        Op::And | Op::Mul => a * b,
        Op::Div | Op::Mod if b.is_zero() => Int::ZERO,
        Op::Div => (a - a.modulo(b)).div_exact(b),
        Op::Mod => a.modulo(b),
        Op::Gcd => a.gcd(b),
        Op::Lcm => a.lcm(b),
        _ => unreachable!("the operator is not drawn"),
    }
}

/// The formulas and the forms that have been made so far, from which the next operands are drawn.
struct Pool {
    formulas: Vec<Formula>,
    forms: Vec<Form>,
}

impl Pool {
    fn operand(&self, sort: Sort, random: &mut Choices) -> Expr {
        if sort == Sort::Bool {
            let formula = random.pick(&self.formulas);
            return Expr::Bool(if random.below(2) == 0 { formula } else { !formula });
        }
        let form = self.forms[random.below(self.forms.len())].clone();
        Expr::Int(if random.below(2) == 0 { form } else { random.small_combination(&[form]) })
    }

    fn application(&self, random: &mut Choices) -> (Op, Vec<Expr>) {
        let (op, sorts): (Op, &[Sort]) = match random.below(8) {
            0 => (random.pick(&[Op::And, Op::Or, Op::Xor, Op::Eq]), &[Sort::Bool; 2]),
            1 => (Op::Ite, &[Sort::Bool; 3]),
            2 => (Op::Ite, &[Sort::Bool, Sort::Int, Sort::Int]),
            3..=5 => (random.pick(&[Op::Eq, Op::Le, Op::Divides]), &[Sort::Int; 2]),
            _ => (random.pick(&[Op::Mul, Op::Div, Op::Mod, Op::Gcd, Op::Lcm]), &[Sort::Int; 2]),
        };
        (op, sorts.iter().map(|&sort| self.operand(sort, random)).collect())
    }
}

#[test]
fn what_is_made_for_an_operator_has_its_value() {
    let cx = Context::default();
    property(400, |random| {
        let mut rewriter = Rewriter::default();
        let [x, y] = rewriter.graph.first_integers();
        let formulas = vec![Formula::TRUE, rewriter.non_negative(x.clone()), rewriter.zero(&x - &y)];
        let tree = rewriter.int_ite(formulas[1], Form::number(3), Form::number(random.range(-2, 2)));
        let mut pool = Pool { formulas, forms: vec![x, y, tree, Form::number(2)] };
        let mut made = Vec::new();
        for _ in 0..12 {
            let (op, operands) = pool.application(random);
            let Ok(result) = rewriter.apply_operator(op, operands.clone(), &cx) else { panic!("refused") };
            match &result {
                Expr::Bool(formula) => pool.formulas.push(*formula),
                Expr::Int(form) => pool.forms.push(form.clone()),
            }
            made.push((op, operands, result));
        }
        for point in grid(2, -3, 3) {
            let valuation = rewriter.graph.valuation(&point);
            for (op, operands, result) in &made {
                let values: Vec<Int> = operands.iter().map(|operand| valuation.expr(operand)).collect();
                assert_eq!(valuation.expr(result), meaning(*op, &values), "{op:?} of {values:?}");
            }
        }
    });
}

/// An `ite` tree of this depth, whose leaves are numbers.
fn random_tree(depth: usize, conditions: &[Formula], rewriter: &mut Rewriter, random: &mut Choices) -> Form {
    if depth == 0 {
        return Form::number(random.range(-1, 2));
    }
    let then = random_tree(depth - 1, conditions, rewriter, random);
    let otherwise = random_tree(depth - 1, conditions, rewriter, random);
    rewriter.int_ite(random.pick(conditions), then, otherwise)
}

#[test]
fn comparisons_of_trees_and_two_valued_terms_keep_their_truth() {
    let cx = Context::default();
    property(600, |random| {
        let mut rewriter = Rewriter::default();
        let conditions = rewriter.graph.first_constants::<4>(Sort::Bool).map(|constant| constant.formula());
        let depth = 1 + random.below(3);
        let trees: Vec<Form> =
            (0..=random.below(3)).map(|_| random_tree(depth, &conditions, &mut rewriter, random)).collect();
        let sum = random.small_combination(&trees);
        let inequality = rewriter.non_negative(sum.clone());
        let equation = rewriter.zero(sum.clone());
        for point in grid(4, 0, 1) {
            let valuation = rewriter.graph.valuation(&point);
            assert_eq!(valuation.holds(inequality), !valuation.form(&sum).is_negative());
            assert_eq!(valuation.holds(equation), valuation.form(&sum).is_zero());
        }
        rewriter.report_tactics(&cx);
    });
    for tactic in [Tactic::ZeroOne, Tactic::LiftIte] {
        let successes = cx.counted(tactic.counter());
        assert!(successes > 50, "{tactic:?} applied {successes} times");
    }
}

#[test]
fn equal_constraints_are_one_node_until_it_is_truncated() {
    let mut rewriter = Rewriter::default();
    let [x, y] = rewriter.graph.first_integers();
    let form = |a: i64, b: i64, c: i64| x.combine(&a.into(), &b.into(), &y) + &Int::from(c);
    // `4*x >= 2*y + 1` is `not (y >= 2*x)`.
    let older = rewriter.non_negative(form(4, -2, -1));
    assert_eq!(older, !rewriter.non_negative(form(-2, 1, 0)));
    assert_ne!(older.node(), rewriter.non_negative(form(4, -2, 0)).node());

    let mark = rewriter.mark();
    let first_new = rewriter.graph.next_id();
    assert_eq!(rewriter.zero(form(3, -6, 9)), rewriter.zero(form(-1, 2, -3)));
    assert_eq!(rewriter.gcd(x.clone(), -&y), rewriter.gcd(y.clone(), x.clone()));
    let tree = rewriter.int_ite(older, Form::number(1), Form::number(5)).as_var().unwrap();
    assert!(rewriter.graph.is_tree_of_constants(tree));

    rewriter.truncate(mark);
    assert!(!rewriter.graph.is_tree_of_constants(tree));
    assert_eq!(rewriter.non_negative(form(4, -2, -1)), older);
    assert_eq!(rewriter.gcd(x, y), Form::var(first_new));
    assert_eq!(rewriter.graph.shape(first_new), Shape::Gcd);
}

#[test]
fn a_substitution_refuses_a_capture_and_a_value_of_the_wrong_sort() {
    let cx = Context::default();
    let mut rewriter = Rewriter::default();
    let free = rewriter.graph.numbered_variable(0, Sort::Int);
    let bound = rewriter.graph.numbered_variable(1, Sort::Int);
    let flag = rewriter.graph.numbered_variable(2, Sort::Bool);
    let mut bound_exceeds = |least: Form| {
        let body = rewriter.non_negative(Form::var(bound) - &least - 1);
        rewriter.exists(vec![bound], body)
    };
    let formula = bound_exceeds(Form::var(free));
    let at_seven = bound_exceeds(Form::number(7));
    let mut image = |variable: NodeId, value: Form| {
        Substitution::of_variables(&mut rewriter, [formula.node()], &[Binding { variable, value }], &cx)
            .map(|substitution| substitution.formula(formula))
    };
    assert_eq!(image(free, Form::number(7)), Ok(at_seven));
    assert_eq!(image(bound, Form::number(7)), Ok(formula));
    assert_eq!(image(free, Form::var(bound) - 1), Err(Stop::Capture));
    assert_eq!(image(flag, Form::number(1)), Ok(formula));
    assert_eq!(image(flag, Form::number(2)), Err(Stop::Misfit));
    assert_eq!(image(flag, Form::var(free)), Err(Stop::Misfit));
}
