//! Refutes *facts*, atoms that are supposed true, whose terms have few values, by trying them all. It is one of the
//! provers that `conjunction.rs` gives turns. The proof is one `enumerate` step, for which the checker tries all the
//! values again.
//!
//! A term has few values if the linear facts bound it. A term without bounds may count too, if it only meets constant
//! moduli. In `gcd(x, 6) = 2 and x mod 4 = 1`, nothing changes when `x` grows by 12, its *period*. So `x mod 12` takes
//! its place, under an alias, and gets the values 0 to 11.
//!
//! An *alias* is a node that equals a polynomial, which is needed since only a node can be given values. The nodes that
//! get values are the *leaves*, and a *test* is a fact with what it takes to evaluate it. `enumeration.rs` runs the
//! tests.

use super::enumeration::{Interval, Range, Test, exhaust, order_ranges};
use super::turn::Turn;
use crate::base::{Context, Map, Reasons, Set, Stop};
use crate::lia::{Constraint, Polyhedron, Side};
use crate::num::{Int, Linear, Poly, Var};
use crate::proof::calculus::{Argument, Head, Number, Operand, ProofNode, Prop, StepId, Store};
use crate::proof::prove::{Atom, Comparison, Monomials, Plan, Prover};
use crate::proof::tuning::{ARITHMETIC, BY_DEFINITION, MAX_PERIOD, WITHOUT_UNFOLDING};
use std::collections::{BTreeMap, BTreeSet};

/// Looks for a step that denies some of the true `facts`, which are atoms over integers. Only the trying of values is
/// held to `budget`. It gives up if some values pass all the tests, or if a premise of the enumeration cannot be
/// proved.
pub fn refute_finite(prover: &mut Prover, facts: &[Prop], budget: u64) -> Result<Turn, Stop> {
    let cx = prover.cx;
    let FiniteProblem { tests, intervals, originals } =
        FiniteProblem::of(&mut prover.steps.terms, facts, cx)?;
    let ranges = order_ranges(&tests, intervals);
    let Some(outcome) = cx.within(budget, || exhaust(&prover.steps.terms, &tests, &ranges, cx))? else {
        return Ok(Turn::Unfinished);
    };
    let Some(failing) = outcome else { return Ok(Turn::GaveUp) };
    prover.is_enumerating = true;
    let step = prove_by_enumeration(prover, facts, &failing, &originals, ranges);
    prover.is_enumerating = false;
    Ok(Turn::finished(step?))
}

/// The part of a conjunction that can be decided by trying values.
struct FiniteProblem {
    tests: Vec<Test>,
    /// The values of each leaf.
    intervals: BTreeMap<ProofNode, Interval>,
    /// For each test in which remainders have taken the place of terms, the fact that it was made from.
    originals: Map<Prop, Prop>,
}

impl FiniteProblem {
    /// The tests of those `facts` that can be evaluated over integers with finitely many values. It is sound to leave
    /// out the others, since a refutation of some facts refutes them all.
    fn of(terms: &mut Store, facts: &[Prop], cx: &Context) -> Result<Self, Stop> {
        let mut tests: Vec<Test> = facts.iter().map(|&fact| Test::of(terms, fact, &Set::default())).collect();
        cx.tick(8 * tests.iter().map(|test| test.computed.len()).sum::<usize>())?;
        tests.retain(|test| {
            test.leaves.iter().all(|&leaf| terms.is_integer(leaf))
                && test.computed.iter().all(|&node| !terms.is_real(&Poly::var(node)))
        });
        let mut leaves: BTreeSet<ProofNode> = tests.iter().flat_map(|test| &test.leaves).copied().collect();
        let intervals = bounds(terms, facts, &leaves, cx)?;
        leaves.retain(|leaf| !intervals.contains_key(leaf));
        let mut problem = Self { tests, intervals, originals: Map::default() };
        problem.reduce_modulo_periods(terms, &leaves);
        problem.drop_what_is_useless();
        Ok(problem)
    }

