//! Choosing a [split](super::region) for a system on which peeling is [stuck](super::stuck).
//!
//! `stuck.rs` has an integer point that meets the linear constraints of a conjunction, but perhaps not its
//! divisibilities `f | g` or its gcds. A *split* gives the cases that a form, or a quotient `g / f`, is below
//! some number, equal to it, or above it. The cases below and above are *regions*, to be split again.
//! *Peeling* is the failed search for a good order of the variables (`system/peel.rs`). It leaves some
//! coordinates *in play*, and some divisors *blocked*: they must divide forms over those coordinates. A
//! *check* is a constraint as a test on points.
//!
//! A split leaves the current point in neither of its parts, unless it only fixes the sign of a divisor. It
//! must come from a finite set, so that the regions run out. The first of these that applies is taken:
//!
//! 1. on a disequation that the point breaks;
//! 2. on a blocked divisor that must [divide a constant](super::factoring);
//! 3. on a variable with few values, in the multiple of a blocked divisor;
//! 4. on a quotient by a blocked divisor, or on that divisor's sign or value;
//! 5. if no divisor is blocked, on the value of a bounded form.

use super::factoring::Factoring;
use super::region::{Region, Split, Subject};
use crate::base::{Context, Counter, Stop};
use crate::divisibility::system::checks::Check;
use crate::divisibility::system::facts::System;
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::peel::{Blocked, Multiple, Peeling};
use crate::divisibility::tuning::{MAX_RANGED, NARROW_RANGE, SMALL_QUOTIENT};
use crate::lia::{Polyhedron, Side};
use crate::num::{Int, Lattice, LeastConstant, Linear, Var};

/// What is known of one stuck system that helps to choose its splits. All forms are over the system's own
/// variables.
pub struct Splitter<'a> {
    system: &'a System,
    /// The blocked divisors, each with those forms of its basis that are not proportional to it.
    blocked: Vec<Blocked>,
    /// The blocked divisor that divides the least constant, if any divides one.
    factoring: Option<Factoring>,
    /// The coordinates that peeling left in play. If no divisor is blocked, they are bounded.
    in_play: Vec<Linear>,
    /// The bounded form whose values are being gone through, once one has been chosen.
    enumerated: Option<Linear>,
    findings: &'a Findings,
    cx: &'a Context,
}

/// How good a factoring is to split on. Less is better, and the fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FactoringRank {
    constant: Int,
    /// Whether the system does not state that the divisor divides a constant. That then follows through other
    /// divisors, which are better split on first.
    is_indirect: bool,
}

/// A variable with two bounds. The narrowest is least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BoundedVar {
    width: Int,
    var: Var,
}

/// A blocked divisor and one of its multiples, at the current point.
struct QuotientCandidate<'a> {
    divisor: &'a Linear,
    multiple: &'a Multiple,
    divisor_value: Int,
    /// The value of the multiple over the absolute value of the divisor, rounded down. It is 0 if the divisor is
    /// zero.
    quotient: Int,
    /// Whether the divisor divides the multiple at the point.
    is_exact: bool,
}

/// How good a quotient is to split on. Less is better, and the fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QuotientRank {
    /// The absolute value of the number that the split will be at, but at least [`SMALL_QUOTIENT`]. A small
    /// number has few others below it to go through.
    split_at: Int,
    /// A divisibility that the point breaks is better, since its split has no equation to solve.
    is_exact: bool,
    abs_quotient: Int,
}

impl<'a> QuotientCandidate<'a> {
    fn new(divisor: &'a Linear, divisor_value: Int, multiple: &'a Multiple, point: &[Int]) -> Self {
        let value = multiple.form.eval(point);
        let quotient =
            if divisor_value.is_zero() { Int::ZERO } else { value.div_floor(&divisor_value.abs()) };
        Self { divisor, multiple, is_exact: divisor_value.divides(&value), divisor_value, quotient }
    }

    fn rank(&self) -> QuotientRank {
        let split_at = self.quotient.abs().min(self.divisor_value.abs()).max(SMALL_QUOTIENT.into());
        QuotientRank { split_at, is_exact: self.is_exact, abs_quotient: self.quotient.abs() }
    }
}

