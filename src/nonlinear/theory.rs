//! Products as a theory of the search.
//!
//! It has only a final check. If the point breaks a product, each of the costly attempts has a turn when it is due.
//! Failing those, lemmas rule the point out. A conjunction with products is this theory's alone, so it also sees to
//! the divisibilities in it.

use super::attempts::{Achievement, Attempts};
use super::confine::Confinement;
use super::linearise::{Aim, linearise};
use super::product::Product;
use super::tuning::{
    CHECKS_BEFORE_PROVER, EXACT_TURNS, FACTORS_TURNS, FIXING_TURNS, MAX_POINT_BITS, PROVER_TURNS,
};
use crate::base::{Context, Map, Stop, Tactic};
use crate::divisibility::{Resolution, cut_gaps, cut_off};
use crate::graph::{NodeId, Shape};
use crate::num::Int;
use crate::theory::{
    Assignment, Doubt, Encoding, Episode, FinalCheck, LemmaKind, LemmaQueue, Literal, Point, Predicate, Role,
    Scheduler, Theory,
};

/// The negations of its literals have no common solution, as polynomial constraints.
pub const POLYNOMIAL_CONFLICT: LemmaKind = LemmaKind { name: "polynomial conflict", role: Role::Consequence };

#[derive(Debug, Default)]
pub struct Products {
    /// How many products and cofactors are encoded.
    count: usize,
    /// The count when each scope opened.
    scopes: Vec<usize>,
    confinement: Confinement,
    /// The final checks of this search that did not accept their point.
    objections: u64,
    /// The last point that an attempt found.
    values: Map<NodeId, Int>,
    /// The last product that a point broke, and that no attempt could settle.
    culprit: Option<NodeId>,
    /// How conjunctions were refuted, if someone has asked.
    reports: Option<Vec<&'static str>>,
}

/// The term to blame in a message. That is the first product that the point breaks, or else the first of all.
fn culprit(products: &[Product]) -> Option<NodeId> {
    let Product { m, x, y } = products.iter().find(|product| product.is_broken()).or(products.first())?;
    // A term is newer than its operands. If `m` is not, then the constraint is that of a division, whose term is `y`.
    let newest_operand = x.form.leading_var().max(y.form.leading_var());
    match m.form.as_var() {
        Some(term) if Some(term) > newest_operand => Some(term),
        _ => y.form.leading_var(),
    }
}

fn has_huge_value(Product { m, x, y }: &Product) -> bool {
    [m, x, y].iter().any(|factor| factor.value.bits() > MAX_POINT_BITS)
}

impl Products {
    /// Whether any product is encoded.
    pub fn is_used(&self) -> bool {
        self.count > 0
    }

    /// A product that the last search was working on when it ended.
    pub fn culprit(&self) -> Option<NodeId> {
        self.culprit
    }

    /// Keeps a sentence about each refutation from now on.
    pub fn collect_reports(&mut self) {
        self.reports = Some(Vec::new());
    }

    pub fn reports(&self) -> &[&'static str] {
        self.reports.as_deref().unwrap_or_default()
    }

