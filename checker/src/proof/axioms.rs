//! The clauses that define the operators, and those of congruence and of quantifiers.

use super::table::{Written, variable};
use crate::Outcome;
use crate::term::node::{Head, Lit, Value};
use crate::term::polynomial::{NodeId, Poly, words};
use crate::term::sorts::Sort;
use crate::term::store::Store;
use dashu_int::IBig;
use dashu_int::ops::BitTest;

pub type Clause = Vec<Lit>;

const NO_SUCH_AXIOM: &str = "the term has no such axiom";

/// That `poly` is at least 0, and that it is at most the greatest value of `sort`, if that has one.
fn range(store: &mut Store, poly: &Poly, sort: Sort) -> Outcome<Vec<Lit>> {
    let width = match sort {
        Sort::Bool => 1,
        Sort::BitVector(width) => width,
        _ => return Ok(Vec::new()),
    };
    Ok(vec![store.non_negative(poly)?, !store.at_least(poly, &Poly::number(IBig::ONE << width))?])
}

/// The ways in which `poly` may be no value of `sort`. An axiom about values says nothing of other numbers.
fn misfit(store: &mut Store, poly: &Poly, sort: Sort) -> Outcome<Clause> {
    store.expect(poly, sort)?;
    let is_of_sort = poly.as_node().is_some_and(|node| store.node_sort(node) == sort);
    Ok(range(store, poly, sort)?.into_iter().filter(|_| !is_of_sort).map(|lit| !lit).collect())
}

/// That a term of `Bool` or of bit-vectors is within its sort, from below or from above.
pub fn bound(store: &mut Store, term: &Poly, side: usize) -> Outcome<Clause> {
    let sort = store.node_sort(term.as_node().ok_or(NO_SUCH_AXIOM)?);
    Ok(vec![*range(store, term, sort)?.get(side).ok_or(NO_SUCH_AXIOM)?])
}

/// The defining axiom of `term` that has this `number`. Some take an `extra` term.
pub fn define(store: &mut Store, term: &Written, number: usize, extra: Option<&Poly>) -> Outcome<Clause> {
    let Written { head, arguments, value } = term;
    let own = match value {
        Value::Formula(own) => return define_formula(store, term, *own, number),
        Value::Number(own) => own,
    };
    store.budget.spend(own.size() + arguments.iter().map(Value::size).sum::<usize>())?;
    if let (Head::Ite, [condition, then, otherwise], 0 | 1) = (head, &arguments[..], number) {
        return Ok(vec![
            condition.formula()?.signed(number == 1),
            store.equal(own, [then, otherwise][number].number()?)?,
        ]);
    }
    let arguments = arguments.iter().map(Value::number).collect::<Outcome<Vec<_>>>()?;
    if let Some(clause) = define_arithmetic(store, head, &arguments, own, number)? {
        return Ok(clause);
    }
    let mut clause = define_member(store, head, &arguments, own, number, extra)?;
    for (argument, &sort) in arguments.iter().zip(store.signature(head, &arguments)?.0.iter()) {
        clause.extend(misfit(store, argument, sort)?);
    }
    Ok(clause)
}

fn define_formula(store: &mut Store, term: &Written, own: Lit, number: usize) -> Outcome<Clause> {
    let count = term.arguments.len();
    Ok(match (&term.head, &term.arguments[..]) {
        (Head::And, all) if number < count => vec![!own, all[number].formula()?],
        (Head::And, all) if number == count => {
            store.budget.allocate(count / 4)?;
            all.iter().map(|operand| Ok(!operand.formula()?)).chain([Ok(own)]).collect::<Outcome<_>>()?
        }
        (Head::Ite, [condition, then, otherwise]) if number < 4 => {
            let (branch, holds) = ([then, otherwise][number % 2].formula()?, number < 2);
            vec![condition.formula()?.signed(number % 2 == 1), own.signed(!holds), branch.signed(holds)]
        }
        (Head::Equal, [a, b]) if number == 0 => {
            vec![own, !store.at_least(a.number()?, b.number()?)?, !store.at_least(b.number()?, a.number()?)?]
        }
        (Head::Distinct, all) if number == 0 => {
            store.budget.allocate(count.saturating_mul(count) / 4)?;
            let pairs = all.iter().enumerate().flat_map(|(i, a)| all[..i].iter().map(move |b| (a, b)));
            pairs.map(|(a, b)| store.same(a, b)).chain([Ok(own)]).collect::<Outcome<_>>()?
        }
        (Head::Distinct, all) if count > 0 && number % count < number / count && number / count < count => {
            vec![!own, !store.same(&all[number / count], &all[number % count])?]
        }
        _ => return Err(NO_SUCH_AXIOM.into()),
    })
}

