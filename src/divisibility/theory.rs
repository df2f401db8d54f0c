//! Divisibility as a theory of the search.
//!
//! This theory gives a meaning to `f | g` (`f` divides `g`) where `f` is not a constant, and to `gcd`. It has
//! only a final check. That sends cheap lemmas from the current point, and then calls the *oracle*
//! (`decide/oracle.rs`), a complete procedure for the *conjunction*: the constraints that the Boolean
//! assignment needs. The oracle is complete for linear constraints too, so it also takes the fractional
//! points that branching passes on.
//!
//! When the oracle runs out of steps it waits, and meanwhile *cutting* has a turn: the arithmetic finds integer points,
//! and lemmas rule them out. Cutting learns clauses, where the oracle does not, but it need never end.
//!
//! An optimisation may add a *goal*, a form of which it asks whether it can grow without bound. On request,
//! the method of the paper "Integer Programming with GCD Constraints" stands in for the oracle
//! (`reference/`).

use super::cases::{Cases, follow_chains};
use super::decide::oracle::{Explained, Shrinking, consult, explain};
use super::lemmas::{ORACLE_CONFLICT, SizeLemmas, cut_off_all};
use super::reference::{self, Answer};
use super::system::facts::System;
use super::system::finding::Finding;
use super::system::outcome::Resolution;
use super::tuning::{
    CUTTING_PERCENT, EFFORT_PER_TERM, EFFORTS_PER_CALL, EXPLAINING_BUDGET, EXPLAINING_EFFORT,
    FIRST_LINEAR_BUDGET, LEAST_EFFORT, LINEAR_BUDGET_GROWTH, STRUGGLING_STEPS,
};
use crate::base::{Context, IdVec, Map, Stop, Tactic};
use crate::graph::NodeId;
use crate::num::{Int, Var};
use crate::sat::Lit;
use crate::theory::{
    Assignment, Conjunction, Doubt, Encoding, FinalCheck, Job, LemmaQueue, Point, Scheduler, Tagged, Theory,
    WantedPoint,
};

/// Asking the oracle about a conjunction that is not linear. While this waits, it is cutting's turn.
const ORACLE: Job = Job("oracle");

/// How the oracle decided one conjunction.
#[derive(Debug)]
pub struct Report {
    /// The term behind each variable of the findings.
    pub terms: IdVec<Var, NodeId>,
    pub satisfiable: bool,
    pub findings: Vec<Finding>,
}

/// The theory's settings, its budgets for the oracle, and what it has sent and found in the current search.
#[derive(Debug, Default)]
pub struct Divisibility {
    /// Whether the paper's pipeline stands in for the oracle.
    uses_reference: bool,
    /// The reports so far, if someone has asked for them.
    reports: Option<Vec<Report>>,
    /// How many encoded nodes have a variable divisor.
    variable_divisors: usize,
    /// The value of `variable_divisors` when each open scope began.
    scopes: Vec<usize>,
    /// The least steps for each of the oracle's tactics. This doubles when the oracle runs out of steps.
    effort: u64,
    /// The steps for the whole of a linear conjunction. This too grows when it runs out.
    linear_budget: u64,
    /// The steps that the oracle has taken in this search.
    spent: u64,
    size_lemmas: SizeLemmas,
    cases: Cases,
    /// The last point that the oracle found.
    values: Map<NodeId, Int>,
}

/// A conjunction as the oracle takes it.
struct TaggedSystem {
    system: System,
    /// The literal that each tag in the system's reasons stands for.
    lits: Vec<Lit>,
}

impl Divisibility {
    /// Chooses between the paper's pipeline and the oracle, for the searches from now on.
    pub fn use_reference(&mut self, uses_reference: bool) {
        self.uses_reference = uses_reference;
    }

    /// Has the oracle explain each conjunction from now on.
    pub fn collect_reports(&mut self) {
        self.reports = Some(Vec::new());
    }

    pub fn reports(&self) -> &[Report] {
        self.reports.as_deref().unwrap_or_default()
    }

    /// Whether the oracle must decide this assignment even if the simplex has an integer point. That is so if
    /// its conjunction has a gcd, a variable divisor or a goal, or if the paper's pipeline is in use. A
    /// conjunction with products is left to their theory, which sees to its divisibilities too.
    fn needs_oracle(&self, assignment: &Assignment, cx: &Context) -> Result<bool, Stop> {
        let always_needs = assignment.has_goal() || self.uses_reference;
        if !always_needs && self.variable_divisors == 0 {
            return Ok(false);
        }
        let conjunction = assignment.conjunction(cx)?;
        Ok((always_needs || conjunction.has_variable_divisor()) && !conjunction.has_products())
    }

