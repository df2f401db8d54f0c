//! Refuting constraints whose terms have few values, by trying them all. The checker does the same again.
//!
//! A term that only meets constant moduli counts too: its remainder by their least common multiple takes its place.

use super::Turn;
use crate::base::{Map, Reasons, Set, Stop};
use crate::lia::{Constraint, Polyhedron, Side};
use crate::num::{Int, Poly, Var};
use crate::proof::calculus::steps::{Argument, StepId};
use crate::proof::calculus::terms::{Head, Number, Operand, Prop, Store};
use crate::proof::prove::linear::{Columns, Relation, constraint};
use crate::proof::prove::tableau::{Plan, Prover};
use crate::proof::tuning::{ARITHMETIC, BY_DEFINITION, MAX_PERIOD, STRUCTURAL};
use std::collections::{BTreeMap, BTreeSet};

/// A term that gets values, and its least and greatest one.
type Range = (Var, [Int; 2]);

fn is_computed(head: Head) -> bool {
    matches!(
        head,
        Head::And
            | Head::Ite
            | Head::NonNegative
            | Head::Zero
            | Head::Alias
            | Head::Quotient
            | Head::Remainder
            | Head::Gcd
    )
}

/// The nodes at and below `root` that are worked out, oldest first, and the terms below those, which are not.
fn cone(terms: &Store, root: Var, is_given: impl Fn(Var) -> bool) -> [BTreeSet<Var>; 2] {
    let (mut found, mut stack) = ([BTreeSet::new(), BTreeSet::new()], vec![root]);
    while let Some(node) = stack.pop() {
        let is_leaf = is_given(node) || !is_computed(terms.head(node));
        if found[usize::from(is_leaf)].insert(node) && !is_leaf {
            stack.extend(terms.node(node).children());
        }
    }
    found
}

/// A fact, with what it takes to evaluate it.
struct Test {
    fact: Prop,
    nodes: BTreeSet<Var>,
    leaves: BTreeSet<Var>,
}

/// The order of the ranges: next comes the one with the fewest values for the tests that it brings nearer to their turn.
fn order(tests: &[Test], mut ranges: BTreeMap<Var, [Int; 2]>) -> Vec<Range> {
    let mut chosen = Vec::new();
    while !ranges.is_empty() {
        let open = |test: &Test| test.leaves.iter().filter(|leaf| ranges.contains_key(leaf)).count();
        let weight = |leaf: &Var| {
            tests
                .iter()
                .filter(|test| test.leaves.contains(leaf) && test.nodes.len() + test.leaves.len() > 2)
                .map(|test| 1 << (8 - 3 * open(test).min(2)))
                .sum::<i64>()
        };
        let best = ranges
            .iter()
            .min_by_key(|(leaf, [low, high])| ((high - low + 1) * 1024).div_floor(&(weight(leaf) + 1).into()))
            .map(|pair| *pair.0);
        chosen.extend(best.and_then(|leaf| ranges.remove_entry(&leaf)));
    }
    chosen
}

fn compute(terms: &Store, id: Var, values: &[Int]) -> Int {
    let node = terms.node(id);
    let holds = |prop: Prop| values[prop.node().index()].is_one() == prop.is_positive();
    let value = |place: usize| match &node.operands[place] {
        Operand::Prop(prop) => u32::from(holds(*prop)).into(),
        Operand::Number(number) => number.poly.eval(values),
    };
    match node.head {
        Head::And => u32::from(node.operands.iter().all(|operand| holds(operand.prop()))).into(),
        Head::Ite => value(if value(0).is_one() { 1 } else { 2 }),
        Head::NonNegative => u32::from(!value(0).is_negative()).into(),
        Head::Zero => u32::from(value(0).is_zero()).into(),
        Head::Gcd => value(0).gcd(&value(1)),
        Head::Quotient | Head::Remainder => match [value(0), value(1)] {
            [a, b] if b.is_zero() => {
                if node.head == Head::Quotient {
                    b
                } else {
                    a
                }
            }
            [a, b] if node.head == Head::Quotient => (&a - a.modulo(&b.abs())).div_exact(&b),
            [a, b] => a.modulo(&b.abs()),
        },
        _ => value(0),
    }
}

