//! Choosing a split for a system on which peeling is stuck: on the divisors of a constant if a divisor must
//! divide one, else on a multiple with few values, else on a quotient, else on the value of a bounded form.

use crate::base::{Context, Counter, Reasons, Stop};
use crate::divisibility::system::checks::{Check, Test};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::peel::{Blocked, Peeling};
use crate::divisibility::tuning::{
    FIRST_FACTORING_STEPS, MAX_RANGED, NARROW_RANGE, SMALL_QUOTIENT, WALKING_SHARE,
};
use crate::lia::{Polyhedron, Side};
use crate::num::{Divisors, Int, Lattice, Linear};

/// What a split is about: a form, or the quotient of a form by a positive divisor.
pub type Subject = (Linear, Option<Linear>);

/// Inequalities from splits. A later one on the same subject and side replaces the earlier.
pub type Region = Vec<(Subject, Side, Linear)>;

/// A region falls into the part below, the part above, and perhaps an equation between them.
pub struct Split {
    subject: Subject,
    /// The greatest value of the part below, and the least of the part above.
    ends: [Option<Int>; 2],
    pub value: Option<Int>,
    /// Why nothing else is possible.
    pub reasons: Reasons,
}

impl Split {
    fn at(subject: Subject, value: Int, reasons: Reasons) -> Self {
        Self { subject, ends: [Some(&value - 1), Some(&value + 1)], value: Some(value), reasons }
    }

    /// The form that is zero where the subject has the given value.
    pub fn excess(&self, value: &Int) -> Linear {
        let (form, unit) = &self.subject;
        form.combine(&Int::ONE, &-value, unit.as_ref().unwrap_or(&Linear::number(1)))
    }
}

/// A blocked divisor that divides a constant.
struct Factoring {
    divisor: Linear,
    constant: Int,
    reasons: Reasons,
    /// Whether the divisibility is only derived. The divisors in between are then better split on first.
    is_indirect: bool,
    /// Known once the constant has been factored.
    divisors: Option<Divisors>,
    /// Factoring and walking through the values take turns, so that whichever is quicker wins.
    next_attempt: u64,
    steps: u64,
}

pub struct Splitter<'a> {
    findings: &'a Findings,
    cx: &'a Context,
    system: &'a System,
    blocked: Vec<Blocked>,
    factoring: Option<Factoring>,
    /// The variables in play, as forms over the system's.
    bounded: Vec<Linear>,
    narrowest: Option<Linear>,
}

/// The lower or upper part of a region that was split.
pub fn narrowed(region: &Region, split: &Split, part: Side) -> Option<Region> {
    let excess = split.excess(split.ends[part as usize].as_ref()?);
    let mut rows: Region =
        region.iter().filter(|row| row.0 != split.subject || row.1 != part).cloned().collect();
    rows.push((split.subject.clone(), part, if part == Side::Lower { -excess } else { excess }));
    Some(rows)
}

impl<'a> Splitter<'a> {
    pub fn new(
        system: &'a System,
        peeling: Option<&Peeling>,
        findings: &'a Findings,
        cx: &'a Context,
    ) -> Result<Self, Stop> {
        let mut splitter = Self {
            findings,
            cx,
            system,
            blocked: Vec::new(),
            factoring: None,
            bounded: Vec::new(),
            narrowest: None,
        };
        let Some(peeling) = peeling else { return Ok(splitter) };
        let history = peeling.history();
        let restored = |mut form: Linear| {
            history.restore_form(&mut form);
            form
        };
        splitter.bounded = peeling.remaining.iter().map(|&var| restored(Linear::var(var))).collect();
        for Blocked { divisor, multiples } in &peeling.blocked {
            let (divisor, mut lattice) = (restored(divisor.clone()), Lattice::default());
            let mut multiples: Vec<_> =
                multiples.iter().map(|(form, reasons)| (restored(form.clone()), reasons.clone())).collect();
            multiples
                .iter()
                .try_for_each(|(form, reasons)| lattice.insert(form.clone(), reasons.clone(), cx))?;
            let is_indirect = !system
                .divisibilities
                .iter()
                .any(|fact| fact.forms[0] == divisor && fact.forms[1].is_constant());
            if let Some((constant, reasons)) = lattice.constant()
                && splitter
                    .factoring
                    .as_ref()
                    .is_none_or(|best| (constant, is_indirect) < (&best.constant, best.is_indirect))
            {
                let (divisor, constant, reasons) = (divisor.clone(), constant.clone(), reasons.clone());
                splitter.factoring = Some(Factoring {
                    divisor,
                    constant,
                    reasons,
                    is_indirect,
                    divisors: None,
                    next_attempt: 0,
                    steps: FIRST_FACTORING_STEPS,
                });
            }
            multiples.retain(|(form, _)| form.primitive() != divisor.primitive());
            splitter.blocked.push(Blocked { divisor, multiples });
        }
        Ok(splitter)
    }