    /// Gives each of the `unbounded` leaves that has a period of at most [`MAX_PERIOD`] an alias for its remainder. A
    /// test is restated over the aliases if it is periodic in all of those leaves.
    fn reduce_modulo_periods(&mut self, terms: &mut Store, unbounded: &BTreeSet<ProofNode>) {
        let mut aliases = Set::default();
        let mut remainders: Map<ProofNode, Operand> = Map::default();
        for &leaf in unbounded {
            let periods = self.tests.iter().filter_map(|test| period(terms, test, leaf));
            let period = periods.fold(Int::ONE, |lcm, period| lcm.lcm(&period));
            if period.is_one() || period > MAX_PERIOD.into() {
                continue;
            }
            let remainder = terms.apply(Head::Remainder, &[&Number::node(leaf), &Number::of(period.clone())]);
            let alias = terms.apply(Head::Alias, &[&remainder]);
            let node = alias.as_node().expect("an alias is a node");
            aliases.insert(node);
            self.intervals.insert(node, Interval { low: Int::ZERO, high: period - 1 });
            remainders.insert(leaf, Operand::Number(alias));
        }
        for test in &mut self.tests {
            if test.leaves.iter().any(|leaf| remainders.contains_key(leaf))
                && remainders.keys().all(|&leaf| period(terms, test, leaf).is_some())
            {
                let fact = with_remainders(terms, test, &remainders);
                self.originals.insert(fact, test.fact);
                *test = Test::of(terms, fact, &aliases);
            }
        }
    }

    /// Drops the tests that have a leaf with no interval. Then drops each leaf whose tests are all bare atoms, with no
    /// division, gcd or `ite` to compute, and those tests with it. Such a leaf would multiply the values to try, and
    /// bare atoms are what the other provers are good at.
    fn drop_what_is_useless(&mut self) {
        self.keep_runnable_tests();
        let tests = &self.tests;
        self.intervals
            .retain(|leaf, _| tests.iter().any(|test| test.computed.len() > 1 && test.leaves.contains(leaf)));
        self.keep_runnable_tests();
    }

    fn keep_runnable_tests(&mut self) {
        self.tests.retain(|test| test.leaves.iter().all(|leaf| self.intervals.contains_key(leaf)));
    }
}

/// The values that the equations and inequalities among `facts` leave to each of `leaves` that they bound on both
/// sides. No leaf gets any if those constraints have no rational solution.
fn bounds(
    terms: &Store,
    facts: &[Prop],
    leaves: &BTreeSet<ProofNode>,
    cx: &Context,
) -> Result<BTreeMap<ProofNode, Interval>, Stop> {
    let mut monomials = Monomials::<Var>::default();
    let mut forms: Vec<Linear> = Vec::new();
    for &leaf in leaves {
        forms.push(monomials.linearise(&Poly::var(leaf)));
    }
    let mut inequalities = Vec::new();
    for atom in facts.iter().filter_map(|&fact| Atom::of(terms, fact)) {
        if atom.comparison == Comparison::NonZero {
            continue;
        }
        let form = monomials.linearise(&atom.poly);
        if atom.comparison == Comparison::Zero {
            inequalities.push(Constraint::new(-&form, &Reasons::none()));
        }
        inequalities.push(Constraint::new(form, &Reasons::none()));
    }
    let mut polyhedron = Polyhedron::new(monomials.count(), &inequalities, cx);
    let mut intervals = BTreeMap::new();
    if polyhedron.check(cx)?.is_err() {
        return Ok(intervals);
    }
    for (&leaf, form) in leaves.iter().zip(&forms) {
        let lower = polyhedron.extreme(form, Side::Lower, cx)?;
        let upper = polyhedron.extreme(form, Side::Upper, cx)?;
        if let (Some(lower), Some(upper)) = (lower, upper)
            && lower.value <= upper.value
        {
            intervals.insert(leaf, Interval { low: lower.value, high: upper.value });
        }
    }
    Ok(intervals)
}

