//! Declaring sorts and datatypes.

use super::session::Session;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::smtlib::resolve::environment::{Environment, Meaning, is_core_symbol};
use crate::smtlib::resolve::sorts::{is_core_sort, sort_body};
use crate::term::{Constructor, SortsMut};

/// One datatype of a declaration.
struct Declared<'a> {
    symbol: Sexp<'a>,
    parameters: Vec<&'a str>,
    constructors: Items<'a>,
}

fn symbols<'a>(list: Sexp<'a>) -> Result<Vec<&'a str>, Problem> {
    list.list()?.map(Sexp::symbol).collect()
}

/// `body` is a list of constructors, perhaps within `par`.
fn standard<'a>(symbol: Sexp<'a>, body: Sexp<'a>) -> Result<Declared<'a>, Problem> {
    Ok(match body.items().exactly() {
        Some([word, parameters, list]) if word.is_word("par") => {
            Declared { symbol, parameters: symbols(parameters)?, constructors: list.list()? }
        }
        _ => Declared { symbol, parameters: Vec::new(), constructors: body.list()? },
    })
}

pub fn declare_datatype(session: &mut Session, symbol: Sexp, body: Sexp) -> Result<(), Problem> {
    declare_all(session, &[standard(symbol, body)?], body)
}

/// Also takes the older syntax, in which the first list has the parameters and each body starts with its name.
pub fn declare_datatypes(session: &mut Session, heads: Sexp, bodies: Sexp) -> Result<(), Problem> {
    let mut all = Vec::new();
    if heads.list()?.all(|head| head.class() != Class::List) {
        for body in bodies.list()? {
            let mut constructors = body.list()?;
            all.push(Declared {
                symbol: constructors.next().unwrap_or(body),
                parameters: symbols(heads)?,
                constructors,
            });
        }
    } else if heads.items().count() != bodies.list()?.count() {
        return Err(bodies.problem("expected one list of constructors for each sort"));
    } else {
        for (head, body) in heads.items().zip(bodies.items()) {
            let [symbol, arity] = head
                .items()
                .exactly()
                .ok_or_else(|| head.problem("malformed sort; expected (name numeral)"))?;
            let declared = standard(symbol, body)?;
            if arity.text().parse() != Ok(declared.parameters.len()) {
                return Err(
                    arity.problem(format!("the datatype has {} parameters", declared.parameters.len()))
                );
            }
            all.push(declared);
        }
    }
    declare_all(session, &all, bodies)
}

fn declare_all(session: &mut Session, all: &[Declared], whole: Sexp) -> Result<(), Problem> {
    let Session { solver, environment: Environment { symbols, sorts: names }, .. } = session;
    let marks = [symbols.mark(), names.mark()];
    let declare = |sorts: &mut SortsMut| {
        let mut families = Vec::new();
        for Declared { symbol, parameters, .. } in all {
            let name = names.fresh(*symbol, is_core_sort, |_| false)?;
            let (family, generic) =
                sorts.edit().declare(name, parameters.len()).map_err(|message| symbol.problem(message))?;
            names.bind(name, Meaning::Sort(parameters.len() as u32, generic), &[]);
            families.push((family, generic));
        }
        for (declared, (family, generic)) in all.iter().zip(families) {
            let mut constructors = Vec::new();
            let mut bind = |symbol: Sexp, meaning: Meaning| {
                let name = symbols.fresh(symbol, is_core_symbol, |other| {
                    other.datatype().is_some_and(|other| other != generic)
                })?;
                symbols.bind(name, meaning, &[]);
                Ok::<Box<str>, Problem>(name.into())
            };
            if declared.constructors.clone().next().is_none()
                || declared.constructors.clone().any(|item| item.size() > u16::MAX.into())
                || declared.constructors.clone().count() > u16::MAX.into()
            {
                return Err(declared.symbol.problem(format!(
                    "a datatype needs from 1 to {0} constructors, each of at most {0} tokens",
                    u16::MAX
                )));
            }
            for (position, item) in (0..).zip(declared.constructors.clone()) {
                let mut items = item.items();
                let mut constructor = Constructor {
                    name: bind(items.next().unwrap_or(item), Meaning::Constructor(generic, position))?,
                    fields: Vec::new(),
                };
                for (field, pair) in (0..).zip(items) {
                    let [selector, sort] = pair
                        .items()
                        .exactly()
                        .ok_or_else(|| pair.problem("malformed field; expected (name sort)"))?;
                    constructor.fields.push((
                        bind(selector, Meaning::Selector(generic, position, field))?,
                        sort_body(sort, &declared.parameters, names, sorts)?,
                    ));
                }
                constructors.push(constructor);
            }
            sorts.edit().set_constructors(family, constructors);
        }
        Ok(())
    };
    solver.terms_mut().make_sorts(declare, |message| whole.problem(message)).inspect_err(|_| {
        symbols.truncate(marks[0]);
        names.truncate(marks[1]);
    })
}

pub fn declare_sort(session: &mut Session, symbol: Sexp, arity: usize) -> Result<(), Problem> {
    let Session { solver, environment: Environment { sorts: names, .. }, .. } = session;
    let name = names.fresh(symbol, is_core_sort, |_| false)?;
    let body = match names.stale(name) {
        Some(Meaning::Sort(old, body))
            if old as usize == arity && solver.terms().sorts.is_declared_as(body, name) =>
        {
            body
        }
        _ => {
            solver
                .terms_mut()
                .make_sorts(|sorts| sorts.edit().declare(name, arity), |message| message)
                .map_err(|message| symbol.problem(message))?
                .1
        }
    };
    names.bind(name, Meaning::Sort(arity as u32, body), &[]);
    Ok(())
}

pub fn define_sort(session: &mut Session, symbol: Sexp, parameters: Sexp, body: Sexp) -> Result<(), Problem> {
    let Session { solver, environment: Environment { sorts: names, .. }, .. } = session;
    let (name, parameters) = (names.fresh(symbol, is_core_sort, |_| false)?, symbols(parameters)?);
    let sort = solver
        .terms_mut()
        .make_sorts(|sorts| sort_body(body, &parameters, names, sorts), |message| body.problem(message))?;
    names.bind(name, Meaning::Sort(parameters.len() as u32, sort), &[]);
    Ok(())
}