/// The facts that between them fail at all values of `ranges`, if they do.
fn exhaust(prover: &Prover, tests: &[Test], ranges: &[Range]) -> Result<Option<Vec<Prop>>, Stop> {
    let (terms, levels): (_, Map<Var, usize>) =
        (&prover.steps.terms, ranges.iter().map(|range| range.0).zip(1..).collect());
    let (mut stages, mut values) = (vec![Vec::new(); ranges.len() + 1], vec![Int::ZERO; terms.len()]);
    for test in tests {
        stages[test.leaves.iter().map(|leaf| levels[leaf]).max().unwrap_or(0)].push((
            test.fact,
            Vec::from_iter(test.nodes.iter().copied()),
            false,
        ));
    }
    stages.iter_mut().for_each(|stage| stage.sort_by_key(|test| test.1.len()));
    prover.cx.tick(values.len() / 8)?;
    let mut level = 0;
    loop {
        let failed = stages[level].iter().position(|(fact, nodes, _)| {
            prover.cx.spend(3 * nodes.len());
            nodes.iter().for_each(|&node| values[node.index()] = compute(terms, node, &values));
            values[fact.node().index()].is_one() != fact.is_positive()
        });
        prover.cx.tick(1)?;
        let Some(failed) = failed else {
            let Some((leaf, [low, _])) = ranges.get(level) else { return Ok(None) };
            (values[leaf.index()], level) = (low.clone(), level + 1);
            continue;
        };
        // What fails once is likely to again.
        stages[level][failed].2 = true;
        stages[level].swap(failed, failed.saturating_sub(1));
        let Some(last) = ranges[..level].iter().rposition(|(leaf, [_, high])| values[leaf.index()] < *high)
        else {
            return Ok(Some(stages.iter().flatten().filter(|test| test.2).map(|test| test.0).collect()));
        };
        values[ranges[last].0.index()] += &Int::ONE;
        level = last + 1;
    }
}

/// The bounds that the linear facts put on each of `leaves`.
fn bounds(prover: &Prover, facts: &[Prop], leaves: &BTreeSet<Var>) -> Result<BTreeMap<Var, [Int; 2]>, Stop> {
    let (mut columns, mut rows, cx) = (Columns::default(), Vec::new(), prover.cx);
    let forms: Vec<_> = leaves.iter().map(|&leaf| columns.form(&Poly::var(leaf))).collect();
    for (relation, poly) in facts
        .iter()
        .filter_map(|&fact| constraint(&prover.steps.terms, fact))
        .filter(|found| found.0 != Relation::NonZero)
    {
        let form = columns.form(&poly);
        rows.extend(
            (relation == Relation::Zero)
                .then(|| -&form)
                .into_iter()
                .chain([form])
                .map(|form| Constraint::new(form, &Reasons::none())),
        );
    }
    let (mut polyhedron, mut found) = (Polyhedron::new(columns.monomials.len(), &rows, cx), BTreeMap::new());
    if polyhedron.check(cx)?.is_ok() {
        for (&leaf, form) in leaves.iter().zip(&forms) {
            let ends =
                polyhedron.extreme(form, Side::Lower, cx)?.zip(polyhedron.extreme(form, Side::Upper, cx)?);
            found.extend(
                ends.filter(|(low, high)| low.0 <= high.0).map(|(low, high)| (leaf, [low.0, high.0])),
            );
        }
    }
    Ok(found)
}

/// The number after which `leaf` makes a fact repeat itself, if it only meets constant moduli there.
fn period(terms: &Store, test: &Test, leaf: Var) -> Option<Int> {
    let mut parents = test
        .nodes
        .iter()
        .map(|&node| terms.node(node))
        .filter(|node| node.children().any(|child| child == leaf));
    parents.try_fold(Int::ONE, |period, node| {
        let moduli = match node.head {
            Head::Gcd => vec![node.poly(0), node.poly(1)],
            Head::Quotient => vec![node.poly(1)],
            // What is left of a remainder by a constant. The lemma for the fact will show whether it is one.
            _ => return node.children().any(|child| terms.head(child) == Head::Quotient).then_some(period),
        };
        Some(
            period.lcm(&moduli.into_iter().find_map(Poly::as_constant).filter(|modulus| !modulus.is_zero())?),
        )
    })
}

/// The fact of `test`, with their remainders for the terms that repeat.
fn with_remainders(prover: &mut Prover, test: &Test, remainders: &Map<Var, Operand>) -> Prop {
    let (terms, mut images) = (&mut prover.steps.terms, remainders.clone());
    for &id in &test.nodes {
        let node = terms.node(id).clone();
        let operands = node.operands.iter().map(|operand| terms.image(operand, &images)).collect();
        images.insert(id, terms.make(node.head, operands));
    }
    terms.image(&Operand::Prop(test.fact), &images).prop()
}