impl<'a> Splitter<'a> {
    /// Collects what `peeling` has left blocked and in play. A linear system needs no `peeling`, since only
    /// its disequations can be broken.
    pub fn new(
        system: &'a System,
        peeling: Option<&Peeling>,
        findings: &'a Findings,
        cx: &'a Context,
    ) -> Result<Self, Stop> {
        let mut splitter = Self {
            system,
            blocked: Vec::new(),
            factoring: None,
            in_play: Vec::new(),
            enumerated: None,
            findings,
            cx,
        };
        let Some(peeling) = peeling else { return Ok(splitter) };

        // Peeling has changed coordinates, and the splits are made in the system's own.
        let history = peeling.history();
        let restored = |form: &Linear| {
            let mut form = form.clone();
            history.restore_form(&mut form);
            form
        };
        splitter.in_play = peeling.remaining.iter().map(|&var| restored(&Linear::var(var))).collect();
        for blocked in &peeling.blocked {
            let restore =
                |old: &Multiple| Multiple { form: restored(&old.form), reasons: old.reasons.clone() };
            let multiples = blocked.multiples.iter().map(restore).collect();
            splitter.blocked.push(Blocked { divisor: restored(&blocked.divisor), multiples });
        }
        splitter.factoring = splitter.best_factoring()?;
        // The quotient of a divisor's own multiple is the same everywhere, so there is nothing to split on.
        for Blocked { divisor, multiples } in &mut splitter.blocked {
            let direction = divisor.primitive();
            multiples.retain(|multiple| multiple.form.primitive() != direction);
        }
        Ok(splitter)
    }

    /// Of the blocked divisors that must divide a constant, the one with the least [`FactoringRank`]. It is
    /// `None` if none divides a constant.
    fn best_factoring(&self) -> Result<Option<Factoring>, Stop> {
        let mut best = None;
        let mut best_rank = None;
        for Blocked { divisor, multiples } in &self.blocked {
            // The divisor divides every integer combination of its multiples. The lattice of those
            // combinations tells the least positive constant among them.
            let mut lattice = Lattice::default();
            for Multiple { form, reasons } in multiples {
                lattice.insert(form.clone(), reasons.clone(), self.cx)?;
            }
            let Some(LeastConstant { value: constant, reasons }) = lattice.constant() else { continue };
            let is_stated = self
                .system
                .divisibilities
                .iter()
                .any(|fact| fact.divisor == *divisor && fact.multiple.is_constant());
            let rank = FactoringRank { constant: constant.clone(), is_indirect: !is_stated };
            if best_rank.as_ref().is_none_or(|best_rank| rank < *best_rank) {
                best = Some(Factoring::new(divisor.clone(), constant.clone(), reasons.clone()));
                best_rank = Some(rank);
            }
        }
        Ok(best)
    }

    /// Chooses a split at `point`, which is in `region`, meets the linear constraints, and fails the `broken`
    /// checks.
    pub fn split(&mut self, point: &[Int], broken: &[&Check], region: &Region) -> Result<Split, Stop> {
        // f != 0  gives  f <= -1 or f >= 1.
        for check in broken {
            if let Check::NonZero(row) = check {
                let at_zero = Split::at(Subject::Value(row.form.clone()), Int::ZERO, row.reasons.clone());
                return Ok(Split { value: None, ..at_zero });
            }
        }
        if let Some(factoring) = &mut self.factoring {
            self.findings.note(|| {
                let constant = Linear::number(factoring.constant.clone());
                Finding::Implied(self.system.meaning(&factoring.divisor), self.system.meaning(&constant))
            });
            return factoring.split(point, self.cx);
        }
        if let Some(var) = self.narrow_var_of_multiple(point) {
            return Ok(self.split_on_value(Linear::var(var), point));
        }
        if let Some(candidate) = self.best_quotient(point) {
            return Ok(self.split_on_quotient(candidate, region));
        }
        let form = match &self.enumerated {
            Some(form) => form.clone(),
            None => self.choose_bounded_form(broken)?,
        };
        self.enumerated = Some(form.clone());
        Ok(self.split_on_value(form, point))
    }

    /// Splits at the value that a bounded form has at `point`.
    fn split_on_value(&self, form: Linear, point: &[Int]) -> Split {
        self.cx.count(Counter::ValueSplits);
        self.findings.note(|| Finding::Values(self.system.meaning(&form)));
        let value = form.eval(point);
        Split::at_value(form, value)
    }

    /// The variable with the fewest values in the multiple of a blocked divisor, if that is the cheaper thing
    /// to split on.
    ///
    /// To split on the divisor or the quotient takes up to about the square root of the multiple in cases. To
    /// fix the variables of the multiple makes it a constant, which can be factored.
    fn narrow_var_of_multiple(&self, point: &[Int]) -> Option<Var> {
        let is_blocked = |divisor: &Linear| self.blocked.iter().any(|blocked| blocked.divisor == *divisor);
        let mut candidates = Vec::new();
        for fact in self.system.divisibilities.iter().filter(|fact| is_blocked(&fact.divisor)) {
            if let Some(narrowest) = fact.multiple.vars().filter_map(|var| self.bounded_var(var)).min()
                && narrowest.width < NARROW_RANGE.into()
                && (&narrowest.width + SMALL_QUOTIENT).pow(2) < fact.multiple.eval(point).abs()
            {
                candidates.push(narrowest);
            }
        }
        candidates.into_iter().min().map(|narrowest| narrowest.var)
    }

