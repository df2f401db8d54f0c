//! The literals and operators of reals. As in Z3, an integer may stand where a real is wanted.

use crate::num::{Int, ParseIntError};
use crate::smtlib::limits::MAX_NUMERAL_DIGITS;
use crate::term::{Foreign, Kind, Op, Sort, Structure, Term, TermError, Terms};

type Built = Result<Term, TermError>;

pub fn real_sort(terms: &mut Terms) -> Result<Sort, TermError> {
    terms.make_sorts(|sorts| sorts.intern(Structure::Real).map_err(TermError::TooLarge), TermError::TooLarge)
}

/// An integer term as a real. Any other stays as it is.
pub fn promote(terms: &mut Terms, term: Term) -> Built {
    if terms.sort(term) != Sort::Int {
        return Ok(term);
    }
    let real = real_sort(terms)?;
    Ok(terms.intern(Kind::Foreign(Foreign::ToReal), &[term], real))
}

/// The real that a decimal spells, as a quotient: `1.25` is `(/ 125 100)`.
pub fn decimal(terms: &mut Terms, text: &str) -> Built {
    if text.len() > MAX_NUMERAL_DIGITS {
        return Err(TermError::TooLarge(format!("a decimal has more than {MAX_NUMERAL_DIGITS} digits")));
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = format!("{whole}{fraction}")
        .parse()
        .map_err(|error: ParseIntError| TermError::TooLarge(error.to_string()))?;
    let numerator = terms.number(digits);
    let denominator = terms.number(Int::from(10).pow(fraction.len() as u32));
    apply_to_reals(terms, "/", &[numerator, denominator])
}

/// An application of `name`, if that is an operator of reals only, or one that integers share and an argument is real.
pub fn real_operator(terms: &mut Terms, name: &str, arguments: &[Term]) -> Option<Built> {
    let has_real = arguments.iter().any(|&argument| terms.sorts.is_real(terms.sort(argument)));
    let is_shared =
        || matches!(name, "+" | "-" | "*" | "<" | "<=" | ">" | ">=" | "=" | "distinct" | "ite" | "abs");
    if matches!(name, "/" | "to_real" | "to_int" | "is_int") || (has_real && is_shared()) {
        Some(apply_to_reals(terms, name, arguments))
    } else {
        None
    }
}

/// Applies one of the operators of [`real_operator`], after making a real of each integer argument.
fn apply_to_reals(terms: &mut Terms, name: &str, arguments: &[Term]) -> Built {
    let real = real_sort(terms)?;
    let arguments =
        arguments.iter().map(|&argument| promote(terms, argument)).collect::<Result<Vec<_>, _>>()?;
    let op = Op::named(name);
    if let Some(op @ (Op::Eq | Op::Distinct | Op::Ite)) = op {
        return terms.apply(op, &arguments);
    }
    let is_comparison = matches!(op, Some(Op::Lt | Op::Le | Op::Gt | Op::Ge));
    let arity = match name {
        "abs" | "to_real" | "to_int" | "is_int" => 1,
        _ if is_comparison || name == "/" => arguments.len().max(2),
        _ => arguments.len().max(1),
    };
    terms.check_call(name, &vec![real; arity], &arguments)?;
    match (name, op) {
        ("*", _) => Ok(apply_from_left(terms, Foreign::RealMul, &arguments, real)),
        ("/", _) => Ok(apply_from_left(terms, Foreign::RealDiv, &arguments, real)),
        (_, Some(op)) => {
            Ok(terms.intern(Kind::Op(op), &arguments, if is_comparison { Sort::Bool } else { real }))
        }
        ("to_real", _) => Ok(arguments[0]),
        _ => {
            // is_int(r) ⟺ to_real(to_int(r)) = r
            let floor = terms.intern(Kind::Foreign(Foreign::ToInt), &arguments, Sort::Int);
            let floor_as_real = promote(terms, floor)?;
            if name == "to_int" { Ok(floor) } else { terms.apply(Op::Eq, &[floor_as_real, arguments[0]]) }
        }
    }
}

/// `((a1 ∘ a2) ∘ ...) ∘ an`, for a binary `operation` and at least one argument.
fn apply_from_left(terms: &mut Terms, operation: Foreign, arguments: &[Term], real: Sort) -> Term {
    let mut result = arguments[0];
    for &next in &arguments[1..] {
        result = terms.intern(Kind::Foreign(operation), &[result, next], real);
    }
    result
}
