//! The user's terms, as the checker will read them from the script.

use super::certifier::Certifier;
use crate::num::Int;
use crate::proof::{Head, Number, Operand, Prop, Store};
use crate::term::{Foreign, Kind, Member, Op, Quantifier, Sort, Term, Uninterpreted};

impl Certifier<'_> {
    pub fn original(&mut self, root: Term) -> Operand {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let waiting = stack.len();
            if !self.originals.contains_key(&term) {
                let arguments =
                    if self.terms.kind(term) == Kind::Trigger { &[] } else { self.terms.arguments(term) };
                stack.extend(
                    arguments.iter().rev().filter(|argument| !self.originals.contains_key(*argument)),
                );
                if stack.len() > waiting {
                    continue;
                }
                let operands: Vec<Operand> =
                    arguments.iter().map(|argument| self.originals[argument].clone()).collect();
                let own = self.tester(term).map_or_else(|| self.build(term, &operands), Operand::Prop);
                self.originals.insert(term, own);
            }
            stack.pop();
        }
        self.originals[&root].clone()
    }

    /// The test for a constructor, if that is what `term` is. The solver has its own numbers for constructors.
    fn tester(&mut self, term: Term) -> Option<Prop> {
        let (Kind::Op(Op::Eq), &[number, tag]) = (self.terms.kind(term), self.terms.arguments(term)) else {
            return None;
        };
        let Kind::Member(Member::Tag, owner) = self.terms.kind(tag) else { return None };
        let (datatype, store) =
            (self.terms.sorts.as_datatype(Sort::Other(owner))?, &mut self.prover.steps.terms);
        let position =
            (self.terms.as_number(number)? + Int::from(datatype.base)).modulo(&datatype.fields.len().into());
        let own = store.apply(
            Head::Call(Uninterpreted::Member(Member::Tag, owner)),
            &[self.originals[&self.terms.arguments(tag)[0]].number()],
        );
        Some(store.equal(&own, &Number::of(position)))
    }

    fn build(&mut self, term: Term, operands: &[Operand]) -> Operand {
        let (store, sort) = (&mut self.prover.steps.terms, self.terms.sort(term));
        let as_number = |store: &mut Store, operand: &Operand| match operand {
            Operand::Prop(prop) => store.ite(*prop, &Number::of(1), &Number::of(0)),
            Operand::Number(number) => number.clone(),
        };
        let function = match self.terms.kind(term) {
            Kind::Bool(value) => return Operand::Prop(Prop::TRUE.signed(value)),
            Kind::Trigger => return Operand::Prop(Prop::TRUE),
            Kind::Number(index) => return Operand::Number(Number::of(self.terms.number_at(index).clone())),
            Kind::Op(op) => return operator(store, op, operands),
            Kind::Quantified(quantifier) => {
                let ((body, variables), is_existential) = (
                    operands.split_last().expect("a quantifier has a body"),
                    quantifier == Quantifier::Exists,
                );
                let mut parts: Vec<Operand> =
                    variables.iter().map(|variable| Operand::Number(as_number(store, variable))).collect();
                parts.push(Operand::Prop(body.prop().signed(is_existential)));
                return Operand::Prop(store.make(Head::Exists, parts).prop().signed(is_existential));
            }
            Kind::Variable(function) => Err(function),
            Kind::Call(function) => Ok(Uninterpreted::Declared(function)),
            Kind::Member(member, owner) => Ok(Uninterpreted::Member(member, owner)),
            Kind::Foreign(operation) => Ok(Uninterpreted::Foreign(operation, sort)),
            Kind::Defined(_) | Kind::Parameter(..) => {
                unreachable!("definitions are expanded before a term is translated")
            }
        };
        let numbers: Vec<Number> = operands.iter().map(|operand| as_number(store, operand)).collect();
        let value = match function {
            Ok(function) => call(store, function, &numbers),
            Err(variable) => store.apply(Head::Variable(variable), &[]),
        };
        if sort == Sort::Bool {
            Operand::Prop(store.at_least(&value, &Number::of(1)))
        } else {
            Operand::Number(value)
        }
    }
}

/// What a function that the search does not interpret means in a proof.
pub fn call(store: &mut Store, function: Uninterpreted, operands: &[Number]) -> Number {
    let sorts = &store.symbols.sorts;
    match (function, operands) {
        (Uninterpreted::Foreign(Foreign::Cast | Foreign::ToReal, _), [number]) => number.clone(),
        (Uninterpreted::Foreign(Foreign::RealMul, _), [a, b]) => store.times(a, b),
        (Uninterpreted::Foreign(Foreign::PowerOfTwo, sort), [exponent]) => {
            let (width, power) =
                (sorts.width(sort).map_or(0, |width| u32::from(width) - 1), |exponent: u32| {
                    Number::of(Int::from(2).pow(exponent))
                });
            (0..width).rev().fold(power(width), |beyond, here| {
                let is_beyond = store.at_least(exponent, &Number::of(here + 1));
                store.ite(is_beyond, &beyond, &power(here))
            })
        }
        (Uninterpreted::Member(Member::Tag, owner), [subject])
            if let Some(datatype) =
                sorts.as_datatype(Sort::Other(owner)).filter(|datatype| datatype.base > 0) =>
        {
            let shifted = store.apply(Head::Call(function), &[subject]).plus(-1, &Number::of(datatype.base));
            let is_later = store.non_negative(&shifted.poly);
            store.ite(is_later, &shifted, &shifted.plus(1, &Number::of(datatype.fields.len())))
        }
        _ => store.apply(Head::Call(function), &operands.iter().collect::<Vec<_>>()),
    }
}