fn define_arithmetic(
    store: &mut Store,
    head: &Head,
    arguments: &[&Poly],
    own: &Poly,
    number: usize,
) -> Outcome<Option<Clause>> {
    let (zero, one) = (&Poly::number(0), &Poly::number(1));
    Ok(Some(match (head, arguments, number) {
        (Head::Alias, [a], 0) => vec![store.equal(own, a)?],
        (Head::Quotient | Head::Remainder, [a, b], _) => {
            let is_quotient = *head == Head::Quotient;
            let (quotient, opposite) = (store.apply(Head::Quotient, arguments)?, store.negated(b)?);
            let rest = store.minus(a, &store.times(b, &quotient)?)?;
            let remainder = if is_quotient { &rest } else { own };
            match number {
                0 => vec![store.zero(b)?, store.non_negative(remainder)?],
                1 => vec![store.at_least(zero, b)?, !store.at_least(remainder, b)?],
                2 => vec![store.at_least(b, zero)?, !store.at_least(remainder, &opposite)?],
                3 => {
                    let mirrored = store.apply(head.clone(), &[a, &opposite])?;
                    vec![store.equal(own, &if is_quotient { store.negated(&mirrored)? } else { mirrored })?]
                }
                4 if is_quotient => vec![!store.zero(b)?, store.zero(own)?],
                4 => vec![store.equal(own, &rest)?],
                _ => return Ok(None),
            }
        }
        (Head::Gcd, _, 0) => vec![store.non_negative(own)?],
        (Head::Gcd, _, 1..=3) => {
            let parts = (0..4)
                .map(|part| store.apply(Head::GcdPart(part), arguments))
                .collect::<Outcome<Vec<_>>>()?;
            vec![match number {
                3 => store.equal(
                    &Poly::sum_of_products(&[[&parts[0], &parts[2]], [&parts[1], &parts[3]]], &store.budget)?,
                    one,
                )?,
                _ => store.equal(arguments[number - 1], &store.times(own, &parts[number - 1])?)?,
            }]
        }
        _ => return Ok(None),
    }))
}

/// The axioms of arrays, datatypes and bit-vectors, for arguments that are within their sorts.
fn define_member(
    store: &mut Store,
    head: &Head,
    arguments: &[&Poly],
    own: &Poly,
    number: usize,
    extra: Option<&Poly>,
) -> Outcome<Clause> {
    let mut clause = Vec::new();
    let (left, right) = match (head, arguments, number, extra) {
        (Head::Store, [_, index, element], 0, None) => {
            (store.apply(Head::Select, &[own, index])?, (*element).clone())
        }
        (Head::Store | Head::Constant(_), [source, rest @ ..], 1, Some(at)) => {
            clause = misfit(store, at, store.sorts.array(store.sort(own))?[0])?;
            clause.extend(rest.first().map(|index| store.equal(index, at)).transpose()?);
            (
                store.apply(Head::Select, &[own, at])?,
                if rest.is_empty() { (*source).clone() } else { store.apply(Head::Select, &[source, at])? },
            )
        }
        // With infinitely many indices, no finite number of stores leads from one constant array to another.
        (Head::Store | Head::Constant(_), [source, rest @ ..], 2, None)
            if store.sorts.array(store.sort(own))?[0] == Sort::Int =>
        {
            (
                store.apply(Head::Default, &[own])?,
                if rest.is_empty() { (*source).clone() } else { store.apply(Head::Default, &[source])? },
            )
        }
        (Head::Difference, [a, b], 0, None) => {
            let (left, right) =
                (store.apply(Head::Select, &[a, own])?, store.apply(Head::Select, &[b, own])?);
            return Ok(vec![store.equal(a, b)?, !store.equal(&left, &right)?]);
        }
        (&Head::Construct(_, constructor), _, 0, None) => {
            (store.apply(Head::Tag, &[own])?, Poly::number(constructor))
        }
        (&Head::Construct(_, constructor), _, _, None) if (1..=arguments.len()).contains(&number) => {
            (store.apply(Head::Field(constructor, number - 1), &[own])?, arguments[number - 1].clone())
        }
        (Head::Construct(..), _, _, None)
            if let Some(field) = arguments.get(number - arguments.len() - 1) =>
        {
            let (inner, outer) = (store.apply(Head::Rank, &[field])?, store.apply(Head::Rank, &[own])?);
            return Ok(vec![!store.at_least(&inner, &outer)?]);
        }
        (Head::Tag, _, 0, None) => return Ok(vec![store.non_negative(own)?]),
        (Head::Tag, [subject], 1, None) => {
            let count = store.sorts.variants(store.sort(subject)).len();
            return Ok(vec![!store.at_least(own, &Poly::number(count))?]);
        }
        (Head::Tag, [subject], _, None) => {
            let (datatype, constructor) = (store.sort(subject), number - 2);
            let count = store.sorts.fields(datatype, constructor, &store.budget)?.len();
            let fields = (0..count)
                .map(|field| store.apply(Head::Field(constructor, field), &[subject]))
                .collect::<Outcome<Vec<_>>>()?;
            clause.push(!store.equal(own, &Poly::number(constructor))?);
            (
                (*subject).clone(),
                store.apply(Head::Construct(datatype, constructor), &fields.iter().collect::<Vec<_>>())?,
            )
        }
        (Head::BitAnd(_), [a, b], 0, None) => {
            clause.push(!store.equal(a, b)?);
            (own.clone(), (*a).clone())
        }
        // Each run of ones in a constant mask keeps the difference of two remainders.
        (&Head::BitAnd(width), _, 1 | 2, Some(mask)) => {
            let bits = mask.as_integer().ok_or(NO_SUCH_AXIOM)?;
            store.budget.spend(width.saturating_mul(4 * words(bits)))?;
            let is_set = |place: usize| place < width && bits.bit(place);
            let mut pairs = Vec::new();
            for edge in (1..=width).filter(|&edge| is_set(edge) != is_set(edge - 1)) {
                let modulus = Poly::number(IBig::ONE << edge);
                let low_bits = store.apply(Head::Remainder, &[arguments[2 - number], &modulus])?;
                pairs.push([Poly::number(if is_set(edge) { -1 } else { 1 }), low_bits]);
            }
            let pairs: Vec<[&Poly; 2]> = pairs.iter().map(<[Poly; 2]>::each_ref).collect();
            let sum = Poly::sum_of_products(&pairs, &store.budget)?;
            clause.push(!store.equal(arguments[number - 1], mask)?);
            (own.clone(), sum)
        }
        _ => return Err(NO_SUCH_AXIOM.into()),
    };
    clause.push(store.equal(&left, &right)?);
    Ok(clause)
}

