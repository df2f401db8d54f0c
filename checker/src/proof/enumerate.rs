//! The rule that tries all values of a few terms within their ranges.
//!
//! Each node has a *slot* for its value, in which a truth value is 0 or 1. The ranges have the first slots.

use super::axioms::Clause;
use super::integers::{Integer, Stop};
use crate::Outcome;
use crate::limits::Budget;
use crate::term::node::{Head, Lit, Value};
use crate::term::polynomial::{NodeId, Poly};
use crate::term::sorts::Sort;
use crate::term::store::Store;
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A node that gets each value from `low` to `high`.
pub struct Range {
    pub node: NodeId,
    pub low: IBig,
    pub high: IBig,
}

#[derive(Clone, Copy)]
struct Slot(usize);

/// A term of a polynomial.
struct Product<N> {
    coefficient: N,
    factors: Vec<Slot>,
}

enum Operand<N> {
    Formula { slot: Slot, is_positive: bool },
    Sum(Vec<Product<N>>),
}

/// How to work out the value of one node.
struct Instruction<N> {
    head: Head,
    operands: Vec<Operand<N>>,
    result: Slot,
    /// The truth value at which it makes one of the literals true, if it is the node of one.
    wanted: Option<N>,
    /// What it costs on machine words.
    work: usize,
}

/// The instructions that can be carried out once the first so many ranges have values, and no sooner.
type Stage<N> = Vec<Instruction<N>>;

/// The values that are being tried, and those that follow from them.
struct Point<'a, N> {
    values: Vec<N>,
    /// By slot, the cells that have been charged for.
    capacities: Vec<usize>,
    budget: &'a Budget,
}

impl<N: Integer> Point<'_, N> {
    fn set(&mut self, Slot(slot): Slot, value: N) -> Result<(), Stop> {
        if value.cells() > self.capacities[slot] {
            self.budget.allocate(value.cells() - self.capacities[slot])?;
            self.capacities[slot] = value.cells();
        }
        self.values[slot] = value;
        Ok(())
    }

    #[inline(always)]
    fn value(&self, operand: &Operand<N>) -> Result<N, Stop> {
        let products = match operand {
            Operand::Formula { slot, is_positive } => {
                return Ok((self.values[slot.0] == N::from(*is_positive)).into());
            }
            Operand::Sum(products) => products,
        };
        let mut sum = N::from(false);
        for Product { coefficient, factors } in products {
            let mut product = coefficient.copy(self.budget)?;
            for &Slot(slot) in factors {
                product = product.times(&self.values[slot], self.budget)?;
            }
            sum = sum.plus(&product, self.budget)?;
        }
        Ok(sum)
    }

    fn compute(&self, instruction: &Instruction<N>) -> Result<N, Stop> {
        let operands = &instruction.operands;
        let zero = N::from(false);
        self.budget.spend(instruction.work)?;
        Ok(match instruction.head {
            Head::And => {
                for conjunct in operands {
                    if self.value(conjunct)? == zero {
                        return Ok(zero);
                    }
                }
                true.into()
            }
            Head::Ite => self.value(&operands[if self.value(&operands[0])? == zero { 2 } else { 1 }])?,
            Head::NonNegative => (self.value(&operands[0])? >= zero).into(),
            Head::Equal => (self.value(&operands[0])? == zero).into(),
            Head::Alias => self.value(&operands[0])?,
            Head::Gcd => self.value(&operands[0])?.gcd(self.value(&operands[1])?, self.budget)?,
            Head::Quotient | Head::Remainder => {
                let dividend = self.value(&operands[0])?;
                let divisor = self.value(&operands[1])?;
                match (&instruction.head, divisor == zero) {
                    (Head::Quotient, true) => zero,
                    (Head::Quotient, false) => dividend.quotient(divisor, self.budget)?,
                    (_, true) => dividend,
                    (_, false) => dividend.remainder(divisor, self.budget)?,
                }
            }
            _ => return Err(Stop::Failure("a term has neither a range nor a value".into())),
        })
    }

    /// Carries out instructions until one makes a literal true, and tells whether one did.
    fn satisfies(&mut self, stage: &Stage<N>) -> Result<bool, Stop> {
        for instruction in stage {
            let value = self.compute(instruction)?;
            if instruction.wanted.as_ref() == Some(&value) {
                return Ok(true);
            }
            self.set(instruction.result, value)?;
        }
        Ok(false)
    }
}

