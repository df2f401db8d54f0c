//! Linear programming over a list of inequalities, with reasons.
//!
//! A *polyhedron* is the set of rational points that satisfy some inequalities `form >= 0`. This is the simplex as the
//! procedures for integers, products, divisibility and proofs use it, with no Boolean search. They add forms, and get
//! back a point, an optimum, or the [`Reasons`] of the inequalities that conflict.
//!
//! The variables stand for integers, so each inequality is rounded as it is added: `2*x >= 1` becomes `x >= 1`.
//!
//! To the simplex, each inequality is a bound on one variable. If its form has several, that is a *slack*, a new
//! variable that names their sum. The *tag* of a bound is a number by which the simplex names it in a conflict.

use super::constraint::Constraint;
use super::simplex::optimise::{Optimum, optimise};
use super::simplex::{Column, Fraction, Side, Simplex, Tag};
use crate::base::{Context, Justified, Map, OrConflict, Reasons, Stop};
use crate::num::{Int, Linear, Var};

/// The polyhedron's variables are the simplex's columns, under the same numbers.
pub(super) fn column_of(var: Var) -> Column {
    Column::new(var.index())
}

pub(super) fn var_of(column: Column) -> Var {
    Var::new(column.index())
}

/// A form without its constant, written as `factor * var`.
struct Multiple {
    factor: Int,
    var: Column,
}

impl Multiple {
    /// Asserts `factor * var >= least`, as a bound of `var`. Gives `false` if that crosses its other bound.
    fn require_at_least(&self, least: &Int, tag: Tag, simplex: &mut Simplex) -> bool {
        let side = Side::Lower.through(&self.factor);
        simplex.tighten(self.var, side, side.round(least, &self.factor), tag)
    }
}

/// A simplex over variables `0..vars`, to which inequalities can be added and taken back.
#[derive(Debug, Default)]
pub struct Polyhedron {
    pub simplex: Simplex,
    /// The number of coordinates of a point.
    pub(super) vars: usize,
    /// The slack of each sum with coprime coefficients, which all its multiples share.
    slacks: Map<Linear<Column>, Column>,
    /// The reasons of each inequality. Its index here is the tag of its bound.
    reasons: Vec<Reasons>,
    /// The reasons of a contradiction that showed as soon as an inequality was added: a negative constant, or two
    /// bounds of one variable that cross.
    contradiction: Option<Reasons>,
}

impl Polyhedron {
    /// The polyhedron of `inequalities` over the variables `0..vars`. It has no valid point before [`Self::check`].
    pub fn new(vars: usize, inequalities: &[Constraint], cx: &Context) -> Self {
        let mut polyhedron = Self { vars, ..Self::default() };
        for _ in 0..vars {
            polyhedron.simplex.add_var();
        }
        polyhedron.require_all(inequalities, cx);
        polyhedron
    }

    /// Adds a variable that is not a coordinate, so that [`Self::point`] and [`Self::is_integral`] leave it out.
    pub fn add_var(&mut self) -> Var {
        var_of(self.simplex.add_var())
    }

    /// Writes a non-constant `form`, without its constant, as a multiple of one variable. That may be a new slack.
    fn as_multiple(&mut self, form: &Linear, cx: &Context) -> Multiple {
        let summands = form.terms().iter().map(|(var, a)| (column_of(*var), a.clone())).collect();
        let primitive = Linear::new(summands, Int::ZERO).primitive();
        let factor = form.leading_coefficient().div_exact(primitive.leading_coefficient());
        let var = match primitive.as_var() {
            Some(var) => var,
            None => *self.slacks.entry(primitive).or_insert_with_key(|form| self.simplex.add_slack(form, cx)),
        };
        Multiple { factor, var }
    }

    /// Adds `form >= 0`. If that makes the polyhedron empty, the next [`Self::check`] says so.
    pub fn require(&mut self, form: &Linear, reasons: &Reasons, cx: &Context) {
        cx.spend(4 * form.cost());
        if form.is_constant() {
            if form.constant.is_negative() {
                self.contradiction = Some(reasons.clone());
            }
            return;
        }
        let multiple = self.as_multiple(form, cx);
        let tag = self.reasons.len() as Tag;
        self.reasons.push(reasons.clone());
        if !multiple.require_at_least(&-&form.constant, tag, &mut self.simplex) {
            self.contradiction = Some(self.explain(&self.simplex.conflict));
        }
    }

    fn require_all(&mut self, inequalities: &[Constraint], cx: &Context) {
        for inequality in inequalities {
            self.require(&inequality.form, &inequality.reasons, cx);
        }
    }

