//! The commands of a script, and the assertions that they leave in force.
//!
//! An assertion that is not understood is left out, which can only make a refutation harder. A declaration that is
//! not understood puts its names in doubt. After any other such command, nothing more is accepted.

use super::names::{Meaning, Names, Typed};
use super::operators::{call, operator};
use crate::Outcome;
use crate::limits::{MAX_SCOPES, MAX_SORT_SIZE};
use crate::syntax::{Items, Sexp, quoted};
use crate::term::polynomial::{NodeId, Poly};
use crate::term::sorts::{Sort, Symbol};
use crate::term::store::{Function, Head, Lit, Store};
use rustc_hash::FxHashMap;

/// The symbols that a script cannot declare.
const CORE: [&str; 22] = [
    "true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite", "+", "-", "*", "<", "<=", ">",
    ">=", "let", "forall", "exists", "Int", "Bool",
];
/// The commands that change no meaning and no assertion, besides those that start with `get-`.
const INERT: [&str; 11] = [
    "set-logic",
    "set-info",
    "echo",
    "eval",
    "labels",
    "minimize",
    "maximize",
    "simplify",
    "apply",
    "assert-soft",
    "check-sat-using",
];

#[derive(Debug, Default)]
pub struct Script {
    pub store: Store,
    pub(super) symbols: Names,
    sort_names: Names,
    assertions: Vec<Lit>,
    /// How often each formula is among the assertions.
    asserted: FxHashMap<Lit, usize>,
    /// Those of the last check.
    assumptions: Vec<Lit>,
    /// The numbers of assertions, of symbols and of sorts when each scope opened.
    scopes: Vec<[usize; 3]>,
    has_global_declarations: bool,
    pub(super) zero_divides_zero: bool,
    /// What `reset` sets that to.
    initial_zero_divides_zero: bool,
    /// How many checks there have been, and whether one was the last command that mattered.
    pub checks: usize,
    pub has_exited: bool,
    /// Why the last assertion or declaration that was left out was not understood.
    pub omission: Option<String>,
}

impl Script {
    pub fn new(zero_divides_zero: bool) -> Self {
        Self { zero_divides_zero, initial_zero_divides_zero: zero_divides_zero, ..Self::default() }
    }

    /// Whether the last check had `formula` for an assertion or an assumption.
    pub fn has(&self, formula: Lit) -> bool {
        self.asserted.get(&formula).is_some_and(|&count| count > 0)
            || self.assumptions.binary_search(&formula).is_ok()
    }

    pub fn sort(&mut self, sexp: Sexp) -> Outcome<Sort> {
        self.store.budget.keep(sexp.size())?;
        self.sort_names.sort(sexp, &[], &mut self.store.sorts)
    }

    pub fn run(&mut self, command: Sexp) -> Outcome<()> {
        self.store.budget.renew();
        let mut items = command.list()?;
        let name = items.item()?.symbol()?;
        let outcome = match name {
            "assert" => items
                .exactly()
                .and_then(|[term]| self.term(term, &[])?.value.formula())
                .map(|formula| self.assert(formula)),
            "check-sat" | "check-sat-assuming" => {
                (self.checks, self.assumptions) = (self.checks + 1, Vec::new());
                let terms = if name == "check-sat" {
                    Ok(items)
                } else {
                    items.exactly().and_then(|[list]| list.list())
                };
                let formulas =
                    terms.and_then(|terms| terms.map(|term| self.term(term, &[])?.value.formula()).collect());
                formulas
                    .map(|formulas| self.assumptions = formulas)
                    .map(|()| self.assumptions.sort_unstable())
            }
            _ if name.starts_with("declare-") || name.starts_with("define-") => self.declaration(name, items),
            _ if name.starts_with("get-") || INERT.contains(&name) => {
                self.doubt(command, false);
                Ok(())
            }
            _ => return self.change_context(name, items),
        };
        if let Err(why) = outcome {
            self.omission = Some(format!("{why}, in a command {}", quoted(name)));
            self.doubt(command, name.starts_with("de"));
        }
        Ok(())
    }

