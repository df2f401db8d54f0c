//! Asking the solver's divisibility oracle about a case.
//!
//! The oracle is much quicker than the prover here, but keeps no journal. So it only advises: it says which constraints
//! a refutation needs, and whether one prime is to blame. Wrong advice can make a proof fail, but cannot make it wrong.

use super::links::{LinearLink, divisors, linear, linear_links, sole_divisor};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::{Resolution, System, consult, failing_prime};
use crate::nonlinear::prover::PolySystem;
use crate::num::{Int, Poly};
use crate::proof::tuning::{ADVICE_PER_TERM, ADVICE_SHARES};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// Where in the search a case is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// It is the whole system, before any split.
    FirstCase,
    Later,
}

/// Keeps only the constraints that the oracle's refutation needs, if it quickly finds one. Tells whether the case is
/// still worth trying, which it is not if the oracle finds it satisfiable.
pub fn follow_advice(system: &mut PolySystem, stage: Stage, cx: &Context) -> Result<bool, Stop> {
    let whole = for_oracle(system);
    let budget = ADVICE_PER_TERM * whole.cost() as u64;
    let conflict = match cx.within(budget, || consult(&whole, budget / ADVICE_SHARES, true, cx))? {
        Some(Resolution::Conflict(conflict)) => conflict,
        Some(_) => return Ok(false),
        None => return Ok(true),
    };
    *system = match stage {
        Stage::FirstCase => restrict(system, &conflict),
        // All inequalities stay, and all inverses modulo primes. They may come from splits, which would be made again.
        Stage::Later => {
            let inverses =
                system.links.iter().filter(|link| divisors(link).any(|divisor| divisor.degree() == 0));
            let kept = Reasons::union(inverses.map(|link| &link.reasons).chain([&conflict]));
            PolySystem { inequalities: system.inequalities.clone(), ..restrict(system, &kept) }
        }
    };
    Ok(true)
}

/// A part of a system that has no solution modulo some power of a prime.
pub struct LocalConflict {
    pub prime: Int,
    /// It has no inequalities, since they say nothing modulo a prime.
    pub system: PolySystem,
}

/// A prime that is to blame for `system`, if the oracle quickly finds one.
pub fn local_conflict(system: &PolySystem, cx: &Context) -> Result<Option<LocalConflict>, Stop> {
    let budget = ADVICE_PER_TERM * (1 + system.links.len() as u64);
    let found = cx.within(budget, || failing_prime(&for_oracle(system), cx))?;
    let Some((prime, reasons)) = found.flatten() else { return Ok(None) };
    let system = PolySystem { inequalities: Vec::new(), ..restrict(system, &reasons) };
    Ok(Some(LocalConflict { prime, system }))
}

/// A system that has no equations, in the oracle's terms. Bézout's identity `h = f s + g t` stands for `h = gcd(f, g)`.
fn for_oracle(system: &PolySystem) -> System {
    let mut constraints = Vec::new();
    for row in &system.inequalities {
        constraints.push((Predicate::NonNegative(linear(&row.poly)), row.reasons.clone()));
    }
    for row in &system.disequations {
        constraints.push((Predicate::NonZero(linear(&row.poly)), row.reasons.clone()));
    }
    for LinearLink { link, target, divisors } in linear_links(&system.links) {
        let predicate = match &divisors[..] {
            [f, g] => Predicate::Gcd([target, f.clone(), g.clone()]),
            [divisor] => Predicate::Divides([divisor.clone(), target]),
            _ => unreachable!("a link has one part or two"),
        };
        constraints.push((predicate, link.reasons.clone()));
    }
    for (divisor, row) in &system.non_multiples {
        constraints
            .push((Predicate::DoesNotDivide([linear(divisor), linear(&row.poly)]), row.reasons.clone()));
    }
    System::of(system.vars, None, constraints)
}

/// The constraints that have no other reasons than these, with all that belongs to the gcds among them.
///
/// The oracle has taken an identity for the whole gcd `h`. So where it names one, the links by which `h` divides something
/// are kept too, and the inequalities on `h`.
fn restrict(system: &PolySystem, reasons: &Reasons) -> PolySystem {
    let identities =
        system.links.iter().filter(|link| link.parts.len() > 1 && link.reasons.is_subset(reasons));
    let gcds: BTreeSet<Poly> = identities.filter_map(|link| direction(&link.target)).collect();
    let is_gcd = |poly: &Poly| direction(poly).is_some_and(|direction| gcds.contains(&direction));
    let mut kept = reasons.clone();
    for link in &system.links {
        if sole_divisor(link).is_some_and(is_gcd) {
            kept.add(&link.reasons);
        }
    }
    for row in &system.inequalities {
        if is_gcd(&row.poly) {
            kept.add(&row.reasons);
        }
    }
    system.restricted(&kept)
}

/// `poly` without its constant and its scale, unless nothing is left.
fn direction(poly: &Poly) -> Option<Poly> {
    (poly.degree() > 0).then(|| poly.homogeneous().primitive())
}
