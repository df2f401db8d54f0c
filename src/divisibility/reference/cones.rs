//! The integer points of a polyhedron as a disjoint union of shifted cones, after von zur Gathen and
//! Sieveking.
//!
//! A *polyhedron* is the set of points that meet some linear inequalities, and a *ray* is a direction in
//! which one can go on for ever inside it. `program.rs` uses the cones to get rid of the inequalities of an
//! integer program.
//!
//! A *shifted cone* `u + E * N^k` is a point `u` plus all the combinations, with natural coefficients, of `k`
//! *rays*. In terms of those coefficients, the inequalities of the polyhedron are gone: all that is left of
//! them is that variables are natural.
//!
//! Let `r` be a ray of the polyhedron `P`, and let `P` hold no line. From any point of `P` one can go back
//! along `r` only finitely often. So that point is `p + n*r` for exactly one `p` in `P` with `p - r` outside
//! `P`. Those `p` lie on finitely many hyperplanes next to the facets. Each such *slice* has one dimension
//! less, and is decomposed in turn. A bounded polyhedron has no ray, and is sliced along a variable until
//! only points are left.
//!
//! For example, `0 <= 2y <= x` has the ray `(1, 0)`, and the points from which one cannot go back along it
//! are those with `x = 2y`. That slice has the ray `(2, 1)`, and leaves the origin. So there is one cone,
//! with `x = m + 2n` and `y = n`.

use crate::base::{Context, Reasons, Stop};
use crate::lia::{Constraint, Polyhedron, Side, merge_parallel};
use crate::num::{Change, Int, Linear, Var, eliminate, scope};

/// A shifted cone.
#[derive(Clone, Debug)]
pub struct Cone {
    /// Each variable of the polyhedron, as a form over the parameters `0..dimension`, which range over the
    /// naturals.
    pub coordinates: Vec<Linear>,
    pub dimension: usize,
}

/// A part of the polyhedron that is still to be decomposed. It stands for its integer points, mapped into the
/// original space, plus all natural combinations of its rays.
#[derive(Clone, Debug)]
struct Piece {
    /// Its inequalities, over variables of its own.
    rows: Vec<Constraint>,
    /// Each original variable in terms of those. The ones that occur here are the piece's dimensions.
    image: Vec<Linear>,
    /// The rays that were taken off on the way here, in the original space.
    rays: Vec<Vec<Int>>,
}

/// The hyperplanes `form = 0`, `form = 1`, and so on up to `form = last`.
#[derive(Debug)]
struct Slices {
    form: Linear,
    last: Int,
}

/// A piece to decompose: all of it, or only some slices.
#[derive(Debug)]
struct Job {
    piece: Piece,
    slices: Option<Slices>,
}

/// The cones of a polyhedron, one at a time.
#[derive(Debug)]
pub struct Cones {
    /// The stack of a depth-first search.
    jobs: Vec<Job>,
}

/// A constraint on `form`. The decomposition has no use for reasons.
fn row(form: Linear) -> Constraint {
    Constraint { form, reasons: Reasons::none() }
}

/// How much `form` changes along `ray`, whose components are its coefficients.
fn slope(form: &Linear, ray: &Linear) -> Int {
    form.terms().iter().filter_map(|(var, a)| Some(a * ray.coefficient(*var)?)).sum()
}

impl Cones {
    /// The cones of the polyhedron over `vars` variables in which the `inequalities` are non-negative.
    pub fn new(vars: usize, inequalities: Vec<Linear>) -> Self {
        let rows = inequalities.into_iter().map(row).collect();
        let image = (0..vars).map(Var::new).map(Linear::var).collect();
        Self { jobs: vec![Job { piece: Piece { rows, image, rays: Vec::new() }, slices: None }] }
    }

    /// The next cone, or `None` once they have all been given.
    pub fn next(&mut self, cx: &Context) -> Result<Option<Cone>, Stop> {
        while let Some(Job { mut piece, slices }) = self.jobs.pop() {
            cx.tick(piece.rows.iter().map(|row| 16 * row.form.cost()).sum())?;
            // Take the first slice, and put off the others.
            let mut equations = Vec::new();
            if let Some(Slices { form, last }) = slices {
                if last.is_positive() {
                    let others = Slices { form: form.clone() - 1, last: last - 1 };
                    self.jobs.push(Job { piece: piece.clone(), slices: Some(others) });
                }
                equations.push(row(form));
            }
            let may_have_points = piece.solve_equations(equations, cx)?;
            if !may_have_points {
                continue;
            }
            match &scope(&piece.image)[..] {
                [] => return Ok(Some(piece.into_cone())),
                dimensions => self.decompose(piece, dimensions, cx)?,
            }
        }
        Ok(None)
    }

