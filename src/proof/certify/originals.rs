//! Turns the user's terms into terms of the proof, just as the checker will read them from the script.
//!
//! A proof may assume an assertion only in that reading. So this gives each operator its meaning a second time, without
//! the graph, and `rewrites.rs` then proves that the graph's translation agrees. A proof has few operators. For
//! example, `(abs x)` becomes `ite(x >= 0, x, -x)`, and `(or p q)` becomes `not (not p and not q)`.
//!
//! The *tag* of a value of a datatype is the number of its constructor. The checker counts from the first constructor.
//! The solver counts from one that it has picked, the *base*, with which it can always build a value.

use crate::base::{Map, PostOrder};
use crate::num::Int;
use crate::proof::calculus::{Head, Number, Operand, Prop, Store};
use crate::term::{Foreign, Kind, Member, Op, Quantifier, Sort, Term, Terms, Uninterpreted};

/// The terms that have been read.
#[derive(Default)]
pub struct Originals {
    known: Map<Term, Operand>,
}

impl Originals {
    /// `root` as a term of the proof. Each term below it is built once, and remembered.
    pub fn get(&mut self, root: Term, terms: &Terms, store: &mut Store) -> Operand {
        // The checker ignores patterns.
        let operands_of =
            |term: Term| if terms.kind(term) == Kind::Trigger { &[] } else { terms.arguments(term) };
        let mut walk = PostOrder::from([root]);
        while let Some(term) =
            walk.next(|term| self.known.contains_key(&term), |term| operands_of(term).iter().rev().copied())
        {
            let operands: Vec<Operand> =
                operands_of(term).iter().map(|operand| self.known[operand].clone()).collect();
            let own = match self.as_tester(term, terms, store) {
                Some(test) => Operand::Prop(test),
                None => build(term, &operands, terms, store),
            };
            self.known.insert(term, own);
        }
        self.known[&root].clone()
    }

    /// The formula for `term`, if it tests which constructor a value has. The solver writes such a test as
    /// `k = tag(x)`. This turns `k` into the checker's number for that constructor.
    fn as_tester(&self, term: Term, terms: &Terms, store: &mut Store) -> Option<Prop> {
        let (Kind::Op(Op::Eq), &[number, tag]) = (terms.kind(term), terms.arguments(term)) else {
            return None;
        };
        let (Kind::Member(Member::Tag, owner), &[value]) = (terms.kind(tag), terms.arguments(tag)) else {
            return None;
        };
        let datatype = terms.sorts.as_datatype(Sort::Other(owner))?;
        let position =
            (terms.as_number(number)? + Int::from(datatype.base)).modulo(&datatype.fields.len().into());
        let own_tag = store
            .apply(Head::Call(Uninterpreted::Member(Member::Tag, owner)), &[self.known[&value].number()]);
        Some(store.equal(&own_tag, &Number::of(position)))
    }
}

/// An operand as the argument of a function, where a truth value is 0 or 1.
fn as_number(operand: &Operand, store: &mut Store) -> Number {
    match operand {
        Operand::Prop(prop) => store.ite(*prop, &Number::of(1), &Number::of(0)),
        Operand::Number(number) => number.clone(),
    }
}

/// The meaning of `term`, from those of its operands.
fn build(term: Term, operands: &[Operand], terms: &Terms, store: &mut Store) -> Operand {
    let sort = terms.sort(term);
    let mut apply = |function: Uninterpreted| {
        let arguments: Vec<Number> = operands.iter().map(|operand| as_number(operand, store)).collect();
        call(store, function, &arguments)
    };
    let value = match terms.kind(term) {
        Kind::Bool(value) => return Operand::Prop(Prop::constant(value)),
        Kind::Trigger => return Operand::Prop(Prop::TRUE),
        Kind::Number(index) => return Operand::Number(Number::of(terms.number_at(index).clone())),
        Kind::Op(op) => return operator(store, op, operands),
        Kind::Quantified(quantifier) => return Operand::Prop(quantified(store, quantifier, operands)),
        Kind::Variable(function) => store.apply(Head::Variable(function), &[]),
        Kind::Call(function) => apply(Uninterpreted::Declared(function)),
        Kind::Member(member, owner) => apply(Uninterpreted::Member(member, owner)),
        Kind::Foreign(operation) => apply(Uninterpreted::Foreign(operation, sort)),
        Kind::Defined(_) | Kind::Parameter(..) => {
            unreachable!("definitions are expanded before a term is translated")
        }
    };
    // A Boolean variable or call is a number, and as a formula it says that this is at least 1.
    if sort == Sort::Bool {
        Operand::Prop(store.at_least(&value, &Number::of(1)))
    } else {
        Operand::Number(value)
    }
}

