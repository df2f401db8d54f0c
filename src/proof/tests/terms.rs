//! The normal form and substitution keep the values of terms.

use super::random_terms::{Fragment, Generator, apply, points};
use super::support::integer_symbols;
use crate::base::{Map, property};
use crate::proof::calculus::{Head, Number, Operand, ProofNode, ProofPoly, Prop, Store};

/// The values of the variables.
type Point = Map<ProofNode, i64>;

fn poly_value(store: &Store, poly: &ProofPoly, point: &Point) -> i64 {
    let mut sum = 0;
    for (monomial, coefficient) in poly.terms() {
        let product: i64 = monomial.vars().iter().map(|&node| node_value(store, node, point)).product();
        sum += coefficient.to_i64().unwrap() * product;
    }
    sum
}

/// The value of an operand as the store has it. That of a formula is 0 or 1.
fn value(store: &Store, operand: &Operand, point: &Point) -> i64 {
    match operand {
        Operand::Prop(prop) => i64::from((node_value(store, prop.node(), point) == 1) == prop.is_positive()),
        Operand::Number(number) => poly_value(store, &number.poly, point),
    }
}

fn node_value(store: &Store, node: ProofNode, point: &Point) -> i64 {
    let operands: Vec<i64> =
        store[node].operands.iter().map(|operand| value(store, operand, point)).collect();
    match (store.head(node), &operands[..]) {
        (Head::Variable(_), []) => point[&node],
        (Head::And, conjuncts) => conjuncts.iter().product(),
        (Head::Ite, &[1, then, _]) => then,
        (Head::Ite, &[0, _, otherwise]) => otherwise,
        (Head::NonNegative, &[subject]) => i64::from(subject >= 0),
        (Head::Zero, &[subject]) => i64::from(subject == 0),
        (head, &[a, b]) => apply(head, a, b),
        other => panic!("{other:?} is never drawn"),
    }
}

#[test]
fn normal_forms_and_substitution_agree_with_evaluation() {
    let (symbols, functions) = integer_symbols(["x", "y"]);
    let mut varying = 0;
    let cases = property(400, |random| {
        let store = &mut Store::new(&symbols);
        let variables = functions.map(|function| store.apply(Head::Variable(function), &[]));
        let nodes = variables.each_ref().map(|variable| variable.as_node().unwrap());
        let mut generator = Generator { store, random, variables, fragment: Fragment::NonLinear };
        let number = generator.number(3);
        let formula = generator.formula(3);
        varying += usize::from(formula.values.contains(&true) && formula.values.contains(&false));
        let operands = [Operand::Number(number.term), Operand::Prop(formula.term)];
        for (place, coordinates) in points().into_iter().enumerate() {
            let point: Point = nodes.into_iter().zip(coordinates).collect();
            let found = operands.each_ref().map(|operand| value(store, operand, &point));
            assert_eq!(found, [number.values[place], i64::from(formula.values[place])]);
        }
        // With constants for the variables, the normal form computes all but the gcds.
        let place = random.below(points().len());
        let constants = points()[place].map(|coordinate| Operand::Number(Number::of(coordinate)));
        let mut images = nodes.into_iter().zip(constants).collect();
        let closed = operands.each_ref().map(|operand| store.substitute(operand, &mut images));
        let found = closed.each_ref().map(|operand| value(store, operand, &Point::default()));
        assert_eq!(found, [number.values[place], i64::from(formula.values[place])]);
    });
    assert!(2 * varying >= cases, "only {varying} formulas were not constant");
}

#[test]
fn spellings_of_one_formula_are_one_node() {
    let (symbols, functions) = integer_symbols(["x", "y"]);
    let store = &mut Store::new(&symbols);
    let [x, y] = &functions.map(|function| store.apply(Head::Variable(function), &[]));
    let twice_x = x.plus(1, x);
    let a = store.at_least(x, &Number::of(2));
    let b = store.equal(x, y);
    assert_eq!(store.at_least(&twice_x, &Number::of(3)), a);
    assert_eq!(store.at_least(&Number::of(1), x), !a);
    assert_eq!(store.equal(&y.plus(1, y), &twice_x), b);
    assert_eq!(store.equal(&twice_x, &Number::of(1)), Prop::FALSE);
    assert_eq!(store.and([a, b, Prop::TRUE]), store.and([b, a, b]));
    assert_eq!(store.and([a, b, !a]), Prop::FALSE);
    assert_eq!(store.ite_prop(a, b, !b), store.ite_prop(!b, !a, a));
    assert_eq!(store.ite(a, x, y), store.ite(!a, y, x));
}

#[test]
fn a_product_that_is_too_large_marks_the_store() {
    let (symbols, [x]) = integer_symbols(["x"]);
    let store = &mut Store::new(&symbols);
    let mut power = store.apply(Head::Variable(x), &[]);
    for _ in 0..12 {
        power = store.times(&power, &power);
    }
    assert!(!store.is_overgrown);
    store.times(&power, &power);
    assert!(store.is_overgrown);
}