    /// Schedules the parts of a piece that has at least one dimension.
    fn decompose(&mut self, piece: Piece, dimensions: &[Var], cx: &Context) -> Result<(), Stop> {
        let vars = piece.image.len();
        let mut polyhedron = Polyhedron::new(vars, &piece.rows, cx);
        if polyhedron.check(cx)?.is_err() {
            return Ok(());
        }

        // A line has no first point to go back to, so a piece that holds one is cut into `x <= -1` and
        // `x >= 0`.
        let mut directions = Polyhedron::cone(vars, &piece.rows, cx);
        let lines = directions.lineality(dimensions, cx)?;
        if let Some(var) = lines.first().and_then(Linear::leading_var) {
            for half in [-Linear::var(var) - 1, Linear::var(var)] {
                let mut piece = piece.clone();
                piece.rows.push(row(half));
                self.jobs.push(Job { piece, slices: None });
            }
            return Ok(());
        }

        // With no line, each ray loosens some row and tightens none, so the sum of the rows grows along it.
        let total = piece.rows.iter().fold(Linear::default(), |sum, row| sum + &row.form.homogeneous());
        directions.require(&(total - 1), &Reasons::none(), cx);
        if directions.check(cx)?.is_ok() {
            self.take_off_ray(piece, &directions.direction());
            return Ok(());
        }

        // There is no ray, so the piece is bounded. Each value of one variable is a slice.
        let coordinate = Linear::var(dimensions[0]);
        let low = polyhedron.end(&coordinate, Side::Lower, cx)?.value;
        let high = polyhedron.end(&coordinate, Side::Upper, cx)?.value;
        if low <= high {
            let slices = Slices { form: coordinate - &low, last: high - &low };
            self.jobs.push(Job { piece, slices: Some(slices) });
        }
        Ok(())
    }

    /// Schedules the points of `piece` from which one cannot go back along `ray`.
    ///
    /// A step back breaks a row `f >= 0` with the slope `s` exactly where `0 <= f < s`. Each point is counted
    /// for the first row that it would break, which keeps the cones disjoint.
    fn take_off_ray(&mut self, mut piece: Piece, ray: &Linear) {
        piece.rays.push(piece.image.iter().map(|form| slope(form, ray)).collect());
        for position in 0..piece.rows.len() {
            let form = &piece.rows[position].form;
            let rise = slope(form, ray);
            if rise.is_positive() {
                let slices = Slices { form: form.clone(), last: &rise - 1 };
                self.jobs.push(Job { piece: piece.clone(), slices: Some(slices) });
                // For the later rows, this one becomes `f >= s`.
                piece.rows[position].form.constant -= &rise;
            }
        }
    }
}

impl Piece {
    /// Removes a dimension for each of the `equations`, and for each that two opposite rows make. Tells
    /// whether the piece may still have an integer point.
    fn solve_equations(&mut self, mut equations: Vec<Constraint>, cx: &Context) -> Result<bool, Stop> {
        loop {
            if merge_parallel(&mut self.rows, &mut equations).is_err() {
                return Ok(false);
            }
            let Some(equation) = equations.pop() else { return Ok(true) };
            let carry_out = |change: Change| {
                let constraints = self.rows.iter_mut().chain(&mut equations).map(|row| &mut row.form);
                for form in constraints.chain(&mut self.image) {
                    let has_changed = change.apply(form);
                    cx.tick(if has_changed { form.cost() } else { 1 })?;
                }
                Ok(())
            };
            let is_solvable = eliminate(equation.form, |_| 0, cx, carry_out)?;
            if !is_solvable {
                return Ok(false);
            }
        }
    }

    /// The cone of a piece that is a single point: that point, shifted along the rays.
    fn into_cone(self) -> Cone {
        let mut coordinates = Vec::new();
        for (position, apex) in self.image.into_iter().enumerate() {
            let components = self.rays.iter().map(|ray| ray[position].clone());
            coordinates.push(Linear::dense(components, apex.constant));
        }
        Cone { coordinates, dimension: self.rays.len() }
    }
}
