//! The commands that declare and define functions and sorts.

use super::commands::Script;
use super::elaborate::Variable;
use super::names::{CORE_SYMBOLS, Meaning, Typed};
use super::operators::{call, operator};
use super::tokens::{count, symbol};
use crate::Outcome;
use crate::limits::MAX_SORT_SIZE;
use crate::syntax::{Items, Sexp, quoted};
use crate::term::node::{Function, Head};
use crate::term::polynomial::{NodeId, Poly};
use crate::term::sorts::{Family, Sort, Symbol};
use std::collections::HashSet;

/// The text of a function's definition.
struct Definition<'a> {
    name: Sexp<'a>,
    parameters: Items<'a>,
    sort: Sexp<'a>,
    body: Sexp<'a>,
}

impl Script {
    pub(super) fn declaration(&mut self, command: &str, items: Items) -> Outcome<()> {
        let parts: Vec<Sexp> = items.collect();
        match (command, &parts[..]) {
            ("declare-const", &[name, sort]) => self.declare_function(name, Vec::new(), sort).map(drop),
            ("declare-fun", &[name, parameters, sort]) => {
                let parameters = parameters.list()?.map(|sort| self.sort(sort)).collect::<Outcome<_>>()?;
                self.declare_function(name, parameters, sort).map(drop)
            }
            ("define-const", &[name, sort, body]) => {
                self.define(Definition { name, parameters: Items::default(), sort, body })
            }
            ("define-fun", &[name, parameters, sort, body]) => {
                self.define(Definition { name, parameters: parameters.list()?, sort, body })
            }
            ("define-fun-rec", &[name, parameters, sort, body]) => {
                self.define_recursive(&[Definition { name, parameters: parameters.list()?, sort, body }])
            }
            ("define-funs-rec", &[heads, bodies]) if heads.items().count() == bodies.items().count() => {
                let mut definitions = Vec::new();
                for (head, body) in heads.list()?.zip(bodies.list()?) {
                    let [name, parameters, sort] = head.list()?.exactly()?;
                    definitions.push(Definition { name, parameters: parameters.list()?, sort, body });
                }
                self.define_recursive(&definitions)
            }
            ("declare-sort", &[name]) => self.declare_sort(name, 0).map(drop),
            ("declare-sort", &[name, arity]) => self.declare_sort(name, count(arity)?).map(drop),
            ("define-sort", &[name, parameters, body]) => {
                let parameters = sort_parameters(parameters)?;
                let body = self.generic_sort(body, &parameters)?;
                self.name_sort(name, parameters.len(), body)
            }
            ("declare-datatype", &[name, body]) => self.declare_datatype(name, body),
            ("declare-datatypes", &[heads, bodies]) => self.declare_datatypes(heads, bodies),
            _ => Err("the declaration is malformed".into()),
        }
    }

    /// Gives a symbol a meaning. It may have others only as a function of other sorts, or as part of another datatype.
    pub(super) fn declare(&mut self, name: &str, meaning: Meaning) -> Outcome<()> {
        let clashes = |rival: &Meaning| match (rival, &meaning) {
            (Meaning::Function(old), Meaning::Function(new)) => old == new,
            (
                Meaning::Constructor(old, _) | Meaning::Selector(old, ..),
                Meaning::Constructor(new, _) | Meaning::Selector(new, ..),
            ) => old == new,
            _ => true,
        };
        let rivals = self.symbols.rivals(name)?;
        self.store.budget.spend(4 * rivals.len())?;
        // Z3 takes the last three for binders even between bars.
        let is_fixed = CORE_SYMBOLS.contains(&name) || matches!(name, "let" | "forall" | "exists");
        if is_fixed || rivals.iter().any(|rival| clashes(&rival.meaning)) {
            return Err(declared_already(name));
        }
        if let Meaning::Defined(_, body) = &meaning {
            self.store.budget.keep(body.value.size())?;
        }
        self.symbols.bind(name, meaning);
        Ok(())
    }

    fn name_sort(&mut self, name: Sexp, arity: usize, body: Sort) -> Outcome<()> {
        let name = symbol(name)?;
        if matches!(name, "Int" | "Bool") || !self.sort_names.rivals(name)?.is_empty() {
            return Err(declared_already(name));
        }
        self.sort_names.bind(name, Meaning::Sort(arity, body));
        Ok(())
    }

