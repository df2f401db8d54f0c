//! Tactics that refute a system, or find an equation in it, without branching.

use super::intervals::Intervals;
use crate::base::{Context, Failure, Outcome, Reasons, Stop, Tactic, attempt};
use crate::divisibility::local::solver::{Cap, Failed, LocalSolver};
use crate::divisibility::system::checks::without_loose_gcds;
use crate::divisibility::system::facts::{Fact, System};
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::module::Module;
use crate::divisibility::tuning::EARLY_PRIMES;
use crate::lia::Constraint;
use crate::num::{Congruences, Int, Linear};

/// Compares the modules with the non-divisibilities and with each other. Gives an equation, if two
/// divisors of known sign divide each other, and adds other divisibilities to `derived`.
pub fn compare_modules(
    system: &System,
    modules: &[Module],
    derived: &mut Vec<Fact<2>>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<Option<Constraint>> {
    let mut congruences = None;
    let mut divides = |module: &Module, form: &Linear| -> Outcome<Option<Reasons>> {
        let Some((factor, mut reasons)) =
            module.multiples.least_multiple(form).filter(|found| found.0.bits() < 64)
        else {
            return Ok(None);
        };
        let mut primes = if factor.is_one() { Vec::new() } else { crate::num::factor(&factor, cx)? };
        primes.dedup();
        for prime in primes {
            let congruences = match &mut congruences {
                Some(known) => known,
                None => congruences.insert(system.triangular(cx)?.map_err(|clash| clash.1)?),
            };
            let Some(why) = why_coprime(module, &prime, congruences, cx)? else { return Ok(None) };
            reasons.add(&why);
        }
        Ok(Some(reasons))
    };
    let implied = |f: &Linear, g: &Linear| {
        cx.fired(Tactic::ModuleBounds);
        findings.note(|| Finding::Implied(system.meaning(f), system.meaning(g)));
    };
    for Fact { forms: [f, g], reasons } in &system.non_divisibilities {
        if let Some(module) = modules.iter().find(|module| module.divisor == *f)
            && let Some(why) = divides(module, g)?
        {
            implied(f, g);
            return Err(why.with(reasons).into());
        }
    }
    let non_negative = |form: &Linear| {
        system
            .inequalities
            .iter()
            .find(|row| row.form.terms() == form.terms() && row.form.constant <= form.constant)
    };
    for module in modules {
        cx.tick(modules.len())?;
        let f = &module.divisor;
        derived.extend(
            module
                .multiples
                .constant()
                .map(|(c, reasons)| Fact::new([f.clone(), Linear::number(c.clone())], reasons)),
        );
        // A multiple from 0 up to below its divisor, such as a remainder, is zero.
        cx.tick(system.inequalities.len())?;
        for row in system
            .inequalities
            .iter()
            .filter(|row| f.terms().iter().all(|(var, a)| row.form.coefficient(*var) == Some(a)))
        {
            let g = f - &row.form - 1;
            if !g.is_constant()
                && let Some(why) = divides(module, &g)?
                && let Some(sign) = non_negative(&g)
            {
                implied(f, &g);
                return Ok(Some(Constraint::new(g, &Reasons::union([&why, &sign.reasons, &row.reasons]))));
            }
        }
        for other in modules.iter().filter(|other| other.divisor != *f) {
            let g = &other.divisor;
            let Some(forwards) = divides(module, g)? else { continue };
            if let (Some(backwards), Some(first), Some(second)) =
                (divides(other, f)?, non_negative(f), non_negative(g))
            {
                implied(f, g);
                implied(g, f);
                return Ok(Some(Constraint::new(
                    f - g,
                    &Reasons::union([&forwards, &backwards, &first.reasons, &second.reasons]),
                )));
            }
            derived.push(Fact::new([f.clone(), g.clone()], &forwards));
        }
    }
    Ok(None)
}

/// Why `prime` cannot divide the module's divisor: it would divide all of the module.
fn why_coprime(
    module: &Module,
    prime: &Int,
    congruences: &mut Congruences,
    cx: &Context,
) -> Outcome<Option<Reasons>> {
    let (mark, mut clash) = (congruences.mark(), None);
    for (form, reasons) in module.multiples.basis() {
        if clash.is_none() {
            clash = congruences.insert(prime, form, reasons, &[], cx)?.err();
        }
    }
    congruences.undo(mark);
    Ok(clash.map(|clash| clash.1))
}

/// Solves modulo the likely primes, and adds the powers that they force on divisors to `derived`.
pub fn solve_locally_early(
    system: &System,
    steps: u64,
    derived: &mut Vec<Fact<2>>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<()> {
    let tactic = || {
        // Modulo a prime, a loose gcd can be whatever its arguments make it.
        let tight = without_loose_gcds(system, |_| true);
        let (solver, whole) = (LocalSolver::new(&tight, cx), LocalSolver::new(system, cx));
        let solutions = match solver.solve_all(solver.difficult_primes(EARLY_PRIMES)?, Cap::Likely)? {
            Err(Failed { prime, reasons, suspects }) if suspects.is_empty() => {
                cx.fired(Tactic::EarlyLocal);
                findings.note(|| Finding::NoSolutionModulo(prime));
                return Err(reasons.into());
            }
            // A divisor that may be zero is for the complete search to split on.
            Err(_) => Vec::new(),
            Ok(solutions) => solutions,
        };
        for solution in
            solutions.iter().filter(|solution| solution.exponents.iter().any(|&exponent| exponent > 0))
        {
            let forced = whole.forced_powers(&solution.prime)?.into_iter();
            derived.extend(
                forced.map(|(power, form, reasons)| Fact { forms: [Linear::number(power), form], reasons }),
            );
        }
        Ok(None::<()>)
    };
    attempt(cx, steps, tactic).map(|_| ())
}

/// A likely prime modulo which `system` has no solution, and the reasons for that.
pub fn failing_prime(system: &System, cx: &Context) -> Result<Option<(Int, Reasons)>, Stop> {
    let solver = LocalSolver::new(system, cx);
    let failed = solver.solve_all(solver.difficult_primes(EARLY_PRIMES)?, Cap::Likely)?.err();
    Ok(failed.filter(|failed| failed.suspects.is_empty()).map(|failed| (failed.prime, failed.reasons)))
}

/// Propagates intervals. Where `derived` divisibilities take part in a conflict, they are noted.
pub fn propagate_intervals(
    system: &System,
    derived: &[Fact<2>],
    findings: &Findings,
    cx: &Context,
) -> Outcome<Intervals> {
    Intervals::new(system, derived, cx).inspect_err(|failure| {
        let Failure::Unsat(conflict) = failure else { return };
        cx.fired(Tactic::Intervals);
        for Fact { forms: [f, g], .. } in derived.iter().filter(|fact| fact.reasons.is_subset(conflict)) {
            findings.note(|| Finding::Implied(system.meaning(f), system.meaning(g)));
        }
        findings.note(|| Finding::Sizes);
    })
}