/// A quantifier whose `operands` are its variables and then its body. `forall x. p` is `not exists x. not p`.
fn quantified(store: &mut Store, quantifier: Quantifier, operands: &[Operand]) -> Prop {
    let (body, variables) = operands.split_last().expect("a quantifier has a body");
    let is_existential = quantifier == Quantifier::Exists;
    let mut parts: Vec<Operand> =
        variables.iter().map(|variable| Operand::Number(as_number(variable, store))).collect();
    parts.push(Operand::Prop(body.prop().signed(is_existential)));
    store.make(Head::Exists, parts).prop().signed(is_existential)
}

/// What a call of `function` means in a proof. Most calls stay calls, but a few are spelled out in arithmetic.
pub fn call(store: &mut Store, function: Uninterpreted, arguments: &[Number]) -> Number {
    let sorts = &store.symbols.sorts;
    match (function, arguments) {
        (Uninterpreted::Foreign(Foreign::Cast | Foreign::ToReal, _), [number]) => number.clone(),
        (Uninterpreted::Foreign(Foreign::RealMul, _), [a, b]) => store.times(a, b),
        (Uninterpreted::Foreign(Foreign::PowerOfTwo, sort), [exponent]) => {
            let greatest = sorts.width(sort).map_or(0, |width| u32::from(width) - 1);
            capped_power_of_two(store, exponent, greatest)
        }
        // The solver's tag is `(the checker's tag - base) mod the number of constructors`.
        (Uninterpreted::Member(Member::Tag, owner), [value])
            if let Some(datatype) = sorts.as_datatype(Sort::Other(owner))
                && datatype.base > 0 =>
        {
            let shifted = store.apply(Head::Call(function), &[value]).plus(-1, &Number::of(datatype.base));
            let is_later = store.non_negative(&shifted.poly);
            store.ite(is_later, &shifted, &shifted.plus(1, &Number::of(datatype.fields.len())))
        }
        _ => store.apply(Head::Call(function), &Vec::from_iter(arguments)),
    }
}

/// `2^min(exponent, greatest)`, as a chain of `ite`s.
fn capped_power_of_two(store: &mut Store, exponent: &Number, greatest: u32) -> Number {
    let power_of_two = |exponent: u32| Number::of(Int::from(2).pow(exponent));
    let mut power = power_of_two(greatest);
    for case in (0..greatest).rev() {
        let is_greater = store.at_least(exponent, &Number::of(case + 1));
        power = store.ite(is_greater, &power, &power_of_two(case));
    }
    power
}

/// `a = b`, which for formulas is `ite(a, b, not b)`.
fn equal(store: &mut Store, a: &Operand, b: &Operand) -> Prop {
    match b {
        Operand::Prop(b) => store.ite_prop(a.prop(), *b, !*b),
        Operand::Number(b) => store.equal(a.number(), b),
    }
}

fn abs(store: &mut Store, number: &Number) -> Number {
    let non_negative = store.non_negative(&number.poly);
    store.ite(non_negative, number, &number.negated())
}

/// `ite(b = 0, by_zero(a), head(a, b))`, for a quotient or a remainder. SMT-LIB leaves a division by zero open, so that
/// is an uninterpreted function of the dividend.
fn division(store: &mut Store, head: Head, by_zero: Uninterpreted, a: &Number, b: &Number) -> Number {
    let arbitrary = store.apply(Head::Call(by_zero), &[a]);
    let is_zero = store.zero(&b.poly);
    let ordinary = store.apply(head, &[a, b]);
    store.ite(is_zero, &arbitrary, &ordinary)
}

fn modulo(store: &mut Store, a: &Number, b: &Number) -> Number {
    division(store, Head::Remainder, Uninterpreted::ModByZero, a, b)
}

/// `ite(b >= 0, mod a b, -(mod a b))`.
fn signed_modulo(store: &mut Store, a: &Number, b: &Number) -> Number {
    let non_negative = store.non_negative(&b.poly);
    let remainder = modulo(store, a, b);
    store.ite(non_negative, &remainder, &remainder.negated())
}

