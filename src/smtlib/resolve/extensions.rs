//! The *extensions*: the operators of the standard and of Z3 that the solver has no terms for. `elaborate/apply.rs`
//! tries these last, once a name has turned out to be nothing else.
//!
//! They are accepted because a program verifier may drop a whole procedure from its report after one refused command.
//! Where that is short, an operator is spelled out exactly in the solver's own, so `(iff p q)` becomes `(= p q)`. Any
//! other is *opaque*: its sorts are checked, and it becomes an uninterpreted function (see `opaque.rs`). So assertions
//! with `str.len` can be refuted, but never give `sat`.

use super::derived_bits::derived_bit_operator;
use super::fitting::{Application, checked, fit};
use super::opaque::{OpaqueFunctions, note_extension};
use super::opaque_sorts::{self, ArraySort};
use super::signatures::{Signature, signatures, usual_name};
use crate::num::Int;
use crate::smtlib::read::syntax::string_literal;
use crate::term::{Op, Sort, Term, TermError, Terms};

/// A term, or the reason why it cannot be built.
type Built = Result<Term, TermError>;

/// The term for an application, or `None` if its operator is no extension.
pub fn extension(terms: &mut Terms, opaque: &OpaqueFunctions, application: Application) -> Option<Built> {
    let exact = synonym(terms, application)
        .or_else(|| pseudo_boolean(terms, application))
        .or_else(|| derived_bit_operator(terms, application));
    match exact {
        // The term is exact, but the proof checker does not read the operator. The note makes a later proof say that it
        // is incomplete.
        Some(built) => Some(note_extension(terms).and(built)),
        None => opaque_operator(terms, opaque, application),
    }
}

/// An application of one of Z3's other names for the core operators, if it is one.
fn synonym(terms: &mut Terms, application: Application) -> Option<Built> {
    let op = match application.name {
        "implies" => Op::Implies,
        "iff" | "equiv" | "equals" => Op::Eq,
        "if" | "if_then_else" => Op::Ite,
        "&&" => Op::And,
        _ => return None,
    };
    if !application.indices.is_empty() || application.arguments.is_empty() {
        return None;
    }
    let on_reals = super::foreign::real_operator(terms, op.name(), application.arguments);
    Some(on_reals.unwrap_or_else(|| terms.apply(op, application.arguments)))
}

/// An application of one of Z3's operators that count true formulas, if it is one.
///
/// `((_ pble k c1 ... cn) p1 ... pn)` says that the `ci` of the true `pi` add up to at most `k`. With `pbge` they add
/// up to at least `k`, and with `pbeq` to exactly `k`. In `at-most` and `at-least`, each `ci` is 1 and is left out.
fn pseudo_boolean(terms: &mut Terms, application: Application) -> Option<Built> {
    let Application { name, indices, arguments, .. } = application;
    let relation = match name {
        "pble" | "at-most" => Op::Le,
        "pbge" | "at-least" => Op::Ge,
        "pbeq" => Op::Eq,
        _ => return None,
    };
    let (bound, weights) = indices.split_first()?;
    let bound: Int = bound.parse().ok()?;
    let mut weights: Vec<Int> = weights.iter().map(|weight| weight.parse().ok()).collect::<Option<_>>()?;
    if name.starts_with("at-") {
        if !weights.is_empty() {
            return Some(Err(TermError::Arity(format!("'{name}' takes 1 index, not {}", indices.len()))));
        }
        weights = vec![Int::ONE; arguments.len()];
    }
    Some(compare_weighted_sum(terms, name, weights, arguments, relation, bound))
}

/// The formula `ite(p1, c1, 0) + ... + ite(pn, cn, 0) relation bound`, for the `formulas` `pi` and the `weights` `ci`.
fn compare_weighted_sum(
    terms: &mut Terms,
    name: &str,
    weights: Vec<Int>,
    formulas: &[Term],
    relation: Op,
    bound: Int,
) -> Built {
    terms.check_call(name, &vec![Sort::Bool; weights.len()], formulas)?;
    let zero = terms.number(Int::ZERO);
    let mut summands = vec![zero];
    for (weight, &formula) in weights.into_iter().zip(formulas) {
        let weight = terms.number(weight);
        summands.push(terms.apply(Op::Ite, &[formula, weight, zero])?);
    }
    let sum = terms.apply(Op::Add, &summands)?;
    let bound = terms.number(bound);
    terms.apply(relation, &[sum, bound])
}

/// An application of an operator from the table in `signatures.rs`, or `None` if the table has none with this name and
/// this many indices. If none of its signatures fits, the error is that of the first one tried.
fn opaque_operator(terms: &mut Terms, opaque: &OpaqueFunctions, application: Application) -> Option<Built> {
    let Application { indices, arguments, .. } = application;
    let name = usual_name(application.name);
    let mut candidates: Vec<&Signature> =
        signatures(name).filter(|signature| signature.indices == indices.len()).collect();
    // Signatures with the right number of parameters go first, since their errors say the most.
    candidates.sort_by_key(|signature| signature.parameters.len() != arguments.len());
    let mut first_error = None;
    for signature in candidates {
        match fit(terms, signature, application) {
            Ok(fitted) => {
                let full_name = if indices.is_empty() {
                    name.into()
                } else {
                    format!("(_ {name} {})", indices.join(" "))
                };
                return Some(opaque.apply(terms, &full_name, &fitted.arguments, fitted.result));
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.map(Err)
}

/// A string literal, as an opaque constant. The same text gives the same constant. Different texts are not known to
/// differ, since escapes let one string be spelled in several ways.
pub fn string_constant(terms: &mut Terms, opaque: &OpaqueFunctions, text: &str) -> Built {
    let sort = terms.make_sort(opaque_sorts::string)?;
    opaque.apply(terms, &string_literal(text), &[], sort)
}

/// An application of `select`, `store` or `const` for an array with several indices, which is opaque. It is `None` for
/// any other sort, such as an ordinary array.
pub fn multi_index_operator(
    terms: &mut Terms,
    opaque: &OpaqueFunctions,
    application: Application,
) -> Option<Built> {
    let Application { name, arguments, wanted, .. } = application;
    let sort = if name == "const" { wanted? } else { terms.sort(*arguments.first()?) };
    if terms.sorts.as_array(sort).is_some() {
        return None;
    }
    let ArraySort { indices, element } = ArraySort::of(sort, &terms.sorts)?;
    let (parameters, result) = match name {
        "select" => ([&[sort], &indices[..]].concat(), element),
        "store" => ([&[sort], &indices[..], &[element]].concat(), sort),
        _ => (vec![element], sort),
    };
    let arguments = checked(terms, name, &parameters, arguments);
    Some(arguments.and_then(|arguments| opaque.apply(terms, name, &arguments, result)))
}
