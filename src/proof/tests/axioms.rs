//! For each axiom and rule, the checker builds the clause that the calculus says it will.

use super::support::{assert_checked, call, integer_symbols};
use crate::base::Context;
use crate::num::Int;
use crate::proof::calculus::{Axiom, Branch, Gap, MaskSide};
use crate::proof::calculus::{Binding, Head, Number, Operand, ProofNode, StepId, Steps, Store};
use crate::term::{
    Constructor, Field, Foreign, Member, NewFamily, Sort, SortsMut, Structure, Terms, Uninterpreted,
};

const LIST: &str = "(declare-datatype List ((nil) (cons (head Int) (tail List))))";

#[track_caller]
fn check_step(steps: &mut Steps, step: StepId) {
    let clause = steps[step].clause.clone();
    assert_checked(steps, step, &clause, LIST);
}

#[track_caller]
fn check_axioms(steps: &mut Steps, node: ProofNode, axioms: impl IntoIterator<Item = Axiom>) {
    for axiom in axioms {
        let step = steps.define(node, axiom);
        check_step(steps, step);
    }
}

/// The node of an application.
fn node(steps: &mut Steps, head: Head, arguments: &[&Number]) -> ProofNode {
    steps.terms.apply(head, arguments).as_node().unwrap()
}

fn member(member: Member, owner: Sort) -> Head {
    let Sort::Other(owner) = owner else { panic!("the sort has no members") };
    Head::Call(Uninterpreted::Member(member, owner))
}

fn make_sort(symbols: &mut Terms, make: impl FnOnce(&mut SortsMut) -> Result<Sort, String>) -> Sort {
    symbols.make_sorts(make, |error| error).unwrap()
}

#[test]
fn axioms_of_formulas() {
    let (symbols, constants) = integer_symbols(["x", "y", "z"]);
    let steps = &mut Steps::new(Store::new(&symbols));
    let numbers = constants.map(|constant| call(&mut steps.terms, constant, &[]));
    let [a, b, c] = numbers.each_ref().map(|number| steps.terms.zero(&number.poly));
    check_axioms(steps, a.node(), [Axiom::Antisymmetry]);
    let and = steps.terms.and([a, !b, c]).node();
    check_axioms(steps, and, (0..3).map(Axiom::AndImpliesConjunct).chain([Axiom::ConjunctsImplyAnd]));
    let ite = steps.terms.ite_prop(a, b, !c).node();
    check_axioms(steps, ite, Branch::BOTH.map(Axiom::IteImpliesBranch));
    check_axioms(steps, ite, Branch::BOTH.map(Axiom::BranchImpliesIte));
    let distinct = steps.terms.make(Head::Distinct, numbers.map(Operand::Number).into()).prop().node();
    check_axioms(steps, distinct, [Axiom::DistinctOrEqualPair]);
    let pairs = [[1, 0], [2, 0], [2, 1]].map(|[later, earlier]| Axiom::PairDiffers { later, earlier });
    check_axioms(steps, distinct, pairs);
}

#[test]
fn axioms_of_integers() {
    let (symbols, constants) = integer_symbols(["x", "y"]);
    let steps = &mut Steps::new(Store::new(&symbols));
    let [x, y] = &constants.map(|constant| call(&mut steps.terms, constant, &[]));
    let condition = steps.terms.equal(x, y);
    let ite = steps.terms.ite(condition, &Number::of(2), y).as_node().unwrap();
    check_axioms(steps, ite, Branch::BOTH.map(Axiom::IteEqualsBranch));
    let alias = node(steps, Head::Alias, &[&x.plus(2, y)]);
    check_axioms(steps, alias, [Axiom::AliasValue]);
    for (head, last) in [(Head::Quotient, Axiom::QuotientByZero), (Head::Remainder, Axiom::RemainderValue)] {
        let division = node(steps, head, &[x, y]);
        check_axioms(steps, division, Axiom::REMAINDER_BOUNDS);
        check_axioms(steps, division, [Axiom::NegatedDivisor, last]);
    }
    let gcd = node(steps, Head::Gcd, &[x, y]);
    let axioms =
        [Axiom::GcdNonNegative, Axiom::GcdDividesFirst, Axiom::GcdDividesSecond, Axiom::CofactorsCoprime];
    check_axioms(steps, gcd, axioms);
}

#[test]
fn axioms_of_arrays() {
    let (mut symbols, constants) = integer_symbols(["i", "j", "e"]);
    let sort = make_sort(&mut symbols, |sorts| {
        sorts.intern(Structure::Array { index: Sort::Int, element: Sort::Int })
    });
    let array = symbols.declare("a", &[], sort);
    let steps = &mut Steps::new(Store::new(&symbols));
    let [i, j, e] = &constants.map(|constant| call(&mut steps.terms, constant, &[]));
    let array = &call(&mut steps.terms, array, &[]);
    let read = Axiom::ReadAt(Box::new(j.clone()));
    let store = node(steps, member(Member::Store, sort), &[array, i, e]);
    check_axioms(steps, store, [Axiom::ReadAtStoredIndex, read.clone(), Axiom::DefaultElement]);
    let constant = node(steps, member(Member::Constant, sort), &[e]);
    check_axioms(steps, constant, [read, Axiom::DefaultElement]);
    let difference = node(steps, member(Member::Difference, sort), &[array, &Number::node(store)]);
    check_axioms(steps, difference, [Axiom::Extensionality]);
}

