//! A polynomial system as a linear program, in which each monomial is a variable of its own, called its *column*. The
//! polynomial prover builds one in each round (`search.rs`), and the simplex solves it.
//!
//! The program knows nothing of how `x*y` is related to `x` and `y`. So every solution of the system is a point of the
//! program, and a conflict or a bound of the program holds for the system too. But the program has many other points:
//! it meets `x >= 0`, `y >= 0` and `x*y <= -1` with ease. The files `products`, `squares` and `cofactors` look at its
//! current *point*, and add true inequalities that this point breaks.
//!
//! The program is solved exactly. A copy of the point in floating point only serves to choose what to add.

use super::journal::{Deduction, Hint, falsehood};
use super::system::{PolyRow, PolySystem};
use super::tuning::{INTEGER_STEPS, TOLERANCE};
use crate::base::{Context, Failure, Justified, Map, Outcome, Reasons, Stop, attempt};
use crate::lia::{Constraint, Fraction, Polyhedron, Side, solve_conjunction};
use crate::num::{Int, Linear, Monomial, Poly, Var};

/// The equations and inequalities of a system, and the inequalities that have been added to them.
pub struct LinearProgram<'a> {
    /// The linear constraints over the columns, with the simplex that solves them.
    polyhedron: Polyhedron,
    /// The polyhedron's variable for each monomial other than 1.
    columns: Map<Monomial, Var>,
    /// The monomials that have a column, oldest first.
    monomials: Vec<Monomial>,
    /// Roughly the value of each monomial, when [`Self::solve`] was last called.
    values: Map<Monomial, f64>,
    cx: &'a Context,
}

impl<'a> LinearProgram<'a> {
    /// The solved program of the equations and inequalities of `system`. Fails if it has no rational point, or if a
    /// short search shows that it has no integer point.
    pub fn new(system: &PolySystem, cx: &'a Context) -> Outcome<Self> {
        let mut program = Self {
            polyhedron: Polyhedron::default(),
            columns: Map::default(),
            monomials: Vec::new(),
            values: Map::default(),
            cx,
        };
        let inequalities = program.constraints(&system.inequalities);
        let equations = program.constraints(&system.equations);
        for inequality in &inequalities {
            program.polyhedron.require(&inequality.form, &inequality.reasons, cx);
        }
        for equation in &equations {
            program.polyhedron.require(&-&equation.form, &equation.reasons, cx);
            program.polyhedron.require(&equation.form, &equation.reasons, cx);
        }
        program.solve()?;

        // A product of integers is an integer, so a solution of the system is an integer point of the program. Only a
        // conflict is of use here. A point that is found is dropped, as is a search that runs out of steps.
        let columns = program.monomials.len();
        attempt(cx, INTEGER_STEPS, || match solve_conjunction(columns, inequalities, equations, cx)? {
            Ok(_) => Ok(Some(())),
            Err(conflict) => {
                let entry = || Deduction { claim: falsehood(), hints: vec![Hint::Integral] };
                Err(Failure::Unsat(system.journal.conclude(conflict, entry)))
            }
        })?;
        Ok(program)
    }

    /// The column of `monomial`, which is made if there is none yet.
    fn column(&mut self, monomial: &Monomial) -> Var {
        if let Some(&column) = self.columns.get(monomial) {
            return column;
        }
        let column = self.polyhedron.add_var();
        self.columns.insert(monomial.clone(), column);
        self.monomials.push(monomial.clone());
        column
    }

    /// `poly` as a linear form over the columns.
    fn form(&mut self, poly: &Poly) -> Linear {
        let mut terms = Vec::with_capacity(poly.len());
        for (monomial, coefficient) in poly.varying() {
            terms.push((self.column(monomial), coefficient.clone()));
        }
        Linear::new(terms, poly.constant())
    }

    /// `rows` as linear constraints over the columns, each with its reasons.
    fn constraints(&mut self, rows: &[PolyRow]) -> Vec<Constraint> {
        rows.iter().map(|row| Constraint::new(self.form(&row.poly), &row.reasons)).collect()
    }

    /// Adds the inequality `row.poly >= 0`. The program must be solved again afterwards.
    pub fn require(&mut self, row: &PolyRow) {
        let form = self.form(&row.poly);
        self.polyhedron.require(&form, &row.reasons, self.cx);
    }

    /// Moves to a rational point of the program, or fails with the reasons why there is none.
    pub fn solve(&mut self) -> Outcome<()> {
        if let Err(conflict) = self.polyhedron.check(self.cx)? {
            return Err(Failure::Unsat(conflict));
        }
        self.cx.tick(4 * self.monomials.len())?;
        for (monomial, &column) in &self.columns {
            let Fraction { numerator, denominator } = self.polyhedron.fraction(column);
            self.values.insert(monomial.clone(), numerator.approximate() / denominator.approximate());
        }
        Ok(())
    }

    /// The inequality `poly - c >= 0` with the greatest `c` that the simplex finds, if `poly` is bounded below. The
    /// program must be solved.
    pub fn lower_bound(&mut self, poly: &Poly) -> Result<Option<PolyRow>, Stop> {
        let form = self.form(poly);
        let least = self.polyhedron.extreme(&form, Side::Lower, self.cx)?;
        Ok(least.map(|Justified { value: bound, reasons }| PolyRow {
            poly: poly - &Poly::number(bound),
            reasons,
        }))
    }

    /// The reasons of a conflict, if the program has no point together with the inequalities `rows`. They do not stay
    /// in it, but their new columns do. It must be solved again afterwards.
    pub fn refutes(&mut self, rows: &[PolyRow]) -> Result<Option<Reasons>, Stop> {
        let constraints = self.constraints(rows);
        self.polyhedron.refutes(&constraints, self.cx)
    }

    /// The monomials that have a column, oldest first.
    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    pub fn has_column(&self, monomial: &Monomial) -> bool {
        self.columns.contains_key(monomial)
    }

    /// How many nonlinear monomials of `poly` have no column. Nothing constrains a new column, so an inequality that
    /// needs one says nothing until another inequality mentions that column too.
    pub fn count_new_monomials(&self, poly: &Poly) -> usize {
        poly.varying()
            .iter()
            .filter(|(monomial, _)| monomial.degree() > 1 && !self.has_column(monomial))
            .count()
    }

    /// Roughly the value of `monomial` at the point. One that had no column when the program was solved counts as zero.
    pub fn value(&self, monomial: &Monomial) -> f64 {
        if monomial.degree() == 0 { 1.0 } else { self.values.get(monomial).copied().unwrap_or(0.0) }
    }

    /// Whether `poly` is negative at the point, by more than an error of rounding.
    pub fn is_negative(&self, poly: &Poly) -> bool {
        self.cx.spend(poly.len());
        let mut sum = 0.0;
        let mut sum_of_magnitudes = 0.0;
        for (monomial, coefficient) in poly.terms() {
            let term = coefficient.approximate() * self.value(monomial);
            sum += term;
            sum_of_magnitudes += term.abs();
        }
        sum < -TOLERANCE * sum_of_magnitudes
    }

    /// The exact value of the system's variable `var`, rounded down, if it has a column and that value is not an
    /// integer.
    pub fn floor_if_fractional(&self, var: Var) -> Option<Int> {
        let column = *self.columns.get(&Monomial::of([var]))?;
        let Fraction { numerator, denominator } = self.polyhedron.fraction(column);
        if denominator.divides(numerator) { None } else { Some(numerator.div_floor(denominator)) }
    }
}
