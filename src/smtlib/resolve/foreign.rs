//! The literals and operators of reals, for `elaborate/`. As in Z3, an integer may stand where a real is wanted, and is
//! then *promoted*: for a real `r`, `(+ r 1)` becomes `(+ r (to_real 1))`.
//!
//! The solver is one for integers, and represents a real `r` by the integer `r * unit`, with one positive `unit` for
//! all reals. So sums and comparisons of reals use the integer operators as they are. Products, quotients and
//! conversions cannot, and are [`Foreign`] operations.

use crate::num::{Int, ParseIntError};
use crate::smtlib::limits::MAX_NUMERAL_DIGITS;
use crate::term::{Foreign, Kind, Op, Sort, Structure, Term, TermError, Terms};

/// A term, or the reason why it cannot be built.
type Built = Result<Term, TermError>;

/// The sort `Real`, which is added to the table on first use.
pub fn real_sort(terms: &mut Terms) -> Result<Sort, TermError> {
    terms.make_sort(|sorts| sorts.intern(Structure::Real))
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

/// An application of `name` to reals. It is `None` unless `name` is an operator of reals only, such as `/`, or is one
/// that integers have too and some argument is real.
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
    // This is the number of arguments if that is allowed, and otherwise a number for the check below to complain with.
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
            // `Terms::apply` would insist on integers, so the term is built without it.
            Ok(terms.intern(Kind::Op(op), &arguments, if is_comparison { Sort::Bool } else { real }))
        }
        // The argument has been promoted already.
        ("to_real", _) => Ok(arguments[0]),
        _ => {
            // This is `to_int` or `is_int`, where is_int(r) ⟺ to_real(to_int(r)) = r.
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
