//! Lifting: giving the variables values one at a time, by the Chinese remainder theorem.
//!
//! Once a divisor has a value, its divisibilities become congruences on the later variables. Each
//! variable takes the value nearest its target that meets its congruences, its bounds and the
//! non-congruences that the gcds amount to. The paper fixes every residue modulo many primes up front,
//! which makes huge models. Here a prime is *pinned* to a local solution only where values clash at it.

use super::checks::{Allowed, Check, Relation, fill_in_gcds};
use super::finite::nearest;
use super::local::{Cap, LocalSolver, Solution};
use super::{Fact, System};
use crate::base::{Context, Reasons, Set, Stop};
use crate::lia::Side;
use crate::num::{Congruences, Int, Linear, Progression, Var};

/// No model is built with a longer number.
pub const MAX_MODEL_BITS: u64 = 100_000;
/// Values tried for one variable, besides a few for each divisibility that could be in the way.
const CANDIDATES: usize = 48;
const ROOMY_RATIO: i64 = 128;
const KEEPING_EFFORT: u64 = 200;
const MAX_PASSES: usize = 24;
/// A prime is in the way if it spoils at least two of this many values.
const BLAMED_CANDIDATES: usize = 8;

pub enum Lift {
    Model(Vec<Int>),
    TooLarge,
    /// With what the last pass found for each variable.
    Stuck(Vec<Strain>),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Strain {
    /// The bits of the distance between the values that its congruences leave.
    pub spacing: u64,
    /// Whether it had no good value, with no prime to blame.
    pub cramped: bool,
}

/// How a pass ended.
enum Pass {
    Done(Vec<Int>),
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
            Pass::Done(mut values) => {
                fill_in_gcds(&checks, &mut values);
                return Ok(Lift::Model(scattered(&order, values)));
            }
            Pass::TooLarge => return Ok(Lift::TooLarge),
            Pass::Stuck if lifter.pin_suspects()? => {}
            Pass::Stuck => break,
        }
    }
    Ok(Lift::Stuck(scattered(&order, lifter.strains)))
}

