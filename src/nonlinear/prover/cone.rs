//! Products of inequalities, as in Handelman's theorem, and squares.
//!
//! Each monomial is a variable of a linear program. The product of two inequalities is another, an equation may
//! be multiplied by anything, and a square is never negative. There are far too many of these, so only those
//! enter the program that its current point breaks. Floating point picks them; the program itself is exact.

use super::journal::{Hint, falsehood};
use super::system::{PolySystem, Row};
use crate::base::{Context, Map, Outcome, Reasons, Stop, attempt};
use crate::lia::{Constraint, Polyhedron, Side, solve_conjunction};
use crate::nonlinear::tuning::{
    INTEGER_STEPS, MAX_PRODUCT_ROUNDS, MAX_SQUARE_COEFFICIENT, MAX_TERMS, PRODUCTS_PER_ROUND, TOLERANCE,
};
use crate::num::{Int, Linear, Monomial, Poly, Var};
use crate::theory::Predicate;

pub struct Cone<'a> {
    polyhedron: Polyhedron,
    columns: Map<Monomial, Var>,
    /// The monomials, oldest first, and the value of each when the program was last solved.
    monomials: Vec<Monomial>,
    values: Map<Monomial, f64>,
    cx: &'a Context,
}

impl<'a> Cone<'a> {
    pub fn new(system: &PolySystem, cx: &'a Context) -> Outcome<Self> {
        let mut cone = Self {
            polyhedron: Polyhedron::default(),
            columns: Map::default(),
            monomials: Vec::new(),
            values: Map::default(),
            cx,
        };
        let mut lower = |rows: &[Row]| rows.iter().map(|row| cone.constraint(row)).collect::<Vec<_>>();
        let (inequalities, equations) = (lower(&system.inequalities), lower(&system.equations));
        for row in &inequalities {
            cone.polyhedron.require(&row.form, &row.reasons, cx);
        }
        for row in &equations {
            [-&row.form, row.form.clone()]
                .iter()
                .for_each(|form| cone.polyhedron.require(form, &row.reasons, cx));
        }
        cone.solve()?;
        let vars = cone.monomials.len();
        let integral = |conflict| system.journal.conclude(conflict, || (falsehood(), vec![Hint::Integral]));
        attempt(cx, INTEGER_STEPS, || {
            Ok(Some(solve_conjunction(vars, inequalities, equations, cx)?.map_err(integral)?))
        })?;
        Ok(cone)
    }

    fn form(&mut self, poly: &Poly) -> Linear {
        let mut column = |monomial: &Monomial| {
            *self.columns.entry(monomial.clone()).or_insert_with(|| {
                self.monomials.push(monomial.clone());
                self.polyhedron.add_var()
            })
        };
        Linear::new(
            poly.varying().iter().map(|(monomial, a)| (column(monomial), a.clone())).collect(),
            poly.constant(),
        )
    }

    fn constraint(&mut self, row: &Row) -> Constraint {
        Constraint::new(self.form(&row.poly), &row.reasons)
    }

    pub fn solve(&mut self) -> Outcome<()> {
        self.polyhedron.check(self.cx)??;
        self.cx.tick(4 * self.monomials.len())?;
        for (monomial, &var) in &self.columns {
            let (numerator, denominator) = self.polyhedron.fraction(var);
            self.values.insert(monomial.clone(), numerator.approximate() / denominator.approximate());
        }
        Ok(())
    }

    /// The value of a variable, rounded down, if it is not an integer.
    pub fn fractional(&self, var: Var) -> Option<Int> {
        let (numerator, denominator) = self.polyhedron.fraction(*self.columns.get(&Monomial::of([var]))?);
        (!denominator.divides(numerator)).then(|| numerator.div_floor(denominator))
    }

    /// Whether `poly` is negative at the point, where monomials that the program lacks are zero.
    pub fn is_negative(&self, poly: &Poly) -> bool {
        self.cx.spend(poly.len());
        let value = |monomial: &Monomial| {
            if monomial.degree() == 0 { 1.0 } else { self.values.get(monomial).copied().unwrap_or(0.0) }
        };
        let terms = poly.terms().iter().map(|(monomial, a)| a.approximate() * value(monomial));
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        sum < -TOLERANCE * size
    }

    /// How many products in `poly` the program lacks.
    pub fn novelty(&self, poly: &Poly) -> usize {
        poly.varying()
            .iter()
            .filter(|term| term.0.degree() > 1 && !self.columns.contains_key(&term.0))
            .count()
    }

    /// The strongest inequality that the program gives for `poly`, from below. It must be solved.
    pub fn lower_bound(&mut self, poly: &Poly) -> Result<Option<Row>, Stop> {
        let form = self.form(poly);
        let found = self.polyhedron.extreme(&form, Side::Lower, self.cx)?;
        Ok(found.map(|(bound, reasons)| Row { poly: poly - &Poly::number(bound), reasons }))
    }

    /// Why these inequalities cannot join the program, if they cannot.
    pub fn refutes(&mut self, rows: &[Row]) -> Result<Option<Reasons>, Stop> {
        let constraints: Vec<Constraint> = rows.iter().map(|row| self.constraint(row)).collect();
        self.polyhedron.refutes(&constraints, self.cx)
    }

