//! Gcd-to-div triples, and their local solutions.
//!
//! These come from the paper "Integer Programming with GCD Constraints". A *program* is a conjunction of
//! inequalities and of gcds that are compared with constants, and `program.rs` makes one triple for each of
//! its cases and cones. A *local solution*, or solution modulo a prime `p`, is a point where `p` divides each
//! multiple at least as often as its non-zero divisor (`local/mod.rs`). The *valuation* of a number is how
//! often `p` divides it.
//!
//! On one [cone](super::cones), the variables of a program are `u + E * y` for natural numbers `y`, and the
//! inequalities are gone. The gcd constraints become divisibilities, each with one new natural variable:
//!
//! ```text
//! gcd(f, g) >= c     is     z + c | f   and   z + c | g,                       for some z,
//! gcd(f, g) = c      is     c | f,   c | g,   f | w   and   g | w + c,         for some w.
//! ```
//!
//! The first says that there is a common divisor of at least `c`. The second is Bézout's identity: `c` is a
//! common divisor, and is the difference of a multiple of `g` and a multiple of `f`. The divisibilities with
//! `u` and `E` are the *triple*.

use super::cones::Cone;
use super::literal::LocalPoint;
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::local::powers::LocalSolution;
use crate::divisibility::local::solver::{Cap, LocalOutcome, LocalSolver};
use crate::divisibility::system::facts::{DivisibilityFact, GcdFact, System};
use crate::num::{Int, Linear, Var};

/// How a gcd must compare with a positive constant.
#[derive(Clone, Debug)]
pub enum Requirement {
    Equal(Int),
    AtLeast(Int),
}

/// A requirement on the gcd of two forms that are known to be positive.
#[derive(Clone, Debug)]
pub struct PositiveGcd {
    pub left: Linear,
    pub right: Linear,
    pub requirement: Requirement,
}

/// How many variables a triple has of each kind. They are numbered in the order `z`, `y`, `w`.
#[derive(Clone, Copy, Debug)]
pub struct Families {
    /// There is one `z` for each lower bound on a gcd.
    z: usize,
    /// The `y` are the parameters of the cone.
    y: usize,
    /// There is one `w` for each gcd that equals a constant.
    w: usize,
}

impl Families {
    /// The sizes in the order of the variables' numbers.
    pub fn sizes(self) -> [usize; 3] {
        [self.z, self.y, self.w]
    }

    fn total(self) -> usize {
        self.z + self.y + self.w
    }

    /// The `w` of the equality at `position`.
    fn w_var(self, position: usize) -> Var {
        Var::new(self.z + self.y + position)
    }
}

/// `divisor | left` and `divisor | right`.
#[derive(Clone, Debug)]
struct DivisorOfBoth {
    divisor: Linear,
    left: Linear,
    right: Linear,
}

impl DivisorOfBoth {
    fn add_to(&self, system: &mut System) {
        require(system, self.divisor.clone(), self.left.clone());
        require(system, self.divisor.clone(), self.right.clone());
    }
}

fn require(system: &mut System, divisor: Linear, multiple: Linear) {
    system.divisibilities.push(DivisibilityFact { divisor, multiple, reasons: Reasons::none() });
}

/// A gcd-to-div triple, kept as the gcd constraints that it came from. A variable that has been given a value
/// keeps its number, but no longer occurs.
#[derive(Clone, Debug)]
pub struct RawTriple {
    pub families: Families,
    /// Each variable of the program in terms of the `y`. These are the rows of `u + E * y`.
    pub image: Vec<Linear>,
    /// The constraints `gcd >= c`. The divisor of each is `z + c`.
    lower_bounds: Vec<DivisorOfBoth>,
    /// The constraints `gcd = c`. The divisor of each is `c`, and its two divisibilities on `w` are implicit.
    equalities: Vec<DivisorOfBoth>,
}

