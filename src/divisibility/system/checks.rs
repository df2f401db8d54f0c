//! A system as tests on points, for the tactics that try values.
//!
//! A gcd is *loose* if its value is a variable that nothing else mentions but its own bounds and
//! disequations. That variable need not be searched for: it follows from the arguments.

use super::facts::{Fact, System};
use crate::base::Reasons;
use crate::num::{Int, Linear, Var};

/// The values that a loose gcd may take.
#[derive(Clone, Debug)]
pub struct Allowed {
    pub var: Var,
    pub least: Int,
    pub greatest: Option<Int>,
    pub excluded: Vec<Int>,
    pub reasons: Reasons,
}

impl Allowed {
    pub fn any(var: Var) -> Self {
        Self { var, least: Int::ZERO, greatest: None, excluded: Vec::new(), reasons: Reasons::none() }
    }

    pub fn contains(&self, value: &Int) -> bool {
        *value >= self.least
            && self.greatest.as_ref().is_none_or(|most| value <= most)
            && !self.excluded.contains(value)
    }
}

#[derive(Clone, Debug)]
pub enum Test {
    NonNegative,
    NonZero,
    Divides,
    DoesNotDivide,
    Gcd,
    /// The forms are the two arguments.
    LooseGcd(Allowed),
}

#[derive(Clone, Debug)]
pub struct Check<'a> {
    pub test: Test,
    pub forms: &'a [Linear],
    pub reasons: &'a Reasons,
}

impl Check<'_> {
    pub fn holds(&self, point: &[Int]) -> bool {
        let value = |i: usize| self.forms[i].eval(point);
        match &self.test {
            Test::NonNegative => !value(0).is_negative(),
            Test::NonZero => !value(0).is_zero(),
            Test::Divides => value(0).divides(&value(1)),
            Test::DoesNotDivide => !value(0).divides(&value(1)),
            Test::Gcd => value(0) == value(1).gcd(&value(2)),
            Test::LooseGcd(allowed) => allowed.contains(&value(0).gcd(&value(1))),
        }
    }

    pub fn allowed(&self) -> Option<&Allowed> {
        if let Test::LooseGcd(allowed) = &self.test { Some(allowed) } else { None }
    }

    pub fn leading_var(&self) -> Option<Var> {
        self.forms.iter().filter_map(Linear::leading_var).max()
    }
}

/// Gives the variables of loose gcds their values.
pub fn fill_in_gcds(checks: &[Check], point: &mut [Int]) {
    for check in checks {
        if let Some(allowed) = check.allowed() {
            point[allowed.var.index()] = check.forms[0].eval(point).gcd(&check.forms[1].eval(point));
        }
    }
}

/// For each variable of a simplified system, what it may be if it is the value of a loose gcd.
pub fn loose_gcds(system: &System) -> Vec<Option<Allowed>> {
    let mut mentions = vec![0; system.vars];
    system.forms().flat_map(Linear::vars).for_each(|var| mentions[var.index()] += 1);
    let mut loose = vec![None; system.vars];
    for var in system.gcds.iter().filter_map(|gcd| gcd.forms[0].as_var()) {
        loose[var.index()] = Some(Allowed::any(var));
    }
    let bounds = system.inequalities.iter().map(|row| (row, true));
    for (row, is_bound) in bounds.chain(system.disequations.iter().map(|row| (row, false))) {
        let [(var, a)] = row.form.terms() else { continue };
        let Some(allowed) = loose[var.index()].as_mut().filter(|_| a.is_unit()) else { continue };
        let value = -&row.form.constant * a;
        match (is_bound, a.is_positive()) {
            (false, _) => allowed.excluded.push(value),
            (true, true) => allowed.least = value.max(allowed.least.clone()),
            (true, false) => allowed.greatest = allowed.greatest.take().into_iter().chain([value]).min(),
        }
        allowed.reasons.add(&row.reasons);
        mentions[var.index()] -= 1;
    }
    loose.into_iter().zip(mentions).map(|(allowed, mentions)| allowed.filter(|_| mentions == 1)).collect()
}

/// The system for solving modulo primes, in which each loose gcd that `is_free` asks for nothing.
pub fn without_loose_gcds(system: &System, is_free: impl Fn(&Allowed) -> bool) -> System {
    let (loose, mut rest) = (loose_gcds(system), system.clone());
    for gcd in &mut rest.gcds {
        if gcd.forms[0].as_var().and_then(|var| loose[var.index()].as_ref()).is_some_and(&is_free) {
            gcd.forms = [1, 1, 1].map(Linear::number);
        }
    }
    rest
}

/// The tests of a simplified system, the cheap ones first and those of the gcds last.
pub fn checks_of(system: &System) -> Vec<Check<'_>> {
    let mut loose = loose_gcds(system);
    let mut checks = Vec::new();
    for (rows, test) in [(&system.inequalities, Test::NonNegative), (&system.disequations, Test::NonZero)] {
        for row in
            rows.iter().filter(|row| row.form.leading_var().is_none_or(|var| loose[var.index()].is_none()))
        {
            checks.push(Check {
                test: test.clone(),
                forms: std::slice::from_ref(&row.form),
                reasons: &row.reasons,
            });
        }
    }
    for (facts, test) in
        [(&system.divisibilities, Test::Divides), (&system.non_divisibilities, Test::DoesNotDivide)]
    {
        checks.extend(facts.iter().map(|Fact { forms, reasons }| Check {
            test: test.clone(),
            forms,
            reasons,
        }));
    }
    for Fact { forms, reasons } in &system.gcds {
        checks.push(match forms[0].as_var().and_then(|var| loose[var.index()].take()) {
            Some(allowed) => Check { test: Test::LooseGcd(allowed), forms: &forms[1..], reasons },
            None => Check { test: Test::Gcd, forms, reasons },
        });
    }
    checks
}
