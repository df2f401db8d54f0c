//! Lifting: giving the variables values one at a time, by the Chinese remainder theorem.
//!
//! Once a divisor has a value, its divisibilities become congruences on the later variables. Each
//! variable takes the value nearest its target that meets its congruences, its bounds and the
//! non-congruences that the gcds amount to. The paper fixes every residue modulo many primes up front,
//! which makes huge models. Here a prime is *pinned* to a local solution only where values clash at it.

use super::System;
use super::checks::{Check, Relation, fill_in_gcds};
use super::finite::nearest;
use super::local::{Cap, LocalSolver, Solution};
use crate::base::{Context, Reasons, Set, Stop};
use crate::num::{Congruences, Int, Linear, Progression, Var};

/// No model is built with a longer number.
pub const MAX_MODEL_BITS: u64 = 100_000;
/// Values tried for one variable, besides a few for each divisibility that could be in the way.
const CANDIDATES: usize = 48;
const MAX_PASSES: usize = 24;
/// Only the first few rejected values say much about which prime is in the way.
const BLAMED_CANDIDATES: usize = 4;

pub enum Lift {
    Model(Vec<Int>),
    TooLarge,
    Stuck,
}

/// Lifts a simplified system in the given order of all its variables, near the point `target`.
/// With `scatter`, each variable skips up to so many good values, to get away from coincidences.
pub fn lift(
    system: &System,
    order: &[Var],
    target: &[Int],
    scatter: usize,
    cx: &Context,
) -> Result<Lift, Stop> {
    let loose = system.loose_gcds();
    let (mut order, rest): (Vec<Var>, Vec<Var>) = order.iter().partition(|var| loose[var.index()].is_some());
    order.extend(rest);
    let mut system = system.clone();
    system.reorder(&order);
    cx.tick(8 * system.cost())?;
    let target: Vec<Int> = order.iter().map(|var| target[var.index()].clone()).collect();
    let checks = system.checks();
    let mut lifter = Lifter::new(&system, &checks, scatter, cx);
    for _ in 0..MAX_PASSES {
        match lifter.pass(&target)? {
            Lift::Model(mut values) => {
                fill_in_gcds(&checks, &mut values);
                let mut point = values.clone();
                order.iter().zip(values).for_each(|(var, value)| point[var.index()] = value);
                return Ok(Lift::Model(point));
            }
            Lift::Stuck if lifter.pin_suspects()? => {}
            failure => return Ok(failure),
        }
    }
    Ok(Lift::Stuck)
}

/// What one variable has to answer for.
#[derive(Clone, Default)]
struct Duties<'a> {
    /// The checks that it leads, by index.
    checks: Vec<usize>,
    /// The divisibilities whose divisor it leads.
    divisibilities: Vec<(&'a Linear, &'a Linear)>,
    /// The inequalities that hold it.
    inequalities: Vec<&'a Linear>,
    /// The check whose loose gcd it is.
    loose: Option<usize>,
}

struct Lifter<'a> {
    system: &'a System,
    checks: &'a [Check<'a>],
    duties: Vec<Duties<'a>>,
    solutions: Vec<Solution>,
    /// Pairs of a local solution and a condition of [`LocalSolver`].
    pinned: Vec<(usize, usize)>,
    /// Numbers whose primes spoiled a value, each with the condition to pin, or `None` for all.
    suspects: Vec<(Int, Option<usize>)>,
    scatter: usize,
    cx: &'a Context,
}

