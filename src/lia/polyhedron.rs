//! Linear programming over a list of inequalities, with reasons.

use super::simplex::bounds::{Side, Simplex, Tag};
use super::simplex::column::Column;
use super::simplex::optimise::optimise;
use super::simplex::tableau::Cell;
use crate::base::{Context, Map, Reasons, Set, Stop};
use crate::num::{Int, Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

/// A linear form under some relation to zero, and the assumptions that it follows from.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub form: Linear,
    pub reasons: Reasons,
}

impl Constraint {
    pub fn new(form: Linear, reasons: &Reasons) -> Self {
        Self { form, reasons: reasons.clone() }
    }
}

/// Tightens `inequalities` (`form >= 0`), keeps only the strongest in each direction, and moves the
/// pairs that meet into `equations`. Fails with the reasons of a plain contradiction.
pub fn merge_parallel(
    inequalities: &mut Vec<Constraint>,
    equations: &mut Vec<Constraint>,
) -> Result<(), Reasons> {
    let mut all = std::mem::take(inequalities);
    all.iter_mut().for_each(|row| row.form = std::mem::take(&mut row.form).tightened());
    all.sort_by(|a, b| a.form.cmp_direction(&b.form).then_with(|| a.form.constant.cmp(&b.form.constant)));
    let mut all = all.into_iter().peekable();
    while let Some(first) = all.next() {
        let upwards = first.form.leading_coefficient().is_negative();
        let mut opposite = None;
        while let Some(next) = all.next_if(|next| next.form.cmp_direction(&first.form).is_eq()) {
            if next.form.leading_coefficient().is_negative() != upwards && !next.form.is_constant() {
                opposite.get_or_insert(next);
            }
        }
        match opposite {
            None if first.form.is_constant() && upwards => return Err(first.reasons),
            None if first.form.is_constant() => {}
            None => inequalities.push(first),
            Some(second) => match &first.form.constant + &second.form.constant {
                gap if gap.is_negative() => return Err(first.reasons.with(&second.reasons)),
                gap if gap.is_zero() => {
                    equations.push(Constraint::new(first.form, &first.reasons.with(&second.reasons)))
                }
                _ => inequalities.extend([first, second]),
            },
        }
    }
    Ok(())
}

/// The polyhedron's variables are the simplex's columns, under the same numbers.
fn column_of(var: Var) -> Column {
    Column::new(var.index())
}

pub(super) fn var_of(column: Column) -> Var {
    Var::new(column.index())
}

/// A simplex over variables `0..vars`, to which inequalities can be added and taken back.
#[derive(Debug, Default)]
pub struct Polyhedron {
    pub simplex: Simplex,
    vars: usize,
    slacks: Map<Linear<Column>, Column>,
    /// By tag.
    reasons: Vec<Reasons>,
    /// A contradiction that needed no pivot.
    crossed: Option<Reasons>,
}

impl Polyhedron {
    pub fn new(vars: usize, inequalities: &[Constraint], cx: &Context) -> Self {
        let mut polyhedron = Self { vars, ..Self::default() };
        (0..vars).for_each(|_| _ = polyhedron.simplex.add_var());
        inequalities.iter().for_each(|row| polyhedron.require(&row.form, &row.reasons, cx));
        polyhedron
    }

