//! Asks the *oracle*, the solver's own procedure for divisibility, about a case of the search in `divisibility.rs`.
//!
//! The oracle is much quicker than that search, but keeps no *journal*, the log from which a proof is made. So it only
//! advises: it says which constraints a refutation needs, and whether one prime is to blame. Wrong advice can make a
//! proof fail, but cannot make it wrong.
//!
//! A *link* is a divisibility written as an equation, `g = f k`, or else Bézout's identity `h = f s + g t`. A
//! *non-multiple* says that one form does not divide another.

use super::links::{LinearLink, divisors, linear, linear_links, sole_divisor};
use crate::base::{Context, Justified, Reasons, Stop};
use crate::divisibility::{Resolution, Shrinking, System, consult, failing_prime};
use crate::nonlinear::prover::{NonMultiple, PolySystem};
use crate::num::{Int, Poly};
use crate::proof::tuning::{ADVICE_PER_TERM, ADVICE_SHARES};
use crate::theory::{Predicate, TaggedPredicate};
use std::collections::BTreeSet;

/// Where in the search a case is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// It is the whole system, before any split.
    FirstCase,
    /// It is any case that is examined after that.
    Later,
}

/// Keeps only the constraints that the oracle's refutation needs, if it quickly finds one. Tells whether the case is
/// still worth trying, which it is not if the oracle finds it satisfiable.
pub fn follow_advice(system: &mut PolySystem, stage: Stage, cx: &Context) -> Result<bool, Stop> {
    let whole = for_oracle(system);
    let budget = ADVICE_PER_TERM * whole.cost() as u64;
    let conflict =
        match cx.within(budget, || consult(&whole, budget / ADVICE_SHARES, Shrinking::Wanted, cx))? {
            Some(Resolution::Conflict(conflict)) => conflict,
            Some(_satisfiable) => return Ok(false),
            // The budget has run out, so there is no advice.
            None => return Ok(true),
        };
    *system = match stage {
        Stage::FirstCase => restrict(system, &conflict),
        // All inequalities stay, and so do the links `1 = f s + p t`, which say that a prime `p` does not divide `f`.
        // They may come from splits, and without them the search would make the same splits again.
        Stage::Later => {
            let inverses =
                system.links.iter().filter(|link| divisors(link).any(|divisor| divisor.degree() == 0));
            let kept = Reasons::union(inverses.map(|link| &link.reasons).chain([&conflict]));
            PolySystem { inequalities: system.inequalities.clone(), ..restrict(system, &kept) }
        }
    };
    Ok(true)
}

/// A part of a system that has no solution modulo some power of one prime.
pub struct LocalConflict {
    pub prime: Int,
    /// It has no inequalities, since they say nothing modulo a prime.
    pub system: PolySystem,
}

/// A prime that is to blame for `system`, if the oracle quickly finds one.
pub fn local_conflict(system: &PolySystem, cx: &Context) -> Result<Option<LocalConflict>, Stop> {
    let budget = ADVICE_PER_TERM * (1 + system.links.len() as u64);
    let found = cx.within(budget, || failing_prime(&for_oracle(system), cx))?;
    let Some(Justified { value: prime, reasons }) = found.flatten() else { return Ok(None) };
    let system = PolySystem { inequalities: Vec::new(), ..restrict(system, &reasons) };
    Ok(Some(LocalConflict { prime, system }))
}

/// `system` in the oracle's terms. It must be linear, and its equations must have been substituted away. Bézout's
/// identity `h = f s + g t` stands for `h = gcd(f, g)`.
fn for_oracle(system: &PolySystem) -> System {
    let mut constraints = Vec::new();
    for row in &system.inequalities {
        constraints.push(TaggedPredicate {
            predicate: Predicate::NonNegative(linear(&row.poly)),
            reasons: row.reasons.clone(),
        });
    }
    for row in &system.disequations {
        constraints.push(TaggedPredicate {
            predicate: Predicate::NonZero(linear(&row.poly)),
            reasons: row.reasons.clone(),
        });
    }
    for LinearLink { link, target, divisors } in linear_links(&system.links) {
        let predicate = match &divisors[..] {
            [f, g] => Predicate::Gcd { result: target, left: f.clone(), right: g.clone() },
            [divisor] => Predicate::Divides { divisor: divisor.clone(), multiple: target },
            _ => unreachable!("a link has one part or two"),
        };
        constraints.push(TaggedPredicate { predicate, reasons: link.reasons.clone() });
    }
    for NonMultiple { divisor, row } in &system.non_multiples {
        constraints.push(TaggedPredicate {
            predicate: Predicate::DoesNotDivide { divisor: linear(divisor), multiple: linear(&row.poly) },
            reasons: row.reasons.clone(),
        });
    }
    System::of(system.vars, None, constraints)
}

/// The constraints whose reasons are all among `reasons`, with all that belongs to the gcds among them.
///
/// The oracle was given Bézout's identity for `h` as the whole of `h = gcd(f, g)`. So where it names an identity, the
/// links by which `h` divides something are kept too, and the inequalities on `h`.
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

/// `poly` without its constant and divided by the gcd of its coefficients, so that `h` and `2 h - 3` compare equal. A
/// constant has no direction.
fn direction(poly: &Poly) -> Option<Poly> {
    (poly.degree() > 0).then(|| poly.homogeneous().primitive())
}