/// `abs((a / gcd(a, b)) * b)`.
fn lcm(store: &mut Store, a: &Number, b: &Number) -> Number {
    let gcd = store.apply(Head::Gcd, &[a, b]);
    let cofactor = store.apply(Head::Quotient, &[a, &gcd]);
    let product = store.times(&cofactor, b);
    abs(store, &product)
}

/// The conjunction of `compare` over each two neighbours, as `(< a b c)` is `a < b and b < c`.
fn chain(
    store: &mut Store,
    operands: &[Operand],
    compare: fn(&mut Store, &Operand, &Operand) -> Prop,
) -> Operand {
    let links: Vec<Prop> = operands.windows(2).map(|pair| compare(store, &pair[0], &pair[1])).collect();
    Operand::Prop(store.and(links))
}

/// Combines the operands from the left, as `(* a b c)` is `(a * b) * c`.
fn fold(
    store: &mut Store,
    operands: &[Operand],
    combine: fn(&mut Store, &Number, &Number) -> Number,
) -> Operand {
    let mut result = operands[0].number().clone();
    for operand in &operands[1..] {
        result = combine(store, &result, operand.number());
    }
    Operand::Number(result)
}

/// The sum of the operands, with the sign `first` on the first and the sign `rest` on the others.
fn signed_sum(operands: &[Operand], first: i64, rest: i64) -> Operand {
    let sign = |position: usize| Int::from(if position == 0 { first } else { rest });
    Operand::Number(Number::sum(
        operands.iter().enumerate().map(|(position, operand)| (sign(position), operand.number())),
    ))
}

/// The meaning of the built-in operator `op`, from those of its operands.
fn operator(store: &mut Store, op: Op, operands: &[Operand]) -> Operand {
    let props = || operands.iter().map(Operand::prop);
    match op {
        Op::Not => Operand::Prop(!operands[0].prop()),
        Op::And => Operand::Prop(store.and(props())),
        Op::Or => Operand::Prop(store.or(props())),
        Op::Implies => {
            let (conclusion, premises) = operands.split_last().expect("the term store checks arities");
            Operand::Prop(store.or(premises.iter().map(|premise| !premise.prop()).chain([conclusion.prop()])))
        }
        Op::Xor => Operand::Prop(props().fold(Prop::FALSE, |sum, next| store.ite_prop(sum, !next, next))),
        Op::Ite => store.make(Head::Ite, operands.to_vec()),
        Op::Distinct => match operands {
            [_] => Operand::Prop(Prop::TRUE),
            [a, b] => Operand::Prop(!equal(store, a, b)),
            // There are only two truth values.
            [Operand::Prop(_), ..] => Operand::Prop(Prop::FALSE),
            _ => store.make(Head::Distinct, operands.to_vec()),
        },
        Op::Eq => chain(store, operands, equal),
        Op::Ge => chain(store, operands, |store, a, b| store.at_least(a.number(), b.number())),
        Op::Lt => chain(store, operands, |store, a, b| !store.at_least(a.number(), b.number())),
        Op::Le => chain(store, operands, |store, a, b| store.at_least(b.number(), a.number())),
        Op::Gt => chain(store, operands, |store, a, b| !store.at_least(b.number(), a.number())),
        Op::Divides => {
            let [divisor, multiple] = [operands[0].number(), operands[1].number()];
            let remainder = store.apply(Head::Remainder, &[multiple, divisor]);
            let parts = [!store.zero(&divisor.poly), store.zero(&remainder.poly)];
            Operand::Prop(store.and(parts))
        }
        Op::Add => signed_sum(operands, 1, 1),
        Op::Sub => signed_sum(operands, if operands.len() == 1 { -1 } else { 1 }, -1),
        Op::Abs => Operand::Number(abs(store, operands[0].number())),
        Op::Gcd | Op::Lcm if operands.len() == 1 => Operand::Number(abs(store, operands[0].number())),
        Op::Mul => fold(store, operands, |store, a, b| store.times(a, b)),
        Op::Div => fold(store, operands, |store, a, b| {
            division(store, Head::Quotient, Uninterpreted::DivByZero, a, b)
        }),
        Op::Mod => fold(store, operands, modulo),
        Op::Rem => fold(store, operands, signed_modulo),
        Op::Gcd => fold(store, operands, |store, a, b| store.apply(Head::Gcd, &[a, b])),
        Op::Lcm => fold(store, operands, lcm),
    }
}
