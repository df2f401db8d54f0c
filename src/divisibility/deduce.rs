//! Tactics that refute a system, or find an equation in it, without branching.

use super::intervals::Intervals;
use super::local::{Cap, Failed, LocalSolver};
use super::module::Module;
use super::search::Search;
use super::{Fact, Finding, Outcome, System, attempt};
use crate::base::{Reasons, Tactic};
use crate::lia::Constraint;
use crate::num::{Congruences, Int, Linear, primes};

/// A prime above this can fail only if many divisibilities conspire, which the leaves will find out.
const EARLY_PRIMES: usize = 31;

impl Search<'_> {
    /// Compares the modules with the non-divisibilities and with each other. Gives an equation, if two
    /// divisors of known sign divide each other, and adds other divisibilities to `derived`.
    pub(super) fn compare_modules(
        &self,
        system: &System,
        modules: &[Module],
        derived: &mut Vec<Fact<2>>,
    ) -> Outcome<Option<Constraint>> {
        let mut congruences = None;
        let mut divides = |module: &Module, form: &Linear| -> Outcome<Option<Reasons>> {
            let Some((factor, mut reasons)) =
                module.multiples.least_multiple(form).filter(|found| found.0.bits() < 64)
            else {
                return Ok(None);
            };
            let mut primes = if factor.is_one() { Vec::new() } else { primes::factor(&factor, self.cx)? };
            primes.dedup();
            for prime in primes {
                let congruences = match &mut congruences {
                    Some(known) => known,
                    None => congruences.insert(system.triangular(self.cx)?.map_err(|clash| clash.1)?),
                };
                let Some(why) = self.why_coprime(module, &prime, congruences)? else { return Ok(None) };
                reasons.add(&why);
            }
            Ok(Some(reasons))
        };
        let implied = |f: &Linear, g: &Linear| {
            self.cx.fired(Tactic::ModuleBounds);
            self.note(|| Finding::Implied(system.meaning(f), system.meaning(g)));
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
            self.cx.tick(modules.len())?;
            let f = &module.divisor;
            derived.extend(
                module
                    .multiples
                    .constant()
                    .map(|(c, reasons)| Fact::new([f.clone(), Linear::number(c.clone())], reasons)),
            );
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
        &self,
        module: &Module,
        prime: &Int,
        congruences: &mut Congruences,
    ) -> Outcome<Option<Reasons>> {
        let (mark, mut clash) = (congruences.mark(), None);
        for (form, reasons) in module.multiples.basis() {
            if clash.is_none() {
                clash = congruences.insert(prime, form, reasons, &[], self.cx)?.err();
            }
        }
        congruences.undo(mark);
        Ok(clash.map(|clash| clash.1))
    }

    /// Solves modulo the likely primes, and adds the powers that they force on divisors to `derived`.
    pub(super) fn solve_locally_early(
        &self,
        system: &System,
        steps: u64,
        derived: &mut Vec<Fact<2>>,
    ) -> Outcome<()> {
        let tactic = || {
            // Modulo a prime, a loose gcd can be whatever its arguments make it.
            let tight = system.without_loose_gcds(|_| true);
            let (solver, whole) = (LocalSolver::new(&tight, self.cx), LocalSolver::new(system, self.cx));
            let solutions = match solver.solve_all(solver.difficult_primes(EARLY_PRIMES)?, Cap::Likely)? {
                Err(Failed { prime, reasons, suspects }) if suspects.is_empty() => {
                    self.cx.fired(Tactic::EarlyLocal);
                    self.note(|| Finding::NoSolutionModulo(prime));
                    return Err(reasons.into());
                }
                outcome => outcome.unwrap_or_default(),
            };
            for solution in
                solutions.iter().filter(|solution| solution.exponents.iter().any(|&exponent| exponent > 0))
            {
                let forced = whole.forced_powers(&solution.prime)?.into_iter();
                derived.extend(
                    forced
                        .map(|(power, form, reasons)| Fact { forms: [Linear::number(power), form], reasons }),
                );
            }
            Ok(None::<()>)
        };
        attempt(self.cx, steps, tactic).map(|_| ())
    }

    /// Propagates intervals. Where `derived` divisibilities take part in a conflict, they are noted.
    pub(super) fn propagate_intervals(&self, system: &System, derived: &[Fact<2>]) -> Outcome<Intervals> {
        Intervals::new(system, derived, self.cx).inspect_err(|failure| {
            let super::Failure::Unsat(conflict) = failure else { return };
            self.cx.fired(Tactic::Intervals);
            for Fact { forms: [f, g], .. } in derived.iter().filter(|fact| fact.reasons.is_subset(conflict)) {
                self.note(|| Finding::Implied(system.meaning(f), system.meaning(g)));
            }
            self.note(|| Finding::Sizes);
        })
    }
}
