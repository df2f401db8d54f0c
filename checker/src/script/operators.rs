//! What SMT-LIB's operators of logic, arithmetic and arrays are in the store.

use super::names::Typed;
use crate::Outcome;
use crate::syntax::quoted;
use crate::term::node::{Head, Lit, Value};
use crate::term::polynomial::Poly;
use crate::term::sorts::Sort;
use crate::term::store::Store;

impl Typed {
    pub fn new(value: Value, sort: Sort) -> Self {
        Self { value, sort, is_numeral: false }
    }

    pub fn formula(lit: Lit) -> Self {
        Self::new(Value::Formula(lit), Sort::Bool)
    }

    /// The term of this sort that `poly` stands for.
    pub fn of(poly: Poly, sort: Sort, store: &mut Store) -> Outcome<Self> {
        if sort == Sort::Bool {
            return store.at_least(&poly, &Poly::number(1)).map(Self::formula);
        }
        Ok(Self::new(Value::Number(poly), sort))
    }

    /// It as an argument of a function.
    pub fn poly(&self, store: &mut Store) -> Outcome<Poly> {
        match &self.value {
            Value::Formula(lit) => store.choose(*lit, &Poly::number(1), &Poly::number(0)),
            Value::Number(poly) => Ok(poly.clone()),
        }
    }
}

/// An application of a declared function, or of one of arrays or datatypes.
pub fn call(store: &mut Store, head: Head, arguments: &[Typed]) -> Outcome<Typed> {
    let polys = arguments.iter().map(|argument| argument.poly(store)).collect::<Outcome<Vec<_>>>()?;
    let polys: Vec<&Poly> = polys.iter().collect();
    let (parameters, result) = store.signature(&head, &polys)?;
    if !arguments.iter().map(|argument| argument.sort).eq(parameters.iter().copied()) {
        return Err("the arguments of a function have the wrong sorts".into());
    }
    let value = store.apply(head, &polys)?;
    Typed::of(value, result, store)
}

/// Whether this constructor has made `subject`.
pub fn test(store: &mut Store, constructor: usize, subject: &Typed) -> Outcome<Lit> {
    let tag = store.apply(Head::Tag, &[subject.value.number()?])?;
    if store.sorts.variants(subject.sort).len() == 1 {
        Ok(Lit::TRUE)
    } else {
        store.equal(&tag, &Poly::number(constructor))
    }
}

pub fn abs(store: &mut Store, a: &Poly) -> Outcome<Poly> {
    let non_negative = store.non_negative(a)?;
    store.choose(non_negative, a, &store.negated(a)?)
}

/// `div` or `mod`. By zero, each is some function of the dividend.
pub fn divide(store: &mut Store, head: Head, a: &Poly, b: &Poly) -> Outcome<Poly> {
    let arbitrary =
        store.apply(if head == Head::Quotient { Head::DivByZero } else { Head::ModByZero }, &[a])?;
    let (by_zero, ordinary) = (store.zero(b)?, store.apply(head, &[a, b])?);
    store.choose(by_zero, &arbitrary, &ordinary)
}

/// `a` is not zero, and `b` is a multiple of it.
pub fn divides(store: &mut Store, a: &Poly, b: &Poly) -> Outcome<Lit> {
    let remainder = store.apply(Head::Remainder, &[b, a])?;
    let parts = [!store.zero(a)?, store.zero(&remainder)?];
    store.and(parts)
}

pub fn compare(store: &mut Store, relation: &str, a: &Poly, b: &Poly) -> Outcome<Lit> {
    let (greater, lesser) = if matches!(relation, ">=" | "<") { (a, b) } else { (b, a) };
    Ok(store.at_least(greater, lesser)?.signed(relation.ends_with('=')))
}

/// The sort of all `arguments`, where an integer may stand for a real.
fn shared_sort(arguments: &[Typed]) -> Outcome<Sort> {
    let sort =
        arguments.iter().map(|argument| argument.sort).find(|&sort| sort != Sort::Int).unwrap_or(Sort::Int);
    let fits = |argument: &Typed| argument.sort == sort || (argument.sort, sort) == (Sort::Int, Sort::Real);
    if arguments.iter().all(fits) {
        Ok(sort)
    } else {
        Err("the arguments of an operator differ in sort".into())
    }
}

