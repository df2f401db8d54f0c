//! The oracle's search. At each node: simplify, split into independent parts, try the tactics from
//! cheap to costly, and then peel. That ends in an increasing [`leaf`](super::leaf), or gets
//! [`stuck`](super::stuck) and branches on an equation, which removes a dimension.

use super::finite::FiniteSearch;
use super::intervals::Intervals;
use super::module::Module;
use super::peel::Peeling;
use super::repair::repair;
use super::{Failure, Finding, Outcome, System, attempt, settle};
use crate::base::{Context, Counter, Reasons, Stop, Tactic};
use crate::lia::{Constraint, Side};
use crate::num::{Changes, Int, Linear, Var};
use std::cell::{Cell, RefCell};

/// The budget of a tactic below the root, per step of one pass over the system.
const INNER_EFFORT: u64 = 200;
/// The search for a small model is a courtesy, so it gets few steps.
const SMALL_MODEL_STEPS: u64 = 30_000;
const SMALL_MODEL_WIDTHS: [usize; 3] = [5, 17, 65];
/// When an exhaustive search is possible, it is the best hope, so it gets several tactics' steps.
const FINITE_SHARE: u64 = 6;
/// Bounds with longer constants count as far: first those of machine words, then all but the smallest.
const FAR_BITS: [u64; 2] = [30, 6];
/// Each level removes a dimension. The cap keeps the call stack safe.
const MAX_DEPTH: usize = 800;

/// A model, or `None` if one exists but is too large to build or was not wanted.
pub type Witness = Option<Vec<Int>>;

pub struct Search<'a> {
    pub cx: &'a Context,
    /// The steps that each tactic gets at the root.
    effort: u64,
    /// The first tag that is free for a branching assumption.
    first_tag: usize,
    depth: Cell<usize>,
    /// How many of the enclosing levels are branches, and not deductions.
    branches: Cell<usize>,
    /// Off while only a refutation would be of use.
    pub wants_model: Cell<bool>,
    pub findings: Option<RefCell<Vec<Finding>>>,
}

impl<'a> Search<'a> {
    pub fn new(system: &System, effort: u64, cx: &'a Context) -> Self {
        let first_tag =
            Reasons::union(system.parts().map(|part| part.1)).iter().last().map_or(0, |tag| tag + 1);
        Self {
            cx,
            effort,
            first_tag,
            depth: Cell::new(0),
            branches: Cell::new(0),
            wants_model: Cell::new(true),
            findings: None,
        }
    }

    pub fn note(&self, finding: impl FnOnce() -> Finding) {
        if let Some(mut findings) = self.findings.as_ref().map(RefCell::borrow_mut) {
            let finding = finding();
            if findings.len() < 64 && !findings.contains(&finding) {
                findings.push(finding);
            }
        }
    }

    /// Two tags that no enclosing branch uses.
    pub fn branch_tags(&self) -> [usize; 2] {
        [0, 1].map(|i| self.first_tag + 2 * self.depth.get() + i)
    }

    /// Solves a branch of the current node.
    pub fn descend(&self, system: System) -> Result<Result<Witness, Reasons>, Stop> {
        self.branches.update(|branches| branches + 1);
        let outcome = self.proceed(system);
        self.branches.update(|branches| branches - 1);
        outcome
    }

    /// Solves a system that is equivalent to the current node's.
    fn proceed(&self, system: System) -> Result<Result<Witness, Reasons>, Stop> {
        if self.depth.get() == MAX_DEPTH {
            return Err(Stop::Depth);
        }
        self.depth.update(|depth| depth + 1);
        let outcome = self.solve(system);
        self.depth.update(|depth| depth - 1);
        settle(outcome)
    }

    /// Solves the `first` of two cases under a new tag. If its conflict rests on that tag, the rest of the
    /// conflict is the reason for the `second`.
    fn branch(
        &self,
        first: impl FnOnce(&Reasons) -> System,
        second: impl FnOnce(&Reasons) -> System,
    ) -> Outcome<Witness> {
        let [tag, _] = self.branch_tags();
        let mut conflict = match self.descend(first(&Reasons::single(tag)))? {
            Ok(witness) => return Ok(witness),
            Err(conflict) => conflict,
        };
        if !conflict.remove(tag) {
            return Err(conflict.into());
        }
        Ok(self.descend(second(&conflict))??)
    }

