//! Fitting the signature of an opaque operator to its arguments, which settles the sort of the result.

use super::foreign::promote;
use super::opaque_sorts::{
    self, ArraySort, CHARACTER, FINITE_SET, Format, LANGUAGE, LIST, ROUNDING_MODE, SEQUENCE,
};
use super::signatures::{Place, Signature};
use crate::smtlib::limits::MAX_BIT_WIDTH;
use crate::term::{Sort, SortsMut, Structure, Term, TermError, Terms};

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
pub struct Instance {
    /// With a real for each integer that stood in the place of one.
    pub arguments: Vec<Term>,
    pub result: Sort,
}

/// What the sort of a place can depend on.
struct Known<'a> {
    application: Application<'a>,
    argument_sorts: Vec<Sort>,
    /// The signature's sort `T`, if anything settles it.
    variable: Option<Sort>,
}

/// Checks an application against a signature that has the right number of indices.
pub fn fit(
    terms: &mut Terms,
    signature: &Signature,
    application: Application,
) -> Result<Instance, TermError> {
    let Application { name, arguments, .. } = application;
    let mut places = signature.parameters.to_vec();
    if let Some(&last) = places.last().filter(|_| signature.is_variadic) {
        places.resize(places.len().max(arguments.len()), last);
    }
    if places.len() != arguments.len() {
        let bound = if signature.is_variadic { "at least " } else { "" };
        let plural = if places.len() == 1 { "" } else { "s" };
        let message =
            format!("'{name}' takes {bound}{} argument{plural}, not {}", places.len(), arguments.len());
        return Err(TermError::Arity(message));
    }
    let argument_sorts = arguments.iter().map(|&argument| terms.sort(argument)).collect();
    let mut known = Known { application, argument_sorts, variable: None };
    let (parameters, result) =
        terms.make_sorts(|sorts| known.settle(&places, signature.result, sorts), TermError::TooLarge)?;
    let arguments = checked(terms, name, &parameters, arguments)?;
    Ok(Instance { arguments, result })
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

/// The sort `T` for which `place` is `sort`, if the place mentions `T` and there is one.
fn variable_in(place: Place, sort: Sort, sorts: &mut SortsMut) -> Result<Option<Sort>, String> {
    match place {
        Place::Element => Ok(Some(sort)),
        Place::Float => Ok(Format::of(sort, sorts.0).map(|_| sort)),
        Place::Set => Ok(sorts.0.as_array(sort).map(|[index, _]| index)),
        Place::Sequence => opaque_sorts::content(sorts, SEQUENCE, sort),
        Place::FiniteSet => opaque_sorts::content(sorts, FINITE_SET, sort),
        Place::List => opaque_sorts::content(sorts, LIST, sort),
        Place::Language => match opaque_sorts::content(sorts, LANGUAGE, sort)? {
            Some(sequence) => opaque_sorts::content(sorts, SEQUENCE, sequence),
            None => Ok(None),
        },
        _ => Ok(None),
    }
}

/// What a place asks for, in words, for when nothing suits it.
fn describe(place: Place) -> &'static str {
    match place {
        Place::Float => "a float",
        Place::Vector => "a bit-vector",
        Place::Sequence => "a string or a sequence",
        Place::Set | Place::FiniteSet => "a set",
        Place::List => "a list",
        _ => "an array",
    }
}

