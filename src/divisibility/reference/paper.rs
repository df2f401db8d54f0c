//! The objects of "Integer Programming with GCD Constraints", by Rémy Défossez, Christoph Haase,
//! Alessio Mansutti and Guillermo A. Pérez.
//!
//! A system of divisibilities `f | g` is *increasing* if, whatever a divisor is forced to divide, that is a
//! multiple of the divisor or holds a greater variable than the divisor does. Those polynomials make up the
//! divisor's *module*. The *difficult primes* are finitely many primes outside which a solution modulo the
//! prime always exists.
//!
//! A [`GcdProgram`] is reduced to [`Triple`]s, each of which holds a [`DivisibilitySystem`]. Such a system,
//! once it is increasing, has an integer solution exactly if it has one modulo each of its difficult primes.
//!
//! Variables are numbered from 0, and where an order matters, it is that one. These functions run to
//! the end, however long that takes. For limits, use a [`Solver`](crate::Solver) with
//! [`Engine::Reference`](crate::Engine::Reference).
//!
//! ```
//! use bezout::paper::{DivisibilitySystem, Polynomial};
//!
//! // x + 1 divides y - 2.
//! let mut system = DivisibilitySystem::new(2);
//! system.require(&Polynomial::new([1], 1), &Polynomial::new([0, 1], -2));
//! assert_eq!(system.increasing_partition(), Some(vec![vec![0], vec![1]]));
//! // If it divides x + y too, then it divides x + 2, and so 1.
//! system.require(&Polynomial::new([1], 1), &Polynomial::new([1, 1], 0));
//! assert!(system.module(&Polynomial::new([1], 1)).contains(&Polynomial::new([], 1)));
//! assert_eq!(system.increasing_partition(), None);
//! ```

use super::cones::Cones;
use super::increasing::IncreasingTriples;
use super::program::{GcdConstraint, Program, Triples};
use super::s_terms::{self, STerms};
use super::triple::RawTriple;
use super::{engine, literal};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::local::solver::{Cap, LocalSolver};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::loose::Allowed;
use crate::divisibility::system::module::{Module, module_of, modules_of};
use crate::divisibility::system::peel::increasing_partition;
use crate::divisibility::system::variables::undo_reordering;
use crate::num::{Int, Linear, Progression, Var, factor, mixed_crt, primes};

/// Runs a computation with no limits, which therefore cannot be stopped.
fn unlimited<T>(work: impl FnOnce(&Context) -> Result<T, Stop>) -> T {
    work(&Context::default()).expect("nothing stops a computation that has no limits")
}

/// A linear polynomial with integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial(Linear);

impl Polynomial {
    /// The polynomial with these coefficients for variables 0, 1, ..., and this constant.
    pub fn new(coefficients: impl IntoIterator<Item = i64>, constant: i64) -> Self {
        Self(Linear::dense(coefficients, constant))
    }

    /// The polynomial with these coefficients for variables 0, 1, ..., and this constant, which may have any
    /// number of digits.
    pub fn from_ints(coefficients: impl IntoIterator<Item = Int>, constant: Int) -> Self {
        Self(Linear::dense(coefficients, constant))
    }

    /// The coefficient of a variable.
    pub fn coefficient(&self, variable: usize) -> Int {
        let Ok(index) = u32::try_from(variable) else { return Int::ZERO };
        self.0.coefficient(Var(index)).cloned().unwrap_or_default()
    }

    /// The constant term.
    pub fn constant(&self) -> &Int {
        &self.0.constant
    }

    /// The value at a point. Missing coordinates are 0.
    pub fn eval(&self, point: &[Int]) -> Int {
        self.0.eval_with(|var| point.get(var.index()).cloned().unwrap_or_default())
    }

    /// The number of variables that a system needs to hold this polynomial.
    fn variables(&self) -> usize {
        self.0.leading_var().map_or(0, |var| var.index() + 1)
    }
}

