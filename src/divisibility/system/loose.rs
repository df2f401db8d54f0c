//! The gcds whose result needs no search.
//!
//! A gcd is *loose* if its result is a variable that nothing else mentions but its own bounds and
//! disequations. That is how a comparison of a gcd with constants reaches the oracle: `gcd(x, y) >= 5` is
//! `h = gcd(x, y)` and `h >= 5`. A search need not guess `h`. It can choose `x` and `y`, compute their gcd,
//! and see whether that value is allowed.
//!
//! The *oracle* is the procedure that decides a *system*, a conjunction of linear constraints, divisibilities
//! and gcds. Its searches for values (`checks.rs`, `lift/`) ask here which variables they can leave out.

use super::facts::{GcdFact, System};
use crate::base::{IdVec, Reasons};
use crate::lia::Constraint;
use crate::num::{Int, Linear, Var};

/// The values that a gcd may take. The default allows all that a gcd can take, from 0 upwards.
#[derive(Clone, Debug, Default)]
pub struct Allowed {
    pub least: Int,
    pub greatest: Option<Int>,
    pub excluded: Vec<Int>,
}

impl Allowed {
    pub fn contains(&self, value: &Int) -> bool {
        *value >= self.least
            && self.greatest.as_ref().is_none_or(|greatest| value <= greatest)
            && !self.excluded.contains(value)
    }

    /// Whether no value of a gcd is ruled out.
    pub fn is_everything(&self) -> bool {
        self.least.is_zero() && self.greatest.is_none() && self.excluded.is_empty()
    }
}

/// The result of a loose gcd, and all that the system says about it.
#[derive(Clone, Debug)]
pub struct LooseResult {
    pub var: Var,
    pub allowed: Allowed,
    /// The reasons of the bounds and disequations that make up `allowed`.
    pub reasons: Reasons,
}

/// The loose gcds of a system.
pub struct LooseGcds {
    by_result: IdVec<Var, Option<LooseResult>>,
}

/// A row that speaks of one candidate alone.
struct Absorbed<'a> {
    result: &'a mut LooseResult,
    /// The value of the candidate at which the row's form is zero.
    root: Int,
}

impl LooseGcds {
    /// Finds the loose gcds. A bound counts as a variable's own only with the coefficient 1 or -1. After
    /// `simplify.rs` every bound on one variable is like that, since it divides out common factors.
    pub fn of(system: &System) -> Self {
        // Any variable that is the result of a gcd is a candidate.
        let mut loose = Self { by_result: vec![None; system.vars].into() };
        for var in system.gcds.iter().filter_map(|gcd| gcd.result.as_var()) {
            loose.by_result[var] =
                Some(LooseResult { var, allowed: Allowed::default(), reasons: Reasons::none() });
        }

        // Count where each variable occurs, leaving out the candidates' own bounds and disequations.
        let mut mentions: IdVec<Var, usize> = vec![0; system.vars].into();
        for var in system.forms().flat_map(Linear::vars) {
            mentions[var] += 1;
        }
        for row in &system.inequalities {
            let Some(Absorbed { result, root: end }) = loose.absorb(row) else { continue };
            mentions[result.var] -= 1;
            let allowed = &mut result.allowed;
            if row.form.leading_coefficient().is_positive() {
                allowed.least = end.max(allowed.least.clone());
            } else if allowed.greatest.as_ref().is_none_or(|greatest| end < *greatest) {
                allowed.greatest = Some(end);
            }
        }
        for row in &system.disequations {
            let Some(Absorbed { result, root: value }) = loose.absorb(row) else { continue };
            mentions[result.var] -= 1;
            result.allowed.excluded.push(value);
        }

        // A candidate is loose if its one remaining mention is the gcd itself.
        for var in system.variables() {
            if mentions[var] != 1 {
                loose.by_result[var] = None;
            }
        }
        loose
    }

    /// If the form of `row` is `h + c` or `-h + c` for a candidate `h`, adds the row's reasons to the
    /// candidate's, and gives the candidate and the value of `h` at which the form is zero. Any other row
    /// gives `None`.
    fn absorb(&mut self, row: &Constraint) -> Option<Absorbed<'_>> {
        let [(var, sign)] = row.form.terms() else { return None };
        let result = self.by_result[*var].as_mut()?;
        if !sign.is_unit() {
            return None;
        }
        result.reasons.add(&row.reasons);
        // `sign * var + c` is zero at `var = -c * sign`, because `sign` is its own inverse.
        Some(Absorbed { result, root: -&row.form.constant * sign })
    }

    /// Whether `var` is the result of a loose gcd. A variable that was added to the system afterwards is not.
    pub fn is_result(&self, var: Var) -> bool {
        self.by_result.get(var).is_some_and(Option::is_some)
    }

    /// What is known of the loose result, if `form` is exactly the variable of one.
    pub fn get(&self, form: &Linear) -> Option<&LooseResult> {
        self.by_result[form.as_var()?].as_ref()
    }

    /// Moves out the result of `gcd`, if that gcd is loose.
    pub fn take(&mut self, gcd: &GcdFact) -> Option<LooseResult> {
        self.by_result[gcd.result.as_var()?].take()
    }

    /// The results, by increasing variable.
    pub fn results(&self) -> impl Iterator<Item = &LooseResult> {
        self.by_result.iter().flatten()
    }
}

/// A copy of the system for solving modulo primes, in which the loose gcds that `is_dropped` picks ask for
/// nothing. They become `1 = gcd(1, 1)`, so that the other gcds keep their positions.
pub fn without_loose_gcds(system: &System, is_dropped: impl Fn(&Allowed) -> bool) -> System {
    let loose = LooseGcds::of(system);
    let mut rest = system.clone();
    for gcd in &mut rest.gcds {
        if loose.get(&gcd.result).is_some_and(|result| is_dropped(&result.allowed)) {
            gcd.result = Linear::number(1);
            gcd.left = Linear::number(1);
            gcd.right = Linear::number(1);
        }
    }
    rest
}