fn bit_vectors(width: u64, sorts: &mut SortsMut) -> Result<Sort, String> {
    match u16::try_from(width) {
        Ok(width @ 1..=MAX_BIT_WIDTH) => sorts.intern(Structure::BitVector(width)),
        _ => Err(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")),
    }
}

fn floats(format: Format, sorts: &mut SortsMut) -> Result<Sort, String> {
    opaque_sorts::simple(sorts, &format.text())
}

impl Known<'_> {
    /// The sorts of the parameters, and that of the result.
    fn settle(
        &mut self,
        places: &[Place],
        result: Place,
        sorts: &mut SortsMut,
    ) -> Result<(Vec<Sort>, Sort), TermError> {
        let name = self.application.name;
        let mut clues: Vec<(Place, Sort)> =
            places.iter().copied().zip(self.argument_sorts.iter().copied()).collect();
        clues.extend(self.application.wanted.map(|wanted| (result, wanted)));
        // An element is the weakest clue, since an integer may stand for a real there.
        clues.sort_by_key(|&(place, _)| place == Place::Element);
        for (place, sort) in clues {
            if self.variable.is_none() {
                self.variable = variable_in(place, sort, sorts).map_err(TermError::TooLarge)?;
            }
        }
        let mut parameters = Vec::new();
        for (position, (&place, &given)) in places.iter().zip(&self.argument_sorts).enumerate() {
            let parameter = match place {
                Place::Vector => sorts.0.width(given).map(|_| given),
                Place::Array => ArraySort::of(given, sorts.0).map(|_| given),
                _ => self.sort_of(place, sorts).transpose().map_err(TermError::TooLarge)?,
            };
            let Some(parameter) = parameter else {
                let (wanted, found) = (describe(place), sorts.0.name(given));
                let message = format!("argument {} of '{name}' must be {wanted}, not {found}", position + 1);
                return Err(TermError::Sort(position, message));
            };
            parameters.push(parameter);
        }
        match self.sort_of(result, sorts) {
            Some(result) => Ok((parameters, result.map_err(TermError::TooLarge)?)),
            None if self.application.indices.is_empty() => {
                Err(TermError::Arity(format!("the sort of '{name}' is open; give it with (as {name} sort)")))
            }
            None => Err(TermError::Arity(format!("the indices of '{name}' must be widths"))),
        }
    }

    /// The sort of a place, or `None` if the application does not settle it.
    fn sort_of(&self, place: Place, sorts: &mut SortsMut) -> Option<Result<Sort, String>> {
        Some(match place {
            Place::Bool => Ok(Sort::Bool),
            Place::Int => Ok(Sort::Int),
            Place::Real => sorts.intern(Structure::Real),
            Place::Mode => opaque_sorts::simple(sorts, ROUNDING_MODE),
            Place::Text => opaque_sorts::string(sorts),
            Place::Character => opaque_sorts::simple(sorts, CHARACTER),
            Place::Vector | Place::Array => return None,
            Place::Element | Place::Float => Ok(self.variable?),
            Place::Sequence => opaque_sorts::container(sorts, SEQUENCE, self.variable?),
            Place::Set => sorts.intern(Structure::Array([self.variable?, Sort::Bool])),
            Place::FiniteSet => opaque_sorts::container(sorts, FINITE_SET, self.variable?),
            Place::List => opaque_sorts::container(sorts, LIST, self.variable?),
            Place::Language => {
                // The standard has only languages of strings, so it gives `re.all` and the like no sort.
                let words =
                    self.sort_of(Place::Sequence, sorts).unwrap_or_else(|| opaque_sorts::string(sorts));
                words.and_then(|words| opaque_sorts::container(sorts, LANGUAGE, words))
            }
            Place::Encoding => match self.variable.and_then(|floats| Format::of(floats, sorts.0)) {
                Some(format) => {
                    bit_vectors(u64::from(format.exponent) + u64::from(format.significand), sorts)
                }
                None => bit_vectors(CHARACTER_WIDTH, sorts),
            },
            Place::FloatOfIndices => {
                floats(Format { exponent: self.index(0)?, significand: self.index(1)? }, sorts)
            }
            Place::FloatOfParts => {
                let exponent = u32::from(sorts.0.width(self.argument_sorts[1])?);
                let stored = u32::from(sorts.0.width(self.argument_sorts[2])?);
                floats(Format { exponent, significand: stored + 1 }, sorts)
            }
            Place::VectorOfIndex => bit_vectors(self.index(0)?.into(), sorts),
            Place::Domain => Ok(self.first_array(sorts)?.indices[0]),
            Place::Image => Ok(self.first_array(sorts)?.element),
            Place::SequenceOfImage => {
                opaque_sorts::container(sorts, SEQUENCE, self.first_array(sorts)?.element)
            }
            Place::FiniteSetOfImage => {
                opaque_sorts::container(sorts, FINITE_SET, self.first_array(sorts)?.element)
            }
        })
    }

    fn index(&self, position: usize) -> Option<u32> {
        self.application.indices.get(position)?.parse().ok()
    }

    fn first_array(&self, sorts: &SortsMut) -> Option<ArraySort> {
        ArraySort::of(*self.argument_sorts.first()?, sorts.0)
    }
}
