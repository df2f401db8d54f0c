//! A system as tests on points, for the tactics that try values.
//!
//! A gcd is *loose* if its value is a variable that nothing else mentions but its own bounds and
//! disequations. That variable need not be searched for: it follows from the arguments.

use super::{Fact, System};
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
pub enum Relation {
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
    pub relation: Relation,
    pub forms: &'a [Linear],
    pub reasons: &'a Reasons,
}

impl Check<'_> {
    pub fn holds(&self, point: &[Int]) -> bool {
        let value = |i: usize| self.forms[i].eval(point);
        match &self.relation {
            Relation::NonNegative => !value(0).is_negative(),
            Relation::NonZero => !value(0).is_zero(),
            Relation::Divides => value(0).divides(&value(1)),
            Relation::DoesNotDivide => !value(0).divides(&value(1)),
            Relation::Gcd => value(0) == value(1).gcd(&value(2)),
            Relation::LooseGcd(allowed) => allowed.contains(&value(0).gcd(&value(1))),
        }
    }

    pub fn allowed(&self) -> Option<&Allowed> {
        if let Relation::LooseGcd(allowed) = &self.relation { Some(allowed) } else { None }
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

impl System {
    /// For each variable of a simplified system, what it may be if it is the value of a loose gcd.
    pub(super) fn loose_gcds(&self) -> Vec<Option<Allowed>> {
        let mut mentions = vec![0; self.vars];
        self.forms().flat_map(Linear::vars).for_each(|var| mentions[var.index()] += 1);
        let mut loose = vec![None; self.vars];
        for var in self.gcds.iter().filter_map(|gcd| gcd.forms[0].as_var()) {
            loose[var.index()] = Some(Allowed::any(var));
        }
        let bounds = self.inequalities.iter().map(|row| (row, true));
        for (row, is_bound) in bounds.chain(self.disequations.iter().map(|row| (row, false))) {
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
    pub(super) fn without_loose_gcds(&self, is_free: impl Fn(&Allowed) -> bool) -> Self {
        let (loose, mut rest) = (self.loose_gcds(), self.clone());
        for gcd in &mut rest.gcds {
            if gcd.forms[0].as_var().and_then(|var| loose[var.index()].as_ref()).is_some_and(&is_free) {
                gcd.forms = [1, 1, 1].map(Linear::number);
            }
        }
        rest
    }

    /// The tests of a simplified system, the cheap ones first and those of the gcds last.
    pub(super) fn checks(&self) -> Vec<Check<'_>> {
        let mut loose = self.loose_gcds();
        let mut checks = Vec::new();
        for (rows, relation) in
            [(&self.inequalities, Relation::NonNegative), (&self.disequations, Relation::NonZero)]
        {
            for row in rows
                .iter()
                .filter(|row| row.form.leading_var().is_none_or(|var| loose[var.index()].is_none()))
            {
                checks.push(Check {
                    relation: relation.clone(),
                    forms: std::slice::from_ref(&row.form),
                    reasons: &row.reasons,
                });
            }
        }
        for (facts, relation) in
            [(&self.divisibilities, Relation::Divides), (&self.non_divisibilities, Relation::DoesNotDivide)]
        {
            checks.extend(facts.iter().map(|Fact { forms, reasons }| Check {
                relation: relation.clone(),
                forms,
                reasons,
            }));
        }
        for Fact { forms, reasons } in &self.gcds {
            checks.push(match forms[0].as_var().and_then(|var| loose[var.index()].take()) {
                Some(allowed) => Check { relation: Relation::LooseGcd(allowed), forms: &forms[1..], reasons },
                None => Check { relation: Relation::Gcd, forms, reasons },
            });
        }
        checks
    }
}
