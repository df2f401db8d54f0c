//! Gcd-to-div triples, and their local solutions.

use super::cones::Cone;
use super::literal::LocalPoint;
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::local::solver::{Cap, LocalSolver, Solution};
use crate::divisibility::system::facts::{Fact, System};
use crate::num::{Int, Linear, Var};

#[derive(Clone, Debug)]
pub enum Requirement {
    Equal(Int),
    AtLeast(Int),
}

/// A system of divisibilities over naturals `z`, `y`, `w`, in that order, and a map from the `y` to the
/// program's variables. A variable that has been given a value no longer occurs.
#[derive(Clone, Debug)]
pub struct RawTriple {
    /// How many variables each of the three families has.
    pub families: [usize; 3],
    pub image: Vec<Linear>,
    /// `[z + c, f, g]`, for `z + c | f` and `z + c | g`.
    lower_bounds: Vec<[Linear; 3]>,
    /// `[c, f, g]`, for `c | f`, `c | g`, `f | w` and `g | w + c`.
    equalities: Vec<[Linear; 3]>,
}

impl RawTriple {
    pub fn new(cone: Cone, gcds: &[([Linear; 2], Requirement)]) -> Self {
        let zs = gcds.iter().filter(|gcd| matches!(gcd.1, Requirement::AtLeast(_))).count();
        let image: Vec<Linear> =
            cone.coordinates.iter().map(|form| form.rename(|y| Var::new(zs + y.index()))).collect();
        let (mut lower_bounds, mut equalities) = (Vec::new(), Vec::new());
        for (arguments, requirement) in gcds {
            let [f, g] = [0, 1].map(|i| arguments[i].compose(|var| &image[var.index()]));
            match requirement {
                Requirement::Equal(c) => equalities.push([Linear::number(c.clone()), f, g]),
                Requirement::AtLeast(c) => {
                    lower_bounds.push([Linear::var(Var::new(lower_bounds.len())) + c, f, g])
                }
            }
        }
        Self { families: [zs, cone.dimension, equalities.len()], image, lower_bounds, equalities }
    }

    fn w(&self, equality: usize) -> Var {
        Var::new(self.families[0] + self.families[1] + equality)
    }

    pub fn system(&self) -> System {
        let mut pairs = Vec::new();
        for [divisor, f, g] in self.lower_bounds.iter().chain(&self.equalities) {
            pairs.extend([f, g].map(|multiple| [divisor.clone(), multiple.clone()]));
        }
        for (i, [c, f, g]) in self.equalities.iter().enumerate() {
            pairs.extend([[f.clone(), Linear::var(self.w(i))], [g.clone(), Linear::var(self.w(i)) + c]]);
        }
        let divisibilities = pairs.into_iter().map(|forms| Fact::new(forms, &Reasons::none())).collect();
        System { vars: self.families.iter().sum(), divisibilities, ..System::default() }
    }

    pub fn substitute(&mut self, var: Var, value: &Linear) {
        let forms = self.lower_bounds.iter_mut().chain(&mut self.equalities).flatten();
        forms.chain(&mut self.image).for_each(|form| _ = form.substitute(var, value));
    }

    /// A solution modulo each prime that could fail, if they all have one.
    ///
    /// Only the `y` need searching for. The `z` and `w` follow as in the paper's lemma on small solutions
    /// modulo primes, with the residues taken modulo `p^(mu + 1)`, which its proof needs.
    pub fn local_solutions(&self, cx: &Context) -> Result<Option<Vec<LocalPoint>>, Stop> {
        let mut core = System { vars: self.families.iter().sum(), ..System::default() };
        core.gcds = self.equalities.iter().map(|forms| Fact::new(forms.clone(), &Reasons::none())).collect();
        for [divisor, f, g] in self.lower_bounds.iter().filter(|forms| forms[0].is_constant()) {
            core.divisibilities.extend(
                [f, g].map(|multiple| Fact::new([divisor.clone(), multiple.clone()], &Reasons::none())),
            );
        }
        let solver = LocalSolver::new(&core, cx);
        let Ok(solutions) = solver.solve_all(solver.difficult_primes(usize::MAX)?, Cap::Proven)? else {
            return Ok(None);
        };
        let complete = |solution: Solution| {
            let prime = solution.prime;
            let modulus = prime.pow(solution.exponents.iter().max().map_or(1, |mu| *mu as u32 + 1));
            let mut point: Vec<Int> = solution.point.iter().map(|value| value.modulo(&modulus)).collect();
            for [divisor, ..] in &self.lower_bounds {
                while let Some(z) = divisor.leading_var()
                    && !divisor.eval(&point).gcd(&prime).is_one()
                {
                    point[z.index()] += &Int::ONE;
                }
            }
            for (i, [c, f, g]) in self.equalities.iter().enumerate() {
                let (c, f, g) = (&c.constant, f.eval(&point), g.eval(&point));
                point[self.w(i).index()] =
                    if f.gcd(&modulus) == c.gcd(&modulus) { g * &modulus - c } else { f * &modulus };
            }
            LocalPoint { prime, point }
        };
        Ok(Some(solutions.into_iter().map(complete).collect()))
    }
}
