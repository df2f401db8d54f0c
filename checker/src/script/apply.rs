//! Finding the function that an identifier means, and applying it.

use super::bits;
use super::commands::Script;
use super::elaborate::{Locals, expect_meaningless};
use super::names::{Meaning, Typed};
use super::operators::{call, divides, operator, test};
use super::tokens::{count, symbol};
use crate::Outcome;
use crate::syntax::{Sexp, quoted};
use crate::term::node::Head;
use crate::term::polynomial::{NodeId, Poly};
use crate::term::sorts::Sort;
use dashu_int::IBig;

impl Script {
    /// Applies `name`, `(as name sort)` or `(_ name index ...)`.
    pub(super) fn apply(&mut self, head: Sexp, arguments: &[Typed], locals: &Locals) -> Outcome<Typed> {
        // A short name may stand for a large term, and each operator looks through its arguments.
        for argument in arguments {
            self.store.budget.spend(4 * argument.value.size())?;
        }
        if !head.is_list() {
            return self.apply_symbol(symbol(head)?, arguments, None, locals);
        }
        let parts: Vec<Sexp> = head.items().skip(1).collect();
        match (head.head(), &parts[..]) {
            ("as", &[name, sort]) => {
                let wanted = self.sort(sort)?;
                let term = self.apply_symbol(symbol(name)?, arguments, Some(wanted), locals)?;
                if term.sort != wanted {
                    return Err(format!("{} does not have that sort", name.excerpt()));
                }
                Ok(term)
            }
            ("_", [name, indices @ ..]) if !indices.is_empty() => {
                self.apply_indexed(name.word(), indices, arguments)
            }
            _ => Err("expected a function".into()),
        }
    }

    fn apply_indexed(&mut self, name: &str, indices: &[Sexp], arguments: &[Typed]) -> Outcome<Typed> {
        match (name, indices, arguments) {
            // Z3 writes the constructor with its sorts, as in `(_ is (cons (Int List) List))`.
            ("is", &[signature], [subject]) if signature.is_list() => {
                expect_meaningless(signature)?;
                let [constructor, fields, _] = signature.items().exactly()?;
                fields.list()?;
                self.tester(symbol(constructor)?, subject)
            }
            ("is", &[constructor], [subject]) => self.tester(symbol(constructor)?, subject),
            ("divisible", &[modulus], [dividend]) => {
                let modulus = modulus.integer()?;
                if modulus <= IBig::ZERO || dividend.sort != Sort::Int {
                    return Err("'divisible' needs a positive numeral and an integer".into());
                }
                divides(&mut self.store, &Poly::number(modulus), dividend.value.number()?).map(Typed::formula)
            }
            _ => {
                let indices = indices.iter().copied().map(count).collect::<Outcome<Vec<_>>>()?;
                bits::operator(&mut self.store, name, &indices, arguments)
            }
        }
    }

    /// Applies a bound name, or else a declared one, or else a built-in. The result may have a sort that is `wanted`.
    pub(super) fn apply_symbol(
        &mut self,
        name: &str,
        arguments: &[Typed],
        wanted: Option<Sort>,
        locals: &Locals,
    ) -> Outcome<Typed> {
        if let Some(local) = locals.get(name) {
            if !arguments.is_empty() {
                return Err("a variable takes no arguments".into());
            }
            return Ok(local.clone());
        }
        match self.resolve(name, arguments, wanted)? {
            None => self.apply_built_in(name, arguments, wanted),
            Some(Meaning::Function(function)) => call(&mut self.store, Head::Call(function), arguments),
            Some(Meaning::Selector(_, constructor, field)) => {
                call(&mut self.store, Head::Field(constructor, field), arguments)
            }
            Some(Meaning::Constructor(generic, position)) => {
                self.construct(generic, position, arguments, wanted)
            }
            Some(Meaning::Defined(parameters, body)) => self.expand(&parameters, body, arguments),
            Some(Meaning::Sort(..) | Meaning::Poisoned) => Err(format!("{} is no function", quoted(name))),
        }
    }

