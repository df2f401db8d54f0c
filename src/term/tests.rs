//! The evaluator beside machine arithmetic, the sharing and the scopes of the store, and the numbering of objects.

use super::*;
use crate::base::{Choices, Context, Map, property};
use crate::num::Int;

/// The values of the three constants of [`store_and_model`].
const CONSTANTS: [i64; 3] = [0, -7, 12];

/// A store whose first terms are three constants, and a model of those. In that, division by zero gives 0.
fn store_and_model() -> (Terms, Model) {
    let mut terms = Terms::default();
    for name in ["x", "y", "z"] {
        terms.declare_constant(name, Sort::Int);
    }
    (terms, Model { constants: CONSTANTS.map(Int::from).to_vec(), ..Model::default() })
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

fn machine_value(op: Op, a: i128, b: i128) -> i128 {
    match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a.checked_div_euclid(b).unwrap_or(0),
        Op::Mod => a.checked_rem_euclid(b).unwrap_or(0),
        Op::Rem => machine_value(Op::Mod, a, b) * b.signum(),
        Op::Gcd => gcd(a, b),
        Op::Lcm => (a * b).abs().checked_div(gcd(a, b)).unwrap_or(0),
        Op::Le => (a <= b).into(),
        Op::Lt => (a < b).into(),
        Op::Ge => (a >= b).into(),
        Op::Gt => (a > b).into(),
        Op::Eq => (a == b).into(),
        Op::Distinct => (a != b).into(),
        Op::Divides => (a != 0 && b % a == 0).into(),
        _ => unreachable!("it is no binary operator of integers"),
    }
}

/// An integer term with its value. At depth 3 it has eight leaves of at most 15 bits, so the value fits in 128 bits.
fn random_term(random: &mut Choices, depth: usize, terms: &mut Terms) -> (Term, i128) {
    use Op::*;
    if depth == 0 {
        let place = random.below(6);
        if let Some(&value) = CONSTANTS.get(place) {
            return (Term::new(place), value.into());
        }
        let size = random.pick(&[3, 30_000]);
        let value = random.range(-size, size);
        return (terms.number(value.into()), value.into());
    }
    let (left, a) = random_term(random, depth - 1, terms);
    let (right, b) = random_term(random, depth - 1, terms);
    let op = random
        .pick(&[Add, Sub, Mul, Mul, Mul, Div, Mod, Rem, Gcd, Lcm, Le, Lt, Ge, Gt, Eq, Distinct, Divides]);
    let term = terms.apply(op, &[left, right]).unwrap();
    let value = machine_value(op, a, b);
    if terms.sort(term) == Sort::Int {
        return (term, value);
    }
    (terms.apply(Ite, &[term, left, right]).unwrap(), if value == 1 { a } else { b })
}

/// Evaluates with a judge who can tell no quantified formula.
fn evaluate(term: Term, terms: &Terms, model: &Model) -> Evaluation {
    Evaluator::new(terms, model, |_, _, _, _| Ok(None)).evaluate(term, &Context::default()).unwrap()
}

#[test]
fn the_evaluator_agrees_with_machine_arithmetic() {
    property(1000, |random| {
        let (mut terms, model) = store_and_model();
        let depth = 1 + random.below(3);
        let (term, value) = random_term(random, depth, &mut terms);
        let wanted = Evaluation::Exact(value.to_string().parse().unwrap());
        assert_eq!(evaluate(term, &terms, &model), wanted, "{}", show(&terms, term, 500));
    });
}

#[test]
fn a_doubt_spreads_only_to_values_that_depend_on_it() {
    let (mut terms, model) = store_and_model();
    let variable = terms.declare_variable("p", Sort::Bool);
    let doubt = terms.quantify(Quantifier::Forall, &[variable], variable).unwrap();
    let [no, yes] = [false, true].map(|value| terms.boolean(value));
    let mut truth = |op: Op, arguments: &[Term]| {
        let formula = terms.apply(op, arguments).unwrap();
        evaluate(formula, &terms, &model).truth()
    };
    assert_eq!(truth(Op::And, &[doubt, no]), Some(false));
    assert_eq!(truth(Op::And, &[doubt, yes]), None);
    assert_eq!(truth(Op::Or, &[doubt, yes]), Some(true));
    assert_eq!(truth(Op::Or, &[doubt, no]), None);
    assert_eq!(truth(Op::Implies, &[no, doubt]), Some(true));
    assert_eq!(truth(Op::Implies, &[doubt, no]), None);
    assert_eq!(truth(Op::Ite, &[doubt, no, no]), Some(false));
    assert_eq!(truth(Op::Ite, &[doubt, yes, no]), None);
    assert_eq!(truth(Op::Xor, &[doubt, yes]), None);
}