    /// Runs `work`, and takes back the inequalities that it adds. No contradiction may have shown before the call, as
    /// after a successful [`Self::check`], since this forgets it.
    pub fn trying<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.simplex.mark();
        let tags = self.reasons.len();
        let result = work(self);
        self.simplex.undo(mark);
        self.reasons.truncate(tags);
        self.contradiction = None;
        result
    }

    /// Erases the reasons of the inequalities so far. They still hold, but no later conflict names them.
    pub(super) fn forget_reasons(&mut self) {
        self.reasons.fill(Reasons::none());
    }

    /// The reasons of the inequalities with these tags.
    fn explain(&self, tags: &[Tag]) -> Reasons {
        Reasons::union(tags.iter().map(|&tag| &self.reasons[tag as usize]))
    }

    /// Moves to a rational point, or gives the reasons why there is none.
    pub fn check(&mut self, cx: &Context) -> Result<OrConflict<()>, Stop> {
        if let Some(reasons) = &self.contradiction {
            return Ok(Err(reasons.clone()));
        }
        let has_point = self.simplex.check(cx)?;
        Ok(if has_point { Ok(()) } else { Err(self.explain(&self.simplex.conflict)) })
    }

    /// The reasons why no rational point of the polyhedron satisfies all the inequalities `forms`, or `None` if one
    /// does. The inequalities and their slacks are removed again, and the point then needs another [`Self::check`].
    pub fn refutes(&mut self, forms: &[Constraint], cx: &Context) -> Result<Option<Reasons>, Stop> {
        let old_vars = self.simplex.vars().len();
        let outcome = self.trying(|polyhedron| {
            polyhedron.require_all(forms, cx);
            polyhedron.check(cx)
        })?;
        for slack in self.simplex.vars().skip(old_vars) {
            self.slacks.remove(&self.simplex.form(slack));
        }
        let steps = self.simplex.truncate(old_vars);
        cx.spend(steps);
        Ok(outcome.err())
    }

    /// Moves to a point well inside this polyhedron: one where each of `forms` is at least its *margin*, as far as
    /// there is room. Where margins conflict, the widest are divided by `retreat` until they fit, so that scarce room
    /// is shared evenly.
    ///
    /// The polyhedron must have a point, and `retreat` must be above 1. Each form must be one of its inequalities, and
    /// not constant, so that margins of 0 always fit.
    pub fn move_inside(
        &mut self,
        forms: &[&Linear],
        mut margins: Vec<Int>,
        retreat: &Int,
        cx: &Context,
    ) -> Result<(), Stop> {
        let mut multiples = Vec::with_capacity(forms.len());
        let mut norms = Vec::with_capacity(forms.len());
        for form in forms {
            multiples.push(self.as_multiple(form, cx));
            norms.push(form.norm());
        }
        // The margins get the tags that follow those of the inequalities.
        let first_tag = self.reasons.len();
        let mark = self.simplex.mark();
        loop {
            cx.tick(2 * forms.len())?;
            let mut fits = true;
            for (i, multiple) in multiples.iter().enumerate() {
                let least = &margins[i] - &forms[i].constant;
                if !multiple.require_at_least(&least, (first_tag + i) as Tag, &mut self.simplex) {
                    fits = false;
                    break;
                }
            }
            if fits {
                fits = self.simplex.check(cx)?;
            }
            self.simplex.undo(mark);
            if fits {
                return Ok(());
            }
            // The width of a margin is measured against the norm of its form, the sum of the absolute values of the
            // coefficients, so that scaling a form changes nothing.
            let blamed =
                self.simplex.conflict.iter().filter_map(|&tag| (tag as usize).checked_sub(first_tag));
            let widths = blamed.clone().map(|i| margins[i].div_floor(&norms[i]));
            let widest = widths.max().expect("without its margins the polyhedron has a point");
            let allowed_width = widest.div_floor(retreat);
            for i in blamed {
                margins[i] = margins[i].clone().min(&allowed_width * &norms[i]);
            }
        }
    }

    /// A bound on the integer values of `form` towards `side`, with its reasons, or `None` if the form is unbounded
    /// that way. The bound is the rational optimum rounded inwards, so no integer point need reach it. The last check
    /// must have succeeded.
    pub fn extreme(
        &mut self,
        form: &Linear,
        side: Side,
        cx: &Context,
    ) -> Result<Option<Justified<Int>>, Stop> {
        if form.is_constant() {
            return Ok(Some(Justified { value: form.constant.clone(), reasons: Reasons::none() }));
        }
        let Multiple { factor, var } = self.as_multiple(form, cx);
        let optimum = optimise(&mut self.simplex, var, side.through(&factor), cx)?;
        Ok(optimum.map(|Optimum { bound, tags }| Justified {
            value: bound * factor + &form.constant,
            reasons: self.explain(&tags),
        }))
    }

    /// The lower or upper end of the range of `form`, as [`Self::extreme`] gives it. It panics if the form is unbounded
    /// that way.
    pub fn end(&mut self, form: &Linear, side: Side, cx: &Context) -> Result<Justified<Int>, Stop> {
        Ok(self.extreme(form, side, cx)?.expect("the form is bounded on this polyhedron"))
    }

    /// The variables that make up a point.
    pub(super) fn coordinates(&self) -> impl Iterator<Item = Column> + use<> {
        self.simplex.vars().take(self.vars)
    }

    /// The current value of `var`, as a fraction with a positive denominator.
    pub fn fraction(&self, var: Var) -> Fraction<&Int> {
        self.simplex.tableau.value(column_of(var))
    }

    /// The current point, with each coordinate rounded to the nearest integer.
    pub fn point(&self) -> Vec<Int> {
        self.coordinates().map(|var| self.simplex.nearest(var)).collect()
    }

    pub fn is_integral(&self) -> bool {
        self.coordinates().all(|var| self.simplex.is_integer(var))
    }
}