/// Looks for a step that denies some of the true `facts`, which are atoms over integers.
pub fn refute_finite(prover: &mut Prover, facts: &[Prop], budget: u64) -> Result<Turn, Stop> {
    let test = |terms: &Store, fact: Prop, given: &Set<Var>| {
        let [nodes, leaves] = cone(terms, fact.node(), |node| given.contains(&node));
        Test { fact, nodes, leaves }
    };
    let (terms, mut given) = (&prover.steps.terms, Set::default());
    let mut tests: Vec<Test> = facts.iter().map(|&fact| test(terms, fact, &given)).collect();
    prover.cx.tick(8 * tests.iter().map(|test| test.nodes.len()).sum::<usize>())?;
    tests.retain(|test| {
        test.leaves.iter().all(|&leaf| terms.is_integer(leaf))
            && test.nodes.iter().all(|&node| !terms.is_real(&Poly::var(node)))
    });
    let leaves: BTreeSet<Var> = tests.iter().flat_map(|test| &test.leaves).copied().collect();
    let (mut ranges, mut remainders, mut originals) =
        (bounds(prover, facts, &leaves)?, Map::default(), Map::default());
    for &leaf in leaves.iter().filter(|leaf| !ranges.contains_key(leaf)).collect::<Vec<_>>() {
        let periods = tests.iter().filter_map(|test| period(&prover.steps.terms, test, leaf));
        let period = periods.fold(Int::ONE, |lcm, period| lcm.lcm(&period));
        if period > Int::ONE && period <= MAX_PERIOD.into() {
            let remainder = prover
                .steps
                .terms
                .apply(Head::Remainder, &[&Number::node(leaf), &Number::of(period.clone())]);
            let name = prover.steps.terms.apply(Head::Alias, &[&remainder]);
            given.extend(name.as_node());
            ranges.extend(name.as_node().map(|node| (node, [Int::ZERO, period - 1])));
            remainders.insert(leaf, Operand::Number(name));
        }
    }
    for old in tests.iter_mut().filter(|test| test.leaves.iter().any(|leaf| remainders.contains_key(leaf))) {
        if remainders.keys().all(|&leaf| period(&prover.steps.terms, old, leaf).is_some()) {
            let fact = with_remainders(prover, old, &remainders);
            originals.insert(fact, old.fact);
            *old = test(&prover.steps.terms, fact, &given);
        }
    }
    tests.retain(|test| test.leaves.iter().all(|leaf| ranges.contains_key(leaf)));
    ranges.retain(|leaf, _| tests.iter().any(|test| test.nodes.len() > 1 && test.leaves.contains(leaf)));
    tests.retain(|test| test.leaves.iter().all(|leaf| ranges.contains_key(leaf)));
    let ranges = order(&tests, ranges);
    let Some(outcome) = prover.cx.within(budget, || exhaust(prover, &tests, &ranges))? else {
        return Ok(Turn::Unfinished);
    };
    let Some(used) = outcome else { return Ok(Turn::Ended(None)) };
    prover.is_enumerating = true;
    let step = conclude(prover, facts, &used, &originals, ranges);
    prover.is_enumerating = false;
    step.map(Turn::Ended)
}

/// The step of the enumeration, with a lemma for each of its premises that is not a fact as it stands.
fn conclude(
    prover: &mut Prover,
    facts: &[Prop],
    used: &[Prop],
    originals: &Map<Prop, Prop>,
    ranges: Vec<Range>,
) -> Result<Option<StepId>, Stop> {
    let (terms, mut arguments, mut premises) = (
        &mut prover.steps.terms,
        vec![Argument::List(used.iter().map(|&fact| Argument::Prop(!fact)).collect())],
        used.to_vec(),
    );
    for (leaf, [low, high]) in ranges {
        let own = Number::node(leaf);
        premises.extend([
            terms.at_least(&own, &Number::of(low.clone())),
            terms.at_least(&Number::of(high.clone()), &own),
        ]);
        arguments.extend([Argument::Node(leaf), Argument::Integer(low), Argument::Integer(high)]);
    }
    let (mut hints, denials) = (Vec::new(), facts.iter().map(|&fact| !fact).collect::<Vec<_>>());
    for &premise in premises.iter().filter(|premise| !facts.contains(premise)) {
        let lemma = match originals.get(&premise) {
            Some(&original) => prover.prove(&[!original, premise], &Plan::default(), ARITHMETIC)?,
            None if let Some(step) = prover.prove(&[premise], &Plan::default(), BY_DEFINITION)? => Some(step),
            None => prover.prove(&[&denials[..], &[premise]].concat(), &Plan::default(), &STRUCTURAL[..1])?,
        };
        let Some(lemma) = lemma else { return Ok(None) };
        hints.push(lemma);
    }
    hints.push(prover.steps.build(premises.iter().map(|&premise| !premise), "enumerate", arguments));
    prover.prove(&denials, &Plan { hints, ..Plan::default() }, &STRUCTURAL[..1])
}
