//! Divisibility as a theory of the search.
//!
//! It has only a final check: cheap lemmas from the current point, and then the oracle on the conjunction
//! that the assignment needs. The oracle is complete for linear constraints too, so it also takes the
//! fractional points that branching passes on.
//!
//! When the oracle runs out of steps, *cutting* has a turn of the same length: the arithmetic finds integer
//! points, and lemmas rule them out. That learns, where the oracle does not, but need never end.

use super::cases::{Cases, follow_chains};
use super::decide::oracle::{consult, explain};
use super::lemmas::cut_off_all;
use super::reference;
use super::system::facts::System;
use super::system::finding::Finding;
use super::system::outcome::Resolution;
use super::tuning::{
    CUTTING_PERCENT, EFFORT_PER_TERM, EFFORTS_PER_CALL, EXPLAINING_BUDGET, EXPLAINING_EFFORT,
    FIRST_LINEAR_BUDGET, LEAST_EFFORT, LINEAR_BUDGET_GROWTH, STRUGGLING_STEPS,
};
use crate::base::{Context, Map, Set, Stop, Tactic};
use crate::num::{Int, Linear, Var};
use crate::sat::Lit;
use crate::theory::{Candidate, Conjunction, FinalCheck, LemmaKind, Literal, Point, Predicate, Sink, Theory};

/// How the oracle decided one conjunction.
#[derive(Debug)]
pub struct Report {
    /// The term behind each variable of the findings.
    pub terms: Vec<Var>,
    pub satisfiable: bool,
    pub findings: Vec<Finding>,
}

#[derive(Debug, Default)]
pub struct Divisibility {
    /// Whether the paper's pipeline stands in for the oracle.
    pub by_reference: bool,
    /// Collected only if someone has put a list here.
    pub reports: Option<Vec<Report>>,
    /// The steps for each tactic, and for the whole of a linear conjunction. Both grow when they run out.
    effort: u64,
    linear_budget: u64,
    /// Those sent in this search.
    size_lemmas: Set<(Lit, [Linear; 2])>,
    /// The steps that the oracle has taken in this search.
    spent: u64,
    cases: Cases,
    /// The step count up to which it is cutting's turn.
    cutting_until: u64,
    values: Map<Var, Int>,
}

/// A non-zero multiple is at least as large as its divisor. Sends that where the point disagrees.
fn send_size_lemmas(
    conjunction: &Conjunction,
    candidate: &dyn Candidate,
    sent: &mut Set<(Lit, [Linear; 2])>,
    sink: &mut Sink,
    cx: &Context,
) {
    for (predicate, lit) in &conjunction.constraints {
        let Predicate::Divides(forms) = predicate else { continue };
        if forms[0].is_constant() {
            continue;
        }
        let [(divisor, size), (multiple, value)] = forms.each_ref().map(|form| {
            let form = conjunction.over_terms(form);
            let value = candidate.value(&form);
            if value.is_negative() { (-form, -value) } else { (form, value) }
        });
        let options = [-&multiple, multiple - &divisor];
        // A rounded point may break a lemma that the assignment meets already.
        if value.is_positive() && size > value && sent.insert((*lit, options.clone())) {
            cx.fired(Tactic::SizeLemmas);
            sink.implies(
                LemmaKind::Size,
                [*lit],
                options.map(|form| Literal::Holds(Predicate::NonNegative(form))),
            );
        }
    }
}

impl Divisibility {
    pub fn is_cutting(&self, cx: &Context) -> bool {
        cx.steps() < self.cutting_until
    }

    /// Whether the oracle's work is wanted for its own sake, so that nothing may decide in its place.
    pub fn is_on_show(&self) -> bool {
        self.by_reference || self.reports.is_some()
    }

