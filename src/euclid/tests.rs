use super::before_euclid_step;
use crate::base::{Choices, property};
use crate::graph::{Form, Rewriter};
use crate::num::{Int, grid};
use crate::tests::verdict;

/// Two combinations of `x` and `y`, and whether `x` and `y` are integer combinations of them in turn.
fn random_pair(x: &Form, y: &Form, random: &mut Choices) -> ([Form; 2], bool) {
    let [a, b, c, d] = [(); 4].map(|()| random.pick(&[0_i64, 1, 1, -1, 2]));
    let pair = [x.combine(&a.into(), &b.into(), y), x.combine(&c.into(), &d.into(), y)];
    (pair, (a * d - b * c).abs() == 1)
}

#[test]
fn the_pair_before_a_step_has_the_same_gcd() {
    let mut rewritten = 0;
    let mut kept = 0;
    property(600, |random| {
        let mut rewriter = Rewriter::default();
        let [x, y] = rewriter.graph.first_integers();
        let condition = rewriter.non_negative(&x - &y);
        let (then, then_is_basis) = random_pair(&x, &y, random);
        let (otherwise, otherwise_is_basis) = random_pair(&x, &y, random);
        let after = [0, 1].map(|i| rewriter.int_ite(condition, then[i].clone(), otherwise[i].clone()));
        let Some(before) = before_euclid_step(&mut rewriter.graph, &after) else {
            assert!(then == otherwise || !then_is_basis || !otherwise_is_basis, "a step was missed");
            kept += 1;
            return;
        };
        rewritten += 1;
        for point in grid(2, -4, 4) {
            let valuation = rewriter.graph.valuation(&point);
            let gcd = |[a, b]: &[Form; 2]| valuation.form(a).gcd(&valuation.form(b));
            assert_eq!(gcd(&before), gcd(&after), "at {point:?}");
        }
    });
    assert!(rewritten > 40 && kept > 200, "{rewritten} rewritten, {kept} kept");
}

#[test]
fn an_unrolled_loop_is_undone_only_if_its_steps_keep_the_gcd() {
    // One step is `if a > b { a = factor*a - b } else { b = b - a }`.
    let is_undone = |factor: i64| {
        let mut rewriter = Rewriter::new(before_euclid_step);
        let [mut a, mut b] = rewriter.graph.first_integers();
        let at_the_start = rewriter.gcd(a.clone(), b.clone());
        for _ in 0..20 {
            let is_greater = rewriter.non_negative(&a - &b - 1);
            let next_a = rewriter.int_ite(is_greater, &a * &Int::from(factor) - &b, a.clone());
            b = rewriter.int_ite(is_greater, b.clone(), &b - &a);
            a = next_a;
        }
        rewriter.gcd(a, b) == at_the_start
    };
    assert!(is_undone(1));
    assert!(!is_undone(2));
}

/// The verdict on `claim`, where `f` is Euclid's algorithm with this condition for its end.
fn verdict_on_euclid(end: &str, claim: &str) -> String {
    verdict(&format!(
        "(define-fun-rec f ((a Int) (b Int)) Int (ite {end} a (f b (mod a b))))
        (declare-const x Int) (declare-const y Int) (assert {claim})"
    ))
}

#[test]
fn a_recursive_gcd_is_recognised_on_its_domain_and_a_near_miss_is_not() {
    // No number of unfoldings refutes this, so it takes the induction.
    let differs = "(and (>= x 0) (>= y 0) (distinct (f x y) (gcd x y)))";
    assert_eq!(verdict_on_euclid("(= b 0)", differs), "unsat");
    // Outside the domain the result can be negative, which no gcd is.
    assert_eq!(verdict_on_euclid("(= b 0)", "(and (= y 0) (< (f x y) 0))"), "sat");
    // With an end that comes one step early, `f(5, 2) = f(2, 1) = 2`.
    let gives_two = "(and (= x 5) (= y 2) (= (f x y) 2))";
    assert_eq!(verdict_on_euclid("(= b 0)", gives_two), "unsat");
    assert_eq!(verdict_on_euclid("(<= b 1)", gives_two), "sat");
}