    /// Puts in doubt the names that `command` might have given.
    fn doubt(&mut self, command: Sexp, is_declaration: bool) {
        let is_single = matches!(
            command.head(),
            "declare-fun" | "declare-const" | "define-fun" | "define-const" | "declare-sort" | "define-sort"
        );
        let pairs = command.descendants().zip(command.descendants().skip(1)).enumerate();
        let names = pairs
            .filter(|(i, pair)| pair.0.word() == ":named" || (is_declaration && (*i == 1 || !is_single)));
        for name in names.filter_map(|(_, pair)| pair.1.symbol().ok()).filter(|name| !CORE.contains(name)) {
            self.symbols.bind(name, Meaning::Doubtful);
            self.sort_names.bind(name, Meaning::Doubtful);
        }
    }

    fn assert(&mut self, formula: Lit) {
        self.assertions.push(formula);
        *self.asserted.entry(formula).or_default() += 1;
    }

    fn retract(&mut self, kept: usize) {
        self.assertions.drain(kept..).for_each(|formula| *self.asserted.entry(formula).or_default() -= 1);
    }

    fn change_context(&mut self, name: &str, items: Items) -> Outcome<()> {
        let arguments: Vec<Sexp> = items.collect();
        let count = arguments.first().map_or(Ok(1), |count| count.index());
        match (name, &arguments[..]) {
            ("push", [] | [_]) if count.clone()? <= MAX_SCOPES - self.scopes.len() => {
                let scope = [self.assertions.len(), self.symbols.mark(), self.sort_names.mark()];
                self.store.budget.keep(count.clone()?)?;
                self.scopes.resize(self.scopes.len() + count?, scope);
            }
            ("pop", [] | [_]) if count.clone()? <= self.scopes.len() => {
                if let Some(&[assertions, symbols, sorts]) =
                    self.scopes.split_off(self.scopes.len() - count?).first()
                {
                    self.retract(assertions);
                    if !self.has_global_declarations {
                        self.symbols.truncate(symbols);
                        self.sort_names.truncate(sorts);
                    }
                }
            }
            ("reset", []) => {
                *self = Self {
                    store: std::mem::take(&mut self.store),
                    checks: self.checks,
                    ..Self::new(self.initial_zero_divides_zero)
                };
            }
            ("reset-assertions", []) => {
                self.retract(0);
                self.scopes.clear();
                if !self.has_global_declarations {
                    (self.symbols.stale, self.sort_names.stale) =
                        (self.symbols.mark(), self.sort_names.mark());
                }
            }
            ("set-option", [option, rest @ ..]) => {
                let switch = match option.word().replace('_', "-").as_str() {
                    ":global-declarations" | ":global-decls" => &mut self.has_global_declarations,
                    ":zero-divides-zero" => &mut self.zero_divides_zero,
                    _ => return Ok(()),
                };
                *switch = rest
                    .first()
                    .and_then(|value| value.word().parse().ok())
                    .ok_or("the option needs true or false")?;
            }
            ("exit", []) => self.has_exited = true,
            _ => return Err(format!("the command {} cannot be followed", quoted(name))),
        }
        Ok(())
    }

    /// Gives a name a meaning. It may have others only as a function of other sorts, or as part of a datatype.
    pub(super) fn declare(&mut self, name: &str, meaning: Meaning) -> Outcome<()> {
        let names = if let Meaning::Sort(..) = meaning { &mut self.sort_names } else { &mut self.symbols };
        let clashes = |rival: &Meaning| match (rival, &meaning) {
            (Meaning::Function(old), Meaning::Function(new)) => old == new,
            (
                Meaning::Constructor(old, _) | Meaning::Selector(old, ..),
                Meaning::Constructor(new, _) | Meaning::Selector(new, ..),
            ) => old == new,
            _ => true,
        };
        self.store.budget.spend(names.rivals(name).count())?;
        let is_core =
            CORE.contains(&name) && matches!(meaning, Meaning::Sort(..)) == matches!(name, "Int" | "Bool");
        if is_core || names.rivals(name).any(clashes) {
            return Err(format!("{} is declared already", quoted(name)));
        }
        names.bind(name, meaning);
        Ok(())
    }