    fn send_cases(
        &mut self,
        conjunction: &Conjunction,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<(), Stop> {
        if cx.uses(Tactic::Chains) {
            follow_chains(conjunction, sink, cx)?;
        }
        if cx.uses(Tactic::PrimeCases) {
            self.cases.prime_cases(conjunction, candidate, sink, cx)?;
        }
        // These would burden the many conjunctions that the oracle decides at once.
        let has_struggled = self.spent > STRUGGLING_STEPS;
        if cx.uses(Tactic::SizeLemmas) && has_struggled {
            self.cases.double_multiples(conjunction, sink, cx);
        }
        if cx.uses(Tactic::OrderPowers) && has_struggled {
            self.cases.order_powers(conjunction, sink, cx)?;
        }
        Ok(())
    }
}

impl Theory for Divisibility {
    fn start(&mut self) {
        // The probes of an optimisation are much alike, so the effort falls only slowly.
        (self.effort, self.linear_budget) =
            (LEAST_EFFORT.max(self.effort - self.effort / 8), FIRST_LINEAR_BUDGET);
        self.size_lemmas.clear();
        (self.cases, self.cutting_until, self.spent) = (Cases::default(), 0, 0);
    }

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let is_linear = !candidate.needs_oracle(cx)?;
        // With products, their theory sees to the divisibilities too.
        if (is_linear && candidate.point() == Point::Integral)
            || (candidate.has_products(cx)? && !self.by_reference)
        {
            return Ok(FinalCheck::Accepted);
        }
        let conjunction = candidate.conjunction(cx)?;
        if cx.uses(Tactic::SizeLemmas) {
            send_size_lemmas(conjunction, candidate, &mut self.size_lemmas, sink, cx);
        }
        let may_cut = !is_linear && !self.is_on_show() && conjunction.goal.is_none();
        if may_cut && sink.is_empty() {
            self.send_cases(conjunction, candidate, sink, cx)?;
        }
        if !sink.is_empty() {
            return Ok(FinalCheck::Refined);
        } else if self.is_cutting(cx) && !is_linear && candidate.point() == Point::Integral {
            let point: Vec<Int> =
                conjunction.terms.iter().map(|&term| candidate.value(&Linear::var(term))).collect();
            cut_off_all(conjunction, &point, sink, cx)?;
            cx.add(Tactic::QuotientLemmas.counter(), sink.lemmas.len() as u64);
            return Ok(if sink.is_empty() { FinalCheck::Accepted } else { FinalCheck::Refined });
        }
        let (constraints, lits) = conjunction.tagged();
        let system = System::of(
            conjunction.terms.len(),
            conjunction.goal.as_ref().map(|goal| goal.form.clone()),
            constraints,
        );
        if let Some(reports) = &mut self.reports
            && let Some((satisfiable, findings)) =
                cx.within(EXPLAINING_BUDGET, || explain(&system, EXPLAINING_EFFORT, cx))?
        {
            reports.push(Report { terms: conjunction.terms.clone(), satisfiable, findings });
        }
        let (effort, start) = (self.effort.max(EFFORT_PER_TERM * system.cost() as u64), cx.steps());
        let resolution = if self.by_reference {
            if conjunction.has_products() {
                return Ok(FinalCheck::GaveUp(None, reference::OUTSIDE));
            }
            match reference::decide(&system, cx)? {
                Ok(resolution) => Some(resolution),
                Err(reason) => return Ok(FinalCheck::GaveUp(None, reason)),
            }
        } else if is_linear {
            cx.within(self.linear_budget, || consult(&system, self.linear_budget / 4, false, cx))?
        } else {
            cx.within(effort.saturating_mul(EFFORTS_PER_CALL), || {
                consult(&system, effort, lits.len() > 1, cx)
            })?
        };
        self.spent += cx.steps() - start;
        Ok(match resolution {
            Some(Resolution::Model(values)) => {
                self.values = conjunction.terms.iter().copied().zip(values).collect();
                FinalCheck::Found(Point::Integral)
            }
            Some(Resolution::Satisfiable) => FinalCheck::Found(Point::Unbuilt),
            Some(Resolution::Conflict(tags)) => {
                let guard = conjunction.goal.as_ref().map(|goal| goal.guard);
                sink.implies(LemmaKind::OracleConflict, tags.iter().map(|tag| lits[tag]).chain(guard), []);
                FinalCheck::Refined
            }
            None if is_linear => {
                self.linear_budget = self.linear_budget.saturating_mul(LINEAR_BUDGET_GROWTH);
                FinalCheck::Refined
            }
            None => {
                self.effort = effort.saturating_mul(2);
                if may_cut && cx.uses(Tactic::QuotientLemmas) {
                    self.cutting_until = cx.steps() + (cx.steps() - start) / 100 * CUTTING_PERCENT;
                }
                FinalCheck::Postponed
            }
        })
    }

    fn value(&self, term: Var) -> Option<Int> {
        self.values.get(&term).cloned()
    }
}
