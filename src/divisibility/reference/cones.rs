//! The decomposition of von zur Gathen and Sieveking: the integer points of a polyhedron as a disjoint
//! union of shifted cones `u + E*N^k`.
//!
//! If `r` is a ray of `P`, every point of `P` is `p + n*r` for exactly one `p` with `p - r` outside `P`.
//! Those `p` lie on finitely many hyperplanes next to the facets, which are decomposed in turn.

use crate::base::{Context, Reasons, Stop};
use crate::lia::{Constraint, Polyhedron, Side, merge_parallel};
use crate::num::{Change, Int, Linear, Var, eliminate, scope};

/// Each coordinate as a form over the cone's parameters `0..dimension`, which range over the naturals.
#[derive(Clone, Debug)]
pub struct Cone {
    pub coordinates: Vec<Linear>,
    pub dimension: usize,
}

/// A polyhedron over some variables, mapped into the original space, plus the rays found so far.
#[derive(Clone, Debug)]
struct Piece {
    rows: Vec<Constraint>,
    image: Vec<Linear>,
    rays: Vec<Vec<Int>>,
}

/// The part of a piece where a form is between 0 and a last value, or all of it.
type Job = (Piece, Option<(Linear, Int)>);

#[derive(Debug)]
pub struct Cones {
    jobs: Vec<Job>,
}

fn row(form: Linear) -> Constraint {
    Constraint { form, reasons: Reasons::none() }
}

/// How much `form` changes along `ray`.
fn slope(form: &Linear, ray: &Linear) -> Int {
    form.terms().iter().filter_map(|(var, a)| Some(a * ray.coefficient(*var)?)).sum()
}

impl Cones {
    pub fn new(vars: usize, inequalities: Vec<Linear>) -> Self {
        let image = (0..vars).map(|i| Linear::var(Var::new(i))).collect();
        Self {
            jobs: vec![(
                Piece { rows: inequalities.into_iter().map(row).collect(), image, rays: Vec::new() },
                None,
            )],
        }
    }

    pub fn next(&mut self, cx: &Context) -> Result<Option<Cone>, Stop> {
        while let Some((mut piece, slices)) = self.jobs.pop() {
            cx.tick(piece.rows.iter().map(|row| 16 * row.form.cost()).sum())?;
            let mut equations = Vec::new();
            if let Some((form, last)) = slices {
                if last.is_positive() {
                    self.jobs.push((piece.clone(), Some((form.clone() - 1, last - 1))));
                }
                equations.push(row(form));
            }
            if piece.solve(equations, cx)?
                && let Some(cone) = self.expand(piece, cx)?
            {
                return Ok(Some(cone));
            }
        }
        Ok(None)
    }

    /// Gives the cone of a piece that is one point, and otherwise schedules its parts.
    fn expand(&mut self, mut piece: Piece, cx: &Context) -> Result<Option<Cone>, Stop> {
        let (vars, live) = (piece.image.len(), scope(&piece.image));
        let Some(&first) = live.first() else {
            let coordinate = |(i, point): (usize, Linear)| {
                Linear::dense(piece.rays.iter().map(|ray| ray[i].clone()), point.constant)
            };
            return Ok(Some(Cone {
                dimension: piece.rays.len(),
                coordinates: piece.image.into_iter().enumerate().map(coordinate).collect(),
            }));
        };
        let mut polyhedron = Polyhedron::new(vars, &piece.rows, cx);
        if polyhedron.check(cx)?.is_err() {
            return Ok(None);
        }
        let mut cone = Polyhedron::cone(vars, &piece.rows, cx);
        if let Some(var) = cone.lineality(&live, cx)?.first().and_then(Linear::leading_var) {
            // A line has no first point, so it is cut in two.
            for half in [-Linear::var(var) - 1, Linear::var(var)] {
                self.jobs
                    .push((Piece { rows: [&piece.rows[..], &[row(half)]].concat(), ..piece.clone() }, None));
            }
            return Ok(None);
        }
        let total = piece.rows.iter().fold(Linear::default(), |sum, row| sum + &row.form.homogeneous());
        cone.require(&(total - 1), &Reasons::none(), cx);
        if cone.check(cx)?.is_err() {
            let mut end = |side| polyhedron.end(&Linear::var(first), side, cx).map(|end| end.0);
            let (low, high) = (end(Side::Lower)?, end(Side::Upper)?);
            self.jobs.extend((low <= high).then(|| (piece, Some((Linear::var(first) - &low, high - &low)))));
            return Ok(None);
        }
        let ray = cone.direction();
        piece.rays.push(piece.image.iter().map(|form| slope(form, &ray)).collect());
        for i in 0..piece.rows.len() {
            let (form, step) = (piece.rows[i].form.clone(), slope(&piece.rows[i].form, &ray));
            if step.is_positive() {
                self.jobs.push((piece.clone(), Some((form, &step - 1))));
                piece.rows[i].form.constant -= &step;
            }
        }
        Ok(None)
    }
}

impl Piece {
    /// Removes the given equations and those that the rows imply. Tells whether anything may be left.
    fn solve(&mut self, mut equations: Vec<Constraint>, cx: &Context) -> Result<bool, Stop> {
        while merge_parallel(&mut self.rows, &mut equations).is_ok() {
            let Some(Constraint { form, .. }) = equations.pop() else { return Ok(true) };
            let apply = |change: Change| {
                let rows = self.rows.iter_mut().chain(&mut equations).map(|row| &mut row.form);
                rows.chain(&mut self.image)
                    .try_for_each(|form| cx.tick(if change.apply(form) { form.cost() } else { 1 }))
            };
            if !eliminate(form, |_| 0, cx, apply)? {
                break;
            }
        }
        Ok(false)
    }
}