fn polynomials(forms: impl IntoIterator<Item = Linear>) -> Vec<Polynomial> {
    forms.into_iter().map(Polynomial).collect()
}

/// A conjunction of divisibilities `f | g`, each with `f` not zero.
#[derive(Clone, Debug)]
pub struct DivisibilitySystem(System);

impl DivisibilitySystem {
    /// The system with the given number of variables and no divisibility.
    pub fn new(variables: usize) -> Self {
        Self(System::over(variables))
    }

    /// Adds `divisor | multiple`, and any variables that they need.
    pub fn require(&mut self, divisor: &Polynomial, multiple: &Polynomial) {
        self.0.vars = self.0.vars.max(divisor.variables()).max(multiple.variables());
        self.0.divisibilities.push(DivisibilityFact::new(
            divisor.0.clone(),
            multiple.0.clone(),
            &Reasons::none(),
        ));
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.0.vars
    }

    /// The pairs of divisor and multiple.
    pub fn divisibilities(&self) -> Vec<(Polynomial, Polynomial)> {
        let pair =
            |fact: &DivisibilityFact| (Polynomial(fact.divisor.clone()), Polynomial(fact.multiple.clone()));
        self.0.divisibilities.iter().map(pair).collect()
    }

    /// Whether `point` is a solution.
    pub fn holds(&self, point: &[Int]) -> bool {
        self.divisibilities().iter().all(|(divisor, multiple)| {
            let divisor = divisor.eval(point);
            !divisor.is_zero() && divisor.divides(&multiple.eval(point))
        })
    }

    /// A basis of the divisibility module of `divisor`, with distinct and increasing leading variables.
    pub fn module(&self, divisor: &Polynomial) -> Vec<Polynomial> {
        let module = unlimited(|cx| module_of(&self.0, &divisor.0, cx));
        polynomials(module.basis().map(|member| member.value.clone()))
    }

    /// Whether the system is in increasing form for the order of its variables' numbers.
    pub fn is_increasing(&self) -> bool {
        unlimited(|cx| modules_of(&self.0, cx)).iter().all(Module::is_increasing)
    }

    /// A partition of the variables into the fewest blocks, least first, such that the system is increasing
    /// for every order that respects it. With `r` blocks, the system is `r`-increasing. It is `None` if the
    /// system is increasing in no order.
    pub fn increasing_partition(&self) -> Option<Vec<Vec<usize>>> {
        let blocks = unlimited(|cx| increasing_partition(&self.0, cx))?;
        Some(blocks.iter().map(|block| block.iter().map(|var| var.index()).collect()).collect())
    }

    /// An equivalent system with the *elimination property*: the multiples that it states for each divisor
    /// with coprime numbers are a basis of that divisor's module, with distinct leading variables.
    pub fn with_elimination_property(&self) -> Self {
        Self(unlimited(|cx| s_terms::with_elimination_property(&self.0, cx)))
    }

    /// The *S-terms*: the polynomials of the system, and all that comes of cancelling their leading variables
    /// against the multiples of one divisor. The system should have the elimination property.
    pub fn s_terms(&self) -> Vec<Polynomial> {
        polynomials(unlimited(|cx| STerms::of(&self.0, cx)).terms)
    }

    /// The set `P`: modulo any other prime there is a solution. This factors the system's numbers.
    pub fn difficult_primes(&self) -> Vec<Int> {
        unlimited(|cx| prime_factors(s_terms::difficult_numbers(&self.0), cx))
    }

    /// The set `P+`: the primes modulo which the construction of a model fixes the residues of the variables.
    /// The system should have the elimination property.
    pub fn extended_difficult_primes(&self) -> Vec<Int> {
        unlimited(|cx| prime_factors(STerms::of(&self.0, cx)?.difficult_numbers(), cx))
    }

    fn has_zero_divisor(&self) -> bool {
        self.0.divisibilities.iter().any(|fact| fact.divisor.is_zero())
    }

