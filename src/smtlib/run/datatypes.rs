//! The commands that declare and define sorts and datatypes.
//!
//! A *datatype* is like an enum of Rust. This declares the sort `List` with one parameter, the *constructors* `nil` and
//! `cons`, and the *selectors* `head` and `tail`, which read the fields of a `cons`:
//!
//! ```text
//! (declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
//! ```
//!
//! This file takes such text apart, binds the names, and enters the sorts in the table of `term/sorts.rs`. There the
//! symbol `List` is a *family*, and `(List T)`, with its parameter left open, is its *generic* sort.

use super::session::Session;
use crate::smtlib::read::syntax::{Class, Items, Problem, Sexp};
use crate::smtlib::resolve::environment::{Environment, Meaning, Names, is_core_symbol};
use crate::smtlib::resolve::sorts::{is_core_sort, sort_body};
use crate::term::{Constructor, Field, NewFamily, Sort, SortsMut};

/// The text of one datatype of a declaration.
struct DatatypeText<'a> {
    symbol: Sexp<'a>,
    parameters: Vec<&'a str>,
    constructors: Items<'a>,
}

/// The names in a list of symbols.
fn symbols<'a>(list: Sexp<'a>) -> Result<Vec<&'a str>, Problem> {
    list.list()?.map(Sexp::symbol).collect()
}

/// Takes apart a `body` in the standard's syntax: `(constructor ...)` or `(par (name ...) (constructor ...))`.
fn standard_datatype<'a>(symbol: Sexp<'a>, body: Sexp<'a>) -> Result<DatatypeText<'a>, Problem> {
    Ok(match body.items().exactly() {
        Some([word, parameters, list]) if word.is_word("par") => {
            DatatypeText { symbol, parameters: symbols(parameters)?, constructors: list.list()? }
        }
        _ => DatatypeText { symbol, parameters: Vec::new(), constructors: body.list()? },
    })
}

/// Takes apart the standard's `(declare-datatypes ((name arity) ...) (body ...))`.
fn standard_datatypes<'a>(heads: Sexp<'a>, bodies: Sexp<'a>) -> Result<Vec<DatatypeText<'a>>, Problem> {
    if heads.items().count() != bodies.list()?.count() {
        return Err(bodies.problem("expected one list of constructors for each sort"));
    }
    let mut datatypes = Vec::new();
    for (head, body) in heads.items().zip(bodies.items()) {
        let [symbol, arity] =
            head.items().exactly().ok_or_else(|| head.problem("malformed sort; expected (name numeral)"))?;
        let datatype = standard_datatype(symbol, body)?;
        let count = datatype.parameters.len();
        if arity.text().parse() != Ok(count) {
            return Err(arity.problem(format!("the datatype has {count} parameters")));
        }
        datatypes.push(datatype);
    }
    Ok(datatypes)
}

/// Takes apart the older `(declare-datatypes (parameter ...) ((name constructor ...) ...))`.
fn old_style_datatypes<'a>(parameters: Sexp<'a>, bodies: Sexp<'a>) -> Result<Vec<DatatypeText<'a>>, Problem> {
    let mut datatypes = Vec::new();
    for body in bodies.list()? {
        let mut constructors = body.list()?;
        let symbol = constructors.next().unwrap_or(body);
        datatypes.push(DatatypeText { symbol, parameters: symbols(parameters)?, constructors });
    }
    Ok(datatypes)
}

/// Runs `(declare-datatype symbol body)`.
pub fn declare_datatype(session: &mut Session, symbol: Sexp, body: Sexp) -> Result<(), Problem> {
    declare_together(session, &[standard_datatype(symbol, body)?], body)
}

/// Runs `(declare-datatypes heads bodies)`, in either syntax.
pub fn declare_datatypes(session: &mut Session, heads: Sexp, bodies: Sexp) -> Result<(), Problem> {
    // The first list has `(name arity)` pairs in the standard's syntax, and bare parameters, or none, in the older one.
    let is_old_style = heads.list()?.all(|head| head.class() != Class::List);
    let datatypes =
        if is_old_style { old_style_datatypes(heads, bodies)? } else { standard_datatypes(heads, bodies)? };
    declare_together(session, &datatypes, bodies)
}

/// Declares datatypes that may refer to each other. After an error, none of their names and sorts remains.
fn declare_together(session: &mut Session, datatypes: &[DatatypeText], whole: Sexp) -> Result<(), Problem> {
    let Session { solver, environment, .. } = session;
    let mark = environment.mark();
    let outcome = solver
        .terms_mut()
        .make_sorts(|sorts| add_datatypes(datatypes, environment, sorts), |message| whole.problem(message));
    if outcome.is_err() {
        environment.truncate(mark);
    }
    outcome
}

