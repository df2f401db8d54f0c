//! The terms that a proof defines. Each is kept as it was written too, for the rules that speak of its parts.

use crate::Outcome;
use crate::script::Script;
use crate::syntax::{Items, Sexp, quoted};
use crate::term::node::{Function, Head, Lit, Value};
use crate::term::polynomial::{Monomial, NodeId, Poly, words};
use crate::term::sorts::Sort;
use crate::term::store::Store;
use dashu_int::IBig;

/// `value` is the normal form of `head` on `arguments`. Those of a quantifier are its variables and its body.
#[derive(Debug)]
pub struct Written {
    pub head: Head,
    pub arguments: Vec<Value>,
    pub value: Value,
}

#[derive(Debug, Default)]
pub struct Table {
    pub terms: Vec<Written>,
    pub functions: Vec<usize>,
}

/// The node that `value` must be.
pub fn variable(value: &Value) -> Outcome<NodeId> {
    value.number()?.as_node().ok_or_else(|| "expected a variable".into())
}

impl Table {
    /// The term that `t7` names, or `-t7`, and whether it is the former.
    pub fn written(&self, sexp: Sexp) -> Outcome<(&Written, bool)> {
        let name = sexp.word().strip_prefix('-').unwrap_or(sexp.word());
        let term = name.strip_prefix('t').and_then(|number| self.terms.get(number.parse::<usize>().ok()?));
        Ok((
            term.ok_or_else(|| format!("{} is no earlier term", sexp.excerpt()))?,
            name.len() == sexp.word().len(),
        ))
    }

    /// Likewise, for a rule that looks through the term's arguments.
    pub fn opened(&self, sexp: Sexp, store: &Store) -> Outcome<&Written> {
        let (term, _) = self.written(sexp)?;
        store.budget.spend(term.value.size())?;
        for argument in &term.arguments {
            store.budget.spend(argument.size())?;
        }
        Ok(term)
    }

    pub fn formula(&self, sexp: Sexp) -> Outcome<Lit> {
        match sexp.word() {
            "true" => Ok(Lit::TRUE),
            "false" => Ok(Lit::FALSE),
            _ => self
                .written(sexp)
                .and_then(|(term, is_positive)| Ok(term.value.formula()?.signed(is_positive))),
        }
    }

    /// A numeral, a term, or `(/ denominator ...)` or `(+ ...)` with coefficients that are each followed by factors.
    pub fn poly(&self, sexp: Sexp, store: &Store) -> Outcome<Poly> {
        let mut items = sexp.items();
        let denominator = match items.next().map(Sexp::word) {
            None if sexp.is_numeral() => return sexp.integer().map(Poly::number),
            None => return self.named_number(sexp, store).cloned(),
            Some("+") => IBig::ONE,
            Some("/") => Some(items.item()?.integer()?)
                .filter(|n| *n > IBig::ZERO)
                .ok_or("a denominator must be positive")?,
            Some(_) => return Err("expected a polynomial".into()),
        };
        let (mut terms, mut compound) = (Vec::<(Monomial, IBig)>::new(), Vec::new());
        for item in items {
            if item.is_numeral() {
                terms.push((Monomial::new(), item.integer()?));
                continue;
            }
            let (factor, place) = (
                self.named_number(item, store)?,
                terms.len().checked_sub(1).ok_or("expected a coefficient")?,
            );
            match factor.as_node() {
                Some(node) if matches!(store.node_sort(node), Sort::Object(_)) => {
                    return Err("an object is no number".into());
                }
                Some(node) => terms[place].0.push(node),
                None => compound.push((place, factor)),
            }
        }
        terms.iter_mut().for_each(|term| term.0.sort_unstable());
        // A factor is seldom more than a node: only if the normal form knows more than the proof's writer did.
        let mut products = Vec::new();
        for group in compound.chunk_by(|a, b| a.0 == b.0) {
            store.budget.allocate(words(&denominator))?;
            let own =
                Poly::new(vec![std::mem::take(&mut terms[group[0].0])], denominator.clone(), &store.budget)?;
            products.push(group.iter().try_fold(own, |product, factor| store.times(&product, factor.1))?);
        }
        let plain = Poly::new(terms, denominator, &store.budget)?;
        if products.is_empty() {
            Ok(plain)
        } else {
            store.sum(&products.iter().chain([&plain]).map(|part| (1, part)).collect::<Vec<_>>())
        }
    }