    /// Solves the system where `form` is not zero, and then where it is.
    pub fn branch_on_zero(&self, system: &System, form: &Linear) -> Outcome<Witness> {
        let non_zero = |case: &Reasons| {
            let mut system = system.clone();
            system.disequations.push(Constraint::new(form.clone(), case));
            system
        };
        self.branch(non_zero, |why| system.assuming(form.clone(), why))
    }

    pub fn solve(&self, mut system: System) -> Outcome<Witness> {
        self.cx.count(Counter::OracleNodes);
        let (vars, mut changes) = (system.vars, Changes::default());
        system.simplify(&mut changes, self.cx).inspect_err(|_| self.note(|| Finding::Plain))?;
        let mut parts = system.components();
        parts.sort_by_key(|(vars, _)| vars.len());
        let mut point = Some(vec![Int::ZERO; system.vars]);
        for (names, part) in parts {
            point = point.zip(self.solve_connected(&part)?).map(|(mut point, values)| {
                names.iter().zip(values).for_each(|(var, value)| point[var.index()] = value);
                point
            });
        }
        Ok(point.map(|mut point| {
            changes.restore_point(&mut point);
            point.truncate(vars);
            point
        }))
    }

    fn steps_for(&self, system: &System) -> u64 {
        let inner = INNER_EFFORT * system.cost() as u64;
        if self.branches.get() == 0 { self.effort.max(inner) } else { inner.max(self.effort >> 8) }
    }

    fn solve_connected(&self, system: &System) -> Outcome<Witness> {
        if system.goal.is_none()
            && system.divisibilities.len() + system.non_divisibilities.len() + system.gcds.len() == 0
        {
            return self.solve_stuck(system, None);
        }
        if let Some(i) = system.gcds.iter().position(|gcd| gcd.forms[2].is_zero()) {
            return self.branch_on_absolute_value(system, i);
        }
        let (steps, mut derived) = (self.steps_for(system), Vec::new());
        let modules = system.modules(self.cx)?;
        if self.cx.uses(Tactic::ModuleBounds)
            && let Some(equation) = self.compare_modules(system, &modules, &mut derived)?
        {
            return Ok(self.proceed(system.assuming(equation.form, &equation.reasons))??);
        }
        if self.cx.uses(Tactic::EarlyLocal) {
            self.solve_locally_early(system, steps, &mut derived)?;
        }
        let intervals = self
            .cx
            .uses(Tactic::Intervals)
            .then(|| self.propagate_intervals(system, &derived))
            .transpose()?;
        if let Some(intervals) = &intervals {
            if let Some(fixed) = with_fixed_variables(system, intervals) {
                return Ok(self.proceed(fixed)??);
            }
            if system.goal.is_none()
                && let Some(point) = self.try_values(system, intervals, steps)?
            {
                return Ok(Some(point));
            }
        }
        if system.goal.is_none()
            && self.cx.uses(Tactic::Repair)
            && self.wants_model.get()
            && self.findings.is_none()
        {
            let rounds = if self.branches.get() == 0 { (self.effort >> 18).clamp(4, 64) as usize } else { 2 };
            if let Some(point) = attempt(self.cx, steps, || repair(system, rounds, self.cx))? {
                self.cx.fired(Tactic::Repair);
                return Ok(Some(point));
            }
        }
        self.peel(system, &modules, steps)
    }

    fn peel(&self, system: &System, modules: &[Module], steps: u64) -> Outcome<Witness> {
        let peeling = Peeling::new(system, modules, self.cx)?;
        if peeling.remaining.is_empty() {
            return self.solve_increasing(system, &peeling);
        }
        if self.branches.get() == 0
            && system.goal.is_none()
            && self.cx.uses(Tactic::FarBounds)
            && let Some(point) = self.solve_without_far_bounds(system, steps)?
        {
            return Ok(Some(point));
        }
        self.solve_stuck(system, Some(&peeling))
    }