impl<'a> Lifter<'a> {
    fn new(system: &'a System, checks: &'a [Check<'a>], scatter: usize, cx: &'a Context) -> Self {
        let mut duties = vec![Duties::default(); system.vars];
        for (i, check) in checks.iter().enumerate() {
            check.leading_var().inspect(|var| duties[var.index()].checks.push(i));
            check.allowed().inspect(|allowed| duties[allowed.var.index()].loose = Some(i));
        }
        for (f, g, _) in system.all_divisibilities() {
            f.leading_var().inspect(|var| duties[var.index()].divisibilities.push((f, g)));
        }
        for row in &system.inequalities {
            row.form.vars().for_each(|var| duties[var.index()].inequalities.push(&row.form));
        }
        Self {
            system,
            checks,
            duties,
            solutions: Vec::new(),
            pinned: Vec::new(),
            suspects: Vec::new(),
            scatter,
            cx,
        }
    }

    fn conditions(&self) -> usize {
        self.system.divisibilities.len() + self.system.gcds.len()
    }

    /// The condition of a gcd's check. Both lists end with the gcds.
    fn condition_of(&self, check: usize) -> usize {
        self.conditions() + check - self.checks.len()
    }

    /// Assigns every variable. It carries on past one that has no good value, to find all suspects.
    fn pass(&mut self, target: &[Int]) -> Result<Lift, Stop> {
        let Ok(mut congruences) = self.system.triangular(self.cx)? else { return Ok(Lift::Stuck) };
        for &(solution, condition) in &self.pinned {
            let forms = match condition.checked_sub(self.system.divisibilities.len()) {
                Some(gcd) => &self.system.gcds[gcd].forms[..],
                None => &self.system.divisibilities[condition].forms[..],
            };
            let is_loose = forms[0].as_var().is_some_and(|var| self.duties[var.index()].loose.is_some());
            for (modulus, form) in
                self.solutions[solution].pins(condition, forms).iter().skip(usize::from(is_loose))
            {
                if congruences.insert(modulus, form, &Reasons::none(), &[], self.cx)?.is_err() {
                    return Ok(Lift::Stuck);
                }
            }
        }
        let (mut point, mut stuck) = (target.to_vec(), false);
        for var in 0..point.len() {
            let Some(line) = congruences.choices(&point[..var]) else { return Ok(Lift::Stuck) };
            if line.modulus.bits() > MAX_MODEL_BITS {
                return Ok(if stuck { Lift::Stuck } else { Lift::TooLarge });
            }
            if !self.assign(var, &line, &mut point, &mut congruences)? {
                stuck = true;
                point[var] = line.at_least(&target[var]);
            }
        }
        Ok(if stuck { Lift::Stuck } else { Lift::Model(point) })
    }

    /// The bounds of `var`, from the inequalities that it leads, and a start that suits the others too.
    fn interval(&self, var: usize, point: &[Int]) -> (Int, [Option<Int>; 2]) {
        let (mut start, mut ends) = (point[var].clone(), [None, None]);
        for form in &self.duties[var].inequalities {
            let Some(a) = form.coefficient(Var::new(var)) else { continue };
            let rest = a * &point[var] - form.eval(point);
            let (end, tighter): (Int, fn(Int, Int) -> Int) =
                if a.is_positive() { (rest.div_ceil(a), Int::max) } else { (rest.div_floor(a), Int::min) };
            start = tighter(start, end.clone());
            if form.leading_var() == Some(Var::new(var)) {
                let slot = &mut ends[usize::from(a.is_negative())];
                *slot = slot.take().into_iter().chain([end]).reduce(tighter);
            }
        }
        (start, ends)
    }

    /// The value that a gcd dictates, if `var` occurs only in its result.
    fn dictated(&self, var: usize, point: &[Int]) -> Option<Int> {
        self.duties[var].checks.iter().find_map(|&i| {
            let (Relation::Gcd, [h, f, g]) = (&self.checks[i].relation, self.checks[i].forms) else {
                return None;
            };
            let gcd = (f.leading_var().max(g.leading_var()) < Some(Var::new(var)))
                .then(|| f.eval(point).gcd(&g.eval(point)))?;
            Some((gcd - h.eval(point)).div_floor(h.leading_coefficient()) + &point[var])
        })
    }

    fn assign(
        &mut self,
        var: usize,
        line: &Progression,
        point: &mut [Int],
        congruences: &mut Congruences,
    ) -> Result<bool, Stop> {
        self.cx.tick(4 * self.duties[var].inequalities.len() + line.modulus.cost())?;
        let (start, [mut low, mut high]) = self.interval(var, point);
        let (mut start, mut step) =
            (line.at_least(&(start - line.modulus.div_floor(&Int::from(2)))), line.modulus.clone());
        let loose = self.duties[var].loose;
        let mut pinned_primes = Int::ONE;
        if let Some(check) = loose {
            // Any common divisor in range will do, if it agrees with the pins. The gcd is checked later.
            for Solution { prime, exponents, .. } in &self.solutions {
                step *= &prime.pow(exponents[self.condition_of(check)] as u32);
                pinned_primes *= prime;
            }
            (start, low) = (Int::ZERO, low.max(Some(Int::ONE)));
        } else if let Some(value) = self.dictated(var, point) {
            (low, high) = (Some(value.clone()), Some(value));
        }
        let (mut suspects, mut skips) =
            (Vec::new(), if self.scatter > 0 { self.cx.below(self.scatter) } else { 0 });
        let is_divisor = !self.duties[var].divisibilities.is_empty();
        let tries = CANDIDATES + skips + if is_divisor { 8 * self.conditions() } else { 0 };
        let (mark, mut fallback) = (congruences.mark(), None);
        for (tried, value) in nearest(&start, &step, low.as_ref(), high.as_ref()).take(tries).enumerate() {
            point[var] = value;
            if let Some(allowed) = loose.and_then(|check| self.checks[check].allowed())
                && !(allowed.contains(&point[var])
                    && point[var].div_exact(&step).gcd(&pinned_primes).is_one())
            {
                continue;
            }
            match self.try_value(var, point, congruences)? {
                Ok(()) if skips == 0 => return Ok(true),
                Ok(()) => (skips, fallback) = (skips - 1, Some(point[var].clone())),
                Err(suspect) => suspects.extend(suspect.filter(|_| tried < BLAMED_CANDIDATES)),
            }
            congruences.undo(mark);
        }
        let Some(value) = fallback else {
            self.suspects.extend(suspects);
            return Ok(false);
        };
        point[var] = value;
        Ok(self.try_value(var, point, congruences)?.is_ok())
    }

    /// Runs the checks that `var` leads and adds its congruences, or says which primes are to blame.
    #[expect(clippy::type_complexity, reason = "a stop, or else a rejection with an optional suspect")]
    fn try_value(
        &self,
        var: usize,
        point: &[Int],
        congruences: &mut Congruences,
    ) -> Result<Result<(), Option<(Int, Option<usize>)>>, Stop> {
        for &i in &self.duties[var].checks {
            let check = &self.checks[i];
            self.cx.tick(4 * check.forms.len() * point[var].cost())?;
            if !check.holds(point) {
                let (wanted, f, g) = match (&check.relation, check.forms) {
                    (Relation::Gcd, [h, f, g]) => (h.eval(point), f, g),
                    (Relation::LooseGcd(allowed), [f, g]) => (point[allowed.var.index()].clone(), f, g),
                    _ => return Ok(Err(None)),
                };
                let gcd = f.eval(point).gcd(&g.eval(point));
                return Ok(Err(
                    (!gcd.is_zero()).then(|| (gcd.div_exact(&gcd.gcd(&wanted)), Some(self.condition_of(i))))
                ));
            }
        }
        for (divisor, multiple) in &self.duties[var].divisibilities {
            let modulus = divisor.eval(point).abs();
            if modulus.is_zero() {
                // The checks will see to a multiple that is zero already. Later ones are not steered there.
                if multiple.leading_var() > Some(Var::new(var)) {
                    return Ok(Err(None));
                }
            } else if let Err((clash, _)) =
                congruences.insert(&modulus, multiple, &Reasons::none(), &point[..=var], self.cx)?
            {
                return Ok(Err(Some((clash, None))));
            }
        }
        Ok(Ok(()))
    }

    /// Pins the suspects of the last pass, and tells whether that is anything new.
    fn pin_suspects(&mut self) -> Result<bool, Stop> {
        let suspects = std::mem::take(&mut self.suspects);
        if suspects.is_empty() {
            return Ok(false);
        }
        let solver = LocalSolver::new(self.system, self.cx);
        let mut primes = solver.base_of(suspects.iter().map(|suspect| suspect.0.clone()))?;
        primes.retain(|prime| self.solutions.iter().all(|known| known.prime.gcd(prime).is_one()));
        let Ok(solutions) = solver.solve_all(primes, Cap::Likely)? else { return Ok(false) };
        self.solutions.extend(solutions);
        let (before, mut pinned) = (self.pinned.len(), self.pinned.iter().copied().collect::<Set<_>>());
        for (number, condition) in suspects {
            for solution in
                (0..self.solutions.len()).filter(|&i| !self.solutions[i].prime.gcd(&number).is_one())
            {
                let conditions = condition.map_or(0..self.conditions(), |only| only..only + 1);
                self.pinned.extend(
                    conditions.map(|condition| (solution, condition)).filter(|&pin| pinned.insert(pin)),
                );
            }
        }
        Ok(self.pinned.len() > before)
    }
}