    /// Sends the cases that the Boolean search is better at than the oracle.
    fn send_cases(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<(), Stop> {
        let conjunction = assignment.conjunction(cx)?;
        if cx.uses(Tactic::Chains) {
            follow_chains(conjunction, lemmas, cx)?;
        }
        if cx.uses(Tactic::PrimeCases) {
            self.cases.prime_cases(conjunction, assignment, lemmas, cx)?;
        }
        // These would burden the many conjunctions that the oracle decides at once.
        let has_struggled = self.spent > STRUGGLING_STEPS;
        if cx.uses(Tactic::SizeLemmas) && has_struggled {
            self.cases.double_multiples(conjunction, lemmas, cx);
        }
        if cx.uses(Tactic::OrderPowers) && has_struggled {
            self.cases.order_powers(conjunction, lemmas, cx)?;
        }
        Ok(())
    }

    /// Whether lemmas may take the oracle's place. They may not if there is a goal, of which they can say
    /// nothing, or if the user wants reports or the paper's pipeline.
    fn may_cut(&self, conjunction: &Conjunction) -> bool {
        !self.must_be_consulted() && conjunction.goal.is_none()
    }

    /// The conjunction as the oracle takes it. If reports are wanted, this also has the oracle explain the
    /// conjunction, unless that takes too many steps.
    fn system_for(&mut self, conjunction: &Conjunction, cx: &Context) -> Result<TaggedSystem, Stop> {
        let Tagged { constraints, lits } = conjunction.tagged();
        let goal = conjunction.goal.as_ref().map(|goal| goal.form.clone());
        let system = System::of(conjunction.terms.len(), goal, constraints);
        if let Some(reports) = &mut self.reports
            && let Some(Explained { satisfiable, findings }) =
                cx.within(EXPLAINING_BUDGET, || explain(&system, EXPLAINING_EFFORT, cx))?
        {
            reports.push(Report { terms: conjunction.terms.clone(), satisfiable, findings });
        }
        Ok(TaggedSystem { system, lits })
    }

    /// Decides the conjunction by the paper's pipeline, and gives up if it is outside what that covers.
    fn decide_by_reference(
        &mut self,
        conjunction: &Conjunction,
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let TaggedSystem { system, lits } = self.system_for(conjunction, cx)?;
        let answer =
            if conjunction.has_products() { Answer::Outside } else { reference::decide(&system, cx)? };
        Ok(match answer {
            Answer::Decided(resolution) => self.conclude(resolution, conjunction, &lits, lemmas),
            Answer::Outside => FinalCheck::GaveUp(Doubt { nodes: Vec::new(), reason: reference::OUTSIDE }),
        })
    }

    /// Decides a linear conjunction whose fractional point was passed on. If the budget runs out, branching goes on.
    fn decide_linear(
        &mut self,
        conjunction: &Conjunction,
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let TaggedSystem { system, lits } = self.system_for(conjunction, cx)?;
        let began = cx.steps();
        let resolution = cx.within(self.linear_budget, || {
            consult(&system, self.linear_budget / 4, Shrinking::Skipped, cx)
        })?;
        self.spent += cx.steps() - began;
        if let Some(resolution) = resolution {
            return Ok(self.conclude(resolution, conjunction, &lits, lemmas));
        }
        self.linear_budget = self.linear_budget.saturating_mul(LINEAR_BUDGET_GROWTH);
        Ok(FinalCheck::Refined)
    }

    /// Decides any conjunction. If the budget runs out, the assignment is put off, and comes back with twice
    /// the effort.
    fn decide(
        &mut self,
        conjunction: &Conjunction,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let TaggedSystem { system, lits } = self.system_for(conjunction, cx)?;
        let effort = self.effort.max(EFFORT_PER_TERM * system.cost() as u64);
        let shrinking = if lits.len() > 1 { Shrinking::Wanted } else { Shrinking::Skipped };
        let began = cx.steps();
        let resolution =
            cx.within(effort.saturating_mul(EFFORTS_PER_CALL), || consult(&system, effort, shrinking, cx))?;
        let steps = cx.steps() - began;
        self.spent += steps;
        if let Some(resolution) = resolution {
            return Ok(self.conclude(resolution, conjunction, &lits, lemmas));
        }
        self.effort = effort.saturating_mul(2);
        if self.may_cut(conjunction) && cx.uses(Tactic::QuotientLemmas) {
            scheduler.wait(ORACLE, steps / 100 * CUTTING_PERCENT, cx);
        }
        Ok(FinalCheck::Postponed)
    }

    /// Turns the oracle's answer into a point, or into the lemma that the literals responsible cannot all hold.
    fn conclude(
        &mut self,
        resolution: Resolution,
        conjunction: &Conjunction,
        lits: &[Lit],
        lemmas: &mut LemmaQueue,
    ) -> FinalCheck {
        match resolution {
            Resolution::Model(values) => {
                self.values = conjunction.terms.iter().copied().zip(values).collect();
                FinalCheck::Found(Point::Integral)
            }
            Resolution::Satisfiable => FinalCheck::Found(Point::Unbuilt),
            Resolution::Conflict(tags) => {
                let guard = conjunction.goal.as_ref().map(|goal| goal.guard);
                lemmas.implies(ORACLE_CONFLICT, tags.iter().map(|tag| lits[tag]).chain(guard), []);
                FinalCheck::Refined
            }
        }
    }
}

impl Theory for Divisibility {
    fn register(&mut self, node: NodeId, encoding: &mut Encoding) {
        self.variable_divisors += usize::from(encoding.graph.view(node).has_variable_divisor());
    }

