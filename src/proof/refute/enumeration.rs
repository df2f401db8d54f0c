//! Tries all values of a few terms, to show that some *fact*, a formula that is supposed true, fails at each.
//! `finite.rs` chooses the terms and their bounds, and makes the proof step.
//!
//! The terms that get values are the *leaves*. Everything above them is computed. In `gcd(x, y) = 5`, the leaves are
//! `x` and `y`, and the gcd and the atom are computed. The search is plain backtracking: the leaves get their values in
//! a fixed order, and a fact is tested as soon as all its leaves have one.

use crate::base::{Context, IdVec, Map, Set, Stop};
use crate::num::Int;
use crate::proof::calculus::{Branch, Division, Head, Operand, ProofNode, ProofPoly, Prop, Store};
use crate::proof::tuning::{LAST_LEAF_WEIGHT, OTHER_LEAF_WEIGHT, RATIO_SCALE};
use std::collections::{BTreeMap, BTreeSet};

/// The integers `low..=high`.
pub struct Interval {
    pub low: Int,
    pub high: Int,
}

/// A leaf, and the values that it gets.
pub struct Range {
    pub leaf: ProofNode,
    pub values: Interval,
}

/// A fact, with what it takes to evaluate it.
pub struct Test {
    pub fact: Prop,
    /// The nodes that are computed. The set's order, oldest first, has each after its children.
    pub computed: BTreeSet<ProofNode>,
    pub leaves: BTreeSet<ProofNode>,
}

impl Test {
    /// The test of `fact`. Its leaves are the nodes whose value cannot be computed, and the `chosen_leaves`.
    pub fn of(terms: &Store, fact: Prop, chosen_leaves: &Set<ProofNode>) -> Self {
        let mut test = Self { fact, computed: BTreeSet::new(), leaves: BTreeSet::new() };
        let mut stack = vec![fact.node()];
        while let Some(node) = stack.pop() {
            if chosen_leaves.contains(&node) || !is_computable(terms.head(node)) {
                test.leaves.insert(node);
            } else if test.computed.insert(node) {
                stack.extend(terms[node].children());
            }
        }
        test
    }

    /// Whether the test has at most two nodes: an atom and one leaf, as a bound has. Such a test adds to no weight.
    fn is_simple(&self) -> bool {
        self.computed.len() + self.leaves.len() <= 2
    }
}

fn is_computable(head: Head) -> bool {
    head.is_atom()
        || matches!(head, Head::And | Head::Ite | Head::Alias | Head::Quotient | Head::Remainder | Head::Gcd)
}

/// A value for each node. That of a formula is 1 if it is true, and 0 if it is false.
struct Values {
    by_node: IdVec<ProofNode, Int>,
}

impl Values {
    fn holds(&self, formula: Prop) -> bool {
        self.by_node[formula.node()].is_one() == formula.is_positive()
    }

    fn of_poly(&self, poly: &ProofPoly) -> Int {
        let products = poly.terms().iter().map(|(monomial, coefficient)| {
            monomial.vars().iter().fold(coefficient.clone(), |product, &node| product * &self.by_node[node])
        });
        products.sum()
    }

    /// The value of `node`, from those of its children.
    fn compute(&self, terms: &Store, node: ProofNode) -> Int {
        let truth = |holds: bool| Int::from(u32::from(holds));
        let application = &terms[node];
        match application.head {
            Head::And => truth(application.conjuncts().all(|conjunct| self.holds(conjunct))),
            Head::Ite => {
                let ite = application.ite();
                match ite.branch(if self.holds(ite.condition) { Branch::Then } else { Branch::Otherwise }) {
                    Operand::Prop(formula) => truth(self.holds(*formula)),
                    Operand::Number(number) => self.of_poly(&number.poly),
                }
            }
            Head::NonNegative => truth(!self.of_poly(application.atom_poly()).is_negative()),
            Head::Zero => truth(self.of_poly(application.atom_poly()).is_zero()),
            Head::Alias => self.of_poly(&application.only_argument().poly),
            Head::Gcd => {
                let [a, b] = application.integer_pair();
                self.of_poly(a).gcd(&self.of_poly(b))
            }
            Head::Quotient => {
                let Division { dividend, divisor } = application.division();
                quotient(self.of_poly(dividend), &self.of_poly(divisor))
            }
            Head::Remainder => {
                let Division { dividend, divisor } = application.division();
                remainder(self.of_poly(dividend), &self.of_poly(divisor))
            }
            _ => unreachable!("any other node is a leaf"),
        }
    }