pub fn operator(
    store: &mut Store,
    name: &str,
    arguments: &[Typed],
    zero_divides_zero: bool,
) -> Outcome<Typed> {
    let lits = || arguments.iter().map(|argument| argument.value.formula()).collect::<Outcome<Vec<_>>>();
    let values = || arguments.iter().map(|argument| argument.value.clone()).collect::<Vec<_>>();
    Ok(Typed::formula(match (name, arguments) {
        ("true" | "false", []) => Lit::TRUE.signed(name == "true"),
        ("not", [_]) => !lits()?[0],
        ("and", [_, ..]) => store.and(lits()?)?,
        ("or", [_, ..]) => store.or(lits()?)?,
        ("=>", [_, _, ..]) => {
            store.or(lits()?.into_iter().zip(1..).map(|(lit, place)| lit.signed(place == arguments.len())))?
        }
        ("xor", [_, ..]) => {
            lits()?.into_iter().try_fold(Lit::FALSE, |sum, next| store.choose_formula(sum, !next, next))?
        }
        ("ite", [_, _, _]) => {
            let sort = shared_sort(&arguments[1..])?;
            return Ok(Typed::new(store.make(Head::Ite, &values())?, sort));
        }
        ("=", [_, _, ..]) => {
            shared_sort(arguments)?;
            let links = arguments
                .windows(2)
                .map(|pair| store.same(&pair[0].value, &pair[1].value))
                .collect::<Outcome<Vec<_>>>()?;
            store.and(links)?
        }
        ("distinct", [_, ..]) => match (shared_sort(arguments)?, arguments) {
            (_, [_]) => Lit::TRUE,
            (_, [a, b]) => !store.same(&a.value, &b.value)?,
            (Sort::Bool, _) => Lit::FALSE,
            _ => store.make(Head::Distinct, &values())?.formula()?,
        },
        ("select", _) => return call(store, Head::Select, arguments),
        ("store", _) => return call(store, Head::Store, arguments),
        _ => return arithmetic(store, name, arguments, zero_divides_zero),
    }))
}

fn arithmetic(store: &mut Store, name: &str, arguments: &[Typed], zero_divides_zero: bool) -> Outcome<Typed> {
    let unknown = || format!("{} is not known for these arguments", quoted(name));
    let mut sort = shared_sort(arguments)
        .ok()
        .filter(|sort| matches!(sort, Sort::Int | Sort::Real))
        .ok_or_else(unknown)?;
    let polys = arguments.iter().map(|argument| argument.value.number()).collect::<Outcome<Vec<_>>>()?;
    let is_integral = sort == Sort::Int;
    let value = match (name, &polys[..]) {
        ("<" | "<=" | ">" | ">=", [_, _, ..]) => {
            let links = polys
                .windows(2)
                .map(|pair| compare(store, name, pair[0], pair[1]))
                .collect::<Outcome<Vec<_>>>()?;
            return store.and(links).map(Typed::formula);
        }
        ("divides", [a, b]) if is_integral => {
            let options =
                [divides(store, a, b)?, if zero_divides_zero { store.zero(b)? } else { Lit::FALSE }];
            return store.or(options).map(Typed::formula);
        }
        ("to_int" | "is_int", [a]) => {
            let floor = store.apply(Head::Floor, &[a])?;
            return if name == "is_int" {
                store.equal(&floor, a).map(Typed::formula)
            } else {
                Typed::of(floor, Sort::Int, store)
            };
        }
        ("to_real", [a]) => return Typed::of((*a).clone(), Sort::Real, store),
        ("+" | "-", [_, ..]) => {
            let sign = |place: usize| if name == "+" || (place == 0 && polys.len() > 1) { 1 } else { -1 };
            store.sum(
                &polys.iter().enumerate().map(|(place, &poly)| (sign(place), poly)).collect::<Vec<_>>(),
            )?
        }
        ("abs", [a]) => abs(store, a)?,
        ("gcd" | "lcm", [a]) if is_integral => abs(store, a)?,
        ("**" | "^", [base, exponent]) if is_integral && arguments[1].is_numeral => {
            let exponent: u32 = exponent.as_integer().and_then(|n| n.try_into().ok()).ok_or_else(unknown)?;
            (0..u32::BITS - exponent.leading_zeros()).rev().try_fold(Poly::number(1), |root, bit| {
                let square = store.times(&root, &root)?;
                if exponent >> bit & 1 == 1 { store.times(&square, base) } else { Ok(square) }
            })?
        }
        ("*", [first, rest @ ..]) => rest.iter().try_fold((*first).clone(), |a, b| store.times(&a, b))?,
        ("/", [first, rest @ ..]) if !rest.is_empty() => {
            sort = Sort::Real;
            rest.iter().try_fold((*first).clone(), |a, b| store.apply(Head::RealDiv, &[&a, b]))?
        }
        ("div", [first, rest @ ..]) if is_integral && !rest.is_empty() => {
            rest.iter().try_fold((*first).clone(), |a, b| divide(store, Head::Quotient, &a, b))?
        }
        ("mod", [a, b]) if is_integral => divide(store, Head::Remainder, a, b)?,
        ("rem", [a, b]) if is_integral => {
            let (non_negative, size) = (store.non_negative(b)?, divide(store, Head::Remainder, a, b)?);
            store.choose(non_negative, &size, &store.negated(&size)?)?
        }
        ("gcd" | "lcm", [first, rest @ ..]) if is_integral => {
            rest.iter().try_fold((*first).clone(), |a, b| {
                let gcd = store.apply(Head::Gcd, &[&a, b])?;
                if name == "gcd" {
                    return Ok(gcd);
                }
                let cofactor = store.apply(Head::Quotient, &[&a, &gcd])?;
                abs(store, &store.times(&cofactor, b)?)
            })?
        }
        _ => return Err(unknown()),
    };
    // The solver works out the negation and the power of numerals as it reads them.
    let is_folded = matches!((name, arguments.len()), ("-", 1) | ("**" | "^", 2));
    let is_numeral = is_folded && arguments.iter().all(|argument| argument.is_numeral);
    Ok(Typed { value: Value::Number(value), sort, is_numeral })
}