    /// A point where no divisor is zero, and `prime` divides each multiple at least as often as its
    /// divisor. It is `None` if there is no such point, or if `prime` is not prime.
    pub fn solve_modulo(&self, prime: &Int) -> Option<Vec<Int>> {
        if !primes::is_prime(prime) || self.has_zero_divisor() {
            return None;
        }
        let outcome =
            unlimited(|cx| LocalSolver::new(&self.0, cx).solve_all(vec![prime.clone()], Cap::Proven));
        let solution = outcome.solutions()?.pop()?;
        Some(solution.point)
    }

    /// A positive solution by the local-to-global construction, taken literally: expect thousands of digits.
    /// It is `None` if a divisor is the zero polynomial, if the system is increasing in no order of its
    /// variables, or if it has no solution modulo some prime.
    pub fn solve_increasing(&self) -> Option<Vec<Int>> {
        if self.has_zero_divisor() {
            return None;
        }
        let blocks = unlimited(|cx| increasing_partition(&self.0, cx))?;
        let block_sizes: Vec<usize> = blocks.iter().map(Vec::len).collect();
        // The construction wants the variables numbered block by block.
        let order = blocks.concat();
        let mut system = self.0.clone();
        system.reorder(&order);
        let values = unlimited(|cx| literal::solve_increasing(&system, &block_sizes, Vec::new(), cx))?;
        Some(undo_reordering(&order, values))
    }
}

/// The primes of the non-zero `numbers`, in increasing order and each once.
fn prime_factors(numbers: Vec<Int>, cx: &Context) -> Result<Vec<Int>, Stop> {
    let mut found = Vec::new();
    for part in primes::coprime_base(numbers, cx)? {
        found.extend(factor(&part, cx)?);
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

/// How a gcd is compared with a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `!=`
    Different,
    /// `>=`
    AtLeast,
}

/// The outcome of the paper's three-way test for an optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundedness {
    /// The program has no solution.
    Infeasible,
    /// It has solutions with ever smaller values.
    Unbounded,
    /// Some solution is optimal.
    Attained,
}

/// An integer program with gcd constraints.
#[derive(Clone, Debug)]
pub struct GcdProgram(Program);

/// A gcd-to-div triple `(Psi, u, E)`: a system of divisibilities, and an affine map from its solutions to
/// some of a program's. All its variables range over the naturals.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Triple {
    /// The system `Psi`. A variable that has been given a value keeps its number, but no longer occurs.
    pub system: DivisibilitySystem,
    /// How many variables there are of each kind, in the order of their numbers: a `z` for each lower bound
    /// on a gcd, the parameters `y` of the cone, and a `w` for each gcd that equals a constant.
    pub families: [usize; 3],
    /// The rows of `u + E * lambda`: each variable of the program in terms of the system's.
    pub image: Vec<Polynomial>,
}

impl Triple {
    /// The public form of one of the pipeline's triples.
    fn of(triple: RawTriple) -> Self {
        Self {
            system: DivisibilitySystem(triple.system()),
            families: triple.families.sizes(),
            image: polynomials(triple.image),
        }
    }
}

impl GcdProgram {
    /// The program with the given number of variables and no constraint.
    pub fn new(variables: usize) -> Self {
        Self(Program { vars: variables, ..Program::default() })
    }

    /// Adds `polynomial >= 0`, and any variables that it needs.
    pub fn require_non_negative(&mut self, polynomial: &Polynomial) {
        self.0.vars = self.0.vars.max(polynomial.variables());
        self.0.inequalities.push(polynomial.0.clone());
    }

    /// Adds a comparison of `gcd(f, g)` with `constant`, and any variables that it needs.
    pub fn require_gcd(
        &mut self,
        f: &Polynomial,
        g: &Polynomial,
        relation: Relation,
        constant: impl Into<Int>,
    ) {
        let constant = constant.into();
        let mut allowed = Allowed::default();
        match relation {
            Relation::AtMost => allowed.greatest = Some(constant),
            Relation::Equal => {
                allowed.least = constant.clone().max(Int::ZERO);
                allowed.greatest = Some(constant);
            }
            Relation::Different => allowed.excluded.push(constant),
            Relation::AtLeast => allowed.least = constant.max(Int::ZERO),
        }
        self.0.vars = self.0.vars.max(f.variables()).max(g.variables());
        self.0.gcds.push(GcdConstraint { left: f.0.clone(), right: g.0.clone(), allowed });
    }

