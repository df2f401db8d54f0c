//! Pins: congruences that tie some constraints to a solution modulo a prime.
//!
//! *Lifting* (`greedy.rs`) builds a model one variable at a time, in passes, and may find that a prime `p`
//! spoils every value that it tries. The *valuation* of a number is how often `p` divides it. A *local
//! solution* is a point at which the valuations are right for `p`, whatever they are for other primes
//! (`local/mod.rs`). A *condition* is a divisibility or a gcd.
//!
//! To *pin* a condition at a prime is to make its divisor keep the valuation that it has in a local solution,
//! and its multiples at least that. The prime can then no longer spoil it. Say that `f | g` is pinned at 2,
//! and that `f` is 12 in the local solution. The pin says `f = 12 (mod 8)` and `g = 0 (mod 4)`. So 2 divides
//! `f` exactly twice, and `g` at least twice, whatever values the variables then take.
//!
//! Each pin makes the model larger. So lifting starts with none, and a constraint is pinned at a prime only
//! after values have clashed there.
//!
//! A gcd is *loose* if its result is a variable that is otherwise only compared with constants
//! (`system/loose.rs`). Lifting gives that variable a value first, which is only meant to be a *common
//! divisor* of the arguments.

use crate::base::{Context, IdVec, Reasons, Set, Stop, handle};
use crate::divisibility::local::condition::ConditionId;
use crate::divisibility::local::powers::LocalSolution;
use crate::divisibility::local::solver::{Cap, LocalSolver};
use crate::divisibility::system::checks::Check;
use crate::divisibility::system::facts::{GcdFact, GcdId, System};
use crate::divisibility::system::loose::{Allowed, LooseResult, without_loose_gcds};
use crate::divisibility::tuning::{KEEPING_EFFORT, ROOMY_RATIO};
use crate::num::{Congruences, Int, Linear, Var};

/// A number whose primes spoiled a value.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub number: Int,
    /// The gcd that failed, which is the constraint to pin. If there is none then congruences clashed, and
    /// since it is not known which, all the constraints are to be pinned.
    pub gcd: Option<GcdId>,
}

/// `modulus | form`.
pub struct Congruence {
    pub modulus: Int,
    pub form: Linear,
}

/// The congruences that pin one condition, whose divisor has the valuation `k` in a solution modulo `p`.
pub struct Pin {
    /// The divisor keeps its residue modulo `p^(k+1)`, and so its valuation.
    on_divisor: Congruence,
    /// `p^k` divides each multiple. Of a gcd, one argument with the valuation `k` also keeps its residue
    /// modulo `p^(k+1)`.
    on_multiples: Vec<Congruence>,
}

impl Pin {
    /// The pin of `condition` at the prime of `solution`. The divisor of a gcd is its result.
    pub fn new(system: &System, condition: ConditionId, solution: &LocalSolution) -> Self {
        let power = solution.prime.pow(solution.exponents[condition] as u32);
        let next_power = &power * &solution.prime;
        let holds_power = |form: &Linear| Congruence { modulus: power.clone(), form: form.clone() };
        let keeps_residue = |form: &Linear| Congruence {
            modulus: next_power.clone(),
            form: form.clone() - &form.eval(&solution.point),
        };
        let Some(gcd) = condition.as_gcd(system) else {
            let fact = &system.divisibilities[condition.index()];
            return Self {
                on_divisor: keeps_residue(&fact.divisor),
                on_multiples: vec![holds_power(&fact.multiple)],
            };
        };
        let gcd = &system.gcds[gcd.index()];
        let mut on_multiples = Vec::from(gcd.arguments().map(holds_power));
        // If `p^(k+1)` divided both arguments, it would divide their gcd. So one of them is held at exactly
        // `p^k`.
        let has_least_valuation = |form: &&Linear| form.eval(&solution.point).gcd(&next_power) == power;
        if let Some(argument) = gcd.arguments().into_iter().find(has_least_valuation) {
            on_multiples.push(keeps_residue(argument));
        }
        Self { on_divisor: keeps_residue(&gcd.result), on_multiples }
    }