    fn declare_function(&mut self, name: Sexp, parameters: Vec<Sort>, result: Sexp) -> Outcome<usize> {
        let function = Function {
            name: name.symbol()?.into(),
            parameters: parameters.into(),
            result: self.sort(result)?,
        };
        let function = self.store.function(function);
        self.declare(name.symbol()?, Meaning::Function(function)).map(|()| function)
    }

    /// A new sort symbol, and its instance for its own parameters.
    fn declare_sort(&mut self, name: Sexp, arity: usize) -> Outcome<(usize, Sort)> {
        let symbol = self.store.sorts.constructors.len();
        self.store.sorts.constructors.push(Vec::new());
        let generic = self
            .store
            .sorts
            .apply(Symbol::Declared(symbol), (0..arity.min(MAX_SORT_SIZE)).map(Sort::Parameter).collect())?;
        self.declare(name.symbol()?, Meaning::Sort(arity, generic)).map(|()| (symbol, generic))
    }

    fn body(&mut self, body: Sexp, variables: &[(&str, NodeId)], sort: Sexp) -> Outcome<Typed> {
        let (Typed { value, sort: found }, sort) = (self.term(body, variables)?, self.sort(sort)?);
        if found == sort || (found, sort) == (Sort::Int, Sort::Real) {
            Ok(Typed { value, sort })
        } else {
            Err("a body has the wrong sort".into())
        }
    }

    fn declaration(&mut self, command: &str, items: Items) -> Outcome<()> {
        match (command, &items.collect::<Vec<_>>()[..]) {
            ("declare-const", &[name, sort]) => self.declare_function(name, Vec::new(), sort).map(drop),
            ("declare-fun", &[name, parameters, sort]) => {
                let parameters = parameters.list()?.map(|sort| self.sort(sort)).collect::<Outcome<_>>()?;
                self.declare_function(name, parameters, sort).map(drop)
            }
            ("define-const", &[name, sort, body]) => {
                let body = self.body(body, &[], sort)?;
                self.declare(name.symbol()?, Meaning::Defined([].into(), body))
            }
            ("define-fun", &[name, parameters, sort, body]) => {
                let variables = self.variables(parameters.list()?)?;
                let body = self.body(body, &variables, sort)?;
                self.declare(
                    name.symbol()?,
                    Meaning::Defined(variables.iter().map(|pair| pair.1).collect(), body),
                )
            }
            ("define-fun-rec", &[name, parameters, sort, body]) => {
                self.define_recursive(&[([name, parameters, sort], body)])
            }
            ("define-funs-rec", &[heads, bodies]) if heads.items().count() == bodies.items().count() => {
                let whole =
                    heads.list()?.zip(bodies.list()?).map(|(head, body)| Ok((head.list()?.exactly()?, body)));
                self.define_recursive(&whole.collect::<Outcome<Vec<_>>>()?)
            }
            ("declare-sort", &[name]) => self.declare_sort(name, 0).map(drop),
            ("declare-sort", &[name, arity]) => self.declare_sort(name, arity.index()?).map(drop),
            ("define-sort", &[name, parameters, body]) => {
                let parameters = parameter_names(parameters)?;
                let body = self.sort_names.sort(body, &parameters, &mut self.store.sorts)?;
                self.declare(name.symbol()?, Meaning::Sort(parameters.len(), body))
            }
            ("declare-datatype", &[name, body]) => self.declare_datatypes(&[datatype(name, body)?]),
            // In the older syntax, the first list has the parameters, and each body starts with its name.
            ("declare-datatypes", &[parameters, bodies]) if !parameters.items().any(Sexp::is_list) => {
                let all = bodies.list()?.map(|body| {
                    let mut constructors = body.list()?;
                    Ok((constructors.item()?, parameter_names(parameters)?, constructors))
                });
                self.declare_datatypes(&all.collect::<Outcome<Vec<_>>>()?)
            }
            ("declare-datatypes", &[heads, bodies]) if heads.items().count() == bodies.items().count() => {
                let all = heads
                    .items()
                    .zip(bodies.items())
                    .map(|(head, body)| datatype(head.items().item()?, body));
                self.declare_datatypes(&all.collect::<Outcome<Vec<_>>>()?)
            }
            _ => Err("the declaration is malformed".into()),
        }
    }

