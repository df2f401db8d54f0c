//! Deductions from solving modulo the primes that are likely to fail.
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). A *local solution*, or solution modulo a prime `p`, is a point where `p` divides each
//! multiple at least as often as its non-zero divisor (`local/mod.rs`). Every model with no zero divisor is
//! one for each prime, whatever the inequalities are. So `decide/solve.rs` can run this test before any case
//! split. It refutes `2 | x`, `x | y` and `x + 2 | y + 1` at once: both divisors are even, and `y` and
//! `y + 1` cannot both be.
//!
//! Where it does not refute, it may still show that a power of a prime must divide some divisor.
//!
//! The *likely* primes are the small ones, at most up to [`EARLY_PRIMES`], and those that divide a divisor,
//! or both arguments of a gcd, at every point.

use crate::base::{Context, Justified, Outcome, Stop, Tactic, catch_conflict};
use crate::divisibility::local::solver::{Cap, LocalFailure, LocalOutcome, LocalSolver};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::loose::without_loose_gcds;
use crate::divisibility::tuning::EARLY_PRIMES;
use crate::num::Int;

/// Solves modulo the likely primes, and adds the facts `p^k | divisor` that this shows to `derived`. It gives
/// a conflict if some prime refutes the system. If the `steps` run out, it returns with what it has so far.
pub fn solve_locally_early(
    system: &System,
    steps: u64,
    derived: &mut Vec<DivisibilityFact>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<()> {
    match cx.within(steps, || catch_conflict(deduce_powers(system, derived, findings, cx)))? {
        Some(Err(conflict)) => Err(conflict.into()),
        Some(Ok(())) | None => Ok(()),
    }
}

/// Does the work of [`solve_locally_early`], with no limit of its own.
fn deduce_powers(
    system: &System,
    derived: &mut Vec<DivisibilityFact>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<()> {
    // A gcd is loose if its result is only compared with constants. Modulo a prime, that result can be
    // whatever the arguments make it, so the gcd is left out.
    let essential = without_loose_gcds(system, |_| true);
    let solutions = match solve_modulo_likely_primes(&essential, cx)? {
        LocalOutcome::Solved(solutions) => solutions,
        LocalOutcome::Failed(LocalFailure { prime, reasons, capped_divisors })
            if capped_divisors.is_empty() =>
        {
            cx.fired(Tactic::EarlyLocal);
            findings.note(|| Finding::NoSolutionModulo(prime));
            return Err(reasons.into());
        }
        // A divisor may have to be zero. That is for the complete search to split on.
        LocalOutcome::Failed(_) => return Ok(()),
    };
    // The loose gcds are back in for this step, since a power that is forced on one of them bounds it from
    // below.
    let solver = LocalSolver::new(system, cx);
    for solution in solutions {
        if solution.exponents.iter().any(|&exponent| exponent > 0) {
            derived.extend(solver.forced_powers(&solution.prime)?);
        }
    }
    Ok(())
}

/// A likely prime modulo which `system` has no solution, and the reasons for that. The builder of proofs
/// takes it as a hint. It is `None` if all of them have a solution, or if the first to fail leaves open that
/// a divisor is zero.
pub fn failing_prime(system: &System, cx: &Context) -> Result<Option<Justified<Int>>, Stop> {
    Ok(match solve_modulo_likely_primes(system, cx)? {
        LocalOutcome::Failed(LocalFailure { prime, reasons, capped_divisors })
            if capped_divisors.is_empty() =>
        {
            Some(Justified { value: prime, reasons })
        }
        _ => None,
    })
}

fn solve_modulo_likely_primes(system: &System, cx: &Context) -> Result<LocalOutcome, Stop> {
    let solver = LocalSolver::new(system, cx);
    solver.solve_all(solver.difficult_primes_up_to(EARLY_PRIMES)?, Cap::Likely)
}