    /// `var` with the distance between its own two bounds, if it has both.
    fn bounded_var(&self, var: Var) -> Option<BoundedVar> {
        // `x + c >= 0` and `-x + d >= 0` are `c + d` apart.
        let tightest_constant = |direction: Linear| {
            let bounds = self.system.inequalities.iter().filter(|row| row.form.terms() == direction.terms());
            bounds.map(|row| &row.form.constant).min()
        };
        let width = tightest_constant(Linear::var(var))? + tightest_constant(-Linear::var(var))?;
        Some(BoundedVar { width, var })
    }

    /// The pair of a blocked divisor and a multiple whose split is at the smallest number, or `None` if no
    /// divisor is blocked.
    ///
    /// This choice makes the search end. The divisor that is largest at the point has a quotient whose
    /// absolute value is bounded, by a number that does not depend on the point. The split that is chosen is
    /// at no larger a number, so it comes from a finite set.
    fn best_quotient(&self, point: &[Int]) -> Option<QuotientCandidate<'_>> {
        let candidates = self.blocked.iter().flat_map(|Blocked { divisor, multiples }| {
            let value = divisor.eval(point);
            multiples
                .iter()
                .map(move |multiple| QuotientCandidate::new(divisor, value.clone(), multiple, point))
        });
        candidates.min_by_key(QuotientCandidate::rank)
    }

    /// Splits on the quotient `g / f`. It splits on the value of `f` instead if that is zero or smaller than
    /// the quotient, and on the sign of `f` if the region does not fix that yet.
    fn split_on_quotient(&self, candidate: QuotientCandidate, region: &Region) -> Split {
        let QuotientCandidate { divisor, multiple, divisor_value, quotient, is_exact } = candidate;
        self.findings
            .note(|| Finding::Implied(self.system.meaning(divisor), self.system.meaning(&multiple.form)));
        if divisor_value.is_zero() || divisor_value.abs() < quotient.abs() {
            self.cx.count(Counter::ValueSplits);
            return Split::at_value(divisor.clone(), divisor_value);
        }
        // Bounds on a quotient are linear only where the sign of the divisor is known.
        let abs_divisor = if divisor_value.is_negative() { -divisor } else { divisor.clone() };
        if !region.keeps_positive(&abs_divisor, &Subject::Value(divisor.clone())) {
            return Split::at_value(divisor.clone(), Int::ZERO);
        }
        self.cx.count(Counter::QuotientSplits);
        let subject = Subject::Quotient { multiple: multiple.form.clone(), divisor: abs_divisor };
        let reasons = multiple.reasons.clone();
        if is_exact {
            // f | g  gives  g <= (q - 1)|f|  or  g = q|f|  or  g >= (q + 1)|f|.
            Split::at(subject, quotient, reasons)
        } else {
            // f | g  gives  g <= q|f|  or  g >= (q + 1)|f|, and the point is strictly between the two.
            Split { subject, above: Some(&quotient + 1), value: None, below: Some(quotient), reasons }
        }
    }

    /// A bounded form whose values are to be gone through. It is the one with the fewest values among the
    /// first [`MAX_RANGED`] candidates, and the forms of the broken checks are listed first.
    fn choose_bounded_form(&self, broken: &[&Check]) -> Result<Linear, Stop> {
        let cx = self.cx;
        let mut candidates: Vec<Linear> = Vec::new();
        for check in broken {
            candidates.extend(check.forms().filter(|form| !form.is_constant()).map(Linear::homogeneous));
            if let Some(result) = check.loose_result() {
                candidates.push(Linear::var(result.var));
            }
            candidates.extend(check.forms().flat_map(Linear::vars).map(Linear::var));
        }
        // A form is known to be bounded if it is a rational combination of the coordinates in play.
        let bounded = Lattice::of(&self.in_play, cx)?;
        candidates.retain(|form| bounded.least_multiple(form).is_some());
        candidates.extend(self.in_play.iter().cloned());

        let mut polyhedron = Polyhedron::new(self.system.vars, &self.system.inequalities, cx);
        let is_feasible = polyhedron.check(cx)?.is_ok();
        let mut narrowest = Linear::default();
        let mut least_width = None;
        for form in candidates.iter().take(MAX_RANGED).map(Linear::primitive) {
            let width = if is_feasible { width_along(&mut polyhedron, &form, cx)? } else { Int::ZERO };
            if least_width.as_ref().is_none_or(|least| width < *least) {
                narrowest = form;
                least_width = Some(width);
            }
        }
        Ok(narrowest)
    }
}

/// The distance between the integer bounds of a form that is bounded on the non-empty `polyhedron`.
fn width_along(polyhedron: &mut Polyhedron, form: &Linear, cx: &Context) -> Result<Int, Stop> {
    let greatest = polyhedron.end(form, Side::Upper, cx)?.value;
    let least = polyhedron.end(form, Side::Lower, cx)?.value;
    Ok(greatest - least)
}
