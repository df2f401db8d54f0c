//! Checking the arguments of an opaque operator, and finding the sort of its result. An operator is *opaque* if the
//! solver accepts it without knowing what it means, as with those of strings. `extensions.rs` calls [`fit`] for each of
//! its signatures in turn.
//!
//! A *signature*, from the table in `signatures.rs`, has a *pattern* for the sort of each argument and of the result.
//! Patterns may mention one unknown sort `T`. For example, `seq.nth` takes `(Seq T)` and `Int`, and gives `T`. An
//! argument of the sort `(Seq Bool)` shows that `T` is `Bool`, and then each pattern stands for a definite sort.

use super::foreign::promote;
use super::opaque_sorts::{
    self, ArraySort, CHARACTER, FINITE_SET, Format, LANGUAGE, LIST, ROUNDING_MODE, SEQUENCE,
};
use super::signatures::{Signature, SortPattern};
use crate::smtlib::limits::MAX_BIT_WIDTH;
use crate::term::{FunctionSorts, Sort, SortsMut, Structure, Term, TermError, Terms};

/// Z3 gives a character this many bits.
const CHARACTER_WIDTH: u64 = 18;

/// An operator as the script has applied it.
#[derive(Clone, Copy)]
pub struct Application<'a> {
    pub name: &'a str,
    /// The text of each index, as in `(_ name index ...)`.
    pub indices: &'a [&'a str],
    pub arguments: &'a [Term],
    /// The sort in `(as name sort)`.
    pub wanted: Option<Sort>,
}

/// An application that fits a signature.
pub struct Fitted {
    /// The arguments, in which each integer that stands in the place of a real has been converted.
    pub arguments: Vec<Term>,
    pub result: Sort,
}

/// What the sort that a pattern stands for can depend on.
struct Known<'a> {
    application: Application<'a>,
    argument_sorts: Vec<Sort>,
    /// The signature's sort `T`, once an argument or the wanted result has shown it.
    sort_parameter: Option<Sort>,
}

/// Checks an application against a signature that has the right number of indices. It fails if the arguments do not
/// fit, or if they leave the sort of the result open.
pub fn fit(terms: &mut Terms, signature: &Signature, application: Application) -> Result<Fitted, TermError> {
    let Application { name, arguments, .. } = application;
    let mut patterns = signature.parameters.to_vec();
    if signature.is_variadic
        && let Some(&last) = patterns.last()
    {
        patterns.resize(patterns.len().max(arguments.len()), last);
    }
    if patterns.len() != arguments.len() {
        let bound = if signature.is_variadic { "at least " } else { "" };
        let plural = if patterns.len() == 1 { "" } else { "s" };
        let message =
            format!("'{name}' takes {bound}{} argument{plural}, not {}", patterns.len(), arguments.len());
        return Err(TermError::Arity(message));
    }
    let argument_sorts = arguments.iter().map(|&argument| terms.sort(argument)).collect();
    let mut known = Known { application, argument_sorts, sort_parameter: None };
    let FunctionSorts { parameters, result } = terms
        .make_sorts(|sorts| known.infer_sorts(&patterns, signature.result, sorts), TermError::TooLarge)?;
    let arguments = checked(terms, name, &parameters, arguments)?;
    Ok(Fitted { arguments, result })
}

/// The arguments, if they have the sorts `parameters` once integers have become reals where that is needed.
pub fn checked(
    terms: &mut Terms,
    name: &str,
    parameters: &[Sort],
    arguments: &[Term],
) -> Result<Vec<Term>, TermError> {
    let mut promoted = arguments.to_vec();
    for (argument, &parameter) in promoted.iter_mut().zip(parameters) {
        if terms.sorts.is_real(parameter) {
            *argument = promote(terms, *argument)?;
        }
    }
    terms.check_call(name, parameters, &promoted)?;
    Ok(promoted)
}