    /// All of the pin's congruences.
    pub fn into_congruences(self) -> Vec<Congruence> {
        std::iter::once(self.on_divisor).chain(self.on_multiples).collect()
    }
}

handle! {
    /// One of the local solutions that [`Pins`] has found.
    SolutionId
}

/// A condition that is pinned to a local solution.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pinned {
    solution: SolutionId,
    condition: ConditionId,
}

/// What came of pinning some suspects.
pub enum Pinning {
    Added,
    /// All of them were pinned already.
    NothingNew,
    /// No solution to pin to was found for some prime. That proves nothing, since the search tries only
    /// exponents up to [`Cap::Likely`].
    NoLocalSolution,
}

/// What the local solutions ask of the common divisor that stands for a loose gcd.
pub struct Valuations {
    /// It must be a multiple of this product of prime powers.
    pub powers: Int,
    /// The common divisor, divided by `powers`, must be coprime to this product of the primes.
    pub primes: Int,
}

/// The pins of one system so far.
pub struct Pins<'a> {
    system: &'a System,
    /// The result of each gcd, if that gcd is loose.
    loose: IdVec<GcdId, Option<&'a LooseResult>>,
    /// One solution for each prime that has been under suspicion.
    solutions: IdVec<SolutionId, LocalSolution>,
    /// The oldest pin is first.
    pinned: Vec<Pinned>,
}

/// Whether a loose gcd is *roomy*: its range is so wide that a stray factor is unlikely to take it out. Such
/// a gcd is better left unpinned.
fn is_roomy(allowed: &Allowed) -> bool {
    allowed.greatest.as_ref().is_none_or(|greatest| *greatest >= (&allowed.least + 1) * ROOMY_RATIO)
}

