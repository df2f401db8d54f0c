//! Lifting: giving the variables values one at a time, by the Chinese remainder theorem.
//!
//! Once a divisor has a value, its divisibilities become congruences on the later variables. Each
//! variable takes the value nearest its target that meets its congruences, its bounds and the
//! non-congruences that the gcds amount to. Where none does, [`Pins`] are added and the pass repeated.

use super::pins::{Pins, Suspect};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::system::checks::{Allowed, Check, Test, checks_of, fill_in_gcds, loose_gcds};
use crate::divisibility::system::facts::{System, scattered};
use crate::divisibility::tuning::{BLAMED_CANDIDATES, CANDIDATES, MAX_MODEL_BITS, MAX_PASSES};
use crate::lia::Side;
use crate::num::{Congruences, Int, Linear, Progression, Var, nearest};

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
    let loose = loose_gcds(system);
    let (mut order, rest): (Vec<Var>, Vec<Var>) = order.iter().partition(|var| loose[var.index()].is_some());
    order.extend(rest);
    let mut system = system.clone();
    system.reorder(&order);
    cx.tick(8 * system.cost())?;
    let target: Vec<Int> = order.iter().map(|var| target[var.index()].clone()).collect();
    let checks = checks_of(&system);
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

/// What one variable has to answer for.
#[derive(Clone, Default)]
struct Duties<'a> {
    /// The checks that it leads, by index.
    checks: Vec<usize>,
    /// The divisibilities whose divisor it leads.
    divisibilities: Vec<(&'a Linear, &'a Linear)>,
    /// The inequalities that hold it.
    inequalities: Vec<&'a Linear>,
    /// The index of the loose gcd whose value it is, and what that may be.
    loose: Option<(usize, &'a Allowed)>,
    /// For a loose gcd, a number that the common divisor must exceed.
    floor: Int,
}

struct Lifter<'a> {
    system: &'a System,
    checks: &'a [Check<'a>],
    duties: Vec<Duties<'a>>,
    pins: Pins<'a>,
    /// What the last pass blamed, found for each variable, and ended with.
    suspects: Vec<Suspect>,
    strains: Vec<Strain>,
    last_point: Vec<Int>,
    scatter: usize,
    cx: &'a Context,
}