    pub fn split(&mut self, point: &[Int], broken: &[&Check], region: &Region) -> Result<Split, Stop> {
        if let Some(check) = broken.iter().find(|check| matches!(check.test, Test::NonZero)) {
            return Ok(Split {
                value: None,
                ..Split::at((check.forms[0].clone(), None), Int::ZERO, check.reasons.clone())
            });
        }
        if let Some(factoring) = &mut self.factoring {
            let forms = [&factoring.divisor, &Linear::number(factoring.constant.clone())]
                .map(|form| self.system.meaning(form));
            self.findings.note(|| Finding::Implied(forms[0].clone(), forms[1].clone()));
            return factoring.split(point, self.cx);
        }
        if let Some(form) = self.narrow_multiple(point) {
            self.cx.count(Counter::ValueSplits);
            self.findings.note(|| Finding::Values(self.system.meaning(&form)));
            return Ok(Split::at((form.clone(), None), form.eval(point), Reasons::none()));
        }
        if let Some(split) = self.split_quotient(point, region) {
            return Ok(split);
        }
        let form = match self.narrowest.take() {
            Some(form) => form,
            None => self.choose_bounded_form(broken)?,
        };
        self.cx.count(Counter::ValueSplits);
        self.findings.note(|| Finding::Values(self.system.meaning(&form)));
        self.narrowest = Some(form.clone());
        Ok(Split::at((form.clone(), None), form.eval(point), Reasons::none()))
    }

    /// The variable with the fewest values among those in the multiples of blocked divisors, if there are far more
    /// quotients at `point`.
    fn narrow_multiple(&self, point: &[Int]) -> Option<Linear> {
        let reach = |direction: &Linear| {
            self.system
                .inequalities
                .iter()
                .filter(|row| row.form.terms() == direction.terms())
                .map(|row| &row.form.constant)
                .min()
        };
        let width = |var: &Linear| Some(reach(var)? + reach(&-var)?);
        let facts = self
            .system
            .divisibilities
            .iter()
            .filter(|fact| self.blocked.iter().any(|blocked| blocked.divisor == fact.forms[0]));
        let candidates = facts.filter_map(|fact| {
            let widths: Vec<_> =
                fact.forms[1].vars().map(Linear::var).filter_map(|var| Some((width(&var)?, var))).collect();
            widths.into_iter().min().filter(|(width, _)| {
                *width < NARROW_RANGE.into()
                    && (width + SMALL_QUOTIENT).pow(2) < fact.forms[1].eval(point).abs()
            })
        });
        candidates.min().map(|(_, var)| var)
    }