/// Undoes a reordering of all variables: item `i` goes to the place of `order[i]`.
pub fn scattered<T: Clone>(order: &[Var], items: Vec<T>) -> Vec<T> {
    let mut placed = items.clone();
    order.iter().zip(items).for_each(|(var, item)| placed[var.index()] = item);
    placed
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
    /// For a loose gcd, a number that the common divisor must exceed.
    floor: Int,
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
    strains: Vec<Strain>,
    /// What the last pass chose for the first variables, which are those of the loose gcds.
    divisors: Vec<Int>,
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
            divisors: Vec::new(),
            strains: vec![Strain::default(); system.vars],
            scatter,
            cx,
        }
    }

    /// Whether a gcd may hold enough stray factors that it is better left unpinned.
    fn is_roomy(allowed: &Allowed) -> bool {
        allowed.greatest.as_ref().is_none_or(|greatest| *greatest >= (&allowed.least + 1) * ROOMY_RATIO)
    }

    fn conditions(&self) -> usize {
        self.system.divisibilities.len() + self.system.gcds.len()
    }

    /// The condition of a gcd's check. Both lists end with the gcds.
    fn condition_of(&self, check: usize) -> usize {
        self.conditions() + check - self.checks.len()
    }

    /// Assigns every variable. It carries on past one that has no good value, to find all suspects.
    fn pass(&mut self, target: &[Int]) -> Result<Pass, Stop> {
        let Ok(mut congruences) = self.system.triangular(self.cx)? else { return Ok(Pass::Stuck) };
        for &(solution, condition) in &self.pinned {
            let forms = match condition.checked_sub(self.system.divisibilities.len()) {
                Some(gcd) => &self.system.gcds[gcd].forms[..],
                None => &self.system.divisibilities[condition].forms[..],
            };
            let loose =
                forms[0].as_var().and_then(|var| self.checks[self.duties[var.index()].loose?].allowed());
            if loose.is_some_and(Self::is_roomy) {
                continue;
            }
            for (modulus, form) in
                self.solutions[solution].pins(condition, forms).iter().skip(usize::from(loose.is_some()))
            {
                if congruences.insert(modulus, form, &Reasons::none(), &[], self.cx)?.is_err() {
                    return Ok(Pass::Stuck);
                }
            }
        }
        let (mut point, mut stuck) = (target.to_vec(), false);
        for var in 0..point.len() {
            let Some(line) = congruences.choices(&point[..var]) else { return Ok(Pass::Stuck) };
            if line.modulus.bits() > MAX_MODEL_BITS {
                return Ok(if stuck || !self.pinned.is_empty() { Pass::Stuck } else { Pass::TooLarge });
            }
            self.strains[var] = Strain { spacing: line.modulus.bits(), cramped: false };
            let suspects = self.suspects.len();
            if !self.assign(var, &line, &mut point, &mut congruences)? {
                stuck = true;
                self.strains[var].cramped = self.suspects.len() == suspects;
                point[var] = line.at_least(&target[var]);
            }
        }
        self.divisors = point[..self.duties.partition_point(|duties| duties.loose.is_some())].to_vec();
        Ok(if stuck { Pass::Stuck } else { Pass::Done(point) })
    }

    /// The bounds of `var` from the inequalities that it leads, and from all that hold it if the later
    /// variables stay at their targets.
    fn intervals(&self, var: usize, point: &[Int]) -> [[Option<Int>; 2]; 2] {
        let mut intervals = [[None, None], [None, None]];
        for form in &self.duties[var].inequalities {
            let Some(a) = form.coefficient(Var::new(var)) else { continue };
            let side = Side::Lower.through(a);
            let end = side.round(&(a * &point[var] - form.eval(point)), a);
            for interval in &mut intervals[usize::from(form.leading_var() != Some(Var::new(var)))..] {
                let slot: &mut Option<Int> = &mut interval[side as usize];
                if slot.as_ref().is_none_or(|old| old.cmp(&end) == side.beyond()) {
                    *slot = Some(end.clone());
                }
            }
        }
        intervals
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
        let [[mut low, mut high], mut gentle] = self.intervals(var, point);
        let start = point[var].clone().max(gentle[0].clone().unwrap_or_else(|| point[var].clone()));
        let start = gentle[1].iter().fold(start, |start, high| start.min(high.clone()));
        let (mut start, mut step) =
            (line.at_least(&(start - line.modulus.div_floor(&Int::from(2)))), line.modulus.clone());
        let loose = self.duties[var].loose;
        let mut pinned_primes = Int::ONE;
        if let Some(check) = loose {
            // Any common divisor in range will do, if it agrees with the pins. The gcd is checked later.
            let is_roomy = self.checks[check].allowed().is_some_and(Self::is_roomy);
            for Solution { prime, exponents, .. } in self.solutions.iter().filter(|_| !is_roomy) {
                step *= &prime.pow(exponents[self.condition_of(check)] as u32);
                pinned_primes *= prime;
            }
            (start, low) = (Int::ZERO, low.max(Some(&self.duties[var].floor + 1)));
        } else if let Some(value) = self.dictated(var, point) {
            (low, high) = (Some(value.clone()), Some(value));
        }
        if loose.is_some() || (low.is_some() && low == high) {
            gentle = [low.clone(), high.clone()];
        }
        let is_gentle = |value: &Int| {
            gentle[0].iter().all(|low| value >= low) && gentle[1].iter().all(|high| value <= high)
        };
        let (mut suspects, mut skips) = (
            Vec::<(Int, Option<usize>)>::new(),
            if self.scatter > 0 { self.cx.below(self.scatter) } else { 0 },
        );
        let is_divisor = !self.duties[var].divisibilities.is_empty();
        let tries = CANDIDATES + skips + if is_divisor { 8 * self.conditions() } else { 0 };
        let others =
            nearest(&start, &step, low.as_ref(), high.as_ref()).take(tries).filter(|value| !is_gentle(value));
        let candidates = nearest(&start, &step, gentle[0].as_ref(), gentle[1].as_ref()).chain(others);
        let (mark, mut fallback) = (congruences.mark(), None);
        for (tried, value) in candidates.take(tries).enumerate() {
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
            for (i, (number, condition)) in suspects.iter().enumerate() {
                let shared =
                    suspects[..i].iter().fold(Int::ONE, |lcm, earlier| lcm.lcm(&earlier.0.gcd(number)));
                self.suspects.extend((!shared.is_one()).then_some((shared, *condition)));
            }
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
        let tight = self.system.without_loose_gcds(Self::is_roomy);
        let solver = LocalSolver::new(&tight, self.cx);
        let mut primes = solver.base_of(suspects.iter().map(|suspect| suspect.0.clone()))?;
        primes.retain(|prime| self.solutions.iter().all(|known| known.prime.gcd(prime).is_one()));
        for prime in primes {
            // Keep the common divisors that were chosen, if they leave a solution.
            let mut keeping = tight.clone();
            for (divisor, check) in
                self.divisors.iter().zip(&self.duties).filter_map(|(d, duties)| Some((d, duties.loose?)))
            {
                let fact = |form: &Linear| {
                    Fact::new(
                        [Linear::number(divisor.clone()), Linear::number(divisor.clone()), form.clone()],
                        &Reasons::none(),
                    )
                };
                keeping.gcds.extend(
                    self.checks[check]
                        .forms
                        .iter()
                        .filter(|_| divisor.is_positive() && !divisor.gcd(&prime).is_one())
                        .map(fact),
                );
            }
            let solve = |system: &System| {
                LocalSolver::new(system, self.cx).solve_all(vec![prime.clone()], Cap::Likely)
            };
            let kept = self
                .cx
                .within(KEEPING_EFFORT * keeping.cost() as u64, || solve(&keeping))?
                .and_then(Result::ok);
            let Some(solutions) =
                kept.map_or_else(|| solve(&tight).map(Result::ok), |kept| Ok(Some(kept)))?
            else {
                return Ok(false);
            };
            self.solutions.extend(solutions);
        }
        let mut raised = false;
        let (before, mut pinned) = (self.pinned.len(), self.pinned.iter().copied().collect::<Set<_>>());
        for (number, condition) in suspects {
            // A gcd that is forced to an excluded value can escape upwards.
            let allowed = condition.and_then(|condition| {
                self.checks[self.checks.len() + condition - self.conditions()].allowed()
            });
            if let Some(allowed) = allowed.filter(|allowed| allowed.greatest.is_none())
                && let Some(top) = allowed.excluded.iter().max()
            {
                raised |= std::mem::replace(&mut self.duties[allowed.var.index()].floor, top.clone()) != *top;
            }
            for solution in
                (0..self.solutions.len()).filter(|&i| !self.solutions[i].prime.gcd(&number).is_one())
            {
                let conditions = condition.map_or(0..self.conditions(), |only| only..only + 1);
                self.pinned.extend(
                    conditions.map(|condition| (solution, condition)).filter(|&pin| pinned.insert(pin)),
                );
            }
        }
        Ok(raised || self.pinned.len() > before)
    }
}