fn same(store: &mut Store, a: &Operand, b: &Operand) -> Prop {
    match b {
        Operand::Prop(b) => store.ite_prop(a.prop(), *b, !*b),
        Operand::Number(b) => store.equal(a.number(), b),
    }
}

fn abs(store: &mut Store, number: &Number) -> Number {
    let non_negative = store.non_negative(&number.poly);
    store.ite(non_negative, number, &number.negated())
}

fn divide(store: &mut Store, head: Head, a: &Number, b: &Number) -> Number {
    let arbitrary = store.apply(
        Head::Call(if head == Head::Quotient { Uninterpreted::DivByZero } else { Uninterpreted::ModByZero }),
        &[a],
    );
    let (by_zero, ordinary) = (store.zero(&b.poly), store.apply(head, &[a, b]));
    store.ite(by_zero, &arbitrary, &ordinary)
}

fn operator(store: &mut Store, op: Op, operands: &[Operand]) -> Operand {
    let props = || operands.iter().map(Operand::prop);
    Operand::Prop(match (op, operands) {
        (Op::Not, [only]) => !only.prop(),
        (Op::And, _) => store.and(props()),
        (Op::Or, _) => store.or(props()),
        (Op::Implies, _) => {
            store.or(props().zip(1..).map(|(prop, place)| prop.signed(place == operands.len())))
        }
        (Op::Xor, _) => props().fold(Prop::FALSE, |sum, next| store.ite_prop(sum, !next, next)),
        (Op::Ite, _) => return store.make(Head::Ite, operands.to_vec()),
        (Op::Distinct, [_]) => Prop::TRUE,
        (Op::Distinct, [a, b]) => !same(store, a, b),
        (Op::Distinct, [Operand::Prop(_), ..]) => Prop::FALSE,
        (Op::Distinct, _) => return store.make(Head::Distinct, operands.to_vec()),
        (Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt, _) => {
            let link = |pair: &[Operand]| match op {
                Op::Eq => same(store, &pair[0], &pair[1]),
                Op::Ge | Op::Lt => store.at_least(pair[0].number(), pair[1].number()).signed(op == Op::Ge),
                _ => store.at_least(pair[1].number(), pair[0].number()).signed(op == Op::Le),
            };
            let links: Vec<Prop> = operands.windows(2).map(link).collect();
            store.and(links)
        }
        (Op::Divides, [divisor, multiple]) => {
            let remainder = store.apply(Head::Remainder, &[multiple.number(), divisor.number()]);
            let parts = [!store.zero(&divisor.number().poly), store.zero(&remainder.poly)];
            store.and(parts)
        }
        _ => {
            return Operand::Number(arithmetic(
                store,
                op,
                &operands.iter().map(Operand::number).collect::<Vec<_>>(),
            ));
        }
    })
}

fn arithmetic(store: &mut Store, op: Op, numbers: &[&Number]) -> Number {
    let sign =
        |place: usize| Int::from(if op == Op::Add || (place == 0 && numbers.len() > 1) { 1 } else { -1 });
    match (op, numbers) {
        (Op::Add | Op::Sub, _) => {
            Number::sum(numbers.iter().enumerate().map(|(place, &number)| (sign(place), number)))
        }
        (Op::Abs | Op::Gcd | Op::Lcm, [only]) => abs(store, only),
        _ => numbers[1..].iter().fold(numbers[0].clone(), |a, &b| match op {
            Op::Mul => store.times(&a, b),
            Op::Div => divide(store, Head::Quotient, &a, b),
            Op::Mod => divide(store, Head::Remainder, &a, b),
            Op::Rem => {
                let (non_negative, size) =
                    (store.non_negative(&b.poly), divide(store, Head::Remainder, &a, b));
                store.ite(non_negative, &size, &size.negated())
            }
            Op::Gcd => store.apply(Head::Gcd, &[&a, b]),
            _ => {
                let gcd = store.apply(Head::Gcd, &[&a, b]);
                let cofactor = store.apply(Head::Quotient, &[&a, &gcd]);
                let product = store.times(&cofactor, b);
                abs(store, &product)
            }
        }),
    }
}
