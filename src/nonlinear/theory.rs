//! Products as a theory of the search.
//!
//! It has only a final check. If the point breaks a product, the costly tactics each have a turn when it is
//! due. Failing those, lemmas rule the point out. A conjunction with products is this theory's alone, so it also
//! sees to the divisibilities in it.

use super::confine::{Confinement, has_few_values};
use super::linearise::{Factor, Product, is_broken, linearise};
use super::prover::{refute, slice};
use super::relax::Relaxation;
use super::tuning::{
    CHECKS_BEFORE_PROVER, EXACT_TURN, FACTORS_TURN, FIXING_TURN, MAX_POINT_BITS, ORACLE_SHARE, PROVER_TURN,
};
use crate::base::{Context, Counter, Map, Ration, Reasons, Stop, Tactic};
use crate::divisibility::{Resolution, System, consult, cut_gaps, cut_off};
use crate::lia::Side;
use crate::num::{Int, Linear, Var};
use crate::sat::Lit;
use crate::theory::{
    Candidate, Conjunction, Episode, FinalCheck, LemmaKind, Literal, Point, Predicate, Sink, Theory,
};
use std::cell::OnceCell;

#[derive(Debug, Default)]
pub struct Products {
    /// How many products have been encoded, and how many there were when each scope opened.
    count: usize,
    scopes: Vec<usize>,
    confinement: Confinement,
    /// The turns of the tactics.
    exact: Ration,
    prover: Ration,
    factors: Ration,
    fixing: Ration,
    checks: u64,
    values: Map<Var, Int>,
    /// The last product that a point broke, in a conjunction that was outside the decided ring.
    pub culprit: Option<Var>,
    /// How conjunctions were refuted, if someone has put a list here.
    pub reports: Option<Vec<&'static str>>,
}

/// The constraints, each with a tag, and the literal behind each tag.
type Tagged = (Vec<(Predicate, Reasons)>, Vec<Lit>);

/// One final check.
struct Check<'a> {
    conjunction: &'a Conjunction,
    /// By variable of the conjunction.
    point: Vec<Int>,
    tagged: OnceCell<Tagged>,
    cx: &'a Context,
}

/// What a tactic found, and the equations that it supposed besides, whose tags follow the conjunction's.
type Finding = (Resolution, Vec<Linear>);