    /// Adds products and squares until the point breaks none. `factors` are the inequalities to multiply.
    pub fn saturate(&mut self, system: &PolySystem, factors: &[Row]) -> Outcome<()> {
        let degree = system.rows().map(|row| row.poly.degree()).max().unwrap_or(0).max(2);
        let mut pool = self.products(system, factors, degree)?;
        for _ in 0..MAX_PRODUCT_ROUNDS {
            self.cx.tick(pool.len())?;
            let mut broken: Vec<_> = (0..pool.len())
                .filter(|&i| self.is_negative(&pool[i].0.poly))
                .map(|i| (self.novelty(&pool[i].0.poly), pool[i].0.poly.len(), i))
                .collect();
            broken.sort_unstable();
            let least = broken.first().map_or(0, |best| best.0);
            let mut chosen: Vec<usize> = broken
                .iter()
                .take_while(|row| row.0 <= 2 * least)
                .take(PRODUCTS_PER_ROUND)
                .map(|row| row.2)
                .collect();
            chosen.sort_unstable_by(|a, b| b.cmp(a));
            let mut rows: Vec<(Row, Vec<Hint>)> = chosen.into_iter().map(|i| pool.swap_remove(i)).collect();
            rows.extend(self.broken_squares()?.into_iter().map(|form| {
                let next = &form - -1;
                let hints =
                    vec![Hint::Product([-&form, -&next]), Hint::Product([form.clone(), next.clone()])];
                (Row { poly: &form * &next, reasons: Reasons::none() }, hints)
            }));
            if rows.is_empty() {
                break;
            }
            for (row, hints) in rows {
                let row = system.derive(Predicate::NonNegative, row.poly, row.reasons, || hints);
                let form = self.form(&row.poly);
                self.polyhedron.require(&form, &row.reasons, self.cx);
            }
            self.solve()?;
        }
        Ok(())
    }

    /// The products that stay within `degree`, and that have some product in common with the system.
    fn products(
        &self,
        system: &PolySystem,
        factors: &[Row],
        degree: usize,
    ) -> Result<Vec<(Row, Vec<Hint>)>, Stop> {
        let mut pool = Vec::new();
        let counts = system.factor_counts();
        let vars = (0..system.vars).filter(|&var| counts[var] > 0).map(|var| Poly::var(Var::new(var)));
        let multipliers: Vec<Row> =
            vars.flat_map(|var| [-&var, var]).map(|poly| Row { poly, reasons: Reasons::none() }).collect();
        let pairs =
            factors.iter().enumerate().flat_map(|(i, f)| factors[i..].iter().map(move |g| (f, g, degree)));
        let multiples =
            system.equations.iter().flat_map(|f| multipliers.iter().map(move |g| (f, g, degree + 1)));
        for (f, g, limit) in pairs.chain(multiples) {
            let total = f.poly.degree() + g.poly.degree();
            if total <= limit + 1 && f.poly.len() * g.poly.len() <= MAX_TERMS {
                self.cx.tick(f.poly.len() * g.poly.cost())?;
                let row = Row { poly: &f.poly * &g.poly, reasons: f.reasons.with(&g.reasons) };
                let (new, products) = (
                    self.novelty(&row.poly),
                    row.poly.terms().iter().filter(|term| term.0.degree() > 1).count(),
                );
                let hint = || match limit == degree {
                    true => Hint::Product([f.poly.clone(), g.poly.clone()]),
                    false => Hint::Times(f.reasons.clone(), g.poly.clone()),
                };
                if (new < products || total <= 2) && (total <= limit || new <= 1) {
                    pool.push((row, Vec::from_iter(system.journal.is_kept().then(hint))));
                }
            }
        }
        Ok(pool)
    }

    /// Short forms `l` for which `l * (l + 1)` is negative at the point. Over the integers it never is, which says a
    /// little more than the square does.
    fn broken_squares(&self) -> Result<Vec<Poly>, Stop> {
        let root = |square: &Monomial| {
            Some(Monomial::of(square.vars().iter().copied().step_by(2)))
                .filter(|root| root.times(root) == *square)
        };
        let roots: Vec<Monomial> = self.monomials.iter().filter_map(root).collect();
        let value = |monomial: &Monomial| self.values.get(monomial).copied().unwrap_or(0.0);
        let mut found = Vec::new();
        for (i, x) in roots.iter().enumerate() {
            for y in roots[..=i].iter().filter(|y| self.columns.contains_key(&x.times(y))) {
                self.cx.tick(64)?;
                let range = -MAX_SQUARE_COEFFICIENT..=MAX_SQUARE_COEFFICIENT;
                let mut shapes: Vec<(i64, i64)> =
                    (1..=MAX_SQUARE_COEFFICIENT).flat_map(|a| range.clone().map(move |b| (a, b))).collect();
                shapes.retain(
                    |&(a, b)| if x == y { (a, b) == (1, 0) } else { num_integer::gcd(a, b) == 1 && b != 0 },
                );
                shapes.sort_by_key(|(a, b)| a + b.abs());
                let [mx, my, xx, xy, yy] = [x, y, &x.times(x), &x.times(y), &y.times(y)].map(value);
                let broken = shapes.into_iter().find_map(|(a, b)| {
                    let (s, t) = (a as f64, b as f64);
                    let (mean, square) = (s * mx + t * my, s * s * xx + 2.0 * s * t * xy + t * t * yy);
                    let misses = |&c: &f64| {
                        square + (2.0 * c + 1.0) * mean + c * (c + 1.0)
                            < -TOLERANCE * (square.abs() + c * c + 1.0)
                    };
                    let constant = [0.0, -1.0, 1.0, -2.0, (-mean).floor()]
                        .into_iter()
                        .find(misses)
                        .filter(|c| c.abs() < 1e15)?;
                    Some(Poly::new(vec![
                        (x.clone(), a.into()),
                        (y.clone(), b.into()),
                        (Monomial::default(), (constant as i64).into()),
                    ]))
                });
                found.extend(broken);
            }
        }
        found.truncate(PRODUCTS_PER_ROUND);
        Ok(found)
    }
}