    /// The recession cone: the directions along which no inequality gets tighter.
    pub fn cone<'a>(
        vars: usize,
        inequalities: impl IntoIterator<Item = &'a Constraint>,
        cx: &Context,
    ) -> Self {
        let mut cone = Self::new(vars, &[], cx);
        inequalities.into_iter().for_each(|row| cone.require(&row.form.homogeneous(), &row.reasons, cx));
        cone
    }

    /// A further variable, which the methods that give whole points leave out.
    pub fn add_var(&mut self) -> Var {
        var_of(self.simplex.add_var())
    }

    /// The current value of `var`, as a numerator and a positive denominator.
    pub fn fraction(&self, var: Var) -> (&Int, &Int) {
        self.simplex.tableau.value(column_of(var))
    }

    /// Why `forms` cannot all be non-negative here, if they cannot. This leaves no row behind, and the point
    /// needs another check.
    pub fn refutes(&mut self, forms: &[Constraint], cx: &Context) -> Result<Option<Reasons>, Stop> {
        let vars = self.simplex.vars().len();
        let outcome = self.trying(|polyhedron| {
            forms.iter().for_each(|row| polyhedron.require(&row.form, &row.reasons, cx));
            polyhedron.check(cx)
        })?;
        self.simplex.vars().skip(vars).for_each(|var| _ = self.slacks.remove(&self.simplex.form(var)));
        cx.spend(self.simplex.truncate(vars));
        Ok(outcome.err())
    }

    /// A variable and a factor whose product is the non-constant `form` without its constant.
    fn variable_for(&mut self, form: &Linear, cx: &Context) -> (Column, Int) {
        let terms = form.terms().iter().map(|(var, a)| (column_of(*var), a.clone())).collect();
        let primitive = Linear::new(terms, Int::ZERO).primitive();
        let factor = form.leading_coefficient().div_exact(primitive.leading_coefficient());
        let var = primitive.as_var().unwrap_or_else(|| {
            *self.slacks.entry(primitive).or_insert_with_key(|form| self.simplex.add_slack(form, cx))
        });
        (var, factor)
    }

    /// Adds `form >= 0`.
    pub fn require(&mut self, form: &Linear, reasons: &Reasons, cx: &Context) {
        cx.spend(4 * form.cost());
        if form.is_constant() {
            if form.constant.is_negative() {
                self.crossed = Some(reasons.clone());
            }
            return;
        }
        let (var, factor) = self.variable_for(form, cx);
        let side = Side::Lower.through(&factor);
        self.reasons.push(reasons.clone());
        if !self.simplex.tighten(
            var,
            side,
            side.round(&-&form.constant, &factor),
            self.reasons.len() as Tag - 1,
        ) {
            self.crossed = Some(self.explain(&self.simplex.conflict));
        }
    }

    /// Runs `work`, and takes back the inequalities that it adds. It needs a polyhedron that is not
    /// plainly empty.
    pub fn trying<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, tags) = (self.simplex.mark(), self.reasons.len());
        let result = work(self);
        self.simplex.undo(mark);
        self.reasons.truncate(tags);
        self.crossed = None;
        result
    }

    /// Leaves the inequalities so far out of all later conflicts.
    fn forget_reasons(&mut self) {
        self.reasons.fill(Reasons::none());
    }

    fn explain(&self, tags: &[Tag]) -> Reasons {
        Reasons::union(tags.iter().map(|&tag| &self.reasons[tag as usize]))
    }

    /// Moves to a rational point, or gives the reasons why there is none.
    pub fn check(&mut self, cx: &Context) -> Result<Result<(), Reasons>, Stop> {
        Ok(match &self.crossed {
            Some(reasons) => Err(reasons.clone()),
            None if self.simplex.check(cx)? => Ok(()),
            None => Err(self.explain(&self.simplex.conflict)),
        })
    }

    /// Moves to a point of this non-empty polyhedron where each of its `forms` is at least its margin.
    /// Where margins conflict, the widest are divided by `retreat`, so scarce slack is shared evenly.
    pub fn move_inside(
        &mut self,
        forms: &[&Linear],
        mut margins: Vec<Int>,
        retreat: &Int,
        cx: &Context,
    ) -> Result<(), Stop> {
        let rows: Vec<_> = forms.iter().map(|form| (self.variable_for(form, cx), form.norm())).collect();
        let (first, mark) = (self.reasons.len(), self.simplex.mark());
        loop {
            cx.tick(2 * rows.len())?;
            let fits = rows.iter().enumerate().all(|(i, ((var, factor), _))| {
                let side = Side::Lower.through(factor);
                self.simplex.tighten(
                    *var,
                    side,
                    side.round(&(&margins[i] - &forms[i].constant), factor),
                    (first + i) as Tag,
                )
            });
            let fits = fits && self.simplex.check(cx)?;
            self.simplex.undo(mark);
            if fits {
                return Ok(());
            }
            let blamed = || self.simplex.conflict.iter().filter_map(|&tag| (tag as usize).checked_sub(first));
            let cap = blamed()
                .map(|i| margins[i].div_floor(&rows[i].1))
                .max()
                .expect("without its margins the polyhedron has a point")
                .div_floor(retreat);
            blamed().for_each(|i| margins[i] = margins[i].clone().min(&cap * &rows[i].1));
        }
    }

    /// The bound on the integer values of `form` towards `side`. The last check must have succeeded.
    pub fn extreme(
        &mut self,
        form: &Linear,
        side: Side,
        cx: &Context,
    ) -> Result<Option<(Int, Reasons)>, Stop> {
        if form.is_constant() {
            return Ok(Some((form.constant.clone(), Reasons::none())));
        }
        let (var, factor) = self.variable_for(form, cx);
        let found = optimise(&mut self.simplex, var, side.through(&factor), cx)?;
        Ok(found.map(|(bound, tags)| (bound * factor + &form.constant, self.explain(&tags))))
    }

    /// [`Self::extreme`], for a form that is known to be bounded.
    pub fn end(&mut self, form: &Linear, side: Side, cx: &Context) -> Result<(Int, Reasons), Stop> {
        Ok(self.extreme(form, side, cx)?.expect("the form is bounded on this polyhedron"))
    }

    /// The current point, rounded.
    pub fn point(&self) -> Vec<Int> {
        self.simplex.vars().take(self.vars).map(|var| self.simplex.nearest(var)).collect()
    }

    pub fn is_integral(&self) -> bool {
        self.simplex.vars().take(self.vars).all(|var| self.simplex.is_integer(var))
    }

    /// The current point, scaled to an integer direction.
    pub fn direction(&self) -> Linear {
        let values = self.simplex.vars().take(self.vars).map(|var| self.simplex.tableau.value(var));
        let point: Vec<BigRational> =
            values.map(|(n, d)| BigRational::new(n.clone().into(), d.clone().into())).collect();
        let scale = point.iter().fold(BigInt::from(1), |lcm, value| lcm.lcm(value.denom()));
        let direction = Linear::dense(point.iter().map(|value| (value * &scale).to_integer()), 0);
        if direction.is_zero() { direction } else { direction.div_exact(&direction.stride()) }
    }

    /// Of a cone and the forms that bound it: tells for each form whether it is zero on all of the
    /// cone, and moves to a point where all the others are positive.
    pub fn flat_forms(&mut self, forms: &[&Linear], cx: &Context) -> Result<Vec<bool>, Stop> {
        let units: Vec<Linear> = forms.iter().map(|form| form.homogeneous().tightened()).collect();
        let all: Set<&Linear> = units.iter().collect();
        let is_pinned = |var: Var| self.simplex.fixed(column_of(var)).is_some();
        let mut flat: Vec<bool> =
            units.iter().map(|form| form.vars().all(is_pinned) || all.contains(&-form)).collect();
        loop {
            let outcome = self.trying(|cone| {
                cone.forget_reasons();
                let mut strict: Vec<Vec<usize>> = Vec::new();
                let mut groups: Map<&Linear, usize> = Map::default();
                for (i, form) in units.iter().enumerate().filter(|(i, _)| !flat[*i]) {
                    // Parallel forms share one bound, so they must share its fate.
                    let group = *groups.entry(form).or_insert(strict.len());
                    strict.resize(strict.len().max(group + 1), Vec::new());
                    strict[group].push(i);
                    cone.require(&(form.clone() - 1), &Reasons::single(group), cx);
                }
                // Farkas: a positive combination of the forms in a conflict is zero, so each one is.
                let blamed = |conflict: Reasons| {
                    conflict.iter().flat_map(|group| strict[group].clone()).collect::<Vec<_>>()
                };
                cone.check(cx).map(|outcome| outcome.map_err(blamed))
            })?;
            match outcome {
                Ok(()) => return Ok(flat),
                Err(blamed) => blamed.into_iter().for_each(|i| flat[i] = true),
            }
        }
    }

    /// A basis of the directions over `vars` along which no bounded form changes.
    pub fn lineality(&mut self, vars: &[Var], cx: &Context) -> Result<Vec<Linear>, Stop> {
        let simplex = &mut self.simplex;
        let mut free = Vec::new();
        for var in vars.iter().copied().map(column_of) {
            cx.tick(1)?;
            if simplex.tags(var).next().is_some() || simplex.tableau.row_of(var).is_some() {
                continue;
            }
            let bounded = |cell: &&Cell| simplex.tags(simplex.tableau.row(cell.row).basic).next().is_some();
            let cells = simplex.tableau.column(var).iter().filter(bounded);
            match cells.min_by_key(|&&cell| simplex.tableau.coefficient(cell).abs()).copied() {
                Some(cell) => {
                    let leaving = simplex.tableau.row(cell.row).basic;
                    let value = Side::BOTH.into_iter().find_map(|side| simplex.bound(leaving, side));
                    simplex.pivot(cell, &value.map_or(Int::ZERO, |bound| bound.value.clone()), cx)?;
                }
                None => free.push(var),
            }
        }
        let tableau = &simplex.tableau;
        let direction = |var: Column| {
            let cells =
                || tableau.column(var).iter().filter(|cell| tableau.row(cell.row).basic.index() < self.vars);
            let scale = cells().fold(Int::ONE, |lcm, cell| lcm.lcm(&tableau.row(cell.row).denominator));
            let component = |&cell: &Cell| {
                let row = tableau.row(cell.row);
                (var_of(row.basic), tableau.coefficient(cell) * scale.div_exact(&row.denominator))
            };
            Linear::new(cells().map(component).chain([(var_of(var), scale.clone())]).collect(), Int::ZERO)
        };
        Ok(free.into_iter().map(direction).collect())
    }
}