/// Two applications of one operator to equal arguments are equal. Of two formulas, the first implies the second.
pub fn congruence(store: &mut Store, a: &Written, b: &Written) -> Outcome<Clause> {
    if a.head != b.head
        || a.arguments.len() != b.arguments.len()
        || matches!(a.head, Head::Exists(_) | Head::Witness(_))
    {
        return Err("expected two applications of one operator".into());
    }
    let mut clause = a
        .arguments
        .iter()
        .zip(&b.arguments)
        .map(|(a, b)| Ok(!store.same(a, b)?))
        .collect::<Outcome<Clause>>()?;
    match (&a.value, &b.value) {
        (Value::Formula(a), Value::Formula(b)) => clause.extend([!*a, *b]),
        (a, b) => clause.push(store.same(a, b)?),
    }
    Ok(clause)
}

/// `clause` for these values of its variables.
pub fn substitute(store: &mut Store, clause: &[Lit], values: &[(NodeId, Poly)]) -> Outcome<Clause> {
    let mut result = clause
        .iter()
        .map(|&lit| store.substitute(&Value::Formula(lit), values)?.formula())
        .collect::<Outcome<Clause>>()?;
    for (variable, value) in values {
        result.extend(misfit(store, value, store.node_sort(*variable))?);
    }
    Ok(result)
}

/// Where variables equal some values, `formula` and its instance for those are equivalent. This is the implication
/// from the former.
pub fn replace(store: &mut Store, formula: Lit, values: &[(NodeId, Poly)]) -> Outcome<Clause> {
    let image = store.substitute(&Value::Formula(formula), values)?.formula()?;
    let differences = values.iter().map(|(variable, value)| Ok(!store.equal(&Poly::node(*variable), value)?));
    differences.chain([Ok(!formula), Ok(image)]).collect()
}

/// The variables of a quantifier, and its body.
fn binder(term: &Written) -> Outcome<(Vec<NodeId>, Lit)> {
    let (Head::Exists(_), [variables @ .., body]) = (&term.head, &term.arguments[..]) else {
        return Err("expected a quantifier".into());
    };
    Ok((variables.iter().map(variable).collect::<Outcome<_>>()?, body.formula()?))
}

/// If the body of a quantifier holds for `values`, the quantifier does.
pub fn instance(store: &mut Store, quantifier: &Written, values: Vec<Poly>) -> Outcome<Clause> {
    let (variables, body) = binder(quantifier)?;
    if variables.len() != values.len() {
        return Err("expected a value for each variable".into());
    }
    let mut clause = substitute(store, &[!body], &variables.into_iter().zip(values).collect::<Vec<_>>())?;
    clause.push(quantifier.value.formula()?);
    Ok(clause)
}

/// If a quantifier holds, its body does for its witnesses.
pub fn skolem(store: &mut Store, quantifier: &Written) -> Outcome<Clause> {
    let ((variables, body), mut values) = (binder(quantifier)?, Vec::new());
    for (position, variable) in variables.into_iter().enumerate() {
        values.push((
            variable,
            store.make(Head::Witness(position), std::slice::from_ref(&quantifier.value))?.number()?.clone(),
        ));
    }
    Ok(vec![!quantifier.value.formula()?, store.substitute(&Value::Formula(body), &values)?.formula()?])
}