#[test]
fn axioms_of_datatypes() {
    let (mut symbols, [head]) = integer_symbols(["x"]);
    let sort = make_sort(&mut symbols, |sorts| {
        let NewFamily { family, generic: list } = sorts.edit().declare("List", 0)?;
        let nil = Constructor { name: "nil".into(), fields: Vec::new() };
        let cons = Constructor {
            name: "cons".into(),
            fields: vec![
                Field { selector: "head".into(), sort: Sort::Int },
                Field { selector: "tail".into(), sort: list },
            ],
        };
        sorts.edit().set_constructors(family, vec![nil, cons]);
        Ok(list)
    });
    let tail = symbols.declare("rest", &[], sort);
    let steps = &mut Steps::new(Store::new(&symbols));
    let [head, tail] = &[head, tail].map(|constant| call(&mut steps.terms, constant, &[]));
    let cons = node(steps, member(Member::Construct(1), sort), &[head, tail]);
    check_axioms(steps, cons, [Axiom::TagOfConstructor, Axiom::FieldHasLowerRank(1)]);
    check_axioms(steps, cons, [0, 1].map(Axiom::FieldOfConstructor));
    let tag = node(steps, member(Member::Tag, sort), &[tail]);
    check_axioms(steps, tag, [Axiom::TagNonNegative, Axiom::TagBelowCount]);
    check_axioms(steps, tag, [0, 1].map(Axiom::TagGivesConstructor));
}

#[test]
fn axioms_of_bit_vectors() {
    let (mut symbols, [integer]) = integer_symbols(["n"]);
    let sort = make_sort(&mut symbols, |sorts| sorts.intern(Structure::BitVector(8)));
    let vector = symbols.declare("v", &[], sort);
    let steps = &mut Steps::new(Store::new(&symbols));
    let [integer, vector] = &[integer, vector].map(|constant| call(&mut steps.terms, constant, &[]));
    for bound in steps.range(vector.as_node().unwrap()) {
        check_step(steps, bound);
    }
    // The integer may be out of range, which the clauses must allow for.
    let bit_and = Head::Call(Uninterpreted::Foreign(Foreign::BitAnd, sort));
    let mask = &Number::of(0b1011_0110);
    let general = node(steps, bit_and, &[vector, integer]);
    check_axioms(steps, general, [Axiom::BitAndOfEquals]);
    let mask_first = node(steps, bit_and, &[mask, vector]);
    check_axioms(steps, mask_first, [Axiom::Mask(MaskSide::First)]);
    let mask_second = node(steps, bit_and, &[integer, mask]);
    check_axioms(steps, mask_second, [Axiom::Mask(MaskSide::Second)]);
}

#[test]
fn rules_of_products_and_primes() {
    let (symbols, constants) = integer_symbols(["x", "y", "z"]);
    let steps = &mut Steps::new(Store::new(&symbols));
    let [x, y, z] = &constants.map(|constant| call(&mut steps.terms, constant, &[]).poly);
    let cx = &Context::default();
    // This prime is large enough to need a certificate.
    let prime = Int::from(2).pow(61) - 1;
    let gap = Gap { number: &(&prime * &Int::from(6)), low: &Int::from(7), high: &(&prime - 1) };
    let all = [
        steps.product([x, y]),
        steps.factor([x, y]),
        steps.exact(x, y, z),
        steps.coprime(x, &Int::from(7), cx).unwrap().unwrap(),
        steps.coprime(x, &prime, cx).unwrap().unwrap(),
        steps.gap(x, y, gap, cx).unwrap().unwrap(),
    ];
    for step in all {
        check_step(steps, step);
    }
}

#[test]
fn rules_of_quantifiers() {
    let (symbols, [x, c]) = integer_symbols(["x", "c"]);
    let steps = &mut Steps::new(Store::new(&symbols));
    let x = steps.terms.apply(Head::Variable(x), &[]);
    let c = call(&mut steps.terms, c, &[]);
    let square = steps.terms.times(&x, &x);
    let body = steps.terms.equal(&square, &c);
    let exists = steps.terms.make(Head::Exists, vec![Operand::Number(x.clone()), Operand::Prop(body)]).prop();
    let bindings = [Binding { variable: x.as_node().unwrap(), value: c.plus(1, &c) }];
    let introduction = steps.introduce(exists).unwrap();
    let all = [
        introduction,
        steps.instance(exists.node(), vec![Number::of(3)]),
        steps.skolem(exists.node()),
        steps.substitute(introduction, &bindings),
        steps.replace(body, &bindings),
    ];
    for step in all {
        check_step(steps, step);
    }
}