/// The sort `T` for which `pattern` is `sort`, if the pattern mentions `T` and there is one.
fn sort_parameter_in(pattern: SortPattern, sort: Sort, sorts: &mut SortsMut) -> Result<Option<Sort>, String> {
    match pattern {
        SortPattern::Element => Ok(Some(sort)),
        SortPattern::Float => Ok(Format::of(sort, sorts.read()).map(|_| sort)),
        SortPattern::Set => Ok(sorts.read().as_array(sort).map(|array| array.index)),
        SortPattern::Sequence => opaque_sorts::content(sorts, SEQUENCE, sort),
        SortPattern::FiniteSet => opaque_sorts::content(sorts, FINITE_SET, sort),
        SortPattern::List => opaque_sorts::content(sorts, LIST, sort),
        SortPattern::Language => match opaque_sorts::content(sorts, LANGUAGE, sort)? {
            Some(sequence) => opaque_sorts::content(sorts, SEQUENCE, sequence),
            None => Ok(None),
        },
        _ => Ok(None),
    }
}

/// What a pattern asks for, in words, for when nothing suits it.
fn describe(pattern: SortPattern) -> &'static str {
    match pattern {
        SortPattern::Float => "a float",
        SortPattern::Vector => "a bit-vector",
        SortPattern::Sequence => "a string or a sequence",
        SortPattern::Set | SortPattern::FiniteSet => "a set",
        SortPattern::List => "a list",
        _ => "an array",
    }
}