/// The number by which `leaf` can grow without changing the fact of `test`, if it only meets constant moduli there.
/// That is 1 if the test does not have the leaf. This is a guess. If it is wrong, the lemma that restates the fact
/// cannot be proved.
fn period(terms: &Store, test: &Test, leaf: ProofNode) -> Option<Int> {
    let mut period = Int::ONE;
    for &node in &test.computed {
        let parent = &terms[node];
        if !parent.children().any(|child| child == leaf) {
            continue;
        }
        let modulus = match parent.head {
            Head::Gcd => parent.integer_pair().into_iter().find_map(Poly::as_constant)?,
            Head::Quotient => parent.division().divisor.as_constant()?,
            // In the normal form `x mod c` is `x - c quot(x, c)`, so beside a quotient the leaf may be part of that.
            _ if parent.children().any(|child| terms.head(child) == Head::Quotient) => continue,
            _ => return None,
        };
        if modulus.is_zero() {
            return None;
        }
        period = period.lcm(&modulus);
    }
    Some(period)
}

/// The fact of `test`, with the `remainders` in the place of their leaves.
fn with_remainders(terms: &mut Store, test: &Test, remainders: &Map<ProofNode, Operand>) -> Prop {
    let mut images = remainders.clone();
    for &node in &test.computed {
        let image = terms.rebuild(node, &images);
        images.insert(node, image);
    }
    terms.image(&Operand::Prop(test.fact), &images).prop()
}

/// A step that denies some of `facts`, given that one of `failing` is false at each choice of values from `ranges`.
///
/// The `enumerate` step says that its premises cannot all hold. Those are the failing formulas and the bounds of the
/// ranges. Each premise that is not one of the facts as it stands gets a lemma that derives it from them.
fn prove_by_enumeration(
    prover: &mut Prover,
    facts: &[Prop],
    failing: &[Prop],
    originals: &Map<Prop, Prop>,
    ranges: Vec<Range>,
) -> Result<Option<StepId>, Stop> {
    let mut premises = failing.to_vec();
    let mut arguments = vec![Argument::List(failing.iter().map(|&fact| Argument::Prop(!fact)).collect())];
    for Range { leaf, values: Interval { low, high } } in ranges {
        let terms = &mut prover.steps.terms;
        premises.push(terms.at_least(&Number::node(leaf), &Number::of(low.clone())));
        premises.push(terms.at_least(&Number::of(high.clone()), &Number::node(leaf)));
        arguments.extend([Argument::Node(leaf), Argument::Integer(low), Argument::Integer(high)]);
    }
    let denials: Vec<Prop> = facts.iter().map(|&fact| !fact).collect();
    let mut hints = Vec::new();
    for &premise in premises.iter().filter(|premise| !facts.contains(premise)) {
        let lemma = match originals.get(&premise) {
            Some(&original) => prover.prove(&[!original, premise], &Plan::default(), ARITHMETIC)?,
            None => prove_bound(prover, premise, &denials)?,
        };
        let Some(lemma) = lemma else { return Ok(None) };
        hints.push(lemma);
    }
    hints.push(prover.steps.build(premises.iter().map(|&premise| !premise), "enumerate", arguments));
    prover.prove(&denials, &Plan { hints, ..Plan::default() }, WITHOUT_UNFOLDING)
}

/// Proves a `bound` of a leaf. That of a remainder holds by its definition. Any other follows from the facts, whose
/// negations are `denials`.
fn prove_bound(prover: &mut Prover, bound: Prop, denials: &[Prop]) -> Result<Option<StepId>, Stop> {
    if let Some(step) = prover.prove(&[bound], &Plan::default(), BY_DEFINITION)? {
        return Ok(Some(step));
    }
    prover.prove(&[denials, &[bound]].concat(), &Plan::default(), WITHOUT_UNFOLDING)
}
