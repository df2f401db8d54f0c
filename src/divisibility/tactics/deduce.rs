//! Deductions from solving modulo the primes that are likely to fail.
//!
//! Every model with no zero divisor is a [solution modulo each prime](crate::divisibility::local), whatever
//! the inequalities are and whether or not the system is increasing. So this test can come early. It refutes
//! `2 | x`, `x | y` and `x + 2 | y + 1` at once: both divisors are even, and `y` and `y + 1` cannot both be.
//!
//! Where it does not refute, it may still show that a power of a prime must divide some divisor.

use crate::base::{Context, Outcome, Reasons, Stop, Tactic, settle};
use crate::divisibility::local::solver::{Cap, LocalFailure, LocalOutcome, LocalSolver};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::loose::without_loose_gcds;
use crate::divisibility::tuning::EARLY_PRIMES;
use crate::num::Int;

/// Solves modulo the likely primes for at most `steps`, and adds the powers that they force on divisors to
/// `derived`.
pub fn solve_locally_early(
    system: &System,
    steps: u64,
    derived: &mut Vec<DivisibilityFact>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<()> {
    match cx.within(steps, || settle(deduce_powers(system, derived, findings, cx)))? {
        Some(Err(conflict)) => Err(conflict.into()),
        Some(Ok(())) | None => Ok(()),
    }
}

fn deduce_powers(
    system: &System,
    derived: &mut Vec<DivisibilityFact>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<()> {
    // Modulo a prime, a loose gcd can be whatever its arguments make it, so it cannot be the cause of a
    // failure.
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

/// A likely prime modulo which `system` has no solution, and the reasons for that.
pub fn failing_prime(system: &System, cx: &Context) -> Result<Option<(Int, Reasons)>, Stop> {
    Ok(match solve_modulo_likely_primes(system, cx)? {
        LocalOutcome::Failed(LocalFailure { prime, reasons, capped_divisors })
            if capped_divisors.is_empty() =>
        {
            Some((prime, reasons))
        }
        _ => None,
    })
}

fn solve_modulo_likely_primes(system: &System, cx: &Context) -> Result<LocalOutcome, Stop> {
    let solver = LocalSolver::new(system, cx);
    solver.solve_all(solver.difficult_primes_up_to(EARLY_PRIMES)?, Cap::Likely)
}