impl RawTriple {
    /// The triple that says `gcds` on `cone`.
    pub fn new(cone: Cone, gcds: &[PositiveGcd]) -> Self {
        let z_count = gcds.iter().filter(|gcd| matches!(gcd.requirement, Requirement::AtLeast(_))).count();
        let after_zs = |y: Var| Var::new(z_count + y.index());
        let image: Vec<Linear> = cone.coordinates.iter().map(|form| form.rename(after_zs)).collect();
        let mut lower_bounds = Vec::new();
        let mut equalities = Vec::new();
        for gcd in gcds {
            let left = gcd.left.compose(|var| &image[var.index()]);
            let right = gcd.right.compose(|var| &image[var.index()]);
            match &gcd.requirement {
                Requirement::Equal(c) => {
                    equalities.push(DivisorOfBoth { divisor: Linear::number(c.clone()), left, right });
                }
                Requirement::AtLeast(c) => {
                    let z = Var::new(lower_bounds.len());
                    lower_bounds.push(DivisorOfBoth { divisor: Linear::var(z) + c, left, right });
                }
            }
        }
        let families = Families { z: z_count, y: cone.dimension, w: equalities.len() };
        Self { families, image, lower_bounds, equalities }
    }

    /// The divisibilities of the triple. That its variables are natural is not stated.
    pub fn system(&self) -> System {
        let mut system = System::over(self.families.total());
        for common in self.lower_bounds.iter().chain(&self.equalities) {
            common.add_to(&mut system);
        }
        for (position, DivisorOfBoth { divisor, left, right }) in self.equalities.iter().enumerate() {
            let w = Linear::var(self.families.w_var(position));
            require(&mut system, left.clone(), w.clone());
            require(&mut system, right.clone(), w + divisor);
        }
        system
    }

    /// Replaces a `z` or a `y` by `value`.
    pub fn substitute(&mut self, var: Var, value: &Linear) {
        for DivisorOfBoth { divisor, left, right } in self.lower_bounds.iter_mut().chain(&mut self.equalities)
        {
            for form in [divisor, left, right] {
                form.substitute(var, value);
            }
        }
        for form in &mut self.image {
            form.substitute(var, value);
        }
    }

    /// A solution modulo each prime that could fail. It is `None` if one of those primes has none, so that
    /// the triple has no solution.
    ///
    /// Only the `y` need searching for, as the paper's lemma on small solutions modulo primes shows. So the
    /// search sees each equality as a gcd without its `w`, and sees a lower bound only if its `z` has been
    /// given a value.
    pub fn local_solutions(&self, cx: &Context) -> Result<Option<Vec<LocalPoint>>, Stop> {
        let mut on_ys = System::over(self.families.total());
        for DivisorOfBoth { divisor, left, right } in &self.equalities {
            on_ys.gcds.push(GcdFact::new(divisor.clone(), left.clone(), right.clone(), &Reasons::none()));
        }
        for bound in self.lower_bounds.iter().filter(|bound| bound.divisor.is_constant()) {
            bound.add_to(&mut on_ys);
        }
        let solver = LocalSolver::new(&on_ys, cx);
        let LocalOutcome::Solved(solutions) = solver.solve_all(solver.difficult_primes()?, Cap::Proven)?
        else {
            return Ok(None);
        };
        Ok(Some(solutions.into_iter().map(|solution| self.complete(solution)).collect()))
    }

    /// Makes the `y` of a local solution small, and adds values for the `z` and the `w`.
    fn complete(&self, solution: LocalSolution) -> LocalPoint {
        // If `mu` is the greatest valuation of a divisor, residues modulo `p^(mu + 1)` keep all of those
        // valuations. The lemma speaks of `p^mu`, but its proof needs this.
        let prime = solution.prime;
        let mu = solution.exponents.iter().copied().max().unwrap_or(0);
        let modulus = prime.pow(mu as u32 + 1);
        let mut point: Vec<Int> = solution.point.iter().map(|value| value.modulo(&modulus)).collect();

        // If the prime does not divide `z + c`, that divisor asks for nothing.
        for DivisorOfBoth { divisor, .. } in &self.lower_bounds {
            let Some(z) = divisor.leading_var() else { continue };
            while !divisor.eval(&point).gcd(&prime).is_one() {
                point[z.index()] += &Int::ONE;
            }
        }
        // One argument has the valuation of `c`. If that is `f`, then make `w + c` a multiple of `g` that the
        // prime divides very often, so that `w` has the valuation of `c` as well. If it is `g`, do the same
        // with `w` and `f`.
        for (position, DivisorOfBoth { divisor, left, right }) in self.equalities.iter().enumerate() {
            let c = &divisor.constant;
            let f = left.eval(&point);
            let g = right.eval(&point);
            let f_has_valuation_of_c = f.gcd(&modulus) == c.gcd(&modulus);
            let w = if f_has_valuation_of_c { g * &modulus - c } else { f * &modulus };
            point[self.families.w_var(position).index()] = w;
        }
        LocalPoint { prime, point }
    }
}