impl<'a> Pins<'a> {
    /// No pins yet. `checks` are those of `system`.
    pub fn new(system: &'a System, checks: &'a [Check<'a>]) -> Self {
        let of_gcds =
            checks.iter().filter(|check| matches!(check, Check::Gcd { .. } | Check::LooseGcd { .. }));
        let loose = of_gcds.map(Check::loose_result).collect();
        Self { system, loose, solutions: IdVec::default(), pinned: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.pinned.is_empty()
    }

    /// The result of `gcd`, if that gcd is loose.
    pub fn loose_result(&self, gcd: GcdId) -> Option<&'a LooseResult> {
        self.loose[gcd]
    }

    /// Adds the pins to `congruences`, except those of roomy gcds. It stops and gives `false` at the first
    /// that contradicts the congruences so far.
    pub fn impose(&self, congruences: &mut Congruences, cx: &Context) -> Result<bool, Stop> {
        for &Pinned { solution, condition } in &self.pinned {
            let loose = condition.as_gcd(self.system).and_then(|gcd| self.loose[gcd]);
            if loose.is_some_and(|result| is_roomy(&result.allowed)) {
                continue;
            }
            let pin = Pin::new(self.system, condition, &self.solutions[solution]);
            // The result of a loose gcd needs no residue. It gets its valuation when its value is chosen.
            let wanted = if loose.is_some() { pin.on_multiples } else { pin.into_congruences() };
            for Congruence { modulus, form } in &wanted {
                if !congruences.insert(modulus, form, &Reasons::none(), &[], cx)?.is_consistent() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The valuations that the loose `gcd` has in all the local solutions so far. A roomy one is asked for
    /// nothing.
    pub fn valuations(&self, gcd: GcdId) -> Valuations {
        let mut valuations = Valuations { powers: Int::ONE, primes: Int::ONE };
        if self.loose[gcd].is_some_and(|result| is_roomy(&result.allowed)) {
            return valuations;
        }
        let condition = ConditionId::of_gcd(gcd, self.system);
        for LocalSolution { prime, exponents, .. } in self.solutions.iter() {
            valuations.powers *= &prime.pow(exponents[condition] as u32);
            valuations.primes *= prime;
        }
        valuations
    }

    /// Pins the conditions that the suspects spoiled, at each prime of their numbers. `point` holds the
    /// values of the last pass, of which only the common divisors are read.
    pub fn pin(&mut self, suspects: &[Suspect], point: &[Int], cx: &Context) -> Result<Pinning, Stop> {
        // Solve modulo the primes that are new. Roomy gcds will not be pinned, so they must not narrow the
        // solutions.
        let pinnable = without_loose_gcds(self.system, is_roomy);
        let numbers = suspects.iter().map(|suspect| suspect.number.clone());
        let mut primes = LocalSolver::new(&pinnable, cx).as_primes(numbers)?;
        primes.retain(|prime| self.solutions.iter().all(|known| known.prime.gcd(prime).is_one()));
        for prime in primes {
            let Some(solutions) = self.solve_modulo(&prime, &pinnable, point, cx)? else {
                return Ok(Pinning::NoLocalSolution);
            };
            for solution in solutions {
                self.solutions.push(solution);
            }
        }

        let count_before = self.pinned.len();
        let mut known: Set<Pinned> = self.pinned.iter().copied().collect();
        for suspect in suspects {
            let conditions: Vec<ConditionId> = match suspect.gcd {
                Some(gcd) => vec![ConditionId::of_gcd(gcd, self.system)],
                None => ConditionId::all(self.system).collect(),
            };
            for (solution, LocalSolution { prime, .. }) in self.solutions.entries() {
                if prime.gcd(&suspect.number).is_one() {
                    continue;
                }
                for &condition in &conditions {
                    let pinned = Pinned { solution, condition };
                    if known.insert(pinned) {
                        self.pinned.push(pinned);
                    }
                }
            }
        }
        Ok(if self.pinned.len() > count_before { Pinning::Added } else { Pinning::NothingNew })
    }

    /// Solves `pinnable` modulo `prime`, or modulo its parts if it turns out to be composite. It is `None` if
    /// no solution is found with exponents up to [`Cap::Likely`].
    ///
    /// The common divisors in `point` are in their allowed ranges, of which the local solver knows nothing.
    /// So a solution that keeps them is preferred, and looked for briefly.
    fn solve_modulo(
        &self,
        prime: &Int,
        pinnable: &System,
        point: &[Int],
        cx: &Context,
    ) -> Result<Option<Vec<LocalSolution>>, Stop> {
        let solve = |system: &System| {
            let outcome = LocalSolver::new(system, cx).solve_all(vec![prime.clone()], Cap::Likely)?;
            Ok(outcome.solutions())
        };
        let keeping = self.keeping_common_divisors(prime, pinnable, point);
        let budget = KEEPING_EFFORT * keeping.cost() as u64;
        match cx.within(budget, || solve(&keeping))?.flatten() {
            Some(solutions) => Ok(Some(solutions)),
            None => solve(pinnable),
        }
    }

    /// A copy of `pinnable` with further constraints. Wherever `point` gives a loose gcd a positive common
    /// divisor `d` that shares a factor with `prime`, `d` must divide both arguments of that gcd.
    fn keeping_common_divisors(&self, prime: &Int, pinnable: &System, point: &[Int]) -> System {
        let mut loose_gcds: Vec<(Var, &GcdFact)> = Vec::new();
        for (result, gcd) in self.loose.iter().zip(&self.system.gcds) {
            if let Some(result) = result {
                loose_gcds.push((result.var, gcd));
            }
        }
        loose_gcds.sort_by_key(|&(var, _)| var);

        let mut keeping = pinnable.clone();
        for (var, gcd) in loose_gcds {
            let chosen = &point[var.index()];
            if !chosen.is_positive() || chosen.gcd(prime).is_one() {
                continue;
            }
            // `d | f` is written as `d = gcd(d, f)`. Gcds are numbered last, so the other conditions keep
            // their numbers.
            let divisor = Linear::number(chosen.clone());
            for argument in gcd.arguments() {
                keeping.gcds.push(GcdFact::new(
                    divisor.clone(),
                    divisor.clone(),
                    argument.clone(),
                    &Reasons::none(),
                ));
            }
        }
        keeping
    }
}