    /// `h = gcd(f, 0)` says that `h` is `f` or `-f`.
    fn branch_on_absolute_value(&self, system: &System, gcd: usize) -> Outcome<Witness> {
        let mut rest = system.clone();
        let gcd = rest.gcds.swap_remove(gcd);
        let [h, f, _] = &gcd.forms;
        self.branch(
            |case| rest.assuming(h - f, case),
            |why| rest.assuming(h.clone() + f, &why.with(&gcd.reasons)),
        )
    }

    /// Searches near zero, and then exhaustively if the ranges are small.
    fn try_values(&self, system: &System, intervals: &Intervals, steps: u64) -> Outcome<Option<Vec<Int>>> {
        let checks = system.checks();
        let finite = FiniteSearch::new(system.vars, &checks, intervals);
        let search = |tactic: Tactic, width: usize| {
            let outcome = finite.search(width, self.cx);
            if matches!(outcome, Ok(Some(_)) | Err(Failure::Unsat(_))) {
                self.cx.fired(tactic);
            }
            outcome.inspect_err(|failure| {
                matches!(failure, Failure::Unsat(_))
                    .then(|| self.note(|| Finding::Exhausted))
                    .unwrap_or_default()
            })
        };
        if self.cx.uses(Tactic::SmallModels)
            && self.wants_model.get()
            && self.findings.is_none()
            && self.branches.get() < 2
        {
            let widening = || {
                SMALL_MODEL_WIDTHS
                    .iter()
                    .find_map(|&width| search(Tactic::SmallModels, width).transpose())
                    .transpose()
            };
            if let Some(point) = attempt(self.cx, SMALL_MODEL_STEPS.max(steps >> 7), widening)? {
                return Ok(Some(point));
            }
        }
        match finite.width().filter(|&width| self.cx.uses(Tactic::FiniteDomain) && (width as u64) < steps / 8)
        {
            Some(width) => attempt(self.cx, FINITE_SHARE * steps, || search(Tactic::FiniteDomain, width)),
            None => Ok(None),
        }
    }

    /// A refutation without the far bounds stands, and a model without them may happen to meet them.
    fn solve_without_far_bounds(&self, system: &System, steps: u64) -> Outcome<Option<Vec<Int>>> {
        let mut kept = system.inequalities.len();
        for bits in FAR_BITS {
            let mut near = system.clone();
            let is_far =
                |row: &Constraint| row.form.constant.is_positive() && row.form.constant.bits() > bits;
            near.inequalities.retain(|row| !is_far(row));
            // A gcd is non-negative however far away that bound is.
            near.inequalities
                .extend(system.gcds.iter().map(|gcd| Constraint::new(gcd.forms[0].clone(), &gcd.reasons)));
            let dropped = system.inequalities.iter().filter(|row| is_far(row)).count();
            if std::mem::replace(&mut kept, system.inequalities.len() - dropped) == kept {
                continue;
            }
            let found = attempt(self.cx, steps, || {
                Ok(self.descend(near)?.inspect_err(|_| self.cx.fired(Tactic::FarBounds))?)
            })?;
            if let Some(point) = found
                .filter(|point| system.inequalities.iter().all(|row| !row.form.eval(point).is_negative()))
            {
                self.cx.fired(Tactic::FarBounds);
                return Ok(Some(point));
            }
        }
        Ok(None)
    }
}

/// The system with an equation for each variable whose interval is one point, if there is any.
fn with_fixed_variables(system: &System, intervals: &Intervals) -> Option<System> {
    let equation = |var: Var| {
        let (low, high) = intervals.of_var(var, Side::Lower).zip(intervals.of_var(var, Side::Upper))?;
        (low.0 == high.0).then(|| Constraint::new(Linear::var(var) - &low.0, &low.1.with(&high.1)))
    };
    let equations: Vec<Constraint> = (0..system.vars).map(Var::new).filter_map(equation).collect();
    (!equations.is_empty()).then(|| System { equations, ..system.clone() })
}
