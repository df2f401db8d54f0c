//! What to do when peeling is stuck: take an integer point of the linear constraints, and split there.
//!
//! If some divisor is blocked, then wherever it is the largest blocked one, the forms in play are at
//! most proportional to it, so its multiples have finitely many quotients. If none is, the forms in
//! play have finitely many values. A split removes one quotient or value from a *region*, and the
//! equation for it is solved with one dimension less.

use super::checks::{Check, Relation, fill_in_gcds};
use super::peel::{Blocked, Peeling};
use super::search::{Search, Witness};
use super::{Finding, Outcome, System};
use crate::base::{Context, Counter, Reasons, Stop};
use crate::lia::{Constraint, Feasibility, Polyhedron, Side, solve_conjunction};
use crate::num::{Int, Lattice, Linear, primes};
use std::collections::VecDeque;

const FIRST_FACTORING_STEPS: u64 = 1 << 16;
/// Quotients up to this size are all as good as each other.
const SMALL_QUOTIENT: i64 = 8;
/// How many bounded forms have their ranges compared.
const MAX_RANGED: usize = 12;

/// What a split is about: a form, or the quotient of a form by a positive divisor.
type Subject = (Linear, Option<Linear>);

/// Inequalities from splits. A later one on the same subject and side replaces the earlier.
type Region = Vec<(Subject, Side, Linear)>;

/// A region falls into the part below, the part above, and perhaps an equation between them.
struct Split {
    subject: Subject,
    /// The greatest value of the part below, and the least of the part above.
    ends: [Option<Int>; 2],
    value: Option<Int>,
    /// Why nothing else is possible.
    reasons: Reasons,
}

impl Split {
    fn at(subject: Subject, value: Int, reasons: Reasons) -> Self {
        Self { subject, ends: [Some(&value - 1), Some(&value + 1)], value: Some(value), reasons }
    }

    /// The form that is zero where the subject has the given value.
    fn excess(&self, value: &Int) -> Linear {
        let (form, unit) = &self.subject;
        form.combine(&Int::ONE, &-value, unit.as_ref().unwrap_or(&Linear::number(1)))
    }
}

/// A blocked divisor that divides a constant.
struct Factoring {
    divisor: Linear,
    constant: Int,
    reasons: Reasons,
    /// Signed and sorted, once the constant has been factored.
    divisors: Option<Vec<Int>>,
    /// Factoring and walking through the values take turns, so that whichever is quicker wins.
    next_attempt: u64,
    steps: u64,
}

struct Splitter<'a> {
    search: &'a Search<'a>,
    system: &'a System,
    blocked: Vec<Blocked>,
    factoring: Option<Factoring>,
    /// The variables in play, as forms over the system's.
    bounded: Vec<Linear>,
    narrowest: Option<Linear>,
}

impl Search<'_> {
    /// A system with only linear constraints needs no `peeling`.
    pub(super) fn solve_stuck(&self, system: &System, peeling: Option<&Peeling>) -> Outcome<Witness> {
        let (checks, [region_tag, equation_tag]) = (system.checks(), self.branch_tags());
        let mut splitter = Splitter::new(self, system, peeling)?;
        let (mut regions, mut blame) = (VecDeque::from([Region::new()]), Reasons::none());
        while let Some(region) = regions.pop_front() {
            let rows: Vec<Constraint> = region
                .iter()
                .map(|row| Constraint::new(row.2.clone(), &Reasons::single(region_tag)))
                .collect();
            let mut conflict = match self.point_in(system, &rows)? {
                Err(conflict) => conflict,
                Ok(point) => {
                    let mut completed = point.clone();
                    fill_in_gcds(&checks, &mut completed);
                    let broken: Vec<&Check> =
                        checks.iter().filter(|check| !check.holds(&completed)).collect();
                    if broken.is_empty() && system.goal.is_none() {
                        return Ok(Some(completed));
                    }
                    let split = splitter.split(&point, &broken, &region)?;
                    let mut conflict = Reasons::single(equation_tag);
                    if let Some(value) = &split.value {
                        let mut branch = system.assuming(split.excess(value), &conflict);
                        branch.inequalities.extend(rows);
                        conflict = match self.descend(branch)? {
                            Ok(witness) => return Ok(witness),
                            Err(conflict) => conflict,
                        };
                    }
                    if conflict.remove(equation_tag) {
                        conflict.add(&split.reasons.with(&Reasons::single(region_tag)));
                        regions.extend(
                            Side::BOTH.into_iter().filter_map(|part| narrowed(&region, &split, part)),
                        );
                    }
                    conflict
                }
            };
            if !conflict.remove(region_tag) {
                return Err(conflict.into());
            }
            blame.add(&conflict);
        }
        Err(blame.into())
    }

    /// An integer point in a region, along which the goal, if there is one, must be unbounded.
    fn point_in(&self, system: &System, region: &[Constraint]) -> Result<Feasibility, Stop> {
        if let Some(goal) = &system.goal {
            let mut cone = Polyhedron::cone(system.vars, system.inequalities.iter().chain(region), self.cx);
            cone.require(&(goal.form.homogeneous() - 1), &goal.reasons, self.cx);
            if let Err(reasons) = cone.check(self.cx)? {
                return Ok(Err(reasons));
            }
        }
        let System { vars, inequalities, equations, .. } = system.linearised();
        let found = solve_conjunction(vars, [&inequalities, region].concat(), equations, self.cx)?;
        Ok(found
            .map(|point| point[..system.vars].to_vec())
            .inspect_err(|_| self.note(|| Finding::NoIntegerPoint)))
    }
}

