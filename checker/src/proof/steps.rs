//! Reading the lines of a refutation, and handing each step to its rule.

use super::arithmetic::{self, Primes};
use super::axioms::{self, Clause};
use super::clauses::Clauses;
use super::enumerate::{Range, enumerate};
use super::table::{Table, variable};
use crate::Outcome;
use crate::script::Script;
use crate::syntax::{Items, Sexp, quoted};
use crate::term::node::{Lit, Value};
use crate::term::polynomial::{NodeId, Poly};
use crate::term::store::Store;
use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub struct Refutation {
    table: Table,
    clauses: Clauses,
    primes: Primes,
    /// How many steps of each kind were taken on trust.
    pub holes: BTreeMap<String, usize>,
}

/// Reads `items` two at a time.
fn pairs<'a, T>(
    mut items: Items<'a>,
    mut read: impl FnMut(Sexp<'a>, Sexp<'a>) -> Outcome<T>,
) -> Outcome<Vec<T>> {
    std::iter::from_fn(|| items.next().map(|first| read(first, items.item()?))).collect()
}

impl Refutation {
    pub fn is_complete(&self) -> bool {
        self.clauses.has_empty
    }

    pub fn take(&mut self, line: Sexp, script: &mut Script) -> Outcome<()> {
        script.store.budget.begin_step();
        let mut items = line.list()?;
        let name = items.item()?.word();
        let is_next = |letter: &str, count: usize| {
            name.strip_prefix(letter).and_then(|number| number.parse().ok()) == Some(count)
        };
        if is_next("", self.clauses.len()) {
            let clause = self.step(items, script)?;
            self.clauses.add(clause, &script.store.budget)
        } else if is_next("t", self.table.terms.len()) {
            self.table.define_term(items, script)
        } else if is_next("f", self.table.functions.len()) {
            self.table.define_function(items, script)
        } else if name == "forget" {
            items.try_for_each(|number| self.clauses.forget(number))
        } else {
            Err("expected the next step, term or function".into())
        }
    }

    fn polys<const N: usize>(&self, items: &mut Items, store: &Store) -> Outcome<[Poly; N]> {
        let polys = (0..N).map(|_| self.table.poly(items.item()?, store)).collect::<Outcome<Vec<_>>>()?;
        polys.try_into().map_err(|_| format!("expected {N} terms"))
    }

    fn values(&self, items: Items, store: &Store) -> Outcome<Vec<(NodeId, Poly)>> {
        pairs(items, |name, value| {
            Ok((variable(&Value::Number(self.table.poly(name, store)?))?, self.table.poly(value, store)?))
        })
    }

    fn clause(&self, list: Sexp) -> Outcome<Clause> {
        list.list()?.map(|item| self.table.formula(item)).collect()
    }

    fn step(&mut self, mut items: Items, script: &mut Script) -> Outcome<Clause> {
        let (rule, table) = (items.item()?.word(), &self.table);
        if rule == "assume" {
            let [formula] = items.exactly()?;
            let formula = table.formula(formula)?;
            if script.has(formula) {
                return Ok(vec![formula]);
            }
            let mut why =
                String::from("the script asserts no such formula, so the proof is for another script");
            if let Some(omission) = &script.omission {
                why += &format!(", or the assertion was left out: {omission}");
            }
            return Err(why);
        }
        let store = &mut script.store;
        let clause = match rule {
            "propagate" => {
                let clause = self.clause(items.item()?)?;
                return self.clauses.implies(&clause, items, &store.budget).map(|()| clause);
            }
            "sum" => {
                let summands = pairs(items, |multiplier, atom| {
                    let (_, holds) = table.written(atom)?;
                    Ok((table.poly(multiplier, store)?, table.opened(atom, store)?, holds))
                })?;
                return arithmetic::sum(store, &summands);
            }
            "define" => {
                let (term, _) = table.written(items.item()?)?;
                let number = items.item()?.index()?;
                let extra = items.next().map(|extra| table.poly(extra, store)).transpose()?;
                axioms::define(store, term, number, extra.as_ref())?
            }
            "range" => axioms::bound(store, &table.poly(items.item()?, store)?, items.item()?.index()?)?,
            "congruence" => {
                let first = table.opened(items.item()?, store)?;
                let second = table.opened(items.item()?, store)?;
                axioms::congruence(store, first, second)?
            }
            "skolem" => {
                let quantifier = table.opened(items.item()?, store)?;
                axioms::skolem(store, quantifier)?
            }
            "instance" => {
                let quantifier = table.opened(items.item()?, store)?;
                let values = items.by_ref().map(|value| table.poly(value, store)).collect::<Outcome<_>>()?;
                axioms::instance(store, quantifier, values)?
            }
            "substitute" => axioms::substitute(
                store,
                self.clauses.get(items.item()?)?,
                &self.values(items.item()?.list()?, store)?,
            )?,
            "replace" => axioms::replace(
                store,
                table.formula(items.item()?)?,
                &self.values(items.item()?.list()?, store)?,
            )?,
            "product" | "factor" => {
                let [a, b] = self.polys(&mut items, store)?;
                (if rule == "product" { arithmetic::product } else { arithmetic::factor })(store, &a, &b)?
            }
            "exact" => {
                let [divisor, multiple, cofactor] = self.polys(&mut items, store)?;
                arithmetic::exact(store, &divisor, &multiple, &cofactor)?
            }
            "prime" => {
                let number = items.item()?.integer()?;
                let witnesses =
                    pairs(items.item()?.list()?, |factor, base| Ok([factor.integer()?, base.integer()?]))?;
                self.primes.certify(number, &witnesses, &store.budget)?;
                vec![Lit::TRUE]
            }
            "coprime" => {
                self.primes.coprime(store, &table.poly(items.item()?, store)?, items.item()?.integer()?)?
            }
            "gap" => {
                let (factors, ends) =
                    (self.polys(&mut items, store)?, [items.item()?.integer()?, items.item()?.integer()?]);
                let primes = items.item()?.list()?.map(Sexp::integer).collect::<Outcome<Vec<_>>>()?;
                self.primes.gap(store, factors.each_ref(), ends, &primes)?
            }
            "enumerate" => {
                let (literals, mut ranges) = (self.clause(items.item()?)?, Vec::new());
                while let Some(term) = items.next() {
                    let node = table.poly(term, store)?.as_node().ok_or("only a node can have a range")?;
                    ranges.push(Range {
                        node,
                        low: items.item()?.integer()?,
                        high: items.item()?.integer()?,
                    });
                }
                enumerate(store, literals, &ranges)?
            }
            "hole" => {
                *self.holes.entry(quoted(items.item()?.symbol()?).trim_matches('\'').into()).or_default() +=
                    1;
                self.clause(items.item()?)?
            }
            _ => return Err(format!("{} is no rule", quoted(rule))),
        };
        items.exactly::<0>().map(|_| clause).map_err(|_| "the rule has too many arguments".into())
    }
}

#[cfg(test)]
mod semantics;
#[cfg(test)]
mod tests;
