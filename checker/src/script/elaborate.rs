//! From the script's s-expressions to terms, with an explicit stack.

use super::bits;
use super::commands::Script;
use super::names::{Meaning, Typed};
use super::operators::{call, divides, operator, test};
use crate::Outcome;
use crate::syntax::{Items, Sexp, digits, quoted};
use crate::term::polynomial::{NodeId, Poly};
use crate::term::sorts::Sort;
use crate::term::store::{Head, Lit, Value};
use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

enum Task<'a> {
    Visit(Sexp<'a>),
    /// Apply this head to the values from this index on.
    Apply(Sexp<'a>, usize),
    /// Give these names the last values.
    Bind(Vec<&'a str>),
    /// Undo the bindings back to this many.
    Unbind(usize),
    /// Quantify the last value, existentially or not.
    Quantify(Vec<NodeId>, bool),
    /// Go on with these cases of a `match` whose subject is at this index, after those for these constructors.
    Match(Items<'a>, usize, Vec<Option<usize>>),
    Name(&'a str),
}

/// The state of elaborating one term.
#[derive(Default)]
struct Walk<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<Typed>,
    locals: FxHashMap<&'a str, Typed>,
    /// Each binding in force, with the one that it hides.
    hidden: Vec<(&'a str, Option<Typed>)>,
}

impl<'a> Walk<'a> {
    fn bind(&mut self, name: &'a str, term: Typed) {
        self.hidden.push((name, self.locals.insert(name, term)));
    }

    fn last(&self) -> &Typed {
        &self.values[self.values.len() - 1]
    }
}

impl Script {
    /// New variables for a list of names with sorts.
    pub(super) fn variables<'a>(&mut self, list: Items<'a>) -> Outcome<Vec<(&'a str, NodeId)>> {
        list.map(|pair| {
            let [name, sort] = pair.list()?.exactly()?;
            let sort = self.sort(sort)?;
            Ok((name.symbol()?, self.store.fresh_variable(sort)?))
        })
        .collect()
    }

    fn bind_variables<'a>(&mut self, variables: &[(&'a str, NodeId)], walk: &mut Walk<'a>) -> Outcome<()> {
        for &(name, variable) in variables {
            walk.bind(
                name,
                Typed::of(Poly::node(variable), self.store.node_sort(variable), &mut self.store)?,
            );
        }
        Ok(())
    }

    pub(super) fn term<'a>(&mut self, root: Sexp<'a>, variables: &[(&'a str, NodeId)]) -> Outcome<Typed> {
        let mut walk = Walk { tasks: vec![Task::Visit(root)], ..Walk::default() };
        self.bind_variables(variables, &mut walk)?;
        // Whether the term being read is below a quantifier, or in a definition with parameters.
        let mut binders = variables.len();
        while let Some(task) = walk.tasks.pop() {
            match task {
                Task::Visit(sexp) => {
                    binders += usize::from(matches!(sexp.head(), "forall" | "exists"));
                    self.visit(sexp, &mut walk)?;
                }
                Task::Apply(head, first) => {
                    let is_local = head.symbol().is_ok_and(|name| walk.locals.contains_key(name));
                    let term = if is_local {
                        Err("a variable takes no arguments".into())
                    } else {
                        self.apply(head, &walk.values[first..])
                    };
                    walk.values.truncate(first);
                    walk.values.push(term?);
                }
                Task::Bind(names) => {
                    let values = walk.values.split_off(walk.values.len() - names.len());
                    names.into_iter().zip(values).for_each(|(name, value)| walk.bind(name, value));
                }
                Task::Unbind(count) => {
                    for (name, outer) in walk.hidden.drain(count..).rev() {
                        match outer {
                            Some(outer) => walk.locals.insert(name, outer),
                            None => walk.locals.remove(name),
                        };
                    }
                }
                Task::Quantify(variables, is_existential) => {
                    let body = walk.last().value.formula()?.signed(is_existential);
                    walk.values.pop();
                    walk.values
                        .push(Typed::formula(self.store.exists(&variables, body)?.signed(is_existential)));
                    binders -= 1;
                }
                Task::Match(cases, first, constructors) => {
                    self.next_case(cases, first, constructors, &mut walk)?
                }
                Task::Name(_) if binders > 0 => return Err("a named term has a variable in scope".into()),
                Task::Name(name) => self.declare(name, Meaning::Defined([].into(), walk.last().clone()))?,
            }
        }
        Ok(walk.last().clone())
    }

    /// Gives an atom its value, and schedules a list.
    fn visit<'a>(&mut self, sexp: Sexp<'a>, walk: &mut Walk<'a>) -> Outcome<()> {
        let (mut items, unbind) = (sexp.items(), Task::Unbind(walk.hidden.len()));
        let Some(head) = items.next() else {
            let local = sexp.symbol().ok().and_then(|name| walk.locals.get(name).cloned());
            walk.values.push(local.map_or_else(|| self.atom(sexp), Ok)?);
            return Ok(());
        };
        let first = match head.word() {
            "let" => {
                let [bindings, body] = items.exactly()?;
                let pairs = bindings
                    .list()?
                    .map(|pair| pair.list()?.exactly())
                    .collect::<Outcome<Vec<[Sexp; 2]>>>()?;
                let names = pairs.iter().map(|pair| pair[0].symbol()).collect::<Outcome<_>>()?;
                walk.tasks.extend([unbind, Task::Visit(body), Task::Bind(names)]);
                walk.tasks.extend(pairs.iter().rev().map(|pair| Task::Visit(pair[1])));
                return Ok(());
            }
            "!" => {
                let term = items.item()?;
                for (_, name) in items.clone().zip(items.skip(1)).filter(|pair| pair.0.word() == ":named") {
                    walk.tasks.push(Task::Name(name.symbol()?));
                }
                term
            }
            "forall" | "exists" => {
                let [list, body] = items.exactly()?;
                let variables = self.variables(list.list()?)?;
                self.bind_variables(&variables, walk)?;
                walk.tasks.extend([
                    unbind,
                    Task::Quantify(variables.iter().map(|pair| pair.1).collect(), head.word() == "exists"),
                ]);
                body
            }
            "match" => {
                let [subject, cases] = items.exactly()?;
                walk.tasks.push(Task::Match(cases.list()?, walk.values.len(), Vec::new()));
                subject
            }
            "as" if let Some(local) =
                items.clone().item()?.symbol().ok().and_then(|name| walk.locals.get(name)) =>
            {
                walk.values.push(local.clone());
                return Ok(());
            }
            "as" | "_" => {
                walk.tasks.push(Task::Apply(sexp, walk.values.len()));
                return Ok(());
            }
            _ => {
                walk.tasks.push(Task::Apply(head, walk.values.len()));
                let start = walk.tasks.len();
                walk.tasks.extend(items.map(Task::Visit));
                walk.tasks[start..].reverse();
                return Ok(());
            }
        };
        walk.tasks.push(Task::Visit(first));
        Ok(())
    }

    fn atom(&mut self, sexp: Sexp) -> Outcome<Typed> {
        match sexp.word().split_once('.') {
            _ if sexp.is_numeral() => Typed::of(Poly::number(sexp.integer()?), Sort::Int, &mut self.store),
            _ if sexp.word().starts_with('#') => bits::literal(&mut self.store, sexp.word()),
            Some((whole, fraction)) if sexp.symbol().is_err() => {
                let numerator = vec![(Default::default(), digits(&format!("{whole}{fraction}"), 10)?)];
                Typed::of(
                    Poly::new(numerator, IBig::from(10).pow(fraction.len()), &self.store.budget)?,
                    Sort::Real,
                    &mut self.store,
                )
            }
            _ => self.apply_symbol(sexp.symbol()?, &[], None),
        }
    }

    fn next_case<'a>(
        &mut self,
        mut cases: Items<'a>,
        first: usize,
        mut constructors: Vec<Option<usize>>,
        walk: &mut Walk<'a>,
    ) -> Outcome<()> {
        let subject = walk.values[first].clone();
        if let Some(case) = cases.next() {
            let ([pattern, body], unbind) = (case.list()?.exactly()?, Task::Unbind(walk.hidden.len()));
            let (mut names, arity) = (pattern.items(), |constructor: &usize| {
                self.store.sorts.variants(subject.sort)[*constructor].len()
            });
            let name = names.next().unwrap_or(pattern).symbol()?;
            let constructor =
                self.constructor(name, subject.sort)?.filter(|found| arity(found) == names.clone().count());
            match constructor {
                None if pattern.is_list() => {
                    return Err(format!("{} does not fit as a constructor", quoted(name)));
                }
                None => walk.bind(name, subject.clone()),
                Some(constructor) => {
                    for (field, name) in names.enumerate() {
                        walk.bind(
                            name.symbol()?,
                            call(
                                &mut self.store,
                                Head::Field(constructor, field),
                                std::slice::from_ref(&subject),
                            )?,
                        );
                    }
                }
            }
            constructors.push(constructor);
            walk.tasks.extend([Task::Match(cases, first, constructors), unbind, Task::Visit(body)]);
            return Ok(());
        }
        let covered: FxHashSet<_> = constructors.iter().collect();
        if covered.is_empty()
            || (!covered.contains(&None) && covered.len() < self.store.sorts.variants(subject.sort).len())
        {
            return Err("a match lacks a case".into());
        }
        let mut rest = walk.last().clone();
        for (constructor, result) in
            constructors.into_iter().zip(walk.values.drain(first..).skip(1)).rev().skip(1)
        {
            let applies = constructor
                .map_or(Ok(Lit::TRUE), |constructor| test(&mut self.store, constructor, &subject))?;
            rest = operator(&mut self.store, "ite", &[Typed::formula(applies), result, rest], false)?;
        }
        walk.values.push(rest);
        Ok(())
    }

    fn is_instance(&self, sort: Sort, generic: Sort) -> bool {
        let symbol = |sort: Sort| self.store.sorts.parts(sort).map(|parts| parts.0);
        symbol(sort) == symbol(generic)
    }

    /// The position of the constructor `name` in `datatype`, if it has one.
    fn constructor(&self, name: &str, datatype: Sort) -> Outcome<Option<usize>> {
        Ok(self.symbols.get(name)?.find_map(|meaning| match *meaning {
            Meaning::Constructor(generic, position) if self.is_instance(datatype, generic) => Some(position),
            _ => None,
        }))
    }

    fn tester(&mut self, name: &str, subject: &Typed) -> Outcome<Typed> {
        let constructor = self
            .constructor(name, subject.sort)?
            .ok_or_else(|| format!("{} is no constructor of that sort", quoted(name)))?;
        test(&mut self.store, constructor, subject).map(Typed::formula)
    }

    fn apply(&mut self, head: Sexp, arguments: &[Typed]) -> Outcome<Typed> {
        let mut items = head.items().skip(1);
        let Some(name) = items.next() else { return self.apply_symbol(head.symbol()?, arguments, None) };
        match (head.head(), name.symbol()?, &items.collect::<Vec<_>>()[..], arguments) {
            ("as", name, &[sort], _) => {
                let wanted = self.sort(sort)?;
                let term = self.apply_symbol(name, arguments, Some(wanted))?;
                if term.sort == wanted {
                    Ok(term)
                } else {
                    Err(format!("{} does not have that sort", quoted(name)))
                }
            }
            ("_", "is", &[name], [subject]) => {
                self.tester(name.items().next().unwrap_or(name).symbol()?, subject)
            }
            ("_", "divisible", &[modulus], [Typed { value, sort: Sort::Int }])
                if modulus.integer()? > IBig::ZERO =>
            {
                divides(&mut self.store, &Poly::number(modulus.integer()?), value.number()?)
                    .map(Typed::formula)
            }
            ("_", name, indices, _) => bits::operator(
                &mut self.store,
                name,
                &indices.iter().map(|index| index.index()).collect::<Outcome<Vec<_>>>()?,
                arguments,
            ),
            _ => Err("expected a function".into()),
        }
    }

    fn apply_symbol(&mut self, name: &str, arguments: &[Typed], wanted: Option<Sort>) -> Outcome<Typed> {
        let sorts = || arguments.iter().map(|argument| argument.sort);
        let fits = |meaning: &&Meaning| match **meaning {
            Meaning::Function(function) => {
                let function = &self.store.functions[function];
                sorts().eq(function.parameters.iter().copied())
                    && wanted.is_none_or(|wanted| wanted == function.result)
            }
            Meaning::Constructor(generic, _) => wanted.is_none_or(|wanted| self.is_instance(wanted, generic)),
            Meaning::Selector(generic, ..) => {
                sorts().next().is_some_and(|sort| self.is_instance(sort, generic))
            }
            _ => true,
        };
        let meanings = self.symbols.get(name)?;
        self.store.budget.spend(meanings.clone().count() * (1 + arguments.len()))?;
        let (is_declared, fitting) =
            (meanings.clone().next().is_some(), meanings.filter(fits).take(2).cloned().collect::<Vec<_>>());
        let store = &mut self.store;
        match (&fitting[..], arguments) {
            (&[Meaning::Function(function)], _) => call(store, Head::Call(function), arguments),
            (&[Meaning::Selector(_, constructor, field)], _) => {
                call(store, Head::Field(constructor, field), arguments)
            }
            (&[Meaning::Constructor(generic, position)], _) => {
                let mut found = vec![None; store.sorts.parts(generic).map_or(0, |parts| parts.1.len())];
                let fields = store.sorts.variants(generic)[position].iter().copied().zip(sorts());
                wanted
                    .map(|wanted| (generic, wanted))
                    .into_iter()
                    .chain(fields)
                    .for_each(|(open, given)| store.sorts.infer(open, given, &mut found));
                let found: Vec<Sort> = found
                    .into_iter()
                    .collect::<Option<_>>()
                    .ok_or("the sort of a constructor is left open")?;
                let datatype = store.sorts.substitute(generic, &found)?;
                call(store, Head::Construct(datatype, position), arguments)
            }
            ([Meaning::Defined(variables, body)], _)
                if sorts().eq(variables.iter().map(|&variable| store.node_sort(variable))) =>
            {
                let values = variables
                    .iter()
                    .zip(arguments)
                    .map(|(&variable, argument)| Ok((variable, argument.poly(store)?)));
                let values = values.collect::<Outcome<Vec<_>>>()?;
                let value: Value = if values.is_empty() {
                    body.value.clone()
                } else {
                    store.substitute(&body.value, &values)?
                };
                Ok(Typed { value, sort: body.sort })
            }
            _ if is_declared => {
                Err(format!("the arguments do not fit exactly one declaration of {}", quoted(name)))
            }
            (_, [_]) if let Some(array) = wanted.filter(|_| name == "const") => {
                call(store, Head::Constant(array), arguments)
            }
            (_, [subject]) if let Some(constructor) = name.strip_prefix("is-") => {
                self.tester(constructor, subject)
            }
            (_, [Typed { sort: Sort::BitVector(_), .. }, ..]) if !matches!(name, "=" | "distinct") => {
                bits::operator(store, name, &[], arguments)
            }
            _ => operator(store, name, arguments, self.zero_divides_zero),
        }
    }
}