    fn start(&mut self, _: &mut Scheduler) {
        // The searches of an optimisation are much alike, so the effort falls only slowly from one to the next.
        self.effort = LEAST_EFFORT.max(self.effort - self.effort / 8);
        self.linear_budget = FIRST_LINEAR_BUDGET;
        self.spent = 0;
        self.size_lemmas = SizeLemmas::default();
        self.cases = Cases::default();
    }

    /// The paper's pipeline and the reports are wanted for their own sake, so nothing may decide in their place.
    fn must_be_consulted(&self) -> bool {
        self.uses_reference || self.reports.is_some()
    }

    fn wanted_point(
        &self,
        assignment: &Assignment,
        scheduler: &Scheduler,
        cx: &Context,
    ) -> Result<WantedPoint, Stop> {
        Ok(if scheduler.is_waiting(ORACLE, cx) {
            WantedPoint::Integral
        } else if self.needs_oracle(assignment, cx)? {
            WantedPoint::Own
        } else {
            WantedPoint::Any
        })
    }

    fn has_work(&self, assignment: &Assignment, cx: &Context) -> Result<bool, Stop> {
        self.needs_oracle(assignment, cx)
    }

    /// Accepts the point if there is nothing to do here. Otherwise it tries the cheap lemmas first, and
    /// decides the conjunction only if there are none.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let needs_oracle = self.needs_oracle(assignment, cx)?;
        let is_integral = assignment.point == Point::Integral;
        if is_integral && !needs_oracle {
            return Ok(FinalCheck::Accepted);
        }
        let conjunction = assignment.conjunction(cx)?;
        // The theory of products sees to the divisibilities of such a conjunction.
        if conjunction.has_products() && !self.uses_reference {
            return Ok(FinalCheck::Accepted);
        }
        if cx.uses(Tactic::SizeLemmas) {
            self.size_lemmas.send(conjunction, assignment, lemmas, cx);
        }
        if lemmas.is_empty() && needs_oracle && self.may_cut(conjunction) {
            self.send_cases(assignment, lemmas, cx)?;
        }
        if !lemmas.is_empty() {
            Ok(FinalCheck::Refined)
        } else if self.uses_reference {
            self.decide_by_reference(conjunction, lemmas, cx)
        } else if !needs_oracle {
            // The constraints are linear, but the point is not integral.
            self.decide_linear(conjunction, lemmas, cx)
        } else if is_integral && scheduler.is_waiting(ORACLE, cx) {
            // The oracle ran out of steps a short while ago, so it is cutting's turn.
            cut_off_all(conjunction, &assignment.coordinates(conjunction), lemmas, cx)?;
            cx.add(Tactic::QuotientLemmas.counter(), lemmas.len() as u64);
            Ok(FinalCheck::accepted_unless(lemmas))
        } else {
            self.decide(conjunction, lemmas, scheduler, cx)
        }
    }

    fn value(&self, term: NodeId) -> Option<Int> {
        self.values.get(&term).cloned()
    }

    fn push(&mut self) {
        self.scopes.push(self.variable_divisors);
    }

    fn pop(&mut self, _: usize) {
        self.variable_divisors = self.scopes.pop().expect("a scope is open");
    }
}