/// The sort of the bit-vectors of this width, if the width is allowed.
fn bit_vectors(width: u64, sorts: &mut SortsMut) -> Result<Sort, String> {
    match u16::try_from(width) {
        Ok(width @ 1..=MAX_BIT_WIDTH) => sorts.intern(Structure::BitVector(width)),
        _ => Err(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")),
    }
}

/// The sort of the floats of this format.
fn floats(format: Format, sorts: &mut SortsMut) -> Result<Sort, String> {
    opaque_sorts::simple(sorts, &format.text())
}

impl Known<'_> {
    /// The sorts for which `patterns` and `result` stand in this application. The caller still has to compare the
    /// arguments with them.
    fn infer_sorts(
        &mut self,
        patterns: &[SortPattern],
        result: SortPattern,
        sorts: &mut SortsMut,
    ) -> Result<FunctionSorts, TermError> {
        let name = self.application.name;
        // First find `T`. A clue is a pattern together with the sort that it must match, and the first that tells `T`
        // wins.
        let mut clues: Vec<(SortPattern, Sort)> =
            patterns.iter().copied().zip(self.argument_sorts.iter().copied()).collect();
        clues.extend(self.application.wanted.map(|wanted| (result, wanted)));
        // A bare `T` goes last. It is the weakest clue, since an integer may stand for a real there.
        clues.sort_by_key(|&(pattern, _)| pattern == SortPattern::Element);
        for (pattern, sort) in clues {
            if self.sort_parameter.is_none() {
                self.sort_parameter = sort_parameter_in(pattern, sort, sorts).map_err(TermError::TooLarge)?;
            }
        }
        // Then turn each pattern into a sort. Any bit-vector fits `Vector`, and any array fits `Array`.
        let mut parameters = Vec::new();
        for (position, (&pattern, &given)) in patterns.iter().zip(&self.argument_sorts).enumerate() {
            let parameter = match pattern {
                SortPattern::Vector => sorts.read().width(given).map(|_| given),
                SortPattern::Array => ArraySort::of(given, sorts.read()).map(|_| given),
                _ => self.sort_of(pattern, sorts).transpose().map_err(TermError::TooLarge)?,
            };
            let Some(parameter) = parameter else {
                let wanted = describe(pattern);
                let found = sorts.read().name(given);
                let message = format!("argument {} of '{name}' must be {wanted}, not {found}", position + 1);
                return Err(TermError::Sort(position, message));
            };
            parameters.push(parameter);
        }
        match self.sort_of(result, sorts) {
            Some(result) => Ok(FunctionSorts { parameters, result: result.map_err(TermError::TooLarge)? }),
            None if self.application.indices.is_empty() => {
                Err(TermError::Arity(format!("the sort of '{name}' is open; give it with (as {name} sort)")))
            }
            None => Err(TermError::Arity(format!("the indices of '{name}' must be widths"))),
        }
    }

    /// The sort for which `pattern` stands. It is `None` if the application does not determine that, and an error if
    /// making the sort exceeds a limit.
    fn sort_of(&self, pattern: SortPattern, sorts: &mut SortsMut) -> Option<Result<Sort, String>> {
        Some(match pattern {
            SortPattern::Bool => Ok(Sort::Bool),
            SortPattern::Int => Ok(Sort::Int),
            SortPattern::Real => sorts.intern(Structure::Real),
            SortPattern::Mode => opaque_sorts::simple(sorts, ROUNDING_MODE),
            SortPattern::Text => opaque_sorts::string(sorts),
            SortPattern::Character => opaque_sorts::simple(sorts, CHARACTER),
            SortPattern::Vector | SortPattern::Array => return None,
            SortPattern::Element | SortPattern::Float => Ok(self.sort_parameter?),
            SortPattern::Sequence => opaque_sorts::container(sorts, SEQUENCE, self.sort_parameter?),
            SortPattern::Set => {
                sorts.intern(Structure::Array { index: self.sort_parameter?, element: Sort::Bool })
            }
            SortPattern::FiniteSet => opaque_sorts::container(sorts, FINITE_SET, self.sort_parameter?),
            SortPattern::List => opaque_sorts::container(sorts, LIST, self.sort_parameter?),
            SortPattern::Language => {
                // The standard has only languages of strings, so it gives `re.all` and the like no sort.
                let words =
                    self.sort_of(SortPattern::Sequence, sorts).unwrap_or_else(|| opaque_sorts::string(sorts));
                words.and_then(|words| opaque_sorts::container(sorts, LANGUAGE, words))
            }
            SortPattern::Encoding => {
                match self.sort_parameter.and_then(|floats| Format::of(floats, sorts.read())) {
                    Some(format) => {
                        bit_vectors(u64::from(format.exponent) + u64::from(format.significand), sorts)
                    }
                    None => bit_vectors(CHARACTER_WIDTH, sorts),
                }
            }
            SortPattern::FloatOfIndices => {
                floats(Format { exponent: self.index(0)?, significand: self.index(1)? }, sorts)
            }
            SortPattern::FloatOfParts => {
                // The arguments are the sign, the exponent and the significand, whose leading bit is not stored.
                let exponent = u32::from(sorts.read().width(self.argument_sorts[1])?);
                let stored = u32::from(sorts.read().width(self.argument_sorts[2])?);
                floats(Format { exponent, significand: stored + 1 }, sorts)
            }
            SortPattern::VectorOfIndex => bit_vectors(self.index(0)?.into(), sorts),
            SortPattern::Domain => Ok(self.first_array(sorts)?.indices[0]),
            SortPattern::Image => Ok(self.first_array(sorts)?.element),
            SortPattern::SequenceOfImage => {
                opaque_sorts::container(sorts, SEQUENCE, self.first_array(sorts)?.element)
            }
            SortPattern::FiniteSetOfImage => {
                opaque_sorts::container(sorts, FINITE_SET, self.first_array(sorts)?.element)
            }
        })
    }

    /// The operator's index at `position`, if that is a numeral of 32 bits.
    fn index(&self, position: usize) -> Option<u32> {
        self.application.indices.get(position)?.parse().ok()
    }

    /// The sort of the first argument, if that is an array.
    fn first_array(&self, sorts: &SortsMut) -> Option<ArraySort> {
        ArraySort::of(*self.argument_sorts.first()?, sorts.read())
    }
}
