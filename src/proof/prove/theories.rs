//! The final check of the prover for one clause, which `dpll.rs` calls when nothing is left to propagate or decide, and
//! no axiom to bring in. The true literals, here called the *facts*, go to the theories, from the cheapest to the
//! costliest. The first that has a lemma adds it, and the Boolean search goes on.
//!
//! 1. Linear arithmetic over the rationals.
//! 2. Congruence closure, and then the axioms that give it more equations to work with.
//! 3. The splitting of disequations into `<` and `>`.
//! 4. The provers for integers.
//!
//! The [`Effort`] of the attempt may leave out all but the first.

use super::atoms::{Atom, Comparison};
use super::boolean::{BooleanSearch, Relevance};
use super::congruence::{applications, congruences};
use super::linear::refute_linear;
use super::prover::{Plan, Prover, TrueLiterals};
use crate::base::{Set, Stop};
use crate::num::Poly;
use crate::proof::calculus::{Axiom, Head, ProofNode, Prop, StepId, Steps};
use crate::proof::tuning::{Effort, FEW_DISEQUATIONS, MAX_NESTING};
use crate::term::Sort;

/// The theories of one attempt.
pub struct Theories<'a> {
    plan: &'a Plan,
    effort: Effort,
    /// The equations between terms that were brought in only for congruence. The provers for integers do not get them.
    only_for_congruence: Set<Prop>,
}

impl<'a> Theories<'a> {
    pub fn new(plan: &'a Plan, effort: Effort) -> Self {
        Self { plan, effort, only_for_congruence: Set::default() }
    }

    /// Gives `search` new clauses about its true literals, and tells whether there were any. If there were none, the
    /// attempt has failed. `unfolded` are the terms whose axioms the search has.
    pub fn final_check(
        &mut self,
        prover: &mut Prover,
        search: &mut BooleanSearch,
        unfolded: &[ProofNode],
    ) -> Result<bool, Stop> {
        let mut facts = search.true_literals();
        if let Some(lemma) = refute_linear(&mut prover.steps, &facts, &self.plan.multiples, prover.cx)? {
            return Ok(add_lemmas(prover, search, &[lemma]));
        }
        if self.effort.decides {
            // During a replay the goal is one deduction of a prover for integers, which needs no congruence.
            if prover.replay_depth == 0 && self.check_congruence(prover, search, &facts)? {
                return Ok(true);
            }
            if self.split_disequations(prover, search, &facts) {
                return Ok(true);
            }
        }
        if self.effort.budget == 0 || prover.replay_depth >= MAX_NESTING {
            return Ok(false);
        }
        facts.retain(|fact| !self.only_for_congruence.contains(fact));
        let literals = TrueLiterals { facts: &facts, terms: unfolded, budget: self.effort.budget };
        let lemma = (prover.integer_theory)(prover, literals)?;
        Ok(add_lemmas(prover, search, lemma.as_slice()))
    }

    /// Adds the congruences that follow from `facts`, or if none is new, the axioms that may lead to more. Tells
    /// whether anything was new.
    fn check_congruence(
        &mut self,
        prover: &mut Prover,
        search: &mut BooleanSearch,
        facts: &[Prop],
    ) -> Result<bool, Stop> {
        // An attempt that unfolds nothing does not look below the boundary of its plan either.
        let is_open = |node: ProofNode| self.effort.depth > 0 || !self.plan.boundary.contains(&node);
        let nodes = applications(&prover.steps.terms, facts, is_open, prover.cx)?;
        let lemmas = congruences(&mut prover.steps, facts, &nodes, prover.cx)?;
        if add_lemmas(prover, search, &lemmas) {
            return Ok(true);
        }
        let mut axioms = Vec::new();
        for node in nodes {
            if prover.steps.terms.sort(node) == Sort::Bool {
                axioms.extend(truth_value_axioms(&mut prover.steps, node));
            } else if let Some(axiom) = negated_divisor_axiom(prover, node) {
                axioms.push(axiom);
            }
        }
        // Note the equations between two terms that these axioms bring in, to keep them from the provers for integers.
        for &literal in axioms.iter().flat_map(|&axiom| &prover.steps[axiom].clause) {
            let atom = &prover.steps.terms[literal.node()];
            if atom.head == Head::Zero && atom.atom_poly().varying().len() > 1 {
                self.only_for_congruence.insert(literal);
            }
        }
        Ok(add_lemmas(prover, search, &axioms))
    }

    /// Adds `p = 0 or p < 0 or p > 0` for disequations `p != 0` among `facts`, and tells whether any such clause is
    /// new.
    fn split_disequations(&self, prover: &mut Prover, search: &mut BooleanSearch, facts: &[Prop]) -> bool {
        let terms = &prover.steps.terms;
        let mut disequations: Vec<Atom> = facts
            .iter()
            .filter_map(|&fact| Atom::of(terms, fact))
            .filter(|atom| atom.comparison == Comparison::NonZero && !terms.is_object(&atom.poly))
            .collect();
        // Many disequations are left to the provers for integers, if those are to be called at all.
        if disequations.len() > FEW_DISEQUATIONS && self.effort.budget > 0 {
            disequations.retain(|atom| terms.is_real(&atom.poly));
        }
        let mut is_any_new = false;
        for Atom { literal, .. } in disequations {
            let split = prover.steps.define(literal.node(), Axiom::Antisymmetry);
            is_any_new |= search.add(&prover.steps, split, Relevance::While(literal), prover.cx);
        }
        is_any_new
    }
}

/// Gives `search` clauses that only propagate, and whose formulas are not unfolded. Tells whether any is new.
fn add_lemmas(prover: &Prover, search: &mut BooleanSearch, lemmas: &[StepId]) -> bool {
    let mut is_any_new = false;
    for &lemma in lemmas {
        is_any_new |= search.add(&prover.steps, lemma, Relevance::Never, prover.cx);
    }
    is_any_new
}

/// The clauses by which a node `b` of the sort `Bool` has `b = 1` or `b = 0`, once the atom `b >= 1` has a value.
/// Congruence closure sees only equations, and so needs these.
fn truth_value_axioms(steps: &mut Steps, b: ProofNode) -> Vec<StepId> {
    let is_zero = steps.terms.zero(&Poly::var(b));
    let is_one = steps.terms.zero(&(&Poly::var(b) - 1));
    let mut axioms = steps.range(b);
    axioms.push(steps.define(is_zero.node(), Axiom::Antisymmetry));
    axioms.push(steps.define(is_one.node(), Axiom::Antisymmetry));
    axioms
}

/// For a division by a variable `b`, the axiom that relates it to its twin, the same division by `-b`. With it,
/// congruence also finds divisions whose divisors are opposite. It is stated for only one of the two.
fn negated_divisor_axiom(prover: &mut Prover, node: ProofNode) -> Option<StepId> {
    let application = &prover.steps.terms[node];
    let is_division = matches!(application.head, Head::Quotient | Head::Remainder);
    if !is_division || application.division().divisor.degree() == 0 || !prover.mirrored.insert(node) {
        return None;
    }
    let axiom = prover.steps.define(node, Axiom::NegatedDivisor);
    for equation in &prover.steps[axiom].clause {
        prover.mirrored.extend(prover.steps.terms[equation.node()].children());
    }
    Some(axiom)
}
