//! The costly ways to decide one conjunction with products. The final check in `theory.rs` gives them turns. The
//! *conjunction* is the constraints that the full assignment needs, and the *oracle* is the complete procedure for
//! linear constraints with divisibilities and gcds.
//!
//! | attempt | what it does | it can find |
//! |---|---|---|
//! | `decide_exactly` | reads the products as divisibilities (`relax/`), and asks the oracle | a model or a conflict |
//! | `refute_as_polynomials` | runs the prover (`prover/`) | a conflict |
//! | `refute_by_factors` | asks the oracle, knowing only that factors divide their product | a conflict |
//! | `decide_with_fixed_factors` | fixes a factor of each product, and asks the oracle | a model, or that it fails |
//!
//! Each gives `None` if it achieves nothing. A `budget` is the steps of the turn, which the caller enforces.

use super::confine::Confinement;
use super::product::{Bounds, Factor, Product};
use super::prover::{refute, slice};
use super::relax::Relaxation;
use super::tuning::ORACLE_SHARE;
use crate::base::{Context, Counter, IdVec, Reasons, Stop, Tactic};
use crate::divisibility::{Resolution, Shrinking, System, consult};
use crate::num::{Int, Linear, Var};
use crate::theory::{Conjunction, Predicate, Tagged, TaggedPredicate};
use std::cell::OnceCell;

/// What an attempt has found out.
pub struct Achievement {
    /// A model, that there is one, or the tags of a conflict.
    pub resolution: Resolution,
    /// The equations `form = 0` that it supposed besides the conjunction. Their tags follow the conjunction's own.
    pub supposed: Vec<Linear>,
    /// A sentence for the user, if the resolution is a conflict.
    pub report: &'static str,
}

impl Achievement {
    pub fn is_conflict(&self) -> bool {
        matches!(self.resolution, Resolution::Conflict(_))
    }
}

/// One conjunction with products, and the point that the earlier theories have accepted.
pub struct Attempts<'a> {
    pub conjunction: &'a Conjunction,
    /// The value of each variable of the conjunction.
    pub point: Vec<Int>,
    /// The positions of the constraints that the point breaks.
    pub broken: Vec<usize>,
    /// The result of [`Self::tagged`]. Most final checks only send lemmas, and so never need it.
    tagged: OnceCell<Tagged>,
    cx: &'a Context,
}

impl<'a> Attempts<'a> {
    /// Prepares the attempts, and finds the constraints that `point` breaks.
    pub fn new(conjunction: &'a Conjunction, point: Vec<Int>, cx: &'a Context) -> Self {
        let is_broken = |&position: &usize| {
            !conjunction.constraints[position].predicate.map(|form| form.eval(&point)).holds()
        };
        let broken = (0..conjunction.constraints.len()).filter(is_broken).collect();
        Self { conjunction, point, broken, tagged: OnceCell::new(), cx }
    }

    /// The constraints with their reasons, and the literal behind each tag in those reasons.
    pub fn tagged(&self) -> &Tagged {
        self.tagged.get_or_init(|| {
            self.cx.spend(8 * self.conjunction.constraints.len());
            self.conjunction.tagged()
        })
    }

    /// The form that is to take arbitrarily large values, if the query asks whether an objective is unbounded.
    fn goal(&self) -> Option<&Linear> {
        self.conjunction.goal.as_ref().map(|goal| &goal.form)
    }

    /// The products of the conjunction, over the graph's terms, with their values and bounds.
    pub fn products(&self, confinement: &Confinement) -> Vec<Product> {
        // A bound is an inequality with only one variable.
        let mut bounds: IdVec<Var, Bounds> = vec![Bounds::default(); self.point.len()].into();
        for predicate in self.conjunction.predicates() {
            if let Predicate::NonNegative(form) = predicate
                && let [(var, a)] = form.terms()
            {
                bounds[*var].tighten(a, &form.constant);
            }
        }
        let factor = |own: &Linear| {
            let form = self.conjunction.over_terms(own);
            let bounds = own.as_var().map_or_else(Bounds::default, |var| bounds[var].clone());
            let is_narrow =
                bounds.leave_few_values() || (confinement.is_confined() && confinement.covers(&form));
            Factor { form, value: own.eval(&self.point), bounds, is_narrow }
        };
        let mut products = Vec::new();
        for predicate in self.conjunction.predicates() {
            if let Predicate::Product { result: m, left: x, right: y } = predicate {
                products.push(Product { m: factor(m), x: factor(x), y: factor(y) });
            }
        }
        products
    }