impl Check<'_> {
    fn tagged(&self) -> &Tagged {
        self.tagged.get_or_init(|| {
            self.cx.spend(8 * self.conjunction.constraints.len());
            self.conjunction.tagged()
        })
    }

    /// The products, over terms. Each factor has the bounds that the conjunction states for it alone.
    fn products(&self, confinement: &Confinement) -> Vec<Product> {
        let mut bounds: Vec<[Option<Int>; 2]> = vec![[None, None]; self.point.len()];
        for (predicate, _) in &self.conjunction.constraints {
            if let Predicate::NonNegative(form) = predicate
                && let [(var, a)] = form.terms()
            {
                let side = Side::Lower.through(a);
                let (end, known) = (side.round(&-&form.constant, a), &mut bounds[var.index()][side as usize]);
                if known.as_ref().is_none_or(|known| known.cmp(&end) == side.beyond()) {
                    *known = Some(end);
                }
            }
        }
        let factor = |form: &Linear| {
            let mut factor = Factor::new(self.conjunction.over_terms(form), form.eval(&self.point));
            factor.bounds = form.as_var().map_or([None, None], |var| bounds[var.index()].clone());
            factor.is_narrow =
                has_few_values(&factor) || (confinement.is_active() && confinement.covers(&factor.form));
            factor
        };
        let forms = self.conjunction.constraints.iter().filter_map(|constraint| {
            if let Predicate::Product(forms) = &constraint.0 { Some(forms) } else { None }
        });
        forms.map(|forms| forms.each_ref().map(factor)).collect()
    }

    /// Decides the conjunction with the factors `fixed` at their values, if that leaves no real product.
    fn decide_exactly(&self, fixed: Vec<Linear>, budget: u64) -> Result<Option<Finding>, Stop> {
        let (constraints, lits) = self.tagged();
        let equations: Vec<Linear> =
            fixed.into_iter().map(|factor| factor.clone() - &factor.eval(&self.point)).collect();
        let tagged = equations
            .iter()
            .enumerate()
            .map(|(i, equation)| (Predicate::Zero(equation.clone()), Reasons::single(lits.len() + i)));
        let constraints: Vec<_> = tagged.chain(constraints.iter().cloned()).collect();
        let goal = self.conjunction.goal.as_ref().map(|goal| &goal.form);
        let Some(relaxation) = Relaxation::new(self.point.len(), &constraints, goal, self.cx)? else {
            return Ok(None);
        };
        self.cx.count(Counter::ExactRelaxations);
        Ok(Some((
            relaxation.decide(lits.len() + equations.len(), budget / ORACLE_SHARE, self.cx)?,
            equations,
        )))
    }

    /// One factor of each product.
    fn cover(&self, confinement: &Confinement) -> Vec<Linear> {
        let mut cover = Vec::new();
        for (predicate, _) in &self.conjunction.constraints {
            if let Predicate::Product([_, x, y]) = predicate {
                cover.push(if confinement.covers(&self.conjunction.over_terms(x)) { x } else { y }.clone());
            }
        }
        cover.sort_unstable();
        cover.dedup();
        cover
    }

    fn refute_by_factors(&self, budget: u64) -> Result<Option<Finding>, Stop> {
        let goal = self.conjunction.goal.as_ref().map(|goal| goal.form.clone());
        let system = System::of(self.point.len(), goal, self.tagged().0.iter().cloned());
        let conflict = Some(consult(&system, budget / ORACLE_SHARE, true, self.cx)?)
            .filter(|found| matches!(found, Resolution::Conflict(_)));
        Ok(conflict.inspect(|_| self.cx.fired(Tactic::FactorsDivide)).map(|conflict| (conflict, Vec::new())))
    }

    fn refute_polynomials(&self, broken: &[usize]) -> Result<Option<Finding>, Stop> {
        let (constraints, lits) = self.tagged();
        let conflict = refute(&slice(self.point.len(), constraints, broken, self.cx)?, lits.len(), self.cx)?;
        Ok(conflict
            .inspect(|_| self.cx.count(Counter::PolynomialRefutations))
            .map(|conflict| (Resolution::Conflict(conflict), Vec::new())))
    }
}

impl Products {
    /// Takes note that a product has been encoded. The final check finds it in its conjunction.
    pub fn count_one(&mut self) {
        self.count += 1;
    }

    pub fn is_used(&self) -> bool {
        self.count > 0
    }

    /// Gives each tactic that is due its turn, up to the first that finds something.
    fn try_tactics(
        &mut self,
        check: &Check,
        broken: &[usize],
        is_stuck: bool,
    ) -> Result<Option<(Finding, &'static str)>, Stop> {
        let cx = check.cx;
        if let Some(found) = self.exact.run(cx, |budget| check.decide_exactly(Vec::new(), budget))? {
            return Ok(Some((
                found,
                "The products only spell out divisibilities, and those have no solution.",
            )));
        }
        if self.checks > CHECKS_BEFORE_PROVER {
            if let Some(found) = self.prover.run(cx, |_| check.refute_polynomials(broken))? {
                return Ok(Some((
                    found,
                    "Sums and products of the constraints, as polynomials, give a contradiction.",
                )));
            }
            if cx.uses(Tactic::FactorsDivide)
                && let Some(found) = self.factors.run(cx, |budget| check.refute_by_factors(budget))?
            {
                return Ok(Some((found, "The factors of a product cannot both divide it.")));
            }
        }
        if !is_stuck && self.checks <= CHECKS_BEFORE_PROVER {
            return Ok(None);
        }
        let found = self.fixing.run(cx, |budget| {
            let found = check.decide_exactly(check.cover(&self.confinement), budget)?;
            // Ruling out one choice of values is slow progress, so it does not earn more turns while lemmas work.
            Ok(found.filter(|found| is_stuck || !matches!(found.0, Resolution::Conflict(_))))
        })?;
        Ok(found.map(|found| (found, "The values of some factors were tried in turn.")))
    }