impl<'a> Lifter<'a> {
    fn new(system: &'a System, checks: &'a [Check<'a>], scatter: usize, cx: &'a Context) -> Self {
        let mut duties = vec![Duties::default(); system.vars];
        for (i, check) in checks.iter().enumerate() {
            check.leading_var().inspect(|var| duties[var.index()].checks.push(i));
        }
        let loose: Vec<_> = checks[checks.len() - system.gcds.len()..].iter().map(Check::allowed).collect();
        for (gcd, allowed) in loose.iter().enumerate() {
            allowed.inspect(|&allowed| duties[allowed.var.index()].loose = Some((gcd, allowed)));
        }
        for (f, g, _) in system.all_divisibilities() {
            f.leading_var().inspect(|var| duties[var.index()].divisibilities.push((f, g)));
        }
        for row in &system.inequalities {
            row.form.vars().for_each(|var| duties[var.index()].inequalities.push(&row.form));
        }
        let (pins, strains) = (Pins::new(system, loose), vec![Strain::default(); system.vars]);
        Self {
            system,
            checks,
            duties,
            pins,
            suspects: Vec::new(),
            strains,
            last_point: vec![Int::ZERO; system.vars],
            scatter,
            cx,
        }
    }

    /// The checks end with those of the gcds.
    fn first_gcd_check(&self) -> usize {
        self.checks.len() - self.system.gcds.len()
    }

    /// Assigns every variable. It carries on past one that has no good value, to find all suspects.
    fn pass(&mut self, target: &[Int]) -> Result<Pass, Stop> {
        let Ok(mut congruences) = self.system.triangular(self.cx)? else { return Ok(Pass::Stuck) };
        if !self.pins.impose(&mut congruences, self.cx)? {
            return Ok(Pass::Stuck);
        }
        let (mut point, mut stuck) = (target.to_vec(), false);
        for var in 0..point.len() {
            let Some(line) = congruences.choices(&point[..var]) else { return Ok(Pass::Stuck) };
            if line.modulus.bits() > MAX_MODEL_BITS {
                return Ok(if stuck || !self.pins.is_empty() { Pass::Stuck } else { Pass::TooLarge });
            }
            self.strains[var] = Strain { spacing: line.modulus.bits(), cramped: false };
            let suspects = self.suspects.len();
            if !self.assign(var, &line, &mut point, &mut congruences)? {
                stuck = true;
                self.strains[var].cramped = self.suspects.len() == suspects;
                point[var] = line.at_least(&target[var]);
            }
        }
        self.last_point.clone_from(&point);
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
            let (Test::Gcd, [h, f, g]) = (&self.checks[i].test, self.checks[i].forms) else {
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
        let start = gentle[0].iter().fold(point[var].clone(), |start, low| start.max(low.clone()));
        let start = gentle[1].iter().fold(start, |start, high| start.min(high.clone()));
        let mut start = line.at_least(&(start - line.modulus.div_floor(&Int::from(2))));
        let (mut step, mut pinned_primes, loose) = (line.modulus.clone(), Int::ONE, self.duties[var].loose);
        if let Some((gcd, _)) = loose {
            // Any common divisor in range will do, if it agrees with the pins. The gcd is checked later.
            let (factor, primes) = self.pins.valuations(gcd);
            (start, step, pinned_primes) = (Int::ZERO, step * factor, primes);
            low = low.max(Some(&self.duties[var].floor + 1));
        } else if let Some(value) = self.dictated(var, point) {
            (low, high) = (Some(value.clone()), Some(value));
        }
        if loose.is_some() || (low.is_some() && low == high) {
            gentle = [low.clone(), high.clone()];
        }
        let is_gentle = |value: &Int| {
            gentle[0].iter().all(|low| value >= low) && gentle[1].iter().all(|high| value <= high)
        };
        let mut suspects: Vec<Suspect> = Vec::new();
        let mut skips = if self.scatter > 0 { self.cx.below(self.scatter) } else { 0 };
        let rivals = self.system.divisibilities.len() + self.system.gcds.len();
        let tries =
            CANDIDATES + skips + if self.duties[var].divisibilities.is_empty() { 0 } else { 8 * rivals };
        let others =
            nearest(&start, &step, low.as_ref(), high.as_ref()).take(tries).filter(|value| !is_gentle(value));
        let candidates = nearest(&start, &step, gentle[0].as_ref(), gentle[1].as_ref()).chain(others);
        let (mark, mut fallback) = (congruences.mark(), None);
        for (tried, value) in candidates.take(tries).enumerate() {
            point[var] = value;
            if let Some((_, allowed)) = loose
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
            for (i, Suspect { number, gcd }) in suspects.iter().enumerate() {
                let number =
                    suspects[..i].iter().fold(Int::ONE, |lcm, earlier| lcm.lcm(&earlier.number.gcd(number)));
                self.suspects.extend((!number.is_one()).then_some(Suspect { number, gcd: *gcd }));
            }
            return Ok(false);
        };
        point[var] = value;
        Ok(self.try_value(var, point, congruences)?.is_ok())
    }

    /// Runs the checks that `var` leads and adds its congruences, or says which primes are to blame.
    fn try_value(
        &self,
        var: usize,
        point: &[Int],
        congruences: &mut Congruences,
    ) -> Result<Result<(), Option<Suspect>>, Stop> {
        for &i in &self.duties[var].checks {
            let check = &self.checks[i];
            self.cx.tick(4 * check.forms.len() * point[var].cost())?;
            if !check.holds(point) {
                let (wanted, f, g) = match (&check.test, check.forms) {
                    (Test::Gcd, [h, f, g]) => (h.eval(point), f, g),
                    (Test::LooseGcd(allowed), [f, g]) => (point[allowed.var.index()].clone(), f, g),
                    _ => return Ok(Err(None)),
                };
                let gcd = f.eval(point).gcd(&g.eval(point));
                let excess = (!gcd.is_zero()).then(|| gcd.div_exact(&gcd.gcd(&wanted)));
                return Ok(Err(
                    excess.map(|number| Suspect { number, gcd: Some(i - self.first_gcd_check()) })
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
                return Ok(Err(Some(Suspect { number: clash, gcd: None })));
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
        let Some(mut progress) = self.pins.extend(&suspects, &self.last_point, self.cx)? else {
            return Ok(false);
        };
        // A gcd that is forced to an excluded value can escape upwards.
        let gcds = &self.checks[self.first_gcd_check()..];
        for allowed in suspects.iter().filter_map(|suspect| gcds[suspect.gcd?].allowed()) {
            if let (None, Some(top)) = (&allowed.greatest, allowed.excluded.iter().max()) {
                progress |=
                    std::mem::replace(&mut self.duties[allowed.var.index()].floor, top.clone()) != *top;
            }
        }
        Ok(progress)
    }
}