    /// Computes the nodes of a test, and tells whether its fact is false.
    fn fails(&mut self, terms: &Store, test: &ScheduledTest, cx: &Context) -> bool {
        cx.spend(3 * test.computed.len());
        for &node in &test.computed {
            self.by_node[node] = self.compute(terms, node);
        }
        !self.holds(test.fact)
    }
}

/// `quot(a, b)`, which is 0 for `b = 0`.
fn quotient(a: Int, b: &Int) -> Int {
    if b.is_zero() { Int::ZERO } else { (&a - a.modulo(&b.abs())).div_exact(b) }
}

/// `rem(a, b)`, which is `a` for `b = 0`.
fn remainder(a: Int, b: &Int) -> Int {
    if b.is_zero() { a } else { a.modulo(&b.abs()) }
}

/// The order in which the leaves get values. Next comes the one with the least `values / (1 + weight)`, where its
/// weight says how much nearer it brings tests to being run. A test that runs early cuts off much of the search.
pub fn order_ranges(tests: &[Test], mut intervals: BTreeMap<ProofNode, Interval>) -> Vec<Range> {
    let mut ordered = Vec::new();
    loop {
        let open_leaves =
            |test: &Test| test.leaves.iter().filter(|leaf| intervals.contains_key(leaf)).count();
        let weight = |leaf: &ProofNode| -> i64 {
            let helped = tests.iter().filter(|test| test.leaves.contains(leaf) && !test.is_simple());
            helped.map(|test| if open_leaves(test) == 1 { LAST_LEAF_WEIGHT } else { OTHER_LEAF_WEIGHT }).sum()
        };
        let best = intervals.iter().min_by_key(|(leaf, Interval { low, high })| {
            ((high - low + 1) * RATIO_SCALE).div_floor(&(weight(leaf) + 1).into())
        });
        let Some((&leaf, _)) = best else { return ordered };
        let values = intervals.remove(&leaf).expect("the leaf was found there");
        ordered.push(Range { leaf, values });
    }
}

/// A test, in the form in which the search runs it.
#[derive(Clone)]
struct ScheduledTest {
    fact: Prop,
    computed: Vec<ProofNode>,
    /// Whether its fact has been false at some choice of values. Only such facts go into the proof.
    has_failed: bool,
}

/// For each number of leaves that have values, the tests that can first be run then, the cheapest first.
fn schedule(tests: &[Test], ranges: &[Range]) -> Vec<Vec<ScheduledTest>> {
    let levels: Map<ProofNode, usize> = ranges.iter().map(|range| range.leaf).zip(1..).collect();
    let mut by_level = vec![Vec::new(); ranges.len() + 1];
    for test in tests {
        let level = test.leaves.iter().map(|leaf| levels[leaf]).max().unwrap_or(0);
        let computed = test.computed.iter().copied().collect();
        by_level[level].push(ScheduledTest { fact: test.fact, computed, has_failed: false });
    }
    for level in &mut by_level {
        level.sort_by_key(|test| test.computed.len());
    }
    by_level
}

/// Facts of which one is false at each choice of values from `ranges`, or `None` if all the facts hold at some choice.
/// Each leaf of a test must have a range.
pub fn exhaust(
    terms: &Store,
    tests: &[Test],
    ranges: &[Range],
    cx: &Context,
) -> Result<Option<Vec<Prop>>, Stop> {
    let mut by_level = schedule(tests, ranges);
    let mut values = Values { by_node: vec![Int::ZERO; terms.len()].into() };
    cx.tick(terms.len() / 8)?;
    // The first `level` leaves have values.
    let mut level = 0;
    loop {
        let due = &mut by_level[level];
        let failed = due.iter().position(|test| values.fails(terms, test, cx));
        cx.tick(1)?;
        let Some(failed) = failed else {
            // All holds so far, so the next leaf gets its first value.
            let Some(next) = ranges.get(level) else { return Ok(None) };
            values.by_node[next.leaf] = next.values.low.clone();
            level += 1;
            continue;
        };
        // What fails once is likely to fail again, so it moves up by one place.
        due[failed].has_failed = true;
        due.swap(failed, failed.saturating_sub(1));
        // Back up to the last leaf that has a further value.
        let Some(last) =
            ranges[..level].iter().rposition(|range| values.by_node[range.leaf] < range.values.high)
        else {
            let used = by_level.iter().flatten().filter(|test| test.has_failed);
            return Ok(Some(used.map(|test| test.fact).collect()));
        };
        values.by_node[ranges[last].leaf] += &Int::ONE;
        level = last + 1;
    }
}