/// The lower or upper part of a region that was split.
fn narrowed(region: &Region, split: &Split, part: Side) -> Option<Region> {
    let excess = split.excess(split.ends[part as usize].as_ref()?);
    let mut rows: Region =
        region.iter().filter(|row| row.0 != split.subject || row.1 != part).cloned().collect();
    rows.push((split.subject.clone(), part, if part == Side::Lower { -excess } else { excess }));
    Some(rows)
}

impl<'a> Splitter<'a> {
    fn new(search: &'a Search<'a>, system: &'a System, peeling: Option<&Peeling>) -> Result<Self, Stop> {
        let mut splitter = Self {
            search,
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
                .try_for_each(|(form, reasons)| lattice.insert(form.clone(), reasons.clone(), search.cx))?;
            if let Some((constant, reasons)) = lattice.constant()
                && splitter.factoring.as_ref().is_none_or(|best| *constant < best.constant)
            {
                let (divisor, constant, reasons) = (divisor.clone(), constant.clone(), reasons.clone());
                splitter.factoring = Some(Factoring {
                    divisor,
                    constant,
                    reasons,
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

    fn split(&mut self, point: &[Int], broken: &[&Check], region: &Region) -> Result<Split, Stop> {
        if let Some(check) = broken.iter().find(|check| matches!(check.relation, Relation::NonZero)) {
            return Ok(Split {
                value: None,
                ..Split::at((check.forms[0].clone(), None), Int::ZERO, check.reasons.clone())
            });
        }
        if let Some(factoring) = &mut self.factoring {
            let forms = [&factoring.divisor, &Linear::number(factoring.constant.clone())]
                .map(|form| self.system.meaning(form));
            self.search.note(|| Finding::Implied(forms[0].clone(), forms[1].clone()));
            return factoring.split(point, self.search.cx);
        }
        if let Some(split) = self.split_quotient(point, region) {
            return Ok(split);
        }
        let form = match self.narrowest.take() {
            Some(form) => form,
            None => self.choose_bounded_form(broken)?,
        };
        self.search.cx.count(Counter::ValueSplits);
        self.search.note(|| Finding::Values(self.system.meaning(&form)));
        self.narrowest = Some(form.clone());
        Ok(Split::at((form.clone(), None), form.eval(point), Reasons::none()))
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
        self.search.note(|| Finding::Implied(self.system.meaning(divisor), self.system.meaning(multiple)));
        if size.is_zero() || size.abs() < quotient.abs() {
            self.search.cx.count(Counter::ValueSplits);
            return Some(Split::at(own, size, Reasons::none()));
        } else if !has_sign {
            return Some(Split::at(own, Int::ZERO, Reasons::none()));
        }
        self.search.cx.count(Counter::QuotientSplits);
        let split = Split::at((multiple.clone(), Some(signed)), quotient.clone(), reasons.clone());
        Some(if exact {
            split
        } else {
            Split { ends: [Some(quotient.clone()), Some(quotient + 1)], value: None, ..split }
        })
    }

    /// A bounded form with few values, preferably one that a broken constraint depends on.
    fn choose_bounded_form(&self, broken: &[&Check]) -> Result<Linear, Stop> {
        let cx = self.search.cx;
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
            let mut end = |side| {
                Ok(if feasible {
                    polyhedron.extreme(&form, side, cx)?.unwrap_or_default().0
                } else {
                    Int::ZERO
                })
            };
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
            let positive = cx.within(self.steps, || primes::divisors(&self.constant, cx))?;
            self.divisors =
                positive.map(|all| all.iter().rev().map(|d| -d).chain(all.iter().cloned()).collect());
            (self.next_attempt, self.steps) = (cx.steps() + self.steps / 4, self.steps * 2);
        }
        split.ends = match &self.divisors {
            Some(all) => {
                let below = all.partition_point(|d| *d < value).checked_sub(1);
                [below.map(|i| all[i].clone()), all.get(all.partition_point(|d| *d <= value)).cloned()]
            }
            None => {
                let (below, above) =
                    ((&value - 1).min(self.constant.clone()), (&value + 1).max(-&self.constant));
                [below, above].map(|end| (end.abs() <= self.constant).then_some(end))
            }
        };
        Ok(split)
    }
}