    /// Has the oracle decide the conjunction, if its products only spell out divisibilities.
    pub fn decide_exactly(&self, budget: u64) -> Result<Option<Achievement>, Stop> {
        self.relax(
            Vec::new(),
            "The products only spell out divisibilities, and those have no solution.",
            budget,
        )
    }

    /// Has the oracle decide the conjunction with one factor of each product fixed at its value, which makes it linear.
    /// A model is one of the conjunction. A conflict may rest on the fixed values, and then it refutes only those.
    pub fn decide_with_fixed_factors(
        &self,
        confinement: &Confinement,
        budget: u64,
    ) -> Result<Option<Achievement>, Stop> {
        // The factor to fix is the one that `confinement` has chosen to keep small.
        let mut cover: Vec<&Linear> = Vec::new();
        for predicate in self.conjunction.predicates() {
            if let Predicate::Product { left: x, right: y, .. } = predicate {
                cover.push(if confinement.covers(&self.conjunction.over_terms(x)) { x } else { y });
            }
        }
        cover.sort_unstable();
        cover.dedup();
        let equations = cover.into_iter().map(|factor| factor.clone() - &factor.eval(&self.point)).collect();
        self.relax(equations, "The values of some factors were tried in turn.", budget)
    }

    /// Has the oracle decide the conjunction together with the `supposed` equations. Gives `None` if some product can
    /// be neither substituted away nor read as a divisibility.
    fn relax(
        &self,
        supposed: Vec<Linear>,
        report: &'static str,
        budget: u64,
    ) -> Result<Option<Achievement>, Stop> {
        let own = self.tagged();
        let mut constraints = Vec::new();
        for (position, equation) in supposed.iter().enumerate() {
            constraints.push(TaggedPredicate {
                predicate: Predicate::Zero(equation.clone()),
                reasons: Reasons::single(own.lits.len() + position),
            });
        }
        constraints.extend_from_slice(&own.constraints);
        let Some(relaxation) = Relaxation::new(self.point.len(), &constraints, self.goal(), self.cx)? else {
            return Ok(None);
        };
        self.cx.count(Counter::ExactRelaxations);
        let resolution =
            relaxation.decide(own.lits.len() + supposed.len(), budget / ORACLE_SHARE, self.cx)?;
        Ok(Some(Achievement { resolution, supposed, report }))
    }

    /// Has the oracle refute the conjunction from `x | m` and `y | m` alone, for each `m = x * y`. That says less than
    /// the product, so a model would mean nothing.
    pub fn refute_by_factors(&self, budget: u64) -> Result<Option<Achievement>, Stop> {
        let system =
            System::of(self.point.len(), self.goal().cloned(), self.tagged().constraints.iter().cloned());
        let resolution = consult(&system, budget / ORACLE_SHARE, Shrinking::Wanted, self.cx)?;
        if !matches!(resolution, Resolution::Conflict(_)) {
            return Ok(None);
        }
        self.cx.fired(Tactic::FactorsDivide);
        let report = "The factors of a product cannot both divide it.";
        Ok(Some(Achievement { resolution, supposed: Vec::new(), report }))
    }

    /// Has the prover refute the constraints as polynomials. Of a large conjunction, it sees only those near a broken
    /// one.
    pub fn refute_as_polynomials(&self) -> Result<Option<Achievement>, Stop> {
        let Tagged { constraints, lits } = self.tagged();
        let nearest = slice(self.point.len(), constraints, &self.broken, self.cx)?;
        let Some(conflict) = refute(&nearest, lits.len(), self.cx)? else { return Ok(None) };
        self.cx.count(Counter::PolynomialRefutations);
        let report = "Sums and products of the constraints, as polynomials, give a contradiction.";
        Ok(Some(Achievement { resolution: Resolution::Conflict(conflict), supposed: Vec::new(), report }))
    }
}