#[test]
fn each_term_is_stored_once_whatever_scopes_have_come_and_gone() {
    property(100, |random| {
        let (mut terms, _) = store_and_model();
        let mut scopes = Vec::new();
        for _ in 0..20 {
            match random.below(4) {
                0 => scopes.push((terms.mark(), terms.len())),
                1 if let Some((mark, size)) = scopes.pop() => {
                    terms.truncate(mark);
                    assert_eq!(terms.len(), size);
                }
                _ => {
                    random_term(random, 2, &mut terms);
                }
            }
        }
        let mut by_text = Map::default();
        for term in (CONSTANTS.len()..terms.len()).map(Term::new) {
            assert_eq!(by_text.insert(show(&terms, term, usize::MAX), term), None);
            let arguments = terms.arguments(term).to_vec();
            assert!(arguments.iter().all(|&argument| argument < term));
            let again = match terms.as_number(term) {
                Some(number) => terms.number(number.clone()),
                None => terms.intern(terms.kind(term), &arguments, terms.sort(term)),
            };
            assert_eq!(again, term);
        }
    });
}

#[test]
fn arrays_have_one_number_exactly_if_they_have_the_same_elements() {
    // Stores can cover all indices of the first two sorts. With integers, no store reaches the last index that is read.
    let mut table = Sorts::default();
    let two_bits = table.intern(Structure::BitVector(2)).unwrap();
    for (index, written, read) in [(two_bits, 4, 4), (Sort::Bool, 2, 2), (Sort::Int, 3, 4)] {
        let mut sorts = table.clone();
        let sort = sorts.intern(Structure::Array { index, element: Sort::Int }).unwrap();
        let objects = Objects::new(sorts.into(), Int::ONE);
        let apply = |member: Member, arguments: &[Int]| objects.apply(member, sort, arguments).unwrap();
        let mut numbers = Map::default();
        numbers.insert(vec![0; read], Int::ZERO);
        property(100, |random| {
            let mut elements = vec![random.below(3); read];
            let mut array = apply(Member::Constant, &[elements[0].into()]);
            for _ in 0..random.below(8) {
                let place = random.below(written);
                elements[place] = random.below(3);
                array = apply(Member::Store, &[array, place.into(), elements[place].into()]);
            }
            for (place, &element) in elements.iter().enumerate() {
                assert_eq!(apply(Member::Select, &[array.clone(), place.into()]), Int::from(element));
            }
            assert_eq!(numbers.entry(elements).or_insert(array.clone()), &array);
        });
    }
}

#[test]
fn a_datatype_needs_a_base_whose_plain_value_is_number_zero() {
    let mut terms = Terms::default();
    let mut declare_list = |constructor_count: usize| {
        let declare = |sorts: &mut SortsMut| {
            let NewFamily { family, generic: own } = sorts.edit().declare("List", 0)?;
            let cons = Constructor {
                name: "cons".into(),
                fields: vec![
                    Field { selector: "head".into(), sort: Sort::Int },
                    Field { selector: "tail".into(), sort: own },
                ],
            };
            let nil = Constructor { name: "nil".into(), fields: Vec::new() };
            sorts.edit().set_constructors(family, [cons, nil][..constructor_count].to_vec());
            Ok(own)
        };
        terms.make_sorts(declare, |message| message)
    };
    assert_eq!(declare_list(1), Err("the datatype List has no finite value".to_string()));
    let list = declare_list(2).unwrap();
    assert_eq!(terms.sorts.declarations(), "(declare-datatype List ((cons (head Int) (tail List)) (nil)))\n");

    let objects = Objects::new(terms.sorts.clone(), Int::ONE);
    let nil = objects.apply(Member::Construct(1), list, &[]).unwrap();
    assert_eq!(nil, Int::ZERO);
    assert_eq!(objects.apply(Member::Field { constructor: 0, field: 0 }, list, &[Int::ZERO]), None);
    let one = objects.apply(Member::Construct(0), list, &[Int::from(-5), nil]).unwrap();
    assert_eq!(value_text(&objects, list, one, &Context::default()).unwrap(), "(cons (- 5) nil)");
}
