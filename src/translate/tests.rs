use super::Translator;
use crate::base::{Choices, Context, property};
use crate::graph::{Expr, Rewriter};
use crate::num::{Int, grid};
use crate::term::{Evaluation, Evaluator, Model, Op, Sort, Term, Terms};

fn translate(root: Term, terms: &Terms, cx: &Context) -> (Rewriter, Expr) {
    let mut rewriter = Rewriter::default();
    let Ok(expr) = Translator::default().translate(root, terms, &mut rewriter, cx) else { panic!("refused") };
    (rewriter, expr)
}

/// A term of `sort` over the integers `leaves`. Some integer subterms become leaves too, and so are shared.
fn random_term(
    sort: Sort,
    depth: usize,
    leaves: &mut Vec<Term>,
    terms: &mut Terms,
    random: &mut Choices,
) -> Term {
    if sort == Sort::Int && (depth == 0 || random.below(5) == 0) {
        return if random.below(3) == 0 {
            terms.number(random.range(-3, 3).into())
        } else {
            random.pick(leaves)
        };
    }
    let count = 2 + random.below(2);
    let comparisons = [Op::Eq, Op::Distinct, Op::Le, Op::Lt, Op::Ge, Op::Gt];
    let (op, sorts) = match (sort, random.below(8)) {
        (Sort::Int, 0..=2) => (random.pick(&[Op::Add, Op::Sub]), vec![sort; 1 + random.below(3)]),
        (Sort::Int, 3) => (Op::Mul, vec![sort; 2]),
        (Sort::Int, 4) => (random.pick(&[Op::Div, Op::Gcd, Op::Lcm]), vec![sort; count]),
        (Sort::Int, 5) => (random.pick(&[Op::Mod, Op::Rem]), vec![sort; 2]),
        (Sort::Int, 6) => (Op::Abs, vec![sort]),
        (_, 7) if depth > 0 => (Op::Ite, vec![Sort::Bool, sort, sort]),
        (_, 0 | 1) if depth > 0 => (random.pick(&[Op::And, Op::Or]), vec![sort; count]),
        (_, 2) if depth > 0 => {
            (random.pick(&[Op::Xor, Op::Implies, Op::Eq, Op::Distinct]), vec![sort; count])
        }
        (_, 3) if depth > 0 => (Op::Not, vec![sort]),
        (_, 4) => (Op::Divides, vec![Sort::Int; 2]),
        _ => (random.pick(&comparisons), vec![Sort::Int; count]),
    };
    let operands: Vec<Term> =
        sorts.iter().map(|&sort| random_term(sort, depth.saturating_sub(1), leaves, terms, random)).collect();
    let term = terms.apply(op, &operands).unwrap();
    if sort == Sort::Int && random.below(4) == 0 {
        leaves.push(term);
    }
    term
}

#[test]
fn a_term_and_its_translation_have_the_same_value() {
    let cx = Context::default();
    property(500, |random| {
        let mut terms = Terms::default();
        let mut leaves = ["x", "y"].map(|name| terms.declare_constant(name, Sort::Int)).to_vec();
        let root = random_term(random.pick(&[Sort::Int, Sort::Bool]), 3, &mut leaves, &mut terms, random);
        let (rewriter, expr) = translate(root, &terms, &cx);
        for point in grid(2, -2, 2) {
            let value = rewriter.graph.valuation(&point).expr(&expr);
            let model = Model { constants: point, ..Model::default() };
            let expected = Evaluator::new(&terms, &model, |_, _, _, _| Ok(None)).evaluate(root, &cx).unwrap();
            assert_eq!(Evaluation::Exact(value), expected, "at {:?}", model.constants);
        }
    });
}

/// The term is `(- xn ... (- x2 (- x1 0)))`, which is far too deep for recursion.
#[test]
fn a_very_deep_sum_takes_a_linear_number_of_steps() {
    const DEPTH: usize = 50_000;
    let cx = Context::default();
    let mut terms = Terms::default();
    let mut sum = terms.number(Int::ZERO);
    for index in 1..=DEPTH {
        let constant = terms.declare_constant(&format!("x{index}"), Sort::Int);
        sum = terms.apply(Op::Sub, &[constant, sum]).unwrap();
    }
    let (rewriter, expr) = translate(sum, &terms, &cx);
    assert_eq!(expr.form().len(), DEPTH);
    // With `i` for `xi`, the sum is `(n - (n - 1)) + ... + (2 - 1)`.
    let point: Vec<Int> = (1..=DEPTH).map(Int::from).collect();
    assert_eq!(rewriter.graph.valuation(&point).expr(&expr), Int::from(DEPTH / 2));
    assert!(cx.steps() < 100 * DEPTH as u64, "{} steps", cx.steps());
}

/// As a tree, the term would have `2^100` leaves.
#[test]
fn a_shared_term_is_translated_once() {
    let mut terms = Terms::default();
    let mut doubled = terms.declare_constant("x", Sort::Int);
    for _ in 0..100 {
        doubled = terms.apply(Op::Add, &[doubled, doubled]).unwrap();
    }
    let (rewriter, expr) = translate(doubled, &terms, &Context::default());
    assert_eq!(rewriter.graph.valuation(&[Int::ONE]).expr(&expr), Int::from(1_u128 << 100));
}
