//! Applying the functions of arrays and datatypes, whose sorts follow from their arguments.

use crate::base::Set;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::solver::Error;
use crate::term::{Family, Member, Op, Sort, Structure, Term, TermError, Terms};

type Built = Result<Term, TermError>;

/// The sort of the first argument, which must be an array, or an instance of `family` if that is given.
fn owner(terms: &Terms, name: &str, family: Option<Family>, arguments: &[Term]) -> Result<Sort, TermError> {
    let sort = terms
        .sort(*arguments.first().ok_or_else(|| TermError::Arity(format!("'{name}' needs an argument")))?);
    let (fits, wanted) = match family {
        Some(_) => (terms.sorts.family(sort) == family, "a value of its datatype"),
        None => (terms.sorts.as_array(sort).is_some(), "an array"),
    };
    if fits {
        Ok(sort)
    } else {
        Err(TermError::Sort(
            0,
            format!("argument 1 of '{name}' must be {wanted}, not {}", terms.sorts.name(sort)),
        ))
    }
}

/// A function that takes a value of its own sort first.
pub fn access(
    terms: &mut Terms,
    name: &str,
    member: Member,
    family: Option<Family>,
    arguments: &[Term],
) -> Built {
    terms.member(member, owner(terms, name, family, arguments)?, arguments)
}

pub fn test(terms: &mut Terms, family: Family, constructor: u16, arguments: &[Term]) -> Built {
    let owner = owner(terms, "is", Some(family), arguments)?;
    terms.check_call("is", &[owner], arguments)?;
    Ok(terms.test(constructor, arguments[0]))
}

/// A constructor of the datatype `generic`. If the arguments leave a parameter open, the sort must be `wanted`.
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
    let (declared, mut found) =
        (&sorts.constructors(*family)[usize::from(constructor)], vec![None; parameters.len()]);
    wanted.inspect(|&wanted| sorts.infer(generic, wanted, &mut found));
    declared
        .fields
        .iter()
        .zip(arguments)
        .for_each(|(field, &argument)| sorts.infer(field.1, terms.sort(argument), &mut found));
    let found: Option<Vec<Sort>> = found.into_iter().collect();
    let found = found.ok_or_else(|| {
        TermError::Arity(format!("the sort of '{0}' is open; give it with (as {0} sort)", declared.name))
    })?;
    let instance = Structure::Instance(*family, found);
    let owner =
        terms.make_sorts(|sorts| sorts.intern(instance).map_err(TermError::TooLarge), TermError::TooLarge)?;
    terms.member(Member::Construct(constructor), owner, arguments)
}

/// One case of a `match`.
pub struct Case<'a> {
    /// When it applies, unless it always does.
    pub constructor: Option<u16>,
    pub bindings: Vec<(&'a str, Term)>,
}

pub fn case<'a>(terms: &mut Terms, subject: Term, pattern: Sexp<'a>) -> Result<Case<'a>, Problem> {
    let (owner, mut items) = (terms.sort(subject), pattern.items());
    let family = terms.sorts.family(owner).filter(|_| terms.sorts.as_datatype(owner).is_some());
    let family = family.ok_or_else(|| {
        pattern.problem(format!("'match' needs a datatype, not {}", terms.sorts.name(owner)))
    })?;
    let name = items.next().unwrap_or(pattern).symbol()?;
    let variables = items.map(Sexp::symbol).collect::<Result<Vec<_>, _>>()?;
    let found = (0..)
        .zip(terms.sorts.constructors(family))
        .find(|(_, other)| *other.name == *name && other.fields.len() == variables.len());
    let Some((constructor, _)) = found else {
        let catch_all = (pattern.class() != Class::List)
            .then(|| Case { constructor: None, bindings: vec![(name, subject)] });
        return catch_all.ok_or_else(|| {
            pattern.problem(format!(
                "{} has no constructor '{name}' with {} fields",
                terms.sorts.name(owner),
                variables.len()
            ))
        });
    };
    let field = |(i, variable)| {
        Ok((
            variable,
            terms
                .member(Member::Field(constructor, i), owner, &[subject])
                .map_err(|error| pattern.problem(Error::from(error)))?,
        ))
    };
    Ok(Case {
        constructor: Some(constructor),
        bindings: (0..).zip(variables).map(field).collect::<Result<_, _>>()?,
    })
}

/// The `match` on `subject` that has these results, for cases with these constructors.
pub fn choose(terms: &mut Terms, subject: Term, constructors: &[Option<u16>], results: &[Term]) -> Built {
    let covered: Set<Option<u16>> = constructors.iter().copied().collect();
    if !covered.contains(&None)
        && terms.sorts.as_datatype(terms.sort(subject)).map(|datatype| datatype.fields.len())
            != Some(covered.len())
    {
        return Err(TermError::Arity("'match' lacks a case".into()));
    }
    constructors.iter().zip(results).rev().skip(1).try_fold(
        results[results.len() - 1],
        |rest, (constructor, &result)| {
            let applies = match *constructor {
                Some(constructor) => terms.test(constructor, subject),
                None => terms.boolean(true),
            };
            terms.apply(Op::Ite, &[applies, result, rest])
        },
    )
}
