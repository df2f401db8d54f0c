//! The operators of bit-vectors, as arithmetic on the numbers that they spell.

use super::names::Typed;
use super::operators::{compare, divide};
use super::sorts::bit_vector;
use crate::Outcome;
use crate::syntax::{digits, quoted};
use crate::term::node::Head;
use crate::term::polynomial::Poly;
use crate::term::sorts::Sort;
use crate::term::store::Store;
use dashu_int::IBig;

fn power(exponent: usize) -> Poly {
    Poly::number(IBig::ONE << exponent)
}

/// The vector of this width that is congruent to `number`.
fn wrapped(store: &mut Store, number: &Poly, width: usize) -> Outcome<Typed> {
    let sort = bit_vector(width)?;
    let reduced = store.apply(Head::Remainder, &[number, &power(width)])?;
    Typed::of(reduced, sort, store)
}

/// The value in two's complement.
fn signed(store: &mut Store, number: &Poly, width: usize) -> Outcome<Poly> {
    let is_negative = store.at_least(number, &power(width - 1))?;
    store.choose(is_negative, &store.minus(number, &power(width))?, number)
}

/// The vector that `#x...` or `#b...` spells.
pub fn literal(store: &mut Store, text: &str) -> Outcome<Typed> {
    let (spelled, bits) = text
        .strip_prefix("#x")
        .map(|rest| (rest, 4))
        .or(text.strip_prefix("#b").map(|rest| (rest, 1)))
        .unwrap_or((text, 0));
    let sort = bit_vector(spelled.len() * bits)?;
    Typed::of(Poly::number(digits(spelled, 1 << bits)?), sort, store)
}

pub fn operator(store: &mut Store, name: &str, indices: &[usize], arguments: &[Typed]) -> Outcome<Typed> {
    let unknown = || format!("{} is not known for these arguments", quoted(name));
    match (name, indices, arguments) {
        (_, &[width], []) => {
            let is_numeral = |rest: &&str| *rest == "0" || !rest.starts_with(['-', '0']);
            let number = name.strip_prefix("bv").filter(is_numeral).ok_or_else(unknown)?;
            return wrapped(store, &Poly::number(digits(number, 10)?), width);
        }
        ("int2bv" | "int_to_bv", &[width], [Typed { value, sort: Sort::Int, .. }]) => {
            return wrapped(store, value.number()?, width);
        }
        _ => {}
    }
    let mut vectors = Vec::new();
    for argument in arguments {
        let Sort::BitVector(width) = argument.sort else { return Err(unknown()) };
        vectors.push((argument.value.number()?, width));
    }
    let (value, sort) = match (name, indices, &vectors[..]) {
        ("bv2nat" | "bv2int" | "ubv_to_int", [], &[(a, _)]) => (a.clone(), Sort::Int),
        ("sbv_to_int", [], &[(a, width)]) => (signed(store, a, width)?, Sort::Int),
        ("bvnot", [], &[(a, width)]) => {
            (store.sum(&[(1, &power(width)), (-1, &power(0)), (-1, a)])?, Sort::BitVector(width))
        }
        ("bvneg", [], &[(a, width)]) => return wrapped(store, &store.negated(a)?, width),
        ("zero_extend", &[more], &[(a, width)]) => (a.clone(), bit_vector(width.saturating_add(more))?),
        ("sign_extend", &[more], &[(a, width)]) => {
            let value = signed(store, a, width)?;
            return wrapped(store, &value, width.saturating_add(more));
        }
        ("extract", &[high, low], &[(a, width)]) if low <= high && high < width => {
            let shifted = store.apply(Head::Quotient, &[a, &power(low)])?;
            return wrapped(store, &shifted, high + 1 - low);
        }
        ("concat", [], &[(a, high), (b, low)]) => {
            (store.sum(&[(1, &store.times(a, &power(low))?), (1, b)])?, bit_vector(high + low)?)
        }
        (_, [], [(_, width), rest @ ..])
            if rest.iter().all(|other| other.1 == *width)
                && (rest.len() == 1
                    || (rest.len() > 1
                        && matches!(name, "bvadd" | "bvmul" | "bvand" | "bvor" | "bvxor"))) =>
        {
            let fold = |a: Typed, b: &(&Poly, usize)| {
                binary(store, name, a.value.number()?, b.0, *width)?.ok_or_else(unknown)
            };
            return rest.iter().try_fold(arguments[0].clone(), fold);
        }
        _ => return Err(unknown()),
    };
    Typed::of(value, sort, store)
}

fn binary(store: &mut Store, name: &str, a: &Poly, b: &Poly, width: usize) -> Outcome<Option<Typed>> {
    let orders = [("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")];
    let order = |prefix: &str| {
        orders.into_iter().find(|order| name.strip_prefix(prefix) == Some(order.0)).map(|order| order.1)
    };
    if let Some(relation) = order("bvu") {
        return compare(store, relation, a, b).map(Typed::formula).map(Some);
    } else if let Some(relation) = order("bvs") {
        let (a, b) = (signed(store, a, width)?, signed(store, b, width)?);
        return compare(store, relation, &a, &b).map(Typed::formula).map(Some);
    }
    let exact = match name {
        "bvadd" => store.sum(&[(1, a), (1, b)])?,
        "bvsub" => store.minus(a, b)?,
        "bvmul" => store.times(a, b)?,
        "bvshl" | "bvlshr" | "bvashr" => {
            // Two to the power of `b`, or of the width if that is less.
            let factor = (0..width).rev().try_fold(power(width), |beyond, here| {
                let is_beyond = store.at_least(b, &Poly::number(here + 1))?;
                store.choose(is_beyond, &beyond, &power(here))
            })?;
            let value = if name == "bvashr" { signed(store, a, width)? } else { a.clone() };
            if name == "bvshl" {
                store.times(&value, &factor)?
            } else {
                divide(store, Head::Quotient, &value, &factor)?
            }
        }
        "bvudiv" | "bvurem" => {
            let (head, special) = if name == "bvurem" {
                (Head::Remainder, a.clone())
            } else {
                (Head::Quotient, store.minus(&power(width), &power(0))?)
            };
            let (by_zero, ordinary) = (store.zero(b)?, divide(store, head, a, b)?);
            let value = store.choose(by_zero, &special, &ordinary)?;
            return Typed::of(value, Sort::BitVector(width), store).map(Some);
        }
        "bvand" | "bvor" | "bvxor" => {
            let both = store.apply(Head::BitAnd(width), &[a, b])?;
            if name == "bvand" {
                return Typed::of(both, Sort::BitVector(width), store).map(Some);
            }
            store.sum(&[(1, a), (1, b), (if name == "bvor" { -1 } else { -2 }, &both)])?
        }
        _ => return Ok(None),
    };
    wrapped(store, &exact, width).map(Some)
}
