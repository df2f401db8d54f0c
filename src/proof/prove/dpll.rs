//! The main loop of the prover for one clause, which is DPLL(T) with its clauses brought in on demand. To *unfold* a
//! true formula is to bring in the axioms that define it and its terms. The caller gives the *goal*, which is the
//! clause to prove, a [`Plan`] with what it knows of the proof, and a list of [`Effort`]s, which say how far to unfold.
//!
//! Take the goal `not c or t >= 1`, where `t` is `ite(c, 2, x)`.
//!
//! 1. The prover supposes `c` and `t <= 0`.
//! 2. Unfolding the atom brings in the axioms of `t`, one of which is `not c or t = 2`.
//! 3. Unit propagation makes `t = 2` true.
//! 4. Nothing is left to decide, so the theories are asked. Linear arithmetic gives the lemma `t != 2 or t >= 1`.
//! 5. That clause is false, and rests on no decision. So the goal follows from the two clauses by unit propagation.

use super::boolean::{BooleanSearch, Relevance};
use super::linear::refute_linear;
use super::prover::{Plan, Prover};
use super::theories::Theories;
use super::unfold::Unfolding;
use crate::base::Stop;
use crate::proof::calculus::{Axiom, Head, Operand, Prop, StepId};
use crate::proof::tuning::{Effort, FEW_OPERANDS, STRUCTURAL};

impl Prover<'_> {
    /// A step whose clause is a part of `goal`, or is a tautology if `goal` is one. Each effort is tried in turn, from
    /// scratch. `None` means that all have failed, which does not show that the goal is invalid.
    pub fn prove(&mut self, goal: &[Prop], plan: &Plan, efforts: &[Effort]) -> Result<Option<StepId>, Stop> {
        for &effort in efforts {
            if let Some(step) = self.attempt(goal, plan, effort)? {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Proves a clause of atoms that most likely comes from the simplex. It first looks for a single linear sum that
    /// refutes the negations of the atoms, and falls back on [`Self::prove`].
    pub fn prove_atoms(&mut self, goal: &[Prop]) -> Result<Option<StepId>, Stop> {
        let facts: Vec<Prop> = goal.iter().map(|&literal| !literal).collect();
        match refute_linear(&mut self.steps, &facts, &[], self.cx)? {
            Some(step) => Ok(Some(step)),
            None => self.prove(goal, &Plan::default(), STRUCTURAL),
        }
    }

    /// One run of DPLL(T) on the negation of `goal`.
    fn attempt(&mut self, goal: &[Prop], plan: &Plan, effort: Effort) -> Result<Option<StepId>, Stop> {
        self.mirrored.clear();
        let mut search = BooleanSearch::default();
        if let Some(literal) = search.deny(goal) {
            // The goal is a tautology, which needs no premise.
            return Ok(Some(self.steps.propagate([literal, !literal], [])));
        }
        let mut unfolding = Unfolding::start(self, &mut search, goal, plan, effort);
        let mut theories = Theories::new(plan, effort);
        self.shortcut_long_conjunctions(&mut search, goal, plan);
        loop {
            self.cx.tick(8)?;
            if let Some(conflict) = search.propagate(&self.steps) {
                if let Some(proof) = search.resolve_conflict(&mut self.steps, conflict, self.cx) {
                    return Ok(Some(proof));
                }
            } else if let Some(literal) = search.next_to_unfold() {
                unfolding.unfold(self, &mut search, literal);
            } else if let Some(literal) = self.next_decision(&search, plan, effort) {
                search.decide(literal);
            } else if !theories.final_check(self, &mut search, unfolding.terms())? {
                return Ok(None);
            }
        }
    }

    /// A literal to decide: one of the plan's splits, or else, if the effort allows decisions, one that a clause needs.
    fn next_decision(&self, search: &BooleanSearch, plan: &Plan, effort: Effort) -> Option<Prop> {
        self.cx.spend(2 * search.clause_count());
        match search.first_open(&plan.splits) {
            None if effort.decides => search.wanted_literal(&self.steps),
            split => split,
        }
    }

    /// A long conjunction that is true from the start is mostly there for one of its conjuncts, which is then in the
    /// goal. This adds the axiom for that conjunct alone, so that the conflict comes before the rest is unfolded.
    fn shortcut_long_conjunctions(&mut self, search: &mut BooleanSearch, goal: &[Prop], plan: &Plan) {
        let mut facts = Vec::new();
        for &hint in &plan.hints {
            if let [unit] = *self.steps[hint].clause {
                facts.push(unit);
            }
        }
        facts.extend(goal.iter().map(|&literal| !literal));
        for fact in facts {
            let and = self.steps.terms.shared(fact.node());
            if !fact.is_positive() || and.head != Head::And || and.operands.len() <= FEW_OPERANDS {
                continue;
            }
            for literal in goal {
                if let Ok(place) = and.operands.binary_search_by_key(literal, Operand::prop) {
                    let axiom = self.steps.define(fact.node(), Axiom::AndImpliesConjunct(place));
                    search.add(&self.steps, axiom, Relevance::Never, self.cx);
                }
            }
        }
    }
}