/// The nodes at and below `literals` that have no range, each after its children.
fn computed_nodes(
    store: &Store,
    literals: &[Lit],
    ranged: &FxHashMap<NodeId, Slot>,
) -> Outcome<BTreeSet<NodeId>> {
    let mut found = BTreeSet::new();
    let mut stack: Vec<NodeId> = literals.iter().map(|lit| lit.node()).collect();
    while let Some(id) = stack.pop() {
        store.budget.spend(32)?;
        if ranged.contains_key(&id) || !found.insert(id) {
            continue;
        }
        store.budget.allocate(16)?;
        for argument in &store.node(id).arguments {
            store.budget.allocate(2 * argument.size())?;
            if let Value::Number(poly) = argument {
                store.expect(poly, Sort::Int)?;
            }
            stack.extend(argument.nodes());
        }
    }
    Ok(found)
}

fn operand<N: Integer>(argument: &Value, slots: &FxHashMap<NodeId, Slot>) -> Result<Operand<N>, Stop> {
    Ok(match argument {
        Value::Formula(lit) => Operand::Formula { slot: slots[&lit.node()], is_positive: lit.is_positive() },
        Value::Number(poly) => {
            let mut products = Vec::new();
            for (monomial, coefficient) in poly.terms() {
                let factors = monomial.iter().map(|node| slots[node]).collect();
                products.push(Product { coefficient: N::of(coefficient)?, factors });
            }
            Operand::Sum(products)
        }
    })
}

/// The stages, by the number of ranges that they need.
fn compile<N: Integer>(store: &Store, literals: &[Lit], ranges: &[Range]) -> Result<Vec<Stage<N>>, Stop> {
    let mut slots: FxHashMap<NodeId, Slot> =
        ranges.iter().map(|range| range.node).zip((0..).map(Slot)).collect();
    if slots.len() < ranges.len() {
        return Err(Stop::Failure("a term has two ranges".into()));
    }
    let wanted: FxHashMap<NodeId, bool> =
        literals.iter().map(|lit| (lit.node(), lit.is_positive())).collect();
    let mut levels: Vec<usize> = (1..=ranges.len()).collect();
    let mut stages: Vec<Stage<N>> = (0..=ranges.len()).map(|_| Vec::new()).collect();
    for id in computed_nodes(store, literals, &slots)? {
        let node = store.node(id);
        let children = node.arguments.iter().flat_map(Value::nodes);
        let level = children.map(|child| levels[slots[&child].0]).max().unwrap_or(0);
        let result = Slot(levels.len());
        stages[level].push(Instruction {
            head: node.head.clone(),
            operands: node
                .arguments
                .iter()
                .map(|argument| operand(argument, &slots))
                .collect::<Result<_, _>>()?,
            result,
            wanted: wanted.get(&id).map(|&is_positive| N::from(is_positive)),
            work: 4 + node.arguments.iter().map(Value::size).sum::<usize>(),
        });
        slots.insert(id, result);
        levels.push(level);
    }
    Ok(stages)
}

/// Tries the values in order. Once a literal holds, the values of the later ranges do not matter.
fn exhaust<N: Integer>(store: &Store, literals: &[Lit], ranges: &[Range]) -> Result<(), Stop> {
    let stages = compile::<N>(store, literals, ranges)?;
    let lows = ranges.iter().map(|range| N::of(&range.low)).collect::<Result<Vec<_>, _>>()?;
    let highs = ranges.iter().map(|range| N::of(&range.high)).collect::<Result<Vec<_>, _>>()?;
    let slots = ranges.len() + stages.iter().map(Vec::len).sum::<usize>();
    let budget = &store.budget;
    let mut point = Point { values: vec![N::from(false); slots], capacities: vec![0; slots], budget };
    let mut level = 0;
    loop {
        budget.spend(6)?;
        if !point.satisfies(&stages[level])? {
            let Some(low) = lows.get(level) else {
                return Err(Stop::Failure("at some values, no literal holds".into()));
            };
            point.set(Slot(level), low.copy(budget)?)?;
            level += 1;
            continue;
        }
        let Some(last) = (0..level).rfind(|&slot| point.values[slot] < highs[slot]) else { return Ok(()) };
        point.set(Slot(last), N::from(true).plus(&point.values[last], budget)?)?;
        level = last + 1;
    }
}

/// Wherever the `ranges` hold, one of `literals` does.
pub fn enumerate(store: &mut Store, literals: Clause, ranges: &[Range]) -> Outcome<Clause> {
    let outcome = match exhaust::<i64>(store, &literals, ranges) {
        Err(Stop::Overflow) => exhaust::<IBig>(store, &literals, ranges),
        outcome => outcome,
    };
    match outcome {
        Ok(()) => {}
        Err(Stop::Failure(why)) => return Err(why),
        Err(Stop::Overflow) => return Err("a number is too large".into()),
    }
    let mut clause = literals;
    for range in ranges {
        let term = Poly::node(range.node);
        store.expect(&term, Sort::Int)?;
        clause.push(!store.at_least(&term, &Poly::number(range.low.clone()))?);
        clause.push(!store.at_least(&Poly::number(range.high.clone()), &term)?);
    }
    Ok(clause)
}
