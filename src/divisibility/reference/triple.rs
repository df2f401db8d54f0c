//! Gcd-to-div triples: making them 3-increasing (the paper's Algorithm 3), and their local solutions.

use super::super::local::{Cap, LocalSolver, Solution};
use super::super::{Fact, System};
use super::cones::Cone;
use super::literal::LocalPoint;
use super::program::Triples;
use crate::base::{Context, Counter, Reasons, Stop};
use crate::num::{Int, Linear, Var};

#[derive(Clone, Debug)]
pub enum Requirement {
    Equal(Int),
    AtLeast(Int),
}

/// A system of divisibilities over naturals `z`, `y`, `w`, in that order, and a map from the `y` to the
/// program's variables. A variable that has been given a value no longer occurs.
#[derive(Clone, Debug)]
pub struct Triple {
    /// How many variables each of the three families has.
    pub families: [usize; 3],
    pub image: Vec<Linear>,
    /// `[z + c, f, g]`, for `z + c | f` and `z + c | g`.
    lower_bounds: Vec<[Linear; 3]>,
    /// `[c, f, g]`, for `c | f`, `c | g`, `f | w` and `g | w + c`.
    equalities: Vec<[Linear; 3]>,
}

impl Triple {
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

    fn substitute(&mut self, var: Var, value: &Linear) {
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

/// A triple, perhaps with a divisor whose variables are being given values, and the constant that it
/// must divide.
type Job = (Triple, Option<(Linear, Int)>);

/// The 3-increasing triples of a program, one at a time.
#[derive(Debug)]
pub struct IncreasingTriples {
    source: Triples,
    jobs: Vec<Job>,
}

impl IncreasingTriples {
    pub fn new(source: Triples) -> Self {
        Self { source, jobs: Vec::new() }
    }

    /// The next one that comes only from triples that are `wanted`.
    pub fn next(
        &mut self,
        wanted: impl Fn(&Triple) -> Result<bool, Stop>,
        cx: &Context,
    ) -> Result<Option<Triple>, Stop> {
        loop {
            let (triple, enumerating) = match self.jobs.pop() {
                Some(job) => job,
                None => match self.source.next(cx)? {
                    Some(triple) => (triple, None),
                    None => return Ok(None),
                },
            };
            cx.tick(64)?;
            if let Some((divisor, constant)) = enumerating {
                // Coefficients are natural, so the divisor is at least its constant term.
                if let Some(var) = divisor.leading_var().filter(|_| divisor.constant <= constant) {
                    for value in [Linear::var(var) + &Int::ONE, Linear::default()] {
                        let (mut next, mut rest) = (triple.clone(), divisor.clone());
                        next.substitute(var, &value);
                        rest.substitute(var, &value);
                        self.jobs.push((next, Some((rest, constant.clone()))));
                    }
                } else if divisor.as_constant().is_some_and(|value| value.divides(&constant)) {
                    self.jobs.push((triple, None));
                }
                continue;
            }
            cx.count(Counter::Triples);
            if wanted(&triple)? {
                let modules = triple.system().modules(cx)?;
                match modules
                    .iter()
                    .find_map(|module| Some((module.divisor.clone(), module.multiples.constant()?.0.clone())))
                {
                    None => return Ok(Some(triple)),
                    bounded => self.jobs.push((triple, bounded)),
                }
            }
        }
    }
}