    /// Splits on a quotient that is small at `point`. The largest divisor has one that is bounded, so
    /// any choice that is no larger comes from a finite set.
    fn split_quotient(&self, point: &[Int], region: &Region) -> Option<Split> {
        let mut best: Option<((Int, bool, Int), _, _, &Reasons, _)> = None;
        for Blocked { divisor, multiples } in &self.blocked {
            let size = divisor.eval(point);
            for (multiple, reasons) in multiples {
                let value = multiple.eval(point);
                let quotient = if size.is_zero() { Int::ZERO } else { value.div_floor(&size.abs()) };
                let key = (
                    quotient.abs().min(size.abs()).max(SMALL_QUOTIENT.into()),
                    size.divides(&value),
                    quotient.abs(),
                );
                if best.as_ref().is_none_or(|(least, ..)| key < *least) {
                    best = Some((key, divisor, multiple, reasons, quotient));
                }
            }
        }
        let ((_, exact, _), divisor, multiple, reasons, quotient) = best?;
        let size = divisor.eval(point);
        let own: Subject = (divisor.clone(), None);
        let signed = if size.is_negative() { -divisor } else { divisor.clone() };
        let has_sign = region
            .iter()
            .any(|row| row.0 == own && row.2.terms() == signed.terms() && row.2.constant < signed.constant);
        self.findings.note(|| Finding::Implied(self.system.meaning(divisor), self.system.meaning(multiple)));
        if size.is_zero() || size.abs() < quotient.abs() {
            self.cx.count(Counter::ValueSplits);
            return Some(Split::at(own, size, Reasons::none()));
        } else if !has_sign {
            return Some(Split::at(own, Int::ZERO, Reasons::none()));
        }
        self.cx.count(Counter::QuotientSplits);
        let split = Split::at((multiple.clone(), Some(signed)), quotient.clone(), reasons.clone());
        Some(if exact {
            split
        } else {
            Split { ends: [Some(quotient.clone()), Some(quotient + 1)], value: None, ..split }
        })
    }

    /// A bounded form with few values, preferably one that a broken constraint depends on.
    fn choose_bounded_form(&self, broken: &[&Check]) -> Result<Linear, Stop> {
        let cx = self.cx;
        let span = Lattice::of(&self.bounded, cx)?;
        let mut candidates: Vec<Linear> = Vec::new();
        for check in broken {
            let own = check.allowed().map(|allowed| Linear::var(allowed.var));
            let forms = check.forms.iter().map(Linear::homogeneous).chain(own);
            candidates.extend(
                forms
                    .chain(check.forms.iter().flat_map(Linear::vars).map(Linear::var))
                    .filter(|form| !form.is_zero()),
            );
        }
        candidates.retain(|form| span.least_multiple(form).is_some());
        candidates.extend(self.bounded.iter().cloned());
        let mut polyhedron = Polyhedron::new(self.system.vars, &self.system.inequalities, cx);
        let (mut best, feasible) = ((None, Linear::default()), polyhedron.check(cx)?.is_ok());
        for form in candidates.iter().take(MAX_RANGED).map(Linear::primitive) {
            let mut end = |side| Ok(if feasible { polyhedron.end(&form, side, cx)?.0 } else { Int::ZERO });
            let range = end(Side::Upper)? - end(Side::Lower)?;
            if best.0.as_ref().is_none_or(|least| range < *least) {
                best = (Some(range), form);
            }
        }
        Ok(best.1)
    }
}

impl Factoring {
    /// Splits at the divisors of the constant on either side of the point.
    fn split(&mut self, point: &[Int], cx: &Context) -> Result<Split, Stop> {
        let value = self.divisor.eval(point);
        let mut split = Split::at((self.divisor.clone(), None), value.clone(), self.reasons.clone());
        split.value = split.value.filter(|value| value.divides(&self.constant));
        if self.divisors.is_none() && cx.steps() >= self.next_attempt {
            cx.count(Counter::Factorisations);
            self.divisors = cx.within(self.steps, || Divisors::of(&self.constant, cx))?;
            (self.next_attempt, self.steps) = (cx.steps() + self.steps / WALKING_SHARE, self.steps * 2);
        }
        split.ends = match &self.divisors {
            Some(divisors) => divisors.around(&value, cx)?,
            None => {
                let (below, above) =
                    ((&value - 1).min(self.constant.clone()), (&value + 1).max(-&self.constant));
                [below, above].map(|end| (end.abs() <= self.constant).then_some(end))
            }
        };
        Ok(split)
    }
}