    /// The integer points of the inequalities alone, as disjoint shifted cones `u + E * N^k`. Each is
    /// given as the program's variables in terms of `k` naturals.
    pub fn cones(&self) -> impl Iterator<Item = Vec<Polynomial>> + use<> {
        let mut cones = Cones::new(self.0.vars, self.0.inequalities.clone());
        std::iter::from_fn(move || unlimited(|cx| cones.next(cx)).map(|cone| polynomials(cone.coordinates)))
    }

    /// Triples whose solutions map onto exactly the program's solutions.
    pub fn triples(&self) -> impl Iterator<Item = Triple> + use<> {
        let mut triples = Triples::new(self.0.clone());
        std::iter::from_fn(move || unlimited(|cx| triples.next(cx)).map(Triple::of))
    }

    /// Triples whose solutions map onto exactly the program's solutions, and whose systems are 3-increasing:
    /// they are increasing in every order that has the `z` first, then the `y`, and then the `w`.
    pub fn increasing_triples(&self) -> impl Iterator<Item = Triple> + use<> {
        let mut triples = IncreasingTriples::new(Triples::new(self.0.clone()));
        std::iter::from_fn(move || unlimited(|cx| triples.next(|_| Ok(true), cx)).map(Triple::of))
    }

    /// Whether `objective` has a minimum over the program's solutions.
    pub fn boundedness(&self, objective: &Polynomial) -> Boundedness {
        let program = Program { vars: self.0.vars.max(objective.variables()), ..self.0.clone() };
        let is_solvable = |goal: Option<&Linear>| {
            unlimited(|cx| engine::find_solvable(program.clone(), goal, cx)).is_some()
        };
        if !is_solvable(None) {
            return Boundedness::Infeasible;
        }
        // The objective has no lower bound exactly if its negation takes arbitrarily large values.
        let negated = -&objective.0;
        if is_solvable(Some(&negated)) { Boundedness::Unbounded } else { Boundedness::Attained }
    }
}

/// The Chinese remainder theorem with non-congruences: the least `x >= from` that is congruent to each
/// `(residue, modulus)` of `congruences`, and to none of `non_congruences`. The moduli need not be
/// coprime. It is `None` if there is no such `x`, or if a modulus is not positive.
///
/// ```
/// use bezout::Int;
///
/// let pair = |residue: i64, modulus: i64| (Int::from(residue), Int::from(modulus));
/// let x = bezout::paper::chinese_remainder(&[pair(2, 3), pair(3, 4)], &[pair(1, 5), pair(2, 7)], &0.into());
/// assert_eq!(x, Some(35.into()));
/// ```
pub fn chinese_remainder(
    congruences: &[(Int, Int)],
    non_congruences: &[(Int, Int)],
    from: &Int,
) -> Option<Int> {
    if congruences.iter().chain(non_congruences).any(|(_, modulus)| !modulus.is_positive()) {
        return None;
    }
    let mut progression = Progression::ALL;
    for (residue, modulus) in congruences {
        progression = progression.intersect(&Progression::new(residue, modulus.clone()))?;
    }
    // Everything repeats with the lcm of all the moduli, so the sieve can stop after one such period.
    let period =
        non_congruences.iter().fold(progression.modulus.clone(), |period, (_, modulus)| period.lcm(modulus));
    let end = from + period;
    let is_forbidden =
        |x: &Int| non_congruences.iter().any(|(residue, modulus)| modulus.divides(&(x - residue)));
    let first = unlimited(|cx| mixed_crt(&progression, from, |x| Ok(*x < end && is_forbidden(x)), cx));
    (first < end).then_some(first)
}