    fn conclude(
        &mut self,
        check: &Check,
        ((resolution, equations), report): (Finding, &'static str),
        sink: &mut Sink,
    ) -> FinalCheck {
        let Check { conjunction, .. } = check;
        match resolution {
            Resolution::Model(values) => {
                self.values = conjunction.terms.iter().copied().zip(values).collect();
                FinalCheck::Found(Point::Integral)
            }
            Resolution::Satisfiable => FinalCheck::Found(Point::Unbuilt),
            Resolution::Conflict(tags) => {
                let lits = &check.tagged().1;
                let premises = tags
                    .iter()
                    .filter_map(|tag| lits.get(tag).copied())
                    .chain(conjunction.goal.as_ref().map(|goal| goal.guard));
                let supposed = tags.iter().filter_map(|tag| tag.checked_sub(lits.len()));
                let differs =
                    |i: usize| Literal::Holds(Predicate::NonZero(conjunction.over_terms(&equations[i])));
                sink.implies(LemmaKind::PolynomialConflict, premises, supposed.map(differs));
                self.reports.iter_mut().for_each(|reports| reports.push(report));
                FinalCheck::Refined
            }
        }
    }
}

impl Theory for Products {
    fn start(&mut self) {
        let turns = [EXACT_TURN, PROVER_TURN, FACTORS_TURN, FIXING_TURN];
        [self.exact, self.prover, self.factors, self.fixing] =
            turns.map(|(budget, waits)| Ration::new(budget, waits));
        (self.confinement, self.checks, self.culprit) = (Confinement::default(), 0, None);
    }

    fn next_episode(&mut self, refuted: &[usize], cx: &Context) -> Option<Episode> {
        self.is_used().then(|| self.confinement.next_episode(refuted, cx))
    }

    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if !candidate.has_products(cx)? {
            return Ok(FinalCheck::Accepted);
        }
        let conjunction = candidate.conjunction(cx)?;
        cx.tick(4 * (conjunction.terms.len() + conjunction.constraints.len()))?;
        let point = conjunction.terms.iter().map(|&term| candidate.value(&Linear::var(term))).collect();
        let check = Check { conjunction, point, tagged: OnceCell::new(), cx };
        let values = |i: usize| conjunction.constraints[i].0.map(|form| form.eval(&check.point));
        let broken: Vec<usize> = (0..conjunction.constraints.len()).filter(|&i| !values(i).holds()).collect();
        let is_integral = candidate.point() == Point::Integral;
        if is_integral && broken.is_empty() && conjunction.goal.is_none() {
            if self.confinement.is_active() {
                cx.fired(Tactic::SmallFactors);
            }
            return Ok(FinalCheck::Accepted);
        }
        self.checks += 1;
        let products = check.products(&self.confinement);
        let needs_episode = self.confinement.cover(&products, cx)? || self.checks == 1;
        if let Some(found) = self.try_tactics(&check, &broken, !is_integral || broken.is_empty())? {
            let outcome = self.conclude(&check, found, sink);
            return Ok(if needs_episode && outcome == FinalCheck::Refined {
                FinalCheck::Replan
            } else {
                outcome
            });
        }
        self.culprit =
            products.iter().find(|product| is_broken(product)).or(products.first()).and_then(|[m, x, y]| {
                // The value of a division is its product's last factor.
                m.form
                    .as_var()
                    .filter(|&var| Some(var) > x.form.leading_var().max(y.form.leading_var()))
                    .or(y.form.leading_var())
            });
        if products.iter().flatten().any(|factor| factor.value.bits() > MAX_POINT_BITS)
            && !self.confinement.is_active()
        {
            return Ok(FinalCheck::GaveUp(self.culprit, "its values grow without end"));
        }
        if is_integral {
            if cx.uses(Tactic::FactorsDivide) {
                cut_gaps(conjunction, &check.point, sink, cx)?;
                cx.add(Tactic::FactorsDivide.counter(), sink.lemmas.len() as u64);
            }
            linearise(&products, !self.confinement.is_active(), sink, cx)?;
            for &i in &broken {
                let (predicate, lit) = &conjunction.constraints[i];
                cut_off(&predicate.map(|form| conjunction.over_terms(form)), values(i).forms(), *lit, sink);
            }
        }
        Ok(if needs_episode { FinalCheck::Replan } else { FinalCheck::Refined })
    }

    fn value(&self, term: Var) -> Option<Int> {
        self.values.get(&term).cloned()
    }

    fn push(&mut self) {
        self.scopes.push(self.count);
    }

    fn pop(&mut self, _: usize) {
        self.count = self.scopes.pop().expect("a scope is open");
    }
}
