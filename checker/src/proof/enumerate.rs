//! The rule that tries all values of a few terms within their ranges.

use super::axioms::Clause;
use crate::Outcome;
use crate::term::polynomial::{NodeId, Poly, gcd, words};
use crate::term::sorts::Sort;
use crate::term::store::{Head, Lit, Store, Value};
use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A node that gets values, and its least and greatest one.
pub type Range = (NodeId, [IBig; 2]);

/// Values of nodes, of which a truth value is 0 or 1.
struct Point<'a> {
    store: &'a Store,
    values: FxHashMap<NodeId, IBig>,
}

impl Point<'_> {
    fn holds(&self, lit: Lit) -> bool {
        self.values[&lit.node()].is_one() == lit.is_positive()
    }

    fn value(&self, term: &Value) -> Outcome<IBig> {
        let poly = match term {
            Value::Formula(lit) => return Ok(self.holds(*lit).into()),
            Value::Number(poly) => poly,
        };
        let mut sum = IBig::ZERO;
        for (monomial, a) in poly.terms() {
            let mut product = a.clone();
            for factor in monomial.iter().map(|node| &self.values[node]) {
                self.store.budget.spend(words(&product) * words(factor))?;
                product *= factor;
            }
            sum += product;
        }
        Ok(sum)
    }

    fn compute(&self, id: NodeId) -> Outcome<IBig> {
        let node = self.store.node(id);
        let argument = |place: usize| self.value(&node.arguments[place]);
        self.store.budget.spend(node.arguments.len())?;
        Ok(match node.head {
            Head::And => {
                node.arguments.iter().all(|operand| operand.formula().is_ok_and(|lit| self.holds(lit))).into()
            }
            Head::Ite => argument(if argument(0)?.is_one() { 1 } else { 2 })?,
            Head::NonNegative => (argument(0)? >= IBig::ZERO).into(),
            Head::Equal => argument(0)?.is_zero().into(),
            Head::Alias => argument(0)?,
            Head::Quotient | Head::Remainder | Head::Gcd => {
                let (a, b) = (argument(0)?, argument(1)?);
                self.store.budget.spend(words(&a) * words(&b))?;
                match (&node.head, b.is_zero()) {
                    (Head::Gcd, _) => gcd(&a, &b),
                    (Head::Quotient, true) => b,
                    (Head::Quotient, false) => a.div_euclid(b),
                    (_, true) => a,
                    (_, false) => a.rem_euclid(b).into(),
                }
            }
            _ => return Err("a term has neither a range nor a value".into()),
        })
    }
}

/// Wherever the `ranges` hold, one of `literals` does. The values are tried in order, and a literal is looked at as soon
/// as it has all of its.
pub fn enumerate(store: &mut Store, mut literals: Clause, ranges: &[Range]) -> Outcome<Clause> {
    // By node, how many of the ranges it needs.
    let mut levels: FxHashMap<NodeId, usize> = ranges.iter().map(|range| range.0).zip(1..).collect();
    let (mut others, mut stack) =
        (BTreeSet::new(), literals.iter().map(|lit| lit.node()).collect::<Vec<_>>());
    while let Some(id) = stack.pop() {
        store.budget.spend(16)?;
        if !levels.contains_key(&id) && others.insert(id) {
            store
                .node(id)
                .arguments
                .iter()
                .flat_map(Value::number)
                .try_for_each(|poly| store.expect(poly, Sort::Int))?;
            stack.extend(store.node(id).arguments.iter().flat_map(Value::nodes));
        }
    }
    if levels.len() < ranges.len() {
        return Err("a term has two ranges".into());
    }
    let mut stages = vec![Vec::new(); ranges.len() + 1];
    for id in others {
        let level = store
            .node(id)
            .arguments
            .iter()
            .flat_map(Value::nodes)
            .map(|child| levels[&child])
            .max()
            .unwrap_or(0);
        stages[*levels.entry(id).or_insert(level)].push(id);
    }
    let (mut point, mut level) = (Point { store, values: FxHashMap::default() }, 0);
    let wanted: FxHashMap<NodeId, Lit> = literals.iter().map(|&lit| (lit.node(), lit)).collect();
    'points: loop {
        store.budget.spend(1)?;
        for &id in &stages[level] {
            point.values.insert(id, point.compute(id)?);
            if wanted.get(&id).is_some_and(|&lit| point.holds(lit)) {
                let Some(last) =
                    ranges[..level].iter().rposition(|(node, [_, high])| point.values[node] < *high)
                else {
                    break 'points;
                };
                point.values.entry(ranges[last].0).and_modify(|value| *value += IBig::ONE);
                level = last + 1;
                continue 'points;
            }
        }
        let (node, [low, _]) = ranges.get(level).ok_or("at some values, no literal holds")?;
        point.values.insert(*node, low.clone());
        level += 1;
    }
    for (node, [low, high]) in ranges {
        store.expect(&Poly::node(*node), Sort::Int)?;
        literals.extend([
            !store.at_least(&Poly::node(*node), &Poly::number(low.clone()))?,
            !store.at_least(&Poly::number(high.clone()), &Poly::node(*node))?,
        ]);
    }
    Ok(literals)
}