    fn declare_function(&mut self, name: Sexp, parameters: Vec<Sort>, result: Sexp) -> Outcome<usize> {
        let name = symbol(name)?;
        let result = self.sort(result)?;
        let function =
            self.store.function(Function { name: name.into(), parameters: parameters.into(), result });
        self.declare(name, Meaning::Function(function))?;
        Ok(function)
    }

    /// Makes a new sort symbol, and gives its instance for its own parameters.
    pub(super) fn declare_sort(&mut self, name: Sexp, arity: usize) -> Outcome<Sort> {
        let head = Symbol::Declared(self.store.sorts.families.len());
        let parameters = (0..arity.min(MAX_SORT_SIZE)).map(Sort::Parameter).collect();
        let generic = self.store.sorts.apply(head, parameters, &self.store.budget)?;
        self.store
            .sorts
            .families
            .push(Family { constructors: Vec::new(), indexes_array: vec![false; arity] });
        self.name_sort(name, arity, generic)?;
        Ok(generic)
    }

    fn parameters<'a>(&mut self, list: Items<'a>) -> Outcome<Vec<Variable<'a>>> {
        let parameters = self.variables(list)?;
        expect_distinct(parameters.iter().map(|parameter| parameter.name))?;
        Ok(parameters)
    }

    fn define(&mut self, definition: Definition) -> Outcome<()> {
        let parameters = self.parameters(definition.parameters)?;
        let sort = self.sort(definition.sort)?;
        let mut body = self.term(definition.body, &parameters)?;
        if (body.sort, sort) == (Sort::Int, Sort::Real) {
            body = Typed::new(body.value, sort);
        }
        if body.sort != sort {
            return Err(WRONG_SORT.into());
        }
        let nodes = parameters.iter().map(|parameter| parameter.node).collect();
        self.declare(symbol(definition.name)?, Meaning::Defined(nodes, body))
    }

    /// Declares functions, and asserts `forall x. f(x) = body` for all of them at once.
    fn define_recursive(&mut self, definitions: &[Definition]) -> Outcome<()> {
        let mut heads = Vec::new();
        for definition in definitions {
            let name = symbol(definition.name)?;
            if !self.symbols.rivals(name)?.is_empty() {
                return Err(declared_already(name));
            }
            let parameters = self.parameters(definition.parameters.clone())?;
            let sorts = parameters.iter().map(|parameter| self.store.node_sort(parameter.node)).collect();
            heads.push((self.declare_function(definition.name, sorts, definition.sort)?, parameters));
        }
        let declared = self.symbols.mark();
        let mut equations = Vec::new();
        for ((function, parameters), definition) in heads.into_iter().zip(definitions) {
            let body = self.term(definition.body, &parameters)?;
            let store = &mut self.store;
            if body.sort != store.functions[function].result {
                return Err(WRONG_SORT.into());
            }
            let nodes: Vec<NodeId> = parameters.iter().map(|parameter| parameter.node).collect();
            let mut arguments = Vec::new();
            for &node in &nodes {
                arguments.push(Typed::of(Poly::node(node), store.node_sort(node), store)?);
            }
            let sides = [call(store, Head::Call(function), &arguments)?, body];
            let equation = operator(store, "=", &sides, false)?.value.formula()?;
            equations.push(!store.exists(&nodes, !equation)?);
        }
        if self.symbols.mark() != declared {
            return Err("the solver drops a name that is given within a recursive definition".into());
        }
        let all = self.store.and(equations)?;
        self.assert_definition(all);
        Ok(())
    }
}

const WRONG_SORT: &str = "a body has the wrong sort";

fn declared_already(name: &str) -> String {
    format!("{} is declared already", quoted(name))
}

/// The standard forbids binding a name twice at once, and readers that allow it may take either binding.
pub fn expect_distinct<'a>(names: impl Iterator<Item = &'a str>) -> Outcome<()> {
    let mut seen = HashSet::new();
    for name in names {
        if !seen.insert(name) {
            return Err(format!("{} is bound twice", quoted(name)));
        }
    }
    Ok(())
}

pub fn sort_parameters(list: Sexp<'_>) -> Outcome<Vec<&str>> {
    if list.size() > MAX_SORT_SIZE {
        return Err("limit exceeded: too many parameters".into());
    }
    let names = list.list()?.map(symbol).collect::<Outcome<Vec<_>>>()?;
    expect_distinct(names.iter().copied())?;
    Ok(names)
}