    /// Gives each attempt that is due its turn, up to the first that achieves something. `lemmas_apply` says whether
    /// the point is one that lemmas can rule out.
    fn make_attempts(
        &self,
        attempts: &Attempts,
        lemmas_apply: bool,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<Option<Achievement>, Stop> {
        if let Some(achieved) = scheduler.run(EXACT_TURNS, cx, |budget| attempts.decide_exactly(budget))? {
            return Ok(Some(achieved));
        }
        if self.objections > CHECKS_BEFORE_PROVER {
            if let Some(achieved) = scheduler.run(PROVER_TURNS, cx, |_| attempts.refute_as_polynomials())? {
                return Ok(Some(achieved));
            }
            if cx.uses(Tactic::FactorsDivide)
                && let Some(achieved) =
                    scheduler.run(FACTORS_TURNS, cx, |budget| attempts.refute_by_factors(budget))?
            {
                return Ok(Some(achieved));
            }
        } else if lemmas_apply {
            return Ok(None);
        }
        scheduler.run(FIXING_TURNS, cx, |budget| {
            let achieved = attempts.decide_with_fixed_factors(&self.confinement, budget)?;
            // Ruling out one choice of values is slow progress, so it does not earn more turns while lemmas work.
            Ok(achieved.filter(|achieved| !lemmas_apply || !achieved.is_conflict()))
        })
    }

    /// Takes over the point that an attempt has found, or sends its conflict and gives `None`.
    fn conclude(
        &mut self,
        achieved: Achievement,
        attempts: &Attempts,
        lemmas: &mut LemmaQueue,
    ) -> Option<Point> {
        let conjunction = attempts.conjunction;
        let tags = match achieved.resolution {
            Resolution::Model(values) => {
                self.values = conjunction.terms.iter().copied().zip(values).collect();
                return Some(Point::Integral);
            }
            Resolution::Satisfiable => return Some(Point::Unbuilt),
            Resolution::Conflict(tags) => tags,
        };
        // The lemma is that the literals responsible imply that one of the supposed equations fails.
        let lits = &attempts.tagged().lits;
        let mut premises = Vec::new();
        let mut conclusions = Vec::new();
        for tag in tags.iter() {
            if let Some(&lit) = lits.get(tag) {
                premises.push(lit);
            } else {
                let equation = conjunction.over_terms(&achieved.supposed[tag - lits.len()]);
                conclusions.push(Literal::Holds(Predicate::NonZero(equation)));
            }
        }
        premises.extend(conjunction.goal.as_ref().map(|goal| goal.guard));
        lemmas.implies(POLYNOMIAL_CONFLICT, premises, conclusions);
        if let Some(reports) = &mut self.reports {
            reports.push(achieved.report);
        }
        None
    }

    /// Sends lemmas against an integer point, for its products and for its divisibilities.
    fn rule_out(
        &self,
        attempts: &Attempts,
        products: &[Product],
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<(), Stop> {
        let Attempts { conjunction, point, broken, .. } = attempts;
        if cx.uses(Tactic::FactorsDivide) {
            cut_gaps(conjunction, point, lemmas, cx)?;
            cx.add(Tactic::FactorsDivide.counter(), lemmas.len() as u64);
        }
        let aim = if self.confinement.is_confined() { Aim::Model } else { Aim::Verdict };
        linearise(products, aim, lemmas, cx)?;
        for &position in broken {
            cut_off(&conjunction.constraints[position], conjunction, point, lemmas);
        }
        Ok(())
    }
}

impl Theory for Products {
    fn register(&mut self, node: NodeId, encoding: &mut Encoding) {
        self.count += usize::from(matches!(encoding.graph.shape(node), Shape::Product | Shape::Cofactor));
    }

    fn start(&mut self, _: &mut Scheduler) {
        self.confinement = Confinement::default();
        self.objections = 0;
        self.culprit = None;
    }

    fn has_work(&self, assignment: &Assignment, cx: &Context) -> Result<bool, Stop> {
        Ok(self.is_used() && assignment.conjunction(cx)?.has_products())
    }

    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if !self.has_work(assignment, cx)? {
            return Ok(FinalCheck::Accepted);
        }
        let conjunction = assignment.conjunction(cx)?;
        cx.tick(4 * (conjunction.terms.len() + conjunction.constraints.len()))?;
        let attempts = Attempts::new(conjunction, assignment.coordinates(conjunction), cx);
        let is_integral = assignment.point == Point::Integral;
        if is_integral && attempts.broken.is_empty() && conjunction.goal.is_none() {
            if self.confinement.is_confined() {
                cx.fired(Tactic::SmallFactors);
            }
            return Ok(FinalCheck::Accepted);
        }
        self.objections += 1;
        let products = attempts.products(&self.confinement);
        // The first objection starts the episodes.
        let needs_episode = self.confinement.cover(&products, cx)? || self.objections == 1;
        let refined = if needs_episode { FinalCheck::RefinedForNewEpisode } else { FinalCheck::Refined };
        let lemmas_apply = is_integral && !attempts.broken.is_empty();
        if let Some(achieved) = self.make_attempts(&attempts, lemmas_apply, scheduler, cx)? {
            return Ok(self.conclude(achieved, &attempts, lemmas).map_or(refined, FinalCheck::Found));
        }
        self.culprit = culprit(&products);
        if products.iter().any(has_huge_value) && !self.confinement.is_confined() {
            let nodes = Vec::from_iter(self.culprit);
            return Ok(FinalCheck::GaveUp(Doubt { nodes, reason: "its values grow without end" }));
        }
        if is_integral {
            self.rule_out(&attempts, &products, lemmas, cx)?;
        }
        Ok(refined)
    }

    fn next_episode(
        &mut self,
        refuted: &[usize],
        scheduler: &mut Scheduler,
        cx: &Context,
    ) -> Option<Episode> {
        if !self.is_used() {
            return None;
        }
        Some(self.confinement.next_episode(refuted, scheduler, cx))
    }

    fn value(&self, term: NodeId) -> Option<Int> {
        self.values.get(&term).cloned()
    }

    fn push(&mut self) {
        self.scopes.push(self.count);
    }

    fn pop(&mut self, _: usize) {
        self.count = self.scopes.pop().expect("a scope is open");
    }
}
