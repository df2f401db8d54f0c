//! Deciding an increasing system, by the local-to-global theorem of the paper "Integer Programming with GCD
//! Constraints".
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). It is *increasing* if its variables are ordered so that a divisor, once it has a value,
//! constrains only later variables. `solve.rs` comes here when *peeling* has found such an order. A *local
//! solution*, or solution modulo a prime `p`, is a point where `p` divides each multiple at least as often as
//! its non-zero divisor (`local/mod.rs`). *Lifting* builds a model from those (`lift/`).
//!
//! The theorem says that an [increasing](crate::divisibility::system::peel) system of divisibilities has an
//! integer solution with no zero divisor exactly if it has a
//! [solution modulo every prime](crate::divisibility::local). Each variable in turn can then be taken as far
//! out as one likes. That meets the inequalities, since those in which it is the greatest variable all bound it
//! on one side. It meets the disequations, which each exclude one value. And if the system has a *goal*, a form that
//! is to be unbounded, it makes that as large as one likes.
//!
//! Two things are outside the theorem, and each is dealt with by a case split: a divisor that may have to be
//! zero, and a non-divisibility.

use super::descent::Descent;
use crate::base::{Counter, Outcome, Reasons, catch_conflict};
use crate::divisibility::lift::careful::lift_carefully;
use crate::divisibility::lift::greedy::{Lift, lift_greedily};
use crate::divisibility::local::solver::{LocalFailure, LocalOutcome, solve_locally};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::finding::Finding;
use crate::divisibility::system::outcome::ModelIfBuilt;
use crate::divisibility::system::peel::{Peeling, Straightened};
use crate::lia::Constraint;
use crate::num::Linear;

/// Decides a system for which `peeling` has found an increasing order. If it is satisfiable, a model is built
/// unless none is sought, there is a goal, or it would be too large.
pub fn solve_increasing(search: &Descent, system: &System, peeling: &Peeling) -> Outcome<ModelIfBuilt> {
    let cx = search.cx;
    cx.count(Counter::IncreasingSystems);
    let solutions = match solve_locally(system, cx)? {
        LocalOutcome::Solved(solutions) => solutions,
        LocalOutcome::Failed(LocalFailure { prime, reasons, capped_divisors }) => {
            // The search gave up on this divisor because ever higher powers of the prime had to divide it.
            // Zero is a multiple of them all, so the failure is no refutation until that case has been looked
            // at.
            if let Some(divisor) = capped_divisors.first() {
                return search.branch_on_zero(system, divisor);
            }
            search.findings.note(|| Finding::NoSolutionModulo(prime));
            return Err(reasons.into());
        }
    };

    // Greedy lifting checks the non-divisibilities too, and most hold by chance. Only if it finds no model
    // must they be rewritten, so that the theorem covers them.
    let Straightened { system: straight, way_back } = peeling.straighten(system, cx)?;
    let builds_model = search.seeks_model() && system.goal.is_none();
    let greedy = if builds_model { Some(lift_greedily(&straight, cx)?) } else { None };
    let has_model = matches!(greedy, Some(Lift::Model(_)));
    if !has_model && !system.non_divisibilities.is_empty() {
        return branch_on_non_divisibility(search, system);
    }

    // The system is satisfiable, whether or not a model comes of it.
    search.findings.note(|| Finding::Increasing {
        order: straight.variables().map(|var| straight.meaning(&Linear::var(var))).collect(),
        primes: solutions.iter().map(|solution| solution.prime.clone()).collect(),
    });
    let model = match greedy {
        Some(Lift::Model(point)) => Some(point),
        Some(Lift::Stuck(_)) => lift_carefully(&straight, cx)?,
        Some(Lift::TooLarge) | None => None,
    };
    Ok(model.map(|point| way_back.restore(point)))
}

/// The sign of the divisor of a non-divisibility.
#[derive(Clone, Copy)]
enum DivisorSign {
    Positive,
    Negative,
    Zero,
}

/// Replaces the first non-divisibility by three cases, one for each sign of its divisor.
fn branch_on_non_divisibility(search: &Descent, system: &System) -> Outcome<ModelIfBuilt> {
    let mut rest = system.clone();
    let denied = rest.non_divisibilities.remove(0);
    let tag = search.case_tag();
    // The non-divisibility is the reason why there is no fourth case.
    let mut blame = denied.reasons.clone();
    for sign in [DivisorSign::Positive, DivisorSign::Negative, DivisorSign::Zero] {
        let case = assuming_not_divisible(&rest, &denied, sign, &Reasons::single(tag));
        match catch_conflict(search.solve_case(case))? {
            Ok(model) => return Ok(model.map(|point| point[..system.vars].to_vec())),
            Err(conflict) if !conflict.contains(tag) => return Err(conflict.into()),
            Err(conflict) => blame.add(&conflict),
        }
    }
    blame.remove(tag);
    Err(blame.into())
}

/// `system` with one case of `not (f | g)`, where `r` is a new variable for the remainder:
///
/// ```text
/// f > 0:    0 < r < f     and   f | g - r
/// f < 0:    0 < r < -f    and   f | g - r
/// f = 0:    g != 0
/// ```
fn assuming_not_divisible(
    system: &System,
    denied: &DivisibilityFact,
    sign: DivisorSign,
    case: &Reasons,
) -> System {
    let DivisibilityFact { divisor: f, multiple: g, .. } = denied;
    let mut system = system.clone();
    let abs_divisor = match sign {
        DivisorSign::Positive => f.clone(),
        DivisorSign::Negative => -f,
        DivisorSign::Zero => {
            system.equations.push(Constraint::new(f.clone(), case));
            system.disequations.push(Constraint::new(g.clone(), case));
            return system;
        }
    };
    let remainder = Linear::var(system.new_var());
    system.inequalities.push(Constraint::new(remainder.clone() - 1, case));
    system.inequalities.push(Constraint::new(abs_divisor - &remainder - 1, case));
    system.divisibilities.push(DivisibilityFact::new(f.clone(), g - &remainder, case));
    system
}