    /// The one meaning of `name` that fits, or nothing if the script has not declared it.
    fn resolve(&self, name: &str, arguments: &[Typed], wanted: Option<Sort>) -> Outcome<Option<Meaning>> {
        let entries = self.symbols.get(name)?;
        if entries.is_empty() {
            return Ok(None);
        }
        self.store.budget.spend(entries.len().saturating_mul(8 + 2 * arguments.len()))?;
        let fits = |meaning: &Meaning| match *meaning {
            Meaning::Function(function) => {
                let function = &self.store.functions[function];
                arguments.iter().map(|argument| argument.sort).eq(function.parameters.iter().copied())
                    && wanted.is_none_or(|wanted| wanted == function.result)
            }
            Meaning::Constructor(generic, _) => wanted.is_none_or(|wanted| self.is_instance(wanted, generic)),
            Meaning::Selector(generic, ..) => {
                arguments.first().is_some_and(|subject| self.is_instance(subject.sort, generic))
            }
            _ => true,
        };
        let mut fitting = entries.iter().filter(|entry| fits(&entry.meaning));
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => Ok(Some(only.meaning.clone())),
            _ => Err(format!("the arguments do not fit exactly one declaration of {}", quoted(name))),
        }
    }

    fn is_instance(&self, sort: Sort, generic: Sort) -> bool {
        let symbol = |sort: Sort| self.store.sorts.parts(sort).map(|(symbol, _)| symbol);
        symbol(sort) == symbol(generic)
    }

    /// Applies a constructor. The datatype's parameters follow from the sort that is `wanted` and from the arguments.
    fn construct(
        &mut self,
        generic: Sort,
        position: usize,
        arguments: &[Typed],
        wanted: Option<Sort>,
    ) -> Outcome<Typed> {
        let sorts = &self.store.sorts;
        let mut found = vec![None; sorts.parts(generic).map_or(0, |(_, parameters)| parameters.len())];
        if let Some(wanted) = wanted {
            sorts.infer(generic, wanted, &mut found);
        }
        for (&field, argument) in sorts.variants(generic)[position].fields.iter().zip(arguments) {
            self.store.budget.spend(8 * sorts.size(field))?;
            sorts.infer(field, argument.sort, &mut found);
        }
        self.store.budget.spend(8 * found.len())?;
        let found: Option<Vec<Sort>> = found.into_iter().collect();
        let found = found.ok_or("the sort of a constructor is left open")?;
        // Elsewhere an integer means the same as that real. Here it would make every such field an integer.
        if self.has_real_numerals && wanted.is_none() && found.contains(&Sort::Int) {
            return Err("a numeral gives a datatype its parameter, in a logic of reals".into());
        }
        let datatype = self.store.sorts.substitute(generic, &found, &self.store.budget)?;
        call(&mut self.store, Head::Construct(datatype, position), arguments)
    }

    /// The `body` of a definition, with `arguments` for its `parameters`.
    fn expand(&mut self, parameters: &[NodeId], body: Typed, arguments: &[Typed]) -> Outcome<Typed> {
        let expected = parameters.iter().map(|&parameter| self.store.node_sort(parameter));
        if !arguments.iter().map(|argument| argument.sort).eq(expected) {
            return Err("the arguments of a definition have the wrong sorts".into());
        }
        if parameters.is_empty() {
            return Ok(body);
        }
        let mut values = Vec::new();
        let mut is_numeral = body.is_numeral;
        let returned = body.value.number().ok().and_then(Poly::as_node);
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            values.push((parameter, argument.poly(&mut self.store)?));
            is_numeral |= argument.is_numeral && returned == Some(parameter) && body.sort == Sort::Int;
        }
        Ok(Typed { value: self.store.substitute(&body.value, &values)?, sort: body.sort, is_numeral })
    }

    fn tester(&mut self, name: &str, subject: &Typed) -> Outcome<Typed> {
        let entries = self.symbols.get(name)?;
        self.store.budget.spend(8 * entries.len())?;
        for entry in entries {
            if let Meaning::Constructor(generic, position) = entry.meaning
                && self.is_instance(subject.sort, generic)
            {
                return test(&mut self.store, position, subject).map(Typed::formula);
            }
        }
        Err(format!("{} is no constructor of that sort", quoted(name)))
    }

    fn apply_built_in(&mut self, name: &str, arguments: &[Typed], wanted: Option<Sort>) -> Outcome<Typed> {
        match arguments {
            [_] if let Some(array) = wanted.filter(|_| name == "const") => {
                call(&mut self.store, Head::Constant(array), arguments)
            }
            [subject] if let Some(constructor) = name.strip_prefix("is-") => {
                self.tester(constructor, subject)
            }
            [Typed { sort: Sort::BitVector(_), .. }, ..] if !matches!(name, "=" | "distinct") => {
                bits::operator(&mut self.store, name, &[], arguments)
            }
            _ => operator(&mut self.store, name, arguments, self.zero_divides_zero),
        }
    }
}