    /// Declares functions, each with its name, parameters, sort and body, and asserts all their equations.
    fn define_recursive(&mut self, functions: &[([Sexp; 3], Sexp)]) -> Outcome<()> {
        let (mut heads, mut equations) = (Vec::new(), Vec::new());
        for &([name, parameters, sort], _) in functions {
            let variables = self.variables(parameters.list()?)?;
            let sorts = variables.iter().map(|pair| self.store.node_sort(pair.1)).collect();
            heads.push((self.declare_function(name, sorts, sort)?, variables));
        }
        for ((function, variables), &([.., sort], body)) in heads.into_iter().zip(functions) {
            let (body, store) = (self.body(body, &variables, sort)?, &mut self.store);
            let variables: Vec<NodeId> = variables.iter().map(|pair| pair.1).collect();
            let arguments = variables
                .iter()
                .map(|&node| Typed::of(Poly::node(node), store.node_sort(node), store))
                .collect::<Outcome<Vec<_>>>()?;
            let sides = [call(store, Head::Call(function), &arguments)?, body];
            let equation = operator(store, "=", &sides, false)?.value.formula()?;
            equations.push(!store.exists(&variables, !equation)?);
        }
        let all = self.store.and(equations)?;
        self.assert(all);
        Ok(())
    }

    fn declare_datatypes(&mut self, all: &[Datatype]) -> Outcome<()> {
        let sorts = all
            .iter()
            .map(|(name, parameters, _)| self.declare_sort(*name, parameters.len()))
            .collect::<Outcome<Vec<_>>>()?;
        for ((_, parameters, constructors), (symbol, generic)) in all.iter().zip(sorts) {
            for (position, constructor) in constructors.clone().enumerate() {
                let (mut items, mut fields) = (constructor.items(), Vec::new());
                let name = items.next().unwrap_or(constructor).symbol()?;
                for (field, pair) in items.enumerate() {
                    let [selector, sort] = pair.list()?.exactly()?;
                    fields.push(self.sort_names.sort(sort, parameters, &mut self.store.sorts)?);
                    self.declare(selector.symbol()?, Meaning::Selector(generic, position, field))?;
                }
                self.store.sorts.constructors[symbol].push(fields);
                self.declare(name, Meaning::Constructor(generic, position))?;
            }
        }
        Ok(())
    }
}

/// A name, the parameters and the constructors.
type Datatype<'a> = (Sexp<'a>, Vec<&'a str>, Items<'a>);

fn parameter_names(list: Sexp<'_>) -> Outcome<Vec<&str>> {
    if list.size() > MAX_SORT_SIZE {
        Err("limit exceeded: too many parameters".into())
    } else {
        list.list()?.map(Sexp::symbol).collect()
    }
}

fn datatype<'a>(name: Sexp<'a>, body: Sexp<'a>) -> Outcome<Datatype<'a>> {
    if body.head() != "par" {
        return Ok((name, Vec::new(), body.list()?));
    }
    let [_, parameters, constructors] = body.items().exactly()?;
    Ok((name, parameter_names(parameters)?, constructors.list()?))
}