/// Does the work of [`declare_together`], but may leave names bound after an error.
fn add_datatypes(
    datatypes: &[DatatypeText],
    environment: &mut Environment,
    sorts: &mut SortsMut,
) -> Result<(), Problem> {
    // A field may have any of the new sorts, so all of those are declared first.
    let mut declared = Vec::new();
    for DatatypeText { symbol, parameters, .. } in datatypes {
        let name = environment.sorts.fresh(*symbol, is_core_sort)?;
        let arity = parameters.len();
        let new = sorts.edit().declare(name, arity).map_err(|message| symbol.problem(message))?;
        environment.sorts.bind(name, Meaning::Sort { arity: arity as u32, body: new.generic }, &[]);
        declared.push(new);
    }
    for (datatype, NewFamily { family, generic }) in datatypes.iter().zip(declared) {
        let constructors = add_constructors(datatype, generic, environment, sorts)?;
        sorts.edit().set_constructors(family, constructors);
    }
    Ok(())
}

/// Binds the constructors and selectors of the datatype whose sort, with its parameters left open, is `generic`.
fn add_constructors(
    datatype: &DatatypeText,
    generic: Sort,
    environment: &mut Environment,
    sorts: &mut SortsMut,
) -> Result<Vec<Constructor>, Problem> {
    // Constructors and fields are numbered with 16 bits.
    let most = usize::from(u16::MAX);
    let texts = || datatype.constructors.clone();
    if !(1..=most).contains(&texts().count()) || texts().any(|text| text.size() > most) {
        let message =
            format!("a datatype needs from 1 to {most} constructors, each of at most {most} tokens");
        return Err(datatype.symbol.problem(message));
    }
    let mut constructors = Vec::new();
    for (constructor, text) in (0..).zip(texts()) {
        let mut items = text.items();
        // A constructor without fields may be written as a bare name.
        let symbol = items.next().unwrap_or(text);
        let name =
            bind_member(&mut environment.symbols, symbol, Meaning::Constructor { generic, constructor })?;
        let mut fields = Vec::new();
        for (field, pair) in (0..).zip(items) {
            let [symbol, sort] = pair
                .items()
                .exactly()
                .ok_or_else(|| pair.problem("malformed field; expected (name sort)"))?;
            let meaning = Meaning::Selector { generic, constructor, field };
            let selector = bind_member(&mut environment.symbols, symbol, meaning)?;
            let sort = sort_body(sort, &datatype.parameters, &environment.sorts, sorts)?;
            fields.push(Field { selector, sort });
        }
        constructors.push(Constructor { name, fields });
    }
    Ok(constructors)
}

/// Binds the name of a constructor or a selector. The name must be free, or be in use only for constructors and
/// selectors of other datatypes.
fn bind_member(symbols: &mut Names, symbol: Sexp, meaning: Meaning) -> Result<Box<str>, Problem> {
    let may_overload = |other: Meaning| other.datatype().is_some() && other.datatype() != meaning.datatype();
    let name = symbols.fresh_or_overloading(symbol, is_core_symbol, may_overload)?;
    symbols.bind(name, meaning, &[]);
    Ok(name.into())
}

/// Runs `(declare-sort symbol arity)`.
pub fn declare_sort(session: &mut Session, symbol: Sexp, arity: usize) -> Result<(), Problem> {
    let Session { solver, environment: Environment { sorts: names, .. }, .. } = session;
    let name = names.fresh(symbol, is_core_sort)?;
    let body = match names.stale(name) {
        // Declared in the same way as before `reset-assertions`, it is the same sort.
        Some(Meaning::Sort { arity: old_arity, body })
            if old_arity as usize == arity && solver.terms().sorts.is_declared_as(body, name) =>
        {
            body
        }
        _ => {
            let declared =
                solver.terms_mut().make_sorts(|sorts| sorts.edit().declare(name, arity), |message| message);
            declared.map_err(|message| symbol.problem(message))?.generic
        }
    };
    names.bind(name, Meaning::Sort { arity: arity as u32, body }, &[]);
    Ok(())
}

/// Runs `(define-sort symbol parameters text)`, which makes `symbol` an abbreviation and no new sort.
pub fn define_sort(session: &mut Session, symbol: Sexp, parameters: Sexp, text: Sexp) -> Result<(), Problem> {
    let Session { solver, environment: Environment { sorts: names, .. }, .. } = session;
    let name = names.fresh(symbol, is_core_sort)?;
    let parameters = symbols(parameters)?;
    let body = solver
        .terms_mut()
        .make_sorts(|sorts| sort_body(text, &parameters, names, sorts), |message| text.problem(message))?;
    names.bind(name, Meaning::Sort { arity: parameters.len() as u32, body }, &[]);
    Ok(())
}