    fn named_number(&self, sexp: Sexp, store: &Store) -> Outcome<&Poly> {
        let (term, is_positive) = self.written(sexp)?;
        // A short name may stand for a large term, and each rule looks through its arguments.
        store.budget.spend(4 * term.value.size())?;
        if is_positive { term.value.number() } else { Err("only a formula can be negated".into()) }
    }

    pub fn value(&self, sexp: Sexp, store: &Store) -> Outcome<Value> {
        let is_formula = sexp.word().starts_with(['t', 'f']) || sexp.word().starts_with("-t");
        match is_formula
            .then(|| self.written(sexp).map_or(true, |found| matches!(found.0.value, Value::Formula(_))))
        {
            Some(true) => self.formula(sexp).map(Value::Formula),
            _ => self.poly(sexp, store).map(Value::Number),
        }
    }

    /// Takes in `(f7 name (sort ...) sort)`.
    pub fn define_function(&mut self, items: Items, script: &mut Script) -> Outcome<()> {
        let [name, parameters, result] = items.exactly()?;
        let parameters = parameters.list()?.map(|sort| script.sort(sort)).collect::<Outcome<_>>()?;
        let function = Function { name: name.symbol()?.into(), parameters, result: script.sort(result)? };
        self.functions.push(script.store.function(function));
        Ok(())
    }

    /// Takes in `(t7 operator index ... argument ...)`.
    pub fn define_term(&mut self, mut items: Items, script: &mut Script) -> Outcome<()> {
        let head = match items.item()?.word() {
            "variable" => Head::Variable(script.store.len(), script.sort(items.item()?)?),
            "and" => Head::And,
            "ite" => Head::Ite,
            ">=" => Head::NonNegative,
            "=" => Head::Equal,
            "distinct" => Head::Distinct,
            "exists" => Head::Exists([].into()),
            "witness" => Head::Witness(items.item()?.index()?),
            "alias" => Head::Alias,
            "quot" => Head::Quotient,
            "rem" => Head::Remainder,
            "gcd" => Head::Gcd,
            "gcd-part" => Head::GcdPart(items.item()?.index()?),
            "div0" => Head::DivByZero,
            "mod0" => Head::ModByZero,
            "real-div" => Head::RealDiv,
            "floor" => Head::Floor,
            "bit-and" if let Sort::BitVector(width) = script.sort(items.item()?)? => Head::BitAnd(width),
            "select" => Head::Select,
            "store" => Head::Store,
            "const" => Head::Constant(script.sort(items.item()?)?),
            "diff" => Head::Difference,
            "default" => Head::Default,
            "construct" => Head::Construct(script.sort(items.item()?)?, items.item()?.index()?),
            "field" => Head::Field(items.item()?.index()?, items.item()?.index()?),
            "tag" => Head::Tag,
            "rank" => Head::Rank,
            other => {
                let function = other
                    .strip_prefix('f')
                    .and_then(|number| self.functions.get(number.parse::<usize>().ok()?));
                Head::Call(*function.ok_or_else(|| format!("{} is no operator", quoted(other)))?)
            }
        };
        let store = &mut script.store;
        let arguments = items.map(|item| self.value(item, store)).collect::<Outcome<Vec<_>>>()?;
        store.budget.keep(8 + arguments.iter().map(Value::size).sum::<usize>())?;
        let value = match (&head, &arguments[..]) {
            (Head::Exists(_), [variables @ .., body]) => Value::Formula(
                store
                    .exists(&variables.iter().map(variable).collect::<Outcome<Vec<_>>>()?, body.formula()?)?,
            ),
            _ => store.make(head.clone(), &arguments)?,
        };
        store.budget.keep(value.size())?;
        self.terms.push(Written { head, arguments, value });
        Ok(())
    }
}
