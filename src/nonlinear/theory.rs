//! Products as a theory of the search. It has only a final check, which sees the *conjunction*: the constraints that
//! the full assignment needs. The point *breaks* a product `m = x * y` if the three values do not fit.
//!
//! If the point breaks a constraint, the final check first makes the costly *attempts* of `attempts.rs`, which may
//! decide the whole conjunction. The scheduler gives each a *turn*, with a budget of steps, only now and then. If none
//! achieves anything, the lemmas of `linearise.rs` rule out this one point. The theory also cuts the search into
//! *episodes*, in some of which it supposes that factors are small (`confine.rs`).
//!
//! The theory of divisibility leaves a conjunction with products to this one. So this one also sees to the
//! divisibilities and gcds in it.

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

/// The lemma of an attempt that has found a conflict. The negations of its literals have no common solution, as
/// polynomial constraints.
pub const POLYNOMIAL_CONFLICT: LemmaKind = LemmaKind { name: "polynomial conflict", role: Role::Consequence };

/// The theory of products. It keeps little between two final checks, since each reads its products from the
/// conjunction.
#[derive(Debug, Default)]
pub struct Products {
    /// How many nodes are encoded that stand for a product: `x * y`, or an exact quotient `y = m / x`.
    count: usize,
    /// The count at each `push` that is still open.
    scopes: Vec<usize>,
    /// The small ranges that some episodes suppose for the factors.
    confinement: Confinement,
    /// How many final checks of this search did not accept their point.
    objections: u64,
    /// The last point that an attempt found.
    values: Map<NodeId, Int>,
    /// The term to blame for the last point at which no attempt achieved anything.
    culprit: Option<NodeId>,
    /// A sentence for the user on each conflict that an attempt has found, once [`Self::collect_reports`] was called.
    reports: Option<Vec<&'static str>>,
}

/// The term to name in a message to the user. It is that of the first product that the point breaks, or else of the
/// first of all.
fn culprit(products: &[Product]) -> Option<NodeId> {
    let Product { m, x, y } = products.iter().find(|product| product.is_broken()).or(products.first())?;
    // The term `m = x * y` is newer than its operands. If `m` is not, then the constraint comes from the quotient
    // `y = m / x`, whose term is `y`.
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

    /// The term of a product that the last search was working on when it ended, if there was one.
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
    /// the point is one that lemmas can rule out: it has integer values, and breaks a constraint.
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
            // The first few points are left to the lemmas, which settle the easy problems sooner.
            return Ok(None);
        }
        scheduler.run(FIXING_TURNS, cx, |budget| {
            let achieved = attempts.decide_with_fixed_factors(&self.confinement, budget)?;
            // A conflict here rules out only one choice of values, which is slow progress. So if lemmas apply, it is
            // dropped: they rule the point out, and the turn counts as a failure, which makes the next one wait.
            if lemmas_apply && achieved.as_ref().is_some_and(Achievement::is_conflict) {
                return Ok(None);
            }
            Ok(achieved)
        })
    }

    /// Acts on what an attempt has achieved. If that is a solution, this keeps its values, if it has any, and gives the
    /// kind of point that it is. If it is a conflict, this sends it as a lemma and gives `None`.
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
        // The lemma is that the literals responsible imply that one of the supposed equations fails. The first tags
        // stand for literals, and the rest for those equations.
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
        // A goal asks that some form can grow without bound. The conflict may rest on that, so the lemma holds only
        // while the goal's literal does.
        premises.extend(conjunction.goal.as_ref().map(|goal| goal.guard));
        lemmas.implies(POLYNOMIAL_CONFLICT, premises, conclusions);
        if let Some(reports) = &mut self.reports {
            reports.push(achieved.report);
        }
        None
    }

    /// Sends lemmas against an integer point, for the products, divisibilities and gcds that it breaks.
    fn rule_out(
        &self,
        attempts: &Attempts,
        products: &[Product],
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) -> Result<(), Stop> {
        let Attempts { conjunction, point, broken, .. } = attempts;
        // Where a multiple has few values, its divisor cannot lie between two neighbouring divisors of its value.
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
        if matches!(encoding.graph.shape(node), Shape::Product | Shape::Cofactor) {
            self.count += 1;
        }
    }

    fn start(&mut self, _: &mut Scheduler) {
        self.confinement = Confinement::default();
        self.objections = 0;
        self.culprit = None;
    }

    fn has_work(&self, assignment: &Assignment, cx: &Context) -> Result<bool, Stop> {
        Ok(self.is_used() && assignment.conjunction(cx)?.has_products())
    }

    /// Accepts an integer point that breaks nothing. Otherwise it makes the attempts that are due, and failing those it
    /// sends lemmas. It gives up when the values have grown too long.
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
        // A goal asks whether some form can grow without bound, and no single point shows that.
        if is_integral && attempts.broken.is_empty() && conjunction.goal.is_none() {
            if self.confinement.is_confined() {
                cx.fired(Tactic::SmallFactors);
            }
            return Ok(FinalCheck::Accepted);
        }
        self.objections += 1;
        let products = attempts.products(&self.confinement);
        // The search needs a new episode if the present one lacks a range for some factor. The first objection starts
        // the episodes.
        let lacks_ranges = self.confinement.cover(&products, cx)?;
        let needs_episode = lacks_ranges || self.objections == 1;
        let refined = if needs_episode { FinalCheck::RefinedForNewEpisode } else { FinalCheck::Refined };
        let lemmas_apply = is_integral && !attempts.broken.is_empty();
        if let Some(achieved) = self.make_attempts(&attempts, lemmas_apply, scheduler, cx)? {
            return Ok(match self.conclude(achieved, &attempts, lemmas) {
                Some(point) => FinalCheck::Found(point),
                None => refined,
            });
        }
        self.culprit = culprit(&products);
        // Lemmas can push the values up for ever. That is no worry in a confined episode, where the small factors need
        // only finitely many lemmas.
        if products.iter().any(has_huge_value) && !self.confinement.is_confined() {
            let nodes = Vec::from_iter(self.culprit);
            return Ok(FinalCheck::GaveUp(Doubt { nodes, reason: "its values grow without end" }));
        }
        // Lemmas need integer values. At any other point none is sent, and the search just goes on.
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
