//! The directions in which a polyhedron goes on for ever.
//!
//! A *polyhedron* is the set of rational points that satisfy some inequalities (`polyhedron.rs`). The procedures for
//! integers (`integer/conjunction.rs`) and for divisibility use this file to tell its bounded forms from the others.
//!
//! The *recession cone* of the inequalities `a.x + c >= 0` is given by `a.d >= 0`. From any point of the polyhedron,
//! one can go along such a direction `d` without end. A form is *flat* if `a.d = 0` on the whole cone, and then it is
//! bounded on the polyhedron. The *lineality space* holds the directions with `a.d = 0` for every form, along which one
//! can go both ways.
//!
//! The cone of `0 <= x - y <= 3` and `x >= 0` is `x = y >= 0`. The two forms in `x - y` are flat, and `x` is not. The
//! flat ones alone have the lineality space of the direction `(1, 1)`.
//!
//! A direction is written as a form whose coefficients are its components.

use super::constraint::Constraint;
use super::polyhedron::{Polyhedron, column_of, var_of};
use super::simplex::{Cell, Column, Fraction, Side};
use crate::base::{Context, Map, Reasons, Set, Stop};
use crate::num::{Int, Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

impl Polyhedron {
    /// The recession cone of `inequalities`: the same inequalities without their constants. Its points are the
    /// directions along which none of them gets tighter.
    pub fn cone<'a>(
        vars: usize,
        inequalities: impl IntoIterator<Item = &'a Constraint>,
        cx: &Context,
    ) -> Self {
        let mut cone = Self::new(vars, &[], cx);
        for inequality in inequalities {
            cone.require(&inequality.form.homogeneous(), &inequality.reasons, cx);
        }
        cone
    }

    /// The current point, scaled to a direction whose components are coprime integers. The origin gives the zero form.
    pub fn direction(&self) -> Linear {
        let in_lowest_terms = |var: Column| {
            let Fraction { numerator, denominator } = self.simplex.tableau.value(var);
            BigRational::new(numerator.clone().into(), denominator.clone().into())
        };
        let point: Vec<BigRational> = self.coordinates().map(in_lowest_terms).collect();
        let scale = point.iter().fold(BigInt::from(1), |lcm, value| lcm.lcm(value.denom()));
        let direction = Linear::dense(point.iter().map(|value| (value * &scale).to_integer()), 0);
        if direction.is_zero() { direction } else { direction.div_exact(&direction.stride()) }
    }

    /// Tells for each of `forms` whether it is flat, and moves to a point where all the others are positive.
    ///
    /// `self` must be a cone on which each of the forms, without its constant, is at least 0. The reasons of its
    /// inequalities are erased.
    pub fn flat_forms(&mut self, forms: &[&Linear], cx: &Context) -> Result<Vec<bool>, Stop> {
        let homogeneous: Vec<Linear> = forms.iter().map(|form| form.homogeneous().tightened()).collect();
        // A form is plainly flat if the cone fixes all its variables, which can only be at 0, or if its negation is one
        // of the forms too.
        let all: Set<&Linear> = homogeneous.iter().collect();
        let is_fixed = |var: Var| self.simplex.fixed(column_of(var)).is_some();
        let mut is_flat: Vec<bool> =
            homogeneous.iter().map(|form| form.vars().all(is_fixed) || all.contains(&-form)).collect();
        while let Some(found) = self.trying(|cone| cone.find_more_flat_forms(&homogeneous, &is_flat, cx))? {
            for i in found {
                is_flat[i] = true;
            }
        }
        Ok(is_flat)
    }

    /// Moves to a point of this cone where each form that is not known to be flat is at least 1, and gives `None`. If
    /// there is no such point, it gives the indices of some of those forms that are flat. Any multiple of a point is in
    /// the cone too, so "at least 1" asks no more than "positive".
    ///
    /// By Farkas' lemma, a positive combination of the forms in a conflict is zero. None of them is negative on the
    /// cone, so each is zero there.
    fn find_more_flat_forms(
        &mut self,
        homogeneous: &[Linear],
        is_flat: &[bool],
        cx: &Context,
    ) -> Result<Option<Vec<usize>>, Stop> {
        // A conflict is to name only the inequalities that are added below.
        self.forget_reasons();
        // Equal forms share one bound, so they are blamed as a group. The number of a group serves as its reason.
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of: Map<&Linear, usize> = Map::default();
        for (i, form) in homogeneous.iter().enumerate() {
            if is_flat[i] {
                continue;
            }
            let group = *group_of.entry(form).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(i);
            self.require(&(form.clone() - 1), &Reasons::single(group), cx);
        }
        let Err(conflict) = self.check(cx)? else { return Ok(None) };
        Ok(Some(conflict.iter().flat_map(|group| groups[group].iter().copied()).collect()))
    }

    /// A basis of the lineality space over `vars`: the directions along which the form of no inequality changes.
    ///
    /// This is Gaussian elimination, done by pivots. In the simplex, each inequality is a bound on a variable, and the
    /// *basic* variables follow as the non-basic ones move (`simplex/tableau.rs`). Each unbounded non-basic variable
    /// that moves a bounded one changes places with it. A variable that moves none is *free*, and gives one direction.
    pub fn lineality(&mut self, vars: &[Var], cx: &Context) -> Result<Vec<Linear>, Stop> {
        let simplex = &mut self.simplex;
        let mut free = Vec::new();
        for var in vars.iter().copied().map(column_of) {
            cx.tick(1)?;
            if simplex.has_bound(var) || simplex.is_basic(var) {
                continue;
            }
            let tableau = &simplex.tableau;
            let is_bounded = |cell: &Cell| simplex.has_bound(tableau.row(cell.row).basic);
            let bounded_rows = tableau.column(var).iter().copied().filter(is_bounded);
            let Some(cell) = bounded_rows.min_by_key(|&cell| tableau.coefficient(cell).abs()) else {
                free.push(var);
                continue;
            };
            let leaving = tableau.row(cell.row).basic;
            // The variable that becomes non-basic needs a value within its bounds, and either bound will do.
            let bound = Side::BOTH.into_iter().find_map(|side| simplex.bound(leaving, side));
            let value = bound.expect("the leaving variable has a bound").value.clone();
            simplex.pivot(cell, &value, cx)?;
        }
        Ok(free.into_iter().map(|var| self.direction_of(var)).collect())
    }

    /// The direction in which the point goes as the non-basic variable `var` rises, scaled to integers.
    fn direction_of(&self, var: Column) -> Linear {
        let tableau = &self.simplex.tableau;
        let is_coordinate = |cell: &Cell| tableau.row(cell.row).basic.index() < self.vars;
        let cells = || tableau.column(var).iter().copied().filter(is_coordinate);
        let scale = cells().fold(Int::ONE, |lcm, cell| lcm.lcm(&tableau.row(cell.row).denominator));
        let mut components = Vec::new();
        for cell in cells() {
            let row = tableau.row(cell.row);
            components
                .push((var_of(row.basic), tableau.coefficient(cell) * scale.div_exact(&row.denominator)));
        }
        components.push((var_of(var), scale));
        Linear::new(components, Int::ZERO)
    }
}
