//! The commands that declare datatypes.

use super::commands::Script;
use super::declarations::sort_parameters;
use super::founded::expect_founded;
use super::names::Meaning;
use super::tokens::{count, symbol};
use crate::Outcome;
use crate::syntax::{Items, Sexp};
use crate::term::sorts::{Constructor, Sort};

/// The solver's limit on the constructors of a datatype, and on the tokens of each.
const MAX_PARTS: usize = u16::MAX as usize;

/// The text of one datatype.
struct Datatype<'a> {
    name: Sexp<'a>,
    parameters: Vec<&'a str>,
    constructors: Items<'a>,
}

impl<'a> Datatype<'a> {
    /// `body` is a list of constructors, perhaps within `par`.
    fn new(name: Sexp<'a>, body: Sexp<'a>) -> Outcome<Self> {
        if body.head() != "par" {
            return Ok(Self { name, parameters: Vec::new(), constructors: body.list()? });
        }
        let [_, parameters, constructors] = body.items().exactly()?;
        Ok(Self { name, parameters: sort_parameters(parameters)?, constructors: constructors.list()? })
    }
}

impl Script {
    pub(super) fn declare_datatype(&mut self, name: Sexp, body: Sexp) -> Outcome<()> {
        self.declare_group(&[Datatype::new(name, body)?])
    }

    pub(super) fn declare_datatypes(&mut self, heads: Sexp, bodies: Sexp) -> Outcome<()> {
        let mut group = Vec::new();
        if !heads.list()?.any(Sexp::is_list) {
            // In the older syntax, the first list has the parameters, and each body starts with its name.
            let parameters = sort_parameters(heads)?;
            for body in bodies.list()? {
                self.store.budget.allocate(parameters.len())?;
                let mut constructors = body.list()?;
                group.push(Datatype {
                    name: constructors.item()?,
                    parameters: parameters.clone(),
                    constructors,
                });
            }
            return self.declare_group(&group);
        }
        if heads.items().count() != bodies.list()?.count() {
            return Err("expected one list of constructors for each sort".into());
        }
        for (head, body) in heads.items().zip(bodies.items()) {
            let [name, arity] = head.list()?.exactly()?;
            let datatype = Datatype::new(name, body)?;
            if count(arity)? != datatype.parameters.len() {
                return Err("a datatype's arity is not the number of its parameters".into());
            }
            group.push(datatype);
        }
        self.declare_group(&group)
    }

    /// Declares datatypes that may refer to each other. After an error, the caller must take their names back.
    fn declare_group(&mut self, group: &[Datatype]) -> Outcome<()> {
        let first = self.store.sorts.families.len();
        let mut generics = Vec::new();
        for datatype in group {
            generics.push(self.declare_sort(datatype.name, datatype.parameters.len())?);
        }
        for (offset, datatype) in group.iter().enumerate() {
            let constructors = self.declare_constructors(datatype, generics[offset])?;
            self.store.sorts.families[first + offset].constructors = constructors;
        }
        expect_founded(&mut self.store.sorts, first, &self.store.budget)
    }

    fn declare_constructors(&mut self, datatype: &Datatype, generic: Sort) -> Outcome<Vec<Constructor>> {
        let mut constructors = Vec::new();
        for (position, text) in datatype.constructors.clone().enumerate() {
            if position >= MAX_PARTS || text.size() > MAX_PARTS {
                return Err("limit exceeded: a datatype is too large".into());
            }
            let mut items = text.items();
            let name = symbol(items.next().unwrap_or(text))?;
            self.declare(name, Meaning::Constructor(generic, position))?;
            let mut fields = Vec::new();
            for (field, pair) in items.enumerate() {
                let [selector, sort] = pair.list()?.exactly()?;
                self.declare(symbol(selector)?, Meaning::Selector(generic, position, field))?;
                fields.push(self.generic_sort(sort, &datatype.parameters)?);
            }
            constructors.push(Constructor { name: name.into(), fields });
        }
        if constructors.is_empty() {
            return Err("a datatype needs a constructor".into());
        }
        Ok(constructors)
    }
}
