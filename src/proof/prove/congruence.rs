//! Congruence closure modulo linear equations. Objects are variables of those like any other term.

use super::linear::{Columns, Echelon, Hypothesis, Relation, constraint, sum};
use crate::base::{Context, Map, Set, Stop};
use crate::num::{Int, Linear, Var};
use crate::proof::calculus::steps::{StepId, Steps};
use crate::proof::calculus::terms::{Head, Number, Prop};

#[derive(Default)]
struct Closure {
    columns: Columns,
    equations: Vec<Hypothesis<'static>>,
    echelon: Echelon,
    lemmas: Vec<StepId>,
}

impl Closure {
    /// Takes in an equation, and tells whether it is news.
    fn learn(&mut self, steps: &Steps, atom: Prop, cx: &Context) -> bool {
        let Some((relation @ Relation::Zero, poly)) = constraint(&steps.terms, atom) else { return false };
        let form = self.columns.form(&poly);
        let pair = self.echelon.reduce(form.clone(), self.equations.len(), cx);
        let is_news = !pair[0].is_zero();
        self.echelon.insert(pair);
        self.equations.push(Hypothesis { atom, factor: None, relation, form });
        is_news
    }

    /// Sends the lemma that the equations imply `atom`, which they do.
    fn derive(&mut self, steps: &mut Steps, atom: Prop, cx: &Context) {
        let Some((_, poly)) = constraint(&steps.terms, atom) else { return };
        let form = self.columns.form(&poly);
        let [_, combination] = self.echelon.reduce(form.clone(), self.equations.len(), cx);
        self.equations.push(Hypothesis { atom: !atom, factor: None, relation: Relation::NonZero, form });
        self.lemmas.push(sum(steps, &self.equations, &combination));
        self.equations.pop();
    }

    fn class(&mut self, number: &Number, cx: &Context) -> (Linear, Int) {
        let (numerator, denominator) = self.echelon.normal_form(self.columns.form(&number.poly), cx);
        let common = numerator.content().gcd(&number.denominator);
        (numerator.div_exact(&common), denominator * number.denominator.div_exact(&common))
    }
}

/// The applications at and below the true formulas `facts`, oldest first. The search stops where `is_open` does not hold.
pub fn applications(
    steps: &Steps,
    facts: &[Prop],
    is_open: impl Fn(Var) -> bool,
    cx: &Context,
) -> Result<Vec<Var>, Stop> {
    let (mut seen, mut stack) = (Set::default(), facts.iter().map(|fact| fact.node()).collect::<Vec<_>>());
    let is_applied = |node: Var| {
        matches!(
            steps.terms.head(node),
            Head::Call(_) | Head::Quotient | Head::Remainder | Head::Gcd | Head::Distinct
        )
    };
    while let Some(node) = stack.pop() {
        cx.tick(2)?;
        let is_atom = matches!(steps.terms.head(node), Head::Zero | Head::NonNegative);
        if (is_atom || is_applied(node)) && seen.insert(node) && is_open(node) {
            stack.extend(steps.terms.node(node).children());
        }
    }
    let mut found: Vec<Var> = seen.into_iter().filter(|&node| is_applied(node)).collect();
    found.sort_unstable();
    Ok(found)
}

/// Lemmas by which `facts` make some of the applications `nodes` equal, in an order in which each propagates.
pub fn congruences(
    steps: &mut Steps,
    facts: &[Prop],
    nodes: &[Var],
    cx: &Context,
) -> Result<Vec<StepId>, Stop> {
    let (mut closure, mut counts, mut merged) =
        (Closure::default(), Map::<Head, usize>::default(), Set::default());
    nodes.iter().for_each(|&node| *counts.entry(steps.terms.head(node)).or_default() += 1);
    let nodes: Vec<Var> = nodes.iter().copied().filter(|&node| counts[&steps.terms.head(node)] > 1).collect();
    let mut is_growing =
        !nodes.is_empty() && facts.iter().filter(|&&fact| closure.learn(steps, fact, cx)).count() > 0;
    while std::mem::take(&mut is_growing) {
        let mut signatures = Map::default();
        for &id in &nodes {
            let node = steps.terms.node(id).clone();
            cx.tick(16 * node.operands.len())?;
            let classes: Vec<_> =
                node.operands.iter().map(|operand| closure.class(operand.number(), cx)).collect();
            let twin = *signatures.entry((node.head, classes)).or_insert(id);
            let pair = if facts.contains(&Prop::of(id)) { [id, twin] } else { [twin, id] };
            if twin == id
                || closure.class(&Number::node(id), cx) == closure.class(&Number::node(twin), cx)
                || !merged.insert(pair)
            {
                continue;
            }
            let axiom = steps.congruence(pair);
            let clause = steps[axiom].clause.clone();
            clause
                .iter()
                .filter(|literal| !literal.is_positive())
                .for_each(|&literal| closure.derive(steps, !literal, cx));
            closure.lemmas.push(axiom);
            is_growing |= clause.last().is_some_and(|&conclusion| closure.learn(steps, conclusion, cx));
        }
    }
    Ok(closure.lemmas)
}
