//! Applying the *members* of arrays and datatypes, which are the functions that come with such a sort: `select`,
//! `store`, constructors such as `cons`, and selectors such as `head`. This file also spells `match` out in them.
//!
//! One name serves many sorts, so `elaborate/` comes here to find the member's *owner*, the sort that is meant. In
//! `(head l)` that is the sort of `l`. In `(cons 1 l)` it is inferred to be `(List Int)`. The symbol `List` is a
//! *family*, and `(List T)`, with its parameter left open, is its *generic* sort.

use crate::base::Set;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::solver::Error;
use crate::term::{Family, Field, Member, Op, Sort, Structure, Term, TermError, Terms};

/// A term, or the reason why it cannot be built.
type Built = Result<Term, TermError>;

/// The sort of the first argument, which must be an array, or an instance of `family` if that is given.
fn owner(terms: &Terms, name: &str, family: Option<Family>, arguments: &[Term]) -> Result<Sort, TermError> {
    let Some(&first) = arguments.first() else {
        return Err(TermError::Arity(format!("'{name}' needs an argument")));
    };
    let sort = terms.sort(first);
    let wanted = match family {
        Some(_) if terms.sorts.family(sort) != family => "a value of its datatype",
        None if terms.sorts.as_array(sort).is_none() => "an array",
        _ => return Ok(sort),
    };
    Err(TermError::Sort(
        0,
        format!("argument 1 of '{name}' must be {wanted}, not {}", terms.sorts.name(sort)),
    ))
}

/// An application of a member whose first argument has the owner's sort. That is `select` or `store` if `family` is
/// `None`, and otherwise a selector of that family.
pub fn access(
    terms: &mut Terms,
    name: &str,
    member: Member,
    family: Option<Family>,
    arguments: &[Term],
) -> Built {
    terms.member(member, owner(terms, name, family, arguments)?, arguments)
}

/// An application of `(_ is constructor)`, which says whether its argument was made by that constructor.
pub fn test(terms: &mut Terms, family: Family, constructor: u16, arguments: &[Term]) -> Built {
    let owner = owner(terms, "is", Some(family), arguments)?;
    terms.check_call("is", &[owner], arguments)?;
    Ok(terms.test(constructor, arguments[0]))
}

/// An application of a constructor of the datatype `generic`. If the arguments leave a parameter open, as for `nil`,
/// then it fails unless `wanted` has the sort from an `(as nil sort)`.
pub fn construct(
    terms: &mut Terms,
    generic: Sort,
    constructor: u16,
    wanted: Option<Sort>,
    arguments: &[Term],
) -> Built {
    let sorts = &terms.sorts;
    let Some(Structure::Instance(family, parameters)) = sorts.structure(generic) else {
        unreachable!("a constructor is a datatype's")
    };
    let declared = &sorts.constructors(*family)[usize::from(constructor)];
    // The sort of each parameter is inferred from the sort that is wanted, and failing that from the arguments.
    let mut found = vec![None; parameters.len()];
    if let Some(wanted) = wanted {
        sorts.infer(generic, wanted, &mut found);
    }
    for (&Field { sort: field_sort, .. }, &argument) in declared.fields.iter().zip(arguments) {
        sorts.infer(field_sort, terms.sort(argument), &mut found);
    }
    let found: Option<Vec<Sort>> = found.into_iter().collect();
    let found = found.ok_or_else(|| {
        TermError::Arity(format!("the sort of '{0}' is open; give it with (as {0} sort)", declared.name))
    })?;
    let instance = Structure::Instance(*family, found);
    let owner = terms.make_sort(|sorts| sorts.intern(instance))?;
    terms.member(Member::Construct(constructor), owner, arguments)
}

/// One case of a `match`.
pub struct Case<'a> {
    /// The position of the constructor that the case matches, or `None` if it matches every value.
    pub constructor: Option<u16>,
    /// Each variable of the pattern, with the term that it stands for.
    pub bindings: Vec<(&'a str, Term)>,
}

/// Reads the `pattern` of a case for `subject`, the term that is matched. A lone symbol is a variable, and matches
/// anything, unless it is a constructor without fields.
pub fn case<'a>(terms: &mut Terms, subject: Term, pattern: Sexp<'a>) -> Result<Case<'a>, Problem> {
    let owner = terms.sort(subject);
    let family = match terms.sorts.family(owner) {
        Some(family) if terms.sorts.as_datatype(owner).is_some() => family,
        _ => {
            return Err(pattern.problem(format!("'match' needs a datatype, not {}", terms.sorts.name(owner))));
        }
    };
    let mut items = pattern.items();
    let name = items.next().unwrap_or(pattern).symbol()?;
    let variables = items.map(Sexp::symbol).collect::<Result<Vec<_>, _>>()?;
    let count = variables.len();
    let found = terms
        .sorts
        .constructors(family)
        .iter()
        .position(|other| *other.name == *name && other.fields.len() == count);
    let constructor = match found {
        Some(position) => position as u16,
        None if pattern.class() != Class::List => {
            return Ok(Case { constructor: None, bindings: vec![(name, subject)] });
        }
        None => {
            let datatype = terms.sorts.name(owner);
            return Err(
                pattern.problem(format!("{datatype} has no constructor '{name}' with {count} fields"))
            );
        }
    };
    let mut bindings = Vec::new();
    for (field, variable) in (0..).zip(variables) {
        let selected = terms.member(Member::Field { constructor, field }, owner, &[subject]);
        bindings.push((variable, selected.map_err(|error| pattern.problem(Error::from(error)))?));
    }
    Ok(Case { constructor: Some(constructor), bindings })
}

/// The `match` on `subject` whose cases have these constructors and these results: `ite(is_c1(subject), r1,
/// ite(is_c2(subject), r2, ... rn))`. It fails unless the cases cover all values, and so the last needs no test.
pub fn match_term(terms: &mut Terms, subject: Term, constructors: &[Option<u16>], results: &[Term]) -> Built {
    let covered: Set<Option<u16>> = constructors.iter().copied().collect();
    let datatype = terms.sorts.as_datatype(terms.sort(subject));
    let has_every_constructor = datatype.is_some_and(|datatype| datatype.fields.len() == covered.len());
    if !covered.contains(&None) && !has_every_constructor {
        return Err(TermError::Arity("'match' lacks a case".into()));
    }
    let mut rest = results[results.len() - 1];
    for (&constructor, &result) in constructors.iter().zip(results).rev().skip(1) {
        let applies = match constructor {
            Some(constructor) => terms.test(constructor, subject),
            None => terms.boolean(true),
        };
        rest = terms.apply(Op::Ite, &[applies, result, rest])?;
    }
    Ok(rest)
}
