//! The prover proves the clauses that are valid and no others, and the checker accepts its steps.

use super::random_terms::{Fragment, Generator, RADIUS, points};
use super::support::{assert_checked, call, integer_symbols};
use crate::base::{Context, costly, property};
use crate::num::Poly;
use crate::proof::calculus::{Head, Number, ProofPoly, Prop, Steps, Store};
use crate::proof::prove::{Plan, Prover};
use crate::proof::refute::refute_conjunction;
use crate::proof::tuning::{STRUCTURAL, WITHOUT_UNFOLDING};
use crate::term::Sort;

/// Whether the prover proves `goal`. If it does, the checker must agree.
fn is_proved(store: Store, goal: &[Prop]) -> bool {
    let cx = Context::default();
    let mut prover = Prover::new(Steps::new(store), refute_conjunction, &cx);
    let Some(step) = prover.prove(goal, &Plan::default(), STRUCTURAL).unwrap() else { return false };
    assert_checked(&mut prover.steps, step, goal, "");
    true
}

/// Draws clauses which say that one of some formulas holds at each point of the box, and compares with brute force.
fn compare_with_brute_force(cases: u32, fragment: Fragment, depth: usize) {
    let (symbols, constants) = integer_symbols(["x", "y"]);
    let mut valid = 0;
    let cases = property(costly(cases), |random| {
        let mut store = Store::new(&symbols);
        let variables = constants.map(|constant| call(&mut store, constant, &[]));
        let mut goal = Vec::new();
        for variable in &variables {
            goal.push(!store.at_least(variable, &Number::of(-RADIUS)));
            goal.push(!store.at_least(&Number::of(RADIUS), variable));
        }
        let mut generator = Generator { store: &mut store, random, variables, fragment };
        let formulas = [(); 4].map(|()| generator.formula(depth));
        goal.extend(formulas.iter().map(|formula| formula.term));
        let is_valid = (0..points().len()).all(|point| formulas.iter().any(|formula| formula.values[point]));
        assert_eq!(is_proved(store, &goal), is_valid);
        valid += usize::from(is_valid);
    });
    assert!(4 * valid >= cases && 4 * (cases - valid) >= cases, "{valid} of {cases} clauses were valid");
}

#[test]
fn a_linear_clause_is_proved_just_if_it_is_valid() {
    compare_with_brute_force(300, Fragment::Linear, 2);
}

#[test]
fn a_clause_with_products_and_gcds_is_proved_just_if_it_is_valid() {
    compare_with_brute_force(100, Fragment::NonLinear, 1);
}

/// Asserts that the clause which `law` makes of three unbounded integers is proved.
#[track_caller]
fn assert_law(law: impl FnOnce(&mut Store, [&ProofPoly; 3]) -> Vec<Prop>) {
    let (symbols, constants) = integer_symbols(["x", "y", "z"]);
    let mut store = Store::new(&symbols);
    let variables = constants.map(|constant| call(&mut store, constant, &[]).poly);
    let goal = law(&mut store, variables.each_ref());
    assert!(is_proved(store, &goal));
}

fn times(factor: i64, poly: &ProofPoly) -> ProofPoly {
    &Poly::number(factor) * poly
}

/// That `divisor` divides `multiple`, as the solver states it.
fn divides(store: &mut Store, divisor: &ProofPoly, multiple: &ProofPoly) -> Prop {
    let remainder = store.apply_to(Head::Remainder, [multiple, divisor]);
    store.zero(&remainder)
}

#[test]
fn a_polygon_between_integer_points_is_sliced() {
    // 27 <= 11 x + 13 y <= 45 and -10 <= 7 x - 9 y <= 4 have only fractional solutions.
    assert_law(|store, [x, y, _]| {
        let first = &times(11, x) + &times(13, y);
        let second = &times(7, x) - &times(9, y);
        let sides = [&first - 27, &-&first - -45, &second - -10, &-&second - -4];
        sides.iter().map(|side| !store.non_negative(side)).collect()
    });
}

#[test]
fn laws_of_divisibility_need_no_bounds() {
    // x | y and y | z => x | z
    assert_law(|store, [x, y, z]| vec![!divides(store, x, y), !divides(store, y, z), divides(store, x, z)]);
    // gcd(x, x - 1) = 1
    assert_law(|store, [x, _, _]| {
        let gcd = store.apply_to(Head::Gcd, [x, &(x - 1)]);
        vec![store.zero(&(&gcd - 1))]
    });
    // gcd(x, y) = gcd(y, x - y)
    assert_law(|store, [x, y, _]| {
        let before = store.apply_to(Head::Gcd, [x, y]);
        let after = store.apply_to(Head::Gcd, [y, &(x - y)]);
        vec![store.zero(&(&before - &after))]
    });
    // x | y and y >= 1 => x <= y
    assert_law(|store, [x, y, _]| {
        vec![!divides(store, x, y), !store.non_negative(&(y - 1)), store.non_negative(&(y - x))]
    });
}

#[test]
fn laws_of_products_need_no_bounds() {
    // x x >= 0
    assert_law(|store, [x, _, _]| vec![store.non_negative(&(x * x))]);
    // x >= y and z >= 0 => x z >= y z
    assert_law(|store, [x, y, z]| {
        vec![!store.non_negative(&(x - y)), !store.non_negative(z), store.non_negative(&(&(x - y) * z))]
    });
}

#[test]
fn congruence_is_modulo_linear_equations() {
    let (mut symbols, constants) = integer_symbols(["x", "y"]);
    let f = symbols.declare("f", &[Sort::Int], Sort::Int);
    // x + 1 = y => f(f(x + shift)) = f(f(y + 1))
    for shift in 0..4 {
        let mut store = Store::new(&symbols);
        let [x, y] = constants.map(|constant| call(&mut store, constant, &[]));
        let one = Number::of(1);
        let [left, right] = [x.plus(shift, &one), y.plus(1, &one)].map(|argument| {
            let inner = call(&mut store, f, &[&argument]);
            call(&mut store, f, &[&inner])
        });
        let goal = [!store.equal(&x.plus(1, &one), &y), store.equal(&left, &right)];
        assert_eq!(is_proved(store, &goal), shift == 2);
    }
}

#[test]
fn a_node_is_opaque_unless_the_effort_unfolds_it() {
    let (symbols, constants) = integer_symbols(["x", "y"]);
    let mut store = Store::new(&symbols);
    let atoms = constants.map(|constant| {
        let term = call(&mut store, constant, &[]);
        store.non_negative(&term.poly)
    });
    let [first, _] = atoms;
    let goal = [!store.and(atoms), first];
    let cx = Context::default();
    let mut prover = Prover::new(Steps::new(store), refute_conjunction, &cx);
    assert!(prover.prove(&goal, &Plan::default(), WITHOUT_UNFOLDING).unwrap().is_none());
    assert!(prover.prove(&goal, &Plan::default(), STRUCTURAL).unwrap().is_some());
}
